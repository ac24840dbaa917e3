#include "solver/src/motion/moving_frame.hpp"

#include "solver/src/box/domain.hpp"

namespace ghostcell {
namespace {

constexpr double varies_for_ever = std::numeric_limits<double>::infinity();

/// Asked at a place on the grid.
template <int Dim, class T>
Given<Dim, T> carried_along(const Given<Dim, T>& given, const MovingFrame<Dim>& frame) {
  if (!given || given.uniform) return given;
  return {[given, &frame](const Vec<Dim>& x, double time) {
    return given(x + frame.at(time).displacement, time);
  }};
}

template <int Dim>
GivenVector<Dim> relative_velocity(const GivenVector<Dim>& velocity,
                                   const MovingFrame<Dim>& frame) {
  return {[velocity, &frame](const Vec<Dim>& x, double time) {
            const FrameState<Dim> state = frame.at(time);
            return velocity(x + state.displacement, time) - state.velocity;
          },
          varies_for_ever, !velocity || velocity.uniform};
}

/// The background stays in the laboratory, so the grid's own motion runs through it too.
template <int Dim>
GivenNumber<Dim> source_in_frame(const ScalarModel<Dim>& scalar, const MovingFrame<Dim>& frame) {
  GivenNumber<Dim> source = carried_along(scalar.source, frame);
  if (norm(scalar.background_gradient) == 0) return source;
  return {[source, gradient = scalar.background_gradient, &frame](const Vec<Dim>& x, double time) {
            return source(x, time) - dot(frame.at(time).velocity, gradient);
          },
          varies_for_ever, !source || source.uniform};
}

}  // namespace

template <int Dim>
FrameState<Dim> MovingFrame<Dim>::at(double when) const {
  if (when <= time) return start;
  if (when >= time + dt) return end;
  const double share = (when - time) / dt;
  const Vec<Dim> gain = end.velocity - start.velocity;
  return {start.displacement + share * (end.displacement - start.displacement) -
              share * (1 - share) * dt / 2 * gain,
          start.velocity + share * gain};
}

template <int Dim>
Problem<Dim> seen_from_frame(Problem<Dim> problem, const MovingFrame<Dim>& frame) {
  if (!problem.frame) return problem;
  if (problem.initial_velocity || first_inflow(problem) < 0)
    problem.initial_velocity = relative_velocity(problem.initial_velocity, frame);
  problem.initial_pressure = carried_along(problem.initial_pressure, frame);
  problem.force = carried_along(problem.force, frame);
  for (Side<Dim>& side : problem.sides) {
    if (gives_velocity(side.type)) side.velocity = relative_velocity(side.velocity, frame);
    side.scalar.given = carried_along(side.scalar.given, frame);
  }
  if (problem.scalar) {
    problem.scalar->source = source_in_frame(*problem.scalar, frame);
    problem.scalar->initial = carried_along(problem.scalar->initial, frame);
  }
  return problem;
}

template <int Dim>
void check_frame(const Problem<Dim>& problem) {
  if (!problem.frame) return;
  const int body = problem.frame->body;
  if (body < 0 || body >= problem.obstacles.size() || !problem.obstacles[body].motion) {
    throw BadInput("the frame follows body " + std::to_string(body) +
                   ", which has no motion; name a body that has one");
  }
  for (int side = 0; side < 2 * Dim; ++side) {
    const SideType type = problem.sides[side].type;
    if (!problem.frame->axes[side / 2] || (type != SideType::wall && type != SideType::slip))
      continue;
    throw BadInput(std::string("the frame moves along ") + "xyz"[side / 2] +
                   ", so fluid must pass those sides; make them inflows, outflows or periodic");
  }
}

template struct MovingFrame<2>;
template struct MovingFrame<3>;
template Problem<2> seen_from_frame(Problem<2>, const MovingFrame<2>&);
template Problem<3> seen_from_frame(Problem<3>, const MovingFrame<3>&);
template void check_frame(const Problem<2>&);
template void check_frame(const Problem<3>&);

}  // namespace ghostcell
