#include "solver/src/walls/pressure/wall_coupling.hpp"

#include <algorithm>
#include <tuple>

#include "solver/src/box/parallel.hpp"

namespace ghostcell {
namespace {

/// Calls visit(cell, unknown, weight) for the sources.
template <class Visit>
void for_each_source(const PressureEquations& equations, const Visit& visit) {
  int unknown = 0;
  for (const WallRow& row : equations.rows) visit(row.cell, unknown++, row.scale);
  const auto visit_walls = [&](const SealedRegion& region) {
    double sum = 0;
    for (const WeightedCell& part : region.wall_source) sum += part.weight;
    const double scale = -equations.box[0].diagonal(region.wall_source.front().cell[0]) / sum;
    for (const WeightedCell& part : region.wall_source)
      visit(part.cell, unknown, scale * part.weight);
    ++unknown;
  };
  for (const SealedRegion& pocket : equations.pockets()) visit_walls(pocket);
  if (equations.balances_box()) visit_walls(equations.sealed.front());
}

template <class Visit>
void for_each_condition_term(const PressureEquations& equations, const Visit& visit) {
  int unknown = 0;
  for (const WallRow& row : equations.rows) {
    for (const WeightedCell& term : row.terms) visit(term.cell, unknown, term.weight);
    ++unknown;
  }
  for (const SealedRegion& pocket : equations.pockets()) {
    visit(pocket.first_cell, unknown, 1.0);
    if (equations.box.sealed()) visit(equations.sealed.front().first_cell, unknown, -1.0);
    ++unknown;
  }
}

}  // namespace

std::vector<bool> planes_with_walls(const PressureEquations& equations) {
  std::vector<bool> used(equations.box[0].cells());
  const auto mark = [&](const Index<3>& cell, int, double) { used[cell[0]] = true; };
  for_each_source(equations, mark);
  for_each_condition_term(equations, mark);
  return used;
}

WallCoupling::WallCoupling(const PressureEquations& equations, BoxPoisson& box)
    : transform_(box.transform()), chain_(box.chain()), ranks_(box.ranks()), core_(box.core()) {
  const PlaneRange owned_x{chain_.planes().owned_x().front(), chain_.planes().owned_x().back() + 1};
  std::vector<Link> links;
  const auto keep_owned = [&](const Index<3>& cell, int unknown, double weight) {
    if (owned_x.contains(cell[0])) links.push_back({cell, unknown, weight});
  };
  for_each_source(equations, keep_owned);
  sources_ = gather(std::exchange(links, {}));
  for_each_condition_term(equations, keep_owned);
  conditions_ = gather(std::move(links));
  for (int r = 0; r < equations.rows.size(); ++r) {
    if (equations.rows[r].fluid) fluid_rows_.push_back(r);
  }
  for (int part = 0; part < thread_count(); ++part) {
    workspaces_.emplace_back(transform_.z_modes().cells, transform_.y_modes().slots);
  }
  if (!equations.balances_box()) return;
  std::vector<double> unit(equations.unknowns());
  unit.at(unit.size() - 1) = 1;
  std::vector<double> misfit(unit.size());
  mean_scale_ = 1;
  misfit_of_strengths(unit, misfit);
  mean_scale_ = 1 / misfit.back();
}

WallCoupling::CellMatrix WallCoupling::gather(std::vector<Link> links) const {
  std::stable_sort(links.begin(), links.end(), [](const Link& a, const Link& b) {
    return std::tie(a.cell[0], a.cell[2], a.cell[1]) < std::tie(b.cell[0], b.cell[2], b.cell[1]);
  });
  const std::vector<int>& chain_x = chain_.planes().x;
  CellMatrix matrix;
  for (const Link& link : links) {
    if (matrix.cells.empty() || matrix.cells.back()[0] != link.cell[0]) {
      const auto place = std::lower_bound(chain_x.begin(), chain_x.end(), link.cell[0]);
      matrix.planes.push_back(
          {static_cast<int>(place - chain_x.begin()), static_cast<int>(matrix.cells.size())});
    }
    if (matrix.cells.empty() || matrix.cells.back() != link.cell) matrix.cells.push_back(link.cell);
    matrix.planes.back().end_cell = static_cast<int>(matrix.cells.size());
    matrix.entries.push_back({matrix.planes.back().end_cell - 1, link.unknown, link.weight});
  }
  matrix.values.resize(matrix.cells.size());
  return matrix;
}

template <class Body>
void WallCoupling::for_each_plane(const CellMatrix& matrix, const Body& body) {
  const int parts =
      std::min<int>(parts_for(matrix.planes.size() * chain_.modes()), workspaces_.size());
  split_among(parts, matrix.planes.size(), [&](int part, int begin, int end) {
    for (int p = begin; p < end; ++p) body(matrix.planes[p], workspaces_[part].rows());
  });
}

void WallCoupling::add_sources(std::span<const double> strengths, Spectrum& source) {
  std::vector<double>& values = sources_.values;
  std::fill(values.begin(), values.end(), 0);
  for (const auto& entry : sources_.entries)
    values[entry.cell] += entry.weight * strengths[entry.unknown];

  const AxisModes& y = transform_.y_modes();
  const AxisModes& z = transform_.z_modes();
  for_each_plane(sources_, [&](const CellMatrix::Plane& plane, Rows<double> work) {
    int first = plane.first_cell;
    int end = plane.end_cell;
    while (first < end && values[first] == 0) ++first;
    while (first < end && values[end - 1] == 0) --end;
    if (first == end) return;
    const int low = sources_.cells[first][2];
    const int high = sources_.cells[end - 1][2] + 1;
    const Rows<double> amplitudes{source[plane.place], y.slots};
    const Rows<double> rows = z.cells == 1 ? amplitudes : work;
    if (z.cells > 1) std::fill(work[low], work[high], 0);
    for (int c = first; c < end; ++c) {
      const Index<3>& cell = sources_.cells[c];
      if (values[c] != 0) add_multiple(y.slots, values[c], y.analysis[cell[1]], rows[cell[2]]);
    }
    if (z.cells == 1) return;
    multiply_add({z.cells, high - low, y.slots}, transposed(z.analysis.rows().from(low)),
                 work.from(low), amplitudes);
  });
}

void WallCoupling::solve_for_misfit(std::span<double> misfit) {
  const double mean_source = chain_.solve_core(core_);
  const AxisModes& y = transform_.y_modes();
  const AxisModes& z = transform_.z_modes();
  for_each_plane(conditions_, [&](const CellMatrix::Plane& plane, Rows<double> work) {
    const int low = conditions_.cells[plane.first_cell][2];
    const int high = conditions_.cells[plane.end_cell - 1][2] + 1;
    const Rows<double> amplitudes{core_[plane.place], y.slots};
    const Rows<double> rows = z.cells == 1 ? amplitudes : work;
    if (z.cells > 1) {
      multiply({high - low, z.cells, y.slots}, plain(z.shapes.rows().from(low)), amplitudes,
               work.from(low));
    }
    for (int c = plane.first_cell; c < plane.end_cell; ++c) {
      const Index<3>& cell = conditions_.cells[c];
      conditions_.values[c] = dot_product(y.slots, y.shapes[cell[1]], rows[cell[2]]);
    }
  });
  std::fill(misfit.begin(), misfit.end(), 0);
  for (const auto& entry : conditions_.entries) {
    misfit[entry.unknown] += entry.weight * conditions_.values[entry.cell];
  }
  ranks_.sum(misfit);
  misfit.back() += mean_scale_ * mean_source;
}

void WallCoupling::misfit_of_source(const Spectrum& source, std::span<double> misfit) {
  const PlaneRange mine = chain_.planes().owned_core();
  split_among(parts_for(std::size_t{1} * mine.count() * chain_.modes() / 4), mine.count(),
              [&](int, int begin, int end) {
                for (int i = mine.begin + begin; i < mine.begin + end; ++i)
                  std::copy_n(source[i], chain_.modes(), core_[i]);
              });
  solve_for_misfit(misfit);
}

void WallCoupling::misfit_of_strengths(std::span<const double> strengths,
                                       std::span<double> misfit) {
  const PlaneRange mine = chain_.planes().owned_core();
  for (int i = mine.begin; i < mine.end; ++i) std::fill_n(core_[i], chain_.modes(), 0);
  add_sources(strengths, core_);
  solve_for_misfit(misfit);
  for (const int row : fluid_rows_) misfit[row] += strengths[row];
}

}  // namespace ghostcell
