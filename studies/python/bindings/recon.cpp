// Shapes, and walls laid on a caller's grid.
#include <map>

#include "ghostcell/recon/fill.hpp"
#include "ghostcell/recon/geometry.hpp"
#include "ghostcell/recon/scheme.hpp"
#include "ghostcell/recon/wall_fluxes.hpp"
#include "studies/python/bindings/bindings.hpp"

namespace ghostcell::python {
namespace {

/// One of the two is set.
struct AnyShape {
  AnyShape(ShapePtr<2> shape) : section(std::move(shape)) {}
  AnyShape(ShapePtr<3> shape) : solid(std::move(shape)) {}

  template <int Dim>
  ShapePtr<Dim> in() const {
    if constexpr (Dim == 3) {
      return solid ? solid : make_extrusion(section);
    } else {
      if (!section) throw BadInput("a 3D shape needs a grid with three axes");
      return section;
    }
  }

  ShapePtr<2> section;
  ShapePtr<3> solid;
};

using Numbers = std::vector<double>;

template <int Dim>
Vec<Dim> vec_of(const Numbers& numbers) {
  if (numbers.size() != Dim)
    throw BadInput("this shape needs " + std::to_string(Dim) + " numbers for a point or a size");
  Vec<Dim> vector;
  std::ranges::copy(numbers, vector.begin());
  return vector;
}

template <int Dim>
std::vector<AnyShape> file_shapes(const Geometry& geometry, double scale, double angle,
                                  const std::optional<Numbers>& position,
                                  std::optional<int> element) {
  const Placement<Dim> placement{scale, angle, position ? vec_of<Dim>(*position) : Vec<Dim>()};
  const std::vector<ShapePtr<Dim>> shapes = geometry_shapes<Dim>(geometry, placement, element);
  return {shapes.begin(), shapes.end()};
}

template <int Dim>
AnyShape implicit_shape(const py::function& function, const Numbers& low, const Numbers& high) {
  const std::shared_ptr<py::function> kept(new py::function(function), [](py::function* last) {
    const HeldInterpreter interpreter;
    delete last;
  });
  const auto level = [kept](const Vec<Dim>& x) {
    const HeldInterpreter interpreter;
    try {
      return static_cast<double>(py::float_(std::apply(*kept, PerAxis<double, Dim>(x))));
    } catch (const py::error_already_set& error) {
      throw CallbackRaised{error};
    }
  };
  const Bounds<Dim> bounds{vec_of<Dim>(low), vec_of<Dim>(high)};
  return without_interpreter([&] { return make_implicit<Dim>(level, bounds); });
}

void bind_shapes(py::module_& module) {
  [[maybe_unused]] const py::class_<AnyShape> shape(module, "Shape");
  module.def("ball", [](const Numbers& at, double diameter) -> AnyShape {
    if (at.size() == 2) return make_ball(vec_of<2>(at), diameter);
    return make_ball(vec_of<3>(at), diameter);
  });
  module.def("box", [](const Numbers& at, const Numbers& size, double angle) -> AnyShape {
    if (at.size() == 2) return make_box(vec_of<2>(at), vec_of<2>(size), angle);
    return make_box(vec_of<3>(at), vec_of<3>(size), angle);
  });
  module.def("ellipse", [](const Numbers& at, const Numbers& size, double angle) -> AnyShape {
    if (at.size() == 2) return make_ellipse(vec_of<2>(at), vec_of<2>(size), angle);
    return make_ellipse(vec_of<3>(at), vec_of<3>(size), angle);
  });
  module.def("naca", [](const std::string& code, double chord, double angle, const Numbers& at) {
    return AnyShape(make_naca(code, {chord, angle, vec_of<2>(at)}));
  });
  module.def("outline", [](const py::buffer& points) {
    return AnyShape(make_outline(rows_of<Vec<2>>(points)));
  });
  module.def("implicit", [](const py::function& function, const Numbers& low, const Numbers& high) {
    return (low.size() == 2 ? implicit_shape<2> : implicit_shape<3>)(function, low, high);
  });
  module.def("read_shapes", [](const std::string& file, double scale, double angle,
                               const std::optional<Numbers>& at, std::optional<int> element) {
    const Geometry geometry = read_geometry(file);
    py::list warnings;
    for (const std::string& warning : geometry.warnings) warnings.append(text_of(warning));
    const auto shapes_of = geometry.is_mesh() ? file_shapes<3> : file_shapes<2>;
    return py::make_tuple(shapes_of(geometry, scale, angle, at, element), warnings);
  });
}

using AxisList = std::vector<std::pair<Numbers, bool>>;
using BodyList = std::vector<std::pair<AnyShape, bool>>;
/// For each body: whether its wall gives the normal derivative.
using Conditions = std::vector<bool>;

template <int Dim>
class LaidWalls {
 public:
  using OpenSides = PerAxis<bool, 2 * Dim>;

  LaidWalls(const AxisList& axes, const BodyList& shapes, const std::string& scheme,
            double alpha_limit, int layers) {
    Grid<Dim> grid;
    for (int a = 0; a < Dim; ++a) grid.axes[a] = Axis(axes.at(a).first, axes.at(a).second);
    std::vector<Body<Dim>> bodies;
    bodies.reserve(shapes.size());
    for (const auto& [shape, inside] : shapes) bodies.push_back({shape.template in<Dim>(), inside});
    const Method method{scheme_named(scheme), alpha_limit, layers};
    walls_ = without_interpreter([&] { return build_walls(grid, bodies, method); });
  }
  LaidWalls(const LaidWalls&) = delete;
  LaidWalls& operator=(const LaidWalls&) = delete;

  /// With x running fastest.
  py::bytearray tags() const {
    std::vector<Tag> tags;
    for_each_cell(walls_.grid.box(), [&](const auto& cell) { tags.push_back(walls_.tags(cell)); });
    return bytes_of(tags);
  }

  /// For each: its cell and body; and its wall point and normal.
  py::tuple ghosts() const {
    std::vector<int> places;
    Numbers vectors;
    for (const Ghost<Dim>& ghost : walls_.ghosts) {
      append(places, ghost.cell);
      places.push_back(ghost.body);
      append(vectors, walls_.wall_point(ghost));
      append(vectors, ghost.normal);
    }
    return py::make_tuple(bytes_of(places), bytes_of(vectors));
  }

  /// For each: its cell, axis, direction and whether it is blind; and its wall point.
  py::tuple faces() const {
    std::vector<int> places;
    Numbers points;
    for (const WallFace<Dim>& face : walls_.faces) {
      append(places, face.cell);
      append(places, std::array{face.axis, face.direction, face.blind() ? 1 : 0});
      append(points, face.point);
    }
    return py::make_tuple(bytes_of(places), bytes_of(points));
  }

  /// For each term: its ghost and cell; and its weight. Then each ghost's weight of the wall.
  py::tuple rows(const Conditions& conditions) const {
    std::vector<int> places;
    Numbers weights;
    Numbers wall;
    for (int ghost = 0; ghost < std::ssize(walls_.ghosts); ++ghost) {
      const GhostRow<Dim> row = row_of(ghost, conditions);
      for (const auto& term : row.terms) {
        places.push_back(ghost);
        append(places, walls_.grid.wrap(term.cell));
        weights.push_back(term.weight);
      }
      wall.push_back(row.wall);
    }
    return py::make_tuple(bytes_of(places), bytes_of(weights), bytes_of(wall));
  }

  void fill(const py::buffer& array, const Conditions& conditions, const py::buffer& given) {
    const py::buffer_info buffer = array.request(true);
    const Numbers at_wall = numbers_of<double>(given);
    fill_by_steps(walls_, steps_for(conditions), field_in(buffer),
                  [&](std::size_t ghost) { return at_wall.at(ghost); });
  }

  /// For each ghost: the value, and then the gradient.
  py::bytearray wall_states(const py::buffer& array) const {
    const py::buffer_info buffer = array.request();
    const auto field = field_in(buffer);
    Numbers states;
    for (std::size_t ghost = 0; ghost < walls_.ghosts.size(); ++ghost) {
      const WallState<Dim> state = wall_state(walls_, ghost, field);
      states.push_back(state.value);
      append(states, state.gradient);
    }
    return bytes_of(states);
  }

  py::bytearray distances(const py::buffer& points) const {
    Numbers distances;
    for (const Vec<Dim>& point : rows_of<Vec<Dim>>(points))
      distances.push_back(walls_.bodies.empty() ? HUGE_VAL : walls_.nearest_wall(point).distance);
    return bytes_of(distances);
  }

  /// For each place at which the fluxes need the wall's velocity: its point, and its body.
  py::tuple flux_samples(const OpenSides& open) {
    Numbers points;
    std::vector<int> bodies;
    for (const WallSample<Dim>& sample : fluxes_for(open).samples()) {
      append(points, sample.point);
      bodies.push_back(sample.body);
    }
    return py::make_tuple(bytes_of(points), bytes_of(bodies));
  }

  py::bytearray face_fluxes(const OpenSides& open, const PerAxis<py::buffer, Dim>& components,
                            const py::buffer& given) {
    PerAxis<py::buffer_info, Dim> buffers;
    typename WallFluxes<Dim>::Velocity velocity;
    for (int a = 0; a < Dim; ++a) {
      buffers[a] = components[a].request();
      const FieldView<Dim> view = view_of(buffers[a]);
      velocity[a] = {view.data, view.strides};
    }
    WallFluxes<Dim>& fluxes = fluxes_for(open);
    fluxes.set_wall_velocity(rows_of<Vec<Dim>>(given));
    return bytes_of(fluxes.evaluate(velocity));
  }

  py::tuple counts() const { return py::make_tuple(walls_.levels(), walls_.fallbacks.size()); }

 private:
  GhostRow<Dim> row_of(int ghost, const Conditions& conditions) const {
    const bool flux = conditions.at(walls_.ghosts[ghost].body);
    return ghost_row(walls_, ghost, flux ? Condition::neumann : Condition::dirichlet);
  }

  const std::vector<FillStep<Dim>>& steps_for(const Conditions& conditions) {
    if (const auto known = steps_.find(conditions); known != steps_.end()) return known->second;
    Walls<Dim> chosen = walls_;  // with each body's own rows in the place of the Dirichlet ones
    chosen.rows.resize(chosen.ghosts.size());
    for (int ghost = 0; ghost < std::ssize(chosen.ghosts); ++ghost)
      chosen.rows[ghost].dirichlet = row_of(ghost, conditions);
    return steps_[conditions] = fill_steps(chosen, Condition::dirichlet);
  }

  WallFluxes<Dim>& fluxes_for(const OpenSides& open) {
    return fluxes_.try_emplace(open, walls_, WallFluxOptions<Dim>{open}).first->second;
  }

  FieldView<Dim> view_of(const py::buffer_info& buffer) const {
    constexpr py::ssize_t size = sizeof(double);
    bool fits = buffer.format == "d" && buffer.ndim == Dim;
    FieldView<Dim> view{static_cast<double*>(buffer.ptr)};
    for (int a = 0; fits && a < Dim; ++a) {
      fits = buffer.shape[a] == walls_.grid[a].cells() && buffer.strides[a] % size == 0;
      view.strides[a] = buffer.strides[a] / size;
    }
    if (!fits) throw py::type_error("the field is not an array of doubles on this grid");
    return view;
  }

  auto field_in(const py::buffer_info& buffer) const {
    const FieldView<Dim> view = view_of(buffer);
    return [this, view](const Index<Dim>& cell) -> double& { return view(walls_.grid.wrap(cell)); };
  }

  Walls<Dim> walls_;
  std::map<Conditions, std::vector<FillStep<Dim>>> steps_;
  std::map<OpenSides, WallFluxes<Dim>> fluxes_;
};

template <int Dim>
void bind_walls(py::module_& module, const char* name) {
  using Laid = LaidWalls<Dim>;
  py::class_<Laid>(module, name)
      .def(py::init<const AxisList&, const BodyList&, const std::string&, double, int>())
      .def("tags", &Laid::tags)
      .def("ghosts", &Laid::ghosts)
      .def("faces", &Laid::faces)
      .def("rows", &Laid::rows)
      .def("fill", &Laid::fill)
      .def("wall_states", &Laid::wall_states)
      .def("distances", &Laid::distances)
      .def("flux_samples", &Laid::flux_samples)
      .def("face_fluxes", &Laid::face_fluxes)
      .def("counts", &Laid::counts);
}

}  // namespace

void bind_recon(py::module_& module) {
  bind_shapes(module);
  bind_walls<2>(module, "Walls2");
  bind_walls<3>(module, "Walls3");
}

}  // namespace ghostcell::python
