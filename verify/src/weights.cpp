// The closed-form weights against the first row of the inverse of the paper's matrix V.
#include <fmt/format.h>

#include <Eigen/LU>
#include <random>

#include "ghostcell/solver/stopwatch.hpp"
#include "verify/src/specimens.hpp"
#include "verify/src/study.hpp"

namespace ghostcell::verify {
namespace {

constexpr int stencils_per_check = 50'000;
constexpr double large_condition = 100;  // above it, inversion itself loses digits in proportion

template <int Dim>
using StencilMatrix = Eigen::Matrix<double, stencil_corners<Dim>, stencil_corners<Dim>>;

/// Stencil `number` of a series that goes through every sign of the normal, every set of zero
/// components, both sides of the wall, and compact and extended stencils, on cells of up to 16:1.
template <int Dim>
Ghost<Dim> random_stencil(int number, std::mt19937_64& random) {
  const auto digit = [&](int base) { return std::exchange(number, number / base) % base; };
  const auto between = [&](double low, double high) {
    return low + (high - low) * 0x1p-64 * static_cast<double>(random());
  };
  const int negative = digit(1 << Dim);
  const int zero = digit((1 << Dim) - 1);
  const bool fluid_side = digit(2) == 1;
  const bool extended = digit(2) == 1;
  Ghost<Dim> ghost;
  double reach = INFINITY;  // along the normal, from the ghost to the end of its stencil
  for (int a = 0; a < Dim; ++a) {
    const int sign = (negative >> a & 1) != 0 ? -1 : 1;
    ghost.far[a] = sign * (extended ? static_cast<int>(between(1, 5)) : 1);
    ghost.span[a] = ghost.far[a] * std::exp2(between(-2, 2));
    ghost.normal[a] = (zero >> a & 1) != 0 ? 0 : sign * std::exp2(between(-6, 0));
  }
  ghost.normal = ghost.normal / norm(ghost.normal);
  for (int a = 0; a < Dim; ++a) reach = std::min(reach, std::abs(ghost.span[a] / ghost.normal[a]));
  const double psi = reach * (fluid_side ? between(-0.5, 0) : between(0, 0.99));
  for (int a = 0; a < Dim; ++a) ghost.alpha[a] = psi * ghost.normal[a] / ghost.span[a];
  return ghost;
}

/// The product of the coordinates whose bits are set in `term`.
template <int Dim>
double monomial(int term, const Vec<Dim>& x) {
  double product = 1;
  for (int a = 0; a < Dim; ++a) product *= (term >> a & 1) != 0 ? x[a] : 1;
  return product;
}

/// With the origin at the ghost. Row 0 is the wall's condition and row c belongs to corner c.
template <int Dim>
StencilMatrix<Dim> matrix_v(const Ghost<Dim>& ghost, Condition condition) {
  StencilMatrix<Dim> v;
  const Vec<Dim> wall = ghost.to_wall();
  for (int term = 0; term < stencil_corners<Dim>; ++term) {
    const double at_far = monomial(term, ghost.span);
    for (int c = 1; c < stencil_corners<Dim>; ++c) v(c, term) = (term & ~c) == 0 ? at_far : 0;
    v(0, term) = condition == Condition::dirichlet ? monomial(term, wall) : 0;
    for (int a = 0; a < Dim && condition == Condition::neumann; ++a) {
      if ((term >> a & 1) != 0) v(0, term) += ghost.normal[a] * monomial(term ^ (1 << a), wall);
    }
  }
  return v;
}

template <int Dim>
Weights<Dim> first_row(const StencilMatrix<Dim>& inverse) {
  Weights<Dim> weights{{}, inverse(0, 0)};
  for (int c = 1; c < stencil_corners<Dim>; ++c) weights.corner[c] = inverse(0, c);
  return weights;
}

template <int Dim>
double relative_difference(const Weights<Dim>& found, const Weights<Dim>& expected) {
  double difference = std::abs(found.wall - expected.wall);
  double size = std::abs(expected.wall);
  for (int c = 0; c < stencil_corners<Dim>; ++c) {
    difference = worse(difference, std::abs(found.corner[c] - expected.corner[c]));
    size = std::max(size, std::abs(expected.corner[c]));
  }
  return difference / size;
}

template <int Dim>
void compare_with_inverse(const Parts<Dim>& parts, Condition condition, Findings& findings) {
  std::mt19937_64 random(Dim);
  double largest = 0;
  for (int number = 0; number < stencils_per_check; ++number) {
    const Ghost<Dim> ghost = random_stencil<Dim>(number, random);
    const StencilMatrix<Dim> v = matrix_v(ghost, condition);
    const StencilMatrix<Dim> inverse = v.inverse();
    const double scale = std::max(1.0, v.norm() * inverse.norm() / large_condition);
    const double difference =
        relative_difference(parts.weights(ghost, condition), first_row<Dim>(inverse));
    largest = worse(largest, difference / scale);
  }
  findings.at_most(
      "difference",
      fmt::format("closed form against inverted V, worst of {} stencils", stencils_per_check),
      largest, 1e-12);
}

/// The time to find one ghost's value, with all data in the cache.
template <int Dim, class WeightsOf>
double nanoseconds_per_ghost(std::size_t count, const WeightsOf& weights_of) {
  std::vector<double> values(count + stencil_corners<Dim>, 1.0);
  const double seconds = best_seconds(10, [&] {
    double total = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const Weights<Dim>& weights = weights_of(i);
      double value = weights.wall * values[i];
      for (int c = 1; c < stencil_corners<Dim>; ++c) value += weights.corner[c] * values[i + c];
      total += value;
    }
    [[maybe_unused]] const volatile double kept = total;
  });
  return 1e9 * seconds / count;
}

template <int Dim>
void report_costs(Condition condition, Findings& findings) {
  constexpr int count = 2000;
  std::mt19937_64 random(Dim);
  std::vector<Ghost<Dim>> ghosts(count);
  std::vector<Weights<Dim>> stored(count);
  for (int i = 0; i < count; ++i) {
    ghosts[i] = random_stencil<Dim>(i, random);
    stored[i] = closed_form_weights(ghosts[i], condition);
  }
  const auto closed = [&](std::size_t i) { return closed_form_weights(ghosts[i], condition); };
  const auto inverted = [&](std::size_t i) {
    return first_row<Dim>(matrix_v(ghosts[i], condition).inverse());
  };
  const auto looked_up = [&](std::size_t i) -> const Weights<Dim>& { return stored[i]; };
  findings.report("speed", "ns per ghost",
                  {{"closed_form", nanoseconds_per_ghost<Dim>(count, closed)},
                   {"inversion", nanoseconds_per_ghost<Dim>(count, inverted)},
                   {"stored", nanoseconds_per_ghost<Dim>(count, looked_up)}});
  findings.report("memory", "bytes per ghost",
                  {{"geometry", sizeof(Ghost<Dim>)},
                   {"stored_weights", sizeof(Weights<Dim>)},
                   {"stored_weights_and_cells", sizeof(Relation<Dim>)}});
}

template <int Dim>
void add_weights_in(Catalogue& catalogue) {
  for (const Condition condition : both_conditions) {
    catalogue.push_back({fmt::format("weights.{}d.{}", Dim, name_of(condition)),
                         [=](const Subject& subject, Findings& findings) {
                           compare_with_inverse(subject.in<Dim>(), condition, findings);
                           report_costs<Dim>(condition, findings);
                         }});
  }
}

}  // namespace

void add_weights_studies(Catalogue& catalogue) {
  add_weights_in<2>(catalogue);
  add_weights_in<3>(catalogue);
}

}  // namespace ghostcell::verify
