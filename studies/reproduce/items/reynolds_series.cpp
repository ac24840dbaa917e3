#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "studies/reproduce/paper_runs.hpp"

namespace ghostcell {
namespace {

constexpr std::array series_reynolds{1.0, 20.0, 40.0, 60.0, 80.0, 95.0, 100.0, 105.0, 150.0};

std::vector<Job> series_jobs(bool quick) {
  std::vector<Job> jobs;
  for (const double reynolds : series_reynolds) {
    jobs.push_back(cylinder_job(quick, reynolds, Scheme::hgc));
    jobs.push_back(cylinder_job(quick, reynolds, Scheme::cgc));
    jobs.push_back(cylinder_job(quick, reynolds, Scheme::cgc, WallFlux::closed));
  }
  return jobs;
}

/// Williamson 1988, Phys. Fluids 31:2742: a fit to experiments from Re 49 to 180.
double williamson_strouhal(double reynolds) {
  return -3.3265 / reynolds + 0.1816 + 1.6e-4 * reynolds;
}

Layer published_points(const std::string& quantity, const std::string& label) {
  Layer points{Mark::rings, label, "k", "s", 6};
  for (const Published& entry : published_series("literature", "cylinder", quantity)) {
    points.add(entry.reynolds, entry.value);
  }
  return points;
}

Figure series_figure(const Section& section) {
  Layer drag{Mark::joined, "HGC", scheme_colour(Scheme::hgc)};
  Layer strouhal = drag;
  for (const double reynolds : series_reynolds) {
    const BodySummary body =
        section.result(cylinder_job(section.quick, reynolds, Scheme::hgc)).body();
    if (body.cd && reynolds > 1) drag.add(reynolds, *body.cd);
    if (body.strouhal) strouhal.add(reynolds, *body.strouhal);
  }
  Layer fit{Mark::dashed, "Williamson 1988, experiment", "#777777"};
  for (int reynolds = 50; reynolds <= 160; reynolds += 5) {
    fit.add(reynolds, williamson_strouhal(reynolds));
  }
  Figure figure{"reynolds_series",
                "HGC in the paper's box, beside published values for unbounded flow. Re 1 is in "
                "the table only."};
  figure.panels = {{"Drag, by momentum exchange", {"Re"}, {"$C_d$"}},
                   {"Shedding frequency", {"Re"}, {"St"}}};
  figure.panels[0].layers = {drag, published_points("cd", "Fornberg; Gautier et al.; Qu et al.")};
  figure.panels[1].layers = {strouhal, published_points("strouhal", "Qu et al. 2013"), fit};
  letter_panels(figure);
  return figure;
}

void write_series(Section& section) {
  section.add(
      Paragraph{"The paper has HGC stable at every Reynolds number, and CGC diverging below Re 100 "
                "and oscillating from there on. It gives no forces for this series."});
  Table table{
      "reynolds_series_table",
      "The published values are for unbounded flow: Fornberg 1980, Gautier et al. 2013 and Qu et "
      "al. 2013.",
      {"Re", "HGC", "Cd", "published Cd", "St", "published St", "CGC", "CGC, closed faces"}};
  for (const double reynolds : series_reynolds) {
    const BatchRun& hybrid = section.result(cylinder_job(section.quick, reynolds, Scheme::hgc));
    const auto known = [&](const char* quantity) {
      const auto entry = published("literature", "cylinder", reynolds, quantity);
      return entry ? entry->printed : shown({});
    };
    section.add(sound_claim(fmt::format("Re {}, HGC", reynolds), hybrid));
    std::vector<Cell> row{fmt::format("{}", reynolds),   hybrid.status(),
                          shown(hybrid.body().cd),       known("cd"),
                          shown(hybrid.body().strouhal), known("strouhal")};
    for (const WallFlux flux : {WallFlux::interpolated, WallFlux::closed}) {
      const BatchRun& run =
          section.result(cylinder_job(section.quick, reynolds, Scheme::cgc, flux));
      const std::string name = fmt::format("Re {}, {}", reynolds, scheme_label(Scheme::cgc, flux));
      section.add_if_resolved(
          reynolds < 100 ? word_claim(name, "diverges", fate_of(run), run.status() == "diverged")
                         : oscillation_claim(name, run));
      row.emplace_back(run.status());
    }
    table.add_cells(row);
  }
  section.add(table);
  const auto sound = [&](Scheme scheme, WallFlux flux) {
    return std::ranges::count_if(series_reynolds, [&](double reynolds) {
      return section.result(cylinder_job(section.quick, reynolds, scheme, flux)).sound();
    });
  };
  section.conclude(fmt::format(
      "Of {} Reynolds numbers from {} to {}, HGC is stable at {} and CGC at {}. How CGC fails "
      "depends on the flux through the wall's faces, which the paper does not state: with closed "
      "faces it is stable at {}.",
      series_reynolds.size(), series_reynolds.front(), series_reynolds.back(),
      sound(Scheme::hgc, WallFlux::interpolated), sound(Scheme::cgc, WallFlux::interpolated),
      sound(Scheme::cgc, WallFlux::closed)));
  section.add(series_figure(section));
}

}  // namespace

Item reynolds_series_item() {
  return {"reynolds", "Reynolds series: CGC and HGC from Re 1 to 150", series_jobs, write_series};
}

}  // namespace ghostcell
