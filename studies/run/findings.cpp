#include "studies/run/findings.hpp"

#include <fmt/core.h>

#include "studies/case/checks.hpp"
#include "studies/run/wake.hpp"

namespace ghostcell {
namespace {

constexpr double window_tolerance = 1e-3;
constexpr double large_leak = 0.01;
constexpr double large_force_gap = 0.05;

/// The number that stands for a series: its mean over whole periods, or else its last value.
double reported_value(const TimeSeries& series, const RunSummary& run) {
  return run.status == Status::periodic ? series.mean(run.window->from, run.window->to)
                                        : series.last();
}

template <int Dim>
std::optional<Window> statistics_window(const Case& setup, const Monitor<Dim>& monitor,
                                        Status status) {
  if (status == Status::periodic) return monitor.periods()->matching(window_tolerance);
  if (!setup.output.average_from || monitor.recorder().empty()) return {};
  const Window window{*setup.output.average_from, monitor.recorder().forces().last(0)};
  return window.to > window.from && status != Status::diverged ? std::optional(window)
                                                               : std::nullopt;
}

/// From the swings that the body's own transverse force makes in a period.
template <int Dim>
double shedding_frequency(const Recorder<Dim>& recorder, std::size_t index, const Window& window) {
  TimeSeries force = recorder.body("cl", index);
  const auto band = [&](const TimeSeries& series) {
    return series.extremes(window.from, window.to);
  };
  if (Dim == 3 && band(recorder.body("cs", index)).range() > band(force).range()) {
    force = recorder.body("cs", index);
  }
  const double frequency = window.periods / (window.to - window.from);
  if (band(force).range() < 1e-3 * recorder.load_scale(index)) return frequency;
  const std::vector<double> rises = force.rises(band(force), window.from - 1 / frequency);
  if (rises.size() < 2) return frequency;
  const double swings = static_cast<double>(rises.size() - 1) / (rises.back() - rises.front());
  return frequency * std::max(1.0, std::round(swings / frequency));
}

template <int Dim>
void add_window_statistics(const Case& setup, const Recorder<Dim>& recorder, std::size_t index,
                           const Window& window, BodySummary& body) {
  const TimeSeries drag = recorder.body("cd", index);
  const TimeSeries lift = recorder.body("cl", index);
  body.cd_mean = drag.mean(window.from, window.to);
  body.cl_mean = lift.mean(window.from, window.to);
  if (setup.scalar)
    body.nusselt_mean = recorder.body("nusselt", index).mean(window.from, window.to);
  body.cd_max = drag.extremes(window.from, window.to).high;
  body.cl_max = lift.extremes(window.from, window.to).high;
  body.cl_rms = lift.rms(window.from, window.to);
  if (window.periods == 0) return;
  body.cl_amplitude = lift.extremes(window.from, window.to).range() / 2;
  body.strouhal = shedding_frequency(recorder, index, window) * setup.reference.length /
                  setup.reference.velocity;
}

template <int Dim>
BodySummary body_forces(const Case& setup, const Recorder<Dim>& recorder, std::size_t index,
                        const RunSummary& run) {
  BodySummary body;
  body.name = setup.bodies[index].name;
  if (recorder.empty()) return body;
  const auto value = [&](const char* name) {
    return reported_value(recorder.body(name, index), run);
  };
  body.cd = value("cd");
  body.cl = value("cl");
  if constexpr (Dim == 3) body.cs = value("cs");
  body.cm = value("cm");
  body.leak = value("leak");
  if (setup.scalar) body.nusselt = value("nusselt");
  body.surface = {value("surface_cd"),  value("surface_cl"), value("cd_pressure"),
                  value("cd_friction"), value("surface_cm"), {}};
  // The drag of a lifting body is small beside its lift, and is the first to suffer.
  const double scale = recorder.load_scale(index);
  body.force_gap = std::max(
      {std::abs(value("cd") - value("surface_cd")) / std::max(std::abs(value("cd")), scale / 4),
       std::abs(value("cl") - value("surface_cl")) / scale,
       std::abs(value("cm") - value("surface_cm")) / scale});
  if (run.window) add_window_statistics(setup, recorder, index, *run.window, body);
  return body;
}

template <int Dim>
std::optional<double> mean_wall_scalar(const Surface<Dim>& surface, const WallFlow<Dim>& walls,
                                       int body) {
  double sum = 0;
  double area = 0;
  for (std::size_t s = 0; s < surface.sites.size(); ++s) {
    if (surface.sites[s].body != body) continue;
    sum += norm(surface.sites[s].area) * walls.site(s).scalar;
    area += norm(surface.sites[s].area);
  }
  return area > 0 ? std::optional(sum / area) : std::nullopt;
}

template <int Dim>
void add_landmarks(const Case& setup, Simulation<Dim>& simulation, const WallFlow<Dim>& walls,
                   Status status, int index, BodySummary& body) {
  if (setup.scalar) body.wall_scalar = mean_wall_scalar(simulation.surface(), walls, index);
  if (setup.sides[0].type != SideType::inflow && setup.sides[0].type != SideType::periodic) return;
  body.surface.base_pressure = base_pressure(setup, simulation, walls, index);
  const double drag = body.cd.value_or(0);
  const bool symmetric =
      drag > 0 && std::hypot(body.cl.value_or(0), body.cs.value_or(0)) < 0.05 * drag;
  if (!is_sound(status) || !symmetric) return;
  body.separation_angle = separation_angle(setup, simulation, walls, index);
  if (status != Status::periodic) body.wake_length = wake_length(setup, simulation, index);
}

template <int Dim>
void add_probes_and_sides(const Case& setup, const Recorder<Dim>& recorder, RunSummary& run) {
  if (recorder.empty()) return;
  for (std::size_t p = 0; p < setup.output.probes.size(); ++p) {
    ProbeSummary& probe = run.probes.emplace_back();
    for (int a = 0; a < Dim; ++a) {
      probe.at.push_back(setup.output.probes[p][a]);
      probe.velocity.push_back(reported_value(recorder.probe(velocity_names[a], p), run));
    }
    probe.pressure = reported_value(recorder.probe("p", p), run);
    if (setup.scalar) probe.scalar = reported_value(recorder.probe("scalar", p), run);
  }
  for (int side = 0; side < 2 * Dim; ++side) {
    if (!recorder.has_nusselt(side)) continue;
    run.sides.push_back({side_name(side), reported_value(recorder.side_nusselt(side), run)});
  }
}

template <int Dim>
void place_on_wall(const Case& setup, const Simulation<Dim>& simulation, Trouble& trouble) {
  const Grid<Dim>& grid = simulation.walls().grid;
  Vec<Dim> at;
  Index<Dim> cell;
  for (int a = 0; a < Dim; ++a) cell[a] = grid[a].locate(at[a] = trouble.at[a]);
  double nearest = 3 * norm(grid.widths(cell));
  for (const WallSite<Dim>& site : simulation.surface().sites) {
    if (norm(site.point - at) >= nearest) continue;
    nearest = norm(site.point - at);
    trouble.body = site.body;
    trouble.angle = angle_from_front(setup.bodies[site.body], at);
  }
}

void add_body_warnings(const BodySummary& body, std::vector<std::string>& warnings) {
  if (std::abs(body.leak.value_or(0)) > large_leak) {
    warnings.push_back(fmt::format(
        "{:.2g} % of the reference flux leaks through the wall of '{}': use a finer grid",
        100 * std::abs(body.leak.value_or(0)), body.name));
  }
  if (body.force_gap.value_or(0) > large_force_gap) {
    warnings.push_back(fmt::format(
        "the two forces on '{}' differ by {:.0f} %, so its boundary layer is poorly resolved: "
        "compare with a finer grid",
        body.name, 100 * body.force_gap.value_or(0)));
  }
}

template <int Dim>
void add_run_warnings(const Case& setup, const Monitor<Dim>& monitor, RunSummary& run) {
  if (!is_sound(run.status)) return;
  run.warnings = monitor.health().warnings();
  for (const BodySummary& body : run.bodies) add_body_warnings(body, run.warnings);
  if (run.status == Status::unsteady && monitor.instability_grows()) {
    run.warnings.emplace_back(
        "the swing of the lift is still growing: raise time.end, and use --resume");
  }
  if (setup.output.average_from.value_or(0) >= run.time) {
    run.warnings.emplace_back("the run ended before output.average_from, so nothing was averaged");
  }
}

}  // namespace

template <int Dim>
RunSummary summarise_run(const Case& setup, Simulation<Dim>& simulation,
                         const Monitor<Dim>& monitor, const WallFlow<Dim>& walls) {
  const Walls<Dim>& laid = simulation.walls();
  const Vec<Dim> alpha = laid.alpha_max();
  RunSummary run;
  run.status = monitor.status();
  run.time = simulation.clock().time;
  run.steps = simulation.clock().steps;
  run.cells = static_cast<long>(laid.grid.cells());
  run.ghosts = {static_cast<long>(laid.ghosts.size()),
                laid.levels(),
                laid.cycles(),
                {alpha.begin(), alpha.end()}};
  run.field_time = run.status == Status::diverged ? monitor.survey().kept_time() : run.time;
  run.window = statistics_window(setup, monitor, run.status);
  run.pressure_solver = pressure_solver_name(simulation.pressure_solver());
  run.reference_pressure = walls.reference_pressure();
  if (blockage(setup) > 0) run.blockage = blockage(setup);
  run.trouble = monitor.health().trouble(Dim);
  if (run.trouble) place_on_wall(setup, simulation, *run.trouble);

  for (std::size_t b = 0; b < setup.bodies.size(); ++b) {
    BodySummary body = body_forces(setup, monitor.recorder(), b, run);
    add_landmarks(setup, simulation, walls, run.status, static_cast<int>(b), body);
    run.bodies.push_back(std::move(body));
  }
  add_probes_and_sides(setup, monitor.recorder(), run);
  const auto flow_value = [&](const std::string& name) {
    return reported_value({&monitor.flow(), monitor.flow().column(name)}, run);
  };
  run.kinetic_energy = flow_value("kinetic_energy");
  for (int a = 0; a < Dim; ++a) {
    run.mean_velocity.push_back(flow_value(std::string("mean_") + velocity_names[a]));
  }
  add_run_warnings(setup, monitor, run);
  return run;
}

template RunSummary summarise_run(const Case&, Simulation<2>&, const Monitor<2>&,
                                  const WallFlow<2>&);
template RunSummary summarise_run(const Case&, Simulation<3>&, const Monitor<3>&,
                                  const WallFlow<3>&);

}  // namespace ghostcell
