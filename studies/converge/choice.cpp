// Which of a study's values are judged, and what they are compared with.
#include <fmt/format.h>

#include <algorithm>

#include "studies/converge/bands.hpp"
#include "studies/converge/family.hpp"
#include "studies/text/spelling.hpp"
#include "studies/text/toml_value.hpp"

namespace ghostcell {
namespace {

/// A summary with all that a run of the case may report.
RunSummary fullest_summary(const Case& setup) {
  RunSummary summary;
  summary.bodies.resize(setup.bodies.size());
  for (BodySummary& body : summary.bodies) body.cd_mean = 0;
  for (std::size_t b = 0; b < setup.bodies.size(); ++b) {
    if (!setup.bodies[b].motion) continue;
    summary.bodies[b].motion.emplace();
    summary.bodies[b].amplitude.emplace(setup.dimensions);
  }
  summary.mean_velocity.resize(setup.dimensions);
  summary.probes.resize(setup.output.probes.size());
  for (ProbeSummary& probe : summary.probes) {
    probe.velocity.resize(setup.dimensions);
    if (setup.scalar) probe.scalar = 0;
  }
  for (int side = 0; setup.scalar && side < 2 * setup.dimensions; ++side) {
    summary.sides.push_back({side_name(side), 0});
  }
  return summary;
}

/// Settings that leave a built-in case the flow that was published.
bool keeps_the_flow(const std::string& setting) {
  return std::ranges::any_of(
      std::array{"grid.", "method.", "pressure.", "time.", "flow.reynolds", "flow.disturbance"},
      [&](const char* start) { return setting.starts_with(start); });
}

}  // namespace

void check_quantity_names(const StudyPlan& plan, const Case& setup) {
  std::vector<std::string> known;
  for (const Quantity& quantity : quantities_of(fullest_summary(setup))) {
    if (quantity.history.empty() || (quantity.body && setup.bodies.empty())) continue;
    if (!setup.scalar && quantity.name.starts_with("nusselt")) continue;
    known.push_back(quantity.key());
  }
  for (const std::string field : {"velocity", "pressure", "scalar"}) {
    if (!setup.exact || (field == "scalar" && !setup.scalar)) continue;
    for (const char* norm : {"", ".l1", ".l2", ".max"}) known.push_back(field + norm);
  }
  for (const std::string& name : plan.quantities) {
    if (std::ranges::count(known, name) > 0) continue;
    throw BadInput(fmt::format("this case has no quantity '{}'.{} Choose from {}", name,
                               did_you_mean(name, known), one_of(known)));
  }
  if (plan.expected_order && plan.quantities.empty() && !setup.exact) {
    throw BadInput(
        "--expect-order needs a case with an [exact] section, or a --quantity such as cd");
  }
}

void choose_values(std::vector<BandedValue>& values, const std::vector<std::string>& names) {
  const auto choose = [&](const auto& wanted) {
    for (BandedValue& value : values) value.chosen = wanted(value.quantity);
    return std::ranges::any_of(values, &BandedValue::chosen);
  };
  // A drag that is next to nothing, as in Couette flow, has no relative error.
  const auto sizeable = [](const Quantity& quantity, double share) {
    return std::abs(quantity.value.value_or(0)) > share * quantity.scale;
  };
  const bool averaged = std::ranges::any_of(
      values, [](const BandedValue& value) { return value.quantity.name == "cd_mean"; });
  const auto named = [&](const Quantity& it) { return std::ranges::count(names, it.key()) > 0; };
  const auto usual = [&](const Quantity& it) {
    const bool mean = it.statistic == Quantity::Statistic::window_mean;
    return (it.name == "cd" || it.name == "cd_mean" || it.name.starts_with("nusselt")) &&
           mean == averaged && sizeable(it, 0.01);
  };
  const auto main_load = [&](const Quantity& it) {
    return (it.name == "cl" || it.name == "cs" || it.name == "cm") && sizeable(it, 0.5);
  };
  if (choose(named) || !names.empty()) return;
  if (choose(usual) || choose(main_load)) return;
  choose([](const Quantity& it) { return it.name == "kinetic_energy"; });
}

void add_references(std::vector<BandedValue>& values, const StudyPlan& plan, const Case& setup) {
  const bool built_in = !std::filesystem::is_regular_file(plan.base) &&
                        std::ranges::all_of(plan.settings, keeps_the_flow);
  const std::string flow = setup.name.starts_with("cylinder") ? "cylinder" : setup.name;
  const std::string source = setting_of(setup, "expected.source").value_or("\"the case\"");
  for (BandedValue& value : values) {
    const std::string key = value.quantity.key();
    if (const std::optional<std::string> given = setting_of(setup, "expected." + key)) {
      value.reference = {setup.reynolds, *given, std::stod(*given), parse_loose_value(source).text};
    } else if (built_in) {
      value.reference = best_published(flow, setup.reynolds, key);
    }
  }
}

}  // namespace ghostcell
