// Walls that the grid resolves: here the paper's method must be used as it stands.
#include <Eigen/Dense>
#include <numbers>

#include "wall_rules.hpp"

namespace {

using namespace wall_rules;

template <int Dim>
Walls<Dim> ball_walls(int cells, const Method& method, bool fluid_inside = false) {
  Index<Dim> shape;
  shape.fill(cells);
  Vec<Dim> centre;
  for (int a = 0; a < Dim; ++a) centre[a] = 0.013 + 0.011 * a;
  return build_walls<Dim>(box_grid<Dim>(shape), {{make_ball<Dim>(centre, 1.3), fluid_inside}},
                          method);
}

/// The paper's tags for a circle, by its own words, over every cell of a uniform square grid.
std::vector<Tag> paper_hybrid_tags(const Grid<2>& grid, const Shape<2>& circle) {
  const double half = grid[0].width(0) / 2;
  std::vector<Tag> tags;
  for_each_cell(grid.box(), [&](const Index<2>& cell) {
    const double psi = -circle.nearest(grid.centre(cell)).distance;
    tags.push_back(psi >= 0 ? (psi <= half ? Tag::ghost : Tag::solid)
                            : (-psi < half ? Tag::fluid_side_ghost : Tag::fluid));
  });
  const auto reclassify = [&](Tag candidate, Tag needed, Tag otherwise) {
    const std::vector<Tag> before = tags;
    const std::size_t row = grid[0].cells();
    for (std::size_t i = 0; i < tags.size(); ++i) {
      if (before[i] == candidate && before[i - 1] != needed && before[i + 1] != needed &&
          before[i - row] != needed && before[i + row] != needed) {
        tags[i] = otherwise;
      }
    }
  };
  reclassify(Tag::fluid_side_ghost, Tag::solid, Tag::fluid);
  reclassify(Tag::ghost, Tag::fluid, Tag::solid);
  return tags;
}

/// Mittal's ghost value, by inverting the Vandermonde matrix round the image point.
double image_point_value(const Walls<2>& walls, const Ghost<2>& ghost, const Field<2>& field,
                         Condition condition, double given) {
  const Vec<2> wall = walls.wall_point(ghost);
  const Vec<2> image = wall + ghost.to_wall();
  const Vec<2> half = walls.grid.widths(ghost.cell) / 2;
  Eigen::Matrix4d matrix;
  Eigen::Vector4d values;
  for (int c = 0; c < 4; ++c) {
    const Index<2> cell{walls.grid[0].locate(image[0] - half[0]) + c % 2,
                        walls.grid[1].locate(image[1] - half[1]) + c / 2};
    const bool own = cell == ghost.cell;
    const Vec<2> x = (own ? wall : walls.grid.centre(cell)) - image;
    const Vec<2>& n = ghost.normal;
    matrix.row(c) << 1, x[0], x[1], x[0] * x[1];
    if (own && condition == Condition::neumann) {
      matrix.row(c) << 0, n[0], n[1], n[0] * x[1] + n[1] * x[0];
    }
    values[c] = own ? given : field(cell);
  }
  const double at_image = matrix.inverse().row(0).dot(values);
  return condition == Condition::dirichlet ? 2 * given - at_image
                                           : at_image - 2 * norm(ghost.to_wall()) * given;
}

template <int Dim>
void check_smooth_ball(int cells) {
  for (const Scheme scheme : all_schemes) {
    for (const bool fluid_inside : {false, true}) {
      CAPTURE(scheme);
      CAPTURE(fluid_inside);
      const Walls<Dim> walls = ball_walls<Dim>(cells, {scheme}, fluid_inside);
      CHECK(broken_rule(walls) == "");
      CHECK(walls.fallbacks.size() == 0);
      CHECK(walls.regions.size() == 1);
      CHECK(walls.regions[0].touches[0] == !fluid_inside);
      if (!fluid_inside) CHECK(walls.cycles() == 0);

      Vec<Dim> area;
      double volume = 0;
      for (const WallSite<Dim>& site : build_surface(walls).sites) {
        area += site.area;
        volume += (fluid_inside ? -1 : 1) * dot(site.point, site.area) / Dim;
      }
      CHECK(norm(area) < 1e-12);
      const double exact = std::numbers::pi * std::pow(1.3, Dim) / (2 * Dim);
      CHECK(volume == doctest::Approx(exact).epsilon(0.02).scale(0));
    }
  }
}

}  // namespace

TEST_CASE("round a ball and inside one, no scheme needs a fallback") {
  check_smooth_ball<2>(50);
  check_smooth_ball<3>(24);
}

TEST_CASE("hybrid tags are the paper's") {
  const Walls<2> walls = ball_walls<2>(90, {});
  const std::vector<Tag> expected = paper_hybrid_tags(walls.grid, *walls.bodies[0].shape);
  int different = 0;
  for_each_cell(walls.grid.box(), [&](const Index<2>& cell) {
    different += walls.tags(cell) != expected[walls.grid.number(cell)];
  });
  CHECK(different == 0);
}

TEST_CASE("without bodies all is fluid") {
  const Walls<3> walls = build_walls<3>(box_grid<3>({4, 3, 2}), {});
  CHECK(broken_rule(walls) == "");
  CHECK(walls.levels() == 0);
  CHECK(walls.regions.at(0).cells == 24);
  CHECK(build_surface(walls).sites.empty());
}

TEST_CASE("an extruded body has the ghosts of its section in every plane") {
  const ShapePtr<2> circle = make_ball<2>({0.01, 0.02}, 1);
  for (const bool periodic : {false, true}) {
    Grid<3> grid = box_grid<3>({30, 30, 4});
    grid.axes[2] = uniform_axis(0, 1, 4, periodic);
    const Walls<3> solid = build_walls<3>(grid, {{make_extrusion(circle)}});
    const Walls<2> flat = build_walls<2>(box_grid<2>({30, 30}), {{circle}});
    CHECK(broken_rule(solid) == "");
    CHECK(solid.fallbacks.empty());
    CHECK(solid.ghosts.size() == 4 * flat.ghosts.size());
    CHECK(solid.levels() == flat.levels());
  }
}

TEST_CASE("image-point ghosts are those of the inverted Vandermonde matrix") {
  const Walls<2> walls = ball_walls<2>(40, {Scheme::image_point});
  const auto given = [](const Vec<2>& x, const Vec<2>&) { return std::cos(3 * x[0]) + x[1]; };
  for (const Condition condition : {Condition::dirichlet, Condition::neumann}) {
    const Field<2> field(walls, [](const Vec<2>& x) { return std::sin(5 * x[0] + 2 * x[1]); });
    fill_ghosts(walls, field, condition, given);
    for (const Ghost<2>& ghost : walls.ghosts) {
      const double at_wall = given(walls.wall_point(ghost), ghost.normal);
      CHECK(field(ghost.cell) ==
            doctest::Approx(image_point_value(walls, ghost, field, condition, at_wall))
                .epsilon(1e-9));
    }
  }
}

TEST_CASE("the second layer holds the cells within 1.5 dn, and is second order") {
  const auto wave = [](const Vec<2>& x) { return std::sin(2 * x[0] + x[1]); };
  for (const Scheme scheme : {Scheme::hgc, Scheme::cgc_es}) {
    const Walls<2> walls = ball_walls<2>(160, {scheme, 0.5, 2});
    CHECK(broken_rule(walls) == "");
    CHECK(walls.fallbacks.empty());
    CHECK(walls.faces.size() == ball_walls<2>(160, {scheme}).faces.size());
    int missing = 0;
    for_each_cell(walls.grid.box(), [&](const Index<2>& cell) {
      const double psi = -walls.nearest_wall(walls.grid.centre(cell)).distance;
      missing += walls.tags(cell) == Tag::solid && psi <= 1.5 * walls.grid[0].width(0);
    });
    CHECK(missing == 0);
    const double coarse = dirichlet_error(ball_walls<2>(40, {scheme, 0.5, 2}), wave);
    CHECK(std::log2(coarse / dirichlet_error(walls, wave)) / 2 > 1.8);
  }
}

TEST_CASE("sites run clockwise round a circle from its smallest x") {
  const Surface<2> surface = build_surface(ball_walls<2>(60, {}));
  for (std::size_t i = 0; i < surface.sites.size(); ++i) {
    const WallSite<2>& site = surface.sites[i];
    CHECK(site.point[0] >= surface.sites[0].point[0]);
    CHECK(cross(site.normal, surface.sites[(i + 1) % surface.sites.size()].normal)[2] < 0);
  }
}

TEST_CASE("bad input to build_walls is refused") {
  const Grid<2> grid = box_grid<2>({8, 8});
  CHECK_THROWS_AS(build_walls<2>(grid, {{make_ball<2>({0, 0}, 5)}}), BadInput);
  CHECK_THROWS_AS(build_walls<2>(grid, {Body<2>{}}), BadInput);
  CHECK_THROWS_AS(build_walls<2>(grid, {}, {Scheme::cgc_es, 0}), BadInput);
  CHECK_THROWS_AS(build_walls<2>(grid, {}, {Scheme{200}}), BadInput);
  CHECK_THROWS_AS(build_walls<2>(grid, {}, {Scheme::hgc, 0.5, 3}), BadInput);
}
