// What is checked of a case once its walls are laid, and what a run of it will need.
#pragma once

#include <string>
#include <vector>

#include "studies/case/case.hpp"

namespace ghostcell {

/// checked_walls(problem), and then the refusals that name the case's keys: a body that the grid
/// does not see, a probe inside a body, a run too large for memory. Throws BadInput.
template <int Dim>
Walls<Dim> case_walls(const Case& setup, const Problem<Dim>& problem);

/// Makes every check that a run would, and takes no step. Throws BadInput.
void check_case(const Case& setup);

/// The share of the inflow's cross-section that the bodies cover; 0 without an inflow.
double blockage(const Case& setup);

/// One sentence each on a large blockage or alpha, and on places that the grid does not resolve.
template <int Dim>
std::vector<std::string> wall_warnings(const Case& setup, const Walls<Dim>& walls);

/// An estimate of the bytes that a run needs, over all ranks.
double memory_estimate(const Case& setup);

/// The bytes that this process may use: the machine's memory, or its container's limit.
double available_memory();

}  // namespace ghostcell
