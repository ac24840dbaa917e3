"""OpenFOAM's icoFoam and pimpleFoam on a body-fitted grid."""
import os
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from common import CASES, History, execute, fill_in
from openfoam_mesh import block_mesh

os.environ.setdefault("WM_PROJECT_DIR", "/usr/share/openfoam")


@dataclass(frozen=True)
class OpenFoam:
    quarter: int  # cells along a quarter of the cylinder
    step: float
    outer: int  # pimpleFoam's outer iterations; 0 stands for icoFoam
    start: "OpenFoam | None" = None  # whose developed flow this run starts from
    end: float = 24

    @property
    def solver(self) -> str:
        return "pimpleFoam" if self.outer else "icoFoam"

    @property
    def name(self) -> str:
        outer = f"-outer{self.outer}" if self.outer else ""
        return f"{self.solver}-round{4 * self.quarter}-dt{self.step}{outer}"

    def _write(self, folder: Path, part: str, end: float) -> None:
        for template in (CASES / "openfoam" / part).iterdir():
            fill_in(template, folder / part / template.name, end=end, write_every=self.end,
                    step=self.step, outer=self.outer, spin=0 if self.start else 3)

    def develop(self, folder: Path) -> History:
        for part in ("0", "constant", "system"):
            self._write(folder, part, self.end)
        (folder / "system/blockMeshDict").write_text(block_mesh(self.quarter))
        execute(folder, "blockMesh")
        execute(folder, "renumberMesh", "-overwrite")
        if self.start:
            execute(folder, "mapFields", f"../{self.start.name}", "-consistent",
                    "-sourceTime", "latestTime")
        execute(folder, self.solver)
        text = (folder / "postProcessing/load/0/force.dat").read_text()
        table = np.loadtxt(re.sub("[()]", " ", text).splitlines())
        return History(table[:, 0], 2 * table[:, 1], 2 * table[:, 2])

    def cells(self, folder: Path) -> int:
        return int(re.findall(r"nCells: *(\d+)", (folder / "blockMesh.log").read_text())[0])

    def go_on(self, folder: Path, duration: float) -> float:
        self._write(folder, "system", self.end + duration)
        return execute(folder, self.solver)


_COARSE = OpenFoam(16, 0.05, 2, end=90)
_MEDIUM = OpenFoam(32, 0.025, 2, _COARSE, end=36)
_FINE = OpenFoam(64, 0.0125, 2, _MEDIUM)

# Spacing and step halve together along the series.
SERIES = (_COARSE, _MEDIUM, _FINE)
OTHERS = (
    OpenFoam(24, 0.05, 2, _MEDIUM, end=30),
    OpenFoam(32, 0.05, 2, _MEDIUM),
    OpenFoam(32, 0.1, 3, _MEDIUM),
    OpenFoam(40, 0.04, 2, _MEDIUM),
    OpenFoam(40, 0.08, 2, _MEDIUM),
    OpenFoam(40, 0.1, 2, _MEDIUM),
    OpenFoam(42, 0.1, 2, _MEDIUM),
    OpenFoam(48, 0.1, 2, _MEDIUM),
    OpenFoam(48, 0.04, 2, _MEDIUM),
    OpenFoam(24, 0.02, 0, _MEDIUM),
    OpenFoam(32, 0.0125, 0, _MEDIUM),
)
