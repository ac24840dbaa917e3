#include "studies/converge/bands.hpp"

#include <algorithm>

#include "ghostcell/run/series.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

/// The histories of one run.
class Histories {
 public:
  explicit Histories(const BatchRun& run)
      : summary_(run.summary.value_or(RunSummary{})), steady_(is_all_but_steady(run)) {
    for (const char* file : {"forces.csv", "probes.csv", "flow.csv"}) {
      if (exists(run.folder / file))
        tables_.push_back(Table::from_csv(read_file(run.folder / file)));
    }
  }

  /// How far the quantity may lie from that of a run without end. Not finite if it cannot be told.
  double unsettled(const Quantity& quantity, bool transient) const {
    const auto has_column = [&](const Table& table) { return table.has(quantity.history[0]); };
    const auto table = std::ranges::find_if(tables_, has_column);
    if (table == tables_.end() || table->rows() < 2) return NAN;
    std::vector<double> values = table->numbers(quantity.history[0]);
    if (quantity.history.size() > 1) {
      std::ranges::transform(values, table->numbers(quantity.history[1]), values.begin(),
                             std::minus());
    }
    const Table own("", {{"time", table->numbers("time")}, {"value", values}});
    const TimeSeries series{&own, 1};
    if (summary_.status == Status::periodic) return between_periods(quantity, series);
    if (quantity.statistic == Quantity::Statistic::window_mean) return between_batches(series);
    if (transient || quantity.statistic != Quantity::Statistic::mean) return 0;
    const Approach approach = approach_of({series});
    // Noise may grow for a while in a flow that is steady.
    return steady_ ? approach.ahead() : approach.remaining();
  }

 private:
  /// The change from the first period of the window to the last.
  double between_periods(const Quantity& quantity, const TimeSeries& series) const {
    const Window window = summary_.window.value_or(Window{});
    const double period = (window.to - window.from) / window.periods;
    const auto statistic = [&](double end) {
      using enum Quantity::Statistic;
      if (quantity.statistic == mean) return series.mean(end - period, end);
      const Extremes extremes = series.extremes(end - period, end);
      if (quantity.statistic == largest) return extremes.high;
      // In proportion to the swing. A frequency settles with it, and no more slowly.
      return quantity.value.value_or(0) * extremes.range() /
             series.extremes(window.from, window.to).range();
    };
    return std::abs(statistic(window.to) -
                    statistic(std::min(window.from + period, window.to - period)));
  }

  /// The 95 % interval of the window's mean, from those of its eighths (Student's t is 2.365).
  double between_batches(const TimeSeries& series) const {
    constexpr int batches = 8;
    const Window window = summary_.window.value_or(Window{});
    const auto time = [&](double batch) {
      return std::lerp(window.from, window.to, batch / batches);
    };
    const double mean = series.mean(window.from, window.to);
    double squares = 0;
    for (int i = 0; i < batches; ++i)
      squares += std::pow(series.mean(time(i), time(i + 1)) - mean, 2);
    return 2.365 * std::sqrt(squares / batches / (batches - 1));
  }

  RunSummary summary_;
  bool steady_;
  std::vector<Table> tables_;
};

double value_in(const Rung& rung, const std::string& key) {
  return quantity_value(rung.run.summary, key);
}

/// The third finest grid, which the run at half the step repeats.
const Rung& at_whole_step(const StudyRuns& runs, const Rung& half_step) {
  return *std::ranges::find(runs.grids, half_step.factor, &Rung::factor);
}

/// A steady flow does not depend on the step. In any other, twice the change that half the step
/// makes is its error at first order, which shrinks with the spacing.
double time_part(const StudyRuns& runs, const std::string& key) {
  if (!runs.half_step) return 0;
  const Rung& whole = at_whole_step(runs, *runs.half_step);
  return 2 * std::abs(value_in(*runs.half_step, key) - value_in(whole, key)) *
         runs.grids.back().spacing / whole.spacing;
}

/// The step shrinks with the spacing, and its error is of second order. That would hide a higher
/// order in space, or cancel against it. So each value gets the finest grid's error in time.
void bring_to_finest_step(std::vector<verify::GridValue>& grids, const StudyRuns& runs,
                          const std::string& key) {
  if (!runs.half_step) return;
  const Rung& whole = at_whole_step(runs, *runs.half_step);
  const double error = 4.0 / 3 * (value_in(whole, key) - value_in(*runs.half_step, key));
  if (!std::isfinite(error)) return;
  const auto error_at = [&](double spacing) {
    return error * std::pow(spacing / whole.spacing, 2);
  };
  for (verify::GridValue& grid : grids)
    grid.value -= error_at(grid.spacing) - error_at(runs.grids.back().spacing);
}

/// The same estimator, with the inverse size of the box as the spacing.
verify::Extrapolation box_fit(const StudyRuns& runs, const std::string& key) {
  std::vector<verify::GridValue> boxes;
  for (const Rung& box : runs.boxes) {
    const double value = value_in(box, key);
    if (std::isfinite(value)) boxes.push_back({1 / box.factor, value});
  }
  return verify::extrapolate(boxes);
}

/// The pressure beside a wall has an error of first order, against which one of second order can
/// hold its values still over several grids. Its grid's part is doubled.
bool is_wall_pressure(const Quantity& quantity, const Case& setup, double spacing) {
  return std::ranges::any_of(quantity.history, [&](const std::string& column) {
    if (!column.starts_with("p_")) return false;
    const Vec<3>& at = setup.output.probes.at(std::stoul(column.substr(2)));
    return std::ranges::any_of(setup.bodies, [&](const CaseBody& body) {
      return std::abs(body.section ? body.section->nearest(leading<2>(at)).distance
                                   : body.solid->nearest(at).distance) < 2 * spacing;
    });
  });
}

void add_band(BandedValue& value, const StudyRuns& runs, const Case& setup,
              const Histories& finest) {
  const std::string key = value.quantity.key();
  for (const Rung& rung : runs.grids) {
    const double found = value_in(rung, key);
    if (std::isfinite(found)) value.grids.push_back({rung.spacing, found});
  }
  const bool on_wall = is_wall_pressure(value.quantity, setup, runs.grids.back().spacing);
  const int order = on_wall ? 2 : formal_order(runs.grids.back().run.summary);
  if (order > 2) bring_to_finest_step(value.grids, runs, key);
  value.fit = verify::extrapolate(value.grids, order);
  if (value.grids.size() < least_grids - 1) {
    value.no_band = "it takes three sound grids with the same kind of flow";
    return;
  }
  double sum = 0;
  const auto add = [&](std::optional<double>& part, double size, const std::string& doubt) {
    sum += size;
    if (std::isfinite(size)) {
      part = size;
    } else if (value.no_band.empty()) {
      value.no_band = doubt;
    }
  };
  BandParts& parts = value.parts;
  add(parts.settling, finest.unsettled(value.quantity, runs.transient), "it has not settled");
  add(parts.grid, (on_wall ? 2 : 1) * value.fit.band.value_or(NAN),
      "its changes from grid to grid do not shrink");
  add(parts.time, time_part(runs, key), "half the time step gives another kind of flow");
  if (!runs.boxes.empty()) {
    const verify::Extrapolation fit = box_fit(runs, key);
    if (fit.band) value.box_correction = fit.limit - value_in(runs.boxes.back(), key);
    // The fit's band is about the largest box's value. Half of the correction stays in doubt.
    add(parts.domain, fit.band.value_or(NAN) - 0.75 * std::abs(value.box_correction),
        "it does not converge as the box grows");
  }
  if (value.no_band.empty()) value.band = sum;
}

}  // namespace

std::vector<BandedValue> banded_values(const StudyRuns& runs, const Case& setup) {
  if (runs.grids.empty()) return {};
  const Histories finest(runs.grids.back().run);
  std::vector<BandedValue> values;
  for (const Quantity& quantity : quantities_of(runs.grids.back().run.summary)) {
    if (!quantity.value || quantity.history.empty()) continue;
    values.push_back({quantity});
    add_band(values.back(), runs, setup, finest);
  }
  return values;
}

bool is_all_but_steady(const BatchRun& run) {
  constexpr double still = 1e-3;  // the closing tolerance of a run, here on its forces alone
  if (run.status() != "unsteady" || !run.body().cd) return run.status() == "steady";
  const Table forces = Table::from_csv(read_file(run.folder / "forces.csv"));
  return std::ranges::all_of(quantities_of(run.summary), [&](const Quantity& quantity) {
    if (!quantity.value || quantity.history.empty() || !forces.has(quantity.history[0]))
      return true;
    const TimeSeries series{&forces, forces.column(quantity.history[0])};
    return series.extremes(series.end_time() / 2, series.end_time()).range() <
           still * std::max(quantity.scale, std::abs(series.last()));
  });
}

std::vector<ErrorNorm> error_norms(const StudyRuns& runs) {
  std::vector<ErrorNorm> errors;
  std::vector<double> spacings;
  for (const Rung& rung : runs.grids) {
    spacings.push_back(rung.spacing);
    const std::optional<ErrorSummary> found = rung.run.summary.value_or(RunSummary{}).errors;
    if (!found) return {};
    std::size_t next = 0;
    const auto add = [&](const char* field, const auto& norms) {
      for (const auto& [norm, value] :
           {std::pair{"l1", norms.l1}, {"l2", norms.l2}, {"max", norms.max}}) {
        if (next == errors.size()) errors.push_back({field, norm, {}});
        errors[next++].values.push_back(value);
      }
    };
    add("velocity", found->velocity);
    add("pressure", found->pressure);
    if (found->scalar) add("scalar", *found->scalar);
  }
  const auto finest = [](const std::vector<double>& all) {
    return std::vector(all.end() - std::min(all.size(), least_grids), all.end());
  };
  for (ErrorNorm& error : errors) {
    error.order = verify::fitted_order(finest(spacings), finest(error.values));
  }
  return errors;
}

}  // namespace ghostcell
