// Means over time, gathered while a run goes on.
#pragma once

#include <limits>

#include "studies/run/measure/cell_lines.hpp"
#include "studies/run/write/checkpoint.hpp"
#include "studies/run/write/field_files.hpp"

namespace ghostcell {

inline constexpr std::array velocity_names{"u", "v", "w"};

/// The mean of a list of values over a stretch of time, by the trapezoidal rule.
class RunningMean {
 public:
  void start(double time, const std::vector<double>& values,
             double length = std::numeric_limits<double>::infinity());
  /// A sample beyond the end of the stretch counts only up to that end.
  void add(double time, const std::vector<double>& values);

  bool started() const { return !sum_.empty(); }
  bool complete() const { return started() && reached_ >= to_; }
  std::vector<double> mean() const;

  template <int Dim>
  void serialise(Archive<Dim>& archive, const std::string& name) {
    archive.numbers(name + "_times", from_, reached_, to_);
    archive.list(name + "_sum", sum_);
    archive.list(name + "_previous", previous_);
  }

 private:
  double from_ = 0;
  double reached_ = 0;
  double to_ = 0;
  std::vector<double> sum_;
  std::vector<double> previous_;
};

/// The means of the fields and the Reynolds stresses, from a given time on.
template <int Dim>
class FieldAverages {
 public:
  FieldAverages(const Simulation<Dim>& simulation, double from);

  /// The present fields stand for the time from the last call until this. With the middle of each
  /// step, that is the trapezoidal rule.
  void add(double until);
  bool empty() const { return reached_ <= from_; }
  /// mean_velocity, mean_pressure, ..., and stress_uu, stress_uv, ... about the mean.
  std::vector<CellField<Dim>> fields() const;
  void serialise(Archive<Dim>& archive);

 private:
  struct Mean {
    std::string name;
    std::vector<double> values;
  };

  /// Visits each mean's name with its one or two factors.
  template <class Visit>
  void for_each_mean(const Visit& visit) const;

  const Simulation<Dim>& simulation_;
  CellLines<Dim> lines_;
  double from_;
  double reached_;
  std::vector<Mean> means_;
  std::vector<Index<Dim>> line_starts_;
  std::vector<std::array<FieldView<Dim, const double>, 2>>
      factors_;  ///< of each mean, in this step
};

}  // namespace ghostcell
