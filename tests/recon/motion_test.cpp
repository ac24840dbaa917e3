// Ellipses, shapes in a pose, their moments, and the cells that a moving wall uncovers.
#include <doctest/doctest.h>

#include <numbers>
#include <random>

#include "ghostcell/recon/motion.hpp"
#include "ghostcell/recon/shapes.hpp"

using namespace ghostcell;

TEST_CASE("an ellipse's nearest point is the nearest of many on it") {
  const ShapePtr<2> ellipse = make_ellipse<2>({0, 0}, {3, 0.8});
  std::mt19937 engine(3);
  std::uniform_real_distribution<double> random(-2, 2);
  for (int trial = 0; trial < 100; ++trial) {
    const Vec<2> x{trial % 7 == 0 ? 0 : random(engine), trial % 5 == 0 ? 0 : random(engine) / 2};
    double least = 9;
    for (int k = 0; k < 20000; ++k) {
      const double angle = std::numbers::pi * k / 10000;
      least = std::min(least, norm(x - Vec<2>{1.5 * std::cos(angle), 0.4 * std::sin(angle)}));
    }
    const WallPoint<2> wall = ellipse->nearest(x);
    CHECK(std::abs(std::abs(wall.distance) - least) < 1e-5);
    CHECK((wall.distance < 0) == (std::hypot(x[0] / 1.5, x[1] / 0.4) < 1));
    CHECK(norm(wall.point + wall.distance * wall.normal - x) < 1e-12);
  }
}

TEST_CASE("a box in a pose is the box that was placed there, and has a box's moments") {
  const ShapePtr<3> moved =
      moved_shape(make_box<3>({1, 0, 0}, {1, 2, 3}), {{0, 0, 5}, {0.5, 0, 1}, 90});
  const ShapePtr<3> placed = make_box<3>({0.5, -1, 1}, {1, 2, 3}, 90);
  for (const Vec<3>& x : {Vec<3>{0.3, 0.2, 0.1}, Vec<3>{0.6, -1.2, 1}, Vec<3>{4, 4, 4}}) {
    CHECK(norm(moved->nearest(x).point - placed->nearest(x).point) < 1e-14);
  }
  CHECK(norm(moved->bounds().low - placed->bounds().low) < 1e-14);
  const ShapeMoments<3> box = shape_moments(*moved, {}, {1, 0, 0});
  CHECK(std::abs(box.volume / 6 - 1) < 1e-3);
  CHECK(norm(box.centroid - Vec<3>{0.5, -1, 1}) < 1e-12);
  CHECK(std::abs(box.inertia / 5 - 1) < 1e-3);
  const ShapeMoments<3> ellipsoid = shape_moments(*make_ellipse<3>({}, {1, 2, 3}, 20), {});
  CHECK(std::abs(ellipsoid.volume / std::numbers::pi - 1) < 1e-3);
  CHECK(std::abs(ellipsoid.inertia / ellipsoid.volume / 0.25 - 1) < 1e-3);
  CHECK_THROWS_AS(moved_shape(make_extrusion(make_ball<2>({}, 1)), {{}, {}, 10, {1, 0, 0}}),
                  BadInput);
}

TEST_CASE("the cells that a wall uncovers in half a cell's travel were all ghosts") {
  const Grid<2> grid{{uniform_axis(-1, 1, 40, true), uniform_axis(-1, 1, 40)}};
  const ShapePtr<2> shape = make_ellipse<2>({0.5, 0}, {0.9, 0.6});
  Walls<2> walls = build_walls<2>(grid, {{shape}});
  for (int step = 1; step < 30; ++step) {
    const Pose<2> pose{{0.5, 0}, {0.02 * step, 0.003 * step}, 1.0 * step};
    MovedWalls<2> moved = move_walls(walls, {{moved_shape(shape, pose)}});
    std::vector<Index<2>> fresh;
    for_each_cell(grid.box(), [&](const Index<2>& cell) {
      if (moved.walls.tags(cell) != Tag::fluid || walls.tags(cell) == Tag::fluid) return;
      fresh.push_back(cell);
      CHECK(is_ghost(walls.tags(cell)));
    });
    CHECK(!fresh.empty());
    CHECK(moved.fresh_cells == fresh);
    walls = std::move(moved.walls);
  }
}
