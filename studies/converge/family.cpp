#include "studies/converge/family.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "studies/converge/bands.hpp"
#include "studies/text/toml_value.hpp"

namespace ghostcell {
namespace {

/// How far the largest box reaches at least, in lengths of the bodies, in 2D and in 3D. The rest of
/// the way is extrapolated: a plane wake settles only once it has left the box.
constexpr std::array least_reach{200.0, 60.0};

/// The middle of the bodies along an axis.
double middle_of_bodies(const Case& setup, int a) {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const CaseBody& body : setup.bodies) {
    low = std::min(low, body.bounds.low[a]);
    high = std::max(high, body.bounds.high[a]);
  }
  return (std::max(low, setup.axes[a].low()) + std::min(high, setup.axes[a].high())) / 2;
}

/// The end cells are from a half to one and a half times as wide as they were.
std::vector<double> nodes_between(const Axis& axis, double low, double high) {
  std::vector<double> nodes{low};
  for (int i = 1; i < axis.cells(); ++i) {
    if (axis.centre(i - 1) > low && axis.centre(i) < high) nodes.push_back(axis.node(i));
  }
  nodes.push_back(high);
  return nodes;
}

}  // namespace

Family::Family(const StudyPlan& plan)
    : base_{"", plan.base, plan.settings},
      setup_(load_case(plan.base, plan.settings)),
      unbounded_(plan.unbounded) {
  if (setup_.time.max_steps > 0) {
    throw BadInput(
        "time.steps would end each grid at another time: leave it out, and set time.end");
  }
  if (unbounded_ && open_sides() == 0) {
    throw BadInput(
        "--unbounded needs a body, and an inflow, outflow or slip side to move away from it");
  }
  for (int side = 0; unbounded_ && side < 2 * setup_.dimensions; ++side) {
    const std::string axis{"xyz"[side / 2]};
    if (is_open(side) && (!setting_of(setup_, "grid.uniform." + axis) ||
                          std::stod(setting_of(setup_, "grid.stretch").value_or("1")) == 1)) {
      throw BadInput("--unbounded needs cells that grow along " + axis +
                     ": use grid.uniform, with a grid.stretch above 1");
    }
  }
  // In powers of ten, so that most changes of the tolerance can keep the runs.
  const auto share_of_tolerance = [&](double share) {
    return std::pow(10, std::floor(std::log10(share * plan.tolerance.value_or(0.005)) + 1e-9));
  };
  // A long wake keeps the forces wobbling in their fifth digit. The band shows what is left.
  const double needed = share_of_tolerance(unbounded_ ? 1.0 / 3 : 1.0 / 20);
  if (!transient() &&
      (unbounded_ || (plan.tolerance && needed < 0.999 * setup_.time.steady_tolerance)))
    settle_within_ = needed;
}

/// A side that a body touches is a plane of symmetry, or the end of an extruded body.
bool Family::is_open(int side) const {
  const SideType type = setup_.sides[side].type;
  const int a = side / 2;
  const auto touches = [&](const CaseBody& body) {
    return body.fluid_inside || (a == 2 && body.section) ||
           (side % 2 == 0 ? body.bounds.low[a] <= setup_.axes[a].low()
                          : body.bounds.high[a] >= setup_.axes[a].high());
  };
  return type != SideType::wall && type != SideType::periodic && !setup_.bodies.empty() &&
         std::ranges::none_of(setup_.bodies, touches);
}

int Family::open_sides() const {
  int count = 0;
  for (int side = 0; side < 2 * setup_.dimensions; ++side) count += is_open(side) ? 1 : 0;
  return count;
}

bool Family::starts_from_coarser() const {
  return !transient() && !setup_.exact && forgets_its_start(setup_);
}

double Family::refine_of(int level) {
  const int odd = level & 1;
  return std::ldexp(odd == 1 ? 1.5 : 1, (level - odd) / 2);
}

int Family::coarsest_level(double most_refine) const {
  const double least = coarsest_refine(setup_);
  int level = -2;
  const auto too_few = [&] {
    return refine_of(level + int{least_grids} - 1) > 1.001 * most_refine;
  };
  while (refine_of(level - 1) >= 0.999 * least || too_few()) --level;
  return level;
}

std::vector<double> Family::reaches() const {
  std::vector<double> all;
  for (int side = 0; side < 2 * setup_.dimensions; ++side) {
    const Axis& axis = setup_.axes[side / 2];
    if (!is_open(side)) continue;
    all.push_back(
        std::abs((side % 2 == 0 ? axis.low() : axis.high()) - middle_of_bodies(setup_, side / 2)));
  }
  return all;
}

std::vector<double> Family::boxes() const {
  if (!unbounded_) return {1};
  const Bounds<3> bodies = bounds_of_bodies(setup_);
  double length = setup_.reference.length;
  for (int a = 0; a < setup_.dimensions; ++a) {
    if (!is_open(2 * a) && !is_open(2 * a + 1)) continue;
    length = std::max(length, bodies.high[a] - bodies.low[a]);
    for (const Vec<3>& probe : setup_.output.probes) {  // the smallest box must hold them well
      length = std::max(length, 16 * std::abs(probe[a] - middle_of_bodies(setup_, a)) /
                                    least_reach[setup_.dimensions - 2]);
    }
  }
  const double largest =
      std::ceil(least_reach[setup_.dimensions - 2] * length / std::ranges::min(reaches()) - 0.01);
  const double factor = std::max(largest, 1.0);
  return {factor / 8, factor / 4, factor / 2, factor};
}

Job Family::job(const Variant& variant) const {
  Job job = base_;
  job.name = fmt::format("refine={}", variant.refine);
  const auto set = [&](const std::string& key, const auto& value) {
    job.settings.push_back(fmt::format("{}={}", key, value));
  };
  set("grid.refine", variant.refine * std::stod(setting_of(setup_, "grid.refine").value_or("1")));
  if (unbounded_) job.name += fmt::format(",box={}", variant.box);
  // A smaller box is cut out of the largest, so that the cells at the bodies stay where they are.
  const bool cut_out = variant.box != boxes().back();
  const Case largest =
      cut_out ? load_case(base_.base, this->job({variant.refine, boxes().back()}).settings)
              : Case{};
  for (int a = 0; a < setup_.dimensions; ++a) {
    const auto end = [&](int side, double place) {
      return is_open(side) ? std::lerp(middle_of_bodies(setup_, a), place, variant.box) : place;
    };
    const double low = end(2 * a, setup_.axes[a].low());
    const double high = end(2 * a + 1, setup_.axes[a].high());
    if (variant.box != 1)
      set(fmt::format("domain.{}", "xyz"[a]), fmt::format("[{}, {}]", low, high));
    if (cut_out)
      set(fmt::format("grid.nodes.{}", "xyz"[a]),
          CaseValue::of(nodes_between(largest.axes[a], low, high)).toml());
  }
  if (cut_out) {
    set("grid.refine", 1);
    set("grid.spacing", CaseValue::of(std::vector(largest.spacing.begin(),
                                                  largest.spacing.begin() + setup_.dimensions))
                            .toml());
  }
  const double shortening = variant.half_step ? 2 : 1;
  if (variant.half_step) job.name += ",half-step";
  if (setup_.time.step) {
    set("time.step", *setup_.time.step / variant.refine / shortening);
  } else if (variant.half_step) {
    set("time.courant", setup_.time.courant / shortening);
  }
  if (!transient()) set("time.stop", "settled");
  const bool periodic = variant.start != nullptr && variant.start->status() == "periodic";
  const bool warm = starts_from_coarser() && variant.start != nullptr &&
                    (periodic || is_all_but_steady(*variant.start));
  // A periodic start is as short a cut as there is.
  const bool accelerate =
      !transient() && !periodic && setting_of(setup_, "time.accelerate") != "false";
  set("time.accelerate", accelerate);
  if (!transient() && unbounded_) {
    // The forces creep on until the wake has left the box. A finer grid changes only its near part.
    const double passage = variant.box * std::ranges::max(reaches()) / setup_.reference.velocity;
    job.least_time = (warm && variant.box == boxes().back() ? 0.2 : 1.25) * passage;
    set("time.end", std::max(setup_.time.end, 2 * passage));
  }
  // Cycles settle a long wake cheaply, and are not held to the least time.
  const bool cycles = accelerate && setup_.disturbance == 0;
  if (settle_within_) {
    const double within =
        cycles ? std::min(*settle_within_, setup_.time.steady_tolerance) : *settle_within_;
    job.name += fmt::format(",settled={:g}", within);
    set("time.steady_tolerance", within);
    set("time.settled_tolerance", std::min(10 * within, 1e-3));
  }
  if (!starts_from_coarser()) return job;
  set("output.fields", "true");
  if (warm) {
    set("initial.from", CaseValue::of(absolute(variant.start->folder).string()).toml());
    // A flow that a coarse grid keeps steady may shed on this one, if it is disturbed.
    if (setup_.disturbance != 0) set("flow.disturbance", periodic ? 0 : setup_.disturbance);
  }
  return job;
}

double Family::spacing(const Job& job) const {
  const auto a = std::ranges::max_element(setup_.axes, {}, &Axis::cells) - setup_.axes.begin();
  return load_case(job.base, job.settings).spacing[static_cast<int>(a)];
}

}  // namespace ghostcell
