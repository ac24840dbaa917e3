// A body's path from a table of times and places.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>

#include "ghostcell/recon/geometry.hpp"
#include "studies/case/sections.hpp"
#include "studies/case/spline.hpp"

namespace ghostcell {
namespace {

/// Turns a table that runs backwards, and drops rows that only repeat the one before.
void put_in_order(NamedColumns& table, const std::string& file) {
  const std::vector<double>& times = table.columns[0].values;
  if (!times.empty() && times.back() < times.front()) {
    for (NamedColumn& column : table.columns) std::ranges::reverse(column.values);
    std::ranges::reverse(table.lines);
  }
  std::size_t kept = 0;
  for (std::size_t row = 0; row < times.size(); ++row) {
    const auto repeats = [&](const NamedColumn& one) {
      return one.values[row] == one.values[kept - 1];
    };
    if (kept > 0 && std::ranges::all_of(table.columns, repeats)) continue;
    if (kept > 0 && times[row] <= times[kept - 1]) {
      throw BadInput(
          fmt::format("{}:{}: the time {} comes after {}: sort the rows, with one for each time",
                      file, table.lines[row], times[row], times[kept - 1]));
    }
    for (NamedColumn& column : table.columns) column.values[kept] = column.values[row];
    ++kept;
  }
  for (NamedColumn& column : table.columns) column.values.resize(kept);
  if (kept < 2) throw BadInput(file + " needs two or more rows of numbers under its header");
}

/// Radians are plain enough. A case has no other units to convert to.
void heed_unit(KeyReader& keys, const std::string& file, NamedColumn& column) {
  const std::string& unit = column.unit;
  if (column.name == "rotation" && unit.starts_with("rad")) {
    for (double& angle : column.values) angle *= 180 / std::numbers::pi;
  } else if (!unit.empty() && unit != "s" && unit != "m" && !unit.starts_with("deg") &&
             unit != "°") {
    keys.note(fmt::format("{}: {} is in '{}', which is taken to be the case's own unit", file,
                          column.name, unit));
  }
}

/// Rounded or measured places give accelerations that jump from row to row.
bool is_rough(const std::vector<double>& accelerations, double negligible) {
  constexpr std::size_t fewest_rows = 12;
  double jumps = 0;
  double squares = 0;
  for (std::size_t i = 1; i + 1 < accelerations.size(); ++i) {
    jumps += std::pow(accelerations[i] - (accelerations[i - 1] + accelerations[i + 1]) / 2, 2);
    squares += std::pow(accelerations[i], 2) + negligible * negligible;
  }
  return accelerations.size() >= fewest_rows && jumps > squares / 4;
}

}  // namespace

void read_motion_table(KeyReader& keys, const Case& setup, const std::string& owner,
                       CaseMotion& motion) {
  const std::string key = owner + ".table";
  const std::filesystem::path path = keys.path(key);
  const std::string file = path.string();
  const std::vector<std::string> names{"time", "x", "y", "z", "rotation"};
  NamedColumns table = read_named_columns(path, names);
  record_checksum(keys, path, owner + ".checksum");
  put_in_order(table, file);
  if (!table.ignored.empty()) {
    keys.note(fmt::format("{}: only time, x, y, z and rotation are read, and not '{}'", file,
                          fmt::join(table.ignored, "', '")));
  }
  for (NamedColumn& column : table.columns) heed_unit(keys, file, column);
  const std::vector<double>& times = table.columns[0].values;
  const double slack = 1e-6 * setup.time.end;
  if (times.front() > slack || times.back() < setup.time.end - slack) {
    keys.fail(key,
              fmt::format(
                  "runs from t = {} to {}, but the run from 0 to {}: add rows, or change time.end",
                  times.front(), times.back(), setup.time.end));
  }
  motion.table_end = times.back();
  for (std::size_t c = 1; c < table.columns.size(); ++c) {
    const auto& [name, unit, values] = table.columns[c];
    const auto k = static_cast<int>(std::ranges::find(names, name) - names.begin()) - 1;
    const auto [least, most] = std::ranges::minmax(values);
    if (least == 0 && most == 0) continue;
    if (k == 2 && setup.dimensions == 2)
      keys.fail(key, "moves along z in 2D: add domain.z, or remove that column");
    if (given_path(motion, k, setup.dimensions))
      keys.fail(key, fmt::format("gives {}, and so does a formula: keep one of them", name));
    const CubicSpline spline(times, values);
    const double scale = k == CaseMotion::turning ? 180 / std::numbers::pi : setup.reference.length;
    const double rate = setup.reference.velocity / setup.reference.length;
    if (is_rough(spline.second_derivatives(), 0.01 * scale * rate * rate)) {
      keys.note(
          fmt::format("{}: the acceleration of {} jumps from row to row, and so will the force. "
                      "Give more digits, or smooth the path",
                      file, name));
    }
    motion.table[k] = spline;
    motion.varies[k] = least != most;
  }
}

}  // namespace ghostcell
