// The tools that the studies measure with.
#include <doctest/doctest.h>

#include <random>

#include "verify/src/convergence/manufactured.hpp"
#include "verify/src/stability/spectrum.hpp"

namespace ghostcell::verify {
namespace {

using doctest::Approx;

TEST_CASE("norms are weighted, and keep a NaN") {
  Norms norms;
  norms.add(-3, 1);
  norms.add(1, 3);
  CHECK(norms.l1() == Approx(1.5));
  CHECK(norms.l2() == Approx(std::sqrt(3)));
  CHECK(norms.max() == 3);
  norms.add(NAN);
  norms.add(2);
  CHECK(std::isnan(norms.max()));
  CHECK(std::isnan(worse(worse(1, NAN), 2)));
}

TEST_CASE("a table finds a power law, and a missing row fails its check") {
  Findings findings{"study"};
  for (const double step : {0.3, 0.2, 0.07, 0.01}) {
    findings.table.add_row(step);
    findings.table.record("whole", 5 * std::pow(step, 1.85));
    if (step != 0.2) findings.table.record("gappy", step * step);
  }
  check_orders(findings, {{"whole", 1.8}, {"whole", 1.9}, {"gappy", 1}, {"absent", 1}});
  CHECK(findings.checks[0].measured == Approx(1.85));
  CHECK(findings.checks[0].passed());
  for (const int i : {1, 2, 3}) CHECK_FALSE(findings.checks[i].passed());
}

TEST_CASE("jets agree with finite differences") {
  const auto function = [](const Vec<2>& at, double time) {
    const auto [x, y] = coordinates(at);
    const Jet<2> t = time_coordinate<2>(time);
    return sin(x * y - t) * exp(0.3 * x) / (2 + cos(y * t)) - log(1 + x * x + t) / 3;
  };
  std::mt19937 random(7);
  std::uniform_real_distribution<double> unit(0, 1);
  constexpr double h = 1e-4;
  for (int trial = 0; trial < 100; ++trial) {
    const Vec<2> x{unit(random), unit(random)};
    const double t = unit(random);
    const Jet<2> jet = function(x, t);
    double laplacian = 0;
    for (int a = 0; a < 2; ++a) {
      const double after = function(x + h * Vec<2>::unit(a), t).value;
      const double before = function(x - h * Vec<2>::unit(a), t).value;
      CHECK(jet.gradient[a] == Approx((after - before) / (2 * h)));
      laplacian += (after - 2 * jet.value + before) / (h * h);
    }
    CHECK(jet.laplacian == Approx(laplacian));
    CHECK(jet.rate == Approx((function(x, t + h).value - function(x, t - h).value) / (2 * h)));
  }
}

TEST_CASE("the pseudospectrum of a Jordan block has its closed form") {
  const Spectrum jordan({2, 0, [](const std::vector<double>& x) {
                           return std::vector{0.0, x[0]};
                         }});
  for (const Complex z : {Complex(0.1, 0), Complex(-0.3, 0.4)}) {
    CHECK(jordan.epsilon(z) == Approx(std::sqrt(std::norm(z) + 0.25) - 0.5).epsilon(1e-4));
  }
}

TEST_CASE("names choose studies at dots, and an unknown one is refused with the choices") {
  const Catalogue all = all_studies();
  CHECK(select_studies(all, {"weights.2d"}).size() == 2);
  CHECK(select_studies(all, {"ordering.star.cgc"}).size() == 1);
  CHECK(select_studies(all, {"ordering.scaling"}).size() == 1);
  CHECK(select_studies(all, {}).size() == all.size() - 1);
  CHECK_THROWS_WITH_AS(select_studies(all, {"weight"}),
                       doctest::Contains("convergence, ordering, stability, surface, weights"),
                       BadInput);
  CHECK_THROWS_WITH_AS(select_studies(all, {"weights.4d"}),
                       doctest::Contains("weights.2d, weights.3d"), BadInput);
}

TEST_CASE("a solution with divergence fails, and says so") {
  const auto source = [](const JetVector<2>& x, const Jet<2>&) { return ExactState<2>{x}; };
  Catalogue catalogue;
  add_grid_studies<2>(catalogue, {.name = "source", .exact = source, .grids = {8, 16}});
  const Check check = run_studies(catalogue).at(0).checks.at(0);
  CHECK_FALSE(check.passed());
  CHECK(check.compared.find("divergence") != std::string::npos);
}

}  // namespace
}  // namespace ghostcell::verify
