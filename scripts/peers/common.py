"""The flow that every code is given, and how a run of it is measured."""
import resource
import string
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

# A cylinder of diameter 1 at the origin, in a stream of speed 1 between slip sides, at Re 100.
INLET, OUTLET, HALF_HEIGHT = -8.0, 24.0, 8.0
CASES = Path(__file__).parent / "cases"

Array = NDArray[np.float64]


class Failed(Exception):
    """A code stopped, or its flow does not shed."""


@dataclass(frozen=True)
class History:
    time: Array
    cd: Array
    cl: Array


class Run(Protocol):
    """One code on one grid with one time step."""

    @property
    def name(self) -> str: ...

    def develop(self, folder: Path) -> History:
        """Runs until the shedding is periodic. Earlier runs lie beside `folder`."""

    def cells(self, folder: Path) -> int: ...

    def go_on(self, folder: Path, duration: float) -> float:
        """The CPU seconds to continue from the developed flow, which stays as it is."""


class _Template(string.Template):
    delimiter = "@"  # the peers' own files use the dollar sign


def fill_in(template: Path, target: Path, **values: object) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_text(_Template(template.read_text()).substitute(values))


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def execute(folder: Path, *command: str) -> float:
    """Runs a command in `folder`, and returns the CPU seconds that it took."""
    log = folder / f"{Path(command[0]).name}.log"
    before = _cpu_of_children()
    with log.open("w") as output:
        done = subprocess.run(command, cwd=folder, stdout=output, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        raise Failed(f"{command[0]} ended with status {done.returncode}: see {log}")
    return _cpu_of_children() - before


def _one_period(history: History, start: float, end: float) -> dict[str, float]:
    phase = np.arange(512) / 512
    times = start + (end - start) * phase
    cl = np.interp(times, history.time, history.cl)
    return {
        "cd": float(np.mean(np.interp(times, history.time, history.cd))),
        "lift": float(np.sqrt(2) * np.std(cl)),
        "strouhal": 1 / (end - start),
    }


def last_periods(history: History) -> tuple[dict[str, float], dict[str, float]]:
    """Mean Cd, lift amplitude and St of the last period, and of the one before.

    The amplitude is sqrt(2) times the rms, which a code's step-to-step noise does not inflate.
    """
    t, cl = history.time, history.cl
    i = np.flatnonzero(cl[:-1] * cl[1:] < 0)
    zeros = t[i] - cl[i] * (t[i + 1] - t[i]) / (cl[i + 1] - cl[i])
    zeros = zeros[np.diff(zeros, prepend=-np.inf) > 1]  # noise can cross zero several times
    if len(zeros) < 5:
        raise Failed("the lift has fewer than two periods")
    return _one_period(history, zeros[-3], zeros[-1]), _one_period(history, zeros[-5], zeros[-3])
