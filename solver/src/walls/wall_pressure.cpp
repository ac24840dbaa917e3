#include "solver/src/walls/wall_pressure.hpp"

namespace ghostcell {

template <int Dim>
WallPressure<Dim>::WallPressure(const Mesh<Dim>& mesh) : mesh_(mesh) {
  if (mesh.order == 4) return;  // which reads no ghost's pressure
  jumps_.resize(mesh.links.size());
  for (int k = 0; k < std::ssize(mesh.links); ++k) {
    const WallLink<Dim>& link = mesh.links[k];
    const int a = link.axis();
    const bool is_under = link.direction() > 0;
    const Offset face = link.inner + (is_under ? 0 : mesh.layout.strides[a]);
    if (!mesh.walls.needs_mend(*link.wall) || (mesh.flags[face] & cell_flag::closed(a, -1)) != 0)
      continue;
    const int index = link.index() + (is_under ? 0 : 1);
    const double weight = mesh.metrics[a].face_weight[index];
    opposites_.push_back({k, face, index, is_under ? weight : 1 - weight});
  }
}

template <int Dim>
void WallPressure<Dim>::mend_opposite_faces(Flow<Dim>& flow, const Stage& stage) {
  // Each stage sees the pressure of the one before. This many times the first stage's change,
  // over the other two, makes up for that lag in the whole step.
  constexpr double lead = 159.0 / 91;
  const Field& p = flow.pressure;
  for (Opposite& opposite : opposites_) {
    const WallLink<Dim>& link = mesh_.links[opposite.link];
    const Offset stride = mesh_.layout.strides[link.axis()];
    const AxisMetrics& metrics = mesh_.metrics[link.axis()];
    const double kink =
        metrics.face_gradient[opposite.index] * (p[opposite.face] - p[opposite.face - stride]) -
        metrics.gradient_below[link.index()] * (p[link.inner] - p[link.inner - stride]) -
        metrics.gradient_above[link.index()] * (p[link.inner + stride] - p[link.inner]);
    if (stage.zeta == 0) opposite.first_kink = kink;
    if (!stage.last) opposite.change = kink - opposite.first_kink;
    flow.face_velocity[link.axis()][opposite.face] +=
        stage.gain * opposite.weight * (kink + lead * opposite.change);
  }
}

template <int Dim>
void WallPressure<Dim>::note_projected_slopes(const Flow<Dim>& flow) {
  for (std::size_t k = 0; k < jumps_.size(); ++k) {
    const WallLink<Dim>& link = mesh_.links[k];
    jumps_[k] =
        flow.pressure[link.beyond] + flow.increment[link.beyond] - flow.pressure[link.inner];
  }
}

template <int Dim>
void WallPressure<Dim>::complete_gradients(Flow<Dim>& flow, const Stage& stage) const {
  for (std::size_t k = 0; k < jumps_.size(); ++k) {
    const WallLink<Dim>& link = mesh_.links[k];
    if (!link.owned || link.wall->blind()) continue;
    const double missed = flow.pressure[link.beyond] - flow.pressure[link.inner] - jumps_[k];
    flow.transported[link.axis()].value[link.inner] -=
        stage.length * link.direction() *
        mesh_.metrics[link.axis()].gradient(link.direction())[link.index()] * missed;
  }
}

template class WallPressure<2>;
template class WallPressure<3>;

}  // namespace ghostcell
