#include "solver/src/box/poisson/box_poisson.hpp"

#include <algorithm>

namespace ghostcell {
namespace {

/// The planes with walls, both ends of every slab, and as few others as the strips allow.
std::vector<int> choose_chain_x(const BoxOperator& box, std::vector<bool> needed,
                                const Pencils& pencils) {
  for (int slab = 0; slab < pencils.slabs; ++slab) {
    needed[pencils.first_plane(slab)] = true;
    needed[pencils.first_plane(slab + 1) - 1] = true;
  }
  const int longest_gap = strips_suit(box) ? widest_strip : 0;
  std::vector<int> chain_x;
  for (int x = 0; x < box[0].cells(); ++x) {
    if (needed[x] || x - chain_x.back() > longest_gap) chain_x.push_back(x);
  }
  return chain_x;
}

ChainPlanes choose_chain(const BoxOperator& box, const std::vector<bool>& walled,
                         const Pencils& pencils, int rank) {
  ChainPlanes chain{choose_chain_x(box, walled, pencils), {}, {}};
  const int count = static_cast<int>(chain.x.size());
  chain.owned = {chain.place_of(pencils.box(rank).begin[0]),
                 chain.place_of(pencils.box(rank).end[0])};
  chain.core = {chain.place_of(std::find(walled.begin(), walled.end(), true) - walled.begin()),
                chain.place_of(walled.rend() - std::find(walled.rbegin(), walled.rend(), true))};
  if (chain.core.count() == 0) chain.core = {count / 2, count / 2 + 1};
  if (box[0].periodic || box.sealed()) chain.core = {0, count};
  return chain;
}

}  // namespace

BoxPoisson::Planes::Planes(const BoxPoisson& solver, ChainPlanes chosen)
    : chain(solver.box_[0], solver.box_.sealed() && solver.layers_.have_first_mode(),
            std::move(chosen), solver.transform_.decay(), solver.along_x_.ranks()),
      strips(solver.box_, solver.layers_, chain.planes().owned_x()),
      spectrum(chain.planes().owned, chain.modes()),
      core(chain.planes().owned_core(), chain.modes()) {}

BoxPoisson::BoxPoisson(BoxOperator box, const Pencils& pencils, const PerAxis<Offset, 3>& strides,
                       const Communicator& ranks)
    : box_(std::move(box)),
      pencils_(pencils),
      ranks_(ranks),
      along_x_(ranks, pencils.share_of(ranks.rank()), pencils.slab_of(ranks.rank())),
      layers_(box_[2], pencils.box(ranks.rank()).begin[2], pencils.box(ranks.rank()).end[2]),
      transform_(box_[1], layers_),
      open_(box_[0].cells()) {
  if (!pencils.are_the_blocks()) regrouped_.emplace(pencils, strides, layers_, ranks);
}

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
  planes_.emplace(*this, choose_chain(box_, open_, pencils_, ranks_.rank()));
}

Spectrum& BoxPoisson::begin_solve(const BoxView& field) {
  const ChainPlanes& planes = chain().planes();
  if (regrouped_) regrouped_->take_from(field);
  const BoxView& pencil = regrouped_ ? regrouped_->view() : field;
  planes_->strips.eliminate(pencil);
  transform_.analyse(pencil, planes.owned_x(), planes_->spectrum.from(planes.owned.begin));
  chain().eliminate_outside(planes_->spectrum);
  return planes_->spectrum;
}

void BoxPoisson::pin_level(const Index<3>& pin) {
  const AxisModes& y = transform_.y_modes();
  const ChainPlanes& planes = planes_->chain.planes();
  const int place = planes.place_of(pin[0]);
  double level = 0;
  for (int k = 0; planes.owned.contains(place) && k < layers_.count(); ++k) {
    level += layers_.shapes()[pin[2]][k] *
             dot_product(y.slots, y.shapes[pin[1]], planes_->spectrum[place] + k * y.slots);
  }
  const double amplitude = ranks_.sum(level) / (y.shapes[0][0] * layers_.all_modes().shapes[0][0]);
  if (!layers_.have_first_mode()) return;
  for (int i = planes.owned.begin; i < planes.owned.end; ++i) planes_->spectrum[i][0] -= amplitude;
}

void BoxPoisson::finish_solve(const BoxView& field, const std::optional<Index<3>>& pin) {
  const ChainPlanes& planes = chain().planes();
  const double mean = chain().solve_core(planes_->spectrum) * transform_.y_modes().shapes[0][0];
  chain().substitute_outside(planes_->spectrum);
  if (pin) pin_level(*pin);
  const BoxView& pencil = regrouped_ ? regrouped_->view() : field;
  transform_.synthesise(planes_->spectrum.from(planes.owned.begin), planes.owned_x(), pencil);
  planes_->strips.substitute(pencil, mean);
  if (regrouped_) regrouped_->give_to(field);
}

}  // namespace ghostcell
