#include "solver/src/walls/loads.hpp"

#include "solver/src/walls/integrals.hpp"

namespace ghostcell {
namespace {

/// Where a body feels no pressure from the mean gradient. Along a periodic axis that is its own
/// middle, so that its place does not matter; along another, where the reference pressure is taken.
template <int Dim>
Vec<Dim> mean_pressure_origin(const Grid<Dim>& grid, const Body<Dim>& body, Vec<Dim> reference) {
  const Bounds<Dim> bounds = body.shape->bounds();
  for (int a = 0; a < Dim; ++a) {
    if (!grid[a].periodic()) continue;
    reference[a] = (bounds.low[a] + bounds.high[a]) / 2;
    if (!std::isfinite(reference[a])) reference[a] = (grid[a].low() + grid[a].high()) / 2;
  }
  return reference;
}

/// The mean pressure on the wall faces also pushes the slivers behind them, but not along an axis
/// on which the wall runs right through the domain. There the gradient drives them like a force.
template <int Dim>
Vec<Dim> drive_in_slivers(const Grid<Dim>& grid, const Body<Dim>& body, Vec<Dim> gradient) {
  const Bounds<Dim> bounds = body.shape->bounds();
  for (int a = 0; a < Dim; ++a) {
    if (bounds.high[a] - bounds.low[a] < (1 - 1e-9) * grid[a].length()) gradient[a] = 0;
  }
  return -gradient;
}

/// Where a wall ends on a side, so does its sliver, and no wall face closes that.
template <int Dim>
Vec<Dim> sliver_end(const Grid<Dim>& grid, const WallLink<Dim>& link) {
  Vec<Dim> area;
  for (int a = 0; a < Dim; ++a) {
    if (a == link.axis() || grid[a].periodic()) continue;
    const int inwards = link.cell[a] == 0 ? 1 : link.cell[a] == grid[a].cells() - 1 ? -1 : 0;
    area[a] = inwards * link.sliver() / grid[a].width(link.cell[a]);
  }
  return area;
}

}  // namespace

template <int Dim>
LoadMeter<Dim>::LoadMeter(const Problem<Dim>& problem, const Mesh<Dim>& mesh,
                          const GivenFaces<Dim>& given_faces)
    : problem_(problem),
      mesh_(mesh),
      given_faces_(given_faces),
      offsets_(mesh.grid(), mesh.layout),
      stencil_cells_(mesh.layout, mesh.stencil_cells),
      loads_(problem.obstacles.size()),
      site_values_(mesh.surface.sites.size()) {
  const Vec<Dim>& gradient = problem.mean_pressure_gradient;
  const Vec<Dim> reference = norm(gradient) > 0 ? reference_place(problem, mesh) : Vec<Dim>{};
  std::vector<Vec<Dim>> origins;
  for (const Body<Dim>& body : mesh.walls.bodies) {
    origins.push_back(mean_pressure_origin(mesh.grid(), body, reference));
    sliver_drives_.push_back(drive_in_slivers(mesh.grid(), body, gradient));
  }
  std::vector<int> link_of_face(mesh.walls.faces.size(), -1);
  for (int k = 0; k < mesh.links.size(); ++k) {
    const WallLink<Dim>& link = mesh.links[k];
    if (!link.owned) continue;
    const int body = link.wall->body;
    link_of_face[link.wall - mesh.walls.faces.data()] = k;
    const Vec<Dim> centre = mesh.walls.on_body(link.wall->point, body) + link.to_face;
    faces_.push_back({k, centre - problem.obstacles[body].pivot,
                      dot(gradient, centre - origins[body]), sliver_end(mesh.grid(), link)});
  }
  for (int number = 0; number < mesh.surface.sites.size(); ++number) {
    const WallSite<Dim>& site = mesh.surface.sites[number];
    const int blind_link = site.ghost < 0 ? link_of_face[site.face] : -1;
    const bool mine = site.ghost < 0
                          ? blind_link >= 0
                          : mesh.layout.owned.contains(mesh.walls.ghosts[site.ghost].cell);
    if (!mine) continue;
    const Vec<Dim> point = mesh.walls.on_body(site.point, site.body);
    sites_.push_back({number, blind_link, point - problem.obstacles[site.body].pivot,
                      dot(gradient, point - origins[site.body])});
  }
}

template <int Dim>
Vec<Dim> LoadMeter<Dim>::unfelt_force() const {
  Vec<Dim> push = unfelt_;
  for (const Face& face : faces_) {
    const WallLink<Dim>& link = mesh_.links[face.link];
    push += face.mean_pressure * link.outward_area() +
            link.sliver() * (problem_.mean_pressure_gradient + sliver_drives_[link.wall->body]);
  }
  mesh_.layout.ranks.sum(push);
  return push;
}

/// What leaves a fluid cell through a wall face reaches the body, but for what the sliver of
/// fluid in between keeps or adds.
template <int Dim>
void LoadMeter<Dim>::add_stresses(const Flow<Dim>& flow, const SourceValues<Dim>& sources,
                                  const Face& face, double reference, double time) {
  const WallLink<Dim>& link = mesh_.links[face.link];
  const Vec<Dim> outward = link.outward_area();
  Vec<Dim> inner;
  Vec<Dim> beyond;
  Vec<Dim> slope;
  Vec<Dim> acceleration = problem_.force(link.wall->point, time) - flow.frame_acceleration +
                          sliver_drives_[link.wall->body];
  for (int a = 0; a < Dim; ++a) {
    std::tie(inner[a], beyond[a]) = mid_stage_values(flow, mesh_, a, face.link);
    slope[a] = mid_stage_slope(flow, mesh_, a, face.link);
  }
  if (flow.has_scalar()) {
    const auto [in_cell, past_face] = mid_stage_values(flow, mesh_, Dim, face.link);
    acceleration += (in_cell + past_face) / 2 * problem_.scalar->gravity;
  }
  const double half_width = link.volume / link.area / 2;
  double pressure = flow.pressure[link.inner];
  if (mesh_.order == 4) {
    const OddFace& odd = mesh_.odd.faces[mesh_.odd.of_links[face.link]];
    pressure = odd.pressure(flow.pressure) +
               odd.force_arm * sources.acceleration(flow, link.inner)[link.axis()];
  } else if (link.wall->blind()) {
    pressure += half_width * link.direction() * sources.acceleration(flow, link.inner)[link.axis()];
  } else {
    pressure += half_width / link.distance * (flow.pressure[link.beyond] - pressure);
  }
  const Vec<Dim> on_face = (inner + beyond) / 2;
  const Vec<Dim> from_sides = (pressure - reference) * face.sliver_end;
  unfelt_ += from_sides;
  const Vec<Dim> force = from_sides + (pressure - reference + face.mean_pressure) * outward -
                         problem_.viscosity * link.area * slope + link.sliver() * acceleration;
  BodyLoad<Dim>& load = loads_[link.wall->body];
  load.force += force;
  // The Laplacian's flux lacks the transposed velocity gradient, which has no net force round a
  // body, but has a torque where the wall turns. A belt, which need not be closed, does not.
  load.torque += cross(face.arm, force);
  const GivenVector<Dim>& sliding = problem_.obstacles[link.wall->body].velocity;
  const Vec<Dim> belt = sliding && sliding.uniform ? sliding({}, time) : Vec<Dim>{};
  load.torque += problem_.viscosity * cross(outward, on_face - belt);
  load.leak -= outflow(flow, link) - given_faces_.own_outflow(flow, face.link);
  load.area += norm(link.wall_area);
}

template <int Dim>
void LoadMeter<Dim>::add_carried(const Flow<Dim>& flow, const Face& face) {
  const WallLink<Dim>& link = mesh_.links[face.link];
  BodyLoad<Dim>& load = loads_[link.wall->body];
  const double conductance = upwind_conductance(flow, mesh_, face.link);
  Vec<Dim> force;
  for (int a = 0; a < Dim; ++a) {
    const auto [inner, beyond] = mid_stage_values(flow, mesh_, a, face.link);
    force[a] =
        outflow(flow, link) * (inner + beyond) / 2 + conductance * (inner - beyond) -
        sliver_gain(flow, mesh_, a, face.link) +
        link.direction() * link.area * cubic_advection(flow, mesh_, a, face.link, flow.last_stage);
  }
  load.force += force;
  load.torque += cross(face.arm, force);
  if (flow.has_scalar() && !gives_scalar_flux(problem_, *link.wall)) {
    const Transported<Dim>& scalar = flow.scalar();
    const double on_face = (scalar.value[link.inner] + value_beyond(scalar, mesh_, face.link)) / 2;
    load.scalar_flux += sliver_gain(flow, mesh_, Dim, face.link) -
                        outflow(flow, link) * (on_face - scalar.at_links.now[face.link]);
  }
  if (flow.wall_motions.empty()) return;
  // The laid wall stands still, so the fluid that follows the true one passes through it.
  const Vec<Dim> on_wall = face.arm - link.to_face + problem_.obstacles[link.wall->body].pivot;
  const Vec<Dim> rigid = flow.wall_motions[link.wall->body].velocity_at(on_wall);
  const Vec<Dim> swept =
      norm(link.wall_area) * dot(rigid, link.wall->normal) * wall_velocity(flow, face.link);
  load.force += swept;
  load.torque += cross(face.arm - link.to_face, swept);
  unfelt_ += swept;
}

template <int Dim>
void LoadMeter<Dim>::add_scalar_flux(const Flow<Dim>& flow, const SourceValues<Dim>& sources,
                                     int link_number) {
  const WallLink<Dim>& link = mesh_.links[link_number];
  const Transported<Dim>& scalar = flow.scalar();
  const double given = scalar.at_links.now[link_number];
  double& flux = loads_[link.wall->body].scalar_flux;
  if (scalar.conditions[link.wall->body] == Condition::neumann) {
    flux -= scalar.diffusivity * given * norm(link.wall_area);
    return;
  }
  flux += scalar.diffusivity * link.area * mid_stage_slope(flow, mesh_, Dim, link_number) -
          link.sliver() * sources.scalar_source(flow, link.inner);
}

template <int Dim>
void LoadMeter<Dim>::exchange_stencil_cells(Flow<Dim>& flow) {
  PerAxis<double*, Dim + 1> fields{flow.pressure.data()};
  for (int a = 0; a < Dim; ++a) fields[a + 1] = flow.transported[a].value.data();
  stencil_cells_(fields);
  if (flow.has_scalar()) stencil_cells_(flow.scalar().value);
}

template <int Dim>
SiteValues<Dim> LoadMeter<Dim>::values_at(const Flow<Dim>& flow, const Site& own) const {
  const WallSite<Dim>& site = mesh_.surface.sites[own.number];
  const WallLink<Dim>* link = own.blind_link < 0 ? nullptr : &mesh_.links[own.blind_link];
  const auto from_stencil = [&](const Field& field) {
    return wall_state(mesh_.walls, site.ghost, offsets_.of(field.data()));
  };
  const auto state_of = [&](const Transported<Dim>& one) {
    if (link == nullptr) return from_stencil(one.value);
    const double inner = one.value[link->inner];
    const double jump = value_beyond(one, mesh_, own.blind_link) - inner;
    const double step = std::max(link->normal_step(), link->distance / 2);
    return WallState<Dim>{inner + std::max(link->wall->reach, 0.5) * jump,
                          -jump / step * site.normal};
  };
  SiteValues<Dim> values;
  values.pressure = link ? flow.pressure[link->inner] : from_stencil(flow.pressure).value;
  values.pressure += own.mean_pressure;
  for (int a = 0; a < Dim; ++a) {
    const Vec<Dim> gradient = problem_.viscosity * state_of(flow.transported[a]).gradient;
    values.stress[a] += dot(gradient, site.normal);
    values.stress += site.normal[a] * gradient;
  }
  if (flow.has_scalar()) {
    const WallState<Dim> scalar = state_of(flow.scalar());
    values.scalar = scalar.value;
    values.scalar_flux = -flow.scalar().diffusivity * dot(scalar.gradient, site.normal);
  }
  return values;
}

template <int Dim>
const std::vector<BodyLoad<Dim>>& LoadMeter<Dim>::loads(Flow<Dim>& flow,
                                                        const SourceValues<Dim>& sources,
                                                        double time, LoadTerms terms) {
  if (loads_.empty()) return loads_;
  const double reference = reference_ = reference_pressure(problem_, mesh_, flow);
  std::ranges::fill(loads_, BodyLoad<Dim>{});
  unfelt_ = {};
  exchange_stencil_cells(flow);
  for (const Face& face : faces_) {
    add_stresses(flow, sources, face, reference, time);
    if (terms == LoadTerms::all) add_carried(flow, face);
    if (flow.has_scalar()) add_scalar_flux(flow, sources, face.link);
  }
  for (const Site& own : sites_) {
    const WallSite<Dim>& site = mesh_.surface.sites[own.number];
    const SiteValues<Dim> values = values_at(flow, own);
    const Vec<Dim> pressure_force = (reference - values.pressure) * site.area;
    const Vec<Dim> friction_force = norm(site.area) * values.stress;
    BodyLoad<Dim>& load = loads_[site.body];
    load.pressure_force += pressure_force;
    load.friction_force += friction_force;
    load.surface_torque += cross(own.arm, pressure_force + friction_force);
  }
  sum_records(mesh_.layout.ranks, loads_);
  for (std::size_t body = 0; body < flow.wall_motions.size(); ++body) {
    if (!flow.wall_motions[body].moves) continue;
    const Vec<Dim> shift = flow.wall_motions[body].laid.centre() - problem_.obstacles[body].pivot;
    BodyLoad<Dim>& load = loads_[body];
    load.torque -= cross(shift, load.force);
    load.surface_torque -= cross(shift, load.pressure_force + load.friction_force);
  }
  return loads_;
}

template <int Dim>
const std::vector<SiteValues<Dim>>& LoadMeter<Dim>::site_values(Flow<Dim>& flow) {
  std::ranges::fill(site_values_, SiteValues<Dim>{});
  exchange_stencil_cells(flow);
  for (const Site& site : sites_) site_values_[site.number] = values_at(flow, site);
  sum_records(mesh_.layout.ranks, site_values_);
  return site_values_;
}

template class LoadMeter<2>;
template class LoadMeter<3>;

}  // namespace ghostcell
