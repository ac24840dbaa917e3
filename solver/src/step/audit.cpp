#include "solver/src/step/audit.hpp"

#include "solver/src/walls/integrals.hpp"

namespace ghostcell {
namespace {

/// The rates at which one transported field's content grows. They should add up to zero.
template <int Dim>
struct Budget {
  double storage = 0;  ///< minus the growth itself
  double sources = 0;
  double sponge = 0;
  double advection = 0;
  PerAxis<double, 2 * Dim> diffusion{};
  PerAxis<double, 2 * Dim> pressure{};
  double unsigned_rates = 0;  ///< of storage and sources, cell by cell
  double resolvable = 0;      ///< a rate that stands well clear of round-off

  std::vector<double> terms() const {
    std::vector<double> all{storage, sources, sponge, advection};
    all.insert(all.end(), diffusion.begin(), diffusion.end());
    all.insert(all.end(), pressure.begin(), pressure.end());
    return all;
  }
};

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
    const FluidMeans<Dim> means = fluid_means(mesh_, flow);
    levels_[Dim] = means.scalar;
    add_volume();
    add_walls();
    for (int side = 0; side < 2 * Dim; ++side) add_side(side);
    for (const SpongeCell& cell : stepper.box.sources.sponge_cells()) {
      const double volume = mesh_.control.volume(mesh_.layout.cell(cell.at));
      for (int a = 0; a < Dim && mesh_.active(cell.at); ++a) {
        budgets_[a].sponge += volume * stepper.box.sources.sponge_acceleration(flow, cell, a);
      }
    }
    sum_records(mesh_.layout.ranks, budgets_);
    if (flow.has_scalar())
      budgets_[Dim].advection += stepper.walls->flux_walls.leaked(levels_[Dim]);
  }

  const Budget<Dim>& operator[](int field) const { return budgets_[field]; }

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
    Budget<Dim>& budget = budgets_[field];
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

  void add_side(int side) {
    const SideCells<Dim>& cells = mesh_.sides[side];
    const Field& p = flow_.pressure;
    for_each_side_face(mesh_, side, [&](const Index<Dim>&, Offset at, double area) {
      const double inflow =
          -cells.direction * area * flow_.face_velocity[cells.axis][cells.face(at)];
      for (int field = 0; field < budgets_.size(); ++field) {
        const Transported<Dim>& one = flow_.transported[field];
        const double slope = (slope_to_side(mesh_, side, one.value, at) +
                              slope_to_side(mesh_, side, one.previous, at)) /
                             2;
        // With the face velocity of the stage's end, the advected value must be of its end too.
        const Field& value = one.value;
        const double advected = (value[at] + value[at + cells.outward]) / 2;
        budgets_[field].advection += inflow * (advected - levels_[field]);
        budgets_[field].diffusion[side] += one.diffusivity * area * slope;
      }
      budgets_[cells.axis].pressure[side] -=
          cells.direction * area * ((p[at] + p[at + cells.outward]) / 2 - reference_pressure_);
    });
  }

  const Flow<Dim>& flow_;
  const Stepper<Dim>& stepper_;
  const Mesh<Dim>& mesh_;
  std::vector<Budget<Dim>> budgets_;
  PerAxis<double, Dim + 1> levels_{};  ///< from which an advected value is counted
  double reference_pressure_ = reference_pressure(stepper_.problem, mesh_, flow_);
};

/// Of a vector's budgets, or a scalar's. Where the net terms all but vanish, as they do twice in
/// each period of an oscillation, a hundredth of the unsigned ones is the measure.
class ImbalanceSum {
 public:
  template <int Dim>
  void add(const Budget<Dim>& budget, const std::vector<double>& from_bodies) {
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
Imbalances audit(const Flow<Dim>& flow, Stepper<Dim>& stepper,
                 const std::vector<BodyLoad<Dim>>& loads, const Vec<Dim>& push) {
  Imbalances found{mass_imbalance(stepper.problem, stepper.mesh(), flow), {}, {}};
  const Stage& stage = flow.last_stage;
  if (stage.length == 0) return found;
  stepper.box.sources.set_time(stepper.mesh().flags, (stage.start + stage.end) / 2, true);
  const Auditor<Dim> budgets(flow, stepper);
  stepper.box.sources.set_time(stepper.mesh().flags, stage.end, true);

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

template Imbalances audit(const Flow<2>&, Stepper<2>&, const std::vector<BodyLoad<2>>&,
                          const Vec<2>&);
template Imbalances audit(const Flow<3>&, Stepper<3>&, const std::vector<BodyLoad<3>>&,
                          const Vec<3>&);

}  // namespace ghostcell
