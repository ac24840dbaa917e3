#include "solver/src/motion/step_loads.hpp"

#include <cstring>

namespace ghostcell {
namespace {

template <int Dim>
void add_share(BodyLoad<Dim>& sum, const BodyLoad<Dim>& load, double share) {
  sum.force += share * load.force;
  sum.torque += share * load.torque;
  sum.pressure_force += share * load.pressure_force;
  sum.friction_force += share * load.friction_force;
  sum.surface_torque += share * load.surface_torque;
  sum.leak += share * load.leak;
  sum.scalar_flux += share * load.scalar_flux;
  sum.area = load.area;
}

}  // namespace

template <int Dim>
StepLoads<Dim>::StepLoads(Stepper<Dim>& stepper)
    : stepper_(stepper), before_stages_(stepper.problem.obstacles.size()), gains_(before_stages_) {
  means_.reserve(gains_.size());
}

/// `x` is a place near the wall point. Momentum counts from the rigid motion there.
template <int Dim>
auto StepLoads<Dim>::levels_at(const Flow<Dim>& flow, int body, const Vec<Dim>& point,
                               const Vec<Dim>& normal, const Vec<Dim>& x) const -> WallLevels {
  const WallMotion<Dim>& motion = flow.wall_motions[body];
  // The wall of a body that the frame follows is as cheap as a fixed one.
  const bool still = !motion.displaces && dot(motion.spin, motion.spin) == 0;
  if (still && !flow.has_scalar() && !stepper_.problem.obstacles[body].velocity) return {};
  WallLevels levels{stepper_.walls->conditions.true_values(flow, body, point, normal)};
  const Vec<Dim> on_wall = point + motion.advance_at(point, normal) * normal;
  const Vec<Dim> rigid = motion.velocity_at(on_wall);
  std::ranges::copy(motion.velocity_at(x), levels.base.begin());
  for (int a = 0; a < Dim; ++a) levels.wall[a] -= rigid[a];
  std::swap(levels.base[Dim], levels.wall[Dim]);
  return levels;
}

template <int Dim>
void StepLoads<Dim>::add(std::vector<Gain>& gains, int body, const Vec<Dim>& x,
                         const Values& amounts, double factor) const {
  const Obstacle<Dim>& obstacle = stepper_.problem.obstacles[body];
  Vec<Dim> momentum;
  for (int a = 0; a < Dim; ++a) momentum[a] = factor * amounts[a];
  gains[body].momentum += momentum;
  gains[body].moment += cross(x - obstacle.pivot, momentum);
  // A flux wall passes what is given, whatever the fluid does.
  if (stepper_.problem.scalar && obstacle.scalar.condition == Condition::dirichlet) {
    gains[body].scalar += factor * amounts[Dim];
  }
}

template <int Dim>
void StepLoads<Dim>::add_swept(std::vector<Gain>& gains, int body, const Values& values,
                               double volume) const {
  for (int a = 0; a < Dim; ++a) gains[body].swept[a] += volume * values[a];
  if (stepper_.problem.obstacles[body].scalar.condition == Condition::dirichlet)
    gains[body].swept[Dim] += volume * (values[Dim] - level_);
}

template <int Dim>
template <class Visit>
void StepLoads<Dim>::for_each_face(const Flow<Dim>& flow, const Visit& visit) const {
  const Mesh<Dim>& mesh = stepper_.mesh();
  for (int k = 0; k < std::ssize(mesh.links); ++k) {
    const WallLink<Dim>& link = mesh.links[k];
    if (!link.owned) continue;
    const Vec<Dim>& point = stepper_.walls->conditions.link_point(k);
    const Vec<Dim> x = point + link.to_face;
    Values on_face{};
    for (std::size_t f = 0; f < flow.transported.size(); ++f) {
      const Transported<Dim>& one = flow.transported[f];
      on_face[f] = (one.value[link.inner] + value_beyond(one, mesh, k)) / 2;
    }
    visit(k, x, levels_at(flow, link.wall->body, point, link.wall->normal, x), on_face);
  }
}

template <int Dim>
void StepLoads<Dim>::add_contents(std::vector<Gain>& gains, const Flow<Dim>& flow,
                                  double factor) const {
  for_each_face(flow, [&](int k, const Vec<Dim>& x, const WallLevels& levels, Values in_sliver) {
    const WallLink<Dim>& link = stepper_.mesh().links[k];
    const int body = link.wall->body;
    const WallMotion<Dim>& motion = flow.wall_motions[body];
    const double advance = motion.advance_at(x - link.to_face, link.wall->normal);
    const double volume = factor * (link.sliver() - advance * link.projected_area());
    const Vec<Dim> on_wall = motion.velocity_at(x - link.to_face + advance * link.wall->normal);
    Values counted = levels.wall;  // where a wall crosses cells, the layer holds the rest
    Values of_curvature{};         // what fourth order adds to a sliver's content
    const bool layered = motion.displaces && layer_;
    for (int f = 0; f < flow.transported.size(); ++f) {
      if (!layered) counted[f] = (in_sliver[f] - levels.base[f] + levels.wall[f]) / 2;
      const double rigid = f < Dim ? on_wall[f] : levels.base[f];
      in_sliver[f] = (in_sliver[f] + rigid + levels.wall[f]) / 2 - counted[f];
      if (stepper_.mesh().order == 2) continue;
      const Transported<Dim>& one = flow.transported[f];
      const WallValue given{one.conditions[body], rigid + levels.wall[f]};
      of_curvature[f] = sliver_content(stepper_.mesh(), k, one.value, given) -
                        link.sliver() * value_in_sliver(link, one.value, given);
      if (layered) gains[body].swept[f] += factor * of_curvature[f];
    }
    if (!layered) add(gains, body, x, of_curvature, factor);
    add(gains, body, x, counted, volume);
    add_swept(gains, body, in_sliver, volume);
  });
  if (!layer_) return;
  for (const LayerCell<Dim>& cell : *layer_) {
    const auto& [point, normal, distance] = cell.wall;
    const double advance = flow.wall_motions[cell.body].advance_at(point, normal);
    const double volume =
        factor * cell.volume * (layer_weight((distance - advance) / cell.width) - 1);
    const Vec<Dim> x = point + distance * normal;
    const WallLevels levels = levels_at(flow, cell.body, point, normal, x);
    Values values{};
    for (std::size_t f = 0; f < flow.transported.size(); ++f)
      values[f] = flow.transported[f].value[cell.at] - levels.base[f] - levels.wall[f];
    add(gains, cell.body, x, values, volume);
    values[Dim] += level_;
    add_swept(gains, cell.body, values, -volume);
  }
}

template <int Dim>
void StepLoads<Dim>::find_layer(const Flow<Dim>& flow) {
  std::vector<bool> displaces;
  for (const WallMotion<Dim>& motion : flow.wall_motions) displaces.push_back(motion.displaces);
  layer_ = wall_layer(stepper_.mesh(), displaces);
}

template <int Dim>
void StepLoads<Dim>::begin_step(const Flow<Dim>& flow, double level) {
  level_ = level;
  std::ranges::fill(before_stages_, Gain{});
  add_contents(before_stages_, flow, -1);
}

template <int Dim>
void StepLoads<Dim>::add_retagging(const Flow<Dim>& flow, const Walls<Dim>& before) {
  const Mesh<Dim>& mesh = stepper_.mesh();
  const auto add_cells = [&](const Walls<Dim>& ghost_in, const Walls<Dim>& fluid_in, double sign) {
    for (const Ghost<Dim>& ghost : ghost_in.ghosts) {
      if (!mesh.layout.owned.contains(ghost.cell) || fluid_in.tags(ghost.cell) != Tag::fluid)
        continue;
      const Vec<Dim> point = ghost_in.on_body(ghost_in.wall_point(ghost), ghost.body);
      const Vec<Dim> x = point - ghost.to_wall();
      const WallLevels levels = levels_at(flow, ghost.body, point, ghost.normal, x);
      Values values{};
      for (std::size_t f = 0; f < flow.transported.size(); ++f) {
        values[f] = flow.transported[f].value[mesh.layout.offset(ghost.cell)] - levels.base[f];
      }
      add(before_stages_, ghost.body, x, values, sign * mesh.control.volume(ghost.cell));
      add_swept(before_stages_, ghost.body, levels.base, sign * mesh.control.volume(ghost.cell));
    }
  };
  add_cells(before, mesh.walls, 1);
  add_cells(mesh.walls, before, -1);
  find_layer(flow);
}

template <int Dim>
void StepLoads<Dim>::begin_stage(const Flow<Dim>& flow, const Stage& stage) {
  const bool first = stage.zeta == 0;
  if (first) {
    gains_ = before_stages_;
    means_.assign(gains_.size(), {});
  }
  const Mesh<Dim>& mesh = stepper_.mesh();
  if (stage.weight == 0) return;
  for_each_face(flow, [&](int k, const Vec<Dim>& x, const WallLevels& levels, Values values) {
    const WallLink<Dim>& link = mesh.links[k];
    const WallMotion<Dim>& motion = flow.wall_motions[link.wall->body];
    const Vec<Dim> rigid = motion.velocity_at(x);
    const Vec<Dim> turning = link.sliver() * spun(motion.spin, rigid);
    const double conductance = upwind_conductance(flow, mesh, k);
    const int body = link.wall->body;
    Values& swept = gains_[body].swept;
    double blown = 0;
    for (int a = 0; a < Dim; ++a) {
      const double jump = 2 * (values[a] - flow.transported[a].value[link.inner]);
      const double of_rigid = rigid[a] * dot(rigid, link.outward_area()) + turning[a];
      values[a] = of_rigid - outflow(flow, link) * values[a] + conductance * jump -
                  link.direction() * link.area * cubic_advection(flow, mesh, a, k, stage);
      swept[a] -= stage.weight * of_rigid;
      blown += levels.wall[a] * link.wall_area[a];
    }
    swept[Dim] += stage.weight * (gives_scalar_flux(stepper_.problem, *link.wall)
                                      ? blown * (values[Dim] - level_)
                                      : -outflow(flow, link) * (levels.base[Dim] - level_));
    values[Dim] = outflow(flow, link) * (levels.base[Dim] - values[Dim]);
    add(gains_, body, x, values, stage.weight);
    if (!first) return;
    add(gains_, body, x, levels.base, -link.sliver());
    add_swept(gains_, body, levels.base, link.sliver());
  });
}

template <int Dim>
void StepLoads<Dim>::end_stage(Flow<Dim>& flow, const Stage& stage) {
  const std::vector<BodyLoad<Dim>>& stresses = stepper_.walls->meter.loads(
      flow, stepper_.box.sources, (stage.start + stage.end) / 2, LoadTerms::stresses);
  for (std::size_t body = 0; body < means_.size(); ++body) {
    add_share(means_[body], stresses[body], stage.length / stage.step);
  }
  if (!stage.last) return;
  add_contents(gains_, flow, 1);
  for_each_face(flow, [&](int k, const Vec<Dim>& x, const WallLevels& levels, const Values&) {
    const WallLink<Dim>& link = stepper_.mesh().links[k];
    add(gains_, link.wall->body, x, levels.base, link.sliver());
    add_swept(gains_, link.wall->body, levels.base, -link.sliver());
  });
  sum_records(stepper_.mesh().layout.ranks, gains_);
  for (std::size_t body = 0; body < means_.size(); ++body) {
    const WallMotion<Dim>& motion = flow.wall_motions[body];
    const Gain& gain = gains_[body];
    const Vec<Dim> shift =
        motion.moves ? motion.laid.centre() - stepper_.problem.obstacles[body].pivot : Vec<Dim>{};
    means_[body].force -= gain.momentum / stage.step;
    means_[body].torque -= (gain.moment - cross(shift, gain.momentum)) / stage.step;
    means_[body].scalar_flux += gain.scalar / stage.step;
  }
}

template <int Dim>
auto StepLoads<Dim>::swept() const -> Values {
  Values sum{};
  for (const Gain& gain : gains_) {
    for (int f = 0; f <= Dim; ++f) sum[f] += gain.swept[f];
  }
  return sum;
}

template <int Dim>
void StepLoads<Dim>::clear() {
  means_.clear();
  layer_.reset();
}

/// The first number tells whether there are any.
template <int Dim>
std::span<double> StepLoads<Dim>::saved() {
  saved_.assign(1 + gains_.size() * sizeof(BodyLoad<Dim>) / sizeof(double), 0);
  if (means_.empty()) return saved_;
  saved_[0] = 1;
  std::memcpy(&saved_[1], means_.data(), means_.size() * sizeof(BodyLoad<Dim>));
  return saved_;
}

template <int Dim>
void StepLoads<Dim>::resume(const Flow<Dim>& flow) {
  clear();
  if (saved_.empty() || saved_[0] == 0) return;
  find_layer(flow);
  means_.resize(gains_.size());
  std::memcpy(static_cast<void*>(means_.data()), &saved_[1], means_.size() * sizeof(BodyLoad<Dim>));
}

template class StepLoads<2>;
template class StepLoads<3>;

}  // namespace ghostcell
