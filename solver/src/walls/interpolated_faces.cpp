#include "solver/src/walls/interpolated_faces.hpp"

namespace ghostcell {

template <int Dim>
InterpolatedFaces<Dim>::InterpolatedFaces(const Problem<Dim>& problem, const Mesh<Dim>& mesh)
    : mesh_(mesh),
      bounding_(faces_of_sealed_regions(problem, mesh)),
      projected_areas_(mesh.walls.regions.size()) {
  const Walls<Dim>& walls = mesh.walls;
  for (const WallFace<Dim>& face : walls.faces) {
    const int region = walls.tags.region(face.cell);
    if (face.blind() || has_outflow(problem, walls.regions[region])) continue;
    projected_areas_[region] +=
        walls.grid.face_area(face.cell, face.axis) * std::abs(face.normal[face.axis]);
    defects_.resize(walls.regions.size());
  }
  find_moving_faces(problem);
  find_inlet_faces(problem);
}

template <int Dim>
void InterpolatedFaces<Dim>::find_moving_faces(const Problem<Dim>& problem) {
  const std::vector<bool> displaces = displacing_bodies(problem, mesh_.walls);
  const CellBox<Dim>& owned = mesh_.layout.owned;
  for (const WallLink<Dim>& link : mesh_.links) {
    const int above = link.index() + (link.direction() > 0 ? 1 : 0);
    const int a = link.axis();
    const bool held = above >= owned.begin[a] && above <= owned.end[a];
    if (held && !link.wall->blind() && displaces[link.wall->body]) {
      moving_.push_back({a, link.face(), mesh_.metrics[a].face_weight[above]});
    }
  }
}

template <int Dim>
void InterpolatedFaces<Dim>::find_inlet_faces(const Problem<Dim>& problem) {
  const Walls<Dim>& walls = mesh_.walls;
  std::vector<bool> meets_inflow(walls.bodies.size());
  for (int side = 0; side < 2 * Dim; ++side) {
    if (problem.sides[side].type != SideType::inflow) continue;
    const CellBox<Dim> layer = side_layer(walls.grid, side);
    for (const WallFace<Dim>& face : walls.faces) {
      if (!layer.contains(face.cell) || face.axis == side / 2) continue;
      meets_inflow[face.body] = true;
      leaks_.resize(2 * walls.bodies.size());
    }
  }
  for (int k = 0; k < mesh_.links.size(); ++k) {
    if (meets_inflow[mesh_.links[k].wall->body]) at_inlets_.push_back(k);
  }
}

template <int Dim>
void InterpolatedFaces<Dim>::before_interpolation(const Flow<Dim>& flow) {
  for (MovingFace& face : moving_) {
    const Field& u = flow.transported[face.axis].previous;
    face.excess = flow.face_velocity[face.axis][face.at] -
                  std::lerp(u[face.at - mesh_.layout.strides[face.axis]], u[face.at], face.weight);
  }
}

template <int Dim>
void InterpolatedFaces<Dim>::after_interpolation(Flow<Dim>& flow, const Stage& stage) {
  // Over 2.5 tau, the time in which the flow crosses a cell. Over 8 tau it is unstable.
  const double decay = std::pow(stage.decay, 0.4);
  for (const MovingFace& face : moving_)
    flow.face_velocity[face.axis][face.at] += decay * face.excess;
  if (!leaks_.empty()) plug_inlet_leaks(flow);
}

/// Where a wall meets an inflow the velocity may jump, and the faces there would let in fluid at
/// first order. Such a wall's net flux is made its own, on the faces that differ most.
template <int Dim>
void InterpolatedFaces<Dim>::plug_inlet_leaks(Flow<Dim>& flow) {
  const auto excess = [&](const WallLink<Dim>& link, int k) {
    return flow.face_velocity[link.axis()][link.face()] - wall_velocity(flow, k)[link.axis()];
  };
  std::ranges::fill(leaks_, 0);
  for (const int k : at_inlets_) {
    const WallLink<Dim>& link = mesh_.links[k];
    if (!link.owned) continue;
    leaks_[2 * link.wall->body] += outflow(flow, link) + blown_in(flow, mesh_, k);
    leaks_[2 * link.wall->body + 1] += link.area * std::abs(excess(link, k));
  }
  mesh_.layout.ranks.sum(leaks_);
  for (const int k : at_inlets_) {
    const WallLink<Dim>& link = mesh_.links[k];
    const double* leak = &leaks_[2 * link.wall->body];
    if (leak[1] == 0) continue;
    flow.face_velocity[link.axis()][link.face()] -=
        link.direction() * std::clamp(leak[0] / leak[1], -1.0, 1.0) * std::abs(excess(link, k));
  }
}

template <int Dim>
void InterpolatedFaces<Dim>::after_projection(Flow<Dim>& flow) {
  if (defects_.empty()) return;
  std::ranges::fill(defects_, 0);
  for (const BoundingFace& face : bounding_) {
    defects_[face.region] += face.outward_area * flow.face_velocity[face.axis][face.at];
  }
  mesh_.layout.ranks.sum(defects_);
  for (const BoundingFace& face : bounding_) {
    if (face.side >= 0 || mesh_.links[face.number].wall->blind()) continue;
    const double share = std::abs(mesh_.links[face.number].wall->normal[face.axis]);
    flow.face_velocity[face.axis][face.at] -=
        face.direction * share * defects_[face.region] / projected_areas_[face.region];
  }
}

template class InterpolatedFaces<2>;
template class InterpolatedFaces<3>;

}  // namespace ghostcell
