// The explicit terms besides advection: body force, buoyancy, the scalar's sources, and sponges.
#pragma once

#include "solver/src/box/source_values.hpp"
#include "solver/src/walls/at_wall.hpp"

namespace ghostcell {

/// A view of the box's source values on the fluid cells.
template <int Dim>
struct Sources {
  const Problem<Dim>& problem;
  const SourceValues<Dim>& values;
  const Mesh<Dim>& mesh;

  void add(Flow<Dim>& flow, const Stage& stage) const;
  /// sqrt(sum |f_i| / dx_i) for the force and buoyancy f: the inverse of the time in which they
  /// could move the fluid from rest across a cell. The largest on this rank.
  double acceleration_rate(const Flow<Dim>& flow) const;
  /// A bound on the buoyancy frequency on this rank, from the whole density gradient.
  double buoyancy_frequency(const Flow<Dim>& flow) const;

 private:
  void add_volume_terms(Flow<Dim>& flow, const Stage& stage) const;
};

}  // namespace ghostcell
