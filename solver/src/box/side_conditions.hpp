// The given values on the sides, and the halo cells that carry them.
#pragma once

#include "solver/src/box/side_quadrature.hpp"
#include "solver/src/flow.hpp"

namespace ghostcell {

/// A given scalar value as it is, or a given flux as a derivative along the normal into the fluid.
inline double scalar_number(Condition condition, double diffusivity, double given) {
  return condition == Condition::dirichlet || given == 0 ? given : -given / diffusivity;
}

/// Whether a quantity that was last asked for at `time` must be asked for again.
template <int Dim, class T>
bool varies_after(const Given<Dim, T>& given, double time) {
  return given && time < given.varies_until;
}

template <int Dim>
class SideConditions {
 public:
  SideConditions(const Problem<Dim>& problem, const Domain<Dim>& domain);

  /// A flow at rest, with room for the sides' values.
  Flow<Dim> make_flow() const;
  /// Evaluates a side's values anew if they vary, or with `afresh`. Returns whether its velocity
  /// was.
  bool set_time(Flow<Dim>& flow, int side, double time, bool afresh);
  /// Of the first `count` transported fields. Without `tangential`, a side gets only the velocity
  /// across it, and the scalar.
  void fill(Flow<Dim>& flow, std::size_t count, bool tangential = true) const;
  /// Zero on the outflows. With `all_sides` the others are extrapolated, for those who look: no
  /// difference reads them.
  void fill_pressure(Field& field, const CellFlags& flags, bool all_sides) const;

 private:
  const Problem<Dim>& problem_;
  const Domain<Dim>& domain_;
  PerAxis<SideQuadrature<Dim>, 2 * Dim> velocity_rules_;
  PerAxis<SideQuadrature<Dim>, 2 * Dim> scalar_rules_;
  PerAxis<double, 2 * Dim> times_{};
};

}  // namespace ghostcell
