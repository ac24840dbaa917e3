#include "studies/run/accelerate/shortcuts.hpp"

#include "ghostcell/recon/scheme.hpp"
#include "studies/case/sections.hpp"
#include "studies/run/accelerate/coarse_cases.hpp"
#include "studies/run/accelerate/grid_transfer.hpp"
#include "studies/run/judge/thresholds.hpp"
#include "studies/run/runner.hpp"

namespace ghostcell {
namespace {

constexpr int deepest_level = 5;
/// Cycles that do not lower the residual by a tenth in this many have stalled.
constexpr int patience_cycles = 12;
/// Two grids differ by more than this anyway.
constexpr double coarse_tolerance = 1e-2;
/// What is left after these, the finer grid's own cycles remove as cheaply.
constexpr int cycles_to_start = 6;

/// Taken before a user's scheme can take over its name and number.
const WallScheme* const built_in_cubic = &wall_scheme(Scheme::hgc_cubic);

/// A wall's slow instability would not show in the few steps that are left.
bool scheme_is_proven(Scheme scheme, int order) {
  if (&wall_scheme(scheme) == built_in_cubic) return order == 4;
  constexpr std::array proven{"hgc", "hgc_quadratic", "cgc_es", "image_point"};
  return std::ranges::count(proven, scheme_name(scheme)) > 0;
}

template <int Dim>
std::string hindrance_to_shortcuts(const Case& setup, const Simulation<Dim>& simulation,
                                   double forced_until) {
  if (setup.has_motion()) return "a body moves";
  if (forced_until > setup.disturbance_end) return "a formula depends on t";
  if (setup.subgrid.kind != SubgridModel::Kind::none) return "this is a large-eddy simulation";
  if (!forgets_its_start(setup) || (setup.scalar && simulation.walls().regions.size() > 1))
    return "the final flow may depend on its start, through momentum or a scalar that it keeps";
  const auto& stable_alpha = wall_scheme(setup.method.scheme).claims.stable_alpha;
  const double alpha = std::ranges::max(simulation.walls().alpha_max());
  const bool is_proven = scheme_is_proven(setup.method.scheme, setup.order) &&
                         (!stable_alpha || alpha <= stable_alpha(setup.time.courant));
  if (!is_proven ||
      (!setup.time.step && setup.time.courant > threshold::stable_courant(setup.order)))
    return "they could hide an instability of this scheme, alpha or Courant number";
  const double lacking = memory_with_shortcuts(setup) - memory_of_all_machines();
  return simulation.communicator().max(lacking) > 0 ? "there is no memory for the coarse grids"
                                                    : "";
}

/// In a plain stream: one that a run in physical time would spare the stability test.
bool is_lone_body(const Case& setup) {
  return !setup.test_stability && setting_of(setup, "flow.disturbance") != "0";
}

/// A circle or a sphere below its published onset.
bool is_known_stable(const Case& setup) {
  if (!is_lone_body(setup)) return false;
  return setup.bodies[0].shape == "circle" || setup.bodies[0].shape == "sphere";
}

/// The coarser grids that still show the flow's instabilities, coarsest first, with a little less
/// diffusion to make up for what they miss of them. No level of multigrid will do: its sudden
/// changes of the cells' width reflect a wake, and so make instabilities of their own.
template <int Dim>
std::vector<Case> cases_for_stability(const Case& setup, const Simulation<Dim>& simulation) {
  constexpr double less_diffusion = 0.85;
  constexpr double least_layer_cells = 3;
  double layer_cells = HUGE_VAL;
  for (const BoundaryLayer& layer : boundary_layers(setup, simulation.walls()))
    layer_cells = std::min(layer_cells, layer.cells);
  // Without a layer to go by, nothing says how fine the flow's scales are.
  const double by_layer =
      std::isfinite(layer_cells) ? std::log2(layer_cells / least_layer_cells) : 1;
  const double halvings = is_known_stable(setup) ? deepest_level : std::min(by_layer, 2.0);
  std::optional<Case> coarse = setup;
  if (!is_known_stable(setup)) {
    coarse->viscosity *= less_diffusion;
    if (coarse->scalar) coarse->scalar->diffusivity *= less_diffusion;
  }
  std::vector<Case> cases;
  while (cases.size() + 1 <= halvings && (coarse = halved_case(*coarse, rank_counts(simulation))))
    cases.insert(cases.begin(), *coarse);
  return cases;
}

}  // namespace

template <int Dim>
Shortcuts<Dim>::Shortcuts(const Case& setup, Simulation<Dim>& simulation,
                          const Measurements<Dim>& measured)
    : setup_(setup), simulation_(simulation), measured_(measured) {
  if (!setup.time.accelerate) return;
  hindrance_ = hindrance_to_shortcuts(setup, simulation, measured.forced_until());
  wanted_ = hindrance_.empty();
  // A flow that is spun at its start is expected to shed.
  if (wanted_ && setup.disturbance_end == 0) most_levels_ = deepest_level;
}

template <int Dim>
bool Shortcuts<Dim>::take(double step, const std::atomic<bool>* stop) {
  const long steps = simulation_.clock().steps;
  const bool is_warm = started_coarse_ || !setup_.initial.from.empty();
  const Stopwatch watch;
  if (wanted_ && steps == 0 && !is_warm) {
    start_coarse(stop);
    seconds_ += watch.seconds();
    return started_coarse_;
  }
  // A cold flow first gets past its impulsive start, and shows its speed.
  const long first = is_warm ? steps_per_cycle : threshold::least_steps;
  if (!wanted_ || most_levels_ == 0 || steps < first || steps % steps_per_cycle != 0) return false;
  const int before = cycles_;
  cycle(step);
  seconds_ += watch.seconds();
  return cycles_ > before;
}

/// The coarse run takes shortcuts of its own.
template <int Dim>
void Shortcuts<Dim>::start_coarse(const std::atomic<bool>* stop) {
  std::optional<Case> coarse = halved_case(setup_, rank_counts(simulation_));
  if (!coarse) return;
  coarse->time.max_steps = 0;
  coarse->time.steady_tolerance = coarse->time.settled_tolerance = coarse_tolerance;
  try {
    Runner<Dim> run(*coarse, {.ranks = simulation_.communicator(), .quiet = true, .stop = stop},
                    Purpose::start);
    if (run.simulation().walls().regions.size() != simulation_.walls().regions.size()) return;
    while (!run.ending() && run.cycles() < cycles_to_start) run.step();
    if (run.ending() == Ending::interrupt || !is_sound(run.status())) return;
    const FlatFields<Dim> from(run.simulation());
    const FlatFields<Dim> to(simulation_);
    GridTransfer<Dim>(to, from).start_fine();
    started_coarse_ = true;
    if (run.status() != Status::periodic) return;
    most_levels_ = 0;
    drop_spin();
  } catch (const BadInput&) {     // too coarse for a gap or a body: start cold
  } catch (const SolveFailed&) {  // likewise
  }
}

template <int Dim>
void Shortcuts<Dim>::drop_spin() {
  spin_dropped_ = true;
  const Case unspun = [&] {
    Case copy = setup_;
    for (CaseBody& body : copy.bodies) body.disturbed = false;
    return copy;
  }();
  const Problem<Dim> problem = make_problem<Dim>(unspun);
  for (int body = 0; body < setup_.bodies.size(); ++body) {
    if (setup_.bodies[body].disturbed)
      simulation_.set_wall_velocity(body, problem.obstacles[body].velocity);
  }
}

template <int Dim>
void Shortcuts<Dim>::cycle(double step) {
  if (!multigrid_) multigrid_ = std::make_unique<Multigrid<Dim>>(setup_, simulation_, most_levels_);
  most_levels_ = multigrid_->levels();
  if (most_levels_ == 0) return end();
  step_at_cycle_ = simulation_.stable_step(setup_.time.courant);
  const FlowScales& scales = measured_.scales();
  const Cycle made =
      multigrid_->correct({step, std::max(scales.driving_speed, scales.peak_speed), scales.scalar});
  ++cycles_;
  coarse_time_ += made.time;
  if (made.residual < 0.9 * best_residual_) best_residual_ = made.residual, best_cycle_ = cycles_;
  const bool grows = !(made.residual < 4 * best_residual_);
  if (!made.applied || grows || cycles_ > best_cycle_ + patience_cycles) drop_level();
}

/// The coarsest level is the likeliest to mislead the others.
template <int Dim>
void Shortcuts<Dim>::drop_level() {
  --most_levels_;
  multigrid_.reset();
  best_residual_ = HUGE_VAL;
}

template <int Dim>
void Shortcuts<Dim>::end() {
  most_levels_ = 0;
  multigrid_.reset();
}

template <int Dim>
bool Shortcuts<Dim>::have_upset(double stable_step) const {
  return !(stable_step >= threshold::collapsed_step * step_at_cycle_) && step_at_cycle_ > 0;
}

template <int Dim>
void Shortcuts<Dim>::start_over() {
  end();
  step_at_cycle_ = 0;
  const Clock clock = simulation_.clock();
  simulation_ = set_up_simulation<Dim>(setup_, simulation_.communicator(), false);
  simulation_.resume(clock);
}

template <int Dim>
StabilityResult Shortcuts<Dim>::test_stability(StabilityTest test) {
  if (cycles_ == 0) return ghostcell::test_stability(setup_, simulation_, test);
  // As for a run in physical time, half of its length. A wake near its onset needs no more than
  // this.
  const double most_passages = is_known_stable(setup_) ? 20 : 50;
  test.budget = std::min(coarse_time_ / 2,
                         most_passages * setup_.reference.length / setup_.reference.velocity);
  test.near_body = is_lone_body(setup_);
  test.sponge = test.near_body && !is_known_stable(setup_);
  multigrid_.reset();
  for (const Case& coarse_case : cases_for_stability(setup_, simulation_)) {
    const auto coarse = coarse_simulation(coarse_case, simulation_);
    if (!coarse) continue;
    const FlatFields<Dim> from(simulation_);
    const FlatFields<Dim> to(*coarse);
    GridTransfer<Dim>(from, to).start_coarse();
    resume_with_free_step(*coarse);
    StabilityTest on_coarse = test;
    on_coarse.step =
        coarse->stable_step(std::min(setup_.time.courant, default_courant(setup_.order)));
    const StabilityResult found = ghostcell::test_stability(setup_, *coarse, on_coarse);
    const bool clear =
        found.share_left < std::sqrt(threshold::stable_gain) || is_known_stable(setup_);
    if (found.verdict == Stability::stable && clear) return found;
  }
  test.seeds = !is_known_stable(setup_);
  const StabilityResult found = ghostcell::test_stability(setup_, simulation_, test);
  if (found.seeded) end();
  return found;
}

template <int Dim>
void Shortcuts<Dim>::serialise(Archive<Dim>& archive) {
  if (!archive.has("shortcuts")) return end();  // it began in physical time
  const bool had_spin = !spin_dropped_;
  archive.numbers("shortcuts", started_coarse_, spin_dropped_, most_levels_, cycles_, best_cycle_,
                  best_residual_, coarse_time_, step_at_cycle_, seconds_);
  if (had_spin && spin_dropped_) drop_spin();
}

template class Shortcuts<2>;
template class Shortcuts<3>;

}  // namespace ghostcell
