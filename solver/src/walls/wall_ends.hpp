// How the lines of the diffusion step end at a wall.
//
// A ghost depends on cells of several lines, so no line can hold its relation. Instead the change
// over a stage is predicted from the stage before, and the ghosts are filled from that. A line
// then takes
//
//   (the ghost's change beyond its prediction) = -c (the same of the cell next to it),
//
// which errs only at second order in time. c is 1 for the paper's stencil, and -1 at a flux wall.
#pragma once

#include "solver/src/walls/flux_walls.hpp"
#include "solver/src/walls/wall_conditions.hpp"

namespace ghostcell {

/// c, for a given value: 1, 2, 4 or 8. The step is stable if a ghost responds no more than that.
template <int Dim>
int ghost_response(const Walls<Dim>& walls, const WallFace<Dim>& face) {
  if (walls.rows.empty() || face.blind()) return 1;
  // To a change of all its cells alike, and to a zigzag along the line.
  const GhostRow<Dim>& row = walls.rows[face.ghost].dirichlet;
  double zigzag = 0;
  for (const auto& term : row.terms) {
    Index<Dim> on_line = walls.ghosts[face.ghost].cell;
    on_line[face.axis] = term.cell[face.axis];
    if (on_line == term.cell) zigzag += std::abs(term.weight);
  }
  const double response = std::max(std::min(row.wall - 1, 2.0), zigzag) - 1e-6;
  return response > 4 ? 8 : response > 2 ? 4 : response > 1 ? 2 : 1;
}

/// Where a line is stiffer than the true relation, a whole prediction would ring at long steps. So
/// it fades beyond this step times diffusivity over squared width, found by trials on random walls.
inline double prediction_share(const Stage& stage, double diffusivity, double width, int order) {
  return 1 / std::max(1.0, stage.step * diffusivity / ((order == 2 ? 8 : 2) * width * width));
}

/// The stage's length times the diffusivity, times the implicit share and times a half.
struct DiffusionWeights {
  double implicit = 0;
  double half = 0;
};

template <int Dim>
class WallEnds {
 public:
  WallEnds(const Mesh<Dim>& mesh, WallConditions<Dim>& conditions, FluxWalls<Dim>& flux_walls,
           std::size_t fields);

  /// Call at a stage's start, while the flow still knows its last one.
  void predict_cells(const Flow<Dim>& flow, const Stage& stage);
  /// Finds a field's terms from that prediction. Uses the flow's `increment`. Collective.
  void predict_ghosts(Flow<Dim>& flow, int field, DiffusionWeights weights);
  /// The same from any change of the fluid cells, with or without that of the walls' own values.
  void find_terms(const Flow<Dim>& flow, int field, Field& change, DiffusionWeights weights,
                  bool of_walls);
  /// Adds the terms of the lines along an axis, in the cells from `begin` up to `end`.
  void add_terms(int field, int axis, Field& rhs, Offset begin, Offset end) const;
  /// Adds the wall faces' share of -weight L change, once the scalar's terms are found from it.
  void close_lines(const Transported<Dim>& scalar, const Field& change, double weight,
                   Field& result) const;

 private:
  struct End {
    Offset inner = 0;
    int link = 0;
    double laplace = 0;
    double response = 1;
  };

  const Mesh<Dim>& mesh_;
  WallConditions<Dim>& conditions_;
  FluxWalls<Dim>& flux_walls_;
  std::vector<Offset> cells_;            ///< the owned ones that a ghost or a line's end reads
  double stiff_width_ = HUGE_VAL;        ///< the least at a wall, unless its lines are the paper's
  Exchange ghosts_beyond_;               ///< brings the ghosts that lie in the halo
  PerAxis<std::vector<End>, Dim> ends_;  ///< in the order of memory
  std::vector<std::vector<double>> predicted_;  ///< for each field and each of cells_
  PerAxis<double, Dim + 1> shares_{};           ///< of each field's prediction
  std::vector<std::vector<double>> terms_;      ///< for each field and link
};

/// Stores each field's rate of change over the last stage in its `tendency`, unless it is there.
/// That outlasts a change of the walls, and can be saved.
template <int Dim>
void keep_rates(Flow<Dim>& flow);

}  // namespace ghostcell
