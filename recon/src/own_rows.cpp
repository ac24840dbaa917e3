#include "recon/src/own_rows.hpp"

#include <algorithm>

#include "recon/src/stencils.hpp"

namespace ghostcell::detail {
namespace {

template <int Dim>
const RowMaker<Dim>& row_maker(const WallScheme& scheme) {
  if constexpr (Dim == 2) {
    return scheme.rows_2d;
  } else {
    return scheme.rows_3d;
  }
}

template <int Dim>
class GhostSurroundings final : public Surroundings<Dim> {
 public:
  GhostSurroundings(NearCells<Dim>& near, const Ghost<Dim>& ghost) : near_(near), ghost_(ghost) {}

  const Grid<Dim>& grid() const override { return near_.grid(); }
  bool is_fluid(const Index<Dim>& cell) const override { return near_.is_fluid(cell); }
  bool can_read(const Index<Dim>& cell) const override {
    for (int a = 0; a < Dim; ++a) {
      if (std::abs(cell[a] - ghost_.cell[a]) >= grid()[a].cells()) return false;
    }
    if (cell == ghost_.cell) return false;
    const auto holds_cell = [&](const CellBox<Dim>& box) { return box.contains(cell); };
    if (std::none_of(one_wall_.begin(), one_wall_.end(), holds_cell)) {
      const CellBox<Dim> box = box_between<Dim>(ghost_.cell, cell);
      if (!holds_one_wall(near_, box, ghost_)) return false;
      one_wall_.push_back(box);
    }
    return !near_.at(cell)->has_no_value();
  }

 private:
  NearCells<Dim>& near_;
  const Ghost<Dim>& ghost_;
  mutable std::vector<CellBox<Dim>> one_wall_;  // the boxes known to hold no other wall
};

/// What makes a row useless, or null.
template <int Dim>
const char* row_fault(const GhostRow<Dim>& row, const Index<Dim>& own_cell) {
  double sum = row.wall;
  for (const auto& term : row.terms) {
    if (term.cell == own_cell) return "a row that reads the ghost itself; solve it for the ghost";
    sum += term.weight;
  }
  if (!std::isfinite(sum)) return "a weight that is not finite; give no rows to fall back";
  return row.terms.empty() && row.wall == 0 ? "an empty row; give one for each condition" : nullptr;
}

template <int Dim>
const char* tidy_rows(SchemeRows<Dim>& rows, const Index<Dim>& own_cell) {
  for (GhostRow<Dim>* row :
       {&rows.dirichlet, &rows.neumann, rows.pressure ? &*rows.pressure : nullptr}) {
    if (row == nullptr) continue;
    std::erase_if(row->terms, [](const auto& term) { return term.weight == 0; });
    if (const char* fault = row_fault(*row, own_cell)) return fault;
  }
  for (const SurfaceTerm<Dim>& term : rows.surface) {
    if (!std::isfinite(term.value + norm(term.gradient)))
      return "a surface weight that is not finite";
  }
  return nullptr;
}

}  // namespace

template <int Dim>
bool has_own_rows(const WallScheme& scheme) {
  if (row_maker<Dim>(scheme)) return true;
  if (!row_maker<5 - Dim>(scheme)) return false;
  throw BadInput("the scheme '" + scheme.name + "' has no rows for " + std::to_string(Dim) +
                 "D; choose another, or give it rows_" + std::to_string(Dim) + "d");
}

template <int Dim>
std::optional<SchemeRows<Dim>> own_rows(NearCells<Dim>& near, const WallScheme& scheme,
                                        const Ghost<Dim>& ghost) {
  const GhostSurroundings<Dim> around(near, ghost);
  std::optional<SchemeRows<Dim>> rows = row_maker<Dim>(scheme)(ghost, around);
  if (!rows) return std::nullopt;
  if (const char* fault = tidy_rows(*rows, ghost.cell)) {
    std::string cell;
    for (const int index : ghost.cell) cell += " " + std::to_string(index);
    throw BadInput("the scheme '" + scheme.name + "' gave the ghost in cell" + cell + " " + fault);
  }
  bool readable = true;
  for_each_dependency(*rows, [&](const Index<Dim>& cell) { readable &= around.can_read(cell); });
  for (const SurfaceTerm<Dim>& term : rows->surface) {
    readable &= term.cell == ghost.cell || around.can_read(term.cell);
  }
  if (!readable) return std::nullopt;
  return rows;
}

template bool has_own_rows<2>(const WallScheme&);
template bool has_own_rows<3>(const WallScheme&);
template std::optional<SchemeRows<2>> own_rows(NearCells<2>&, const WallScheme&, const Ghost<2>&);
template std::optional<SchemeRows<3>> own_rows(NearCells<3>&, const WallScheme&, const Ghost<3>&);

}  // namespace ghostcell::detail
