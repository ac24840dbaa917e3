// An incompressible flow, advanced step by step. Threads come from the caller's TBB arena.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ghostcell/recon/surface.hpp"
#include "ghostcell/solver/communicator.hpp"
#include "ghostcell/solver/problem.hpp"

namespace ghostcell {

/// An iterative solve missed its tolerance. Thrown on every rank, with the step and the residual.
struct SolveFailed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What the fluid does to one body; per unit depth in 2D.
template <int Dim>
struct BodyLoad {
  Vec<Dim> force;           ///< from the momentum that crosses the wall faces
  Vec<3> torque;            ///< likewise, about the pivot; anticlockwise is positive
  Vec<Dim> pressure_force;  ///< from the paper's surface formulas
  Vec<Dim> friction_force;  ///< likewise
  Vec<3> surface_torque;    ///< likewise
  double leak = 0;          ///< net volume flux into the fluid, beyond the wall's own
  double scalar_flux = 0;   ///< into the fluid, through the wall faces
  double area = 0;          ///< wetted
};

/// The flow at one WallSite.
template <int Dim>
struct SiteValues {
  double pressure = 0;
  Vec<Dim> stress;  ///< the viscous traction on the wall
  double scalar = 0;
  double scalar_flux = 0;  ///< into the fluid, per area
};

/// Over the fluid's volume, with the slivers between the outermost cells and the walls.
template <int Dim>
struct FluidMeans {
  double volume = 0;
  Vec<Dim> velocity;
  double kinetic_energy = 0;
  double scalar = 0;
  double scalar_min = 0;  ///< of the fluid cells
  double scalar_max = 0;
};

/// For each balance over the whole domain, what is left over, divided by its largest term.
struct Imbalances {
  double mass = 0;
  std::optional<double> momentum;  ///< these two need a step, whose last stage they balance
  std::optional<double> scalar;
};

template <int Dim>
struct PointValues {
  Vec<Dim> velocity;
  double pressure = 0;
  double scalar = 0;
};

/// The cells and weights that give the flow at one point: multilinear in the open, and a
/// quadratic fit to the fluid cells near a wall. On a wall the velocity is the wall's.
template <int Dim>
struct Probe {
  Vec<Dim> at;
  int wall_of = -1;  ///< the body on whose wall it lies
  std::vector<typename Relation<Dim>::Term> terms;
};

/// Throws BadInput for a point outside the domain or inside a body.
template <int Dim>
Probe<Dim> make_probe(const Walls<Dim>& walls, const Vec<Dim>& at);
/// The same for a Problem::order. With 4 both kinds are cubic.
template <int Dim>
Probe<Dim> make_probe(const Walls<Dim>& walls, const Vec<Dim>& at, int order);

/// The wall faces at which a gap, a thin part or a corner leaves no room for the four cells that
/// fourth order needs along the grid line.
template <int Dim>
long cramped_faces(const Walls<Dim>& walls);

/// One of the arrays that, with the Clock, make up the whole state of a simulation.
template <int Dim>
struct StateArray {
  std::string name;    ///< u, v, w, p, scalar; face_u, face_v, face_w; bodies, coupling
  Index<Dim> shape{};  ///< over all ranks: the cells, and for faces one more along their axis
  CellBox<Dim> owned;  ///< this rank's part, to save
  CellBox<Dim> held;   ///< to restore: `owned` and the faces shared with the next rank
  FieldView<Dim> view;
  bool optional = false;  ///< a memory of earlier steps: a run can go on with zeros in its place
};

struct Clock {
  double time = 0;
  long steps = 0;
  double last_step = 0;
};

/// Wall-clock seconds so far.
struct StepSeconds {
  double explicit_terms = 0;
  double implicit_diffusion = 0;
  double ghost_fill = 0;  ///< with the sides and halos
  double face_velocities = 0;
  double pressure = 0;
  double correction = 0;
  double forces = 0;
  double moving_walls = 0;  ///< laying them anew
};

/// What this rank has sent so far to fill ghosts.
struct FillTraffic {
  long fills = 0;
  long sweeps = 0;
  long messages = 0;
  long bytes = 0;
};

/// Under MPI the constructor and every function that is not const are collective, and give the
/// same result on all ranks. Cell indices are always those of the whole grid.
template <int Dim>
class Simulation {
 public:
  explicit Simulation(Problem<Dim> problem, const Communicator& ranks = {});
  /// With the result of checked_walls(problem), if the caller has it already.
  Simulation(Problem<Dim> problem, Walls<Dim> walls, const Communicator& ranks = {});
  Simulation(Simulation&&) noexcept;
  Simulation& operator=(Simulation&&) noexcept;
  ~Simulation();

  /// The step at which dt * max(sum |u_i| / dx_i) = courant. It is shorter where forcing,
  /// buoyancy, eddy viscosity or forcing_step() demand it, and grows by a tenth per step at most.
  /// NaN once the flow is no longer finite.
  double stable_step(double courant);
  /// The longest step up to `wanted` that follows the given values' smooth changes in time from
  /// now on, with about 32 steps to a period. Infinite if nothing depends on time.
  double forcing_step(double wanted = std::numeric_limits<double>::infinity()) const;
  void advance(double dt);
  /// Replaces the velocity of one obstacle's wall, from the next step on.
  void set_wall_velocity(int body, GivenVector<Dim> velocity);
  /// Makes all that depends on the walls anew, and leaves the fields alone. References to walls(),
  /// surface() and the loads do not last beyond it.
  void rebuild_walls();

  const Clock& clock() const;
  /// Where a body is, and how it moves. If any body moves, each step makes walls(), surface() and
  /// the loads anew, and a Probe must be made anew too.
  BodyState<Dim> body_state(int body) const;
  /// The fields, walls and probes lie on the grid, and the fields' velocities are relative to it.
  /// Those of body_state(), sample() and fluid_means() are the laboratory's.
  FrameState<Dim> frame() const;
  /// Whether any wall crosses cells.
  bool walls_move() const;
  /// None if no body moves through the grid. Below least_gap_cells, a run should stop.
  std::optional<WallGap<Dim>> narrowest_gap() const;
  /// For each obstacle: in the last step's last stage, or if any body moves, the mean over the
  /// step.
  const std::vector<BodyLoad<Dim>>& loads();
  /// For each of surface().sites.
  const std::vector<SiteValues<Dim>>& site_values();
  /// The scalar's diffusive flux into the fluid through each side.
  PerAxis<double, 2 * Dim> side_scalar_fluxes();
  /// The volume flux into the fluid through each side.
  PerAxis<double, 2 * Dim> side_volume_fluxes();
  /// The mean pressure over the inflows, or without one over the fluid. The loads count the
  /// pressure from it, which matters for a wall that is not closed.
  double reference_pressure();
  FluidMeans<Dim> fluid_means();
  /// Balances the fields against the fluxes through the sides, the sources and the loads.
  Imbalances audit();
  PointValues<Dim> sample(const Probe<Dim>& probe);

  /// This rank's cells. The views below also hold one layer of cells round them, where a side's
  /// value is the mean of the two cells at it. Plain solid cells hold zero. A view lasts until
  /// the next step.
  CellBox<Dim> owned() const;
  FieldView<Dim, const double> velocity(int axis) const;
  FieldView<Dim, const double> pressure() const;
  FieldView<Dim, const double> scalar() const;          ///< its data is null without a scalar
  FieldView<Dim, const double> eddy_viscosity() const;  ///< and this without a subgrid model

  std::vector<StateArray<Dim>> state();
  /// Goes on from a whole state that was written into state(), exactly as that run would have.
  void resume(const Clock& clock);
  /// Starts at time 0 from the cell values that were written into state(), and projects them.
  void start_from_cells();

  const Problem<Dim>& problem() const;
  const Walls<Dim>& walls() const;
  const Surface<Dim>& surface() const;
  const Communicator& communicator() const;
  Index<Dim> ranks_per_axis() const;
  PressureOptions::Solver pressure_solver() const;
  const StepSeconds& seconds() const;
  FillTraffic fill_traffic() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// The next step towards `end`: `wanted`, shortened evenly over the last steps to land on `end`.
/// One very short step would leave a spike in the pressure. Zero once `end` is reached.
double step_towards(double end, double time, double wanted);

}  // namespace ghostcell
