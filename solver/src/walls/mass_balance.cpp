#include "solver/src/walls/mass_balance.hpp"

#include "solver/src/walls/pressure/equations.hpp"

namespace ghostcell {

template <int Dim>
MassBalance<Dim>::MassBalance(const Problem<Dim>& problem, const Mesh<Dim>& mesh)
    : mesh_(mesh),
      projected_areas_(mesh.walls.regions.size()),
      excess_(projected_areas_.size()),
      sums_(2 * excess_.size()) {
  const Walls<Dim>& walls = mesh.walls;
  for (const WallFace<Dim>& face : walls.faces) {
    if (!is_projected(problem, face)) continue;
    projected_areas_[walls.tags.region(face.cell)] +=
        walls.grid.face_area(face.cell, face.axis) * std::abs(face.normal[face.axis]);
  }
  for (std::size_t r = 0; r < walls.regions.size(); ++r) {
    if (has_outflow(problem, walls.regions[r])) continue;
    (projected_areas_[r] > 0 ? any_projected_ : any_balanced_) = true;
  }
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
  for (int k = 0; k < mesh.links.size(); ++k) {
    if (meets_inflow[mesh.links[k].wall->body]) at_inlets_.push_back(k);
  }
  const auto keep = [&](const Face& face) {
    if (has_outflow(problem, walls.regions[face.region])) return;
    (projected_areas_[face.region] > 0 ? bounding_ : balanced_).push_back(face);
  };
  for (int k = 0; k < mesh.links.size(); ++k) {
    const WallLink<Dim>& link = mesh.links[k];
    const Face face{walls.tags.region(link.wall->cell),
                    link.axis(),
                    link.face(),
                    link.owned ? link.direction() * link.area : 0,
                    link.direction(),
                    -1,
                    k};
    Index<Dim> beyond = link.wall->cell;
    beyond[link.axis()] += link.direction();
    const bool two_sided = walls.tags(walls.grid.wrap(beyond)) == Tag::fluid;
    if (!two_sided || projected_areas_[face.region] > 0) keep(face);
    if (is_projected(problem, *link.wall) && !has_outflow(problem, walls.regions[face.region])) {
      projected_.push_back(face);
    }
  }
  for (int side = 0; side < 2 * Dim; ++side) {
    if (!gives_velocity(problem.sides[side].type) || !problem.sides[side].velocity) continue;
    const SideCells<Dim>& cells = mesh.sides[side];
    int number = -1;
    for_each_section_cell(cells.box, [&](const Index<Dim>& cell) {
      const Offset at = cells.offsets[++number];
      if (!mesh.active(at)) return;
      keep({walls.tags.region(cell), cells.axis, cells.face(at),
            cells.direction * walls.grid.face_area(cell, cells.axis), cells.direction, side,
            number});
    });
  }
}

template <int Dim>
double MassBalance<Dim>::given(const Flow<Dim>& flow, const Face& face) const {
  const Transported<Dim>& normal = flow.transported[face.axis];
  return face.side < 0 ? normal.at_links.now[face.number]
                       : normal.sides[face.side].addends.now[face.number] / 2;
}

template <int Dim>
void MassBalance<Dim>::weigh_given_fluxes(const Flow<Dim>& flow) {
  if (!any_balanced_) return;
  std::ranges::fill(sums_, 0);
  for (const Face& face : balanced_) {
    const double outflow = face.outward_area * given(flow, face);
    sums_[2 * face.region] += outflow;
    sums_[2 * face.region + 1] += std::abs(outflow);
  }
  mesh_.layout.ranks.sum(sums_);
  for (std::size_t r = 0; r < excess_.size(); ++r) {
    excess_[r] = sums_[2 * r] == 0 ? 0 : sums_[2 * r] / sums_[2 * r + 1];
  }
}

template <int Dim>
void MassBalance<Dim>::impose_given_faces(Flow<Dim>& flow) const {
  for (const int k : mesh_.given_links) {
    const WallLink<Dim>& link = mesh_.links[k];
    flow.face_velocity[link.axis()][link.face()] = flow.transported[link.axis()].at_links.now[k];
  }
  if (std::ranges::all_of(excess_, [](double excess) { return excess == 0; })) return;
  for (const Face& face : balanced_) {
    const double velocity = given(flow, face);
    flow.face_velocity[face.axis][face.at] =
        velocity - face.direction * excess_[face.region] * std::abs(velocity);
  }
}

template <int Dim>
void MassBalance<Dim>::plug_inlet_leaks(Flow<Dim>& flow) {
  if (leaks_.empty()) return;
  const auto excess = [&](const WallLink<Dim>& link, int k) {
    return flow.face_velocity[link.axis()][link.face()] - wall_velocity(flow, k)[link.axis()];
  };
  impose_given_faces(flow);
  std::ranges::fill(leaks_, 0);
  for (const int k : at_inlets_) {
    const WallLink<Dim>& link = mesh_.links[k];
    if (!link.owned) continue;
    const double blown = blown_in(flow, mesh_, k);
    leaks_[2 * link.wall->body] += outflow(flow, link) + blown;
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
void MassBalance<Dim>::return_defect(Flow<Dim>& flow) {
  if (!any_projected_) return;
  std::ranges::fill(sums_, 0);
  for (const Face& face : bounding_) {
    sums_[face.region] += face.outward_area * flow.face_velocity[face.axis][face.at];
  }
  mesh_.layout.ranks.sum(sums_);
  for (const Face& face : projected_) {
    const double share = std::abs(mesh_.links[face.number].wall->normal[face.axis]);
    flow.face_velocity[face.axis][face.at] -=
        face.direction * share * sums_[face.region] / projected_areas_[face.region];
  }
}

template class MassBalance<2>;
template class MassBalance<3>;

}  // namespace ghostcell
