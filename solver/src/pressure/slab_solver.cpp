#include "solver/src/pressure/slab_solver.hpp"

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

ChainPlanes choose_chain(const PressureEquations& equations, const Decomposition<3>& slabs,
                         const Communicator& ranks) {
  const BoxOperator& box = equations.box;
  const PlaneRange owned_x{slabs.box(ranks.rank()).begin[0], slabs.box(ranks.rank()).end[0]};
  std::vector<bool> walled = planes_with_walls(equations);
  if (box.sealed()) walled[equations.sealed.front().first_cell[0]] = true;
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

SlabSolver::SlabSolver(const PressureEquations& equations, const RegionMap&,
                       const PressureOptions& options, const Decomposition<3>& slabs,
                       const Communicator& ranks)
    : ranks_(ranks),
      transform_(equations.box),
      chain_(equations.box, choose_chain(equations, slabs, ranks), transform_.decay(), ranks),
      strips_(equations.box, transform_.z_modes(), chain_.planes().owned_x()),
      spectrum_(chain_.planes().owned, chain_.modes()),
      strengths_(equations.unknowns()) {
  if (equations.box.sealed()) pin_ = equations.sealed.front().first_cell;
  if (strengths_.empty()) return;
  WallCoupling& coupling = coupling_.emplace(equations, transform_, chain_, ranks);
  capacitance_ = options.solver == PressureOptions::Solver::direct
                     ? make_capacitance_inverse(equations, transform_.z_modes(), coupling, ranks)
                     : make_capacitance_gmres(equations.unknowns(), coupling, options);
}

/// A level that counted solid cells would let the pressure of a steady flow drift.
void SlabSolver::pin_level(const Index<3>& pin) {
  const AxisModes& y = transform_.y_modes();
  const AxisModes& z = transform_.z_modes();
  const ChainPlanes& planes = chain_.planes();
  const auto place = static_cast<int>(std::lower_bound(planes.x.begin(), planes.x.end(), pin[0]) -
                                      planes.x.begin());
  double level = 0;
  for (int k = 0; planes.owned.contains(place) && k < z.slots; ++k) {
    level += z.shapes[pin[2]][k] *
             dot_product(y.slots, y.shapes[pin[1]], spectrum_[place] + k * y.slots);
  }
  const double amplitude = ranks_.sum(level) / (y.shapes[0][0] * z.shapes[0][0]);
  for (int i = planes.owned.begin; i < planes.owned.end; ++i) spectrum_[i][0] -= amplitude;
}

void SlabSolver::solve(const BoxView& field) {
  const std::span<const int> planes = chain_.planes().owned_x();
  const Rows<double> amplitudes = spectrum_.from(chain_.planes().owned.begin);
  strips_.eliminate(field);
  transform_.analyse(field, planes, amplitudes);
  chain_.eliminate_outside(spectrum_);
  if (coupling_) {
    coupling_->misfit_of_source(spectrum_, strengths_);
    capacitance_->cancel(strengths_);
    coupling_->add_sources(strengths_, spectrum_);
  }
  const double mean = chain_.solve_core(spectrum_) * transform_.y_modes().shapes[0][0];
  chain_.substitute_outside(spectrum_);
  if (pin_) pin_level(*pin_);
  transform_.synthesise(amplitudes, planes, field);
  strips_.substitute(field, mean);
}

}  // namespace ghostcell
