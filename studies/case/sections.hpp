// The steps of reading a case, in their order. Each fills its part of `setup`.
#pragma once

#include "studies/case/reader.hpp"

namespace ghostcell {

void read_bodies(KeyReader& keys, Case& setup);
void read_side_types(KeyReader& keys, Case& setup);
void read_grid(KeyReader& keys, Case& setup);
void read_side_values(KeyReader& keys, Case& setup);
/// The keys whose defaults depend on the bodies and the sides.
void read_scales_and_disturbance(KeyReader& keys, Case& setup);
/// Refuses what the grid cannot hold, and formulas that are not finite where they are used.
void check_placement(KeyReader& keys, const Case& setup);

/// The `scalar` key of a body or a side.
CaseScalarCondition read_scalar_condition(KeyReader& keys, const Case& setup,
                                          const std::string& owner, Condition usual);

/// Throws BadInput if a run of this many cells along each axis cannot fit in memory.
void check_grid_size(const KeyReader& keys, const Case& setup, const Vec<3>& cells);

inline std::string axis_key(const std::string& table, int axis) {
  return table + "." + "xyz"[axis];
}

/// The first side that is an inflow.
std::optional<int> inflow_side(const Case& setup);

/// Whether a side along the stream is a wall, or a body encloses the fluid.
bool is_ducted(const Case& setup);

/// The box round all bodies. There must be one.
Bounds<3> bounds_of_bodies(const Case& setup);

/// The axes along which a body ends: 2 if it is extruded.
inline int finite_axes(const CaseBody& body) { return body.section ? 2 : 3; }

WallPoint<3> nearest_on_body(const CaseBody& body, const Vec<3>& x);

/// "(1.5, 0)"
std::string point_text(const Vec<3>& point, int dimensions);

template <int Dim>
Vec<3> padded(const Vec<Dim>& vector) {
  Vec<3> whole;
  for (int a = 0; a < Dim; ++a) whole[a] = vector[a];
  return whole;
}

}  // namespace ghostcell
