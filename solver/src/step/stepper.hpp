// The time step, and the parts that it works with.
#pragma once

#include "ghostcell/solver/stopwatch.hpp"
#include "solver/src/step/boundaries.hpp"
#include "solver/src/step/sources.hpp"
#include "solver/src/step/subgrid.hpp"

namespace ghostcell {

inline constexpr double per_buoyancy_frequency = 8;  // 30 steps to a wave at Courant 1.7

/// The inverse time scales of a flow, as the largest on any rank.
struct FlowRates {
  double advection = 0;  ///< sum of |u_i| / dx_i; infinite if the flow is not finite
  double buoyancy = 0;   ///< the buoyancy frequency
};

/// What moving bodies do within each stage.
template <int Dim>
class StageObserver {
 public:
  virtual void after_explicit_terms(Flow<Dim>& flow, const Stage& stage) = 0;
  virtual void after_stage(Flow<Dim>& flow, const Stage& stage) = 0;

 protected:
  ~StageObserver() = default;
};

template <int Dim>
struct Stepper {
  const Problem<Dim>& problem;
  Box<Dim> box;
  std::unique_ptr<WallPart<Dim>> walls;
  std::unique_ptr<Subgrid<Dim>> subgrid;
  FlowRates rates{};
  StepSeconds seconds{};

  /// Collective, like all that follows.
  Stepper(const Problem<Dim>& given, Walls<Dim> laid, const Layout<Dim>& layout);

  const Mesh<Dim>& mesh() const { return walls->mesh; }
  Sources<Dim> sources() const { return {problem, box.sources, mesh()}; }
  Flow<Dim> make_flow() const;
  /// Returns the part that it replaced. The flow gets the new walls' values at `time`.
  std::unique_ptr<WallPart<Dim>> replace_walls(Flow<Dim>& flow, Walls<Dim> laid, double time);

  void advance(Flow<Dim>& flow, double time, double dt, StageObserver<Dim>* motion = nullptr);
  /// The parts of a stage. The first leaves r in each field's `rhs`.
  void add_explicit_terms(Flow<Dim>& flow, const Stage& stage);
  void find_face_velocities(Flow<Dim>& flow, const Stage& stage);
  /// Makes the face velocities free of divergence, and corrects u and p alike.
  void project(Flow<Dim>& flow, double length, Stopwatch& watch);
  void fill_boundaries(Flow<Dim>& flow, const Stage& stage);
  /// What the next step takes from the flow as it stands: its rates and eddy viscosity.
  void prepare_step(const Flow<Dim>& flow);
  /// Of the Rhie-Chow term. It owes nothing to the step, so that a steady flow does not either.
  double inverse_tau() const;
  /// The part of that which the viscosity gives.
  double viscous_rate() const { return problem.viscosity / std::pow(box.domain.smallest_width, 2); }
};

}  // namespace ghostcell
