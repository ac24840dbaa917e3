// The runs behind the report card of the schemes.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "ghostcell/recon/walls.hpp"
#include "studies/sweep/batch.hpp"

namespace ghostcell {

/// The registered schemes that work in 2D.
std::vector<Scheme> plane_schemes();

/// The method.order that a scheme is tested under: 4 if it claims more than order 2 could show.
int card_order(Scheme scheme);

/// method.wall_upwinding, for every scheme.
inline constexpr bool card_upwinding = true;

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

/// A body with corners, as the keys of its table.
struct CardBody {
  const char* name;
  const char* keys;
};

inline constexpr std::array cornered_bodies{
    CardBody{"square", R"(shape="box", center=[0, 0], size=[1, 1], angle=30)"},
    CardBody{"airfoil", R"(shape="naca", code="0012", chord=2, angle=10, position=[-0.5, 0.17])"}};

/// Such a body at the steady Reynolds number, with the grid moved under it by half of the offsets.
std::vector<Job> cornered_jobs(bool quick, Scheme scheme, const CardBody& body);

/// One period of the cylinder that oscillates in fluid at rest.
Job moving_wall_job(Scheme scheme);

std::vector<Job> report_card_jobs(bool quick);

/// The rms distance of a column of surface.csv from its nearest short Fourier series in the angle.
double wall_roughness(const BatchRun& run, const std::string& column);

}  // namespace ghostcell
