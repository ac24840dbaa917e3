#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "ghostcell/recon/geometry.hpp"
#include "ghostcell/run/case.hpp"
#include "ghostcell/solver/simulation.hpp"
#include "studies/cli/commands.hpp"
#include "studies/cli/grid_picture.hpp"
#include "studies/cli/options.hpp"

namespace ghostcell {
namespace {

using InspectReport = nlohmann::ordered_json;

InspectReport describe_axis(const Axis& axis) {
  double finest = axis.width(0);
  double coarsest = finest;
  double growth = 1;
  for (int i = 1; i < axis.cells(); ++i) {
    finest = std::min(finest, axis.width(i));
    coarsest = std::max(coarsest, axis.width(i));
    growth =
        std::max({growth, axis.width(i) / axis.width(i - 1), axis.width(i - 1) / axis.width(i)});
  }
  return {{"cells", axis.cells()}, {"low", axis.low()},    {"high", axis.high()},
          {"finest", finest},      {"coarsest", coarsest}, {"growth", growth}};
}

template <int Dim>
InspectReport describe_walls(const Case& setup, const Problem<Dim>& problem,
                             const Walls<Dim>& walls) {
  const PressurePlan pressure = plan_pressure(problem, walls, 1);
  const Vec<Dim> alpha = walls.alpha_max();
  InspectReport report{{"format", 1}, {"cells", setup.cells()}, {"order", setup.order}};
  report["ghosts"] = {{"count", walls.ghosts.size()},
                      {"levels", walls.levels()},
                      {"cycles", walls.cycles()},
                      {"alpha_max", std::vector(alpha.begin(), alpha.end())},
                      {"fallbacks", walls.fallbacks.size()}};
  if (setup.order == 4) {
    report["ghosts"]["cramped_faces"] = cramped_faces(walls);
    report["ghosts"]["corner_faces"] = corner_faces(walls).size();
  }
  for (const Axis& axis : setup.axes) report["axes"].push_back(describe_axis(axis));
  report["bodies"] = InspectReport::array();
  for (int body = 0; body < setup.bodies.size(); ++body) {
    const auto ghosts = std::count_if(walls.ghosts.begin(), walls.ghosts.end(),
                                      [&](const Ghost<Dim>& ghost) { return ghost.body == body; });
    report["bodies"].push_back({{"name", setup.bodies[body].name}, {"ghosts", ghosts}});
  }
  report["blockage"] = blockage(setup);
  report["boundary_layers"] = InspectReport::array();
  for (const BoundaryLayer& layer : boundary_layers(setup, walls)) {
    report["boundary_layers"].push_back({{"wall", layer.wall},
                                         {"of", layer.of_scalar ? "scalar" : "velocity"},
                                         {"cells", layer.cells},
                                         {"spacing_needed", layer.spacing_needed}});
  }
  report["pressure_solver"] = pressure_solver_name(pressure.solver);
  report["memory_bytes"] = std::llround(memory_estimate(setup) + pressure.bytes);
  report["warnings"] = setup.notes;
  for (const std::string& warning : wall_warnings(setup, walls))
    report["warnings"].push_back(warning);
  return report;
}

void print_inspect_report(const Case& setup, const InspectReport& report) {
  const auto real = [](const InspectReport& table, const char* key) {
    return table[key].get<double>();
  };
  fmt::print("{}{}\n", setup.name, setup.title.empty() ? "" : ": " + setup.title);
  fmt::print("flow      {}D, Re {:.6g}, viscosity {:.6g}, disturbance {}, until t = {}\n",
             setup.dimensions, setup.reynolds, setup.viscosity, setup.disturbance, setup.time.end);
  fmt::print("grid      {} cells, order {}, about {:.0f} MB, {} pressure solver\n", setup.cells(),
             setup.order, real(report, "memory_bytes") / 1e6,
             report["pressure_solver"].get<std::string>());
  for (int a = 0; a < setup.dimensions; ++a) {
    const InspectReport& axis = report["axes"][a];
    fmt::print(
        "  {}       {} cells on [{:g}, {:g}], {:.3g} to {:.3g} wide, growing by up to {:.1f} %\n",
        "xyz"[a], real(axis, "cells"), real(axis, "low"), real(axis, "high"), real(axis, "finest"),
        real(axis, "coarsest"), 100 * (real(axis, "growth") - 1));
  }
  if (setup.bodies.empty()) return;
  const InspectReport& ghosts = report["ghosts"];
  fmt::print("ghosts    {} by {}, in {} levels, with {} cycles and {} fallbacks\n",
             real(ghosts, "count"), scheme_name(setup.method.scheme), real(ghosts, "levels"),
             real(ghosts, "cycles"), real(ghosts, "fallbacks"));
  if (setup.order == 4) {
    fmt::print("faces     {} at walls are too cramped for order 4, and {} lie at sharp corners\n",
               real(ghosts, "cramped_faces"), real(ghosts, "corner_faces"));
  }
  fmt::print("alpha     at most {:.3f}\n",
             fmt::join(ghosts["alpha_max"].get<std::vector<double>>(), ", "));
  fmt::print("blockage  {:.2f} %\n", 100 * real(report, "blockage"));
  for (int number = 0; number < setup.bodies.size(); ++number) {
    const CaseBody& body = setup.bodies[number];
    fmt::print("body {:<4} {}: {} in [{:.4g}, {:.4g}] x [{:.4g}, {:.4g}], {} ghosts\n", number,
               body.name, body.shape, body.bounds.low[0], body.bounds.high[0], body.bounds.low[1],
               body.bounds.high[1], real(report["bodies"][number], "ghosts"));
    if (!body.motion) continue;
    fmt::print("  moves   {}within [{:.4g}, {:.4g}] x [{:.4g}, {:.4g}], at up to {:.3g}\n",
               body.motion->is_free() ? "freely, and as given " : "", body.swept.low[0],
               body.swept.high[0], body.swept.low[1], body.swept.high[1], body.motion->peak_speed);
  }
  if (setup.frame)
    fmt::print("frame     the grid follows {}\n", setup.bodies[setup.frame->body].name);
  if (const auto advice = advice_on_frame(setup)) fmt::print("frame     {}\n", *advice);
}

template <int Dim>
void inspect_case(const Case& setup, const Arguments& arguments) {
  const Problem<Dim> problem = make_problem<Dim>(setup);
  const Walls<Dim> walls = case_walls(setup, problem);
  const InspectReport report = describe_walls(setup, problem, walls);
  if (arguments.has("json")) {
    fmt::print("{}\n", report.dump(2, ' ', false, InspectReport::error_handler_t::replace));
  } else {
    print_inspect_report(setup, report);
    const std::string layers = boundary_layer_text(boundary_layers(setup, walls));
    if (!layers.empty()) fmt::print("layers    {}\n", layers);
  }
  std::fflush(stdout);
  for (const auto& warning : report["warnings"])
    fmt::print(stderr, "warning: {}\n", warning.get<std::string>());
  if (arguments.has("out")) {
    const std::filesystem::path folder = arguments.value("out");
    const PlotOutcome plot = draw_grid(setup, walls, folder);
    fmt::print(stderr, "{}\n",
               plot.drawn ? "Drew " + (folder / "grid.png").string() : plot.message);
  } else if (!arguments.has("json")) {
    fmt::print(stderr, "Add --out DIR for a picture of the grid, its tags and its levels.\n");
  }
}

}  // namespace

int inspect_command(const std::vector<std::string>& arguments) {
  const Usage usage{
      "inspect",
      "CASE_OR_GEOMETRY",
      "Shows the grid, the ghost cells and the warnings of a case, or what an outline or a mesh\n"
      "holds. It makes every check that a run would, and takes no time step.",
      {set_option(),
       {"json", "", "print the report as JSON"},
       {"out", "DIR", "draw the grid with its tags and levels, as DIR/grid.png"},
       {"resolved", "", "print the case with every default filled in, and nothing else"}},
      "ghostcell inspect cylinder --set method.scheme=cgc --out pictures"};
  const auto given = parse_arguments(usage, arguments);
  if (!given) return exit_done;
  const std::string& name = given->operands[0];
  std::error_code absent;
  if (std::filesystem::is_regular_file(name, absent) && is_geometry_file(name)) {
    if (given->has("set") || given->has("out") || given->has("resolved")) {
      throw BadInput(name +
                     " is a geometry file, which takes only --json: name it in a case first");
    }
    inspect_geometry(name, given->has("json"), std::cout, std::cerr);
    return exit_done;
  }
  Case setup = load_case(name, given->values("set"));
  if (given->has("set")) setup.title.clear();  // it may no longer be true
  if (given->has("resolved")) {
    fmt::print("{}", resolved_toml(setup));
  } else if (setup.dimensions == 2) {
    inspect_case<2>(setup, *given);
  } else {
    inspect_case<3>(setup, *given);
  }
  return exit_done;
}

}  // namespace ghostcell
