#include "solver/src/walls/implicit_diffusion.hpp"

namespace ghostcell {
namespace {

template <int Dim>
LineFlags flag_walls(const Problem<Dim>& problem, const Mesh<Dim>& mesh,
                     const DiffusionLines<Dim>& lines) {
  const int axis = lines.axis();
  LineFlags flags = lines.no_flags();
  for (const WallFace<Dim>& face : mesh.walls.faces) {
    if (face.axis != axis) continue;
    const int flag = line_flag::wall_with(ghost_response(mesh.walls, face)) |
                     (gives_scalar_flux(problem, face) ? line_flag::flux_wall : 0);
    lines.flag_face(flags, face.cell, face.direction, flag);
    Index<Dim> beyond = face.cell;
    beyond[axis] = mesh.grid()[axis].wrap(beyond[axis] + face.direction);
    // A fluid cell behind a thin part has a wall face of its own.
    if (beyond[axis] < 0 || mesh.walls.tags(beyond) == Tag::fluid) continue;
    lines.flag_face(flags, beyond, -face.direction, line_flag::wall);
  }
  return flags;
}

}  // namespace

template <int Dim>
ImplicitDiffusion<Dim>::ImplicitDiffusion(Box<Dim>& box, const Mesh<Dim>& mesh,
                                          WallConditions<Dim>& conditions,
                                          FluxWalls<Dim>& flux_walls)
    : box_(box),
      mesh_(mesh),
      flux_walls_(flux_walls),
      ends_(mesh, conditions, flux_walls, Dim + (box.problem.scalar ? 1 : 0)) {
  for (int k = 0; k < Dim; ++k) flags_[k] = flag_walls(box.problem, mesh, box.lines[k]);
  // A flux wall's ghost passes heat along the wall, which no line sees, and Crank-Nicolson has no
  // margin for that. The factors serve while dt diffusivity sum(1 / dx_i^2) is at most this.
  constexpr double stable_number = Dim == 2 ? 3 : 1.5;
  for (const WallFace<Dim>& face : mesh.walls.faces) {
    if (!gives_scalar_flux(box.problem, face)) continue;
    double sum = 0;
    for (const double width : mesh.grid().widths(face.cell)) sum += 1 / (width * width);
    longest_factored_step_ =
        std::min(longest_factored_step_, stable_number / (box.problem.scalar->diffusivity * sum));
  }
}

/// In the cells from `begin` up to `end`.
template <int Dim>
void ImplicitDiffusion<Dim>::add_boundary_terms(Flow<Dim>& flow, int field, int axis,
                                                const Stage& stage, Offset begin,
                                                Offset end) const {
  Transported<Dim>& one = flow.transported[field];
  ends_.add_terms(field, axis, one.rhs, begin, end);
  for (const int side : {2 * axis, 2 * axis + 1}) {
    const SideCells<Dim>& cells = mesh_.sides[side];
    const BoundaryNumbers& addends = one.sides[side].addends;
    if (!addends.changing) continue;
    const double weight = stage.length * one.diffusivity / 2 *
                          mesh_.metrics[axis].laplace(cells.direction)[cells.index()];
    for (auto at = std::ranges::lower_bound(cells.offsets, begin);
         at != cells.offsets.end() && *at < end; ++at) {
      if (mesh_.active(*at)) one.rhs[*at] += weight * addends.change[at - cells.offsets.begin()];
    }
  }
}

/// The first `with_boundaries` fields take each axis's boundary terms just before its factor.
template <int Dim>
void ImplicitDiffusion<Dim>::solve_factors(Flow<Dim>& flow, std::size_t with_boundaries,
                                           const Stage& stage) {
  std::vector<DiffusionLines<Dim>>& lines = box_.lines;
  for (int k = 0; k < Dim; ++k) {
    PerAxis<DiffusedField<Dim>, Dim + 1> all;
    const std::span fields(all.data(), flow.transported.size());
    const auto add = [&](int field, int axis, Offset begin, Offset end) {
      if (field < with_boundaries) add_boundary_terms(flow, field, axis, stage, begin, end);
    };
    for (int f = 0; f < fields.size(); ++f) {
      Transported<Dim>& one = flow.transported[f];
      add(f, lines[k].axis(), 0, mesh_.layout.size);
      fields[f] = {&one, one.rhs.data(), k == Dim - 1 ? one.value.data() : nullptr, f == Dim};
    }
    if (Dim == 3 && k == 0 && lines[0].local() && lines[1].local()) {
      lines[0].solve_with(lines[1], fields, flags_[0], flags_[1], stage.length, std::cref(add));
      ++k;
    } else {
      lines[k].solve(fields, flags_[k], stage.length);
    }
  }
  for (Transported<Dim>& one : flow.transported) one.take_result();
}

template <int Dim>
void ImplicitDiffusion<Dim>::advance(Flow<Dim>& flow, const Stage& stage) {
  const bool unfactored = stage.step > longest_factored_step_;
  const int factored = unfactored ? Dim : static_cast<int>(flow.transported.size());
  for (int f = 0; f < factored; ++f) {
    ends_.predict_ghosts(flow, f, stage.length * flow.transported[f].diffusivity / 2);
  }
  if (unfactored) {
    solve_unfactored(flow, stage);
  } else if (flow.has_scalar()) {
    flux_walls_.add_balance(flow.scalar().rhs, 1);
  }
  solve_factors(flow, factored, stage);
  if (unfactored) add_unfactored_change(flow);
  flux_walls_.fill_slivers(flow);
}

template class ImplicitDiffusion<2>;
template class ImplicitDiffusion<3>;

}  // namespace ghostcell
