#include "solver/src/walls/implicit_diffusion.hpp"

namespace ghostcell {
namespace {

template <int Dim>
LineFlags flag_walls(const Problem<Dim>& problem, const Mesh<Dim>& mesh,
                     const DiffusionLines<Dim>& lines) {
  const int axis = lines.axis();
  LineFlags flags = lines.no_flags();
  const auto flag_face = [&](Index<Dim> cell, int direction, int flag) {
    lines.flag_face(flags, cell, direction, flag);
    cell[axis] = mesh.grid()[axis].wrap(cell[axis] + direction);
    // A fluid cell behind a thin part has a wall face of its own.
    if (cell[axis] < 0) return;
    if (flag != line_flag::stiffened && mesh.walls.tags(cell) == Tag::fluid) return;
    lines.flag_face(flags, cell, -direction, flag);
  };
  for (const WallFace<Dim>& face : mesh.walls.faces) {
    const bool gives_flux = gives_scalar_flux(problem, face);
    if (face.axis == axis) {
      flag_face(face.cell, face.direction,
                line_flag::wall | (gives_flux ? line_flag::flux_wall : 0));
    }
    if (!gives_flux) continue;
    for (const int direction : {-1, 1}) flag_face(face.cell, direction, line_flag::stiffened);
  }
  return flags;
}

template <int Dim>
bool has_boundary_changes(const Transported<Dim>& one, int axis) {
  return one.at_links.changing || one.sides[2 * axis].addends.changing ||
         one.sides[2 * axis + 1].addends.changing;
}

/// Past a given value, delta = 2 (the value's change over the stage) - (delta inside).
template <int Dim>
void add_boundary_changes(Transported<Dim>& one, const Mesh<Dim>& mesh, int axis, double weight) {
  const AxisMetrics& metrics = mesh.metrics[axis];
  for (const int side : {2 * axis, 2 * axis + 1}) {
    const SideCells<Dim>& cells = mesh.sides[side];
    const BoundaryNumbers& addends = one.sides[side].addends;
    for (std::size_t k = 0; addends.changing && k < cells.offsets.size(); ++k) {
      if (!mesh.active(cells.offsets[k])) continue;
      one.rhs[cells.offsets[k]] +=
          weight * metrics.laplace(cells.direction)[cells.index()] * addends.change[k];
    }
  }
  for (std::size_t k = 0; one.at_links.changing && k < mesh.links.size(); ++k) {
    const WallLink<Dim>& link = mesh.links[k];
    const bool is_value = one.conditions[link.wall->body] == Condition::dirichlet;
    if (!link.owned || link.axis() != axis || !is_value) continue;
    one.rhs[link.inner] +=
        2 * weight * metrics.laplace(link.direction())[link.index()] * one.at_links.change[k];
  }
}

}  // namespace

template <int Dim>
ImplicitDiffusion<Dim>::ImplicitDiffusion(const Problem<Dim>& problem, const Mesh<Dim>& mesh,
                                          std::vector<DiffusionLines<Dim>>& lines)
    : mesh_(mesh), lines_(lines), stiff_walls_(mesh) {
  for (int k = 0; k < Dim; ++k) flags_[k] = flag_walls(problem, mesh, lines[k]);
  // At a flux wall the factors do not commute. On random walls they were stable while dt times
  // diffusivity * sum(1 / dx_i^2) was up to 24 in 2D and 10 in 3D; Courant 1.7 takes 12 and 6.
  constexpr double per_diffusion_rate = Dim == 2 ? 1.0 / 7 : 2.0 / 7;
  for (const WallFace<Dim>& face : mesh.walls.faces) {
    if (!gives_scalar_flux(problem, face)) continue;
    double sum = 0;
    for (const double width : mesh.grid().widths(face.cell)) sum += 1 / (width * width);
    flux_wall_rate_ =
        std::max(flux_wall_rate_, per_diffusion_rate * problem.scalar->diffusivity * sum);
  }
}

/// A flux wall's ghost passes heat along the wall, which no line sees. Crank-Nicolson has no margin
/// for such an explicit part, so the faces of the cells at that wall are made more implicit, as far
/// as the step needs it. The stable step grows about in proportion, up to four times.
template <int Dim>
double ImplicitDiffusion<Dim>::stiffening(const Stage& stage) const {
  constexpr double most = 4;
  return std::clamp(most * stage.step * flux_wall_rate_ / usual_courant, 1.0, most);
}

template <int Dim>
void ImplicitDiffusion<Dim>::advance(Flow<Dim>& flow, const Stage& stage) {
  for (Transported<Dim>& one : flow.transported) stiff_walls_.scale(one, stage);
  for (int k = 0; k < Dim; ++k) {
    PerAxis<DiffusedField<Dim>, Dim + 1> all;
    const std::span fields(all.data(), flow.transported.size());
    bool with_next = Dim == 3 && k == 0 && lines_[0].local() && lines_[1].local();
    for (std::size_t f = 0; f < fields.size(); ++f) {
      Transported<Dim>& one = flow.transported[f];
      add_boundary_changes(one, mesh_, lines_[k].axis(), stage.length * one.diffusivity / 2);
      with_next = with_next && !has_boundary_changes(one, lines_[1].axis());
      fields[f] = {&one, one.rhs.data(), k == Dim - 1 ? one.value.data() : nullptr, f == Dim,
                   f == Dim ? stiffening(stage) : 1};
    }
    if (with_next) {
      lines_[0].solve_with(lines_[1], fields, flags_[0], flags_[1], stage.length);
      ++k;
    } else {
      lines_[k].solve(fields, flags_[k], stage.length);
    }
  }
  for (Transported<Dim>& one : flow.transported) one.take_result();
}

template <int Dim>
void ImplicitDiffusion<Dim>::spread(Field& source, const Transported<Dim>& scalar,
                                    const Stage& stage) {
  const std::array fields{
      DiffusedField<Dim>{&scalar, source.data(), nullptr, true, stiffening(stage)}};
  for (int k = 0; k < Dim; ++k) lines_[k].solve(fields, flags_[k], stage.length);
}

template class ImplicitDiffusion<2>;
template class ImplicitDiffusion<3>;

}  // namespace ghostcell
