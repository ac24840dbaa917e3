"""Gerris: cut cells on a quadtree that is refined at the wall and along the wake."""
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from common import CASES, HALF_HEIGHT, INLET, OUTLET, Array, History, execute, fill_in


def _samples(low: float, high: float, count: int) -> Array:
    return np.sinh(np.linspace(np.arcsinh(low + 1e-6), np.arcsinh(high - 1e-6), count))


# A developed flow goes from one grid to the next as a table on these lines.
XS = _samples(INLET, OUTLET, 320)
YS = _samples(-HALF_HEIGHT, HALF_HEIGHT, 240)


def _write_start(source: str, folder: Path) -> None:
    """Turns the last flow of an earlier run into U.cgd and V.cgd."""
    np.savetxt(folder / "points.txt", [(x, y, 0) for x in XS for y in YS], "%.8g")
    execute(folder, "gerris2D", "-e", "OutputLocation {} samples.txt points.txt",
            f"../{source}/end.gfs")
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


@dataclass(frozen=True)
class Gerris:
    level: int  # the spacing round the cylinder is 16 / 2^level
    courant: float
    start: "Gerris | None" = None  # whose developed flow this run starts from
    end: float = 24

    @property
    def name(self) -> str:
        return f"gerris-level{self.level}-courant{self.courant}"

    def develop(self, folder: Path) -> History:
        u, v = "1", "(0.5 * exp(-(x - 1.5) * (x - 1.5) - y * y))"
        if self.start:
            _write_start(self.start.name, folder)
            u, v = "U.cgd", "V.cgd"
        fill_in(CASES / "cylinder.gfs", folder / "cylinder.gfs", end=self.end,
                level=self.level, courant=self.courant, u=u, v=v)
        execute(folder, "gerris2D", "cylinder.gfs")
        time, px, py, _, fx, fy = np.loadtxt(folder / "forces.txt").T[:6]
        return History(time, 2 * (px + fx), 2 * (py + fy))

    def cells(self, folder: Path) -> int:
        return int(re.findall(r"max: *(\d+)", (folder / "balance.txt").read_text())[0])

    def go_on(self, folder: Path, duration: float) -> float:
        head, mark, rest = (folder / "end.gfs").read_text().partition("GfsBox {")
        head = re.sub(r"(GfsTime {.*?\bend = )\S+", rf"\g<1>{self.end + duration}", head)
        head = re.sub(r".*GfsOutput(Simulation|Balance).*\n", "", head)
        (folder / "more.gfs").write_text(head.replace("forces.txt", "more.txt") + mark + rest)
        return execute(folder, "gerris2D", "more.gfs")


_COARSE = Gerris(8, 0.8, end=60)
_MEDIUM = Gerris(9, 0.8, _COARSE, end=54)
_FINE = Gerris(10, 0.8, _MEDIUM, end=30)

# Spacing and step halve together along the series.
SERIES = (_COARSE, _MEDIUM, _FINE)
OTHERS = (Gerris(8, 0.4, _COARSE),)
