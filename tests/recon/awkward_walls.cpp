// Walls that fall awkwardly on the grid.
#include <numbers>

#include "wall_rules.hpp"

namespace {

using namespace wall_rules;

/// A slab `offset` from the origin along its own normal. By default it crosses all of box_grid.
template <int Dim>
Body<Dim> slab(double thickness, double offset, double degrees, double length = 9) {
  const double angle = degrees * std::numbers::pi / 180;
  Vec<Dim> centre;
  centre[0] = offset * std::sin(angle);
  centre[1] = offset * std::cos(angle);
  Vec<Dim> size;
  size.fill(9);
  size[0] = length;
  size[1] = thickness;
  return {make_box<Dim>(centre, size, degrees)};
}

template <int Dim>
Grid<Dim> tenths_grid() {
  Index<Dim> cells;
  cells.fill(6);
  cells[0] = cells[1] = 20;
  return box_grid<Dim>(cells);
}

template <int Dim>
void check_linear_gradient(const Walls<Dim>& walls) {
  Vec<Dim> slope;
  for (int a = 0; a < Dim; ++a) slope[a] = 1.5 - a;
  const auto linear = [&](const Vec<Dim>& x) { return 2 + dot(slope, x); };
  for (const Condition condition : {Condition::dirichlet, Condition::neumann}) {
    const Field<Dim> field(walls, linear);
    fill_ghosts(walls, field, condition, [&](const Vec<Dim>& x, const Vec<Dim>& normal) {
      return condition == Condition::dirichlet ? linear(x) : dot(slope, normal);
    });
    double error = 0;
    for (std::size_t i = 0; i < walls.ghosts.size(); ++i) {
      const WallState<Dim> state = wall_state(walls, i, field);
      error += std::abs(state.value - linear(walls.wall_point(walls.ghosts[i])));
      error += norm(state.gradient - slope);
    }
    CHECK(error < 1e-8);
  }
}

template <int Dim>
void check_walls_on_grid_lines() {
  for (const Scheme scheme : all_schemes) {
    for (const double height : {0.0, 0.05}) {
      for (const double nudge : {0.0, 1e-12, -1e-12}) {
        CAPTURE(scheme);
        CAPTURE(height + nudge);
        const auto walls =
            build_walls<Dim>(tenths_grid<Dim>(), {slab<Dim>(4, height + nudge - 2, 0)}, {scheme});
        CHECK(broken_rule(walls) == "");
        CHECK(walls.fallbacks.empty());
        CHECK(walls.ghosts.size() == walls.grid.cells() / 20);
        check_linear_gradient(walls);
      }
    }
  }
}

template <int Dim>
void check_plates(double angle_step) {
  for (const Scheme scheme : all_schemes) {
    for (const double cells_thick : {4.0, 2.0, 1.0, 0.5, 0.01}) {
      for (double angle = 0; angle <= 90; angle += angle_step) {
        CAPTURE(scheme);
        CAPTURE(cells_thick);
        CAPTURE(angle);
        const auto walls = build_walls<Dim>(tenths_grid<Dim>(),
                                            {slab<Dim>(cells_thick / 10, 0.013, angle)}, {scheme});
        CHECK(broken_rule(walls) == "");
        CHECK(walls.regions.size() == 2);
        if (cells_thick <= 1) CHECK(count_fallbacks(walls, Fallback<Dim>::blind_face) > 0);
        if (cells_thick == 4) CHECK(count_fallbacks(walls, Fallback<Dim>::blind_face) == 0);
      }
    }
  }
}

template <int Dim>
void check_gaps(const std::vector<double>& angles) {
  for (const Scheme scheme : all_schemes) {
    for (const double cells_wide : {2.0, 1.0, 0.5, 0.0}) {
      for (const double angle : angles) {
        CAPTURE(scheme);
        CAPTURE(cells_wide);
        CAPTURE(angle);
        const double apart = cells_wide / 20 + 1.5;
        const auto walls = build_walls<Dim>(
            tenths_grid<Dim>(),
            {slab<Dim>(3, 0.013 + apart, angle, 0.9), slab<Dim>(3, 0.013 - apart, angle, 0.9)},
            {scheme});
        CHECK(broken_rule(walls) == "");
        const bool open = walls.regions.size() == 1;
        const int reports = count_fallbacks(walls, Fallback<Dim>::closed_gap);
        if (cells_wide == 2 || (cells_wide == 1 && angle == 0)) CHECK((open && reports == 0));
        if (cells_wide > 0) CHECK((open || reports > 0));
        if (cells_wide == 0) CHECK((!open && reports == 0));
      }
    }
  }
}

struct Dice {
  std::mt19937 engine;

  double between(double low, double high) { return low + (high - low) * engine() / 0x1p32; }
  int below(int count) { return static_cast<int>(engine() % count); }
};

/// Half of the scenes have their numbers on a coarse lattice, which makes ties of all kinds.
template <int Dim>
std::vector<Body<Dim>> random_bodies(Dice& dice) {
  const bool lattice = dice.below(2) == 0;
  const auto length = [&](double low, double high) {
    const double value = dice.between(low, high);
    return lattice ? std::ceil(value * 20) / 20 : value;
  };
  std::vector<Body<Dim>> bodies(1 + dice.below(4));
  for (Body<Dim>& body : bodies) {
    body.fluid_inside = &body == bodies.data() && dice.below(5) == 0;
    Vec<Dim> centre;
    Vec<Dim> size;
    for (int a = 0; a < Dim; ++a) {
      centre[a] = body.fluid_inside ? length(-0.2, 0.2) : length(-0.9, 0.9);
      size[a] = body.fluid_inside ? length(1.4, 2.2) : length(0.01, dice.below(3) == 0 ? 0.2 : 1.1);
    }
    const double angle = lattice ? 45 * dice.below(3) : dice.between(0, 180);
    body.shape =
        dice.below(2) == 0 ? make_ball<Dim>(centre, size[0]) : make_box<Dim>(centre, size, angle);
  }
  return bodies;
}

template <int Dim>
Grid<Dim> random_grid(Dice& dice) {
  Grid<Dim> grid;
  const int fine_axis = dice.below(Dim);
  const int ratio = std::array{1, 1, 2, 4, 10}[dice.below(5)];
  for (int a = 0; a < Dim; ++a) {
    const double spacing = (Dim == 2 ? 0.1 : 0.2) / (a == fine_axis ? ratio : 1);
    const double growth = dice.below(3) == 0 ? 1.1 : 1;
    grid.axes[a] = stretched_axis({-1, 1, -0.2, 0.2, spacing, growth}, dice.below(4) == 0);
  }
  return grid;
}

Method random_method(Dice& dice) {
  return {all_schemes[dice.below(4)], dice.below(2) == 0 ? 0.5 : 0.75, 1 + dice.below(4) / 3};
}

template <int Dim>
void check_random_scenes(unsigned scenes) {
  for (unsigned seed = 0; seed < scenes; ++seed) {
    CAPTURE(seed);
    Dice dice{std::mt19937(seed)};
    const Grid<Dim> grid = random_grid<Dim>(dice);
    const std::vector<Body<Dim>> bodies = random_bodies<Dim>(dice);
    CHECK(broken_rule(build_walls(grid, bodies, random_method(dice))) == "");
  }
}

/// A shape seen in the plane y = 0.
template <int Dim>
struct Mirrored : Shape<Dim> {
  ShapePtr<Dim> shape;

  explicit Mirrored(ShapePtr<Dim> original) : shape(std::move(original)) {}
  static Vec<Dim> flip(Vec<Dim> x) {
    x[1] = -x[1];
    return x;
  }
  WallPoint<Dim> nearest(const Vec<Dim>& x) const override {
    const WallPoint<Dim> wall = shape->nearest(flip(x));
    return {flip(wall.point), flip(wall.normal), wall.distance};
  }
  Bounds<Dim> bounds() const override {
    Bounds<Dim> box{flip(shape->bounds().low), flip(shape->bounds().high)};
    std::swap(box.low[1], box.high[1]);
    return box;
  }
};

/// The cells at which the tags, or the ghost values that the fluid sees, are not even in y.
template <int Dim>
int count_asymmetries(const Walls<Dim>& walls) {
  const auto even = [](const Vec<Dim>& x) { return std::sin(3 * x[0]) + std::cos(4 * x[1]); };
  const Field<Dim> field(walls, even);
  fill_ghosts(walls, field, Condition::dirichlet, [](const auto&, const auto&) { return 0.0; });
  const auto image = [&](Index<Dim> cell) {
    cell[1] = walls.grid[1].cells() - 1 - cell[1];
    return cell;
  };
  int count = 0;
  for_each_cell(walls.grid.box(), [&](const Index<Dim>& cell) {
    count += walls.tags(cell) != walls.tags(image(cell));
  });
  for (const WallFace<Dim>& face : walls.faces) {
    if (face.blind()) continue;
    const Index<Dim> cell = walls.ghosts[face.ghost].cell;
    count += !(std::abs(field(cell) - field(image(cell))) < 1e-4 * (1 + std::abs(field(cell))));
  }
  return count;
}

}  // namespace

TEST_CASE("a wall on cell faces or centres, or 1e-12 off, reproduces a linear field") {
  check_walls_on_grid_lines<2>();
  check_walls_on_grid_lines<3>();
}

TEST_CASE("a plate of any thickness, at any angle, parts the fluid") {
  check_plates<2>(7.5);
  check_plates<3>(30);
}

TEST_CASE("a gap stays open or is reported as closed") {
  check_gaps<2>({0, 3, 20, 45, 70, 90});
  check_gaps<3>({0, 20});
}

TEST_CASE("on long cells the band is closed without fallbacks") {
  for (const Scheme scheme : all_schemes) {
    for (const int ratio : {2, 4, 10}) {
      const auto walls = build_walls<2>(box_grid<2>({30, 30 * ratio}),
                                        {{make_ball<2>({0.01, 0.02}, 1)}}, {scheme});
      CHECK(broken_rule(walls) == "");
      if (scheme == Scheme::cgc) continue;  // its large weights magnify round-off, or are cut short
      CHECK(walls.fallbacks.empty());
      check_linear_gradient(walls);
    }
  }
}

TEST_CASE("a body across periodic sides is the same body, moved") {
  const Grid<2> grid = box_grid<2>({30, 30}, true);
  const auto middle = build_walls<2>(grid, {{make_ball<2>({0.11, 0.02}, 1)}});
  const auto corner = build_walls<2>(grid, {{make_ball<2>({1.11, 1.02}, 1)}});
  CHECK(broken_rule(corner) == "");
  CHECK(corner.fallbacks.empty());
  int different = 0;
  for_each_cell(grid.box(), [&](const Index<2>& cell) {
    different += middle.tags(cell) != corner.tags(grid.wrap({cell[0] + 15, cell[1] + 15}));
  });
  CHECK(different == 0);
  for (const WallSite<2>& site : build_surface(corner).sites) {
    CHECK(site.curve == 0);
    CHECK(norm(corner.on_body(site.point, 0) - Vec<2>{1.11, 1.02}) == doctest::Approx(0.5));
  }
}

TEST_CASE("a duct that is just one period long is open") {
  Grid<2> grid = box_grid<2>({20, 20});
  grid.axes[0] = uniform_axis(-1, 1, 20, true);
  const std::vector<Body<2>> hollow{{make_box<2>({0, 0}, {2, 1.04}), true}};
  const std::vector<Body<2>> blocks{{make_box<2>({0, 1}, {2, 0.96})},
                                    {make_box<2>({0, -1}, {2, 0.96})}};
  for (const auto& bodies : {hollow, blocks}) {
    const auto walls = build_walls<2>(grid, bodies);
    CHECK(broken_rule(walls) == "");
    CHECK(walls.faces.size() == 40);
    CHECK(count_fallbacks(walls, Fallback<2>::unseen_part) == 0);
  }
}

TEST_CASE("a sealed pocket is a region, or is filled if it is tiny") {
  for (const double diameter : {0.15, 0.8}) {
    std::vector<Body<2>> ring;
    for (const double side : {-1, 1}) {
      ring.push_back({make_box<2>({side * (diameter / 2 + 0.15), 0}, {0.3, diameter + 0.6})});
      ring.push_back({make_box<2>({0, side * (diameter / 2 + 0.15)}, {diameter + 0.6, 0.3})});
    }
    const auto walls = build_walls<2>(box_grid<2>({21, 21}), ring);
    CHECK(broken_rule(walls) == "");
    CHECK(walls.regions.size() + count_fallbacks(walls, Fallback<2>::filled_pocket) == 2);
    CHECK(walls.regions.size() == (diameter > 0.5 ? 2 : 1));
  }
}

TEST_CASE("a wire between the grid lines is reported") {
  const auto walls =
      build_walls<3>(box_grid<3>({10, 10, 10}), {{make_box<3>({0, 0.02, 0.03}, {1, 0.05, 0.05})}});
  CHECK(walls.faces.empty());
  CHECK(count_fallbacks(walls, Fallback<3>::unseen_part) >= 5);
}

TEST_CASE("a symmetric airfoil gets symmetric walls, down to its thin trailing edge") {
  for (const Scheme scheme : all_schemes) {
    for (const int rows : {60, 61}) {
      const auto walls = build_walls<2>(box_grid<2>({60, rows}),
                                        {{make_naca("0008", {1.6, 0, {-0.8, 0}})}}, {scheme});
      CHECK(broken_rule(walls) == "");
      CHECK(count_asymmetries(walls) == 0);
      CHECK(count_fallbacks(walls, Fallback<2>::unseen_part) == 0);
    }
  }
}

TEST_CASE("random bodies on random grids keep every rule") {
  check_random_scenes<2>(500);
  check_random_scenes<3>(40);
}

TEST_CASE("a second layer leaves the first as it is") {
  const auto wave = [](const Vec<2>& x) { return std::sin(3 * x[0] + x[1]); };
  const auto no_slip = [](const Vec<2>&, const Vec<2>&) { return 0.0; };
  for (unsigned seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice{std::mt19937(seed)};
    const Grid<2> grid = random_grid<2>(dice);
    const std::vector<Body<2>> bodies = random_bodies<2>(dice);
    const Walls<2> one = build_walls(grid, bodies, {all_schemes[seed % 4], 0.5, 1});
    const Walls<2> two = build_walls(grid, bodies, {all_schemes[seed % 4], 0.5, 2});
    const Field<2> with_one(one, wave);
    const Field<2> with_two(two, wave);
    fill_ghosts(one, with_one, Condition::dirichlet, no_slip);
    fill_ghosts(two, with_two, Condition::dirichlet, no_slip);
    double difference = 0;
    for (const Ghost<2>& ghost : one.ghosts) {
      difference += std::abs(with_one(ghost.cell) - with_two(ghost.cell));
    }
    CHECK(difference < 1e-8);
  }
}

TEST_CASE("mirrored bodies get mirrored walls") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Dice dice{std::mt19937(seed)};
    std::vector<Body<2>> bodies;
    for (const Body<2>& body : random_bodies<2>(dice)) {
      if (body.fluid_inside || bodies.size() == 4) continue;
      bodies.push_back(body);
      bodies.push_back({std::make_shared<Mirrored<2>>(body.shape)});
    }
    const Grid<2> grid = box_grid<2>({20, 20 + 10 * dice.below(3) + dice.below(2)});
    CHECK(count_asymmetries(build_walls(grid, bodies, {all_schemes[seed % 4]})) == 0);
  }
}
