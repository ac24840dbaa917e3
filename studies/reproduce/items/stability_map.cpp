#include <fmt/format.h>

#include <array>

#include "ghostcell/verify/alpha_max.hpp"
#include "studies/report/status_marks.hpp"
#include "studies/reproduce/paper_runs.hpp"

namespace ghostcell {
namespace {

constexpr double paper_courant = 1.7;
constexpr double map_end_time = 10;

struct MapPoint {
  double alpha_limit = 0;
  double reynolds = 0;
  double courant = 0;
};

std::vector<MapPoint> map_points(bool quick) {
  using List = std::vector<double>;
  std::vector<MapPoint> points;
  for (const double limit : quick ? List{0.5, 0.75, 0.85, 0.9, 0.99}
                                  : List{0.5, 0.65, 0.75, 0.8, 0.85, 0.9, 0.95, 0.99}) {
    for (const double reynolds : quick ? List{1, 10, 100} : List{1, 3, 10, 30, 100, 300}) {
      points.push_back({limit, reynolds, paper_courant});
    }
    for (const double courant : quick ? List{0.5, 1, 2.5} : List{0.25, 0.5, 1, 2.1, 2.5, 3}) {
      points.push_back({limit, 100, courant});
    }
  }
  return points;
}

Job map_job(const MapPoint& point, bool quick) {
  // Off the grid's axes of symmetry the ghosts have many different alphas.
  return {
      fmt::format("map-alpha{}-re{}-courant{}", point.alpha_limit, point.reynolds, point.courant),
      "cylinder",
      {"method.scheme=cgc_es", fmt::format("method.alpha_limit={}", point.alpha_limit),
       fmt::format("flow.reynolds={}", point.reynolds),
       fmt::format("time.courant={}", point.courant), fmt::format("time.end={}", map_end_time),
       "time.steps=4000", "flow.disturbance=0", "body.0.center=[0.011,0.017]", "domain.x=[-5,10]",
       "domain.y=[-5,5]", "boundary.x_max={type=\"outflow\",sponge=2}",
       quick ? "grid.spacing=0.06" : "grid.spacing=0.04", "grid.stretch=1.12",
       "grid.uniform={x=[-0.72,0.72],y=[-0.72,0.72]}", "output.fields=false"}};
}

std::vector<Job> map_jobs(bool quick) {
  std::vector<Job> jobs;
  for (const MapPoint& point : map_points(quick)) jobs.push_back(map_job(point, quick));
  return jobs;
}

Figure empty_map() {
  const PlotAxis alpha{R"(largest $\alpha$ of the run)", Interval{0.4, 1}};
  Figure figure{"stability_map",
                fmt::format("The cylinder with CGC_ES, up to t = {}. Each row is one alpha_limit, "
                            "drawn at the largest α that it leaves. The line is the limit of "
                            "linear advection beside a wall, which ends at the Courant number √3.",
                            map_end_time),
                2, 0.85, true};
  figure.panels = {{fmt::format("Courant number {}", paper_courant), {"Re", {}, true}, alpha},
                   {"Re 100", {"Courant number"}, alpha}};
  return figure;
}

void add_linear_limits(Figure& figure) {
  Layer level{Mark::dashed, "linear limit", "k"};
  Layer curve = level;
  level.add(0.7, verify::closed_form_alpha_max(paper_courant))
      .add(430, verify::closed_form_alpha_max(paper_courant));
  for (int i = 1; i <= 50; ++i) {
    const double courant = std::sqrt(3.0) * i / 50;
    curve.add(courant, verify::closed_form_alpha_max(courant));
  }
  curve.add(curve.x.back(), 0);
  figure.panels[0].layers.push_back(level);
  figure.panels[1].layers.push_back(curve);
}

void write_map(Section& section) {
  section.add(
      Paragraph{"Raising alpha_limit from 0.5 towards 1 turns CGC_ES into CGC by degrees, and so "
                "finds the limit of the nonlinear flow. The grid is coarse and the domain small."});
  Figure figure = empty_map();
  int within = 0;
  int failed_within = 0;
  std::optional<double> largest_sound;
  std::optional<double> smallest_failed;
  for (const MapPoint& point : map_points(section.quick)) {
    const BatchRun& run = section.result(map_job(point, section.quick));
    const double alpha = run.alpha_max().value_or(point.alpha_limit);
    const std::string status = run.sound() ? "sound" : run.status();
    if (point.courant == paper_courant) {
      mark_status(figure.panels[0], status, point.reynolds, alpha);
      if (run.sound()) largest_sound = std::max(alpha, largest_sound.value_or(alpha));
      if (!run.sound()) smallest_failed = std::min(alpha, smallest_failed.value_or(alpha));
    }
    if (point.reynolds == 100) mark_status(figure.panels[1], status, point.courant, alpha);
    if (point.courant <= paper_courant && alpha <= verify::closed_form_alpha_max(point.courant)) {
      ++within;
      if (!run.sound()) ++failed_within;
    }
  }
  section.add(number_claim("linear limit of α at Courant 1.7",
                           published("paper", "advection", 0, "alpha_limit"), {},
                           verify::closed_form_alpha_max(paper_courant)));
  section.add(word_claim("runs within the linear limit", "the limit is sufficient",
                         fmt::format("{} of {} are sound", within - failed_within, within),
                         failed_within == 0));
  section.add(number_claim("largest α of a sound run at Courant 1.7", {}, {}, largest_sound));
  section.add(number_claim("smallest α of a failed run at Courant 1.7", {}, {}, smallest_failed));
  add_linear_limits(figure);
  letter_panels(figure);
  section.add(figure);
}

}  // namespace

Item stability_map_item() {
  return {"stability-map", "Stability map (beyond the paper)", map_jobs, write_map};
}

}  // namespace ghostcell
