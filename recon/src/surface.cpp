#include "ghostcell/recon/surface.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <unordered_map>

#include "recon/src/near_cells.hpp"

namespace ghostcell {
namespace {

using detail::Link;

/// The way along a 2D face that keeps its fluid cell on the left.
Link turned_left(Link link) {
  return {1 - link.axis, link.axis == 0 ? link.direction : -link.direction};
}

/// The grid nodes round a face, in the order that makes its area point into the fluid.
template <int Dim>
PerAxis<Index<Dim>, 2 * (Dim - 1)> face_nodes(const WallFace<Dim>& face) {
  PerAxis<Index<Dim>, 2 * (Dim - 1)> nodes;
  nodes.fill(Link{face.axis, 1}.from(face.cell, face.direction > 0 ? 1 : 0));
  if constexpr (Dim == 2) {
    const Link along = turned_left({face.axis, face.direction});
    ++nodes[along.direction > 0 ? 1 : 0][along.axis];
  } else {
    const int first = (face.axis + (face.direction < 0 ? 1 : 2)) % 3;
    const int second = 3 - face.axis - first;
    for (const int corner : {1, 2}) ++nodes[corner][first];
    for (const int corner : {2, 3}) ++nodes[corner][second];
  }
  return nodes;
}

/// Where a grid node goes. All patches that share the node agree on it, which joins them up.
template <int Dim>
Vec<Dim> node_on_wall(const Grid<Dim>& grid, const detail::Solid<Dim>& solid,
                      const Index<Dim>& node) {
  Vec<Dim> x;
  for (int a = 0; a < Dim; ++a) x[a] = grid[a].node(node[a]);
  const detail::Contact<Dim> wall = solid.nearest(x);
  // Between two walls that are equally near it stays, or round-off would choose.
  if (!solid.is_clear(x, wall)) return x;
  Vec<Dim> point = wall.point;
  for (int a = 0; a < Dim; ++a) {
    if (!grid[a].periodic() && (node[a] == 0 || node[a] == grid[a].cells())) point[a] = x[a];
  }
  return point;
}

template <int Dim>
std::vector<WallPatch<Dim>> wall_patches(const Walls<Dim>& walls) {
  const detail::Solid<Dim> solid(walls.grid, walls.bodies);
  std::unordered_map<std::size_t, Vec<Dim>> moved_nodes;
  const auto moved = [&](const Index<Dim>& node) {
    std::size_t number = 0;
    for (int a = 0; a < Dim; ++a) number = number * (walls.grid[a].cells() + 1) + node[a];
    const auto [entry, is_new] = moved_nodes.try_emplace(number);
    if (is_new) entry->second = node_on_wall(walls.grid, solid, node);
    return entry->second;
  };
  std::vector<WallPatch<Dim>> patches(walls.faces.size());
  for (std::size_t f = 0; f < patches.size(); ++f) {
    const auto nodes = face_nodes(walls.faces[f]);
    auto& corners = patches[f].corners;
    std::transform(nodes.begin(), nodes.end(), corners.begin(), moved);
    if constexpr (Dim == 2) {
      patches[f].area = {corners[0][1] - corners[1][1], corners[1][0] - corners[0][0]};
    } else {
      patches[f].area = cross(corners[2] - corners[0], corners[3] - corners[1]) / 2;
    }
  }
  return patches;
}

/// For each face the next along its wall, or -1 where the wall leaves the domain or the body.
std::vector<int> next_faces(const Walls<2>& walls) {
  const auto key = [&](const Index<2>& cell, Link link) {
    return 4 * walls.grid.number(walls.grid.wrap(cell)) + link.side();
  };
  std::unordered_map<std::size_t, int> face_at;
  for (int f = 0; f < static_cast<int>(walls.faces.size()); ++f) {
    face_at[key(walls.faces[f].cell, {walls.faces[f].axis, walls.faces[f].direction})] = f;
  }
  std::vector<int> next;
  for (const WallFace<2>& face : walls.faces) {
    // Walk through the fluid cells round the face's end node until a wall is in the way.
    Index<2> cell = face.cell;
    Link link = turned_left({face.axis, face.direction});
    while (walls.grid.holds(cell) && !face_at.contains(key(cell, link))) {
      cell = link.from(cell);
      link = turned_left(link).reversed();
    }
    const int found = walls.grid.holds(cell) ? face_at.at(key(cell, link)) : -1;
    next.push_back(found >= 0 && walls.faces[found].body == face.body ? found : -1);
  }
  return next;
}

/// The faces of each connected piece of wall, in order along it.
std::vector<std::vector<int>> wall_pieces(const Walls<2>& walls) {
  const std::vector<int> next = next_faces(walls);
  std::vector<bool> follows(next.size());
  for (const int face : next) {
    if (face >= 0) follows[face] = true;
  }
  // The starts of open curves come first. What is left lies on closed ones.
  std::vector<int> starts(next.size());
  std::iota(starts.begin(), starts.end(), 0);
  std::stable_sort(starts.begin(), starts.end(), [&](int one, int other) {
    return std::tuple(walls.faces[one].body, bool{follows[one]}, walls.faces[one].point[0]) <
           std::tuple(walls.faces[other].body, bool{follows[other]}, walls.faces[other].point[0]);
  });
  std::vector<std::vector<int>> pieces;
  std::vector<bool> taken(next.size());
  for (const int start : starts) {
    if (!taken[start]) pieces.emplace_back();
    for (int face = start; face >= 0 && !taken[face]; face = next[face]) {
      taken[face] = true;
      pieces.back().push_back(face);
    }
  }
  return pieces;
}

/// In 3D each body is one piece, with its faces in grid order.
std::vector<std::vector<int>> wall_pieces(const Walls<3>& walls) {
  std::vector<std::vector<int>> pieces(walls.bodies.size());
  for (int f = 0; f < static_cast<int>(walls.faces.size()); ++f) {
    pieces[walls.faces[f].body].push_back(f);
  }
  return pieces;
}

}  // namespace

template <int Dim>
Surface<Dim> build_surface(const Walls<Dim>& walls) {
  Surface<Dim> surface{{}, wall_patches(walls)};
  std::vector<int> site_of_ghost(walls.ghosts.size(), -1);
  int curve = 0;
  for (const std::vector<int>& piece : wall_pieces(walls)) {
    for (const int f : piece) {
      const WallFace<Dim>& face = walls.faces[f];
      int site = face.blind() ? -1 : site_of_ghost[face.ghost];
      if (site < 0) {
        site = static_cast<int>(surface.sites.size());
        surface.sites.push_back({face.point, face.normal, {}, face.body, face.ghost, f, curve});
        if (!face.blind()) site_of_ghost[face.ghost] = site;
      }
      surface.patches[f].site = site;
      surface.sites[site].area += surface.patches[f].area;
    }
    if (Dim == 2) ++curve;
  }
  return surface;
}

template Surface<2> build_surface(const Walls<2>&);
template Surface<3> build_surface(const Walls<3>&);

}  // namespace ghostcell
