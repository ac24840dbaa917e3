// Uses the solver through its public headers alone: u = sin(y) decays as exp(-viscosity t).
#include <iostream>
#include <numbers>

#include "ghostcell/solver/simulation.hpp"

int main() {
  using namespace ghostcell;
  const Axis axis = uniform_axis(0, 2 * std::numbers::pi, 32, true);
  Problem<2> problem;
  problem.grid.axes = {axis, axis};
  problem.viscosity = 0.5;
  for (Side<2>& side : problem.sides) side.type = SideType::periodic;
  problem.initial_velocity.function = [](const Vec<2>& x, double) {
    return Vec<2>{std::sin(x[1]), 0};
  };

  Simulation<2> flow(problem);
  for (int step = 0; step < 20; ++step) flow.advance(0.05);

  const double exact = std::sin(axis.centre(8)) * std::exp(-problem.viscosity * flow.clock().time);
  const double error = std::abs(flow.velocity(0)({0, 8}) / exact - 1);
  std::cout << "relative error " << error << '\n';
  return error < 2e-3 ? 0 : 1;  // central differences give viscosity t h^2 / 12 = 1.6e-3
}
