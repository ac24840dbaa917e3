// What a run needs, and what the machine has.
#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "ghostcell/run/case.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

constexpr double program_bytes = 30e6;
constexpr double most_cells_along_axis = 1e7;

/// Of walls that cross cells. The old ones last until the new are made, and the pressure solver
/// keeps planes open along their way. A body's box stands for its area. The numbers are measured.
double wall_bytes(const Case& setup, double cells) {
  const double per_cell = 6 * sizeof(double);
  const double per_body = 15e4;
  const double per_face = setup.dimensions == 2 ? 6e3 : 25e3;
  if (!setup.has_motion()) return 0;
  double faces = 0;
  for (const CaseBody& body : setup.bodies) {
    Vec<3> spans{1, 1, 1};
    for (int a = 0; a < setup.dimensions; ++a)
      spans[a] = std::min((body.bounds.high[a] - body.bounds.low[a]) / setup.spacing[a],
                          std::pow(cells, 1.0 / setup.dimensions));
    for (int a = 0; a < setup.dimensions; ++a) faces += 2 * spans[(a + 1) % 3] * spans[(a + 2) % 3];
  }
  return per_cell * cells + per_face * faces + per_body * static_cast<double>(setup.bodies.size());
}

double bytes_for_grid(const Case& setup, const Vec<3>& cells) {
  const double count = cells[0] * cells[1] * cells[2];
  const bool subgrid = setup.subgrid.kind != SubgridModel::Kind::none;
  const int dim = setup.dimensions;
  const double last_sound_field = sizeof(float) * (3 + (setup.scalar ? 1 : 0));
  const double averages =
      setup.output.average_from ? sizeof(double) * (dim + 1 + dim * (dim + 1) / 2) : 0;
  // The fast pressure solver keeps the eigenvectors of y and z and their inverses, also packed.
  const bool fast = setup.pressure.solver != PressureOptions::Solver::hypre;
  const double transforms =
      fast ? 3 * sizeof(double) * (cells[1] * cells[1] + cells[2] * cells[2]) : 0;
  // Each trial step of a free body starts from a copy of the flow.
  const auto is_free = [](const CaseBody& body) { return body.motion && body.motion->is_free(); };
  const int copied =
      std::ranges::any_of(setup.bodies, is_free) ? 3 * dim + 1 + (setup.scalar ? 2 : 0) : 0;
  const double plain = field_bytes(dim, count, false, false);
  const double one_field = (field_bytes(dim, count, true, false) - plain) / 3;
  return copied * one_field + wall_bytes(setup, count) +
         field_bytes(setup.dimensions, count, setup.scalar.has_value(), subgrid) +
         (last_sound_field + averages) * count + transforms + program_bytes;
}

/// 0 if the variable is not set.
double launcher_count(const char* variable) {
  const char* const text = std::getenv(variable);
  return text == nullptr ? 0 : std::strtod(text, nullptr);
}

/// The machines that the launcher has spread this run over.
double machine_count() {
  for (const auto& [all, here] : {std::pair{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"},
                                  {"PMI_SIZE", "MPI_LOCALNRANKS"}}) {
    if (launcher_count(all) > 0 && launcher_count(here) > 0)
      return launcher_count(all) / launcher_count(here);
  }
  return std::max(1.0, launcher_count("SLURM_STEP_NUM_NODES"));
}

}  // namespace

double control_group_limit(const std::filesystem::path& membership,
                           const std::filesystem::path& root) {
  double bytes = INFINITY;
  const auto look_upwards = [&](const std::filesystem::path& top, std::filesystem::path group,
                                const char* file) {
    for (;; group = group.parent_path()) {
      if (double limit = 0; std::ifstream(top / group / file) >> limit)
        bytes = std::min(bytes, limit);
      if (group.empty()) return;
    }
  };
  std::ifstream lines(membership);
  for (std::string line; std::getline(lines, line);) {  // "0::/job/step", or "5:memory:/job/step"
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    const std::string controllers = line.substr(first, second - first);
    const std::filesystem::path group =
        std::filesystem::path(line.substr(second + 1)).relative_path();
    if (controllers.empty()) look_upwards(root, group, "memory.max");
    if (controllers.find("memory") != std::string::npos)
      look_upwards(root / "memory", group, "memory.limit_in_bytes");
  }
  return bytes;
}

double available_memory() {
  double bytes = std::min(static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE),
                          control_group_limit("/proc/self/cgroup", "/sys/fs/cgroup"));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) {
    bytes = std::min(bytes,
                     limit.rlim_cur * std::max(1.0, launcher_count("OMPI_COMM_WORLD_LOCAL_SIZE")));
  }
  return bytes;
}

double memory_of_all_machines() { return available_memory() * machine_count(); }

double memory_estimate(const Case& setup) {
  Vec<3> cells{1, 1, 1};
  for (int a = 0; a < setup.dimensions; ++a) cells[a] = setup.axes[a].cells();
  return bytes_for_grid(setup, cells);
}

void check_grid_size(const KeyReader& keys, const Case& setup, const Vec<3>& cells) {
  const double needed = bytes_for_grid(setup, cells);
  const double there = memory_of_all_machines();
  if (needed > there) {
    keys.fail(
        "grid.spacing",
        fmt::format("gives {:.3g} cells, which need {:.3g} GB of memory, and there are {:.3g} GB. "
                    "Use a larger spacing, a smaller grid.uniform, or more machines",
                    cells[0] * cells[1] * cells[2], needed / 1e9, there / 1e9));
  }
  if (*std::max_element(cells.begin(), cells.end()) > most_cells_along_axis) {
    keys.fail("grid.spacing", fmt::format("gives over {:.0f} cells along an axis: use a larger one",
                                          most_cells_along_axis));
  }
}

}  // namespace ghostcell
