#include <fmt/format.h>

#include "ghostcell/recon/fill.hpp"
#include "ghostcell/solver/stopwatch.hpp"
#include "studies/reproduce/paper_runs.hpp"
#include "studies/reproduce/sketches.hpp"

namespace ghostcell {
namespace {

/// A row of the paper's Table 1.
struct PaperProperties {
  Scheme scheme;
  const char* stable;
  const char* compact;
  const char* iterative;
};

constexpr std::array<PaperProperties, 4> paper_properties{{{Scheme::image_point, "", "no", "yes"},
                                                           {Scheme::cgc, "no", "yes", "no"},
                                                           {Scheme::cgc_es, "yes", "no", "no"},
                                                           {Scheme::hgc, "yes", "yes", "no"}}};

struct FillCost {
  int sweeps = 0;
  std::size_t weight_bytes = 0;  ///< per ghost
  double microseconds = 0;
};

/// Fills the ghosts of a smooth field from zero, as often as it takes to leave them unchanged.
FillCost measure_fill(const Walls<2>& walls) {
  std::vector<double> values(walls.grid.cells());
  const FieldView<2> field = packed_view(values.data(), walls.grid.box());
  for_each_cell(walls.grid.box(), [&](const Index<2>& cell) {
    const Vec<2> at = walls.grid.centre(cell);
    field(cell) = std::sin(3 * at[0] + 1) * std::cos(2 * at[1]);
  });
  const std::vector<Relation<2>> relations = ghost_relations(walls, Condition::dirichlet);
  const bool stored = !walls.rows.empty();
  const auto at_rest = [](std::size_t) { return 0.0; };
  const auto pass = [&] {
    if (stored) {
      sweep_relations(relations, field, at_rest);
    } else {
      fill_in_order(walls.ghosts, 0, walls.ghosts.size(), field,
                    [](std::size_t) { return WallValue{}; });
    }
  };
  const auto clear = [&] {
    for (const Ghost<2>& ghost : walls.ghosts) field(ghost.cell) = 0;
  };

  FillCost cost{0, stored ? sizeof(Relation<2>) : 0};
  do {
    clear();
    ++cost.sweeps;
    for (int sweep = 0; sweep < cost.sweeps; ++sweep) pass();
  } while (!sweep_relations(relations, field, at_rest).within(sweep_tolerance) &&
           cost.sweeps < most_sweeps);
  constexpr int fills = 100;
  cost.microseconds = 1e6 / fills * best_seconds(10, [&] {
                        for (int i = 0; i < fills * cost.sweeps; ++i) pass();
                      });
  return cost;
}

Check property_claim(const std::string& subject, const std::string& paper, bool holds,
                     const std::string& evidence) {
  const std::string ours = holds ? "yes" : "no";
  return word_claim(subject, paper, ours + ": " + evidence, ours == paper);
}

std::vector<Job> properties_jobs(bool quick) {
  std::vector<Job> jobs;
  jobs.reserve(paper_properties.size());
  for (const auto& row : paper_properties) jobs.push_back(cylinder_job(quick, 100, row.scheme));
  return jobs;
}

void write_properties(Section& section) {
  section.add(Paragraph{
      "Stable means that the cylinder at Re 100 stays sound; compact, that no stencil reaches past "
      "the next cell; iterative, that one pass over the ghosts leaves their relations unmet."});
  Table table{
      "table_1",
      fmt::format(
          "Table 1, measured on the cylinder's grid. A fill is that of one field with a Dirichlet "
          "wall, from zero to a relative {:.0e}; its time is the best of 10 batches.",
          sweep_tolerance),
      {"scheme", "at Re 100", "ghosts", "reach, cells", "sweeps", "geometry, bytes per ghost",
       "stored weights, bytes per ghost", "time per fill, µs"}};
  for (const PaperProperties& paper : paper_properties) {
    const BatchRun& run = section.result(cylinder_job(section.quick, 100, paper.scheme));
    const Walls<2> walls = walls_of(run.job);
    const FillCost cost = measure_fill(walls);
    const int reach = stencil_reach(walls);
    const std::string name = scheme_label(paper.scheme);
    section.add(property_claim(name + ": stable", paper.stable, run.sound(), fate_of(run)));
    section.add(property_claim(name + ": compact", paper.compact, reach == 1,
                               fmt::format("reach {}", reach)));
    section.add(property_claim(name + ": iterative", paper.iterative, cost.sweeps > 1,
                               fmt::format("{} pass{}", cost.sweeps, cost.sweeps > 1 ? "es" : "")));
    table.add_cells({name, run.status(), std::to_string(walls.ghosts.size()), std::to_string(reach),
                     std::to_string(cost.sweeps), std::to_string(sizeof(Ghost<2>)),
                     std::to_string(cost.weight_bytes), shown(cost.microseconds, 3)});
  }
  section.add(table);
}

}  // namespace

Item properties_item() {
  return {"table-1", "Table 1: the strategies compared", properties_jobs, write_properties};
}

}  // namespace ghostcell
