// From the rows of a text file to outlines, with an account of every row that was left out.
#include <algorithm>

#include "recon/geometry/columns.hpp"
#include "recon/geometry/readers.hpp"
#include "recon/geometry/words.hpp"
#include "recon/src/shapes/polygon.hpp"

namespace ghostcell::geometry {
namespace {

constexpr std::size_t most_runs = 2000;
constexpr std::size_t most_remarks = 20;

class OutlineReader {
 public:
  OutlineReader(std::string_view text, Geometry& geometry)
      : geometry_(geometry), rows_(read_table(text, geometry.name)), used_(rows_.size()) {}

  void read() {
    choose_table();
    for (const Chain& chain : joined_.chains) {
      if (is_outline(chain)) add_outline(chain);
    }
    for (const Chain& chain : joined_.chains) {
      if (!is_outline(chain) && chain.size() >= 3) skip_open_chain(chain);
    }
    for (const int row : joined_.stray_rows) {
      remark(geometry_.warnings, row, "dropped, since it lies far from all the other points");
    }
    for (const int row : joined_.count_rows) remark(geometry_.notes, row, "taken as point counts");
    account_for_other_rows();
    name_format();
  }

 private:
  std::string quoted(int row) const {
    return fmt::format("line {} \"{}\"", rows_[row].line, excerpt(rows_[row].text));
  }
  [[noreturn]] void refuse(const std::string& cause) const {
    throw BadInput(geometry_.name + ": " + cause);
  }
  void remark(std::vector<std::string>& remarks, int row, const std::string& what) {
    used_[row] = true;
    if (remarks.size() < most_remarks) {
      remarks.push_back(quoted(row) + ": " + what);
    } else if (remarks.size() == most_remarks) {
      remarks.emplace_back("and more such lines");
    }
  }

  /// Beside a real outline, a few rows that only ever advance in x are a table of something else.
  bool is_outline(const Chain& chain) const {
    if (joined_.chains.size() == 1 && chain.size() >= 3 && chain.size() < 8) return true;
    const auto advances = [](const Vec<2>& a, const Vec<2>& b) { return a[0] <= b[0]; };
    return chain.closable() && !(has_airfoil_ && std::ranges::is_sorted(chain.points, advances));
  }

  /// Takes the commonest form of row, unless only a rarer one draws a closed curve.
  void choose_table() {
    const std::vector<RowForm> forms = likely_forms(rows_);
    if (forms.empty()) {
      refuse("found no outline, which needs three or more rows of x and y, and no STL facets");
    }
    for (const RowForm& form : forms) {
      PointRuns table = point_runs(rows_, form);
      if (table.runs.size() > most_runs) {
        refuse(
            fmt::format("its points come in over {} separate blocks; remove the lines between "
                        "those of one outline",
                        most_runs));
      }
      JoinedChains joined = join_runs(table.runs);
      has_airfoil_ = std::ranges::any_of(joined.chains, &Chain::nearly_closed);
      if (form == forms.front() || has_airfoil_) {
        table_ = std::move(table);
        joined_ = std::move(joined);
      }
      if (has_airfoil_) break;
    }
    if (joined_.chains.empty()) refuse_columns(forms.front());
    if (joined_.chains.size() > most_runs)
      refuse(fmt::format("it has over {} elements, which is the limit", most_runs));
    if (std::ranges::none_of(joined_.chains, [&](const Chain& c) { return is_outline(c); })) {
      refuse_open(*std::ranges::max_element(joined_.chains, {}, &Chain::size));
    }
  }

  [[noreturn]] void refuse_columns(const RowForm& form) const {
    int row = 0;
    while (RowForm(rows_[row]) != form) ++row;
    refuse(
        fmt::format("{}: cannot tell which of these {} numbers are x and y; keep two columns or "
                    "head them x and y, and part decimal commas by semicolons",
                    quoted(row), form.numbers));
  }

  [[noreturn]] void refuse_open(const Chain& chain) const {
    refuse(
        fmt::format("the outline is open, from {} to {}; is the file cut short? To close it by "
                    "a straight line, repeat the first point at the end",
                    quoted(chain.rows.front()), quoted(chain.rows.back())));
  }

  void add_outline(const Chain& chain) {
    for (const int row : chain.rows) used_[row] = true;
    const auto [first, last] = std::ranges::minmax(chain.rows);
    refuse_damage(chain, first, last);
    refuse_bracketed_signs(chain);
    Outline outline{title_above(first), chain.points, rows_[first].line, rows_[last].line,
                    chain.gap()};
    shapes::drop_repeats(outline.points);
    geometry_.outlines.push_back(std::move(outline));
    for (const auto& [row, end] : {std::pair{first - 1, first}, std::pair{last + 1, last}}) {
      if (row < 0 || row == std::ssize(rows_) || std::abs(rows_[row].line - rows_[end].line) != 1)
        continue;
      const std::vector<double>& numbers = rows_[row].numbers;
      const bool near = numbers.empty()
                            ? row > last
                            : std::abs(numbers[0] - rows_[end].numbers[0]) < 0.2 * chain.extent();
      const bool is_count = is_point_count(rows_[row]);
      if ((lacks_a_number(row, end) && (near || !is_count)) ||
          (chain.gap() != 0 && looks_like_point(row) && near && !is_count)) {
        remark(geometry_.warnings, row, "skipped, though it may be a damaged point");
      }
    }
  }

  /// Whether a row is like that of a point, but for a cell that is empty or says n/a.
  bool lacks_a_number(int row, int point) const {
    const TableRow& at = rows_[row];
    const bool has_gap = at.marks > 0 ? at.numeric_start || !at.numbers.empty()
                                      : at.empty_cell && !at.numbers.empty();
    return has_gap && !used_[row] && !is_mses_separator(at) &&
           at.numbers.size() < rows_[point].numbers.size() &&
           at.labels <= rows_[point].labels + at.marks &&
           std::ranges::count(joined_.count_rows, row) == 0;
  }

  /// One whole number by itself, as some files put before each surface.
  static bool is_point_count(const TableRow& row) {
    return row.numbers.size() == 1 && row.numbers[0] >= 3 &&
           row.numbers[0] == std::floor(row.numbers[0]) && excerpt(row.text).size() < 6;
  }

  bool looks_like_point(int row) const {
    const TableRow& at = rows_[row];
    const auto listed = [&](const std::vector<int>& list) {
      return std::ranges::count(list, row) > 0;
    };
    return !used_[row] && at.numeric_start && !at.placeholder && !is_mses_separator(at) &&
           !listed(joined_.stray_rows) && !listed(joined_.count_rows);
  }

  /// To drop or keep a bad row among the points would change the shape.
  void refuse_damage(const Chain& chain, int first, int last) const {
    for (int row = first; row < last; ++row) {
      const bool is_count = chain.two_surfaces && is_point_count(rows_[row]);
      if (looks_like_point(row) && !is_count) {
        refuse(quoted(row) +
               " lies among the points but is not one like them; correct or delete it");
      }
    }
    const auto from_start = [&](const Vec<2>& point) { return norm(point - chain.points[0]); };
    const std::size_t far =
        std::ranges::max_element(chain.points, {}, from_start) - chain.points.begin();
    if (is_stray(chain, far)) {
      refuse(quoted(chain.rows[far]) + " lies far from all the other points; correct or delete it");
    }
  }

  /// Printed airfoil tables bracket a doubtful number, and spreadsheets a negative one.
  void refuse_bracketed_signs(const Chain& chain) const {
    const auto is_negative = [](const Vec<2>& point) { return point[0] < 0 || point[1] < 0; };
    if (std::ranges::any_of(chain.points, is_negative)) return;
    for (const int row : chain.rows) {
      if (!rows_[row].bracketed) continue;
      refuse(quoted(row) +
             ": do the brackets mean a negative number? Remove them, or use a minus sign");
    }
  }

  /// The first line of the text that stands right above an outline, or the last of its comments.
  std::string title_above(int first) const {
    std::string title;
    for (int row = first - 1; row >= 0 && !used_[row]; --row) {
      if (rows_[row].numeric_start && rows_[row].labels == 0) continue;
      title = excerpt(rows_[row].text);
      if (title.starts_with('#')) return excerpt(title.substr(1));
    }
    return title;
  }

  void skip_open_chain(const Chain& chain) {
    remark(geometry_.warnings, chain.rows.front(),
           fmt::format("skipped {} from here, which do not close into an outline",
                       counted(chain.size(), "row")));
    for (const int row : chain.rows) used_[row] = true;
  }

  void account_for_other_rows() {
    for (int row = 0; row < std::ssize(rows_); ++row) {
      if (used_[row]) continue;
      int last = row;
      while (last + 1 < std::ssize(rows_) && !used_[last + 1]) ++last;
      remark(geometry_.notes, row,
             last == row ? "skipped" : fmt::format("skipped, down to line {}", rows_[last].line));
      row = last;
    }
  }

  void name_format() {
    const bool lednicer = std::ranges::any_of(joined_.chains, &Chain::two_surfaces);
    geometry_.format = lednicer ? "outline points, one surface after the other (Lednicer order)"
                                : "outline points in order round the wall (Selig order)";
    if (table_.mses) geometry_.format += ", with elements parted by 999 (MSES)";
    if (!table_.columns.empty()) geometry_.format += "; " + table_.columns;
  }

  Geometry& geometry_;
  std::vector<TableRow> rows_;
  std::vector<bool> used_;  ///< as a point, or remarked on
  PointRuns table_;
  JoinedChains joined_;
  bool has_airfoil_ = false;
};

}  // namespace

void read_outlines(std::string_view text, Geometry& geometry) {
  OutlineReader(text, geometry).read();
}

}  // namespace ghostcell::geometry
