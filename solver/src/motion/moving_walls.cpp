#include "solver/src/motion/moving_walls.hpp"

#include "solver/src/walls/reduce.hpp"

namespace ghostcell {
namespace {

template <int Dim>
bool is_moving_flux_wall(const Problem<Dim>& problem, const Flow<Dim>& flow,
                         const WallFace<Dim>& face) {
  return gives_scalar_flux(problem, face) && flow.wall_motions[face.body].displaces;
}

}  // namespace

/// The scalar's integral, the volume, and the volume of the cells at moving flux walls, once for
/// each of their faces.
template <int Dim>
std::array<double, 3> MovingWalls<Dim>::scalar_sums(const Flow<Dim>& flow) const {
  const Mesh<Dim>& mesh = stepper_.mesh();
  const Field& scalar = flow.scalar().value;
  auto sums = integral_over_cells<3>(mesh, [&](const Place<Dim>& place) {
    return std::array{place(scalar), broadcast(1), Pack{}};
  });
  for (int k = 0; k < mesh.links.size(); ++k) {
    const WallLink<Dim>& link = mesh.links[k];
    if (!link.owned) continue;
    const WallFace<Dim>& face = *link.wall;
    sums[0] += link.sliver() * scalar[link.inner];
    sums[1] += link.sliver();
    if (!is_moving_flux_wall(stepper_.problem, flow, face)) continue;
    const Vec<Dim> point = mesh.walls.on_body(face.point, face.body);
    const double covered =
        norm(link.wall_area) * flow.wall_motions[face.body].advance_at(point, face.normal);
    sums[0] -= covered * value_on_flux_wall(flow.scalar(), mesh, k);
    sums[1] -= covered;
    sums[2] += link.volume;
  }
  mesh.layout.ranks.sum(sums);
  return sums;
}

template <int Dim>
std::optional<double> MovingWalls<Dim>::sealed_mean(const Flow<Dim>& flow) const {
  const Walls<Dim>& walls = stepper_.walls->walls;
  const auto counts = [&](const WallFace<Dim>& face) {
    return is_moving_flux_wall(stepper_.problem, flow, face);
  };
  if (walls.regions.size() > 1 || has_outflow(stepper_.problem, walls.regions.front()) ||
      std::ranges::none_of(walls.faces, counts)) {
    return {};
  }
  const std::array sums = scalar_sums(flow);
  return sums[0] / sums[1];
}

/// What the changes of tag gained or lost goes back into the cells at those walls. Their slivers
/// take a share too, so the amount is found from one trial.
template <int Dim>
void MovingWalls<Dim>::restore_mean(Flow<Dim>& flow, double mean) {
  const auto add_at_walls = [&](double amount) {
    for (const WallLink<Dim>& link : stepper_.mesh().links) {
      if (!link.owned || !is_moving_flux_wall(stepper_.problem, flow, *link.wall)) continue;
      flow.scalar().value[link.inner] += amount;
    }
    fill_transported(flow, stepper_.box, *stepper_.walls, Dim + 1);
  };
  const auto [content, volume, at_walls] = scalar_sums(flow);
  const double missing = mean * volume - content;
  if (!(std::abs(missing) > 1e-14 * std::abs(content)) || at_walls == 0) return;
  add_at_walls(missing / at_walls);
  const double yield = std::clamp((scalar_sums(flow)[0] - content) / missing, 0.5, 3.0);
  add_at_walls(missing / at_walls * (1 / yield - 1));
}

template <int Dim>
void MovingWalls<Dim>::lay(Flow<Dim>& flow, std::vector<Body<Dim>> bodies, double time,
                           std::optional<double> mean) {
  const Walls<Dim>& old = stepper_.walls->walls;
  const auto before =
      stepper_.replace_walls(flow, build_walls(old.grid, std::move(bodies), old.method), time);
  const Mesh<Dim>& mesh = stepper_.mesh();
  const FreshCells<Dim> fresh(before->walls, mesh);
  fresh.for_each_owned([&](Offset at) { stepper_.box.sources.renew_cell(at); });
  fresh.set_values(flow);
  loads_.add_retagging(flow, before->walls);
  settle(flow, time);
  if (mean) restore_mean(flow, *mean);
  unbalanced_ = fresh.balance_faces(flow);
}

template <int Dim>
void MovingWalls<Dim>::settle(Flow<Dim>& flow, double time) {
  Box<Dim>& box = stepper_.box;
  WallPart<Dim>& walls = *stepper_.walls;
  box.sources.set_time(walls.mesh.flags, time);
  walls.conditions.settle_slopes(flow, time);
  set_boundary_time(flow, box, walls, time);
  fill_transported(flow, box, walls, flow.transported.size());
  fill_pressure(flow, box, walls, time, false);
  if (stepper_.subgrid) stepper_.subgrid->update_coefficients(flow);
}

template <int Dim>
void MovingWalls<Dim>::begin_stage(Flow<Dim>& flow, const Stage& stage) {
  const bool first = stage.zeta == 0;
  for (std::size_t k = 0; first && k < unbalanced_.size(); ++k) {
    const auto& [at, divergence] = unbalanced_[k];  // which must not act as a source
    for (Transported<Dim>& one : flow.transported) {
      one.add_explicit(at, divergence * one.value[at], stage);
    }
  }
  if (!first) stepper_.walls->conditions.measure_slopes(flow);
}

template class MovingWalls<2>;
template class MovingWalls<3>;

}  // namespace ghostcell
