// Flows that are judged by their profiles and histories: the cavity and the LES cases.
#include <algorithm>
#include <numeric>

#include "ghostcell/run/case.hpp"
#include "ghostcell/run/run.hpp"
#include "studies/accuracy/validation.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

/// One component of a stored vector against one axis, averaged over the cells that `keep` takes.
/// Empty for a run that is not sound.
Layer stored_profile(const BatchRun& run, const std::string& array, int component, int along,
                     const std::function<bool(const Index<3>& cell, const Index<3>& shape)>& keep) {
  Layer profile;
  if (!run.sound()) return profile;
  const auto read = [&](const std::string& name) {
    return read_field_array(run.folder / "fields.h5", name);
  };
  const std::array nodes{read("x"), read("y"), read("z")};
  CellBox<3> all;
  for (int a = 0; a < 3; ++a) all.end[a] = static_cast<int>(nodes[a].size()) - 1;
  const std::vector<double> values = read(array);
  std::vector<double> sums(all.end[along]);
  std::vector<double> counts(all.end[along]);
  std::size_t place = component;
  for_each_cell(all, [&](const Index<3>& cell) {
    if (keep(cell, all.end)) {
      sums[cell[along]] += values[place];
      ++counts[cell[along]];
    }
    place += 3;
  });
  for (int i = 0; i < sums.size(); ++i) {
    profile.add(std::midpoint(nodes[along][i], nodes[along][i + 1]), sums[i] / counts[i]);
  }
  return profile;
}

/// The top of the parabola through the highest point and its neighbours; with -1, the bottom.
std::optional<double> curve_peak(const Layer& curve, double sign) {
  if (curve.y.size() < 3) return std::nullopt;
  const auto lower = [&](double a, double b) { return sign * a < sign * b; };
  const auto i = std::max_element(curve.y.begin() + 1, curve.y.end() - 1, lower) - curve.y.begin();
  const double before = curve.x[i] - curve.x[i - 1];
  const double after = curve.x[i + 1] - curve.x[i];
  const double rise = (curve.y[i] - curve.y[i - 1]) / before;
  const double bend = ((curve.y[i + 1] - curve.y[i]) / after - rise) / (before + after);
  const double slope = rise + bend * before;
  return curve.y[i] - slope * slope / (4 * bend);
}

std::vector<Check> score_lid_cavity(const ValidationRuns& runs) {
  const auto centre_line = [&](int across) {
    return stored_profile(*runs[0], "velocity", across, 1 - across,
                          [&](const Index<3>& cell, const Index<3>& shape) {
                            return std::abs(2 * cell[across] + 1 - shape[across]) <= 1;
                          });
  };
  const PublishedFlow flow{"lid-cavity", 1000};
  return {flow.score("least u on x = 0.5", "u_min", curve_peak(centre_line(0), -1), 0.01),
          flow.score("largest v on y = 0.5", "v_max", curve_peak(centre_line(1), 1), 0.01),
          flow.score("least v on y = 0.5", "v_min", curve_peak(centre_line(1), -1), 0.01)};
}

Layer published_curve(const std::string& table, const std::string& x, const std::string& y,
                      const std::string& label) {
  const Table file = published_table(table);
  return {.mark = Mark::rings,
          .label = label,
          .colour = "black",
          .x = file.numbers(x),
          .y = file.numbers(y)};
}

/// -dE/dt between the rows of flow.csv. Without a model the energy piles up at the grid scale, and
/// the run may count as oscillating: its history is shown all the same.
Layer dissipation_history(const BatchRun& run) {
  Layer history;
  if (!run.summary) return history;
  const Table flow = Table::from_csv(read_file(run.folder / "flow.csv"));
  const std::vector<double> time = flow.numbers("time");
  const std::vector<double> energy = flow.numbers("kinetic_energy");
  for (std::size_t i = 1; i < time.size(); ++i) {
    history.add(std::midpoint(time[i - 1], time[i]),
                (energy[i - 1] - energy[i]) / (time[i] - time[i - 1]));
  }
  return history;
}

Validation taylor_green_validation() {
  static constexpr std::array models{"none", "smagorinsky", "dynamic"};
  static constexpr std::array labels{"no model", "Smagorinsky", "dynamic model"};
  Validation validation{"taylor-green", {}, {}};
  for (const std::string model : models) {
    validation.jobs.push_back(validation_job("taylor-green", model, {"les.model=" + model}));
  }
  validation.score = [](const ValidationRuns& runs) {
    std::vector scores{soundness_score("sound runs with a model", {runs[1], runs[2]})};
    for (int i = 0; i < runs.size(); ++i) {
      scores.push_back(PublishedFlow{"taylor-green", 1600}.score(
          std::string("peak dissipation, ") + labels[i], "dissipation_peak",
          curve_peak(dissipation_history(*runs[i]), 1), {}));
    }
    return scores;
  };
  validation.draw = [](const ValidationRuns& runs) {
    Panel panel{"", {"$t$"}, {"$-dE/dt$"}};
    panel.layers.push_back(published_curve("taylor_green_re1600", "time", "dissipation",
                                           "spectral, $512^3$ (van Rees et al.)"));
    for (int i = 0; i < runs.size(); ++i)
      panel.layers.emplace_back(dissipation_history(*runs[i])).label = labels[i];
    return Figure{.name = "taylor_green",
                  .caption = "Dissipation of the Taylor-Green vortex at Re 1600.",
                  .panels = {panel}};
  };
  return validation;
}

Layer channel_profile(const BatchRun& run) {
  return stored_profile(run, "mean_velocity", 0, 1,
                        [](const Index<3>&, const Index<3>&) { return true; });
}

std::vector<Check> score_channel(const ValidationRuns& runs) {
  const Layer profile = channel_profile(*runs[0]);
  const Axis across = load_case(runs[0]->job.base, runs[0]->job.settings).axes[1];
  std::optional<double> bulk;
  for (int i = 0; i < profile.y.size(); ++i)
    bulk = bulk.value_or(0) + profile.y[i] * across.width(i) / across.length();
  return {PublishedFlow{"channel", 178.12}.score("bulk velocity in wall units", "bulk_velocity",
                                                 bulk, 0.08)};
}

Figure draw_channel(const ValidationRuns& runs) {
  const Layer profile = channel_profile(*runs[0]);
  const double reynolds = load_case(runs[0]->job.base, runs[0]->job.settings).reynolds;
  Layer folded{.label = "dynamic model"};
  for (std::size_t i = 0; i < profile.y.size() / 2; ++i) {
    folded.add((profile.x[i] + 1) * reynolds, std::midpoint(profile.y[i], profile.y.rbegin()[i]));
  }
  Panel panel{"", {.label = "$y^+$", .logarithmic = true}, {"$u^+$"}};
  panel.layers = {published_curve("channel_re180", "y", "u", "DNS (Moser, Kim and Mansour)"),
                  folded};
  return {.name = "channel",
          .caption = "Mean velocity in the channel, over both halves.",
          .panels = {panel}};
}

}  // namespace

std::vector<Validation> field_validations() {
  return {{"lid-cavity", {validation_job("lid-cavity")}, score_lid_cavity},
          taylor_green_validation(),
          {"channel", {validation_job("channel")}, score_channel, draw_channel},
          {"sphere-les", {validation_job("sphere-les")}, [](const ValidationRuns& runs) {
             return std::vector{soundness_score("sound runs, to 50 d/U at Re 1000", runs)};
           }}};
}

}  // namespace ghostcell
