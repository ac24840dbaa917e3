#include "solver/src/loads.hpp"

namespace ghostcell {
namespace {

/// For records that hold nothing but doubles.
template <class Record>
void sum_records(const Communicator& ranks, std::vector<Record>& records) {
  static_assert(std::is_trivially_copyable_v<Record> && sizeof(Record) % sizeof(double) == 0);
  ranks.sum({reinterpret_cast<double*>(records.data()),
             records.size() * sizeof(Record) / sizeof(double)});
}

}  // namespace

template <int Dim>
LoadMeter<Dim>::LoadMeter(const Problem<Dim>& problem, const Mesh<Dim>& mesh,
                          const Surface<Dim>& surface)
    : problem_(problem),
      mesh_(mesh),
      surface_(surface),
      offsets_(mesh.grid(), mesh.layout),
      stencil_cells_(mesh.layout, stencil_transfers(mesh.walls, mesh.layout.decomposition)),
      loads_(problem.obstacles.size()),
      site_values_(surface.sites.size()) {
  std::vector<int> link_of_face(mesh.walls.faces.size(), -1);
  for (int k = 0; k < mesh.links.size(); ++k) {
    const WallLink<Dim>& link = mesh.links[k];
    if (!link.owned) continue;
    const WallFace<Dim>& wall = *link.wall;
    const std::size_t number = link.wall - mesh.walls.faces.data();
    link_of_face[number] = k;
    const double half_width = mesh.grid()[wall.axis].width(link.index()) / 2;
    const double area = mesh.grid().face_area(link.cell, wall.axis);
    const Vec<Dim> from_wall = mesh.grid().centre(link.cell) - wall.point +
                               wall.direction * half_width * Vec<Dim>::unit(wall.axis);
    const Vec<Dim> arm =
        mesh.walls.on_body(wall.point, wall.body) + from_wall - problem.obstacles[wall.body].pivot;
    const double sliver = area * std::abs(wall.normal[wall.axis]) * dot(from_wall, wall.normal);
    faces_.push_back(
        {k, area, half_width / link.distance, sliver, arm, surface.patches[number].area, {}});
  }
  for (int number = 0; number < surface.sites.size(); ++number) {
    const WallSite<Dim>& site = surface.sites[number];
    const int blind_link = site.ghost < 0 ? link_of_face[site.face] : -1;
    const bool mine = site.ghost < 0
                          ? blind_link >= 0
                          : mesh.layout.owned.contains(mesh.walls.ghosts[site.ghost].cell);
    if (!mine) continue;
    sites_.push_back(
        {number, blind_link,
         mesh.walls.on_body(site.point, site.body) - problem.obstacles[site.body].pivot});
  }
}

template <int Dim>
Vec<Dim> LoadMeter<Dim>::sliver_velocity(const Flow<Dim>& flow, const Face& face) const {
  Vec<Dim> mean;
  for (int a = 0; a < Dim; ++a) {
    const Transported<Dim>& one = flow.carried[a];
    const double on_face =
        (one.value[mesh_.links[face.link].inner] + one.beyond(mesh_, face.link)) / 2;
    mean[a] = (on_face + one.at_links.now[face.link]) / 2;
  }
  return mean;
}

template <int Dim>
void LoadMeter<Dim>::begin_step(const Flow<Dim>& flow, double dt) {
  for (Face& face : faces_) face.sliver_velocity_before = sliver_velocity(flow, face);
  dt_ = dt;
}

/// What leaves a fluid cell through a wall face reaches the body, but for what the sliver of
/// fluid in between keeps or adds.
template <int Dim>
void LoadMeter<Dim>::add_exchange(const Flow<Dim>& flow, const Face& face, double time) {
  const WallLink<Dim>& link = mesh_.links[face.link];
  BodyLoad<Dim>& load = loads_[link.wall->body];
  const Vec<Dim> outward = link.direction() * face.area * Vec<Dim>::unit(link.axis());
  const double outflow = outward[link.axis()] * flow.face_velocity[link.axis()][link.face()];
  Vec<Dim> inner;
  Vec<Dim> beyond;
  Vec<Dim> wall;
  for (int a = 0; a < Dim; ++a) {
    inner[a] = flow.carried[a].value[link.inner];
    beyond[a] = flow.carried[a].beyond(mesh_, face.link);
    wall[a] = flow.carried[a].at_links.now[face.link];
  }
  double pressure = flow.pressure[link.inner];
  if (!link.wall->blind()) pressure += face.weight * (flow.pressure[link.beyond] - pressure);
  const Vec<Dim> on_face = (inner + beyond) / 2;
  const double conductance = face.area / link.distance;

  Vec<Dim> acceleration = problem_.force(link.wall->point, time);
  if (dt_ > 0) acceleration -= (sliver_velocity(flow, face) - face.sliver_velocity_before) / dt_;
  if (flow.has_scalar()) {
    const Transported<Dim>& scalar = flow.scalar();
    const double jump = scalar.beyond(mesh_, face.link) - scalar.value[link.inner];
    const double mean = scalar.value[link.inner] + jump / 2;
    acceleration += mean * problem_.scalar->gravity;
    load.scalar_flux += scalar.diffusivity * conductance * jump;
    if (scalar.conditions[link.wall->body] == Condition::dirichlet) {
      load.scalar_flux -= outflow * (mean - scalar.at_links.now[face.link]);
    }
  }
  const Vec<Dim> force = outflow * on_face + pressure * outward +
                         problem_.viscosity * conductance * (inner - beyond) +
                         face.sliver * acceleration;
  load.force += force;
  // The Laplacian's flux lacks the transposed velocity gradient, which has no net force round a
  // body, but has a torque where the wall moves.
  load.torque += cross(face.arm, force) + problem_.viscosity * cross(outward, on_face);
  load.leak -= outflow + dot(wall, face.wall_area);
  load.area += norm(face.wall_area);
}

template <int Dim>
void LoadMeter<Dim>::exchange_stencil_cells(Flow<Dim>& flow) {
  PerAxis<double*, Dim + 1> fields{flow.pressure.data()};
  for (int a = 0; a < Dim; ++a) fields[a + 1] = flow.carried[a].value.data();
  stencil_cells_(fields);
  if (flow.has_scalar()) stencil_cells_(flow.scalar().value);
}

template <int Dim>
SiteValues<Dim> LoadMeter<Dim>::values_at(const Flow<Dim>& flow, const Site& own) const {
  const WallSite<Dim>& site = surface_.sites[own.number];
  const WallLink<Dim>* link = own.blind_link < 0 ? nullptr : &mesh_.links[own.blind_link];
  const auto from_stencil = [&](const Field& field) {
    return wall_state(mesh_.walls.ghosts[site.ghost], offsets_.of(field.data()));
  };
  const auto state_of = [&](const Transported<Dim>& one) {
    if (link == nullptr) return from_stencil(one.value);
    const double inner = one.value[link->inner];
    const double jump = one.beyond(mesh_, own.blind_link) - inner;
    const double step = std::max(one.normal_step(*link), link->distance / 2);
    return WallState<Dim>{inner + std::max(link->wall->reach, 0.5) * jump,
                          -jump / step * site.normal};
  };
  SiteValues<Dim> values;
  values.pressure = link ? flow.pressure[link->inner] : from_stencil(flow.pressure).value;
  for (int a = 0; a < Dim; ++a) {
    const Vec<Dim> gradient = problem_.viscosity * state_of(flow.carried[a]).gradient;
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
const std::vector<BodyLoad<Dim>>& LoadMeter<Dim>::loads(Flow<Dim>& flow, double time) {
  std::ranges::fill(loads_, BodyLoad<Dim>{});
  exchange_stencil_cells(flow);
  for (const Face& face : faces_) add_exchange(flow, face, time);
  for (const Site& own : sites_) {
    const WallSite<Dim>& site = surface_.sites[own.number];
    const SiteValues<Dim> values = values_at(flow, own);
    const Vec<Dim> pressure_force = -values.pressure * site.area;
    const Vec<Dim> friction_force = norm(site.area) * values.stress;
    BodyLoad<Dim>& load = loads_[site.body];
    load.pressure_force += pressure_force;
    load.friction_force += friction_force;
    load.surface_torque += cross(own.arm, pressure_force + friction_force);
  }
  sum_records(mesh_.layout.ranks, loads_);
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

template <int Dim>
PerAxis<double, 2 * Dim> LoadMeter<Dim>::side_scalar_fluxes(const Flow<Dim>& flow) const {
  PerAxis<double, 2 * Dim> fluxes{};
  for (int side = 0; side < 2 * Dim && flow.has_scalar(); ++side) {
    const SideCells<Dim>& cells = mesh_.sides[side];
    const Field& scalar = flow.scalar().value;
    for_each_section_cell(cells.box, [&](const Index<Dim>& cell) {
      const Offset at = mesh_.layout.offset(cell);
      if (!mesh_.active(at)) return;
      fluxes[side] += flow.scalar().diffusivity * mesh_.grid().face_area(cell, cells.axis) *
                      (scalar[at + cells.outward] - scalar[at]) /
                      mesh_.grid()[cells.axis].width(cells.index());
    });
  }
  mesh_.layout.ranks.sum(fluxes);
  return fluxes;
}

template class LoadMeter<2>;
template class LoadMeter<3>;

}  // namespace ghostcell
