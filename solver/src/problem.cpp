#include "ghostcell/solver/problem.hpp"

#include "ghostcell/recon/surface.hpp"
#include "solver/src/box/side_quadrature.hpp"
#include "solver/src/motion/moving_frame.hpp"
#include "solver/src/point_text.hpp"
#include "solver/src/wall_motion.hpp"

namespace ghostcell {
namespace {

template <int Dim>
void check_numbers_and_sides(const Problem<Dim>& problem) {
  const auto need_positive = [](double number, const std::string& name) {
    if (!(number > 0 && std::isfinite(number))) {
      throw BadInput("the " + name + " is " + short_text(number) + "; give a positive number");
    }
  };
  if (problem.viscosity != 0) need_positive(problem.viscosity, "viscosity");
  if (problem.scalar && problem.scalar->diffusivity != 0) {
    need_positive(problem.scalar->diffusivity, "scalar's diffusivity");
  }
  if (problem.order != 2 && problem.order != 4) throw BadInput("the order must be 2 or 4");
  if (problem.order == 4 && problem.wall_flux == WallFlux::interpolated) {
    throw BadInput("order 4 diverges with the interpolated wall flux; use the conservative one");
  }
  for (int a = 0; a < Dim; ++a) control_axis(problem, problem.grid, a);
  need_positive(problem.reference_length, "reference length");
  need_positive(problem.reference_velocity, "reference velocity");
  for (int side = 0; side < 2 * Dim; ++side) {
    if ((problem.sides[side].type == SideType::periodic) == problem.grid[side / 2].periodic())
      continue;
    throw BadInput(std::string("along ") + "xyz"[side / 2] +
                   ", make the grid's axis and both sides periodic, or none of them");
  }
}

template <int Dim>
void check_motion(const Obstacle<Dim>& obstacle, std::size_t body) {
  const Motion<Dim>& motion = obstacle.motion.value();
  const auto require = [&](bool holds, const std::string& cure) {
    if (!holds) throw BadInput("body " + std::to_string(body) + " " + cure);
  };
  std::vector<double> numbers{motion.mass, motion.density.value_or(0), motion.inertia.value_or(0)};
  numbers.insert(numbers.end(), motion.stiffness.begin(), motion.stiffness.end());
  numbers.insert(numbers.end(), motion.damping.begin(), motion.damping.end());
  require(std::ranges::all_of(numbers, [](double one) { return one >= 0 && std::isfinite(one); }),
          "needs a mass, density, inertia, stiffness and damping that are finite and not negative");
  require(!obstacle.body.fluid_inside || (!motion.density && norm(motion.gravity) == 0),
          "holds the fluid inside, so it has no volume of its own; give a mass and no gravity");
  if (motion.rotation || motion.free[Dim]) {  // throws if the shape cannot turn about that axis
    moved_shape(obstacle.body.shape, {obstacle.pivot, {}, 1, motion.axis});
  }
}

/// The volume flux that the sides and walls push into one region.
struct FluxBalance {
  double net = 0;
  double net_by_patches = 0;  ///< with the patches' own normals, which suits corners better
  double gross = 0;
  double sliding = 0;  ///< speed times area
  double faces = 0;    ///< of those that carry some

  template <int Dim>
  void add(const Vec<Dim>& velocity, const Vec<Dim>& inward_area) {
    const double flux = dot(velocity, inward_area);
    net += flux;
    net_by_patches += flux;
    gross += std::abs(flux);
    sliding += norm(velocity) * norm(inward_area);
    faces += flux != 0 ? 1 : 0;
  }
  /// Within the error of the midpoint rule, which the solver makes up at the walls.
  bool holds() const {
    return std::min(std::abs(net), std::abs(net_by_patches)) <=
           std::min(0.005 + 2 / faces, 0.2) * gross + 1e-3 * sliding;
  }
};

template <int Dim>
std::vector<FluxBalance> flux_balances(const Problem<Dim>& problem, const Walls<Dim>& walls,
                                       const Surface<Dim>& surface,
                                       const PerAxis<SideQuadrature<Dim>, 2 * Dim>& rules,
                                       double time) {
  std::vector<FluxBalance> balances(walls.regions.size());
  for (int side = 0; side < 2 * Dim; ++side) {
    const Side<Dim>& given = problem.sides[side];
    if (!gives_velocity(given.type)) continue;
    const int a = side / 2;
    const CellBox<Dim> layer = side_layer(walls.grid, side);
    std::size_t face = 0;
    for_each_section_cell(layer, [&](const Index<Dim>& cell) {
      const Vec<Dim> centre = point_on_side(walls.grid, walls.grid.centre(cell), side);
      const Vec<Dim> velocity = rules[side].mean(given.velocity, face++, centre, time);
      if (walls.tags(cell) != Tag::fluid) return;
      balances[walls.tags.region(cell)].add(
          velocity, (side % 2 == 0 ? 1 : -1) * walls.grid.face_area(cell, a) * Vec<Dim>::unit(a));
    });
  }
  const std::vector<Pose<Dim>> poses = poses_on_grid(problem, 0);
  for (std::size_t k = 0; k < surface.patches.size(); ++k) {
    const WallFace<Dim>& face = walls.faces[k];
    const WallPatch<Dim>& patch = surface.patches[k];
    Vec<Dim> middle;
    for (const Vec<Dim>& corner : patch.corners) middle += corner / patch.corners.size();
    const WallPoint<Dim> wall =
        walls.bodies[face.body].shape->nearest(walls.on_body(middle, face.body));
    const Obstacle<Dim>& obstacle = problem.obstacles[face.body];
    const RigidMap<Dim> map(poses[face.body]);
    const auto velocity = [&](const Vec<Dim>& x) {
      return map.turned(obstacle.velocity(map.to_body(x), time));
    };
    const Vec<Dim> true_area = dot(patch.area, wall.normal) * wall.normal;
    FluxBalance& balance = balances[walls.tags.region(face.cell)];
    balance.add(velocity(wall.point), true_area);
    balance.net_by_patches += dot(velocity(walls.on_body(middle, face.body)), patch.area) -
                              dot(velocity(wall.point), true_area);
  }
  return balances;
}

template <int Dim>
void check_closed_regions(const Problem<Dim>& problem, const Walls<Dim>& walls) {
  std::vector<std::size_t> closed;
  for (std::size_t k = 0; k < walls.regions.size(); ++k) {
    if (!has_outflow(problem, walls.regions[k])) closed.push_back(k);
  }
  if (closed.empty()) return;
  const Surface<Dim> surface = build_surface(walls);
  PerAxis<SideQuadrature<Dim>, 2 * Dim> rules;
  for (int side = 0; side < 2 * Dim; ++side) {
    if (!gives_velocity(problem.sides[side].type)) continue;
    rules[side] = {problem, side, side_layer(walls.grid, side), problem.sides[side].velocity};
  }
  // Uneven times, so that a periodic or slowly starting flux cannot vanish at all of them.
  for (const double passages : {0.0, 0.37, 2.9, 23.3}) {
    const double time = passages * problem.reference_length / problem.reference_velocity;
    const std::vector<FluxBalance> balances = flux_balances(problem, walls, surface, rules, time);
    for (const std::size_t k : closed) {
      if (balances[k].holds() || !std::isfinite(balances[k].net)) continue;
      throw BadInput("the side and wall velocities give a net flux of " +
                     short_text(balances[k].net) + " at t = " + short_text(time) +
                     " into the fluid round " +
                     point_text(walls.grid.centre(walls.regions[k].first_cell)) +
                     ", which has no way out; open it to an outflow side, or balance the flux");
    }
  }
}

}  // namespace

template <int Dim>
Walls<Dim> checked_walls(const Problem<Dim>& problem) {
  check_numbers_and_sides(problem);
  check_frame(problem);
  const std::vector<Pose<Dim>> poses = poses_on_grid(problem, 0);
  std::vector<Body<Dim>> bodies;
  for (const Obstacle<Dim>& obstacle : problem.obstacles) {
    Body<Dim>& body = bodies.emplace_back(obstacle.body);
    if (!body.shape) continue;
    if (obstacle.motion) check_motion(obstacle, bodies.size() - 1);
    if (obstacle.motion || problem.frame)
      body.shape = moved_shape(body.shape, poses[bodies.size() - 1]);
  }
  Walls<Dim> walls = build_walls(problem.grid, std::move(bodies), problem.method);
  check_closed_regions(problem, walls);
  return walls;
}

double field_bytes(int dimensions, double cells, bool scalar, bool subgrid) {
  const int flow_fields = 4 * dimensions + 2 + (scalar ? 3 : 0);
  const int pressure_fields = 3;
  const int subgrid_fields = subgrid ? dimensions + 13 : 0;
  const double with_halo = std::pow(1 + 6 / std::pow(cells, 1.0 / dimensions), dimensions);
  return cells * with_halo *
         ((flow_fields + pressure_fields + subgrid_fields) * sizeof(double) + 4);
}

template Walls<2> checked_walls(const Problem<2>&);
template Walls<3> checked_walls(const Problem<3>&);

}  // namespace ghostcell
