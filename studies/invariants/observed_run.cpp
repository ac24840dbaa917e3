#include "studies/invariants/observed_run.hpp"

#include <algorithm>

#include "ghostcell/run/run.hpp"

namespace ghostcell::invariants {
namespace {

/// 2 nu S : S over the fluid, from the cells and, in the slivers, the wall's shear. It owes nothing
/// to the loads.
template <int Dim>
double dissipation_rate(Simulation<Dim>& simulation) {
  const Walls<Dim>& walls = simulation.walls();
  const Grid<Dim>& grid = walls.grid;
  PerAxis<FieldView<Dim, const double>, Dim> u;
  for (int a = 0; a < Dim; ++a) u[a] = simulation.velocity(a);
  // A slope along its own axis is taken on each face, and a mixed product from central ones.
  const auto density = [&](const Index<Dim>& cell) {
    PerAxis<Vec<Dim>, Dim> central;
    double sum = 0;
    for (int side = 0; side < 2 * Dim; ++side) {
      const int a = side / 2;
      Index<Dim> next = cell;
      next[a] += side % 2 == 0 ? -1 : 1;
      const double apart =
          (next[a] - cell[a]) * (grid[a].width(cell[a]) + grid[a].width(next[a])) / 2;
      for (int b = 0; b < Dim; ++b) {
        const double slope = (u[b](next) - u[b](cell)) / apart;
        sum += slope * slope / 2;
        central[a][b] += slope / 2;
      }
    }
    for (int a = 0; a < Dim; ++a) {
      for (int b = 0; b < Dim; ++b) sum += central[a][b] * central[b][a];
    }
    return sum;
  };
  double sum = 0;
  for_each_cell(grid.box(), [&](const Index<Dim>& cell) {
    if (walls.tags(cell) == Tag::fluid) sum += grid.volume(cell) * density(cell);
  });
  const std::vector<SiteValues<Dim>>& sites = simulation.site_values();
  for (std::size_t f = 0; f < walls.faces.size(); ++f) {
    const WallFace<Dim>& face = walls.faces[f];
    const Vec<Dim> shear =
        sites[simulation.surface().patches[f].site].stress / simulation.problem().viscosity;
    Vec<Dim> to_face =
        walls.on_body(grid.centre(face.cell), face.body) - walls.on_body(face.point, face.body);
    const double to_centre = dot(to_face, face.normal);
    to_face[face.axis] += face.direction * grid[face.axis].width(face.cell[face.axis]) / 2;
    const double sliver = grid.face_area(face.cell, face.axis) * std::abs(face.normal[face.axis]) *
                          dot(to_face, face.normal);
    const double share =
        std::clamp(dot(to_face, face.normal) / 2 / std::max(to_centre, 1e-30), 0.0, 1.0);
    sum += sliver * std::lerp(dot(shear, shear), density(face.cell), share);
  }
  return simulation.problem().viscosity * sum;
}

template <int Dim>
class StepObserver {
 public:
  StepObserver(const Case& setup, ObservedRun& observed)
      : observed_(observed),
        length_(setup.reference.length),
        speed_(setup.reference.velocity),
        volume_(std::pow(length_, Dim)),
        scalar_(setup.reference.scalar) {}

  void operator()(Simulation<Dim>& simulation) {
    const double dt = simulation.clock().last_step;
    ObservedStep step = observed_.steps.empty() ? ObservedStep{} : observed_.steps.back();
    step.time = simulation.clock().time * speed_ / length_;
    step.bodies.resize(simulation.problem().obstacles.size());
    const double energy = volume_ * speed_ * speed_;
    for (int b = 0; b < step.bodies.size(); ++b) {
      const BodyState<Dim> state = simulation.body_state(b);
      ObservedBody& body = step.bodies[b];
      body.displacement = padded(state.pose.displacement) / length_;
      body.velocity = padded(state.velocity) / speed_;
      step.work -= dt * state.power / energy;
    }
    for (int b = 0; const BodyLoad<Dim>& load : simulation.loads()) {
      ObservedBody& body = step.bodies[b++];
      body.impulse += dt * padded(load.force) / (volume_ * speed_);
      body.angular_impulse += dt * load.torque[2] / (volume_ * speed_ * length_);
      body.heat += dt * load.scalar_flux / (volume_ * scalar_);
    }
    const FluidMeans<Dim> means = simulation.fluid_means();
    step.volume = means.volume / volume_;
    step.momentum = step.volume * padded(means.velocity) / speed_;
    step.energy = means.volume * means.kinetic_energy / energy;
    const double rate = dissipation_rate(simulation);
    step.dissipated += dt * (rate + std::exchange(last_rate_, rate)) / 2 / energy;
    observed_.steps.push_back(std::move(step));
  }

  void take_end(const Simulation<Dim>& simulation) {
    for_each_cell(simulation.owned(), [&](const Index<Dim>& cell) {
      if (simulation.walls().tags(cell) != Tag::fluid) return;
      Vec<3>& velocity = observed_.velocities.emplace_back();
      for (int a = 0; a < Dim; ++a) velocity[a] = simulation.velocity(a)(cell) / speed_;
    });
    for (const Obstacle<Dim>& obstacle : simulation.problem().obstacles) {
      const double density = obstacle.motion ? obstacle.motion->density.value_or(0) : 0;
      observed_.masses.push_back(
          density == 0 ? 0 : density * shape_moments(*obstacle.body.shape, {}).volume / volume_);
    }
  }

 private:
  ObservedRun& observed_;
  double length_;
  double speed_;
  double volume_;
  double scalar_;
  double last_rate_ = 0;
};

template <int Dim>
ObservedRun observe_steps(const Case& setup) {
  ObservedRun observed;
  StepObserver<Dim> observe(setup, observed);
  RunOptions options;
  options.quiet = true;
  Run run(setup, options);
  for (observe(run.simulation<Dim>()); !run.ending(); observe(run.simulation<Dim>())) run.step();
  if (run.ending() != Ending::end_time) throw std::runtime_error("it did not reach time.end");
  observe.take_end(run.simulation<Dim>());
  return observed;
}

}  // namespace

const ObservedStep& ObservedRun::at(double share) const {
  return *std::ranges::lower_bound(steps, (1 - 1e-9) * share * steps.back().time, {},
                                   &ObservedStep::time);
}

ObservedRun observe_run(const Case& setup) {
  return setup.dimensions == 2 ? observe_steps<2>(setup) : observe_steps<3>(setup);
}

}  // namespace ghostcell::invariants
