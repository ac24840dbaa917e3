#include "solver/src/box/poisson/axis_modes.hpp"

#include <Eigen/Eigenvalues>
#include <numeric>

#include "solver/src/box/poisson/twisted_modes.hpp"

namespace ghostcell {
namespace {

/// The first half of a mirror-symmetric axis, as its even or its odd modes see it.
AxisOperator half_axis(const AxisOperator& axis, bool even) {
  const bool middle_cell = axis.cells() % 2 == 1;
  const int cells = (axis.cells() + (even ? 1 : 0)) / 2;
  AxisOperator half{{axis.widths.begin(), axis.widths.begin() + cells},
                    {axis.conductances.begin(), axis.conductances.begin() + cells + 1}};
  const double mirror_face = even ? 0 : 2;
  if (axis.periodic) half.conductances.front() *= mirror_face;
  half.conductances.back() *= middle_cell && !even ? 1 : mirror_face;
  if (middle_cell && even) half.widths.back() /= 2;
  return half;
}

/// Rotates a symmetric matrix until it is tridiagonal, and returns the rotation. Only a periodic
/// axis needs any. Eigen's general reduction would take longer to compile than all else here.
Eigen::MatrixXd make_tridiagonal(Eigen::MatrixXd& matrix) {
  const Eigen::Index n = matrix.rows();
  Eigen::MatrixXd basis = Eigen::MatrixXd::Identity(n, n);
  for (Eigen::Index column = 0; column < n; ++column) {
    for (Eigen::Index row = column + 2; row < n; ++row) {
      if (matrix(row, column) == 0) continue;
      Eigen::JacobiRotation<double> rotation;
      rotation.makeGivens(matrix(column + 1, column), matrix(row, column));
      matrix.applyOnTheLeft(column + 1, row, rotation.adjoint());
      matrix.applyOnTheRight(column + 1, row, rotation);
      basis.applyOnTheRight(column + 1, row, rotation);
    }
  }
  return basis;
}

Eigen::MatrixXd symmetric_eigenvectors(Eigen::MatrixXd matrix) {
  const Eigen::MatrixXd basis = make_tridiagonal(matrix);
  const double scale = matrix.rows() > 1 ? matrix.diagonal().maxCoeff()
                                         : 1;  // the iteration's test is not scale-free
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(matrix.diagonal() / scale, matrix.diagonal(-1) / scale);
  Eigen::MatrixXd vectors = Eigen::MatrixXd::Zero(basis.rows(), basis.cols());
  for (Eigen::Index i = 0; i < basis.rows(); ++i) {
    for (Eigen::Index k = 0; k < basis.cols(); ++k) {
      if (basis(i, k) != 0) vectors.row(i) += basis(i, k) * solver.eigenvectors().row(k);
    }
  }
  return vectors;
}

/// By the QR algorithm, which suits any axis, but takes a time that grows as the cube of its cells.
Eigen::MatrixXd modes_by_rotations(const AxisOperator& axis, const Eigen::VectorXd& root) {
  const int n = axis.cells();
  Eigen::MatrixXd symmetric = Eigen::MatrixXd::Zero(n, n);
  for (int i = 0; i < n; ++i) {
    symmetric(i, i) += axis.diagonal(i);
    for (const int direction : {-1, 1}) {
      const int j = axis.neighbour(i, direction);
      if (j >= 0) symmetric(i, j) -= axis.weight(i, direction) * root[i] / root[j];
    }
  }
  return symmetric_eigenvectors(std::move(symmetric));
}

Eigen::MatrixXd orthonormal_modes(const AxisOperator& axis, const Eigen::VectorXd& root) {
  constexpr int longest_rotated = 64;
  const int n = axis.cells();
  if (axis.periodic || n <= longest_rotated) return modes_by_rotations(axis, root);
  Eigen::VectorXd diagonal(n);
  Eigen::VectorXd beside(n - 1);
  for (int i = 0; i < n; ++i) diagonal[i] = axis.diagonal(i);
  for (int i = 0; i + 1 < n; ++i) beside[i] = -axis.weight(i, 1) * root[i] / root[i + 1];
  const double scale = diagonal.maxCoeff();
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(diagonal / scale, beside / scale, Eigen::EigenvaluesOnly);
  const Eigen::VectorXd decays = scale * solver.eigenvalues();
  const std::optional<DenseMatrix> modes = twisted_modes(axis, {decays.data(), decays.data() + n});
  if (!modes) return modes_by_rotations(axis, root);
  return Eigen::MatrixXd::Map((*modes)[0], n, n, Eigen::OuterStride<>(modes->rows().stride));
}

/// The eigenvectors as columns, orthonormal once each cell is weighted by its width.
Eigen::MatrixXd eigenvectors_of(const AxisOperator& axis) {
  const int n = axis.cells();
  const Eigen::VectorXd root = Eigen::VectorXd::Map(axis.widths.data(), n).cwiseSqrt();
  Eigen::MatrixXd vectors = orthonormal_modes(axis, root);
  if (axis.sealed()) {  // the constant is known exactly
    vectors.col(0) = root.normalized();
    for (int m = 1; m < n; ++m)
      vectors.col(m) -= vectors.col(m).dot(vectors.col(0)) * vectors.col(0);
  }
  // A short wave dies out where the cells grow. Zeros there let the transforms skip them.
  constexpr double negligible = 1e-15;
  for (int m = 0; m < n; ++m) {
    for (int i = 0; i < n; ++i) {
      vectors(i, m) = std::abs(vectors(i, m)) < negligible ? 0 : vectors(i, m) / root[i];
    }
  }
  return vectors;
}

/// A sum of squares, which keeps its digits where the eigenvalue is tiny beside the largest.
double rayleigh_quotient(const AxisOperator& axis, const double* shape) {
  const int n = axis.cells();
  double sum = axis.periodic ? 0 : axis.conductances[n] * shape[n - 1] * shape[n - 1];
  for (int i = 0; i < n; ++i) {
    const int before = axis.neighbour(i, -1);
    const double jump = shape[i] - (before < 0 ? 0 : shape[before]);
    sum += axis.conductances[i] * jump * jump;
  }
  return sum;
}

/// `mirror` is the sign that the modes of `part` have in the other half, or zero if it is whole.
void add_modes(const AxisOperator& part, int first_mode, double mirror, AxisModes& modes) {
  const Eigen::MatrixXd vectors = eigenvectors_of(part);
  const double scale = mirror == 0 ? 1 : std::sqrt(0.5);
  for (int m = 0; m < part.cells(); ++m) {
    const bool constant = m == 0 && part.sealed();
    modes.decay[first_mode + m] = constant ? 0 : rayleigh_quotient(part, vectors.col(m).data());
    for (int i = 0; i < part.cells(); ++i) {
      const double value = scale * vectors(i, m);
      modes.shapes[i][first_mode + m] = value;
      if (mirror != 0) modes.shapes[modes.cells - 1 - i][first_mode + m] = mirror * value;
    }
  }
}

}  // namespace

AxisModes axis_modes(const AxisOperator& axis, ModeOrder order) {
  const auto padded = [&](int count) {
    return (count + order.padding - 1) / order.padding * order.padding;
  };
  const bool fold = order.fold && axis.mirror_symmetric();
  AxisModes modes;
  modes.cells = axis.cells();
  modes.odd = fold ? modes.cells / 2 : 0;
  modes.even = modes.cells - modes.odd;
  modes.first_odd = padded(modes.even);
  modes.slots = modes.first_odd + padded(modes.odd);
  modes.decay.assign(modes.slots, 1);
  modes.shapes = DenseMatrix(modes.cells, modes.slots);
  modes.analysis = DenseMatrix(modes.cells, modes.slots);
  if (modes.odd == 0) {
    add_modes(axis, 0, 0, modes);
  } else {
    add_modes(half_axis(axis, true), 0, 1, modes);
    add_modes(half_axis(axis, false), modes.first_odd, -1, modes);
  }
  for (int i = 0; i < modes.cells; ++i) {
    add_multiple(modes.slots, axis.widths[i], modes.shapes[i], modes.analysis[i]);
  }
  return modes;
}

}  // namespace ghostcell
