// What stands behind the C interface's handle, and how exceptions become its error codes.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <variant>

#include "ghostcell/recon/fill.hpp"
#include "ghostcell/recon/recon.h"

namespace ghostcell::c_interface {

template <int Dim>
struct Setup {
  Grid<Dim> grid;
  std::vector<Body<Dim>> bodies;
  std::vector<ShapePtr<Dim>> as_added;
  std::optional<Walls<Dim>> before_move;  ///< the last that were built, once a body has moved
  std::vector<Index<Dim>> fresh_cells;
  std::optional<Walls<Dim>> walls;  ///< gone again when the grid or the bodies change
  std::array<std::vector<FillStep<Dim>>, 2> steps;  ///< by Condition, if the walls store rows
};

}  // namespace ghostcell::c_interface

struct ghostcell_walls {
  std::variant<ghostcell::c_interface::Setup<2>, ghostcell::c_interface::Setup<3>> setup;
};

namespace ghostcell::c_interface {

/// Call it in a catch block: keeps the message and returns the code.
int report_exception() noexcept;

inline void require(bool condition, const char* message) {
  if (!condition) throw BadInput(message);
}

/// Calls work(setup) with the Setup of the handle's dimension, and lets no exception out.
template <class Handle, class Work>
int with_setup(Handle* walls, const Work& work) noexcept {
  try {
    require(
        walls != nullptr,
        "the walls are null; call ghostcell_create first, and for fluxes ghostcell_create_fluxes");
    std::visit(work, walls->setup);
    return GHOSTCELL_OK;
  } catch (...) {
    return report_exception();
  }
}

template <class Work>
int with_walls(const ghostcell_walls* walls, const Work& work) {
  return with_setup(walls, [&](const auto& setup) {
    if (!setup.walls) throw BadInput("call ghostcell_build after setting the axes and the bodies");
    work(*setup.walls);
  });
}

template <int Dim, class Value>
FieldView<Dim, Value> callers_view(Value* data, const std::ptrdiff_t* strides) {
  require(data != nullptr && strides != nullptr, "the field or its strides are null");
  require(std::count(strides, strides + Dim, 0) == 0, "a stride is zero");
  FieldView<Dim, Value> view{data};
  std::copy_n(strides, Dim, view.strides.begin());
  return view;
}

/// Appends to a list of the caller's, if it is wanted.
template <class Number, std::size_t Count>
void put(Number*& list, const std::array<Number, Count>& numbers) {
  if (list != nullptr) list = std::copy(numbers.begin(), numbers.end(), list);
}

template <class Number>
void put(Number*& list, Number number) {
  if (list != nullptr) *list++ = number;
}

}  // namespace ghostcell::c_interface
