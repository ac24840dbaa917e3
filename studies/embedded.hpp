// The files of data/ and scripts/plots/, as built into the program.
#pragma once

#include <span>
#include <string_view>
#include <vector>

namespace ghostcell {

struct EmbeddedFile {
  std::string_view path;  ///< from the top of the project: "data/cases/cylinder.toml"
  std::string_view content;
};

std::span<const EmbeddedFile> all_embedded_files();

/// Those whose path begins with `folder`, such as "scripts/plots/", in order of their paths.
std::vector<EmbeddedFile> embedded_files(std::string_view folder);

/// Throws std::logic_error if there is no such file.
std::string_view embedded_file(std::string_view path);

}  // namespace ghostcell
