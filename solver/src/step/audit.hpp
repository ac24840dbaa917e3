// The balances of mass, momentum and scalar over the whole domain. They are summed from the fields
// and the sides, and take the bodies' loads as they are reported, so they check those too.
#pragma once

#include "solver/src/step/stepper.hpp"

namespace ghostcell {

/// `push` is LoadMeter::unfelt_force. Collective.
template <int Dim>
Imbalances audit(const Flow<Dim>& flow, Stepper<Dim>& stepper,
                 const std::vector<BodyLoad<Dim>>& loads, const Vec<Dim>& push);

}  // namespace ghostcell
