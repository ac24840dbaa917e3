#include "solver/src/step/audit.hpp"

#include "solver/src/walls/integrals.hpp"

namespace ghostcell {
namespace {

/// The cells' divergences, without their signs, over the mean flux through a section of the grid.
template <int Dim>
double mass_imbalance(const Problem<Dim>& problem, const Mesh<Dim>& mesh, const Flow<Dim>& flow) {
  std::array<double, 3> sums{};
  double& lost = sums[0];
  double& passed = sums[1];
  double& section = sums[2];
  for_each_fluid_cell(mesh, [&](const Index<Dim>& cell, Offset at) {
    double outflow = 0;
    for (int a = 0; a < Dim; ++a) {
      const double area = mesh.control.face_area(cell, a);
      const Field& face = flow.face_velocity[a];
      outflow += area * (face[at + mesh.layout.strides[a]] - face[at]);
      passed += area * std::abs(face[at]) / mesh.grid()[a].cells();
      section += area / mesh.grid()[a].cells();
    }
    lost += std::abs(outflow);
  });
  mesh.layout.ranks.sum(sums);
  return lost / std::max(passed, 1e-6 * problem.reference_velocity * section);
}

/// Sums the terms of the last stage, at its middle.
template <int Dim>
class Auditor {
 public:
  Auditor(const Flow<Dim>& flow, const Stepper<Dim>& stepper)
      : flow_(flow), stepper_(stepper), mesh_(stepper.mesh()), budgets_(flow.transported.size()) {
    const FluidMeans<Dim> means = fluid_means(mesh_, flow, stepper.walls->conditions);
    levels_[Dim] = means.scalar;
    add_volume();
    add_walls();
    add_side_fluxes(budgets_, flow, mesh_, levels_[Dim], true);
    add_sponges(budgets_, flow, stepper);
    const double reference = reference_pressure(stepper.problem, mesh_, flow);
    for (int side = 0; side < 2 * Dim; ++side)
      budgets_[side / 2].pressure[side] = side_pressure_force(flow, stepper, side, reference);
    sum_records(mesh_.layout.ranks, budgets_);
    if (flow.has_scalar())
      budgets_[Dim].advection += stepper.walls->flux_walls.leaked(levels_[Dim]);
  }

  const std::vector<FieldBudget<Dim>>& budgets() const { return budgets_; }

 private:
  double middle(int field, Offset at) const {
    return (flow_.transported[field].value[at] + flow_.transported[field].previous[at]) / 2;
  }

  double source(int field, Offset at) const {
    const auto lag = [&](int other) {
      return flow_.transported[other].value[at] - middle(other, at);
    };
    const auto& scalar = stepper_.problem.scalar;
    if (field < Dim) {
      return stepper_.box.sources.acceleration(flow_, at)[field] -
             (scalar ? scalar->gravity[field] * lag(Dim) : 0);
    }
    double sum = stepper_.box.sources.scalar_source(flow_, at);
    for (int a = 0; a < Dim; ++a) sum += scalar->background_gradient[a] * lag(a);
    return sum;
  }

  void add_content(int field, Offset at, double volume, double gain) {
    FieldBudget<Dim>& budget = budgets_[field];
    budget.storage -= gain;
    budget.sources += volume * source(field, at);
    budget.unsigned_rates += std::abs(gain) + std::abs(volume * source(field, at));
  }

  void add_volume() {
    const double length = flow_.last_stage.length;
    for_each_fluid_cell(mesh_, [&](const Index<Dim>& cell, Offset at) {
      const double volume = mesh_.control.volume(cell);
      for (int field = 0; field < budgets_.size(); ++field) {
        const Transported<Dim>& one = flow_.transported[field];
        add_content(field, at, volume, volume * (one.value[at] - one.previous[at]) / length);
        const double size = field < Dim ? stepper_.problem.reference_velocity : 0;
        budgets_[field].resolvable += 1e-8 * volume * (size + std::abs(one.value[at])) / length;
      }
    });
  }

  /// The loads hold the momentum that passes a wall, but not the scalar that it blows in.
  void add_walls() {
    for (int k = 0; k < mesh_.links.size(); ++k) {
      const WallLink<Dim>& link = mesh_.links[k];
      if (!link.owned) continue;
      for (int field = 0; field < budgets_.size(); ++field) {
        add_content(field, link.inner, link.sliver(), sliver_gain(flow_, mesh_, field, k));
      }
      if (!flow_.has_scalar()) continue;
      const Transported<Dim>& scalar = flow_.scalar();
      if (scalar.conditions[link.wall->body] == Condition::dirichlet) {
        budgets_[Dim].advection -= outflow(flow_, link) * (scalar.at_links.now[k] - levels_[Dim]);
      } else {
        budgets_[Dim].advection +=
            blown_in(flow_, mesh_, k) * (value_on_flux_wall(scalar, mesh_, k) - levels_[Dim]);
      }
    }
  }

  const Flow<Dim>& flow_;
  const Stepper<Dim>& stepper_;
  const Mesh<Dim>& mesh_;
  std::vector<FieldBudget<Dim>> budgets_;
  PerAxis<double, Dim + 1> levels_{};  ///< from which an advected value is counted
};

/// Of a vector's budgets, or a scalar's. Where the net terms all but vanish, as they do twice in
/// each period of an oscillation, a hundredth of the unsigned ones is the measure.
class ImbalanceSum {
 public:
  template <int Dim>
  void add(const FieldBudget<Dim>& budget, const std::vector<double>& from_bodies) {
    std::vector<double> terms = budget.terms();
    terms.insert(terms.end(), from_bodies.begin(), from_bodies.end());
    squares_.resize(terms.size());
    double sum = 0;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      sum += terms[k];
      squares_[k] += terms[k] * terms[k];
    }
    left_ = std::hypot(left_, sum);
    least_scale_ = std::max({least_scale_, 0.01 * budget.unsigned_rates, budget.resolvable});
  }
  double relative() const {
    return left_ == 0 ? 0 : left_ / std::max(std::sqrt(std::ranges::max(squares_)), least_scale_);
  }

 private:
  std::vector<double> squares_;
  double left_ = 0;
  double least_scale_ = 0;
};

}  // namespace

template <int Dim>
void add_side_fluxes(std::vector<FieldBudget<Dim>>& budgets, const Flow<Dim>& flow,
                     const Mesh<Dim>& mesh, double level, bool mid_stage) {
  for (int side = 0; side < 2 * Dim; ++side) {
    const SideCells<Dim>& cells = mesh.sides[side];
    for_each_side_face(mesh, side, [&](const Index<Dim>&, Offset at, double area) {
      const double inflow =
          -cells.direction * area * flow.face_velocity[cells.axis][cells.face(at)];
      for (int field = 0; field < budgets.size(); ++field) {
        const Transported<Dim>& one = flow.transported[field];
        // With the face velocity of the stage's end, the advected value must be of its end too.
        const double advected = (one.value[at] + one.value[at + cells.outward]) / 2;
        budgets[field].advection += inflow * (advected - (field < Dim ? 0 : level));
        double slope = slope_to_side(mesh, side, one.value, at);
        if (mid_stage) slope = (slope + slope_to_side(mesh, side, one.previous, at)) / 2;
        budgets[field].diffusion[side] += one.diffusivity * area * slope;
      }
    });
  }
}

template <int Dim>
void add_sponges(std::vector<FieldBudget<Dim>>& budgets, const Flow<Dim>& flow,
                 const Stepper<Dim>& stepper) {
  const Mesh<Dim>& mesh = stepper.mesh();
  for (const SpongeCell& cell : stepper.box.sources.sponge_cells()) {
    const double volume = mesh.control.volume(mesh.layout.cell(cell.at));
    for (int a = 0; a < Dim && mesh.active(cell.at); ++a)
      budgets[a].sponge += volume * stepper.box.sources.sponge_acceleration(flow, cell, a);
  }
}

/// Within a step only an outflow's halo is filled. At another side the pressure is extrapolated.
template <int Dim>
double side_pressure_force(const Flow<Dim>& flow, const Stepper<Dim>& stepper, int side,
                           double reference) {
  const Mesh<Dim>& mesh = stepper.mesh();
  const SideCells<Dim>& cells = mesh.sides[side];
  const Field& p = flow.pressure;
  double force = 0;
  for_each_side_face(mesh, side, [&](const Index<Dim>&, Offset at, double area) {
    double rise = p[at + cells.outward] - p[at];
    if (stepper.problem.sides[side].type != SideType::outflow) {
      const bool walled = (mesh.flags[at] & cell_flag::closed(cells.axis, -cells.direction)) != 0;
      rise = walled
                 ? 0
                 : (p[at] - p[at - cells.outward]) * mesh.grid()[cells.axis].width(cells.index()) *
                       mesh.metrics[cells.axis].gradient(-cells.direction)[cells.index()];
    }
    force -= cells.direction * area * (p[at] + rise / 2 - reference);
  });
  return force;
}

template <int Dim>
std::vector<FieldBudget<Dim>> last_stage_budgets(const Flow<Dim>& flow, Stepper<Dim>& stepper) {
  const Stage& stage = flow.last_stage;
  if (stage.length == 0) return {};
  stepper.box.sources.set_time(stepper.mesh().flags, (stage.start + stage.end) / 2, true);
  const Auditor<Dim> auditor(flow, stepper);
  stepper.box.sources.set_time(stepper.mesh().flags, stage.end, true);
  return auditor.budgets();
}

template <int Dim>
Imbalances weigh_budgets(const Flow<Dim>& flow, const Stepper<Dim>& stepper,
                         const std::vector<FieldBudget<Dim>>& budgets,
                         const std::vector<BodyLoad<Dim>>& loads, const Vec<Dim>& push) {
  Imbalances found{mass_imbalance(stepper.problem, stepper.mesh(), flow), {}, {}};
  if (budgets.empty()) return found;
  ImbalanceSum momentum;
  for (int a = 0; a < Dim; ++a) {
    std::vector<double> from_bodies{push[a]};
    for (const BodyLoad<Dim>& load : loads) from_bodies.push_back(-load.force[a]);
    momentum.add(budgets[a], from_bodies);
  }
  found.momentum = momentum.relative();
  if (!flow.has_scalar()) return found;
  std::vector<double> from_bodies;
  from_bodies.reserve(loads.size());
  for (const BodyLoad<Dim>& load : loads) from_bodies.push_back(load.scalar_flux);
  ImbalanceSum scalar;
  scalar.add(budgets[Dim], from_bodies);
  found.scalar = scalar.relative();
  return found;
}

template void add_side_fluxes(std::vector<FieldBudget<2>>&, const Flow<2>&, const Mesh<2>&, double,
                              bool);
template void add_sponges(std::vector<FieldBudget<2>>&, const Flow<2>&, const Stepper<2>&);
template double side_pressure_force(const Flow<2>&, const Stepper<2>&, int, double);
template std::vector<FieldBudget<2>> last_stage_budgets(const Flow<2>&, Stepper<2>&);
template Imbalances weigh_budgets(const Flow<2>&, const Stepper<2>&,
                                  const std::vector<FieldBudget<2>>&,
                                  const std::vector<BodyLoad<2>>&, const Vec<2>&);
template void add_side_fluxes(std::vector<FieldBudget<3>>&, const Flow<3>&, const Mesh<3>&, double,
                              bool);
template void add_sponges(std::vector<FieldBudget<3>>&, const Flow<3>&, const Stepper<3>&);
template double side_pressure_force(const Flow<3>&, const Stepper<3>&, int, double);
template std::vector<FieldBudget<3>> last_stage_budgets(const Flow<3>&, Stepper<3>&);
template Imbalances weigh_budgets(const Flow<3>&, const Stepper<3>&,
                                  const std::vector<FieldBudget<3>>&,
                                  const std::vector<BodyLoad<3>>&, const Vec<3>&);

}  // namespace ghostcell
