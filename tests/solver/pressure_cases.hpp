// Small problems that between them take every path through the pressure solvers.
#pragma once

#include <algorithm>
#include <random>
#include <string>

#include "ghostcell/recon/shapes.hpp"
#include "solver/src/walls/pressure/equations.hpp"
#include "solver/src/walls/pressure/pressure_solver.hpp"

namespace ghostcell::pressure_test {

using Solver = PressureOptions::Solver;

/// From -1 to 1, finest in the middle. A skew spoils the mirror symmetry.
inline Axis graded_axis(int cells, double skew, bool periodic = false) {
  std::vector<double> nodes;
  for (int i = 0; i <= cells; ++i) {
    const double s = (2.0 * i - cells) / cells;
    nodes.push_back(0.6 * s + 0.4 * s * s * s + skew * (1 - s * s));
  }
  return Axis(nodes, periodic);
}

template <int Dim>
struct PressureCase {
  std::string name;
  Problem<Dim> problem;
  Walls<Dim> walls;

  PressureCase(std::string title, Grid<Dim> grid, const std::vector<int>& outflows,
               const std::vector<Body<Dim>>& bodies, Scheme scheme = Scheme::hgc,
               WallFlux flux = WallFlux::interpolated)
      : name(std::move(title)), walls(build_walls(grid, bodies, {.scheme = scheme})) {
    for (int side = 0; side < 2 * Dim; ++side) {
      if (grid[side / 2].periodic()) problem.sides[side].type = SideType::periodic;
    }
    for (const int side : outflows) problem.sides[side].type = SideType::outflow;
    problem.grid = std::move(grid);
    problem.wall_flux = flux;
    problem.pressure.tolerance = 1e-12;
  }

  /// Random in the fluid, in grid order.
  std::vector<double> source() const {
    std::mt19937 engine(7);
    std::uniform_real_distribution<double> random(-1, 2);
    std::vector<double> values;
    for_each_cell(walls.grid.box(), [&](const Index<Dim>& cell) {
      values.push_back(walls.tags(cell) == Tag::fluid ? random(engine) : 0);
    });
    return values;
  }

  /// Phi in the fluid, in grid order, from a solver's second solve. `pencils` are the slabs and
  /// shares of the fast solver, if it is not to choose them.
  std::vector<double> solved(Solver solver, const Communicator& ranks = {},
                             const Index<Dim>& split = {}, const Index<2>& pencils = {}) const {
    Problem<Dim> chosen = problem;
    chosen.pressure.solver = solver;
    const Layout<Dim> layout(decompose<Dim>(walls.grid, ranks.size(), split), ranks);
    const auto box = pencils[0] == 0
                         ? make_box_poisson(chosen, walls, layout)
                         : std::make_unique<BoxPoisson>(
                               box_operator(chosen, walls),
                               Pencils{in_space(layout.decomposition), pencils[0], pencils[1]},
                               with_z(layout.strides), ranks);
    const auto pressure = make_pressure_solver(chosen, walls, layout, box.get());
    const std::vector<double> given = source();
    Field field = layout.make_field();
    for (const double scale : {-3, 1}) {
      std::fill_n(field.data(), field.size(), 1e6);  // halo and padding must not matter
      for_each_cell(layout.owned, [&](const Index<Dim>& cell) {
        field[layout.offset(cell)] = scale * given[walls.grid.number(cell)];
      });
      pressure->solve(field);
    }
    std::vector<double> phi(given.size());
    for_each_cell(layout.owned, [&](const Index<Dim>& cell) {
      if (walls.tags(cell) == Tag::fluid) phi[walls.grid.number(cell)] = field[layout.offset(cell)];
    });
    ranks.sum(phi);
    return phi;
  }
};

/// The largest difference over the largest value; not a number if either holds one.
inline double relative_gap(const std::vector<double>& found, const std::vector<double>& wanted) {
  double gap = 0;
  double largest = 0;
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (std::isnan(found[i] - wanted[i])) return found[i] - wanted[i];
    gap = std::max(gap, std::abs(found[i] - wanted[i]));
    largest = std::max(largest, std::abs(wanted[i]));
  }
  return gap / largest;
}

inline std::vector<PressureCase<2>> plane_cases() {
  const Body<2> disc{make_ball<2>({0.03, -0.02}, 0.4)};
  const Body<2> upstream{make_ball<2>({-0.7, 0.3}, 0.25)};
  const Body<2> astride{make_ball<2>({0.93, 0.95}, 0.7)};
  const Body<2> plate{make_box<2>({0, 0}, {0.8, 0.004}, 20)};
  const Body<2> dam{make_box<2>({-0.3, 0}, {0.2, 3})};
  const Body<2> second_dam{make_box<2>({0.3, 0}, {0.004, 3}, 5)};
  const Body<2> vessel{make_ball<2>({0, 0}, 1.6), true};
  const Grid<2> even{{graded_axis(36, 0), graded_axis(30, 0)}};
  const Grid<2> skewed{{graded_axis(33, 0.1), graded_axis(29, -0.1)}};
  const Grid<2> tall{{graded_axis(90, 0.1), graded_axis(67, 0)}};
  const Grid<2> ring{{graded_axis(31, 0.05, true), graded_axis(27, 0, true)}};
  const Grid<2> channel{{graded_axis(32, 0, true), graded_axis(28, 0.1)}};
  const Grid<2> long_channel{{graded_axis(50, 0.1, true), graded_axis(64, 0)}};
  const Grid<2> cascade{{graded_axis(32, 0), graded_axis(30, 0.05, true)}};
  return {
      {"empty box", even, {1}, {}},
      {"empty sealed box", skewed, {}, {}},
      {"empty periodic box", ring, {}, {}},
      {"empty box in strips", tall, {2}, {}},
      {"mirrored disc", even, {1}, {{make_ball<2>({0.03, 0}, 0.4)}}},
      {"disc", even, {1}, {disc}},
      {"disc, all sides open", even, {0, 1, 2, 3}, {disc}, Scheme::cgc},
      {"disc, open at the top", skewed, {3}, {disc}, Scheme::cgc_es},
      {"disc with image points", skewed, {0}, {disc}, Scheme::image_point},
      {"disc with closed faces", skewed, {1}, {disc}, Scheme::hgc, WallFlux::closed},
      {"two discs in strips", tall, {1}, {disc, upstream}},
      {"sealed strips", tall, {}, {disc, dam}},
      {"periodic strips", long_channel, {}, {upstream}},
      {"plate in strips", tall, {1, 3}, {plate}},
      {"disc across periodic sides", ring, {}, {astride}},
      {"disc on a side of a channel", channel, {}, {astride, disc}},
      {"closed disc on an open side", channel, {3}, {astride}, Scheme::hgc, WallFlux::closed},
      {"cascade", cascade, {1}, {astride}},
      {"annulus", even, {1}, {vessel, disc}},
      {"two pockets and an outflow", tall, {1}, {dam, second_dam}},
      {"three sealed regions", skewed, {}, {dam, second_dam}},
  };
}

inline std::vector<PressureCase<3>> space_cases() {
  const Body<3> ball{make_ball<3>({0.03, -0.02, 0.05}, 0.8)};
  const Body<3> rod{make_extrusion(make_ball<2>({0.03, -0.02}, 0.7))};
  const Body<3> centred{make_ball<3>({0.03, 0, 0}, 0.8)};
  const Body<3> dam{make_box<3>({-0.2, 0, 0}, {0.3, 3, 3})};
  const Grid<3> even{{graded_axis(16, 0), graded_axis(13, 0), graded_axis(11, 0)}};
  const Grid<3> skewed{{graded_axis(16, 0.1), graded_axis(11, 0.1), graded_axis(10, -0.1)}};
  const Grid<3> mirrored{{graded_axis(16, 0), graded_axis(12, 0), graded_axis(10, 0, true)}};
  const Grid<3> tall{{graded_axis(26, 0), graded_axis(129, 0), graded_axis(3, 0)}};
  const Grid<3> ring{
      {graded_axis(16, 0, true), graded_axis(10, 0, true), graded_axis(9, 0.1, true)}};
  const Grid<3> span{{graded_axis(18, 0), graded_axis(16, 0), uniform_axis(0, 1, 4, true)}};
  const Grid<3> thin{{graded_axis(18, 0), graded_axis(16, 0), uniform_axis(0, 1, 2, true)}};
  return {
      {"empty periodic box", ring, {}, {}},
      {"ball with two mirrors", mirrored, {1}, {centred}},
      {"the same with one", mirrored, {1, 3}, {centred}, Scheme::cgc, WallFlux::closed},
      {"ball with mirrors through cells", even, {}, {centred}},
      {"empty sealed box in strips", tall, {}, {}},
      {"rod in strips", tall, {1}, {{make_extrusion(make_ball<2>({0.6, 0}, 0.5))}}},
      {"ball", even, {1}, {ball}},
      {"closed ball, open at the top", skewed, {5}, {ball}, Scheme::hgc, WallFlux::closed},
      {"ball in a periodic box", ring, {}, {ball}, Scheme::cgc},
      {"rod in a duct", skewed, {1}, {rod}},
      {"periodic rod", span, {1}, {rod}},
      {"rod in a thin sealed box", thin, {}, {rod}},
      {"pocket", even, {1}, {dam}},
  };
}

}  // namespace ghostcell::pressure_test
