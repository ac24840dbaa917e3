#include "solver/src/walls/given_faces.hpp"

#include <map>

#include "solver/src/walls/pressure/equations.hpp"

namespace ghostcell {

template <int Dim>
std::vector<BoundingFace> faces_of_sealed_regions(const Problem<Dim>& problem,
                                                  const Mesh<Dim>& mesh) {
  const Walls<Dim>& walls = mesh.walls;
  std::vector<BoundingFace> faces;
  const auto keep = [&](const BoundingFace& face) {
    if (!has_outflow(problem, walls.regions[face.region])) faces.push_back(face);
  };
  for (int k = 0; k < mesh.links.size(); ++k) {
    const WallLink<Dim>& link = mesh.links[k];
    keep({walls.tags.region(link.wall->cell), link.axis(), link.face(),
          link.owned ? link.direction() * link.area : 0, link.direction(), -1, k});
  }
  for (int side = 0; side < 2 * Dim; ++side) {
    if (!gives_velocity(problem.sides[side].type) || !problem.sides[side].velocity) continue;
    const SideCells<Dim>& cells = mesh.sides[side];
    int number = -1;
    for_each_section_cell(cells.box, [&](const Index<Dim>& cell) {
      const Offset at = cells.offsets[++number];
      if (!mesh.active(at)) return;
      keep({walls.tags.region(cell), cells.axis, cells.face(at),
            cells.direction * mesh.control.face_area(cell, cells.axis), cells.direction, side,
            number});
    });
  }
  return faces;
}

template <int Dim>
GivenFaces<Dim>::GivenFaces(const Problem<Dim>& problem, const Mesh<Dim>& mesh)
    : problem_(problem),
      mesh_(mesh),
      walls_move_(walls_move(problem, mesh.walls)),
      from_slivers_(mesh.links.size()),
      lags_(mesh.links.size()),
      balanced_(faces_of_sealed_regions(problem, mesh)),
      excess_(mesh.walls.regions.size()),
      sums_(2 * excess_.size()) {
  const Walls<Dim>& walls = mesh.walls;
  if (problem.wall_flux == WallFlux::conservative && !walls.faces.empty()) {
    WallFluxOptions<Dim> options{{}, mesh.layout.owned, walls_move_, mesh.order, mesh.control};
    for (int side = 0; side < 2 * Dim; ++side) {
      const SideType type = problem.sides[side].type;
      options.open_sides[side] = type == SideType::inflow || type == SideType::outflow;
    }
    fluxes_.emplace(walls, options);
    std::map<std::pair<int, int>, int> numbers;
    const auto number_of = [&](const WallFace<Dim>& face) {
      const std::pair wall(walls.tags.region(face.cell), face.body);
      return numbers.try_emplace(wall, static_cast<int>(numbers.size())).first->second;
    };
    for (const WallFace<Dim>& face : walls.faces) number_of(face);
    for (const WallLink<Dim>& link : mesh.links) wall_of_.push_back(number_of(*link.wall));
    wall_lags_.resize(numbers.size());
  }
  std::vector<bool> is_projected_in(walls.regions.size());
  for (const WallFace<Dim>& face : walls.faces) {
    if (is_projected(problem, face)) is_projected_in[walls.tags.region(face.cell)] = true;
  }
  for (std::size_t r = 0; r < walls.regions.size(); ++r) {
    if (!is_projected_in[r] && !has_outflow(problem, walls.regions[r])) any_balanced_ = true;
  }
  std::erase_if(balanced_, [&](const BoundingFace& face) {
    if (is_projected_in[face.region] || face.side >= 0) return bool{is_projected_in[face.region]};
    Index<Dim> beyond = mesh.links[face.number].wall->cell;
    beyond[face.axis] += face.direction;
    return walls.tags(walls.grid.wrap(beyond)) == Tag::fluid;  // it serves two cells at once
  });
}

template <int Dim>
void GivenFaces<Dim>::set_time(const Flow<Dim>& flow, double time) {
  if (!fluxes_) return;
  const std::vector<WallMotion<Dim>>& motions = flow.wall_motions;
  motions_.clear();
  for (const WallMotion<Dim>& one : motions) {
    motions_.push_back({one.now.centre(), one.velocity, one.spin});
  }
  const auto has_velocity = [](const Obstacle<Dim>& one) { return bool{one.velocity}; };
  const bool any_given = std::ranges::any_of(problem_.obstacles, has_velocity);
  at_samples_.resize(any_given ? fluxes_->samples().size() : 0);
  if (walls_move_ && !motions.empty()) {
    fluxes_->advance_walls([&](const WallSample<Dim>& sample) {
      return motions[sample.body].advance_at(sample.point, sample.normal);
    });
  }
  for (std::size_t k = 0; k < at_samples_.size(); ++k) {
    const WallSample<Dim>& sample = fluxes_->samples()[k];
    const GivenVector<Dim>& velocity = problem_.obstacles[sample.body].velocity;
    if (motions.empty()) {
      at_samples_[k] = velocity(sample.point, time);
    } else {
      const RigidMap<Dim>& map = motions[sample.body].now;
      at_samples_[k] = map.turned(velocity(map.to_body(sample.point), time));
    }
  }
  fluxes_->set_wall_velocity(at_samples_, motions_);
}

template <int Dim>
double GivenFaces<Dim>::own_velocity(const Flow<Dim>& flow, int k) const {
  const WallLink<Dim>& link = mesh_.links[k];
  return fluxes_ ? link.direction() * fluxes_->own_fluxes()[face_of(k)] / link.area
                 : flow.transported[link.axis()].at_links.now[k];
}

template <int Dim>
double GivenFaces<Dim>::own_velocity(const Flow<Dim>& flow, const BoundingFace& face) const {
  return face.side < 0 ? own_velocity(flow, face.number)
                       : flow.transported[face.axis].sides[face.side].addends.now[face.number] / 2;
}

template <int Dim>
double GivenFaces<Dim>::own_outflow(const Flow<Dim>& flow, int k) const {
  return fluxes_ ? fluxes_->own_fluxes()[face_of(k)]
                 : -dot(wall_velocity(flow, k), mesh_.links[k].wall_area);
}

template <int Dim>
void GivenFaces<Dim>::balance(const Flow<Dim>& flow) {
  if (!any_balanced_) return;
  std::ranges::fill(sums_, 0);
  for (const BoundingFace& face : balanced_) {
    const double outflow = face.outward_area * own_velocity(flow, face);
    sums_[2 * face.region] += outflow;
    sums_[2 * face.region + 1] += std::abs(outflow);
  }
  mesh_.layout.ranks.sum(sums_);
  for (std::size_t r = 0; r < excess_.size(); ++r) {
    excess_[r] = sums_[2 * r] == 0 ? 0 : sums_[2 * r] / sums_[2 * r + 1];
  }
}

template <int Dim>
void GivenFaces<Dim>::evaluate(const Flow<Dim>& flow) {
  typename WallFluxes<Dim>::Velocity velocity;
  for (int a = 0; a < Dim; ++a) velocity[a] = mesh_.layout.view(flow.transported[a].value.data());
  const std::vector<double>& fluxes = fluxes_->evaluate(
      velocity, [&](std::span<double> shares) { mesh_.layout.ranks.sum(shares); });
  for (int k = 0; k < std::ssize(from_slivers_); ++k) {
    const WallLink<Dim>& link = mesh_.links[k];
    from_slivers_[k] = link.direction() * (fluxes[face_of(k)] - own_outflow(flow, k)) / link.area;
  }
}

template <int Dim>
void GivenFaces<Dim>::note_lag(const Flow<Dim>& flow) {
  if (!fluxes_) return;
  evaluate(flow);
  for (int k = 0; k < std::ssize(lags_); ++k) {
    const WallLink<Dim>& link = mesh_.links[k];
    lags_[k] =
        flow.face_velocity[link.axis()][link.face()] - own_velocity(flow, k) - from_slivers_[k];
  }
  for (const BoundingFace& face : balanced_) {
    if (face.side >= 0) continue;
    lags_[face.number] +=
        face.direction * excess_[face.region] * std::abs(own_velocity(flow, face));
  }
  remove_net_lag();
}

/// There is none, unless the walls were laid anew or the faces were given other fluxes.
template <int Dim>
void GivenFaces<Dim>::remove_net_lag() {
  std::ranges::fill(wall_lags_, std::array<double, 2>{});
  for (int k = 0; k < std::ssize(lags_); ++k) {
    const WallLink<Dim>& link = mesh_.links[k];
    if (link.wall->blind()) lags_[k] = 0;
    if (!link.owned) continue;
    wall_lags_[wall_of_[k]][0] += link.direction() * link.area * lags_[k];
    wall_lags_[wall_of_[k]][1] += link.area * std::abs(lags_[k]);
  }
  sum_records(mesh_.layout.ranks, wall_lags_);
  for (int k = 0; k < std::ssize(lags_); ++k) {
    const auto [net, gross] = wall_lags_[wall_of_[k]];
    if (gross > 0) lags_[k] -= mesh_.links[k].direction() * net / gross * std::abs(lags_[k]);
  }
}

// The pressure moves the cells, which move these faces, which move the pressure. If the faces
// caught up at once, that loop would be stable up to a gain of 1/3, which wide slivers pass. So it
// is up to 0.78, and the lag stays of second order in time.
template <int Dim>
void GivenFaces<Dim>::measure(const Flow<Dim>& flow, const Stage& stage) {
  if (!fluxes_) return;
  // New walls leave a lag of their own. It fades as the flow crosses a cell, however short the
  // step, and so is of first order in time.
  const double kept = walls_move_ ? std::max(0.75, std::pow(stage.decay, 0.4)) : 0.75;
  evaluate(flow);
  for (std::size_t k = 0; k < lags_.size(); ++k)
    from_slivers_[k] += kept * std::exchange(lags_[k], 0);
}

template <int Dim>
void GivenFaces<Dim>::impose(Flow<Dim>& flow) const {
  for (const int k : mesh_.given_links) {
    const WallLink<Dim>& link = mesh_.links[k];
    flow.face_velocity[link.axis()][link.face()] = own_velocity(flow, k) + from_slivers_[k];
  }
  if (std::ranges::all_of(excess_, [](double excess) { return excess == 0; })) return;
  for (const BoundingFace& face : balanced_) {
    const double own = own_velocity(flow, face);
    flow.face_velocity[face.axis][face.at] = own +
                                             (face.side < 0 ? from_slivers_[face.number] : 0) -
                                             face.direction * excess_[face.region] * std::abs(own);
  }
}

template std::vector<BoundingFace> faces_of_sealed_regions(const Problem<2>&, const Mesh<2>&);
template std::vector<BoundingFace> faces_of_sealed_regions(const Problem<3>&, const Mesh<3>&);
template class GivenFaces<2>;
template class GivenFaces<3>;

}  // namespace ghostcell
