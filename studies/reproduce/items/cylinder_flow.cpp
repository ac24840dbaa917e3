#include <fmt/format.h>

#include "ghostcell/run/case.hpp"
#include "studies/reproduce/growth.hpp"
#include "studies/reproduce/paper_runs.hpp"

namespace ghostcell {
namespace {

constexpr double trouble_angle_margin = 15;

std::vector<Job> cylinder_flow_jobs(bool quick) {
  return {cylinder_job(quick, 100, Scheme::cgc), cylinder_job(quick, 100, Scheme::hgc),
          cylinder_job(quick, 100, Scheme::cgc_es),
          cylinder_job(quick, 100, Scheme::cgc, WallFlux::closed)};
}

Check trouble_angle_claim(const std::string& name, const BatchRun& run) {
  const Published paper =
      published("paper", "cylinder_cgc", 100, "trouble_angle").value_or(Published{});
  std::optional<double> angle;
  if (run.summary && run.summary->trouble) angle = run.summary->trouble->angle;
  return word_claim(
      name + ": where the trouble begins",
      fmt::format("near {}° (taken as ±{}°)", paper.printed, trouble_angle_margin),
      angle ? fmt::format("{:.0f}°", degrees_from_front(*angle)) : "none at the wall",
      angle && std::abs(degrees_from_front(*angle) - paper.value) <= trouble_angle_margin);
}

void add_cylinder_claims(Section& section) {
  for (const Scheme scheme : {Scheme::cgc, Scheme::hgc, Scheme::cgc_es}) {
    const Vec<2> alpha = walls_of(cylinder_job(section.quick, 100, scheme)).alpha_max();
    for (int a = 0; a < 2; ++a) {
      section.add_if_resolved(
          number_claim(fmt::format("{}: largest α along {}", scheme_label(scheme), "xy"[a]),
                       published("paper", "cylinder_" + scheme_name(scheme), 100,
                                 fmt::format("alpha_{}", "xy"[a])),
                       std::nullopt, alpha[a]));
    }
  }
  for (const Scheme scheme : {Scheme::hgc, Scheme::cgc_es}) {
    const BatchRun& run = section.result(cylinder_job(section.quick, 100, scheme));
    Check sheds = word_claim(scheme_label(scheme), "periodic shedding", fate_of(run),
                             run.status() == "periodic");
    if (section.quick && run.status() == "unsteady") sheds.bound = Check::Bound::none;  // too short
    section.add(sheds);
  }
  for (const WallFlux flux : {WallFlux::interpolated, WallFlux::closed}) {
    const BatchRun& run = section.result(cylinder_job(section.quick, 100, Scheme::cgc, flux));
    section.add_if_resolved(oscillation_claim(scheme_label(Scheme::cgc, flux), run));
    section.add_if_resolved(trouble_angle_claim(scheme_label(Scheme::cgc, flux), run));
  }
}

Panel cylinder_wall_panel(const Section& section, const std::string& column,
                          const std::string& symbol) {
  Panel panel{"Mean " + symbol, {R"($\theta$, degrees)", Interval{0, 360}}, {symbol}};
  const auto add = [&](Scheme scheme, WallFlux flux, Mark mark) {
    const BatchRun& run = section.result(cylinder_job(section.quick, 100, scheme, flux));
    if (run.status() == "diverged") return;
    panel.layers.push_back(run_curve(run, "surface.csv", "angle", column,
                                     {mark, scheme_label(scheme, flux), scheme_colour(scheme)}));
  };
  add(Scheme::cgc, WallFlux::interpolated, Mark::dashed);
  add(Scheme::cgc, WallFlux::closed, Mark::line);
  add(Scheme::hgc, WallFlux::interpolated, Mark::line);
  add(Scheme::cgc_es, WallFlux::interpolated, Mark::dashed);
  if (column == "cp") {
    const Table li = published_table("cylinder_cp_re100");
    panel.layers.push_back(
        {Mark::rings, "Li et al. 2016", "k", "o", 3.5, li.numbers("angle"), li.numbers("cp")});
  }
  return panel;
}

/// The paper's main claim, in a sentence and a picture.
void add_headline(Section& section) {
  Figure figure{"headline", "", 3, 0.98, true};
  Panel history{"The largest speed", {R"($t\,U/d$)"}, {R"(max $|\mathbf{u}|/U$)", {}, true}};
  std::vector<std::string> fates;
  const StartOfRun classical = watch_start(cylinder_job(section.quick, 100, Scheme::cgc));
  for (const Scheme scheme : {Scheme::cgc, Scheme::hgc, Scheme::cgc_es}) {
    const Job job = cylinder_job(section.quick, 100, scheme);
    const BatchRun& run = section.result(job);
    fates.push_back(fmt::format(
        "{} (largest α {:.2f}) {}", scheme_label(scheme), run.alpha_max().value_or(NAN),
        run.sound() ? "is stable"
        : run.status() == "oscillating"
            ? "oscillates"
            : fmt::format("diverges within {} steps", run.summary ? run.summary->steps + 1 : 1)));
    const StartOfRun start = scheme == Scheme::cgc ? classical : watch_start(job, &classical);
    if (scheme != Scheme::cgc_es)
      figure.panels.push_back(growth_panel(scheme_label(scheme), start));
    history.layers.push_back({scheme == Scheme::cgc_es ? Mark::dashed : Mark::line,
                              scheme_label(scheme), scheme_colour(scheme), "", 1.6, start.times,
                              start.peak_speeds});
  }
  section.conclude(fmt::format("On {} round a cylinder at Re 100, {}; {}; and {}.",
                               section.quick ? "a coarse grid" : "the paper's grid", fates[0],
                               fates[1], fates[2]));
  figure.caption =
      "The start of the flow round the cylinder at Re 100, in steps of a quarter of the usual "
      "length. (a) and (b) show the speed in the same cells at the same moment, where CGC's is "
      "largest. (c) shows how the largest speed got there.";
  figure.panels.push_back(history);
  letter_panels(figure);
  section.findings.emplace_back(std::move(figure));
}

void write_cylinder_flow(Section& section) {
  section.add(Paragraph{
      "The paper does not give the flux through wall faces, on which CGC's fate depends, so CGC is "
      "shown with the usual interpolated flux and with closed faces. Nor does it give the distance "
      "from the inlet (here 15 d) or how the grid lies on the body, which sets the largest α. Runs "
      "stop once their statistics have settled, before the paper's t = 229.8."});
  add_cylinder_claims(section);
  add_headline(section);
  const auto run = [&](Scheme scheme, WallFlux flux = WallFlux::interpolated) -> const BatchRun& {
    return section.result(cylinder_job(section.quick, 100, scheme, flux));
  };
  const BatchRun& classical = longer_lived(run(Scheme::cgc), run(Scheme::cgc, WallFlux::closed));
  const std::string classical_name = scheme_label(
      Scheme::cgc, &classical == &run(Scheme::cgc) ? WallFlux::interpolated : WallFlux::closed);
  const ViewBox view{{-1, 1.8}, {-1, 1}};
  Panel classical_forces{"Forces, " + classical_name, {R"($t\,U/d$)"}, {"$C_d$, $C_l$"}};
  Panel stable_forces{"Forces, HGC and CGC_ES", classical_forces.x, classical_forces.y};
  add_force_history(classical_forces, classical, Scheme::cgc);
  add_force_history(stable_forces, run(Scheme::hgc), Scheme::hgc, 1.8);
  add_force_history(stable_forces, run(Scheme::cgc_es), Scheme::cgc_es, 0.8);
  frame_after(classical_forces, 3);
  frame_after(stable_forces, 3);
  Figure figure{
      "figure_5",
      "Figure 5. The cylinder at Re 100, with Cp measured from the pressure at the inflow. " +
          failure_caption(classical_name, classical) +
          " A run that diverged has no curve in (c) and (d). θ runs from the front over "
          "the top. The paper's own comparison curves are not at hand: the circles are Li, "
          "Xie, Huang and Xu's immersed-boundary computation, read off their figure."};
  figure.panels = {pressure_panel(classical_name, classical, view, {-1.5, 1.5}),
                   pressure_panel("HGC", run(Scheme::hgc), view, {-1.5, 1.5}),
                   cylinder_wall_panel(section, "cp", "$C_p$"),
                   cylinder_wall_panel(section, "cf", "$C_f$"),
                   classical_forces,
                   stable_forces};
  letter_panels(figure);
  section.add(figure);
}

}  // namespace

Item cylinder_flow_item() {
  return {"figure-5", "Figure 5: the cylinder at Re 100", cylinder_flow_jobs, write_cylinder_flow};
}

}  // namespace ghostcell
