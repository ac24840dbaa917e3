// Wall schemes whose rows come from a Python function.
#include "ghostcell/recon/scheme.hpp"
#include "studies/python/bindings/bindings.hpp"

namespace ghostcell::python {
namespace {

/// Further from its ghost than this, in cells, a scheme has made a mistake.
constexpr int furthest_cell = 1000;

/// What a scheme may ask, for as long as its function is being called.
template <int Dim>
struct AskedGhost {
  const Ghost<Dim>* ghost = nullptr;
  const Surroundings<Dim>* around = nullptr;

  void require_call() const {
    if (ghost == nullptr)
      throw std::runtime_error("a ghost can be asked only within the call that it was given to");
  }

  std::vector<Index<Dim>> cells_in(const py::handle& array) const {
    require_call();
    std::vector<Index<Dim>> cells = rows_of<Index<Dim>>(array);
    for (const Index<Dim>& cell : cells) {
      for (int a = 0; a < Dim; ++a) {
        if (std::abs(1L * cell[a] - ghost->cell[a]) <= furthest_cell) continue;
        throw BadInput("the scheme names a cell over " + std::to_string(furthest_cell) +
                       " cells from its ghost");
      }
    }
    return cells;
  }

  py::bytearray centres(const py::buffer& array) const {
    std::vector<double> points;
    for (const Index<Dim>& cell : cells_in(array)) append(points, around->grid().centre(cell));
    return bytes_of(points);
  }

  py::bytearray holds(const py::buffer& array, bool asks_for_fluid) const {
    std::vector<char> answers;
    for (const Index<Dim>& cell : cells_in(array))
      answers.push_back(asks_for_fluid ? around->is_fluid(cell) : around->can_read(cell));
    return bytes_of(answers);
  }

  py::bytearray nearby(int reach, bool only_fluid) const {
    require_call();
    CellBox<Dim> box;
    for (int a = 0; a < Dim; ++a) {
      const int along = std::clamp(reach, 0, around->grid()[a].cells());
      box.begin[a] = ghost->cell[a] - along;
      box.end[a] = ghost->cell[a] + along + 1;
    }
    std::vector<int> cells;
    for_each_cell(box, [&](const Index<Dim>& cell) {
      if ((!only_fluid || around->is_fluid(cell)) && around->can_read(cell)) append(cells, cell);
    });
    return bytes_of(cells);
  }

  /// The cells of the box of centres round a point.
  py::bytearray corners_round(const py::buffer& array) const {
    require_call();
    const Vec<Dim> point = rows_of<Vec<Dim>>(array).at(0);
    CellBox<Dim> box;
    for (int a = 0; a < Dim; ++a) {
      const Axis& axis = around->grid()[a];
      int low = ghost->cell[a];
      while (axis.centre(low) > point[a] && low > ghost->cell[a] - furthest_cell) --low;
      while (axis.centre(low + 1) <= point[a] && low < ghost->cell[a] + furthest_cell) ++low;
      box.begin[a] = low;
      box.end[a] = low + 2;
    }
    std::vector<int> cells;
    for_each_cell(box, [&](const Index<Dim>& cell) { append(cells, cell); });
    return bytes_of(cells);
  }

  py::tuple closed_form(bool flux) const {
    require_call();
    const auto row = closed_form_row(*ghost, flux ? Condition::neumann : Condition::dirichlet);
    std::vector<int> cells;
    std::vector<double> weights;
    for (const auto& term : row.terms) {
      append(cells, term.cell);
      weights.push_back(term.weight);
    }
    return py::make_tuple(bytes_of(cells), bytes_of(weights), row.wall);
  }

  /// From (cells, weights, wall).
  GhostRow<Dim> row_from(const py::tuple& given) const {
    const std::vector<Index<Dim>> cells = cells_in(given[0]);
    const std::vector<double> weights = numbers_of<double>(given[1]);
    GhostRow<Dim> row{{}, given[2].cast<double>()};
    for (std::size_t i = 0; i < cells.size(); ++i) row.terms.push_back({cells[i], weights.at(i)});
    return row;
  }

  /// From (dirichlet, neumann, pressure, (cells, values, gradients), mend_opposite_faces).
  SchemeRows<Dim> rows_from(const py::tuple& given) const {
    SchemeRows<Dim> rows{row_from(given[0]), row_from(given[1])};
    if (!given[2].is_none()) rows.pressure = row_from(given[2]);
    if (!given[3].is_none()) {
      const py::tuple surface = given[3];
      const std::vector<Index<Dim>> cells = cells_in(surface[0]);
      const std::vector<double> values = numbers_of<double>(surface[1]);
      const std::vector<Vec<Dim>> gradients = rows_of<Vec<Dim>>(surface[2]);
      for (std::size_t i = 0; i < cells.size(); ++i)
        rows.surface.push_back({cells[i], values.at(i), gradients.at(i)});
    }
    rows.mend_opposite_faces = given[4].cast<bool>();
    return rows;
  }
};

/// The function gets the ghost to ask; its cell and body; and its centre, wall point, normal,
/// widths and alpha.
template <int Dim>
std::optional<SchemeRows<Dim>> rows_by(py::handle function, const Ghost<Dim>& ghost,
                                       const Surroundings<Dim>& around) {
  const Vec<Dim> centre = around.grid().centre(ghost.cell);
  const std::vector<Vec<Dim>> vectors{centre, centre + ghost.to_wall(), ghost.normal,
                                      around.grid().widths(ghost.cell), ghost.alpha};
  const HeldInterpreter interpreter;
  const py::object asked = py::cast(AskedGhost<Dim>{&ghost, &around});
  struct Call {
    AskedGhost<Dim>& asked;
    ~Call() { asked = {}; }
  } call{asked.cast<AskedGhost<Dim>&>()};
  try {
    const py::object rows =
        function(asked, bytes_of(std::vector{ghost.cell}), ghost.body, bytes_of(vectors));
    if (rows.is_none()) return std::nullopt;
    return call.asked.rows_from(rows);
  } catch (const py::error_already_set& error) {
    throw CallbackRaised{error};
  }
}

/// A scheme lasts until the process ends, and so the reference to its function is never given up.
template <int Dim>
RowMaker<Dim> row_maker_of(py::object function) {
  if (function.is_none()) return {};
  return [kept = function.release()](const Ghost<Dim>& ghost, const Surroundings<Dim>& around) {
    return rows_by(kept, ghost, around);
  };
}

std::function<double(double)> limit_of(py::object function) {
  if (function.is_none()) return {};
  return [kept = function.release()](double courant) {
    const HeldInterpreter interpreter;
    try {
      return static_cast<double>(py::float_(kept(courant)));
    } catch (const py::error_already_set& error) {
      throw CallbackRaised{error};
    }
  };
}

void register_from(const py::dict& given) {
  const auto number = [&](const char* key) { return given[key].cast<double>(); };
  register_scheme({.name = given["name"].cast<std::string>(),
                   .band = number("band"),
                   .alpha_limit = given["alpha_limit"].cast<std::optional<double>>(),
                   .rows_2d = row_maker_of<2>(given["rows_2d"]),
                   .rows_3d = row_maker_of<3>(given["rows_3d"]),
                   .swept = given["swept"].cast<bool>(),
                   .claims = {.value_walls = number("value_walls"),
                              .flux_walls = number("flux_walls"),
                              .wall_gradient = number("wall_gradient"),
                              .wall_pressure = number("wall_pressure"),
                              .exact_degree = given["exact_degree"].cast<int>(),
                              .stable_alpha = limit_of(given["stable_alpha"]),
                              .coarsest_boundary_layer = number("coarsest_boundary_layer")}});
}

template <int Dim>
void bind_asked_ghost(py::module_& module, const char* name) {
  using Asked = AskedGhost<Dim>;
  py::class_<Asked>(module, name)
      .def("centres", &Asked::centres)
      .def("holds", &Asked::holds)
      .def("nearby", &Asked::nearby)
      .def("corners_round", &Asked::corners_round)
      .def("closed_form", &Asked::closed_form);
}

}  // namespace

void bind_schemes(py::module_& module) {
  bind_asked_ghost<2>(module, "Ghost2");
  bind_asked_ghost<3>(module, "Ghost3");
  module.def("register_scheme", register_from);
  module.def("scheme_names", scheme_names);
}

}  // namespace ghostcell::python
