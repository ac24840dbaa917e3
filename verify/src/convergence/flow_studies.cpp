// Runs the solver on a manufactured flow, and measures its errors.
#include <fmt/format.h>

#include "verify/src/convergence/manufactured.hpp"

namespace ghostcell::verify {
namespace {

template <int Dim>
Simulation<Dim> simulate(const Subject& subject, const ManufacturedFlow<Dim>& flow, Scheme scheme,
                         int cells, int steps) {
  constexpr double runaway_courant = 50;
  Problem<Dim> problem = manufactured_problem(flow, cells, scheme);
  problem.wall_flux = flow.wall_flux;
  problem.order = flow.order;
  Walls<Dim> walls = checked_walls(problem);
  subject.in<Dim>().alter_walls(walls);
  Simulation<Dim> simulation(std::move(problem), std::move(walls));
  const double dt = flow.end / steps;
  for (int step = 1; step <= steps; ++step) {
    simulation.advance(dt);
    if (!(simulation.stable_step(runaway_courant) >= dt)) {
      throw std::runtime_error(
          fmt::format("diverged at step {} on the grid of {} cells", step, cells));
    }
  }
  return simulation;
}

template <int Dim>
Vec<Dim> velocity_at(const Simulation<Dim>& simulation, const Index<Dim>& cell) {
  Vec<Dim> velocity;
  for (int a = 0; a < Dim; ++a) velocity[a] = simulation.velocity(a)(cell);
  return velocity;
}

template <int Dim>
Vec<Dim> viscous_traction(const JetVector<Dim>& velocity, const Vec<Dim>& normal,
                          double viscosity) {
  Vec<Dim> traction;
  for (int a = 0; a < Dim; ++a) {
    traction[a] += dot(velocity[a].gradient, normal);
    traction += normal[a] * velocity[a].gradient;
  }
  return viscosity * traction;
}

/// The solver's pressure is that of its last stage's middle.
template <int Dim>
double exact_pressure(const ManufacturedFlow<Dim>& flow, const Simulation<Dim>& simulation,
                      const Vec<Dim>& x) {
  return exact_state(flow, x, flow.end - simulation.clock().last_step / 6).pressure.value;
}

template <int Dim>
void record_wall_errors(const ManufacturedFlow<Dim>& flow, Simulation<Dim>& simulation,
                        double pressure_level, ConvergenceTable& table) {
  const std::vector<SiteValues<Dim>>& values = simulation.site_values();
  Norms shear;
  Norms pressure;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const WallSite<Dim>& site = simulation.surface().sites[i];
    const ExactState<Dim> exact = exact_state(flow, site.point, flow.end);
    const Vec<Dim> miss =
        values[i].stress - viscous_traction(exact.velocity, site.normal, flow.viscosity);
    shear.add(norm(miss - dot(miss, site.normal) * site.normal), norm(site.area));
    pressure.add(values[i].pressure - pressure_level - exact_pressure(flow, simulation, site.point),
                 norm(site.area));
  }
  table.record("wall_shear", shear);
  table.record("wall_pressure", pressure);
  if (!flow.torque) return;
  // The worse of the body's and the vessel's, as either error alone may pass through zero.
  const std::vector<BodyLoad<Dim>>& loads = simulation.loads();
  const auto worse = [&](Vec<3> BodyLoad<Dim>::*torque) {
    return std::max(std::abs((loads.front().*torque)[2] / *flow.torque - 1),
                    std::abs((loads.back().*torque)[2] / *flow.torque + 1));
  };
  table.record("torque", worse(&BodyLoad<Dim>::torque));
  table.record("surface_torque", loads.front().surface_torque[2] / *flow.torque - 1);
}

template <int Dim>
void record_errors(const ManufacturedFlow<Dim>& flow, Simulation<Dim>& simulation,
                   ConvergenceTable& table) {
  const Walls<Dim>& walls = simulation.walls();
  const auto exact = [&](const Index<Dim>& cell) {
    return exact_state(flow, walls.grid.centre(cell), flow.end);
  };
  const CellError<Dim> velocity = [&](const Index<Dim>& cell) {
    return norm(velocity_at(simulation, cell) - values_of<Dim>(exact(cell).velocity));
  };
  const CellError<Dim> pressure = [&](const Index<Dim>& cell) {
    return simulation.pressure()(cell) - exact_pressure(flow, simulation, walls.grid.centre(cell));
  };
  const CellError<Dim> scalar = [&](const Index<Dim>& cell) {
    return simulation.scalar()(cell) - exact(cell).scalar.value;
  };
  table.record("velocity", fluid_norms(walls, velocity));
  table.record("pressure", fluid_norms(walls, pressure, true));
  if (flow.scalar) table.record("scalar", fluid_norms(walls, scalar));
  if (!flow.bodies.empty())
    record_wall_errors(flow, simulation, fluid_mean(walls, pressure), table);
}

/// No forcing can make up for divergence, so a slip in a new solution is named as such.
template <int Dim>
void require_solenoidal(const ManufacturedFlow<Dim>& flow) {
  const Grid<Dim> grid = box_grid<Dim>(5);
  for_each_cell(grid.box(), [&](const Index<Dim>& cell) {
    const ExactState<Dim> exact = exact_state(flow, grid.centre(cell), flow.end);
    double divergence = 0;
    double size = 1;
    for (int a = 0; a < Dim; ++a) {
      divergence += exact.velocity[a].gradient[a];
      size += norm(exact.velocity[a].gradient);
    }
    if (std::abs(divergence) > 1e-10 * size) {
      throw std::logic_error("the exact velocity is not free of divergence");
    }
  });
}

template <int Dim>
int steps_on(const ManufacturedFlow<Dim>& flow, int cells) {
  const double shortening =
      flow.order == 4 || flow.squared_steps ? 1.0 * cells / flow.grids.front() : 1;
  return std::max(1, static_cast<int>(
                         std::lround(flow.end * cells * shortening / (2 * flow.step_per_spacing))));
}

template <int Dim>
void refine_grid(const Subject& subject, const ManufacturedFlow<Dim>& flow,
                 const NamedScheme& named, Findings& findings) {
  ConvergenceTable& table = findings.table;
  for (const int cells : flow.grids) {
    table.add_row(2.0 / cells);
    Simulation<Dim> simulation =
        simulate(subject, flow, named.scheme, cells, steps_on(flow, cells));
    record_errors(flow, simulation, table);
  }
}

/// Between two runs whose walls are the same.
Norms shear_differences(Simulation<2>& coarse, Simulation<2>& fine) {
  Norms shear;
  const std::vector<SiteValues<2>>& first = coarse.site_values();
  const std::vector<SiteValues<2>>& second = fine.site_values();
  for (std::size_t i = 0; i < first.size(); ++i) {
    const WallSite<2>& site = fine.surface().sites[i];
    shear.add(cross(first[i].stress - second[i].stress, site.normal)[2], norm(site.area));
  }
  return shear;
}

/// Each run is compared with the next, which leaves out the error in space.
void refine_step(const Subject& subject, const ManufacturedFlow<2>& flow, const NamedScheme& named,
                 Findings& findings) {
  ConvergenceTable& table = findings.table;
  const int cells = flow.grids.front();
  int steps = steps_on(flow, cells);
  Simulation<2> coarse = simulate(subject, flow, named.scheme, cells, steps);
  for (int halving = 0; halving < 4; ++halving, steps *= 2) {
    table.add_row(flow.end / steps);
    Simulation<2> fine = simulate(subject, flow, named.scheme, cells, 2 * steps);
    // Moving walls are laid half a step before the end, so a few cells are fluid in one run only.
    const auto difference = [&](const auto& of) -> CellError<2> {
      return [&](const Index<2>& cell) {
        return coarse.walls().tags(cell) == Tag::fluid ? of(cell) : 0;
      };
    };
    const auto velocity = [&](const Index<2>& cell) {
      return norm(velocity_at(coarse, cell) - velocity_at(fine, cell));
    };
    const auto pressure = [&](const Index<2>& cell) {
      const Vec<2> x = fine.walls().grid.centre(cell);
      return coarse.pressure()(cell) - exact_pressure(flow, coarse, x) - fine.pressure()(cell) +
             exact_pressure(flow, fine, x);
    };
    const auto scalar = [&](const Index<2>& cell) {
      return coarse.scalar()(cell) - fine.scalar()(cell);
    };
    table.record("velocity", fluid_norms(fine.walls(), difference(velocity)));
    table.record("pressure", fluid_norms(fine.walls(), difference(pressure), true));
    if (flow.scalar) table.record("scalar", fluid_norms(fine.walls(), difference(scalar)));
    if (!flow.bodies.empty() && !flow.moves()) {
      table.record("wall_shear", shear_differences(coarse, fine));
    }
    coarse = std::move(fine);
  }
  if (!named.claims_solutions()) return;
  ConvergenceTable in_space;
  in_space.add_row(2.0 / cells);
  record_errors(flow, coarse, in_space);
  findings.at_most("share", "what the last halving changed in the velocity, over the grid's error",
                   table.finest_error("velocity") / in_space.finest_error("velocity"), 0.25);
}

template <int Dim>
using Refinement = void (*)(const Subject&, const ManufacturedFlow<Dim>&, const NamedScheme&,
                            Findings&);

template <int Dim>
void study_flow(const Subject& subject, const ManufacturedFlow<Dim>& flow, const NamedScheme& named,
                Refinement<Dim> refine, Findings& findings) {
  require_solenoidal(flow);
  const bool in_time = refine != refine_grid<Dim>;
  try {
    refine(subject, flow, named, findings);
  } catch (const std::runtime_error& failure) {
    if (named.claims_solutions()) throw;
    findings.report("failure", failure.what(), {});
    return;
  }
  // The order in time is the solver's, whatever a sound scheme claims in space.
  if (in_time && flow.orders.empty()) return report_orders(findings, {{"velocity", 0}});
  if ((in_time && named.claims_solutions()) || flow.order == 4)
    return check_orders(findings, flow.orders);
  hold_to_claims(findings, named, flow.scalar_walls, flow.orders,
                 flow.wall_flux == WallFlux::conservative);
}

/// A scheme that claims more than second order can show it only under order 4.
template <int Dim>
bool is_for(const ManufacturedFlow<Dim>& flow, const NamedScheme& named) {
  const bool high_order = named.claims.value_walls > 2;
  if (flow.order == 4) return high_order;
  if (high_order && named.scheme == Scheme::hgc_cubic) return false;
  return flow.wall_flux == WallFlux::conservative ||
         (named.claims.wall_gradient > 1 && !high_order);
}

template <int Dim>
void add_flow_studies(Catalogue& catalogue, const ManufacturedFlow<Dim>& flow,
                      Refinement<Dim> refine) {
  for (const NamedScheme& named : all_schemes(Dim)) {
    const bool has_walls = !flow.bodies.empty();
    if (has_walls && !is_for(flow, named)) continue;
    catalogue.push_back(
        {"convergence." + flow.name + (has_walls ? "." : "") + (has_walls ? named.name : ""),
         [=](const Subject& subject, Findings& findings) {
           study_flow(subject, flow, named, refine, findings);
         }});
    if (!has_walls) return;  // all schemes are then the same
  }
}

}  // namespace

template <int Dim>
void add_grid_studies(Catalogue& catalogue, const ManufacturedFlow<Dim>& flow) {
  add_flow_studies<Dim>(catalogue, flow, refine_grid<Dim>);
}

void add_interpolated_studies(Catalogue& catalogue, ManufacturedFlow<2> flow) {
  flow.name += ".interpolated";
  flow.wall_flux = WallFlux::interpolated;
  // With wall values that vary, the stages leave errors of dt in the wall's pressure, and of
  // dt^2 / h in its shear.
  flow.squared_steps = flow.forced;
  if (flow.forced) flow.step_per_spacing = 0.5;
  add_grid_studies(catalogue, flow);
}

void add_time_studies(Catalogue& catalogue, const ManufacturedFlow<2>& flow) {
  add_flow_studies<2>(catalogue, flow, refine_step);
}

template void add_grid_studies(Catalogue&, const ManufacturedFlow<2>&);
template void add_grid_studies(Catalogue&, const ManufacturedFlow<3>&);

}  // namespace ghostcell::verify
