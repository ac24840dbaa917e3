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

/// How a body moves. Its degrees of freedom are x, y, z and last the rotation.
struct CaseMotion {
  static constexpr int turning = 3;

  Formulas displacement;  ///< in t
  std::string rotation;   ///< likewise; degrees, clockwise about the axis
  Vec<3> axis{0, 0, 1};
  std::array<bool, 4> free{};
  double mass = 0;
  std::optional<double> density, inertia;
  std::array<double, 4> stiffness{}, damping{};
  Vec<3> gravity;

  bool driven = false;        ///< a degree of freedom that is not free depends on t
  std::vector<Pose<3>> path;  ///< as far as it is given, until time.end
  double peak_speed = 0;      ///< of its wall, on that path

  /// The degrees of freedom that motion.table gives in place of a formula, up to `table_end`.
  std::array<std::function<double(double)>, 4> table{};
  double table_end = 0;
  std::array<bool, 4> varies{};  ///< its formula or table depends on t
  double angular_frequency = 0;  ///< of the given path: its rms acceleration over its rms speed
  Vec<3> drift;                  ///< its mean velocity, or if it is free that at the start

  bool is_free() const { return free != std::array<bool, 4>{}; }
};

/// One obstacle. A file with several elements gives several, in the file's order.
struct CaseBody {
  std::string name;
  std::string shape;    ///< circle, sphere, box, ellipse, naca, formula or file
  std::string key;      ///< where it was given: "body.0"
  ShapePtr<2> section;  ///< in 2D, and in 3D if it is extruded along z
  ShapePtr<3> solid;    ///< in 3D
  Bounds<3> bounds;     ///< in 2D, zero along z
  Vec<3> pivot;         ///< of torques and of rotation; by default its centre or position
  double angle = 0;     ///< degrees, clockwise
  bool fluid_inside = false;
  bool disturbed = false;  ///< its wall spins briefly at the start
  Formulas velocity;
  CaseScalarCondition scalar;
  std::optional<CaseMotion> motion;
  Bounds<3> swept;  ///< round it all along its given path, on the grid
  Bounds<3> room;   ///< and wherever it may go freely; that may be infinite
  Vec<3> onflow;    ///< the velocity at which the fluid is expected to meet it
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

/// A manufactured solution, as formulas.
struct CaseExact {
  Formulas velocity;
  std::string pressure;
  std::string scalar;  ///< empty without a scalar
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
  bool accelerate = false;  ///< may take shortcuts to the final state; the history is not physical
};

/// A straight line of evenly spaced points, along which the last fields are written.
struct CaseProfile {
  std::string name;
  Vec<3> from{};
  Vec<3> to{};
  int points = 201;
};

struct CaseOutput {
  std::vector<Vec<3>> probes;          ///< in 2D, z is zero
  std::optional<double> average_from;  ///< the time from which fields are averaged
  bool fields = true;                  ///< whether fields.h5 is written
  double fields_every = 0;             ///< simulated time between snapshots; 0 for the last only
  double checkpoint_seconds = 0;       ///< wall-clock time between checkpoints; 0 for the last only
  bool plots = true;
  bool vorticity = false;  ///< whether field files hold it, and in 3D the Q criterion
  std::vector<CaseProfile> profiles;
};

/// The way that the fluid is driven: by the strongest inflow, or else along the open axes.
struct CaseStream {
  Vec<3> direction;           ///< of unit length; zero if there is no stream
  double speed = 0;           ///< the inflow's mean; 0 without one
  std::optional<int> inflow;  ///< that side

  explicit operator bool() const { return norm(direction) > 0; }
  /// The axis that it runs most nearly along; x without a stream.
  int axis() const;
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
  WallFlux wall_flux = WallFlux::conservative;
  GhostFill ghost_fill = GhostFill::levels;
  PressureOptions pressure;
  Index<3> ranks{};
  CaseTime time;
  CaseOutput output;
  std::optional<CaseExact> exact;

  /// Every key as resolved. Two cases with equal settings are the same run: a geometry file is
  /// there with its absolute path and a checksum.
  std::vector<Setting> settings;
  /// What was assumed or repaired while reading, for the user to see.
  std::vector<std::string> notes;
  std::vector<std::string> defaulted;  ///< the keys of `settings` that were not given
  CaseStream stream;
  /// Whether a steady state must withstand a small disturbance before it is called steady.
  bool test_stability = true;
  bool wall_upwinding = true;
  std::optional<Frame<3>> frame;  ///< if the grid follows a body
  int order = 2;                  ///< see Problem

  std::size_t cells() const;
  bool has_motion() const;
};

/// Reads a TOML file or a built-in case, and applies each "KEY=VALUE" in order. Throws BadInput,
/// also for a grid that does not fit in memory. Lays no walls, and is safe on several threads.
Case load_case(const std::string& name_or_path, const std::vector<std::string>& overrides = {});

/// The same from TOML text. A relative path in it starts at the working folder.
Case parse_case(const std::string& toml, const std::vector<std::string>& overrides = {},
                const std::string& name = "case");

/// The cases that come with the program, and the text of one, with its comments.
std::vector<std::string> builtin_case_names();
std::optional<std::string> builtin_case_text(const std::string& name);

/// A case file that repeats the run from any folder.
std::string resolved_toml(const Case& setup);

/// The value of one of a case's resolved settings, in TOML.
std::optional<std::string> setting_of(const Case& setup, const std::string& key);

/// A setting in which two cases differ. A value is empty where a case lacks the key.
struct SettingChange {
  std::string key;
  std::string before;
  std::string after;
};

std::vector<SettingChange> changed_settings(const std::vector<Setting>& before,
                                            const std::vector<Setting>& after);

/// For the keys whose defaults have changed between releases, and that the case does not give: the
/// "KEY=VALUE" by which it goes on as a stored case began.
std::vector<std::string> settings_as_begun(const Case& setup, const std::vector<Setting>& stored);

/// The settings in the text of a resolved_toml(), without opening any file that it names. A
/// relative initial.from is taken from the folder of `file_name`.
std::vector<Setting> stored_settings(const std::string& toml, const std::string& file_name);

/// Obstacle i is setup.bodies[i]. Each call compiles its own formulas, so that problems made from
/// one case can run side by side.
template <int Dim>
Problem<Dim> make_problem(const Case& setup);

/// checked_walls(problem), and then the refusals that name the case's keys: a body that the grid
/// does not see, a probe inside a body, a run too large for memory. Throws BadInput.
template <int Dim>
Walls<Dim> case_walls(const Case& setup, const Problem<Dim>& problem);

/// Makes every check that a run would, and takes no step. Throws BadInput.
void check_case(const Case& setup);

/// The box round all bodies, with the room that they move in. There must be one.
Bounds<3> bounds_of_bodies(const Case& setup);

/// The share of the inflow's cross-section that the bodies cover; 0 without an inflow.
double blockage(const Case& setup);

/// The layer to expect at a wall, from its Reynolds and Prandtl numbers.
struct BoundaryLayer {
  std::string wall;         ///< the name of a body or a side
  std::optional<int> body;  ///< empty for a side
  bool of_scalar = false;
  double cells = 0;           ///< across it
  double spacing_needed = 0;  ///< at the wall
  bool resolved = true;
};

/// For each wall whose layer can be told before the run.
template <int Dim>
std::vector<BoundaryLayer> boundary_layers(const Case& setup, const Walls<Dim>& walls);

/// "boundary layers span 5.0 cells (velocity), 5.9 cells (scalar)", of the thinnest; or empty.
std::string boundary_layer_text(const std::vector<BoundaryLayer>& layers);

/// One sentence each on what is doubtful before the first step: the blockage, the sides, alpha, and
/// the places and layers that the grid does not resolve.
template <int Dim>
std::vector<std::string> wall_warnings(const Case& setup, const Walls<Dim>& walls);

/// The wall faces at sharp corners: the normal turns by over 40 degrees to a face of the same or
/// the next cell. A curve with a radius of about two cells or less counts too.
template <int Dim>
std::vector<WallFace<Dim>> corner_faces(const Walls<Dim>& walls);

/// For a case with one translating body, and sides that would allow frame.follow.
std::optional<std::string> advice_on_frame(const Case& setup);

/// An estimate of the bytes that a run needs, over all ranks.
double memory_estimate(const Case& setup);

/// The same with what time.accelerate adds, if the case sets it.
double memory_with_shortcuts(const Case& setup);

/// The share of the case's cells along each axis below which the error follows no power of the
/// spacing.
double coarsest_refine(const Case& setup);

/// False if the settled flow depends on more than its sides and sources: on momentum or a scalar
/// that nothing holds to a value, or on the place that a body starts from.
bool forgets_its_start(const Case& setup);

/// The bytes that this process may use: the machine's memory, or its control group's limit.
double available_memory();

/// The first Dim components.
template <int Dim>
Vec<Dim> leading(const Vec<3>& vector) {
  Vec<Dim> part;
  for (int a = 0; a < Dim; ++a) part[a] = vector[a];
  return part;
}

/// With zeros for the axes that it lacks.
template <int Dim>
Vec<3> padded(const Vec<Dim>& vector) {
  Vec<3> whole;
  for (int a = 0; a < Dim; ++a) whole[a] = vector[a];
  return whole;
}

/// The words of a case file.
std::string scheme_name(Scheme scheme);
std::string wall_flux_name(WallFlux flux);
std::string side_name(int side);
std::string pressure_solver_name(PressureOptions::Solver solver);

}  // namespace ghostcell
