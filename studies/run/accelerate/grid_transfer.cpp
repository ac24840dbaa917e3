#include "studies/run/accelerate/grid_transfer.hpp"

#include <numeric>

namespace ghostcell {
namespace {

/// The mean over a coarse cell, or over two fine cells' width where that is more. A zigzag of the
/// cell velocities fades by the step and not by the time, so a longer step must not be given it.
Taps mean_taps(const Axis& source, double centre, double width) {
  const bool halved = width > 1.25 * source.width(source.locate(centre));
  const double half = halved ? width / 2 : width;
  const double low = std::max(centre - half, source.low());
  const double high = std::min(centre + half, source.high());
  const double slack = 1e-9 * (high - low);
  Taps taps{source.locate(low + slack), {}};
  for (int i = taps.first; i < source.cells() && source.node(i) < high - slack; ++i) {
    taps.weights.push_back((std::min(high, source.node(i + 1)) - std::max(low, source.node(i))) /
                           (high - low));
  }
  return taps;
}

/// Between the source's nodes, or else between its centres and constant beyond them.
Taps linear_taps(const Axis& source, double x, bool at_nodes) {
  const auto place = [&](int i) { return at_nodes ? source.node(i) : source.centre(i); };
  const int holder = source.locate(x);
  const int first =
      at_nodes ? holder
               : std::clamp(x < place(holder) ? holder - 1 : holder, 0, source.cells() - 2);
  const double share = std::clamp((x - place(first)) / (place(first + 1) - place(first)), 0.0, 1.0);
  return {first, {1 - share, share}};
}

template <int Dim>
ArrayMap<Dim> averaging_map(const Simulation<Dim>& fine, const Simulation<Dim>& coarse) {
  PerAxis<std::vector<Taps>, Dim> taps;
  for (int a = 0; a < Dim; ++a) {
    const Axis& axis = coarse.walls().grid[a];
    for (int i = coarse.owned().begin[a]; i < coarse.owned().end[a]; ++i)
      taps[a].push_back(mean_taps(fine.walls().grid[a], axis.centre(i), axis.width(i)));
  }
  return {std::move(taps), coarse.owned(), fine.owned(), fine.communicator()};
}

/// For the faces across `face_axis`, or with Dim for the cells.
template <int Dim>
ArrayMap<Dim> interpolating_map(Simulation<Dim>& fine, Simulation<Dim>& coarse, int face_axis) {
  const auto array_of = [face_axis](Simulation<Dim>& simulation) {
    const std::vector<StateArray<Dim>> arrays = flow_arrays(simulation);
    return face_axis < Dim ? arrays.end()[face_axis - Dim] : arrays.front();
  };
  const CellBox<Dim> target = array_of(fine).held;
  PerAxis<std::vector<Taps>, Dim> taps;
  for (int a = 0; a < Dim; ++a) {
    const Axis& axis = fine.walls().grid[a];
    for (int i = target.begin[a]; i < target.end[a]; ++i) {
      const double x = a == face_axis ? axis.node(i) : axis.centre(i);
      taps[a].push_back(linear_taps(coarse.walls().grid[a], x, a == face_axis));
    }
  }
  return {std::move(taps), target, array_of(coarse).owned, fine.communicator()};
}

template <int Dim>
CellBox<Dim> common_box(const CellBox<Dim>& one, const CellBox<Dim>& other) {
  CellBox<Dim> common;
  for (int a = 0; a < Dim; ++a) {
    common.begin[a] = std::max(one.begin[a], other.begin[a]);
    common.end[a] = std::min(one.end[a], other.end[a]);
  }
  return common;
}

/// The counts and the offsets of MPI_Alltoallv. The offsets end with the total.
template <int Dim>
std::array<std::vector<int>, 2> message_sizes(const std::vector<CellBox<Dim>>& boxes) {
  std::vector<int> counts;
  std::vector<int> offsets{0};
  for (const CellBox<Dim>& box : boxes) {
    counts.push_back(static_cast<int>(box.count()));
    offsets.push_back(offsets.back() + counts.back());
  }
  return {counts, offsets};
}

}  // namespace

template <int Dim>
ArrayMap<Dim>::ArrayMap(PerAxis<std::vector<Taps>, Dim> taps, const CellBox<Dim>& target,
                        const CellBox<Dim>& source_owned, const Communicator& ranks)
    : taps_(std::move(taps)), target_(target), ranks_(ranks) {
  for (int a = 0; a < Dim; ++a) {
    needed_.begin[a] = std::ranges::min(taps_[a], {}, &Taps::first).first;
    for (const auto& [first, weights] : taps_[a])
      needed_.end[a] = std::max(needed_.end[a], first + static_cast<int>(weights.size()));
  }
  if (ranks.size() == 1) return;
  const std::array mine{source_owned, needed_};
  std::vector<std::array<CellBox<Dim>, 2>> all(ranks.size());
  MPI_Allgather(&mine, sizeof mine, MPI_BYTE, all.data(), sizeof mine, MPI_BYTE, ranks.handle());
  for (const auto& [owned, needed] : all) {
    sent_.push_back(common_box(source_owned, needed));
    received_.push_back(common_box(owned, needed_));
  }
}

template <int Dim>
FieldView<Dim> ArrayMap<Dim>::gather(const FieldView<Dim>& from,
                                     std::vector<double>& gathered) const {
  if (ranks_.size() == 1) return from;
  const auto [sent_counts, sent_offsets] = message_sizes(sent_);
  const auto [received_counts, received_offsets] = message_sizes(received_);
  std::vector<double> out;
  out.reserve(sent_offsets.back());
  for (const CellBox<Dim>& box : sent_)
    for_each_cell(box, [&](const Index<Dim>& cell) { out.push_back(from(cell)); });
  std::vector<double> in(received_offsets.back());
  MPI_Alltoallv(out.data(), sent_counts.data(), sent_offsets.data(), MPI_DOUBLE, in.data(),
                received_counts.data(), received_offsets.data(), MPI_DOUBLE, ranks_.handle());
  gathered.resize(needed_.count());
  const FieldView<Dim> view = packed_view(gathered.data(), needed_);
  auto value = in.begin();
  for (const CellBox<Dim>& box : received_)
    for_each_cell(box, [&](const Index<Dim>& cell) { view(cell) = *value++; });
  return view;
}

/// Line by line along the target's contiguous axis: first across the lines, and then along them.
template <int Dim>
void ArrayMap<Dim>::apply(const FieldView<Dim>& from, const FieldView<Dim>& to) const {
  std::vector<double> gathered;
  const FieldView<Dim> source = gather(from, gathered);
  const auto along = static_cast<int>(std::ranges::min_element(to.strides) - to.strides.begin());
  const std::ptrdiff_t stride = source.strides[along];
  std::vector<double> line(needed_.extent(along));
  CellBox<Dim> starts = target_;
  starts.end[along] = starts.begin[along] + 1;
  for_each_cell(starts, [&](const Index<Dim>& start) {
    const auto taps_at = [&](int a) -> const Taps& {
      return taps_[a][start[a] - target_.begin[a]];
    };
    CellBox<Dim> lines;
    for (int a = 0; a < Dim; ++a) {
      lines.begin[a] = taps_at(a).first;
      lines.end[a] = lines.begin[a] + static_cast<int>(taps_at(a).weights.size());
    }
    lines.begin[along] = needed_.begin[along];
    lines.end[along] = needed_.begin[along] + 1;
    std::ranges::fill(line, 0);
    for_each_cell(lines, [&](const Index<Dim>& first) {
      double weight = 1;
      for (int a = 0; a < Dim; ++a) {
        if (a != along) weight *= taps_at(a).weights[first[a] - lines.begin[a]];
      }
      const double* value = &source(first);
      for (double& sum : line) sum += weight * *value, value += stride;
    });
    double* result = &to(start);
    for (const auto& [first, weights] : taps_[along]) {
      *result = std::inner_product(weights.begin(), weights.end(),
                                   line.begin() + (first - needed_.begin[along]), 0.0);
      result += to.strides[along];
    }
  });
}

template <int Dim>
GridTransfer<Dim>::GridTransfer(const FlatFields<Dim>& fine, const FlatFields<Dim>& coarse)
    : fine_(fine),
      coarse_(coarse),
      down_(averaging_map(fine.simulation(), coarse.simulation())),
      fluid_share_(coarse.size()),
      scratch_(fine.fluid(), fine.fluid() + fine.size()) {
  for (int a = 0; a <= Dim; ++a)
    up_.push_back(interpolating_map(fine.simulation(), coarse.simulation(), a));
  average(scratch_.data(), fluid_share_.data());
}

template <int Dim>
void GridTransfer<Dim>::average(double* fine, double* coarse) const {
  down_.apply(fine_.view(fine), coarse_.view(coarse));
}

template <int Dim>
void GridTransfer<Dim>::start_coarse() {
  const std::vector<double*> from = fine_.state();
  const std::vector<double*> to = coarse_.state();
  for (int k = 0; k < fine_.cell_arrays(); ++k) {
    fine_.in_parts([value = from[k], fluid = fine_.fluid(), masked = scratch_.data()](
                       std::size_t at, std::size_t end) {
      for (; at < end; ++at) masked[at] = fluid[at] * value[at];
    });
    average(scratch_.data(), to[k]);
    for (std::size_t at = 0; at < coarse_.size(); ++at)
      to[k][at] = fluid_share_[at] > 0 ? to[k][at] / fluid_share_[at] : 0;
  }
  coarse_.simulation().start_from_cells();
}

template <int Dim>
void GridTransfer<Dim>::start_fine() const {
  const std::vector<double*> from = coarse_.state();
  const std::vector<double*> to = fine_.state();
  for (int k = 0; k < fine_.cell_arrays(); ++k)
    up_.back().apply(coarse_.view(from[k]), fine_.view(to[k]));
  fine_.simulation().start_from_cells();
}

template <int Dim>
void GridTransfer<Dim>::add_to_fine(std::vector<FlatField>& changes) {
  const std::vector<double*> to = fine_.state();
  for (int k = 0; k < to.size(); ++k) {
    const int face_axis = k - fine_.cell_arrays();
    if (face_axis >= 0) std::ranges::fill(scratch_, 0);
    up_[face_axis < 0 ? Dim : face_axis].apply(coarse_.view(changes[k].data()),
                                               fine_.view(scratch_.data()));
    fine_.in_parts([value = to[k], fluid = fine_.fluid(), change = scratch_.data(),
                    is_face = face_axis >= 0](std::size_t at, std::size_t end) {
      for (; at < end; ++at) value[at] += is_face ? change[at] : fluid[at] * change[at];
    });
  }
}

template class GridTransfer<2>;
template class GridTransfer<3>;

}  // namespace ghostcell
