#include "studies/reproduce/reproduce.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "ghostcell/recon/basics.hpp"
#include "studies/text/spelling.hpp"

namespace ghostcell {
namespace {

const std::vector<std::string> verdict_words{"reproduced", "differs", "not stated", "not tested"};

const std::string& verdict_word(const Check& claim) {
  if (claim.judged()) return verdict_words[claim.passed() ? 0 : 1];
  return verdict_words[claim.expected.empty() ? 2 : 3];
}

std::vector<Cell> claim_cells(const Check& claim) {
  const auto or_dash = [](const std::string& text) { return text.empty() ? no_value : text; };
  return {claim.name,
          or_dash(claim.expected),
          or_dash(claim.source),
          claim.found,
          {verdict_word(claim), tone_of(claim)}};
}

std::vector<Cell> overview_row(const Item& item, const std::vector<Check>& claims) {
  std::vector<Cell> row{{item.title, Tone::plain, "#" + item.name}};
  for (const std::string& word : verdict_words) {
    const auto first = std::ranges::find(claims, word, verdict_word);
    row.emplace_back(std::to_string(std::ranges::count(claims, word, verdict_word)),
                     first == claims.end() ? Tone::plain : tone_of(*first));
  }
  return row;
}

Table batch_table(const std::vector<BatchRun>& runs) {
  Table table{"runs",
              "Each folder holds the run's case.toml, with every setting as resolved.",
              {"run", "status", "cells", "steps", "time", "seconds"}};
  for (const BatchRun& run : runs) {
    const RunSummary summary = run.summary.value_or(RunSummary{});
    table.add_cells({{run.job.name, Tone::plain, "runs/" + run.job.name + "/"},
                     run.status(),
                     std::to_string(run.cells),
                     std::to_string(summary.steps),
                     shown(summary.time),
                     fmt::format("{:.1f}", summary.timing.flow_seconds())});
  }
  return table;
}

/// What was found comes first, in sentences and then in pictures, and the tally after it.
std::vector<Block> opening_blocks(const Reproduction& whole, std::vector<Block> findings,
                                  bool quick) {
  std::stable_partition(findings.begin(), findings.end(), [](const Block& block) {
    return std::holds_alternative<Paragraph>(block);
  });
  if (whole.claims.empty()) return findings;
  findings.insert(
      findings.begin(),
      Paragraph{
          "A ghost cell beside a wall takes the value that makes the wall's condition hold. α is "
          "its "
          "distance from the wall, over the width of its stencil. Classical ghost cells (CGC) lie "
          "in the solid, so α can come near 1. Hybrid ones (HGC) may lie on either side of the "
          "wall, which keeps α under 1/2; CGC_ES does that with a longer stencil. Rapaka, Jagad, "
          "Addad and Riahi (“Stable, Compact, and Direct Ghost-Cell Reconstruction”) claim that a "
          "large α makes CGC unstable, and that HGC is stable without iteration."});
  findings.emplace_back(Heading{"Statement by statement"});
  findings.emplace_back(Paragraph{fmt::format(
      "Of the paper's statements that were tested, {} are reproduced (green) and {} differ (red). "
      "A "
      "number counts as reproduced within {:.0f} % of the paper's, or within the digits that it "
      "prints. “Not stated” means that the paper gives nothing to compare with.",
      std::ranges::count_if(whole.claims, &Check::passed),
      std::ranges::count_if(whole.claims, &Check::failed), 100 * claim_tolerance)});
  if (quick) {
    findings.emplace_back(Paragraph{
        "Quick version: the flows were computed on much coarser grids than the paper's. What "
        "depends on its grid is shown, but “not tested”. “ghostcell reproduce” without --quick "
        "tests it.",
        Tone::doubtful});
  }
  findings.emplace_back(whole.overview);
  return findings;
}

void append_section(Reproduction& whole, const Item& item, Section section) {
  if (!section.claims.empty()) {
    whole.overview.add_cells(overview_row(item, section.claims));
    Table claims{"", "", {"", "the paper", "best published", "ours", "verdict"}};
    for (const Check& claim : section.claims) {
      std::vector<Cell> row = claim_cells(claim);
      claims.add_cells(row);
      row.insert(row.begin(), item.name);
      whole.verdicts.add_cells(std::move(row));
      whole.claims.emplace_back(claim).name = item.name + ": " + claim.name;
    }
    section.blocks.insert(section.blocks.begin() + (section.blocks.empty() ? 0 : 1), claims);
  }
  whole.targets.insert(whole.targets.end(), section.targets.begin(), section.targets.end());
  const bool coarse = section.quick && item.jobs != nullptr;
  whole.report.add(Heading{item.title + (coarse ? " (coarse grid)" : ""), item.name});
  for (Block& block : section.blocks) {
    if (auto* figure = std::get_if<Figure>(&block); figure != nullptr && coarse) {
      figure->stamp = "quick version: coarse grid";
    }
    whole.report.add(std::move(block));
  }
}

}  // namespace

std::vector<Item> choose_items(const std::vector<std::string>& names) {
  std::vector<Item> items = all_items();
  std::vector<std::string> known;
  known.reserve(items.size());
  for (const Item& item : items) known.push_back(item.name);
  std::vector<std::string> validations;
  for (const std::string& name : names) {
    if (std::find(known.begin(), known.end(), name) != known.end()) continue;
    if (name.starts_with(validation_prefix)) {
      validations.push_back(name.substr(validation_prefix.size()));
      continue;
    }
    throw BadInput(fmt::format("there is no item '{}'.{} Choose from {}", name,
                               did_you_mean(name, known), one_of(known)));
  }
  std::erase_if(items, [&](const Item& item) {
    return names.empty() ? item.only_when_named
                         : std::find(names.begin(), names.end(), item.name) == names.end();
  });
  if (!validations.empty() && std::count(names.begin(), names.end(), "accuracy") == 0) {
    items.push_back(accuracy_item(validations));
  }
  return items;
}

std::vector<Job> jobs_of(const std::vector<Item>& items, bool quick) {
  std::vector<Job> jobs;
  for (const Item& item : items) {
    if (item.jobs == nullptr) continue;
    for (const Job& job : item.jobs(quick)) {
      const auto same = std::find_if(jobs.begin(), jobs.end(),
                                     [&](const Job& other) { return other.name == job.name; });
      if (same == jobs.end()) {
        jobs.push_back(job);
      } else if (*same != job) {
        throw std::logic_error("two different runs are named " + job.name);
      }
    }
  }
  return jobs;
}

Reproduction reproduce_items(const std::vector<Item>& items, const std::vector<BatchRun>& runs,
                             const ReproduceOptions& options) {
  Reproduction whole{{"The paper's figures and tables, computed by ghostcell"},
                     {"", "", {"item", "subject", "paper", "published", "ours", "verdict"}},
                     {"", "", {"item"}}};
  for (const std::string& word : verdict_words) whole.overview.add_column(word);
  std::vector<Block> findings;
  for (const Item& item : items) {
    Section section{options, runs};
    item.write(section);
    findings.insert(findings.end(), section.findings.begin(), section.findings.end());
    append_section(whole, item, std::move(section));
  }
  if (whole.claims.empty()) whole.report.title = "The accuracy of ghostcell";
  const std::vector<Block> opening = opening_blocks(whole, std::move(findings), options.quick);
  whole.report.blocks.insert(whole.report.blocks.begin(), opening.begin(), opening.end());
  whole.report.add(Heading{"Runs and provenance"});
  if (!runs.empty()) whole.report.add(batch_table(runs));
  whole.report.add(provenance_table());
  return whole;
}

std::vector<Check> compare_verdicts(const Table& earlier, const Table& verdicts) {
  std::map<std::string, std::pair<std::string, std::string>> both;
  std::set<std::string> items;
  const auto name = [](const Table& table, std::size_t row) {
    return table.text(row, "item") + ": " + table.text(row, "subject");
  };
  for (std::size_t row = 0; row < verdicts.rows(); ++row) {
    items.insert(verdicts.text(row, "item"));
    both[name(verdicts, row)] = {"absent", verdicts.text(row, "verdict")};
  }
  for (std::size_t row = 0; row < earlier.rows(); ++row) {
    if (!items.contains(earlier.text(row, "item"))) continue;
    both.try_emplace(name(earlier, row), "", "absent").first->second.first =
        earlier.text(row, "verdict");
  }
  std::vector<Check> checks;
  checks.reserve(both.size());
  for (const auto& [subject, words] : both) {
    checks.push_back(word_claim(subject, words.first, words.second, words.first == words.second));
  }
  return checks;
}

}  // namespace ghostcell
