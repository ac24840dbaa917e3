"""Draws FOLDER/grid.png, the grid with its tags and levels, from FOLDER/grid.json."""

import json
import sys
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from style import COLOURS, SEQUENTIAL, SOLID, figure, save

TAGS = {0: ("fluid", "white"), 1: ("solid", SOLID), 2: ("ghost in the solid", COLOURS[5]),
        -2: ("ghost in the fluid", COLOURS[4])}
MOST_LINES = 100
CLOSE_UP_CELLS = 22


def draw_lines(axes: Any, grid: dict[str, Any], every: int = 1, width: float = 0.3) -> None:
    x, y = grid["x"], grid["y"]
    axes.vlines(x[::every], y[0], y[-1], color="0.45", linewidth=width)
    axes.hlines(y[::every], x[0], x[-1], color="0.45", linewidth=width)
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), xlabel="$x$", ylabel="$y$", aspect="equal")


def draw_cells(axes: Any, grid: dict[str, Any], values: Any, **style: Any) -> Any:
    """Colours the cells round the bodies, and draws the wall over them."""
    left, right, bottom, top = grid["window"]
    x, y = np.array(grid["x"][left:right + 1]), np.array(grid["y"][bottom:top + 1])
    shape = (top - bottom, right - left)
    mesh = axes.pcolormesh(x, y, np.reshape(values, shape), **style)
    axes.contour((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, np.reshape(grid["distances"], shape),
                 [0], colors="black", linewidths=0.8)
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), xlabel="$x$", ylabel="$y$", aspect="equal")
    return mesh


def draw_tags(axes: Any, grid: dict[str, Any]) -> None:
    colours = ListedColormap([TAGS.get(tag, TAGS[0])[1] for tag in range(-2, 3)])
    draw_cells(axes, grid, grid["tags"], cmap=colours, vmin=-2.5, vmax=2.5)


def draw_levels(axes: Any, grid: dict[str, Any]) -> None:
    left, right, bottom, top = grid["window"]
    levels = np.full((top - bottom, right - left), np.nan)
    for i, j, level in grid["ghosts"]:
        levels[j - bottom, i - left] = level
    count = int(np.nanmax(levels)) + 1
    mesh = draw_cells(axes, grid, levels, cmap=matplotlib.colormaps[SEQUENTIAL].resampled(count),
                      vmin=-0.5, vmax=count - 0.5)
    axes.figure.colorbar(mesh, ax=axes, label="level", shrink=0.8,
                         ticks=MaxNLocator(integer=True, min_n_ticks=1))
    axes.set_title("Dependency levels")


def draw_close_up(axes: Any, grid: dict[str, Any]) -> None:
    """The cells round the deepest ghost, each ghost with its level."""
    draw_tags(axes, grid)
    draw_lines(axes, grid)
    x, y = grid["x"], grid["y"]
    deepest = grid["ghosts"][-1]
    left, bottom = (max(index - CLOSE_UP_CELLS // 2, 0) for index in deepest[:2])
    right, top = min(left + CLOSE_UP_CELLS, len(x) - 1), min(bottom + CLOSE_UP_CELLS, len(y) - 1)
    for i, j, level in grid["ghosts"]:
        if left <= i < right and bottom <= j < top:
            axes.text((x[i] + x[i + 1]) / 2, (y[j] + y[j + 1]) / 2, str(level), fontsize=7,
                      ha="center", va="center_baseline")
    axes.set(xlim=(x[left], x[right]), ylim=(y[bottom], y[top]), title="Tags and levels, close up")


def main(folder: Path) -> None:
    grid = json.loads((folder / "grid.json").read_text(encoding="utf-8"))
    walls = bool(grid.get("ghosts"))
    sheet, panels = figure(2, 2, (9.5, 8.4)) if walls else figure(size=(6.4, 5.6))
    whole = panels[0, 0] if walls else panels
    every = -(-max(len(grid["x"]), len(grid["y"])) // MOST_LINES)
    if walls:
        for axes in (whole, panels[0, 1]):
            draw_tags(axes, grid)
        plane = f" at $z$ = {grid['z']:.3g}" if "z" in grid else ""
        panels[0, 1].set_title(f"Tags of {grid['scheme'].upper()}{plane}")
        draw_levels(panels[1, 0], grid)
        draw_close_up(panels[1, 1], grid)
        patches = [Patch(facecolor=colour, edgecolor="0.45", label=name)
                   for name, colour in TAGS.values()]
        panels[1, 1].legend(handles=patches, ncols=2, loc="upper center",
                            bbox_to_anchor=(0.5, -0.13))
    draw_lines(whole, grid, every)
    thinned = f", one line in {every}" if every > 1 else ""
    whole.set_title(f"{len(grid['x']) - 1} × {len(grid['y']) - 1} cells{thinned}")
    save(sheet, folder / "grid")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
