// One HTML page that needs no other file. Every string given to it is text, never markup.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "studies/report/figure.hpp"

namespace ghostcell {

enum class Tone : std::uint8_t { plain, good, doubtful, bad };

struct Cell {
  Cell(std::string content = {}, Tone colour = Tone::plain)
      : text(std::move(content)), tone(colour) {}
  Cell(const char* content) : text(content) {}

  std::string text;
  Tone tone = Tone::plain;
  std::string link;  ///< a path relative to the report
};

struct ReportTable {
  std::string name{};  ///< if given, the table is also written to figures/NAME.csv
  std::string caption{};
  std::vector<std::string> columns{};
  std::vector<std::vector<Cell>> rows{};
};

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

using Block = std::variant<Heading, Paragraph, ReportTable, Figure, Listing>;

struct ReportPage {
  std::string title;
  std::vector<Block> blocks{};

  void add(Block block) { blocks.push_back(std::move(block)); }
};

/// To `digits` significant digits; a dash for what does not apply.
std::string shown(std::optional<double> value, int digits = 4);

/// Green for a settled run, amber for an unfinished or unsettled one, red for a failed one.
Tone status_tone(const std::string& status);

/// The version, compiler and machine.
ReportTable provenance_table();

std::string table_csv(const ReportTable& table);

/// The page, with those figures that have a picture in `figure_folder`.
std::string report_html(const ReportPage& report, const std::filesystem::path& figure_folder);

/// Writes report.html, and beside it the folder `figures`.
void write_report(ReportPage report, const std::filesystem::path& folder);

}  // namespace ghostcell
