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

void analyse_along_z(const AxisModes& z, int columns, Rows<double> plane, Rows<double> out) {
  mix_mirrored_rows(z, columns, plane);
  multiply({z.even, z.even, columns}, transposed(z.analysis.rows()), plane, out);
  multiply({z.odd, z.odd, columns}, transposed(z.analysis.rows().from(0, z.first_odd)),
           odd_rows(z, plane), out.from(z.first_odd));
}

void synthesise_along_z(const AxisModes& z, int columns, Rows<const double> in,
                        Rows<double> plane) {
  multiply({z.even, z.even, columns}, plain(z.shapes.rows()), in, plane);
  multiply({z.odd, z.odd, columns}, plain(z.shapes.rows().from(0, z.first_odd)),
           in.from(z.first_odd), odd_rows(z, plane));
  mix_mirrored_rows(z, columns, plane);
}

void Layers::analyse(int columns, Rows<double> plane, Rows<double> out) const {
  if (count_ == z_.cells) return analyse_along_z(z_, columns, plane, out);
  for (int k = 0; k < count_; ++k) std::copy_n(plane[k], columns, out[k]);
}

void Layers::synthesise(int columns, Rows<const double> in, Rows<double> plane) const {
  if (count_ == z_.cells) return synthesise_along_z(z_, columns, in, plane);
  for (int k = 0; k < count_; ++k) std::copy_n(in[k], columns, plane[k]);
}

}  // namespace ghostcell
