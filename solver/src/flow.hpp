// The fields of a flow, and the stages that advance them.
#pragma once

#include <utility>
#include <vector>

#include "ghostcell/recon/stencil.hpp"
#include "solver/kernels/field.hpp"
#include "solver/src/wall_motion.hpp"

namespace ghostcell {

/// The Courant number for which the other limits on the step were found.
inline constexpr double usual_courant = 1.7;

/// One stage of the low-storage Runge-Kutta-Wray scheme, with its weights times dt.
struct Stage {
  double gamma = 0;   ///< of this stage's explicit terms
  double zeta = 0;    ///< of those of the stage before
  double length = 0;  ///< gamma + zeta
  double start = 0;
  double end = 0;
  /// The Rhie-Chow term D = U - mean(u) obeys dD/dt = R - D / tau, with R the pressure's mean cell
  /// gradient less its face gradient. Over the stage D becomes decay * D + gain * R.
  double decay = 0;
  double gain = 0;
  bool last = false;
  double step = 0;           ///< dt
  double weight = 0;         ///< of this stage's explicit terms in the whole step
  double viscous_share = 0;  ///< of 1 / tau
};

inline std::array<Stage, 3> rkw3_stages(double time, double dt, double inverse_tau,
                                        double viscous_rate = 0) {
  const auto stage = [&](double gamma, double zeta, double from, double to, double weight) {
    const double length = (to - from) * dt;
    const double relaxed = -std::expm1(-length * inverse_tau);
    const double gain = relaxed > 0 ? relaxed / inverse_tau : length;
    return Stage{gamma * dt,
                 zeta * dt,
                 length,
                 time + from * dt,
                 time + to * dt,
                 1 - relaxed,
                 gain,
                 to == 1,
                 dt,
                 weight * dt,
                 viscous_rate > 0 ? viscous_rate / inverse_tau : 0};
  };
  return {stage(8.0 / 15, 0, 0, 8.0 / 15, 0.25), stage(5.0 / 12, -17.0 / 60, 8.0 / 15, 2.0 / 3, 0),
          stage(3.0 / 4, -5.0 / 12, 2.0 / 3, 1, 0.75)};
}

/// A list of boundary numbers, and how much they changed over the present stage.
struct BoundaryNumbers {
  std::vector<double> now;
  std::vector<double> change;
  bool changing = false;

  explicit BoundaryNumbers(std::size_t count = 0) : now(count), change(count) {}
  double before(std::size_t k) const { return changing ? now[k] - change[k] : now[k]; }
  void set(std::size_t k, double value) {
    change[k] = value - now[k];
    now[k] = value;
    changing = true;
  }
};

/// The halo cell past a side holds factor * (the cell inside) + addend.
struct SideRule {
  double factor = 1;
  BoundaryNumbers addends;
};

/// A velocity component or the scalar, with its boundary values.
template <int Dim>
struct Transported {
  Field value;
  // These two take turns with one array: while one is in use, the other is empty.
  Field rhs;       ///< of the stage's diffusion step
  Field previous;  ///< the value before the last diffusion step
  Field tendency;  ///< the explicit terms of the last stage; see Flow::rates_kept
  double diffusivity = 0;
  std::vector<Condition> conditions;  ///< on each body
  BoundaryNumbers at_links;  ///< the value or the normal derivative, for each of Mesh::links
  PerAxis<SideRule, 2 * Dim> sides;

  void begin_stage() { std::swap(rhs, previous); }
  void add_explicit(Offset at, double term, const Stage& stage) {
    tendency[at] += term;
    rhs[at] += stage.gamma * term;
  }
  /// Once the diffusion step has turned `rhs` into the new value.
  void take_result() {
    std::swap(previous, value);
    std::swap(value, rhs);
  }
};

template <int Dim>
struct Flow {
  std::vector<Transported<Dim>> transported;  ///< u, v, (w), and the scalar if there is one
  PerAxis<Field, Dim> face_velocity;          ///< normal to the face under each cell
  Field pressure;
  Field increment;                            ///< phi
  Stage last_stage;                           ///< of no length until a step has been taken
  std::vector<WallMotion<Dim>> wall_motions;  ///< for each body; empty if none moves
  Vec<Dim> frame_acceleration;                ///< of the grid, over the present step
  /// Between steps: each `tendency` holds its field's rate of change over the last stage.
  bool rates_kept = true;
  double pressure_lag = 0;  ///< it belongs to the last stage's middle
  std::vector<Field> work;  ///< only for long steps at flux walls

  void end_stage(const Stage& stage) {
    last_stage = stage;
    pressure_lag = stage.length / 2;
    rates_kept = false;
  }
  /// Of a transported field, over the last stage.
  double rate_at(std::size_t field, Offset at) const {
    const Transported<Dim>& one = transported[field];
    return rates_kept ? one.tendency[at]
                      : (one.value[at] - one.previous[at]) * (1 / last_stage.length);
  }
  bool has_scalar() const { return transported.size() > Dim; }
  Transported<Dim>& scalar() { return transported[Dim]; }
  const Transported<Dim>& scalar() const { return transported[Dim]; }
};

}  // namespace ghostcell
