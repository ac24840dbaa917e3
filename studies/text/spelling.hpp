// Suggestions for misspelt words.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ghostcell {

/// The known word that is a slip or two away, if there is one.
std::optional<std::string> nearest_word(const std::string& word,
                                        const std::vector<std::string>& known);

/// " Did you mean 'x'?" for the nearest word, or nothing.
std::string did_you_mean(const std::string& word, const std::vector<std::string>& known);

/// "a, b or c"
std::string one_of(const std::vector<std::string>& words);

}  // namespace ghostcell
