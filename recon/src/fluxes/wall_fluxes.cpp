#include "ghostcell/recon/wall_fluxes.hpp"

#include <algorithm>
#include <string>

#include "recon/src/fluxes/own_flow.hpp"
#include "recon/src/fluxes/sliver_flow.hpp"

namespace ghostcell {

template <int Dim>
struct WallFluxes<Dim>::Parts {
  WallFluxOptions<Dim> options;
  detail::Lattice<Dim> lattice;
  detail::SliverFlow<Dim> slivers{lattice, options};
  std::optional<detail::OwnFlow<Dim>> own_flow;  ///< made when it is first needed
  std::vector<WallSample<Dim>> samples;          ///< the slivers' feet, then the own flow's
  detail::LinearParts<Dim> linear_parts{lattice.walls.bodies.size()};
  std::vector<Vec<Dim>> nonlinear;  ///< what those leave of the given velocity
  /// For each body, whether its wall ends on a side or on another body.
  std::vector<bool> has_ends = std::vector<bool>(lattice.walls.bodies.size());
  std::vector<Vec<Dim>> face_centres;  ///< where their bodies were given; made when first needed
  std::vector<double> own = std::vector<double>(lattice.walls.faces.size());
  std::vector<double> fluxes = own;
  PerAxis<double, 2 * Dim> side_inflows{};

  Parts(const Walls<Dim>& walls, const WallFluxOptions<Dim>& given)
      : options(given), lattice(walls, given) {
    for (std::size_t f = 0; f < walls.faces.size(); ++f) {
      for (const detail::EdgeShare& share : lattice.rims[f]) {
        const detail::WallEdge<Dim>& edge = lattice.edges[share.edge];
        if (edge.joins_bodies || edge.side >= 0) has_ends[walls.faces[f].body] = true;
      }
    }
  }

  detail::OwnFlow<Dim>& made_own_flow() {
    return own_flow ? *own_flow : own_flow.emplace(lattice, options);
  }

  /// A rigid motion is exact at the faces' centres, and adds up to zero round a whole body.
  void set_rigid_fluxes(std::span<const RigidMotion<Dim>> motions) {
    const Walls<Dim>& walls = lattice.walls;
    side_inflows = {};
    if (motions.empty()) return std::fill(own.begin(), own.end(), 0);
    for (std::size_t f = face_centres.size(); f < own.size(); ++f) {
      const WallFace<Dim>& face = walls.faces[f];
      Vec<Dim> centre = walls.grid.centre(face.cell);
      for (int a = 0; a < Dim; ++a) {
        if (!walls.grid[a].periodic()) continue;
        centre[a] =
            face.point[a] + std::remainder(centre[a] - face.point[a], walls.grid[a].length());
      }
      face_centres.push_back(centre - lattice.solid.shift_at(face.point, face.body));
    }
    for (std::size_t f = 0; f < own.size(); ++f) {
      const WallFace<Dim>& face = walls.faces[f];
      own[f] = face.direction * lattice.control.face_area(face.cell, face.axis) *
               motions[face.body].at(face_centres[f])[face.axis];
    }
  }
};

template <int Dim>
WallFluxes<Dim>::WallFluxes(const Walls<Dim>& walls, const WallFluxOptions<Dim>& options) {
  if (options.order != 2 && options.order != 4) throw BadInput("the order must be 2 or 4");
  parts_ = std::make_unique<Parts>(walls, options);
}

template <int Dim>
WallFluxes<Dim>::WallFluxes(WallFluxes&&) noexcept = default;
template <int Dim>
WallFluxes<Dim>& WallFluxes<Dim>::operator=(WallFluxes&&) noexcept = default;
template <int Dim>
WallFluxes<Dim>::~WallFluxes() = default;

template <int Dim>
const std::vector<double>& WallFluxes<Dim>::evaluate(const Velocity& velocity, const Sum& sum) {
  const std::span<double> potentials = parts_->slivers.potentials(velocity);
  if (sum && !potentials.empty()) sum(potentials);
  for (std::size_t f = 0; f < parts_->fluxes.size(); ++f) {
    double flux = parts_->own[f];
    for (const auto [edge, sign] : parts_->lattice.rims[f]) flux += sign * potentials[edge];
    parts_->fluxes[f] = flux;
  }
  return parts_->fluxes;
}

template <int Dim>
const std::vector<WallSample<Dim>>& WallFluxes<Dim>::samples() {
  if (!parts_->samples.empty()) return parts_->samples;
  for (const auto* feet : {&parts_->slivers.feet(), &parts_->made_own_flow().feet()}) {
    for (const detail::Foot<Dim>& foot : *feet) parts_->samples.push_back(foot.sample());
  }
  return parts_->samples;
}

template <int Dim>
void WallFluxes<Dim>::set_wall_velocity(std::span<const Vec<Dim>> given,
                                        std::span<const RigidMotion<Dim>> motions) {
  if (!given.empty() && given.size() != samples().size()) {
    throw BadInput("give a wall velocity at each of the " + std::to_string(samples().size()) +
                   " samples, or at none");
  }
  if (!motions.empty() && motions.size() != parts_->has_ends.size()) {
    throw BadInput("give a rigid motion for each body, or for none");
  }
  const std::size_t in_slivers = given.empty() ? 0 : parts_->slivers.feet().size();
  parts_->nonlinear.assign(given.begin(), given.end());
  const std::span<Vec<Dim>> rest = parts_->nonlinear;
  const auto linear = parts_->linear_parts.take_from(parts_->samples, in_slivers, rest);
  bool ends_move = false;
  for (std::size_t body = 0; body < motions.size(); ++body) {
    linear[body].add(motions[body]);
    const bool moves = norm(motions[body].velocity) > 0 || norm(motions[body].spin) > 0;
    ends_move = ends_move || (moves && parts_->has_ends[body]);
  }
  parts_->slivers.set_wall_velocity(rest.first(in_slivers), linear);
  if (given.empty() && !ends_move) return parts_->set_rigid_fluxes(motions);
  parts_->made_own_flow().evaluate(rest.subspan(in_slivers), linear, parts_->own,
                                   parts_->side_inflows);
}

template <int Dim>
void WallFluxes<Dim>::advance_walls(const std::function<double(const WallSample<Dim>&)>& distance) {
  if (!parts_->options.advancing) throw BadInput("set `advancing` in the wall fluxes' options");
  parts_->slivers.advance_walls(distance);
  if (parts_->own_flow) parts_->own_flow->advance_walls(distance);
  parts_->samples.clear();
}

template <int Dim>
const std::vector<double>& WallFluxes<Dim>::own_fluxes() const {
  return parts_->own;
}

template <int Dim>
const PerAxis<double, 2 * Dim>& WallFluxes<Dim>::side_inflows() const {
  return parts_->side_inflows;
}

template class WallFluxes<2>;
template class WallFluxes<3>;

}  // namespace ghostcell
