// The fields of a flow, and the stages that advance them.
#pragma once

#include "solver/src/ghost_filler.hpp"
#include "solver/src/mesh.hpp"

namespace ghostcell {

/// One stage of the low-storage Runge-Kutta-Wray scheme, with its weights times dt.
struct Stage {
  double gamma = 0;   ///< of this stage's explicit terms
  double zeta = 0;    ///< of those of the stage before
  double length = 0;  ///< gamma + zeta
  double start = 0;
  double end = 0;
  /// The share of U - (interpolated u) that a face keeps. With one relaxation time, dt / 2, for
  /// all stages, a steady flow has a steady pressure.
  double memory = 0;
  bool last = false;
};

inline std::array<Stage, 3> rkw3_stages(double time, double dt) {
  const auto stage = [&](double gamma, double zeta, double from, double to) {
    return Stage{gamma * dt,     zeta * dt,           (to - from) * dt, time + from * dt,
                 time + to * dt, 1 - 2 * (to - from), to == 1};
  };
  return {stage(8.0 / 15, 0, 0, 8.0 / 15), stage(5.0 / 12, -17.0 / 60, 8.0 / 15, 2.0 / 3),
          stage(3.0 / 4, -5.0 / 12, 2.0 / 3, 1)};
}

/// A list of boundary numbers, and how much they changed over the present stage.
struct BoundaryNumbers {
  std::vector<double> now;
  std::vector<double> change;
  bool changing = false;

  explicit BoundaryNumbers(std::size_t count = 0) : now(count), change(count) {}
  void set(std::size_t k, double value) {
    change[k] = value - now[k];
    now[k] = value;
    changing = true;
  }
};

/// The halo cell past a side holds factor * (the cell inside) + addend.
struct SideRule {
  double factor = 1;
  BoundaryNumbers addends;
};

/// A velocity component or the scalar.
template <int Dim>
struct Transported {
  Field value;
  Field next;      ///< a stage's right-hand side, then its result; after the swap, the old value
  Field tendency;  ///< the explicit terms of the last stage
  double diffusivity = 0;
  std::vector<Condition> conditions;  ///< on each body
  GhostValues<Dim> at_ghosts;
  BoundaryNumbers at_links;  ///< the value or the normal derivative, for each of Mesh::links
  PerAxis<SideRule, 2 * Dim> sides;
  bool heeds_insulation = false;  ///< whether cell_flag::insulated speaks of it

  void add_explicit(Offset at, double term, const Stage& stage) {
    tendency[at] += term;
    next[at] += stage.gamma * term;
  }
  /// What a fluid cell should see beyond a wall face. Past a blind one, the stored cell belongs
  /// to another wall, so the value is extrapolated along the grid line.
  double beyond(const Mesh<Dim>& mesh, int link_number) const {
    const WallLink<Dim>& link = mesh.links[link_number];
    if (!link.wall->blind()) return value[link.beyond];
    const double inner = value[link.inner];
    const double given = at_links.now[link_number];
    if (conditions[link.wall->body] == Condition::neumann) return inner - given * normal_step(link);
    return inner + (given - inner) / std::max(link.wall->reach, 0.5);
  }
  static double normal_step(const WallLink<Dim>& link) {
    return link.distance * std::abs(link.wall->normal[link.axis()]);
  }
};

template <int Dim>
struct Flow {
  std::vector<Transported<Dim>> carried;  ///< u, v, (w), and the scalar if there is one
  PerAxis<Field, Dim> face_velocity;      ///< normal to the face under each cell
  Field pressure;
  Field increment;  ///< phi

  bool has_scalar() const { return carried.size() > Dim; }
  Transported<Dim>& scalar() { return carried[Dim]; }
  const Transported<Dim>& scalar() const { return carried[Dim]; }
};

}  // namespace ghostcell
