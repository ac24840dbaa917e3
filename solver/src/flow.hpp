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
  /// The Rhie-Chow term D = U - mean(u) obeys dD/dt = R - D / tau, with R the pressure's mean cell
  /// gradient less its face gradient. Over the stage D becomes decay * D + gain * R.
  double decay = 0;
  double gain = 0;
  bool last = false;
};

inline std::array<Stage, 3> rkw3_stages(double time, double dt, double inverse_tau) {
  const auto stage = [&](double gamma, double zeta, double from, double to) {
    const double length = (to - from) * dt;
    const double relaxed = -std::expm1(-length * inverse_tau);
    const double gain = relaxed > 0 ? relaxed / inverse_tau : length;
    return Stage{gamma * dt,     zeta * dt,   length, time + from * dt,
                 time + to * dt, 1 - relaxed, gain,   to == 1};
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
  double before(std::size_t k) const { return changing ? now[k] - change[k] : now[k]; }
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

  void add_explicit(Offset at, double term, const Stage& stage) {
    tendency[at] += term;
    next[at] += stage.gamma * term;
  }
  /// What a fluid cell should see beyond a wall face. Past a blind one, the stored cell belongs
  /// to another wall, so the value is extrapolated along the grid line.
  double beyond(const Mesh<Dim>& mesh, int link_number) const {
    return beyond(mesh.links[link_number], value, at_links.now[link_number]);
  }
  double beyond(const WallLink<Dim>& link, const Field& field, double given) const {
    if (!link.wall->blind()) return field[link.beyond];
    const double inner = field[link.inner];
    if (conditions[link.wall->body] == Condition::neumann) return inner - given * normal_step(link);
    return inner + (given - inner) / std::max(link.wall->reach, 0.5);
  }
  /// The mean over the sliver between a wall face and the wall. At a flux wall it is the cell's
  /// own value, and the sum of the two is conserved.
  double in_sliver(const WallLink<Dim>& link, const Field& field, double given) const {
    const double inner = field[link.inner];
    if (conditions[link.wall->body] == Condition::neumann) return inner;
    return ((inner + beyond(link, field, given)) / 2 + given) / 2;
  }
  double in_sliver(const Mesh<Dim>& mesh, int link_number) const {
    return in_sliver(mesh.links[link_number], value, at_links.now[link_number]);
  }
  /// Over the stage that has just ended.
  double sliver_change(const Mesh<Dim>& mesh, int link_number) const {
    return in_sliver(mesh, link_number) -
           in_sliver(mesh.links[link_number], next, at_links.before(link_number));
  }
  /// Extrapolated from the face with the given slope.
  double on_flux_wall(const Mesh<Dim>& mesh, int link_number) const {
    const WallLink<Dim>& link = mesh.links[link_number];
    return (value[link.inner] + beyond(mesh, link_number)) / 2 -
           at_links.now[link_number] * dot(link.to_face, link.wall->normal);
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
  Field increment;   ///< phi
  Stage last_stage;  ///< of no length until a step has been taken

  bool has_scalar() const { return carried.size() > Dim; }
  Transported<Dim>& scalar() { return carried[Dim]; }
  const Transported<Dim>& scalar() const { return carried[Dim]; }
  /// The volume flux out of the fluid through a wall face.
  double outflow(const WallLink<Dim>& link) const {
    return link.direction() * link.area * face_velocity[link.axis()][link.face()];
  }
  Vec<Dim> wall_velocity(int link_number) const {
    Vec<Dim> velocity;
    for (int a = 0; a < Dim; ++a) velocity[a] = carried[a].at_links.now[link_number];
    return velocity;
  }
  /// The rate of change of a carried field in a sliver, over the last stage.
  double sliver_rate(const Mesh<Dim>& mesh, int field, int link_number) const {
    if (last_stage.length == 0) return 0;
    return carried[field].sliver_change(mesh, link_number) / last_stage.length;
  }
  /// The volume flux that the wall itself gives the fluid there.
  double blown_in(const Mesh<Dim>& mesh, int link_number) const {
    const WallLink<Dim>& link = mesh.links[link_number];
    return norm(link.wall_area) * dot(wall_velocity(link_number), link.wall->normal);
  }
};

/// Adds up records that hold nothing but doubles, over the ranks.
template <class Records>
void sum_records(const Communicator& ranks, Records& records) {
  using Record = typename Records::value_type;
  static_assert(std::is_trivially_copyable_v<Record> && sizeof(Record) % sizeof(double) == 0);
  ranks.sum({reinterpret_cast<double*>(records.data()),
             records.size() * sizeof(Record) / sizeof(double)});
}

}  // namespace ghostcell
