// The C interface, for walls that are built.
#include "ghostcell/recon/fill.hpp"
#include "recon/src/c/handle.hpp"

namespace ghostcell::c_interface {
namespace {

/// The caller's array as a function of a cell, which may lie past a periodic side.
template <int Dim, class Value>
auto callers_field(const Grid<Dim>& grid, Value* data, const std::ptrdiff_t* strides) {
  const FieldView<Dim, Value> view = callers_view<Dim>(data, strides);
  return [&grid, view](const Index<Dim>& cell) -> Value& { return view(grid.wrap(cell)); };
}

Condition condition_of(int code) {
  require(code == GHOSTCELL_DIRICHLET || code == GHOSTCELL_NEUMANN,
          "condition must be GHOSTCELL_DIRICHLET or GHOSTCELL_NEUMANN");
  return code == GHOSTCELL_DIRICHLET ? Condition::dirichlet : Condition::neumann;
}

}  // namespace

extern "C" {

int ghostcell_get_counts(const ghostcell_walls* walls, ghostcell_counts* counts) {
  return with_walls(walls, [&]<int Dim>(const Walls<Dim>& built) {
    require(counts != nullptr, "the address for the counts is null");
    *counts = {static_cast<int>(built.ghosts.size()), built.levels(), built.cycles(),
               static_cast<int>(built.fallbacks.size()),
               static_cast<int>(std::ranges::count_if(built.faces, &WallFace<Dim>::blind))};
  });
}

int ghostcell_get_tags(const ghostcell_walls* walls, int* tags, const ptrdiff_t* strides) {
  return with_walls(walls, [&](const auto& built) {
    const auto tag = callers_field(built.grid, tags, strides);
    for_each_cell(built.grid.box(),
                  [&](const auto& cell) { tag(cell) = static_cast<int>(built.tags(cell)); });
  });
}

int ghostcell_get_ghosts(const ghostcell_walls* walls, int* cells, double* points, double* normals,
                         int* bodies) {
  return with_walls(walls, [&](const auto& built) {
    for (const auto& ghost : built.ghosts) {
      put(cells, ghost.cell);
      put(points, built.wall_point(ghost));
      put(normals, ghost.normal);
      put(bodies, ghost.body);
    }
  });
}

int ghostcell_fill(const ghostcell_walls* walls, double* field, const ptrdiff_t* strides,
                   int condition, const double* given) {
  return with_walls(walls, [&]<int Dim>(const Walls<Dim>& built) {
    const Condition kind = condition_of(condition);
    const auto values = callers_field(built.grid, field, strides);
    const auto at = [&](std::size_t i) { return given != nullptr ? given[i] : 0; };
    if (built.rows.empty()) {
      fill_in_order(built.ghosts, 0, built.ghosts.size(), values, [&](std::size_t i) {
        return WallValue{kind, at(i)};
      });
    } else {
      fill_by_steps(built, std::get<Setup<Dim>>(walls->setup).steps[condition], values, at);
    }
  });
}

int ghostcell_get_wall_values(const ghostcell_walls* walls, const double* field,
                              const ptrdiff_t* strides, double* values, double* gradients) {
  return with_walls(walls, [&](const auto& built) {
    const auto value = callers_field(built.grid, field, strides);
    for (std::size_t ghost = 0; ghost < built.ghosts.size(); ++ghost) {
      const auto state = wall_state(built, ghost, value);
      put(values, state.value);
      put(gradients, state.gradient);
    }
  });
}

int ghostcell_get_row(const ghostcell_walls* walls, int ghost, int condition, int capacity,
                      int* count, int* cells, double* weights, double* wall_weight) {
  return with_walls(walls, [&](const auto& built) {
    require(ghost >= 0 && ghost < std::ssize(built.ghosts), "there is no ghost of that number");
    const auto row = ghost_row(built, ghost, condition_of(condition));
    require(std::ssize(row.terms) <= capacity || (cells == nullptr && weights == nullptr),
            "the row has more cells than there is room for; ask ghostcell_get_row for its count");
    put(count, static_cast<int>(row.terms.size()));
    put(wall_weight, row.wall);
    for (const auto& term : row.terms) {
      put(cells, built.grid.wrap(term.cell));
      put(weights, term.weight);
    }
  });
}

int ghostcell_get_relation(const ghostcell_walls* walls, int ghost, int condition, int* count,
                           int* cells, double* weights, double* wall_weight) {
  return ghostcell_get_row(walls, ghost, condition, 8, count, cells, weights, wall_weight);
}

int ghostcell_get_blind_faces(const ghostcell_walls* walls, int* cells, int* sides,
                              double* points) {
  return with_walls(walls, [&](const auto& built) {
    for (const auto& face : built.faces) {
      if (!face.blind()) continue;
      put(cells, face.cell);
      put(sides, 2 * face.axis + (face.direction > 0 ? 1 : 0));
      put(points, face.point);
    }
  });
}

}  // extern "C"
}  // namespace ghostcell::c_interface
