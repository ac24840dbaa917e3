// One figure or table that `ghostcell reproduce` computes. A new one is a file in items/ that
// returns an Item, and its entry in items.cpp.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ghostcell/solver/communicator.hpp"
#include "studies/report/report.hpp"
#include "studies/reproduce/published.hpp"
#include "studies/sweep/batch.hpp"

namespace ghostcell {

enum class Verdict : std::uint8_t { reproduced, differs, not_stated };

/// Something that the paper says, or leaves open, beside what was computed.
struct Claim {
  std::string subject;
  std::string paper;
  std::string reference;  ///< the best published value, with its source
  std::string ours;
  Verdict verdict = Verdict::not_stated;
};

/// A number is reproduced within this share of the paper's, or within its printed digits.
inline constexpr double claim_tolerance = 0.03;

Claim number_claim(const std::string& subject, const std::optional<Published>& paper,
                   const std::optional<Published>& reference, std::optional<double> ours);
Claim word_claim(const std::string& subject, const std::string& paper, const std::string& ours,
                 bool agrees);

/// An item's part of the report, and the runs that it asked for.
struct Section {
  bool quick = false;
  const std::vector<BatchRun>& runs;
  Communicator ranks{};  ///< more than one only for items without jobs, and then all ranks write
  std::vector<Block> blocks{};
  std::vector<Claim> claims{};  ///< shown as a table after the first block
  bool failed = false;          ///< makes the command exit with status 1

  const BatchRun& result(const Job& job) const;
  void add(Block block) { blocks.push_back(std::move(block)); }
  void add(Claim claim) { claims.push_back(std::move(claim)); }
};

struct Item {
  std::string name;   ///< on the command line
  std::string title;  ///< begins with the paper's own label
  /// The runs that it needs, if any. Items share the jobs that have the same name.
  std::function<std::vector<Job>(bool quick)> jobs{};
  std::function<void(Section& section)> write{};
  bool only_when_named = false;
};

/// In the order of the report.
std::vector<Item> all_items();

}  // namespace ghostcell
