#include <fmt/format.h>

#include <algorithm>

#include "ghostcell/run/case.hpp"
#include "studies/reproduce/paper_runs.hpp"

namespace ghostcell {
namespace {

std::vector<Job> cylinder_table_jobs(bool quick) {
  return {cylinder_job(quick, 40, Scheme::hgc), cylinder_job(quick, 40, Scheme::cgc_es),
          cylinder_job(quick, 100, Scheme::hgc), cylinder_job(quick, 100, Scheme::cgc_es)};
}

void add_table_column(Section& section, double reynolds, Scheme scheme,
                      std::vector<std::vector<Cell>>& rows) {
  const BatchRun& run = section.result(cylinder_job(section.quick, reynolds, scheme));
  const BodySummary body = run.body();
  const std::string name = fmt::format("Re {}, {}", reynolds, scheme_label(scheme));
  rows[0].emplace_back(name);
  std::size_t row = 1;
  const auto add = [&](const std::string& label, const std::string& quantity,
                       std::optional<double> ours, bool in_paper = true) {
    const auto paper =
        in_paper ? published("paper", "cylinder_" + scheme_name(scheme), reynolds, quantity)
                 : std::nullopt;
    if (row == rows.size()) rows.push_back({label});
    rows[row++].emplace_back(shown(ours) + (paper ? " (" + paper->printed + ")" : ""));
    if (!paper && !ours) return;
    section.add_if_resolved(number_claim(
        name + ": " + label, paper, published("literature", "cylinder", reynolds, quantity), ours));
  };
  const std::optional<double> base = body.surface.base_pressure;
  add("friction drag", "cd_friction", body.surface.cd_friction);
  add("pressure drag", "cd_pressure", body.surface.cd_pressure);
  add("total drag", "cd", body.surface.cd);
  const double inflow_cp = run.summary ? 2 * run.summary->reference_pressure.value_or(0) : 0;
  const auto suction = [&](double shift) { return base ? std::optional(-*base - shift) : base; };
  add("−Cpb, from the inflow's pressure", "base_suction", suction(0));
  add("−Cpb, from the outflow's pressure", "base_suction", suction(inflow_cp));
  add("St", "strouhal", body.strouhal);
  add("drag by momentum exchange", "cd", body.cd, false);
}

void write_cylinder_table(Section& section) {
  section.add(
      Paragraph{"The drag and its parts come from the paper's surface formulas, which are first "
                "order. The momentum that crosses the wall faces gives a second-order drag, which "
                "the paper does not use. The best published values are for unbounded flow; the "
                "paper's box of 35 d by 30 d raises the drag and St. The paper does not say from "
                "which pressure it measures Cpb, so both ends of the box are given."});
  Table table{"table_2", "Table 2, with the paper's values in brackets.", {}};
  std::vector<std::vector<Cell>> rows(1, {Cell("quantity")});
  for (const double reynolds : {40, 100}) {
    for (const Scheme scheme : {Scheme::hgc, Scheme::cgc_es}) {
      add_table_column(section, reynolds, scheme, rows);
    }
  }
  for (const Cell& heading : rows[0]) table.add_column(heading.text);
  for (std::size_t row = 1; row < rows.size(); ++row) table.add_cells(rows[row]);
  section.add(table);
  if (section.quick) return;
  section.conclude(
      fmt::format("Of the {} drags, base pressures and Strouhal numbers that are compared with the "
                  "paper's Table 2, {} agree.",
                  std::ranges::count_if(section.claims, &Check::judged),
                  std::ranges::count_if(section.claims, &Check::passed)));
}

}  // namespace

Item cylinder_table_item() {
  return {"table-2", "Table 2: drag, base pressure and St at Re 40 and 100", cylinder_table_jobs,
          write_cylinder_table};
}

}  // namespace ghostcell
