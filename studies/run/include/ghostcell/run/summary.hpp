// What a run found: the contents of summary.json. An empty optional is written as null.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace ghostcell {

enum class Status : std::uint8_t { steady, periodic, unsteady, oscillating, diverged };

std::string status_name(Status status);
inline bool is_sound(Status status) {
  return status != Status::oscillating && status != Status::diverged;
}

/// Why the stepping ended.
enum class Ending : std::uint8_t { end_time, max_steps, settled, failure, interrupt, contact };

/// From the paper's surface formulas.
struct SurfaceSummary {
  std::optional<double> cd, cl, cd_pressure, cd_friction, cm, base_pressure, cs;
};

/// Where a moving body has got to. Angles are in degrees, clockwise.
struct MotionSummary {
  std::vector<double> displacement, velocity;
  double rotation = 0;
  double rotation_rate = 0;
  double power = 0;  ///< of the fluid on the body; for a periodic run, its mean
};

/// Means over whole periods for a periodic run, and last values for any other.
struct BodySummary {
  std::string name;
  std::optional<double> cd, cl;
  std::optional<double> cs;  ///< the side force, along z
  std::optional<double> cm;  ///< the moment about z, anticlockwise
  std::optional<double> cd_max, cl_max, cl_rms, cl_amplitude, strouhal;
  std::optional<double> cd_mean, cl_mean;  ///< over the window, also if the flow is not periodic
  std::optional<double> nusselt, nusselt_mean;
  std::optional<double> wall_scalar;       ///< its mean over the wall
  std::optional<double> wake_length;       ///< in reference lengths, from the rear of the body
  std::optional<double> separation_angle;  ///< in degrees, from the front
  std::optional<double> leak;              ///< over reference velocity * reference area
  std::optional<double> force_gap;         ///< between the two forces, over the force
  SurfaceSummary surface;
  /// The rest are of a moving body. An amplitude is half the range over the window.
  std::optional<MotionSummary> motion;
  std::optional<std::vector<double>> amplitude;
  std::optional<double> rotation_amplitude;
  std::optional<double> frequency;  ///< per unit of time
  std::optional<double> noise;      ///< of the force, from step to step
};

struct ProbeSummary {
  std::vector<double> at, velocity;
  double pressure = 0;
  std::optional<double> scalar;
};

struct SideSummary {
  std::string name;  ///< x_min, x_max, ...
  std::optional<double> nusselt;
  std::optional<double> flux{};  ///< of volume, into the fluid
};

/// Over the fluid. The extremes of a periodic run are those over its periods.
struct ScalarSummary {
  double min = 0;
  double max = 0;
  double mean = 0;
};

/// What each balance over the domain leaves over in the last step, divided by its largest term.
struct Budget {
  std::optional<double> mass, momentum, scalar;
};

struct GhostSummary {
  long count = 0;
  int levels = 0;
  int cycles = 0;
  std::vector<double> alpha_max;
  /// Only with order 4: the wall faces that leave its stencil no room, and those at sharp corners.
  std::optional<long> cramped_faces{}, corner_faces{};
};

/// The stretch of time that means were taken over.
struct Window {
  double from = 0;
  double to = 0;
  int periods = 0;  ///< 0 if the flow is not periodic
};

/// Where and when a run that oscillates or diverged went wrong.
struct Trouble {
  std::string cause;
  double time = 0;
  long step = 0;
  std::vector<double> at;
  std::optional<int> body;      ///< if `at` lies within a few cells of its wall
  std::optional<double> angle;  ///< round that body's centre, in degrees from the front
  std::string advice{};         ///< the likeliest cure
};

/// Of the error's magnitude in the fluid cells; l1 and l2 are means by volume.
struct ErrorNorms {
  double l1 = 0;
  double l2 = 0;
  double max = 0;
};

struct ErrorSummary {
  ErrorNorms velocity, pressure;
  std::optional<ErrorNorms> scalar;
};

struct Timing {
  double setup_seconds = 0;
  double step_seconds = 0;
  double ns_per_cell_step = 0;
  double monitor_seconds = 0;  ///< forces, probes and checks between the steps
  double output_seconds = 0;
  int ranks = 1;
  int threads = 1;
  double shortcut_seconds = 0;  ///< on coarser grids, with time.accelerate

  /// All but the set-up and the output.
  double flow_seconds() const { return step_seconds + shortcut_seconds + monitor_seconds; }
};

struct RunSummary {
  Status status = Status::unsteady;
  Ending ending = Ending::end_time;
  double time = 0;
  long steps = 0;
  long cells = 0;
  GhostSummary ghosts;
  std::vector<BodySummary> bodies;
  std::vector<ProbeSummary> probes;
  std::vector<SideSummary> sides;        ///< those that fluid touches, and that are not periodic
  std::vector<double> mean_velocity;     ///< over the fluid's volume
  std::optional<double> kinetic_energy;  ///< likewise
  std::optional<double> blockage;
  std::optional<double> reference_pressure;  ///< that Cp is measured from
  std::optional<Window> window;
  std::optional<Trouble> trouble;
  double field_time = 0;  ///< of fields.h5: earlier than `time` if the run diverged
  std::string pressure_solver;
  std::vector<std::string> warnings;
  Timing timing;
  std::optional<ScalarSummary> scalar;
  Budget budget;
  std::optional<ErrorSummary> errors;  ///< against the case's exact solution
  bool accelerated = false;            ///< it took shortcuts, so its history is not physical
  int order = 2;                       ///< method.order
};

/// A few lines on what a run found, as the program prints them.
std::string summary_text(const RunSummary& run);
/// The text of summary.json.
std::string summary_json(const RunSummary& summary);
void write_summary(const RunSummary& summary, const std::filesystem::path& file);
/// Throws BadInput for a file that is missing, damaged or of a newer format.
RunSummary read_summary(const std::filesystem::path& file);

}  // namespace ghostcell
