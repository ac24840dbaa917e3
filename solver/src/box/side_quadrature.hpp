// Means of a given quantity over the faces of a side, also where it jumps within a face.
#pragma once

#include "solver/src/box/domain.hpp"

namespace ghostcell {

template <int Dim>
class SideQuadrature {
 public:
  /// The quantity as a vector, at a place and time.
  using Sampler = std::function<Vec<Dim>(const Vec<Dim>&, double)>;

  SideQuadrature() = default;
  /// For the faces of `cells`, in the order of for_each_section_cell. Each gets Gauss's rule of
  /// two points, on as many pieces as the quantity needs at a few times. Order 4 works with values
  /// at the centres, and takes those where it is smooth.
  template <class T>
  SideQuadrature(const Problem<Dim>& problem, int side, const CellBox<Dim>& cells,
                 const Given<Dim, T>& given) {
    const Sampler sample = [&](const Vec<Dim>& x, double time) {
      if constexpr (std::is_same_v<T, double>) {
        return given(x, time) * Vec<Dim>::unit(0);
      } else {
        return given(x, time);
      }
    };
    if (given && !given.uniform) lay_points(problem, side, cells, sample, given.varies_until);
  }

  template <class T>
  T mean(const Given<Dim, T>& given, std::size_t face, const Vec<Dim>& centre, double time) const {
    if (first_point_.empty()) return given(centre, time);
    T sum{};
    for (std::size_t k = first_point_[face]; k < first_point_[face + 1]; ++k) {
      sum += points_[k].weight * given(points_[k].at, time);
    }
    return sum;
  }

 private:
  struct Point {
    Vec<Dim> at;
    double weight = 0;
  };

  void lay_points(const Problem<Dim>& problem, int side, const CellBox<Dim>& cells,
                  const Sampler& sample, double varies_until);

  std::vector<Point> points_;
  std::vector<std::size_t> first_point_;
};

}  // namespace ghostcell
