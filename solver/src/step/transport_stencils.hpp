// Advection, diffusion and the pressure's gradient in a pack of cells, for each order.
#pragma once

#include "solver/src/walls/stencils.hpp"

namespace ghostcell {

struct TransportRates {
  Pack advection;
  Pack laplacian;
};

/// Both terms are sums over the drops from a cell to its neighbours.
template <int Dim>
struct CompactStencil {
  static constexpr int reach = 1;
  PerAxis<Pack, Dim> below;  ///< F / h on each face
  PerAxis<Pack, Dim> above;
  Pack divergence;

  [[gnu::always_inline]] CompactStencil(const Place<Dim>& place, const Mesh<Dim>&,
                                        const Flow<Dim>& flow) {
    unrolled<Dim>([&](int a) {
      below[a] = place.along[a]->inverse_width * place(flow.face_velocity[a]);
      above[a] = place.along[a]->inverse_width * place(flow.face_velocity[a], a, 1);
      divergence = a == 0 ? above[a] - below[a] : divergence + (above[a] - below[a]);
    });
  }

  [[gnu::always_inline]] TransportRates rates(const Place<Dim>& place, const Field& field) const {
    const Pack centre = place(field);
    Pack carried;
    Pack diffused;
    unrolled<Dim>([&](int a) {
      const Pack down = centre - place(field, a, -1);
      const Pack up = centre - place(field, a, 1);
      carried = a == 0 ? above[a] * up : carried + above[a] * up;
      carried -= below[a] * down;
      diffused = a == 0 ? place.along[a]->laplace_above * up
                        : diffused + place.along[a]->laplace_above * up;
      diffused += place.along[a]->laplace_below * down;
    });
    return {0.5 * carried - divergence * centre, -diffused};
  }

  [[gnu::always_inline]] Pack gradient(const Place<Dim>& place, const Field& pressure,
                                       int axis) const {
    return cell_gradient(place, pressure, axis);
  }
};

/// With the cells a, b | c, d about a face, the velocity v carries through it
///
///   (v_b + v_c)(f_b + f_c) / 3 - ((v_a + v_c)(f_a + f_c) + (v_b + v_d)(f_b + f_d)) / 24,
///
/// which conserves energy. What the face velocity has beyond that carries the mean of b and c.
/// Nothing passes an odd face.
template <int Dim>
struct WideStencil {
  static constexpr int reach = 2;
  using Five = std::array<Pack, 5>;  ///< weights on the cells from two below to two above
  PerAxis<Five, Dim> carrying;
  PerAxis<Five, Dim> diffusing;
  PerAxis<std::array<Pack, 2>, Dim> open;  ///< the inverse width, for the faces that are not odd

  [[gnu::always_inline]] WideStencil(const Place<Dim>& place, const Mesh<Dim>& mesh,
                                     const Flow<Dim>& flow) {
    unrolled<Dim>([&](int a) {
      Five v;
      unrolled<5>([&](int k) { v[k] = place(flow.transported[a].value, a, k - 2); });
      std::array<std::array<Pack, 4>, 2> carried;
      std::array<std::array<Pack, 4>, 2> diffused;
      unrolled<2>([&](int up) {
        const Offset face = place.at + up * (a == row_axis ? 1 : place.strides[a]);
        const Pack share = open[a][up] = flagged(&mesh.odd.flags[face], face_flag::odd(a))
                                             ? Pack{}
                                             : place.along[a]->inverse_width;
        const Pack lower = (-1.0 / 24) * share * (v[up] + v[up + 2]);
        const Pack upper = (-1.0 / 24) * share * (v[up + 1] + v[up + 3]);
        const Pack half = 0.5 * share * place(flow.face_velocity[a], a, up);
        carried[up] = {lower, half - lower, half - upper, upper};
        std::array<Pack, 3> slope;
        unrolled<3>([&](int k) { slope[k] = share * place(mesh.metrics[a].wide_slope[k], a, up); });
        diffused[up] = {-slope[0], slope[0] - slope[1], slope[1] - slope[2], slope[2]};
      });
      carrying[a] = difference(carried[0], carried[1]);
      diffusing[a] = difference(diffused[0], diffused[1]);
    });
  }

  /// The flux below less that above.
  [[gnu::always_inline]] static Five difference(const std::array<Pack, 4>& below,
                                                const std::array<Pack, 4>& above) {
    return {below[0], below[1] - above[0], below[2] - above[1], below[3] - above[2], -above[3]};
  }

  [[gnu::always_inline]] TransportRates rates(const Place<Dim>& place, const Field& field) const {
    TransportRates sums{};
    unrolled<Dim>([&](int a) {
      unrolled<5>([&](int k) {
        const Pack value = place(field, a, k - 2);
        sums.advection += carrying[a][k] * value;
        sums.laplacian -= diffusing[a][k] * value;
      });
    });
    return sums;
  }

  [[gnu::always_inline]] Pack gradient(const Place<Dim>& place, const Field& pressure,
                                       int axis) const {
    return open[axis][1] * wide_face_value(place, pressure, axis, 1) -
           open[axis][0] * wide_face_value(place, pressure, axis, 0);
  }
};

}  // namespace ghostcell
