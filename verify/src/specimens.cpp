#include "verify/src/specimens.hpp"

#include <numbers>

#include "ghostcell/recon/shapes.hpp"

namespace ghostcell::verify {
namespace {

/// The curve r = radius + swing * cos(arms * angle): convex at the tips and concave between them.
class Star final : public Shape<2> {
 public:
  WallPoint<2> nearest(const Vec<2>& x) const override {
    const Vec<2> local = x - off_centre<2>();
    const double angle = nearest_angle(local);
    const Vec<2> along = tangent(angle);
    const Vec<2> normal = Vec<2>{along[1], -along[0]} / norm(along);
    return {off_centre<2>() + point(angle), normal, dot(local - point(angle), normal)};
  }
  Bounds<2> bounds() const override {
    const Vec<2> reach{radius + swing, radius + swing};
    return {off_centre<2>() - reach, off_centre<2>() + reach};
  }

 private:
  static constexpr double radius = 0.55;
  static constexpr double swing = 0.1;
  static constexpr int arms = 5;
  static constexpr int samples = 120;
  static constexpr double sample_angle = 2 * std::numbers::pi / samples;

  static Vec<2> point(double angle) {
    return (radius + swing * std::cos(arms * angle)) * Vec<2>{std::cos(angle), std::sin(angle)};
  }
  static Vec<2> tangent(double angle) {
    const Vec<2> at = point(angle);
    return Vec<2>{-at[1], at[0]} - arms * swing * std::sin(arms * angle) * at / norm(at);
  }
  double nearest_angle(const Vec<2>& local) const {
    int best = 0;
    for (int i = 1; i < samples; ++i) {
      if (norm(outline_[i] - local) < norm(outline_[best] - local)) best = i;
    }
    double low = (best - 1) * sample_angle;
    double high = (best + 1) * sample_angle;
    for (int halving = 0; halving < 48; ++halving) {
      const double middle = (low + high) / 2;
      (dot(point(middle) - local, tangent(middle)) < 0 ? low : high) = middle;
    }
    return low;
  }

  std::array<Vec<2>, samples> outline_ = [] {
    std::array<Vec<2>, samples> points;
    for (int i = 0; i < samples; ++i) points[i] = point(i * sample_angle);
    return points;
  }();
};

}  // namespace

template <int Dim>
Grid<Dim> box_grid(int cells, double stretch, bool periodic) {
  Grid<Dim> grid;
  for (int a = 0; a < Dim; ++a) {
    std::vector<double> nodes = uniform_axis(-1, 1, cells).nodes();
    for (int i = 1; i < cells; ++i) {
      nodes[i] -= stretch / (a + 1) * std::sin(std::numbers::pi * nodes[i]) / std::numbers::pi;
    }
    grid.axes[a] = Axis(std::move(nodes), periodic);
  }
  return grid;
}

template <int Dim>
std::vector<Specimen<Dim>> curved_specimens() {
  const std::string ball = Dim == 2 ? "circle" : "sphere";
  std::vector<Specimen<Dim>> specimens{
      {"outside_" + ball, {make_ball(off_centre<Dim>(), 1.0)}},
      {"inside_" + ball, {make_ball(off_centre<Dim>(), 1.6), true}}};
  if constexpr (Dim == 2) specimens.push_back({"star", {std::make_shared<Star>()}});
  return specimens;
}

template <int Dim>
Jet<Dim> smooth_field(const Vec<Dim>& at) {
  const JetVector<Dim> x = coordinates(at);
  Jet<Dim> phase{0.4};
  for (int a = 0; a < Dim; ++a) phase = phase + (2.1 - 0.7 * a) * x[a];
  return sin(phase) * exp(0.5 * x[0] - 0.8 * x[Dim - 1]);
}

template <int Dim>
Jet<Dim> multilinear_field(const Vec<Dim>& at) {
  const JetVector<Dim> x = coordinates(at);
  Jet<Dim> product{1};
  for (int a = 0; a < Dim; ++a) product = product * (0.7 + (1.3 - 0.9 * a) * x[a]);
  return product + x[0];
}

template <int Dim>
CellValues<Dim> sampled(const Walls<Dim>& walls, ExactField<Dim> field) {
  CellValues<Dim> values(walls.grid, NAN);
  const FieldView<Dim> view = values.view();
  for_each_cell(walls.grid.box(), [&](const Index<Dim>& cell) {
    if (walls.tags(cell) == Tag::fluid) view(cell) = field(walls.grid.centre(cell)).value;
  });
  return values;
}

template <int Dim>
CellValues<Dim> reconstructed(const Walls<Dim>& walls, ExactField<Dim> field, Condition condition) {
  CellValues<Dim> values = sampled(walls, field);
  fill_ghosts(walls, values.view(), condition, [&](const Vec<Dim>& point, const Vec<Dim>&) {
    return wall_datum(walls, field, condition, point);
  });
  return values;
}

template <int Dim>
double fluid_mean(const Walls<Dim>& walls, const CellError<Dim>& error) {
  double sum = 0;
  double volume = 0;
  for_each_cell(walls.grid.box(), [&](const Index<Dim>& cell) {
    if (walls.tags(cell) != Tag::fluid) return;
    sum += walls.grid.volume(cell) * error(cell);
    volume += walls.grid.volume(cell);
  });
  return sum / volume;
}

template <int Dim>
SplitNorms fluid_norms(const Walls<Dim>& walls, const CellError<Dim>& error, bool less_mean) {
  const double mean = less_mean ? fluid_mean(walls, error) : 0;
  std::vector<bool> at_wall(walls.grid.cells());
  for (const WallFace<Dim>& face : walls.faces) at_wall[walls.grid.number(face.cell)] = true;
  SplitNorms norms;
  for_each_cell(walls.grid.box(), [&](const Index<Dim>& cell) {
    if (walls.tags(cell) != Tag::fluid) return;
    norms.add(error(cell) - mean, walls.grid.volume(cell), at_wall[walls.grid.number(cell)]);
  });
  return norms;
}

template Grid<2> box_grid<2>(int, double, bool);
template std::vector<Specimen<2>> curved_specimens<2>();
template Jet<2> smooth_field(const Vec<2>&);
template Jet<2> multilinear_field(const Vec<2>&);
template CellValues<2> sampled(const Walls<2>&, ExactField<2>);
template CellValues<2> reconstructed(const Walls<2>&, ExactField<2>, Condition);
template double fluid_mean<2>(const Walls<2>&, const CellError<2>&);
template SplitNorms fluid_norms<2>(const Walls<2>&, const CellError<2>&, bool);

template Grid<3> box_grid<3>(int, double, bool);
template std::vector<Specimen<3>> curved_specimens<3>();
template Jet<3> smooth_field(const Vec<3>&);
template Jet<3> multilinear_field(const Vec<3>&);
template CellValues<3> sampled(const Walls<3>&, ExactField<3>);
template CellValues<3> reconstructed(const Walls<3>&, ExactField<3>, Condition);
template double fluid_mean<3>(const Walls<3>&, const CellError<3>&);
template SplitNorms fluid_norms<3>(const Walls<3>&, const CellError<3>&, bool);

}  // namespace ghostcell::verify
