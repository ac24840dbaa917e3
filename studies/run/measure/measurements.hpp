// All that is measured of a run as it goes, and how often.
#pragma once

#include "studies/run/measure/field_scan.hpp"
#include "studies/run/measure/grid_noise.hpp"
#include "studies/run/measure/histories.hpp"
#include "studies/run/measure/integrals.hpp"

namespace ghostcell {

/// What a scan found that may be numerical rather than physical.
struct Symptoms {
  double time = 0;
  long step = 0;
  bool finite = true;
  double spike = 0;   ///< in one cell's velocity, over the flow's speed
  double growth = 0;  ///< the same spike, over the speed when the flow was last sound
  double zigzag = 0;  ///< from step to step, over the size of the force or step that shows it
  double stable_step = 0;
  std::array<double, 3> spike_at{};
};

/// The sizes that changes in the flow are compared with.
struct FlowScales {
  double driving_speed = 0;  ///< the most that has been imposed so far
  double sound_speed = 0;    ///< the flow's speed at the last sound scan
  double peak_speed = 0;     ///< the most that the flow's rms speed has been
  double scalar = 0;         ///< the most that the scalar's range has been
};

/// The histories take every step. A scan of the fields comes every few dozen steps, and the
/// integrals and wall means as often as keeps them from aliasing. Every function that is not const
/// is collective.
template <int Dim>
class Measurements {
 public:
  Measurements(const Case& setup, Simulation<Dim>& simulation);

  /// Adds the last step to the histories. False if a value is not finite.
  bool record_step() { return histories_.record(); }
  /// `period` is the best guess at the flow's period, or 0.
  void sample_means(double period);
  bool scan_is_due(double stable_step) const;
  bool scanned() const { return scanned_step_ == simulation_.clock().steps; }
  Symptoms scan(double stable_step, bool finite);
  /// Keeps the flow that was just scanned, to measure changes from, and to write after a
  /// divergence.
  void keep_as_sound();
  /// Of the last step, also after the simulation has been put back to its end.
  const Imbalances& audit();
  /// Goes on after serialise() has restored the records.
  void resume();
  /// Tells that the caller has just changed a given value.
  void note_forcing() { changed_at_ = simulation_.clock().time; }
  /// Tells that a multigrid cycle has just moved the flow, which leaves a kink in every history.
  void note_cycle() { cycled_step_ = simulation_.clock().steps; }

  bool has_cycled() const { return cycled_step_ >= 0; }
  /// While it has, a swing or a zigzag of the histories is none of the flow's.
  bool has_just_cycled() const;
  const Histories<Dim>& histories() const { return histories_; }
  const GridNoise<Dim>& grid_noise() const { return grid_noise_; }
  const Integrals<Dim>& integrals() const { return integrals_; }
  const WallMeans<Dim>& wall_means() const { return wall_means_; }
  const FieldScan<Dim>& fields() const { return fields_; }
  const WallFlow<Dim>& wall_flow() const { return wall_flow_; }  ///< at the last finite scan
  const WallFlow<Dim>& sound_wall_flow() const { return sound_wall_flow_; }
  const FlowScales& scales() const { return scales_; }
  /// One row for each scan: flow.csv.
  const Table& flow() const { return flow_; }
  /// The running sum of a field's mean absolute change; Dim stands for the scalar.
  TimeSeries path(int component) const { return {&flow_, flow_.columns() - 1 - Dim + component}; }
  /// From this time on, the integrals have been sampled densely enough for a mean.
  double dense_since() const { return dense_since_; }
  /// The time until which something that is given changes.
  double forced_until() const;

  void serialise(Archive<Dim>& archive);

 private:
  void sample_integrals(bool landmarks);
  void add_flow_row(const FieldMeasures<Dim>& measures, const Symptoms& symptoms);
  double zigzag() const;

  const Case& setup_;
  Simulation<Dim>& simulation_;
  Histories<Dim> histories_;
  GridNoise<Dim> grid_noise_{setup_, simulation_, histories_};
  Integrals<Dim> integrals_;
  FieldScan<Dim> fields_;
  WallMeans<Dim> wall_means_;
  WallFlow<Dim> wall_flow_;
  WallFlow<Dim> sound_wall_flow_;
  Table flow_;
  FlowScales scales_;
  Imbalances audit_;
  long audited_step_ = -1;
  long cycled_step_ = -1;
  long scanned_step_ = 0;
  double scanned_stable_step_ = 0;
  double scanned_speed_ = 0;
  double dense_since_ = 0;
  double changed_at_ = 0;
};

}  // namespace ghostcell
