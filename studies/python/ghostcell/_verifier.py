"""The order of someone else's solver, by the norms and the estimator that judge ours."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable, Iterable, Mapping, Optional, Sequence, Union

import numpy as np

from . import _core
from ._errors import BadInput
from ._folders import figure_code, table_of
from ._grid import Array, Grid, Mask, real_array
from .recon import Body, Walls

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

NORMS = ("l1", "l2", "max")
LONE_FIELD = "solution"

Exact = Callable[..., Any]


@dataclass(repr=False)
class Orders:
    """A solver's errors on each grid, and their orders. `verify_solver` gives it."""

    spacings: Array
    """Of the grids, from the coarsest."""
    errors: dict[tuple[str, str, str], Array]
    """On each grid, by (field, cells, norm). The cells are all, wall or bulk."""
    expect_order: Optional[float]

    def order(self, norm: str = "l2", cells: str = "all", field: Optional[str] = None) -> float:
        """The slope of the errors' logarithm over all grids; NaN unless all are positive.

        `field` is by default the first.
        """
        key = (next(iter(self.errors))[0] if field is None else field, cells, norm.lower())
        if key not in self.errors:
            raise BadInput(f"there is no error {key}: choose from {list(self.errors)}")
        return _core.fitted_order(list(self.spacings), list(self.errors[key]))

    @property
    def passed(self) -> bool:
        """Whether each field's L2 error has the expected order, in all cells and at the walls."""
        if self.expect_order is None:
            raise BadInput("nothing was checked: give verify_solver an expect_order")
        return all(self.order(norm, cells, field) >= self.expect_order
                   for field, cells, norm in self.errors if norm == "l2" and cells != "bulk")

    @property
    def table(self) -> pandas.DataFrame:
        """A row for each field, kind of cells, norm and grid."""
        return table_of([{"field": field, "cells": cells, "norm": norm, "spacing": spacing,
                          "error": error, "order": self.order(norm, cells, field)}
                         for (field, cells, norm), errors in self.errors.items()
                         for spacing, error in zip(self.spacings, errors)])

    def plot(self) -> Figure:
        """The errors against the spacing, with their orders."""
        panels: dict[str, list[dict[str, Any]]] = {}
        for (field, cells, norm), errors in self.errors.items():
            panels.setdefault(f"{field}, {cells} cells".replace("$", r"\$"), []).append({
                "mark": "joined", "label": f"{norm}: order {self.order(norm, cells, field):.2f}",
                "x": self.spacings, "y": errors, "colour": "", "marker": "", "size": 0})
        axis: dict[str, Any] = {"logarithmic": True, "names": []}
        columns = min(len(panels), 3)
        return figure_code().make_figure({
            "columns": columns, "width": max(3.2 * columns, 4.5), "aspect": 0.95, "stamp": "",
            "shared_legend": False, "panels": [
                {"title": title, "x": {"label": "spacing", **axis}, "y": {"label": "error", **axis},
                 "layers": layers, "to_scale": False, "framed": True}
                for title, layers in panels.items()]}, Path())

    def __repr__(self) -> str:
        return "\n".join(f"{field:<12} {cells:<5} {norm:<4} {errors[-1]:.2e} on the finest grid, "
                         f"order {self.order(norm, cells, field):.2f}"
                         for (field, cells, norm), errors in self.errors.items())


class Places:
    """Where a field's values lie: at the centres along an axis, or with one more at the nodes."""

    def __init__(self, grid: Grid, shape: tuple[int, ...], name: str) -> None:
        extra = [given - cells for given, cells in zip(shape, grid.shape)]
        if len(shape) - grid.dimensions not in (0, 1) or not set(extra) <= {0, 1}:
            raise BadInput(f"the solver's {name} has the shape {shape} on {grid.shape} cells: give "
                           "a value for each cell or node, indexed [i, j, k] and then by component")
        self.staggered = any(extra)
        self.mesh = np.meshgrid(*(nodes if more else centres for more, nodes, centres
                                  in zip(extra, grid.nodes, grid.centres)), indexing="ij")
        widths = [np.convolve(widths, [0.5, 0.5]) if more else widths
                  for more, widths in zip(extra, grid.widths)]
        self.volumes: Array = reduce(np.multiply.outer, widths)

    def fluid(self, walls: Walls) -> Mask:
        if not self.staggered:
            return walls.fluid
        points = np.stack(self.mesh, axis=-1).reshape(-1, len(self.mesh))
        return walls.distance(points).reshape(self.volumes.shape) > 0


def beside(excluded: Mask, periodic: Sequence[bool]) -> Mask:
    """The places with such a neighbour along an axis."""
    found = np.zeros_like(excluded)
    for axis, wraps in enumerate(periodic):
        for shift, end in ((1, 0), (-1, -1)):
            moved = np.roll(excluded, shift, axis)
            if not wraps:
                np.moveaxis(moved, axis, 0)[end] = False
            found |= moved
    return found


def exact_values(exact: Exact, places: Places, shape: tuple[int, ...], name: str) -> Array:
    with np.errstate(all="ignore"):  # a solution may be singular inside a body
        given = exact(*places.mesh)
    if isinstance(given, (list, tuple)):
        given = np.stack(np.broadcast_arrays(*given, places.volumes)[:-1], axis=-1)
    values = real_array(given, f"the exact {name}")
    if values.shape not in ((), shape):
        raise BadInput(f"the exact {name} has the shape {values.shape}, and the solver's {shape}")
    return values


def field_errors(name: str, field: Any, exact: Exact, grid: Grid, walls: Optional[Walls],
                 less_mean: bool) -> dict[tuple[str, str, str], float]:
    if isinstance(field, (list, tuple)) and len({np.shape(part) for part in field}) == 1:
        field = np.ma.stack(field, axis=-1)
    values = real_array(field, f"the solver's {name}")
    places = Places(grid, values.shape, name)
    by_component = (*places.volumes.shape, -1)
    fluid = ~np.ma.getmaskarray(field).reshape(by_component).any(axis=-1)
    if walls is not None:
        fluid &= places.fluid(walls)
    if not fluid.any():
        raise BadInput(f"the solver's {name} has no value in the fluid")
    with np.errstate(invalid="ignore"):
        errors = values - exact_values(exact, places, values.shape, name)
    errors, volumes = errors.reshape(by_component)[fluid], places.volumes[fluid]
    if not np.isfinite(errors).all():
        warnings.warn(f"the error of the {name} is not finite on {grid.shape} cells. If that is in "
                      "a solid, give `bodies`, or return a masked array", stacklevel=3)
    if less_mean:
        errors -= np.average(errors, axis=0, weights=volumes)
    sizes, at_wall = np.linalg.norm(errors, axis=1), beside(~fluid, grid.periodic)[fluid]
    kinds = {"all": np.ones_like(at_wall)}
    if at_wall.any():
        kinds.update(wall=at_wall, bulk=~at_wall)
    return {(name, cells, norm): value for cells, chosen in kinds.items()
            for norm, value in zip(NORMS, _core.error_norms(sizes[chosen], volumes[chosen]))}


def verify_solver(solve: Callable[[Grid], Any], exact: Union[Exact, Mapping[str, Exact]],
                  grids: Iterable[Grid], bodies: Union[Body, Sequence[Body], None] = None, *,
                  expect_order: Optional[float] = None,
                  less_mean: Union[bool, Sequence[str]] = False) -> Orders:
    """The norms and orders of any solver's error, against an exact solution.

    `solve(grid)` gives a field, indexed [i, j, k], at the cells' centres; along an axis on which it
    has one value more, at the nodes. A vector is a tuple of fields. `exact(x, y, z)` takes arrays,
    and has no z in 2D. For several fields, let `solve` give a dict and `exact` be one.

    The error counts in the fluid round `bodies`, wherever the field is not a masked array's masked
    value. The cells at a wall also get norms of their own, so that the bulk cannot hide them.
    `less_mean` takes the mean out of the error, for all fields or those named, as a pressure needs.
    `expect_order` is the least order for `passed`: ours are held to 1.8 for second order.
    """
    chosen = list(grids)
    if not all(isinstance(grid, Grid) for grid in chosen):
        raise BadInput("grids needs a list of Grid, as from Grid.uniform(bounds, cells)")
    chosen.sort(key=lambda grid: -grid.spacing)
    spacings = np.array([grid.spacing for grid in chosen])
    if len(chosen) < 2 or (spacings[1:] > spacings[:-1] * (1 - 1e-9)).any():
        raise BadInput("an order needs at least two grids, and no two of the same spacing")
    solutions = exact if isinstance(exact, Mapping) else {LONE_FIELD: exact}
    if not solutions or not all(map(callable, (solve, *solutions.values()))):
        raise BadInput("solve must be a function of a grid, and exact one of x, y and in 3D z")
    levelled = set(solutions if less_mean is True else np.ravel(less_mean or []).tolist())
    if unknown := levelled - set(solutions):
        raise BadInput(f"less_mean names {unknown}, but the fields are {list(solutions)}")

    found: list[dict[tuple[str, str, str], float]] = []
    for grid in chosen:
        with warnings.catch_warnings():  # blind faces concern only those who use our ghosts
            warnings.filterwarnings("ignore", ".*faces are blind")
            walls = None if bodies is None else Walls(grid, bodies)
        solved = solve(grid)
        fields = solved if isinstance(solved, Mapping) else {LONE_FIELD: solved}
        found.append({})
        for name, solution in solutions.items():
            if name not in fields:
                raise BadInput(f"the solver gave {list(fields)}, and exact has {list(solutions)}")
            found[-1].update(field_errors(name, fields[name], solution, grid, walls,
                                          name in levelled))
    return Orders(spacings, {key: np.array([errors.get(key, np.nan) for errors in found])
                             for key in found[-1]}, expect_order)
