// The invariants family of ghostcell verify: random cases, each run beside its image under a
// symmetry, and random moving bodies, each held to an exact law.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "ghostcell/run/case.hpp"
#include "ghostcell/verify/catalogue.hpp"

namespace ghostcell::invariants {

/// Two case files whose results disagree, or one that breaks a law.
struct Counterexample {
  std::string name;  ///< "mirror-17": the symmetry and the case's seed
  std::string complaint;
  std::string original;
  std::string image;  ///< empty if the law needs only one run
};

/// Prints the complaint and the first case file, and writes both into the folder's invariants/.
void show_counterexample(const Counterexample& found, const std::filesystem::path& folder);

/// From the text of a case file to that of its summary.json.
std::string summary_of_case(const std::string& toml);

struct Options {
  int cases = 6;  ///< for each symmetry
  int seed = 1;   ///< of the first; the rest count on
  std::function<std::string(const std::string&)> run = summary_of_case;
  /// Is called from the studies' threads.
  std::function<void(const Counterexample&)> on_failure{};
  std::string scheme{};  ///< of every case; if empty, each draws its own
  /// Is done to each case that a law is checked on, once it has been read.
  std::function<void(Case&)> alter{};
};

void add_studies(verify::Catalogue& catalogue, const Options& options);

}  // namespace ghostcell::invariants
