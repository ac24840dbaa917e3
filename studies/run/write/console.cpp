#include "studies/run/write/console.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "ghostcell/run/summary.hpp"

namespace ghostcell {
namespace {

/// A closed pipe or a full disk behind the log must not end a run.
void put_on_stderr(const std::string& text) { std::fputs(text.c_str(), stderr); }

std::string spoken_duration(double seconds) {
  if (seconds < 100) return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 1 : 0);
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

struct LabelledValue {
  const char* label;
  std::optional<double> value;
  int digits = 5;
  const char* unit = "";
};

/// One line of those values that are there.
std::string value_line(const std::string& heading, std::initializer_list<LabelledValue> values) {
  std::vector<std::string> parts;
  for (const auto& [label, value, digits, unit] : values) {
    if (value) parts.push_back(fmt::format("{} {:.{}g}{}", label, *value, digits, unit));
  }
  return parts.empty() ? "" : fmt::format("{}{}\n", heading, fmt::join(parts, "   "));
}

std::optional<double> as_percent(const std::optional<double>& share) {
  return share ? std::optional(100 * *share) : share;
}

/// Round-off in a symmetric flow is shown as the zero that it is.
std::optional<double> without_dust(const std::optional<double>& value) {
  return value && std::abs(*value) < 1e-10 ? 0 : value;
}

std::string motion_text(const BodySummary& body) {
  if (!body.motion) return "";
  const MotionSummary& motion = *body.motion;
  const auto unless_zero = [](const std::optional<double>& value) {
    return value != 0 ? value : std::nullopt;
  };
  return value_line(
             fmt::format("  displaced by ({:.4g})   velocity ({:.4g})   ",
                         fmt::join(motion.displacement, ", "), fmt::join(motion.velocity, ", ")),
             {{"turned by", unless_zero(motion.rotation), 4, " degrees"},
              {"at a rate of", unless_zero(motion.rotation_rate), 4},
              {"power", motion.power, 4}}) +
         value_line(body.amplitude
                        ? fmt::format("  amplitude ({:.4g})   ", fmt::join(*body.amplitude, ", "))
                        : "  ",
                    {{"of rotation", unless_zero(body.rotation_amplitude), 4, " degrees"},
                     {"frequency", body.frequency, 4},
                     {"noise of the force", as_percent(body.noise), 2, " %"}});
}

std::string body_text(const BodySummary& body) {
  return body.name + "\n" +
         value_line("  ", {{"Cd", without_dust(body.cd)},
                           {"Cl", without_dust(body.cl)},
                           {"Cs", without_dust(body.cs)},
                           {"Cm", without_dust(body.cm), 4},
                           {"Cl rms", without_dust(body.cl_rms), 4},
                           {"St", body.strouhal, 4},
                           {"Nu", body.nusselt, 4}}) +
         motion_text(body) +
         value_line("  ", {{"wake length", body.wake_length, 4},
                           {"separation", body.separation_angle, 4, " degrees"},
                           {"base Cp", body.surface.base_pressure, 3}}) +
         value_line("  ", {{"surface formulas: Cd", without_dust(body.surface.cd), 4},
                           {"Cl", without_dust(body.surface.cl), 4},
                           {"Cs", without_dust(body.surface.cs), 4},
                           {"gap between the forces", as_percent(body.force_gap), 2, " %"},
                           {"leak", as_percent(without_dust(body.leak)), 2, " %"}});
}

std::string error_line(const std::string& field, const ErrorNorms& norms) {
  return value_line(field + " error: ",
                    {{"L1", norms.l1, 4}, {"L2", norms.l2, 4}, {"max", norms.max, 4}});
}

std::string errors_text(const ErrorSummary& errors) {
  return error_line("velocity", errors.velocity) + error_line("pressure", errors.pressure) +
         (errors.scalar ? error_line("scalar", *errors.scalar) : "");
}

std::string status_text(const RunSummary& run) {
  std::string text = fmt::format(
      "{} at t = {:.6g}, after {} steps in {} ({:.0f} ns per cell and step)\n",
      run.ending == Ending::interrupt ? "interrupted" : status_name(run.status), run.time,
      run.steps, spoken_duration(run.timing.flow_seconds()), run.timing.ns_per_cell_step);
  if (run.accelerated)
    text += "It took shortcuts (time.accelerate), so its way to this state is not physical.\n";
  if (run.trouble) {
    text += fmt::format("At t = {:.4g} {}, near ({:.4g})", run.trouble->time, run.trouble->cause,
                        fmt::join(run.trouble->at, ", "));
    if (run.trouble->body && run.trouble->angle) {
      text += fmt::format(", {:.0f} degrees from the front of '{}'", *run.trouble->angle,
                          run.bodies[*run.trouble->body].name);
    }
    return text + ".\nDo not use these results. " + run.trouble->advice + ".\n";
  }
  if (run.window && run.window->periods > 0) {
    return text + fmt::format("Means over {} period{}, from t = {:.5g} to {:.5g}.\n",
                              run.window->periods, run.window->periods == 1 ? "" : "s",
                              run.window->from, run.window->to);
  }
  if (run.status == Status::unsteady)
    text += "Neither steady nor periodic: these are the last values.\n";
  return text;
}

}  // namespace

Console::Console(bool quiet) : quiet_(quiet), terminal_(::isatty(STDERR_FILENO) != 0) {}

void Console::say(const std::string& line) {
  clear_progress();
  if (!quiet_) put_on_stderr(line + "\n");
}

void Console::show(const Progress& progress, double seconds_per_step) {
  seconds_per_step_ =
      std::lerp(seconds_per_step_, seconds_per_step, seconds_per_step_ > 0 ? 0.1 : 1);
  if (quiet_ || (!terminal_ && since_shown_.seconds() < 10)) return;
  since_shown_.lap();
  std::string line = fmt::format("t {:.4g} of {:g}  step {}  dt {:.3g}", progress.time,
                                 progress.end, progress.steps, progress.step);
  for (std::size_t a = 0; a < progress.force.size(); ++a)
    line += fmt::format("  C{} {:+.4f}", "dls"[a], progress.force[a]);
  line += fmt::format("  {} left", spoken_duration(progress.steps_left * seconds_per_step_));
  put_on_stderr(terminal_ ? "\r" + line + "\033[K" : line + "\n");
  progress_shown_ = terminal_;
}

void Console::clear_progress() {
  if (progress_shown_) put_on_stderr("\r\033[K");
  progress_shown_ = false;
}

std::string summary_text(const RunSummary& run) {
  constexpr std::size_t most_listed = 8;
  std::string text = status_text(run);
  if (run.status == Status::diverged) return text;
  double most_flux = 1e-6;
  for (const SideSummary& side : run.sides) most_flux = std::max(most_flux, side.flux.value_or(0));
  for (std::size_t b = 0; b < std::min(run.bodies.size(), most_listed); ++b)
    text += body_text(run.bodies[b]);
  for (const SideSummary& side : run.sides) {
    const auto unless_zero = [](const std::optional<double>& value, double least) {
      return std::abs(value.value_or(0)) > least ? value : std::nullopt;
    };
    text += value_line(side.name + ": ", {{"flux in", unless_zero(side.flux, 1e-9 * most_flux)},
                                          {"Nu", unless_zero(side.nusselt, 1e-6)}});
  }
  if (run.scalar) {
    text += value_line(
        "scalar: ",
        {{"min", run.scalar->min}, {"max", run.scalar->max}, {"mean", run.scalar->mean}});
  }
  for (std::size_t p = 0; p < std::min(run.probes.size(), most_listed); ++p) {
    const ProbeSummary& probe = run.probes[p];
    text += value_line(fmt::format("probe ({:g}): velocity ({:.5g})   ", fmt::join(probe.at, ", "),
                                   fmt::join(probe.velocity, ", ")),
                       {{"pressure", probe.pressure}, {"scalar", probe.scalar}});
  }
  text += value_line("imbalances: ", {{"mass", run.budget.mass, 1},
                                      {"momentum", run.budget.momentum, 1},
                                      {"scalar", run.budget.scalar, 1}});
  if (run.errors) text += errors_text(*run.errors);
  if (std::max(run.bodies.size(), run.probes.size()) > most_listed)
    text += "summary.json has the rest.\n";
  return text;
}

}  // namespace ghostcell
