#include "studies/run/measure/grid_noise.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "studies/run/measure/rigid_wall.hpp"

namespace ghostcell {
namespace {

constexpr double widths_per_period = 40;

/// From the rows that begin at `row`, each weighted by the step that it is a mean over.
double local_parabola(const TimeSeries& raw, std::size_t row, double time, double width,
                      double reach) {
  std::array<double, 5> moments{};
  Vec<3> sums;
  for (; row < raw.size() && raw.time(row) <= time + reach; ++row) {
    const double s = (raw.time(row) - time) / width;
    double weight = (raw.time(row) - (row > 0 ? raw.time(row - 1) : 0)) * std::exp(-s * s / 2);
    for (int power = 0; power < moments.size(); ++power, weight *= s) {
      moments[power] += weight;
      if (power < 3) sums[power] += weight * raw.value(row);
    }
  }
  const Vec<3> cofactors =
      cross(Vec<3>{moments[1], moments[2], moments[3]}, Vec<3>{moments[2], moments[3], moments[4]});
  return dot(cofactors, sums) / dot(cofactors, Vec<3>{moments[0], moments[1], moments[2]});
}

}  // namespace

Smoothed::Smoothed(const TimeSeries& raw, double width, double from) : raw_(raw) {
  constexpr double reach_in_widths = 5;
  constexpr std::size_t fewest_rows = 8;
  if (width == 0 || raw.size() < fewest_rows) return;
  from = std::max(from, raw.time(0));
  for (std::size_t row = raw.size() - 1; row > 0 && raw.time(row) > from; --row)
    width = std::max(width, 0.6 * (raw.time(row) - raw.time(row - 1)));
  const auto intervals = static_cast<long>(std::ceil((raw.end_time() - from) / width));
  std::size_t first = 0;
  for (long k = 0; k <= intervals && intervals > 0; ++k) {
    const double time =
        std::lerp(from, raw.end_time(), static_cast<double>(k) / static_cast<double>(intervals));
    while (raw.time(first) < time - reach_in_widths * width) ++first;
    table_.add_row(
        std::array{time, local_parabola(raw, first, time, width, reach_in_widths * width)});
  }
}

double Smoothed::noise(double from, double to) const {
  double squares = 0;
  double count = 0;
  for (std::size_t row = raw_.size(); row-- > 0 && raw_.time(row) >= from;) {
    if (raw_.time(row) > to) continue;
    squares += std::pow(raw_.value(row) - series().at(raw_.time(row)), 2);
    ++count;
  }
  return std::sqrt(squares / std::max(count, 1.0));
}

template <int Dim>
GridNoise<Dim>::GridNoise(const Case& setup, const Simulation<Dim>& simulation,
                          const Histories<Dim>& histories)
    : setup_(setup), simulation_(simulation), histories_(histories), sweeps_(setup.bodies.size()) {
  if (!simulation.walls_move()) return;
  for (const WallFace<Dim>& face : simulation.walls().faces) {
    const CaseBody& body = setup.bodies[face.body];
    if (!body.motion) continue;
    const RigidWall<Dim> wall(simulation, face.body);
    const Vec<3> arm = padded(wall.own_point(face.point)) - body.pivot;
    const double across = dot(cross(body.motion->axis, arm), padded(wall.own_vector(face.normal)));
    sweeps_[face.body] = std::max(sweeps_[face.body], std::abs(across) * std::numbers::pi / 180);
  }
}

/// The frame's own travel counts for the bodies that it does not follow.
template <int Dim>
auto GridNoise<Dim>::travel(int body, const Window& window) const -> Travel {
  const auto& frame = setup_.frame;
  Travel found;
  for (int k = 0; k <= Dim; ++k) {
    const bool followed = k < Dim && frame && frame->axes[k];
    if (followed && setup_.bodies[body].key == setup_.bodies[frame->body].key) continue;
    const int mover = followed ? frame->body : body;
    if (!setup_.bodies[mover].motion) continue;
    const std::string name = k < Dim ? std::string{"xyz"[k]} : "rotation";
    const double cells = k < Dim ? 1 / setup_.spacing[k] : sweeps_[body] / setup_.spacing[0];
    const TimeSeries place = histories_.body(name, mover);
    const TimeSeries rate = histories_.body(k < Dim ? "v" + name : "rotation_rate", mover);
    found.net = std::hypot(found.net, cells * (place.at(window.to) - place.at(window.from)));
    found.rms = std::hypot(found.rms, cells * place.rms(window.from, window.to));
    found.rms_speed = std::hypot(found.rms_speed, cells * rate.rms(window.from, window.to),
                                 cells * rate.mean(window.from, window.to));
  }
  return found;
}

template <int Dim>
double GridNoise<Dim>::width(const Window& window, double speed) const {
  constexpr double cells_crossed = 1.5;
  constexpr double passages_per_shedding = 6;
  constexpr double steps_per_forcing = 32;
  if (!simulation_.walls_move()) return 0;
  Travel fastest;
  for (int body = 0; body < setup_.bodies.size(); ++body)
    fastest = std::ranges::max(fastest, travel(body, window), {}, &Travel::rms_speed);
  if (fastest.rms_speed == 0) return 0;
  const double period = std::min({2 * std::numbers::pi * fastest.rms / fastest.rms_speed,
                                  passages_per_shedding * setup_.reference.length / speed,
                                  (window.to - window.from) / std::max(window.periods, 1)});
  const double longest = std::min(cells_crossed / fastest.rms_speed, period / widths_per_period);
  const double per_step = steps_per_forcing / widths_per_period;
  return std::min(longest, per_step * simulation_.forcing_step(longest / per_step));
}

template <int Dim>
bool GridNoise<Dim>::drifts(const Window& window) const {
  constexpr double many_cells = 4;
  for (int body = 0; body < setup_.bodies.size() && simulation_.walls_move(); ++body) {
    // A steady drift goes sqrt(12) times its rms, and a swing at most sqrt(8) times.
    const Travel way = travel(body, window);
    if (way.net > many_cells && way.net > 3.1 * way.rms) return true;
  }
  return false;
}

template <int Dim>
std::optional<std::string> doubt_about_noise(const Case& setup, const Histories<Dim>& histories,
                                             std::size_t body, const Window& window, double width,
                                             double least_force) {
  constexpr double of_force = 0.05;
  constexpr double of_swing = 0.25;
  Vec<3> noise;
  Vec<3> swing;
  Vec<3> mean;
  for (int a = 0; a < Dim; ++a) {
    const Smoothed force(histories.body(force_names[a], body), width, window.from);
    noise[a] = force.noise(window.from, window.to);
    swing[a] = force.series().rms(window.from, window.to);
    mean[a] = force.series().mean(window.from, window.to);
  }
  const double size = std::max({std::hypot(norm(mean), norm(swing)), least_force, 1e-4});
  const bool hides_swing = swing[1] > 0.01 * size && noise[1] > of_swing * swing[1];
  if (!hides_swing && norm(noise) <= of_force * size) return {};
  return fmt::format(
      "the noise of walls that cross cells is {:.0f} % of {} '{}'. It is left out of the "
      "amplitude, "
      "rms and maxima, but is in forces.csv and the last values. A finer grid{} lowers it",
      100 * (hides_swing ? noise[1] / swing[1] : norm(noise) / size),
      hides_swing ? "the rms lift of" : "the force on", setup.bodies[body].name,
      advice_on_frame(setup) ? " or frame.follow" : "");
}

template std::optional<std::string> doubt_about_noise(const Case&, const Histories<2>&, std::size_t,
                                                      const Window&, double, double);
template std::optional<std::string> doubt_about_noise(const Case&, const Histories<3>&, std::size_t,
                                                      const Window&, double, double);
template class GridNoise<2>;
template class GridNoise<3>;

}  // namespace ghostcell
