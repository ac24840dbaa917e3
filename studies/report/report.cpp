#include "studies/report/report.hpp"

#include <fmt/chrono.h>
#include <sys/utsname.h>

#include <cmath>
#include <fstream>
#include <thread>

#include "studies/case/checks.hpp"
#include "studies/output/escape.hpp"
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
  if (!value || !std::isfinite(*value)) return "–";
  std::string text = fmt::format("{:#.{}g}", *value, digits);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

Tone status_tone(const std::string& status) {
  if (status == "steady" || status == "periodic") return Tone::good;
  return status == "unsteady" || status == "pending" ? Tone::doubtful : Tone::bad;
}

ReportTable provenance_table() {
  utsname system{};
  uname(&system);
  const std::string machine =
      fmt::format("{}, {} hardware threads, {:.1f} GB", processor_description(),
                  std::thread::hardware_concurrency(), available_memory() / 1e9);
  return {"provenance",
          "What wrote this report.",
          {"item", "value"},
          {{"version", "ghostcell " GHOSTCELL_VERSION},
           {"compiler", compiler_description()},
           {"machine", machine},
           {"system", fmt::format("{} {} {}", system.sysname, system.release, system.machine)},
           {"written", fmt::format("{:%Y-%m-%d %H:%M} UTC", fmt::gmtime(std::time(nullptr)))}}};
}

std::string table_csv(const ReportTable& table) {
  std::string csv;
  const auto add_line = [&](const std::vector<Cell>& cells) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (i > 0) csv += ',';
      if (cells[i].text != shown(std::nullopt)) csv += csv_field(cells[i].text);
    }
    csv += '\n';
  };
  add_line({table.columns.begin(), table.columns.end()});
  for (const std::vector<Cell>& row : table.rows) add_line(row);
  return csv;
}

void write_report(ReportPage report, const std::filesystem::path& folder) {
  const std::filesystem::path figure_folder = folder / "figures";
  make_folder(figure_folder);
  std::vector<Figure> figures;
  for (const Block& block : report.blocks) {
    if (const auto* figure = std::get_if<Figure>(&block)) figures.push_back(*figure);
    if (const auto* table = std::get_if<ReportTable>(&block);
        table != nullptr && !table->name.empty()) {
      write_file(figure_folder / (table->name + ".csv"), table_csv(*table));
    }
  }
  if (const std::string trouble = write_figures(figures, figure_folder); !trouble.empty()) {
    const std::string warning = "The pictures are missing: " + trouble +
                                "\nThe same command will then draw them, and repeat no run.";
    fmt::print(stderr, "{}\n", warning);
    report.blocks.insert(report.blocks.begin(), Paragraph{warning, Tone::doubtful});
  }
  write_file(folder / "report.html", report_html(report, figure_folder));
}

}  // namespace ghostcell
