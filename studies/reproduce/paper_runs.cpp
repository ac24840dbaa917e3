#include "studies/reproduce/paper_runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "ghostcell/run/case.hpp"
#include "studies/output/files.hpp"
#include "studies/reproduce/growth.hpp"

namespace ghostcell {
namespace {

Job paper_job(const std::string& base, const std::string& name, Scheme scheme, WallFlux flux) {
  const std::string suffix = flux == WallFlux::interpolated ? "" : "-" + wall_flux_name(flux);
  return {fmt::format("{}-{}{}", name, scheme_name(scheme), suffix),
          base,
          {"method.scheme=" + scheme_name(scheme), "method.wall_flux=" + wall_flux_name(flux),
           // The paper prints three digits.
           "time.stop=settled", "time.steady_tolerance=1e-3", "time.settled_tolerance=2e-3"}};
}

}  // namespace

Job cylinder_job(bool quick, double reynolds, Scheme scheme, WallFlux flux) {
  Job job = paper_job("cylinder", fmt::format("cylinder-re{}", reynolds), scheme, flux);
  job.settings.push_back(fmt::format("flow.reynolds={}", reynolds));
  // An unstable run can creep on with ever shorter steps. A sound one needs fewer than these.
  job.settings.emplace_back(quick ? "time.steps=5000" : "time.steps=20000");
  if (quick) {
    // The largest alpha jumps about with the spacing. This one gives CGC that of the paper's grid.
    job.settings.insert(job.settings.end(), {"grid.spacing=0.0536", "grid.stretch=1.07",
                                             "grid.uniform={x=[-0.66,0.9],y=[-0.66,0.66]}"});
  }
  return job;
}

Job airfoil_job(bool quick, Scheme scheme, WallFlux flux) {
  Job job = paper_job("airfoil", "airfoil", scheme, flux);
  job.settings.emplace_back("time.accelerate=false");  // the figure shows the history
  // CGC never settles here, and creeps on with short steps. The others stop once they are steady.
  if (scheme == Scheme::cgc)
    job.settings.emplace_back(quick ? "time.steps=3000" : "time.steps=8000");
  if (quick)
    job.settings.insert(job.settings.end(),
                        {"grid.spacing=0.01", "grid.stretch=1.1", "time.end=10"});
  return job;
}

Walls<2> walls_of(const Job& job) {
  return checked_walls(make_problem<2>(load_case(job.base, job.settings)));
}

std::string scheme_label(Scheme scheme, WallFlux flux) {
  std::string label = scheme_name(scheme);
  for (char& letter : label) letter = static_cast<char>(std::toupper(letter));
  if (scheme == Scheme::image_point) label = "image point";
  return flux == WallFlux::interpolated ? label : label + ", " + wall_flux_name(flux) + " faces";
}

std::string scheme_colour(Scheme scheme) { return fmt::format("C{}", static_cast<int>(scheme)); }

std::string fate_of(const BatchRun& run) {
  if (!run.summary) return run.status();
  if (!run.summary->trouble) {
    if (run.summary->status != Status::unsteady) return run.status();
    return fmt::format("sound, but not settled by t = {:.3g}", run.summary->time);
  }
  const Trouble& trouble = *run.summary->trouble;
  std::string fate = fmt::format("{}, beginning at t = {:.3g}", run.status(), trouble.time);
  if (trouble.angle && run.job.base == "cylinder") {
    fate += fmt::format(", {:.0f}° from the front", degrees_from_front(*trouble.angle));
  } else if (trouble.at.size() >= 2) {
    fate += fmt::format(", at ({:.2f}, {:.2f})", trouble.at[0], trouble.at[1]);
  }
  return fate;
}

const BatchRun& longer_lived(const BatchRun& first, const BatchRun& second) {
  const auto life = [](const BatchRun& run) { return run.summary ? run.summary->time : 0; };
  return life(second) > life(first) ? second : first;
}

Check sound_claim(const std::string& subject, const BatchRun& run) {
  return word_claim(subject, "stable", fate_of(run), run.sound());
}

Check oscillation_claim(const std::string& subject, const BatchRun& run) {
  return word_claim(subject, "bounded, with spurious oscillations", fate_of(run),
                    run.summary && run.summary->status == Status::oscillating);
}

Panel pressure_panel(const std::string& title, const BatchRun& run, ViewBox view, Interval range) {
  if (run.status() == "diverged") return growth_panel(title, watch_start(run.job));
  Panel panel{title, {"$x$", view.x}, {"$y$", view.y}, true};
  if (!run.summary) return panel;
  panel.title += fmt::format(", $t$ = {:.3g}", run.summary->field_time);
  panel.field = FieldMap{run.folder, "pressure", 2, range};
  if (const std::optional<Trouble>& trouble = run.summary->trouble;
      trouble && trouble->at.size() >= 2) {
    panel.layers.push_back(Layer{Mark::rings, "", "k", "o", 16});
    panel.layers.back().add(trouble->at[0], trouble->at[1]);
  }
  return panel;
}

std::string failure_caption(const std::string& name, const BatchRun& run) {
  const std::string lead =
      fmt::format("(a) and (e) show “{}”, which lived longer of the two CGC runs", name);
  if (run.status() == "diverged") return lead + "; (a) is the mode that grows in it.";
  return lead + (run.sound() ? ", and is sound." : "; the ring marks where its trouble began.");
}

Layer run_curve(const BatchRun& run, const std::string& file, const std::string& x,
                const std::string& y, Layer style) {
  if (!run.summary) return style;
  const Table columns = Table::from_csv(read_file(run.folder / file));
  style.x = columns.numbers(x);
  style.y = columns.numbers(y);
  if (x == "angle" && !style.x.empty()) {  // the wall may start just short of a full turn
    const auto front = std::min_element(style.x.begin(), style.x.end()) - style.x.begin();
    std::rotate(style.x.begin(), style.x.begin() + front, style.x.end());
    std::rotate(style.y.begin(), style.y.begin() + front, style.y.end());
  }
  if (file == "surface.csv" && !style.x.empty()) {  // the paper's bodies are closed
    style.add(style.x[0] + (x == "angle" ? 360 : 0), style.y[0]);
  }
  return style;
}

void add_force_history(Panel& panel, const BatchRun& run, Scheme scheme, double width) {
  const std::string label = scheme_label(scheme);
  for (const bool drag : {true, false}) {
    panel.layers.push_back(
        run_curve(run, "forces.csv", "time", drag ? "cd_0" : "cl_0",
                  {drag ? Mark::line : Mark::dashed, (drag ? "$C_d$, " : "$C_l$, ") + label,
                   scheme_colour(scheme), "", width}));
  }
}

void frame_after(Panel& panel, double from) {
  double low = std::numeric_limits<double>::infinity();
  double high = -low;
  for (const Layer& layer : panel.layers) {
    for (std::size_t i = 0; i < layer.x.size(); ++i) {
      if (layer.x[i] < from || !std::isfinite(layer.y[i])) continue;
      low = std::min(low, layer.y[i]);
      high = std::max(high, layer.y[i]);
    }
  }
  if (low < high) panel.y.range = Interval{low - 0.1 * (high - low), high + 0.35 * (high - low)};
}

void letter_panels(Figure& figure) {
  char letter = 'a';
  for (Panel& panel : figure.panels) panel.title = fmt::format("({}) {}", letter++, panel.title);
}

}  // namespace ghostcell
