// The part of the solver that is made from the walls. It can be made anew between two steps.
#pragma once

#include "solver/src/box/box.hpp"
#include "solver/src/walls/flux_walls.hpp"
#include "solver/src/walls/loads.hpp"
#include "solver/src/walls/mass_balance.hpp"
#include "solver/src/walls/pressure/pressure_solver.hpp"
#include "solver/src/walls/pressure_level.hpp"
#include "solver/src/walls/wall_conditions.hpp"

namespace ghostcell {

template <int Dim>
struct WallPart {
  Walls<Dim> walls;
  Mesh<Dim> mesh;
  WallConditions<Dim> conditions;
  ImplicitDiffusion<Dim> diffusion;
  FluxWalls<Dim> flux_walls;
  MassBalance<Dim> mass_balance;
  std::unique_ptr<PressureSolver<Dim>> poisson;
  PressureLevel<Dim> level;
  LoadMeter<Dim> meter;

  /// `before` is the part that this one replaces, if any. Collective.
  WallPart(Box<Dim>& box, Walls<Dim> laid, Transfers<Dim> stencil_cells,
           const WallPart* before = nullptr)
      : walls(std::move(laid)),
        mesh(box.problem, box.domain, walls, std::move(stencil_cells)),
        conditions(box.problem, mesh),
        diffusion(box.problem, mesh, box.lines),
        flux_walls(box.problem, mesh),
        mass_balance(box.problem, mesh),
        poisson(make_pressure_solver(box.problem, walls, mesh.layout, box.poisson.get())),
        level(box.problem, mesh, before ? &before->level : nullptr),
        meter(box.problem, mesh) {}
  WallPart(const WallPart&) = delete;
  WallPart& operator=(const WallPart&) = delete;
};

}  // namespace ghostcell
