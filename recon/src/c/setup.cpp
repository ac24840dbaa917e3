// The C interface, up to ghostcell_build.
#include <cstdio>
#include <new>

#include "ghostcell/recon/motion.hpp"
#include "ghostcell/recon/scheme.hpp"
#include "ghostcell/recon/shapes.hpp"
#include "recon/src/c/handle.hpp"

namespace ghostcell::c_interface {
namespace {

thread_local std::array<char, 512> last_error;

int keep_error(int code, const char* message) {
  std::snprintf(last_error.data(), last_error.size(), "%s", message);
  return code;
}

template <int Dim>
Vec<Dim> read_point(const double* numbers) {
  require(numbers != nullptr, "a point or a size is null");
  Vec<Dim> point;
  std::copy_n(numbers, Dim, point.begin());
  return point;
}

template <int Dim>
std::vector<Vec<Dim>> read_points(int count, const double* numbers) {
  require(count > 0 && numbers != nullptr, "the list of points is null or empty");
  std::vector<Vec<Dim>> points(count);
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = read_point<Dim>(numbers + Dim * i);
  return points;
}

template <int Dim>
class CallersShape final : public Shape<Dim> {
 public:
  CallersShape(ghostcell_distance_function distance, void* context, const Bounds<Dim>& bounds)
      : distance_(distance), context_(context), bounds_(bounds) {
    require(distance != nullptr, "the distance function is null");
    for (int a = 0; a < Dim; ++a) {
      require(bounds.low[a] < bounds.high[a], "a shape's low corner must lie below its high one");
    }
  }

  WallPoint<Dim> nearest(const Vec<Dim>& x) const override {
    Vec<Dim> normal;
    const double distance = distance_(x.data(), normal.data(), context_);
    const double length = norm(normal);
    if (!std::isfinite(distance) || !std::isfinite(length) || length == 0) {
      std::string place;
      for (const double coordinate : x) place += " " + std::to_string(coordinate);
      throw BadInput("the distance function gave no finite distance and normal at" + place);
    }
    return {x - distance / length * normal, normal / length, distance};
  }
  Bounds<Dim> bounds() const override { return bounds_; }

 private:
  ghostcell_distance_function distance_;
  void* context_;
  Bounds<Dim> bounds_;
};

/// `make` is called with a Vec that only tells the dimension.
template <class Make>
int add_body(ghostcell_walls* walls, int fluid_inside, const Make& make) {
  return with_setup(walls, [&]<int Dim>(Setup<Dim>& setup) {
    setup.bodies.push_back({make(Vec<Dim>{}), fluid_inside != 0});
    setup.as_added.push_back(setup.bodies.back().shape);
    setup.walls.reset();
  });
}

}  // namespace

int report_exception() noexcept {
  try {
    throw;
  } catch (const BadInput& error) {
    return keep_error(GHOSTCELL_BAD_INPUT, error.what());
  } catch (const std::bad_alloc&) {
    return keep_error(GHOSTCELL_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return keep_error(GHOSTCELL_FAILED, error.what());
  } catch (...) {
    return keep_error(GHOSTCELL_FAILED, "the distance function threw an exception");
  }
}

extern "C" {

const char* ghostcell_last_error(void) { return last_error.data(); }

int ghostcell_create(int dimensions, ghostcell_walls** walls) {
  try {
    require(walls != nullptr, "the address for the walls is null");
    require(dimensions == 2 || dimensions == 3, "dimensions must be 2 or 3");
    *walls = dimensions == 2 ? new ghostcell_walls{Setup<2>{}} : new ghostcell_walls{Setup<3>{}};
    return GHOSTCELL_OK;
  } catch (...) {
    return report_exception();
  }
}

void ghostcell_destroy(ghostcell_walls* walls) { delete walls; }

int ghostcell_set_axis(ghostcell_walls* walls, int axis, int cells, const double* nodes,
                       int periodic) {
  return with_setup(walls, [&]<int Dim>(Setup<Dim>& setup) {
    require(axis >= 0 && axis < Dim, "axis must be from 0 to dimensions - 1");
    require(cells >= 2 && nodes != nullptr, "an axis needs at least two cells, and their nodes");
    setup.grid.axes[axis] = Axis({nodes, nodes + cells + 1}, periodic != 0);
    setup.before_move.reset();
    setup.walls.reset();
  });
}

int ghostcell_add_ball(ghostcell_walls* walls, const double* centre, double diameter,
                       int fluid_inside) {
  return add_body(walls, fluid_inside,
                  [&]<int Dim>(Vec<Dim>) { return make_ball(read_point<Dim>(centre), diameter); });
}

int ghostcell_add_box(ghostcell_walls* walls, const double* centre, const double* size,
                      double angle, int fluid_inside) {
  return add_body(walls, fluid_inside, [&]<int Dim>(Vec<Dim>) {
    return make_box(read_point<Dim>(centre), read_point<Dim>(size), angle);
  });
}

int ghostcell_add_outline(ghostcell_walls* walls, int count, const double* points,
                          int fluid_inside) {
  return add_body(walls, fluid_inside, [&]<int Dim>(Vec<Dim>) {
    if constexpr (Dim == 2) {
      return make_outline(read_points<2>(count, points));
    } else {
      return make_extrusion(make_outline(read_points<2>(count, points)));
    }
  });
}

int ghostcell_add_mesh(ghostcell_walls* walls, int vertex_count, const double* vertices,
                       int triangle_count, const int* triangles, int fluid_inside) {
  return add_body(walls, fluid_inside, [&]<int Dim>(Vec<Dim>) -> ShapePtr<Dim> {
    if constexpr (Dim == 2) {
      throw BadInput("a mesh needs three dimensions");
    } else {
      require(triangle_count > 0 && triangles != nullptr, "the list of triangles is null or empty");
      TriangleMesh mesh{read_points<3>(vertex_count, vertices), {}};
      mesh.triangles.resize(triangle_count);
      for (std::size_t t = 0; t < mesh.triangles.size(); ++t)
        std::copy_n(triangles + 3 * t, 3, mesh.triangles[t].begin());
      return make_mesh(std::move(mesh));
    }
  });
}

int ghostcell_add_shape(ghostcell_walls* walls, ghostcell_distance_function distance, void* context,
                        const double* low, const double* high, int fluid_inside) {
  return add_body(walls, fluid_inside, [&]<int Dim>(Vec<Dim>) {
    const Bounds<Dim> bounds{read_point<Dim>(low), read_point<Dim>(high)};
    return std::make_shared<CallersShape<Dim>>(distance, context, bounds);
  });
}

int ghostcell_move_body(ghostcell_walls* walls, int body, const double* pivot, double angle,
                        const double* axis, const double* displacement) {
  return with_setup(walls, [&]<int Dim>(Setup<Dim>& setup) {
    require(body >= 0 && body < std::ssize(setup.bodies), "there is no body of that number");
    const Pose<Dim> pose{read_point<Dim>(pivot), read_point<Dim>(displacement), angle,
                         axis == nullptr ? Vec<3>::unit(2) : read_point<3>(axis)};
    setup.bodies[body].shape = moved_shape(setup.as_added[body], pose);
    if (setup.walls) setup.before_move = std::move(setup.walls);
    setup.walls.reset();
  });
}

int ghostcell_get_fresh_cells(const ghostcell_walls* walls, int capacity, int* count, int* cells) {
  return with_setup(walls, [&](const auto& setup) {
    require(setup.walls.has_value(), "call ghostcell_build after moving the bodies");
    require(count != nullptr, "the address for the count is null");
    require(cells == nullptr || capacity >= std::ssize(setup.fresh_cells),
            "the list is too short; ask for the count first, with a null list");
    *count = static_cast<int>(setup.fresh_cells.size());
    if (cells == nullptr) return;
    for (const auto& cell : setup.fresh_cells) cells = std::copy(cell.begin(), cell.end(), cells);
  });
}

int ghostcell_find_scheme(const char* name, int* scheme) {
  try {
    require(name != nullptr && scheme != nullptr, "the name or the address for the scheme is null");
    *scheme = static_cast<int>(scheme_named(name));
    return GHOSTCELL_OK;
  } catch (...) {
    return report_exception();
  }
}

int ghostcell_build(ghostcell_walls* walls, int scheme, double alpha_limit, int layers) {
  return with_setup(walls, [&]<int Dim>(Setup<Dim>& setup) {
    for (const Axis& axis : setup.grid.axes)
      require(axis.cells() > 0, "call ghostcell_set_axis for every axis first");
    require(scheme >= 0 && scheme < std::ssize(scheme_names()),
            "scheme must be GHOSTCELL_HGC, another of that list, or from ghostcell_find_scheme");
    Walls<Dim> built =
        build_walls(setup.grid, setup.bodies, {static_cast<Scheme>(scheme), alpha_limit, layers});
    setup.steps = built.rows.empty() ? decltype(setup.steps){}
                                     : std::array{fill_steps(built, Condition::dirichlet),
                                                  fill_steps(built, Condition::neumann)};
    const std::optional<Walls<Dim>>& before = setup.walls ? setup.walls : setup.before_move;
    setup.fresh_cells = before ? fresh_cells(*before, built) : std::vector<Index<Dim>>{};
    setup.before_move.reset();
    setup.walls = std::move(built);
  });
}

}  // extern "C"
}  // namespace ghostcell::c_interface
