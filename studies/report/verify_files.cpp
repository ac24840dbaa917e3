#include "studies/report/verify_files.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "ghostcell/recon/basics.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

constexpr int verify_format = 1;

constexpr std::array verify_companions{"convergence.csv",    "curves.json",      "surface.png",
                                       "reconstruction.png", "poisson.png",      "flows.png",
                                       "alpha_max.png",      "pseudospectra.png"};

std::string verdicts_json(const std::vector<verify::Findings>& all) {
  using nlohmann::ordered_json;
  ordered_json file{{"format", verify_format},
                    {"checks", ordered_json::array()},
                    {"reports", ordered_json::array()},
                    {"cpu_seconds", ordered_json::object()}};
  for (const verify::Findings& findings : all) {
    for (const verify::Check& check : findings.checks) {
      const bool at_most = check.bound == verify::Check::Bound::at_most;
      file["checks"].push_back({{"name", check.name},
                                {"passed", check.passed()},
                                {"measured", check.measured},
                                {"limit", check.limit},
                                {"bound", at_most ? "at_most" : "at_least"},
                                {"compared", check.compared}});
    }
    for (const verify::Report& report : findings.reports) {
      ordered_json values = ordered_json::object();
      for (const auto& [name, value] : report.values) values[name] = value;
      file["reports"].push_back(
          {{"name", report.name}, {"about", report.about}, {"values", values}});
    }
    file["cpu_seconds"][findings.study] = findings.cpu_seconds;
  }
  return file.dump(2) + "\n";
}

std::string curves_json(const std::vector<verify::Findings>& all) {
  nlohmann::ordered_json file{{"format", verify_format}};
  for (const verify::Findings& findings : all) {
    for (const Table& series : findings.series) {
      for (const std::string& name : series.names()) {
        std::vector<double> values = series.numbers(name);
        while (!values.empty() && std::isnan(values.back())) values.pop_back();
        file["curves"][findings.under(series.name)][name] = values;
      }
    }
  }
  return file.dump() + "\n";
}

std::string convergence_csv(const std::vector<verify::Findings>& all) {
  std::string text = "study,quantity,cells,norm,order,step,error\n";
  for (const verify::Findings& findings : all) {
    const Table& table = findings.table.errors();
    for (std::size_t c = 1; c < table.columns(); ++c) {
      const std::string& name = table.names()[c];
      const double order = verify::fitted_order(findings.table.steps(), table.numbers(name));
      for (std::size_t row = 0; row < table.rows(); ++row) {
        text += fmt::format("{},{},{:.3f},{:.6g},{:.6e}\n", findings.study, name, order,
                            table(row, 0), table(row, c));
      }
    }
  }
  return text;
}

bool holds_earlier_verdicts(const std::filesystem::path& file) {
  const auto earlier = nlohmann::ordered_json::parse(read_file(file), nullptr, false);
  return earlier.contains("checks") && earlier.contains("format") &&
         earlier["format"] == verify_format;
}

}  // namespace

void check_verify_folder(const std::filesystem::path& folder) {
  std::error_code unreadable;  // then writing fails, and says why
  const std::filesystem::path verdicts = folder / "verify.json";
  if (std::filesystem::exists(verdicts, unreadable)) {
    if (holds_earlier_verdicts(verdicts)) return;
    throw BadInput(fmt::format("{} is not a verify result of format {}: choose another --out",
                               verdicts.string(), verify_format));
  }
  for (const char* name : verify_companions) {
    if (!std::filesystem::exists(folder / name, unreadable)) continue;
    throw BadInput(
        fmt::format("{} would be overwritten: choose another --out", (folder / name).string()));
  }
}

void write_verify_files(const std::filesystem::path& folder,
                        const std::vector<verify::Findings>& all) {
  write_file(folder / "verify.json", verdicts_json(all));
  for (const char* name : verify_companions) std::filesystem::remove(folder / name);
  write_file(folder / "convergence.csv", convergence_csv(all));
  write_file(folder / "curves.json", curves_json(all));
}

}  // namespace ghostcell
