// Everything that defines a flow problem. The density is 1, so a pressure is p / rho.
#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <vector>

#include "ghostcell/recon/walls.hpp"
#include "ghostcell/solver/motion.hpp"

namespace ghostcell {

/// A quantity given in space and time; zero if `function` is empty. It is only ever called from
/// the thread that calls the simulation, and not again once it has stopped changing.
template <int Dim, class T>
struct Given {
  std::function<T(const Vec<Dim>& x, double time)> function{};
  double varies_until = std::numeric_limits<double>::infinity();  ///< 0 if it is steady
  bool uniform = false;                                           ///< the same at every x

  static Given constant(const T& value) {
    return {[value](const Vec<Dim>&, double) { return value; }, 0, true};
  }
  T operator()(const Vec<Dim>& x, double time) const { return function ? function(x, time) : T{}; }
  explicit operator bool() const { return static_cast<bool>(function); }
};

template <int Dim>
using GivenVector = Given<Dim, Vec<Dim>>;
template <int Dim>
using GivenNumber = Given<Dim, double>;

/// The scalar's value, or its flux into the fluid, -diffusivity * d(scalar)/dn.
template <int Dim>
struct ScalarCondition {
  Condition condition = Condition::neumann;
  GivenNumber<Dim> given{};
};

enum class SideType : std::uint8_t { inflow, outflow, slip, wall, periodic };

template <int Dim>
struct Side {
  SideType type = SideType::slip;  ///< periodic exactly where the grid's axis is
  GivenVector<Dim> velocity{};     ///< of an inflow or a wall
  double sponge = 0;  ///< of an outflow: the length over which u is drawn towards the inflow's
  ScalarCondition<Dim> scalar{};
};

template <int Dim>
struct Obstacle {
  Body<Dim> body;
  GivenVector<Dim> velocity{};  ///< of its wall, over and above the body's own motion
  ScalarCondition<Dim> scalar{};
  Vec<Dim> pivot{};  ///< of torques and of rotation; it moves with the body
  /// With one, `velocity` and `scalar` are in the body's own coordinates, and turn with it.
  std::optional<Motion<Dim>> motion{};
};

/// The paper's density perturbation rho* / rho_0, or without gravity a passive temperature.
template <int Dim>
struct ScalarModel {
  double diffusivity = 0;
  Vec<Dim> gravity{};              ///< the buoyancy is gravity * scalar
  Vec<Dim> background_gradient{};  ///< of the density that the scalar is a perturbation of
  GivenNumber<Dim> source{};
  GivenNumber<Dim> initial{};
};

struct SubgridModel {
  enum class Kind : std::uint8_t { none, smagorinsky, dynamic };
  Kind kind = Kind::none;
  double constant = 0.17;  ///< Smagorinsky's C_s
  double prandtl = 0.6;    ///< the turbulent Prandtl number of the Smagorinsky model
};

/// What crosses a face between a fluid cell and a ghost.
enum class WallFlux : std::uint8_t {
  interpolated,  ///< the velocity interpolated from the two cells, then projected
  closed,        ///< the wall's own velocity
  conservative,  ///< that, and the flow between the face and the wall, so that no wall leaks
};

enum class GhostFill : std::uint8_t {
  levels,   ///< one pass, exchanging after each level only what other ranks read
  iterate,  ///< Gauss-Seidel sweeps with a full halo exchange after each, as image_point always
            ///< does
};

struct PressureOptions {
  enum class Solver : std::uint8_t { automatic, direct, krylov, hypre };
  Solver solver = Solver::automatic;
  double tolerance = 1e-9;  ///< on the relative residual of the iterative solvers
  int most_iterations = 300;
};

template <int Dim>
struct Problem {
  Grid<Dim> grid;
  double viscosity = 0;
  double reference_length = 1;  ///< with the velocity, sets the sponge's rate and the first step
  double reference_velocity = 1;
  PerAxis<Side<Dim>, 2 * Dim> sides{};  ///< x_min, x_max, y_min, ...
  std::vector<Obstacle<Dim>> obstacles{};
  GivenVector<Dim> force{};             ///< per unit mass
  GivenVector<Dim> initial_velocity{};  ///< by default the first inflow's; it is projected once
  GivenNumber<Dim> initial_pressure{};
  std::optional<ScalarModel<Dim>> scalar{};
  SubgridModel subgrid{};
  Method method{};
  WallFlux wall_flux = WallFlux::conservative;
  GhostFill ghost_fill = GhostFill::levels;
  PressureOptions pressure{};
  Index<Dim> ranks{};  ///< along each axis; all zero lets the solver choose
  /// Drives the fluid like a force, and also pushes on the bodies. The pressure field holds the
  /// rest; the loads and the wall's pressure hold both.
  Vec<Dim> mean_pressure_gradient{};
  /// Upwinds the wall faces where the boundary layer is much thinner than a cell.
  bool wall_upwinding = true;
  /// Of the differences away from the walls: 2 or 4. Fourth order wants Scheme::hgc_cubic, a smooth
  /// grid and default_courant(4), and cannot take the interpolated wall flux.
  int order = 2;
  std::optional<Frame<Dim>> frame{};  ///< without one the grid stays in place
};

/// Just within the linear limit of the advection: 1.73, or with the wide stencil 1.26.
constexpr double default_courant(int order) { return order == 4 ? 1.24 : 1.7; }

/// The walls that a simulation of this problem starts with. Throws BadInput for a problem that
/// has no solution, such as a net flux into a region with no outflow. Allocates no field.
template <int Dim>
Walls<Dim> checked_walls(const Problem<Dim>& problem);

/// Throws BadInput if, before `end`, a body on a given path comes within least_gap_cells of a side
/// or of another body that is not free. `walls` are those of checked_walls.
template <int Dim>
void check_paths(const Problem<Dim>& problem, const Walls<Dim>& walls, double end);

/// For each body, whether its wall crosses cells. That of a spinning circle does not, nor that of a
/// translating body which the frame follows.
template <int Dim>
std::vector<bool> displacing_bodies(const Problem<Dim>& problem, const Walls<Dim>& walls);

/// The memory that a simulation needs, over all ranks, apart from the pressure's wall matrix.
double field_bytes(int dimensions, double cells, bool scalar, bool subgrid);

/// The pressure solver that will be used, and the bytes of its wall matrix on each rank.
struct PressurePlan {
  PressureOptions::Solver solver = PressureOptions::Solver::direct;
  double bytes = 0;
};

template <int Dim>
PressurePlan plan_pressure(const Problem<Dim>& problem, const Walls<Dim>& walls, int ranks);

}  // namespace ghostcell
