// A wall velocity that is linear in space, which can be continued into the fluid as it is.
#pragma once

#include "ghostcell/recon/wall_fluxes.hpp"

namespace ghostcell::detail {

template <int Dim>
struct LinearVelocity {
  Vec<Dim> centre{};
  Vec<Dim> value{};                 ///< there
  PerAxis<Vec<Dim>, Dim> slopes{};  ///< along each axis

  Vec<Dim> at(const Vec<Dim>& x) const {
    Vec<Dim> velocity = value;
    for (int a = 0; a < Dim; ++a) velocity += (x[a] - centre[a]) * slopes[a];
    return velocity;
  }
  void add(const RigidMotion<Dim>& motion) {
    value = at(motion.centre) + motion.velocity;
    centre = motion.centre;
    for (int a = 0; a < Dim; ++a) {
      slopes[a] += RigidMotion<Dim>{{}, {}, motion.spin}.at(Vec<Dim>::unit(a));
    }
  }
};

/// Finds the bodies whose given velocity is linear.
template <int Dim>
class LinearParts {
 public:
  explicit LinearParts(std::size_t bodies) : sums_(bodies), parts_(bodies) {}

  /// Moves those bodies' velocities from `given` into the result. The samples from `first` on
  /// decide it.
  std::span<LinearVelocity<Dim>> take_from(std::span<const WallSample<Dim>> samples,
                                           std::size_t first, std::span<Vec<Dim>> given);

 private:
  struct Sums {
    double count = 0;
    PerAxis<Vec<Dim>, Dim> spread{};
    double miss = 0;
    double speed = 0;
  };

  std::vector<Sums> sums_;
  std::vector<LinearVelocity<Dim>> parts_;
};

}  // namespace ghostcell::detail
