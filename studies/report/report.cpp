#include "studies/report/report.hpp"

#include <fmt/chrono.h>
#include <sys/utsname.h>

#include <cmath>
#include <fstream>
#include <thread>

#include "ghostcell/run/case.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

std::string compiler_description() {
#ifdef __clang__
  return __VERSION__;
#else
  return "GCC " __VERSION__;
#endif
}

std::string processor_description() {
  std::ifstream processors("/proc/cpuinfo");
  for (std::string line; std::getline(processors, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "unknown processor";
}

}  // namespace

std::string shown(std::optional<double> value, int digits) {
  if (!value || !std::isfinite(*value)) return no_value;
  std::string text = fmt::format("{:#.{}g}", *value, digits);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

std::string shown_with_band(double value, std::optional<double> band) {
  if (!band) return shown(value, 5) + ", no band";
  if (*band < 1e-9 * std::abs(value) || *band < 1e-12) {
    return fmt::format("{:.10g} ± {:.1e}", value, *band);
  }
  const int decimals = 1 - static_cast<int>(std::floor(std::log10(*band)));
  const double unit = std::pow(10, -decimals);
  return fmt::format("{1:.{0}f} ± {2:.{0}f}", std::max(decimals, 0), value,
                     std::ceil(*band / unit - 1e-9) * unit);
}

Tone tone_of(const verify::Check& check) {
  if (!check.judged()) return Tone::plain;
  return check.passed() ? Tone::good : Tone::bad;
}

Table provenance_table() {
  utsname system{};
  uname(&system);
  const std::string machine =
      fmt::format("{}, {} hardware threads, {:.1f} GB", processor_description(),
                  std::thread::hardware_concurrency(), available_memory() / 1e9);
  Table table{"provenance", "What wrote this report.", {"item", "value"}};
  table.add_cells({"version", "ghostcell " GHOSTCELL_VERSION});
  table.add_cells({"compiler", compiler_description()});
  table.add_cells({"machine", machine});
  table.add_cells(
      {"system", fmt::format("{} {} {}", system.sysname, system.release, system.machine)});
  table.add_cells(
      {"written", fmt::format("{:%Y-%m-%d %H:%M} UTC", fmt::gmtime(std::time(nullptr)))});
  return table;
}

void write_report(ReportPage report, const std::filesystem::path& folder) {
  const std::filesystem::path figure_folder = folder / "figures";
  make_folder(figure_folder);
  std::vector<Figure> figures;
  for (const Block& block : report.blocks) {
    if (const auto* figure = std::get_if<Figure>(&block)) figures.push_back(*figure);
    if (const auto* table = std::get_if<Table>(&block); table != nullptr && !table->name.empty()) {
      write_file(figure_folder / (table->name + ".csv"), table->csv());
    }
  }
  if (const PlotOutcome outcome = write_figures(figures, figure_folder); !outcome.drawn) {
    const std::string warning = "The pictures are missing: " + outcome.message +
                                "\nThe same command will then draw them, and repeat no run.";
    fmt::print(stderr, "{}\n", warning);
    report.blocks.insert(report.blocks.begin(), Paragraph{warning, Tone::doubtful});
  }
  write_file(folder / "report.html", report_html(report, figure_folder));
}

}  // namespace ghostcell
