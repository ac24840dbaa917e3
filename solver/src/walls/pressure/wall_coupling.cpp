#include "solver/src/walls/pressure/wall_coupling.hpp"

#include <algorithm>

#include "solver/src/box/parallel.hpp"

namespace ghostcell {

WallCoupling::WallCoupling(const PressureEquations& equations, BoxPoisson& box)
    : y_(box.y_modes()),
      z_(box.layers()),
      chain_(box.chain()),
      ranks_(box.ranks()),
      sources_(source_terms(equations), chain_.planes()),
      conditions_(condition_terms(equations), chain_.planes()),
      source_values_(sources_.cells.size()),
      condition_values_(conditions_.cells.size()),
      core_(box.core()) {
  for (int r = 0; r < equations.rows.size(); ++r) {
    if (equations.rows[r].fluid) fluid_rows_.push_back(r);
  }
  for (int part = 0; part < thread_count(); ++part) {
    workspaces_.emplace_back(z_.all_modes().cells, y_.slots);
  }
  if (!equations.balances_box()) return;
  std::vector<double> unit(equations.unknowns());
  unit.at(unit.size() - 1) = 1;
  std::vector<double> misfit(unit.size());
  mean_scale_ = 1;
  misfit_of_strengths(unit, misfit);
  mean_scale_ = 1 / misfit.back();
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
  std::vector<double>& values = source_values_;
  std::fill(values.begin(), values.end(), 0);
  for (const auto& entry : sources_.entries)
    values[entry.cell] += entry.weight * strengths[entry.unknown];

  const bool flat = z_.all_modes().cells == 1;
  for_each_plane(sources_, [&](const CellMatrix::Plane& plane, Rows<double> work) {
    int first = plane.first_cell;
    int end = plane.end_cell;
    while (first < end && values[first] == 0) ++first;
    while (first < end && values[end - 1] == 0) --end;
    if (first == end) return;
    const int low = sources_.cells[first][2];
    const int high = sources_.cells[end - 1][2] + 1;
    const Rows<double> amplitudes{source[plane.place], y_.slots};
    const Rows<double> rows = flat ? amplitudes : work;
    if (!flat) std::fill(work[low], work[high], 0);
    for (int c = first; c < end; ++c) {
      const Index<3>& cell = sources_.cells[c];
      if (values[c] != 0) add_multiple(y_.slots, values[c], y_.analysis[cell[1]], rows[cell[2]]);
    }
    if (flat) return;
    multiply_add({z_.count(), high - low, y_.slots}, transposed(z_.analysis().from(low)),
                 work.from(low), amplitudes);
  });
}

void WallCoupling::solve_for_misfit(std::span<double> misfit) {
  const double mean_source = chain_.solve_core(core_);
  const bool flat = z_.all_modes().cells == 1;
  for_each_plane(conditions_, [&](const CellMatrix::Plane& plane, Rows<double> work) {
    const int low = conditions_.cells[plane.first_cell][2];
    const int high = conditions_.cells[plane.end_cell - 1][2] + 1;
    const Rows<double> amplitudes{core_[plane.place], y_.slots};
    const Rows<double> rows = flat ? amplitudes : work;
    if (!flat) {
      multiply({high - low, z_.count(), y_.slots}, plain(z_.shapes().from(low)), amplitudes,
               work.from(low));
    }
    for (int c = plane.first_cell; c < plane.end_cell; ++c) {
      const Index<3>& cell = conditions_.cells[c];
      condition_values_[c] = dot_product(y_.slots, y_.shapes[cell[1]], rows[cell[2]]);
    }
  });
  std::fill(misfit.begin(), misfit.end(), 0);
  for (const auto& entry : conditions_.entries) {
    misfit[entry.unknown] += entry.weight * condition_values_[entry.cell];
  }
  if (ranks_.rank() == 0) misfit.back() += mean_scale_ * mean_source;  // it has the first mode
  ranks_.sum(misfit);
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
