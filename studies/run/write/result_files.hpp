// The tables, surfaces and fields that a run writes into its folder.
#pragma once

#include "studies/run/measure/measurements.hpp"
#include "studies/run/write/folder.hpp"

namespace ghostcell {

/// Every function is collective, and does nothing for a run without a folder.
template <int Dim>
class ResultFiles {
 public:
  ResultFiles(const Case& setup, Simulation<Dim>& simulation, const Measurements<Dim>& measured,
              RunFolder& folder);

  /// The averaged fields are kept for fields.h5 alone. They take in every step, so cannot alias.
  void before_step(double step);
  /// Writes a snapshot, if one is due.
  void after_step();
  void write_tables();
  /// The tables and the surface, and with `fields` the field files.
  void write(const RunSummary& summary, const WallFlow<Dim>& reported, bool fields);

  void serialise(Archive<Dim>& archive);

 private:
  std::vector<CellField<Dim>> instant_fields();
  std::vector<XdmfArray> write_frame(std::vector<CellField<Dim>> fields, const XdmfFrame& frame,
                                     double reference_pressure, bool with_walls);
  std::vector<int> cell_counts() const;

  const Case& setup_;
  Simulation<Dim>& simulation_;
  const Measurements<Dim>& measured_;
  RunFolder& folder_;
  std::optional<FieldAverages<Dim>> averages_;
  std::vector<double> snapshot_times_;
  GrowingFile series_;
  std::size_t snapshots_listed_ = 0;  ///< in the series, which a resumed run begins anew
};

}  // namespace ghostcell
