#include "solver/src/motion/body_mass.hpp"

#include <algorithm>

#include "solver/src/wall_motion.hpp"

namespace ghostcell {
namespace {

/// Parts that overlap count once.
template <int Dim>
class JoinedParts final : public Shape<Dim> {
 public:
  JoinedParts(const Problem<Dim>& problem, int body) {
    for (int part = body; part < problem.obstacles.size() && whole_of(problem, part) == body;
         ++part)
      parts_.push_back(problem.obstacles[part].body.shape);
  }

  WallPoint<Dim> nearest(const Vec<Dim>& x) const override {
    WallPoint<Dim> best = parts_.front()->nearest(x);
    for (std::size_t k = 1; k < parts_.size(); ++k) {
      const WallPoint<Dim> wall = parts_[k]->nearest(x);
      if (wall.distance < best.distance) best = wall;
    }
    return best;
  }
  Bounds<Dim> bounds() const override {
    Bounds<Dim> all = parts_.front()->bounds();
    for (const ShapePtr<Dim>& part : parts_) {
      for (int a = 0; a < Dim; ++a) {
        all.low[a] = std::min(all.low[a], part->bounds().low[a]);
        all.high[a] = std::max(all.high[a], part->bounds().high[a]);
      }
    }
    return all;
  }

 private:
  std::vector<ShapePtr<Dim>> parts_;
};

/// The domain, or along a periodic axis the period that is centred on the body.
template <int Dim>
Bounds<Dim> domain_round(const Grid<Dim>& grid, const Bounds<Dim>& body) {
  Bounds<Dim> domain;
  for (int a = 0; a < Dim; ++a) {
    const double middle = (body.low[a] + body.high[a]) / 2;
    const bool centred = grid[a].periodic() && std::isfinite(middle);
    domain.low[a] = centred ? middle - grid[a].length() / 2 : grid[a].low();
    domain.high[a] = domain.low[a] + grid[a].length();
  }
  return domain;
}

/// Columns c for which the sum of c c^T is the matrix: Cholesky's factor.
template <int Dim>
PerAxis<Vec<Dim>, Dim> cholesky_columns(PerAxis<Vec<Dim>, Dim> matrix) {
  for (int a = 0; a < Dim; ++a) {
    matrix[a] = matrix[a] / std::sqrt(matrix[a][a]);
    for (int b = a + 1; b < Dim; ++b) matrix[b] -= matrix[a][b] * matrix[a];
  }
  return matrix;
}

}  // namespace

template <int Dim>
BodyMass<Dim> body_mass(const Problem<Dim>& problem, int body) {
  const Obstacle<Dim>& obstacle = problem.obstacles[body];
  const Motion<Dim>& motion = obstacle.motion.value();
  const JoinedParts<Dim> shape(problem, body);
  const ShapeMoments<Dim> moments =
      moments_within(shape, domain_round(problem.grid, shape.bounds()), motion.axis);
  BodyMass<Dim> found;
  found.volume = moments.volume;
  // The subdivision's round-off must not unbalance a symmetric body.
  const bool centred =
      norm(moments.centroid - obstacle.pivot) < 1e-9 * std::pow(moments.volume, 1.0 / Dim);
  found.centroid = centred ? obstacle.pivot : moments.centroid;
  const Vec<Dim> lever = spun(motion.axis, found.centroid - obstacle.pivot);
  found.fluid_inertia = moments.inertia + moments.volume * dot(lever, lever);
  found.mass = motion.density ? *motion.density * moments.volume : motion.mass;
  found.inertia = motion.inertia.value_or(found.mass / moments.volume * found.fluid_inertia);
  const PerAxis<Vec<Dim>, Dim> spreads = cholesky_columns<Dim>(moments.covariance);
  for (int k = 0; k < 2 * Dim; ++k)
    found.quadrature[k] = found.centroid + (k % 2 == 0 ? 1 : -1) * std::sqrt(Dim) * spreads[k / 2];
  return found;
}

template BodyMass<2> body_mass(const Problem<2>&, int);
template BodyMass<3> body_mass(const Problem<3>&, int);

}  // namespace ghostcell
