#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "studies/reproduce/paper_runs.hpp"

namespace ghostcell {
namespace {

std::vector<Job> airfoil_flow_jobs(bool quick) {
  return {airfoil_job(quick, Scheme::hgc), airfoil_job(quick, Scheme::cgc),
          airfoil_job(quick, Scheme::cgc, WallFlux::closed)};
}

Panel airfoil_wall_panel(const Section& section, const std::string& column,
                         const std::string& symbol) {
  Panel panel{symbol, {"$x/l$"}, {symbol}};
  const auto add = [&](Scheme scheme, WallFlux flux, Mark mark) {
    const BatchRun& run = section.result(airfoil_job(section.quick, scheme, flux));
    if (run.status() == "diverged") return;
    panel.layers.push_back(run_curve(run, "surface.csv", "x", column,
                                     {mark, scheme_label(scheme, flux), scheme_colour(scheme)}));
  };
  add(Scheme::hgc, WallFlux::interpolated, Mark::line);
  frame_after(panel, -HUGE_VAL);  // before CGC's spikes can flatten the curve
  add(Scheme::cgc, WallFlux::interpolated, Mark::dashed);
  add(Scheme::cgc, WallFlux::closed, Mark::line);
  std::reverse(panel.layers.begin(), panel.layers.end());
  return panel;
}

void write_airfoil_flow(Section& section) {
  section.add(
      Paragraph{"NACA 0008 at Re 2000 and 4 degrees. The paper's forces are far from the reference "
                "that it quotes itself, so both are given. A steady run stops early, long before "
                "the paper's t = 123.8."});
  const BatchRun& hybrid = section.result(airfoil_job(section.quick, Scheme::hgc));
  const BatchRun& open = section.result(airfoil_job(section.quick, Scheme::cgc));
  const BatchRun& closed =
      section.result(airfoil_job(section.quick, Scheme::cgc, WallFlux::closed));
  const auto paper = [](const char* name) { return published("paper", "airfoil_hgc", 2000, name); };
  const auto best = [](const char* name) { return published("literature", "airfoil", 2000, name); };
  const BodySummary body = hybrid.body();
  section.add_if_resolved(
      number_claim("HGC: Cd, surface formulas", paper("cd"), best("cd"), body.surface.cd));
  section.add_if_resolved(
      number_claim("HGC: Cl, surface formulas", paper("cl"), best("cl"), body.surface.cl));
  section.add_if_resolved(number_claim("HGC: Cd, momentum exchange", {}, best("cd"), body.cd));
  section.add_if_resolved(number_claim("HGC: Cl, momentum exchange", {}, best("cl"), body.cl));
  section.add_if_resolved(
      word_claim("HGC", "steady", fate_of(hybrid), hybrid.status() == "steady"));
  section.add_if_resolved(oscillation_claim("CGC", open));
  section.add_if_resolved(oscillation_claim(scheme_label(Scheme::cgc, WallFlux::closed), closed));
  if (body.cd && body.cl && !section.quick) {
    section.conclude(fmt::format(
        "On the airfoil HGC gives Cd {:.3g} and Cl {:.3g}. The paper has {} and {}, and the "
        "reference that it quotes has {} and {}.",
        *body.cd, *body.cl, paper("cd").value_or(Published{}).printed,
        paper("cl").value_or(Published{}).printed, best("cd").value_or(Published{}).printed,
        best("cl").value_or(Published{}).printed));
  }

  const BatchRun& classical = longer_lived(open, closed);
  const std::string classical_name =
      scheme_label(Scheme::cgc, &classical == &open ? WallFlux::interpolated : WallFlux::closed);
  const ViewBox view{{-0.25, 1.25}, {-0.55, 0.5}};
  Panel classical_forces{"Forces, " + classical_name, {R"($t\,U/l$)"}, {"$C_d$, $C_l$"}};
  Panel hybrid_forces{"Forces, HGC", classical_forces.x, classical_forces.y};
  add_force_history(classical_forces, classical, Scheme::cgc);
  add_force_history(hybrid_forces, hybrid, Scheme::hgc);
  frame_after(classical_forces, 0.3);
  frame_after(hybrid_forces, 0.3);
  Figure figure{"figure_7",
                "Figure 7. " + failure_caption(classical_name, classical) +
                    " Cf is positive clockwise round the airfoil. A run that diverged has no curve "
                    "in (c) and (d), whose range is HGC's. Mateescu and Abdo's Cp, which the paper "
                    "overlays, is not at hand."};
  figure.panels = {pressure_panel(classical_name, classical, view, {-0.75, 0.75}),
                   pressure_panel("HGC", hybrid, view, {-0.75, 0.75}),
                   airfoil_wall_panel(section, "cp", "$C_p$"),
                   airfoil_wall_panel(section, "cf", "$C_f$"),
                   classical_forces,
                   hybrid_forces};
  letter_panels(figure);
  section.add(figure);
}

}  // namespace

Item airfoil_flow_item() {
  return {"figure-7", "Figure 7: the airfoil at Re 2000", airfoil_flow_jobs, write_airfoil_flow};
}

}  // namespace ghostcell
