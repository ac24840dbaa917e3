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
  for (auto& of_field : at_sides_) {
    for (int side = 0; side < 2 * Dim; ++side)
      of_field[side].resize(mesh.odd.of_sides[side].size());
  }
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

template <int Dim>
void ImplicitDiffusion<Dim>::predict(const Flow<Dim>& flow, const Stage& stage) {
  ends_.predict_cells(flow, stage);
  for (std::size_t f = 0; f < flow.transported.size(); ++f) {
    for (int side = 0; side < 2 * Dim; ++side) {
      std::vector<double>& changes = at_sides_[f][side];
      for (std::size_t k = 0; k < changes.size(); ++k)
        changes[k] = stage.length * flow.rate_at(f, mesh_.sides[side].offsets[k]);
    }
  }
}

template <int Dim>
DiffusionWeights ImplicitDiffusion<Dim>::weights_for(const Transported<Dim>& one,
                                                     const Stage& stage) const {
  return {box_.domain.implicit_weight(stage.length, one.diffusivity),
          stage.length * one.diffusivity / 2};
}

/// Of the cells at a side that gives their value.
template <int Dim>
double ImplicitDiffusion<Dim>::side_coupling(const SideCells<Dim>& cells, double weight) const {
  const AxisMetrics& metrics = mesh_.metrics[cells.axis];
  const double coupling = weight * metrics.laplace(cells.direction)[cells.index()];
  return coupling * side_stiffening(metrics, cells.direction, coupling);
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
    const std::vector<double>& predicted = at_sides_[field][side];
    if (cells.offsets.empty() || (!addends.changing && predicted.empty())) continue;
    const double laplace = mesh_.metrics[axis].laplace(cells.direction)[cells.index()];
    const DiffusionWeights weights = weights_for(one, stage);
    // A given flux enters by the trapezoidal rule. At a given value, the stiffening acts only on
    // what the prediction misses.
    const bool is_value = one.sides[side].factor < 0;
    const double coupling = laplace * (is_value ? weights.implicit : weights.half);
    const double stiffened = is_value ? 2 * (side_coupling(cells, weights.implicit) - coupling) : 0;
    const double share = prediction_share(stage, one.diffusivity,
                                          mesh_.grid()[axis].width(cells.index()), mesh_.order);
    for (auto at = std::ranges::lower_bound(cells.offsets, begin);
         at != cells.offsets.end() && *at < end; ++at) {
      if (!mesh_.active(*at)) continue;
      const std::size_t k = at - cells.offsets.begin();
      const double change = addends.changing ? addends.change[k] : 0;
      one.rhs[*at] += coupling * change;
      if (!predicted.empty())
        one.rhs[*at] += stiffened * std::lerp(change / 2, predicted[k], share);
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
    ends_.predict_ghosts(flow, f, weights_for(flow.transported[f], stage));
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
