// A libFuzzer target: any case file, with a --set after each form feed, must be refused by BadInput
// or give a case whose resolved text gives the same case again.
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "ghostcell/recon/scheme.hpp"
#include "ghostcell/run/case.hpp"
#include "studies/case/entries.hpp"

namespace ghostcell {

// In place of the solver, the walls and the embedded files. Dear cells keep the accepted grids
// small.
double field_bytes(int, double cells, bool, bool) { return 1e4 * cells; }
double blockage(const Case&) { return 0; }
template <int Dim>
Walls<Dim> build_walls(Grid<Dim>, std::vector<Body<Dim>>, const Method&) {
  std::abort();
}
template Walls<2> build_walls(Grid<2>, std::vector<Body<2>>, const Method&);
template Walls<3> build_walls(Grid<3>, std::vector<Body<3>>, const Method&);
std::vector<std::string> scheme_names() {
  return {"hgc", "cgc", "cgc_es", "image_point", "hgc_quadratic"};
}
std::vector<std::string> builtin_case_names() { return {}; }
std::optional<std::string> builtin_case_text(const std::string&) { return {}; }

/// The fuzzer is to open no file outside its working folder.
bool names_other_folder(const std::string& toml, const std::vector<std::string>& overrides) {
  CaseEntries entries = read_entries(toml, "input");
  for (const std::string& assignment : overrides) apply_override(entries, assignment);
  for (const auto& [key, entry] : entries) {
    const bool is_path = key.ends_with(".path") || key.ends_with(".from");
    if (is_path && entry.value.text.find('/') != std::string::npos) return true;
  }
  return false;
}

}  // namespace ghostcell

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ghostcell;
  std::string toml;
  std::vector<std::string> overrides;
  for (const char letter : std::string(data, data + size)) {
    if (letter == '\f') {
      overrides.emplace_back();
    } else {
      (overrides.empty() ? toml : overrides.back()) += letter;
    }
  }
  Case setup;
  try {
    if (names_other_folder(toml, overrides)) return 0;
    setup = parse_case(toml, overrides);
  } catch (const BadInput&) {
    return 0;
  }
  const Case again = parse_case(resolved_toml(setup));
  for (const auto& [key, before, after] : changed_settings(setup.settings, again.settings)) {
    std::fprintf(stderr, "%s was %s and is now %s\n", key.c_str(), before.c_str(), after.c_str());
    std::abort();
  }
  return 0;
}
