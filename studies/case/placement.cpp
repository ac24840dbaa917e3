// Checks of a case that need its grid, but no walls.
#include <fmt/format.h>

#include <algorithm>

#include "studies/case/formula.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

constexpr double fewest_cells_along_body = 1.5;
constexpr double advised_cells_along_body = 8;

/// The cells that an interval spans, counting parts of cells.
double cells_between(const Axis& axis, double low, double high) {
  const auto place = [&](double x) {
    const int cell = axis.locate(x);
    return cell + (x - axis.node(cell)) / axis.width(cell);
  };
  return place(high) - place(low);
}

void check_body_size(KeyReader& keys, const Case& setup, const CaseBody& body) {
  double cells = 0;
  double size = 0;
  for (int a = 0; a < finite_axes(body); ++a) {
    cells = std::max(cells, cells_between(setup.axes[a], body.bounds.low[a], body.bounds.high[a]));
    size = std::max(size, body.bounds.high[a] - body.bounds.low[a]);
  }
  const std::string cure = fmt::format(
      "it spans {:.2g} cells. Use a grid.spacing of {:.2g} or less, with the body inside "
      "grid.uniform",
      cells, size / advised_cells_along_body);
  if (cells < fewest_cells_along_body - 1e-6)
    keys.fail(body.key, "is too small for the grid: " + cure);
  if (cells < advised_cells_along_body - 1e-6) {
    keys.note(fmt::format("the forces on {} are rough: {}", body.name, cure));
  }
}

/// A lattice of cell centres that includes the outermost ones.
std::vector<Vec<3>> sample_centres(const Case& setup) {
  const int count = setup.dimensions == 2 ? 17 : 7;
  std::vector<Vec<3>> points;
  for_each_cell(
      CellBox<3>{{}, {count, count, setup.dimensions == 3 ? count : 1}}, [&](const Index<3>& at) {
        Vec<3>& point = points.emplace_back();
        for (int a = 0; a < setup.dimensions; ++a) {
          point[a] = setup.axes[a].centre(at[a] * (setup.axes[a].cells() - 1L) / (count - 1));
        }
      });
  return points;
}

/// `place` moves a sample to where the formulas are used, or rejects it.
template <class Place>
void check_finite(const KeyReader& keys, const Case& setup, const std::string& key,
                  const Formulas& formulas, const Place& place) {
  const double end = key.find("initial") == std::string::npos ? setup.time.end : 0;
  for (const std::string& text : formulas) {
    if (text.empty() || text == "0") continue;
    const Formula formula(text, setup.dimensions);
    for (const Vec<3>& sample : sample_centres(setup)) {
      const std::optional<Vec<3>> x = place(sample);
      for (const double time : {0.0, end / 3, end}) {
        if (!x || std::isfinite(formula(*x, time))) continue;
        keys.fail(key, fmt::format("is not finite at {} and t = {:.4g}: check \"{}\"",
                                   point_text(*x, setup.dimensions), time, text));
      }
    }
  }
}

std::string scalar_key(const std::string& owner, const CaseScalarCondition& scalar) {
  return owner + (scalar.condition == Condition::dirichlet ? ".scalar.value" : ".scalar.flux");
}

void check_formulas(const KeyReader& keys, const Case& setup) {
  const auto in_fluid = [&](const Vec<3>& x) -> std::optional<Vec<3>> {
    for (const CaseBody& body : setup.bodies) {
      if ((nearest_on_body(body, x).distance < 0) != body.fluid_inside) return std::nullopt;
    }
    return x;
  };
  check_finite(keys, setup, "flow.force", setup.force, in_fluid);
  check_finite(keys, setup, "initial.velocity", setup.initial.velocity, in_fluid);
  check_finite(keys, setup, "initial.pressure", {setup.initial.pressure}, in_fluid);
  if (setup.scalar) {
    check_finite(keys, setup, "scalar.source", {setup.scalar->source}, in_fluid);
    check_finite(keys, setup, "scalar.initial", {setup.scalar->initial}, in_fluid);
  }
  for (int number = 0; number < setup.sides.size(); ++number) {
    const auto on_side = [&](Vec<3> x) {
      const Axis& axis = setup.axes[number / 2];
      x[number / 2] = number % 2 == 0 ? axis.low() : axis.high();
      return in_fluid(x);
    };
    const CaseSide& side = setup.sides[number];
    const std::string key = "boundary." + side_name(number);
    check_finite(keys, setup, key + ".velocity", side.velocity, on_side);
    check_finite(keys, setup, scalar_key(key, side.scalar), {side.scalar.formula}, on_side);
  }
  for (const CaseBody& body : setup.bodies) {
    const auto on_wall = [&](const Vec<3>& x) { return nearest_on_body(body, x).point; };
    check_finite(keys, setup, body.key + ".velocity", body.velocity, on_wall);
    check_finite(keys, setup, scalar_key(body.key, body.scalar), {body.scalar.formula}, on_wall);
  }
}

}  // namespace

std::string point_text(const Vec<3>& point, int dimensions) {
  return dimensions == 2 ? fmt::format("({:.4g}, {:.4g})", point[0], point[1])
                         : fmt::format("({:.4g}, {:.4g}, {:.4g})", point[0], point[1], point[2]);
}

void check_placement(KeyReader& keys, const Case& setup) {
  for (const CaseBody& body : setup.bodies) check_body_size(keys, setup, body);
  for (const Vec<3>& probe : setup.output.probes) {
    for (int a = 0; a < setup.dimensions; ++a) {
      if (probe[a] >= setup.axes[a].low() && probe[a] <= setup.axes[a].high()) continue;
      keys.fail("output.probes", fmt::format("has a point outside the domain: move or remove {}",
                                             point_text(probe, setup.dimensions)));
    }
  }
  check_formulas(keys, setup);
}

}  // namespace ghostcell
