#include "studies/run/write/result_files.hpp"

#include <fmt/format.h>

#include "studies/output/collective.hpp"
#include "studies/run/measure/profiles.hpp"
#include "studies/run/measure/vorticity.hpp"
#include "studies/run/write/surface_files.hpp"

namespace ghostcell {

template <int Dim>
ResultFiles<Dim>::ResultFiles(const Case& setup, Simulation<Dim>& simulation,
                              const Measurements<Dim>& measured, RunFolder& folder)
    : setup_(setup),
      simulation_(simulation),
      measured_(measured),
      folder_(folder),
      series_(xdmf_series(folder.path() / "snapshots.xdmf")) {
  if (setup.output.average_from && folder.writes()) {
    averages_.emplace(simulation, *setup.output.average_from);
  }
}

template <int Dim>
void ResultFiles<Dim>::before_step(double step) {
  if (averages_) averages_->add(simulation_.clock().time + step / 2);
}

template <int Dim>
void ResultFiles<Dim>::after_step() {
  const Clock& clock = simulation_.clock();
  const double every = setup_.output.fields_every;
  if (every == 0 || !folder_.writes()) return;
  const auto count_at = [every](double time) { return std::floor(time / every + 1e-9); };
  if (count_at(clock.time) == count_at(clock.time - clock.last_step)) return;
  snapshot_times_.push_back(clock.time);
  const auto frame = [this](std::size_t i) {
    return XdmfFrame{fmt::format("snapshots/fields_{:05}.h5", i + 1), snapshot_times_[i]};
  };
  on_first_rank(simulation_.communicator(), [this] { make_folder(folder_.path() / "snapshots"); });
  const std::vector<XdmfArray> arrays =
      write_frame(instant_fields(), frame(snapshot_times_.size() - 1),
                  simulation_.reference_pressure(), setup_.has_motion());
  on_first_rank(simulation_.communicator(), [&] {
    std::string frames;
    while (snapshots_listed_ < snapshot_times_.size())
      frames += xdmf_frame(cell_counts(), arrays, frame(snapshots_listed_++));
    series_.add(frames);
  });
}

template <int Dim>
void ResultFiles<Dim>::write_tables() {
  folder_.update("forces.csv", measured_.histories().forces());
  if (!setup_.output.probes.empty()) folder_.update("probes.csv", measured_.histories().probes());
  folder_.update("flow.csv", measured_.flow());
}

template <int Dim>
void ResultFiles<Dim>::write(const RunSummary& summary, const WallFlow<Dim>& reported,
                             bool fields) {
  if (!folder_.writes()) return;
  write_tables();
  if (snapshots_listed_ > 0) series_.remove_draft();
  const bool diverged = summary.status == Status::diverged;
  const WallFlow<Dim>& last = diverged ? measured_.sound_wall_flow() : measured_.wall_flow();
  on_first_rank(simulation_.communicator(),
                [&] { write_surface_files(folder_.path(), setup_, simulation_, reported, last); });
  const bool profiles = !setup_.output.profiles.empty() && !diverged;
  if (!fields && !profiles) return;
  std::vector<CellField<Dim>> all = diverged ? measured_.fields().kept_fields() : instant_fields();
  if (averages_ && !diverged) {
    averages_->add(summary.time);
    if (!averages_->empty()) {
      for (CellField<Dim>& mean : averages_->fields()) all.push_back(std::move(mean));
    }
  }
  if (profiles) {
    const Table table = sample_profiles(setup_.output.profiles, simulation_, all);
    on_first_rank(simulation_.communicator(),
                  [&] { write_file(folder_.path() / "profiles.csv", table.csv()); });
  }
  if (!fields) return;
  const XdmfFrame frame{"fields.h5", summary.field_time};
  const std::vector<XdmfArray> arrays =
      write_frame(std::move(all), frame, last.reference_pressure(), false);
  on_first_rank(simulation_.communicator(), [&] {
    write_file(folder_.path() / "fields.xdmf",
               xdmf_document(xdmf_frame(cell_counts(), arrays, frame)));
  });
}

template <int Dim>
std::vector<CellField<Dim>> ResultFiles<Dim>::instant_fields() {
  std::vector<CellField<Dim>> fields = present_fields(simulation_);
  if (!setup_.output.vorticity) return fields;
  for (CellField<Dim>& field : vortex_fields(simulation_)) fields.push_back(std::move(field));
  return fields;
}

template <int Dim>
std::vector<XdmfArray> ResultFiles<Dim>::write_frame(std::vector<CellField<Dim>> fields,
                                                     const XdmfFrame& frame,
                                                     double reference_pressure, bool with_walls) {
  return write_fields(folder_.path() / frame.file, simulation_, std::move(fields),
                      {{"time", frame.time},
                       {"viscosity", setup_.viscosity},
                       {"reference_length", setup_.reference.length},
                       {"reference_velocity", setup_.reference.velocity},
                       {"reference_pressure", reference_pressure}},
                      with_walls);
}

template <int Dim>
std::vector<int> ResultFiles<Dim>::cell_counts() const {
  std::vector<int> cells(Dim);
  for (int a = 0; a < Dim; ++a) cells[a] = setup_.axes[a].cells();
  return cells;
}

template <int Dim>
void ResultFiles<Dim>::serialise(Archive<Dim>& archive) {
  archive.list("snapshot_times", snapshot_times_);
  if (averages_) averages_->serialise(archive);
}

template class ResultFiles<2>;
template class ResultFiles<3>;

}  // namespace ghostcell
