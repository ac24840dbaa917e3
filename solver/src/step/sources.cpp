#include "solver/src/step/sources.hpp"

#include "solver/src/step/odd_face_terms.hpp"
#include "solver/src/walls/reduce.hpp"

namespace ghostcell {
namespace {

template <int Dim>
Pack given_pack(const Place<Dim>& place, const CellValues& values) {
  return values.cells.size() > 0 ? place(values.cells) : broadcast(values.uniform);
}

}  // namespace

template <int Dim>
void Sources<Dim>::add(Flow<Dim>& flow, const Stage& stage) const {
  add_volume_terms(flow, stage);
  balance_lone_cells(flow, mesh, values, stage);
  // With order 2, G p sees no slope across a blind face, where the pressure in truth balances the
  // force.
  for (const int k : mesh.blind_links) {
    const WallLink<Dim>& link = mesh.links[k];
    if (!link.owned || mesh.order == 4) continue;
    const int a = link.axis();
    const double share = mesh.metrics[a].gradient(link.direction())[link.index()] * link.distance;
    flow.transported[a].add_explicit(link.inner, -share * values.acceleration(flow, link.inner)[a],
                                     stage);
  }
  const std::vector<SpongeCell>& sponge = values.sponge_cells();
  split_among(std::min(Dim, parts_for(sponge.size())), Dim, [&](int, int a, int end) {
    for (; a < end; ++a) {
      for (const SpongeCell& cell : sponge) {
        if (!mesh.active(cell.at)) continue;
        flow.transported[a].add_explicit(cell.at, values.sponge_acceleration(flow, cell, a), stage);
      }
    }
  });
}

template <int Dim>
void Sources<Dim>::add_volume_terms(Flow<Dim>& flow, const Stage& stage) const {
  const ScalarModel<Dim> none;
  const ScalarModel<Dim>& scalar = problem.scalar ? *problem.scalar : none;
  for (int a = 0; a < Dim; ++a) {
    const double gravity = scalar.gravity[a];
    const double inertial = -flow.frame_acceleration[a];
    const bool forced = values.force(a).uniform != 0 || values.force(a).cells.size() > 0;
    if (gravity == 0 && inertial == 0 && !forced) continue;
    for_each_pack(mesh, mesh.layout.owned, [&](const Place<Dim>& place) {
      const Pack buoyancy = gravity == 0 ? Pack{} : gravity * place(flow.scalar().value);
      add_explicit(place, mesh, flow.transported[a],
                   given_pack(place, values.force(a)) + buoyancy + inertial, stage);
    });
  }
  if (!scalar.source && norm(scalar.background_gradient) == 0) return;
  for_each_pack(mesh, mesh.layout.owned, [&](const Place<Dim>& place) {
    Pack source = given_pack(place, values.given_scalar_source());
    unrolled<Dim>(
        [&](int a) { source -= scalar.background_gradient[a] * place(flow.transported[a].value); });
    add_explicit(place, mesh, flow.scalar(), source, stage);
  });
}

template <int Dim>
double Sources<Dim>::acceleration_rate(const Flow<Dim>& flow) const {
  if (!is_forced(problem)) return 0;
  const Vec<Dim> gravity = problem.scalar ? problem.scalar->gravity : Vec<Dim>{};
  return std::sqrt(largest_in_fluid(mesh, [&](const Place<Dim>& place) {
    const Pack density = flow.has_scalar() ? place(flow.scalar().value) : Pack{};
    Pack sum{};
    unrolled<Dim>([&](int a) {
      sum += magnitude(given_pack(place, values.force(a)) + gravity[a] * density) *
             place(mesh.metrics[a].inverse_width, a);
    });
    return sum;
  }));
}

template <int Dim>
double Sources<Dim>::buoyancy_frequency(const Flow<Dim>& flow) const {
  if (!problem.scalar || norm(problem.scalar->gravity) == 0) return 0;
  const double squared_gradient = largest_in_fluid(mesh, [&](const Place<Dim>& place) {
    Pack sum{};
    unrolled<Dim>([&](int a) {
      const Pack gradient =
          slope(place, mesh, flow.scalar().value, a) + problem.scalar->background_gradient[a];
      sum += gradient * gradient;
    });
    return sum;
  });
  return std::sqrt(norm(problem.scalar->gravity) * std::sqrt(squared_gradient));
}

template struct Sources<2>;
template struct Sources<3>;

}  // namespace ghostcell
