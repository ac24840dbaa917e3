// Automatic differentiation of just what the equations need, so that nobody derives a forcing term.
#pragma once

#include <cmath>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell::verify {

/// A function of space and time at one point. Arithmetic carries its derivatives along.
template <int Dim>
struct Jet {
  double value = 0;
  double rate = 0;  ///< the derivative in time
  Vec<Dim> gradient{};
  double laplacian = 0;

  /// p a + q b, with `cross` grad a . grad b added to the Laplacian: every rule has this form.
  static Jet mix(double value, double p, const Jet& a, double q, const Jet& b, double cross) {
    Jet result{value, p * a.rate + q * b.rate, {}, p * a.laplacian + q * b.laplacian};
#pragma GCC unroll 3
    for (int axis = 0; axis < Dim; ++axis) {
      result.gradient[axis] = p * a.gradient[axis] + q * b.gradient[axis];
      result.laplacian += cross * a.gradient[axis] * b.gradient[axis];
    }
    return result;
  }
  /// f(*this), from f and its first two derivatives at `value`.
  Jet chain(double f, double first, double second) const {
    return mix(f, first, *this, 0, *this, second);
  }

  friend Jet operator+(const Jet& a, const Jet& b) { return mix(a.value + b.value, 1, a, 1, b, 0); }
  friend Jet operator*(const Jet& a, const Jet& b) {
    return mix(a.value * b.value, b.value, a, a.value, b, 2);
  }
  friend Jet operator*(double a, const Jet& b) { return b.chain(a * b.value, a, 0); }
  friend Jet operator+(double a, const Jet& b) {
    return {a + b.value, b.rate, b.gradient, b.laplacian};
  }
  friend Jet operator/(double a, const Jet& b) {
    const double inverse = 1 / b.value;
    return a * b.chain(inverse, -inverse * inverse, 2 * inverse * inverse * inverse);
  }
  friend Jet operator-(const Jet& a) { return -1 * a; }
  friend Jet operator+(const Jet& a, double b) { return b + a; }
  friend Jet operator-(const Jet& a, const Jet& b) { return a + -b; }
  friend Jet operator-(const Jet& a, double b) { return -b + a; }
  friend Jet operator-(double a, const Jet& b) { return a + -b; }
  friend Jet operator*(const Jet& a, double b) { return b * a; }
  friend Jet operator/(const Jet& a, const Jet& b) { return a * (1 / b); }
  friend Jet operator/(const Jet& a, double b) { return (1 / b) * a; }

  friend Jet sin(const Jet& a) {
    const double sine = std::sin(a.value);
    return a.chain(sine, std::cos(a.value), -sine);
  }
  friend Jet cos(const Jet& a) {
    const double cosine = std::cos(a.value);
    return a.chain(cosine, -std::sin(a.value), -cosine);
  }
  friend Jet exp(const Jet& a) {
    const double power = std::exp(a.value);
    return a.chain(power, power, power);
  }
  friend Jet log(const Jet& a) {
    return a.chain(std::log(a.value), 1 / a.value, -1 / (a.value * a.value));
  }
};

template <int Dim>
using JetVector = PerAxis<Jet<Dim>, Dim>;

template <int Dim>
Vec<Dim> values_of(const JetVector<Dim>& jets) {
  Vec<Dim> values;
  for (int a = 0; a < Dim; ++a) values[a] = jets[a].value;
  return values;
}

/// The coordinates themselves, to build functions from.
template <int Dim>
JetVector<Dim> coordinates(const Vec<Dim>& x) {
  JetVector<Dim> jets;
#pragma GCC unroll 3
  for (int a = 0; a < Dim; ++a) jets[a] = {x[a], 0, Vec<Dim>::unit(a)};
  return jets;
}

template <int Dim>
Jet<Dim> time_coordinate(double time) {
  return {time, 1};
}

}  // namespace ghostcell::verify
