#include "recon/src/shapes/cubic.hpp"

namespace ghostcell::shapes {
namespace {

/// A polynomial by its Bernstein coefficients. It has no more roots than they have sign changes.
template <std::size_t Terms>
struct Bernstein {
  std::array<double, Terms> coefficient{};

  int sign_changes() const {
    int changes = 0;
    for (std::size_t i = 1; i < Terms; ++i) {
      if ((coefficient[i - 1] < 0) != (coefficient[i] < 0)) ++changes;
    }
    return changes;
  }

  /// De Casteljau's division at the middle.
  std::array<Bernstein, 2> halves() const {
    std::array<Bernstein, 2> half{*this, *this};
    auto& row = half[1].coefficient;
    for (std::size_t level = 1; level < Terms; ++level) {
      for (std::size_t i = 0; i + level < Terms; ++i) row[i] = (row[i] + row[i + 1]) / 2;
      half[0].coefficient[level] = row[0];
    }
    return half;
  }

  std::array<double, 2> value_and_slope(double t) const {
    std::array<double, Terms> row = coefficient;
    for (std::size_t size = Terms - 1; size > 1; --size) {
      for (std::size_t i = 0; i < size; ++i) row[i] += t * (row[i + 1] - row[i]);
    }
    return {row[0] + t * (row[1] - row[0]), (Terms - 1) * (row[1] - row[0])};
  }

  /// Newton's method within a shrinking bracket, for ends of opposite sign.
  double root() const {
    double low = 0;
    double high = 1;
    double t = coefficient.front() / (coefficient.front() - coefficient.back());
    for (int iteration = 0; iteration < 60; ++iteration) {
      const auto [value, slope] = value_and_slope(t);
      ((value < 0) == (coefficient.front() < 0) ? low : high) = t;
      const double next = t - value / slope;
      if (std::abs(next - t) < 1e-10) return std::clamp(next, 0.0, 1.0);
      t = next > low && next < high ? next : (low + high) / 2;
    }
    return t;
  }

  /// Calls visit(t, rising) wherever the sign changes.
  template <class Visit>
  void for_each_root(const Visit& visit, double begin = 0, double width = 1) const {
    const int changes = sign_changes();
    if (changes > 1 && width > 1e-9) {
      const auto [first, second] = halves();
      first.for_each_root(visit, begin, width / 2);
      second.for_each_root(visit, begin + width / 2, width / 2);
    } else if (changes % 2 == 1) {
      visit(begin + width * root(), coefficient.front() < 0);
    }
  }
};

}  // namespace

Vec<2> Cubic::at(double t) const {
  const double s = 1 - t;
  return control[0] + 3 * s * s * t * (control[1] - control[0]) +
         3 * s * t * t * (control[2] - control[0]) + t * t * t * (control[3] - control[0]);
}

Vec<2> Cubic::slope(double t) const {
  const double s = 1 - t;
  return 3 * s * s * (control[1] - control[0]) + 6 * s * t * (control[2] - control[1]) +
         3 * t * t * (control[3] - control[2]);
}

Bounds<2> Cubic::bounds() const {
  Bounds<2> box = bounds_of(std::array{control[0], control[3]});
  for (int a = 0; a < 2; ++a) {
    Bernstein<3> derivative;
    for (int i = 0; i < 3; ++i) derivative.coefficient[i] = control[i + 1][a] - control[i][a];
    derivative.for_each_root([&](double t, bool) { enclose(box, at(t)); });
  }
  return box;
}

void Cubic::offer_feet(const Vec<2>& x, NearestFoot<2>& nearest) const {
  const auto offer = [&](const Vec<2>& point, double t, int freedom) {
    if (norm(x - point) > nearest.reach()) return;
    const Vec<2> tangent = normalised(slope(t));
    nearest.offer({point, {tangent[1], -tangent[0]}, freedom});
  };
  // The derivative of the squared distance, (curve - x) . slope, as a product of Bernstein forms.
  constexpr std::array<double, 4> choose_3{1, 3, 3, 1};
  constexpr std::array<double, 3> choose_2{1, 2, 1};
  constexpr std::array<double, 6> choose_5{1, 5, 10, 10, 5, 1};
  Bernstein<6> derivative;
  for (int i = 0; i < 4; ++i) {
    for (int j = 0; j < 3; ++j) {
      derivative.coefficient[i + j] += choose_3[i] * choose_2[j] / choose_5[i + j] *
                                       dot(control[i] - x, control[j + 1] - control[j]);
    }
  }
  derivative.for_each_root([&](double t, bool rising) {
    if (!rising) return;
    const Vec<2> point = at(t);
    const bool is_end =
        std::min(norm(point - control[0]), norm(point - control[3])) <= nearest.tie();
    if (!is_end) offer(point, t, 1);
  });
  offer(control[0], 0, 0);
  offer(control[3], 1, 0);
}

}  // namespace ghostcell::shapes
