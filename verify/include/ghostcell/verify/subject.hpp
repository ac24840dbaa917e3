// The parts of the method that the studies examine. The tests put faulty ones in their place, to
// show that the checks notice.
#pragma once

#include <functional>
#include <tuple>

#include "ghostcell/recon/walls.hpp"

namespace ghostcell::verify {

template <int Dim>
struct Parts {
  Parts();  ///< the real ones

  std::function<Weights<Dim>(const Ghost<Dim>&, Condition)> weights;
  /// Sees all walls before a study uses them.
  std::function<void(Walls<Dim>&)> alter_walls;
};

struct Subject {
  std::tuple<Parts<2>, Parts<3>> parts;

  template <int Dim>
  const Parts<Dim>& in() const {
    return std::get<Parts<Dim>>(parts);
  }
  template <int Dim>
  Walls<Dim> walls(Grid<Dim> grid, std::vector<Body<Dim>> bodies, const Method& method) const {
    Walls<Dim> built = build_walls(std::move(grid), std::move(bodies), method);
    in<Dim>().alter_walls(built);
    return built;
  }
};

}  // namespace ghostcell::verify
