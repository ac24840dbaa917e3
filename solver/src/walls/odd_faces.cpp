#include "solver/src/walls/odd_faces.hpp"

#include <unordered_map>

#include "solver/src/box/wide_axis.hpp"
#include "solver/src/walls/mesh.hpp"

namespace ghostcell {
namespace {

/// The fluid cells on one side of a face, up to four, and what comes after them.
struct FluidRun {
  enum End : std::uint8_t { open, ghost, blind, one_sided, mirror };
  int cells = 0;
  End end = open;

  /// Whether a value lies that many cells from the face.
  bool has_value(int count) const {
    return count <= cells || (count == cells + 1 && end != blind && end != open);
  }
};

template <int Dim>
class OddFaceFinder {
 public:
  OddFaceFinder(const Problem<Dim>& problem, const Mesh<Dim>& mesh) : mesh_(mesh) {
    for (int a = 0; a < Dim; ++a) {
      axes_.emplace_back(mesh.grid()[a], problem.sides[2 * a].type, problem.sides[2 * a + 1].type);
    }
    for (const WallFace<Dim>& face : mesh.walls.faces) {
      ends_[key(face.cell, face.axis, face.direction)] =
          face.blind() ? FluidRun::blind : FluidRun::ghost;
    }
    found_.flags.resize(mesh.layout.size);
    found_.of_links.assign(mesh.links.size(), -1);
  }

  OddFaces<Dim> find() {
    for (int k = 0; k < std::ssize(mesh_.links); ++k) add_wall_face(k);
    for (int side = 0; side < 2 * Dim; ++side) add_side(side);
    for (const WallFace<Dim>& face : mesh_.walls.faces) {
      const Axis& axis = mesh_.grid()[face.axis];
      const int fluid = run_from(face.cell, face.axis, -face.direction).cells;
      for (int step = 1; step < std::min(fluid + 1, 3); ++step) {
        Index<Dim> above = face.cell;
        above[face.axis] += face.direction > 0 ? 1 - step : step;
        for (const int periods : {-1, 0, 1}) {
          Index<Dim> image = above;
          image[face.axis] += periods * axis.cells();
          if (periods == 0 || axis.periodic()) add_face(image, face.axis);
        }
      }
    }
    return std::move(found_);
  }

 private:
  std::size_t key(const Index<Dim>& cell, int axis, int direction) const {
    return (mesh_.grid().number(mesh_.grid().wrap(cell)) * Dim + axis) * 2 +
           (direction > 0 ? 1 : 0);
  }

  /// From a fluid cell on.
  FluidRun run_from(Index<Dim> cell, int a, int direction) const {
    for (int cells = 1; cells <= 4; ++cells) {
      if (const auto end = ends_.find(key(cell, a, direction)); end != ends_.end()) {
        return {cells, end->second};
      }
      cell[a] += direction;
      if (mesh_.grid()[a].wrap(cell[a]) < 0) return {cells, side_end(a, direction)};
    }
    return {4, FluidRun::open};
  }

  FluidRun::End side_end(int a, int direction) const {
    return axes_[a].is_one_sided(direction) ? FluidRun::one_sided : FluidRun::mirror;
  }

  void add_wall_face(int k) {
    const WallLink<Dim>& link = mesh_.links[k];
    if (!link.owned) return;
    const int a = link.axis();
    const bool fluid_under = link.direction() > 0;
    std::array<FluidRun, 2> runs;
    runs[fluid_under ? 0 : 1] = run_from(link.cell, a, -link.direction());
    runs[fluid_under ? 1 : 0] = {0, link.wall->blind() ? FluidRun::blind : FluidRun::ghost};
    Index<Dim> above = link.cell;
    above[a] += fluid_under ? 1 : 0;
    found_.of_links[k] = static_cast<int>(found_.faces.size());
    add_odd(above, a, runs).link = k;
  }

  void add_side(int side) {
    const SideCells<Dim>& cells = mesh_.sides[side];
    const int a = cells.axis;
    if (!axes_[a].is_one_sided(cells.direction)) return;
    for_each_section_cell(cells.box, [&](Index<Dim> cell) {
      const bool active = mesh_.active(mesh_.layout.offset(cell));
      found_.of_sides[side].push_back(active ? static_cast<int>(found_.faces.size()) : -1);
      cell[a] += cells.direction > 0 ? 1 : 0;
      for (int step = 0; step < 3; ++step, cell[a] -= cells.direction) add_face(cell, a);
    });
  }

  /// The face under a cell, unless it is a wall face or another rank's.
  void add_face(const Index<Dim>& above, int a) {
    CellBox<Dim> held = mesh_.layout.owned;
    ++held.end[a];
    if (!held.contains(above)) return;
    std::uint8_t& flag = found_.flags[mesh_.layout.offset(above)];
    if ((flag & (face_flag::odd(a) | face_flag::narrow(a))) != 0) return;
    std::array<FluidRun, 2> runs;
    for (const int way : {-1, 1}) {
      Index<Dim> cell = above;
      cell[a] += way < 0 ? -1 : 0;
      const bool inside = mesh_.grid().holds(cell);
      if (inside && (mesh_.walls.tags(mesh_.grid().wrap(cell)) != Tag::fluid ||
                     ends_.contains(key(cell, a, -way)))) {
        return;
      }
      runs[way < 0 ? 0 : 1] = inside ? run_from(cell, a, way) : FluidRun{0, side_end(a, way)};
    }
    // Two layers are mirrored, as far as they are images of this run.
    const auto reach = [&](const FluidRun& run) {
      const int images = std::min(runs[0].cells + runs[1].cells, 2);
      return run.cells + (run.end == FluidRun::mirror ? images : 0);
    };
    const int room = std::min(reach(runs[0]), reach(runs[1]));
    if (room < 2 || axes_[a].has_own_rule(above[a])) {
      add_odd(above, a, runs);
    } else if (room == 2) {
      flag |= face_flag::narrow(a);
    }
  }

  OddFace& add_odd(const Index<Dim>& above, int a, const std::array<FluidRun, 2>& runs) {
    OddFace& face = found_.faces.emplace_back();
    face.at = mesh_.layout.offset(above);
    face.axis = a;
    face.at_boundary = runs[0].cells == 0 || runs[1].cells == 0;
    found_.flags[face.at] |= face_flag::odd(a);
    for (const int k : {0, 1}) {
      Index<Dim> cell = above;
      cell[a] += k - 1;
      if (runs[k].cells == 0 || !mesh_.layout.owned.contains(cell)) continue;
      face.shares[k] = mesh_.metrics[a].inverse_width[cell[a]];
    }
    set_value_weights(face, above[a], runs);
    set_cell_weights(face, above[a], runs);
    return face;
  }

  /// Cells count from the one over the face.
  void set_value_weights(OddFace& face, int i, const std::array<FluidRun, 2>& runs) const {
    const Axis& axis = mesh_.grid()[face.axis];
    const Offset stride = mesh_.layout.strides[face.axis];
    const bool blind = runs[0].end == FluidRun::blind || runs[1].end == FluidRun::blind;
    int first = -1;
    int end = 1;
    if (runs[0].has_value(2) && runs[1].has_value(2)) {
      first = -2;
      end = 2;
    } else if (face.at_boundary && runs[0].has_value(1) && runs[1].has_value(1)) {
      const FluidRun& boundary = runs[runs[0].cells == 0 ? 0 : 1];
      const int most = boundary.end == FluidRun::mirror || blind ? 1 : 3;
      end = std::clamp(runs[1].cells, 1, most);
      first = -std::clamp(runs[0].cells, 1, most);
    }
    std::array<double, 4> places{};
    face.nodes.fill({face.at, face.at});
    for (int k = first; k < end; ++k) {
      const FluidRun& run = runs[k < 0 ? 0 : 1];
      const bool on_side = run.end == FluidRun::one_sided && (k < 0 ? -k : k + 1) > run.cells;
      const int inner = !on_side ? k : k < 0 ? k + 1 : k - 1;
      face.nodes[k - first] = {face.at + k * stride, face.at + inner * stride};
      places[k - first] = (axis.centre(i + k) + axis.centre(i + inner)) / 2;
    }
    const FaceRule rule = axes_[face.axis].rule(i);
    const std::span<const double> used(places.data(), end - first);
    face.value = rule.weights(used);
    face.slope = rule.weights(used, true);
    const std::array between = rule.weights(used.subspan(-1 - first, 2));
    const bool own_rule = axes_[face.axis].has_own_rule(i);
    for (const int k : {0, 1}) face.linear[k - 1 - first] = own_rule ? between[k] : 0.5;
    if (face.at_boundary || first != -2) return;
    const bool meets_side =
        face.nodes[0][0] != face.nodes[0][1] || face.nodes[3][0] != face.nodes[3][1];
    face.advection =
        own_rule || meets_side ? OddFace::Advection::product : OddFace::Advection::wide;
  }

  void set_cell_weights(OddFace& face, int i, const std::array<FluidRun, 2>& runs) const {
    const Axis& axis = mesh_.grid()[face.axis];
    int under = std::min(runs[0].cells, std::max(2, 4 - runs[1].cells));
    int over = std::min(runs[1].cells, 4 - under);
    const auto is_mirror = [](const FluidRun& run) {
      return run.cells == 0 && run.end == FluidRun::mirror;
    };
    if (is_mirror(runs[0]) || is_mirror(runs[1])) under = over = 1;
    std::array<double, 4> places{};
    face.cells.fill(face.at - under * mesh_.layout.strides[face.axis]);
    for (int k = 0; k < under + over; ++k) {
      places[k] = axis.centre(i - under + k);
      face.cells[k] += k * mesh_.layout.strides[face.axis];
    }
    const FaceRule rule = axes_[face.axis].rule(i);
    face.from_cells = rule.weights(std::span(places).first(under + over));
    if (under + over == 1) face.force_arm = rule.place - places[0];
    face.lopsided = under != 2;
    // The second difference of three faces' gradients.
    for (int k = 0; k < 3 && under + over == 4; ++k) {
      const double weight = (k == 1 ? -0.5 : 0.25) / (places[k + 1] - places[k]);
      face.rhie_chow[k] -= weight;
      face.rhie_chow[k + 1] += weight;
    }
  }

  const Mesh<Dim>& mesh_;
  std::vector<WideAxis> axes_;
  std::unordered_map<std::size_t, FluidRun::End> ends_;
  OddFaces<Dim> found_;
};

}  // namespace

template <int Dim>
OddFaces<Dim> find_odd_faces(const Problem<Dim>& problem, const Mesh<Dim>& mesh) {
  return problem.order == 2 ? OddFaces<Dim>{} : OddFaceFinder<Dim>(problem, mesh).find();
}

template OddFaces<2> find_odd_faces(const Problem<2>&, const Mesh<2>&);
template OddFaces<3> find_odd_faces(const Problem<3>&, const Mesh<3>&);

}  // namespace ghostcell
