"""Draws the results of `ghostcell verify`. Usage: verify.py FOLDER"""

import csv
import json
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import LogFormatterSciNotation, LogLocator, NullLocator

from style import COLOURS, SEQUENTIAL, figure, save

Curves = dict[str, dict[str, list[float]]]

LABELS = {"hgc": "HGC", "cgc_es": "CGC_ES", "cgc": "CGC", "image_point": "image point",
          "hgc_quadratic": "HGC, quadratic", "second_layer": "HGC, two layers"}
MARKERS = "os^vDPX*"


@dataclass
class Errors:
    order: float
    steps: list[float] = field(default_factory=list)
    errors: list[float] = field(default_factory=list)


# By case and quantity, then by scheme.
Panels = dict[tuple[str, str], dict[str, Errors]]


def scheme_style(scheme: str, shown: list[str]) -> tuple[str, str, str]:
    """Label, marker and colour. The built-in schemes keep theirs in every picture."""
    place = [*LABELS, *(name for name in shown if name not in LABELS)].index(scheme)
    return LABELS.get(scheme, scheme), MARKERS[place % len(MARKERS)], COLOURS[place % len(COLOURS)]


def read_panels(path: Path, schemes: list[str]) -> Panels:
    """The L2 errors over all cells."""
    panels: Panels = {}
    with path.open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["cells"] != "all" or row["norm"] != "L2":
                continue
            case, _, scheme = row["study"].rpartition(".")
            if scheme not in LABELS and scheme not in schemes:
                case, scheme = row["study"], "hgc"
            lines = panels.setdefault((case, row["quantity"]), {})
            line = lines.setdefault(scheme, Errors(float(row["order"])))
            line.steps.append(float(row["step"]))
            line.errors.append(float(row["error"]))
    return panels


def sheet_of(case: str, quantity: str) -> str | None:
    """The picture that a panel belongs to. Of a flow's many quantities only the main ones do."""
    family, kind = case.split(".")[:2]
    if family == "surface":
        return family
    if kind in ("reconstruction", "poisson"):
        return kind
    shown = ["scalar"] if kind == "buoyancy" else ["velocity", "scalar", "torque"]
    return "flows" if quantity in shown else None


def draw_errors(axes: Any, case: str, quantity: str, lines: dict[str, Errors]) -> None:
    for place, (scheme, line) in enumerate(lines.items()):
        label, marker, colour = scheme_style(scheme, list(lines))
        order = f"{line.order:.2f}" if np.isfinite(line.order) else "failed"
        axes.loglog(line.steps, line.errors, marker=marker, color=colour,
                    label=f"{label}: {order}", zorder=10 - place)
    steps = max((line.steps for line in lines.values()), key=len)
    axes.set_xticks([steps[0], steps[-1]], [f"{steps[0]:.2g}", f"{steps[-1]:.2g}"])
    axes.xaxis.set_minor_locator(NullLocator())
    low, high = axes.get_ylim()
    if high < 100 * low:  # powers of ten alone might label one tick, or none
        axes.set_ylim(min(low, high / 6), high)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter(LogFormatterSciNotation(minor_thresholds=(3, 3)))
    axes.yaxis.set_minor_locator(NullLocator())
    title = case.partition(".")[2].replace(".", ", ").replace("_", " ")
    axes.set_title(f"{title}: {quantity}", y=1, fontsize=10)
    axes.set_xlabel("time step" if ".time." in case else "spacing", labelpad=-8)
    axes.legend(loc="lower right", fontsize=8, handlelength=1.2, labelspacing=0.2, borderpad=0)


def draw_convergence(stem: Path, panels: Panels) -> None:
    columns = min(len(panels), 4 if len(panels) % 4 == 0 else 3)
    rows = -(-len(panels) // columns)
    sheet, grid = figure(rows, columns, (max(3.2 * columns, 4.5), 2.5 * rows + 0.3), squeeze=False)
    for axes, ((case, quantity), lines) in zip(grid.flat, panels.items()):
        draw_errors(axes, case, quantity, lines)
    for axes in grid.flat[len(panels):]:
        axes.remove()
    sheet.suptitle("$L_2$ errors, with their fitted orders")
    save(sheet, stem)


def draw_alpha_max(folder: Path, curves: Curves) -> None:
    limits = {name: curve for name, curve in curves.items() if name.endswith(".alpha_max")}
    tilted = {name: curve for name, curve in curves.items() if name.endswith(".tilted")}
    if not limits and not tilted:
        return
    count = bool(limits) + bool(tilted)
    sheet, grid = figure(1, count, (4.4 * count, 3.4), squeeze=False)
    if limits:
        draw_limits(grid.flat[0], limits)
    if tilted:
        draw_tilted_walls(grid.flat[-1], tilted)
    save(sheet, folder / "alpha_max")


def draw_limits(axes: Any, limits: Curves) -> None:
    first = next(iter(limits.values()))
    axes.plot(first["courant"], first["closed_form"], color="grey", label="closed form")
    for (name, curve), marker in zip(limits.items(), "ox"):
        axes.plot(curve["courant"], curve["computed"], marker, markersize=6,
                  label=f"eigenvalues, {name.split('.')[2].upper()}")
    axes.plot(1.7, 0.77, "ks", fillstyle="none", markersize=8, label="the paper")
    axes.set(xlabel="Courant number", ylabel=r"$\alpha_\max$", title="A wall along the grid")
    axes.legend()


def draw_tilted_walls(axes: Any, tilted: Curves) -> None:
    schemes = [name.split(".")[2] for name in tilted]
    for scheme, curve in zip(schemes, tilted.values()):
        label, marker, colour = scheme_style(scheme, schemes)
        axes.semilogy(curve["alpha"], curve["growth"], marker, color=colour, fillstyle="none",
                      label=label)
    axes.axvline(0.77, color="grey", linestyle=":", label=r"the paper's $\alpha_\max$")
    axes.set(xlabel=r"largest $\alpha$", ylabel="growth per step",
             title="Straight walls at 0 to 45 degrees, Courant 1.7")
    axes.legend(loc="upper left")


def draw_pseudospectrum(axes: Any, name: str, curves: Curves) -> Any:
    field_map, eigenvalues = curves[f"{name}.map"], curves[f"{name}.eigenvalues"]
    real, upper = np.unique(field_map["re"]), np.unique(field_map["im"])
    half = np.log10(np.maximum(field_map["eps"], 1e-12)).reshape(len(upper), len(real))
    imaginary = np.concatenate([-upper[:0:-1], upper])
    bands = axes.contourf(real, imaginary, np.vstack([half[:0:-1], half]),
                          levels=[-2.5, -2, -1.5, -1, -0.5], cmap=SEQUENTIAL, extend="min")
    z = real + 1j * imaginary[:, np.newaxis]
    axes.contour(real, imaginary, abs(1 + z + z**2 / 2 + z**3 / 6), [1], colors="k", linewidths=1)
    axes.plot(eigenvalues["re"], eigenvalues["im"], ".", color=COLOURS[1], markersize=3)
    axes.set(aspect="equal", xlabel=r"Re $\lambda\,\Delta t$",
             title=rf"{name.split('.')[2].upper()}, $\alpha$ = {eigenvalues['alpha'][0]:.2f}")
    return bands


def draw_pseudospectra(folder: Path, curves: Curves) -> None:
    names = [name.removesuffix(".map") for name in curves if name.endswith(".map")]
    if not names:
        return
    sheet, grid = figure(1, len(names), (2.4 * len(names) + 1, 3.3), sharey=True)
    bands = [draw_pseudospectrum(axes, name, curves) for axes, name in zip(grid, names)]
    grid[0].set_ylabel(r"Im $\lambda\,\Delta t$")
    sheet.colorbar(bands[0], ax=grid, label=r"$\log_{10} \varepsilon$", shrink=0.8)
    sheet.suptitle("Eigenvalues, pseudospectra and the limit of RK3 at Courant 1.7")
    save(sheet, folder / "pseudospectra")


def main(folder: Path) -> None:
    stored = json.loads((folder / "curves.json").read_text(encoding="utf-8"))
    sheets: dict[str, Panels] = {}
    for key, lines in read_panels(folder / "convergence.csv", stored.get("schemes", [])).items():
        if name := sheet_of(*key):
            sheets.setdefault(name, {})[key] = lines
    for name, panels in sheets.items():
        draw_convergence(folder / name, panels)
    curves = stored.get("curves", {})
    draw_alpha_max(folder, curves)
    draw_pseudospectra(folder, curves)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
