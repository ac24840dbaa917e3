"""Reads planes of a run's fields.h5, and draws them."""

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import h5py
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from . import style
from .style import Array

AXES = "xyz"
FLUID = 0
SOLID_TAGS = (1, 2)
View = tuple[float, float, float, float]

LABELS = {
    "pressure": "$C_p$",
    "vorticity": r"$\omega\,L/U$",
    "speed": r"$|\mathbf{u}|/U$",
    "scalar": "scalar",
    "eddy_viscosity": r"$\nu_t/\nu$",
}


@dataclass
class Plane:
    """A 2D field, or one layer of cells of a 3D field. Arrays are indexed [up, across]."""

    axes: tuple[int, int]
    nodes: tuple[Array, Array]
    arrays: dict[str, Array]
    numbers: dict[str, Any]
    position: Optional[float]
    surface: dict[str, Array]

    @property
    def centres(self) -> list[Array]:
        return [(nodes[1:] + nodes[:-1]) / 2 for nodes in self.nodes]

    @property
    def frame_caption(self) -> str:
        """For a title, if the grid moves."""
        frame = self.numbers.get("frame", "laboratory")
        frame = frame.decode() if isinstance(frame, bytes) else frame
        return "" if frame == "laboratory" else f", in the frame of {frame}"

    def has(self, quantity: str) -> bool:
        return quantity.replace("speed", "velocity").replace("vorticity", "velocity") in self.arrays

    def values(self, quantity: str) -> Array:
        """One of LABELS, perhaps after 'mean_', scaled as its label says."""
        prefix = "mean_" if quantity.startswith("mean_") else ""
        name = quantity.removeprefix(prefix)
        speed = float(self.numbers["reference_velocity"])
        if name == "speed":
            return np.asarray(np.linalg.norm(self.arrays[prefix + "velocity"], axis=-1) / speed)
        if name == "vorticity":
            across, up = (self.arrays[prefix + "velocity"][..., axis] for axis in self.axes)
            curl = (np.gradient(up, self.centres[0], axis=1)
                    - np.gradient(across, self.centres[1], axis=0))
            return np.asarray(curl * self.numbers["reference_length"] / speed)
        if name == "pressure":
            excess = self.arrays[quantity] - self.numbers["reference_pressure"]
            return np.asarray(excess / (speed**2 / 2))
        unit = float(self.numbers["viscosity"]) if name == "eddy_viscosity" else 1.0
        return self.arrays[quantity] / unit


@functools.lru_cache(maxsize=2)
def read_plane(folder: Path, normal: int = 2, name: str = "fields.h5") -> Optional[Plane]:
    """In 3D, the layer normal to an axis through the middle of the bodies or of the domain."""
    surface = style.read_table(folder / "surface.csv")
    with h5py.File(folder / name, "r") as file:
        across, up = (axis for axis in range(3) if axis != normal)
        layer: tuple[Any, ...] = ()
        position = None
        if file.attrs["dimensions"] == 3:
            nodes = file[AXES[normal]][:]
            centres = (nodes[1:] + nodes[:-1]) / 2
            span = surface[AXES[normal]] if surface["x"].size else nodes
            index = int(np.argmin(abs(centres - (span.min() + span.max()) / 2)))
            layer = (slice(None),) * (2 - normal) + (index,)
            position = float(centres[index])
        elif normal != 2:
            return None
        arrays = {key: data[layer] for key, data in file.items() if data.ndim > 1}
        return Plane((across, up), (file[AXES[across]][:], file[AXES[up]][:]), arrays,
                     dict(file.attrs), position, surface)


def wake_side(plane: Plane) -> int:
    """Of a view: left, right, bottom or top. It is the right, unless the mean flow is another's."""
    velocity = plane.arrays["velocity"][..., plane.axes]
    across, up = np.nanmean(velocity, axis=(0, 1))
    still = 0.3 * np.nanmean(np.linalg.norm(velocity, axis=-1))
    return int(np.argmax([-across, max(across, still), -up, up]))


def near_view(plane: Plane, behind: float = 8.0) -> View:
    """The bodies and `behind` times their size of wake, within the domain."""
    across, up = plane.nodes
    if not plane.surface["x"].size:
        return across[0], across[-1], up[0], up[-1]
    x, y = (plane.surface[AXES[axis]] for axis in plane.axes)
    height = float(np.ptp(plane.surface["y"]))
    size = max(float(np.ptp(x)), height)
    behind *= size * min(max(2 * height / size, 0.3), 1)
    margins = [max(0.2 * behind, 0.5 * size)] * 4
    margins[wake_side(plane)] = behind
    return (max(across[0], x.min() - margins[0]), min(across[-1], x.max() + margins[1]),
            max(up[0], y.min() - margins[2]), min(up[-1], y.max() + margins[3]))


def colour_levels(values: Array, quantity: str) -> tuple[Array, str]:
    """Round levels that a few extreme cells at a wall do not stretch, and their colour map."""
    name = quantity.removeprefix("mean_")
    values = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    low, high = (float(np.percentile(values, share)) for share in (0.2, 99.8))
    if name == "vorticity":
        high = max(float(np.percentile(abs(values), 90)), 0.05 * max(-low, high))
        low = -high
    if high - low <= 1e-9 * max(1e-3, abs(high)):
        low, high = low - 0.01 - 0.01 * abs(low), high + 0.01 + 0.01 * abs(high)
    levels = np.asarray(MaxNLocator(24).tick_values(low, high))
    if name != "speed" and levels[0] <= 0:  # noise round zero must not straddle two bands
        levels = np.append(levels, 2 * levels[-1] - levels[-2]) - (levels[1] - levels[0]) / 2
    signed = name in ("vorticity", "pressure") and low < 0 < high
    return levels, style.DIVERGING if signed else style.SEQUENTIAL


def wall_curves(surface: dict[str, Array]) -> list[tuple[int, Any]]:
    """The body and the rows of each piece of a 2D wall."""
    pieces = np.stack([surface["body"], surface["curve"]], axis=1)
    return [(int(piece[0]), np.flatnonzero((pieces == piece).all(axis=1)))
            for piece in np.unique(pieces, axis=0)]


def draw_walls(ax: Axes, plane: Plane) -> None:
    ax.set_facecolor(style.SOLID)
    if plane.position is not None:
        return
    for _, rows in wall_curves(plane.surface):
        x, y = plane.surface["x"][rows], plane.surface["y"][rows]
        gaps = np.hypot(x - np.roll(x, 1), y - np.roll(y, 1))
        closed = len(rows) > 2 and gaps[0] <= 3 * gaps[1:].max()
        clockwise = np.sum(x * np.roll(y, 1) - y * np.roll(x, 1)) > 0
        if closed:
            ax.fill(x, y, facecolor=style.SOLID if clockwise else "none", edgecolor="k", lw=0.6,
                    zorder=3)
        else:
            ax.plot(x, y, color="k", lw=0.6, zorder=3)


def draw_field(ax: Axes, plane: Plane, quantity: str, view: Optional[View] = None,
               levels: Optional[Array] = None) -> Any:
    """Filled contours with the walls on top. Returns what a colour bar needs."""
    left, right, bottom, top = view or near_view(plane)
    x, y = plane.centres
    columns = slice(max(int(np.searchsorted(x, left)) - 2, 0), np.searchsorted(x, right) + 2)
    rows = slice(max(int(np.searchsorted(y, bottom)) - 2, 0), np.searchsorted(y, top) + 2)
    values, tags = plane.values(quantity)[rows, columns], plane.arrays["tag"][rows, columns]
    own_levels, colours = colour_levels(values[tags == FLUID], quantity)
    levels = own_levels if levels is None else levels
    hidden = (tags == 1) if plane.position is None else np.isin(tags, SOLID_TAGS)
    x, y = x[columns].copy(), y[rows].copy()
    x[0], x[-1] = min(x[0], left), max(x[-1], right)  # the last half cell at a side
    y[0], y[-1] = min(y[0], bottom), max(y[-1], top)
    reach = float(abs(levels).max())
    centred = {"vmin": -reach, "vmax": reach} if colours == style.DIVERGING else {}
    image = ax.contourf(x, y, np.ma.masked_array(values, hidden | ~np.isfinite(values)),
                        levels=levels, cmap=colours, extend="both", **centred)
    draw_walls(ax, plane)
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal",
           xlabel=f"${AXES[plane.axes[0]]}$", ylabel=f"${AXES[plane.axes[1]]}$")
    return image


def draw_streamlines(ax: Axes, plane: Plane, view: View) -> None:
    """Contours of the stream function of a 2D flow, with extra ones inside slow eddies."""
    velocity = plane.arrays["velocity"]
    fluid = ~np.isin(plane.arrays["tag"], SOLID_TAGS)
    flux = velocity[..., 0] * fluid * np.diff(plane.nodes[1])[:, None]
    first_row = -np.cumsum(velocity[0, :, 1] * fluid[0] * np.diff(plane.nodes[0]))
    stream = np.cumsum(flux, axis=0) - flux / 2 + first_row
    x, y = plane.centres
    seen = stream[np.ix_((y >= view[2]) & (y <= view[3]), (x >= view[0]) & (x <= view[1]))]
    if seen.size == 0 or np.ptp(seen) == 0:
        return
    wall = np.median(stream[~fluid]) if (~fluid).any() else 0.0
    offsets = np.linspace(-1, 1, 22)**3 * abs(seen - wall).max()
    levels = wall + np.delete(offsets, [10, 11])  # the nearest two would trace the wall's steps
    ax.contour(x, y, np.ma.masked_array(stream, ~fluid), levels=levels,
               colors="w", linewidths=0.45, linestyles="solid")
