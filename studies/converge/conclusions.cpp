// What a convergence study concludes: its checks, and what to refine next.
#include <fmt/format.h>

#include <algorithm>

#include "studies/converge/bands.hpp"
#include "studies/report/report.hpp"

namespace ghostcell {

using verify::Check;

const BandedValue* ConvergenceStudy::widest() const {
  const BandedValue* found = nullptr;
  for (const BandedValue& value : values) {
    if (!value.chosen) continue;
    if (found == nullptr || value.relative_band() > found->relative_band()) found = &value;
  }
  return found;
}

const BandedValue* ConvergenceStudy::find(const std::string& key) const {
  const auto found = std::ranges::find_if(
      values, [&](const BandedValue& value) { return value.quantity.key() == key; });
  return found == values.end() ? nullptr : &*found;
}

std::vector<Check> ConvergenceStudy::checks() const {
  std::vector<Check> all;
  const auto add_order = [&](const std::string& name, double order) {
    all.push_back({name + ".order", "the observed order",
                   runs.grids.size() < least_grids ? NAN : order, Check::Bound::at_least,
                   plan.expected_order.value_or(0)});
  };
  for (const BandedValue& value : values) {
    if (!value.chosen) continue;
    if (plan.tolerance) {
      all.push_back({value.quantity.key() + ".band",
                     value.band ? "the band over the value" : "no band: " + value.no_band,
                     value.relative_band(), Check::Bound::at_most, *plan.tolerance});
    }
    if (plan.expected_order && !plan.quantities.empty()) {
      add_order(value.quantity.key(), value.fit.order.value_or(NAN));
    }
  }
  const bool usual = plan.quantities.empty() && plan.expected_order;
  for (const std::string& name : usual ? std::vector<std::string>{"velocity"} : plan.quantities) {
    const auto error =
        std::ranges::find_if(errors, [&](const ErrorNorm& it) { return names_norm(name, it); });
    if (error == errors.end()) {
      if (find(name) == nullptr)
        all.push_back({name, "no run gave it", NAN, Check::Bound::at_most});
    } else if (plan.expected_order) {
      add_order(error->field + "." + error->norm, error->order);
    }
  }
  if (all.empty()) {
    all.push_back({"grids", "sound grids with the same kind of flow",
                   static_cast<double>(runs.grids.size()), Check::Bound::at_least, least_grids});
  }
  return all;
}

std::string ConvergenceStudy::sentence(const Check& check) const {
  const std::string subject = check.name.substr(0, check.name.rfind('.'));
  const char* const outcome = check.passed() ? "meets" : "misses";
  if (check.name.ends_with(".order")) {
    return std::isnan(check.measured)
               ? fmt::format("{} shows no order, and so misses the expected {:g}.", subject,
                             check.limit)
               : fmt::format("{} converges at order {:.2f}, which {} the expected {:g}.", subject,
                             check.measured, outcome, check.limit);
  }
  if (check.name == "grids") return fmt::format("{} grids are sound and alike.", runs.grids.size());
  const BandedValue* value = find(subject);
  if (value == nullptr) return fmt::format("No run gave {}.", subject);
  if (!value->band) {
    return fmt::format("{} is {} on the finest grid, with no band: {}.", subject,
                       shown(value->value(), 5), value->no_band);
  }
  return fmt::format("{} = {}. That is {:.{}g} %, which {} the tolerance of {:g} %.", subject,
                     shown_with_band(value->value(), value->band), 100 * check.measured,
                     std::abs(check.measured / check.limit - 1) < 0.06 ? 4 : 2, outcome,
                     100 * check.limit);
}

std::string ConvergenceStudy::remarks() const {
  std::string text = ending.empty() ? "" : "The study ended because " + ending + ". ";
  if (runs.transient && !runs.grids.empty() && runs.grids.back().run.status() == "unsteady") {
    text += "The values are those at the end time. ";
  }
  if (has_open_sides && !plan.unbounded && errors.empty()) {
    text += "The bands are for this box; --unbounded varies its size. ";
  }
  return text + advice();
}

std::string ConvergenceStudy::advice() const {
  if (runs.grids.size() < least_grids) {
    return runs.left_out.empty()
               ? "Allow more grids: an order takes four."
               : "Look at the runs that were left out: an order takes four sound grids with the "
                 "same kind of flow.";
  }
  const BandedValue* value = widest();
  if (value == nullptr || (!errors.empty() && !plan.tolerance)) {
    return "To confirm the orders, repeat the study with --set grid.refine=2.";
  }
  const std::string key = value->quantity.key();
  const BandParts& parts = value->parts;
  const double grid = parts.grid.value_or(HUGE_VAL);
  const double time = parts.time.value_or(HUGE_VAL);
  const double settling = parts.settling.value_or(HUGE_VAL);
  const double domain = parts.domain.value_or(plan.unbounded ? HUGE_VAL : 0);
  const double most = std::max({grid, time, settling, domain});
  const auto lead = [&](const char* part) {
    return fmt::format("{} limits {} most, so ", part, key);
  };
  if (most == settling) {
    if (value->quantity.statistic == Quantity::Statistic::window_mean) {
      return lead("The length of the average") + "raise time.end.";
    }
    return lead("Settling") +
           (runs.grids.back().run.status() == "unsteady"
                ? "raise time.end, or set time.stop = \"end\" if the value at that time is wanted."
                : "lower time.steady_tolerance and time.settled_tolerance.");
  }
  if (most == domain)
    return lead("The size of the box") +
           "start from a domain that reaches further than the largest box here.";
  if (most == time) return lead("The time step") + "halve time.courant or time.step.";
  const double target = plan.tolerance.value_or(0) * std::abs(value->value());
  if (target == 0 || value->band.value_or(HUGE_VAL) <= target) {
    return lead("The grid") + "to narrow its band refine that next, by a smaller --tolerance.";
  }
  if (!value->band) return lead("The grid") + "allow finer ones.";
  return lead("The grid") + fmt::format(
                                "refine it next: at second order the tolerance takes "
                                "about {:.3g} times the case's cells along each axis.",
                                runs.grids.back().factor * std::sqrt(*value->band / target));
}

}  // namespace ghostcell
