// Eigenvalues and pseudospectra of an advection matrix, and what three-stage Runge-Kutta makes of
// them.
#pragma once

#include <complex>
#include <vector>

#include "verify/src/stability/advection.hpp"

namespace ghostcell::verify {

using Complex = std::complex<double>;

/// What one step of any three-stage, third-order scheme multiplies a mode by, for z = lambda dt.
inline double rk3_growth(Complex z) { return std::abs(1.0 + z * (1.0 + z * (0.5 + z / 6.0))); }

/// Keeps the triangular Schur form of the matrix A, which has A's eigenvalues and pseudospectra.
class Spectrum {
 public:
  explicit Spectrum(const Advection& advection);

  std::vector<Complex> eigenvalues() const;
  /// The largest growth of any mode in one step.
  double growth(double courant) const;
  bool stable(double courant) const { return growth(courant) <= 1 + 1e-10; }
  /// The smallest singular value of z - A: z lies in every epsilon-pseudospectrum above it.
  double epsilon(Complex z) const;

 private:
  int size_;
  std::vector<Complex> triangle_;  ///< by columns
};

}  // namespace ghostcell::verify
