#include "solver/src/box/diffusion_lines.hpp"

namespace ghostcell {
namespace {

template <int Dim>
std::vector<BundlePlan> plan_bundles(const Domain<Dim>& domain, int axis) {
  CellBox<Dim> section = domain.layout.owned;
  section.end[axis] = section.begin[axis] + 1;
  const std::size_t starts_per_bundle = axis == row_axis ? bundle_lines : bundle_packs;
  std::vector<BundlePlan> plans;
  for_each_section_cell(section, [&](const Index<Dim>& cell) {
    if ((cell[row_axis] - section.begin[row_axis]) % lanes != 0) return;
    if (plans.empty() || plans.back().size() == starts_per_bundle) plans.emplace_back();
    plans.back().push_back(domain.layout.offset(cell));
  });
  plans.back().resize(starts_per_bundle, Offset{plans.back().back()});
  return plans;
}

template <int Dim>
std::optional<LineRing> ring_along(const Domain<Dim>& domain, int axis, Offset bundles) {
  const Decomposition<Dim>& split = domain.layout.decomposition;
  if (split.ranks[axis] == 1 && !domain.grid[axis].periodic()) return {};
  std::vector<int> ring;
  for (Index<Dim> at = split.place(domain.layout.ranks.rank()); ring.size() < split.ranks[axis];
       at[axis] = (at[axis] + 1) % split.ranks[axis]) {
    ring.push_back(split.rank_at(at));
  }
  return LineRing(domain.layout.ranks.handle(), std::move(ring),
                  split.cells[axis] / split.ranks[axis], bundles);
}

}  // namespace

template <int Dim>
DiffusionLines<Dim>::DiffusionLines(const Domain<Dim>& domain, int axis, int fields)
    : domain_(domain),
      axis_(axis),
      length_(domain.layout.owned.extent(axis)),
      largest_laplace_(domain.layout.ranks.max(
          std::max(std::ranges::max(domain.metrics[axis].laplace_below.values),
                   std::ranges::max(domain.metrics[axis].laplace_above.values)))),
      plans_(plan_bundles(domain, axis)),
      lines_(fields, {std::vector<LineRow>(length_)}),
      scratch_(thread_count(), std::vector<Across>(2 * aligned_length(length_))),
      ring_(ring_along(domain, axis, plans_.size() * fields)) {}

template <int Dim>
void DiffusionLines<Dim>::flag_face(LineFlags& flags, Index<Dim> cell, int direction,
                                    int flag) const {
  const Layout<Dim>& layout = domain_.layout;
  if (!layout.owned.contains(cell)) return;
  const int row = cell[axis_] - layout.owned.begin[axis_];
  const int lane = axis_ == row_axis ? 0 : (cell[row_axis] - layout.owned.begin[row_axis]) % lanes;
  cell[axis_] -= row;
  const Offset start = layout.offset(cell) - lane;
  const auto plan = std::ranges::partition_point(
      plans_, [&](const BundlePlan& earlier) { return earlier.back() < start; });
  CellFlags& bytes = flags[plan - plans_.begin()];
  bytes.resize(length_ * bundle_lines + row_alignment);
  const std::size_t lines_per_start = bundle_lines / plan->size();
  for (std::size_t k = 0; k < plan->size(); ++k) {
    if ((*plan)[k] != start) continue;
    bytes[row * bundle_lines + k * lines_per_start + lane] |= direction > 0 ? flag << 1 : flag;
  }
}

template <int Dim>
void DiffusionLines<Dim>::set_rows(LineRows& line, const DiffusedField<Dim>& field,
                                   double weight) const {
  const AxisMetrics& metrics = domain_.metrics[axis_];
  for (int i = 0; i < length_; ++i) {
    const int index = domain_.layout.owned.begin[axis_] + i;
    const double below = weight * metrics.laplace_below[index];
    const double above = weight * metrics.laplace_above[index];
    line.rows[i] = {below, above, 1 + below + above};
  }
  const auto close = [&](int side, LineRow& row, double& coupling) {
    if (domain_.sides[side].offsets.empty()) return;
    row.diagonal -= field.rules->sides[side].factor * coupling;
    coupling = 0;
  };
  close(2 * axis_, line.rows.front(), line.rows.front().below);
  close(2 * axis_ + 1, line.rows.back(), line.rows.back().above);
  line.factorise(field.stiffening);
}

/// Calls work(field, job, bundle, scratch). Lines along y are turned into columns first.
template <int Dim>
template <class Work>
void DiffusionLines<Dim>::for_each_bundle(std::span<const DiffusedField<Dim>> diffused,
                                          const LineFlags& flags, bool writes, const Work& work) {
  const int fields = static_cast<int>(diffused.size());
  const int parts = std::min<int>(parts_for(domain_.layout.owned.count()), scratch_.size());
  split_among(parts, plans_.size() * fields, [&](int part, Offset begin, Offset end) {
    Across* scratch = scratch_[part].data();
    Across* columns = scratch + aligned_length(length_);
    for (Offset job = begin; job < end; ++job) {
      const BundlePlan& plan = plans_[job / fields];
      const CellFlags& cut = flags[job / fields];
      const int f = static_cast<int>(job % fields);
      double* data = diffused[f].data;
      LineBundle bundle{data,
                        {},
                        domain_.layout.strides[axis_],
                        cut.empty() ? nullptr : cut.data(),
                        diffused[f].is_scalar,
                        diffused[f].stiffening};
      for (int k = 0; k < bundle_packs; ++k) {
        bundle.starts[k] = axis_ == row_axis ? k * lanes : plan[k];
      }
      if (axis_ == row_axis) {
        rows_to_columns(data, plan.data(), length_, columns);
        bundle.data = reinterpret_cast<double*>(columns);
        bundle.stride = bundle_lines;
      } else if (job / fields + 1 < plans_.size()) {
        bundle.ahead = plans_[job / fields + 1][0] - plan[0];
      }
      work(f, job, bundle, scratch);
      if (axis_ == row_axis && writes) columns_to_rows(columns, plan.data(), length_, data);
    }
  });
}

template <int Dim>
void DiffusionLines<Dim>::solve(std::span<const DiffusedField<Dim>> fields, const LineFlags& flags,
                                double stage_length) {
  double coupling = 0;
  for (std::size_t f = 0; f < fields.size(); ++f) {
    const double weight = stage_length * fields[f].rules->diffusivity / 2;
    set_rows(lines_[f], fields[f], weight);
    coupling = std::max(coupling, weight * largest_laplace_ * fields[f].stiffening);
  }
  if (ring_) {
    for_each_bundle(fields, flags, false,
                    [&](int f, Offset job, const LineBundle& bundle, Across*) {
                      ring_->own_ends(job) = find_line_ends(lines_[f], bundle);
                    });
    ring_->exchange(diffusion_reach(coupling, domain_.grid[axis_].cells()));
  }
  for_each_bundle(
      fields, flags, true, [&](int f, Offset job, const LineBundle& bundle, Across* scratch) {
        solve_lines(lines_[f], bundle, ring_ ? ring_->neighbours(job) : LineNeighbours{},
                    fields[f].base, scratch);
      });
}

template class DiffusionLines<2>;
template class DiffusionLines<3>;

}  // namespace ghostcell
