// The landmarks of the flow past a body in a stream. Each is empty for a moving body, and without a
// stream across it.
#pragma once

#include "studies/run/measure/wall_flow.hpp"

namespace ghostcell {

/// Cp where the line along the stream through the body's middle leaves it.
template <int Dim>
std::optional<double> base_pressure(const Case& setup, const Simulation<Dim>& simulation,
                                    const WallFlow<Dim>& flow, int body);

/// In degrees from the front, where Cf changes sign round a circle or a sphere. Empty for other
/// shapes, and if the flow stays attached.
template <int Dim>
std::optional<double> separation_angle(const Case& setup, const Simulation<Dim>& simulation,
                                       const WallFlow<Dim>& flow, int body);

/// How far the flow runs backwards behind the body, in reference lengths, on the line along the
/// stream through its middle. Empty if it still does at the next body or side. Collective.
template <int Dim>
std::optional<double> wake_length(const Case& setup, Simulation<Dim>& simulation, int body);

}  // namespace ghostcell
