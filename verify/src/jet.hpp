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

  /// f(*this), from f and its first two derivatives at `value`.
  Jet chain(double f, double first, double second) const {
    return {f, first * rate, first * gradient,
            first * laplacian + second * dot(gradient, gradient)};
  }

  friend Jet operator+(const Jet& a, const Jet& b) {
    return {a.value + b.value, a.rate + b.rate, a.gradient + b.gradient, a.laplacian + b.laplacian};
  }
  friend Jet operator*(const Jet& a, const Jet& b) {
    return {a.value * b.value, a.rate * b.value + a.value * b.rate,
            a.gradient * b.value + a.value * b.gradient,
            a.laplacian * b.value + 2 * dot(a.gradient, b.gradient) + a.value * b.laplacian};
  }
  friend Jet operator*(double a, const Jet& b) {
    return {a * b.value, a * b.rate, a * b.gradient, a * b.laplacian};
  }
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
  for (int a = 0; a < Dim; ++a) jets[a] = {x[a], 0, Vec<Dim>::unit(a)};
  return jets;
}

template <int Dim>
Jet<Dim> time_coordinate(double time) {
  return {time, 1};
}

}  // namespace ghostcell::verify
