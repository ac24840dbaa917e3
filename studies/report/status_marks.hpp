// The marks of a stability map: one colour and one shape for each status.
#pragma once

#include <string>
#include <vector>

#include "studies/output/figure.hpp"

namespace ghostcell {

/// From 0 for sound up to diverged and failed.
int status_severity(const std::string& status);

/// Adds a point to the panel's layer for that status. Layers stay in order of severity.
void mark_status(Panel& panel, const std::string& status, double x, double y, double size = 7);

}  // namespace ghostcell
