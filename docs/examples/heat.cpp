// The heat equation in a periodic box with a round hole. The solver is a plain five-point scheme
// on its own array; the lines marked "wall" give it the curved wall, at second order.
#include <cstdio>
#include <ghostcell/recon/fill.hpp>
#include <ghostcell/recon/shapes.hpp>
#include <numbers>
#include <vector>

namespace gc = ghostcell;

double exact(const gc::Vec<2>& x, double time) {
  return std::exp(-2 * time) * std::sin(x[0]) * std::sin(x[1]);
}

double rms_error(int n) {
  const double side = 2 * std::numbers::pi;
  const double h = side / n;
  const double end = 0.25;
  const int steps = static_cast<int>(std::ceil(end / (h * h / 8)));
  const double dt = end / steps;

  // n x n cells, and a halo of one.
  std::vector<double> values((n + 2) * (n + 2));
  std::vector<double> rates(values.size());
  const gc::FieldView<2> u{values.data(), {1, n + 2}, {-1, -1}};
  const gc::FieldView<2> rate{rates.data(), u.strides, u.first};

  const gc::Axis axis = gc::uniform_axis(0, side, n, true);
  const gc::Grid<2> grid{{axis, axis}};
  const auto walls = gc::build_walls<2>(grid, {{gc::make_ball<2>({3.0, 3.3}, 3.1)}});  // wall
  std::vector<gc::Index<2>> cells;
  gc::for_each_cell(grid.box(), [&](const gc::Index<2>& cell) {
    if (walls.tags(cell) == gc::Tag::fluid) cells.push_back(cell);  // wall
  });

  for (const auto& cell : cells) u(cell) = exact(grid.centre(cell), 0);
  for (int step = 0; step < steps; ++step) {
    const auto on_wall = [&](const auto& point, const auto&) { return exact(point, step * dt); };
    gc::fill_ghosts(walls, u, gc::Condition::dirichlet, on_wall);  // wall
    for (int i = 0; i < n; ++i) {
      u({-1, i}) = u({n - 1, i});
      u({n, i}) = u({0, i});
      u({i, -1}) = u({i, n - 1});
      u({i, n}) = u({i, 0});
    }
    for (const auto& [i, j] : cells) {
      const double around = u({i - 1, j}) + u({i + 1, j}) + u({i, j - 1}) + u({i, j + 1});
      rate({i, j}) = (around - 4 * u({i, j})) / (h * h);
    }
    for (const auto& cell : cells) u(cell) += dt * rate(cell);
  }

  double sum = 0;
  for (const auto& cell : cells) sum += std::pow(u(cell) - exact(grid.centre(cell), end), 2);
  return std::sqrt(sum / cells.size());
}

int main() {
  std::printf("cells  rms error\n");
  std::vector<double> errors;
  for (const int n : {16, 32, 64, 128}) {
    errors.push_back(rms_error(n));
    std::printf("%5d  %.2e\n", n, errors.back());
  }
  const double order = std::log2(errors.front() / errors.back()) / 3;
  std::printf("order %.2f\n", order);
  return order > 1.8 ? 0 : 1;
}
