// What is recorded at every step: the rows of forces.csv and probes.csv.
#pragma once

#include <unordered_map>

#include "ghostcell/run/series.hpp"
#include "studies/run/measure/wall_flow.hpp"

namespace ghostcell {

inline constexpr std::array force_names{"cd", "cl", "cs"};

/// "cd_0"
inline std::string numbered_column(const std::string& quantity, std::size_t index) {
  return quantity + "_" + std::to_string(index);
}

template <int Dim>
class Histories {
 public:
  Histories(const Case& setup, Simulation<Dim>& simulation);

  /// Adds the rows of the last step, unless a value is not finite. A probe that a moving body
  /// covers has NaN. Collective.
  bool record();

  const Table& forces() const { return forces_; }
  const Table& probes() const { return probes_; }
  bool empty() const { return forces_.rows() == 0; }
  /// By the first part of the column's name: body("cd", 0) is the column cd_0.
  TimeSeries body(const std::string& quantity, std::size_t index) const;
  TimeSeries probe(const std::string& quantity, std::size_t index) const;
  TimeSeries side_nusselt(int side) const;
  /// False once a moving body has covered it.
  bool probe_is_whole(std::size_t index) const { return !covered_[index]; }
  /// Whether fluid touches a side that is not periodic.
  bool is_wetted(int side) const { return side_areas_[side] > 0; }
  /// A body's force coefficients across the stream, if there is one.
  std::vector<TimeSeries> transverse_forces(std::size_t index) const;

  /// The recent size of a body's force and moment coefficients together.
  double load_scale(std::size_t index) const;
  /// The force coefficients and Nusselt numbers.
  std::vector<Signal> wall_signals() const;
  void add_motion_signals(double speed, std::vector<Signal>& signals) const;
  /// Those, the probes and the free or driven bodies' motion, in a flow of this typical speed.
  std::vector<Signal> signals(double speed) const;
  /// The probes' scalar, which has this range.
  std::vector<Signal> scalar_signals(double range) const;

  void serialise(Archive<Dim>& archive);

 private:
  bool has_nusselt(int side) const { return setup_.scalar && is_wetted(side); }
  template <class Put>
  void body_values(const BodyLoad<Dim>& load, const Put& put) const;
  template <class Put>
  void motion_values(int body, const Put& put) const;
  template <class Put>
  void probe_values(const PointValues<Dim>& values, const Put& put) const;

  const Case& setup_;
  Simulation<Dim>& simulation_;
  /// The case's; or, if it has neither a probe nor a body, one that can show a period.
  std::vector<Probe<Dim>> points_;
  std::vector<bool> covered_;
  PerAxis<double, 2 * Dim> side_areas_{};  ///< wetted
  Table forces_;
  std::unordered_map<std::string, std::size_t> body_columns_;  ///< there may be many thousands
  Table probes_;
  std::vector<double> force_row_;
  std::vector<double> probe_row_;
};

}  // namespace ghostcell
