#include "ghostcell/run/summary.hpp"

#include <nlohmann/json.hpp>

#include "ghostcell/recon/basics.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

using SummaryJson = nlohmann::ordered_json;

constexpr int summary_format = 1;

std::vector<std::string> words_of(Status) {
  return {"steady", "periodic", "unsteady", "oscillating", "diverged"};
}

std::vector<std::string> words_of(Ending) {
  return {"end_time", "max_steps", "settled", "failure", "interrupt", "contact"};
}

// Each part of the summary lists its members once, for writing and for reading.

void members(SurfaceSummary& surface, auto&& member) {
  member("cd", surface.cd);
  member("cl", surface.cl);
  member("cs", surface.cs);
  member("cd_pressure", surface.cd_pressure);
  member("cd_friction", surface.cd_friction);
  member("cm", surface.cm);
  member("base_pressure", surface.base_pressure);
}

void members(MotionSummary& motion, auto&& member) {
  member("displacement", motion.displacement);
  member("velocity", motion.velocity);
  member("rotation", motion.rotation);
  member("rotation_rate", motion.rotation_rate);
  member("power", motion.power);
}

void members(BodySummary& body, auto&& member) {
  member("name", body.name);
  member("cd", body.cd);
  member("cl", body.cl);
  member("cs", body.cs);
  member("cm", body.cm);
  member("cd_max", body.cd_max);
  member("cl_max", body.cl_max);
  member("cl_rms", body.cl_rms);
  member("cl_amplitude", body.cl_amplitude);
  member("strouhal", body.strouhal);
  member("cd_mean", body.cd_mean);
  member("cl_mean", body.cl_mean);
  member("nusselt", body.nusselt);
  member("nusselt_mean", body.nusselt_mean);
  member("wall_scalar", body.wall_scalar);
  member("wake_length", body.wake_length);
  member("separation_angle", body.separation_angle);
  member("leak", body.leak);
  member("force_gap", body.force_gap);
  member("surface", body.surface);
  member("motion", body.motion);
  member("amplitude", body.amplitude);
  member("rotation_amplitude", body.rotation_amplitude);
  member("frequency", body.frequency);
  member("noise", body.noise);
}

void members(ProbeSummary& probe, auto&& member) {
  member("at", probe.at);
  member("velocity", probe.velocity);
  member("pressure", probe.pressure);
  member("scalar", probe.scalar);
}

void members(SideSummary& side, auto&& member) {
  member("name", side.name);
  member("nusselt", side.nusselt);
  member("flux", side.flux);
}

void members(ScalarSummary& scalar, auto&& member) {
  member("min", scalar.min);
  member("max", scalar.max);
  member("mean", scalar.mean);
}

void members(Budget& budget, auto&& member) {
  member("mass", budget.mass);
  member("momentum", budget.momentum);
  member("scalar", budget.scalar);
}

void members(GhostSummary& ghosts, auto&& member) {
  member("count", ghosts.count);
  member("levels", ghosts.levels);
  member("cycles", ghosts.cycles);
  member("alpha_max", ghosts.alpha_max);
  member("cramped_faces", ghosts.cramped_faces);
  member("corner_faces", ghosts.corner_faces);
}

void members(Window& window, auto&& member) {
  member("from", window.from);
  member("to", window.to);
  member("periods", window.periods);
}

void members(Trouble& trouble, auto&& member) {
  member("cause", trouble.cause);
  member("time", trouble.time);
  member("step", trouble.step);
  member("at", trouble.at);
  member("body", trouble.body);
  member("angle", trouble.angle);
  member("advice", trouble.advice);
}

void members(ErrorNorms& norms, auto&& member) {
  member("l1", norms.l1);
  member("l2", norms.l2);
  member("max", norms.max);
}

void members(ErrorSummary& errors, auto&& member) {
  member("velocity", errors.velocity);
  member("pressure", errors.pressure);
  member("scalar", errors.scalar);
}

void members(Timing& timing, auto&& member) {
  member("setup_seconds", timing.setup_seconds);
  member("step_seconds", timing.step_seconds);
  member("ns_per_cell_step", timing.ns_per_cell_step);
  member("monitor_seconds", timing.monitor_seconds);
  member("output_seconds", timing.output_seconds);
  member("shortcut_seconds", timing.shortcut_seconds);
  member("ranks", timing.ranks);
  member("threads", timing.threads);
}

void members(RunSummary& run, auto&& member) {
  member("status", run.status);
  member("ending", run.ending);
  member("accelerated", run.accelerated);
  member("time", run.time);
  member("steps", run.steps);
  member("cells", run.cells);
  member("order", run.order);
  member("ghosts", run.ghosts);
  member("bodies", run.bodies);
  member("probes", run.probes);
  member("sides", run.sides);
  member("mean_velocity", run.mean_velocity);
  member("kinetic_energy", run.kinetic_energy);
  member("scalar", run.scalar);
  member("budget", run.budget);
  member("blockage", run.blockage);
  member("reference_pressure", run.reference_pressure);
  member("errors", run.errors);
  member("window", run.window);
  member("trouble", run.trouble);
  member("field_time", run.field_time);
  member("pressure_solver", run.pressure_solver);
  member("warnings", run.warnings);
  member("timing", run.timing);
}

template <class T>
concept JsonLeaf = std::is_arithmetic_v<T> || std::is_same_v<T, std::string>;

template <class T>
void store_json(T& value, SummaryJson& json) {
  if constexpr (JsonLeaf<T>) {
    json = value;
  } else if constexpr (std::is_enum_v<T>) {
    json = words_of(value)[static_cast<int>(value)];
  } else if constexpr (requires { value.has_value(); }) {
    if (value) store_json(*value, json);
  } else if constexpr (requires { value.begin(); }) {
    json = SummaryJson::array();
    for (auto& element : value) store_json(element, json.emplace_back());
  } else {
    members(value, [&json](const char* key, auto& part) { store_json(part, json[key]); });
  }
}

/// A member that is null or absent keeps its default, but a plain number was NaN if it is null.
template <class T>
void load_json(T& value, const SummaryJson& json) {
  if constexpr (std::is_same_v<T, double>) value = NAN;
  if (json.is_null()) return;
  if constexpr (JsonLeaf<T>) {
    json.get_to(value);
  } else if constexpr (std::is_enum_v<T>) {
    const std::vector<std::string> words = words_of(value);
    const auto found = std::find(words.begin(), words.end(), json.get<std::string>());
    if (found == words.end()) throw std::out_of_range("unknown word " + json.dump());
    value = static_cast<T>(found - words.begin());
  } else if constexpr (requires { value.has_value(); }) {
    load_json(value.emplace(typename T::value_type{}), json);
  } else if constexpr (requires { value.begin(); }) {
    for (const SummaryJson& element : json) load_json(value.emplace_back(), element);
  } else {
    members(value, [&json](const char* key, auto& part) {
      if (json.contains(key)) load_json(part, json[key]);
    });
  }
}

}  // namespace

std::string status_name(Status status) { return words_of(status)[static_cast<int>(status)]; }

std::string summary_json(const RunSummary& summary) {
  SummaryJson json{{"format", summary_format}, {"version", GHOSTCELL_VERSION}};
  RunSummary copy = summary;
  store_json(copy, json);
  return json.dump(2, ' ', false, SummaryJson::error_handler_t::replace) + "\n";
}

void write_summary(const RunSummary& summary, const std::filesystem::path& file) {
  write_file(file, summary_json(summary));
}

RunSummary read_summary(const std::filesystem::path& file) {
  RunSummary summary;
  try {
    const SummaryJson json = SummaryJson::parse(read_file(file));
    require_known_format(file, json.at("format").get<double>(), summary_format);
    load_json(summary.status, json.at("status"));
    load_json(summary, json);
  } catch (const BadInput&) {
    throw;
  } catch (const std::exception& error) {
    throw BadInput(file.string() + " is damaged: " + error.what());
  }
  return summary;
}

}  // namespace ghostcell
