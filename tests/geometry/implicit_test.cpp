// Shapes from functions, and five-digit sections, against shapes that are known otherwise.
#include <random>

#include "ghostcell/recon/motion.hpp"
#include "tests/geometry/reading.hpp"

namespace samples {
namespace {

using namespace ghostcell;

template <int Dim>
Bounds<Dim> cube_of(double reach) {
  Bounds<Dim> box;
  box.low.fill(-reach);
  box.high.fill(reach);
  return box;
}

/// Anywhere, and at all small distances from the wall.
template <int Dim>
void check_same_shape(const Shape<Dim>& found, const Shape<Dim>& known, double slack,
                      double normal_slack = 1e-7) {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(-2, 2);
  double distance = 0;
  double normal = 0;
  for (int i = 0; i < 1000; ++i) {
    Vec<Dim> x;
    for (double& part : x) part = uniform(random);
    if (i % 2 == 0) {
      const WallPoint<Dim> foot = known.nearest(x);
      x = foot.point + std::pow(uniform(random), 5) / 500 * foot.normal;
    }
    const WallPoint<Dim> wall = found.nearest(x);
    const WallPoint<Dim> exact = known.nearest(x);
    REQUIRE(norm(wall.point + wall.distance * wall.normal - x) < 1e-7);
    if (std::abs(exact.distance) > 1e-12) REQUIRE((wall.distance < 0) == (exact.distance < 0));
    distance = std::max(distance, std::abs(wall.distance - exact.distance));
    if (std::abs(exact.distance) > 1e-2)
      normal = std::max(normal, norm(wall.normal - exact.normal));
  }
  CHECK(distance < slack);
  CHECK(normal < normal_slack);
  CHECK(norm(found.bounds().low - known.bounds().low) < std::max(slack, 1e-10));
  CHECK(norm(found.bounds().high - known.bounds().high) < std::max(slack, 1e-10));
}

TEST_CASE("a function need not be a distance, nor have a slope at the wall") {
  const Vec<2> centre{0.1, -0.2};
  using Warp = double (*)(double, double);
  for (const Warp warp : std::initializer_list<Warp>{
           [](double s, double) { return s; },
           [](double s, double x) { return 1e20 * s * (2 + std::sin(9 * x)); },
           [](double s, double) { return s * s * s; },
           [](double s, double) { return std::cbrt(s); },
           [](double s, double) { return 4 - 1 / (s + 0.25); },
           [](double s, double) { return s < 0 ? -1.0 : 1.0; }}) {
    const auto function = [&](const Vec<2>& x) {
      return warp(dot(x - centre, x - centre) - 0.25, x[0]);
    };
    check_same_shape(*make_implicit<2>(function, cube_of<2>(3)), *make_ball(centre, 1), 1e-12);
  }
  const auto ellipsoid = [](const Vec<3>& x) {
    return std::exp(x[0] * x[0] + 2 * x[1] * x[1] + 4 * x[2] * x[2]) - std::numbers::e;
  };
  const Vec<3> place{0.2, 0.1, -0.3};
  check_same_shape(*make_implicit<3>(ellipsoid, cube_of<3>(1), {0.5, 25, place}),
                   *make_ellipse<3>(place, {1, std::sqrt(0.5), 0.5}, 25), 1e-11);
}

TEST_CASE("a function keeps its corners and edges, in any units and place") {
  const auto slab = [](const auto& x) {
    double most = -1;
    for (std::size_t a = 0; a < x.size(); ++a)
      most = std::max(most, x[a] * x[a] * (a + 1) * (a + 1) - 1);
    return most;
  };
  check_same_shape(*make_implicit<2>(slab, cube_of<2>(1)), *make_box<2>({}, {2, 1}), 1e-9);
  check_same_shape(*make_implicit<2>([](const Vec<2>&) { return -1.0; }, cube_of<2>(1)),
                   *make_box<2>({}, {2, 2}), 1e-9);
  const shapes::Turn turn(31);
  const auto turned = [&](const auto& x) { return slab(turn.undo(x)); };
  check_same_shape(*make_implicit<3>(turned, cube_of<3>(1.5)),
                   *make_box<3>({}, {2, 1, 2.0 / 3}, 31), 1e-8, 1e-6);
  const auto far = [&](const Vec<2>& x) { return turned((x - Vec<2>{5e4, 0}) / 1e3); };
  check_same_shape(*make_implicit<2>(far, {{4e4, -1e4}, {6e4, 1e4}}, {1e-3, 0, {-50, 0}}),
                   *make_box<2>({}, {2, 1}, 31), 1e-8, 1e-6);
  const auto wedge = [](const Vec<2>& x) { return std::abs(x[0]) + 8 * std::abs(x[1]) - 1; };
  check_same_shape(*make_implicit<2>(wedge, cube_of<2>(2)), *make_outline(ring(4, 1, 0.125)), 1e-8,
                   1e-6);
}

TEST_CASE("a box from a function is right at any tilt") {
  std::mt19937 random(9);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const auto box = make_box<3>({}, {2, 1.2, 0.8});
  for (int trial = 0; trial < 4; ++trial) {
    const Vec<3> axis{uniform(random), uniform(random), uniform(random)};
    const auto tilted = moved_shape<3>(box, {{}, {}, 180 * uniform(random), axis / norm(axis)});
    const auto found = make_implicit<3>(
        [&](const Vec<3>& x) { return tilted->nearest(x).distance; }, cube_of<3>(1.5));
    double largest = 0;
    for (int i = 0; i < 2000; ++i) {
      Vec<3> x =
          tilted->nearest(2 * Vec<3>{uniform(random), uniform(random), uniform(random)}).point;
      x += 0.05 * Vec<3>{uniform(random), uniform(random), uniform(random)};
      largest =
          std::max(largest, std::abs(found->nearest(x).distance - tilted->nearest(x).distance));
    }
    CHECK(largest < 1e-8);
  }
}

TEST_CASE("a function may have curved edges, holes and several pieces") {
  const auto can = make_implicit<3>(
      [](const Vec<3>& x) { return std::max(x[0] * x[0] + x[1] * x[1] - 1, x[2] * x[2] - 0.25); },
      cube_of<3>(1.2));
  const auto rings = make_implicit<2>(
      [](const Vec<2>& x) {
        const double square = std::pow(std::abs(x[0]) - 1, 2) + x[1] * x[1];
        return (square - 0.25) * (square - 0.64);
      },
      cube_of<2>(2));
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform(-1.5, 1.5);
  for (int i = 0; i < 1000; ++i) {
    const Vec<3> x{uniform(random), uniform(random), uniform(random)};
    const double out = std::hypot(x[0], x[1]) - 1;
    const double up = std::abs(x[2]) - 0.5;
    // A tangent leaves a circle of radius 1 by s^2 / 2 at s, and the lattice's step is 0.03.
    const double exact = out > 0 && up > 0 ? std::hypot(out, up) : std::max(out, up);
    REQUIRE(std::abs(can->nearest(x).distance - exact) < 5e-4);
    const double radius = std::hypot(std::abs(x[0]) - 1, x[1]);
    REQUIRE(std::abs(rings->nearest({x[0], x[1]}).distance - std::max(0.5 - radius, radius - 0.8)) <
            1e-10);
  }
}

TEST_CASE("every point of a saddled wall is found to lie on it") {
  const auto gyroid = [](const Vec<3>& x) {
    return std::sin(x[0]) * std::cos(x[1]) + std::sin(x[1]) * std::cos(x[2]) +
           std::sin(x[2]) * std::cos(x[0]) + 0.3;
  };
  const auto shape = make_implicit<3>(gyroid, cube_of<3>(4));
  std::mt19937 random(4);
  std::uniform_real_distribution<double> uniform(-3.5, 3.5);
  int missed = 0;
  for (int i = 0; i < 20000; ++i) {
    Vec<3> in{uniform(random), uniform(random), uniform(random)};
    Vec<3> out{uniform(random), uniform(random), uniform(random)};
    if (gyroid(in) >= 0 || gyroid(out) <= 0) continue;
    for (int n = 0; n < 50; ++n) (gyroid((in + out) / 2) < 0 ? in : out) = (in + out) / 2;
    const WallPoint<3> wall = shape->nearest(in);
    const double height = uniform(random) / 20;
    missed += std::abs(wall.distance) > 1e-11 ||
              std::abs(shape->nearest(in + height * wall.normal).distance - height) > 1e-10;
  }
  CHECK(missed == 0);
}

TEST_CASE("a function without a wall is refused") {
  const auto refusal = [](double (*function)(double)) {
    return [=] {
      make_implicit<2>([=](const Vec<2>& x) { return function(x[0] * x[1]); }, cube_of<2>(1));
    };
  };
  CHECK_THROWS_WITH(refusal([](double s) { return s * s; })(),
                    doctest::Contains("negative nowhere"));
  CHECK_THROWS_WITH(refusal([](double s) { return std::sqrt(s) - 1; })(),
                    doctest::Contains("not a number at ("));
  CHECK_THROWS_WITH(refusal([](double s) { return std::sin(1e9 * s); })(),
                    doctest::Contains("too often"));
}

/// Where both surfaces are equally near, which for a thin section is its camber line.
double camber_at(const Shape<2>& section, double x) {
  const auto surface = [&](double y) {
    for (int i = 0; i < 40; ++i)
      y -= std::copysign(1.0, section.nearest({x, y}).normal[1]) * section.nearest({x, y}).distance;
    return y;
  };
  double low = surface(-0.2), high = surface(0.2);
  for (int i = 0; i < 30; ++i) {
    const double middle = (low + high) / 2;
    (section.nearest({x, middle}).normal[1] > 0 ? high : low) = middle;
  }
  return low;
}

TEST_CASE("five-digit sections have the published ordinates, and the lift that their digits say") {
  const auto section = make_naca("23012");
  // Abbott and von Doenhoff, Theory of Wing Sections, appendix III; in per cent of the chord.
  for (const auto& [x, upper, lower] : {std::array{5.0, 4.91, -2.26},
                                        {15.0, 7.19, -3.50},
                                        {30.0, 7.55, -4.46},
                                        {50.0, 6.41, -4.17}}) {
    CHECK(std::abs(section->nearest({x / 100, upper / 100}).distance) < 1.5e-4);
    CHECK(std::abs(section->nearest({x / 100, lower / 100}).distance) < 1.5e-4);
  }
  for (const std::string line :
       {"210", "220", "230", "240", "250", "430", "221", "231", "241", "251"}) {
    INFO(line);
    const auto thin = make_naca(line + "01");
    // Thin-airfoil theory: A_n are the cosine coefficients of the camber line's slope.
    constexpr int steps = 50;  // the first station lies well behind the round nose
    double a1 = 0, a2 = 0, before = 0, crest = 0, highest = 0;
    for (int i = 1; i <= steps; ++i) {
      const double x = (1 - std::cos(pi * i / steps)) / 2;
      const double height = i < steps ? camber_at(*thin, x) : 0;
      const double slope = (height - before) / (x - (1 - std::cos(pi * (i - 1) / steps)) / 2);
      a1 += 2 * slope * std::cos(pi * (i - 0.5) / steps) / steps;
      a2 += 2 * slope * std::cos(2 * pi * (i - 0.5) / steps) / steps;
      before = height;
    }
    for (int i = 10; i < 200; ++i) {
      if (const double height = camber_at(*thin, i / 500.0); height > highest)
        highest = height, crest = i / 500.0;
    }
    CHECK(std::abs(pi * a1 / (0.15 * (line[0] - '0')) - 1) < 0.04);
    CHECK(std::abs(crest - 0.05 * (line[1] - '0')) < 0.005);
    if (line[2] == '1') CHECK(std::abs(pi / 4 * (a2 - a1)) < 0.003);  // no moment
  }
}

}  // namespace
}  // namespace samples
