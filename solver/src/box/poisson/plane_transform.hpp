// Between the values on planes of constant x and the amplitudes of their modes in y and z.
#pragma once

#include <span>

#include "solver/src/box/poisson/layers.hpp"

namespace ghostcell {

/// A plane's amplitudes are one row of y modes for each layer.
class PlaneTransform {
 public:
  PlaneTransform(const AxisOperator& y, const Layers& layers);

  const AxisModes& y_modes() const { return y_; }
  /// Minus the eigenvalue of each amplitude of a plane.
  std::vector<double> decay() const;

  /// Row i of `amplitudes` belongs to x = planes[i].
  void analyse(const BoxView& field, std::span<const int> planes, Rows<double> amplitudes);
  void synthesise(Rows<const double> amplitudes, std::span<const int> planes, const BoxView& field);

 private:
  struct Half {
    PackedFactor analysis;
    PackedFactor synthesis;
  };
  struct Workspace {
    DenseMatrix folded;  ///< a batch of rows, as even and odd parts
    DenseMatrix plane;   ///< y modes for each z cell
  };

  /// Of one plane.
  Lookahead all_of(const double* amplitudes) const;
  Lookahead all_of(const BoxView& field, int x) const;
  template <class Body>
  void split_planes(std::size_t planes, const Body& body);
  template <class RowAt>
  void analyse_rows(int count, const RowAt& row_at, Workspace& work, Rows<double> out,
                    Lookahead soon = {}) const;
  template <class RowAt>
  void synthesise_rows(int count, Rows<const double> in, Workspace& work, const RowAt& row_at,
                       Lookahead soon = {}) const;

  AxisModes y_;
  const Layers& z_;
  Half even_;
  Half odd_;
  std::vector<Workspace> workspaces_;
};

}  // namespace ghostcell
