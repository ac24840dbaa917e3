// Cases that are small enough for a test.
#pragma once

#include <string>

inline const std::string small_wake = R"(
flow = { reynolds = 100 }
domain = { x = [-6, 12], y = [-6, 6] }
grid = { spacing = 0.08, stretch = 1.12, uniform = { x = [-0.8, 1.6], y = [-0.8, 0.8] } }
body = [{ shape = "circle", center = [0, 0], diameter = 1 }]
time = { end = 50 }
output = { probes = [[1.5, 0.2]] }
)";

inline const std::string small_sphere = R"(
flow = { reynolds = 50 }
domain = { x = [-2, 4], y = [-2, 2], z = [-2, 2] }
grid = { spacing = 0.125, stretch = 1.3 }
body = [{ shape = "sphere", center = [0, 0, 0], diameter = 1, scalar = { value = 1 } }]
scalar = { prandtl = 0.7 }
time = { end = 0.8, step = 0.04 }
)";
