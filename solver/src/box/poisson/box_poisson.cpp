#include "solver/src/box/poisson/box_poisson.hpp"

#include <algorithm>

namespace ghostcell {
namespace {

/// The planes with walls, both ends of every slab, and as few others as the strips allow.
std::vector<int> choose_chain_x(const BoxOperator& box, std::vector<bool> needed,
                                const Decomposition<3>& slabs) {
  for (int rank = 0; rank < slabs.size(); ++rank) {
    needed[slabs.box(rank).begin[0]] = true;
    needed[slabs.box(rank).end[0] - 1] = true;
  }
  const int longest_gap = strips_suit(box) ? widest_strip : 0;
  std::vector<int> chain_x;
  for (int x = 0; x < box[0].cells(); ++x) {
    if (needed[x] || x - chain_x.back() > longest_gap) chain_x.push_back(x);
  }
  return chain_x;
}

ChainPlanes choose_chain(const BoxOperator& box, const std::vector<bool>& walled,
                         const Decomposition<3>& slabs, const Communicator& ranks) {
  const PlaneRange owned_x{slabs.box(ranks.rank()).begin[0], slabs.box(ranks.rank()).end[0]};
  const std::vector<int> chain_x = choose_chain_x(box, walled, slabs);
  const auto place = [&](std::ptrdiff_t x) {
    return static_cast<int>(std::lower_bound(chain_x.begin(), chain_x.end(), x) - chain_x.begin());
  };
  const int count = static_cast<int>(chain_x.size());
  PlaneRange core{place(std::find(walled.begin(), walled.end(), true) - walled.begin()),
                  place(walled.rend() - std::find(walled.rbegin(), walled.rend(), true))};
  if (core.count() == 0) core = {count / 2, count / 2 + 1};
  if (box[0].periodic || box.sealed()) core = {0, count};
  return {chain_x, {place(owned_x.begin), place(owned_x.end)}, core};
}

}  // namespace

BoxPoisson::Planes::Planes(const BoxPoisson& solver, ChainPlanes chosen)
    : chain(solver.box_, std::move(chosen), solver.transform_.decay(), solver.ranks_),
      strips(solver.box_, solver.transform_.z_modes(), chain.planes().owned_x()),
      spectrum(chain.planes().owned, chain.modes()),
      core(chain.planes().owned_core(), chain.modes()) {}

BoxPoisson::BoxPoisson(BoxOperator box, const Decomposition<3>& slabs, const Communicator& ranks)
    : box_(std::move(box)),
      slabs_(slabs),
      ranks_(ranks),
      transform_(box_),
      open_(box_[0].cells()) {}

void BoxPoisson::open_planes(const std::vector<bool>& needed, int margin) {
  const auto covers = [](bool open, bool wanted) { return open || !wanted; };
  if (planes_ && std::equal(open_.begin(), open_.end(), needed.begin(), covers)) return;
  const int count = box_[0].cells();
  open_.assign(count, false);
  for (int x = 0; x < count; ++x) {
    if (!needed[x]) continue;
    std::fill(open_.begin() + std::max(x - margin, 0),
              open_.begin() + std::min(x + margin + 1, count), true);
  }
  planes_.emplace(*this, choose_chain(box_, open_, slabs_, ranks_));
}

Spectrum& BoxPoisson::begin_solve(const BoxView& field) {
  const ChainPlanes& planes = chain().planes();
  planes_->strips.eliminate(field);
  transform_.analyse(field, planes.owned_x(), planes_->spectrum.from(planes.owned.begin));
  chain().eliminate_outside(planes_->spectrum);
  return planes_->spectrum;
}

void BoxPoisson::pin_level(const Index<3>& pin) {
  const AxisModes& y = transform_.y_modes();
  const AxisModes& z = transform_.z_modes();
  const ChainPlanes& planes = planes_->chain.planes();
  const auto place = static_cast<int>(std::lower_bound(planes.x.begin(), planes.x.end(), pin[0]) -
                                      planes.x.begin());
  double level = 0;
  for (int k = 0; planes.owned.contains(place) && k < z.slots; ++k) {
    level += z.shapes[pin[2]][k] *
             dot_product(y.slots, y.shapes[pin[1]], planes_->spectrum[place] + k * y.slots);
  }
  const double amplitude = ranks_.sum(level) / (y.shapes[0][0] * z.shapes[0][0]);
  for (int i = planes.owned.begin; i < planes.owned.end; ++i) planes_->spectrum[i][0] -= amplitude;
}

void BoxPoisson::finish_solve(const BoxView& field, const std::optional<Index<3>>& pin) {
  const ChainPlanes& planes = chain().planes();
  const double mean = chain().solve_core(planes_->spectrum) * transform_.y_modes().shapes[0][0];
  chain().substitute_outside(planes_->spectrum);
  if (pin) pin_level(*pin);
  transform_.synthesise(planes_->spectrum.from(planes.owned.begin), planes.owned_x(), field);
  planes_->strips.substitute(field, mean);
}

}  // namespace ghostcell
