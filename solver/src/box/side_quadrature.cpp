#include "solver/src/box/side_quadrature.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace ghostcell {
namespace {

/// A rectangle within a face, which is flat along the side's axis.
template <int Dim>
struct FacePiece {
  Vec<Dim> low;
  Vec<Dim> size;
  double share = 1;  ///< of the face's area
  double error = 0;  ///< share times the largest fourth difference
  int roughest = 0;  ///< the axis of that difference
};

template <int Dim>
class FaceSplitter {
 public:
  FaceSplitter(int normal, const typename SideQuadrature<Dim>::Sampler& sample,
               std::vector<double> times)
      : normal_(normal), sample_(sample), times_(std::move(times)) {}

  /// Halves the worst piece until all are smooth. One piece is enough if nothing is found.
  std::vector<FacePiece<Dim>> split(const FacePiece<Dim>& face, double tolerance) const {
    const std::size_t most_pieces = times_.size() == 1 ? 128 : 32;
    std::vector<FacePiece<Dim>> pieces{face};
    for (const int axis : {(normal_ + 1) % Dim, (normal_ + Dim - 1) % Dim}) {
      for (std::size_t k = pieces.size(); k-- > 0;) halve(pieces, k, axis);
    }
    for (FacePiece<Dim>& piece : pieces) judge(piece);
    for (bool first = true; pieces.size() < most_pieces; first = false) {
      const auto worst = std::ranges::max_element(pieces, {}, &FacePiece<Dim>::error);
      if (!(worst->error > tolerance))
        return first && is_plain(face, tolerance) ? std::vector{face} : pieces;
      // All that are nearly as bad, so that round-off does not decide between mirror images.
      const double limit = 0.4137 * worst->error;
      for (std::size_t k = pieces.size(); k-- > 0;) {
        if (pieces[k].error < limit) continue;
        halve(pieces, k, pieces[k].roughest);
        judge(pieces[k]);
        judge(pieces.back());
      }
    }
    return pieces;
  }

  /// A jump may lie just on the border of two pieces.
  bool is_plain(FacePiece<Dim> face, double tolerance) const {
    judge(face);
    return !(face.error > 1e4 * tolerance);
  }

 private:
  static void halve(std::vector<FacePiece<Dim>>& pieces, std::size_t k, int axis) {
    pieces[k].size[axis] /= 2;
    pieces[k].share /= 2;
    FacePiece<Dim> upper = pieces[k];
    upper.low[axis] += upper.size[axis];
    pieces.push_back(upper);
  }

  /// The samples reach almost to the piece's edges, so that no jump hides there.
  void judge(FacePiece<Dim>& piece) const {
    constexpr std::array<double, 5> fourth_difference{1, -4, 6, -4, 1};
    const auto place = [](int k) { return 0.5 + (k - 2) * 0.24999999; };
    piece.error = 0;
    for (int axis = 0; axis < Dim; ++axis) {
      if (axis == normal_) continue;
      for (int line = 0; line < (Dim == 3 ? 3 : 1); ++line) {
        for (const double time : times_) {
          Vec<Dim> sum;
          Vec<Dim> x = piece.low + place(2 * line) * piece.size;
          for (int k = 0; k < 5; ++k) {
            x[axis] = piece.low[axis] + place(k) * piece.size[axis];
            sum += fourth_difference[k] * sample_(x, time);
          }
          const double error = piece.share * norm(sum) * tie_breaker(piece, axis);
          if (error > piece.error) std::tie(piece.error, piece.roughest) = std::pair(error, axis);
        }
      }
    }
  }

  /// A slanted edge is as rough along both axes; the longer one is then halved.
  double tie_breaker(const FacePiece<Dim>& piece, int axis) const {
    return std::sqrt(std::sqrt(piece.size[axis] / norm(piece.size)));
  }

  int normal_;
  const typename SideQuadrature<Dim>::Sampler& sample_;
  std::vector<double> times_;
};

}  // namespace

template <int Dim>
void SideQuadrature<Dim>::lay_points(const Problem<Dim>& problem, int side,
                                     const CellBox<Dim>& cells, const Sampler& sample,
                                     double varies_until) {
  const Grid<Dim>& grid = problem.grid;
  const int normal = side / 2;
  const std::vector<double> times = trial_times(problem, varies_until, 3);
  // Over the whole side, so that the rule does not depend on the ranks.
  double range = 0;
  double size = 0;
  for (const double time : times) {
    Vec<Dim> least;
    Vec<Dim> most;
    bool first = true;
    for_each_cell(side_layer(grid, side), [&](const Index<Dim>& cell) {
      const Vec<Dim> value = sample(point_on_side(grid, grid.centre(cell), side), time);
      if (!std::isfinite(norm(value))) return;
      if (std::exchange(first, false)) least = most = value;
      for (int a = 0; a < Dim; ++a) {
        least[a] = std::min(least[a], value[a]);
        most[a] = std::max(most[a], value[a]);
      }
    });
    range = std::max(range, norm(most - least));
    size = std::max(size, norm(most));
  }
  const FaceSplitter<Dim> splitter(normal, sample, times);
  first_point_.push_back(0);
  for_each_section_cell(cells, [&](const Index<Dim>& cell) {
    FacePiece<Dim> face{{}, grid.widths(cell)};
    face.size[normal] = 0;
    face.low = point_on_side(grid, grid.centre(cell), side) - face.size / 2;
    const double tolerance = 1e-7 * range + 1e-13 * size;
    if (problem.order == 4 && splitter.is_plain(face, tolerance)) {
      points_.push_back({face.low + face.size / 2, 1});
      return first_point_.push_back(points_.size());
    }
    for (const FacePiece<Dim>& piece : splitter.split(face, tolerance)) {
      for (int corner = 0; corner < 1 << Dim; ++corner) {
        if ((corner >> normal & 1) != 0) continue;
        Vec<Dim> at = piece.low;
        for (int a = 0; a < Dim; ++a) {
          at[a] += piece.size[a] * (0.5 + ((corner >> a & 1) - 0.5) / std::sqrt(3.0));
        }
        points_.push_back({at, piece.share / (1 << (Dim - 1))});
      }
    }
    first_point_.push_back(points_.size());
  });
}

template class SideQuadrature<2>;
template class SideQuadrature<3>;

}  // namespace ghostcell
