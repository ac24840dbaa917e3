#include <fmt/format.h>

#include "ghostcell/recon/basics.hpp"
#include "studies/output/escape.hpp"
#include "studies/output/files.hpp"
#include "studies/report/report.hpp"

namespace ghostcell {
namespace {

std::string junit_message(const verify::Check& check) {
  if (check.found.empty()) {
    return fmt::format("{:.4g} (at {} {:g}); {}", check.measured,
                       check.bound == verify::Check::Bound::at_most ? "most" : "least", check.limit,
                       check.compared);
  }
  return check.found + (check.expected.empty() ? "" : "; expected " + check.expected);
}

}  // namespace

void check_junit_file(const std::filesystem::path& file) {
  std::error_code unreadable;  // then writing fails, and says why
  if (!std::filesystem::exists(file, unreadable)) return;
  if (std::filesystem::is_regular_file(file)) {
    const std::string earlier = read_file(file);
    if (earlier.empty() || earlier.find("<testsuite") != std::string::npos) return;
  }
  throw BadInput(file.string() + " is no JUnit file, and would be lost: choose another --junit");
}

void write_junit(const std::filesystem::path& file, const std::string& suite,
                 const std::vector<verify::Check>& checks) {
  std::string cases;
  int failed = 0;
  int skipped = 0;
  for (const verify::Check& check : checks) {
    const std::string message = xml_escaped(junit_message(check));
    cases += fmt::format(R"(    <testcase classname="{}" name="{}">)", xml_escaped(suite),
                         xml_escaped(check.name));
    if (check.passed()) {
      cases += "<system-out>" + message + "</system-out>";
    } else {
      ++(check.judged() ? failed : skipped);
      cases +=
          fmt::format(R"(<{} message="{}"/>)", check.judged() ? "failure" : "skipped", message);
    }
    cases += "</testcase>\n";
  }
  if (file.has_parent_path()) make_folder(file.parent_path());
  write_file(file, fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites tests="{1}" failures="{2}" errors="0">
  <testsuite name="{0}" tests="{1}" failures="{2}" errors="0" skipped="{3}">
{4}  </testsuite>
</testsuites>
)",
                               xml_escaped(suite), checks.size(), failed, skipped, cases));
}

}  // namespace ghostcell
