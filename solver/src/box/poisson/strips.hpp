// Where y has many cells, most planes need no transform along it.
//
//   |::::::::|::::::::||||||||::::::::|::::::::|       | a plane of the chain
//     strip    strip    body    strip    strip         : a plane of a strip
//
// With phi given on the planes beside it, a strip is solved by its few modes along x and
// tridiagonal systems along y. Eliminating it leaves a link that is still diagonal in the modes
// of y, so the chain needs to hold only the bodies' planes and one between every two strips.
// In 3D each mode of z is such a problem of its own.
#pragma once

#include <span>

#include "solver/src/box/poisson/layers.hpp"

namespace ghostcell {

inline constexpr int widest_strip = 16;

/// Whether strips can be used, and save time.
bool strips_suit(const BoxOperator& box);

/// The strips between neighbours in `chain_x`, all of which this rank owns.
class Strips {
 public:
  Strips(const BoxOperator& box, const Layers& layers, std::span<const int> chain_x);

  /// Moves the source of each strip to the planes beside it.
  void eliminate(const BoxView& field);
  /// Once those planes hold phi, finds it in the strips. The first layer loses `mean` from its
  /// source.
  void substitute(const BoxView& field, double mean);

 private:
  /// A strip's part for one mode of z.
  struct Layer {
    DenseMatrix inverse_pivots;  ///< [y][mode]
    DenseMatrix source;          ///< [y][mode], kept from eliminate() for substitute()
  };
  struct Strip {
    int first = 0;
    int planes = 0;
    AxisModes modes;
    std::vector<Layer> layers;
    /// [z][y]: phi on its first and last plane, if it were zero beside them.
    std::array<DenseMatrix, 2> edges;
  };
  struct Workspace {
    DenseMatrix by_row;   ///< [y][mode]
    DenseMatrix by_mode;  ///< [mode][y]
    // Only in 3D:
    DenseMatrix planes;                ///< [plane and mode of z][y]
    std::array<DenseMatrix, 2> sides;  ///< [mode of z][y]
  };

  Strip make_strip(int first, int planes) const;
  template <class Body>
  void for_each_strip(const Body& body);
  template <class SourceAt, class Use>
  void solve_along_y(const Layer& layer, const SourceAt& source_at, Rows<double> work,
                     const Use& use) const;
  void find_layer_edges(Strip& strip, int k, Rows<const double> planes,
                        std::array<double*, 2> edges, Workspace& work) const;
  void fill_layer(const Strip& strip, int k, std::array<const double*, 2> beside,
                  Rows<double> planes, Workspace& work) const;
  void find_edges(const BoxView& field, Strip& strip, Workspace& work) const;
  void fill_strip(const BoxView& field, const Strip& strip, Workspace& work) const;

  AxisOperator x_;
  AxisOperator y_;
  const Layers& z_;
  double mean_ = 0;
  std::vector<Strip> strips_;
  std::vector<Workspace> workspaces_;
};

}  // namespace ghostcell
