#include "solver/src/box/source_values.hpp"

namespace ghostcell {

template <int Dim>
SourceValues<Dim>::SourceValues(const Problem<Dim>& problem, const Domain<Dim>& domain)
    : problem_(problem), domain_(domain), inflow_(first_inflow(problem)) {
  for (int a = 0; a < Dim; ++a) force_[a].uniform = -problem.mean_pressure_gradient[a];
  if (problem.force && !problem.force.uniform) {
    for (CellValues& component : force_) component.cells = domain.layout.make_field();
  }
  if (problem.scalar && problem.scalar->source && !problem.scalar->source.uniform) {
    scalar_source_.cells = domain.layout.make_field();
  }
  for (int side = 0; side < 2 * Dim && inflow_ >= 0; ++side) {
    const Side<Dim>& given = problem.sides[side];
    if (given.type == SideType::outflow && given.sponge > 0) lay_sponge(side);
  }
}

template <int Dim>
void SourceValues<Dim>::lay_sponge(int side) {
  const Grid<Dim>& grid = domain_.grid;
  const int axis = side / 2;
  const double length = problem_.sides[side].sponge;
  const double full_rate = problem_.reference_velocity / problem_.reference_length;
  CellBox<Dim> section = domain_.layout.owned;
  section.end[axis] = section.begin[axis] + 1;
  const auto first_line = static_cast<int>(sponge_.inflow_points.size());
  std::vector<int> lines(section.count());
  const FieldView<Dim, int> line_of = packed_view(lines.data(), section);
  for_each_section_cell(section, [&](const Index<Dim>& cell) {
    line_of(cell) = static_cast<int>(sponge_.inflow_points.size());
    sponge_.inflow_points.push_back(
        point_on_side(grid, point_on_side(grid, grid.centre(cell), side), inflow_));
  });
  sponge_.targets.resize(first_line + lines.size());
  const double edge = side % 2 == 0 ? grid[axis].low() : grid[axis].high();
  for_each_section_cell(domain_.layout.owned, [&](Index<Dim> cell) {
    const Offset at = domain_.layout.offset(cell);
    const double depth = 1 - std::abs(edge - grid[axis].centre(cell[axis])) / length;
    cell[axis] = section.begin[axis];
    if (depth > 0) sponge_.cells.push_back({at, depth * depth * full_rate, line_of(cell)});
  });
}

template <int Dim>
void SourceValues<Dim>::set_time(const CellFlags& flags, double time, bool afresh) {
  if (time == time_ && !afresh) return;
  const auto sample = [&](const auto& given, const auto& set_uniform, const auto& set_cell) {
    if (!given || !(afresh || std::min(time_, time) < given.varies_until)) return;
    if (given.uniform) return set_uniform(given(Vec<Dim>{}, time));
    for_each_section_cell(domain_.layout.owned, [&](const Index<Dim>& cell) {
      const Offset at = domain_.layout.offset(cell);
      if ((flags[at] & cell_flag::inactive) == 0)
        set_cell(at, given(domain_.grid.centre(cell), time));
    });
  };
  const Vec<Dim>& gradient = problem_.mean_pressure_gradient;
  sample(
      problem_.force,
      [&](const Vec<Dim>& force) {
        for (int a = 0; a < Dim; ++a) force_[a].uniform = force[a] - gradient[a];
      },
      [&](Offset at, const Vec<Dim>& force) {
        for (int a = 0; a < Dim; ++a) force_[a].cells[at] = force[a] - gradient[a];
      });
  if (problem_.scalar) {
    sample(
        problem_.scalar->source, [&](double source) { scalar_source_.uniform = source; },
        [&](Offset at, double source) { scalar_source_.cells[at] = source; });
  }
  if (inflow_ >= 0 &&
      (afresh || std::min(time_, time) < problem_.sides[inflow_].velocity.varies_until)) {
    for (std::size_t line = 0; line < sponge_.targets.size(); ++line) {
      sponge_.targets[line] = problem_.sides[inflow_].velocity(sponge_.inflow_points[line], time);
    }
  }
  time_ = time;
}

template <int Dim>
void SourceValues<Dim>::renew_cell(Offset at) {
  const Vec<Dim> centre = domain_.grid.centre(domain_.layout.cell(at));
  if (force_[0].cells.size() > 0) {
    const Vec<Dim> force = driving_force(problem_, centre, time_);
    for (int a = 0; a < Dim; ++a) force_[a].cells[at] = force[a];
  }
  if (scalar_source_.cells.size() > 0)
    scalar_source_.cells[at] = problem_.scalar->source(centre, time_);
}

template <int Dim>
Vec<Dim> SourceValues<Dim>::acceleration(const Flow<Dim>& flow, Offset at) const {
  Vec<Dim> sum;
  if (problem_.scalar) sum = flow.scalar().value[at] * problem_.scalar->gravity;
  for (int a = 0; a < Dim; ++a) sum[a] += force_[a][at] - flow.frame_acceleration[a];
  return sum;
}

template <int Dim>
double SourceValues<Dim>::scalar_source(const Flow<Dim>& flow, Offset at) const {
  double source = scalar_source_[at];
  for (int a = 0; a < Dim; ++a) {
    source -= problem_.scalar->background_gradient[a] * flow.transported[a].value[at];
  }
  return source;
}

template class SourceValues<2>;
template class SourceValues<3>;

}  // namespace ghostcell
