"""Draws the figures of a report: figures.py FOLDER/figures.json.

The file is written by studies/report/figure.cpp, and figure.hpp explains its fields.
"""

import json
import math
import sys
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

import fields
import style

Spec = dict[str, Any]

PAGE_WIDTH = 8.4
MARKERS = "os^Dv<>PXh"


def draw_curve(axes: Any, layer: Spec, points: style.Array, turn: int) -> None:
    mark = layer["mark"]
    options: Spec = {"label": layer["label"], "color": layer["colour"] or f"C{turn}",
                     "zorder": 4 if mark == "rings" else 2}
    if mark in ("points", "rings", "joined"):
        options["marker"] = layer["marker"] or MARKERS[turn % len(MARKERS)]
        options["markersize"] = layer["size"] or 4.5
    else:
        options["linewidth"] = layer["size"] or 1.2
    if mark == "rings":
        options["markerfacecolor"] = "none"
        options["markeredgewidth"] = 1.6 if layer["size"] > 10 else 0.8
    plain = "-." if turn >= len(style.COLOURS) and not layer["colour"] else "-"  # colours repeat
    options["linestyle"] = {"line": plain, "joined": "-", "dashed": "--"}.get(mark, "none")
    axes.plot(*points.T, **options)


def draw_boxes(axes: Any, layer: Spec, points: style.Array) -> None:
    corners = [[low, (high[0], low[1]), high, (low[0], high[1])]
               for low, high in points.reshape(-1, 2, 2)]
    axes.add_collection(PolyCollection(corners, facecolors=layer["colour"], linewidths=0))
    axes.fill([], [], color=layer["colour"], label=layer["label"])


def draw_layer(axes: Any, layer: Spec, turn: int) -> None:
    points = np.array([layer["x"], layer["y"]], dtype=float).T
    mark, colour, size = layer["mark"], layer["colour"], layer["size"]
    if mark == "polygon":
        axes.fill(*points.T, color=colour, linewidth=0, zorder=0.5, label=layer["label"])
    elif mark == "segments":
        axes.add_collection(
            LineCollection(list(points.reshape(-1, 2, 2)), colors=colour, linewidths=size,
                           zorder=1.5))
    elif mark == "boxes":
        draw_boxes(axes, layer, points)
    elif mark == "arrows":
        look = {"arrowstyle": "-|>", "color": colour, "shrinkA": size, "shrinkB": size}
        for tail, tip in points.reshape(-1, 2, 2):
            axes.annotate("", tip, tail, arrowprops=look, zorder=1.8)
    elif mark == "texts":
        for (x, y), text in zip(points, layer["texts"]):
            axes.text(x, y, text, ha="center", va="center_baseline", fontsize=size or 10)
    else:
        draw_curve(axes, layer, points, turn)


def set_axis(axes: Any, name: str, spec: Spec) -> None:
    axis = getattr(axes, f"{name}axis")
    axis.set_label_text(spec["label"])
    if spec["logarithmic"]:
        axes.set(**{f"{name}scale": "log"})
        low, high = axis.get_view_interval()
        if high < 1e4 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
    if names := spec["names"]:
        names = [text if len(text) < 25 else text[:23] + "…" for text in names]
        tilted = name == "x" and sum(map(len, names)) > 30
        axis.set_ticks(range(len(names)), names,
                       **({"rotation": 35, "ha": "right"} if tilted else {}))
        axes.set(**{f"{name}lim": (-0.5, len(names) - 0.5)})
    if "range" in spec:
        axes.set(**{f"{name}lim": spec["range"]})
        if spec["range"] == [0, 360]:
            axis.set_ticks(range(0, 361, 60))


def draw_panel(axes: Any, panel: Spec, folder: Path, title_letters: int) -> None:
    if "pressure" in panel:
        draw_pressure(axes, panel, folder)
    if "raster" in panel:
        draw_raster(axes, panel["raster"])
    for turn, layer in enumerate(panel["layers"]):
        draw_layer(axes, layer, turn)
    set_axis(axes, "x", panel["x"])
    set_axis(axes, "y", panel["y"])
    title = panel["title"]
    axes.set_title(title if "$" in title else textwrap.fill(title, title_letters))
    if panel["to_scale"]:
        axes.set_aspect("equal")
    if not panel["framed"]:
        axes.set(xticks=[], yticks=[])


def draw_raster(axes: Any, raster: Spec) -> None:
    values = np.array(raster["values"], dtype=float).reshape(len(raster["y"]) - 1, -1)
    low, high = raster["range"]
    image = axes.pcolormesh(raster["x"], raster["y"], values, cmap=style.SEQUENTIAL, vmin=low,
                            vmax=high, zorder=0.6)
    axes.set_facecolor(style.SOLID)
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.035, 1)))
    bar.set_label(raster["label"], labelpad=0)


def draw_pressure(axes: Any, panel: Spec, folder: Path) -> None:
    pressure = panel["pressure"]
    (left, right), (bottom, top) = panel["x"]["range"], panel["y"]["range"]
    view = (left, right, bottom, top)
    levels = np.linspace(pressure["range"][0], pressure["range"][1], 31)
    image = fields.draw_field(axes, fields.read_plane(folder / pressure["run"]), "pressure", view,
                              levels)
    beside = axes.inset_axes((1.03, 0, 0.035, 1))
    bar = axes.figure.colorbar(image, cax=beside, ticks=levels[::5])
    bar.set_label(fields.LABELS["pressure"], labelpad=0)


def add_legends(sheet: Figure, panels: list[Any], shared: bool) -> None:
    entries: dict[str, Any] = {}
    for axes in panels:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles))
        if labels and not shared:
            side_by_side = len(labels) == 4 and max(map(len, labels)) < 15
            axes.legend(fontsize=9, ncol=2 if side_by_side else 1, columnspacing=1)
    if not shared or not entries:
        return
    columns = int(np.clip(14 * sheet.get_figwidth() // (max(map(len, entries)) + 7), 1, 6))
    rows = math.ceil(len(entries) / columns)
    height = sheet.get_figheight() + 0.22 * rows + 0.1
    share = 1 - sheet.get_figheight() / height
    sheet.set_figheight(height)
    engine: Any = sheet.get_layout_engine()
    engine.set(rect=(0, share, 1, engine.get()["rect"][3] - share))
    sheet.legend(entries.values(), entries.keys(), loc="lower center",
                 ncol=math.ceil(len(entries) / rows))


def draw_figure(spec: Spec, folder: Path) -> None:
    panels = spec["panels"]
    columns = min(spec["columns"], len(panels))
    rows = math.ceil(len(panels) / columns)
    width = PAGE_WIDTH / spec["columns"] * (1.3 if len(panels) == 1 else 1)
    height = width * spec["aspect"] * rows
    sheet, grid = style.figure(rows, columns, (width * columns, height), squeeze=False)
    engine: Any = sheet.get_layout_engine()
    engine.set(h_pad=0.07, w_pad=0.07)
    if spec["stamp"]:
        sheet.text(0.995, 0.998, spec["stamp"], ha="right", va="top", size=9, color="#777777")
        engine.set(rect=(0, 0, 1, 1 - 0.16 / height))
    for axes, panel in zip(grid.flat, panels):
        draw_panel(axes, panel, folder, int(12 * width))
    for axes in grid.flat[len(panels):]:
        axes.remove()
    add_legends(sheet, list(grid.flat[:len(panels)]), spec["shared_legend"])
    style.save(sheet, folder / spec["name"], pdf=True)


def main(file: Path) -> None:
    content = json.loads(file.read_text(encoding="utf-8"))
    if content["format"] != 1:
        sys.exit(f"{file} has a newer format than this script reads")
    for spec in content["figures"]:
        draw_figure(spec, file.parent)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
