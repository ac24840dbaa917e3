#include "solver/src/walls/pressure/wall_symmetry.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace ghostcell {
namespace {

/// The row that `move` takes this one to, or -1 if there is none with the same weights.
template <class Move>
int image_of_row(const std::vector<WallRow>& rows, const WallRow& row, const Move& move) {
  const auto in_grid_order = [](const WallRow& left, const Index<3>& cell) {
    return std::tie(left.cell[2], left.cell[1], left.cell[0]) < std::tie(cell[2], cell[1], cell[0]);
  };
  const auto image = std::lower_bound(rows.begin(), rows.end(), move(row.cell), in_grid_order);
  if (image == rows.end() || image->cell != move(row.cell) || image->fluid != row.fluid) return -1;
  std::vector<WeightedCell> moved = row.terms;
  for (WeightedCell& term : moved) term.cell = move(term.cell);
  const auto same = [](const WeightedCell& a, const WeightedCell& b) {
    return a.cell == b.cell && std::abs(a.weight - b.weight) <= node_round_off;
  };
  return std::is_permutation(moved.begin(), moved.end(), image->terms.begin(), image->terms.end(),
                             same)
             ? static_cast<int>(image - rows.begin())
             : -1;
}

bool layers_are_equal(const PressureEquations& equations) {
  const std::vector<WallRow>& rows = equations.rows;
  const int layers = equations.box[2].cells();
  if (layers == 1 || rows.size() % layers != 0) return false;
  const int part = static_cast<int>(rows.size()) / layers;
  for (int r = 0; r < rows.size(); ++r) {
    const auto raise = [&](Index<3> cell) {
      return Index<3>{cell[0], cell[1], cell[2] == 0 ? r / part : -1};
    };
    if (image_of_row(rows, rows[r % part], raise) != r) return false;
  }
  return true;
}

/// Doubles the copies if every row has a mirror image other than itself.
void try_mirror(const PressureEquations& equations, int axis, WallSymmetry& symmetry) {
  if (!equations.box[axis].mirror_symmetric()) return;
  const auto mirror = [&](Index<3> cell) {
    cell[axis] = equations.box[axis].cells() - 1 - cell[axis];
    return cell;
  };
  std::vector<int> near;
  std::vector<int> far;
  for (const int r : symmetry.unknowns) {
    const WallRow& row = equations.rows[r];
    if (row.cell[axis] >= mirror(row.cell)[axis]) continue;
    near.push_back(r);
    far.push_back(image_of_row(equations.rows, row, mirror));
    if (far.back() < 0) return;
  }
  if (2 * near.size() != symmetry.unknowns.size()) return;
  near.insert(near.end(), far.begin(), far.end());
  symmetry.unknowns = std::move(near);
  symmetry.copies *= 2;
}

}  // namespace

WallSymmetry wall_symmetry(const PressureEquations& equations) {
  WallSymmetry symmetry{
      .unknowns = std::vector<int>(equations.unknowns() - (equations.balances_box() ? 1 : 0))};
  std::iota(symmetry.unknowns.begin(), symmetry.unknowns.end(), 0);
  if (!equations.pockets().empty()) return symmetry;
  if (layers_are_equal(equations)) {
    symmetry.kind = WallSymmetry::Kind::layers;
    symmetry.copies = equations.box[2].cells();
    return symmetry;
  }
  for (const int axis : {1, 2}) try_mirror(equations, axis, symmetry);
  return symmetry;
}

}  // namespace ghostcell
