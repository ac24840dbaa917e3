"""OpenFOAM's pimpleFoam and simpleFoam on a body-fitted grid."""
import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from common import CASES, Code, Run, Solution, execute, fill_in
from flows import SHEDDING, STEADY, Answer, Flow, History
from openfoam_mesh import Mesh, block_mesh

os.environ.setdefault("WM_PROJECT_DIR", "/usr/share/openfoam")

_PRESSURE_SOLVERS = {"dic": "GAMG; smoother DIC", "gs": "GAMG; smoother GaussSeidel",
                     "pcg": "PCG; preconditioner DIC"}


@dataclass(frozen=True)
class OpenFoam:
    flow: Flow
    mesh: Mesh
    end: float  # a time, or simpleFoam's iterations
    step: float = 1
    outer: int = 2  # pimpleFoam's outer iterations
    relaxation: float = 0.95  # simpleFoam's, of the velocity
    pressure: str = "dic"
    tolerance: float = 0.1  # relative, of the pressure
    last_tolerance: float = 0.01  # in a step's last outer iteration
    start: "OpenFoam | None" = None  # a coarser run, whose flow this one starts from

    @property
    def solver(self) -> str:
        return "simpleFoam" if self.flow is STEADY else "pimpleFoam"

    @property
    def name(self) -> str:
        own = (f"relax{self.relaxation}" if self.flow is STEADY
               else f"dt{self.step}-outer{self.outer}-last{self.last_tolerance}")
        start = f"-from{4 * self.start.mesh.quarter}at{self.start.end}" if self.start else ""
        return f"{self.solver}-{self.mesh.name}-{own}-{self.pressure}{self.tolerance}{start}"

    def _write(self, folder: Path, end: float) -> None:
        for template in (CASES / "openfoam").glob("*/*"):
            fill_in(template, folder / template.parent.name / template.name, end=end,
                    steps=round(end / self.step), step=self.step, outer=self.outer,
                    viscosity=1 / self.flow.reynolds, pressure=_PRESSURE_SOLVERS[self.pressure],
                    tolerance=self.tolerance, last_tolerance=self.last_tolerance,
                    relaxation=self.relaxation if self.flow is STEADY else 1,
                    time_scheme="steadyState" if self.flow is STEADY else "backward",
                    spin=0 if self.start or self.flow is STEADY else 3)
        (folder / "system/blockMeshDict").write_text(block_mesh(self.mesh))

    def solve(self, folder: Path, stop: Answer | None) -> Solution:
        self._write(folder, stop.time if stop else self.end)
        seconds = execute(folder, "blockMesh") + execute(folder, "renumberMesh", "-overwrite")
        if self.start:
            seconds += self.start.solve(folder / "start", None).seconds
            seconds += execute(folder, "mapFields", "start", "-consistent",
                               "-sourceTime", "latestTime")
        seconds += execute(folder, self.solver)
        text = (folder / "postProcessing/load/0/force.dat").read_text()
        table = np.loadtxt(re.sub("[()]", " ", text).splitlines(), ndmin=2)
        cells = re.findall(r"nCells: *(\d+)", (folder / "blockMesh.log").read_text())[0]
        clock = re.findall(r"ExecutionTime = (\S+)", (folder / f"{self.solver}.log").read_text())
        return Solution(History(table[:, 0], 2 * table[:, 1], 2 * table[:, 2]), int(cells), seconds,
                        float(clock[-1]) - float(clock[0]))


def _even_mesh(quarter: int) -> Mesh:
    return Mesh(quarter, quarter, 5 * quarter // 8, 3 * quarter)


_COARSE = OpenFoam(SHEDDING, _even_mesh(16), 90, 0.05)
_MEDIUM = OpenFoam(SHEDDING, _even_mesh(32), 36, 0.025, start=_COARSE)
_SERIES: list[Run] = [
    _MEDIUM, OpenFoam(SHEDDING, _even_mesh(64), 24, 0.0125, start=_MEDIUM),
    OpenFoam(STEADY, _even_mesh(16), 200), OpenFoam(STEADY, _even_mesh(32), 500),
]

_START = OpenFoam(SHEDDING, Mesh(14, 10, 8, 40, 6, 12), 20, 0.1, tolerance=0.2, last_tolerance=0.05)
_SHEDS = OpenFoam(SHEDDING, Mesh(32, 20, 12, 64, 6, 20, 12, 0.6), 28, 0.07, tolerance=0.3,
                  last_tolerance=0.1, start=_START)
_RESTS = OpenFoam(STEADY, Mesh(24, 12, 16, 20, 3, 8, 4, 0.55), 250, relaxation=0.98)
_CANDIDATES: list[Run] = [
    _SHEDS,
    replace(_SHEDS, step=0.08),
    replace(_SHEDS, step=0.06),
    replace(_SHEDS, step=0.08, pressure="gs"),
    replace(_SHEDS, start=None, end=50),
    replace(_SHEDS, start=replace(_START, mesh=Mesh(12, 8, 7, 32, 6, 12), end=14)),
    replace(_SHEDS, start=replace(_START, end=26)),
    replace(_SHEDS, mesh=Mesh(28, 20, 12, 64, 8, 20, 12, 0.6), step=0.05),
    replace(_SHEDS, mesh=Mesh(32, 24, 14, 80, 8, 16, 8, 0.55), tolerance=0.2, last_tolerance=0.05),
    _RESTS,
    replace(_RESTS, relaxation=0.95),
    replace(_RESTS, tolerance=0.3),
    replace(_RESTS, pressure="pcg"),
    replace(_RESTS, mesh=Mesh(16, 10, 12, 16, 3, 8, 4, 0.55)),
    replace(_RESTS, mesh=Mesh(12, 8, 12, 14, 2.5, 6, 4, 0.55)),
    replace(_RESTS, mesh=Mesh(24, 20, 12, 24, 5, 12, 4, 0.55)),
]

CODE = Code("OpenFOAM", _SERIES, _CANDIDATES)
