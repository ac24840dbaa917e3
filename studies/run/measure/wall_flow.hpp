// The flow along the walls: Cp and Cf, now and as means over time.
#pragma once

#include "ghostcell/run/case.hpp"
#include "studies/run/measure/averages.hpp"
#include "studies/run/measure/rigid_wall.hpp"

namespace ghostcell {

/// What a force is divided by to give its coefficient.
double reference_force(const Case& setup);
/// Positive where the scalar enters the fluid.
double nusselt_number(const Case& setup, double flux_per_area);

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

/// Collective.
template <int Dim>
void sample_wall_flow(Simulation<Dim>& simulation, WallFlow<Dim>& flow);

/// Means of the wall flow over the last whole period, and from a given time on.
template <int Dim>
class WallMeans {
 public:
  explicit WallMeans(std::optional<double> from) : from_(from) {}

  /// Whether the mean from the given time on has begun.
  bool averages_at(double time) const { return from_ && time >= *from_; }
  /// `period` is the best guess at the flow's period, or 0.
  void add(double time, const WallFlow<Dim>& sample, double period);
  std::optional<WallFlow<Dim>> over_last_period() const;
  std::optional<WallFlow<Dim>> since_start() const;
  void serialise(Archive<Dim>& archive);

 private:
  std::optional<double> from_;
  RunningMean since_start_;
  RunningMean this_period_;
  std::vector<double> last_period_;
};

/// One wall site in the terms of surface.csv.
template <int Dim>
struct WallCoefficients {
  double cp = 0;
  Vec<Dim> friction;  ///< the viscous traction, scaled like Cp
  /// Its component clockwise round a body in 2D, and in 3D along the wall downstream.
  double cf = 0;
};

template <int Dim>
WallCoefficients<Dim> wall_coefficients(const Case& setup, const WallSite<Dim>& site,
                                        const WallFlow<Dim>& flow, std::size_t index);

template <int Dim>
std::optional<double> mean_wall_scalar(const Surface<Dim>& surface, const WallFlow<Dim>& flow,
                                       int body);

/// The integral of the magnitude of the viscous traction over a body's wall.
template <int Dim>
double gross_friction(const Surface<Dim>& surface, const WallFlow<Dim>& flow, int body);

/// The stream's direction as a body meets it: within the plane of an extruded one. Without such a
/// direction it is +x.
Vec<3> downstream_of(const Case& setup, int body);

/// In degrees round a body's centre from its front, which faces the stream, or did before it moved.
/// It runs clockwise to 360, except round a solid that is not extruded, where it is the polar
/// angle.
template <int Dim>
double angle_from_front(const Case& setup, const Simulation<Dim>& simulation, int body,
                        const Vec<Dim>& point);

}  // namespace ghostcell
