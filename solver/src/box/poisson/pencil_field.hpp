// A field that is taken from the ranks' blocks to their pencils, and back:
//
//   blocks <--> pencils                                     if all modes of z stay together
//   blocks <--> whole columns <--> their modes <--> pencils  if they are shared out
#pragma once

#include <optional>

#include "solver/src/box/poisson/layers.hpp"
#include "solver/src/box/poisson/pencils.hpp"
#include "solver/src/box/poisson/redistribution.hpp"

namespace ghostcell {

class PencilField {
 public:
  /// `strides` are those of the fields in blocks.
  PencilField(const Pencils& pencils, const PerAxis<Offset, 3>& strides, const Layers& z,
              const Communicator& ranks);

  const BoxView& view() const { return pencil_.view; }
  /// These are collective.
  void take_from(const BoxView& field);
  void give_to(const BoxView& field);

 private:
  struct Cells {
    explicit Cells(const CellBox<3>& held = {});

    CellBox<3> box;
    DenseMatrix rows;
    BoxView view;
  };

  template <class Transform>
  void transform_columns(const Cells& from, const Cells& to, const Transform& transform) const;

  const Layers& z_;
  Cells pencil_;
  Cells columns_;
  Cells modes_;
  std::optional<Redistribution> to_columns_;
  std::optional<Redistribution> to_pencils_;
};

}  // namespace ghostcell
