#include "studies/run/write/field_files.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "studies/run/flow_state.hpp"
#include "studies/run/write/stored_bodies.hpp"

namespace ghostcell {
namespace {

constexpr std::array node_arrays{"x", "y", "z"};

template <int Dim>
void write_nodes(Hdf5Writer& writer, const Grid<Dim>& grid) {
  for (int a = 0; a < Dim; ++a) writer.list(node_arrays[a], grid[a].nodes());
  if constexpr (Dim == 2) {
    const double half = grid[0].length() * 1e-6;
    writer.list("z", std::array{-half, half});
  }
}

template <int Dim>
void write_wall_points(Hdf5Writer& writer, const std::vector<WallSite<Dim>>& sites) {
  std::map<std::string, std::vector<double>> columns;
  for (const WallSite<Dim>& site : sites) {
    columns["wall_x"].push_back(site.point[0]);
    columns["wall_y"].push_back(site.point[1]);
    columns["wall_body"].push_back(site.body);
    columns["wall_curve"].push_back(site.curve);
  }
  for (const auto& [name, values] : columns) writer.list(name, values);
}

std::string describe_axes(std::span<const Axis> axes) {
  std::string cells;
  std::string ranges;
  for (const Axis& axis : axes) {
    cells += fmt::format("{}{}", cells.empty() ? "" : " x ", axis.cells());
    ranges += fmt::format("{}[{:g}, {:g}]", ranges.empty() ? "" : " x ", axis.low(), axis.high());
  }
  return cells + " cells on " + ranges;
}

template <int Dim>
Grid<Dim> covering_grid(const Hdf5Reader& reader, const std::string& file, const Grid<Dim>& grid) {
  const int dimensions = reader.number("dimensions") == 2 ? 2 : 3;
  std::vector<Axis> axes;
  axes.reserve(dimensions);
  for (int a = 0; a < dimensions; ++a) axes.emplace_back(reader.list(node_arrays[a]));
  bool covers = dimensions == Dim;
  for (int a = 0; covers && a < Dim; ++a) {
    const double slack = 1e-9 * grid[a].length();
    covers = axes[a].low() <= grid[a].low() + slack && axes[a].high() >= grid[a].high() - slack;
  }
  if (!covers) {
    throw BadInput(fmt::format(
        "initial.from: {} has {}, which do not cover this case's {}. Start from a run with the "
        "same axes and a domain at least as large",
        file, describe_axes(axes), describe_axes(grid.axes)));
  }
  Grid<Dim> source;
  std::copy(axes.begin(), axes.end(), source.axes.begin());
  return source;
}

/// A point lies `share` of the way from the centre of `cell` to the next.
struct AxisBracket {
  int cell = 0;
  double share = 0;
};

AxisBracket bracket_on(const Axis& axis, double x) {
  const int holder = axis.locate(x);
  const int cell = std::clamp(x < axis.centre(holder) ? holder - 1 : holder, 0, axis.cells() - 2);
  const double share = (x - axis.centre(cell)) / (axis.centre(cell + 1) - axis.centre(cell));
  return {cell, std::clamp(share, 0.0, 1.0)};
}

/// Fills a state array from one component of a stored field, reading only the cells it needs.
template <int Dim>
void interpolate_stored(const Hdf5Reader& reader, const XdmfArray& stored, int component,
                        const Grid<Dim>& source, const Grid<Dim>& grid,
                        const StateArray<Dim>& target) {
  PerAxis<std::vector<AxisBracket>, Dim> brackets;
  CellBox<Dim> needed;
  CellBox<Dim> corners;
  for (int a = 0; a < Dim; ++a) {
    for (int i = target.held.begin[a]; i < target.held.end[a]; ++i) {
      brackets[a].push_back(bracket_on(source[a], grid[a].centre(i)));
    }
    needed.begin[a] = brackets[a].front().cell;
    needed.end[a] = brackets[a].back().cell + 2;
    corners.end[a] = 2;
  }
  std::vector<double> values;
  values.reserve(needed.count());
  reader.array(stored.name, cell_part<Dim>(source.box().end, needed, stored.components),
               [&](const ArrayPart&, std::span<double> slab) {
                 for (std::size_t i = component; i < slab.size(); i += stored.components) {
                   values.push_back(slab[i]);
                 }
               });
  const FieldView<Dim> from = packed_view(values.data(), needed);
  for_each_cell(target.held, [&](const Index<Dim>& cell) {
    double sum = 0;
    for_each_cell(corners, [&](Index<Dim> corner) {
      double weight = 1;
      for (int a = 0; a < Dim; ++a) {
        const AxisBracket& bracket = brackets[a][cell[a] - target.held.begin[a]];
        weight *= corner[a] == 1 ? bracket.share : 1 - bracket.share;
        corner[a] += bracket.cell;
      }
      sum += weight * from(corner);
    });
    target.view(cell) = sum;
  });
}

}  // namespace

template <int Dim>
std::vector<CellField<Dim>> present_fields(const Simulation<Dim>& simulation) {
  std::vector fields{vector_field<Dim>("velocity", velocity_views(simulation)),
                     scalar_field("pressure", simulation.pressure())};
  if (simulation.scalar().data) fields.push_back(scalar_field("scalar", simulation.scalar()));
  if (simulation.eddy_viscosity().data) {
    fields.push_back(scalar_field("eddy_viscosity", simulation.eddy_viscosity()));
  }
  return fields;
}

template <int Dim>
std::vector<XdmfArray> write_fields(const std::filesystem::path& file,
                                    const Simulation<Dim>& simulation,
                                    std::vector<CellField<Dim>> fields,
                                    const std::map<std::string, double>& numbers, bool with_walls) {
  const Walls<Dim>& walls = simulation.walls();
  double cell_bytes = 1;
  for (const CellField<Dim>& field : fields) cell_bytes += 8 * field.array.components;
  fields.push_back({{"tag", 1, Stored::int8}, [&walls](const Index<Dim>& cell, int) {
                      return static_cast<double>(walls.tags(cell));
                    }});

  Hdf5Writer writer(file, field_file, cell_bytes * walls.grid.cells(), simulation.communicator());
  writer.number("dimensions", Dim);
  for (const auto& [name, value] : numbers) writer.number(name, value);
  write_nodes(writer, walls.grid);
  write_motion(writer, simulation);
  if (with_walls && Dim == 2) write_wall_points(writer, simulation.surface().sites);
  std::vector<XdmfArray> arrays;
  for (const CellField<Dim>& field : fields) {
    const XdmfArray& array = arrays.emplace_back(field.array);
    const auto fill = [&](const ArrayPart& slab, std::span<double> values) {
      auto value = values.begin();
      for_each_cell(cells_of<Dim>(slab), [&](const Index<Dim>& cell) {
        for (int c = 0; c < array.components; ++c) *value++ = field.value(cell, c);
      });
    };
    writer.array(array.name,
                 cell_part<Dim>(walls.grid.box().end, simulation.owned(), array.components), fill,
                 array.stored);
  }
  writer.commit();
  return arrays;
}

template <int Dim>
void start_from_fields(Simulation<Dim>& simulation, const std::filesystem::path& from) {
  {
    const Hdf5Reader reader(field_file_in(from), field_file, simulation.communicator());
    const Grid<Dim>& grid = simulation.walls().grid;
    const Grid<Dim> source = covering_grid(reader, field_file_in(from).string(), grid);
    reader.verify("velocity");
    for (const StateArray<Dim>& target : flow_arrays(simulation)) {
      const std::string stored = target.name == "p" ? "pressure" : target.name;
      if (stored == "u" || stored == "v" || stored == "w") {
        const int a = stored[0] - 'u';
        interpolate_stored(reader, {"velocity", 3}, a, source, grid, target);
        const double shift = stored_frame_velocity(reader)[a] - simulation.frame().velocity[a];
        for_each_cell(target.held, [&](const Index<Dim>& cell) { target.view(cell) += shift; });
      } else if (reader.has(stored)) {
        reader.verify(stored);
        interpolate_stored(reader, {stored}, 0, source, grid, target);
      }
    }
  }
  simulation.start_from_cells();
}

template std::vector<CellField<2>> present_fields(const Simulation<2>&);
template std::vector<CellField<3>> present_fields(const Simulation<3>&);
template std::vector<XdmfArray> write_fields(const std::filesystem::path&, const Simulation<2>&,
                                             std::vector<CellField<2>>,
                                             const std::map<std::string, double>&, bool);
template std::vector<XdmfArray> write_fields(const std::filesystem::path&, const Simulation<3>&,
                                             std::vector<CellField<3>>,
                                             const std::map<std::string, double>&, bool);
template void start_from_fields(Simulation<2>&, const std::filesystem::path&);
template void start_from_fields(Simulation<3>&, const std::filesystem::path&);

}  // namespace ghostcell
