// The grid lines along one axis, on which one factor of the diffusion step is solved.
#pragma once

#include <optional>

#include "solver/src/box/domain.hpp"
#include "solver/src/box/line_ring.hpp"
#include "solver/src/flow.hpp"

namespace ghostcell {

/// A right-hand side, which becomes the change that it causes.
template <int Dim>
struct DiffusedField {
  const Transported<Dim>* rules = nullptr;
  double* data = nullptr;
  const double* base = nullptr;  ///< if given, it is added to the result
  bool is_scalar = false;
  double stiffening = 1;
};

/// Where the lines of one bundle start. Along y each is a row, and along another axis a pack.
using BundlePlan = std::vector<Offset>;
/// For each bundle its line_flag bytes; none if no wall cuts its lines.
using LineFlags = std::vector<CellFlags>;

template <int Dim>
class DiffusionLines {
 public:
  /// Collective.
  DiffusionLines(const Domain<Dim>& domain, int axis, int fields);

  int axis() const { return axis_; }
  LineFlags no_flags() const { return LineFlags(plans_.size()); }
  /// Sets a line_flag of one face of a cell. Another rank's cell is ignored.
  void flag_face(LineFlags& flags, Index<Dim> cell, int direction, int flag) const;
  /// (1 - stage_length diffusivity L / 2) x = data, in place. Collective.
  void solve(std::span<const DiffusedField<Dim>> fields, const LineFlags& flags,
             double stage_length);

 private:
  void set_rows(LineRows& line, const DiffusedField<Dim>& field, double weight) const;
  template <class Work>
  void for_each_bundle(std::span<const DiffusedField<Dim>> diffused, const LineFlags& flags,
                       bool writes, const Work& work);

  const Domain<Dim>& domain_;
  int axis_;
  int length_;
  double largest_laplace_;  ///< on any rank
  std::vector<BundlePlan> plans_;
  std::vector<LineRows> lines_;
  std::vector<std::vector<Across>> scratch_;
  std::optional<LineRing> ring_;  ///< none if the lines end on this rank
};

}  // namespace ghostcell
