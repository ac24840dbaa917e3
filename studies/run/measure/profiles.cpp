#include "studies/run/measure/profiles.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "studies/run/measure/averages.hpp"

namespace ghostcell {
namespace {

struct ProfileColumn {
  std::string name;
  std::size_t field = 0;
  int component = 0;
};

/// Named as in probes.csv and flow.csv: u, p, mean_u, mean_p; and vorticity_x.
template <int Dim>
std::vector<ProfileColumn> profile_columns(const std::vector<CellField<Dim>>& fields) {
  std::vector<ProfileColumn> columns;
  for (std::size_t f = 0; f < fields.size(); ++f) {
    const XdmfArray& array = fields[f].array;
    const std::string mean = array.name.starts_with("mean_") ? "mean_" : "";
    for (int c = 0; c < std::min(array.components, Dim); ++c) {
      std::string name = array.components == 1 ? array.name : array.name + "_" + "xyz"[c];
      if (array.name == mean + "velocity") name = mean + velocity_names[c];
      if (array.name == mean + "pressure") name = mean + "p";
      columns.push_back({name, f, c});
    }
  }
  return columns;
}

/// Empty within a body.
template <int Dim>
std::optional<Probe<Dim>> probe_in_fluid(const Walls<Dim>& walls, Vec<Dim> at, int order) {
  for (int a = 0; a < Dim; ++a)
    at[a] = std::clamp(at[a], walls.grid[a].low(), walls.grid[a].high());
  try {
    return make_probe(walls, at, order);
  } catch (const BadInput&) {
    return std::nullopt;
  }
}

template <int Dim>
std::vector<double> values_at(const Probe<Dim>& probe, Simulation<Dim>& simulation,
                              const std::vector<CellField<Dim>>& fields,
                              const std::vector<ProfileColumn>& columns) {
  std::vector<double> values(columns.size());
  for (const auto& term : probe.terms) {
    if (!simulation.owned().contains(term.cell)) continue;
    for (std::size_t c = 0; c < columns.size(); ++c)
      values[c] += term.weight * fields[columns[c].field].value(term.cell, columns[c].component);
  }
  simulation.communicator().sum(values);
  if (probe.wall_of < 0) return values;
  const PointValues<Dim> wall = simulation.sample(probe);
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const std::string& field = fields[columns[c].field].array.name;
    if (field == "velocity") values[c] = wall.velocity[columns[c].component];
    if (field == "scalar") values[c] = wall.scalar;
  }
  return values;
}

}  // namespace

template <int Dim>
Table sample_profiles(const std::vector<CaseProfile>& profiles, Simulation<Dim>& simulation,
                      const std::vector<CellField<Dim>>& fields) {
  const std::vector<ProfileColumn> columns = profile_columns(fields);
  Table table("", "", {"profile", "distance"});
  for (int a = 0; a < Dim; ++a) table.add_column({"xyz"[a]});
  for (const ProfileColumn& column : columns) table.add_column(column.name);
  for (const CaseProfile& profile : profiles) {
    for (int n = 0; n < profile.points; ++n) {
      const double share = static_cast<double>(n) / (profile.points - 1);
      Vec<Dim> at;
      for (int a = 0; a < Dim; ++a) at[a] = std::lerp(profile.from[a], profile.to[a], share);
      // A line that begins with # is a comment to many readers of CSV.
      std::vector<Cell> row{profile.name.starts_with('#') ? "'" + profile.name : profile.name,
                            fmt::format("{:.15g}", share * norm(profile.to - profile.from))};
      for (const double x : at) row.emplace_back(fmt::format("{:.15g}", x));
      if (const auto probe = probe_in_fluid(simulation.walls(), at, simulation.problem().order)) {
        for (const double value : values_at(*probe, simulation, fields, columns))
          row.emplace_back(fmt::format("{}", value));
      }
      row.resize(table.columns());
      table.add_cells(std::move(row));
    }
  }
  return table;
}

template Table sample_profiles(const std::vector<CaseProfile>&, Simulation<2>&,
                               const std::vector<CellField<2>>&);
template Table sample_profiles(const std::vector<CaseProfile>&, Simulation<3>&,
                               const std::vector<CellField<3>>&);

}  // namespace ghostcell
