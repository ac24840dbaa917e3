#include <fmt/format.h>
#include <fmt/ranges.h>

#include "ghostcell/run/case.hpp"
#include "studies/reproduce/paper_runs.hpp"

namespace ghostcell {
namespace {

constexpr std::array flux_item_reynolds{40.0, 100.0};

template <class Visit>
void for_each_flux_run(bool quick, Visit visit) {
  for (const WallFlux flux : {WallFlux::interpolated, WallFlux::closed, WallFlux::conservative}) {
    for (const double reynolds : flux_item_reynolds) {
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

/// CGC's fate with conservative faces, beside that with interpolated ones and HGC's drag.
std::string conservative_cgc_finding(const Section& section) {
  std::vector<std::string> clauses;
  for (const double reynolds : flux_item_reynolds) {
    const auto run = [&](Scheme scheme, WallFlux flux) -> const BatchRun& {
      return section.result(cylinder_job(section.quick, reynolds, scheme, flux));
    };
    const BatchRun& classical = run(Scheme::cgc, WallFlux::conservative);
    const std::optional<double> drag = classical.body().cd;
    const std::optional<double> hybrid = run(Scheme::hgc, WallFlux::conservative).body().cd;
    const std::string comparison = drag && hybrid ? fmt::format(", its drag {:.2g} % from HGC's",
                                                                100 * std::abs(*drag / *hybrid - 1))
                                                  : "";
    clauses.push_back(fmt::format("at Re {}: {}{} (with interpolated faces: {})", reynolds,
                                  classical.status(), comparison,
                                  run(Scheme::cgc, WallFlux::interpolated).status()));
  }
  return fmt::format("CGC with conservative wall faces, {}.", fmt::join(clauses, "; "));
}

void write_wall_flux(Section& section) {
  section.add(Paragraph{
      "The paper does not say what crosses a face between a fluid cell and a ghost. In our runs of "
      "the paper it is the interpolated velocity, projected like any other. With method.wall_flux "
      "= \"closed\" it is the wall's own, and \"conservative\" adds the flow between the face and "
      "the wall. Here every scheme runs under all three."});
  const std::string finding = conservative_cgc_finding(section);
  section.add(Paragraph{finding});
  section.conclude(finding);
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
      wall.panels.push_back({fmt::format("Re {}, {} faces", re, wall_flux_name(flux)),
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
  return {"wall-flux", "Wall-face flux: every scheme under each setting", wall_flux_jobs,
          write_wall_flux};
}

}  // namespace ghostcell
