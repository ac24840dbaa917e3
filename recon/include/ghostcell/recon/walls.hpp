// Bodies laid on a grid: tags, ghost cells in dependency levels, and the faces that bound the
// fluid.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "ghostcell/recon/grid.hpp"
#include "ghostcell/recon/shape.hpp"
#include "ghostcell/recon/stencil.hpp"

namespace ghostcell {

/// A scheme's number. These are built in; scheme.hpp has the objects, and numbers for more.
enum class Scheme : std::uint8_t {
  hgc,            ///< hybrid ghost cells, on either side of the wall
  cgc,            ///< classical ghost cells, inside the solid
  cgc_es,         ///< classical ghost cells, with stencils extended to keep alpha <= alpha_limit
  image_point,    ///< classical ghost cells, filled by sweeps over stored image-point weights
  hgc_quadratic,  ///< hybrid ghost cells, with three cells along each axis
  hgc_cubic,      ///< and with four
};

struct Method {
  Scheme scheme = Scheme::hgc;
  double alpha_limit = 0.5;  ///< where cgc_es starts to extend a stencil
  int layers = 1;            ///< 2 adds the solid cells with psi <= 1.5 dn
};

/// The numbers are those of the paper's Figure 1.
enum class Tag : std::int8_t { fluid = 0, solid = 1, ghost = 2, fluid_side_ghost = -2 };

inline bool is_ghost(Tag tag) { return tag == Tag::ghost || tag == Tag::fluid_side_ghost; }

/// The tag of every cell, kept as runs along x, so that its size goes with the area of the walls.
template <int Dim>
struct TagMap {
  struct Run {
    int end = 0;  ///< one past its last cell
    Tag tag = Tag::fluid;
    int region = -1;  ///< of a fluid run: the connected part of the fluid that holds it
  };
  Index<Dim> shape{};
  std::vector<Run> runs;
  std::vector<std::size_t> row_begin;  ///< for each row along x, in grid order, its first run

  const Run& run(const Index<Dim>& cell) const {
    std::size_t row = 0;
    for (int a = Dim - 1; a > 0; --a) row = row * shape[a] + cell[a];
    const Run* found = &runs[row_begin[row]];
    while (found->end <= cell[0]) ++found;
    return *found;
  }
  Tag operator()(const Index<Dim>& cell) const { return run(cell).tag; }
  int region(const Index<Dim>& cell) const { return run(cell).region; }
};

/// A connected part of the fluid.
template <int Dim>
struct Region {
  std::size_t cells = 0;
  Index<Dim> first_cell{};
  PerAxis<bool, 2 * Dim> touches{};  ///< x_min, x_max, y_min, ...; never a periodic side
};

/// A face of a fluid cell with a wall beyond it.
template <int Dim>
struct WallFace {
  Index<Dim> cell{};  ///< the fluid cell
  int axis = 0;
  int direction = 1;  ///< +1 or -1: the way from the cell through the face
  int body = 0;
  /// The ghost beyond the face. At a thin part or a sharp corner the cell beyond belongs to
  /// another wall, or is fluid: the face is then blind, and this is -1.
  int ghost = -1;
  Vec<Dim> point;    ///< that ghost's wall point; if blind, where the grid line meets the wall
  Vec<Dim> normal;   ///< at `point`, into the fluid
  double reach = 1;  ///< if blind: from the cell to `point`, over the distance to the next centre

  bool blind() const { return ghost < 0; }
};

/// Where the paper's stencil could not be used as it stands.
template <int Dim>
struct Fallback {
  enum Kind : std::uint8_t {
    line_stencil,      ///< a ghost is filled along one grid line
    moved_wall,        ///< and there was no room to extend it, so the wall moved by part of a cell
    blind_face,        ///< see WallFace
    closed_gap,        ///< a gap between two walls holds no cell centre here, and passes no fluid
    filled_pocket,     ///< a sealed pocket of a few cells was made solid
    unseen_part,       ///< a wire or speck meets no grid line here, so the fluid does not feel it
    bilinear_stencil,  ///< a scheme's own rows had no room, so the ghost has the paper's
  };
  Kind kind = line_stencil;
  int body = 0;
  Vec<Dim> place;
  double width = 0;  ///< of the gap or thin part, where it is known
};

/// phi_cell = the sum of weight * phi over `terms` + wall * (what is given at the wall).
template <int Dim>
struct Relation {
  struct Term {
    Index<Dim> cell{};
    double weight = 0;
  };
  Index<Dim> cell{};
  int ghost = 0;  ///< its place in Walls::ghosts
  int count = 0;
  PerAxis<Term, stencil_corners<Dim>> storage{};
  double wall = 0;

  std::span<const Term> terms() const { return {storage.data(), static_cast<std::size_t>(count)}; }
};

/// A relation of any length: the ghost's value is the sum of weight * phi over `terms`, plus
/// wall * (what is given at the wall).
template <int Dim>
struct GhostRow {
  std::vector<typename Relation<Dim>::Term> terms{};
  double wall = 0;
};

/// A cell's weights in the value and in the gradient at a wall point.
template <int Dim>
struct SurfaceTerm {
  Index<Dim> cell{};
  double value = 0;
  Vec<Dim> gradient{};
};

/// All that a scheme says of one ghost.
template <int Dim>
struct SchemeRows {
  GhostRow<Dim> dirichlet{};
  GhostRow<Dim> neumann{};
  /// For the pressure itself; its increment always takes `neumann`, and by default so does it.
  /// What is given at the wall is the body force along the normal.
  std::optional<GhostRow<Dim>> pressure{};
  /// These may include the ghost. With none, the paper's surface formulas are used.
  std::vector<SurfaceTerm<Dim>> surface{};
  /// A pressure ghost that does not continue the fluid's pressure leaves a kink, which the flow
  /// solver must keep out of the face across the cell from the ghost.
  bool mend_opposite_faces = true;
};

template <int Dim>
struct Walls {
  Grid<Dim> grid;
  std::vector<Body<Dim>> bodies;
  Method method;
  TagMap<Dim> tags;
  std::vector<Region<Dim>> regions;
  std::vector<Ghost<Dim>> ghosts;        ///< level by level, each cycle's members side by side
  std::vector<std::size_t> level_begin;  ///< the first ghost of each level, then their count
  std::vector<WallFace<Dim>> faces;
  std::vector<Fallback<Dim>> fallbacks;
  /// One for each ghost; or none, if the scheme has the paper's closed form.
  std::vector<SchemeRows<Dim>> rows{};
  bool swept = false;  ///< the ghosts are filled by sweeps, whatever their levels

  int levels() const { return static_cast<int>(level_begin.size()) - 1; }
  int cycles() const;
  /// The largest alpha of any ghost, along each axis.
  Vec<Dim> alpha_max() const;
  Vec<Dim> wall_point(const Ghost<Dim>& ghost) const {
    return grid.centre(ghost.cell) + ghost.to_wall();
  }
  /// See SchemeRows::mend_opposite_faces.
  bool needs_mend(const WallFace<Dim>& face) const {
    return rows.empty() || face.blind() || rows[face.ghost].mend_opposite_faces;
  }
  /// A wall point, moved by whole periods to where its body was given.
  Vec<Dim> on_body(const Vec<Dim>& point, int body) const;
  /// The nearest wall of any body or periodic image. Here the normal points into the fluid, and
  /// the distance is negative in the solid. Needs at least one body.
  WallPoint<Dim> nearest_wall(const Vec<Dim>& x) const;
};

/// Tags the cells, chooses the stencils and orders them. No fluid cell touches a plain solid
/// cell, and no stencil reads one. Throws BadInput if no fluid is left.
template <int Dim>
Walls<Dim> build_walls(Grid<Dim> grid, std::vector<Body<Dim>> bodies, const Method& method = {});

/// The most ghosts that one cycle of the paper's stencils may hold.
inline constexpr int largest_cycle = 12;

/// Sorts ghosts into dependency levels in O(N_g), sets their `block`, and returns `level_begin`.
template <int Dim>
std::vector<std::size_t> order_by_levels(const Grid<Dim>& grid, std::vector<Ghost<Dim>>& ghosts);

/// The scheme's linear relation for one ghost, as for a row of a matrix.
template <int Dim>
GhostRow<Dim> ghost_row(const Walls<Dim>& walls, int ghost, Condition condition);

/// See SchemeRows::pressure.
template <int Dim>
GhostRow<Dim> pressure_row(const Walls<Dim>& walls, int ghost);

/// The paper's relation, whatever the scheme.
template <int Dim>
GhostRow<Dim> closed_form_row(const Ghost<Dim>& ghost, Condition condition);

/// Visits the cells that any fill of a ghost reads. Some may repeat.
template <int Dim, class Visit>
void for_each_dependency(const SchemeRows<Dim>& rows, Visit&& visit) {
  for (const auto& term : rows.dirichlet.terms) visit(term.cell);
  for (const auto& term : rows.neumann.terms) visit(term.cell);
  if (!rows.pressure) return;
  for (const auto& term : rows.pressure->terms) visit(term.cell);
}

template <int Dim, class Visit>
void for_each_dependency(const Walls<Dim>& walls, std::size_t ghost, Visit&& visit) {
  if (walls.rows.empty()) return for_each_dependency(walls.ghosts[ghost], visit);
  for_each_dependency(walls.rows[ghost], visit);
}

/// The value and the gradient at a ghost's wall point, by the scheme of `walls`. `field(cell)`
/// gives a cell's value, and the ghosts must have been filled.
template <int Dim, class Field>
WallState<Dim> wall_state(const Walls<Dim>& walls, std::size_t ghost, const Field& field) {
  if (walls.rows.empty() || walls.rows[ghost].surface.empty()) {
    return wall_state(walls.ghosts[ghost], field);
  }
  WallState<Dim> state;
  for (const SurfaceTerm<Dim>& term : walls.rows[ghost].surface) {
    const double value = field(term.cell);
    state.value += term.value * value;
    state.gradient += term.gradient * value;
  }
  return state;
}

/// ghost_row() in a fixed size. Throws BadInput for a row of more than 2^Dim cells.
template <int Dim>
Relation<Dim> ghost_relation(const Walls<Dim>& walls, int ghost, Condition condition);

/// Those of all ghosts, in grid order.
template <int Dim>
std::vector<Relation<Dim>> ghost_relations(const Walls<Dim>& walls, Condition condition);

}  // namespace ghostcell
