#include "solver/src/walls/stiff_walls.hpp"

#include <algorithm>

namespace ghostcell {

template <int Dim>
StiffWalls<Dim>::StiffWalls(const Mesh<Dim>& mesh) {
  if (mesh.walls.rows.empty()) return;
  for (int k = 0; k < std::ssize(mesh.links); ++k) {
    const WallLink<Dim>& link = mesh.links[k];
    const WallFace<Dim>& face = *link.wall;
    if (!link.owned || face.blind()) continue;
    faces_.push_back({link.inner, k, face.body,
                      mesh.metrics[face.axis].laplace(face.direction)[link.index()],
                      std::max(2.0, mesh.walls.rows[face.ghost].dirichlet.wall)});
  }
  std::ranges::stable_sort(faces_, {}, &Face::cell);
}

template <int Dim>
void StiffWalls<Dim>::scale(Transported<Dim>& field, const Stage& stage) const {
  const double weight = stage.length * field.diffusivity / 2;
  for (auto face = faces_.begin(); face != faces_.end();) {
    const Offset cell = face->cell;
    double assumed = 0;
    double actual = 0;
    double change = 0;
    for (; face != faces_.end() && face->cell == cell; ++face) {
      if (field.conditions[face->body] != Condition::dirichlet) continue;
      assumed += 2 * face->coupling;
      actual += face->wall * face->coupling;
      if (field.at_links.changing) change += 2 * face->coupling * field.at_links.change[face->link];
    }
    if (actual <= assumed) continue;
    const double of_wall = change / assumed;
    field.rhs[cell] =
        of_wall + (field.rhs[cell] - of_wall) * (1 + weight * assumed) / (1 + weight * actual);
  }
}

template class StiffWalls<2>;
template class StiffWalls<3>;

}  // namespace ghostcell
