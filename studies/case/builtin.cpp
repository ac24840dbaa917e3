#include "ghostcell/run/case.hpp"

#include <algorithm>
#include <filesystem>

#include "studies/embedded.hpp"

namespace ghostcell {

std::vector<std::string> builtin_case_names() {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : embedded_files("data/cases/")) {
    names.push_back(std::filesystem::path(file.path).stem().string());
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::optional<std::string> builtin_case_text(const std::string& name) {
  for (const EmbeddedFile& file : all_embedded_files()) {
    if (file.path == "data/cases/" + name + ".toml") return std::string(file.content);
  }
  return std::nullopt;
}

}  // namespace ghostcell
