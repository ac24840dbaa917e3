// The part of the solver that is made from the walls. It can be made anew between two steps.
#pragma once

#include "solver/src/box/box.hpp"
#include "solver/src/walls/implicit_diffusion.hpp"
#include "solver/src/walls/interpolated_faces.hpp"
#include "solver/src/walls/loads.hpp"
#include "solver/src/walls/pressure/pressure_solver.hpp"
#include "solver/src/walls/pressure_level.hpp"
#include "solver/src/walls/wall_pressure.hpp"

namespace ghostcell {

template <int Dim>
struct WallPart {
  Walls<Dim> walls;
  Mesh<Dim> mesh;
  WallConditions<Dim> conditions;
  FluxWalls<Dim> flux_walls;
  ImplicitDiffusion<Dim> diffusion;
  GivenFaces<Dim> given_faces;
  std::optional<InterpolatedFaces<Dim>> interpolated_faces;
  std::unique_ptr<PressureSolver<Dim>> poisson;
  WallPressure<Dim> pressure{mesh};
  PressureLevel<Dim> level;
  LoadMeter<Dim> meter;

  /// `before` is the part that this one replaces, if any. Collective.
  WallPart(Box<Dim>& box, Walls<Dim> laid, Transfers<Dim> stencil_cells,
           const WallPart* before = nullptr)
      : walls(std::move(laid)),
        mesh(box.problem, box.domain, walls, std::move(stencil_cells)),
        conditions(box.problem, mesh),
        flux_walls(box.problem, mesh),
        diffusion(box, mesh, conditions, flux_walls),
        given_faces(box.problem, mesh),
        poisson(make_pressure_solver(box.problem, walls, mesh.layout, box.poisson.get())),
        level(box.problem, mesh, before ? &before->level : nullptr),
        meter(box.problem, mesh, given_faces) {
    if (box.problem.wall_flux == WallFlux::interpolated)
      interpolated_faces.emplace(box.problem, mesh);
  }
  WallPart(const WallPart&) = delete;
  WallPart& operator=(const WallPart&) = delete;
};

}  // namespace ghostcell
