#include <fmt/format.h>

#include "studies/reproduce/paper_runs.hpp"

namespace ghostcell {
namespace {

template <class Visit>
void for_each_flux_run(bool quick, Visit visit) {
  for (const double reynolds : {40, 100}) {
    for (const WallFlux flux : {WallFlux::interpolated, WallFlux::closed}) {
      for (const Scheme scheme : {Scheme::hgc, Scheme::cgc, Scheme::cgc_es, Scheme::image_point}) {
        visit(cylinder_job(quick, reynolds, scheme, flux), reynolds, scheme, flux);
      }
    }
  }
}

std::vector<Job> wall_flux_jobs(bool quick) {
  std::vector<Job> jobs;
  for_each_flux_run(quick, [&](const Job& job, auto...) { jobs.push_back(job); });
  return jobs;
}

void write_wall_flux(Section& section) {
  section.add(Paragraph{
      "The paper does not say what crosses a face between a fluid cell and a ghost. By default it "
      "is the interpolated velocity, projected like any other; with method.wall_flux = \"closed\" "
      "it is the wall's own. Here every scheme runs under both."});
  Figure wall{"wall_flux_cp", "The wall pressure of the runs that did not diverge, unfiltered."};
  Figure failures{
      "wall_flux_failures",
      "The runs that are not sound. Of one that diverges, the speed in the cells where its mode "
      "grows; of one that oscillates, the last pressure, with a ring where the trouble began."};
  wall.shared_legend = true;
  for_each_flux_run(section.quick, [&](const Job& job, double re, Scheme scheme, WallFlux flux) {
    const BatchRun& run = section.result(job);
    const std::string name = fmt::format("Re {}, {}", re, scheme_label(scheme, flux));
    const std::optional<double> drag = run.body().cd;
    section.add(word_claim(name, "", fate_of(run) + (drag ? ", Cd " + shown(drag) : ""), false));
    if (scheme == Scheme::hgc) {
      wall.panels.push_back(
          {fmt::format("Re {}, {} faces", re, flux == WallFlux::closed ? "closed" : "interpolated"),
           {R"($\theta$, degrees)", Interval{0, 360}},
           {"$C_p$"}});
    }
    if (run.status() != "diverged") {
      wall.panels.back().layers.push_back(
          run_curve(run, "surface.csv", "angle", "cp",
                    {Mark::line, scheme_label(scheme), scheme_colour(scheme), "", 0.9}));
    }
    if (!run.sound()) {
      failures.panels.push_back(pressure_panel(name, run, {{-1, 1.2}, {-0.8, 0.8}}, {-1.5, 1.5}));
    }
  });
  letter_panels(wall);
  letter_panels(failures);
  section.add(wall);
  if (!failures.panels.empty()) section.add(failures);
}

}  // namespace

Item wall_flux_item() {
  return {"wall-flux", "Wall-face flux: every scheme under both settings", wall_flux_jobs,
          write_wall_flux};
}

}  // namespace ghostcell
