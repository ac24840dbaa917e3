// Tridiagonal solves for the ADI step, on a bundle of grid lines at a time:
//
//   -below[i] x[i-1] + diagonal[i] x[i] - above[i] x[i+1] = r[i]
//
// A line that no wall cuts has the same rows as any other, and uses shared factors.
#pragma once

#include <vector>

#include "solver/kernels/lookahead.hpp"
#include "solver/kernels/pack.hpp"

namespace ghostcell {

/// Enough independent recurrences to hide the latency of one.
inline constexpr int bundle_packs = 4;
inline constexpr int bundle_lines = bundle_packs * lanes;

/// One number for each line of a bundle.
using Across = std::array<Pack, bundle_packs>;

/// What is known of a face below a cell of a line; for the face above, shift left by one.
namespace line_flag {
inline constexpr int wall = 1 << 0;       ///< beyond it x is -x
inline constexpr int flux_wall = 1 << 2;  ///< as well, if for the scalar x beyond is +x
inline constexpr int twice = 1 << 4;      ///< -x is taken twice
inline constexpr int fourfold = 1 << 6;

/// A wall beyond which x is -x times 1, 2, 4 or 8.
constexpr int wall_with(int response) {
  return wall | (response == 2 || response == 8 ? twice : 0) | (response >= 4 ? fourfold : 0);
}
}  // namespace line_flag

struct LineRow {
  double below = 0;
  double above = 0;
  double diagonal = 1;
  // Of the elimination from the first row on:
  double inverse_pivot = 1;
  double carried = 0;  ///< below / pivot
  double ratio = 0;    ///< above / pivot
};

/// The rows after which a value's influence is far below round-off, if no `below` or `above`
/// exceeds `coupling`; at most `length`.
int diffusion_reach(double coupling, int length);

struct LineRows {
  std::vector<LineRow> rows;
  int reach = 0;

  void factorise();
};

/// Pack k of row i lies at data[starts[k] + i * stride]. Starts may repeat.
struct LineBundle {
  double* data = nullptr;
  std::array<Offset, bundle_packs> starts{};
  Offset stride = 0;
  const std::uint8_t* flags = nullptr;  ///< null, or a line_flag byte for each row and line
  bool is_scalar = false;
  Offset ahead = 0;           ///< to any lines that come soon, which are fetched meanwhile
  Lookahead* soon = nullptr;  ///< or any other cells, if these lines are in the cache
};

/// The unknowns just outside the rows, on another rank or past a periodic side.
struct LineNeighbours {
  Across below{};
  Across above{};
};

/// Replaces r by x, or by x + base if that is given. `scratch` holds one Across per row.
void solve_lines(const LineRows& line, const LineBundle& bundle, const LineNeighbours& outside,
                 const double* base, Across* scratch);

/// constant + per_below * (the unknown under the first row) + per_above * (that over the last)
struct LineEnd {
  Pack constant{};
  Pack per_below{};
  Pack per_above{};
};

/// How the first and last unknowns of a stretch of line depend on its neighbours.
struct LineEnds {
  LineEnd first;
  LineEnd last;
};

using BundleEnds = std::array<LineEnds, bundle_packs>;

BundleEnds find_line_ends(const LineRows& line, const LineBundle& bundle);

/// The neighbours of the first stretch in a ring of `count`, whose ends lie `stride` apart. An
/// open line is a ring with no coupling at its sides.
LineNeighbours solve_ring(const BundleEnds* stretches, Offset stride, int count);

/// Copies `length` cells of some rows of a field into columns, and back.
void rows_to_columns(const double* field, const Offset* rows, int length, Across* columns);
void columns_to_rows(const Across* columns, const Offset* rows, int length, double* field);

}  // namespace ghostcell
