"""ghostcell's HGC scheme on its default grid: a uniform box round the body, then stretched."""
import csv
import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from common import CASES, History, execute

PROGRAM = Path(__file__).resolve().parents[2] / "build/ghostcell"


@dataclass(frozen=True)
class Ghostcell:
    across: int  # cells across the cylinder
    stretch: float
    start: "Ghostcell | None" = None  # whose developed flow this run starts from
    courant: float = 1.7
    end: float = 36

    @property
    def name(self) -> str:
        return f"ghostcell-across{self.across}-stretch{self.stretch}-courant{self.courant}"

    def _run(self, folder: Path, end: float, *options: str) -> float:
        settings: dict[str, object] = {
            "grid.spacing": 1 / self.across, "grid.stretch": self.stretch,
            "time.courant": self.courant, "time.end": end}
        if self.start:
            source = json.dumps(str(folder.parent / self.start.name / "run"), ensure_ascii=False)
            settings |= {"initial.from": source, "flow.disturbance": 0}
        return execute(folder, str(PROGRAM), "run", str(CASES / "cylinder.toml"), "--threads", "1",
                       *options, *(f"--set={key}={value}" for key, value in settings.items()))

    def develop(self, folder: Path) -> History:
        self._run(folder, self.end, "--out", "run")
        with (folder / "run/forces.csv").open() as file:
            rows = list(csv.DictReader(file))
        return History(*(np.array([float(row[column]) for row in rows])
                         for column in ("time", "cd_0", "cl_0")))

    def cells(self, folder: Path) -> int:
        return int(json.loads((folder / "run/summary.json").read_text())["cells"])

    def go_on(self, folder: Path, duration: float) -> float:
        shutil.rmtree(folder / "more", ignore_errors=True)
        shutil.copytree(folder / "run", folder / "more")
        return self._run(folder, self.end + duration, "--out", "more", "--resume")


_COARSE = Ghostcell(20, 1.04, end=90)
_MEDIUM = Ghostcell(40, 1.02, _COARSE)
_FINE = Ghostcell(80, 1.01, _MEDIUM, end=24)

# The spacing, the growth and the step halve together along the series.
SERIES = (_COARSE, _MEDIUM, _FINE)
OTHERS = (
    Ghostcell(12, 1.03, _MEDIUM),
    Ghostcell(16, 1.03, _MEDIUM),
    Ghostcell(20, 1.03, _MEDIUM),
    Ghostcell(24, 1.03, _MEDIUM),
    Ghostcell(24, 1.03, _MEDIUM, courant=0.85),
    Ghostcell(24, 1.05, _MEDIUM),
    Ghostcell(32, 1.03, _MEDIUM),
    Ghostcell(32, 1.05, _MEDIUM),
    Ghostcell(36, 1.06, _MEDIUM),
    Ghostcell(36, 1.08, _MEDIUM),
    Ghostcell(40, 1.08, _MEDIUM),
)
