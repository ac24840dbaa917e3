#include "studies/run/measure/errors.hpp"

#include <algorithm>

#include "studies/case/formula.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

/// Visits the cell, its centre and its volume.
template <int Dim, class Visit>
void for_each_owned_fluid_cell(const Simulation<Dim>& simulation, const Visit& visit) {
  const Walls<Dim>& walls = simulation.walls();
  for_each_cell(simulation.owned(), [&](const Index<Dim>& cell) {
    if (walls.tags(cell) != Tag::fluid) return;
    visit(cell, padded(walls.grid.centre(cell)), walls.grid.volume(cell));
  });
}

template <int Dim, class Error>
ErrorNorms norms_of(const Simulation<Dim>& simulation, const Error& error_at) {
  std::array<double, 3> sums{};
  double largest = 0;
  for_each_owned_fluid_cell(simulation, [&](const auto& cell, const Vec<3>& x, double volume) {
    const double error = std::abs(error_at(cell, x));
    sums[0] += volume;
    sums[1] += volume * error;
    sums[2] += volume * error * error;
    largest = std::max(largest, error);
  });
  simulation.communicator().sum(sums);
  return {sums[1] / sums[0], std::sqrt(sums[2] / sums[0]), simulation.communicator().max(largest)};
}

/// In a region with no outflow the pressure has no level, so its mean error is taken out.
template <int Dim>
ErrorNorms pressure_errors(const Case& setup, const Simulation<Dim>& simulation) {
  const Walls<Dim>& walls = simulation.walls();
  const Formula exact(setup.exact->pressure, Dim);
  const FieldView<Dim, const double> pressure = simulation.pressure();
  const auto error_at = [&](const Index<Dim>& cell, const Vec<3>& x) {
    return pressure(cell) - exact(x, simulation.clock().time);
  };
  std::vector<double> levels(walls.regions.size());
  std::vector<double> volumes(walls.regions.size());
  for_each_owned_fluid_cell(simulation, [&](const auto& cell, const Vec<3>& x, double volume) {
    levels[walls.tags.region(cell)] += volume * error_at(cell, x);
    volumes[walls.tags.region(cell)] += volume;
  });
  simulation.communicator().sum(levels);
  simulation.communicator().sum(volumes);
  for (std::size_t r = 0; r < levels.size(); ++r) {
    levels[r] /= volumes[r];
    for (int side = 0; side < 2 * Dim; ++side) {
      if (walls.regions[r].touches[side] && setup.sides[side].type == SideType::outflow) {
        levels[r] = 0;
      }
    }
  }
  return norms_of(simulation, [&](const Index<Dim>& cell, const Vec<3>& x) {
    return error_at(cell, x) - levels[walls.tags.region(cell)];
  });
}

}  // namespace

template <int Dim>
ErrorSummary measure_errors(const Case& setup, const Simulation<Dim>& simulation) {
  const double time = simulation.clock().time;
  std::vector<Formula> velocity;
  for (const std::string& text : setup.exact->velocity) velocity.emplace_back(text, Dim);
  ErrorSummary errors;
  errors.velocity = norms_of(simulation, [&](const Index<Dim>& cell, const Vec<3>& x) {
    Vec<Dim> error;
    for (int a = 0; a < Dim; ++a) error[a] = simulation.velocity(a)(cell) - velocity[a](x, time);
    return norm(error);
  });
  errors.pressure = pressure_errors(setup, simulation);
  if (!setup.scalar) return errors;
  const Formula scalar(setup.exact->scalar, Dim);
  errors.scalar = norms_of(simulation, [&](const Index<Dim>& cell, const Vec<3>& x) {
    return simulation.scalar()(cell) - scalar(x, time);
  });
  return errors;
}

template ErrorSummary measure_errors(const Case&, const Simulation<2>&);
template ErrorSummary measure_errors(const Case&, const Simulation<3>&);

}  // namespace ghostcell
