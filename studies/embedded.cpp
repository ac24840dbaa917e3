#include "studies/embedded.hpp"

#include <stdexcept>
#include <string>

namespace ghostcell {

std::vector<EmbeddedFile> embedded_files(std::string_view folder) {
  std::vector<EmbeddedFile> found;
  for (const EmbeddedFile& file : all_embedded_files()) {
    if (file.path.starts_with(folder)) found.push_back(file);
  }
  return found;
}

std::string_view embedded_file(std::string_view path) {
  for (const EmbeddedFile& file : all_embedded_files()) {
    if (file.path == path) return file.content;
  }
  throw std::logic_error(std::string(path) + " is not built into the program");
}

}  // namespace ghostcell
