// Whether the bands of `converge` hold the truth, and are no wider than they need be.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "studies/accuracy/known_answers.hpp"
#include "studies/embedded.hpp"
#include "studies/output/files.hpp"
#include "studies/reproduce/item.hpp"
#include "studies/sweep/run_queue.hpp"

namespace ghostcell {
namespace {

constexpr double least_coverage = 0.95;
constexpr double widest_median_band = 5;
constexpr std::size_t quick_stride = 6;

std::vector<ConvergenceStudy> run_known_studies(const std::vector<KnownStudy>& known,
                                                const Section& section, const std::string& name) {
  std::vector<ConvergenceStudy> studies(known.size());
  run_longest_first(
      std::vector<Demand>(known.size()), section.batch.threads, 0, [&](std::size_t i) {
        if (section.batch.stop != nullptr && *section.batch.stop) return;
        StudyPlan plan = known[i].plan;
        plan.batch = {.quiet = true, .stop = section.batch.stop};
        studies[i] = run_study(plan, section.folder / name / known[i].name);
        fmt::print(stderr, "{}: {} grids\n", known[i].name, studies[i].runs.grids.size());
      });
  return studies;
}

std::string coverage_name(int order) { return order == 2 ? "coverage" : "coverage-order-4"; }

void write_coverage(Section& section, int order) {
  const std::string name = coverage_name(order);
  const std::filesystem::path cases = section.folder / name;
  make_folder(cases);
  for (const EmbeddedFile& file : embedded_files("data/coverage/")) {
    write_file(cases / std::filesystem::path(file.path).filename(), file.content);
  }
  std::vector<KnownStudy> known = known_studies(cases, order);
  std::erase_if(known, [&](const KnownStudy& study) {
    return section.quick && std::stoul(study.name) % quick_stride != 0;
  });
  const std::vector<ConvergenceStudy> studies = run_known_studies(known, section, name);

  Table table{name + "_table",
              "Every answer. A study's name leads to its runs.",
              {"study", "quantity", "value ± band", "truth", "its uncertainty", "error",
               "band over error", "held", "settings"}};
  Panel panel{"", {"true error of the finest grid, %", {}, true}, {"band, %", {}, true}};
  panel.layers = {{Mark::points, "holds the truth", "#009E73", "o"},
                  {Mark::points, "misses it", "#C00000", "X", 7}};
  std::vector<double> ratios;
  int held = 0;
  int studies_held = 0;
  for (std::size_t i = 0; i < known.size(); ++i) {
    bool all_held = true;
    for (const KnownAnswer& answer : known[i].answers) {
      const BandedValue* found = studies[i].find(answer.quantity);
      const BandedValue value = found != nullptr ? *found : BandedValue{};
      const double error = std::abs(value.value() - answer.value);
      const bool holds = error <= value.band.value_or(NAN) + answer.uncertainty;
      held += holds ? 1 : 0;
      all_held = all_held && holds;
      ratios.push_back(value.band ? *value.band / error : HUGE_VAL);
      panel.layers[holds ? 0 : 1].add(100 * error / std::abs(answer.value),
                                      100 * value.band.value_or(NAN) / std::abs(answer.value));
      table.add_cells({{known[i].name, Tone::plain, name + "/" + known[i].name + "/"},
                       answer.quantity,
                       shown_with_band(value.value(), value.band),
                       shown(answer.value, 6),
                       fmt::format("{:.0e}", answer.uncertainty),
                       shown(error, 2),
                       shown(ratios.back(), 3),
                       holds ? Cell("yes", Tone::good) : Cell("no", Tone::bad),
                       &answer == known[i].answers.data()
                           ? fmt::to_string(fmt::join(known[i].plan.settings, "; "))
                           : ""});
    }
    studies_held += all_held ? 1 : 0;
  }
  std::ranges::sort(ratios);
  const double median = (ratios[ratios.size() / 2] + ratios[(ratios.size() - 1) / 2]) / 2;
  const double coverage = held / static_cast<double>(ratios.size());
  const auto bound = [&](Check::Bound kind) { return section.quick ? Check::Bound::none : kind; };
  section.targets = {{name + ": bands that hold the truth", "their share", coverage,
                      bound(Check::Bound::at_least), least_coverage},
                     {name + ": band over true error", "the median", median,
                      bound(Check::Bound::at_most), widest_median_band}};
  const std::string finding = fmt::format(
      "In {} convergence studies with known answers, {} of {} bands hold the truth: {:.1f} %, "
      "where the "
      "target is {:g} %. In {} studies all do. The median band is {:.2f} times the finest grid's "
      "true "
      "error, where the target is at most {:g}.",
      known.size(), held, ratios.size(), 100 * coverage, 100 * least_coverage, studies_held, median,
      widest_median_band);
  fmt::print("{}\n", finding);
  section.findings.emplace_back(
      Paragraph{finding, tone_of(section.targets[section.targets[0].failed() ? 0 : 1])});
  section.add(
      Paragraph{"Each study is what “ghostcell converge” makes of a flow on a grid, an offset and "
                "with order 2 a scheme drawn at random. A band holds the truth if it reaches the "
                "reference, allowing for that "
                "one's own uncertainty. "
                "To have no band is a miss."});
  const auto [low, high] = panel.layers[0].x.empty() ? std::ranges::minmax(std::array{1.0, 2.0})
                                                     : std::ranges::minmax(panel.layers[0].x);
  panel.layers.push_back(Layer{Mark::line, "band = error", "k"}.add(low, low).add(high, high));
  panel.layers.push_back(Layer{Mark::dashed, "5 times the error", "k"}
                             .add(low, widest_median_band * low)
                             .add(high, widest_median_band * high));
  section.add(Figure{.name = name,
                     .caption = "Each band against the error that it is to cover.",
                     .aspect = 0.8,
                     .panels = {panel}});
  section.add(std::move(table));
}

}  // namespace

Item coverage_item(int order) {
  return {coverage_name(order),
          fmt::format("Coverage: the error bands of order {} against known answers", order),
          [](bool) { return std::vector<Job>(); },
          [order](Section& section) { write_coverage(section, order); }, true};
}

}  // namespace ghostcell
