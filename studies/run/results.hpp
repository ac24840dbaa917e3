// What a run gathers for its files, and the writing of them.
#pragma once

#include "studies/run/folder.hpp"
#include "studies/run/monitor.hpp"
#include "studies/run/wall_flow.hpp"

namespace ghostcell {

/// Every function is collective.
template <int Dim>
class Results {
 public:
  Results(const Case& setup, Simulation<Dim>& simulation, const Monitor<Dim>& monitor,
          RunFolder& folder);

  /// `found_sound`: the monitor has just kept this step's field as the last sound one.
  void after_step(bool found_sound);
  /// Takes the wall flow that goes with the monitor's kept field.
  void keep_wall_flow() { sample_wall_flow(simulation_, last_sound_); }
  void write_tables();
  RunSummary summarise();
  /// After summarise(): the surface, and with `fields` the field files.
  void write(const RunSummary& summary, bool fields);

  void exchange(Archive<Dim>& archive);

 private:
  void write_snapshot();
  void write_field_files(const std::string& file, std::vector<CellField<Dim>> fields,
                         const std::string& xdmf, const std::vector<XdmfFrame>& frames,
                         double reference_pressure);

  const Case& setup_;
  Simulation<Dim>& simulation_;
  const Monitor<Dim>& monitor_;
  RunFolder& folder_;
  WallMeans<Dim> wall_means_;
  WallFlow<Dim> last_sound_;
  WallFlow<Dim> reported_;
  std::optional<FieldAverages<Dim>> averages_;
  std::vector<double> snapshot_times_;
};

}  // namespace ghostcell
