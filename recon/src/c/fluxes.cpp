// The C interface, for the fluxes through wall faces.
#include "ghostcell/recon/wall_fluxes.hpp"
#include "recon/src/c/handle.hpp"

namespace ghostcell::c_interface {

template <int Dim>
struct FluxSetup {
  Walls<Dim> walls;
  WallFluxes<Dim> fluxes;

  FluxSetup(Walls<Dim> built, const WallFluxOptions<Dim>& options)
      : walls(std::move(built)), fluxes(walls, options) {}
};

}  // namespace ghostcell::c_interface

struct ghostcell_fluxes {
  std::variant<ghostcell::c_interface::FluxSetup<2>, ghostcell::c_interface::FluxSetup<3>> setup;

  template <int Dim>
  ghostcell_fluxes(const ghostcell::Walls<Dim>& walls,
                   const ghostcell::WallFluxOptions<Dim>& options)
      : setup(std::in_place_index<Dim - 2>, walls, options) {}
};

namespace ghostcell::c_interface {

extern "C" {

int ghostcell_create_fluxes(const ghostcell_walls* walls, const int* open_sides,
                            ghostcell_fluxes** fluxes) {
  return with_walls(walls, [&]<int Dim>(const Walls<Dim>& built) {
    require(fluxes != nullptr, "the address for the fluxes is null");
    WallFluxOptions<Dim> options;
    if (open_sides != nullptr) std::copy_n(open_sides, 2 * Dim, options.open_sides.begin());
    *fluxes = new ghostcell_fluxes(built, options);
  });
}

void ghostcell_destroy_fluxes(ghostcell_fluxes* fluxes) { delete fluxes; }

int ghostcell_get_flux_faces(const ghostcell_fluxes* fluxes, int* count, int* cells, int* sides,
                             int* bodies) {
  return with_setup(fluxes, [&](const auto& setup) {
    put(count, static_cast<int>(setup.walls.faces.size()));
    for (const auto& face : setup.walls.faces) {
      put(cells, face.cell);
      put(sides, 2 * face.axis + (face.direction > 0 ? 1 : 0));
      put(bodies, face.body);
    }
  });
}

int ghostcell_get_flux_samples(ghostcell_fluxes* fluxes, int* count, double* points, int* bodies) {
  return with_setup(fluxes, [&](auto& setup) {
    put(count, static_cast<int>(setup.fluxes.samples().size()));
    for (const auto& sample : setup.fluxes.samples()) {
      put(points, sample.point);
      put(bodies, sample.body);
    }
  });
}

int ghostcell_set_wall_velocity(ghostcell_fluxes* fluxes, const double* velocities) {
  return with_setup(fluxes, [&]<int Dim>(FluxSetup<Dim>& setup) {
    std::vector<Vec<Dim>> given(velocities == nullptr ? 0 : setup.fluxes.samples().size());
    for (std::size_t k = 0; k < given.size(); ++k) {
      std::copy_n(velocities + k * Dim, Dim, given[k].begin());
    }
    setup.fluxes.set_wall_velocity(given);
  });
}

int ghostcell_get_fluxes(ghostcell_fluxes* fluxes, const double* const* velocity,
                         const ptrdiff_t* strides, double* outflows) {
  return with_setup(fluxes, [&]<int Dim>(FluxSetup<Dim>& setup) {
    require(velocity != nullptr && outflows != nullptr,
            "the velocity or the list of fluxes is null");
    typename WallFluxes<Dim>::Velocity views;
    for (int a = 0; a < Dim; ++a) views[a] = callers_view<Dim>(velocity[a], strides);
    std::ranges::copy(setup.fluxes.evaluate(views), outflows);
  });
}

}  // extern "C"
}  // namespace ghostcell::c_interface
