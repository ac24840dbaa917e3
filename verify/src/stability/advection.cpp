#include "verify/src/stability/advection.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <random>

#include "verify/src/specimens.hpp"

namespace ghostcell::verify {
namespace {

constexpr int line_cells = 32;
constexpr int plane_cells = 10;

class HalfPlane final : public Shape<2> {
 public:
  HalfPlane(const Vec<2>& point, const Vec<2>& normal) : point_(point), normal_(normal) {}
  WallPoint<2> nearest(const Vec<2>& x) const override {
    const double distance = dot(x - point_, normal_);
    return {x - distance * normal_, normal_, distance};
  }
  Bounds<2> bounds() const override { return {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}}; }

 private:
  Vec<2> point_;
  Vec<2> normal_;
};

std::vector<double> plane_rate(const Walls<2>& walls, const std::vector<Index<2>>& fluid,
                               const Vec<2>& velocity, const std::vector<double>& phi) {
  CellValues<2> values(walls.grid, 0);
  const FieldView<2> field = values.view();
  for (std::size_t i = 0; i < fluid.size(); ++i) field(fluid[i]) = phi[i];
  fill_ghosts(walls, field, Condition::dirichlet, [](const Vec<2>&, const Vec<2>&) { return 0; });
  std::vector<double> rate(phi.size());
  for (std::size_t i = 0; i < fluid.size(); ++i) {
    for (int a = 0; a < 2; ++a) {
      Index<2> before = fluid[i];
      Index<2> after = fluid[i];
      const double upstream = --before[a] < 0 ? -phi[i] : field(before);
      const double downstream = ++after[a] == plane_cells ? phi[i] : field(after);
      rate[i] -= velocity[a] * (downstream - upstream) / 2;
    }
  }
  return rate;
}

void runge_kutta_step(const Advection& advection, double dt, std::vector<double>& phi) {
  constexpr std::array gamma{8.0 / 15, 5.0 / 12, 3.0 / 4};
  constexpr std::array zeta{0.0, -17.0 / 60, -5.0 / 12};
  std::vector<double> earlier(phi.size());
  for (int stage = 0; stage < 3; ++stage) {
    std::vector<double> rate = advection.rate(phi);
    for (std::size_t i = 0; i < phi.size(); ++i) {
      phi[i] += dt * (gamma[stage] * rate[i] + zeta[stage] * earlier[i]);
    }
    earlier = std::move(rate);
  }
}

}  // namespace

Advection line_advection(const Subject& subject, double alpha) {
  const Ghost<2> ghost{{0, 0}, {1, 1}, {1, 1}, {alpha, 0}, {1, 0}};
  return line_advection(std::vector{subject.in<2>().weights(ghost, Condition::dirichlet).corner[1]},
                        alpha);
}

Advection line_advection(const std::vector<double>& weights, double alpha) {
  return {line_cells, alpha, [weights](const std::vector<double>& phi) {
            const double ghost =
                std::inner_product(weights.begin(), weights.end(), phi.begin(), 0.0);
            std::vector<double> rate(line_cells);
            for (int i = 0; i < line_cells; ++i) {
              const double upstream = i == 0 ? ghost : phi[i - 1];
              rate[i] = -(phi[std::min(i + 1, line_cells - 1)] - upstream) / 2;
            }
            return rate;
          }};
}

Advection plane_advection(const Subject& subject, Scheme scheme, double tilt, double offset) {
  const double angle = tilt * std::numbers::pi / 180;
  const Vec<2> normal{std::cos(angle), std::sin(angle)};
  const Axis axis = uniform_axis(0, plane_cells, plane_cells);
  const auto wall = std::make_shared<HalfPlane>(Vec<2>{2.5, 3.5} + offset * normal, normal);
  const Walls<2> walls = subject.walls<2>({{axis, axis}}, {{wall}}, {scheme});
  std::vector<Index<2>> fluid;
  for_each_cell(walls.grid.box(), [&](const Index<2>& cell) {
    if (walls.tags(cell) == Tag::fluid) fluid.push_back(cell);
  });
  const Vec<2> velocity = normal / (normal[0] + normal[1]);
  return {static_cast<int>(fluid.size()), std::max(walls.alpha_max()[0], walls.alpha_max()[1]),
          [=](const std::vector<double>& phi) { return plane_rate(walls, fluid, velocity, phi); }};
}

double integrated_growth(const Advection& advection, double courant) {
  constexpr int steps = 1000;
  std::mt19937_64 random(1);
  std::vector<double> phi(advection.size);
  for (double& value : phi) value = 0x1p-63 * static_cast<double>(random()) - 1;
  double log_growth = 0;
  for (int step = -steps; step < steps; ++step) {
    runge_kutta_step(advection, courant, phi);
    const double size = std::sqrt(std::inner_product(phi.begin(), phi.end(), phi.begin(), 0.0));
    for (double& value : phi) value /= size;
    if (step >= 0) log_growth += std::log(size);
  }
  return std::exp(log_growth / steps);
}

double last_where(double low, double high, const std::function<bool(double)>& holds) {
  while (high - low > 1e-6) {
    const double middle = (low + high) / 2;
    (holds(middle) ? low : high) = middle;
  }
  return low;
}

}  // namespace ghostcell::verify
