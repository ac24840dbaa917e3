// One HTML page that needs no other file. Every string given to it is text, never markup.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "ghostcell/verify/check.hpp"
#include "ghostcell/verify/table.hpp"
#include "studies/output/figure.hpp"

namespace ghostcell {

struct Heading {
  std::string text;
  std::string anchor{};
};

struct Paragraph {
  std::string text;
  Tone tone = Tone::plain;
};

/// Lines shown as they are, folded away under a title.
struct Listing {
  std::string title;
  std::string text;
};

using Block = std::variant<Heading, Paragraph, Table, Figure, Listing>;

struct ReportPage {
  std::string title;
  std::vector<Block> blocks{};

  void add(Block block) { blocks.push_back(std::move(block)); }
};

/// To `digits` significant digits; a dash for what does not apply.
std::string shown(std::optional<double> value, int digits = 4);

/// "5.5820 ± 0.0071": the band rounded up to two digits, and the value to the same place.
std::string shown_with_band(double value, std::optional<double> band);

Tone tone_of(const verify::Check& check);

/// The version, compiler and machine.
Table provenance_table();

/// Throws BadInput, before any work, if the file could not be written or holds something else.
void check_junit_file(const std::filesystem::path& file);
/// The checks as JUnit XML, for a CI server. One without a verdict counts as skipped.
void write_junit(const std::filesystem::path& file, const std::string& suite,
                 const std::vector<verify::Check>& checks);

/// The page, with those figures that have a picture in `figure_folder`.
std::string report_html(const ReportPage& report, const std::filesystem::path& figure_folder);

/// Writes report.html, and beside it the folder `figures`.
void write_report(ReportPage report, const std::filesystem::path& folder);

}  // namespace ghostcell
