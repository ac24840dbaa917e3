"""Gerris: cut cells on a quadtree that is refined at the wall and along the wake."""
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from common import CASES, Code, Solution, execute, fill_in
from flows import HALF_HEIGHT, INLET, OUTLET, SHEDDING, Answer, Array, Flow, History


def _samples(low: float, high: float, count: int) -> Array:
    return np.sinh(np.linspace(np.arcsinh(low + 1e-6), np.arcsinh(high - 1e-6), count))


# A developed flow goes from one grid to the next as a table on these lines.
XS = _samples(INLET, OUTLET, 320)
YS = _samples(-HALF_HEIGHT, HALF_HEIGHT, 240)


def _write_start(folder: Path) -> float:
    """Turns the last flow of the coarser run into U.cgd and V.cgd. Returns Gerris's time."""
    np.savetxt(folder / "points.txt", [(x, y, 0) for x in XS for y in YS], "%.8g")
    seconds = execute(folder, "gerris2D", "-e", "OutputLocation {} samples.txt points.txt",
                      "start/end.gfs")
    samples = folder / "samples.txt"
    names = re.findall(r"\d+:(\w+)", samples.read_text().partition("\n")[0])
    table = np.loadtxt(samples)
    i = np.searchsorted((XS[1:] + XS[:-1]) / 2, table[:, names.index("x")])
    j = np.searchsorted((YS[1:] + YS[:-1]) / 2, table[:, names.index("y")])
    for name in "UV":
        values = np.zeros((len(XS), len(YS)))  # the cylinder's inside has no samples
        values[i, j] = table[:, names.index(name)]
        rows = [" ".join(f"{v:.8g}" for v in row) for row in (XS, YS, *values)]
        (folder / f"{name}.cgd").write_text("\n".join(["2 x y", f"{len(XS)} {len(YS)}", *rows]))
    return seconds


@dataclass(frozen=True)
class Gerris:
    level: int  # the spacing round the cylinder is 16 / 2^level
    courant: float
    end: float
    start: "Gerris | None" = None  # a coarser run, whose flow this one starts from

    @property
    def flow(self) -> Flow:
        return SHEDDING

    @property
    def name(self) -> str:
        start = f"-from{self.start.level}at{self.start.end}" if self.start else ""
        return f"gerris-level{self.level}-courant{self.courant}{start}"

    def solve(self, folder: Path, stop: Answer | None) -> Solution:
        u, v, starting = "1", "(0.5 * exp(-(x - 1.5) * (x - 1.5) - y * y))", 0.0
        if self.start:
            starting = self.start.solve(folder / "start", None).seconds + _write_start(folder)
            u, v = "U.cgd", "V.cgd"
        # A little past the stop, as the last steps are shortened to land on the end.
        fill_in(CASES / "cylinder.gfs", folder / "cylinder.gfs", level=self.level, u=u, v=v,
                end=stop.time + 0.05 if stop else self.end, courant=self.courant)
        stepping = execute(folder, "gerris2D", "cylinder.gfs")
        time, px, py, _, fx, fy = np.loadtxt(folder / "forces.txt").T[:6]
        cells = re.findall(r"max: *(\d+)", (folder / "balance.txt").read_text())[0]
        return Solution(History(time, 2 * (px + fx), 2 * (py + fy)), int(cells),
                        starting + stepping, stepping)


_COARSE = Gerris(8, 0.8, 60)
_MEDIUM = Gerris(9, 0.8, 54, _COARSE)
_FINE = Gerris(10, 0.8, 30, _MEDIUM)

CODE = Code("Gerris", [_MEDIUM, _FINE], [_COARSE, _MEDIUM, _FINE])
