// Columns of numbers under a header, as programs and spreadsheets write them. Unlike the rows of an
// outline, each field keeps its place, so that an empty one is noticed.
#include <algorithm>
#include <cctype>

#include "ghostcell/recon/geometry.hpp"
#include "recon/geometry/table.hpp"
#include "recon/geometry/words.hpp"

namespace ghostcell {
namespace {

std::string without_margins(std::string_view text, std::string_view margins = " \t") {
  const std::size_t first = text.find_first_not_of(margins);
  if (first == std::string_view::npos) return "";
  return std::string(text.substr(first, text.find_last_not_of(margins) + 1 - first));
}

/// A space as the delimiter stands for any run of blanks, and keeps a unit with its name.
std::vector<std::string> delimited_fields(std::string_view line, char delimiter) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (const char letter : line) {
    const bool parts = letter == delimiter || (delimiter == ' ' && letter == '\t');
    if (letter == '"') {
      quoted = !quoted;
    } else if (parts && !quoted) {
      if (delimiter != ' ' || !fields.back().empty()) fields.emplace_back();
    } else {
      const bool unit = delimiter == ' ' && (letter == '[' || letter == '(');
      if (unit && fields.back().empty() && fields.size() > 1) fields.pop_back();
      fields.back() += letter;
    }
  }
  for (std::string& field : fields) field = without_margins(field, " \t'");
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

/// "Time [s]", "time (s)", "time/s" and "time_s" all give the name "time" and the unit "s".
NamedColumn titled_column(std::string title) {
  for (char& letter : title)
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  const std::size_t end = std::min(title.find_first_of(" [(/_"), title.size());
  return {title.substr(0, end), without_margins(title.substr(end), " []()/_"), {}};
}

bool is_remark(std::string_view line) {
  if (geometry::is_missing_number(line.substr(0, line.find_first_of(",;| \t\"")))) return false;
  return line.starts_with('#') || line.starts_with('%') || line.starts_with("//");
}

class ColumnReader {
 public:
  ColumnReader(std::string file, const std::vector<std::string>& names)
      : file_(std::move(file)), names_(names) {}

  NamedColumns read(std::string_view text) {
    for (line_ = 1; !text.empty(); ++line_) {
      const std::string line = geometry::plain_typography(geometry::take_line(text));
      if (header_.empty()) {
        try_header(line);
      } else if (!is_remark(without_margins(line, " \t\""))) {
        take_row(delimited_fields(std::string_view(line).substr(0, line.find(" #")), delimiter_));
      }
    }
    if (header_.empty()) {
      throw BadInput(
          fmt::format("{} has no header: add a line that names its columns, such as {},{}", file_,
                      names_[0], names_[1]));
    }
    return std::move(table_);
  }

 private:
  [[noreturn]] void fail(int line, const std::string& complaint) const {
    throw BadInput(fmt::format("{}:{}: {}", file_, line, complaint));
  }

  /// A name may be cut down to its first letter if it is the first: "t" for "time".
  std::string known_name(const std::string& name) const {
    if (name == names_[0].substr(0, 1)) return names_[0];
    return std::ranges::count(names_, name) > 0 ? name : "";
  }

  void try_header(std::string_view line) {
    if (is_remark(line)) line.remove_prefix(std::min(line.find_first_not_of("#%/ "), line.size()));
    for (const char delimiter : {'\t', ';', ',', '|', ' '}) {
      const std::vector<std::string> titles = delimited_fields(line, delimiter);
      const auto known = std::ranges::count_if(titles, [&](const std::string& one) {
        return !known_name(titled_column(one).name).empty();
      });
      const bool has_first = std::ranges::any_of(titles, [&](const std::string& one) {
        return known_name(titled_column(one).name) == names_[0];
      });
      // A title in words may hold such names too, but few of its words are.
      if (has_first && known >= 2 && (delimiter != ' ' || 2 * known >= titles.size()))
        return take_header(titles, delimiter);
    }
  }

  void take_header(const std::vector<std::string>& titles, char delimiter) {
    header_ = titles;
    delimiter_ = delimiter;
    for (std::size_t place = 0; place < titles.size(); ++place) {
      NamedColumn column = titled_column(titles[place]);
      column.name = known_name(column.name);
      if (column.name.empty()) {
        if (!titles[place].empty()) table_.ignored.push_back(titles[place]);
        continue;
      }
      if (std::ranges::count(table_.columns, column.name, &NamedColumn::name) > 0)
        fail(line_, fmt::format("two columns are named {}: rename or remove one", column.name));
      const bool first = column.name == names_[0];
      table_.columns.insert(first ? table_.columns.begin() : table_.columns.end(), column);
      places_.insert(first ? places_.begin() : places_.end(), place);
    }
  }

  void take_row(std::vector<std::string> fields) {
    if (fields.empty() || fields == header_) return;
    const std::size_t count = fields.size();
    fields.resize(std::max(count, header_.size()));
    const auto is_number = [](const std::string& field) {
      return geometry::parse_coordinate(field).has_value();
    };
    if (table_.lines.empty() && std::ranges::none_of(fields, is_number)) return take_units(fields);
    const std::string& first = fields[places_[0]];
    if (first.find_first_of("0123456789") == std::string::npos ||
        (count == 1 && !is_number(first))) {
      // A footer, unless more rows follow.
      if (footer_ == 0) footer_ = line_;
      return;
    }
    if (footer_ > 0)
      fail(footer_, fmt::format("this row has no {}: add it, or remove the row", names_[0]));
    if (count > header_.size() && is_number(fields[header_.size()])) {
      fail(line_, fmt::format("this row has {} fields, and the header {}: name every column, and "
                              "write decimal points",
                              count, header_.size()));
    }
    for (std::size_t c = 0; c < places_.size(); ++c)
      table_.columns[c].values.push_back(number_in(fields[places_[c]], table_.columns[c].name));
    table_.lines.push_back(line_);
  }

  void take_units(const std::vector<std::string>& fields) {
    for (std::size_t c = 0; c < places_.size(); ++c) {
      const std::string unit = titled_column(" " + fields[places_[c]]).unit;
      if (unit.find_first_not_of("-=:") != std::string::npos) table_.columns[c].unit = unit;
    }
  }

  double number_in(const std::string& field, const std::string& name) {
    const std::optional<double> number = geometry::parse_coordinate(field);
    if (!number) {
      fail(line_, field.empty() ? fmt::format("{} is empty: fill it in, or remove the row", name)
                                : fmt::format("{} is '{}': write a plain number", name,
                                              geometry::excerpt(field)));
    }
    if (const std::size_t at = field.find_first_of(".,"); at != std::string::npos) {
      if (decimal_mark_ != 0 && field[at] != decimal_mark_) {
        fail(line_, fmt::format("{} is '{}', but earlier numbers have '{}' as their decimal mark: "
                                "use one mark, and none between thousands",
                                name, field, decimal_mark_));
      }
      decimal_mark_ = field[at];
    }
    return *number;
  }

  std::string file_;
  const std::vector<std::string>& names_;
  std::vector<std::string> header_;
  std::vector<std::size_t> places_;  ///< of the table's columns among the fields
  NamedColumns table_;
  char delimiter_ = ',';
  char decimal_mark_ = 0;
  int line_ = 0;
  int footer_ = 0;
};

}  // namespace

NamedColumns read_named_columns(const std::filesystem::path& path,
                                const std::vector<std::string>& names) {
  return ColumnReader(path.string(), names).read(read_text(path));
}

}  // namespace ghostcell
