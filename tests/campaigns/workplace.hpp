#pragma once

#include <cstdlib>
#include <filesystem>

#include "studies/cli/commands.hpp"
#include "studies/output/files.hpp"

namespace ghostcell::test {

namespace fs = std::filesystem;

using Words = std::vector<std::string>;

inline constexpr const char* tiny_case = R"(
flow = { reynolds = 20, disturbance = 0 }
domain = { x = [-3, 6], y = [-3, 3] }
grid = { spacing = 0.125, stretch = 1.2 }
time = { end = 1 }
[[body]]
name = "=<script>'a'</script>"
shape = "circle"
center = [0, 0]
diameter = 1
)";

/// A fresh folder with the tiny case in it. Pictures are slow to draw, so most tests leave the
/// plot scripts nowhere to unpack.
struct Workplace {
  const fs::path temporary = fs::temp_directory_path();
  fs::path folder;

  explicit Workplace(bool with_pictures = false) {
    std::string pattern = temporary / "ghostcell-campaign-XXXXXX";
    folder = mkdtemp(pattern.data());
    write_file(folder / "tiny.toml", tiny_case);
    if (!with_pictures) setenv("TMPDIR", (folder / "missing").c_str(), 1);
  }
  Workplace(const Workplace&) = delete;
  Workplace& operator=(const Workplace&) = delete;
  ~Workplace() {
    setenv("TMPDIR", temporary.c_str(), 1);
    std::error_code ignored;
    fs::remove_all(folder, ignored);
  }

  int sweep(const std::string& out, Words more, const std::string& file = "tiny.toml") const {
    more.insert(more.begin(), {folder / file, "--out", folder / out});
    return sweep_command(more);
  }
  std::string results(const std::string& out) const {
    return read_file(folder / out / "results.csv");
  }
};

inline bool holds(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace ghostcell::test
