#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "studies/case/refinement.hpp"
#include "studies/case/remainder.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

/// An axis is counted before it is built, so that a huge one is refused without allocating it.
struct AxisPlan {
  double cells = 0;
  std::function<std::vector<double>()> nodes;
};

/// The whole cells of `spacing` that cover a length, which may be negative.
double covering_cells(double length, double spacing) { return std::ceil(length / spacing - 1e-6); }

/// The ends are moved onto the domain's, if they differ as numbers of six digits do.
std::vector<double> listed_nodes(KeyReader& keys, int a) {
  const std::string key = axis_key("grid.nodes", a);
  std::vector<double> nodes = keys.numbers(key);
  if (nodes.size() < 3) keys.fail(key, "needs three or more numbers");
  const auto back = std::ranges::adjacent_find(nodes, std::greater_equal());
  if (back != nodes.end()) {
    keys.fail(key, fmt::format("must increase, but node {} is {} and the next is {}",
                               back - nodes.begin(), back[0], back[1]));
  }
  const auto [low, high] = keys.interval(axis_key("domain", a));
  const double rounding = 1e-5 * std::max(std::abs(low), std::abs(high));
  const auto move_end = [&](double& node, double neighbour, double end, const char* verb) {
    if (std::abs(node - end) > std::min(rounding, std::abs(neighbour - node) / 4)) {
      keys.fail(key, fmt::format("{0} at {1}, but {2} {0} at {3}: make them agree", verb, node,
                                 axis_key("domain", a), end));
    }
    node = end;
  };
  move_end(nodes.front(), nodes[1], low, "begins");
  move_end(nodes.back(), nodes.end()[-2], high, "ends");
  return nodes;
}

AxisPlan listed_plan(KeyReader& keys, int a) {
  const std::vector<double> nodes = listed_nodes(keys, a);
  return {static_cast<double>(nodes.size() - 1), [nodes] { return std::vector(nodes); }};
}

/// x = tanh(beta s) / tanh(beta), whose cells are cosh(beta)^2 times finer at the ends.
AxisPlan clustered_plan(KeyReader& keys, int a, const Stretching& axis) {
  const std::string key = axis_key("grid.cluster", a);
  const double ratio = keys.number(key);
  if (ratio <= 1 || ratio > 1e4)
    keys.fail(key, fmt::format("must be above 1 and at most 10000, not {}", ratio));
  const double beta = std::acosh(std::sqrt(ratio));
  const double half = (axis.high - axis.low) / 2;
  const double cells = 2 * std::round(half * beta / std::tanh(beta) / axis.spacing);
  return {cells, [=] {
            std::vector<double> nodes{axis.low};
            for (int i = 1; i < cells; ++i) {
              nodes.push_back(axis.low +
                              half * (1 + std::tanh(beta * (2 * i / cells - 1)) / std::tanh(beta)));
            }
            nodes.push_back(axis.high);
            return nodes;
          }};
}

AxisPlan even_plan(KeyReader& keys, int a, const Stretching& axis) {
  const double length = axis.high - axis.low;
  const double cells = std::round(length / axis.spacing);
  if (cells >= 2 && std::abs(length / cells / axis.spacing - 1) > 0.01) {
    keys.note(fmt::format("the spacing along {} is {:.4g}, so that whole cells fill the domain",
                          "xyz"[a], length / cells));
  }
  return {cells,
          [=] { return uniform_axis(axis.low, axis.high, static_cast<int>(cells)).nodes(); }};
}

/// The room that the default uniform box leaves below and above the bodies.
std::array<double, 2> default_margins(const Case& setup, int a, double spacing) {
  double thickness = 0;
  double length = 0;
  for (const CaseBody& body : setup.bodies) {
    if (body.fluid_inside) continue;
    const Vec<3> size = body.bounds.high - body.bounds.low;
    const auto [least, most] = std::minmax_element(size.begin(), size.begin() + finite_axes(body));
    thickness = std::max(thickness, *least);
    length = std::max(length, *most);
  }
  const double layer = std::max({0.25 * thickness, 0.08 * length, 4 * spacing});
  const double wake = std::max({thickness, 0.25 * length, layer});
  const std::optional<int> inflow = setup.stream.inflow;
  return {inflow == 2 * a + 1 ? wake : layer, inflow == 2 * a ? wake : layer};
}

/// Centres the uniform box on the bodies, with a node at their centre. If they are placed on the
/// domain's middle, it is centred there: a mirror-symmetric axis halves the pressure's cost.
void assume_uniform_box(KeyReader& keys, const Case& setup, int a, const Stretching& axis) {
  const std::string key = axis_key("grid.uniform", a);
  const std::string anchor_key = axis_key("grid.anchor", a);
  if (setup.bodies.empty() || axis.growth == 1) {
    return keys.assume(key, CaseValue::of(std::vector{axis.low, axis.high}));
  }
  const Bounds<3> all = bounds_of_bodies(setup);
  const double low = std::clamp(all.low[a], axis.low, axis.high);
  const double high = std::clamp(all.high[a], axis.low, axis.high);
  const auto [below, above] = default_margins(setup, a, axis.spacing);
  const bool wraps = setup.sides[2 * a].type == SideType::periodic &&
                     (low - below < axis.low || high + above > axis.high);
  if (wraps || (low == axis.low && high == axis.high)) {
    return keys.assume(key, CaseValue::of(std::vector{axis.low, axis.high}));
  }
  const double middle = (axis.low + axis.high) / 2;
  const double offset = std::abs((low + high) / 2 - middle);
  const bool on_middle = std::all_of(setup.bodies.begin(), setup.bodies.end(),
                                     [&](const CaseBody& body) { return body.pivot[a] == middle; });
  const bool mirrored =
      offset < 1e-9 * axis.spacing || (on_middle && below == above && offset <= below);
  keys.assume(anchor_key, CaseValue::of(mirrored ? middle : (low + high) / 2));
  const double anchor = keys.number(anchor_key);
  const double reach = (high - low) / 2 + (mirrored ? offset : 0);
  const double centre = mirrored ? middle : (low + high) / 2;
  keys.assume(
      key,
      CaseValue::of(std::vector{
          anchor - covering_cells(anchor - centre + reach + below, axis.spacing) * axis.spacing,
          anchor + covering_cells(centre - anchor + reach + above, axis.spacing) * axis.spacing}));
}

AxisPlan stretched_plan(KeyReader& keys, const Case& setup, int a, Stretching axis, bool spread) {
  const std::string key = axis_key("grid.uniform", a);
  const std::string anchor_key = axis_key("grid.anchor", a);
  if (!keys.has(key)) assume_uniform_box(keys, setup, a, axis);
  const auto [low, high] = keys.interval(key);
  if (low >= axis.high || high <= axis.low) {
    keys.fail(
        key, fmt::format("lies outside {} = [{}, {}]", axis_key("domain", a), axis.low, axis.high));
  }
  axis.uniform_low = low;
  axis.uniform_high = high;
  const double anchor = keys.has(anchor_key) ? keys.number(anchor_key) : low;
  if (keys.has(anchor_key)) {
    axis.uniform_low = anchor - covering_cells(anchor - low, axis.spacing) * axis.spacing;
  } else if (low <= axis.low && high >= axis.high) {
    return even_plan(keys, a, axis);
  }
  return {stretched_cell_count(axis), [=] {
            return spread ? nodes_with_remainder_spread(axis, anchor)
                          : stretched_axis(axis).nodes();
          }};
}

AxisPlan plan_axis(KeyReader& keys, const Case& setup, int a, double growth, bool spread) {
  const auto [low, high] = keys.interval(axis_key("domain", a));
  const Stretching axis{low, high, low, high, setup.spacing[a], growth, setup.order == 4};
  if (keys.has(axis_key("grid.nodes", a))) return listed_plan(keys, a);
  AxisPlan plan = keys.has(axis_key("grid.cluster", a))
                      ? clustered_plan(keys, a, axis)
                      : stretched_plan(keys, setup, a, axis, spread);
  if (plan.cells < 2) {
    keys.fail("grid.spacing",
              fmt::format("leaves fewer than two cells along {}: use {:.3g} or less", "xyz"[a],
                          (high - low) / 2));
  }
  if (axis.spacing < 1e-9 * std::max(std::abs(low), std::abs(high)) && plan.cells < 1e6) {
    keys.fail("grid.spacing",
              "is lost in round-off against the domain: use a larger one, or move the origin");
  }
  return plan;
}

/// The place, counted in cells, of the anchor among the inner nodes of an axis; 0 if there is none.
int anchor_place(KeyReader& keys, int a, const std::vector<double>& nodes, double spacing) {
  const std::string key = axis_key("grid.anchor", a);
  if (!keys.has(key)) return 0;
  const double anchor = keys.number(key);
  const auto found = std::find_if(nodes.begin() + 1, nodes.end() - 1, [&](double node) {
    return std::abs(node - anchor) < 1e-6 * spacing;
  });
  return found == nodes.end() - 1 ? 0 : static_cast<int>(found - nodes.begin());
}

/// Refines the plan, and returns the factor by which its cells at the bodies shrink.
double refine_plan(KeyReader& keys, const Case& setup, int a, double factor, AxisPlan& plan) {
  const std::vector<double> nodes = plan.nodes();
  const Refinement refinement(static_cast<int>(plan.cells),
                              anchor_place(keys, a, nodes, setup.spacing[a]), factor);
  plan = {refinement.cells(), [=] { return refinement.nodes(nodes); }};
  return refinement.local_factor();
}

void check_bodies_meet_domain(KeyReader& keys, const Case& setup) {
  for (int a = 0; a < setup.dimensions; ++a) {
    const auto [low, high] = keys.interval(axis_key("domain", a));
    for (const CaseBody& body : setup.bodies) {
      if (body.bounds.high[a] > low && body.bounds.low[a] < high) continue;
      keys.fail(body.key,
                fmt::format("lies outside the domain: it spans {} = [{:.4g}, {:.4g}], and the "
                            "domain [{}, {}]. Move it, or widen the domain",
                            "xyz"[a], body.bounds.low[a], body.bounds.high[a], low, high));
    }
  }
}

}  // namespace

void assume_spacing_of_nodes(KeyReader& keys, int dimensions) {
  std::vector<double> narrowest(dimensions, HUGE_VAL);
  for (int a = 0; a < dimensions; ++a) {
    if (!keys.has(axis_key("grid.nodes", a))) return;
    const std::vector<double> nodes = listed_nodes(keys, a);
    for (std::size_t i = 1; i < nodes.size(); ++i)
      narrowest[a] = std::min(narrowest[a], nodes[i] - nodes[i - 1]);
  }
  keys.assume("grid.spacing", CaseValue::of(narrowest));
}

void read_grid(KeyReader& keys, Case& setup) {
  check_bodies_meet_domain(keys, setup);
  setup.spacing = keys.per_axis("grid.spacing", setup.dimensions);
  const double growth = keys.number("grid.stretch");
  if (growth < 1 || growth > 2) {
    keys.fail("grid.stretch",
              fmt::format("must be from 1 to 2, not {}: 1.03 is 3 % growth per cell", growth));
  }
  const bool spread = keys.choice("grid.remainder", {"spread", "end_cell"}) == 0;
  std::vector<AxisPlan> plans;
  Vec<3> cells{1, 1, 1};
  for (int a = 0; a < setup.dimensions; ++a) {
    cells[a] = plans.emplace_back(plan_axis(keys, setup, a, growth, spread)).cells;
  }
  const double factor = keys.has("grid.refine") ? keys.number("grid.refine") : 1;
  keys.refuse_unread(
      "grid", "to this grid: an axis of the domain takes nodes, cluster, or uniform and anchor");
  check_grid_size(keys, setup, cells);
  if (factor != 1) {
    for (int a = 0; a < setup.dimensions; ++a) {
      setup.spacing[a] /= refine_plan(keys, setup, a, factor, plans[a]);
      cells[a] = plans[a].cells;
    }
    check_grid_size(keys, setup, cells);
  }
  for (int a = 0; a < setup.dimensions; ++a) {
    setup.axes.emplace_back(plans[a].nodes(), setup.sides[2 * a].type == SideType::periodic);
  }
}

}  // namespace ghostcell
