#include "ghostcell/run/case.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "ghostcell/recon/scheme.hpp"
#include "ghostcell/solver/simulation.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

constexpr double large_blockage = 0.06;

/// Steps along an axis by the distance to the body, which cannot jump over its wall.
bool line_meets_body(const CaseBody& body, Vec<3> x, int along, const Axis& axis) {
  const double start = std::max(body.bounds.low[along], axis.low());
  const double end = std::min(body.bounds.high[along], axis.high());
  const double touching = 1e-3 * (end - start);
  for (x[along] = start; x[along] <= end;) {
    const double distance = nearest_on_body(body, x).distance;
    if (distance < touching) return true;
    x[along] += distance;
  }
  return false;
}

/// Moved by whole periods to the image that lies nearest to the body.
Vec<3> nearest_image(const Case& setup, const CaseBody& body, Vec<3> x) {
  for (int a = 0; a < std::min(setup.dimensions, finite_axes(body)); ++a) {
    const double middle = (body.bounds.low[a] + body.bounds.high[a]) / 2;
    if (setup.axes[a].periodic())
      x[a] = middle + std::remainder(x[a] - middle, setup.axes[a].length());
  }
  return x;
}

bool shadows_may_meet(const Case& setup, const CaseBody& one, const CaseBody& other, int along) {
  for (int a = 0; a < setup.dimensions; ++a) {
    if (a == along || setup.axes[a].periodic()) continue;
    if (one.bounds.low[a] > other.bounds.high[a] || other.bounds.low[a] > one.bounds.high[a])
      return false;
  }
  return true;
}

/// The area of the cross-section that this body is the first to shadow.
double shadow_area(const Case& setup, int number, int along) {
  const CaseBody& body = setup.bodies[number];
  CellBox<3> samples{{}, {1, 1, 1}};
  Vec<3> low;
  Vec<3> step;
  double sample_area = 1;
  for (int a = 0; a < setup.dimensions; ++a) {
    if (a == along) continue;
    samples.end[a] = setup.dimensions == 2 ? 64 : 32;
    const Axis& axis = setup.axes[a];
    const bool wraps = axis.periodic() && body.bounds.high[a] - body.bounds.low[a] < axis.length();
    low[a] = wraps ? body.bounds.low[a] : std::max(body.bounds.low[a], axis.low());
    const double high = wraps ? body.bounds.high[a] : std::min(body.bounds.high[a], axis.high());
    step[a] = (high - low[a]) / samples.end[a];
    sample_area *= step[a];
  }
  std::vector<const CaseBody*> in_line;
  for (int other = 0; other < number; ++other) {
    if (shadows_may_meet(setup, body, setup.bodies[other], along))
      in_line.push_back(&setup.bodies[other]);
  }
  double area = 0;
  for_each_cell(samples, [&](const Index<3>& sample) {
    Vec<3> x;
    for (int a = 0; a < 3; ++a) x[a] = low[a] + (sample[a] + 0.5) * step[a];
    const auto shadows = [&](const CaseBody* other) {
      return !other->fluid_inside &&
             line_meets_body(*other, nearest_image(setup, *other, x), along, setup.axes[along]);
    };
    if (shadows(&body) && std::ranges::none_of(in_line, shadows)) area += sample_area;
  });
  return area;
}

template <int Dim>
std::vector<std::size_t> wall_face_counts(const Walls<Dim>& walls) {
  std::vector<std::size_t> counts(walls.bodies.size());
  for (const WallFace<Dim>& face : walls.faces) ++counts[face.body];
  return counts;
}

/// Whether another body covers a point of this one's wall.
bool is_buried(const Case& setup, const CaseBody& body) {
  const Vec<3> x = nearest_on_body(body, body.pivot).point;
  return std::any_of(setup.bodies.begin(), setup.bodies.end(), [&](const CaseBody& other) {
    const double distance = nearest_on_body(other, x).distance;
    return &other != &body && (other.fluid_inside ? -distance : distance) < 1e-6 * setup.spacing[0];
  });
}

/// The mean pressure falls along such a wall, so a period's force depends on which one is taken.
template <int Dim>
void warn_of_endless_walls(const Case& setup, const Walls<Dim>& walls,
                           std::vector<std::string>& warnings) {
  const auto face = std::ranges::find_if(walls.faces, [&](const WallFace<Dim>& one) {
    const Axis& axis = setup.axes[one.axis];
    const Bounds<3>& bounds = setup.bodies[one.body].bounds;
    return axis.periodic() && setup.pressure_gradient[one.axis] != 0 &&
           bounds.high[one.axis] - bounds.low[one.axis] >= (1 - 1e-9) * axis.length();
  });
  if (face == walls.faces.end()) return;
  warnings.push_back(fmt::format(
      "the wall of {} has no end along {}, so the force of flow.pressure_gradient on it depends on "
      "where the period begins. For the drag of a whole period, drive the flow by flow.force",
      setup.bodies[face->body].name, "xyz"[face->axis]));
}

template <int Dim>
void warn_of_alpha(const Case& setup, const Walls<Dim>& walls, std::vector<std::string>& warnings) {
  const auto& stable_alpha = wall_scheme(setup.method.scheme).claims.stable_alpha;
  if (walls.ghosts.empty() || !stable_alpha) return;
  const Vec<Dim> alpha = walls.alpha_max();
  const double largest = *std::max_element(alpha.begin(), alpha.end());
  const double limit = stable_alpha(setup.time.courant);
  if (largest <= limit) return;
  warnings.push_back(fmt::format(
      "alpha reaches {:.3f}, above the linear stability limit of {:.3f} at Courant {}: the run may "
      "oscillate or diverge. Scheme hgc, or cgc_es with alpha_limit = 0.5, keeps it lower",
      largest, limit, setup.time.courant));
}

template <int Dim>
void warn_of_coarse_walls(const Case& setup, const Walls<Dim>& walls,
                          std::vector<std::string>& warnings) {
  std::vector<double> coarsening(setup.bodies.size(), large_coarsening);
  const std::vector<std::size_t> faces = wall_face_counts(walls);
  std::vector<std::optional<Vec<Dim>>> place(setup.bodies.size());
  for (const WallFace<Dim>& face : walls.faces) {
    const double ratio =
        walls.grid[face.axis].width(face.cell[face.axis]) / setup.spacing[face.axis];
    if (ratio <= coarsening[face.body]) continue;
    coarsening[face.body] = ratio;
    place[face.body] = face.point;
  }
  for (int body = 0; body < setup.bodies.size(); ++body) {
    const CaseBody& given = setup.bodies[body];
    for (int a = 0; given.motion && a < std::min(Dim, finite_axes(given)); ++a) {
      const Axis& axis = setup.axes[a];
      const bool wraps =
          axis.periodic() && (given.swept.low[a] < axis.low() || given.swept.high[a] > axis.high());
      for (const double x :
           {wraps ? axis.low() : given.swept.low[a], wraps ? axis.high() : given.swept.high[a]}) {
        const double ratio = axis.width(axis.locate(x)) / setup.spacing[a];
        if (ratio <= coarsening[body]) continue;
        coarsening[body] = ratio;
        place[body].emplace(leading<Dim>(given.pivot))[a] = x;
      }
    }
    const std::string& name = setup.bodies[body].name;
    if (faces[body] == 0) {
      warnings.push_back(name + " is hidden inside another body, and feels no force");
    } else if (const auto& x = place[body]) {
      warnings.push_back(
          fmt::format("{} lies in the stretched part of the grid: at {} its cells are {:.1f} times "
                      "grid.spacing. Widen grid.uniform to cover it",
                      name, point_text(padded(*x), Dim), coarsening[body]));
    }
  }
}

template <int Dim>
std::string fallback_cure(const Case& setup, const Fallback<Dim>& fallback) {
  constexpr double cells_across = 3;
  const double spacing = setup.spacing[0];
  const Vec<3> wall = nearest_on_body(setup.bodies[fallback.body], padded(fallback.place)).point;
  double width = fallback.width;
  for (int other = 0; other < setup.bodies.size() && width == 0; ++other) {
    const CaseBody& body = setup.bodies[other];
    const double gap = nearest_on_body(body, wall).distance * (body.fluid_inside ? -1 : 1);
    if (other != fallback.body && gap > 0 && gap < cells_across * spacing) width = gap;
  }
  if (width < 1e-6 * spacing) return "A smaller spacing makes that part smaller";
  return fmt::format("A spacing of {:.2g} would resolve it", width / cells_across);
}

/// One warning for each body and kind, at a place of median width. A trailing edge has
/// mild fallbacks on every grid: they are told only if they are much of the wall.
template <int Dim>
void warn_of_fallbacks(const Case& setup, const Walls<Dim>& walls,
                       std::vector<std::string>& warnings) {
  constexpr const char* meaning[] = {
      "ghosts are filled along one grid line, for lack of room",
      "ghosts have their wall moved by part of a cell, for lack of room",
      "faces lie on parts thinner than a cell, where the wall is first order",
      "places in a gap hold no cell, and pass no fluid",
      "small sealed pockets of fluid were made solid",
      "places on a thin part meet no grid line, so the fluid does not feel them",
      "ghosts have the bilinear stencil, for lack of room"};
  std::map<std::pair<int, int>, std::vector<const Fallback<Dim>*>> groups;
  for (const Fallback<Dim>& one : walls.fallbacks) {
    const bool sharp_edge = one.kind == Fallback<Dim>::blind_face && one.width == 0;
    if (!sharp_edge) groups[{one.body, one.kind}].push_back(&one);
  }
  const std::vector<std::size_t> faces = wall_face_counts(walls);
  for (auto& [group, members] : groups) {
    const auto [body, kind] = group;
    const bool mild = kind == Fallback<Dim>::blind_face || kind == Fallback<Dim>::line_stencil ||
                      kind == Fallback<Dim>::bilinear_stencil;
    if (mild && 10 * members.size() < faces[body]) continue;
    std::sort(members.begin(), members.end(), [](auto* a, auto* b) { return a->width < b->width; });
    const Fallback<Dim>& typical = *members[members.size() / 2];
    const std::string cure = fallback_cure(setup, typical);
    warnings.push_back(fmt::format("{}: {} {}, as at {}. {}", setup.bodies[body].name,
                                   members.size(), meaning[kind],
                                   point_text(padded(typical.place), Dim), cure));
  }
}

template <int Dim>
void warn_of_corners(const Case& setup, const Walls<Dim>& walls,
                     std::vector<std::string>& warnings) {
  const std::vector<WallFace<Dim>> faces = corner_faces(walls);
  if (faces.empty()) return;
  warnings.push_back(fmt::format(
      "{} has a sharp corner near {}, or a curve that the grid takes for one. Corners limit the "
      "order of the forces to 2 or less, also with method.order = 4: refine the grid there",
      setup.bodies[faces[0].body].name, point_text(padded(faces[0].point), Dim)));
}

}  // namespace

template <int Dim>
Walls<Dim> case_walls(const Case& setup, const Problem<Dim>& problem) {
  Walls<Dim> walls = checked_walls(problem);
  const std::vector<std::size_t> faces = wall_face_counts(walls);
  for (int number = 0; number < setup.bodies.size(); ++number) {
    const CaseBody& body = setup.bodies[number];
    if (faces[number] > 0 || is_buried(setup, body)) continue;
    throw BadInput(fmt::format(
        "{} meets no cell of the grid: it is too small, or its wall lies outside the domain. "
        "Use a smaller grid.spacing, or move it",
        body.key));
  }
  if (setup.has_motion()) check_paths(problem, walls, setup.time.end);
  try {
    for (const Vec<3>& probe : setup.output.probes) {
      const Vec<Dim> at = leading<Dim>(probe);
      bool covered_for_now = false;
      for (int body = 0; body < setup.bodies.size(); ++body) {
        const Body<Dim>& laid = walls.bodies[body];
        covered_for_now =
            covered_for_now || ((setup.bodies[body].motion || setup.frame) &&
                                laid.shape->contains(walls.on_body(at, body)) != laid.fluid_inside);
      }
      if (!covered_for_now) make_probe(walls, at);
    }
  } catch (const BadInput& error) {
    throw BadInput(fmt::format("output.probes: {}", error.what()));
  }
  if (setup.pressure.solver == PressureOptions::Solver::direct) {
    const double bytes = plan_pressure(problem, walls, 1).bytes;
    if (bytes > available_memory()) {
      throw BadInput(fmt::format(
          "pressure.solver = \"direct\" needs {:.3g} GB of memory for these walls: use \"auto\"",
          bytes / 1e9));
    }
  }
  return walls;
}

void check_case(const Case& setup) {
  if (setup.dimensions == 2) {
    case_walls(setup, make_problem<2>(setup));
  } else {
    case_walls(setup, make_problem<3>(setup));
  }
}

double blockage(const Case& setup) {
  const std::optional<int> inflow = setup.stream.inflow;
  if (!inflow) return 0;
  double share = 0;
  for (int body = 0; body < setup.bodies.size(); ++body)
    share += shadow_area(setup, body, *inflow / 2);
  for (int a = 0; a < setup.dimensions; ++a) {
    if (a != *inflow / 2) share /= setup.axes[a].length();
  }
  return share;
}

template <int Dim>
std::vector<std::string> wall_warnings(const Case& setup, const Walls<Dim>& walls) {
  std::vector<std::string> warnings;
  if (const double share = blockage(setup); share > large_blockage && !setup.exact) {
    warnings.push_back(
        fmt::format("the blockage is {:.1f} %, so the forces are those of a {}", 100 * share,
                    is_ducted(setup) ? "duct, not of an open stream"
                                     : "confined flow: widen the domain for an open stream"));
  }
  if (!setup.exact) warn_of_sides(setup, warnings);
  warn_of_layers(boundary_layers(setup, walls), warnings);
  warn_of_endless_walls(setup, walls, warnings);
  warn_of_narrow_sources(setup, walls, warnings);
  warn_of_alpha(setup, walls, warnings);
  warn_of_coarse_walls(setup, walls, warnings);
  warn_of_fallbacks(setup, walls, warnings);
  if (setup.order == 4) warn_of_corners(setup, walls, warnings);
  warn_of_motion(setup, walls, warnings);
  if (walls.regions.size() > 1) {
    const auto smallest = std::min_element(
        walls.regions.begin(), walls.regions.end(),
        [](const Region<Dim>& a, const Region<Dim>& b) { return a.cells < b.cells; });
    warnings.push_back(
        fmt::format("the walls cut the fluid into {} parts; the smallest has {} cells, at {}",
                    walls.regions.size(), smallest->cells,
                    point_text(padded(walls.grid.centre(smallest->first_cell)), Dim)));
  }
  return warnings;
}

template Walls<2> case_walls(const Case&, const Problem<2>&);
template Walls<3> case_walls(const Case&, const Problem<3>&);
template std::vector<std::string> wall_warnings(const Case&, const Walls<2>&);
template std::vector<std::string> wall_warnings(const Case&, const Walls<3>&);

}  // namespace ghostcell
