#include "studies/run/summarise.hpp"

#include "studies/run/judge/leaks.hpp"
#include "studies/run/judge/thresholds.hpp"
#include "studies/run/judge/warnings.hpp"
#include "studies/run/measure/errors.hpp"
#include "studies/run/measure/landmarks.hpp"
#include "studies/run/measure/motion.hpp"

namespace ghostcell {
namespace {

/// A run's records, read as its status calls for: means over whole periods, or else last values.
template <int Dim>
struct Readings {
  const Histories<Dim>& histories;
  const Integrals<Dim>& integrals;
  std::optional<Window> periods;
  std::optional<Window> densely_sampled;  ///< those of the periods that the integrals cover

  double operator()(const TimeSeries& series) const {
    const auto& window = series.table == integrals["time"].table ? densely_sampled : periods;
    return window ? series.mean(window->from, window->to) : series.last();
  }
};

template <int Dim>
std::optional<Window> averaging_window(const Case& setup, const Histories<Dim>& histories,
                                       Status status) {
  const bool needs_one = setup.has_motion() && status != Status::steady;  // for its amplitudes
  if (histories.empty() || !(setup.output.average_from || needs_one)) return {};
  const double now = histories.forces().last(0);
  const Window window{setup.output.average_from.value_or(now * 2 / 3), now};
  return window.to > window.from ? std::optional(window) : std::nullopt;
}

/// From the swings that the body's own force across the stream makes in a period.
template <int Dim>
double shedding_frequency(const Histories<Dim>& histories, std::size_t index,
                          const Window& window) {
  const double frequency = window.periods / (window.to - window.from);
  std::vector<double> rises;
  double widest = 1e-3 * histories.load_scale(index);
  for (const TimeSeries& force : histories.transverse_forces(index)) {
    const Extremes band = force.extremes(window.from, window.to);
    if (band.range() > widest) rises = force.rises(band, window.from - 1 / frequency);
    widest = std::max(widest, band.range());
  }
  if (rises.size() < 2) return frequency;
  const double swings = static_cast<double>(rises.size() - 1) / (rises.back() - rises.front());
  return frequency * std::max(1.0, std::round(swings / frequency));
}

/// Extremes and swings are those of the forces without the grid's noise, which `width` takes out.
template <int Dim>
void add_window_statistics(const Case& setup, const Histories<Dim>& histories, std::size_t index,
                           const Window& window, double width, BodySummary& body) {
  const Smoothed quiet_drag(histories.body("cd", index), width, window.from);
  const Smoothed quiet_lift(histories.body("cl", index), width, window.from);
  const TimeSeries drag = quiet_drag.series();
  const TimeSeries lift = quiet_lift.series();
  body.cd_mean = histories.body("cd", index).mean(window.from, window.to);
  body.cl_mean = histories.body("cl", index).mean(window.from, window.to);
  if (setup.scalar)
    body.nusselt_mean = histories.body("nusselt", index).mean(window.from, window.to);
  body.cd_max = drag.extremes(window.from, window.to).high;
  body.cl_max = lift.extremes(window.from, window.to).high;
  body.cl_rms = lift.rms(window.from, window.to);
  if (window.periods == 0) return;
  body.cl_amplitude = lift.extremes(window.from, window.to).range() / 2;
  // The noise of moving walls would be counted as swings.
  const double frequency = setup.has_motion() ? window.periods / (window.to - window.from)
                                              : shedding_frequency(histories, index, window);
  body.strouhal = frequency * setup.reference.length / setup.reference.velocity;
}

Vec<3> force_of(const BodySummary& body) {
  return {body.cd.value_or(0), body.cl.value_or(0), body.cs.value_or(0)};
}

/// The drag of a lifting body is small beside its lift, and is the first to suffer. Where the
/// wall's stresses cancel, the forces are compared with those stresses: `least_scale`.
template <int Dim>
double force_gap(const Case& setup, const Readings<Dim>& read, std::size_t index,
                 const BodySummary& body, double least_scale) {
  double scale = std::max(read.histories.load_scale(index), least_scale);
  Vec<3> gap = force_of(body) - Vec<3>{body.surface.cd.value_or(0), body.surface.cl.value_or(0),
                                       body.surface.cs.value_or(0)};
  double largest = std::abs(body.cm.value_or(0) - body.surface.cm.value_or(0));
  for (const std::string name : {"cm_x", "cm_y"}) {
    if (setup.bodies[index].section) break;  // these would depend on where z = 0 lies
    const double moment = read(read.integrals.body(name, index));
    scale = std::max(scale, std::abs(moment));
    largest =
        std::max(largest, std::abs(moment - read(read.integrals.body("surface_" + name, index))));
  }
  const Vec<3>& stream = setup.stream.direction;
  const double in_drag = dot(gap, stream);
  gap -= in_drag * stream;
  for (const double component : gap) largest = std::max(largest, std::abs(component));
  return std::max(largest / scale,
                  std::abs(in_drag) / std::max(std::abs(dot(force_of(body), stream)), scale / 4));
}

template <int Dim>
BodySummary body_forces(const Case& setup, const Readings<Dim>& read, std::size_t index) {
  BodySummary body;
  body.name = setup.bodies[index].name;
  if (read.histories.empty()) return body;
  const auto value = [&](const char* name) { return read(read.histories.body(name, index)); };
  body.cd = value("cd");
  body.cl = value("cl");
  body.cm = value("cm");
  body.leak = value("leak");
  if (setup.scalar) body.nusselt = value("nusselt");
  body.surface = {value("surface_cd"),
                  value("surface_cl"),
                  value("cd_pressure"),
                  value("cd_friction"),
                  value("surface_cm"),
                  {},
                  {}};
  if constexpr (Dim == 3) {
    body.cs = value("cs");
    body.surface.cs = read(read.integrals.body("surface_cs", index));
  }
  return body;
}

template <int Dim>
void add_landmarks(const Case& setup, Simulation<Dim>& simulation, const WallFlow<Dim>& walls,
                   Status status, int index, BodySummary& body) {
  if (setup.scalar) body.wall_scalar = mean_wall_scalar(simulation.surface(), walls, index);
  body.surface.base_pressure = base_pressure(setup, simulation, walls, index);
  const double drag = dot(force_of(body), setup.stream.direction);
  const bool symmetric = norm(force_of(body) - drag * setup.stream.direction) < 0.05 * drag;
  if (!is_sound(status) || !symmetric) return;
  body.separation_angle = separation_angle(setup, simulation, walls, index);
  if (status != Status::periodic) body.wake_length = wake_length(setup, simulation, index);
}

template <int Dim>
void add_probes(const Case& setup, const Readings<Dim>& read, RunSummary& run) {
  for (std::size_t p = 0; p < setup.output.probes.size() && !read.histories.empty(); ++p) {
    ProbeSummary& probe = run.probes.emplace_back();
    for (int a = 0; a < Dim; ++a) {
      probe.at.push_back(setup.output.probes[p][a]);
      probe.velocity.push_back(read(read.histories.probe(velocity_names[a], p)));
    }
    probe.pressure = read(read.histories.probe("p", p));
    if (setup.scalar) probe.scalar = read(read.histories.probe("scalar", p));
  }
}

template <int Dim>
void add_sides_and_means(const Case& setup, const Readings<Dim>& read, RunSummary& run) {
  const Integrals<Dim>& integrals = read.integrals;
  for (int side = 0; side < 2 * Dim; ++side) {
    if (!read.histories.is_wetted(side)) continue;
    run.sides.push_back({side_name(side), {}, read(integrals["flux_" + side_name(side)])});
    if (setup.scalar && !read.histories.empty())
      run.sides.back().nusselt = read(read.histories.side_nusselt(side));
  }
  run.kinetic_energy = read(integrals["kinetic_energy"]);
  for (int a = 0; a < Dim; ++a)
    run.mean_velocity.push_back(read(integrals[std::string("mean_") + velocity_names[a]]));
  if (!setup.scalar) return;
  const double now = integrals["time"].end_time();
  const Window window = read.densely_sampled.value_or(Window{now, now});
  run.scalar = {integrals["scalar_min"].extremes(window.from, window.to).low,
                integrals["scalar_max"].extremes(window.from, window.to).high,
                read(integrals["scalar_mean"])};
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
    trouble.angle = angle_from_front(setup, simulation, site.body, at);
  }
}

template <int Dim>
const WallFlow<Dim>& last_wall_flow(const Measurements<Dim>& measured, Status status) {
  return status == Status::diverged ? measured.sound_wall_flow() : measured.wall_flow();
}

}  // namespace

template <int Dim>
WallFlow<Dim> reported_wall_flow(const Measurements<Dim>& measured, Status status) {
  const WallFlow<Dim>& last = last_wall_flow(measured, status);
  if (status == Status::periodic) return measured.wall_means().over_last_period().value_or(last);
  if (status == Status::steady || status == Status::diverged) return last;
  return measured.wall_means().since_start().value_or(last);
}

template <int Dim>
RunSummary summarise_run(const Case& setup, Simulation<Dim>& simulation,
                         Measurements<Dim>& measured, const Judge<Dim>& judge) {
  const Walls<Dim>& laid = simulation.walls();
  const Vec<Dim> alpha = laid.alpha_max();
  RunSummary run;
  run.status = judge.status();
  run.time = simulation.clock().time;
  run.steps = simulation.clock().steps;
  run.cells = static_cast<long>(laid.grid.cells());
  run.ghosts = {static_cast<long>(laid.ghosts.size()),
                laid.levels(),
                laid.cycles(),
                {alpha.begin(), alpha.end()}};
  run.order = setup.order;
  if (setup.order == 4) {
    run.ghosts.cramped_faces = cramped_faces(laid);
    run.ghosts.corner_faces = std::ssize(corner_faces(laid));
  }
  run.pressure_solver = pressure_solver_name(simulation.pressure_solver());
  if (const double share = blockage(setup); share > 0) run.blockage = share;

  Readings<Dim> read{measured.histories(), measured.integrals(), {}, {}};
  if (run.status == Status::periodic) {
    run.window = read.periods = judge.periods()->matching(threshold::close);
    read.densely_sampled = judge.periods()->matching(threshold::close, measured.dense_since());
  } else if (run.status != Status::diverged) {
    run.window = averaging_window(setup, read.histories, run.status);
  }
  if (run.status == Status::steady && simulation.walls_move())
    read.periods = Window{run.time * 5 / 6, run.time};  // a last value would hold the grid's noise
  const double noise_width =
      run.window ? measured.grid_noise().width(*run.window, measured.scales().driving_speed) : 0;
  std::optional<std::string> noise_warning;
  const WallFlow<Dim> reported = reported_wall_flow(measured, run.status);
  const WallFlow<Dim>& walls = read.periods ? reported : last_wall_flow(measured, run.status);
  run.reference_pressure = reported.reference_pressure();
  for (int b = 0; b < setup.bodies.size(); ++b) {
    BodySummary& body = run.bodies.emplace_back(body_forces(setup, read, b));
    if (read.histories.empty()) continue;
    const double stresses = gross_friction(simulation.surface(), walls, b) / reference_force(setup);
    body.force_gap = force_gap(setup, read, b, body, stresses / 2);
    if (run.window) add_window_statistics(setup, read.histories, b, *run.window, noise_width, body);
    if (noise_width > 0 && !noise_warning)
      noise_warning =
          doubt_about_noise(setup, read.histories, b, *run.window, noise_width, stresses / 2);
    add_landmarks(setup, simulation, walls, run.status, b, body);
    if (setup.has_motion() && setup.scalar)
      body.wall_scalar = read(read.integrals.body("wall_scalar", b));
    if (setup.bodies[b].motion) add_motion_summary(read.histories, b, run.window, body);
  }
  add_probes(setup, read, run);
  add_sides_and_means(setup, read, run);

  run.field_time = run.status == Status::diverged ? measured.fields().kept_time() : run.time;
  if (run.status != Status::diverged) {
    const Imbalances& audit = measured.audit();
    // The audit sees the fluid cells, which balance however much the walls leak.
    run.budget = {std::max(audit.mass, leaked_share(setup, run)), audit.momentum, audit.scalar};
    if (setup.exact) run.errors = measure_errors(setup, simulation);
  }
  run.trouble = judge.soundness().trouble(Dim);
  if (run.trouble) {
    place_on_wall(setup, simulation, *run.trouble);
    run.trouble->advice = advice_for(setup, laid, *run.trouble, judge.soundness().sound_step());
  } else {
    run.warnings = run_warnings(setup, simulation, measured, judge, run);
    if (noise_warning) run.warnings.push_back(*noise_warning);
  }
  return run;
}

template WallFlow<2> reported_wall_flow(const Measurements<2>&, Status);
template WallFlow<3> reported_wall_flow(const Measurements<3>&, Status);
template RunSummary summarise_run(const Case&, Simulation<2>&, Measurements<2>&, const Judge<2>&);
template RunSummary summarise_run(const Case&, Simulation<3>&, Measurements<3>&, const Judge<3>&);

}  // namespace ghostcell
