#include "studies/run/measure/motion.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "studies/case/sections.hpp"

namespace ghostcell {

double force_noise(const std::vector<TimeSeries>& components, double from) {
  double squares = 0;
  double count = 0;
  double largest = 0;
  const TimeSeries& first = components.front();
  for (std::size_t row = first.size() - 1; row-- > 1 && first.time(row) >= from; ++count) {
    const double share =
        (first.time(row) - first.time(row - 1)) / (first.time(row + 1) - first.time(row - 1));
    double magnitude = 0;
    for (const TimeSeries& force : components) {
      // With even steps this is C(n + 1) - 2 C(n) + C(n - 1).
      squares += std::pow(
          2 * (std::lerp(force.value(row - 1), force.value(row + 1), share) - force.value(row)), 2);
      magnitude = std::hypot(magnitude, force.value(row));
    }
    largest = std::max(largest, magnitude);
  }
  return largest > 0 ? std::sqrt(squares / count) / largest : 0;
}

template <int Dim>
void add_motion_summary(const Histories<Dim>& histories, std::size_t index,
                        const std::optional<Window>& window, BodySummary& body) {
  const auto series = [&](const std::string& name) { return histories.body(name, index); };
  const bool periodic = window && window->periods > 0;
  MotionSummary& motion = body.motion.emplace();
  std::vector<TimeSeries> forces;
  for (int a = 0; a < Dim; ++a) {
    motion.displacement.push_back(series({"xyz"[a]}).last());
    motion.velocity.push_back(series({'v', "xyz"[a]}).last());
    forces.push_back(series(force_names[a]));
  }
  motion.rotation = series("rotation").last();
  motion.rotation_rate = series("rotation_rate").last();
  motion.power = periodic ? series("power").mean(window->from, window->to) : series("power").last();
  body.noise = force_noise(forces, window ? window->from : forces[0].end_time() * 2 / 3);
  if (!window) return;

  const auto band = [&](const std::string& name) {
    return series(name).extremes(window->from, window->to);
  };
  std::vector<double>& amplitude = body.amplitude.emplace();
  for (int a = 0; a < Dim; ++a) amplitude.push_back(band({"xyz"[a]}).range() / 2);
  body.rotation_amplitude = band("rotation").range() / 2;
  // The widest swing gives the frequency; a drift has no rises, and leaves it to the next.
  const double lead = periodic ? 1.5 * (window->to - window->from) / window->periods : 0;
  double widest = 0;
  for (int k = 0; k <= Dim && !(k == Dim && body.frequency); ++k) {
    const std::string name = k < Dim ? std::string{"xyz"[k]} : "rotation";
    const std::vector<double> rises = series(name).rises(band(name), window->from - lead);
    if (rises.size() < 2 || band(name).range() <= widest) continue;
    widest = band(name).range();
    body.frequency = static_cast<double>(rises.size() - 1) / (rises.back() - rises.front());
  }
}

template <int Dim>
std::optional<std::string> contact_of(const Case& setup, const Simulation<Dim>& simulation) {
  if (!setup.has_motion()) return {};
  const std::optional<WallGap<Dim>> gap = simulation.narrowest_gap();
  if (!gap || gap->cells >= least_gap_cells) return {};
  return fmt::format(
      "{} is within {:g} cells of {} at t = {:.5g}, near {}, and there is no model of contact",
      setup.bodies[gap->body].name, least_gap_cells,
      gap->other_body >= 0 ? setup.bodies[gap->other_body].name
                           : "the side " + side_name(gap->side),
      simulation.clock().time, point_text(padded(gap->place), Dim));
}

template <int Dim>
std::vector<std::string> doubts_about_motion(const Case& setup, const Simulation<Dim>& simulation,
                                             std::vector<bool>& doubted) {
  constexpr double most_cells_per_step = 0.6;  // beyond half, a cell can skip being a ghost
  std::vector<std::string> doubts;
  if (!simulation.walls_move()) return doubts;
  const Walls<Dim>& walls = simulation.walls();
  const double time = simulation.clock().time;
  std::vector<RigidWall<Dim>> rigid;
  rigid.reserve(setup.bodies.size());
  for (int body = 0; body < setup.bodies.size(); ++body) rigid.emplace_back(simulation, body);
  std::vector<double> crossings(setup.bodies.size());
  for (const WallFace<Dim>& face : walls.faces) {
    const CaseBody& body = setup.bodies[face.body];
    if (doubted[face.body]) continue;
    const double width = walls.grid[face.axis].width(face.cell[face.axis]);
    const Vec<Dim> velocity =
        rigid[face.body].velocity_at(face.point) - simulation.frame().velocity;
    crossings[face.body] =
        std::max(crossings[face.body], std::abs(dot(velocity, face.normal)) / width);
    const bool roams = setup.frame || (body.motion && body.motion->is_free());
    if (!roams || width <= large_coarsening * setup.spacing[face.axis]) continue;
    doubted[face.body] = true;
    doubts.push_back(fmt::format(
        "{} has left the fine grid by t = {:.4g}: at {} its cells are {:.1f} times grid.spacing. "
        "Widen grid.uniform to cover its way",
        body.name, time, point_text(padded(face.point), Dim), width / setup.spacing[face.axis]));
  }
  for (std::size_t body = 0; body < crossings.size(); ++body) {
    if (doubted[body] || setup.time.step.value_or(0) * crossings[body] <= most_cells_per_step)
      continue;
    doubted[body] = true;
    doubts.push_back(
        fmt::format("time.step is too long for {}, whose wall crosses over half a cell in it at t "
                    "= {:.4g}: use "
                    "{:.2g} or less, or leave it out",
                    setup.bodies[body].name, time, 0.5 / crossings[body]));
  }
  return doubts;
}

template void add_motion_summary(const Histories<2>&, std::size_t, const std::optional<Window>&,
                                 BodySummary&);
template void add_motion_summary(const Histories<3>&, std::size_t, const std::optional<Window>&,
                                 BodySummary&);
template std::optional<std::string> contact_of(const Case&, const Simulation<2>&);
template std::optional<std::string> contact_of(const Case&, const Simulation<3>&);
template std::vector<std::string> doubts_about_motion(const Case&, const Simulation<2>&,
                                                      std::vector<bool>&);
template std::vector<std::string> doubts_about_motion(const Case&, const Simulation<3>&,
                                                      std::vector<bool>&);

}  // namespace ghostcell
