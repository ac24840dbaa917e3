// With F a coarse level's time step of length dt, q the finer level's flow averaged to it, and r
// the finer level's rate of change likewise, a correction d starts from zero and evolves by
//
//   d <- S (F(q + d) - F(q)) + dt r.
//
// So d stays zero exactly when the finer flow is steady, however coarse the level is. S adds half
// of an upwind scheme's diffusion. Central differences do not see a zigzag, and without S a level
// would answer the residual of one with a correction that has no bound.
#include "studies/run/accelerate/multigrid.hpp"

#include <numeric>

#include "studies/run/accelerate/coarse_cases.hpp"
#include "studies/run/accelerate/grid_transfer.hpp"

namespace ghostcell {

template <int Dim>
struct Multigrid<Dim>::Level {
  std::unique_ptr<Simulation<Dim>> own;
  FlatFields<Dim> flat;
  std::vector<int> transported = flat.transported();
  std::vector<FlatField> rate{transported.size(), FlatField(flat.size())};
  double step = 0;

  // The rest is of a coarse level.
  std::optional<GridTransfer<Dim>> from_finer;
  std::vector<FlatField> base;     ///< q
  std::vector<FlatField> marched;  ///< F(q)
  std::vector<FlatField> source;   ///< dt r
  PerAxis<std::vector<float>, Dim> diffusion;
  FlatField change;

  explicit Level(Simulation<Dim>& finest) : flat(finest) {}
  Level(std::unique_ptr<Simulation<Dim>> coarse, const Level& finer)
      : own(std::move(coarse)),
        flat(*own),
        from_finer(std::in_place, finer.flat, flat),
        source(rate),
        change(flat.size()) {}

  void refill() const { resume_with_free_step(*own); }

  template <class Advance>
  void measure_rate(const Advance& advance) {
    std::vector<double*> arrays = flat.state();
    for (std::size_t t = 0; t < rate.size(); ++t)
      std::copy_n(arrays[transported[t]], flat.size(), rate[t].begin());
    advance();
    arrays = flat.state();
    for (std::size_t t = 0; t < rate.size(); ++t) {
      flat.in_parts([value = arrays[transported[t]], result = rate[t].data(), fluid = flat.fluid(),
                     per_step = 1 / step](std::size_t at, std::size_t end) {
        for (; at < end; ++at) result[at] = fluid[at] * per_step * (value[at] - result[at]);
      });
    }
  }

  void set_diffusion() {
    const Grid<Dim>& grid = own->walls().grid;
    for (int a = 0; a < Dim; ++a) {
      diffusion[a].resize(flat.size());
      for_each_cell(own->owned(), [&](const Index<Dim>& cell) {
        const std::ptrdiff_t at = flat.offset(cell);
        diffusion[a][at] = static_cast<float>(flat.fluid()[at] * step * std::abs(base[a][at]) /
                                              (4 * grid[a].width(cell[a])));
      });
    }
  }

  void start(Level& finer, double longest_step, double courant) {
    from_finer->start_coarse();
    refill();
    step = std::min(own->stable_step(courant), longest_step);
    flat.save(base);
    own->advance(step);
    flat.save(marched);
    flat.restore(base);
    refill();
    set_diffusion();
    for (std::size_t t = 0; t < rate.size(); ++t) {
      from_finer->average(finer.rate[t].data(), source[t].data());
      for (double& value : source[t]) value *= step;
    }
  }

  void advance() {
    own->advance(step);
    const std::vector<double*> arrays = flat.state();
    for (int k = 0; k < arrays.size(); ++k) {
      flat.in_parts([value = arrays[k], from = marched[k].data(), to = base[k].data(),
                     kept = change.data()](std::size_t at, std::size_t end) {
        for (; at < end; ++at) value[at] = to[at] + (kept[at] = value[at] - from[at]);
      });
      const auto t = std::ranges::find(transported, k) - transported.begin();
      if (t < transported.size()) add_source_and_diffusion(arrays[k], source[t].data());
    }
    refill();
  }

  void add_source_and_diffusion(double* value, const double* added) const {
    PerAxis<std::ptrdiff_t, Dim> strides;
    PerAxis<const float*, Dim> weights;
    for (int a = 0; a < Dim; ++a) strides[a] = flat.stride(a), weights[a] = diffusion[a].data();
    flat.in_parts([=, fluid = flat.fluid(), kept = change.data()](std::size_t at, std::size_t end) {
      for (; at < end; ++at) {
        if (fluid[at] == 0) continue;
        const double* centre = kept + at;
        double sum = added[at];
        for (int a = 0; a < Dim; ++a)
          sum += weights[a][at] * (centre[strides[a]] + centre[-strides[a]] - 2 * *centre);
        value[at] += sum;
      }
    });
  }

  /// Leaves d in `marched`.
  void take_correction() {
    const std::vector<double*> arrays = flat.state();
    for (std::size_t k = 0; k < arrays.size(); ++k)
      std::transform(arrays[k], arrays[k] + flat.size(), base[k].begin(), marched[k].begin(),
                     std::minus());
  }

  bool correction_is_within(double speed) const {
    bool within = true;
    for (const int k : transported) {
      const double limit = k < Dim ? speed : HUGE_VAL;
      for (std::size_t at = 0; at < flat.size(); ++at)
        within = within && (flat.fluid()[at] == 0 || std::abs(marched[k][at]) < limit);
    }
    return own->communicator().max(within ? 0 : 1) == 0;
  }
};

template <int Dim>
Multigrid<Dim>::Multigrid(const Case& setup, Simulation<Dim>& simulation, int most_levels)
    : courant_(std::min(setup.time.courant, default_courant(setup.order))) {
  levels_.push_back(std::make_unique<Level>(simulation));
  if (setup.stream.inflow) passage_ = setup.axes[setup.stream.axis()].length() / setup.stream.speed;
  std::optional<Case> coarse = setup;
  while (levels() < most_levels) {
    coarse = next_level(*coarse, levels() + 1, rank_counts(simulation));
    auto made = coarse ? coarse_simulation(*coarse, simulation) : nullptr;
    if (!made) break;
    levels_.push_back(std::make_unique<Level>(std::move(made), *levels_.back()));
  }
}

template <int Dim>
Multigrid<Dim>::~Multigrid() = default;

/// Twice as many on each level. The coarsest, which carries the error out of the box, gets as much
/// work as the finest, if it needs that much.
template <int Dim>
int Multigrid<Dim>::steps_on(int level) const {
  constexpr double most = 512;
  const auto cells = [&](int of) {
    return static_cast<double>(levels_[of]->flat.simulation().walls().grid.cells());
  };
  const int doubled = steps_per_cycle << level;
  if (level < levels()) return doubled;
  const double wanted =
      std::min({steps_per_cycle * cells(0) / cells(level), passage_ / levels_[level]->step, most});
  return wanted > doubled ? static_cast<int>(wanted) : doubled;
}

template <int Dim>
void Multigrid<Dim>::descend(int level, double finer_step) {
  Level& here = *levels_[level];
  here.start(*levels_[level - 1], 2 * finer_step, courant_);
  const int steps = steps_on(level);
  for (int step = 0; step < steps; ++step) {
    if (level == levels() || step != steps / 2) {
      here.advance();
      continue;
    }
    here.measure_rate([&] { here.advance(); });
    descend(level + 1, here.step);
    levels_[level + 1]->from_finer->add_to_fine(levels_[level + 1]->marched);
    here.refill();
  }
  here.take_correction();
}

template <int Dim>
Cycle Multigrid<Dim>::correct(const CycleScales& scales) {
  Level& finest = *levels_.front();
  Simulation<Dim>& simulation = finest.flat.simulation();
  const Clock clock = simulation.clock();
  finest.step = scales.step;
  finest.measure_rate([&] { simulation.advance(scales.step); });
  double squares = 0;
  for (std::size_t t = 0; t < finest.rate.size(); ++t) {
    const FlatField& rate = finest.rate[t];
    squares += std::inner_product(rate.begin(), rate.end(), rate.begin(), 0.0) /
               std::pow(t < Dim ? scales.speed : scales.scalar, 2);
  }
  Cycle cycle{std::sqrt(simulation.communicator().sum(squares) /
                        static_cast<double>(simulation.walls().grid.cells()))};
  try {
    descend(1, simulation.stable_step(courant_));
    cycle.time = steps_on(levels()) * levels_.back()->step;
    // Round a body the flow reaches twice its speed, and may have to turn round.
    cycle.applied = levels_[1]->correction_is_within(4 * scales.speed);
  } catch (const SolveFailed&) {
    cycle.applied = false;
  }
  if (cycle.applied) levels_[1]->from_finer->add_to_fine(levels_[1]->marched);
  simulation.resume(clock);
  return cycle;
}

template class Multigrid<2>;
template class Multigrid<3>;

}  // namespace ghostcell
