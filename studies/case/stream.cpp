// The stream's direction, and what is doubtful about the sides that it passes.
#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "studies/case/formula.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

/// Within this many of a body's widths, an outlet changes its drag by some per cent.
constexpr double least_widths_to_outlet = 3;
/// Below this Reynolds number no wake separates.
constexpr double wakeless_reynolds = 5;

struct VelocityFormula {
  std::vector<Formula> components;

  VelocityFormula(const Formulas& texts, int dimensions) {
    for (const std::string& text : texts) components.emplace_back(text, dimensions);
  }
  Vec<3> operator()(const Vec<3>& x, double time) const {
    Vec<3> value;
    for (int a = 0; a < components.size(); ++a) value[a] = components[a](x, time);
    return std::isfinite(norm(value)) ? value : Vec<3>{};
  }
};

/// The mean of the samples that count, and their share of all.
struct MeanVector {
  Vec<3> mean;
  double share = 0;

  double strength() const { return share * norm(mean); }
};

/// At the time when it is strongest. A component that nearly cancels over the points is dropped.
template <class Field, class Counts>
MeanVector strongest_mean(const Case& setup, const std::vector<Vec<3>>& points, const Field& field,
                          const Counts& counts) {
  MeanVector strongest;
  for (const double time : sample_times(setup)) {
    Vec<3> sum;
    Vec<3> magnitudes;
    double count = 0;
    for (const Vec<3>& x : points) {
      const Vec<3> value = field(x, time);
      if (!counts(value)) continue;
      sum += value;
      for (int a = 0; a < 3; ++a) magnitudes[a] += std::abs(value[a]);
      ++count;
    }
    for (int a = 0; a < 3; ++a) {
      if (std::abs(sum[a]) < 0.2 * magnitudes[a] + 1e-12 * norm(magnitudes)) sum[a] = 0;
    }
    const MeanVector now{sum / std::max(count, 1.0), count / static_cast<double>(points.size())};
    if (now.strength() > 1.01 * strongest.strength()) strongest = now;
  }
  return strongest;
}

Vec<3> inward_normal(int side) { return (side % 2 == 0 ? 1 : -1) * Vec<3>::unit(side / 2); }

CaseStream stream_of_inflows(const Case& setup, const Bounds<3>& domain) {
  CaseStream stream;
  double most_flux = -1;
  for (int side = 0; side < setup.sides.size(); ++side) {
    if (setup.sides[side].type != SideType::inflow) continue;
    const Vec<3> normal = inward_normal(side);
    const auto [mean, share] =
        strongest_mean(setup, sample_points(domain, setup.dimensions, side),
                       VelocityFormula(setup.sides[side].velocity, setup.dimensions),
                       [&](const Vec<3>& velocity) { return dot(velocity, normal) > 0; });
    const double flux = share * dot(mean, normal) / (domain.high - domain.low)[side / 2];
    // A frame that moves through fluid at rest has inflows that are all still.
    const bool faces_outflow = setup.sides[side ^ 1].type == SideType::outflow;
    if (flux <= most_flux * (1 + 1e-9) && !(most_flux == 0 && faces_outflow)) continue;
    most_flux = flux;
    stream = flux > 0 ? CaseStream{mean / norm(mean), norm(mean), side}
                      : CaseStream{normal, setup.reference.velocity, side};
  }
  return stream;
}

/// The force, or else a sliding side, or else the start, along the axes that let fluid through.
Vec<3> driven_direction(const Case& setup, const Bounds<3>& domain) {
  const auto mean_of = [&](const Formulas& texts, const Vec<3>& added, int side) {
    const VelocityFormula formula(texts, setup.dimensions);
    Vec<3> mean = strongest_mean(
                      setup, sample_points(domain, setup.dimensions, side),
                      [&](const Vec<3>& x, double time) { return formula(x, time) + added; },
                      [](const Vec<3>&) { return true; })
                      .mean;
    for (int a = 0; a < setup.dimensions; ++a) {
      const SideType low = setup.sides[2 * a].type;
      const bool open = low == SideType::periodic ||
                        (low == SideType::outflow && setup.sides[2 * a + 1].type == low);
      if (!open) mean[a] = 0;
    }
    return mean;
  };
  Vec<3> sliding;
  for (int side = 0; side < setup.sides.size(); ++side)
    sliding += mean_of(setup.sides[side].velocity, {}, side);
  if (norm(sliding) < 1e-9 * setup.reference.velocity) sliding = {};
  for (const Vec<3>& driver : {mean_of(setup.force, -setup.pressure_gradient, -1), sliding,
                               mean_of(setup.initial.velocity, {}, -1)}) {
    if (norm(driver) > 0) return driver / norm(driver);
  }
  return {};
}

void warn_of_inflow_through_slip(const Case& setup, int inflow,
                                 std::vector<std::string>& warnings) {
  const VelocityFormula velocity(setup.sides[inflow].velocity, setup.dimensions);
  const Bounds<3> domain = domain_of(setup);
  for (int side = 0; side < setup.sides.size(); ++side) {
    const int a = side / 2;
    if (setup.sides[side].type != SideType::slip || a == inflow / 2) continue;
    double steepest = 0;
    for (Vec<3> x : sample_points(domain, setup.dimensions, inflow)) {
      x[a] = side % 2 == 0 ? domain.low[a] : domain.high[a];
      for (const double time : sample_times(setup)) {
        const Vec<3> value = velocity(x, time);
        steepest =
            std::max(steepest, std::abs(value[a]) / std::max(norm(value), setup.stream.speed));
      }
    }
    if (steepest < 1e-3) continue;
    warnings.push_back(fmt::format(
        "the inflow at {} points through the slip side {}, at {:.2g} degrees, and the side will "
        "turn it straight. Make the {} sides periodic, or turn the body instead",
        side_name(inflow), side_name(side), std::asin(steepest) * 180 / std::numbers::pi,
        "xyz"[a]));
    return;
  }
}

void warn_of_outlet(const Case& setup, int side, std::vector<std::string>& warnings) {
  const int a = side / 2;
  if (setup.sides[side].sponge > 0 && room_at_side(setup, side) <= 0) {
    warnings.push_back(
        fmt::format("the sponge at {0} lies on a wall, and thins its boundary layer: set "
                    "boundary.{0}.sponge = 0",
                    side_name(side)));
  }
  if (setup.stream.inflow != (side ^ 1)) return;
  for (const CaseBody& body : setup.bodies) {
    const double gap = side % 2 == 0 ? body.swept.low[a] - setup.axes[a].low()
                                     : setup.axes[a].high() - body.swept.high[a];
    const double width = width_across_stream(setup, body);
    if (body.fluid_inside || gap <= 0 || gap >= (1 - 1e-9) * least_widths_to_outlet * width ||
        setup.stream.speed * width / setup.viscosity < wakeless_reynolds) {
      continue;
    }
    warnings.push_back(fmt::format(
        "the outlet at {} lies in the near wake of {}, only {:.2g} of its widths behind it, and "
        "changes its forces: lengthen domain.{}",
        side_name(side), body.name, gap / width, "xyz"[a]));
    return;
  }
}

}  // namespace

int CaseStream::axis() const {
  const auto weaker = [](double left, double right) { return std::abs(left) < std::abs(right); };
  return static_cast<int>(std::max_element(direction.begin(), direction.end(), weaker) -
                          direction.begin());
}

std::vector<Vec<3>> sample_points(const Bounds<3>& box, int dimensions, int side) {
  CellBox<3> lattice{{}, {1, 1, 1}};
  const int spanned = side < 0 ? dimensions : dimensions - 1;
  for (int a = 0; a < dimensions; ++a) lattice.end[a] = std::array{64, 16, 8}[spanned - 1];
  if (side >= 0) lattice.end[side / 2] = 1;
  std::vector<Vec<3>> points;
  for_each_cell(lattice, [&](const Index<3>& node) {
    Vec<3>& x = points.emplace_back();
    for (int a = 0; a < dimensions; ++a) {
      const double share = side >= 0 && a == side / 2 ? side % 2 : (node[a] + 0.5) / lattice.end[a];
      x[a] = std::lerp(box.low[a], box.high[a], share);
    }
  });
  return points;
}

Bounds<3> domain_of(const Case& setup) {
  Bounds<3> domain;
  for (int a = 0; a < setup.dimensions; ++a) {
    domain.low[a] = setup.axes[a].low();
    domain.high[a] = setup.axes[a].high();
  }
  return domain;
}

/// They do not depend on time.end, which a resumed run may change.
std::vector<double> sample_times(const Case& setup) {
  std::vector<double> times{0, 0.37, 1.31, 4.19, 13.3, 41.7};
  for (double& time : times) time *= setup.reference.length / setup.reference.velocity;
  return times;
}

double width_across(const Case& setup, const CaseBody& body, int along) {
  double width = 0;
  for (int a = 0; a < finite_axes(body); ++a) {
    if (a == along) continue;
    const Axis& axis = setup.axes[a];
    const double inside =
        std::min(body.bounds.high[a], axis.high()) - std::max(body.bounds.low[a], axis.low());
    width = std::max(width, axis.periodic() ? body.bounds.high[a] - body.bounds.low[a] : inside);
  }
  return width;
}

void find_stream(KeyReader& keys, Case& setup) {
  Bounds<3> domain;
  for (int a = 0; a < setup.dimensions; ++a) {
    const auto [low, high] = keys.interval(axis_key("domain", a));
    domain.low[a] = low;
    domain.high[a] = high;
  }
  setup.stream = stream_of_inflows(setup, domain);
  if (!setup.stream.inflow) setup.stream.direction = driven_direction(setup, domain);
}

void warn_of_sides(const Case& setup, std::vector<std::string>& warnings) {
  for (int side = 0; side < setup.sides.size(); ++side) {
    const SideType type = setup.sides[side].type;
    if (type == SideType::inflow) warn_of_inflow_through_slip(setup, side, warnings);
    if (type == SideType::outflow) warn_of_outlet(setup, side, warnings);
  }
}

}  // namespace ghostcell
