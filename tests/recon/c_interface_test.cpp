// The C interface on arrays of odd layout, against a linear field.
#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "ghostcell/recon/recon.h"

namespace {

using WallsHandle = std::unique_ptr<ghostcell_walls, void (*)(ghostcell_walls*)>;
constexpr int c_cells = 16;

/// The unit square or cube, periodic in z.
WallsHandle unit_grid_handle(int dimensions) {
  ghostcell_walls* walls = nullptr;
  REQUIRE(ghostcell_create(dimensions, &walls) == GHOSTCELL_OK);
  std::vector<double> nodes(c_cells + 1);
  for (int i = 0; i <= c_cells; ++i) nodes[i] = static_cast<double>(i) / c_cells;
  for (int a = 0; a < dimensions; ++a)
    REQUIRE(ghostcell_set_axis(walls, a, c_cells, nodes.data(), a == 2) == GHOSTCELL_OK);
  return {walls, ghostcell_destroy};
}

/// Fills phi = 1 + 2 x - 3 y into an array with two components, a halo, and y running backwards.
void check_c_fill(const ghostcell_walls* walls, int condition) {
  constexpr int padded = c_cells + 2;
  const std::array<std::ptrdiff_t, 3> strides{2 * padded * padded, -2 * padded, 2};
  std::vector<double> storage(2 * padded * padded * padded, std::nan(""));
  std::vector<int> tags(storage.size(), GHOSTCELL_SOLID);
  const std::ptrdiff_t first = strides[0] - c_cells * strides[1] + strides[2];
  const auto place = [&](const int* cell) {
    return first + cell[0] * strides[0] + cell[1] * strides[1] + cell[2] * strides[2];
  };
  const auto exact = [](const int* cell) {
    return 1 + (2 * cell[0] - 3 * cell[1] - 0.5) / c_cells;
  };
  REQUIRE(ghostcell_get_tags(walls, &tags[first], strides.data()) == GHOSTCELL_OK);
  for (int i = 0; i < c_cells * c_cells * c_cells; ++i) {
    const std::array cell{i % c_cells, i / c_cells % c_cells, i / c_cells / c_cells};
    if (tags[place(cell.data())] == GHOSTCELL_FLUID)
      storage[place(cell.data())] = exact(cell.data());
  }

  ghostcell_counts counts{};
  REQUIRE(ghostcell_get_counts(walls, &counts) == GHOSTCELL_OK);
  REQUIRE(counts.ghosts > 100);
  std::vector<int> cells(3 * counts.ghosts);
  std::vector<double> points(cells.size()), normals(cells.size()), gradients(cells.size());
  REQUIRE(ghostcell_get_ghosts(walls, cells.data(), points.data(), normals.data(), nullptr) ==
          GHOSTCELL_OK);
  std::vector<double> given(counts.ghosts);
  for (int g = 0; g < counts.ghosts; ++g) {
    given[g] = condition == GHOSTCELL_DIRICHLET ? 1 + 2 * points[3 * g] - 3 * points[3 * g + 1]
                                                : 2 * normals[3 * g] - 3 * normals[3 * g + 1];
  }
  REQUIRE(ghostcell_fill(walls, &storage[first], strides.data(), condition, given.data()) ==
          GHOSTCELL_OK);
  REQUIRE(ghostcell_get_wall_values(walls, &storage[first], strides.data(), nullptr,
                                    gradients.data()) == GHOSTCELL_OK);

  for (int g = 0; g < counts.ghosts; ++g) {
    REQUIRE(storage[place(&cells[3 * g])] == doctest::Approx(exact(&cells[3 * g])).epsilon(1e-10));
    REQUIRE(gradients[3 * g + 1] == doctest::Approx(-3).epsilon(1e-9));
    int count = 0;
    REQUIRE(ghostcell_get_row(walls, g, condition, 0, &count, nullptr, nullptr, nullptr) ==
            GHOSTCELL_OK);
    std::vector<int> read(3 * count + 1);
    std::vector<double> weights(count + 1);
    double wall_weight = 0;
    REQUIRE(ghostcell_get_relation(walls, g, condition, &count, read.data(), weights.data(),
                                   &wall_weight) ==
            (count <= 8 ? GHOSTCELL_OK : GHOSTCELL_BAD_INPUT));
    REQUIRE(ghostcell_get_row(walls, g, condition, count, &count, read.data(), weights.data(),
                              &wall_weight) == GHOSTCELL_OK);
    double value = wall_weight * given[g];
    for (int k = 0; k < count; ++k) value += weights[k] * storage[place(&read[3 * k])];
    REQUIRE(value == doctest::Approx(exact(&cells[3 * g])).epsilon(1e-10));
  }
}

TEST_CASE("the C interface fills a linear field exactly, across a periodic side") {
  const WallsHandle walls = unit_grid_handle(3);
  const std::array centre{0.52, 0.47, 0.1};
  REQUIRE(ghostcell_add_ball(walls.get(), centre.data(), 0.55, 0) == GHOSTCELL_OK);
  int quadratic = -1;
  REQUIRE(ghostcell_find_scheme("hgc_quadratic", &quadratic) == GHOSTCELL_OK);
  CHECK(quadratic == GHOSTCELL_HGC_QUADRATIC);
  for (const int scheme : {GHOSTCELL_HGC, GHOSTCELL_CGC, GHOSTCELL_CGC_ES, GHOSTCELL_IMAGE_POINT,
                           GHOSTCELL_HGC_QUADRATIC}) {
    REQUIRE(ghostcell_build(walls.get(), scheme, 0.5, 1) == GHOSTCELL_OK);
    check_c_fill(walls.get(), GHOSTCELL_DIRICHLET);
    check_c_fill(walls.get(), GHOSTCELL_NEUMANN);
  }
}

TEST_CASE("the C interface takes outlines and meshes, and shows where a plate is too thin") {
  const std::array triangle{0.2, 0.2, 0.8, 0.3, 0.4, 0.8};
  const std::array vertices{0.2, 0.2, 0.2, 0.9, 0.2, 0.2, 0.2, 0.9, 0.2, 0.2, 0.2, 0.9};
  const std::array triangles{0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};
  const auto tag_at = [](ghostcell_walls* walls, int i, int j, int k) {
    const std::array<std::ptrdiff_t, 3> strides{1, c_cells, c_cells * c_cells};
    std::vector<int> tags(c_cells * c_cells * c_cells);
    REQUIRE(ghostcell_build(walls, GHOSTCELL_CGC, 0.5, 1) == GHOSTCELL_OK);
    REQUIRE(ghostcell_get_tags(walls, tags.data(), strides.data()) == GHOSTCELL_OK);
    return tags[i + j * strides[1] + k * strides[2]];
  };
  const WallsHandle solid = unit_grid_handle(3);
  REQUIRE(ghostcell_add_mesh(solid.get(), 4, vertices.data(), 4, triangles.data(), 0) ==
          GHOSTCELL_OK);
  CHECK(tag_at(solid.get(), 5, 5, 5) == GHOSTCELL_SOLID);
  CHECK(tag_at(solid.get(), 7, 7, 15) == GHOSTCELL_FLUID);
  REQUIRE(ghostcell_add_outline(solid.get(), 3, triangle.data(), 0) == GHOSTCELL_OK);
  CHECK(tag_at(solid.get(), 7, 7, 15) == GHOSTCELL_SOLID);

  const WallsHandle plate = unit_grid_handle(2);
  const std::array centre{0.5, 0.5};
  const std::array size{0.5, 0.01};
  REQUIRE(ghostcell_add_box(plate.get(), centre.data(), size.data(), 0, 0) == GHOSTCELL_OK);
  REQUIRE(ghostcell_build(plate.get(), GHOSTCELL_CGC, 0.5, 1) == GHOSTCELL_OK);
  ghostcell_counts counts{};
  REQUIRE(ghostcell_get_counts(plate.get(), &counts) == GHOSTCELL_OK);
  REQUIRE(counts.blind_faces > 0);
  std::vector<double> points(2 * counts.blind_faces);
  std::vector<int> sides(counts.blind_faces);
  REQUIRE(ghostcell_get_blind_faces(plate.get(), nullptr, sides.data(), points.data()) ==
          GHOSTCELL_OK);
  for (int f = 0; f < counts.blind_faces; ++f)
    CHECK(points[2 * f + 1] == doctest::Approx(sides[f] == 3 ? 0.495 : 0.505));
}

TEST_CASE("the C interface answers misuse with a code and a message") {
  const auto check_refused = [](int status, const std::string& part) {
    CHECK(status == GHOSTCELL_BAD_INPUT);
    CHECK_MESSAGE(std::string(ghostcell_last_error()).find(part) != std::string::npos, part);
  };
  ghostcell_walls* bare = nullptr;
  check_refused(ghostcell_create(4, &bare), "2 or 3");
  check_refused(ghostcell_build(bare, GHOSTCELL_HGC, 0.5, 1), "ghostcell_create");
  REQUIRE(ghostcell_create(2, &bare) == GHOSTCELL_OK);
  check_refused(ghostcell_build(bare, GHOSTCELL_HGC, 0.5, 1), "ghostcell_set_axis");
  ghostcell_destroy(bare);

  const WallsHandle walls = unit_grid_handle(2);
  const std::array low{0.25, 0.25};
  const std::array high{0.75, 0.75};
  ghostcell_counts counts{};
  check_refused(ghostcell_get_counts(walls.get(), &counts), "ghostcell_build");
  check_refused(ghostcell_add_ball(walls.get(), low.data(), -1, 0), "diameter");
  check_refused(ghostcell_build(walls.get(), 77, 0.5, 1), "scheme");
  REQUIRE(ghostcell_build(walls.get(), GHOSTCELL_HGC, 0.5, 1) == GHOSTCELL_OK);
  check_refused(ghostcell_fill(walls.get(), nullptr, nullptr, GHOSTCELL_DIRICHLET, nullptr),
                "null");
  const auto no_normal = [](const double*, double*, void*) { return 1.0; };
  REQUIRE(ghostcell_add_shape(walls.get(), no_normal, nullptr, low.data(), high.data(), 0) ==
          GHOSTCELL_OK);
  check_refused(ghostcell_get_counts(walls.get(), &counts), "ghostcell_build");
  check_refused(ghostcell_build(walls.get(), GHOSTCELL_HGC, 0.5, 1), "distance function");
}

}  // namespace

TEST_CASE("from C, a box that moves by one cell uncovers the cells along its rear") {
  const WallsHandle walls = unit_grid_handle(2);
  const std::array centre{0.5, 0.5};
  const std::array size{0.25, 0.5};
  const std::array one_cell{1.0 / c_cells, 0.0};
  REQUIRE(ghostcell_add_box(walls.get(), centre.data(), size.data(), 0, 0) == GHOSTCELL_OK);
  REQUIRE(ghostcell_build(walls.get(), GHOSTCELL_HGC, 0.5, 1) == GHOSTCELL_OK);
  CHECK(ghostcell_move_body(walls.get(), 1, centre.data(), 0, nullptr, one_cell.data()) ==
        GHOSTCELL_BAD_INPUT);
  REQUIRE(ghostcell_move_body(walls.get(), 0, centre.data(), 180, nullptr, one_cell.data()) ==
          GHOSTCELL_OK);
  int count = 0;
  CHECK(ghostcell_get_fresh_cells(walls.get(), 0, &count, nullptr) == GHOSTCELL_BAD_INPUT);
  REQUIRE(ghostcell_build(walls.get(), GHOSTCELL_HGC, 0.5, 1) == GHOSTCELL_OK);
  std::array<int, 16> cells{};
  CHECK(ghostcell_get_fresh_cells(walls.get(), 7, &count, cells.data()) == GHOSTCELL_BAD_INPUT);
  REQUIRE(ghostcell_get_fresh_cells(walls.get(), 8, &count, cells.data()) == GHOSTCELL_OK);
  CHECK(count == 8);
  CHECK(cells == std::array{6, 4, 6, 5, 6, 6, 6, 7, 6, 8, 6, 9, 6, 10, 6, 11});
}
