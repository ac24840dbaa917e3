#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include <chrono>

#include "ghostcell/verify/catalogue.hpp"
#include "studies/cli/commands.hpp"
#include "studies/cli/options.hpp"
#include "studies/invariants/invariants.hpp"
#include "studies/output/files.hpp"
#include "studies/report/report.hpp"
#include "studies/report/verify_files.hpp"

namespace ghostcell {
namespace {

Usage verify_usage() {
  return {"verify",
          "[CHECK]...",
          "Checks the method against exact results and second algorithms, and writes verify.json,\n"
          "convergence.csv and plots. A CHECK is a family (weights, surface, ordering,\n"
          "convergence, stability, invariants) or any longer dotted name under one.",
          {{"out", "DIR", "the folder for the results (default: verify-results)"},
           {"list", "", "name the studies that there are, and run none"},
           {"cases", "N", "random cases for each of the invariants (default: 6)"},
           {"seed", "N", "the seed of the first of them (default: 1)"},
           {"no-plots", "", "draw no plots"},
           {"scheme", "NAME", "only the studies of this scheme, held to the orders that it claims"},
           junit_option(),
           threads_option()},
          "ghostcell verify weights convergence.poisson"};
}

void list_studies(const verify::Catalogue& studies) {
  for (const verify::Study& study : studies) {
    fmt::print("{}{}\n", study.name, study.only_when_named ? "  (runs only when named)" : "");
  }
}

void print_check(const verify::Check& check) {
  fmt::print("{}  {}: {:.4g} (at {} {:g}); {}\n", check.passed() ? "pass" : "FAIL", check.name,
             check.measured, check.bound == verify::Check::Bound::at_most ? "most" : "least",
             check.limit, check.compared);
}

void print_findings(const verify::Findings& findings) {
  for (const verify::Check& check : findings.checks) print_check(check);
  for (const verify::Report& report : findings.reports) {
    std::string values;
    for (const auto& [name, value] : report.values) {
      values += fmt::format("{} {} ", values.empty() ? ":" : ",", name);
      values += value >= 1000 ? fmt::format("{:.0f}", value) : fmt::format("{:.3g}", value);
    }
    fmt::print("note  {}: {}{}\n", report.name, report.about, values);
  }
  std::fflush(stdout);
}

/// A name may go beyond its study's, and only running the study shows whether it is real.
void require_named_checks(const std::vector<verify::Findings>& all,
                          const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    for (const verify::Findings& findings : all) {
      if (name == findings.study || !verify::lies_under(name, findings.study)) continue;
      const auto matches = [&](const verify::Check& c) { return c.name == name || !c.passed(); };
      if (std::any_of(findings.checks.begin(), findings.checks.end(), matches)) continue;
      throw BadInput(fmt::format("there is no check named '{}': choose {}", name, findings.study));
    }
  }
}

int print_verdict(const std::vector<verify::Findings>& all, double seconds) {
  int count = 0;
  int failed = 0;
  fmt::print("\n");
  for (const verify::Findings& findings : all) {
    for (const verify::Check& check : findings.checks) {
      ++count;
      if (check.passed()) continue;
      ++failed;
      print_check(check);
    }
  }
  fmt::print("{} of {} checks passed, in {:.1f} s.\n", count - failed, count, seconds);
  return failed == 0 ? exit_done : exit_failed;
}

/// A scheme need not claim to be sound on the random cases, so with one they run only when named.
void add_invariants(verify::Catalogue& catalogue, const Arguments& parsed,
                    const std::filesystem::path& folder) {
  const auto names_them = [](const std::string& name) { return name.starts_with("invariants"); };
  if (parsed.has("scheme") && std::ranges::none_of(parsed.operands, names_them)) return;
  invariants::Options options;
  options.cases = parsed.count("cases", options.cases);
  options.seed = parsed.count("seed", options.seed);
  options.scheme = parsed.value("scheme");
  options.on_failure = [folder](const auto& found) {
    invariants::show_counterexample(found, folder);
  };
  invariants::add_studies(catalogue, options);
}

}  // namespace

int verify_command(const std::vector<std::string>& arguments) {
  const std::optional<Arguments> parsed = parse_arguments(verify_usage(), arguments);
  if (!parsed) return exit_done;
  const std::filesystem::path folder = parsed->value("out", "verify-results");
  verify::Catalogue catalogue = verify::all_studies();
  if (parsed->has("scheme"))
    catalogue = verify::studies_of_scheme(catalogue, parsed->value("scheme"));
  add_invariants(catalogue, *parsed, folder);
  const verify::Catalogue chosen = verify::select_studies(catalogue, parsed->operands);
  if (parsed->has("list")) {
    list_studies(parsed->operands.empty() ? catalogue : chosen);
    return exit_done;
  }
  const int cores = tbb::this_task_arena::max_concurrency();
  tbb::task_arena arena(std::min(parsed->count("threads", cores), cores));
  check_verify_folder(folder);
  if (parsed->has("junit")) check_junit_file(parsed->value("junit"));
  make_folder(folder);
  const FolderLock lock(folder);

  const auto start = std::chrono::steady_clock::now();
  const std::vector<verify::Findings> all =
      arena.execute([&] { return verify::run_studies(chosen, {}, print_findings); });
  require_named_checks(all, parsed->operands);
  write_verify_files(folder, all);
  if (parsed->has("junit")) {
    std::vector<verify::Check> checks;
    for (const verify::Findings& findings : all) {
      checks.insert(checks.end(), findings.checks.begin(), findings.checks.end());
    }
    write_junit(parsed->value("junit"), "verify", checks);
  }
  if (!parsed->has("no-plots")) draw_verify_plots(folder, all);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  const int status = print_verdict(all, elapsed.count());
  fmt::print("The results are in {}.\n", folder.string());
  return status;
}

}  // namespace ghostcell
