#include "studies/run/write/stored_bodies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "studies/case/sections.hpp"
#include "studies/run/write/field_files.hpp"

namespace ghostcell {
namespace {

/// x, y, z and the rotation in degrees: four numbers for each body, one after the other.
constexpr std::size_t stored_freedoms = 4;

Vec<3> stored_vector(const Hdf5Reader& reader, const std::string& name) {
  if (!reader.has(name)) return {};
  const std::vector<double> numbers = reader.list(name);
  return {numbers.at(0), numbers.at(1), numbers.at(2)};
}

/// Empty unless the file has as many bodies.
std::vector<double> of_all_bodies(const Hdf5Reader& reader, const std::string& name,
                                  std::size_t bodies) {
  if (!reader.has(name)) return {};
  const std::vector<double> numbers = reader.list(name);
  return numbers.size() == stored_freedoms * bodies ? numbers : std::vector<double>{};
}

template <int Dim>
void start_freedoms_at(Motion<Dim>& motion, const double* place, const double* rate) {
  if (motion.free[Dim]) {
    motion.rotation = [angle = place[CaseMotion::turning], spin = rate[CaseMotion::turning]](
                          double time) { return angle + spin * time; };
  }
  if (std::count(motion.free.begin(), motion.free.end() - 1, true) == 0) return;
  motion.displacement = [given = motion.displacement, free = motion.free,
                         start = Vec<3>{place[0], place[1], place[2]},
                         velocity = Vec<3>{rate[0], rate[1], rate[2]}](double time) {
    Vec<Dim> way = given ? given(time) : Vec<Dim>{};
    for (int a = 0; a < Dim; ++a) way[a] = free[a] ? start[a] + velocity[a] * time : way[a];
    return way;
  };
}

}  // namespace

template <int Dim>
void write_motion(Hdf5Writer& writer, const Simulation<Dim>& simulation) {
  const Problem<Dim>& problem = simulation.problem();
  writer.text("frame", problem.frame ? fmt::format("body {}", problem.frame->body) : "laboratory");
  if (std::ranges::none_of(problem.obstacles,
                           [](const auto& one) { return one.motion.has_value(); }))
    return;
  std::vector<double> places;
  std::vector<double> rates;
  for (int body = 0; body < problem.obstacles.size(); ++body) {
    const BodyState<Dim> state = simulation.body_state(body);
    const Vec<3> way = padded(state.pose.displacement);
    const Vec<3> velocity = padded(state.velocity);
    places.insert(places.end(), {way[0], way[1], way[2], state.pose.angle});
    rates.insert(rates.end(), {velocity[0], velocity[1], velocity[2], state.rotation_rate});
  }
  writer.list("body_displacement", places);
  writer.list("body_velocity", rates);
  if (!problem.frame) return;
  writer.list("frame_displacement", padded(simulation.frame().displacement));
  writer.list("frame_velocity", padded(simulation.frame().velocity));
}

Vec<3> stored_frame_velocity(const Hdf5Reader& reader) {
  return stored_vector(reader, "frame_velocity");
}

template <int Dim>
void carry_on_motion(const Case& setup, const Communicator& ranks, Problem<Dim>& problem) {
  if (setup.initial.from.empty() || !setup.has_motion()) return;
  const Hdf5Reader reader(field_file_in(setup.initial.from), field_file, ranks);
  const std::vector<double> places =
      of_all_bodies(reader, "body_displacement", setup.bodies.size());
  const std::vector<double> rates = of_all_bodies(reader, "body_velocity", setup.bodies.size());
  for (std::size_t body = 0; body < std::min(places.size(), rates.size()) / stored_freedoms;
       ++body) {
    if (auto& motion = problem.obstacles[body].motion)
      start_freedoms_at(*motion, &places[stored_freedoms * body], &rates[stored_freedoms * body]);
  }
}

template <int Dim>
std::optional<std::string> doubt_about_start(const Case& setup, const Simulation<Dim>& simulation) {
  if (setup.initial.from.empty() || setup.bodies.empty()) return {};
  const Hdf5Reader reader(field_file_in(setup.initial.from), field_file, simulation.communicator());
  const std::vector<double> places =
      of_all_bodies(reader, "body_displacement", setup.bodies.size());
  const std::vector<double> rates = of_all_bodies(reader, "body_velocity", setup.bodies.size());
  if (places.empty() || rates.empty()) {
    if (!setup.has_motion()) return {};
    return "initial.from holds no motion of these bodies, so they start as the case gives them";
  }
  const Vec<3> shift = stored_vector(reader, "frame_displacement");
  for (int body = 0; body < setup.bodies.size(); ++body) {
    const BodyState<Dim> state = simulation.body_state(body);
    const double* place = &places[stored_freedoms * body];
    const double* rate = &rates[stored_freedoms * body];
    Vec<Dim> jump = state.pose_of_walls.displacement;
    Vec<Dim> kick = state.velocity;
    for (int a = 0; a < Dim; ++a) {
      jump[a] -= place[a] - shift[a];
      kick[a] -= rate[a];
      if (setup.axes[a].periodic()) jump[a] = std::remainder(jump[a], setup.axes[a].length());
    }
    const double turn = std::remainder(state.pose.angle - place[CaseMotion::turning], 360.0);
    const double way =
        norm(jump) + std::abs(turn) * std::numbers::pi / 180 * radius_of(setup.bodies[body]);
    if (way < setup.spacing[0] / 2 && norm(kick) < 0.05 * setup.reference.velocity) continue;
    return fmt::format(
        "{} starts {:.2g} from where the field of initial.from has it, and its speed differs by "
        "{:.2g}. A given path starts again at t = 0: write it so that it goes on from there",
        setup.bodies[body].name, way, norm(kick));
  }
  return {};
}

template void write_motion(Hdf5Writer&, const Simulation<2>&);
template void write_motion(Hdf5Writer&, const Simulation<3>&);
template void carry_on_motion(const Case&, const Communicator&, Problem<2>&);
template void carry_on_motion(const Case&, const Communicator&, Problem<3>&);
template std::optional<std::string> doubt_about_start(const Case&, const Simulation<2>&);
template std::optional<std::string> doubt_about_start(const Case&, const Simulation<3>&);

}  // namespace ghostcell
