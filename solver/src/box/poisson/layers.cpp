#include "solver/src/box/poisson/layers.hpp"

namespace ghostcell {
namespace {

/// Replaces mirrored rows by their sum and difference, which both folds and unfolds a plane.
void mix_mirrored_rows(const AxisModes& modes, int columns, Rows<double> plane) {
  for (int k = 0; k < modes.odd; ++k) {
    double* near = plane[k];
    double* far = plane[modes.cells - 1 - k];
    for (int m = 0; m < columns; m += lanes) {
      const Pack first = load(near + m);
      const Pack second = load(far + m);
      store(near + m, first + second);
      store(far + m, first - second);
    }
  }
}

/// The odd parts lie where the mirrored rows were: backwards from the last.
Rows<double> odd_rows(const AxisModes& modes, Rows<double> plane) {
  return {plane[modes.cells - 1], -plane.stride};
}

}  // namespace

Layers::Layers(const AxisOperator& z, int first, int end)
    : z_(axis_modes(z)), first_(first), count_(end - first) {
  for (const int odd : {0, 1}) {
    const int size = odd == 0 ? z_.even : z_.odd;
    analysis_[odd] = {size, size, transposed(z_.analysis.rows().from(0, odd * z_.first_odd))};
    synthesis_[odd] = {size, size, plain(z_.shapes.rows().from(0, odd * z_.first_odd))};
  }
}

void Layers::analyse_whole(int columns, Rows<double> plane, Rows<double> out,
                           Lookahead soon) const {
  mix_mirrored_rows(z_, columns, plane);
  analysis_[0].multiply(columns, plane, out, &soon);
  analysis_[1].multiply(columns, odd_rows(z_, plane), out.from(z_.first_odd), &soon);
}

void Layers::synthesise_whole(int columns, Rows<const double> in, Rows<double> plane,
                              Lookahead soon) const {
  synthesis_[0].multiply(columns, in, plane, &soon);
  synthesis_[1].multiply(columns, in.from(z_.first_odd), odd_rows(z_, plane), &soon);
  mix_mirrored_rows(z_, columns, plane);
}

void Layers::analyse(int columns, Rows<double> plane, Rows<double> out, Lookahead soon) const {
  if (count_ == z_.cells) return analyse_whole(columns, plane, out, soon);
  for (int k = 0; k < count_; ++k) std::copy_n(plane[k], columns, out[k]);
}

void Layers::synthesise(int columns, Rows<const double> in, Rows<double> plane,
                        Lookahead soon) const {
  if (count_ == z_.cells) return synthesise_whole(columns, in, plane, soon);
  for (int k = 0; k < count_; ++k) std::copy_n(in[k], columns, plane[k]);
}

}  // namespace ghostcell
