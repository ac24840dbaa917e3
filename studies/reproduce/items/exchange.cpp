#include <fmt/format.h>
#include <tbb/task_arena.h>

#include "ghostcell/run/case.hpp"
#include "ghostcell/solver/exchange_counts.hpp"
#include "ghostcell/solver/simulation.hpp"
#include "studies/reproduce/paper_runs.hpp"

namespace ghostcell {
namespace {

constexpr int most_counted_ranks = 4096;

struct MeasuredFills {
  double sweeps = 0;  ///< per fill
  double microseconds = 0;
  double messages = 0;
  double bytes = 0;
};

/// Real time steps, in which the sweeps start from the last stage's ghost values.
template <int Dim>
MeasuredFills measure_fills(const Case& setup, GhostFill kind, const Communicator& ranks) {
  constexpr int steps = Dim == 2 ? 30 : 6;
  Problem<Dim> problem = make_problem<Dim>(setup);
  problem.ghost_fill = kind;
  Simulation<Dim> simulation(std::move(problem), ranks);
  const FillTraffic before = simulation.fill_traffic();
  double best_step = HUGE_VAL;
  for (int step = 0; step < steps; ++step) {
    const double start = simulation.seconds().ghost_fill;
    simulation.advance(simulation.stable_step(setup.time.courant));
    best_step = std::min(best_step, ranks.max(simulation.seconds().ghost_fill - start));
  }
  const FillTraffic after = simulation.fill_traffic();
  return {static_cast<double>(after.sweeps - before.sweeps) / (after.fills - before.fills),
          1e6 * best_step, ranks.sum(after.messages - before.messages) / steps,
          ranks.sum(after.bytes - before.bytes) / steps};
}

struct ExchangeReport {
  Table measured{
      "exchange_measured",
      "",
      {"case", "fill", "sweeps per fill", "messages per step", "bytes per step", "µs per step"}};
  Table counted{"exchange_counted",
                "One fill of one field, summed over all ranks, counted from the exchange "
                "plans. Iteration takes a halo exchange before its first sweep and after "
                "each, and leaves the halo up to date; so the levels are also shown with the "
                "one halo exchange that follows them in a time step.",
                {"case", "ranks", "rounds", "messages: levels", "with halo", "iteration",
                 "bytes: levels", "with halo", "iteration"}};
  Figure figure{"exchange", "The counts of the table above.", 2, 0.72, true};
};

template <int Dim>
void count_traffic(Section& section, const Case& setup, double sweeps, ExchangeReport& report) {
  const Walls<Dim> walls = checked_walls(make_problem<Dim>(setup));
  const std::string title = fmt::format("{}, {} cells", setup.name, setup.cells());
  Panel messages{title, {"ranks", {}, true}, {"messages per fill", {}, true}};
  messages.layers = {{Mark::joined, "iteration", "k"},
                     {Mark::joined, "levels, and the halo after them", "#777777"},
                     {Mark::joined, "levels alone", "#BBBBBB"}};
  Panel bytes{title, messages.x, {"bytes per fill", {}, true}, false, true, messages.layers};
  for (int ranks = 1 << Dim; ranks <= most_counted_ranks; ranks <<= Dim) {
    const ExchangeCounts counts = count_exchanges(walls, ranks);
    std::vector<Cell> row{setup.name, std::to_string(ranks), std::to_string(counts.rounds)};
    const auto add = [&](Panel& panel, long Traffic::*amount) {
      const double levels = counts.levels.*amount;
      const std::array values{std::round((sweeps + 1) * counts.sweep.*amount),
                              levels + counts.halo.*amount, levels};
      for (int i = 2; i >= 0; --i) {
        if (values[i] > 0) panel.layers[i].add(ranks, values[i]);
        row.emplace_back(fmt::format("{:.0f}", values[i]));
      }
    };
    add(messages, &Traffic::messages);
    add(bytes, &Traffic::bytes);
    report.counted.add_cells(row);
  }
  const auto saving = [](const Panel& panel) {
    return panel.layers[0].y.back() / panel.layers[1].y.back();
  };
  section.add(
      word_claim(fmt::format("{}, {} ranks", setup.name, most_counted_ranks),
                 "levels send less than iteration",
                 fmt::format("iteration sends {:.1f} times the bytes, in {:.1f} times the messages",
                             saving(bytes), saving(messages)),
                 saving(bytes) > 1));
  report.figure.panels.insert(report.figure.panels.end(), {messages, bytes});
}

template <int Dim>
void compare_fills(Section& section, const Case& setup, ExchangeReport& report) {
  double sweeps = 0;
  for (const GhostFill kind : {GhostFill::levels, GhostFill::iterate}) {
    const MeasuredFills fills =
        tbb::task_arena(1).execute([&] { return measure_fills<Dim>(setup, kind, section.ranks); });
    sweeps = fills.sweeps;
    report.measured.add_cells({setup.name, kind == GhostFill::levels ? "levels" : "iteration",
                               shown(fills.sweeps, 3), fmt::format("{:.0f}", fills.messages),
                               fmt::format("{:.0f}", fills.bytes),
                               fmt::format("{:.0f}", fills.microseconds)});
  }
  count_traffic<Dim>(section, setup, sweeps, report);
}

void write_exchange(Section& section) {
  section.add(Paragraph{
      "The paper sends, after each level, only the ghost values that another rank reads. The "
      "baseline is Gauss-Seidel over the same HGC relations, with a full halo exchange after each "
      "sweep. It is credited with the sweeps that it needs here; more ranks would need more."});
  ExchangeReport report;
  report.measured.caption = fmt::format(
      "Measured in real time steps on {} rank(s), one thread each. The time is that of the "
      "quickest step, with the sides and halos. “mpirun -n N ghostcell reproduce exchange” "
      "measures on N.",
      section.ranks.size());
  compare_fills<2>(section, load_case("cylinder"), report);
  std::vector<std::string> sphere{"method.wall_flux=interpolated"};
  if (section.quick) sphere.insert(sphere.end(), {"grid.spacing=0.08", "grid.stretch=1.15"});
  compare_fills<3>(section, load_case("sphere", sphere), report);
  letter_panels(report.figure);
  section.add(report.measured);
  section.add(report.counted);
  section.add(report.figure);
}

}  // namespace

Item exchange_item() {
  return {"exchange", "Communication: the paper's exchange against iteration", nullptr,
          write_exchange};
}

}  // namespace ghostcell
