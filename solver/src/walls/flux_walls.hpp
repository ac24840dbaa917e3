// Makes the scalar's net flux through each flux wall the given one.
//
// The ghosts give the flux through the wall faces only to the truncation error. Each wall's sum is
// therefore corrected, by one uniform flux, to the given flux plus what the slivers between faces
// and wall produce, less what they store.
#pragma once

#include "solver/src/box/source_values.hpp"
#include "solver/src/walls/at_wall.hpp"

namespace ghostcell {

/// Its functions are collective.
template <int Dim>
class FluxWalls {
 public:
  FluxWalls(const Problem<Dim>& problem, const Mesh<Dim>& mesh);

  /// Corrects the explicit terms, while the wall values are those of the stage's start.
  void correct_fluxes(Flow<Dim>& flow, const SourceValues<Dim>& sources, const Stage& stage);
  /// Finds the same correction of the links' implicit `terms`, for a change of the scalar and any
  /// of the walls' given slopes.
  void balance_ends(std::span<const double> terms, const Field& change, double weight,
                    std::span<const double> slope_changes);
  /// Adds that correction, times `sign`.
  void add_balance(Field& rhs, double sign) const;
  /// Notes that the cells have already given the slivers their share of this change.
  void count_in_slivers(const Field& change);
  /// Takes from the cells what the slivers stored during the stage, beyond that.
  void fill_slivers(Flow<Dim>& flow);
  /// What the walls' leaks carried into the fluid in the last stage, counted from `level`.
  double leaked(double level) const;

 private:
  /// For each wall, which is one body's in one region of the fluid.
  struct Sums {
    double diffused = 0;
    double advected = 0;
    double leak = 0;
    double pool_content = 0;
    double pool_area = 0;
  };
  struct Face {
    int link = 0;
    int wall = 0;
    double share = 0;  ///< of the wall's correction, over the cell's volume
    double kept = 1;   ///< the cell's volume over that with its slivers
  };

  const Mesh<Dim>& mesh_;
  std::vector<int> pools_;  ///< for each wall, the one whose sums hold the value that it leaks
  std::vector<Face> faces_;
  std::vector<Sums> sums_;
  std::vector<double> missing_;
  std::vector<double> capacities_;  ///< of each wall's cells with their slivers, over that without
  std::vector<double> counted_;     ///< this rank's part of what each wall's slivers were given
};

}  // namespace ghostcell
