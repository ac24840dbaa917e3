// Germano's identity with Lilly's least squares.
#pragma once

#include "solver/src/box/exchange.hpp"
#include "solver/src/walls/stencils.hpp"

namespace ghostcell {

/// The strain rate S_ij, without its trace.
template <int Dim>
struct Strain {
  PerAxis<PerAxis<Pack, Dim>, Dim> rate;

  Strain(const Place<Dim>& place, const Mesh<Dim>& mesh, const Flow<Dim>& flow) {
    PerAxis<PerAxis<Pack, Dim>, Dim> gradient;
    Pack trace{};
    unrolled<Dim>([&](int i) {
      unrolled<Dim>(
          [&](int j) { gradient[i][j] = slope(place, mesh, flow.transported[i].value, j); });
      trace += gradient[i][i];
    });
    unrolled<Dim>([&](int i) {
      unrolled<Dim>([&](int j) { rate[i][j] = 0.5 * (gradient[i][j] + gradient[j][i]); });
      rate[i][i] -= trace * (1.0 / Dim);
    });
  }
  /// |S| = sqrt(2 S_ij S_ij)
  Pack size() const {
    Pack sum{};
    unrolled<Dim>([&](int i) { unrolled<Dim>([&](int j) { sum += rate[i][j] * rate[i][j]; }); });
    return square_root(2 * sum);
  }
};

/// The filter (1, 2, 1) / 4 has the second moment h^2 / 2, as has a box of width sqrt(6) h. Taking
/// it for one of 2 h would overstate the viscosity by about 5 / 3.
inline constexpr double test_width_squared = 6;

/// With a tilde for the test filter, the resolved flux L = (u q)~ - u~ q~ is fitted to the model's
/// m = (|S| g)~ - 6 |S~| g~, where g is 2 S_ij for momentum and the gradient for the scalar.
template <int Dim>
class DynamicProcedure {
 public:
  DynamicProcedure(const Mesh<Dim>& mesh, Exchange& halo);
  void use(const Mesh<Dim>& mesh) { mesh_ = &mesh; }

  /// Each writes <L m> / <m m>, a squared length that is not yet clipped. Momentum comes first.
  void fit_momentum(const Flow<Dim>& flow, const Field& strain_size, Field& coefficient);
  void fit_scalar(const Flow<Dim>& flow, const Field& strain_size, Field& coefficient);

 private:
  /// Sums over the components, with a = (|S| g)~ and b = g~, since |S~| is known only at the end.
  struct Sums {
    Field la, lb, aa, ab, bb;
  };

  void filter(Field& field);
  template <class Expression>
  void set_filtered(Field& field, const Expression& expression);
  template <class Gradient>
  void add_component(const Field& transported, const Field& filtered, const Flow<Dim>& flow,
                     int axis, const Field& strain_size, const Gradient& gradient, double weight,
                     bool first);
  void finish_fit(Field& coefficient);
  void average(Field& field);

  const Mesh<Dim>* mesh_;
  Exchange& halo_;
  PerAxis<Field, Dim> filtered_velocity_;
  Field filtered_strain_size_;
  Field product_, weighted_gradient_, gradient_, spare_;
  Sums sums_;
  std::vector<double> means_;  ///< over the homogeneous axes; empty if there are none
  FieldView<Dim> mean_of_;
};

}  // namespace ghostcell
