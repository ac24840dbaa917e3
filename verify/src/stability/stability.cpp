// The linear analysis behind the paper's criterion alpha <= alpha_max.
#include <fmt/format.h>

#include <algorithm>

#include "ghostcell/verify/alpha_max.hpp"
#include "verify/src/specimens.hpp"
#include "verify/src/stability/spectrum.hpp"
#include "verify/src/study.hpp"

namespace ghostcell::verify {
namespace {

constexpr double paper_courant = 1.7;
constexpr double paper_alpha_max = 0.77;

/// A wall along the grid, in one or two dimensions.
template <int Dim>
Advection aligned_advection(const Subject& subject, double alpha) {
  return Dim == 1 ? line_advection(subject, alpha)
                  : plane_advection(subject, Scheme::cgc, 0, alpha);
}

template <int Dim>
void check_alpha_max(const Subject& subject, Findings& findings) {
  const std::vector<double> courants =
      Dim == 1 ? std::vector{0.1, 0.3, 0.5, 0.7, 0.9, 1.1, 1.3, 1.5, paper_courant}
               : std::vector{0.8, paper_courant};
  std::vector<double> computed;
  std::vector<double> closed_form;
  double difference = 0;
  double half_growth = 0;
  const Spectrum half(aligned_advection<Dim>(subject, 0.5));
  for (const double courant : courants) {
    computed.push_back(last_where(0.01, 0.999, [&](double alpha) {
      return Spectrum(aligned_advection<Dim>(subject, alpha)).stable(courant);
    }));
    closed_form.push_back(closed_form_alpha_max(courant));
    difference = worse(difference, std::abs(computed.back() - closed_form.back()));
    half_growth = worse(half_growth, half.growth(courant));
  }
  findings.at_most("closed_form", "alpha_max from the eigenvalues against its closed form",
                   difference, 1e-4);
  findings.at_most("paper",
                   fmt::format("alpha_max = {:.4f} at Courant {} against the paper's {}",
                               computed.back(), paper_courant, paper_alpha_max),
                   std::abs(computed.back() - paper_alpha_max), 0.005);
  findings.at_most("half", "growth per step at alpha = 0.5, up to Courant 1.7", half_growth, 1);
  findings.series.push_back(
      {"alpha_max", {{"courant", courants}, {"computed", computed}, {"closed_form", closed_form}}});
}

/// Negative values of alpha are those of ghosts on the fluid side.
void check_hybrid_range(const Subject& subject, Findings& findings) {
  double growth = 0;
  for (int tenth = -5; tenth <= 5; ++tenth) {
    const Spectrum spectrum(line_advection(subject, tenth / 10.0));
    for (const double courant : {0.1, 1.0, paper_courant}) {
      growth = worse(growth, spectrum.growth(courant));
    }
  }
  findings.at_most("growth", "growth per step for alpha from -0.5 to 0.5", growth, 1);
}

template <int Dim>
void check_integration(const Subject& subject, Findings& findings) {
  const double limit = closed_form_alpha_max(paper_courant);
  double difference = 0;
  for (const double alpha : {0.5, limit - 0.005, limit + 0.005, 0.85}) {
    const Advection advection = aligned_advection<Dim>(subject, alpha);
    const double growth = integrated_growth(advection, paper_courant);
    const double predicted = Spectrum(advection).growth(paper_courant);
    difference = worse(difference, std::abs(growth / predicted - 1));
    const std::string about = fmt::format("growth per step in time at alpha = {:.3f}", alpha);
    if (alpha == limit - 0.005) findings.at_most("below_limit", about, growth, 1);
    if (alpha == limit + 0.005) findings.at_least("above_limit", about, growth, 1);
  }
  findings.at_most("rate", "growth in time against the eigenvalues', relative", difference, 0.005);
}

/// Real tags and stencils at tilted walls, where the ghosts depend on each other.
void check_tilted_walls(const Subject& subject, const NamedScheme& named, Findings& findings) {
  std::vector<double> alphas;
  std::vector<double> growths;
  double growth_within_limit = 0;
  double unstable = 0;
  const double limit = named.claims.stable_alpha ? named.claims.stable_alpha(paper_courant) : 0;
  for (const double tilt : {0, 4, 11, 23, 34, 45}) {
    for (const double offset : {0.07, 0.27, 0.47, 0.67, 0.87}) {
      const Advection advection = plane_advection(subject, named.scheme, tilt, offset);
      alphas.push_back(advection.alpha);
      growths.push_back(Spectrum(advection).growth(paper_courant));
      if (growths.back() > 1) ++unstable;
      if (advection.alpha <= limit) {
        growth_within_limit = worse(growth_within_limit, growths.back());
      }
    }
  }
  if (named.claims.stable_alpha) {
    findings.at_most(
        "growth",
        fmt::format("growth per step at Courant 1.7, over {}",
                    std::ranges::max(alphas) <= limit ? "all walls" : "walls within alpha_max"),
        growth_within_limit, 1);
  }
  findings.report("walls", "straight walls", {{"tried", alphas.size()}, {"unstable", unstable}});
  findings.series.push_back({"tilted", {{"alpha", alphas}, {"growth", growths}}});
}

/// Maps the pseudospectra of dt A over the upper half plane; the lower half is its mirror image.
/// Returns the most that a perturbation of size epsilon <= 0.1 adds to the growth, over epsilon.
double map_pseudospectra(const Advection& advection, const std::string& name, Findings& findings) {
  const Spectrum spectrum(advection);
  std::vector<double> real;
  std::vector<double> imaginary;
  std::vector<double> epsilon;
  double sensitivity = 0;
  for_each_cell(CellBox<2>{{-52, 0}, {8, 33}}, [&](const Index<2>& node) {
    const Complex z(0.08 * (node[0] + 0.5), 0.08 * node[1]);
    real.push_back(z.real());
    imaginary.push_back(z.imag());
    epsilon.push_back(paper_courant * spectrum.epsilon(z / paper_courant));
    if (epsilon.back() > 0.1) return;
    sensitivity = worse(sensitivity, (rk3_growth(z) - 1) / epsilon.back());
  });
  findings.series.push_back({name + ".map", {{"re", real}, {"im", imaginary}, {"eps", epsilon}}});
  real.clear();
  imaginary.clear();
  for (const Complex lambda : spectrum.eigenvalues()) {
    real.push_back(paper_courant * lambda.real());
    imaginary.push_back(paper_courant * lambda.imag());
  }
  findings.series.push_back(
      {name + ".eigenvalues", {{"re", real}, {"im", imaginary}, {"alpha", {advection.alpha}}}});
  return sensitivity;
}

template <int Dim>
void check_pseudospectra(const Subject& subject, Findings& findings) {
  const auto advection = [&](Scheme scheme, double alpha) {
    return Dim == 1 ? line_advection(subject, alpha) : plane_advection(subject, scheme, 11, 0.82);
  };
  // For a normal matrix this is the slope of the growth factor, at most 1.8 up to Courant 1.7.
  findings.at_most("stable", "growth added by a perturbation, over its size, for alpha <= 0.5",
                   map_pseudospectra(advection(Scheme::hgc, 0.5), "stable", findings), 2);
  findings.at_least("unstable", "the same beyond alpha_max",
                    map_pseudospectra(advection(Scheme::cgc, 0.81), "unstable", findings), 10);
}

}  // namespace

/// For w = alpha / (1 - alpha) > 1 the wall has a mode with lambda = -(w - 1/w) / 2, which must
/// stay within the reach of RK3 along the negative real axis.
double closed_form_alpha_max(double courant) {
  const double k = last_where(1, 3, [](double x) { return rk3_growth(-x) <= 1; }) / courant;
  const double w = k + std::sqrt(k * k + 1);
  return w / (1 + w);
}

void add_stability_studies(Catalogue& catalogue) {
  catalogue.insert(catalogue.end(), {{"stability.alpha_max.1d", check_alpha_max<1>},
                                     {"stability.alpha_max.2d", check_alpha_max<2>},
                                     {"stability.hybrid_range", check_hybrid_range},
                                     {"stability.integration.1d", check_integration<1>},
                                     {"stability.integration.2d", check_integration<2>},
                                     {"stability.pseudospectra.1d", check_pseudospectra<1>},
                                     {"stability.pseudospectra.2d", check_pseudospectra<2>}});
  for (const NamedScheme& named : all_schemes(2)) {
    catalogue.push_back({fmt::format("stability.tilted.{}", named.name),
                         [=](const Subject& subject, Findings& findings) {
                           check_tilted_walls(subject, named, findings);
                         }});
  }
}

}  // namespace ghostcell::verify
