// The grid lines along one axis, on which one factor of the diffusion step is solved.
#pragma once

#include <functional>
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
  /// Whether the lines need no other rank.
  bool local() const { return !ring_; }
  /// The same for these lines and then for `next`, both local and in the planes of constant x. Each
  /// plane is solved along both while it is in the cache. In between comes a call of
  /// add(field, the next axis, first cell, end).
  void solve_with(DiffusionLines& next, std::span<const DiffusedField<Dim>> fields,
                  const LineFlags& flags, const LineFlags& next_flags, double stage_length,
                  const std::function<void(int, int, Offset, Offset)>& add);

 private:
  struct Workspace {
    std::vector<Across> ratios;
    std::vector<Across> columns;  ///< of lines along y
  };

  void set_rows(LineRows& line, const DiffusedField<Dim>& field, double weight) const;
  /// Returns the strongest coupling.
  double set_all_rows(std::span<const DiffusedField<Dim>> fields, double stage_length);
  template <class Work>
  void split_bundles(const LineFlags& flags, const Work& work);
  LineBundle open_bundle(const DiffusedField<Dim>& field, const LineFlags& flags, Offset number,
                         Workspace& work) const;
  LineNeighbours neighbours_of(int field, Offset number, const LineBundle& bundle) const;
  /// `soon` is given if the bundle is in the cache.
  void solve_bundle(const DiffusedField<Dim>& field, int f, const LineFlags& flags, Offset number,
                    Lookahead* soon, Workspace& work) const;

  const Domain<Dim>& domain_;
  int axis_;
  int length_;
  double largest_laplace_;  ///< on any rank
  int planes_per_group_;    ///< no bundle along y or z lies in two such groups
  std::vector<BundlePlan> plans_;
  std::vector<LineRows> lines_;
  std::vector<Workspace> workspaces_;
  std::optional<LineRing> ring_;  ///< none if the lines lie on this rank alone
};

}  // namespace ghostcell
