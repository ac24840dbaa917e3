#include <doctest/doctest.h>

#include <map>
#include <random>

#include "ghostcell/recon/recon.h"
#include "ghostcell/recon/shapes.hpp"
#include "ghostcell/recon/wall_fluxes.hpp"

namespace {

using namespace ghostcell;

template <int Dim>
using VelocityAt = std::function<Vec<Dim>(const Vec<Dim>&)>;

/// A velocity in the fluid cells, and no number in the others.
template <int Dim>
struct SampledVelocity {
  PerAxis<std::vector<double>, Dim> components;
  typename WallFluxes<Dim>::Velocity views;

  SampledVelocity(const Walls<Dim>& walls, const VelocityAt<Dim>& velocity) {
    for_each_cell(walls.grid.box(), [&](const Index<Dim>& cell) {
      const Vec<Dim> value = velocity(walls.grid.centre(cell));
      for (int a = 0; a < Dim; ++a)
        components[a].push_back(walls.tags(cell) == Tag::fluid ? value[a] : NAN);
    });
    for (int a = 0; a < Dim; ++a) {
      views[a] = packed_view<Dim, const double>(components[a].data(), walls.grid.box());
    }
  }
};

template <int Dim>
void give_walls(WallFluxes<Dim>& fluxes, const VelocityAt<Dim>& velocity) {
  std::vector<Vec<Dim>> given;
  for (const WallSample<Dim>& sample : fluxes.samples()) given.push_back(velocity(sample.point));
  fluxes.set_wall_velocity(given);
}

template <int Dim>
Grid<Dim> cube_of(int cells, bool periodic = false) {
  Grid<Dim> grid;
  for (int a = 0; a < Dim; ++a) grid.axes[a] = uniform_axis(-1, 1, cells, periodic && a == 0);
  return grid;
}

/// The rms error of the faces' velocities, against the exact one at their centres.
template <int Dim>
double face_velocity_error(const Walls<Dim>& walls, const VelocityAt<Dim>& velocity,
                           int order = 2) {
  WallFluxes<Dim> fluxes(walls, {.order = order});
  give_walls(fluxes, velocity);
  const std::vector<double>& found = fluxes.evaluate(SampledVelocity(walls, velocity).views);
  double sum = 0;
  for (std::size_t f = 0; f < found.size(); ++f) {
    const WallFace<Dim>& face = walls.faces[f];
    const Vec<Dim> step =
        face.direction * walls.grid.widths(face.cell)[face.axis] * Vec<Dim>::unit(face.axis);
    const auto at = [&](double steps) {
      return velocity(walls.grid.centre(face.cell) + steps * step)[face.axis];
    };
    const double exact = order == 2 ? at(0.5) : (7 * (at(0) + at(1)) - at(-1) - at(2)) / 12;
    sum +=
        std::pow(face.direction * found[f] / walls.grid.face_area(face.cell, face.axis) - exact, 2);
  }
  return std::sqrt(sum / found.size());
}

template <int Dim>
void check_no_leak_in_random_scene(std::mt19937& random, int trial) {
  std::uniform_real_distribution<double> any(-1, 1);
  const auto any_vector = [&](const Vec<Dim>& = {}) {
    Vec<Dim> vector;
    for (double& part : vector) part = any(random);
    return vector;
  };
  Vec<Dim> size;
  for (double& side : size) side = 0.55 + 0.52 * any(random);  // down to less than a cell
  const std::vector<Body<Dim>> bodies{{make_box<Dim>(any_vector(), size, 90 * any(random))},
                                      {make_ball<Dim>(any_vector(), 0.9)}};
  const Scheme scheme = std::array{Scheme::hgc, Scheme::cgc, Scheme::hgc_quadratic}[trial % 3];
  const Walls<Dim> walls =
      build_walls(cube_of<Dim>(Dim == 2 ? 30 : 14, trial % 2 == 0), bodies, {scheme});
  WallFluxes<Dim> fluxes(walls, {.order = trial % 4 == 0 ? 4 : 2});
  const std::vector<double>& found = fluxes.evaluate(SampledVelocity<Dim>(walls, any_vector).views);
  std::map<std::pair<int, int>, double> leaks;
  double gross = 0;
  for (std::size_t f = 0; f < found.size(); ++f) {
    leaks[{walls.faces[f].body, walls.tags.region(walls.faces[f].cell)}] += found[f];
    gross += std::abs(found[f]);
  }
  CHECK(gross > 1e-3);
  for (const auto& wall : leaks) CHECK(std::abs(wall.second) < 1e-14);
}

}  // namespace

TEST_CASE("no wall leaks, in any field: at corners, thin parts, sides and periodic ends") {
  std::mt19937 random(7);
  for (int trial = 0; trial < 48; ++trial) {
    CAPTURE(trial);
    check_no_leak_in_random_scene<2>(random, trial);
    if (trial < 12) check_no_leak_in_random_scene<3>(random, trial);
  }
}

TEST_CASE("wall fluxes are exact for a linear flow through any shape") {
  const Walls<3> walls =
      build_walls<3>(cube_of<3>(16), {{make_box<3>({0.03, 0.01, 0.02}, {0.9, 0.5, 0.7}, 25)}});
  CHECK(face_velocity_error<3>(walls, [](const Vec<3>& x) {
          return Vec<3>{1 + x[0] - 2 * x[2], 3 * x[0] + x[1], x[1] - 2 * x[2]};
        }) < 1e-10);
}

TEST_CASE("wall fluxes converge to the faces' velocities, at second order and at third") {
  const auto error = [&]<int Dim>(const Vec<Dim>& centre, int cells, int order) {
    const Walls<Dim> walls = build_walls<Dim>(cube_of<Dim>(cells), {{make_ball<Dim>(centre, 1.1)}});
    return face_velocity_error<Dim>(
        walls,
        [](const Vec<Dim>& x) {
          Vec<Dim> velocity;  // each component is constant along itself
          for (int a = 0; a < Dim; ++a) velocity[a] = std::sin(2 * x[(a + 1) % Dim] + a);
          return velocity;
        },
        order);
  };
  const Vec<2> disc{0.013, 0.031};
  const Vec<3> ball{0.013, 0.031, -0.02};
  CHECK(std::log2(error(disc, 40, 2) / error(disc, 160, 2)) / 2 > 1.8);
  CHECK(std::log2(error(ball, 24, 2) / error(ball, 48, 2)) > 1.8);
  CHECK(std::log2(error(disc, 40, 4) / error(disc, 160, 4)) / 2 > 2.7);
  CHECK(std::log2(error(ball, 24, 4) / error(ball, 48, 4)) > 2.7);
}

TEST_CASE("a wall gives what it blows, and nothing where it slides") {
  const Vec<2> centre{0.013, 0.031};
  const Walls<2> walls = build_walls<2>(cube_of<2>(40), {{make_ball<2>(centre, 1)}});
  const auto net_inflow = [&](double blowing) {
    const VelocityAt<2> velocity = [&](const Vec<2>& x) {
      const Vec<2> out = (x - centre) / norm(x - centre);
      return (blowing * out + Vec<2>{-out[1], out[0]}) * std::exp(out[0]);
    };
    WallFluxes<2> fluxes(walls);
    give_walls(fluxes, velocity);
    double sum = 0;
    for (const double flux : fluxes.evaluate(SampledVelocity(walls, velocity).views)) sum -= flux;
    return sum;
  };
  CHECK(std::abs(net_inflow(0)) < 1e-14);
  CHECK(net_inflow(1) ==
        doctest::Approx(std::acos(-1.0) * std::cyl_bessel_i(0, 1.0)).epsilon(1e-5));
}

TEST_CASE("the C interface gives the wall fluxes of a uniform stream") {
  constexpr int cells = 20;
  const std::vector<double> nodes = uniform_axis(-1, 1, cells).nodes();
  ghostcell_walls* walls = nullptr;
  ghostcell_fluxes* fluxes = nullptr;
  REQUIRE(ghostcell_create(2, &walls) == GHOSTCELL_OK);
  for (const int axis : {0, 1}) ghostcell_set_axis(walls, axis, cells, nodes.data(), 0);
  ghostcell_add_ball(walls, std::array{0.01, 0.02}.data(), 1, 0);
  CHECK(ghostcell_create_fluxes(walls, nullptr, &fluxes) == GHOSTCELL_BAD_INPUT);
  REQUIRE(ghostcell_build(walls, GHOSTCELL_HGC, 0.5, 1) == GHOSTCELL_OK);
  REQUIRE(ghostcell_create_fluxes(walls, nullptr, &fluxes) == GHOSTCELL_OK);
  ghostcell_destroy(walls);

  int samples = 0;
  int faces = 0;
  ghostcell_get_flux_samples(fluxes, &samples, nullptr, nullptr);
  ghostcell_get_flux_faces(fluxes, &faces, nullptr, nullptr, nullptr);
  REQUIRE(faces > 0);
  std::vector<int> sides(faces);
  ghostcell_get_flux_faces(fluxes, nullptr, nullptr, sides.data(), nullptr);
  const std::vector<double> ones(std::max(2 * samples, cells * cells), 1);
  REQUIRE(ghostcell_set_wall_velocity(fluxes, ones.data()) == GHOSTCELL_OK);
  std::vector<double> outflows(faces);
  REQUIRE(ghostcell_get_fluxes(fluxes, std::array{ones.data(), ones.data()}.data(),
                               std::array<std::ptrdiff_t, 2>{1, cells}.data(),
                               outflows.data()) == GHOSTCELL_OK);
  for (int f = 0; f < faces; ++f)
    CHECK(outflows[f] == doctest::Approx(sides[f] % 2 == 0 ? -0.1 : 0.1));
  ghostcell_destroy_fluxes(fluxes);
}
