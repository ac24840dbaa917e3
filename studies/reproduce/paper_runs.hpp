// The runs behind the paper's results, which the items share, and the ways of showing them.
#pragma once

#include <string>
#include <vector>

#include "ghostcell/solver/problem.hpp"
#include "studies/reproduce/item.hpp"

namespace ghostcell {

Job cylinder_job(bool quick, double reynolds, Scheme scheme,
                 WallFlux flux = WallFlux::interpolated);
Job airfoil_job(bool quick, Scheme scheme, WallFlux flux = WallFlux::interpolated);

/// The walls of a 2D job, without running it.
Walls<2> walls_of(const Job& job);

/// "HGC", or "HGC, closed faces".
std::string scheme_label(Scheme scheme, WallFlux flux = WallFlux::interpolated);
std::string scheme_colour(Scheme scheme);

/// From 0 to 180, on either side of the body.
inline double degrees_from_front(double angle) { return std::abs(std::remainder(angle, 360.0)); }

/// The status, and for a run that is not sound when and where its trouble began.
std::string fate_of(const BatchRun& run);
const BatchRun& longer_lived(const BatchRun& first, const BatchRun& second);
/// The paper has this scheme stay sound.
Check sound_claim(const std::string& subject, const BatchRun& run);
/// The paper has it stay bounded with spurious oscillations.
Check oscillation_claim(const std::string& subject, const BatchRun& run);

struct ViewBox {
  Interval x;
  Interval y;
};

/// The last field, with a ring where any trouble began. Of a run that diverged, its growing mode.
Panel pressure_panel(const std::string& title, const BatchRun& run, ViewBox view, Interval range);
/// What panels (a) and (e) show, of the CGC run that lived longer.
std::string failure_caption(const std::string& name, const BatchRun& run);
/// One column of a run's forces.csv or surface.csv against another.
Layer run_curve(const BatchRun& run, const std::string& file, const std::string& x,
                const std::string& y, Layer style);
/// Drag and lift against time.
void add_force_history(Panel& panel, const BatchRun& run, Scheme scheme, double width = 0);
/// Sets the range of y so that the jolt of the start, before `from`, does not flatten the rest.
void frame_after(Panel& panel, double from);
/// Puts (a), (b), ... before the titles.
void letter_panels(Figure& figure);

}  // namespace ghostcell
