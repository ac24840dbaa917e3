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
    pressure.add(values[i].pressure - pressure_level - exact.pressure.value, norm(site.area));
  }
  table.record("wall_shear", shear);
  table.record("wall_pressure", pressure);
  if (!flow.torque) return;
  const BodyLoad<Dim>& load = simulation.loads().front();
  table.record("torque", load.torque[2] / *flow.torque - 1);
  table.record("surface_torque", load.surface_torque[2] / *flow.torque - 1);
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
    return simulation.pressure()(cell) - exact(cell).pressure.value;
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
  return std::max(1, static_cast<int>(std::lround(flow.end * cells / (2 * flow.step_per_spacing))));
}

/// On a wall the error in time is of first order, and would hide the error in space of rows that
/// are better than the paper's. For those the step is h / 2 on the first grid, and shrinks as h^2.
template <int Dim>
int short_steps_on(const ManufacturedFlow<Dim>& flow, int cells) {
  return static_cast<int>(std::ceil(flow.end * cells * cells / flow.grids.front()));
}

template <int Dim>
void refine_grid(const Subject& subject, const ManufacturedFlow<Dim>& flow,
                 const NamedScheme& named, Findings& findings) {
  ConvergenceTable& table = findings.table;
  for (const int cells : flow.grids) {
    table.add_row(2.0 / cells);
    const bool in_space_alone =
        !flow.steady && !flow.moves() && named.has_own_rows && named.claims_solutions();
    const int steps = in_space_alone ? short_steps_on(flow, cells) : steps_on(flow, cells);
    Simulation<Dim> simulation = simulate(subject, flow, named.scheme, cells, steps);
    record_errors(flow, simulation, table);
  }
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
    const CellError<2> velocity = [&](const Index<2>& cell) {
      return norm(velocity_at(coarse, cell) - velocity_at(fine, cell));
    };
    const CellError<2> pressure = [&](const Index<2>& cell) {
      return coarse.pressure()(cell) - fine.pressure()(cell);
    };
    table.record("velocity", fluid_norms(fine.walls(), velocity));
    table.record("pressure", fluid_norms(fine.walls(), pressure, true));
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
  try {
    refine(subject, flow, named, findings);
  } catch (const std::runtime_error& failure) {
    if (named.claims_solutions()) throw;
    findings.report("failure", failure.what(), {});
    return;
  }
  hold_to_claims(findings, named, flow.scalar_walls, flow.orders);
}

template <int Dim>
void add_flow_studies(Catalogue& catalogue, const ManufacturedFlow<Dim>& flow,
                      Refinement<Dim> refine) {
  for (const NamedScheme& named : all_schemes(Dim)) {
    const bool has_walls = !flow.bodies.empty();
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

void add_time_studies(Catalogue& catalogue, const ManufacturedFlow<2>& flow) {
  add_flow_studies<2>(catalogue, flow, refine_step);
}

template void add_grid_studies(Catalogue&, const ManufacturedFlow<2>&);
template void add_grid_studies(Catalogue&, const ManufacturedFlow<3>&);

}  // namespace ghostcell::verify
