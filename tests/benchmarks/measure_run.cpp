// Runs a case as `ghostcell run` does, and prints as JSON where the time and the memory went.
// usage: measure_run CASE FOLDER THREADS [KEY=VALUE]...      with THREADS = mpi under mpirun
// With an empty FOLDER it writes nothing.
#include <sys/resource.h>
#include <tbb/global_control.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "ghostcell/run/case.hpp"
#include "ghostcell/run/run.hpp"
#include "ghostcell/solver/cost.hpp"

namespace {

using namespace ghostcell;

double peak_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

template <int Dim>
Cost estimated(const Case& setup) {
  const Problem<Dim> problem = make_problem<Dim>(setup);
  return estimate_cost(problem, case_walls(setup, problem));
}

nlohmann::json measure(const Case& setup, const std::string& folder, const Communicator& ranks) {
  StepSeconds parts;
  const auto keep_parts = [&parts](const auto& simulation) { parts = simulation.seconds(); };
  const RunSummary summary = run_case(setup, {.folder = folder,
                                              .ranks = ranks,
                                              .quiet = true,
                                              .plots = false,
                                              .observe_2d = keep_parts,
                                              .observe_3d = keep_parts});
  if (!is_sound(summary.status)) throw std::runtime_error(status_name(summary.status));

  const Cost cost = setup.dimensions == 2 ? estimated<2>(setup) : estimated<3>(setup);
  nlohmann::json settings;
  for (const Setting& setting : setup.settings) settings[setting.key] = setting.value;
  return {{"settings", settings},
          {"dimensions", setup.dimensions},
          {"cells", summary.cells},
          {"steps", summary.steps},
          {"solver", summary.pressure_solver},
          {"peak_bytes", ranks.sum(peak_bytes())},
          {"setup", summary.timing.setup_seconds},
          {"estimated_setup", cost.setup_seconds},
          {"estimated_step", cost.step_seconds},
          {"stepping", summary.timing.step_seconds},
          {"monitor", summary.timing.monitor_seconds},
          {"output", summary.timing.output_seconds},
          {"explicit_terms", parts.explicit_terms},
          {"implicit_diffusion", parts.implicit_diffusion},
          {"ghost_fill", parts.ghost_fill},
          {"face_velocities", parts.face_velocities},
          {"pressure", parts.pressure},
          {"correction", parts.correction},
          {"forces", parts.forces}};
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 4) throw BadInput("usage: measure_run CASE FOLDER THREADS|mpi [KEY=VALUE]...");
  const bool by_ranks = std::string(argv[3]) == "mpi";
  if (by_ranks) MPI_Init(&argc, &argv);
  const Communicator ranks = by_ranks ? Communicator(MPI_COMM_WORLD) : Communicator();
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism,
                                    by_ranks ? 1 : std::stoi(argv[3]));
  const auto figures = measure(load_case(argv[1], {argv + 4, argv + argc}), argv[2], ranks);
  if (ranks.rank() == 0) std::cout << figures << '\n';
  if (by_ranks) MPI_Finalize();
} catch (const std::exception& error) {
  std::cerr << "measure_run: " << error.what() << '\n';
  return 1;
}
