#include "solver/src/walls/pressure_level.hpp"

#include <numeric>

#include "solver/kernels/pack.hpp"

namespace ghostcell {

template <int Dim>
PressureLevel<Dim>::PressureLevel(const Problem<Dim>& problem, const Mesh<Dim>& mesh,
                                  const PressureLevel* before)
    : mesh_(mesh) {
  const std::vector<Region<Dim>>& regions = mesh.walls.regions;
  const auto drains = [&](const Region<Dim>& region) { return has_outflow(problem, region); };
  if (std::ranges::all_of(regions, drains)) return;
  volumes_ = levels_ = integrals_ = std::vector<double>(regions.size());
  const CellBox<Dim>& box = mesh.layout.owned;
  for_rows_between(box, 0, row_count(box), [&](Index<Dim> cell) {
    const double section = mesh.control.face_area(cell, row_axis);
    for (Offset at = mesh.layout.offset(cell); cell[row_axis] < box.end[row_axis];) {
      Run run{at, 1, -1, &mesh.metrics[row_axis].width[cell[row_axis]], section};
      if (mesh.active(at)) {
        run.region = mesh.walls.tags.region(cell);
        while (cell[row_axis] + run.length < box.end[row_axis] &&
               (mesh.flags[at + run.length] & cell_flag::closed(row_axis, -1)) == 0) {
          ++run.length;
        }
        if (!drains(regions[run.region])) runs_.push_back(run);
      }
      at += run.length;
      cell[row_axis] += run.length;
    }
  });
  for (const Run& run : runs_) {
    volumes_[run.region] += run.section * std::reduce(run.widths, run.widths + run.length);
    for (int k = 0; before == nullptr && problem.initial_pressure && k < run.length; ++k) {
      const Vec<Dim> centre = mesh.grid().centre(mesh.layout.cell(run.first + k));
      levels_[run.region] += run.section * run.widths[k] * problem.initial_pressure(centre, 0);
    }
  }
  mesh.layout.ranks.sum(volumes_);
  mesh.layout.ranks.sum(levels_);
  for (std::size_t r = 0; r < regions.size(); ++r) {
    if (volumes_[r] > 0) levels_[r] /= volumes_[r];
    if (before != nullptr && r < before->levels_.size()) levels_[r] = before->levels_[r];
  }
}

template <int Dim>
void PressureLevel<Dim>::restore(Field& pressure) {
  if (volumes_.empty()) return;
  std::ranges::fill(integrals_, 0);
  for (const Run& run : runs_) {
    integrals_[run.region] +=
        run.section *
        std::transform_reduce(run.widths, run.widths + run.length, &pressure[run.first], 0.0);
  }
  mesh_.layout.ranks.sum(integrals_);
  for (const Run& run : runs_) {
    const double shift = levels_[run.region] - integrals_[run.region] / volumes_[run.region];
    double* values = &pressure[run.first];
    int k = 0;
    for (; k + lanes <= run.length; k += lanes) store(values + k, load(values + k) + shift);
    for (; k < run.length; ++k) values[k] += shift;
  }
}

template class PressureLevel<2>;
template class PressureLevel<3>;

}  // namespace ghostcell
