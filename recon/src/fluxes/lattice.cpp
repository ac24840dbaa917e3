#include "recon/src/fluxes/lattice.hpp"

namespace ghostcell::detail {

template <int Dim>
Lattice<Dim>::Lattice(const Walls<Dim>& laid, const WallFluxOptions<Dim>& options)
    : walls(laid),
      solid(laid.grid, laid.bodies),
      control(options.control_grid.value_or(laid.grid)),
      rims(laid.faces.size()) {
  std::unordered_map<std::size_t, int> numbers(Dim * walls.faces.size());
  const auto edge_at = [&](HalfIndex<Dim> middle, int axis) {
    int side = -1;
    for (int a = 0; a < Dim; ++a) {
      if (control[a].periodic()) middle[a] %= 2 * control[a].cells();
      side = std::max(side, side_at(middle, a));
    }
    const auto [entry, is_new] = numbers.try_emplace(key(middle), static_cast<int>(edges.size()));
    if (is_new) edges.push_back({middle, axis, side});
    return entry->second;
  };
  for (int f = 0; f < std::ssize(walls.faces); ++f) {
    const WallFace<Dim>& face = walls.faces[f];
    auto share = rims[f].begin();
    for (int across = 0; across < Dim; ++across) {
      if (across == face.axis) continue;
      const int handedness = across == (face.axis + 1) % 3 ? 1 : -1;
      for (const int way : {-1, 1}) {
        const int number = edge_at(stepped<Dim>(centre(face), across, way), 3 - face.axis - across);
        *share++ = {number, face.direction * handedness * way};
        WallEdge<Dim>& edge = edges[number];
        if (edge.face_count < 2) edge.faces[edge.face_count] = f;
        ++edge.face_count;
        edge.joins_bodies = edge.joins_bodies || walls.faces[edge.faces[0]].body != face.body;
      }
    }
  }
}

template <int Dim>
HalfIndex<Dim> Lattice<Dim>::centre(const WallFace<Dim>& face) {
  HalfIndex<Dim> at;
  for (int a = 0; a < Dim; ++a) at[a] = 2 * face.cell[a] + 1;
  return stepped<Dim>(at, face.axis, face.direction);
}

template <int Dim>
int Lattice<Dim>::side_at(const HalfIndex<Dim>& at, int axis) const {
  if (control[axis].periodic()) return -1;
  return at[axis] == 0 ? 2 * axis : at[axis] == 2 * control[axis].cells() ? 2 * axis + 1 : -1;
}

template <int Dim>
Vec<Dim> Lattice<Dim>::position(const HalfIndex<Dim>& at) const {
  Vec<Dim> x;
  for (int a = 0; a < Dim; ++a) {
    x[a] = (control[a].node(at[a] >> 1) + control[a].node((at[a] + 1) >> 1)) / 2;
  }
  return x;
}

template <int Dim>
Vec<Dim> Lattice<Dim>::spacing(const HalfIndex<Dim>& at) const {
  Vec<Dim> widths;
  for (int a = 0; a < Dim; ++a) {
    widths[a] = (control[a].width((at[a] - 1) >> 1) + control[a].width(at[a] >> 1)) / 2;
  }
  return widths;
}

template <int Dim>
Vec<3> Lattice<Dim>::span(const WallEdge<Dim>& edge) const {
  return (Dim == 2 ? 1 : spacing(edge.middle)[edge.axis % Dim]) * Vec<3>::unit(edge.axis);
}

template <int Dim>
Vec<Dim> Lattice<Dim>::kept_on_sides(const Foot<Dim>& foot, const HalfIndex<Dim>& at) const {
  Vec<Dim> way = foot.normal;
  for (int a = 0; a < Dim; ++a) {
    if (side_at(at, a) >= 0) way[a] = 0;
  }
  constexpr double grazing = 0.1;  // such a wall meets the side over three times as far away
  return foot.x - foot.distance / std::max(dot(way, way), grazing) * way;
}

template <int Dim>
std::size_t Lattice<Dim>::key(const HalfIndex<Dim>& at) const {
  constexpr int margin = 4;
  std::size_t number = 0;
  for (int a = 0; a < Dim; ++a) {
    number = number * (2 * (control[a].cells() + margin) + 1) + (at[a] + margin);
  }
  return number;
}

template class Lattice<2>;
template class Lattice<3>;

}  // namespace ghostcell::detail
