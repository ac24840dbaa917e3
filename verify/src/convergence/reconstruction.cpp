// The reconstruction alone: exact values in the fluid, and the error of what the ghosts get.
#include <fmt/format.h>

#include "verify/src/orders.hpp"
#include "verify/src/specimens.hpp"
#include "verify/src/study.hpp"

namespace ghostcell::verify {
namespace {

template <int Dim>
Norms ghost_errors(const Walls<Dim>& walls, Condition condition) {
  CellValues<Dim> values = reconstructed(walls, smooth_field<Dim>, condition);
  Norms errors;
  for (const Ghost<Dim>& ghost : walls.ghosts) {
    errors.add(values.view()(ghost.cell) - smooth_field(walls.grid.centre(ghost.cell)).value);
  }
  return errors;
}

/// An error in the normal derivative reaches the ghost over a distance of order h.
std::vector<LeastOrder> ghost_orders(const SchemeClaims& claims) {
  const double dirichlet = std::max(claims.value_walls, claims.exact_degree + 1.0);
  return {{"dirichlet", claims.value_walls > 0 ? first_order * dirichlet : 0},
          {"neumann", claims.flux_walls > 0 ? first_order * (claims.flux_walls + 1) : 0}};
}

template <int Dim>
Study reconstruction_study(const std::string& name, const Method& method) {
  return {fmt::format("convergence.reconstruction.{}d.{}", Dim, name),
          [=](const Subject& subject, Findings& findings) {
            const Body<Dim> ball = curved_specimens<Dim>().front().body;
            for (const int cells : Dim == 2 ? std::vector{32, 64, 128, 256, 512}
                                            : std::vector{16, 24, 36, 54, 81, 122}) {
              const Walls<Dim> walls = subject.walls<Dim>(box_grid<Dim>(cells), {ball}, method);
              findings.table.add_row(2.0 / cells);
              for (const Condition condition : both_conditions) {
                findings.table.record(name_of(condition), ghost_errors(walls, condition));
              }
            }
            check_or_report_orders(findings, ghost_orders(wall_scheme(method.scheme).claims));
          }};
}

template <int Dim>
void add_reconstruction_in(Catalogue& catalogue) {
  for (const NamedScheme& named : all_schemes(Dim)) {
    catalogue.push_back(reconstruction_study<Dim>(named.name, {named.scheme}));
  }
  catalogue.push_back(reconstruction_study<Dim>("second_layer", {.layers = 2}));
}

}  // namespace

void add_reconstruction_studies(Catalogue& catalogue) {
  add_reconstruction_in<2>(catalogue);
  add_reconstruction_in<3>(catalogue);
}

}  // namespace ghostcell::verify
