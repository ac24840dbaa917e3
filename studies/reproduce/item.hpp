// One figure or table that `ghostcell reproduce` computes. A new one is a file in items/ that
// returns an Item, and its entry in items.cpp.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ghostcell/solver/communicator.hpp"
#include "studies/report/published.hpp"
#include "studies/report/report.hpp"
#include "studies/sweep/batch.hpp"

namespace ghostcell {

using verify::Check;

/// A number is reproduced within this share of the paper's, or within its printed digits.
inline constexpr double claim_tolerance = 0.03;

/// A claim is a check of something that the paper says, or leaves open: `expected` is the paper's
/// word, and `source` the best published value.
Check number_claim(const std::string& subject, const std::optional<Published>& paper,
                   const std::optional<Published>& reference, std::optional<double> ours);
Check word_claim(const std::string& subject, const std::string& paper, const std::string& ours,
                 bool agrees);

struct ReproduceOptions {
  bool quick = false;
  bool bands = false;  ///< the scoreboard also makes convergence studies
  std::filesystem::path folder{};
  BatchOptions batch{};
  Communicator ranks{};  ///< more than one only for items without jobs, and then all ranks write
};

/// An item's part of the report, and the runs that it asked for.
struct Section : ReproduceOptions {
  const std::vector<BatchRun>& runs;
  std::vector<Block> blocks{};
  std::vector<Check> claims{};    ///< shown as a table after the first block
  std::vector<Check> targets{};   ///< of our own: to miss one makes the command exit with status 1
  std::vector<Block> findings{};  ///< for the opening of the report

  const BatchRun& result(const Job& job) const;
  void add(Block block) { blocks.push_back(std::move(block)); }
  void add(Check claim) { claims.push_back(std::move(claim)); }
  /// For a claim that only the paper's grid can test. The quick version gives it no verdict.
  void add_if_resolved(Check claim) {
    if (quick) claim.bound = Check::Bound::none;
    add(std::move(claim));
  }
  void conclude(std::string sentence) { findings.emplace_back(Paragraph{std::move(sentence)}); }
};

struct Item {
  std::string name;   ///< on the command line
  std::string title;  ///< begins with the paper's own label
  /// The runs that it needs, if any. Items share the jobs that have the same name.
  std::function<std::vector<Job>(bool quick)> jobs{};
  std::function<void(Section& section)> write{};
  bool only_when_named = false;
};

inline constexpr std::string_view validation_prefix = "accuracy:";

/// The scoreboard of the named validations, or without names of all. Throws BadInput.
Item accuracy_item(const std::vector<std::string>& names = {});

/// In the order of the report.
std::vector<Item> all_items();

}  // namespace ghostcell
