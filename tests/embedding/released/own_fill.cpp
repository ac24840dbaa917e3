// Uses what the examples leave out of release 0.1.0's recon: relations, levels and wall values.
#include <ghostcell/recon/fill.hpp>
#include <ghostcell/recon/shapes.hpp>
#include <ghostcell/recon/surface.hpp>

using namespace ghostcell;

namespace {

double linear(const Vec<2>& x) { return 1 + 2 * x[0] - 3 * x[1]; }

double gradient_error(Scheme scheme) {
  const Axis axis = uniform_axis(-1, 1, 24);
  const Walls<2> walls =
      build_walls<2>({{axis, axis}}, {{make_ball<2>({0.03, 0.01}, 1)}}, Method{scheme, 0.5, 1});
  std::vector<double> values(walls.grid.cells());
  const FieldView<2> field = packed_view(values.data(), walls.grid.box());
  for_each_cell(walls.grid.box(), [&](const Index<2>& cell) {
    if (walls.tags(cell) == Tag::fluid) field(cell) = linear(walls.grid.centre(cell));
  });
  const auto given = [&](std::size_t i) { return linear(walls.wall_point(walls.ghosts[i])); };
  if (walls.method.scheme == Scheme::image_point) {
    const std::vector<Relation<2>> relations = ghost_relations(walls, Condition::dirichlet);
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
      if (sweep_relations(relations, field, given).within(sweep_tolerance)) break;
    }
  } else {
    for (int level = 0; level < walls.levels(); ++level) {
      fill_in_order(walls.ghosts, walls.level_begin[level], walls.level_begin[level + 1], field,
                    [&](std::size_t i) {
                      return WallValue{Condition::dirichlet, given(i)};
                    });
    }
  }
  double error = 0;
  for (const WallSite<2>& site : build_surface(walls).sites) {
    error += norm(wall_state(walls.ghosts[site.ghost], field).gradient - Vec<2>{2, -3});
  }
  return error;
}

}  // namespace

int main() {
  for (const Scheme scheme : {Scheme::hgc, Scheme::cgc, Scheme::cgc_es, Scheme::image_point}) {
    if (!(gradient_error(scheme) < 1e-6)) return 1;
  }
}
