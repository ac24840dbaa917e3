// The flow along the walls: Cp and Cf, now and as means over time.
#pragma once

#include "studies/case/case.hpp"
#include "studies/run/averages.hpp"

namespace ghostcell {

/// The values at all wall sites, and the pressure that Cp is measured from, as one list of numbers
/// that can be averaged and stored.
template <int Dim>
struct WallFlow {
  static constexpr int per_site = Dim + 3;
  std::vector<double> values;

  double reference_pressure() const { return values.back(); }
  SiteValues<Dim> site(std::size_t index) const {
    const double* own = &values[index * per_site];
    SiteValues<Dim> found{own[0], {}, own[1], own[2]};
    std::copy_n(own + 3, Dim, found.stress.begin());
    return found;
  }
};

/// The reference pressure is the mean over the inflows; without one it is zero. Collective.
template <int Dim>
void sample_wall_flow(Simulation<Dim>& simulation, WallFlow<Dim>& flow);

/// Means of the wall flow over the last whole period, and from a given time on.
template <int Dim>
class WallMeans {
 public:
  explicit WallMeans(std::optional<double> from) : from_(from) {}

  /// `period` is the best guess at the flow's period, or 0. Collective.
  void add(Simulation<Dim>& simulation, double period);
  std::optional<WallFlow<Dim>> over_last_period() const;
  std::optional<WallFlow<Dim>> since_start() const;
  void exchange(Archive<Dim>& archive);

 private:
  std::optional<double> from_;
  WallFlow<Dim> sample_;
  RunningMean since_start_;
  RunningMean this_period_;
  std::vector<double> last_period_;
};

/// One wall site in the terms of surface.csv.
template <int Dim>
struct WallCoefficients {
  double cp = 0;
  Vec<Dim> friction;  ///< the viscous traction, scaled like Cp
  /// Its component clockwise round a body in 2D, and in 3D along the wall towards +x.
  double cf = 0;
};

template <int Dim>
WallCoefficients<Dim> wall_coefficients(const Case& setup, const WallSite<Dim>& site,
                                        const WallFlow<Dim>& flow, std::size_t index);

/// In degrees from the front (-x) of a body's centre. It runs over the top to 360, except round
/// a solid that is not extruded, where it is the polar angle.
template <int Dim>
double angle_from_front(const CaseBody& body, const Vec<Dim>& point);

/// The middle of a body's bounds; along an extruded body, the middle of the domain.
template <int Dim>
Vec<Dim> body_middle(const CaseBody& body, const Grid<Dim>& grid);

}  // namespace ghostcell
