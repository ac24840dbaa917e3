// Finds the cells of a stencil in a Field, also past a periodic side or on another rank.
#pragma once

#include "solver/src/box/layout.hpp"
#include "solver/src/walls/stencil_transfers.hpp"

namespace ghostcell {

template <int Dim>
class CellOffsets {
 public:
  CellOffsets(const Grid<Dim>& grid, const Layout<Dim>& layout) : origin_(layout.origin) {
    for (int a = 0; a < Dim; ++a) {
      const int begin = layout.owned.begin[a];
      margin_[a] = grid[a].periodic() ? 2 * grid[a].cells() : 0;
      for (int i = -margin_[a]; i < grid[a].cells() + margin_[a]; ++i) {
        const int stored = nearest_image(grid[a], i, begin, layout.owned.end[a]);
        along_[a].push_back((stored - begin) * layout.strides[a]);
      }
    }
  }

  Offset operator()(const Index<Dim>& cell) const {
    Offset at = origin_;
    for (int a = 0; a < Dim; ++a) at += along_[a][cell[a] + margin_[a]];
    return at;
  }
  /// The `field(cell)` that recon's functions take.
  template <class Value>
  auto of(Value* data) const {
    return [this, data](const Index<Dim>& cell) -> Value& { return data[(*this)(cell)]; };
  }

 private:
  Offset origin_;
  Index<Dim> margin_{};
  PerAxis<std::vector<Offset>, Dim> along_;
};

}  // namespace ghostcell
