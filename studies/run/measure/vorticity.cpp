#include "studies/run/measure/vorticity.hpp"

#include <algorithm>
#include <unordered_map>

namespace ghostcell {
namespace {

/// Entry [i][j] is d u_i / d x_j.
template <int Dim>
using VelocityGradient = PerAxis<Vec<Dim>, Dim>;

template <int Dim>
class GradientField {
 public:
  explicit GradientField(Simulation<Dim>& simulation)
      : walls_(simulation.walls()), velocity_(velocity_views(simulation)) {
    find_at_ghosts(simulation);
    find_blind_faces(simulation);
  }

  VelocityGradient<Dim> operator()(const Index<Dim>& cell) const {
    const Tag tag = walls_.tags(cell);
    if (tag == Tag::solid) return {};
    if (is_ghost(tag)) return at_ghosts_.at(walls_.grid.number(cell));
    VelocityGradient<Dim> gradient;
    for (int j = 0; j < Dim; ++j) {
      const Vec<Dim> along = derivative(cell, j);
      for (int i = 0; i < Dim; ++i) gradient[i][j] = along[i];
    }
    return gradient;
  }

 private:
  /// The next velocity along a grid line: a cell's, or that of a wall in between.
  struct Neighbour {
    Vec<Dim> velocity;
    double reach = 1;  ///< over the distance to the next centre
  };

  std::size_t face_number(const Index<Dim>& cell, int axis, int direction) const {
    return (walls_.grid.number(cell) * Dim + axis) * 2 + (direction > 0 ? 1 : 0);
  }

  Vec<Dim> velocity_at(const Index<Dim>& cell) const {
    Vec<Dim> velocity;
    for (int i = 0; i < Dim; ++i) velocity[i] = velocity_[i](cell);
    return velocity;
  }

  Neighbour neighbour(Index<Dim> cell, int axis, int direction) const {
    const auto wall = blind_faces_.find(face_number(cell, axis, direction));
    if (wall != blind_faces_.end()) return wall->second;
    cell[axis] += direction;
    return {velocity_at(cell)};
  }

  /// The slope of the parabola through a cell and its neighbours.
  Vec<Dim> derivative(const Index<Dim>& cell, int axis) const {
    const Axis& line = walls_.grid[axis];
    const int at = cell[axis];
    const Neighbour low = neighbour(cell, axis, -1);
    const Neighbour high = neighbour(cell, axis, 1);
    const double below = low.reach * (line.centre(at) - line.centre(at - 1));
    const double above = high.reach * (line.centre(at + 1) - line.centre(at));
    const Vec<Dim> own = velocity_at(cell);
    return (below / above * (high.velocity - own) + above / below * (own - low.velocity)) /
           (below + above);
  }

  /// A stencil may span ranks. It is linear, so each rank adds the share of its own cells.
  void find_at_ghosts(const Simulation<Dim>& simulation) {
    const CellBox<Dim> owned = simulation.owned();
    std::vector<double> sums;
    for (std::size_t ghost = 0; ghost < walls_.ghosts.size(); ++ghost) {
      for (int i = 0; i < Dim; ++i) {
        const WallState<Dim> share = wall_state(walls_, ghost, [&](const Index<Dim>& cell) {
          const Index<Dim> wrapped = walls_.grid.wrap(cell);
          return owned.contains(wrapped) ? velocity_[i](wrapped) : 0.0;
        });
        sums.insert(sums.end(), share.gradient.begin(), share.gradient.end());
      }
    }
    simulation.communicator().sum(sums);
    const double* next = sums.data();
    for (const Ghost<Dim>& ghost : walls_.ghosts) {
      for (Vec<Dim>& row : at_ghosts_[walls_.grid.number(ghost.cell)]) {
        std::copy_n(next, Dim, row.begin());
        next += Dim;
      }
    }
  }

  /// As in the solver, a wall lies at least half way to the next centre.
  void find_blind_faces(Simulation<Dim>& simulation) {
    for (const WallFace<Dim>& face : walls_.faces) {
      if (!face.blind()) continue;
      blind_faces_[face_number(face.cell, face.axis, face.direction)] = {
          simulation.sample({face.point, face.body, {}}).velocity, std::max(face.reach, 0.5)};
    }
  }

  const Walls<Dim>& walls_;
  PerAxis<FieldView<Dim, const double>, Dim> velocity_;
  std::unordered_map<std::size_t, VelocityGradient<Dim>> at_ghosts_;
  std::unordered_map<std::size_t, Neighbour> blind_faces_;
};

}  // namespace

template <int Dim>
std::vector<CellField<Dim>> vortex_fields(Simulation<Dim>& simulation) {
  const auto gradient_at = std::make_shared<const GradientField<Dim>>(simulation);
  const auto vorticity = [gradient_at](const Index<Dim>& cell, int component) {
    const int i = Dim == 2 ? 0 : (component + 1) % 3;
    const int j = (i + 1) % Dim;
    const VelocityGradient<Dim> gradient = (*gradient_at)(cell);
    return gradient[j][i] - gradient[i][j];
  };
  if (Dim == 2) return {{{"vorticity"}, vorticity}};
  // Q = (|rotation|^2 - |strain|^2) / 2
  const auto q_criterion = [gradient_at](const Index<Dim>& cell, int) {
    const VelocityGradient<Dim> gradient = (*gradient_at)(cell);
    double q = 0;
    for (int i = 0; i < Dim; ++i) {
      for (int j = 0; j < Dim; ++j) q -= gradient[i][j] * gradient[j][i] / 2;
    }
    return q;
  };
  return {{{"vorticity", 3}, vorticity}, {{"q_criterion"}, q_criterion}};
}

template std::vector<CellField<2>> vortex_fields(Simulation<2>&);
template std::vector<CellField<3>> vortex_fields(Simulation<3>&);

}  // namespace ghostcell
