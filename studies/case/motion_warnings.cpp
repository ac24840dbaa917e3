// What is doubtful about moving bodies before the first step.
#include <fmt/format.h>

#include "studies/case/formula.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

void warn_of_double_gravity(const Case& setup, std::vector<std::string>& warnings) {
  for (const CaseBody& body : setup.bodies) {
    if (!body.motion || norm(body.motion->gravity) == 0) continue;
    const Vec<3> force = force_at_start(setup, body.pivot);
    if (dot(force, body.motion->gravity) <= 0.9 * norm(force) * norm(body.motion->gravity))
      continue;
    warnings.push_back(fmt::format(
        "gravity acts twice on {0}: flow.force gives it weight and buoyancy, and so does "
        "{1}.motion.gravity. Keep one of them",
        body.name, body.key));
    return;
  }
}

/// A place where the body is thinner than a cell, though the wall there moves across itself.
template <int Dim>
void warn_of_sharp_edges(const Case& setup, const Walls<Dim>& walls,
                         std::vector<std::string>& warnings) {
  const std::vector<bool> displaces = displacing_bodies(make_problem<Dim>(setup), walls);
  for (const WallFace<Dim>& face : walls.faces) {
    const Body<Dim>& body = walls.bodies[face.body];
    if (!displaces[face.body] || body.fluid_inside) continue;
    const double width = walls.grid[face.axis].width(face.cell[face.axis]);
    const Vec<Dim> point = walls.on_body(face.point, face.body);
    const WallPoint<Dim> behind = body.shape->nearest(point - width * face.normal);
    if (dot(behind.normal, face.normal) > -0.5 || behind.distance < 0) continue;
    warnings.push_back(fmt::format(
        "{} has a sharp edge near {} that crosses cells, so its forces are only of first order in "
        "the spacing: compare with a finer grid",
        setup.bodies[face.body].name, point_text(padded(point), Dim)));
    return;
  }
}

}  // namespace

Vec<3> force_at_start(const Case& setup, const Vec<3>& x) {
  Vec<3> force;
  for (int a = 0; a < setup.force.size(); ++a)
    force[a] = Formula(setup.force[a], setup.dimensions)(x, 0);
  return std::isfinite(norm(force)) ? force : Vec<3>{};
}

template <int Dim>
void warn_of_motion(const Case& setup, const Walls<Dim>& walls,
                    std::vector<std::string>& warnings) {
  if (!setup.has_motion()) return;
  warn_of_double_gravity(setup, warnings);
  warn_of_sharp_edges(setup, walls, warnings);
}

template void warn_of_motion(const Case&, const Walls<2>&, std::vector<std::string>&);
template void warn_of_motion(const Case&, const Walls<3>&, std::vector<std::string>&);

}  // namespace ghostcell
