// Shapes against formulas, brute force and each other.
#include <random>

#include "recon/src/shapes/polygon.hpp"
#include "tests/geometry/reading.hpp"

namespace samples {
namespace {

using namespace ghostcell;

/// Half of the points lie on a lattice, and so on faces, edges and planes of symmetry.
template <int Dim>
std::vector<Vec<Dim>> scattered(int count, double reach) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> uniform(-reach, reach);
  std::vector<Vec<Dim>> points(count);
  for (int i = 0; i < count; ++i) {
    for (double& x : points[i])
      x = i % 2 == 0 ? uniform(random) : std::round(4 * uniform(random)) / 4;
  }
  return points;
}

template <int Dim>
double largest_difference(const Shape<Dim>& one, const Shape<Dim>& other, double reach) {
  double largest = 0;
  for (const Vec<Dim>& x : scattered<Dim>(2000, reach)) {
    const WallPoint<Dim> wall = one.nearest(x);
    REQUIRE(std::abs(norm(wall.normal) - 1) < 1e-12);
    REQUIRE(norm(wall.point + wall.distance * wall.normal - x) < 1e-12);
    largest = std::max(largest, std::abs(wall.distance - other.nearest(x).distance));
  }
  return largest;
}

template <int Dim>
void check_mirror_symmetry(const Shape<Dim>& shape, double reach) {
  const auto mirrored = [](Vec<Dim> x) {
    x[1] = -x[1];
    return x;
  };
  for (const Vec<Dim>& x : scattered<Dim>(2000, reach)) {
    if (x[1] == 0) continue;
    const WallPoint<Dim> wall = shape.nearest(x);
    const WallPoint<Dim> image = shape.nearest(mirrored(x));
    REQUIRE(std::abs(wall.distance - image.distance) < 1e-14);
    REQUIRE(norm(wall.normal - mirrored(image.normal)) < 1e-10);
  }
}

ShapePtr<3> solid_of(const Triangles& triangles, const Placement<3>& placement = {}) {
  return geometry_shapes(parsed(ascii_stl(triangles)), placement).at(0);
}

std::size_t corners_of(const Points& points) {
  const std::vector<bool> corner = shapes::find_corners(points);
  return std::count(corner.begin(), corner.end(), true);
}

/// Van Oosterom and Strackee's solid angles, which add up to 4 pi from within.
bool winds_round(const Triangles& triangles, const Vec<3>& x) {
  double angle = 0;
  for (const auto& triangle : triangles) {
    const Vec<3> a = shapes::normalised(triangle[0] - x);
    const Vec<3> b = shapes::normalised(triangle[1] - x);
    const Vec<3> c = shapes::normalised(triangle[2] - x);
    angle += 2 * std::atan2(dot(a, cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a));
  }
  return angle > 2 * pi;
}

TEST_CASE("a ball and a box give their closed forms") {
  const WallPoint<2> on_circle = make_ball<2>({1, 1}, 2)->nearest({4, 5});
  CHECK(on_circle.distance == 4);
  CHECK(norm(on_circle.point - Vec<2>{1.6, 1.8}) < 1e-15);
  CHECK(norm(make_ball<3>({}, 2)->nearest({}).normal) == 1);
  const auto box = make_box<2>({}, {4, 2}, 90);
  CHECK(box->nearest({4, 6}).distance == 5);
  CHECK(box->nearest({0.25, 0}).distance == -0.75);
  CHECK(box->bounds().high[1] == 2);
  CHECK(make_box<2>({}, {4, 0.2}, 30)->contains({-1.5, 0.87}));  // nose up
  CHECK(make_extrusion(box)->nearest({4, 6, 99}).distance == 5);
}

TEST_CASE("a box, its outline and its mesh are one shape") {
  const auto square = make_outline({{-1, -1}, {-1, 1}, {1, 1}, {1, -1}}, {0.5, 30, {0.25, 0}});
  CHECK(largest_difference(*square, *make_box<2>({0.25, 0}, {1, 1}, 30), 2) < 1e-13);
  for (const int cuts : {1, 4}) {
    const auto mesh = solid_of(cube({}, 2, cuts), {0.5, 30, {0.25, 0, 0}});
    CHECK(largest_difference(*mesh, *make_box<3>({0.25, 0, 0}, {1, 1, 1}, 30), 2) < 1e-13);
  }
}

TEST_CASE("on an edge or a corner the normal is the mean of the faces") {
  for (const auto& shape : {make_box<3>({}, {2, 2, 2}), solid_of(cube())}) {
    for (const double off : {-1e-15, 0.0, 1e-15}) {
      CHECK(norm(shape->nearest({1 + off, 0.5, 0.5}).normal - Vec<3>{1, 0, 0}) < 1e-12);
      CHECK(norm(shape->nearest({1 + off, -1, 0.3}).normal - Vec<3>{1, -1, 0} / std::sqrt(2)) <
            1e-12);
      CHECK(norm(shape->nearest({1 + off, 1, 1}).normal - Vec<3>{1, 1, 1} / std::sqrt(3)) < 1e-12);
    }
    CHECK(shape->contains({1 - 1e-12, 1 - 1e-12, 0}));
    CHECK_FALSE(shape->contains({1 + 1e-12, 1, 0}));
  }
  const auto wedge = make_outline({{0, 0.001}, {0, -0.001}, {1, 0}});
  CHECK(norm(wedge->nearest({1, 0}).normal - Vec<2>{1, 0}) < 1e-9);
}

TEST_CASE("symmetric shapes answer mirror images alike, also where two walls tie") {
  check_mirror_symmetry(*make_box<2>({}, {2, 2}), 1.5);
  check_mirror_symmetry(*make_outline(ring(4)), 1.5);
  check_mirror_symmetry(*make_naca("0024", {2, 0, {-1, 0}}), 1.5);
  check_mirror_symmetry(*make_outline(naca_table(0.3), {2, 0, {-1, 0}}), 1.5);
  check_mirror_symmetry(*solid_of(cube()), 1.5);
}

TEST_CASE("a spline converges on a circle at fourth order") {
  const auto error = [](int points) {
    return largest_difference(*make_outline(ring(points)), *make_ball<2>({}, 2), 2);
  };
  CHECK(error(32) < 5e-6);
  CHECK(std::log2(error(32) / error(64)) == doctest::Approx(4).epsilon(0.05));
  CHECK(make_outline(ring(33))->bounds().low[0] == doctest::Approx(-1).epsilon(1e-5));
}

TEST_CASE("a NACA section follows its formula, and so does a spline through its coarse table") {
  const auto formula = make_naca("0008");
  const auto table = make_outline(naca_table(0.08));
  const auto cambered = make_naca("4412");
  for (int i = 1; i < 300; ++i) {
    const double x = std::pow(i / 300.0, 2);
    const Vec<2> point{x, naca_half_thickness(x, 0.08)};
    CHECK(std::abs(formula->nearest(point).distance) < 1e-7);
    CHECK(std::abs(table->nearest(point).distance) < 1e-3);  // the polygon is 2e-3 off
    const double camber = x < 0.4 ? 0.25 * (0.8 * x - x * x) : (0.2 + 0.8 * x - x * x) / 9;
    const double slope = std::atan(x < 0.4 ? 0.5 * (0.4 - x) : (0.8 - 2 * x) / 9);
    const double half = naca_half_thickness(x, 0.12);
    CHECK(std::abs(cambered->nearest({x + half * std::sin(slope), camber - half * std::cos(slope)})
                       .distance) < 2e-6);
  }
}

TEST_CASE("corners are kept, and round noses are not corners") {
  for (const int sides : {3, 4, 6, 8, 10}) CHECK(corners_of(ring(sides)) == sides);
  CHECK(corners_of(ring(16)) == 0);
  CHECK(corners_of(ring(24, 1, 0.15)) == 0);
  for (const double thickness : {0.04, 0.08, 0.12, 0.24})
    CHECK(corners_of(naca_table(thickness)) == 2);
  CHECK(corners_of(ring(4, 1, 0.05)) == 4);  // a double wedge
  CHECK(corners_of({{0, 0}, {0.3, 0.03}, {0.7, 0.03}, {1, 0}, {0.7, -0.03}, {0.3, -0.03}}) == 6);
  Points half_disc = ring(18);
  half_disc.resize(10);
  CHECK(corners_of(half_disc) == 2);
  Points lens;
  for (int i = -3; i < 3; ++i)
    lens.emplace_back(std::sin(0.3 * i), std::cos(0.3 * i) - std::cos(0.9));
  for (int i = 0; i < 6; ++i) lens.push_back(-lens[i]);
  CHECK(corners_of(lens) == 2);
}

TEST_CASE("straight sides stay straight, however many points they have") {
  Points dense;
  const Points corners = ring(12);
  for (int i = 0; i < 12; ++i) {
    for (int s = 0; s < 5; ++s)
      dense.push_back(corners[i] + s / 5.0 * (corners[(i + 1) % 12] - corners[i]));
  }
  CHECK(make_outline(dense)->nearest({}).distance ==
        doctest::Approx(-std::cos(pi / 12)).epsilon(1e-12));
  Points capsule;
  for (int i = 0; i <= 12; ++i)
    capsule.emplace_back(2 + std::sin(pi * i / 12), -std::cos(pi * i / 12));
  for (int i = 0; i <= 12; ++i) capsule.push_back(-capsule[i]);
  for (const double x : {-1.5, 0.0, 1.0})
    CHECK(std::abs(make_outline(capsule)->nearest({x, 1}).distance) < 1e-14);
}

TEST_CASE("nothing beside a cusp counts as inside") {
  for (const int count : {20, 40, 200}) {
    Points joukowski;
    for (const Vec<2>& on_ring : ring(count)) {
      const Vec<2> z =
          Vec<2>{-0.1, 0.1} + on_ring[0] * Vec<2>{1.1, -0.1} + on_ring[1] * Vec<2>{0.1, 1.1};
      joukowski.push_back(z + Vec<2>{z[0], -z[1]} / dot(z, z));
    }
    const auto shape = make_outline(joukowski);
    for (int i = 0; i < 1000; ++i) {
      const double x = 2.01 - 3e-4 * i;
      REQUIRE_FALSE(shape->contains({x, 0.2}));
      REQUIRE_FALSE(shape->contains({x, -0.05}));
    }
  }
}

TEST_CASE("an outline's nearest point is as near as any of its wall points") {
  Points flower;
  for (int i = 0; i < 60; ++i) flower.push_back((1 + 0.3 * std::cos(pi * i / 6)) * ring(60)[i]);
  const auto shape = make_outline(flower);
  const Points places = scattered<2>(600, 1.6);
  Points on_wall = flower;
  for (const Vec<2>& x : places) on_wall.push_back(shape->nearest(x).point);
  for (const Vec<2>& x : places) {
    double least = 9;
    for (const Vec<2>& point : on_wall) least = std::min(least, norm(point - x));
    const double distance = shape->nearest(x).distance;
    REQUIRE(std::abs(distance) < least + 1e-12);
    const double beyond = norm(x) - 1 - 0.3 * std::cos(5 * std::atan2(x[1], x[0]));
    if (std::abs(beyond) > 0.02) REQUIRE((distance > 0) == (beyond > 0));
  }
}

TEST_CASE("a spiky mesh agrees with its winding number, also next to its vertices") {
  const Triangles spiky = mapped_cube(3, [](const Vec<3>& point) {
    return (1.1 + std::sin(40 * point[0] + 23 * point[1] + 11 * point[2])) *
           shapes::normalised(point);
  });
  const auto shape = solid_of(spiky);
  int i = 0;
  for (const Vec<3>& x : scattered<3>(3000, 2)) {
    for (const Vec<3>& place : {x, spiky[i % spiky.size()][i % 3] + 1e-5 * x}) {
      const double distance = shape->nearest(place).distance;
      if (std::abs(distance) > 1e-9) REQUIRE((distance < 0) == winds_round(spiky, place));
    }
    ++i;
  }
}

TEST_CASE("a fine mesh's nearest point is no further than its nearest vertex or face centre") {
  const Triangles egg = mapped_cube(
      16, [](const Vec<3>& point) { return (1 + 0.3 * point[0]) * shapes::normalised(point); });
  const auto shape = solid_of(egg);
  for (const Vec<3>& x : scattered<3>(300, 2.5)) {
    double least = 9;
    for (const auto& triangle : egg)
      least = std::min({least, norm(triangle[0] - x), norm(shapes::centroid(triangle) - x)});
    REQUIRE(std::abs(shape->nearest(x).distance) < least + 1e-12);
  }
}

TEST_CASE("numbers that describe no shape are refused") {
  CHECK_THROWS_AS(make_ball<2>({}, -1), BadInput);
  CHECK_THROWS_AS(make_box<2>({}, {1, 1}, std::nan("")), BadInput);
  for (const char* code : {"26012", "23212", "230120", "00x8", "0000", "2012"})
    CHECK_THROWS_AS(make_naca(code), BadInput);
  CHECK_THROWS_AS(make_outline({{0, 0}, {1, 1}, {1, 0}, {0, 1}}), BadInput);
  CHECK_THROWS_AS(make_outline({{0, 0}, {1, 0}, {2, 0}}), BadInput);
  CHECK_THROWS_AS(make_outline(ring(4), {0, 0, {}}), BadInput);
  TriangleMesh mesh = parsed(ascii_stl(cube())).solids.at(0);
  mesh.triangles.pop_back();
  CHECK_THROWS_AS(make_mesh(mesh), BadInput);
  mesh.triangles.push_back({0, 1, 8});
  CHECK_THROWS_AS(make_mesh(mesh), BadInput);
  CHECK_THROWS_AS(make_mesh({}), BadInput);
}

}  // namespace
}  // namespace samples
