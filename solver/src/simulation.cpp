#include "ghostcell/solver/simulation.hpp"

#include "solver/src/box/owned_communicator.hpp"
#include "solver/src/motion/gaps.hpp"
#include "solver/src/motion/moving_bodies.hpp"
#include "solver/src/step/audit.hpp"
#include "solver/src/step/start.hpp"
#include "solver/src/step/step_length.hpp"
#include "solver/src/walls/integrals.hpp"

namespace ghostcell {
namespace {

template <int Dim>
Stepper<Dim> make_stepper(const Problem<Dim>& problem, Walls<Dim> walls,
                          const Communicator& ranks) {
  const Decomposition<Dim> split = decompose<Dim>(walls.grid, ranks.size(), problem.ranks);
  Index<Dim> halo = stencil_halo(stencil_transfers(walls, split), split, ranks.rank());
  constexpr int room_for_moving_stencils = 6;
  for (int a = 0; a < Dim; ++a) {
    halo[a] = std::max(halo[a], pressure_halo(problem.order));
    if (split.ranks[a] > 1 && split.cells[a] < problem.order * split.ranks[a]) {
      throw BadInput("order 4 needs four cells on each rank along every axis; use fewer ranks");
    }
    if (split.ranks[a] > 1 && walls_move(problem, walls))
      halo[a] = std::max(halo[a], room_for_moving_stencils);
  }
  return {problem, std::move(walls), {split, ranks, halo}};
}

}  // namespace

template <int Dim>
struct Simulation<Dim>::Parts {
  Communicator callers_ranks;
  OwnedCommunicator own;  ///< so that no message of the caller's is taken for one of ours
  Problem<Dim> problem;
  MovingFrame<Dim> frame;
  Problem<Dim> on_grid = seen_from_frame(problem, frame);
  Stepper<Dim> stepper;
  Flow<Dim> flow = stepper.make_flow();
  ForcingStep forcing{problem, stepper.walls->walls};
  std::optional<MovingBodies<Dim>> bodies;  ///< none if all stand still
  std::optional<GapMeter<Dim>> gaps;        ///< none if no wall crosses cells
  Clock clock;

  Parts(Problem<Dim> given, Walls<Dim> walls, const Communicator& ranks)
      : callers_ranks(ranks),
        own(ranks),
        problem(std::move(given)),
        stepper(make_stepper(on_grid, std::move(walls), own.ranks())) {
    if (std::ranges::any_of(problem.obstacles,
                            [](const auto& one) { return one.motion.has_value(); })) {
      bodies.emplace(problem, frame, stepper).start(flow);
      if (bodies->displace_fluid()) gaps.emplace(problem, stepper.walls->walls);
    }
    start_from_problem(flow, stepper);
  }

  FieldView<Dim, const double> view(const Field* field) const {
    return stepper.mesh().layout.view(field ? field->data() : nullptr);
  }
};

template <int Dim>
Simulation<Dim>::Simulation(Problem<Dim> problem, const Communicator& ranks)
    : Simulation(problem, checked_walls(problem), ranks) {}

template <int Dim>
Simulation<Dim>::Simulation(Problem<Dim> problem, Walls<Dim> walls, const Communicator& ranks)
    : parts_(std::make_unique<Parts>(std::move(problem), std::move(walls), ranks)) {}

template <int Dim>
Simulation<Dim>::Simulation(Simulation&&) noexcept = default;
template <int Dim>
Simulation<Dim>& Simulation<Dim>::operator=(Simulation&&) noexcept = default;
template <int Dim>
Simulation<Dim>::~Simulation() = default;

template <int Dim>
double Simulation<Dim>::stable_step(double courant) {
  Stopwatch watch;
  const double last_step = parts_->clock.last_step;
  double rate = limiting_rate(parts_->flow, parts_->stepper, last_step == 0);
  if (parts_->bodies) {
    rate = std::max(rate, parts_->bodies->limiting_rate(parts_->flow, clock().time, last_step));
  }
  const double step = step_at_rate(rate, courant, clock(), parts_->forcing);
  parts_->stepper.seconds.explicit_terms += watch.seconds();
  return step;
}

template <int Dim>
double Simulation<Dim>::forcing_step(double wanted) const {
  if (!parts_->forcing.varies_after(clock().time)) return std::numeric_limits<double>::infinity();
  const double passage = problem().reference_length / problem().reference_velocity;
  return parts_->forcing.smooth(clock().time, std::isfinite(wanted) ? wanted : 100 * passage);
}

template <int Dim>
void Simulation<Dim>::set_wall_velocity(int body, GivenVector<Dim> velocity) {
  parts_->on_grid.obstacles.at(body).velocity = velocity;
  parts_->problem.obstacles[body].velocity = std::move(velocity);
  parts_->stepper.walls->conditions.renew();
  parts_->forcing = ForcingStep(problem(), walls());
}

template <int Dim>
void Simulation<Dim>::rebuild_walls() {
  parts_->stepper.replace_walls(
      parts_->flow, build_walls(walls().grid, walls().bodies, walls().method), clock().time);
}

template <int Dim>
void Simulation<Dim>::advance(double dt) {
  Clock& clock = parts_->clock;
  try {
    keeping_threads_ready([&] {
      if (parts_->bodies) return parts_->bodies->advance(parts_->flow, clock.time, dt);
      parts_->stepper.advance(parts_->flow, clock.time, dt);
    });
  } catch (const SolveFailed& failure) {
    throw SolveFailed("in step " + std::to_string(clock.steps + 1) + ", " + failure.what());
  }
  clock = {clock.time + dt, clock.steps + 1, dt};
}

template <int Dim>
BodyState<Dim> Simulation<Dim>::body_state(int body) const {
  const Pose<Dim> at_rest{problem().obstacles.at(body).pivot};
  return parts_->bodies ? parts_->bodies->state_of(body)
                        : BodyState<Dim>{at_rest, {}, 0, 0, at_rest};
}

template <int Dim>
FrameState<Dim> Simulation<Dim>::frame() const {
  return parts_->frame.end;
}

template <int Dim>
bool Simulation<Dim>::walls_move() const {
  return parts_->gaps.has_value();
}

template <int Dim>
std::optional<WallGap<Dim>> Simulation<Dim>::narrowest_gap() const {
  if (!parts_->gaps) return {};
  std::vector<Pose<Dim>> laid;
  std::vector<Pose<Dim>> poses;
  for (int body = 0; body < problem().obstacles.size(); ++body) {
    const BodyState<Dim> state = body_state(body);
    laid.push_back(state.pose_of_walls);
    poses.emplace_back(state.pose).displacement -= frame().displacement;
  }
  parts_->gaps->take_points(walls(), laid);
  return parts_->gaps->narrowest(poses, std::vector(poses.size(), true));
}

template <int Dim>
const std::vector<BodyLoad<Dim>>& Simulation<Dim>::loads() {
  if (parts_->bodies && !parts_->bodies->mean_loads().empty()) return parts_->bodies->mean_loads();
  Stopwatch watch;
  const std::vector<BodyLoad<Dim>>& loads = parts_->stepper.walls->meter.loads(
      parts_->flow, parts_->stepper.box.sources, parts_->clock.time);
  parts_->stepper.seconds.forces += watch.seconds();
  return loads;
}

template <int Dim>
const std::vector<SiteValues<Dim>>& Simulation<Dim>::site_values() {
  return parts_->stepper.walls->meter.site_values(parts_->flow);
}

template <int Dim>
PerAxis<double, 2 * Dim> Simulation<Dim>::side_scalar_fluxes() {
  return ghostcell::side_scalar_fluxes(parts_->stepper.mesh(), parts_->flow);
}

template <int Dim>
PerAxis<double, 2 * Dim> Simulation<Dim>::side_volume_fluxes() {
  auto fluxes = ghostcell::side_volume_fluxes(parts_->stepper.mesh(), parts_->flow);
  for (int side = 0; side < 2 * Dim; ++side) {
    fluxes[side] += parts_->stepper.walls->given_faces.side_inflow(side);
  }
  return fluxes;
}

template <int Dim>
double Simulation<Dim>::reference_pressure() {
  return ghostcell::reference_pressure(problem(), parts_->stepper.mesh(), parts_->flow);
}

template <int Dim>
FluidMeans<Dim> Simulation<Dim>::fluid_means() {
  FluidMeans<Dim> means = ghostcell::fluid_means(parts_->stepper.mesh(), parts_->flow,
                                                 parts_->stepper.walls->conditions);
  const Vec<Dim> of_grid = frame().velocity;
  means.kinetic_energy += dot(of_grid, means.velocity + of_grid / 2);
  means.velocity += of_grid;
  return means;
}

template <int Dim>
Imbalances Simulation<Dim>::audit() {
  if (walls_move() && parts_->flow.last_stage.length > 0)
    return parts_->bodies->audit(parts_->flow);
  LoadMeter<Dim>& meter = parts_->stepper.walls->meter;
  const auto& of_last_stage = meter.loads(parts_->flow, parts_->stepper.box.sources, clock().time);
  return weigh_budgets(parts_->flow, parts_->stepper,
                       last_stage_budgets(parts_->flow, parts_->stepper), of_last_stage,
                       meter.unfelt_force());
}

template <int Dim>
PointValues<Dim> Simulation<Dim>::sample(const Probe<Dim>& probe) {
  const Flow<Dim>& flow = parts_->flow;
  PerAxis<double, Dim + 2> sums{};  // the transported fields, and last the pressure
  for (const auto& term : probe.terms) {
    if (!owned().contains(term.cell)) continue;
    const Offset at = parts_->stepper.mesh().layout.offset(term.cell);
    for (std::size_t k = 0; k < flow.transported.size(); ++k) {
      sums[k] += term.weight * flow.transported[k].value[at];
    }
    sums.back() += term.weight * flow.pressure[at];
  }
  parts_->own.ranks().sum(sums);
  PointValues<Dim> values{{}, sums.back(), sums[Dim]};
  std::copy_n(sums.begin(), Dim, values.velocity.begin());
  values.velocity += frame().velocity;
  if (probe.wall_of < 0) return values;
  const Obstacle<Dim>& obstacle = problem().obstacles[probe.wall_of];
  const Vec<Dim> on_wall = walls().on_body(probe.at, probe.wall_of);
  const WallMotion<Dim> motion =
      flow.wall_motions.empty() ? WallMotion<Dim>{} : flow.wall_motions[probe.wall_of];
  const Vec<Dim> point = motion.now.to_body(on_wall);
  values.velocity = frame().velocity + motion.velocity_at(on_wall) +
                    motion.now.turned(obstacle.velocity(point, clock().time));
  if (flow.has_scalar() && obstacle.scalar.condition == Condition::dirichlet) {
    values.scalar = obstacle.scalar.given(point, clock().time);
  }
  return values;
}

template <int Dim>
std::vector<StateArray<Dim>> Simulation<Dim>::state() {
  Flow<Dim>& flow = parts_->flow;
  const Layout<Dim>& layout = parts_->stepper.mesh().layout;
  std::vector<StateArray<Dim>> arrays;
  const auto add = [&](const std::string& name, Field& field) -> StateArray<Dim>& {
    arrays.push_back(
        {name, layout.decomposition.cells, owned(), owned(), layout.view(field.data())});
    return arrays.back();
  };
  for (int a = 0; a < Dim; ++a) add({"uvw"[a]}, flow.transported[a].value);
  add("p", flow.pressure);
  if (flow.has_scalar()) add("scalar", flow.scalar().value);
  for (int a = 0; a < Dim; ++a) {
    StateArray<Dim>& faces = add(std::string("face_") + "uvw"[a], flow.face_velocity[a]);
    if (++faces.held.end[a] == ++faces.shape[a]) faces.owned = faces.held;
  }
  keep_rates(flow);
  for (std::size_t k = 0;
       k < flow.transported.size() && (!problem().obstacles.empty() || problem().order == 4); ++k) {
    const std::string name = k < Dim ? std::string{"uvw"[k]} : "scalar";
    add("rate_" + name, flow.transported[k].tendency).optional = true;
  }
  if (!parts_->bodies) return arrays;
  const auto add_list = [&](const char* name, std::span<double> numbers, bool optional) {
    CellBox<Dim> all;
    all.end.fill(1);
    all.end[0] = static_cast<int>(numbers.size());
    arrays.push_back({name, all.end, communicator().rank() == 0 ? all : CellBox<Dim>{}, all,
                      packed_view(numbers.data(), all), optional});
  };
  add_list("bodies", parts_->bodies->saved(), false);
  add_list("loads", parts_->bodies->saved_loads(), true);
  add_list("coupling", parts_->bodies->coupling_state(), true);
  return arrays;
}

template <int Dim>
void Simulation<Dim>::resume(const Clock& clock) {
  parts_->clock = clock;
  parts_->flow.pressure_lag =
      std::isfinite(clock.last_step) ? rkw3_stages(0, clock.last_step, 0).back().length / 2 : 0;
  if (parts_->bodies) return parts_->bodies->resume(parts_->flow, clock.time);
  restore_boundaries(parts_->flow, parts_->stepper, clock.time);
}

template <int Dim>
void Simulation<Dim>::start_from_cells() {
  parts_->clock = {};
  parts_->flow.pressure_lag = 0;
  if (parts_->bodies) parts_->bodies->start(parts_->flow);
  start_from_fluid_cells(parts_->flow, parts_->stepper);
}

template <int Dim>
const Clock& Simulation<Dim>::clock() const {
  return parts_->clock;
}
template <int Dim>
CellBox<Dim> Simulation<Dim>::owned() const {
  return parts_->stepper.mesh().layout.owned;
}
template <int Dim>
FieldView<Dim, const double> Simulation<Dim>::velocity(int axis) const {
  return parts_->view(&parts_->flow.transported[axis].value);
}
template <int Dim>
FieldView<Dim, const double> Simulation<Dim>::pressure() const {
  return parts_->view(&parts_->flow.pressure);
}
template <int Dim>
FieldView<Dim, const double> Simulation<Dim>::scalar() const {
  return parts_->view(parts_->flow.has_scalar() ? &parts_->flow.scalar().value : nullptr);
}
template <int Dim>
FieldView<Dim, const double> Simulation<Dim>::eddy_viscosity() const {
  return parts_->view(parts_->stepper.subgrid ? &parts_->stepper.subgrid->eddy_viscosity()
                                              : nullptr);
}
template <int Dim>
const Problem<Dim>& Simulation<Dim>::problem() const {
  return parts_->problem;
}
template <int Dim>
const Walls<Dim>& Simulation<Dim>::walls() const {
  return parts_->stepper.walls->walls;
}
template <int Dim>
const Surface<Dim>& Simulation<Dim>::surface() const {
  return parts_->stepper.mesh().surface;
}
template <int Dim>
const Communicator& Simulation<Dim>::communicator() const {
  return parts_->callers_ranks;
}
template <int Dim>
Index<Dim> Simulation<Dim>::ranks_per_axis() const {
  return parts_->stepper.mesh().layout.decomposition.ranks;
}
template <int Dim>
PressureOptions::Solver Simulation<Dim>::pressure_solver() const {
  return parts_->stepper.walls->poisson->kind();
}
template <int Dim>
const StepSeconds& Simulation<Dim>::seconds() const {
  return parts_->stepper.seconds;
}
template <int Dim>
FillTraffic Simulation<Dim>::fill_traffic() const {
  return parts_->stepper.walls->conditions.traffic();
}

template class Simulation<2>;
template class Simulation<3>;

}  // namespace ghostcell
