// The given force and scalar source in each cell, and the sponges.
#pragma once

#include "solver/src/box/domain.hpp"
#include "solver/src/flow.hpp"

namespace ghostcell {

/// A given number in each cell. It takes a field only if it is not uniform.
struct CellValues {
  double uniform = 0;
  Field cells;

  double operator[](Offset at) const { return cells.size() > 0 ? cells[at] : uniform; }
};

struct SpongeCell {
  Offset at = 0;
  double rate = 0;
  int line = 0;
};

template <int Dim>
class SourceValues {
 public:
  SourceValues(const Problem<Dim>& problem, const Domain<Dim>& domain);

  /// Evaluates the given terms anew where they vary, or all with `afresh`.
  void set_time(const CellFlags& flags, double time, bool afresh = false);
  /// Evaluates them in a cell that has become fluid.
  void renew_cell(Offset at);

  const CellValues& force(int axis) const { return force_[axis]; }
  const CellValues& given_scalar_source() const { return scalar_source_; }
  /// Solid ones too.
  const std::vector<SpongeCell>& sponge_cells() const { return sponge_.cells; }
  double sponge_acceleration(const Flow<Dim>& flow, const SpongeCell& cell, int axis) const {
    return -cell.rate * (flow.transported[axis].value[cell.at] - sponge_.targets[cell.line][axis]);
  }

  /// In a fluid cell: the force and buoyancy, less the frame's acceleration; and the scalar's
  /// source.
  Vec<Dim> acceleration(const Flow<Dim>& flow, Offset at) const;
  double scalar_source(const Flow<Dim>& flow, Offset at) const;

 private:
  /// Draws the velocity on each grid line towards the inflow's.
  struct Sponge {
    std::vector<SpongeCell> cells;
    std::vector<Vec<Dim>> inflow_points;
    std::vector<Vec<Dim>> targets;
  };

  void lay_sponge(int side);

  const Problem<Dim>& problem_;
  const Domain<Dim>& domain_;
  int inflow_;
  PerAxis<CellValues, Dim> force_;
  CellValues scalar_source_;
  Sponge sponge_;
  double time_ = 0;
};

}  // namespace ghostcell
