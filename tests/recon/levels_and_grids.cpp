#include "wall_rules.hpp"

namespace {

using namespace wall_rules;

/// A ghost in row 0 that reads only the cell in column `reads`.
Ghost<2> ghost_reading(int column, int reads) {
  const double span = reads - column;
  return {{column, 0}, {reads, 0}, {span, 1}, {0.25, 0}, {span > 0 ? 1 : -1, 0}};
}

Grid<2> row_grid() { return box_grid<2>({100, 2}); }

}  // namespace

TEST_CASE("a shuffled chain of ghosts gets one level each") {
  std::vector<Ghost<2>> ghosts;
  for (int i = 1; i < 100; ++i) ghosts.push_back(ghost_reading(i * 37 % 100, i * 37 % 100 - 1));
  CHECK(order_by_levels(row_grid(), ghosts).size() == 100);
  for (int i = 0; i < 99; ++i) CHECK(ghosts[i].cell[0] == i + 1);
}

TEST_CASE("a vanishing weight makes no edge") {
  std::vector<Ghost<2>> ghosts(10);
  for (int i = 0; i < 10; ++i) ghosts[i] = {{i, 0}, {i + 1, 1}, {1, 1}, {0, 0.3}, {0, 1}};
  CHECK(order_by_levels(row_grid(), ghosts) == std::vector<std::size_t>{0, 10});
}

TEST_CASE("a cycle is one block, solved exactly") {
  std::vector<Ghost<2>> ghosts{ghost_reading(9, 3), ghost_reading(3, 5), ghost_reading(5, 3)};
  CHECK(order_by_levels(row_grid(), ghosts) == std::vector<std::size_t>{0, 2, 3});
  CHECK(ghosts[0].block == 2);
  std::vector<double> values(200);
  const auto field = packed_view(values.data(), row_grid().box());
  fill_in_order(ghosts, 0, ghosts.size(), field, [&](std::size_t i) {
    return WallValue{Condition::dirichlet, ghosts[i].cell[0] + ghosts[i].to_wall()[0]};
  });
  for (const int column : {3, 5, 9}) CHECK(values[column] == doctest::Approx(column));
}

TEST_CASE("a cycle that is too large to solve is refused") {
  std::vector<Ghost<2>> ghosts;
  for (int i = 0; i <= largest_cycle; ++i) {
    ghosts.push_back(ghost_reading(i, (i + 1) % (largest_cycle + 1)));
  }
  CHECK_THROWS_AS(order_by_levels(row_grid(), ghosts), BadInput);
}

TEST_CASE("a stretched axis keeps its ends, its uniform part and its growth") {
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 200; ++trial) {
    const Stretching wanted{
        -2 - 50 * unit(engine), 2 + 50 * unit(engine),      -unit(engine),
        0.1 + unit(engine),     0.01 + 0.04 * unit(engine), 1.01 + 0.2 * unit(engine)};
    const Axis axis = stretched_axis(wanted);
    CHECK(axis.cells() == stretched_cell_count(wanted));
    CHECK((axis.low() == wanted.low && axis.high() == wanted.high));
    const int first = axis.locate(wanted.uniform_low + wanted.spacing / 2);
    CHECK(axis.node(first) == doctest::Approx(wanted.uniform_low));
    CHECK(axis.width(axis.locate(wanted.uniform_high)) == doctest::Approx(wanted.spacing));
    double steepest = 1;
    for (int i = 1; i < axis.cells(); ++i) {
      const double ratio = axis.width(i) / axis.width(i - 1);
      steepest = std::max({steepest, ratio, 1 / ratio});
    }
    CHECK(steepest <= wanted.growth + 1e-6);
  }
}

TEST_CASE("past its ends an axis repeats or is mirrored") {
  const std::vector<double> nodes{0, 1, 3, 6};
  CHECK(Axis(nodes, true).centre(-1) == -1.5);
  CHECK(Axis(nodes, true).wrap(-1) == 2);
  CHECK(Axis(nodes).centre(-1) == -0.5);
  CHECK(Axis(nodes).wrap(3) == -1);
  CHECK_THROWS_AS(Axis({0, 1, 1}), BadInput);
}
