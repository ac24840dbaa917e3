// The motion of the bodies and of the grid in a field file, and starting a run from it.
#pragma once

#include "ghostcell/run/case.hpp"
#include "ghostcell/solver/simulation.hpp"
#include "studies/run/write/hdf5_file.hpp"

namespace ghostcell {

template <int Dim>
void write_motion(Hdf5Writer& writer, const Simulation<Dim>& simulation);

/// Of the grid that the file's velocities are relative to.
Vec<3> stored_frame_velocity(const Hdf5Reader& reader);

/// Gives the free degrees of freedom the place and speed that they have in initial.from.
/// Collective, like the next.
template <int Dim>
void carry_on_motion(const Case& setup, const Communicator& ranks, Problem<Dim>& problem);

/// Of a body that does not start where the field of initial.from has it.
template <int Dim>
std::optional<std::string> doubt_about_start(const Case& setup, const Simulation<Dim>& simulation);

}  // namespace ghostcell
