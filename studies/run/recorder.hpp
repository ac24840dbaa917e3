// What is recorded at every step: the rows of forces.csv and probes.csv.
#pragma once

#include "studies/case/case.hpp"
#include "studies/run/checkpoint.hpp"
#include "studies/run/series.hpp"

namespace ghostcell {

inline constexpr std::array velocity_names{"u", "v", "w"};

/// Positive where the scalar enters the fluid.
double nusselt_number(const Case& setup, double flux_per_area);

template <int Dim>
class Recorder {
 public:
  Recorder(const Case& setup, Simulation<Dim>& simulation);

  /// Adds the rows of the last step, unless a value is not finite. Collective.
  bool record();

  const NumberTable& forces() const { return forces_; }
  const NumberTable& probes() const { return probes_; }
  bool empty() const { return forces_.rows() == 0; }
  /// By the first part of the column's name: body("cd", 0) is the column cd_0.
  TimeSeries body(const std::string& quantity, std::size_t index) const;
  TimeSeries probe(const std::string& quantity, std::size_t index) const;
  TimeSeries side_nusselt(int side) const;
  bool has_nusselt(int side) const { return side_areas_[side] > 0; }

  /// The recent size of a body's force and moment coefficients together.
  double load_scale(std::size_t index) const;
  /// The force coefficients and Nusselt numbers.
  std::vector<Signal> wall_signals() const;
  /// Those and the probes, in a flow of this typical speed.
  std::vector<Signal> signals(double speed) const;

  void exchange(Archive<Dim>& archive);

 private:
  template <class Put>
  void body_values(const BodyLoad<Dim>& load, const Put& put) const;
  template <class Put>
  void probe_values(const PointValues<Dim>& values, const Put& put) const;

  const Case& setup_;
  Simulation<Dim>& simulation_;
  /// The case's; or, if it has neither a probe nor a body, one that can show a period.
  std::vector<Probe<Dim>> points_;
  PerAxis<double, 2 * Dim> side_areas_{};  ///< wetted; 0 for a side without a Nusselt number
  NumberTable forces_;
  NumberTable probes_;
  std::vector<double> force_row_;
  std::vector<double> probe_row_;
};

}  // namespace ghostcell
