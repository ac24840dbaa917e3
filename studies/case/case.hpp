// A case: a TOML file or a built-in, checked, with every default filled in.
// docs/cases.md explains the keys.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ghostcell/solver/problem.hpp"

namespace ghostcell {

inline constexpr int case_format = 1;

/// One formula in x, y, z and t per component; a number is a formula too. Empty if not given.
using Formulas = std::vector<std::string>;

struct CaseScalarCondition {
  Condition condition = Condition::neumann;
  std::string formula = "0";
};

struct CaseSide {
  SideType type = SideType::slip;
  Formulas velocity;
  double sponge = 0;
  CaseScalarCondition scalar;
};

/// One obstacle. A file with several elements gives several, in the file's order.
struct CaseBody {
  std::string name;
  std::string shape;    ///< circle, sphere, box, naca or file
  std::string key;      ///< where it was given: "body.0"
  ShapePtr<2> section;  ///< in 2D, and in 3D if it is extruded along z
  ShapePtr<3> solid;    ///< in 3D
  Bounds<3> bounds;     ///< in 2D, zero along z
  Vec<3> pivot;         ///< its centre or position, about which torques are taken
  double angle = 0;     ///< degrees, clockwise
  bool fluid_inside = false;
  bool disturbed = false;  ///< its wall spins briefly at the start
  Formulas velocity;
  CaseScalarCondition scalar;
};

/// The scales of Re, St, the force coefficients and the Nusselt number.
struct CaseReference {
  double length = 1;
  double velocity = 1;
  double area = 1;    ///< a coefficient is force / (velocity^2 area / 2); in 2D, the length
  double scalar = 1;  ///< Nu = (flux per wall area) length / (diffusivity scalar)
};

struct CaseScalar {
  double prandtl = 0.7;
  double diffusivity = 0;
  Vec<3> gravity;
  Vec<3> background_gradient;
  std::string source;   ///< empty if not given
  std::string initial;  ///< likewise
};

struct CaseInitial {
  Formulas velocity;
  std::string pressure;
  std::string from;  ///< the absolute path of another run's folder or field file, or empty
};

struct CaseTime {
  double end = 0;
  double courant = 1.7;        ///< used when there is no fixed step
  std::optional<double> step;  ///< fixed
  long max_steps = 0;          ///< stop once the clock shows this many; 0 for no limit
  /// Stop when the flow is estimated to be this close, relatively, to a steady state. 0: never.
  double steady_tolerance = 0;
  /// Stop when the statistics of a periodic flow have settled this closely. 0: never.
  double settled_tolerance = 0;
};

struct CaseOutput {
  std::vector<Vec<3>> probes;          ///< in 2D, z is zero
  std::optional<double> average_from;  ///< the time from which fields are averaged
  bool fields = true;                  ///< whether fields.h5 is written
  double fields_every = 0;             ///< simulated time between snapshots; 0 for the last only
  double checkpoint_seconds = 0;       ///< wall-clock time between checkpoints; 0 for the last only
  bool plots = true;
};

/// A dotted key and its value in TOML: {"flow.reynolds", "100"}.
struct Setting {
  std::string key;
  std::string value;

  bool operator==(const Setting&) const = default;
};

struct Case {
  std::string name;  ///< the built-in's, or the file's without its extension
  std::string title;
  int dimensions = 2;
  double reynolds = 0;
  double viscosity = 0;
  double disturbance = 0;      ///< the peak wall speed of the start-up spin, over U
  double disturbance_end = 0;  ///< the time at which it is over; 0 if there is none
  Formulas force;
  Vec<3> pressure_gradient;
  CaseReference reference;
  std::vector<Axis> axes;       ///< the grid
  Vec<3> spacing;               ///< grid.spacing
  std::vector<CaseSide> sides;  ///< x_min, x_max, y_min, ...
  std::vector<CaseBody> bodies;
  std::optional<CaseScalar> scalar;
  SubgridModel subgrid;
  CaseInitial initial;
  Method method;
  WallFlux wall_flux = WallFlux::interpolated;
  GhostFill ghost_fill = GhostFill::levels;
  PressureOptions pressure;
  Index<3> ranks{};
  CaseTime time;
  CaseOutput output;

  /// Every key as resolved. Two cases with equal settings are the same run: a geometry file is
  /// there with its absolute path and a checksum.
  std::vector<Setting> settings;
  /// What was assumed or repaired while reading, for the user to see.
  std::vector<std::string> notes;

  std::size_t cells() const;
};

/// Reads a TOML file or a built-in case, and applies each "KEY=VALUE" in order. Throws BadInput,
/// also for a grid that does not fit in memory. Lays no walls, and is safe on several threads.
Case load_case(const std::string& name_or_path, const std::vector<std::string>& overrides = {});

/// The same from TOML text. A relative path in it starts at the working folder.
Case parse_case(const std::string& toml, const std::vector<std::string>& overrides = {},
                const std::string& name = "case");

/// A case file that repeats the run from any folder.
std::string resolved_toml(const Case& setup);

/// A setting in which two cases differ. A value is empty where a case lacks the key.
struct SettingChange {
  std::string key;
  std::string before;
  std::string after;
};

std::vector<SettingChange> changed_settings(const std::vector<Setting>& before,
                                            const std::vector<Setting>& after);

/// The settings in the text of a resolved_toml(), without opening any file that it names.
std::vector<Setting> stored_settings(const std::string& toml, const std::string& file_name);

/// Obstacle i is setup.bodies[i]. Each call compiles its own formulas, so that problems made from
/// one case can run side by side.
template <int Dim>
Problem<Dim> make_problem(const Case& setup);

/// The first Dim components.
template <int Dim>
Vec<Dim> leading(const Vec<3>& vector) {
  Vec<Dim> part;
  for (int a = 0; a < Dim; ++a) part[a] = vector[a];
  return part;
}

/// The words of a case file.
std::string scheme_name(Scheme scheme);
std::string side_name(int side);
std::string pressure_solver_name(PressureOptions::Solver solver);

}  // namespace ghostcell
