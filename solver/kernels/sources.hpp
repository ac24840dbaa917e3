// The explicit terms besides advection: body force, buoyancy, the scalar's sources, and sponges.
#pragma once

#include "solver/src/flow.hpp"

namespace ghostcell {

template <int Dim>
class Sources {
 public:
  Sources(const Problem<Dim>& problem, const Mesh<Dim>& mesh);

  /// Evaluates the given terms anew where they vary, or all with `afresh`.
  void set_time(double time, bool afresh = false);
  void add(Flow<Dim>& flow, const Stage& stage);

  /// In a fluid cell: the force and buoyancy, and the scalar's source.
  Vec<Dim> acceleration(const Flow<Dim>& flow, Offset at) const;
  double scalar_source(const Flow<Dim>& flow, Offset at) const;
  /// Calls visit(offset, acceleration) for the cells of the sponges.
  template <class Visit>
  void for_each_sponge_cell(const Flow<Dim>& flow, const Visit& visit) const {
    for (const SpongeCell& cell : sponge_.cells) {
      Vec<Dim> excess = -sponge_.targets[cell.line];
      for (int a = 0; a < Dim; ++a) excess[a] += flow.carried[a].value[cell.at];
      visit(cell.at, -cell.rate * excess);
    }
  }

  /// sqrt(sum |f_i| / dx_i) for the force and buoyancy f: the inverse of the time in which they
  /// could move the fluid from rest across a cell. The largest on this rank.
  double acceleration_rate(const Flow<Dim>& flow) const;
  /// A bound on the buoyancy frequency on this rank, from the whole density gradient.
  double buoyancy_frequency(const Flow<Dim>& flow) const;

 private:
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
  /// Draws the velocity on each grid line towards the inflow's.
  struct Sponge {
    std::vector<SpongeCell> cells;
    std::vector<Vec<Dim>> inflow_points;
    std::vector<Vec<Dim>> targets;
  };

  void lay_sponge(int side);
  void add_volume_terms(Flow<Dim>& flow, const Stage& stage) const;

  const Problem<Dim>& problem_;
  const Mesh<Dim>& mesh_;
  int inflow_;
  PerAxis<CellValues, Dim> force_;
  CellValues scalar_source_;
  Sponge sponge_;
  double time_ = 0;
};

}  // namespace ghostcell
