#include "solver/src/box/poisson/mode_chain.hpp"

#include <algorithm>
#include <numeric>

#include "solver/src/box/parallel.hpp"

namespace ghostcell {
namespace {

/// What joins two planes for one mode, as an electrical network: a conductance between them, and
/// one from each to the ground. Elimination then only adds positive numbers, and loses no digits.
struct ChainLink {
  double through = 0;
  double near_leak = 0;
  double far_leak = 0;
};

ChainLink link_between(const AxisOperator& x, int near, int far, double decay) {
  const int direction = far > near ? 1 : -1;
  const auto face_after = [&](int i) { return x.conductances[direction > 0 ? i + 1 : i]; };
  ChainLink link{face_after(near)};
  for (int i = near + direction; i != far; i += direction) {
    const double leak = link.far_leak + decay * x.widths[i];
    const double total = link.through + face_after(i) + leak;
    link = {link.through * face_after(i) / total, link.near_leak + link.through * leak / total,
            face_after(i) * leak / total};
  }
  return link;
}

/// A strip's uniform source divides between its sides as a current does between two resistors.
std::vector<double> gathered_widths(const AxisOperator& x, const std::vector<int>& chain_x) {
  std::vector<double> widths{x.widths[0]};
  for (std::size_t i = 1; i < chain_x.size(); ++i) {
    double resistance = 0;
    double width = 0;
    double moment = 0;
    for (int p = chain_x[i - 1] + 1; p <= chain_x[i]; ++p) {
      resistance += 1 / x.conductances[p];
      width += x.widths[p];
      moment += x.widths[p] * resistance;
    }
    widths.back() += width - moment / resistance;
    widths.push_back(moment / resistance);
  }
  return widths;
}

/// Calls body(range of modes) on all threads, in whole packs.
template <class Body>
void split_modes(PlaneRange modes, int planes, const Body& body) {
  // A step along the chain is several times cheaper than the work on a cell elsewhere.
  const int parts = parts_for(static_cast<std::size_t>(modes.count()) * planes / 4);
  split_among(parts, modes.count() / lanes, [&](int, int begin, int end) {
    body(PlaneRange{modes.begin + begin * lanes, modes.begin + end * lanes});
  });
}

}  // namespace

ModeChain::ModeChain(const AxisOperator& x, bool sealed, ChainPlanes planes,
                     const std::vector<double>& decay, const Communicator& ranks)
    : planes_(std::move(planes)),
      ranks_(ranks),
      modes_(static_cast<int>(decay.size())),
      sealed_(sealed),
      gathered_widths_(gathered_widths(x, planes_.x)),
      inverse_pivots_(planes_.owned, modes_),
      links_(planes_.x.size()),
      periodic_(x.periodic) {
  for (const int i : planes_.x) widths_.push_back(x.widths[i]);
  for (int i = 1; i < planes_.x.size(); ++i) {
    if (i < planes_.owned.begin || i > planes_.owned.end) continue;
    links_[i].resize(planes_.x[i] - planes_.x[i - 1] > 1 ? modes_ : lanes);
    for (int m = 0; m < links_[i].size(); ++m) {
      links_[i][m] = link_between(x, planes_.x[i - 1], planes_.x[i], decay[m]).through;
    }
  }
  const int turn = planes_.core.end - 1;
  for (int m = 0; m < modes_; ++m) {
    const double pivot = factor_from_end(x, 1, m, decay[m]) + factor_from_end(x, -1, m, decay[m]) +
                         decay[m] * widths_[turn];
    if (planes_.owned.contains(turn)) inverse_pivots_[turn][m] = pivot > 0 ? 1 / pivot : 0;
  }
  if (periodic_) prepare_periodic_link(x.conductances[0]);
}

/// Returns the conductance to the ground that the last plane of the core is left with.
double ModeChain::factor_from_end(const AxisOperator& x, int direction, int mode, double decay) {
  const PlaneRange stored{planes_.owned.begin - 1, planes_.owned.end + 1};
  double leak = periodic_ ? 0 : direction > 0 ? x.conductances.front() : x.conductances.back();
  const int first = direction > 0 ? 0 : static_cast<int>(planes_.x.size()) - 1;
  for (int i = first; i != planes_.core.end - 1; i += direction) {
    const ChainLink link = link_between(x, planes_.x[i], planes_.x[i + direction], decay);
    leak += decay * widths_[i] + link.near_leak;
    const double inverse = 1 / (leak + link.through);
    if (stored.contains(i)) inverse_pivots_[i][mode] = inverse;
    leak = link.far_leak + link.through * leak * inverse;
  }
  return leak;
}

void ModeChain::prepare_periodic_link(double conductance) {
  const int last = planes_.core.end - 1;
  gap_.resize(modes_);
  mending_ = Spectrum(planes_.owned, modes_);
  if (planes_.owned.contains(0)) std::fill_n(mending_[0], modes_, conductance / widths_[0]);
  if (planes_.owned.contains(last))
    std::fill_n(mending_[last], modes_, -conductance / widths_[last]);
  solve_cut_core(mending_);
  measure_gap(mending_);
  for (int i = planes_.owned.begin; i < planes_.owned.end; ++i) {
    for (int m = 0; m < modes_; ++m) mending_[i][m] /= 1 - gap_[m];
  }
}

void ModeChain::step_plane(Spectrum& values, int before, int plane, Step step,
                           PlaneRange modes) const {
  const std::vector<double>& links = links_[std::max(before, plane)];
  const int link_step = links.size() == lanes ? 0 : 1;
  const double* link = links.data();
  const double* known = values[before];
  double* value = values[plane];
  if (step == Step::eliminate) {
    const double* inverse = inverse_pivots_[before];
    const double to_volume = widths_[before] / widths_[plane];
    for (int m = modes.begin; m < modes.end; m += lanes) {
      const Pack share = to_volume * load(link + m * link_step) * load(inverse + m);
      store(value + m, load(value + m) + share * load(known + m));
    }
  } else {
    const double* inverse = inverse_pivots_[plane];
    const double width = widths_[plane];
    for (int m = modes.begin; m < modes.end; m += lanes) {
      const Pack inflow = load(link + m * link_step) * load(known + m) - width * load(value + m);
      store(value + m, inflow * load(inverse + m));
    }
  }
}

/// Steps from plane `from`, which is known, to `to`. A rank waits for the one before it, so the
/// modes travel in batches, and the ranks work on different ones at the same time.
void ModeChain::sweep(Spectrum& values, int from, int to, Step step) const {
  const PlaneRange mine = planes_.owned.within({std::min(from, to), std::max(from, to) + 1});
  if (mine.count() == 0 || from == to) return;
  const int direction = to > from ? 1 : -1;
  const int first = direction > 0 ? mine.begin : mine.end - 1;
  const int last = direction > 0 ? mine.end - 1 : mine.begin;
  const int known = first == from ? from : first - direction;

  // Such a message is short enough to leave without waiting for its receiver.
  constexpr int modes_per_message = 496;
  const int batch = first == from && last == to ? modes_ : modes_per_message;
  constexpr int tag = 71;
  for (int begin = 0; begin < modes_; begin += batch) {
    const PlaneRange modes{begin, std::min(begin + batch, modes_)};
    if (first != from) {
      MPI_Recv(values[known] + begin, modes.count(), MPI_DOUBLE, ranks_.rank() - direction, tag,
               ranks_.handle(), MPI_STATUS_IGNORE);
    }
    split_modes(modes, mine.count(), [&](PlaneRange share) {
      for (int i = known; i != last; i += direction)
        step_plane(values, i, i + direction, step, share);
    });
    if (last != to) {
      MPI_Send(values[last] + begin, modes.count(), MPI_DOUBLE, ranks_.rank() + direction, tag,
               ranks_.handle());
    }
  }
}

void ModeChain::solve_cut_core(Spectrum& values) const {
  const int turn = planes_.core.end - 1;
  sweep(values, planes_.core.begin, turn, Step::eliminate);
  if (planes_.owned.contains(turn)) {
    for (int m = 0; m < modes_; m += lanes) {
      store(values[turn] + m,
            -widths_[turn] * load(values[turn] + m) * load(inverse_pivots_[turn] + m));
    }
  }
  sweep(values, turn, planes_.core.begin, Step::substitute);
}

/// The first plane minus the last.
void ModeChain::measure_gap(const Spectrum& values) {
  const int last = planes_.core.end - 1;
  std::fill(gap_.begin(), gap_.end(), 0);
  if (planes_.owned.contains(0)) add_multiple(modes_, 1, values[0], gap_.data());
  if (planes_.owned.contains(last)) add_multiple(modes_, -1, values[last], gap_.data());
  ranks_.sum(gap_);
}

double ModeChain::remove_mean(Spectrum& values) const {
  double total = 0;
  for (int i = planes_.owned.begin; i < planes_.owned.end; ++i) total += widths_[i] * values[i][0];
  const double mean =
      ranks_.sum(total) / std::accumulate(gathered_widths_.begin(), gathered_widths_.end(), 0.0);
  for (int i = planes_.owned.begin; i < planes_.owned.end; ++i) {
    values[i][0] -= mean * gathered_widths_[i] / widths_[i];
  }
  return mean;
}

/// A side that this rank holds alone comes first, to be done while the other is on its way.
std::array<ModeChain::Outside, 2> ModeChain::outside() const {
  const Outside low{planes_.core.begin, 0};
  const Outside high{planes_.core.end - 1, static_cast<int>(planes_.x.size()) - 1};
  return planes_.owned.begin == 0 ? std::array{low, high} : std::array{high, low};
}

void ModeChain::eliminate_outside(Spectrum& values) const {
  for (const Outside& side : outside()) sweep(values, side.outer, side.inner, Step::eliminate);
}

double ModeChain::solve_core(Spectrum& values) {
  const double mean = sealed_ ? remove_mean(values) : 0;
  solve_cut_core(values);
  if (periodic_) mend_cut(values);
  return mean;
}

void ModeChain::mend_cut(Spectrum& values) {
  measure_gap(values);
  split_modes({0, modes_}, planes_.owned.count(), [&](PlaneRange share) {
    for (int i = planes_.owned.begin; i < planes_.owned.end; ++i) {
      for (int m = share.begin; m < share.end; m += lanes) {
        store(values[i] + m, load(values[i] + m) + load(&gap_[m]) * load(mending_[i] + m));
      }
    }
  });
}

void ModeChain::substitute_outside(Spectrum& values) const {
  for (const Outside& side : {outside()[1], outside()[0]})
    sweep(values, side.inner, side.outer, Step::substitute);
}

}  // namespace ghostcell
