#include "solver/src/box/poisson/pencil_field.hpp"

#include "solver/src/box/parallel.hpp"

namespace ghostcell {

PencilField::Cells::Cells(const CellBox<3>& held)
    : box(held),
      rows(box.extent(0) * box.extent(2), box.extent(1)),
      view{rows[0], {box.extent(2) * rows.rows().stride, 1, rows.rows().stride}, box.begin} {}

PencilField::PencilField(const Pencils& pencils, const PerAxis<Offset, 3>& strides, const Layers& z,
                         const Communicator& ranks)
    : z_(z), pencil_(pencils.box(ranks.rank())) {
  const Distribution in_blocks{[&](int rank) { return pencils.blocks.box(rank); }, strides};
  const Distribution in_pencils{[&](int rank) { return pencils.box(rank); }, pencil_.view.strides};
  if (pencils.shares == 1) {
    to_pencils_.emplace(in_blocks, in_pencils, ranks);
    return;
  }
  columns_ = Cells(pencils.columns(ranks.rank()));
  modes_ = Cells(columns_.box);
  const Distribution in_columns{[&](int rank) { return pencils.columns(rank); },
                                columns_.view.strides};
  to_columns_.emplace(in_blocks, in_columns, ranks);
  to_pencils_.emplace(in_columns, in_pencils, ranks);
}

template <class Transform>
void PencilField::transform_columns(const Cells& from, const Cells& to,
                                    const Transform& transform) const {
  const auto plane_of = [](const Cells& cells, int plane) {
    return Rows<double>{cells.view.data + plane * cells.view.strides[0], cells.view.strides[2]};
  };
  split_among(parts_for(from.box.count()), from.box.extent(0), [&](int, int begin, int end) {
    for (int i = begin; i < end; ++i)
      (z_.*transform)(from.box.extent(1), plane_of(from, i), plane_of(to, i), {});
  });
}

void PencilField::take_from(const BoxView& field) {
  if (to_columns_) {
    to_columns_->forward(field, columns_.view);
    transform_columns(columns_, modes_, &Layers::analyse_whole);
  }
  if (to_pencils_) to_pencils_->forward(to_columns_ ? modes_.view : field, pencil_.view);
}

void PencilField::give_to(const BoxView& field) {
  if (to_pencils_) to_pencils_->backward(pencil_.view, to_columns_ ? modes_.view : field);
  if (to_columns_) {
    transform_columns(modes_, columns_, &Layers::synthesise_whole);
    to_columns_->backward(columns_.view, field);
  }
}

}  // namespace ghostcell
