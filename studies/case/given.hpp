// From formulas to what the solver is given. Each throws BadInput for a bad formula.
#pragma once

#include "ghostcell/run/case.hpp"

namespace ghostcell {

template <int Dim>
GivenNumber<Dim> given_number(const std::string& text);

/// Empty if every component is zero, which spares the solver the work.
template <int Dim>
GivenVector<Dim> given_vector(const Formulas& texts);

}  // namespace ghostcell
