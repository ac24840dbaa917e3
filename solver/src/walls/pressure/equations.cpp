#include "solver/src/walls/pressure/equations.hpp"

#include <algorithm>
#include <map>

#include "solver/src/box/domain.hpp"
#include "solver/src/box/wide_axis.hpp"

namespace ghostcell {
namespace {

AxisOperator second_difference(const Axis& axis, bool low_open, bool high_open) {
  const int n = axis.cells();
  AxisOperator result{std::vector<double>(n), std::vector<double>(n + 1), axis.periodic()};
  for (int i = 0; i < n; ++i) result.widths[i] = axis.width(i);
  for (int i = 0; i <= n; ++i) {
    result.conductances[i] = 2 / (result.widths[(i + n - 1) % n] + result.widths[i % n]);
  }
  if (!axis.periodic()) {
    result.conductances.front() = low_open ? 2 / result.widths.front() : 0;
    result.conductances.back() = high_open ? 2 / result.widths.back() : 0;
  }
  return result;
}

/// On the projected faces. Without any, the flux comes out as zero wherever it is put.
template <int Dim>
std::vector<WeightedCell> wall_source(const Problem<Dim>& problem, const Walls<Dim>& walls,
                                      int region) {
  std::vector<WeightedCell> projected;
  std::vector<WeightedCell> others;
  for (const WallFace<Dim>& face : walls.faces) {
    if (walls.tags.region(face.cell) != region) continue;
    const double width = walls.grid[face.axis].width(face.cell[face.axis]);
    (is_projected(problem, face) ? projected : others)
        .push_back({with_z(face.cell), std::abs(face.normal[face.axis]) / width});
  }
  return projected.empty() ? others : projected;
}

template <int Dim>
std::vector<SealedRegion> sealed_regions(const Problem<Dim>& problem, const Walls<Dim>& walls) {
  std::vector<SealedRegion> sealed;
  for (int r = 0; r < walls.regions.size(); ++r) {
    const Region<Dim>& region = walls.regions[r];
    if (has_outflow(problem, region)) continue;
    sealed.push_back({r, with_z(region.first_cell), region.cells, wall_source(problem, walls, r)});
  }
  std::stable_sort(sealed.begin(), sealed.end(),
                   [](const SealedRegion& a, const SealedRegion& b) { return a.cells > b.cells; });
  return sealed;
}

template <int Dim>
class WallRowBuilder {
 public:
  WallRowBuilder(const Walls<Dim>& walls, const BoxOperator& box) : walls_(walls), box_(box) {
    for (int g = 0; g < walls.ghosts.size(); ++g) unused_ghosts_[number(walls.ghosts[g].cell)] = g;
  }

  void close(const WallFace<Dim>& face) {
    WallRow& row = row_at(face.cell);
    const AxisOperator& axis = box_[face.axis];
    const double weight = -axis.weight(row.cell[face.axis], face.direction) / row.scale;
    Index<3> beyond = row.cell;
    beyond[face.axis] = axis.neighbour(beyond[face.axis], face.direction);
    row.fluid = true;
    row.terms.push_back({row.cell, -weight});
    if (beyond[face.axis] >= 0) row.terms.push_back({beyond, weight});
  }

  /// Adds the relation of the ghost in this cell, and those of the ghosts that it reads.
  void use_ghost(const Index<Dim>& cell) {
    constexpr double negligible = 1e-14;
    std::vector<Index<Dim>> waiting{cell};
    while (!waiting.empty()) {
      const auto ghost = unused_ghosts_.extract(number(waiting.back()));
      waiting.pop_back();
      if (!ghost) continue;
      const GhostRow<Dim> relation = ghost_row(walls_, ghost.mapped(), Condition::neumann);
      WallRow& row = row_at(walls_.ghosts[ghost.mapped()].cell);
      row.terms.push_back({row.cell, 1});
      for (const auto& term : relation.terms) {
        if (std::abs(term.weight) < negligible) continue;
        row.terms.push_back({with_z(wrapped(term.cell)), -term.weight});
        waiting.push_back(term.cell);
      }
    }
  }

  std::vector<WallRow> take_rows() {
    std::vector<WallRow> rows;
    rows.reserve(rows_.size());
    for (auto& [place, row] : rows_) rows.push_back(std::move(row));
    return rows;
  }

 private:
  Index<Dim> wrapped(Index<Dim> cell) const {
    for (int a = 0; a < Dim; ++a) {
      cell[a] = walls_.grid[a].wrap(cell[a]);
      if (cell[a] < 0) throw std::logic_error("a ghost relation reads a cell outside the grid");
    }
    return cell;
  }
  std::size_t number(const Index<Dim>& cell) const { return walls_.grid.number(wrapped(cell)); }
  WallRow& row_at(const Index<Dim>& cell) {
    WallRow& row = rows_[number(cell)];
    row.cell = with_z(wrapped(cell));
    // A unit strength then raises phi by about one. Without z, so that layers stay equal.
    row.scale = -box_[0].diagonal(row.cell[0]) - box_[1].diagonal(row.cell[1]);
    return row;
  }

  const Walls<Dim>& walls_;
  const BoxOperator& box_;
  std::map<std::size_t, int> unused_ghosts_;
  std::map<std::size_t, WallRow> rows_;
};

}  // namespace

template <int Dim>
BoxOperator box_operator(const Problem<Dim>& problem, const Walls<Dim>& walls) {
  const auto open = [&](int side) {
    return problem.sides[side].type == SideType::outflow &&
           std::ranges::any_of(walls.regions,
                               [&](const Region<Dim>& region) { return region.touches[side]; });
  };
  BoxOperator box;
  for (int a = 0; a < Dim; ++a)
    box[a] = second_difference(control_axis(problem, walls.grid, a), open(2 * a), open(2 * a + 1));
  return box;
}

template <int Dim>
PressureEquations pressure_equations(const Problem<Dim>& problem, const Walls<Dim>& walls) {
  PressureEquations equations{box_operator(problem, walls), {}, sealed_regions(problem, walls)};
  WallRowBuilder<Dim> builder(walls, equations.box);
  for (const WallFace<Dim>& face : walls.faces) {
    if (is_projected(problem, face)) {
      builder.use_ghost(walls.ghosts[face.ghost].cell);
    } else {
      builder.close(face);
    }
  }
  equations.rows = builder.take_rows();
  return equations;
}

template BoxOperator box_operator(const Problem<2>&, const Walls<2>&);
template BoxOperator box_operator(const Problem<3>&, const Walls<3>&);
template PressureEquations pressure_equations(const Problem<2>&, const Walls<2>&);
template PressureEquations pressure_equations(const Problem<3>&, const Walls<3>&);

}  // namespace ghostcell
