#include "solver/src/box/diffusion_lines.hpp"

namespace ghostcell {
namespace {

/// The fewest planes of constant x that nearly fill their last bundle, along both y and z. Ranks
/// that share lines must bundle them alike, so there all planes are one group.
template <int Dim>
int planes_per_group(const Layout<Dim>& layout) {
  const CellBox<Dim>& box = layout.owned;
  if (Dim == 2 || !layout.decomposition.slabs()) return box.extent(0);
  const auto nearly_fill = [](int count, int bundle) {
    return 16 * (-count & (bundle - 1)) <= count;
  };
  const int packs = (box.extent(row_axis) + lanes - 1) / lanes;
  int planes = 1;
  while (!nearly_fill(planes * box.extent(Dim - 1), bundle_lines) ||
         !nearly_fill(planes * packs, bundle_packs))
    ++planes;
  return planes;
}

template <int Dim>
std::vector<BundlePlan> plan_bundles(const Domain<Dim>& domain, int axis, int group) {
  CellBox<Dim> section = domain.layout.owned;
  section.end[axis] = section.begin[axis] + 1;
  const std::size_t starts_per_bundle = axis == row_axis ? bundle_lines : bundle_packs;
  std::vector<BundlePlan> plans;
  int last_group = -1;
  for_each_section_cell(section, [&](const Index<Dim>& cell) {
    if ((cell[row_axis] - section.begin[row_axis]) % lanes != 0) return;
    const int own_group = (cell[0] - section.begin[0]) / group;
    if (std::exchange(last_group, own_group) != own_group ||
        plans.back().size() == starts_per_bundle)
      plans.emplace_back();
    plans.back().push_back(domain.layout.offset(cell));
  });
  for (BundlePlan& plan : plans) plan.resize(starts_per_bundle, Offset{plan.back()});
  return plans;
}

template <int Dim>
std::optional<LineRing> ring_along(const Domain<Dim>& domain, int axis, Offset bundles) {
  const Decomposition<Dim>& split = domain.layout.decomposition;
  if (split.ranks[axis] == 1) return {};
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
      planes_per_group_(planes_per_group(domain.layout)),
      plans_(plan_bundles(domain, axis, planes_per_group_)),
      lines_(fields, {std::vector<LineRow>(length_)}),
      workspaces_(thread_count(),
                  {std::vector<Across>(length_),
                   std::vector<Across>(axis == row_axis ? aligned_length(length_) : 0)}),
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
    const double factor = field.rules->sides[side].factor;
    const double stiffening = side_stiffening(metrics, domain_.sides[side].direction, coupling);
    row.diagonal += ((1 - factor) * stiffening - 1) * coupling;
    coupling = 0;
  };
  close(2 * axis_, line.rows.front(), line.rows.front().below);
  close(2 * axis_ + 1, line.rows.back(), line.rows.back().above);
  line.factorise();
}

template <int Dim>
double DiffusionLines<Dim>::set_all_rows(std::span<const DiffusedField<Dim>> fields,
                                         double stage_length) {
  double coupling = 0;
  for (std::size_t f = 0; f < fields.size(); ++f) {
    const double weight = domain_.implicit_weight(stage_length, fields[f].rules->diffusivity);
    set_rows(lines_[f], fields[f], weight);
    coupling = std::max(coupling, weight * largest_laplace_);
  }
  return coupling;
}

/// Calls work(first bundle, end, workspace) on all threads. A cut bundle counts twice.
template <int Dim>
template <class Work>
void DiffusionLines<Dim>::split_bundles(const LineFlags& flags, const Work& work) {
  const int parts = std::min<int>(parts_for(domain_.layout.owned.count()), workspaces_.size());
  const Offset total = 2 * std::ssize(flags) - std::ranges::count(flags, true, &CellFlags::empty);
  const auto bundle_at = [&](Offset load) {
    Offset number = 0;
    for (; load > 0; ++number) load -= flags[number].empty() ? 1 : 2;
    return number;
  };
  split_among(parts, total, [&](int part, Offset begin, Offset end) {
    work(bundle_at(begin), bundle_at(end), workspaces_[part]);
  });
}

/// Lines along y are turned into columns.
template <int Dim>
LineBundle DiffusionLines<Dim>::open_bundle(const DiffusedField<Dim>& field, const LineFlags& flags,
                                            Offset number, Workspace& work) const {
  const BundlePlan& plan = plans_[number];
  LineBundle bundle{field.data,
                    {},
                    domain_.layout.strides[axis_],
                    flags[number].empty() ? nullptr : flags[number].data(),
                    field.is_scalar};
  for (int k = 0; k < bundle_packs; ++k) bundle.starts[k] = axis_ == row_axis ? k * lanes : plan[k];
  if (axis_ != row_axis) return bundle;
  rows_to_columns(field.data, plan.data(), length_, work.columns.data());
  bundle.data = reinterpret_cast<double*>(work.columns.data());
  bundle.stride = bundle_lines;
  return bundle;
}

template <int Dim>
LineNeighbours DiffusionLines<Dim>::neighbours_of(int field, Offset number,
                                                  const LineBundle& bundle) const {
  if (ring_) return ring_->neighbours(field * std::ssize(plans_) + number);
  if (!domain_.grid[axis_].periodic()) return {};
  const BundleEnds ends = find_line_ends(lines_[field], bundle);
  return solve_ring(&ends, 0, 1);
}

template <int Dim>
void DiffusionLines<Dim>::solve_bundle(const DiffusedField<Dim>& field, int f,
                                       const LineFlags& flags, Offset number, Lookahead* soon,
                                       Workspace& work) const {
  LineBundle bundle = open_bundle(field, flags, number, work);
  bundle.soon = soon;
  if (soon == nullptr && axis_ != row_axis && number + 1 < std::ssize(plans_))
    bundle.ahead = plans_[number + 1][0] - plans_[number][0];
  solve_lines(lines_[f], bundle, neighbours_of(f, number, bundle), field.base, work.ratios.data());
  if (axis_ == row_axis)
    columns_to_rows(work.columns.data(), plans_[number].data(), length_, field.data);
}

template <int Dim>
void DiffusionLines<Dim>::solve(std::span<const DiffusedField<Dim>> fields, const LineFlags& flags,
                                double stage_length) {
  const double coupling = set_all_rows(fields, stage_length);
  if (ring_) {
    split_bundles(flags, [&](Offset begin, Offset end, Workspace& work) {
      for (int f = 0; f < fields.size(); ++f) {
        for (Offset number = begin; number < end; ++number) {
          ring_->own_ends(f * std::ssize(plans_) + number) =
              find_line_ends(lines_[f], open_bundle(fields[f], flags, number, work));
        }
      }
    });
    ring_->exchange(diffusion_reach(coupling, domain_.grid[axis_].cells()));
  }
  split_bundles(flags, [&](Offset begin, Offset end, Workspace& work) {
    for (int f = 0; f < fields.size(); ++f) {
      for (Offset number = begin; number < end; ++number)
        solve_bundle(fields[f], f, flags, number, nullptr, work);
    }
  });
}

template <int Dim>
void DiffusionLines<Dim>::solve_with(DiffusionLines& next,
                                     std::span<const DiffusedField<Dim>> fields,
                                     const LineFlags& flags, const LineFlags& next_flags,
                                     double stage_length,
                                     const std::function<void(int, int, Offset, Offset)>& add) {
  set_all_rows(fields, stage_length);
  next.set_all_rows(fields, stage_length);
  const Layout<Dim>& layout = domain_.layout;
  const auto solve_group = [&](DiffusionLines& lines, const LineFlags& cut, int f, int group,
                               int part, Lookahead& soon) {
    const Offset first = layout.origin + group * planes_per_group_ * layout.strides[0];
    const Offset end = first + planes_per_group_ * layout.strides[0];
    if (&lines == &next) add(f, next.axis_, first, end);
    auto plan = std::ranges::partition_point(lines.plans_,
                                             [&](const BundlePlan& one) { return one[0] < first; });
    for (; plan != lines.plans_.end() && plan->front() < end; ++plan)
      lines.solve_bundle(fields[f], f, cut, plan - lines.plans_.begin(), &soon,
                         lines.workspaces_[part]);
  };
  const int groups = (layout.owned.extent(0) + planes_per_group_ - 1) / planes_per_group_;
  const int count = static_cast<int>(fields.size());
  const auto cells_of = [&](int job) {
    const int first = job / count * planes_per_group_;
    const int planes = std::min(planes_per_group_, layout.owned.extent(0) - first);
    return Lookahead(fields[job % count].data + layout.origin + first * layout.strides[0],
                     planes * layout.strides[0]);
  };
  const int parts = std::min<int>(parts_for(layout.owned.count()), workspaces_.size());
  split_among(parts, groups * count, [&](int part, int begin, int end) {
    for (int job = begin; job < end; ++job) {
      Lookahead soon = cells_of(std::min(job + 1, end - 1));
      solve_group(*this, flags, job % count, job / count, part, soon);
      solve_group(next, next_flags, job % count, job / count, part, soon);
    }
  });
}

template class DiffusionLines<2>;
template class DiffusionLines<3>;

}  // namespace ghostcell
