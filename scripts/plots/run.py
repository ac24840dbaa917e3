"""Draws the plots of one run: run.py FOLDER [--pdf]."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

import fields
import style
from style import Array

Plots = Iterator[tuple[str, Figure]]
Summary = dict[str, Any]
MOST_IN_LEGEND = 8


def field_figure(plane: fields.Plane, quantity: str, summary: Summary) -> Figure:
    name = quantity.removeprefix("mean_")
    view = fields.near_view(plane, behind=10 if name in ("vorticity", "scalar") else 5)
    shape = (view[3] - view[2]) / (view[1] - view[0])
    width = min(5.6, 4.6 / shape)
    sheet, ax = style.figure(size=(width + 1.6, max(width * shape, 1.0) + 0.85))
    image = fields.draw_field(ax, plane, quantity, view)
    if quantity == "speed" and plane.position is None:
        fields.draw_streamlines(ax, plane, view)
    if not 0.1 < shape < 10:
        ax.set_aspect("auto")
    ticks = MaxNLocator(5).tick_values(image.levels[0], image.levels[-1])
    ticks = ticks[(ticks >= image.levels[0]) & (ticks <= image.levels[-1])]
    sheet.colorbar(image, cax=ax.inset_axes([1 + 0.12 / width, 0, 0.14 / width, 1]),
                   label=fields.LABELS[name], ticks=ticks)
    title = "time mean" if name != quantity else f"$t$ = {summary['field_time']:.5g}"
    if plane.position is not None:
        title += f", ${fields.AXES[3 - sum(plane.axes)]}$ = {plane.position:.3g}"
    if summary["trouble"]:
        ax.plot(*(summary["trouble"]["at"][axis] for axis in plane.axes), "o", ms=12, mfc="none",
                mec=style.COLOURS[2], mew=2, zorder=4, scalex=False, scaley=False)
        title += (", the last sound field" if summary["status"] == "diverged" else ", oscillating")
        title += "; the ring marks where the trouble began"
    ax.set_title(title)
    return sheet


def field_plots(folder: Path, summary: Summary) -> Plots:
    if not (folder / "fields.h5").exists():
        return
    planes = {"": fields.read_plane(folder)}
    if planes[""].position is not None:
        planes["_xz"] = fields.read_plane(folder, normal=1)
    for suffix, plane in planes.items():
        for quantity in [*fields.LABELS, "mean_speed", "mean_pressure", "mean_scalar"]:
            if plane.has(quantity):
                yield quantity + suffix, field_figure(plane, quantity, summary)


def body_legend(ax: Any, summary: Summary) -> None:
    if 1 < len(summary["bodies"]) <= MOST_IN_LEGEND:
        handles = dict(zip(*reversed(ax.get_legend_handles_labels())))
        ax.legend(handles.values(), handles.keys())


def draw_history(ax: Any, time: Array, curves: dict[str, Array], label: str) -> None:
    """Scaled to what follows the impulsive start."""
    for name, values in curves.items():
        ax.plot(time, values, lw=1, label=style.plain(name))
    later = np.concatenate([values[time >= time[-1] / 20] for values in curves.values()])
    margin = max(0.08 * np.ptp(later), 1e-3 * abs(later).max(), 1e-4)
    ax.set(ylim=(later.min() - margin, later.max() + margin), xlim=(0, time[-1]), ylabel=label)


def history_figure(time: Array, panels: dict[str, dict[str, Array]], summary: Summary) -> Figure:
    sheet, axes = style.figure(len(panels), size=(6.4, 0.8 + 1.9 * len(panels)), sharex=True,
                               squeeze=False)
    window = summary["window"]
    for ax, (label, curves) in zip(axes[:, 0], panels.items()):
        draw_history(ax, time, curves, label)
        if window:
            ax.axvspan(window["from"], window["to"], color="0.9", zorder=0)
        if 1 < len(curves) <= MOST_IN_LEGEND:
            ax.legend(ncol=2)
    axes[0, 0].set_title(summary["status"] + ("; means over the shaded time" if window else ""))
    axes[-1, 0].set_xlabel("$t$")
    return sheet


def history_plots(folder: Path, summary: Summary) -> Plots:
    forces = style.read_table(folder / "forces.csv")
    if forces["time"].size < 2:
        return
    names = [body["name"] for body in summary["bodies"]]
    labels = {"cd": "$C_d$", "cl": "$C_l$", "cs": "$C_s$", "nusselt": "Nu"}
    panels = {label: {name: forces[f"{key}_{b}"] for b, name in enumerate(names)}
              for key, label in labels.items() if f"{key}_0" in forces}
    sides = {side["name"]: forces["nusselt_" + side["name"]] for side in summary["sides"]
             if abs(side["nusselt"] or 0) > 1e-6}
    if sides:
        panels.setdefault("Nu", {}).update(sides)
    if panels:
        yield "forces", history_figure(forces["time"], panels, summary)
    if summary["probes"]:
        probes = style.read_table(folder / "probes.csv")
        places = [", ".join(f"{x:g}" for x in probe["at"]) for probe in summary["probes"]]
        panels = {f"${key}$": {f"({at})": probes[f"{key}_{p}"] for p, at in enumerate(places)}
                  for key in "uvwp" if f"{key}_0" in probes}
        yield "probes", history_figure(probes["time"], panels, summary)
    if not names:
        flow = style.read_table(folder / "flow.csv")
        panels = {"kinetic energy": {"": flow["kinetic_energy"]}}
        yield "energy", history_figure(flow["time"], panels, summary)


def is_slender(surface: dict[str, Array]) -> bool:
    own = [surface["body"] == body for body in np.unique(surface["body"])]
    return all(np.ptp(surface["x"][rows]) > 2 * np.ptp(surface["y"][rows]) for rows in own)


def surface_figure(surface: dict[str, Array], column: str, label: str, summary: Summary) -> Figure:
    """Against x on slender bodies, and against the angle on others."""
    sheet, ax = style.figure(size=(5.6, 3.7))
    slender = is_slender(surface)
    along = surface["x" if slender else "angle"]
    values = surface[column]
    in_plane = "z" not in surface
    if slender and in_plane and column == "cf":  # positive downstream on both sides
        values = values * np.sign(surface["ny"])
    for body, rows in fields.wall_curves(surface):
        look = {"color": style.COLOURS[body % len(style.COLOURS)],
                "label": style.plain(summary["bodies"][body]["name"])}
        if in_plane:
            wraps = np.flatnonzero(abs(np.diff(along[rows])) > (np.inf if slender else 180)) + 1
            ax.plot(*(np.insert(data[rows], wraps, np.nan) for data in (along, values)), ".-",
                    lw=0.8, ms=2.5, **look)
        else:
            ax.plot(along[rows], values[rows], ".", ms=1.5, rasterized=True, **look)
    if values.min() < 0 < values.max():
        ax.axhline(0, color="0.6", lw=0.5, zorder=0)
    if slender and column == "cp":
        ax.invert_yaxis()
    if not slender:
        end = 360 if along.max() > 180 else 180
        ax.set(xlim=(0, end), xticks=np.linspace(0, end, 7))
    averaged = summary["window"] and summary["status"] != "steady"
    ax.set(xlabel="$x$" if slender else "degrees from the front", ylabel=label,
           title="time mean" if averaged else f"$t$ = {summary['field_time']:.5g}")
    body_legend(ax, summary)
    return sheet


def surface_plots(folder: Path, summary: Summary) -> Plots:
    surface = style.read_table(folder / "surface.csv")
    for column, label in {"cp": "$C_p$", "cf": "$C_f$", "nusselt": "Nu"}.items():
        if column in surface and surface[column].size and np.isfinite(surface[column]).all():
            yield column, surface_figure(surface, column, label, summary)


def main(folder: Path, pdf: bool) -> None:
    summary = fields.read_summary(folder)
    (folder / "plots").mkdir(exist_ok=True)
    for plots in (history_plots, surface_plots, field_plots):
        for name, sheet in plots(folder, summary):
            style.save(sheet, folder / "plots" / name, pdf)


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--pdf" in sys.argv[2:])
