// What the forcing cannot make up for: a divergence, and the conditions that some sides impose.
#include <fmt/format.h>

#include <algorithm>

#include "studies/case/exact/evaluator.hpp"
#include "studies/case/exact/exact.hpp"
#include "studies/case/exact/exact_terms.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

/// Of a field's size. It lets a domain end at 2 pi written to seven digits.
constexpr double exact_side_tolerance = 1e-5;
constexpr double exact_divergence_tolerance = 1e-9;

struct ExactSample {
  Vec<3> x;
  double time = 0;
};

/// Roberts's sequence: it fills space and time evenly, and falls in step with no formula. Its
/// points are spread like the cells, so that they are dense where the grid is.
std::vector<ExactSample> exact_samples(const Case& setup) {
  constexpr int count = 2000;
  constexpr double ratio = 1.1673039782614187;  // the root of r^5 = r + 1
  std::vector<ExactSample> samples(count);
  for (int n = 0; n < count; ++n) {
    const auto share = [n](int axis) { return std::fmod(0.5 + n / std::pow(ratio, axis + 1), 1); };
    for (int a = 0; a < setup.dimensions; ++a) {
      const double place = share(a) * setup.axes[a].cells();
      const int cell = static_cast<int>(place);
      samples[n].x[a] = setup.axes[a].node(cell) + (place - cell) * setup.axes[a].width(cell);
    }
    samples[n].time = share(time_variable) * setup.time.end;
  }
  return samples;
}

class ExactChecker {
 public:
  ExactChecker(const KeyReader& keys, const Case& setup)
      : keys_(keys), setup_(setup), exact_(setup), inside_(in_fluid(exact_samples(setup))) {}

  void check() const {
    check_finite("exact.pressure", exact_.gradient(exact_.pressure));
    if (setup_.scalar) check_finite("exact.scalar", {exact_.scalar});
    check_finite("exact.velocity", exact_.force());
    if (setup_.scalar) check_finite("exact.scalar", {exact_.source()});
    check_divergence();
    for (int side = 0; side < setup_.sides.size(); ++side) {
      const SideType type = setup_.sides[side].type;
      if (type == SideType::slip) check_slip(side);
      if (type == SideType::outflow) check_outflow(side);
      if (type == SideType::periodic && side % 2 == 0) check_periodic(side);
    }
  }

 private:
  std::vector<ExactSample> in_fluid(std::vector<ExactSample> samples) const {
    std::erase_if(samples, [&](const ExactSample& sample) {
      return std::any_of(setup_.bodies.begin(), setup_.bodies.end(), [&](const CaseBody& body) {
        return (nearest_on_body(body, sample.x).distance < 0) != body.fluid_inside;
      });
    });
    return samples;
  }

  std::vector<ExactSample> on_side(int side) const {
    std::vector<ExactSample> samples = exact_samples(setup_);
    const Axis& axis = setup_.axes[side / 2];
    for (ExactSample& sample : samples) sample.x[side / 2] = side % 2 ? axis.high() : axis.low();
    return in_fluid(std::move(samples));
  }

  std::string place(const ExactSample& sample) const {
    return fmt::format("{} and t = {:.4g}", point_text(sample.x, setup_.dimensions), sample.time);
  }

  /// The root mean square over the fluid.
  double size_of(const std::vector<Term>& terms) const {
    const TermEvaluator evaluate(terms);
    double sum = 0;
    for (const ExactSample& sample : inside_) {
      for (const double value : evaluate(sample.x, sample.time)) sum += value * value;
    }
    return std::sqrt(sum / static_cast<double>(std::max<std::size_t>(inside_.size(), 1)));
  }

  double slope_size(const std::vector<Term>& terms) const {
    double size = 0;
    for (const Term& term : terms) size = std::hypot(size, size_of(exact_.gradient(term)));
    return size;
  }

  void check_finite(const std::string& key, const std::vector<Term>& terms) const {
    const TermEvaluator evaluate(terms);
    for (const ExactSample& sample : inside_) {
      for (const double value : evaluate(sample.x, sample.time)) {
        if (std::isfinite(value)) continue;
        keys_.fail(key, fmt::format("or a derivative of it is not finite at {}: give a formula "
                                    "that is smooth throughout the fluid",
                                    place(sample)));
      }
    }
  }

  /// Where a term is furthest from zero, if that is beyond the limit: "0.3 at (1, 2) and t = 0".
  std::optional<std::string> excess(Term term, const std::vector<ExactSample>& samples,
                                    double limit) const {
    const TermEvaluator evaluate({term});
    std::optional<std::string> worst;
    for (const ExactSample& sample : samples) {
      const double value = evaluate(sample.x, sample.time)[0];
      if (std::abs(value) <= limit) continue;
      limit = std::abs(value);
      worst = fmt::format("{:.3g} at {}", value, place(sample));
    }
    return worst;
  }

  void check_divergence() const {
    Term sum = exact_.pressure.number(0);
    for (int a = 0; a < setup_.dimensions; ++a) sum = sum + exact_.velocity[a].derivative(a);
    const double limit = exact_divergence_tolerance * slope_size(exact_.velocity);
    if (const auto found = excess(sum, inside_, limit)) {
      keys_.fail("exact.velocity",
                 fmt::format("is not free of divergence: that is {}. Take it from a stream "
                             "function, u = dpsi/dy and v = -dpsi/dx, or as a curl",
                             *found));
    }
  }

  void require_zero(int side, const std::string& name, Term term, double size) const {
    const auto found = excess(term, on_side(side), exact_side_tolerance * size);
    if (!found) return;
    keys_.fail(
        "boundary." + side_name(side) + ".type",
        fmt::format("needs {} to be zero, but the exact one is {}: make the side a \"wall\", "
                    "which takes the exact velocity",
                    name, *found));
  }

  void require_no_slope(int side, int component) const {
    require_zero(side, fmt::format("d{}/d{}", "uvw"[component], "xyz"[side / 2]),
                 exact_.velocity[component].derivative(side / 2), slope_size(exact_.velocity));
  }

  void check_slip(int side) const {
    require_zero(side, "the normal velocity", exact_.velocity[side / 2], size_of(exact_.velocity));
    for (int a = 0; a < setup_.dimensions; ++a) {
      if (a != side / 2) require_no_slope(side, a);
    }
  }

  void check_outflow(int side) const {
    require_zero(side, "the pressure", exact_.pressure, size_of({exact_.pressure}));
    for (int a = 0; a < setup_.dimensions; ++a) require_no_slope(side, a);
    // Any force along an outflow would give it a hydrostatic pressure.
    const std::vector<Term> force = exact_.force_and_buoyancy();
    for (int a = 0; a < setup_.dimensions; ++a) {
      if (a != side / 2) require_zero(side, "the force along it", force[a], size_of(force));
    }
  }

  void require_periodic(int side, const std::string& name, Term term, double size) const {
    const TermEvaluator evaluate({term});
    for (const ExactSample& sample : on_side(side)) {
      Vec<3> opposite = sample.x;
      opposite[side / 2] = setup_.axes[side / 2].high();
      const double here = evaluate(sample.x, sample.time)[0];
      const double there = evaluate(opposite, sample.time)[0];
      if (std::abs(there - here) <= exact_side_tolerance * size) continue;
      keys_.fail("boundary." + side_name(side) + ".type",
                 fmt::format("is periodic, but {} is {:.7g} at {}, and {:.7g} at the other end: "
                             "fit the formula's period to the domain, or make both sides \"wall\"",
                             name, here, place(sample), there));
    }
  }

  void check_periodic(int side) const {
    const auto require_smooth = [&](const std::string& key, const std::vector<Term>& terms) {
      for (const Term& term : terms) {
        require_periodic(side, key, term, size_of(terms));
        require_periodic(side, "the slope of " + key, term.derivative(side / 2), slope_size(terms));
      }
    };
    require_smooth("exact.velocity", exact_.velocity);
    require_smooth("exact.pressure", {exact_.pressure});
    require_smooth("exact.scalar", {exact_.scalar});
  }

  const KeyReader& keys_;
  const Case& setup_;
  ExactTerms exact_;
  std::vector<ExactSample> inside_;
};

/// Terms that the derived forcing leaves out.
void refuse_extra_terms(KeyReader& keys, const Case& setup) {
  const auto refuse = [&](bool present, const std::string& key) {
    if (present) keys.fail(key, "would draw the flow away from [exact]: remove it");
  };
  refuse(norm(setup.pressure_gradient) > 0, "flow.pressure_gradient");
  refuse(setup.subgrid.kind != SubgridModel::Kind::none, "les.model");
  refuse(keys.number("flow.disturbance") != 0, "flow.disturbance");
  for (int side = 0; side < setup.sides.size(); ++side) {
    refuse(setup.sides[side].sponge > 0, "boundary." + side_name(side) + ".sponge");
  }
}

}  // namespace

void check_exact(KeyReader& keys, const Case& setup) {
  if (!setup.exact) return;
  refuse_extra_terms(keys, setup);
  ExactChecker(keys, setup).check();
}

}  // namespace ghostcell
