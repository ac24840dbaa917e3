#include "solver/kernels/sources.hpp"

#include "solver/kernels/reduce.hpp"

namespace ghostcell {
namespace {

template <int Dim, class CellValues>
Pack given_pack(const Place<Dim>& place, const CellValues& values) {
  return values.cells.size() > 0 ? place(values.cells) : broadcast(values.uniform);
}

}  // namespace

template <int Dim>
Sources<Dim>::Sources(const Problem<Dim>& problem, const Mesh<Dim>& mesh)
    : problem_(problem), mesh_(mesh), inflow_(first_inflow(problem)) {
  for (int a = 0; a < Dim; ++a) force_[a].uniform = -problem.mean_pressure_gradient[a];
  if (problem.force && !problem.force.uniform) {
    for (CellValues& component : force_) component.cells = mesh.layout.make_field();
  }
  if (problem.scalar && problem.scalar->source && !problem.scalar->source.uniform) {
    scalar_source_.cells = mesh.layout.make_field();
  }
  for (int side = 0; side < 2 * Dim && inflow_ >= 0; ++side) {
    const Side<Dim>& given = problem.sides[side];
    if (given.type == SideType::outflow && given.sponge > 0) lay_sponge(side);
  }
}

template <int Dim>
void Sources<Dim>::lay_sponge(int side) {
  const Grid<Dim>& grid = mesh_.grid();
  const int axis = side / 2;
  const double length = problem_.sides[side].sponge;
  const double full_rate = problem_.reference_velocity / problem_.reference_length;
  CellBox<Dim> section = mesh_.layout.owned;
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
  for_each_fluid_cell(mesh_, [&](Index<Dim> cell, Offset at) {
    const double depth = 1 - std::abs(edge - grid[axis].centre(cell[axis])) / length;
    cell[axis] = section.begin[axis];
    if (depth > 0) sponge_.cells.push_back({at, depth * depth * full_rate, line_of(cell)});
  });
}

template <int Dim>
void Sources<Dim>::set_time(double time, bool afresh) {
  const auto sample = [&](const auto& given, const auto& set_uniform, const auto& set_cell) {
    if (!given || !(afresh || time_ < given.varies_until)) return;
    if (given.uniform) return set_uniform(given(Vec<Dim>{}, time));
    for_each_fluid_cell(mesh_, [&](const Index<Dim>& cell, Offset at) {
      set_cell(at, given(mesh_.grid().centre(cell), time));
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
  if (inflow_ >= 0 && (afresh || time_ < problem_.sides[inflow_].velocity.varies_until)) {
    for (std::size_t line = 0; line < sponge_.targets.size(); ++line) {
      sponge_.targets[line] = problem_.sides[inflow_].velocity(sponge_.inflow_points[line], time);
    }
  }
  time_ = time;
}

template <int Dim>
void Sources<Dim>::add(Flow<Dim>& flow, const Stage& stage) {
  add_volume_terms(flow, stage);
  split_among(std::min(Dim, parts_for(sponge_.cells.size())), Dim, [&](int, Offset a, Offset end) {
    for (; a < end; ++a) {
      Transported<Dim>& velocity = flow.carried[a];
      for (const SpongeCell& cell : sponge_.cells) {
        const double excess = velocity.value[cell.at] - sponge_.targets[cell.line][a];
        velocity.add_explicit(cell.at, -cell.rate * excess, stage);
      }
    }
  });
}

template <int Dim>
void Sources<Dim>::add_volume_terms(Flow<Dim>& flow, const Stage& stage) const {
  const ScalarModel<Dim> none;
  const ScalarModel<Dim>& scalar = problem_.scalar ? *problem_.scalar : none;
  for (int a = 0; a < Dim; ++a) {
    const double gravity = scalar.gravity[a];
    if (gravity == 0 && force_[a].uniform == 0 && force_[a].cells.size() == 0) continue;
    for_each_pack(mesh_.layout, mesh_.layout.owned, [&](const Place<Dim>& place) {
      const Pack buoyancy = gravity == 0 ? Pack{} : gravity * place(flow.scalar().value);
      add_explicit(place, mesh_, flow.carried[a], given_pack(place, force_[a]) + buoyancy, stage);
    });
  }
  if (!scalar.source && norm(scalar.background_gradient) == 0) return;
  for_each_pack(mesh_.layout, mesh_.layout.owned, [&](const Place<Dim>& place) {
    Pack source = given_pack(place, scalar_source_);
    unrolled<Dim>(
        [&](int a) { source -= scalar.background_gradient[a] * place(flow.carried[a].value); });
    add_explicit(place, mesh_, flow.scalar(), source, stage);
  });
}

template <int Dim>
Vec<Dim> Sources<Dim>::acceleration(const Flow<Dim>& flow, Offset at) const {
  Vec<Dim> sum;
  if (problem_.scalar) sum = flow.scalar().value[at] * problem_.scalar->gravity;
  for (int a = 0; a < Dim; ++a) sum[a] += force_[a][at];
  return sum;
}

template <int Dim>
double Sources<Dim>::scalar_source(const Flow<Dim>& flow, Offset at) const {
  double source = scalar_source_[at];
  for (int a = 0; a < Dim; ++a) {
    source -= problem_.scalar->background_gradient[a] * flow.carried[a].value[at];
  }
  return source;
}

template <int Dim>
double Sources<Dim>::acceleration_rate(const Flow<Dim>& flow) const {
  if (!is_forced(problem_)) return 0;
  const Vec<Dim> gravity = problem_.scalar ? problem_.scalar->gravity : Vec<Dim>{};
  return std::sqrt(largest_in_fluid(mesh_, [&](const Place<Dim>& place) {
    const Pack density = flow.has_scalar() ? place(flow.scalar().value) : Pack{};
    Pack sum{};
    unrolled<Dim>([&](int a) {
      sum += magnitude(given_pack(place, force_[a]) + gravity[a] * density) *
             place(mesh_.metrics[a].inverse_width, a);
    });
    return sum;
  }));
}

template <int Dim>
double Sources<Dim>::buoyancy_frequency(const Flow<Dim>& flow) const {
  if (!problem_.scalar || norm(problem_.scalar->gravity) == 0) return 0;
  const double squared_gradient = largest_in_fluid(mesh_, [&](const Place<Dim>& place) {
    Pack sum{};
    unrolled<Dim>([&](int a) {
      const Pack gradient =
          slope(place, mesh_, flow.scalar().value, a) + problem_.scalar->background_gradient[a];
      sum += gradient * gradient;
    });
    return sum;
  });
  return std::sqrt(norm(problem_.scalar->gravity) * std::sqrt(squared_gradient));
}

template class Sources<2>;
template class Sources<3>;

}  // namespace ghostcell
