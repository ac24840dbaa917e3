// The steps of reading a case, in their order. Each fills its part of `setup`.
#pragma once

#include "studies/case/reader.hpp"

namespace ghostcell {

/// Where every axis has nodes, grid.spacing may be left out. The bodies need it.
void assume_spacing_of_nodes(KeyReader& keys, int dimensions);
void read_bodies(KeyReader& keys, Case& setup);
void read_side_types_and_velocities(KeyReader& keys, Case& setup);
/// For the parts of one [[body]], which move as one.
void read_motion(KeyReader& keys, const Case& setup, std::vector<CaseBody>& parts);
void read_motion_table(KeyReader& keys, const Case& setup, const std::string& owner,
                       CaseMotion& motion);
void read_frame(KeyReader& keys, Case& setup);
void find_stream(KeyReader& keys, Case& setup);
void read_grid(KeyReader& keys, Case& setup);
void read_side_values(KeyReader& keys, Case& setup);
/// The keys whose defaults depend on the bodies and the sides.
void read_scales_and_disturbance(KeyReader& keys, Case& setup);
/// Refuses what the grid cannot hold, and formulas that are not finite where they are used.
void check_placement(KeyReader& keys, const Case& setup);
void read_profiles(KeyReader& keys, Case& setup);

std::vector<CaseBody> read_formula_shape(KeyReader& keys, CaseBody body, const Case& setup);
/// The point of a section: [x, y], to which a 3D case may add a z that changes nothing.
Vec<3> read_section_point(KeyReader& keys, const std::string& key, int dimensions);

/// Stores a file's checksum under `key`, so that a resumed run or a sweep notices when it changes.
void record_checksum(KeyReader& keys, const std::filesystem::path& file, const std::string& key);

/// One degree of freedom against time, from its formula or the table; empty if it is zero.
std::function<double(double)> given_path(const CaseMotion& motion, int freedom, int dimensions);
/// Sets where a moving body is on the grid, which follows it along these axes.
void find_room(CaseBody& body, const PerAxis<bool, 3>& followed = {});
/// The rms rate of change of a quantity over its rms, up to the time `end`.
double rms_frequency(const std::function<Vec<3>(double)>& quantity, double end);
/// flow.force; zero where it is not finite.
Vec<3> force_at_start(const Case& setup, const Vec<3>& x);
/// What the start-up disturbance does; empty if there is none.
std::string disturbance_text(const Case& setup);

/// The `scalar` key of a body or a side.
CaseScalarCondition read_scalar_condition(KeyReader& keys, const Case& setup,
                                          const std::string& owner, Condition usual);

/// Throws BadInput if a run of this many cells along each axis cannot fit in memory.
void check_grid_size(const KeyReader& keys, const Case& setup, const Vec<3>& cells);

/// Of those that the launcher has spread this run over.
double memory_of_all_machines();

/// The least memory limit of the control groups that `membership` lists, and of those above them.
double control_group_limit(const std::filesystem::path& membership,
                           const std::filesystem::path& root);

inline std::string axis_key(const std::string& table, int axis) {
  return table + "." + "xyz"[axis];
}

/// Whether a side along the stream is a wall, or a body encloses the fluid.
bool is_ducted(const Case& setup);

/// The axes along which a body ends: 2 if it is extruded.
inline int finite_axes(const CaseBody& body) { return body.section ? 2 : 3; }

/// How far a body reaches from its pivot along any axis.
double radius_of(const CaseBody& body);
Bounds<3> joined(Bounds<3> first, const Bounds<3>& second);

/// A wall in cells of this many times grid.spacing lies off the fine grid.
inline constexpr double large_coarsening = 1.5;

WallPoint<3> nearest_on_body(const CaseBody& body, const Vec<3>& x);

/// "(1.5, 0)"
std::string point_text(const Vec<3>& point, int dimensions);

/// From a side to the nearest body that has fluid round it, or else to the opposite side. It is
/// negative if a body runs out through the side.
double room_at_side(const Case& setup, int side);

/// The largest extent of a body across an axis, or across the stream, within the domain.
double width_across(const Case& setup, const CaseBody& body, int along);
inline double width_across_stream(const Case& setup, const CaseBody& body) {
  return width_across(setup, body, setup.stream.axis());
}
/// The axis that the fluid meets a body along most nearly; the stream's if it drifts with it.
inline int onflow_axis(const Case& setup, const CaseBody& body) {
  return norm(body.onflow) > 0 ? CaseStream{body.onflow, 0, {}}.axis() : setup.stream.axis();
}

/// Of an outlet too near a body, a sponge on a wall, and an inflow through a slip side.
void warn_of_sides(const Case& setup, std::vector<std::string>& warnings);
template <int Dim>
void warn_of_motion(const Case& setup, const Walls<Dim>& walls, std::vector<std::string>& warnings);
void warn_of_layers(const std::vector<BoundaryLayer>& layers, std::vector<std::string>& warnings);
/// Of a scalar.source or flow.force whose values at the cells' centres miss its total.
template <int Dim>
void warn_of_narrow_sources(const Case& setup, const Walls<Dim>& walls,
                            std::vector<std::string>& warnings);

/// The midpoints of an even lattice over the box, or over one side of it.
std::vector<Vec<3>> sample_points(const Bounds<3>& box, int dimensions, int side = -1);
Bounds<3> domain_of(const Case& setup);
/// A few times at which to look at a formula in t.
std::vector<double> sample_times(const Case& setup);

}  // namespace ghostcell
