// The cases that come with the program: the files of data/cases.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ghostcell {

std::vector<std::string> builtin_case_names();

/// Its file, with the comments.
std::optional<std::string> builtin_case_text(const std::string& name);

}  // namespace ghostcell
