"""The fields of a flow at one time: as xarray holds them, and between the cells' centres."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from ._errors import BadInput, needed
from ._grid import FLUID, GHOST, SOLID, Array, Grid, Mask, point_array

FIELDS_FORMAT = 1
RECONSTRUCTED = ("u", "v", "w", "pressure", "scalar")  # a ghost continues these past the wall
WALL_TOLERANCE = 0.1  # in cells: a point that is meant to lie on a wall counts as fluid

Distance = Callable[[Array], Array]


@dataclass
class Cells:
    """Arrays are indexed [i, j, k], and then by component."""

    grid: Grid
    tags: NDArray[np.int8]
    arrays: dict[str, NDArray[Any]]
    attributes: dict[str, Any]

    def scalars(self) -> Iterator[tuple[str, Array]]:
        """Every field, with vectors taken apart: u, v, w, mean_u, vorticity_x."""
        for name, array in self.arrays.items():
            if array.ndim == self.grid.dimensions:
                yield name, array
            elif name.endswith("velocity"):
                for axis in range(self.grid.dimensions):
                    yield name.removesuffix("velocity") + "uvw"[axis], array[..., axis]
            else:
                for axis, letter in zip(range(array.shape[-1]), "xyz"):
                    yield f"{name}_{letter}", array[..., axis]

    def dataset(self) -> Any:
        xarray = needed("xarray", "a run's fields")
        axes = tuple("xyz"[:self.grid.dimensions])
        solid = np.isin(self.tags, (SOLID, GHOST))
        masked = Cells(self.grid, self.tags, {
            name: np.where(solid if array.ndim == solid.ndim else solid[..., None], np.nan, array)
            for name, array in self.arrays.items()}, {})
        arrays: dict[str, Any] = dict(masked.scalars())
        arrays.update(masked.arrays, tag=self.tags.copy())
        coordinates: dict[str, Any] = dict(zip(axes, self.grid.centres))
        coordinates.update({f"d{axis}": (axis, widths)
                            for axis, widths in zip(axes, self.grid.widths)})
        if any(array.ndim > len(axes) for array in arrays.values()):
            coordinates["component"] = list("xyz")
        found = xarray.Dataset({name: ((*axes, "component")[:array.ndim], array)
                                for name, array in arrays.items()}, coordinates, self.attributes)
        return found.transpose(*reversed(axes), ...)

    def sample(self, points: Any, distance: Distance) -> dict[str, Array]:
        """`distance` gives that of points from the nearest wall, negative in a solid."""
        at = point_array(points, self.grid.dimensions, "the points")
        low, shares = self.brackets(at)
        corners = np.array(list(itertools.product((0, 1), repeat=self.grid.dimensions)))
        stencils = tuple((low[:, None] + corners).T)  # for each axis: [corner, point]
        weights = np.where(corners[:, None], shares, 1 - shares).prod(axis=2)
        tags = self.tags[stencils]
        inside = np.isin(tags, (SOLID, GHOST)).all(axis=0)
        near = np.flatnonzero((tags != FLUID).any(axis=0) & ~inside)
        widths = np.min([axis[cells] for axis, cells in zip(self.grid.widths, low[near].T)], axis=0)
        inside[near] = distance(at[near]) < -WALL_TOLERANCE * widths

        values = {}
        for name, array in self.scalars():
            with_ghosts = name.removeprefix("mean_") in RECONSTRUCTED
            known = self.tags != SOLID if with_ghosts else self.tags == FLUID
            values[name] = np.where(inside, np.nan, (weights * array[stencils]).sum(axis=0))
            for point in np.flatnonzero(~known[stencils].all(axis=0) & ~inside):
                values[name][point] = self.fitted(array, known, low[point], at[point])
        return values

    def brackets(self, at: Array) -> tuple[NDArray[np.intp], Array]:
        """The centre before each point along each axis, and the share of the way to the next."""
        low, shares = [], []
        for name, nodes, centres, x in zip("xyz", self.grid.nodes, self.grid.centres, at.T):
            slack = 1e-9 * (nodes[-1] - nodes[0])
            if (outside := x[(x < nodes[0] - slack) | (x > nodes[-1] + slack)]).size:
                raise BadInput(f"{name} = {outside[-1]:g} lies outside the domain, which reaches "
                               f"from {nodes[0]:g} to {nodes[-1]:g}")
            low.append(np.clip(np.searchsorted(centres, x) - 1, 0, len(centres) - 2))
            shares.append((x - centres[low[-1]]) / np.diff(centres)[low[-1]])
        return np.transpose(low), np.transpose(shares)

    def fitted(self, array: Array, known: Mask, low: NDArray[np.intp], point: Array) -> float:
        """Where a corner has no value: from a plane through the nearby cells that have one."""
        box = tuple(slice(max(first - 1, 0), first + 3) for first in low)
        offsets = np.meshgrid(*((centres[part] - x) / widths[first] for centres, widths, part, x,
                                first in zip(self.grid.centres, self.grid.widths, box, point, low)),
                              indexing="ij")
        powers = np.stack([np.ones_like(offsets[0]), *offsets], axis=-1)[known[box]]
        weights = 1 / (0.1 + (powers[:, 1:] ** 2).sum(axis=1))
        values = weights * array[box][known[box]]
        if len(values) < powers.shape[1] or not np.isfinite(values).all():
            return np.nan
        plane, _, rank, _ = np.linalg.lstsq(weights[:, None] * powers, values, rcond=1e-9)
        return float(plane[0]) if rank == powers.shape[1] else np.nan

    def line(self, start: Any, end: Any, count: int, distance: Distance) -> Any:
        pandas = needed("pandas", "a table")
        first, last = (point_array(point, self.grid.dimensions, "each end of a line")
                       for point in (start, end))
        if len(first) != 1 or len(last) != 1 or count < 2:
            raise BadInput("a line needs one start, one end, and a count of 2 or more")
        at = np.linspace(first[0], last[0], count)
        return pandas.DataFrame({"distance": np.linalg.norm(at - first, axis=1),
                                 **dict(zip("xyz", at.T)), **self.sample(at, distance)})


def read_cells(path: Path) -> Cells:
    """Whatever cell arrays a field file has."""
    h5py = needed("h5py", "reading a field file")
    if not path.exists():
        raise BadInput(f"there is no {path}: the run has not ended, or has output.fields = false")
    try:
        with h5py.File(path, "r") as file:
            if file.attrs["format"] > FIELDS_FORMAT:
                raise BadInput(f"{path} has a newer format than this ghostcell reads: update it")
            dimensions = int(file.attrs["dimensions"])
            grid = Grid(*(file[axis][:] for axis in "xyz"[:dimensions]))
            arrays = {name: np.swapaxes(data[:], 0, dimensions - 1) for name, data in file.items()
                      if getattr(data, "shape", ())[:dimensions] == grid.shape[::-1]}
            numbers = {name: value.item() for name, value in file.attrs.items()
                       if isinstance(value, np.number)}
            numbers["frame"] = bytes(file.attrs.get("frame", b"laboratory")).decode()
            return Cells(grid, arrays.pop("tag"), arrays, numbers)
    except (OSError, KeyError) as error:
        raise BadInput(f"{path} is damaged: {error}. Restore a copy of it, or run the case "
                       "afresh") from None
