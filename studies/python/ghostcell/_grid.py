"""Tensor-product grids, and the checks on the arrays that users hand over."""

from __future__ import annotations

from typing import Any, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import BadInput

Array = NDArray[np.float64]
Indices = NDArray[np.intc]
Mask = NDArray[np.bool_]

FLUID, SOLID, GHOST, FLUID_SIDE_GHOST = 0, 1, 2, -2


def real_array(values: Any, name: str) -> Array:
    """A contiguous array of doubles. Complex numbers and texts are refused, not converted."""
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "fiub":
        raise BadInput(f"{name} must be real numbers, and not {values!r:.60}")
    return np.asarray(array, dtype=np.float64, order="C")


def point_array(points: Any, dimensions: int, name: str) -> Array:
    """One point, or several, as rows."""
    array = real_array(points, name)
    if array.ndim not in (1, 2) or array.shape[-1] != dimensions:
        raise BadInput(f"{name} must have {dimensions} coordinates for each point, but the shape "
                       f"is {array.shape}")
    if not np.isfinite(array).all():
        raise BadInput(f"{name} must be finite")
    return array.reshape(-1, dimensions)


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


class Grid:
    """Cells between given nodes along two or three axes. A field on it is indexed [i, j, k].

    `periodic` is one flag for all axes, or one for each.
    """

    nodes: tuple[Array, ...]
    """The positions of the cells' faces along each axis."""
    periodic: tuple[bool, ...]

    def __init__(self, *nodes: ArrayLike, periodic: Union[bool, Sequence[bool]] = False) -> None:
        if len(nodes) not in (2, 3):
            raise BadInput("a grid needs the nodes of two or three axes: Grid(x, y)")
        self.nodes = tuple(read_only(real_array(axis, "a grid's nodes").copy()) for axis in nodes)
        for name, axis in zip("xyz", self.nodes):
            if axis.ndim != 1 or axis.size < 3 or not (np.isfinite(axis).all()
                                                       and (np.diff(axis) > 0).all()):
                raise BadInput(f"the nodes along {name} must be a list of at least three finite "
                               "numbers that increase")
        if np.shape(periodic) not in ((), (len(nodes),)) or np.asarray(periodic).dtype != bool:
            raise BadInput(f"periodic must be True or False, or {len(nodes)} of those")
        self.periodic = tuple(map(bool, np.broadcast_to(periodic, len(nodes))))

    @classmethod
    def uniform(cls, bounds: Sequence[Sequence[float]], cells: Union[int, Sequence[int]],
                periodic: Union[bool, Sequence[bool]] = False) -> Grid:
        """Equal cells within a (low, high) for each axis; `cells` along each axis, or all."""
        ends, counts = real_array(bounds, "bounds"), np.asarray(cells)
        if ends.shape not in ((2, 2), (3, 2)):
            raise BadInput("bounds needs a (low, high) for each of two or three axes")
        if counts.dtype.kind not in "iu" or counts.shape not in ((), (len(ends),)) \
                or (counts < 2).any():
            raise BadInput("cells must be a whole number of 2 or more, or one for each axis")
        return cls(*(np.linspace(low, high, count + 1) for (low, high), count
                     in zip(ends, np.broadcast_to(counts, len(ends)))), periodic=periodic)

    @property
    def dimensions(self) -> int:
        """2 or 3."""
        return len(self.nodes)

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of cells along each axis."""
        return tuple(len(axis) - 1 for axis in self.nodes)

    @property
    def centres(self) -> tuple[Array, ...]:
        """Of the cells along each axis."""
        return tuple((axis[1:] + axis[:-1]) / 2 for axis in self.nodes)

    @property
    def widths(self) -> tuple[Array, ...]:
        """Of the cells along each axis."""
        return tuple(np.diff(axis) for axis in self.nodes)

    @property
    def spacing(self) -> float:
        """The side of a square or cube with the mean volume of a cell."""
        volume = np.prod([widths.mean() for widths in self.widths])
        return float(volume ** (1 / self.dimensions))

    def mesh(self) -> tuple[Array, ...]:
        """x, y and in 3D z of every cell's centre, each as a field."""
        return tuple(np.meshgrid(*self.centres, indexing="ij"))

    def __repr__(self) -> str:
        ranges = " x ".join(f"[{axis[0]:g}, {axis[-1]:g}]" for axis in self.nodes)
        return f"<Grid of {' x '.join(map(str, self.shape))} cells on {ranges}>"
