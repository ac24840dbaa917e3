// The solver takes a source at the cells' centres, which miss the total of one that is narrow.
#include <fmt/format.h>

#include <algorithm>

#include "studies/case/formula.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

/// Of the integral of the source's size.
constexpr double most_source_error = 0.02;
/// These keep the check to seconds. A source that bends within more cells is not narrow.
constexpr double most_source_cells = 2e7;
constexpr std::size_t most_divided_cells = 20'000;

struct SourceTotals {
  double at_centres = 0;
  double error = 0;
  double size = 0;
  Vec<3> worst_place;
};

template <int Dim>
class SourceSampler {
 public:
  SourceSampler(const Formula& formula, const Walls<Dim>& walls, double time)
      : formula_(formula), walls_(walls), time_(time) {}

  SourceTotals totals() const {
    SourceTotals totals;
    double peak = 0;
    double worst = 0;
    std::size_t divided = 0;
    for_each_cell(walls_.grid.box(), [&](const Index<Dim>& cell) {
      if (divided > most_divided_cells || walls_.tags(cell) != Tag::fluid) return;
      const Vec<Dim> x = walls_.grid.centre(cell);
      const Vec<Dim> widths = walls_.grid.widths(cell);
      const double centre = at(x);
      const double low = at(x - 0.499 * widths);
      const double high = at(x + 0.499 * widths);
      const double largest = std::max({std::abs(centre), std::abs(low), std::abs(high)});
      peak = std::max(peak, largest);
      const bool bends = std::abs(low - 2 * centre + high) > 0.05 * std::max(largest, 1e-3 * peak);
      divided += bends ? 1 : 0;
      const double mean = bends ? cell_mean(x, widths) : centre;
      if (!std::isfinite(mean - centre)) return;
      const double volume = walls_.grid.volume(cell);
      totals.at_centres += centre * volume;
      totals.error += (centre - mean) * volume;
      totals.size += std::abs(mean) * volume;
      if (std::abs(centre - mean) * volume <= worst) return;
      worst = std::abs(centre - mean) * volume;
      totals.worst_place = padded(x);
    });
    return divided > most_divided_cells ? SourceTotals{} : totals;
  }

 private:
  double at(const Vec<Dim>& x) const { return formula_(padded(x), time_); }

  double cell_mean(const Vec<Dim>& centre, const Vec<Dim>& widths) const {
    constexpr int parts = Dim == 2 ? 20 : 8;
    CellBox<Dim> lattice;
    lattice.end.fill(parts);
    double sum = 0;
    for_each_cell(lattice, [&](const Index<Dim>& part) {
      Vec<Dim> x = centre;
      for (int a = 0; a < Dim; ++a) x[a] += ((part[a] + 0.5) / parts - 0.5) * widths[a];
      sum += at(x);
    });
    return sum / static_cast<double>(lattice.count());
  }

  const Formula& formula_;
  const Walls<Dim>& walls_;
  double time_;
};

template <int Dim>
std::optional<SourceTotals> wrong_total(const Case& setup, const Walls<Dim>& walls,
                                        const std::string& text) {
  if (text.empty()) return std::nullopt;
  const Formula formula(text, Dim);
  if (formula.uniform() || std::ranges::count(formula.postfix(), "noise", &FormulaStep::word) > 0)
    return std::nullopt;
  double cells = 0;
  for (const double time : sample_times(setup)) {
    cells += static_cast<double>(setup.cells());
    if (cells > most_source_cells || (time > 0 && formula.steady())) break;
    const SourceTotals totals =
        SourceSampler<Dim>(formula, walls, std::min(time, setup.time.end)).totals();
    if (std::abs(totals.error) > most_source_error * totals.size) return totals;
  }
  return std::nullopt;
}

}  // namespace

template <int Dim>
void warn_of_narrow_sources(const Case& setup, const Walls<Dim>& walls,
                            std::vector<std::string>& warnings) {
  const auto check = [&](const std::string& name, const std::string& text) {
    const std::optional<SourceTotals> totals = wrong_total(setup, walls, text);
    if (!totals) return;
    warnings.push_back(fmt::format(
        "the grid does not resolve {} near {}: the cells take in a total of {:.3g}, where the "
        "formula gives about {:.3g}. Make it smooth over four cells or more, or use a finer grid",
        name, point_text(totals->worst_place, Dim), totals->at_centres,
        totals->at_centres - totals->error));
  };
  if (setup.scalar) check("scalar.source", setup.scalar->source);
  for (std::size_t a = 0; a < setup.force.size(); ++a)
    check(fmt::format("flow.force along {}", "xyz"[a]), setup.force[a]);
}

template void warn_of_narrow_sources(const Case&, const Walls<2>&, std::vector<std::string>&);
template void warn_of_narrow_sources(const Case&, const Walls<3>&, std::vector<std::string>&);

}  // namespace ghostcell
