// Each flux is found on whole and on halved cells, and extrapolated. On either, patches and ribbons
// close up, so a linear velocity is exact.
#include "recon/src/fluxes/own_flow.hpp"

namespace ghostcell::detail {
namespace {

double from_halves_and_whole(double halves, double whole) { return halves + (halves - whole) / 3; }

}  // namespace

template <int Dim>
OwnFlow<Dim>::OwnFlow(const Lattice<Dim>& lattice, const WallFluxOptions<Dim>& options)
    : lattice_(lattice),
      options_(options),
      potentials_(lattice.edges.size()),
      slides_(lattice.walls.bodies.size()) {
  std::unordered_map<std::size_t, int> numbers;
  const auto foot_at = [&](const HalfIndex<Dim>& at) {
    const auto [entry, is_new] =
        numbers.try_emplace(lattice.key(at), static_cast<int>(feet_.size()));
    if (!is_new) return entry->second;
    const Foot<Dim>& foot = feet_.emplace_back(lattice.solid, lattice.position(at));
    // Between two walls that are equally near it stays, or round-off would choose.
    const bool clear = lattice.solid.is_clear(foot.x, foot);
    laid_.push_back(clear ? lattice.kept_on_sides(foot, at) : foot.x);
    on_wall_.push_back({laid_.back(), {}});
    off_wall_.push_back({foot.x, {}});
    return entry->second;
  };
  for (const WallFace<Dim>& face : lattice.walls.faces) {
    Patch& patch = patches_.emplace_back();
    for (int k = 0; k < std::ssize(patch); ++k) {
      const auto at = stepped<Dim>(lattice.centre(face), (face.axis + 1) % Dim, k % 3 - 1);
      patch[k] = foot_at(Dim == 2 ? at : stepped<Dim>(at, (face.axis + 2) % Dim, k / 3 - 1));
    }
  }
  for (const WallEdge<Dim>& edge : lattice.edges) {
    Ribbon& ribbon = ribbons_.emplace_back();
    for (int k = 0; k < 3; ++k) {
      ribbon.along[k] = foot_at(stepped<Dim>(edge.middle, edge.axis, k - 1));
    }
    for (int k = 0; k < 2 * Dim && options.order == 4; ++k) {
      ribbon.beside[k] = foot_at(stepped<Dim>(edge.middle, k / 2, k % 2 == 0 ? -1 : 1));
    }
  }
  crossing_ = on_wall_;
}

template <int Dim>
void OwnFlow<Dim>::advance_walls(const WallAdvance<Dim>& distance) {
  for (std::size_t k = 0; k < feet_.size(); ++k) {
    feet_[k].advance_by(distance);
    on_wall_[k].x = crossing_[k].x = laid_[k] + feet_[k].advance * feet_[k].normal;
  }
}

/// In 2D: through a segment, towards its right.
template <int Dim>
double OwnFlow<Dim>::through(const Moving& start, const Moving& end) {
  return cross(start.velocity + end.velocity, end.x - start.x)[2] / 2;
}

/// In 3D: through a bilinear quadrilateral, to the side from which its corners run anticlockwise.
template <int Dim>
double OwnFlow<Dim>::through(const std::array<const Moving*, 4>& corners) {
  double flux = 0;
  if constexpr (Dim == 3) {
    const auto x = [&](int k) -> const Vec<3>& { return corners[k % 4]->x; };
    const Vec<3> twice_area = cross(x(2) - x(0), x(3) - x(1));
    for (int k = 0; k < 4; ++k) {
      flux += dot(corners[k]->velocity, twice_area + cross(x(k + 1) - x(k), x(k + 3) - x(k))) / 12;
    }
  }
  return flux;
}

/// Along the face's axis.
template <int Dim>
double OwnFlow<Dim>::patch_flux(const Patch& patch, int axis) const {
  const auto part = [&](int first, int size) {
    const auto at = [&](int k) { return &crossing_[patch[first + k * size]]; };
    if constexpr (Dim == 2) {
      return (axis == 0 ? 1 : -1) * through(*at(0), *at(1));
    } else {
      return through({at(0), at(1), at(4), at(3)});
    }
  };
  double halves = part(0, 1) + part(1, 1);
  if constexpr (Dim == 3) halves += part(3, 1) + part(4, 1);
  return from_halves_and_whole(halves, part(0, 2));
}

template <int Dim>
double OwnFlow<Dim>::ribbon_flux(const Ribbon& ribbon) const {
  const auto [start, middle, end] = ribbon.along;
  if (Dim == 2) return through(on_wall_[middle], off_wall_[middle]);
  const auto part = [&](int from, int to) {
    return through({&on_wall_[from], &off_wall_[from], &off_wall_[to], &on_wall_[to]});
  };
  return from_halves_and_whole(part(start, middle) + part(middle, end), part(start, end));
}

/// See EdgeFit for the same term of the rest of the flow.
template <int Dim>
double OwnFlow<Dim>::wide_stencil_term(const Ribbon& ribbon, const WallEdge<Dim>& edge) const {
  double term = 0;
  for (int a = 0; a < Dim; ++a) {
    const Vec<Dim> jump =
        off_wall_[ribbon.beside[2 * a + 1]].velocity - off_wall_[ribbon.beside[2 * a]].velocity;
    term -= lattice_.spacing(edge.middle)[a] / 24 *
            dot(jump, crossed(Vec<Dim>::unit(a), lattice_.span(edge)));
  }
  return term;
}

template <int Dim>
void OwnFlow<Dim>::set_velocities(std::span<const Vec<Dim>> given,
                                  std::span<const LinearVelocity<Dim>> linear) {
  const auto parts_at = [&](std::size_t k, const Vec<Dim>& x) {
    return std::array{given.empty() ? Vec<Dim>{} : given[k],
                      linear[feet_[k].body].at(x - feet_[k].shift)};
  };
  std::ranges::fill(slides_, std::array{true, true});
  for (std::size_t k = 0; k < feet_.size(); ++k) {
    const std::array parts = parts_at(k, feet_[k].point);
    for (const int part : {0, 1}) {
      bool& slides = slides_[feet_[k].body][part];
      slides = slides && std::abs(dot(parts[part], feet_[k].normal)) <= 1e-9 * norm(parts[part]);
    }
  }
  for (std::size_t k = 0; k < feet_.size(); ++k) {
    const std::array on = parts_at(k, on_wall_[k].x);
    const std::array off = parts_at(k, off_wall_[k].x);
    on_wall_[k].velocity = on[0] + on[1];
    off_wall_[k].velocity = off[0] + off[1];
    // The chords of a curved wall would take some of a velocity that lies along it.
    crossing_[k].velocity = {};
    for (const int part : {0, 1}) {
      if (!slides_[feet_[k].body][part]) crossing_[k].velocity += on[part];
    }
  }
}

template <int Dim>
void OwnFlow<Dim>::evaluate(std::span<const Vec<Dim>> given,
                            std::span<const LinearVelocity<Dim>> linear, std::span<double> fluxes,
                            PerAxis<double, 2 * Dim>& side_inflows) {
  set_velocities(given, linear);
  for (std::size_t e = 0; e < ribbons_.size(); ++e) {
    const WallEdge<Dim>& edge = lattice_.edges[e];
    if (edge.side >= 0 && !options_.open_sides[edge.side]) continue;
    potentials_[e] = ribbon_flux(ribbons_[e]);
    if (options_.order == 4) potentials_[e] += wide_stencil_term(ribbons_[e], edge);
  }
  side_inflows = {};
  for (std::size_t f = 0; f < fluxes.size(); ++f) {
    const WallFace<Dim>& face = lattice_.walls.faces[f];
    fluxes[f] = face.direction * patch_flux(patches_[f], face.axis);
    for (const auto [edge, sign] : lattice_.rims[f]) {
      fluxes[f] += sign * potentials_[edge];
      const int side = lattice_.edges[edge].side;
      if (side >= 0) side_inflows[side] -= sign * potentials_[edge];
    }
  }
}

template class OwnFlow<2>;
template class OwnFlow<3>;

}  // namespace ghostcell::detail
