// The transform along z, which turns a 3D problem into layers: one 2D problem for each mode.
#pragma once

#include <span>

#include "solver/src/box/poisson/axis_modes.hpp"

namespace ghostcell {

/// The rows of a pencil at one x.
inline Rows<double> plane_at(const BoxView& field, int x) {
  return {&field({x, 0, field.first[2]}), field.strides[2]};
}

/// The modes of z that one rank solves for. If they are only a share, its field holds their
/// amplitudes already, and its transforms copy.
class Layers {
 public:
  Layers(const AxisOperator& z, int first, int end);

  const AxisModes& all_modes() const { return z_; }
  int count() const { return count_; }
  bool have_first_mode() const { return first_ == 0; }
  std::span<const double> decay() const { return std::span(z_.decay).subspan(first_, count_); }
  /// [cell][layer]
  Rows<const double> shapes() const { return z_.shapes.rows().from(0, first_); }
  Rows<const double> analysis() const { return z_.analysis.rows().from(0, first_); }

  /// Transform the columns of a plane, in whole packs. The first spoils `plane`.
  void analyse_whole(int columns, Rows<double> plane, Rows<double> out, Lookahead soon = {}) const;
  void synthesise_whole(int columns, Rows<const double> in, Rows<double> plane,
                        Lookahead soon = {}) const;
  /// The same for a plane of this rank's pencil.
  void analyse(int columns, Rows<double> plane, Rows<double> out, Lookahead soon = {}) const;
  void synthesise(int columns, Rows<const double> in, Rows<double> plane,
                  Lookahead soon = {}) const;

 private:
  AxisModes z_;
  int first_;
  int count_;
  std::array<PackedLeftFactor, 2> analysis_;  ///< of the even and the odd modes
  std::array<PackedLeftFactor, 2> synthesis_;
};

}  // namespace ghostcell
