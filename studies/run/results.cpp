#include "studies/run/results.hpp"

#include <fmt/core.h>

#include "studies/output/collective.hpp"
#include "studies/run/findings.hpp"
#include "studies/run/surface_files.hpp"

namespace ghostcell {
namespace {

constexpr long steps_between_wall_samples = 4;
constexpr long steps_between_field_samples = 8;

}  // namespace

template <int Dim>
Results<Dim>::Results(const Case& setup, Simulation<Dim>& simulation, const Monitor<Dim>& monitor,
                      RunFolder& folder)
    : setup_(setup),
      simulation_(simulation),
      monitor_(monitor),
      folder_(folder),
      wall_means_(setup.output.average_from) {
  if (setup.output.average_from && folder.writes()) {
    averages_.emplace(simulation, *setup.output.average_from);
  }
}

template <int Dim>
void Results<Dim>::after_step(bool found_sound) {
  const Clock& clock = simulation_.clock();
  if (found_sound) keep_wall_flow();
  if (clock.steps % steps_between_wall_samples == 0) {
    const std::optional<Periods>& periods = monitor_.periods();
    wall_means_.add(simulation_, periods ? periods->length() : 0);
  }
  if (averages_ && clock.steps % steps_between_field_samples == 0) averages_->add();
  const double every = setup_.output.fields_every;
  if (every > 0 && folder_.writes()) {
    const auto count_at = [every](double time) { return std::floor(time / every + 1e-9); };
    if (count_at(clock.time) > count_at(clock.time - clock.last_step)) write_snapshot();
  }
}

template <int Dim>
void Results<Dim>::write_tables() {
  folder_.update("forces.csv", monitor_.recorder().forces());
  if (!setup_.output.probes.empty()) folder_.update("probes.csv", monitor_.recorder().probes());
  folder_.update("flow.csv", monitor_.flow());
}

template <int Dim>
RunSummary Results<Dim>::summarise() {
  const Status status = monitor_.status();
  if (status != Status::diverged) keep_wall_flow();
  const WallFlow<Dim>& last = last_sound_;
  const bool periodic = status == Status::periodic;
  const WallFlow<Dim> standing = periodic ? wall_means_.over_last_period().value_or(last) : last;
  const bool averaged = status == Status::unsteady || status == Status::oscillating;
  reported_ = averaged ? wall_means_.since_start().value_or(last) : standing;
  RunSummary summary = summarise_run(setup_, simulation_, monitor_, standing);
  summary.reference_pressure = reported_.reference_pressure();
  if (periodic && !wall_means_.over_last_period()) {
    summary.warnings.emplace_back("no whole period of Cp and Cf was sampled: they are last values");
  }
  return summary;
}

template <int Dim>
void Results<Dim>::write(const RunSummary& summary, bool fields) {
  write_tables();
  on_first_rank(simulation_.communicator(), [this] {
    write_surface_files(folder_.path(), setup_, simulation_.surface(), reported_, last_sound_);
  });
  if (!fields) return;
  const bool diverged = summary.status == Status::diverged;
  std::vector<CellField<Dim>> all =
      diverged ? monitor_.survey().kept_fields() : present_fields(simulation_);
  if (averages_ && !diverged) {
    averages_->add();
    if (!averages_->empty()) {
      for (CellField<Dim>& mean : averages_->fields()) all.push_back(std::move(mean));
    }
  }
  write_field_files("fields.h5", std::move(all), "fields.xdmf", {{"fields.h5", summary.field_time}},
                    last_sound_.reference_pressure());
}

template <int Dim>
void Results<Dim>::write_snapshot() {
  snapshot_times_.push_back(simulation_.clock().time);
  std::vector<XdmfFrame> frames;
  for (const double time : snapshot_times_) {
    frames.push_back({fmt::format("snapshots/fields_{:05}.h5", frames.size() + 1), time});
  }
  on_first_rank(simulation_.communicator(), [this] { make_folder(folder_.path() / "snapshots"); });
  WallFlow<Dim> now;
  sample_wall_flow(simulation_, now);
  write_field_files(frames.back().file, present_fields(simulation_), "snapshots.xdmf", frames,
                    now.reference_pressure());
}

template <int Dim>
void Results<Dim>::write_field_files(const std::string& file, std::vector<CellField<Dim>> fields,
                                     const std::string& xdmf, const std::vector<XdmfFrame>& frames,
                                     double reference_pressure) {
  const std::vector<XdmfArray> arrays =
      write_fields(folder_.path() / file, simulation_, std::move(fields),
                   {{"time", frames.back().time},
                    {"viscosity", setup_.viscosity},
                    {"reference_length", setup_.reference.length},
                    {"reference_velocity", setup_.reference.velocity},
                    {"reference_pressure", reference_pressure}});
  Index<3> cells{1, 1, 1};
  for (int a = 0; a < Dim; ++a) cells[a] = setup_.axes[a].cells();
  on_first_rank(simulation_.communicator(),
                [&] { write_file(folder_.path() / xdmf, grid_xdmf(cells, arrays, frames)); });
}

template <int Dim>
void Results<Dim>::exchange(Archive<Dim>& archive) {
  wall_means_.exchange(archive);
  archive.list("snapshot_times", snapshot_times_);
  if (averages_) averages_->exchange(archive);
}

template class Results<2>;
template class Results<3>;

}  // namespace ghostcell
