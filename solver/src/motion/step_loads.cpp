#include "solver/src/motion/step_loads.hpp"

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
  WallLevels levels{stepper_.walls->conditions.true_values(flow, body, point, normal)};
  const Vec<Dim> on_wall = point + motion.advance_at(point, normal) * normal;
  for (int a = 0; a < Dim; ++a) {
    levels.base[a] = motion.velocity_at(x)[a];
    levels.wall[a] -= motion.velocity_at(on_wall)[a];
  }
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
void StepLoads<Dim>::add_sliver_contents(std::vector<Gain>& gains, const Flow<Dim>& flow,
                                         double factor) const {
  for_each_face(flow, [&](int k, const Vec<Dim>& x, const WallLevels& levels, Values values) {
    const WallLink<Dim>& link = stepper_.mesh().links[k];
    const int body = link.wall->body;
    const double advance = flow.wall_motions[body].advance_at(x - link.to_face, link.wall->normal);
    for (int f = 0; f <= Dim; ++f) values[f] = (values[f] - levels.base[f] + levels.wall[f]) / 2;
    add(gains, body, x, values, factor * (link.sliver() - advance * link.projected_area()));
  });
}

template <int Dim>
void StepLoads<Dim>::begin_step(const Flow<Dim>& flow) {
  std::ranges::fill(before_stages_, Gain{});
  add_sliver_contents(before_stages_, flow, -1);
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
    }
  };
  add_cells(before, mesh.walls, 1);
  add_cells(mesh.walls, before, -1);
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
    for (int a = 0; a < Dim; ++a) {
      const double jump = 2 * (values[a] - flow.transported[a].value[link.inner]);
      values[a] = rigid[a] * dot(rigid, link.outward_area()) - outflow(flow, link) * values[a] +
                  conductance * jump + turning[a];
    }
    values[Dim] = outflow(flow, link) * (levels.base[Dim] - values[Dim]);
    add(gains_, link.wall->body, x, values, stage.weight);
    if (first) add(gains_, link.wall->body, x, levels.base, -link.sliver());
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
  add_sliver_contents(gains_, flow, 1);
  for_each_face(flow, [&](int k, const Vec<Dim>& x, const WallLevels& levels, const Values&) {
    const WallLink<Dim>& link = stepper_.mesh().links[k];
    add(gains_, link.wall->body, x, levels.base, link.sliver());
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

template class StepLoads<2>;
template class StepLoads<3>;

}  // namespace ghostcell
