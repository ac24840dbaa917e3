// shape = "formula": the region in which a formula is negative.
#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "ghostcell/recon/motion.hpp"
#include "ghostcell/recon/shapes.hpp"
#include "studies/case/exact/evaluator.hpp"
#include "studies/case/formula.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

template <int Dim>
LevelFunction<Dim> level_function(KeyReader& keys, const std::string& key, int dimensions) {
  const std::string text = keys.formula(key, dimensions);
  const Formula formula(text, dimensions);
  if (!formula.steady()) keys.fail(key, "cannot depend on t: move the body with `motion`");
  for (const FormulaStep& step : formula.postfix()) {
    if (step.word == "noise") keys.fail(key, "cannot use noise, which has no wall");
    if (step.word == "z" && Dim == 2) keys.fail(key, "depends on z: add bounds.z");
  }
  TermGraph graph;
  const StatelessTerm term(term_of(formula, graph));
  return [term](const Vec<Dim>& x) { return term(padded(x), 0); };
}

/// The bounds cut the shape off. That is as meant only where it runs out of the domain.
template <int Dim>
void refuse_cut(KeyReader& keys, const std::string& body_key, const LevelFunction<Dim>& function,
                const Bounds<Dim>& bounds, const Placement<Dim>& placement) {
  constexpr int samples = Dim == 2 ? 512 : 64;
  const RigidMap<Dim> map(Pose<Dim>{{}, placement.position, placement.angle});
  const Vec<Dim> size = bounds.high - bounds.low;
  Bounds<Dim> domain;
  for (int a = 0; a < Dim; ++a) {
    const auto [low, high] = keys.interval(axis_key("domain", a));
    domain.low[a] = low, domain.high[a] = high;
  }
  for (int side = 0; side < 2 * Dim; ++side) {
    CellBox<Dim> face;
    for (int a = 0; a < Dim; ++a) face.end[a] = a == side / 2 ? 1 : samples;
    for_each_cell(face, [&](const Index<Dim>& at) {
      Vec<Dim> x = bounds.low;
      for (int a = 0; a < Dim; ++a) {
        const double beyond = side % 2 == 0 ? -1e-6 : 1 + 1e-6;
        x[a] += size[a] * (a == side / 2 ? beyond : (at[a] + 0.5) / samples);
      }
      const Vec<Dim> place = map.to_world(x);
      for (int a = 0; a < Dim; ++a) {
        if (place[a] <= domain.low[a] || place[a] >= domain.high[a]) return;
      }
      Vec<Dim> within = x;
      within[side / 2] += (side % 2 == 0 ? 2e-6 : -2e-6) * size[side / 2];
      if (!(function(x) < 0 && function(within) < 0)) return;
      keys.fail(axis_key(body_key + ".bounds", side / 2),
                fmt::format("cuts the shape off at {}, where `inside` is still negative. Widen the "
                            "bounds, close the shape with max(..., ...), or check the sign",
                            point_text(padded(x), Dim)));
    });
  }
}

/// A shape that goes on beyond the bounds that it tells of, so that its periodic images, which are
/// asked only near their bounds, never show where it is cut off.
template <int Dim>
class OnePeriod final : public Shape<Dim> {
 public:
  OnePeriod(ShapePtr<Dim> shape, const Bounds<Dim>& period)
      : shape_(std::move(shape)), bounds_(shape_->bounds()) {
    for (int a = 0; a < Dim; ++a) {
      bounds_.low[a] = std::max(bounds_.low[a], period.low[a]);
      bounds_.high[a] = std::min(bounds_.high[a], period.high[a]);
    }
  }
  WallPoint<Dim> nearest(const Vec<Dim>& x) const override { return shape_->nearest(x); }
  Bounds<Dim> bounds() const override { return bounds_; }

 private:
  ShapePtr<Dim> shape_;
  Bounds<Dim> bounds_;
};

/// Bounds of just one period would leave a seam across a shape that repeats along the axis.
template <int Dim>
bool overlap_period(const LevelFunction<Dim>& function, int axis, double period,
                    Bounds<Dim>& bounds) {
  constexpr int samples = Dim == 2 ? 128 : 24;
  const Vec<Dim> size = bounds.high - bounds.low;
  const double margin = period / 8;
  if (std::abs(size[axis] / period - 1) > 1e-3) return false;
  CellBox<Dim> lattice;
  lattice.end.fill(samples);
  bool reaches_seam = false;
  bool repeats = true;
  for_each_cell(lattice, [&](const Index<Dim>& at) {
    Vec<Dim> x = bounds.low;
    for (int a = 0; a < Dim; ++a) {
      const double share = (at[a] + std::numbers::inv_pi / (a + 1)) / samples;
      x[a] += a == axis ? margin * (2 * share - 1) : size[a] * share;
    }
    const double here = function(x);
    const double image = function(x + period * Vec<Dim>::unit(axis));
    reaches_seam = reaches_seam || here < 0;
    repeats = repeats && (here < 0 ? image < 0 : here >= 0 && image >= 0);
  });
  if (!reaches_seam || !repeats) return false;
  bounds.low[axis] -= margin;
  bounds.high[axis] += margin;
  return true;
}

template <int Dim>
ShapePtr<Dim> formula_shape(KeyReader& keys, CaseBody& body, const Case& setup) {
  const int dimensions = setup.dimensions;
  const std::string key = body.key + ".inside";
  const LevelFunction<Dim> function = level_function<Dim>(keys, key, dimensions);
  Bounds<Dim> bounds;
  for (int a = 0; a < Dim; ++a) {
    const std::string axis = axis_key(body.key + ".bounds", a);
    if (!keys.has(axis)) {
      keys.fail(
          axis,
          "is missing: give a box round the shape, as in bounds = { x = [-1, 1], y = [-1, 1] }");
    }
    const auto [low, high] = keys.interval(axis);
    bounds.low[a] = low, bounds.high[a] = high;
  }
  const Placement<Dim> placement{1, body.angle, leading<Dim>(body.pivot)};
  Bounds<Dim> period;
  period.low.fill(-INFINITY);
  period.high.fill(INFINITY);
  for (int a = 0; a < Dim; ++a) {
    if (setup.sides[2 * a].type != SideType::periodic || (a < 2 && body.angle != 0)) continue;
    const auto [low, high] = keys.interval(axis_key("domain", a));
    const double start = bounds.low[a] + placement.position[a];
    if (!overlap_period(function, a, high - low, bounds)) continue;
    period.low[a] = start, period.high[a] = start + high - low;
  }
  refuse_cut(keys, body.key, function, bounds, placement);
  const double finest =
      keys.has("grid.spacing")
          ? std::ranges::min(leading<Dim>(keys.per_axis("grid.spacing", dimensions)))
          : INFINITY;
  ShapePtr<Dim> shape;
  try {
    shape = std::make_shared<OnePeriod<Dim>>(make_implicit(function, bounds, placement, finest),
                                             period);
  } catch (const BadInput& error) {
    keys.fail(key, fmt::format("gives no shape: {}", error.what()));
  }
  for (int a = 0; a < Dim; ++a)
    body.pivot[a] = (shape->bounds().low[a] + shape->bounds().high[a]) / 2;
  return shape;
}

}  // namespace

std::vector<CaseBody> read_formula_shape(KeyReader& keys, CaseBody body, const Case& setup) {
  const std::string position = body.key + ".position";
  body.angle = keys.number(body.key + ".angle");
  if (!keys.has(body.key + ".bounds.z")) {
    body.pivot = read_section_point(keys, position, setup.dimensions);
    body.section = formula_shape<2>(keys, body, setup);
    return {body};
  }
  if (setup.dimensions == 2) keys.fail(body.key + ".bounds.z", "needs a 3D case: add domain.z");
  body.pivot = keys.vector(position, 3);
  body.solid = formula_shape<3>(keys, body, setup);
  return {body};
}

}  // namespace ghostcell
