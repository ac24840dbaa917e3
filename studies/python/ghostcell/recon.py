"""The ghost-cell reconstruction, for a solver of your own.

    grid = recon.Grid.uniform([(-1, 1), (-1, 1)], 64)
    walls = recon.Walls(grid, recon.ball((0, 0), diameter=1))
    walls.fill(u, 0.0)   # before each use of your stencil; then update u[walls.fluid]

Fields are indexed [i, j, k]. Angles are in degrees, clockwise about z. On a 3D grid, a 2D shape is
drawn out along z.
"""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Callable, NamedTuple, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._cases import PathLike
from ._errors import BadInput, needed
from ._grid import (FLUID, FLUID_SIDE_GHOST, GHOST, SOLID, Array, Grid, Indices, Mask, point_array,
                    read_only, real_array)

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

__all__ = ["FLUID", "FLUID_SIDE_GHOST", "GHOST", "SOLID", "Body", "Faces", "GhostRows", "Grid",
           "Walls", "ball", "box", "ellipse", "implicit", "naca", "outline", "read_bodies"]

Conditions = Union[str, Sequence[str]]
Given = Union[ArrayLike, Callable[..., ArrayLike]]
WallVelocity = Union[Sequence[float], Callable[..., Sequence[ArrayLike]], None]


@dataclass(frozen=True)
class Body:
    """A solid, as the functions of this module make it."""

    _shape: _core.Shape
    fluid_inside: bool = False

    def container(self) -> Body:
        """The same shape with the fluid inside it, and solid all round."""
        return replace(self, fluid_inside=True)


def _numbers(values: ArrayLike, name: str) -> list[float]:
    return list(real_array(values, name).ravel())


def _centre_and_size(center: ArrayLike, size: ArrayLike) -> tuple[list[float], list[float]]:
    at, sizes = _numbers(center, "center"), _numbers(size, "size")
    if len(at) not in (2, 3) or len(sizes) not in (1, len(at)):
        raise BadInput("a center has two or three numbers, and a size one or as many")
    return at, sizes * (len(at) // len(sizes))


def ball(center: ArrayLike, diameter: float = 1) -> Body:
    """A circle, or with three coordinates a sphere."""
    return Body(_core.ball(_centre_and_size(center, diameter)[0], diameter))


def box(center: ArrayLike, size: ArrayLike, angle: float = 0) -> Body:
    """A rectangle or a cuboid."""
    return Body(_core.box(*_centre_and_size(center, size), angle))


def ellipse(center: ArrayLike, size: ArrayLike, angle: float = 0) -> Body:
    """An ellipse or an ellipsoid. `size` holds the full axes."""
    return Body(_core.ellipse(*_centre_and_size(center, size), angle))


def naca(code: str, chord: float = 1, angle: float = 0, position: ArrayLike = (0, 0)) -> Body:
    """An airfoil such as "2412", with its leading edge at `position`."""
    return Body(_core.naca(str(code), chord, angle, _numbers(position, "position")))


def outline(points: ArrayLike) -> Body:
    """A closed spline through rows of (x, y). It keeps corners and straight sides."""
    return Body(_core.outline(point_array(points, 2, "an outline")))


def implicit(function: Callable[..., float], bounds: Sequence[Sequence[float]]) -> Body:
    """Where a function of x, y and in 3D z is negative, within a (low, high) for each axis.

    It takes one point at a time, and need not be a distance.
    """
    ends = real_array(bounds, "bounds")
    if not callable(function) or ends.shape not in ((2, 2), (3, 2)):
        raise BadInput("implicit needs a function, and a (low, high) for each of two or three axes")
    return Body(_core.implicit(function, list(ends[:, 0]), list(ends[:, 1])))


def read_bodies(path: PathLike, scale: float = 1, angle: float = 0,
                position: Optional[ArrayLike] = None, element: Optional[int] = None) -> list[Body]:
    """One for each outline or solid of a geometry file; or its `element`, counted from 1.

    Each repair gives a warning.
    """
    at = None if position is None else _numbers(position, "position")
    shapes, repairs = _core.read_shapes(os.fsencode(path), scale, angle, at, element)
    for repair in repairs:
        warnings.warn(repair, stacklevel=2)
    return [Body(shape) for shape in shapes]


class Faces(NamedTuple):
    """The faces of fluid cells with a wall beyond them, a row for each.

    A face is blind at a thin part or a sharp corner, where the cell beyond belongs to another wall
    or is fluid. Close it yourself, with the point where the grid line meets the wall.
    """

    cells: Indices
    axis: Indices
    direction: Indices
    blind: Mask
    points: Array


class GhostRows(NamedTuple):
    """The ghosts' equations: `cells @ u.ravel() == wall @ given`, with a row for every cell.

    The row of a cell that is no ghost is empty, so both add to the system of your own stencil.
    `given` has a value for each ghost.
    """

    cells: csr_matrix
    wall: csr_matrix


class Walls:
    """Bodies laid on a grid, by any registered scheme.

    Built in are hgc, hgc_quadratic, hgc_cubic, cgc, cgc_es and image_point.
    `layers=2` adds a second layer of ghosts. `alpha_limit` is where cgc_es extends a stencil.
    """

    grid: Grid
    tags: NDArray[np.int8]
    """For each cell: FLUID, SOLID, GHOST or FLUID_SIDE_GHOST."""
    fluid: Mask
    """The cells to solve for. Their neighbours along the axes are fluid or ghosts."""
    ghosts: Indices
    """The indices of each ghost's cell, as rows."""
    points: Array
    """Each ghost's wall point."""
    normals: Array
    """There, into the fluid."""
    body: Indices
    """The number of each ghost's body."""
    faces: Faces
    levels: int
    """Of dependency among the ghosts."""
    fallbacks: int
    """The number of places where the scheme's stencil had no room."""

    def __init__(self, grid: Grid, bodies: Union[Body, Sequence[Body]], scheme: str = "hgc", *,
                 layers: int = 1, alpha_limit: float = 0.5) -> None:
        listed = list(bodies) if isinstance(bodies, (list, tuple)) else [bodies]
        shapes = [(body._shape, body.fluid_inside) for body in listed if isinstance(body, Body)]
        if not isinstance(grid, Grid) or len(shapes) < len(listed):
            raise BadInput("Walls needs a Grid, and a body or a list of them, as from recon.ball")
        size = grid.dimensions
        self.grid = grid
        self._bodies = len(shapes)
        self._core = (_core.Walls2 if size == 2 else _core.Walls3)(
            [(list(nodes), periodic) for nodes, periodic in zip(grid.nodes, grid.periodic)],
            shapes, scheme, alpha_limit, layers)
        self.tags = read_only(np.ascontiguousarray(
            np.frombuffer(self._core.tags(), np.int8).reshape(grid.shape, order="F")))
        self.fluid = read_only(self.tags == FLUID)
        places, vectors = self._core.ghosts()
        ghosts = read_only(np.frombuffer(places, np.intc).reshape(-1, size + 1))
        self.ghosts, self.body = ghosts[:, :size], ghosts[:, size]
        self.points, self.normals = np.hsplit(
            read_only(np.frombuffer(vectors).reshape(-1, 2 * size)), 2)
        places, vectors = self._core.faces()
        faces = np.frombuffer(places, np.intc).reshape(-1, size + 3)
        self.faces = Faces(faces[:, :size], faces[:, size], faces[:, size + 1], faces[:, -1] > 0,
                           np.frombuffer(vectors).reshape(-1, size))
        self.levels, self.fallbacks = self._core.counts()
        if self.faces.blind.any():
            warnings.warn(f"{self.faces.blind.sum()} faces are blind, where a plain stencil would "
                          "read across a wall: refine the grid, or see Walls.faces", stacklevel=2)
        elif unseen := set(range(len(shapes))) - set(self.body.tolist()):
            warnings.warn(f"body {min(unseen)} has no ghost cell: it lies outside the fluid, or is "
                          "smaller than a cell", stacklevel=2)

    def fill(self, field: NDArray[Any], given: Given = 0.0,
             condition: Conditions = "dirichlet") -> None:
        """Sets the ghosts of your array, in place, and no other cell.

        `field` has the grid's shape, any strides and any floating type. Of an array with a halo,
        pass the view `u[1:-1, 1:-1]`; of one that is indexed [j, i], `u.T`.
        `given` is one number, one for each ghost, or a function of the wall points' x, y and z.
        With the condition "dirichlet" it is the wall's value, and with "neumann" the derivative
        along `normals`. A list gives each body its own condition.
        """
        if not isinstance(field, np.ndarray) or field.dtype.kind != "f":
            found = field.dtype if isinstance(field, np.ndarray) else type(field).__name__
            raise BadInput(f"a field to fill must be a NumPy array of floats, and not {found}")
        self._check_shape(field)
        if not field.flags.writeable or 0 in field.strides:
            raise BadInput("the field is read-only or broadcast: fill a copy of it")
        fluxes, at_wall = self._fluxes(condition), self.given(given)
        if field.dtype == np.float64 and field.flags.aligned:
            return self._core.fill(field, fluxes, at_wall)
        doubles = np.array(field, np.float64)
        self._core.fill(doubles, fluxes, at_wall)
        field[tuple(self.ghosts.T)] = doubles[tuple(self.ghosts.T)]

    def given(self, given: Given) -> Array:
        """One value for each ghost, from whatever `fill` takes."""
        values = real_array(given(*self.points.T) if callable(given) else given, "a wall's values")
        if values.shape not in ((), (len(self.ghosts),)):
            raise BadInput(f"the wall needs one value, or one for each of its {len(self.ghosts)} "
                           f"ghosts, but the shape is {values.shape}")
        return np.full(len(self.ghosts), values)

    def rows(self, condition: Conditions = "dirichlet") -> GhostRows:
        """The equations that `fill` solves, as SciPy's sparse matrices, for an implicit solver."""
        sparse = needed("scipy.sparse", "a matrix")
        places, weights, wall = self._core.rows(self._fluxes(condition))
        terms = np.frombuffer(places, np.intc).reshape(-1, self.grid.dimensions + 1).T
        own, read = (np.ravel_multi_index(tuple(cells), self.grid.shape)
                     for cells in (self.ghosts.T, terms[1:]))
        size = self.tags.size
        entries = np.append(np.ones(len(own)), -np.frombuffer(weights))
        return GhostRows(
            sparse.csr_matrix((entries, (np.append(own, own[terms[0]]), np.append(own, read))),
                              shape=(size, size)),
            sparse.csr_matrix((np.frombuffer(wall), (own, np.arange(len(own)))),
                              shape=(size, len(own))))

    def wall_values(self, field: ArrayLike) -> tuple[Array, Array]:
        """The value and the gradient at each ghost's wall point, once the field has been filled."""
        values = np.require(real_array(field, "a field"), requirements="A")
        self._check_shape(values)
        states = np.frombuffer(self._core.wall_states(values)).reshape(-1, values.ndim + 1)
        return states[:, 0], states[:, 1:]

    def face_fluxes(self, velocity: Sequence[ArrayLike],
                    wall_velocity: Union[WallVelocity, dict[int, WallVelocity]] = None,
                    open_sides: Sequence[str] = ()) -> Array:
        """The volume flux out of the fluid through each of `faces`, such that no wall leaks.

        `velocity` has a field for each component, of which only the fluid cells are read.
        `wall_velocity` is a vector, or a function of the wall points' x, y and z that returns the
        components, or a dictionary of those by body. `open_sides` names the sides, as "x_min",
        through which a sliding wall drags fluid in or out.
        """
        size = self.grid.dimensions
        sides = [axis + end for axis in "xyz"[:size] for end in ("_min", "_max")]
        if not set(open_sides) <= set(sides):
            raise BadInput(f"open_sides must be a list from {sides}, and not {open_sides!r}")
        is_open = [side in open_sides for side in sides]
        if len(velocity) != size:
            raise BadInput(f"the velocity needs {size} fields, one for each component")
        fields = [np.require(real_array(one, "a field"), requirements="A") for one in velocity]
        for field in fields:
            self._check_shape(field)
        by_body = wall_velocity if isinstance(wall_velocity, dict) else dict.fromkeys(
            range(self._bodies), wall_velocity)
        return np.frombuffer(
            self._core.face_fluxes(is_open, fields, self._wall_velocities(by_body, is_open)))

    def distance(self, points: ArrayLike) -> Array:
        """Of each point from the nearest wall; negative in a solid."""
        return np.frombuffer(
            self._core.distances(point_array(points, self.grid.dimensions, "the points")))

    def __repr__(self) -> str:
        return f"<Walls with {len(self.ghosts)} ghosts in {self.levels} levels>"

    def _check_shape(self, field: NDArray[Any]) -> None:
        if field.shape != self.grid.shape:
            cure = "pass its .T" if field.shape == self.grid.shape[::-1] else \
                "pass one component, and a view without the halo"
            raise BadInput(f"the field has the shape {field.shape}, and the grid "
                           f"{self.grid.shape}: {cure}")

    def _wall_velocities(self, by_body: dict[int, WallVelocity], is_open: list[bool]) -> Array:
        size = self.grid.dimensions
        if not set(by_body) <= set(range(self._bodies)):
            raise BadInput(f"the walls' velocities must be for bodies 0 to {self._bodies - 1}")
        moving = {body: given for body, given in by_body.items() if given is not None}
        if not moving:
            return np.zeros((0, size))
        places, bodies = self._core.flux_samples(is_open)
        points = np.frombuffer(places).reshape(-1, size)
        velocities = np.zeros_like(points)
        for body, given in moving.items():
            own = np.frombuffer(bodies, np.intc) == body
            parts = given(*points[own].T) if callable(given) else given
            if not hasattr(parts, "__len__") or len(parts) != size:
                raise BadInput(f"a wall's velocity needs {size} components")
            for axis in range(size):
                velocities[own, axis] = real_array(parts[axis], "a wall's velocity")
        return velocities

    def _fluxes(self, condition: Conditions) -> list[bool]:
        each = list(condition) if isinstance(condition, (list, tuple)) else [condition]
        if not all(name in ("dirichlet", "neumann") for name in each) or (
                isinstance(condition, (list, tuple)) and len(each) != self._bodies):
            raise BadInput('the condition must be "dirichlet" or "neumann", or a list with one for '
                           f"each of the {self._bodies} bodies, and not {condition!r}")
        return [name == "neumann" for name in np.resize(np.array(each), self._bodies).tolist()]
