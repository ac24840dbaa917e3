// One tridiagonal system along x for each mode of the planes, across slabs of ranks.
//
//   0 --> --> --> core.begin ... core.end - 1 <-- <-- <-- last
//
// The planes outside the core, which holds the bodies, are eliminated from both ends. The core
// can then be solved many times, for as many sources as the walls need, before the rest follows.
#pragma once

#include <span>

#include "ghostcell/solver/communicator.hpp"
#include "solver/kernels/matrix_product.hpp"
#include "solver/src/box/poisson/box_operator.hpp"

namespace ghostcell {

struct PlaneRange {
  int begin = 0;
  int end = 0;

  int count() const { return end > begin ? end - begin : 0; }
  bool contains(int plane) const { return plane >= begin && plane < end; }
  PlaneRange within(PlaneRange other) const {
    return {begin > other.begin ? begin : other.begin, end < other.end ? end : other.end};
  }
};

/// A number for each mode on a range of planes, and on one more at either end.
class Spectrum {
 public:
  Spectrum() = default;
  Spectrum(PlaneRange planes, int modes)
      : first_(planes.begin - 1), values_(planes.count() + 2, modes) {}

  double* operator[](int plane) { return values_[plane - first_]; }
  const double* operator[](int plane) const { return values_[plane - first_]; }
  Rows<double> from(int plane) { return values_.rows().from(plane - first_); }

 private:
  int first_ = 0;
  DenseMatrix values_;
};

/// The planes that the chain links. Those between them have been eliminated, see strips.hpp.
struct ChainPlanes {
  std::vector<int> x;  ///< rising, from the first cell to the last
  PlaneRange owned;    ///< places in `x`
  PlaneRange core;     ///< likewise; all of them if x is periodic or the box is sealed

  std::span<const int> owned_x() const { return std::span(x).subspan(owned.begin, owned.count()); }
  /// Of the first plane at or after `cell`.
  int place_of(std::ptrdiff_t cell) const {
    return static_cast<int>(std::lower_bound(x.begin(), x.end(), cell) - x.begin());
  }
  PlaneRange owned_core() const { return owned.within(core); }
};

/// Its three steps are collective, and in turn make a source into the solution.
class ModeChain {
 public:
  /// `sealed` says that the first mode is the constant of a sealed box. The ranks lie along x.
  ModeChain(const AxisOperator& x, bool sealed, ChainPlanes planes,
            const std::vector<double>& decay, const Communicator& ranks);

  const ChainPlanes& planes() const { return planes_; }
  int modes() const { return modes_; }

  void eliminate_outside(Spectrum& values) const;
  /// A sealed box loses the mean of its source, and has zero mean on its last plane. Returns that
  /// loss, as an amplitude of the first mode.
  double solve_core(Spectrum& values);
  void substitute_outside(Spectrum& values) const;

 private:
  enum class Step : bool { eliminate, substitute };

  struct Outside {
    int inner = 0;  ///< an end of the core
    int outer = 0;  ///< the end of the chain beyond it
  };

  std::array<Outside, 2> outside() const;
  double factor_from_end(const AxisOperator& x, int direction, int mode, double decay);
  void prepare_periodic_link(double conductance);
  void sweep(Spectrum& values, int from, int to, Step step) const;
  void step_plane(Spectrum& values, int before, int plane, Step step, PlaneRange modes) const;
  void solve_cut_core(Spectrum& values) const;
  void measure_gap(const Spectrum& values);
  void mend_cut(Spectrum& values);
  double remove_mean(Spectrum& values) const;

  ChainPlanes planes_;
  Communicator ranks_;
  int modes_;
  bool sealed_;
  std::vector<double> widths_;
  std::vector<double> gathered_widths_;  ///< with each plane's share of the strips beside it
  Spectrum inverse_pivots_;
  /// Link i joins planes i - 1 and i. It differs from mode to mode only across a strip.
  std::vector<std::vector<double>> links_;
  /// A periodic x is solved as if it were cut, and mended by the Sherman-Morrison formula.
  bool periodic_;
  Spectrum mending_;
  std::vector<double> gap_;
};

}  // namespace ghostcell
