#include "ghostcell/verify/subject.hpp"

namespace ghostcell::verify {

template <int Dim>
Parts<Dim>::Parts() : weights(closed_form_weights<Dim>), alter_walls([](Walls<Dim>&) {}) {}

template struct Parts<2>;
template struct Parts<3>;

}  // namespace ghostcell::verify
