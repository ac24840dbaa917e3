#include "studies/sweep/quantities.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace ghostcell {
namespace {

void add_body_quantities(std::vector<Quantity>& all, const BodySummary& body, int index) {
  using enum Quantity::Statistic;
  const double load = std::hypot(std::hypot(body.cd.value_or(0), body.cl.value_or(0)),
                                 body.cs.value_or(0), body.cm.value_or(0));
  const auto add = [&](const char* name, std::optional<double> value, const std::string& label = "",
                       const std::string& column = "", Quantity::Statistic statistic = mean) {
    Quantity quantity{name, label, {}, statistic, index, value};
    if (!column.empty()) quantity.history = {fmt::format("{}_{}", column, index)};
    if (index > 0 && !label.empty()) quantity.label += fmt::format(" of body {}", index);
    if (column.starts_with('c') && statistic != frequency) quantity.scale = load;
    all.push_back(std::move(quantity));
  };
  add("cd", body.cd, "$C_d$", "cd");
  add("cl", body.cl, "$C_l$", "cl");
  add("strouhal", body.strouhal, "St", "cl", frequency);
  add("cl_rms", body.cl_rms, "r.m.s. $C_l$", "cl", swing);
  add("nusselt", body.nusselt, "Nu", "nusselt");
  add("wake_length", body.wake_length, "wake length");
  add("separation_angle", body.separation_angle);
  add("cl_amplitude", body.cl_amplitude, "", "cl", swing);
  add("cd_max", body.cd_max, "", "cd", largest);
  add("cl_max", body.cl_max, "", "cl", largest);
  add("cs", body.cs, "", "cs");
  add("cm", body.cm, "", "cm");
  add("surface_cd", body.surface.cd, "", "surface_cd");
  add("surface_cl", body.surface.cl);
  add("cd_pressure", body.surface.cd_pressure);
  add("cd_friction", body.surface.cd_friction);
  add("base_pressure", body.surface.base_pressure);
  add("force_gap", body.force_gap);
  add("leak", body.leak);
  for (std::size_t a = 0; body.amplitude && a < body.amplitude->size(); ++a) {
    const std::string axis{"xyz"[a]};
    const double amplitude = (*body.amplitude)[a];
    add(("amplitude_" + axis).c_str(), amplitude,
        amplitude > 0 ? "amplitude along $" + axis + "$" : "", axis, swing);
  }
  if (body.motion) {
    add("frequency", body.frequency, "frequency");
    add("rotation_amplitude", body.rotation_amplitude, "", "rotation", swing);
    add("rotation_rate", body.motion->rotation_rate, "", "rotation_rate");
    add("power", body.motion->power, "", "power");
    add("noise", body.noise);
  }
  if (body.strouhal || !body.cd_mean) return;  // a periodic flow's values are means already
  add("cd_mean", body.cd_mean, "mean $C_d$", "cd", window_mean);
  add("cl_mean", body.cl_mean, "mean $C_l$", "cl", window_mean);
  add("nusselt_mean", body.nusselt_mean, "mean Nu", "nusselt", window_mean);
}

void add_flow_quantities(std::vector<Quantity>& all, const RunSummary& run) {
  const bool drawn = run.bodies.empty();
  const double speed = std::sqrt(2 * run.kinetic_energy.value_or(0));
  const auto add = [&](const std::string& name, std::optional<double> value, double scale,
                       std::vector<std::string> history, const std::string& label = "") {
    all.push_back({name, label, std::move(history), Quantity::Statistic::mean, {}, value, scale});
  };
  add("kinetic_energy", run.kinetic_energy, 0, {"kinetic_energy"}, drawn ? "kinetic energy" : "");
  for (const SideSummary& side : run.sides) {
    if (!side.nusselt) continue;
    const std::string name = "nusselt_" + side.name;
    add(name, side.nusselt, 1, {name}, drawn ? "Nu at " + side.name : "");
  }
  for (std::size_t p = 0; p < run.probes.size(); ++p) {
    const ProbeSummary& probe = run.probes[p];
    const auto add_probe = [&](const std::string& part, std::optional<double> value, double scale) {
      add(fmt::format("probe_{}_{}", p, part), value, scale, {fmt::format("{}_{}", part, p)});
    };
    for (std::size_t a = 0; a < probe.velocity.size(); ++a) {
      add_probe({"uvw"[a]}, probe.velocity[a], speed);
    }
    add_probe("p", probe.pressure, speed * speed);
    if (probe.scalar) add_probe("scalar", probe.scalar, 0);
  }
  if (run.probes.size() > 1) {
    add("pressure_difference", run.probes[0].pressure - run.probes[1].pressure, speed * speed,
        {"p_0", "p_1"});
  }
  for (std::size_t a = 0; a < run.mean_velocity.size(); ++a) {
    const std::string name = fmt::format("mean_{}", "uvw"[a]);
    add(name, run.mean_velocity[a], speed, {name});
  }
}

}  // namespace

std::vector<Quantity> quantities_of(const std::optional<RunSummary>& summary) {
  const bool sound = summary && is_sound(summary->status);
  std::vector<Quantity> all;
  for (int b = 0; b == 0 || (summary && b < summary->bodies.size()); ++b) {
    add_body_quantities(all, sound && !summary->bodies.empty() ? summary->bodies[b] : BodySummary{},
                        b);
  }
  Quantity alpha{"alpha_max", R"(largest $\alpha$)"};
  if (summary && summary->ghosts.count > 0) {
    alpha.value = std::ranges::max(summary->ghosts.alpha_max);
  }
  all.insert(all.begin() + 3, alpha);
  if (sound) add_flow_quantities(all, *summary);
  return all;
}

double quantity_value(const std::optional<RunSummary>& summary, const std::string& key) {
  for (const Quantity& quantity : quantities_of(summary)) {
    if (quantity.key() == key) return quantity.value.value_or(NAN);
  }
  return NAN;
}

int formal_order(const std::optional<RunSummary>& summary) {
  return summary && summary->ghosts.corner_faces == 0 ? summary->order : 2;
}

}  // namespace ghostcell
