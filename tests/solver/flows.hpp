// Small flow problems that several tests share.
#pragma once

#include <numbers>

#include "ghostcell/recon/shapes.hpp"
#include "ghostcell/solver/simulation.hpp"

namespace ghostcell::flows {

template <int Dim>
GivenVector<Dim> steady(std::function<Vec<Dim>(const Vec<Dim>&)> velocity) {
  return {[velocity](const Vec<Dim>& x, double) { return velocity(x); }, 0};
}

/// A stream past a circle or sphere that lies a little off the grid's centre.
template <int Dim>
Problem<Dim> past_a_ball(double spacing, double reynolds) {
  Problem<Dim> problem;
  Vec<Dim> centre;
  for (int a = 0; a < Dim; ++a) {
    problem.grid.axes[a] = stretched_axis({-3, a == 0 ? 4.0 : 3.0, -0.8, 0.8, spacing, 1.2});
    centre[a] = 0.013 * (a + 1);
  }
  problem.viscosity = 1 / reynolds;
  problem.sides[0] = {SideType::inflow, GivenVector<Dim>::constant(Vec<Dim>::unit(0))};
  problem.sides[1] = {SideType::outflow, {}, 1.5};
  problem.obstacles.push_back({{make_ball(centre, 1)}});
  return problem;
}

/// A periodic box of side 2 pi with no flow yet.
template <int Dim>
Problem<Dim> periodic_box(int cells, double viscosity) {
  Problem<Dim> problem;
  for (Axis& axis : problem.grid.axes) axis = uniform_axis(0, 2 * std::numbers::pi, cells, true);
  for (Side<Dim>& side : problem.sides) side.type = SideType::periodic;
  problem.viscosity = viscosity;
  return problem;
}

inline Problem<3> taylor_green(int cells, double viscosity) {
  Problem<3> problem = periodic_box<3>(cells, viscosity);
  problem.initial_velocity = steady<3>([](const Vec<3>& x) {
    return std::cos(x[2]) *
           Vec<3>{std::sin(x[0]) * std::cos(x[1]), -std::cos(x[0]) * std::sin(x[1]), 0};
  });
  return problem;
}

template <int Dim>
void take_steps(Simulation<Dim>& simulation, int steps) {
  for (int step = 0; step < steps; ++step) simulation.advance(simulation.stable_step(1.7));
}

template <int Dim>
void run_until(Simulation<Dim>& simulation, double end, double courant = 1.7) {
  while (true) {
    const double dt = step_towards(end, simulation.clock().time, simulation.stable_step(courant));
    if (!(dt > 0)) return;
    simulation.advance(dt);
  }
}

/// The largest of measure(cell) over a rank's fluid cells; NaN if any is.
template <int Dim, class Measure>
double largest(const Simulation<Dim>& simulation, const Measure& measure) {
  double most = 0;
  for_each_cell(simulation.owned(), [&](const Index<Dim>& cell) {
    if (simulation.walls().tags(cell) != Tag::fluid || std::isnan(most)) return;
    const double size = std::abs(measure(cell));
    if (!(size <= most)) most = size;
  });
  return most;
}

/// Over the fluid cells that `part` owns, of velocity, pressure and scalar.
template <int Dim>
double largest_difference(const Simulation<Dim>& part, const Simulation<Dim>& whole) {
  return largest(part, [&](const Index<Dim>& cell) {
    double sum = std::abs(part.pressure()(cell) - whole.pressure()(cell));
    for (int a = 0; a < Dim; ++a) sum += std::abs(part.velocity(a)(cell) - whole.velocity(a)(cell));
    if (part.scalar().data) sum += std::abs(part.scalar()(cell) - whole.scalar()(cell));
    return sum;
  });
}

/// Hands a whole state to a simulation on any ranks.
template <int Dim>
void copy_state(Simulation<Dim>& from, Simulation<Dim>& to) {
  const std::vector<StateArray<Dim>> source = from.state();
  const std::vector<StateArray<Dim>> target = to.state();
  for (std::size_t k = 0; k < source.size(); ++k) {
    for_each_cell(target[k].held,
                  [&](const Index<Dim>& cell) { target[k].view(cell) = source[k].view(cell); });
  }
  to.resume(from.clock());
}

}  // namespace ghostcell::flows
