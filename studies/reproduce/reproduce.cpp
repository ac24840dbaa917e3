#include "studies/reproduce/reproduce.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ghostcell/recon/basics.hpp"
#include "studies/accuracy/validation.hpp"
#include "studies/case/spelling.hpp"

namespace ghostcell {
namespace {

Cell verdict_cell(Verdict verdict) {
  if (verdict == Verdict::reproduced) return {"reproduced", Tone::good};
  return verdict == Verdict::differs ? Cell("differs", Tone::bad) : Cell("not stated");
}

ReportTable claims_table(const std::vector<Claim>& claims) {
  ReportTable table{"", "", {"", "the paper", "best published", "ours", "verdict"}};
  const auto or_dash = [](const std::string& text) { return text.empty() ? shown({}) : text; };
  for (const Claim& claim : claims) {
    table.rows.push_back({claim.subject, or_dash(claim.paper), or_dash(claim.reference), claim.ours,
                          verdict_cell(claim.verdict)});
  }
  return table;
}

std::vector<Cell> overview_row(const Item& item, const std::vector<Claim>& claims) {
  std::vector<Cell> row{item.title};
  row[0].link = "#" + item.name;
  for (const Verdict verdict : {Verdict::reproduced, Verdict::differs, Verdict::not_stated}) {
    const auto count = std::count_if(claims.begin(), claims.end(),
                                     [&](const Claim& claim) { return claim.verdict == verdict; });
    row.emplace_back(std::to_string(count), count > 0 ? verdict_cell(verdict).tone : Tone::plain);
  }
  return row;
}

ReportTable batch_table(const std::vector<BatchRun>& runs) {
  ReportTable table{"runs",
                    "Each folder holds the run's case.toml, with every setting as resolved.",
                    {"run", "status", "cells", "steps", "time", "seconds"}};
  for (const BatchRun& run : runs) {
    const RunSummary summary = run.summary.value_or(RunSummary{});
    table.rows.push_back({run.job.name,
                          {run.status(), status_tone(run.status())},
                          std::to_string(run.cells),
                          std::to_string(summary.steps),
                          shown(summary.time),
                          fmt::format("{:.1f}", summary.timing.step_seconds)});
    table.rows.back()[0].link = "runs/" + run.job.name + "/";
  }
  return table;
}

std::vector<Block> opening_blocks(const ReportTable& overview, bool quick) {
  std::vector<Block> blocks;
  if (quick) {
    blocks.emplace_back(Paragraph{
        "Quick version: the flows were computed on much coarser grids than the paper's, chosen "
        "so that the cylinder's largest α with CGC is about the same. The numbers and verdicts "
        "show what the method does on those grids, and do not test the paper. "
        "“ghostcell reproduce” without --quick does.",
        Tone::doubtful});
  }
  blocks.emplace_back(Paragraph{
      fmt::format("The paper is Rapaka, Jagad, Addad and Riahi, “Stable, Compact, and Direct "
                  "Ghost-Cell Reconstruction: A Non-Iterative Approach for Embedded-Boundary "
                  "Methods”. Every verdict is computed. A number counts as reproduced within "
                  "{:.0f} % of the paper's, or within the digits that the paper prints; “not "
                  "stated” means that the paper gives nothing to compare with.",
                  100 * claim_tolerance)});
  if (!overview.rows.empty()) blocks.emplace_back(overview);
  return blocks;
}

void append_section(Reproduction& whole, const Item& item, Section section) {
  whole.failed = whole.failed || section.failed;
  if (!section.claims.empty()) {
    whole.overview.rows.push_back(overview_row(item, section.claims));
    const ReportTable claims = claims_table(section.claims);
    section.blocks.insert(section.blocks.begin() + (section.blocks.empty() ? 0 : 1), claims);
    for (std::vector<Cell> row : claims.rows) {
      row.insert(row.begin(), item.name);
      whole.verdicts.rows.push_back(std::move(row));
    }
  }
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
                             bool quick, const Communicator& ranks) {
  Reproduction whole{{"The paper's figures and tables, computed by ghostcell"},
                     {"", "", {"item", "subject", "paper", "published", "ours", "verdict"}},
                     {"", "", {"item", "reproduced", "differs", "not stated"}}};
  for (const Item& item : items) {
    Section section{quick, runs, ranks};
    item.write(section);
    append_section(whole, item, std::move(section));
  }
  const std::vector<Block> opening = opening_blocks(whole.overview, quick);
  whole.report.blocks.insert(whole.report.blocks.begin(), opening.begin(), opening.end());
  whole.report.add(Heading{"Runs and provenance"});
  if (!runs.empty()) whole.report.add(batch_table(runs));
  whole.report.add(provenance_table());
  return whole;
}

}  // namespace ghostcell
