// A pass over the whole flow, made every few dozen steps.
#pragma once

#include "studies/run/measure/cell_lines.hpp"
#include "studies/run/write/checkpoint.hpp"
#include "studies/run/write/field_files.hpp"

namespace ghostcell {

/// Over the fluid cells of all ranks.
template <int Dim>
struct FieldMeasures {
  double rms_speed = 0;  ///< by cell, so that it weighs the places where the grid is fine
  /// The mean over the cells of |value - kept value|: the velocity's components, then the scalar.
  PerAxis<double, Dim + 1> change{};
  /// The most that a velocity component stands above or below both neighbours on a grid line.
  /// Stretched cells count for less, down to a quarter: every wake wiggles where they are long.
  double spike = 0;
  Vec<Dim> spike_at;

  bool finite() const { return std::isfinite(rms_speed + change[Dim]); }
};

/// Measures the flow against a copy in single precision, which also serves as the last sound field.
template <int Dim>
class FieldScan {
 public:
  explicit FieldScan(const Simulation<Dim>& simulation);

  /// Again after a body has moved.
  void find_fluid();
  /// Collective.
  FieldMeasures<Dim> measure() const;
  void keep();
  double kept_time() const { return kept_time_; }
  /// To save memory, there is no pressure among them in 3D.
  std::vector<CellField<Dim>> kept_fields() const;
  void serialise(Archive<Dim>& archive);

 private:
  struct FluidRun {
    Index<Dim> first;
    int count;
  };
  struct Sums;
  struct Copy {
    std::vector<float> values;
    FieldView<Dim, const float> view;
    double offset = 0;  ///< taken off the values, so that a scalar near 300 keeps its digits
  };

  void add_run(const FluidRun& run, Sums& sums) const;
  void find_spike(const FluidRun& run, const FieldView<Dim, const double>& field, Sums& sums) const;
  void keep_field(const FieldView<Dim, const double>& field, Copy& copy) const;

  const Simulation<Dim>& simulation_;
  CellLines<Dim> lines_;
  std::vector<FluidRun> runs_;
  PerAxis<std::vector<double>, Dim> spike_weights_;
  PerAxis<Copy, Dim> velocity_;
  Copy pressure_;
  Copy scalar_;
  double kept_time_ = 0;
};

/// The largest speed that a side or a wall imposes now, from a sample of its points.
template <int Dim>
double imposed_speed(const Simulation<Dim>& simulation);

}  // namespace ghostcell
