#include "studies/run/write/checkpoint.hpp"

namespace ghostcell {
namespace {

constexpr FileKind checkpoint_file{"ghostcell checkpoint", 1};

template <int Dim>
void serialise_run(Archive<Dim> archive, Simulation<Dim>& simulation, Clock& clock,
                   const ArchiveVisitor<Dim>& others) {
  archive.numbers("clock", clock.time, clock.steps, clock.last_step);
  for (const StateArray<Dim>& array : simulation.state()) {
    if (!array.optional || archive.has(array.name)) archive.array(array, Stored::real);
  }
  others(archive);
}

template <int Dim>
void save_state_array(Hdf5Writer& writer, const StateArray<Dim>& array, Stored stored) {
  const auto fill = [&](const ArrayPart& slab, std::span<double> values) {
    auto value = values.begin();
    for_each_cell(cells_of<Dim>(slab),
                  [&](const Index<Dim>& cell) { *value++ = array.view(cell); });
  };
  writer.array(array.name, cell_part<Dim>(array.shape, array.owned), fill, stored);
}

template <int Dim>
void restore_state_array(const Hdf5Reader& reader, const StateArray<Dim>& array) {
  if (array.name == "bodies" && !reader.has("coupling")) {
    // Earlier versions put their own coupling in front of the bodies. It is measured anew.
    const std::vector<double> stored = reader.list(array.name);
    if (stored.size() >= array.shape[0]) {
      std::copy(stored.end() - array.shape[0], stored.end(), array.view.data);
      return;
    }
  }
  const auto take = [&](const ArrayPart& slab, std::span<double> values) {
    auto value = values.begin();
    for_each_cell(cells_of<Dim>(slab),
                  [&](const Index<Dim>& cell) { array.view(cell) = *value++; });
  };
  reader.verify(array.name);
  reader.array(array.name, cell_part<Dim>(array.shape, array.held), take);
}

}  // namespace

template <int Dim>
void write_checkpoint(const std::filesystem::path& file, const std::string& case_text,
                      Simulation<Dim>& simulation, const ArchiveVisitor<Dim>& others) {
  Clock clock = simulation.clock();
  double count = 0;
  serialise_run<Dim>(
      {[&](const std::string&, std::vector<double>& values) { count += values.size(); },
       [&](const StateArray<Dim>& array, Stored) {
         count += CellBox<Dim>{{}, array.shape}.count();
       }},
      simulation, clock, others);

  Hdf5Writer writer(file, checkpoint_file, count * sizeof(double) + case_text.size(),
                    simulation.communicator());
  writer.text("case", case_text);
  serialise_run<Dim>(
      {[&](const std::string& name, std::vector<double>& values) { writer.list(name, values); },
       [&](const StateArray<Dim>& array, Stored stored) {
         save_state_array(writer, array, stored);
       }},
      simulation, clock, others);
  writer.commit();
}

template <int Dim>
void read_checkpoint(const std::filesystem::path& file, Simulation<Dim>& simulation,
                     const ArchiveVisitor<Dim>& others) {
  const Hdf5Reader reader(file, checkpoint_file, simulation.communicator());
  Clock clock;
  serialise_run<Dim>(
      {[&](const std::string& name, std::vector<double>& values) { values = reader.list(name); },
       [&](const StateArray<Dim>& array, Stored) { restore_state_array(reader, array); },
       [&](const std::string& name) { return reader.has(name); }},
      simulation, clock, others);
  simulation.resume(clock);
}

std::string checkpoint_case(const std::filesystem::path& file, const Communicator& ranks) {
  return Hdf5Reader(file, checkpoint_file, ranks).text("case");
}

template void write_checkpoint(const std::filesystem::path&, const std::string&, Simulation<2>&,
                               const ArchiveVisitor<2>&);
template void write_checkpoint(const std::filesystem::path&, const std::string&, Simulation<3>&,
                               const ArchiveVisitor<3>&);
template void read_checkpoint(const std::filesystem::path&, Simulation<2>&,
                              const ArchiveVisitor<2>&);
template void read_checkpoint(const std::filesystem::path&, Simulation<3>&,
                              const ArchiveVisitor<3>&);

}  // namespace ghostcell
