// The runs behind the report card of the schemes.
#pragma once

#include <string>
#include <vector>

#include "ghostcell/recon/walls.hpp"
#include "studies/sweep/batch.hpp"

namespace ghostcell {

/// The registered schemes that work in 2D.
std::vector<Scheme> plane_schemes();

/// In cells per diameter.
std::vector<int> dfg_grids(bool quick);
std::vector<int> shedding_grids(bool quick);
Job dfg_job(Scheme scheme, int cells_per_diameter);
Job shedding_job(Scheme scheme, int cells_per_diameter);

inline constexpr double offset_spacing = 0.04;
inline constexpr int steady_reynolds = 40;

std::vector<int> offset_reynolds(bool quick);
/// A cylinder at seeded random places within a cell, the same for every scheme.
std::vector<Job> offset_jobs(bool quick, Scheme scheme, int reynolds);

/// One period of the cylinder that oscillates in fluid at rest.
Job moving_wall_job(Scheme scheme);

std::vector<Job> report_card_jobs(bool quick);

/// The rms distance of a column of surface.csv from its nearest short Fourier series in the angle.
double wall_roughness(const BatchRun& run, const std::string& column);

}  // namespace ghostcell
