// The vectorised kernels against the same formulas written cell by cell, on random fields.
#include <doctest/doctest.h>
#include <tbb/task_arena.h>

#include <random>

#include "solver/src/step/projection.hpp"
#include "solver/src/step/stepper.hpp"
#include "solver/src/step/transport.hpp"
#include "solver/src/walls/stencils.hpp"
#include "tests/solver/flows.hpp"

using namespace ghostcell;

namespace {

using Cell = Index<3>;

Cell moved(Cell cell, int axis, int steps) {
  cell[axis] += steps;
  return cell;
}

/// A sphere on a stretched grid, with inflow, outflow and slip sides.
struct RandomFlow {
  Problem<3> problem = flows::past_a_ball<3>(0.2, 2);
  Walls<3> walls = checked_walls(problem);
  Stepper<3> stepper{problem, walls, Layout<3>(decompose<3>(walls.grid, 1), {})};
  const Mesh<3>& mesh = stepper.mesh();
  Flow<3> flow = make();
  const Flow<3> before = make();
  const Stage stage = rkw3_stages(0, 0.3, 5)[1];

  Flow<3> make() const {
    Flow<3> made = stepper.make_flow();
    std::mt19937 random(7);
    const auto shake = [&](Field& field) {
      for (Offset k = 0; k < field.size(); ++k) field[k] = random() / 4e9 - 0.5;
    };
    for (int a = 0; a < 3; ++a) {
      Transported<3>& one = made.transported[a];
      for (Field* field : {&one.value, &one.previous, &one.tendency, &made.face_velocity[a]})
        shake(*field);
    }
    shake(made.pressure);
    shake(made.increment);
    return made;
  }
  double at(const Field& field, const Cell& cell) const { return field[mesh.layout.offset(cell)]; }
  double width(const Cell& cell, int a) const { return walls.grid[a].width(cell[a]); }
  double distance_below(const Cell& cell, int a) const {
    return walls.grid[a].centre(cell[a]) - walls.grid[a].centre(cell[a] - 1);
  }
  double slope_below(const Field& field, const Cell& cell, int a) const {
    return (at(field, cell) - at(field, moved(cell, a, -1))) / distance_below(cell, a);
  }
  double on_face(double below, double above, const Cell& cell, int a) const {
    return above + (below - above) * width(cell, a) / 2 / distance_below(cell, a);
  }
  double on_face(const Field& field, const Cell& cell, int a) const {
    return on_face(at(field, moved(cell, a, -1)), at(field, cell), cell, a);
  }
  double gradient(const Field& field, const Cell& cell, int a) const {
    return (on_face(field, moved(cell, a, 1), a) - on_face(field, cell, a)) / width(cell, a);
  }
  bool is_fluid(const Cell& cell) const {
    return walls.grid.box().contains(cell) && walls.tags(cell) == Tag::fluid;
  }
  /// Over the fluid cells and axes, `margin` cells clear of the sides.
  template <class Error>
  double worst(int margin, const Error& error) const {
    double most = 0;
    CellBox<3> box = walls.grid.box();
    for (int a = 0; a < 3; ++a) box.begin[a] += margin, box.end[a] -= margin;
    for_each_cell(box, [&](const Cell& cell) {
      for (int a = 0; a < 3 && is_fluid(cell); ++a) {
        const double size = std::abs(error(cell, a));
        most = std::isnan(size) ? 1 : std::max(most, size);
      }
    });
    return most;
  }
};

}  // namespace

TEST_CASE_FIXTURE(RandomFlow, "the explicit terms are the plain ones") {
  advect_and_diffuse(flow, mesh, stage);
  CHECK(worst(1, [&](const Cell& cell, int i) {
          const Field& u = before.transported[i].value;
          double advection = 0;
          double laplacian = 0;
          for (int a = 0; a < 3; ++a) {
            const auto flux = [&](const Cell& over) {
              return at(before.face_velocity[a], over) * (at(u, over) + at(u, moved(over, a, -1))) /
                     2;
            };
            const Cell above = moved(cell, a, 1);
            advection -= (flux(above) - flux(cell)) / width(cell, a);
            laplacian += (slope_below(u, above, a) - slope_below(u, cell, a)) / width(cell, a);
          }
          return stage.gamma * advection + stage.zeta * at(before.transported[i].tendency, cell) +
                 stage.length *
                     (problem.viscosity * laplacian - gradient(before.pressure, cell, i)) -
                 at(flow.transported[i].rhs, cell);
        }) < 1e-12);
}

TEST_CASE_FIXTURE(RandomFlow, "the ADI factors, applied to the change, give the right-hand side") {
  for (Offset k = 0; k < mesh.layout.size; ++k) {
    for (Transported<3>& one : flow.transported) one.previous[k] *= mesh.active(k) ? 1 : 0;
  }
  for (Transported<3>& one : flow.transported) one.begin_stage();
  stepper.walls->diffusion.advance(flow, stage);
  // The solves ran along y, z and x, so the factors apply in the opposite order.
  const std::function<double(const Cell&, int, int)> applied = [&](const Cell& cell, int i,
                                                                   int factors) {
    if (factors == 0)
      return at(flow.transported[i].value, cell) - at(before.transported[i].value, cell);
    const int a = std::array{0, 2, 1}[factors - 1];
    const double centre = applied(cell, i, factors - 1);
    double laplacian = 0;
    for (const int way : {-1, 1}) {
      const Cell next = moved(cell, a, way);
      const bool is_given = walls.grid.box().contains(next) || (a == 0 ? way < 0 : a == i);
      const double beyond = is_fluid(next) ? applied(next, i, factors - 1)
                            : is_given     ? -centre
                                           : centre;
      laplacian += (beyond - centre) / distance_below(way > 0 ? next : cell, a) / width(cell, a);
    }
    return centre - stage.length * problem.viscosity / 2 * laplacian;
  };
  CHECK(worst(0, [&](const Cell& cell, int i) {
          return applied(cell, i, 3) - at(before.transported[i].previous, cell);
        }) < 1e-12);
}

TEST_CASE_FIXTURE(RandomFlow, "the face velocities and their divergence are the plain ones") {
  interpolate_to_faces(flow, mesh, stage);
  Stage first = stage;  // which has no earlier pressure to lead from
  first.zeta = 0;
  stepper.walls->pressure.mend_opposite_faces(flow, first);
  CHECK(worst(2, [&](const Cell& cell, int a) {
          const Cell below = moved(cell, a, -1);
          const Field& p = before.pressure;
          double face = on_face(before.transported[a].value, cell, a);
          const double slope = slope_below(p, cell, a);
          const auto gradient_in = [&](const Cell& one, int outwards) {
            const Cell beyond = moved(one, a, outwards);
            const bool at_wall = walls.grid.box().contains(beyond) && !is_fluid(beyond);
            return at_wall ? slope : gradient(p, one, a);
          };
          if (is_fluid(below)) {
            face +=
                std::exp(-5 * stage.length) * (at(before.face_velocity[a], cell) -
                                               on_face(before.transported[a].previous, cell, a));
            face += (1 - std::exp(-5 * stage.length)) / 5 *
                    (on_face(gradient_in(below, -1), gradient_in(cell, 1), cell, a) - slope);
          }
          return face - at(flow.face_velocity[a], cell);
        }) < 1e-12);
  take_divergence(flow, mesh, 2);
  CHECK(worst(0, [&](const Cell& cell, int) {
          double outflow = 0;
          for (int a = 0; a < 3; ++a) {
            outflow +=
                walls.grid.face_area(cell, a) *
                (at(flow.face_velocity[a], moved(cell, a, 1)) - at(flow.face_velocity[a], cell));
          }
          return 2 * outflow / walls.grid.volume(cell) - at(flow.increment, cell);
        }) < 1e-12);
}

TEST_CASE_FIXTURE(RandomFlow, "the correction is the plain one") {
  apply_increment(flow, mesh, 0.3);
  CHECK(worst(1, [&](const Cell& cell, int a) {
          const Field& phi = before.increment;
          const auto change = [&](const Field& now, const Field& old) {
            return at(now, cell) - at(old, cell);
          };
          return std::abs(change(flow.transported[a].value, before.transported[a].value) +
                          0.3 * gradient(phi, cell, a)) +
                 std::abs(change(flow.face_velocity[a], before.face_velocity[a]) +
                          0.3 * slope_below(phi, cell, a)) +
                 std::abs(change(flow.pressure, before.pressure) - at(phi, cell));
        }) < 1e-12);
}

TEST_CASE("a walk in bands visits each cell once, however the threads cut the planes") {
  Problem<3> problem = flows::periodic_box<3>(101, 1);
  problem.grid.axes[0] = uniform_axis(0, 1, 7, true);
  const Walls<3> walls = checked_walls(problem);
  const Stepper<3> stepper{problem, walls, Layout<3>(decompose<3>(walls.grid, 1), {})};
  const Layout<3>& layout = stepper.mesh().layout;
  for (const int threads : {1, 2}) {
    Field visits = layout.make_field();
    tbb::task_arena(threads).execute([&] {
      for_each_pack_in_bands(stepper.mesh(), layout.owned,
                             [&](const Place<3>& place) { place.put(visits, place(visits) + 1); });
    });
    int wrong = 0;
    for_each_cell(layout.owned,
                  [&](const Cell& cell) { wrong += visits[layout.offset(cell)] != 1; });
    CHECK(wrong == 0);
  }
}
