// The report card: every registered scheme, side by side.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "ghostcell/recon/scheme.hpp"
#include "ghostcell/verify/alpha_max.hpp"
#include "ghostcell/verify/catalogue.hpp"
#include "studies/reproduce/paper_runs.hpp"
#include "studies/reproduce/scheme_runs.hpp"

namespace ghostcell {
namespace {

/// A row of the card: what is measured, and how for any one scheme.
struct CardRow {
  std::string label;
  std::function<Cell(Scheme)> cell;
};

Table card_table(const std::string& name, const std::string& caption,
                 const std::vector<CardRow>& rows) {
  Table table{name, caption, {"measure"}};
  for (const Scheme scheme : plane_schemes()) table.add_column(wall_scheme(scheme).name);
  for (const CardRow& row : rows) {
    std::vector<Cell> cells{row.label};
    for (const Scheme scheme : plane_schemes()) cells.push_back(row.cell(scheme));
    table.add_cells(std::move(cells));
  }
  return table;
}

Cell card_number(double value, int decimals) {
  if (!std::isfinite(value)) return {"fails", Tone::bad};
  return fmt::format("{:.{}f}", value, decimals);
}

Table order_table() {
  struct Order {
    std::string label, study, quantity;
    std::string study_of_order_4 = study;
  };
  const std::vector<Order> orders{
      {"Poisson, value walls", "poisson.outside_circle.dirichlet", "solution"},
      {"Poisson, flux walls", "poisson.outside_circle.neumann", "solution"},
      {"velocity", "navier_stokes.uniform", "velocity", "fourth_order.body"},
      {"wall shear", "navier_stokes.uniform", "wall_shear", "fourth_order.body"},
      {"wall pressure", "navier_stokes.uniform", "wall_pressure", "fourth_order.body"},
      {"scalar, flux walls", "buoyancy.flux_walls", "scalar", "fourth_order.flux_walls"}};
  const auto study_name = [](const Order& order, Scheme scheme) {
    return fmt::format("convergence.{}.{}",
                       card_order(scheme) == 4 ? order.study_of_order_4 : order.study,
                       wall_scheme(scheme).name);
  };
  std::vector<std::string> names;
  for (const Order& order : orders) {
    for (const Scheme scheme : plane_schemes()) names.push_back(study_name(order, scheme));
  }
  const std::vector<verify::Findings> all =
      verify::run_studies(verify::select_studies(verify::all_studies(), names));
  std::vector<CardRow> rows;
  rows.reserve(orders.size());
  for (const Order& order : orders) {
    rows.push_back({order.label, [&](Scheme scheme) {
                      const auto found = std::ranges::find(all, study_name(order, scheme),
                                                           &verify::Findings::study);
                      return card_number(found->table.order(order.quantity), 2);
                    }});
  }
  return card_table("scheme_orders",
                    "Observed orders of the L2 errors, from the studies of “ghostcell verify”.",
                    rows);
}

/// A drag whose error is drawn against the time that it took.
struct CardDrag {
  std::string title;
  std::vector<int> grids;
  Job (*job)(Scheme, int cells_per_diameter);
  bool by_surface = false;
  double reference = 0;

  /// In per cent; NaN if the run is not sound.
  double error(const BatchRun& run) const {
    const std::optional<double> cd = by_surface ? run.body().surface.cd : run.body().cd;
    return 100 * (cd.value_or(NAN) / reference - 1);
  }
};

void add_errors_against_time(Section& section) {
  const auto published_drag = [](const std::string& flow, double reynolds) {
    return best_published(flow, reynolds, "cd").value_or(Published{}).value;
  };
  const double dfg = published_drag("dfg-2d1", 20);
  const double shedding = published_drag("cylinder", 100);
  const std::vector<CardDrag> drags{
      {"DFG 2D-1, momentum exchange", dfg_grids(section.quick), dfg_job, false, dfg},
      {"DFG 2D-1, surface formulas", dfg_grids(section.quick), dfg_job, true, dfg},
      {"Re 100, momentum exchange", shedding_grids(section.quick), shedding_job, false, shedding},
      {"Re 100, surface formulas", shedding_grids(section.quick), shedding_job, true, shedding}};
  Figure figure{"scheme_errors",
                "The error of the drag against the time spent in steps, on one core. Each point is "
                "a grid; a run that is not sound has none."};
  figure.shared_legend = true;
  std::vector<CardRow> rows;
  for (const CardDrag& drag : drags) {
    Panel& panel = figure.panels.emplace_back(
        Panel{drag.title, {"seconds", {}, true}, {"error of $C_d$, per cent", {}, true}});
    for (const Scheme scheme : plane_schemes()) {
      Layer& curve = panel.layers.emplace_back(
          Layer{Mark::joined, plain_label(wall_scheme(scheme).name), scheme_colour(scheme)});
      for (const int cells : drag.grids) {
        const BatchRun& run = section.result(drag.job(scheme, cells));
        const double error = drag.error(run);
        if (run.summary && std::isfinite(error))
          curve.add(run.summary->timing.flow_seconds(), std::abs(error));
      }
    }
    for (const int cells : drag.grids) {
      rows.push_back({fmt::format("{}, D/{}", drag.title, cells), [&, cells](Scheme scheme) {
                        return card_number(drag.error(section.result(drag.job(scheme, cells))), 2);
                      }});
    }
  }
  section.add(figure);
  section.add(
      card_table("scheme_drags", "The error of Cd, in per cent of the published value.", rows));
}

/// Of a quantity over the offsets at Re 40; NaN unless all those runs are sound.
struct OverOffsets {
  double mean = 0;
  double deviation = 0;

  OverOffsets(const Section& section, const std::vector<Job>& jobs,
              const std::function<std::optional<double>(const BatchRun&)>& quantity) {
    std::vector<double> values;
    for (const Job& job : jobs) {
      const BatchRun& run = section.result(job);
      values.push_back(run.sound() ? quantity(run).value_or(NAN) : NAN);
    }
    const auto count = static_cast<double>(values.size());
    mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    for (const double value : values) deviation += (value - mean) * (value - mean) / (count - 1);
    deviation = std::sqrt(deviation);
  }
};

Table wall_quality_table(const Section& section) {
  const auto row = [&](const std::string& label, double OverOffsets::*statistic, auto quantity) {
    return CardRow{label, [&section, statistic, quantity](Scheme scheme) {
                     const std::vector<Job> jobs =
                         offset_jobs(section.quick, scheme, steady_reynolds);
                     return card_number(1000 * OverOffsets(section, jobs, quantity).*statistic, 2);
                   }};
  };
  const auto mean = &OverOffsets::mean;
  const auto scatter = &OverOffsets::deviation;
  return card_table(
      "scheme_walls",
      "In thousandths, over the offsets at Re 40, D/25 and t = 20. Roughness is the rms distance "
      "of the wall values from the nearest Fourier series of 12 harmonics. Scatter is the standard "
      "deviation. The leak is the net flux through the wall, over U D.",
      {row("roughness of Cp", mean, [](const BatchRun& run) { return wall_roughness(run, "cp"); }),
       row("roughness of Cf", mean, [](const BatchRun& run) { return wall_roughness(run, "cf"); }),
       row("scatter of Cd", scatter, [](const BatchRun& run) { return run.body().cd; }),
       row("scatter of Cl", scatter, [](const BatchRun& run) { return run.body().cl; }),
       row("scatter of Cd, surface formulas", scatter,
           [](const BatchRun& run) { return run.body().surface.cd; }),
       row("scatter of Cl, surface formulas", scatter,
           [](const BatchRun& run) { return run.body().surface.cl; }),
       row("mass leak", mean,
           [](const BatchRun& run) { return std::abs(run.body().leak.value_or(NAN)); })});
}

Table corner_table(const Section& section) {
  std::vector<CardRow> rows;
  for (const CardBody& body : cornered_bodies) {
    const auto add = [&](const char* label, std::optional<double> BodySummary::*force) {
      rows.push_back({fmt::format("scatter of {}, {}", label, body.name),
                      [&section, body, force](Scheme scheme) {
                        const OverOffsets found(
                            section, cornered_jobs(section.quick, scheme, body),
                            [&](const BatchRun& run) { return run.body().*force; });
                        return card_number(1000 * found.deviation, 2);
                      }});
    };
    add("Cd", &BodySummary::cd);
    add("Cl", &BodySummary::cl);
  }
  return card_table("scheme_corners",
                    "In thousandths, over offsets of the grid at Re 40, D/25 and t = 10. The "
                    "square has a side of D and is turned by 30 degrees. The airfoil is a NACA "
                    "0012 with a chord of 2 D, at 10 degrees.",
                    rows);
}

Table noise_table(const Section& section) {
  const CardRow noise{"noise of the force", [&](Scheme scheme) {
                        return card_number(
                            section.result(moving_wall_job(scheme)).body().noise.value_or(NAN), 3);
                      }};
  return card_table("scheme_noise",
                    "A cylinder that oscillates in fluid at rest: Re 100, KC 5, D/25, a step of "
                    "0.02 and one period. Noise is the rms of the force's second difference from "
                    "step to step, over its largest magnitude.",
                    std::vector<CardRow>{noise});
}

Table robustness_table(const Section& section) {
  const auto sound_runs = [&](Scheme scheme, int reynolds) {
    return std::ranges::count_if(offset_jobs(section.quick, scheme, reynolds),
                                 [&](const Job& job) { return section.result(job).sound(); });
  };
  const auto offsets = std::ssize(offset_jobs(section.quick, Scheme::hgc, steady_reynolds));
  const auto coarseness = [](int reynolds) { return offset_spacing * std::sqrt(reynolds); };
  std::vector<CardRow> rows{
      {"linear limit of alpha, order 2, Courant 1.7",
       [](Scheme scheme) { return card_number(verify::computed_alpha_max(scheme, 1.7), 3); }},
      {"largest h √Re / D that is sound at every offset", [&](Scheme scheme) {
         Cell largest{"none", Tone::bad};
         for (const int reynolds : offset_reynolds(section.quick)) {
           if (reynolds < steady_reynolds) continue;
           if (sound_runs(scheme, reynolds) < offsets) return largest;
           largest = card_number(coarseness(reynolds), 2);
         }
         return Cell{"at least " + largest.text};
       }}};
  for (const int reynolds : offset_reynolds(section.quick)) {
    rows.push_back(
        {fmt::format("sound at Re {} (h √Re / D = {:.2f})", reynolds, coarseness(reynolds)),
         [&, reynolds](Scheme scheme) {
           const auto sound = sound_runs(scheme, reynolds);
           return Cell{fmt::format("{} of {}", sound, offsets),
                       sound == offsets ? Tone::good : Tone::bad};
         }});
  }
  return card_table(
      "scheme_robustness",
      "A cylinder at D/25, moved to random places within a cell. A run is sound if it "
      "neither diverges nor oscillates by t = 10. The largest h √Re / D is that before the first "
      "failure from Re 40 upwards.",
      rows);
}

void write_report_card(Section& section) {
  section.add(Paragraph{
      fmt::format("Every registered scheme takes the same tests, with the same solver and "
                  "spacings, the conservative wall flux and method.wall_upwinding = {}. A scheme "
                  "that claims more than second order, as hgc_cubic does, runs under method.order "
                  "= 4, with that order's smooth grid and shorter step.",
                  card_upwinding)});
  section.add(order_table());
  add_errors_against_time(section);
  section.add(wall_quality_table(section));
  section.add(corner_table(section));
  section.add(noise_table(section));
  section.add(robustness_table(section));
}

}  // namespace

Item schemes_item() {
  return {"schemes", "Report card of the wall schemes", report_card_jobs, write_report_card, true};
}

}  // namespace ghostcell
