#include "solver/src/walls/integrals.hpp"

#include "solver/src/walls/reduce.hpp"

namespace ghostcell {
namespace {

/// The sum of value(side, cell, offset) * area over the inflows, and their area.
template <int Dim, class Value>
std::array<double, 2> inflow_integral(const Problem<Dim>& problem, const Mesh<Dim>& mesh,
                                      const Value& value) {
  std::array<double, 2> sums{};
  if (first_inflow(problem) < 0) return sums;
  for (int side = 0; side < 2 * Dim; ++side) {
    if (problem.sides[side].type != SideType::inflow) continue;
    for_each_side_face(mesh, side, [&](const Index<Dim>& cell, Offset at, double area) {
      sums[0] += area * value(side, cell, at);
      sums[1] += area;
    });
  }
  mesh.layout.ranks.sum(sums);
  return sums;
}

/// Each sliver takes the value of its cell, which is enough for second order.
template <int Dim, class Value>
double mean_with_slivers(const Mesh<Dim>& mesh, std::array<double, 2> sums, const Value& value) {
  for (const WallLink<Dim>& link : mesh.links) {
    if (!link.owned) continue;
    sums[0] += link.sliver() * value(link.cell, link.inner);
    sums[1] += link.sliver();
  }
  mesh.layout.ranks.sum(sums);
  return sums[0] / sums[1];
}

template <int Dim>
std::array<double, 2> scalar_bounds(const Mesh<Dim>& mesh, const Field& scalar) {
  constexpr double none = -std::numeric_limits<double>::infinity();
  std::array<Pack, 2> most{broadcast(none), broadcast(none)};
  const auto kernel = [&](const Place<Dim>& place) {
    const Lanes inactive = place.has(mesh, cell_flag::inactive);
    most[0] = inactive ? most[0] : larger(most[0], -place(scalar));
    most[1] = inactive ? most[1] : larger(most[1], place(scalar));
  };
  const CellBox<Dim>& box = mesh.layout.owned;
  for_rows_between(box, 0, row_count(box), [&](const Index<Dim>& first) {
    for_packs_of_row(mesh, first, box.end[row_axis], kernel);
  });
  std::array bounds{none, none};
  for (int lane = 0; lane < lanes; ++lane) {
    bounds = {std::max(bounds[0], most[0][lane]), std::max(bounds[1], most[1][lane])};
  }
  mesh.layout.ranks.max(bounds);
  return {-bounds[0], bounds[1]};
}

}  // namespace

template <int Dim>
FluidMeans<Dim> fluid_means(const Mesh<Dim>& mesh, const Flow<Dim>& flow,
                            const WallConditions<Dim>& conditions) {
  constexpr int scalar = Dim;
  constexpr int energy = Dim + 1;
  constexpr int volume = Dim + 2;
  auto sums = integral_over_cells<Dim + 3>(mesh, [&](const Place<Dim>& place) {
    std::array<Pack, Dim + 3> values{};
    unrolled<Dim>([&](int a) {
      values[a] = place(flow.transported[a].value);
      values[energy] += 0.5 * values[a] * values[a];
    });
    if (flow.has_scalar()) values[scalar] = place(flow.scalar().value);
    values[volume] = broadcast(1);
    return values;
  });
  for (int k = 0; k < mesh.links.size(); ++k) {
    if (!mesh.links[k].owned) continue;
    const WallLink<Dim>& link = mesh.links[k];
    double sliver = link.sliver();
    std::optional<PerAxis<double, Dim + 1>> on_wall;  // of one that has moved on since it was laid
    if (const int body = link.wall->body;
        !flow.wall_motions.empty() && flow.wall_motions[body].displaces) {
      const Vec<Dim>& point = conditions.link_point(k);
      sliver -=
          link.projected_area() * flow.wall_motions[body].advance_at(point, link.wall->normal);
      on_wall = conditions.true_values(flow, body, point, link.wall->normal);
    }
    for (int field = 0; field < flow.transported.size(); ++field) {
      WallValue given = given_at(flow.transported[field], mesh, k);
      if (on_wall) given.value = (*on_wall)[field];
      const double value = value_in_sliver(link, flow.transported[field].value, given);
      sums[field] += sliver_content(mesh, k, flow.transported[field].value, given) +
                     (sliver - link.sliver()) * value;
      if (field < Dim) sums[energy] += sliver * value * value / 2;
    }
    sums[volume] += sliver;
  }
  mesh.layout.ranks.sum(sums);
  FluidMeans<Dim> means{sums[volume], {}, sums[energy] / sums[volume], sums[scalar] / sums[volume]};
  for (int a = 0; a < Dim; ++a) means.velocity[a] = sums[a] / sums[volume];
  if (!flow.has_scalar()) return means;
  const std::array bounds = scalar_bounds(mesh, flow.scalar().value);
  means.scalar_min = bounds[0];
  means.scalar_max = bounds[1];
  return means;
}

template <int Dim>
double reference_pressure(const Problem<Dim>& problem, const Mesh<Dim>& mesh,
                          const Flow<Dim>& flow) {
  const Field& p = flow.pressure;
  const auto [force, area] =
      inflow_integral(problem, mesh, [&](int side, const Index<Dim>&, Offset at) {
        return (p[at] + p[at + mesh.sides[side].outward]) / 2;
      });
  if (area > 0) return force / area;
  const std::array in_cells = integral_over_cells<2>(mesh, [&](const Place<Dim>& place) {
    return std::array{place(p), broadcast(1)};
  });
  return mean_with_slivers(mesh, in_cells, [&](const Index<Dim>&, Offset at) { return p[at]; });
}

template <int Dim>
Vec<Dim> reference_place(const Problem<Dim>& problem, const Mesh<Dim>& mesh) {
  const Grid<Dim>& grid = mesh.grid();
  Vec<Dim> place;
  for (int a = 0; a < Dim; ++a) {
    const auto [moment, area] =
        inflow_integral(problem, mesh, [&](int side, const Index<Dim>& cell, Offset) {
          return point_on_side(grid, grid.centre(cell), side)[a];
        });
    if (area > 0) {
      place[a] = moment / area;
      continue;
    }
    const auto centre = [&](const Index<Dim>& cell, Offset) { return grid[a].centre(cell[a]); };
    std::array<double, 2> in_cells{};
    for_each_fluid_cell(mesh, [&](const Index<Dim>& cell, Offset at) {
      in_cells[0] += grid.volume(cell) * centre(cell, at);
      in_cells[1] += grid.volume(cell);
    });
    place[a] = mean_with_slivers(mesh, in_cells, centre);
  }
  return place;
}

template <int Dim>
PerAxis<double, 2 * Dim> side_volume_fluxes(const Mesh<Dim>& mesh, const Flow<Dim>& flow) {
  PerAxis<double, 2 * Dim> fluxes{};
  for (int side = 0; side < 2 * Dim; ++side) {
    const SideCells<Dim>& cells = mesh.sides[side];
    for_each_side_face(mesh, side, [&](const Index<Dim>&, Offset at, double area) {
      fluxes[side] -= cells.direction * area * flow.face_velocity[cells.axis][cells.face(at)];
    });
    if (side % 2 == 1 || !mesh.grid()[cells.axis].periodic()) continue;
    CellBox<Dim> seam = mesh.layout.owned;
    seam.end[cells.axis] = 1;
    for_each_section_cell(seam, [&](const Index<Dim>& cell) {
      const Offset at = mesh.layout.offset(cell);
      if ((mesh.flags[at] & cell_flag::closed(cells.axis, -1)) != 0) return;
      fluxes[side] += mesh.control.face_area(cell, cells.axis) * flow.face_velocity[cells.axis][at];
    });
    fluxes[side + 1] = -fluxes[side];
  }
  mesh.layout.ranks.sum(fluxes);
  return fluxes;
}

template <int Dim>
PerAxis<double, 2 * Dim> side_scalar_fluxes(const Mesh<Dim>& mesh, const Flow<Dim>& flow) {
  PerAxis<double, 2 * Dim> fluxes{};
  for (int side = 0; side < 2 * Dim && flow.has_scalar(); ++side) {
    const Field& scalar = flow.scalar().value;
    for_each_side_face(mesh, side, [&](const Index<Dim>&, Offset at, double area) {
      fluxes[side] += flow.scalar().diffusivity * area * slope_to_side(mesh, side, scalar, at);
    });
  }
  mesh.layout.ranks.sum(fluxes);
  return fluxes;
}

template FluidMeans<2> fluid_means(const Mesh<2>&, const Flow<2>&, const WallConditions<2>&);
template FluidMeans<3> fluid_means(const Mesh<3>&, const Flow<3>&, const WallConditions<3>&);
template double reference_pressure(const Problem<2>&, const Mesh<2>&, const Flow<2>&);
template double reference_pressure(const Problem<3>&, const Mesh<3>&, const Flow<3>&);
template Vec<2> reference_place(const Problem<2>&, const Mesh<2>&);
template Vec<3> reference_place(const Problem<3>&, const Mesh<3>&);
template PerAxis<double, 4> side_volume_fluxes<2>(const Mesh<2>&, const Flow<2>&);
template PerAxis<double, 6> side_volume_fluxes<3>(const Mesh<3>&, const Flow<3>&);
template PerAxis<double, 4> side_scalar_fluxes<2>(const Mesh<2>&, const Flow<2>&);
template PerAxis<double, 6> side_scalar_fluxes<3>(const Mesh<3>&, const Flow<3>&);

}  // namespace ghostcell
