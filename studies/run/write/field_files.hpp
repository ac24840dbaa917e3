// Field files: writing them, and starting a run from one.
#pragma once

#include <map>

#include "ghostcell/solver/simulation.hpp"
#include "studies/run/write/xdmf.hpp"

namespace ghostcell {

inline constexpr FileKind field_file{"ghostcell fields", 1};

/// A quantity on this rank's cells. A vector has three components in 2D too, for ParaView.
template <int Dim>
struct CellField {
  XdmfArray array;
  std::function<double(const Index<Dim>& cell, int component)> value;
};

template <int Dim, class Value>
CellField<Dim> scalar_field(const std::string& name, const FieldView<Dim, Value>& view) {
  return {{name}, [view](const Index<Dim>& cell, int) -> double { return view(cell); }};
}

template <int Dim, class Value>
CellField<Dim> vector_field(const std::string& name,
                            const PerAxis<FieldView<Dim, Value>, Dim>& views) {
  return {{name, 3}, [views](const Index<Dim>& cell, int component) -> double {
            return component < Dim ? views[component](cell) : 0;
          }};
}

template <int Dim>
PerAxis<FieldView<Dim, const double>, Dim> velocity_views(const Simulation<Dim>& simulation) {
  PerAxis<FieldView<Dim, const double>, Dim> views;
  for (int a = 0; a < Dim; ++a) views[a] = simulation.velocity(a);
  return views;
}

/// Velocity and pressure, and the scalar and eddy viscosity if there are any.
template <int Dim>
std::vector<CellField<Dim>> present_fields(const Simulation<Dim>& simulation);

/// Writes the fields with the grid, the tags and `numbers` as attributes, and returns the arrays
/// for an XDMF file. `with_walls` adds the points of 2D walls, as they are now. Collective.
template <int Dim>
std::vector<XdmfArray> write_fields(const std::filesystem::path& file,
                                    const Simulation<Dim>& simulation,
                                    std::vector<CellField<Dim>> fields,
                                    const std::map<std::string, double>& numbers, bool with_walls);

/// `from` itself, or the field file of that run folder.
inline std::filesystem::path field_file_in(const std::filesystem::path& from) {
  return is_directory(from) ? from / "fields.h5" : from;
}

/// Starts from the field file `from`, or that in the run folder `from`, interpolated to this
/// grid. Throws BadInput unless its domain covers this one. Collective.
template <int Dim>
void start_from_fields(Simulation<Dim>& simulation, const std::filesystem::path& from);

}  // namespace ghostcell
