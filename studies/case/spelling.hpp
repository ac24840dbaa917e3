// Suggestions for misspelt words.
#pragma once

#include <string>
#include <vector>

namespace ghostcell {

/// " Did you mean 'x'?" for the nearest of the known words, or nothing if none is near.
std::string did_you_mean(const std::string& word, const std::vector<std::string>& known);

/// "a, b or c"
std::string one_of(const std::vector<std::string>& words);

}  // namespace ghostcell
