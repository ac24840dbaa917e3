"""ghostcell's HGC scheme on its default grid: a uniform box round the body, then stretched."""
import csv
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from common import CASES, Code, Run, Solution, execute
from flows import SHEDDING, STEADY, Answer, Flow, History

PROGRAM = Path(__file__).resolve().parents[2] / "build/ghostcell"


@dataclass(frozen=True)
class Ghostcell:
    program: Path
    flow: Flow
    across: int  # cells across the cylinder
    stretch: float
    accelerate: bool

    @property
    def name(self) -> str:
        return (f"{'ghostcell' if self.program == PROGRAM else 'baseline'}-across{self.across}"
                f"-stretch{self.stretch}{'-accelerate' if self.accelerate else ''}")

    def solve(self, folder: Path, stop: Answer | None) -> Solution:
        settings: dict[str, object] = {
            "flow.reynolds": self.flow.reynolds, "grid.spacing": 1 / self.across,
            "grid.stretch": self.stretch}
        if self.accelerate:
            settings["time.accelerate"] = "true"
        if stop:
            settings["time.steps"] = stop.steps
        seconds = execute(folder, str(self.program), "run", str(CASES / "cylinder.toml"),
                          "--threads", "1", "--out", "run",
                          *(f"--set={key}={value}" for key, value in settings.items()))
        with (folder / "run/forces.csv").open() as file:
            rows = list(csv.DictReader(file))
        history = History(*(np.array([float(row[column]) for row in rows])
                            for column in ("time", "cd_0", "cl_0")))
        summary = json.loads((folder / "run/summary.json").read_text())
        timing = summary["timing"]
        stepping = timing["step_seconds"] + timing["monitor_seconds"]
        if self.flow is STEADY:  # its cycles come between the steps
            stepping += timing.get("shortcut_seconds", 0)
        # The program's clock is the wall's, which runs on while other work has the core.
        timed = sum(value for key, value in timing.items() if key.endswith("_seconds"))
        return Solution(history, summary["cells"], seconds, stepping * min(1, seconds / timed))


_GRIDS = ((SHEDDING, ((20, 1.03), (24, 1.03), (24, 1.04), (28, 1.04), (28, 1.05), (32, 1.05),
                      (36, 1.06))),
          (STEADY, ((10, 1.1), (12, 1.1), (14, 1.1), (16, 1.1), (20, 1.1), (20, 1.14), (24, 1.1),
                    (32, 1.1))))


def code(program: Path = PROGRAM) -> Code:
    """Another build gets the same grids, and takes no shortcuts."""
    own = program == PROGRAM
    series: list[Run] = [Ghostcell(program, flow, 20 << level, 1 + 0.04 / (1 << level), True)
                         for flow in (SHEDDING, STEADY) for level in (1, 2) if own]
    candidates: list[Run] = [Ghostcell(program, flow, across, stretch, accelerate)
                             for flow, grids in _GRIDS for across, stretch in grids
                             for accelerate in ((True, False) if own else (False,))]
    return Code("ghostcell" if own else "baseline", series, candidates, stops_by_itself=True)
