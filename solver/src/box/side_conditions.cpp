#include "solver/src/box/side_conditions.hpp"

#include "solver/kernels/lookahead.hpp"

namespace ghostcell {
namespace {

/// Of a side at the rows' ends, where each cell has a cache line of its own.
template <int Dim>
void fill_row_ends(const SideCells<Dim>& cells, const SideRule& rule, Offset begin, Offset end,
                   double* field) {
  constexpr Offset lead = 24;
  for (Offset row = begin; row < end; ++row) {
    const double* soon = field + cells.offsets[std::min(row + lead, end - 1)];
    prefetch(soon);
    prefetch(soon + cells.outward);
    double* inner = field + cells.offsets[row];
    inner[cells.outward] = rule.factor * *inner + rule.addends.now[row];
  }
}

template <int Dim>
void fill_side_rows(const SideCells<Dim>& cells, const SideRule& rule, Offset begin, Offset end,
                    double* field) {
  const int length = cells.box.extent(row_axis);
  if (length == 1) return fill_row_ends(cells, rule, begin, end, field);
  const double factor = rule.factor;
  for (Offset row = begin; row < end; ++row) {
    double* inner = field + cells.offsets[row * length];
    const double* addend = &rule.addends.now[row * length];
    int j = 0;
    for (; j + lanes <= length; j += lanes)
      store(inner + cells.outward + j, factor * load(inner + j) + load(addend + j));
    for (; j < length; ++j) inner[cells.outward + j] = factor * inner[j] + addend[j];
  }
}

}  // namespace

template <int Dim>
SideConditions<Dim>::SideConditions(const Problem<Dim>& problem, const Domain<Dim>& domain)
    : problem_(problem), domain_(domain) {
  for (int s = 0; s < 2 * Dim; ++s) {
    const Side<Dim>& side = problem.sides[s];
    const CellBox<Dim>& cells = domain.sides[s].box;
    if (cells.count() == 0) continue;
    if (gives_velocity(side.type)) velocity_rules_[s] = {problem, s, cells, side.velocity};
    if (problem.scalar) scalar_rules_[s] = {problem, s, cells, side.scalar.given};
  }
}

template <int Dim>
Flow<Dim> SideConditions<Dim>::make_flow() const {
  const Layout<Dim>& layout = domain_.layout;
  Flow<Dim> flow;
  for (int k = 0; k < Dim + (problem_.scalar ? 1 : 0); ++k) {
    const bool is_scalar = k == Dim;
    Transported<Dim>& one = flow.transported.emplace_back();
    for (Field* field : {&one.value, &one.previous, &one.tendency}) *field = layout.make_field();
    one.diffusivity = is_scalar ? problem_.scalar->diffusivity : problem_.viscosity;
    for (const Obstacle<Dim>& obstacle : problem_.obstacles) {
      one.conditions.push_back(is_scalar ? obstacle.scalar.condition : Condition::dirichlet);
    }
    for (int s = 0; s < 2 * Dim; ++s) {
      const Side<Dim>& side = problem_.sides[s];
      const bool given =
          is_scalar ? side.scalar.condition == Condition::dirichlet
                    : gives_velocity(side.type) || (side.type == SideType::slip && k == s / 2);
      one.sides[s] = {given ? -1.0 : 1.0, BoundaryNumbers(domain_.sides[s].offsets.size())};
    }
  }
  for (Field& field : flow.face_velocity) field = layout.make_field();
  flow.pressure = layout.make_field();
  flow.increment = layout.make_field();
  return flow;
}

template <int Dim>
bool SideConditions<Dim>::set_time(Flow<Dim>& flow, int side, double time, bool afresh) {
  const Side<Dim>& given = problem_.sides[side];
  const SideCells<Dim>& cells = domain_.sides[side];
  for (Transported<Dim>& one : flow.transported) one.sides[side].addends.changing = false;
  const double before = std::min(time, std::exchange(times_[side], time));
  const bool velocity =
      gives_velocity(given.type) && (afresh || varies_after(given.velocity, before));
  const bool scalar = flow.has_scalar() && (afresh || varies_after(given.scalar.given, before));
  if (!velocity && !scalar) return false;
  const double width = domain_.control[cells.axis].width(cells.index());
  std::size_t k = 0;
  for_each_section_cell(cells.box, [&](const Index<Dim>& cell) {
    const Vec<Dim> point = point_on_side(domain_.grid, domain_.grid.centre(cell), side);
    if (velocity) {
      const Vec<Dim> value = velocity_rules_[side].mean(given.velocity, k, point, time);
      for (int a = 0; a < Dim; ++a) flow.transported[a].sides[side].addends.set(k, 2 * value[a]);
    }
    if (scalar) {
      SideRule& rule = flow.scalar().sides[side];
      const double number =
          scalar_number(given.scalar.condition, flow.scalar().diffusivity,
                        scalar_rules_[side].mean(given.scalar.given, k, point, time));
      rule.addends.set(k, rule.factor < 0 ? 2 * number : -width * number);
    }
    ++k;
  });
  return velocity;
}

template <int Dim>
void SideConditions<Dim>::fill(Flow<Dim>& flow, std::size_t count, bool tangential) const {
  std::size_t side_cells = 0;
  for (const SideCells<Dim>& cells : domain_.sides) side_cells += cells.offsets.size();
  const int parts = parts_for(side_cells);
  run_parts(parts, [&](int part) {
    for (int side = 0; side < 2 * Dim; ++side) {
      const SideCells<Dim>& cells = domain_.sides[side];
      const Offset rows = row_count(cells.box);
      for (std::size_t k = 0; k < count; ++k) {
        if (!tangential && k < Dim && k != cells.axis) continue;
        fill_side_rows(cells, flow.transported[k].sides[side], rows * part / parts,
                       rows * (part + 1) / parts, flow.transported[k].value.data());
        if (domain_.order == 2 || rows == 0) continue;
        // The second mirrored layer lies further from a side that gives the slope.
        const Axis& axis = domain_.grid[cells.axis];
        const SideRule& rule = flow.transported[k].sides[side];
        const double reach = rule.factor < 0 ? 1
                                             : 2 + axis.width(cells.index() - cells.direction) /
                                                       axis.width(cells.index());
        const Offset length = cells.box.extent(row_axis);
        Field& field = flow.transported[k].value;
        for (Offset n = rows * part / parts * length; n < rows * (part + 1) / parts * length; ++n) {
          const Offset at = cells.offsets[n];
          field[at + 2 * cells.outward] =
              rule.factor * field[at - cells.outward] + reach * rule.addends.now[n];
        }
      }
    }
  });
}

template <int Dim>
void SideConditions<Dim>::fill_pressure(Field& field, const CellFlags& flags,
                                        bool all_sides) const {
  for (int side = 0; side < 2 * Dim; ++side) {
    const SideCells<Dim>& cells = domain_.sides[side];
    const Offset out = cells.outward;
    if (problem_.sides[side].type == SideType::outflow) {
      for (const Offset at : cells.offsets) field[at + out] = -field[at];
    } else if (all_sides && !cells.offsets.empty()) {
      const double ratio = domain_.grid[cells.axis].width(cells.index()) *
                           domain_.metrics[cells.axis].gradient(-cells.direction)[cells.index()];
      const int walled = cell_flag::closed(cells.axis, -cells.direction);
      for (const Offset at : cells.offsets) {
        const double slope = (flags[at] & walled) != 0 ? 0 : field[at] - field[at - out];
        field[at + out] = field[at] + ratio * slope;
      }
    }
  }
}

template class SideConditions<2>;
template class SideConditions<3>;

}  // namespace ghostcell
