// Flows with a known solution. Each file in solutions/ describes one and adds its studies.
#pragma once

#include <optional>

#include "ghostcell/recon/shapes.hpp"
#include "ghostcell/solver/simulation.hpp"
#include "verify/src/orders.hpp"
#include "verify/src/specimens.hpp"
#include "verify/src/study.hpp"

namespace ghostcell::verify {

template <int Dim>
struct ExactState {
  JetVector<Dim> velocity{};  ///< free of divergence, and along the sides of the box
  Jet<Dim> pressure{};
  Jet<Dim> scalar{};
};

/// A flow in the box [-1, 1]^Dim. Its forcing, its wall values and its start all follow from
/// `exact`. Speeds should be about 1, as the time step is set by the spacing alone.
template <int Dim>
struct ManufacturedFlow {
  std::string name;
  ExactState<Dim> (*exact)(const JetVector<Dim>& x, const Jet<Dim>& t) = nullptr;
  std::vector<Body<Dim>> bodies{};
  double viscosity = 0.05;
  double end = 0.5;
  std::vector<int> grids{};       ///< cells along each axis
  double step_per_spacing = 0.5;  ///< dt over the mean spacing
  double stretch = 0;             ///< as for box_grid
  bool periodic = false;          ///< otherwise the sides are walls that slide
  bool forced = true;             ///< false for a solution of the equations as they stand
  std::optional<ScalarModel<Dim>> scalar{};
  Condition scalar_walls = Condition::dirichlet;
  std::optional<double> torque{};  ///< on the first body, about off_centre()
  /// Of velocity, pressure, wall_shear, wall_pressure, scalar, torque and surface_torque.
  std::vector<LeastOrder> orders{{"velocity", second_order}};
  Vec<Dim> drift{};    ///< the bodies' velocity
  double turning = 0;  ///< theirs about off_centre(), in degrees per time, clockwise
  WallFlux wall_flux = WallFlux::conservative;
  int order = 2;  ///< with 4, the step shrinks as h^2 and `orders` are held as they stand
  bool squared_steps = false;  ///< the step shrinks as h^2 with order 2 too

  bool moves() const { return norm(drift) > 0 || turning != 0; }
};

template <int Dim>
ExactState<Dim> exact_state(const ManufacturedFlow<Dim>& flow, const Vec<Dim>& x, double time) {
  return flow.exact(coordinates(x), time_coordinate<Dim>(time));
}

/// The problem that the flow solves. It refers to `flow`, which must outlive it.
template <int Dim>
Problem<Dim> manufactured_problem(const ManufacturedFlow<Dim>& flow, int cells, Scheme scheme);

/// For each scheme, a study that refines the grid and the time step together.
template <int Dim>
void add_grid_studies(Catalogue& catalogue, const ManufacturedFlow<Dim>& flow);

/// The same with the interpolated wall flux, for the schemes whose wall values need it to show
/// their order.
void add_interpolated_studies(Catalogue& catalogue, ManufacturedFlow<2> flow);

/// For each scheme, a study that halves the time step on the first grid.
void add_time_studies(Catalogue& catalogue, const ManufacturedFlow<2>& flow);

}  // namespace ghostcell::verify
