"""Makes every figure of ghostcell from its description, which studies/output/figure.hpp explains.

As a script it writes them: launch.py figures FIGURES.json FOLDER [--pdf].
"""

import json
import math
import sys
import textwrap
from pathlib import Path
from typing import Any, Iterator, Optional

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from . import fields, style

Spec = dict[str, Any]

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
    if mark == "joined" and layer["marker"] == ".":
        options["linewidth"] = 0.8
    options["rasterized"] = len(points) > 5000 and mark == "points"
    plain = "-." if turn >= len(style.COLOURS) and not layer["colour"] else "-"  # colours repeat
    options["linestyle"] = {"line": plain, "joined": "-", "dashed": "--"}.get(mark, "none")
    axes.plot(*points.T, **options)


def draw_boxes(axes: Any, layer: Spec, points: style.Array) -> None:
    corners = [[low, (high[0], low[1]), high, (low[0], high[1])]
               for low, high in points.reshape(-1, 2, 2)]
    axes.add_collection(
        PolyCollection(corners, facecolors=layer["colour"], linewidths=0, antialiased=False))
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
    if spec["label"]:
        axis.set_label_text(spec["label"])
    if spec["logarithmic"]:
        axes.set(**{f"{name}scale": "log"})
        low, high = axis.get_view_interval()
        if high < 1e4 * low:
            subs = (1, 2, 3, 4, 6) if high < 6 * low else (1, 2, 5) if high < 100 * low else (1,)
            axis.set_major_locator(LogLocator(subs=subs) if high > 2 * low else MaxNLocator(4))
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
        if spec["range"] in ([0, 180], [0, 360]) and "degrees" in spec["label"]:
            axis.set_ticks(np.linspace(spec["range"][0], spec["range"][1], 7))


def draw_panel(axes: Any, panel: Spec, folder: Path, title_letters: int) -> None:
    if "field" in panel:
        draw_field(axes, panel, folder)
    if "zero_line" in panel:
        centres = [np.convolve(panel["zero_line"][name], [0.5, 0.5], "valid") for name in "xy"]
        axes.contour(*centres, raster_values(panel["zero_line"]), [0], colors="k", linewidths=0.8)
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


def raster_values(raster: Spec) -> style.Array:
    return np.array(raster["values"], dtype=float).reshape(len(raster["y"]) - 1, -1)


def add_colour_bar(axes: Any, image: Any, label: str, ticks: Any) -> None:
    beside = axes.inset_axes((1.03, 0, 0.035, 1))
    axes.figure.colorbar(image, cax=beside, ticks=ticks).set_label(label, labelpad=2)


def draw_raster(axes: Any, raster: Spec) -> None:
    low, high = raster["range"]
    image = axes.pcolormesh(raster["x"], raster["y"], raster_values(raster), cmap=style.SEQUENTIAL,
                            vmin=low, vmax=high, zorder=0.6, rasterized=True)
    add_colour_bar(axes, image, raster["label"], MaxNLocator(5, integer=True, min_n_ticks=1))


def plane_of(panel: Spec, folder: Path) -> Optional[fields.Plane]:
    """None if the run has no such field."""
    field = panel["field"]
    plane = fields.read_plane((folder / field["run"]).resolve(), field["normal"])
    return plane if plane is not None and plane.has(field["quantity"]) else None


def view_of(panel: Spec, plane: fields.Plane) -> fields.View:
    if "range" in panel["x"]:
        (left, right), (bottom, top) = panel["x"]["range"], panel["y"]["range"]
        return left, right, bottom, top
    carried = panel["field"]["quantity"].endswith(("vorticity", "scalar"))
    return fields.near_view(plane, behind=10 if carried else 5)


def draw_field(axes: Any, panel: Spec, folder: Path) -> None:
    plane = plane_of(panel, folder)
    if plane is None:
        return
    field, view = panel["field"], view_of(panel, plane)
    levels = np.linspace(field["range"][0], field["range"][1], 31) if "range" in field else None
    image = fields.draw_field(axes, plane, field["quantity"], view, levels)
    if field["quantity"] == "speed" and plane.position is None:
        fields.draw_streamlines(axes, plane, view)
    if plane.position is not None:
        panel["title"] += f", ${fields.AXES[field['normal']]}$ = {plane.position:.3g}"
    panel["title"] += plane.frame_caption
    if not 0.1 < (view[3] - view[2]) / (view[1] - view[0]) < 10:
        axes.set_aspect("auto")
    ticks = MaxNLocator(6).tick_values(image.levels[0], image.levels[-1])
    add_colour_bar(axes, image, fields.LABELS[field["quantity"].removeprefix("mean_")],
                   ticks[(ticks >= image.levels[0]) & (ticks <= image.levels[-1])])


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


@style.look()
def make_figure(spec: Spec, folder: Path) -> Optional[Figure]:
    """None if it shows a field that the run lacks. The paths of runs start at `folder`."""
    panels = [dict(panel) for panel in spec["panels"]]
    columns = min(spec["columns"], len(panels))
    rows = math.ceil(len(panels) / columns)
    width = spec["width"] / spec["columns"] * (1.3 if len(panels) == 1 < spec["columns"] else 1)
    height = width * spec["aspect"] * rows
    if "field" in panels[0] and "range" not in panels[0]["x"]:
        plane = plane_of(panels[0], folder)
        if plane is None:
            return None
        left, right, bottom, top = view_of(panels[0], plane)
        shape = (top - bottom) / (right - left)
        width = min(5.6, 4.6 / shape)
        width, height = width + 1.6, max(width * shape, 1.0) + 0.85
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
    return sheet


def read_specs(text: str) -> list[Spec]:
    """The figures that the text of a figures.json describes."""
    content = json.loads(text)
    if content["format"] != 2:
        raise ValueError(f"the figures are described in format {content['format']}, and not 2")
    return list(content.get("figures", []))


def make_figures(specs: list[Spec], folder: Path) -> Iterator[tuple[str, Figure]]:
    """Each figure that can be made, with its name."""
    try:
        for spec in specs:
            if (sheet := make_figure(spec, folder)) is not None:
                yield spec["name"], sheet
    finally:
        fields.read_plane.cache_clear()  # a run may be written again


def main(file: Path, folder: Path, pdf: bool) -> None:
    folder.mkdir(exist_ok=True)
    for name, sheet in make_figures(read_specs(file.read_text(encoding="utf-8")), folder):
        style.save(sheet, folder / name, pdf)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), "--pdf" in sys.argv[3:])
