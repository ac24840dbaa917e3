"""Wall schemes written in Python."""

from __future__ import annotations

from typing import Any, Callable, NamedTuple, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._errors import BadInput
from ._grid import Array, Indices, Mask, point_array, real_array


class Row(NamedTuple):
    """The ghost's value: sum(weights * the values in cells) + wall * (what the wall gives).

    `cells` has a row of indices for each cell. The wall gives its value, or the derivative along
    its normal into the fluid.
    """

    cells: ArrayLike
    weights: ArrayLike
    wall: float


class SurfaceRows(NamedTuple):
    """Each cell's weight in the value at the wall point, and its weights in the gradient there."""

    cells: ArrayLike
    value: ArrayLike
    gradient: ArrayLike


class Rows(NamedTuple):
    """All that a scheme says of one ghost.

    `pressure` fills the pressure's own ghost, by default as `neumann` does. Without `surface` the
    paper's formulas give the values on the wall. `mend_opposite_faces` keeps the face across the
    cell from the kink that a Neumann pressure leaves.
    """

    dirichlet: Row
    neumann: Row
    pressure: Optional[Row] = None
    surface: Optional[SurfaceRows] = None
    mend_opposite_faces: bool = True


class Ghost:
    """A ghost cell, as a scheme's function gets it. Its methods work only within that call.

    A cell is named by its indices as seen from the ghost, so it may lie past a periodic side.
    """

    cell: Indices
    """Its own indices."""
    body: int
    """The number of the body whose wall it serves."""
    centre: Array
    wall_point: Array
    """The point of the wall that is nearest to the centre."""
    normal: Array
    """At the wall point, of unit length, into the fluid."""
    widths: Array
    """Of its cell."""
    alpha: Array
    """The wall point's share of the way across the paper's stencil, along each axis."""

    def __init__(self, asked: _core.Ghost2, cell: bytearray, body: int, vectors: bytearray) -> None:
        self._asked = asked
        self.cell = np.frombuffer(cell, np.intc)
        self._size = len(self.cell)
        self.body = body
        self.centre, self.wall_point, self.normal, self.widths, self.alpha = \
            np.frombuffer(vectors).reshape(5, -1)

    def nearby(self, reach: int, fluid: bool = True) -> Indices:
        """The fluid cells up to `reach` away along each axis that a row may read.

        With fluid=False, the solid cells and other ghosts that it may read too.
        """
        return self._cells(self._asked.nearby(reach, fluid))

    def corners_round(self, point: ArrayLike) -> Indices:
        """The four or eight cells between whose centres a point lies, readable or not."""
        return self._cells(self._asked.corners_round(point_array(point, self._size, "the point")))

    def centres(self, cells: ArrayLike) -> Array:
        """A row for each cell."""
        return np.frombuffer(self._asked.centres(self._indices(cells))).reshape(-1, self._size)

    def is_fluid(self, cells: ArrayLike) -> Mask:
        """For each cell."""
        return np.frombuffer(self._asked.holds(self._indices(cells), True), np.bool_)

    def can_read(self, cells: ArrayLike) -> Mask:
        """For each cell: whether it is another one of the domain, with no other wall in between.

        A solid cell that a row reads becomes a ghost, and gets rows in turn.
        """
        return np.frombuffer(self._asked.holds(self._indices(cells), False), np.bool_)

    def closed_form(self) -> Rows:
        """The paper's rows for this ghost."""
        dirichlet, neumann = (Row(self._cells(cells), np.frombuffer(weights), wall) for
                              cells, weights, wall in map(self._asked.closed_form, (False, True)))
        return Rows(dirichlet, neumann)

    def _cells(self, copy: bytearray) -> Indices:
        return np.frombuffer(copy, np.intc).reshape(-1, self._size)

    def _indices(self, cells: ArrayLike) -> Indices:
        given = np.asarray(cells)
        if given.size and (given.dtype.kind not in "iu" or given.shape[-1:] != (self._size,)):
            raise BadInput(f"a scheme names each cell by {self._size} whole numbers, but these are "
                           f"{given.dtype} in the shape {given.shape}")
        indices = np.ascontiguousarray(given, np.intc)
        if given.size and given.dtype != np.intc and (indices != given).any():
            raise BadInput("a scheme names a cell far outside any grid")
        return indices.reshape(-1, self._size)

    def _checked_row(self, row: Any, name: str) -> tuple[Indices, Array, float]:
        if not isinstance(row, tuple) or len(row) != 3:
            raise BadInput(f"{name} must be a Row(cells, weights, wall), and not {row!r:.60}")
        cells, weights = self._indices(row[0]), real_array(row[1], f"the weights of {name}")
        wall = real_array(row[2], f"the wall's weight in {name}")
        if weights.size != len(cells) or wall.size != 1:
            raise BadInput(f"{name} needs a weight for each of its {len(cells)} cells and one for "
                           f"the wall, but has {weights.size} and {wall.size}")
        return cells, weights.ravel(), wall.item()

    def _checked_surface(self, surface: SurfaceRows) -> tuple[Indices, Array, Array]:
        cells = self._indices(surface[0])
        value, gradient = (real_array(part, "the surface's weights") for part in surface[1:])
        if value.shape != (len(cells),) or gradient.shape != cells.shape:
            raise BadInput("the surface needs a value's weight for each cell, and a row of "
                           f"{self._size} for the gradient")
        return cells, value, gradient


def row_maker(name: str, function: Callable[[Ghost], Optional[Rows]]) -> Callable[..., Any]:
    def checked_rows(*about: Any) -> Any:
        ghost = Ghost(*about)
        rows = function(ghost)
        if rows is None:
            return None
        try:
            if not isinstance(rows, Rows):
                raise BadInput(f"it must return Rows(dirichlet, neumann) or None, not {rows!r:.60}")
            return (ghost._checked_row(rows.dirichlet, "dirichlet"),
                    ghost._checked_row(rows.neumann, "neumann"),
                    rows.pressure and ghost._checked_row(rows.pressure, "pressure"),
                    rows.surface and ghost._checked_surface(rows.surface),
                    bool(rows.mend_opposite_faces))
        except BadInput as error:
            raise BadInput(f"the scheme '{name}', in cell {ghost.cell.tolist()}: {error}") from None

    return checked_rows


def register_scheme(name: str, rows: Optional[Callable[[Ghost], Optional[Rows]]] = None, *,
                    dimensions: Sequence[int] = (2, 3), band: float = 0.5,
                    alpha_limit: Optional[float] = 0.5, swept: bool = False,
                    value_walls: float = 0, flux_walls: float = 0, wall_gradient: float = 0,
                    wall_pressure: float = 0, exact_degree: int = 0,
                    stable_alpha: Optional[Callable[[float], float]] = None,
                    coarsest_boundary_layer: float = 0) -> None:
    """Adds a wall scheme, which method.scheme, `verify`, `report_card` and `recon` then take.

    `rows` gives a `Ghost`'s `Rows`, or None to let it fall back to the paper's stencil. It is
    called while walls are laid, and so in no step unless a body moves. An exception in it comes out
    of the call that laid them. Without `rows` the scheme has the paper's weights. A name that is
    taken is replaced, unless it is built in.

    `band` is how far, in cells, a ghost may lie on the fluid side: 0 for classical ghost cells.
    `alpha_limit` is where the paper's stencil is extended. `swept` fills by Gauss-Seidel sweeps,
    for rows that tie many ghosts into a cycle.

    The rest are claims, which `verify` holds it to: the orders of solutions at walls that give a
    value and a flux, and of the gradient and the pressure on the wall; the degree for which the
    rows are exact; and the largest stable alpha at a Courant number. A run warns where
    h sqrt(Re) / D is above `coarsest_boundary_layer`. 0 claims nothing.
    """
    if not isinstance(name, str):
        raise BadInput('a scheme needs its name first: register_scheme("mine", function)')
    if not all(given is None or callable(given) for given in (rows, stable_alpha)):
        raise BadInput(f"the scheme '{name}': rows and stable_alpha must be functions")
    chosen = set(np.ravel(dimensions).tolist())
    if not chosen or not chosen <= {2, 3}:
        raise BadInput(f"the scheme '{name}': its dimensions must be 2, 3 or both")
    maker = row_maker(name, rows) if rows is not None else None
    _core.register_scheme({
        "name": name, "band": float(band), "swept": bool(swept),
        "alpha_limit": None if alpha_limit is None else float(alpha_limit),
        "rows_2d": maker if 2 in chosen else None, "rows_3d": maker if 3 in chosen else None,
        "value_walls": float(value_walls), "flux_walls": float(flux_walls),
        "wall_gradient": float(wall_gradient), "wall_pressure": float(wall_pressure),
        "exact_degree": int(exact_degree), "stable_alpha": stable_alpha,
        "coarsest_boundary_layer": float(coarsest_boundary_layer)})


def scheme_names() -> list[str]:
    """Of the built-in schemes, and of those that have been registered."""
    return _core.scheme_names()
