#include "recon/geometry/columns.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "recon/geometry/words.hpp"

namespace ghostcell::geometry {
namespace {

using ColumnPair = std::array<std::size_t, 2>;

/// The rows of one form, by their place among all rows.
class FormedRows {
 public:
  FormedRows(const std::vector<TableRow>& rows, const RowForm& form) : rows_(rows), form_(form) {
    for (int i = 0; i < std::ssize(rows); ++i) {
      if (RowForm(rows[i]) == form && !is_mses_separator(rows[i])) members_.push_back(i);
    }
  }

  /// One pair of columns for x and y; or two, where a row holds a point of each surface.
  std::vector<ColumnPair> choose_columns() const {
    if (members_.empty() || may_be_split_decimals()) return {};
    std::vector<std::size_t> used;
    for (std::size_t column = 0; column < form_.numbers; ++column) {
      if (form_.numbers == 2 || holds_coordinates(column)) used.push_back(column);
    }
    const auto x = named_column(used, "x");
    const auto y = named_column(used, "y");
    if (x && y) return {{*x, *y}};
    if (used.size() == 2) return {{used[0], used[1]}};
    if (used.size() == 3 && is_sorted(used[0])) return {{used[0], used[1]}, {used[0], used[2]}};
    if (used.size() == 4 && is_sorted(used[0]) && is_sorted(used[2])) {
      return {{used[0], used[1]}, {used[2], used[3]}};
    }
    return {};
  }

  void add_runs(const ColumnPair& columns, std::vector<Chain>& runs) const {
    const int spacing = usual_spacing();
    std::vector<std::size_t> steady;  // such as the number of the element
    for (std::size_t column = 0; column < form_.numbers; ++column) {
      if (column != columns[0] && column != columns[1] && is_steady(column))
        steady.push_back(column);
    }
    for (std::size_t m = 0; m < members_.size(); ++m) {
      const int i = members_[m];
      const bool follows =
          m > 0 && members_[m - 1] == i - 1 && rows_[i].line - rows_[i - 1].line <= spacing;
      const auto changes = [&](std::size_t column) {
        return value(m, column) != value(m - 1, column);
      };
      if (!follows || std::ranges::any_of(steady, changes)) runs.emplace_back();
      runs.back().points.emplace_back(value(m, columns[0]), value(m, columns[1]));
      runs.back().rows.push_back(i);
      runs.back().ends_element = i + 1 < std::ssize(rows_) && is_mses_separator(rows_[i + 1]);
    }
  }

 private:
  double value(std::size_t member, std::size_t column) const {
    return rows_[members_[member]].numbers[column];
  }

  template <class Test>
  double share_of_steps(std::size_t column, const Test& test) const {
    double count = 0;
    for (std::size_t m = 1; m < members_.size(); ++m) {
      if (test(value(m, column) - value(m - 1, column))) ++count;
    }
    return count / std::max<double>(members_.size() - 1, 1);
  }

  bool is_steady(std::size_t column) const {
    return share_of_steps(column, [](double step) { return step == 0; }) >= 0.9;
  }

  /// Not a constant z, an element's number or a point's number.
  bool holds_coordinates(std::size_t column) const {
    return !is_steady(column) &&
           share_of_steps(column, [](double step) { return step == 1; }) < 0.9;
  }

  /// "0,5,0,012" could be two numbers or four.
  bool may_be_split_decimals() const {
    const auto is_whole = [](double number) { return number == std::floor(number); };
    return form_.numbers == 4 && std::ranges::all_of(members_, [&](int i) {
             return rows_[i].text.find(',') != std::string_view::npos &&
                    std::ranges::all_of(rows_[i].numbers, is_whole);
           });
  }

  bool is_sorted(std::size_t column) const {
    const double rising = share_of_steps(column, [](double step) { return step > 0; });
    return rising > 0.9 || rising < 0.1;
  }

  /// The one column of that name in the line above the table.
  std::optional<std::size_t> named_column(const std::vector<std::size_t>& used,
                                          const std::string& letter) const {
    if (members_.front() == 0) return std::nullopt;
    const std::vector<std::string> names = column_names(rows_[members_.front() - 1].text);
    if (names.size() != form_.labels + form_.numbers) return std::nullopt;
    std::optional<std::size_t> found;
    for (const std::size_t column : used) {
      const std::string& name = names[form_.labels + column];
      if (!is_word(name, letter) && !is_word(name, letter + "/c")) continue;
      if (found) return std::nullopt;
      found = column;
    }
    return found;
  }

  /// In lines from row to row: some files have an empty line after each.
  int usual_spacing() const {
    std::vector<int> steps{1};
    for (std::size_t m = 1; m < members_.size(); ++m) {
      steps.push_back(rows_[members_[m]].line - rows_[members_[m - 1]].line);
    }
    std::ranges::sort(steps);
    return steps[(steps.size() - 1) / 2];
  }

  const std::vector<TableRow>& rows_;
  RowForm form_;
  std::vector<int> members_;
};

}  // namespace

bool is_mses_separator(const TableRow& row) {
  return row.labels == 0 && !row.numbers.empty() && std::floor(row.numbers[0]) == 999 &&
         std::ranges::all_of(row.numbers, [&](double number) { return number == row.numbers[0]; });
}

std::vector<RowForm> likely_forms(const std::vector<TableRow>& rows) {
  std::map<RowForm, int> counts;
  for (const TableRow& row : rows) {
    if (row.numbers.size() >= 2) ++counts[RowForm(row)];
  }
  std::vector<RowForm> forms;
  for (const auto& [form, count] : counts) {
    if (count >= 3) forms.push_back(form);
  }
  std::ranges::sort(forms, [&](const RowForm& a, const RowForm& b) {
    return counts[a] != counts[b] ? counts[a] > counts[b] : a < b;
  });
  forms.erase(forms.begin() + std::min<std::size_t>(forms.size(), 4), forms.end());
  return forms;
}

PointRuns point_runs(const std::vector<TableRow>& rows, const RowForm& form) {
  const FormedRows table(rows, form);
  PointRuns result;
  for (const ColumnPair& columns : table.choose_columns()) {
    table.add_runs(columns, result.runs);
    if (form.labels == 0 && columns == ColumnPair{0, 1} && form.numbers == 2) continue;
    result.columns +=
        fmt::format("{}x and y from columns {} and {}", result.columns.empty() ? "" : ", then ",
                    form.labels + columns[0] + 1, form.labels + columns[1] + 1);
  }
  result.mses = std::ranges::any_of(result.runs, &Chain::ends_element);
  return result;
}

}  // namespace ghostcell::geometry
