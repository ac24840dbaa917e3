"""What a code must offer to be compared, and how its programs are run."""
import resource
import string
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from flows import Answer, Flow, History

CASES = Path(__file__).parent / "cases"


class Failed(Exception):
    """A code stopped, or gave no answer."""


@dataclass(frozen=True)
class Solution:
    history: History
    cells: int
    seconds: float  # of CPU time from nothing, with the meshes and any coarser start
    stepping: float  # those of the steps on the last grid


class Run(Protocol):
    """One code on one flow, with one grid and one choice of its options."""

    @property
    def name(self) -> str: ...

    @property
    def flow(self) -> Flow: ...

    def solve(self, folder: Path, stop: Answer | None) -> Solution:
        """From a cold start until `stop`, or without one until the answer no longer changes."""


@dataclass(frozen=True)
class Code:
    name: str
    series: list[Run]  # for each flow, grids that halve the spacing and the step together
    candidates: list[Run]
    stops_by_itself: bool = False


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
