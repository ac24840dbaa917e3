// The flow between the wall and its faces, beyond the wall's own velocity.
#pragma once

#include "recon/src/fluxes/edge_fit.hpp"

namespace ghostcell::detail {

template <int Dim>
class SliverFlow {
 public:
  SliverFlow(const Lattice<Dim>& lattice, const WallFluxOptions<Dim>& options);

  /// Of the fluid cells that the fits read.
  const std::vector<Foot<Dim>>& feet() const { return feet_; }
  /// `given` is at the feet. It may be empty, and each body's `linear` part is added.
  void set_wall_velocity(std::span<const Vec<Dim>> given,
                         std::span<const LinearVelocity<Dim>> linear);
  void advance_walls(const WallAdvance<Dim>& distance);
  /// For each edge, the share of the cells in the options' `part`.
  std::span<double> potentials(const typename WallFluxes<Dim>::Velocity& velocity);

 private:
  struct Cell {
    Index<Dim> index{};
    int region = 0;
    bool held = true;
    Vec<Dim> wall_velocity{};
  };
  struct Fitted {
    EdgeFit<Dim> fit;
    WallSample<Dim> foot;
    int edge = 0;
  };
  struct Found {
    bool corner = false;
    bool other_wall = false;
  };
  class CellNumbers;

  bool can_fit(const WallEdge<Dim>& edge, const Foot<Dim>& foot) const;
  EdgeFit<Dim> fit_for(const WallEdge<Dim>& edge, const Foot<Dim>& foot) const;
  /// Appends the cells within `radius` spacings.
  Found gather(CellNumbers& numbers, const WallEdge<Dim>& edge, const Foot<Dim>& foot,
               double radius);

  const Lattice<Dim>& lattice_;
  WallFluxOptions<Dim> options_;
  std::vector<Cell> cells_;
  std::vector<Foot<Dim>> feet_;
  std::vector<Vec<Dim>> relative_;          ///< each cell's velocity less the wall's
  std::vector<std::size_t> term_begin_{0};  ///< for each edge, then their count
  std::vector<int> term_cells_;
  std::vector<Vec<Dim>> term_weights_;
  std::vector<FitSample<Dim>> samples_;  ///< for each term if the walls advance, else of one edge
  std::vector<Fitted> fitted_;           ///< only if they advance
  std::vector<double> potentials_;
};

}  // namespace ghostcell::detail
