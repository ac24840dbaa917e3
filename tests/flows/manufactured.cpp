// The [exact] section.
#include <random>

#include "ghostcell/verify/convergence.hpp"
#include "studies/case/exact/evaluator.hpp"
#include "studies/case/formula.hpp"
#include "tests/flows/flow_runs.hpp"

using namespace ghostcell;

namespace {

const std::string stirred_box = R"toml(
flow.viscosity = 0.1
domain = { x = [-1, 1], y = [-1, 1] }
grid = { spacing = 0.1, stretch = 1 }
time.end = 0.5
exact.velocity = ["0.5 + sin(2*x)*cos(2*y)*cos(t)", "-cos(2*x)*sin(2*y)*cos(t)"]
exact.pressure = "sin(x + y)*cos(t)"
)toml";

const std::string off_centre_circle = "body.0={shape=circle, center=[0.13, -0.07], diameter=0.9}";

struct Orders {
  double velocity = 0;
  double pressure = 0;
  double scalar = 0;
};

/// Fitted to four grids, of which the last is three times finer than the first.
Orders orders_of(const std::string& toml, std::vector<std::string> settings, double coarsest) {
  const std::vector spacings{coarsest, coarsest / 1.5, coarsest / 2, coarsest / 3};
  std::vector<double> velocity, pressure, scalar;
  for (const double spacing : spacings) {
    settings.push_back("grid.spacing=" + std::to_string(spacing));
    const ErrorSummary errors = run_flow(toml, settings).errors.value();
    velocity.push_back(errors.velocity.l2);
    pressure.push_back(errors.pressure.l2);
    scalar.push_back(errors.scalar.value_or(ErrorNorms{}).l2);
  }
  return {verify::fitted_order(spacings, velocity), verify::fitted_order(spacings, pressure),
          verify::fitted_order(spacings, scalar)};
}

std::string refusal_of(const std::vector<std::string>& settings) {
  try {
    parse_case(stirred_box, settings);
  } catch (const BadInput& error) {
    return error.what();
  }
  return "";
}

}  // namespace

TEST_CASE("every function's value is muparser's, and its derivatives match differences") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> between(0.2, 0.6);
  for (const char* const text :
       {"sin(x*y) + cos(z*t)*tan(x - t)", "asin(x*z) - acos(y*t) + atan(x/y) + atan2(y*t, x - 1)",
        "sinh(x*t)*cosh(y) / tanh(z + x)", "asinh(x*y) + acosh(1 + z + t) + atanh(x*t)",
        "exp(-x^2)*ln(y) + log(z*x) + log2(t + y)*log10(x)", "sqrt(x + y*t)^-3 - +z^2.5 + x^y^t",
        "-x^2 + 2^-y - (x - 1)^3 + abs(z - 1)*sign(t)*rint(3.2)", "x < 1 && y >= 0 ? x*y*z : t",
        "x > 1 || y == 7 ? 0 : (z != 7 ? (t <= 1)*x*t^2 : 1)",
        "hypot(x, y*t) + hypot(x, z, 2)*floor(t - 3)*ceil(y) + mod(x*y - 7, 2 + z/9)",
        "clamp(x*y, 0, 1) + clamp(x, 1 + z*t, 9)*clamp(y, -2, -t*t)",
        "min(x*y, 5, 6)*max(-1, z*t) + sum(x, y*y, pi)*avg(z, t, x)"}) {
    CAPTURE(text);
    const Formula formula(text, 3);
    TermGraph graph;
    const Term term = term_of(formula, graph);
    for (int variable = 0; variable <= time_variable; ++variable) {
      const Term slope = term.derivative(variable);
      const TermEvaluator evaluate({term, slope, slope.derivative(variable)});
      const Vec<3> x{between(random), between(random), between(random)};
      const double time = between(random);
      const double h = 1e-3;
      std::array<double, 5> f{};
      for (int k = 0; k < 5; ++k) {
        Vec<3> moved = x;
        double later = time;
        (variable == time_variable ? later : moved[variable]) += (k - 2) * h;
        f[k] = formula(moved, later);
        CHECK(evaluate(moved, later)[0] == doctest::Approx(f[k]).epsilon(1e-13));
      }
      const std::span<const double> found = evaluate(x, time);
      CHECK(found[1] ==
            doctest::Approx((8 * (f[3] - f[1]) - f[4] + f[0]) / (12 * h)).epsilon(1e-7));
      CHECK(found[2] ==
            doctest::Approx((16 * (f[3] + f[1]) - f[4] - f[0] - 30 * f[2]) / (12 * h * h))
                .epsilon(1e-6));
    }
  }
}

TEST_CASE("Kovasznay's flow, which needs no force, is given none") {
  const std::string rate = "(20 - sqrt(400 + 4*pi^2))";
  const Problem<2> problem = make_problem<2>(
      parse_case(stirred_box, {"flow.viscosity=0.025",
                               "exact.velocity=[\"1 - exp(" + rate + "*x)*cos(2*pi*y)\", \"" +
                                   rate + "/(2*pi)*exp(" + rate + "*x)*sin(2*pi*y)\"]",
                               "exact.pressure=\"(1 - exp(2*" + rate + "*x))/2\""}));
  CHECK(problem.force.varies_until == 0);
  for (double s = -1; s < 1; s += 0.13) CHECK(norm(problem.force({s, s * s - 0.3}, 0)) < 1e-13);
}

TEST_CASE("a buoyant manufactured flow through a circle is of second order") {
  const Orders orders = orders_of(stirred_box,
                                  {off_centre_circle, "exact.scalar=\"exp(x*y)*cos(t)\"",
                                   "scalar={gravity=[0.3, -1], background_gradient=[0, -0.5]}"},
                                  0.1);
  CHECK(orders.velocity > 1.8);
  CHECK(orders.scalar > 1.8);
  CHECK(orders.pressure > 0.9);
}

TEST_CASE("flux sides are of second order, and flux walls of first, outside and inside") {
  const std::string scalar = "exact.scalar=\"sin(x + 2*y + t)\"";
  const std::string flux = "body.0.scalar.flux=0";
  CHECK(orders_of(stirred_box,
                  {scalar, "boundary.x_max.scalar.flux=0", "boundary.y_min.scalar.flux=exact"}, 0.1)
            .scalar > 1.8);
  CHECK(orders_of(stirred_box, {scalar, off_centre_circle, flux}, 0.1).scalar > 0.8);
  CHECK(orders_of(stirred_box, {scalar, "body.0={shape=circle, diameter=1.8, fluid=inside}", flux},
                  0.1)
            .scalar > 0.8);
}

TEST_CASE("periodic, slip and outflow sides hold a solution that fits them") {
  CHECK(orders_of(stirred_box,
                  {"boundary={x_min=periodic, x_max=periodic, y_min=slip, y_max=slip}",
                   "exact.velocity=[\"sin(pi*x)*cos(pi*y)\", \"-cos(pi*x)*sin(pi*y)\"]",
                   "exact.pressure=\"cos(pi*x)*y\""},
                  0.1)
            .velocity > 1.8);
  const Orders open =
      orders_of(stirred_box,
                {"boundary={x_min=inflow, x_max=outflow}", "exact.pressure=\"(1 - x)*cos(y)\"",
                 "exact.velocity=[\"2 + sin(y) + (x - 1)^4*cos(y)/16\", \"-(x - 1)^3*sin(y)/4\"]"},
                0.1);
  CHECK(open.velocity > 1.8);
  CHECK(open.pressure > 0.9);
}

TEST_CASE("a manufactured flow round a sphere is of second order") {
  const Orders orders = orders_of(
      stirred_box,
      {"domain.z=[-1, 1]", "body.0={shape=sphere, center=[0.05, 0.02, -0.03], diameter=1.1}",
       "exact.velocity=[\"sin(2*z) + cos(2*y)\", \"sin(2*x) + cos(2*z)\", \"sin(2*y) + cos(2*x)\"]",
       "exact.pressure=\"x*y*z\"", "exact.scalar=\"cos(x + y - z)\"", "time.end=0.2"},
      0.15);
  CHECK(orders.velocity > 1.8);
  CHECK(orders.scalar > 1.8);
}

TEST_CASE("what the forcing cannot make exact is refused, by its key") {
  const std::pair<std::vector<std::string>, std::string> refusals[] = {
      {{"exact.velocity=[x, y]"}, "exact.velocity is not free of divergence: that is 2"},
      {{"exact.velocity=[x, \"-1.00001*y\"]"}, "not free of divergence"},
      {{"exact.velocity=[\"x*t\", 0]"}, "not free of divergence"},
      {{"exact.pressure=\"noise(x, y, 0)\""}, "noise has no derivative"},
      {{"exact.pressure=\"sqrt(x)\""}, "exact.pressure or a derivative of it is not finite"},
      {{"boundary.x_max=outflow"}, "boundary.x_max.type needs the pressure to be zero"},
      {{"boundary.y_max=slip"}, "boundary.y_max.type needs the normal velocity to be zero"},
      {{"boundary={x_min=periodic, x_max=periodic}"}, "boundary.x_min.type is periodic, but"},
      {{"flow.force=[1, 0]"}, "flow.force does not apply"},
      {{"boundary.x_min.velocity=[1, 0]"}, "boundary.x_min.velocity does not apply"},
      {{"flow.pressure_gradient=[1, 0]"}, "flow.pressure_gradient"},
      {{"les.model=dynamic"}, "les.model"},
      {{"scalar.prandtl=1"}, "exact.scalar is missing"}};
  for (const auto& [settings, words] : refusals) {
    const std::string message = refusal_of(settings);
    CAPTURE(message);
    CHECK(message.find(words) != std::string::npos);
  }
}

TEST_CASE("a resolved manufactured case reads back, and follows a change of its solution") {
  const Case first = parse_case(
      stirred_box, {off_centre_circle, "exact.scalar=x", "boundary.y_min.scalar.flux=0"});
  CHECK(parse_case(resolved_toml(first)).settings == first.settings);
  const Case changed = parse_case(resolved_toml(first), {"exact.velocity=[y, x]"});
  CHECK(changed.bodies[0].velocity == Formulas{"y", "x"});
  CHECK(changed.sides[2].scalar.condition == Condition::neumann);
}
