// The paper's surface formulas: values and gradients on the wall, and the force that they give.
#include "ghostcell/recon/surface.hpp"

#include <fmt/format.h>

#include <numbers>

#include "ghostcell/recon/shapes.hpp"
#include "verify/src/orders.hpp"
#include "verify/src/specimens.hpp"
#include "verify/src/study.hpp"

namespace ghostcell::verify {
namespace {

template <int Dim>
std::vector<int> surface_grids() {
  return Dim == 2 ? std::vector{64, 128, 256, 512} : std::vector{16, 24, 36, 54};
}

struct WallErrors {
  Norms value;
  Norms gradient;
};

template <int Dim>
WallErrors wall_errors(const Walls<Dim>& walls, ExactField<Dim> field, Condition condition) {
  CellValues<Dim> values = reconstructed(walls, field, condition);
  WallErrors errors;
  for (const WallSite<Dim>& site : build_surface(walls).sites) {
    if (site.ghost < 0) continue;
    const WallState<Dim> state = wall_state(walls, site.ghost, values.view());
    const Jet<Dim> exact = field(site.point);
    errors.value.add(state.value - exact.value, norm(site.area));
    errors.gradient.add(norm(state.gradient - exact.gradient), norm(site.area));
  }
  return errors;
}

template <int Dim>
void check_exactness(const Subject& subject, Scheme scheme, Findings& findings) {
  double largest = 0;
  for (const Specimen<Dim>& specimen : curved_specimens<Dim>()) {
    for (const double stretch : {0.0, 0.4}) {
      const Grid<Dim> grid = box_grid<Dim>(Dim == 2 ? 64 : 24, stretch);
      const Walls<Dim> walls = subject.walls<Dim>(grid, {specimen.body}, {scheme});
      for (const Condition condition : both_conditions) {
        const WallErrors errors = wall_errors(walls, multilinear_field<Dim>, condition);
        largest = worse(largest, worse(errors.value.max(), errors.gradient.max()));
      }
    }
  }
  findings.at_most("error", "largest error of a multilinear field's wall values and gradients",
                   largest, 1e-9);
}

/// Each is measured under the condition that does not prescribe it.
template <int Dim>
void check_smooth_orders(const Subject& subject, const NamedScheme& named, Findings& findings) {
  const Body<Dim> ball = curved_specimens<Dim>().front().body;
  for (const int cells : surface_grids<Dim>()) {
    const Walls<Dim> walls = subject.walls<Dim>(box_grid<Dim>(cells), {ball}, {named.scheme});
    findings.table.add_row(2.0 / cells);
    findings.table.record("value", wall_errors(walls, smooth_field<Dim>, Condition::neumann).value);
    findings.table.record("gradient",
                          wall_errors(walls, smooth_field<Dim>, Condition::dirichlet).gradient);
  }
  const SchemeClaims& claims = named.claims;
  const double slope =
      std::min(claims.wall_gradient, std::max<double>(claims.flux_walls, claims.exact_degree));
  check_or_report_orders(findings, {{"value", slope > 0 ? first_order * (slope + 1) : 0},
                                    {"gradient", first_order * claims.wall_gradient}});
}

template <int Dim>
Vec<Dim> force_of_linear_pressure(const Walls<Dim>& walls) {
  const auto pressure = [&](const Index<Dim>& cell) { return walls.grid.centre(cell)[0]; };
  Vec<Dim> force;
  for (const WallSite<Dim>& site : build_surface(walls).sites) {
    force -= site.area * (site.ghost < 0 ? pressure(walls.faces[site.face].cell)
                                         : wall_state(walls, site.ghost, pressure).value);
  }
  return force;
}

/// By the divergence theorem the force of p = x is minus the body's volume, along x.
template <int Dim>
Study buoyancy_study(const std::string& name, ShapePtr<Dim> shape, double volume, double order) {
  return {"surface.force." + name, [=](const Subject& subject, Findings& findings) {
            for (const int cells : surface_grids<Dim>()) {
              const Walls<Dim> walls = subject.walls<Dim>(box_grid<Dim>(cells), {{shape}}, {});
              findings.table.add_row(2.0 / cells);
              findings.table.record(
                  "force", norm(force_of_linear_pressure(walls) / volume + Vec<Dim>::unit(0)));
            }
            findings.at_most("error", "force of p = x against minus the volume, on the finest grid",
                             findings.table.finest_error("force"), 0.005);
            check_orders(findings, {{"force", order}});
          }};
}

template <int Dim>
void add_wall_values_in(Catalogue& catalogue) {
  for (const NamedScheme& named : all_schemes(Dim)) {
    if (named.claims.exact_degree > 0) {
      catalogue.push_back({fmt::format("surface.exact.{}d.{}", Dim, named.name),
                           [=](const Subject& subject, Findings& findings) {
                             check_exactness<Dim>(subject, named.scheme, findings);
                           }});
    }
    catalogue.push_back({fmt::format("surface.smooth.{}d.{}", Dim, named.name),
                         [=](const Subject& subject, Findings& findings) {
                           check_smooth_orders<Dim>(subject, named, findings);
                         }});
  }
}

}  // namespace

void add_surface_studies(Catalogue& catalogue) {
  using std::numbers::pi;
  add_wall_values_in<2>(catalogue);
  add_wall_values_in<3>(catalogue);
  const Vec<2> centre = off_centre<2>();
  catalogue.insert(
      catalogue.end(),
      {buoyancy_study<2>("circle", make_ball(centre, 1.0), pi / 4, second_order),
       buoyancy_study<2>("square", make_box<2>(centre, {1, 1}), 1, rough_first_order),
       buoyancy_study<2>("turned_square", make_box<2>(centre, {1, 1}, 30), 1, rough_first_order),
       buoyancy_study<3>("sphere", make_ball(off_centre<3>(), 1.0), pi / 6, second_order)});
}

}  // namespace ghostcell::verify
