"""Runs are measured once: each keeps its result in its folder."""
import json
import shutil
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

from common import Run, last_periods

SHORT = 0.2  # d/U: a run of this length has the start-up costs and little else


@dataclass
class Result:
    name: str
    cells: int
    values: dict[str, float]  # over the last period
    earlier: dict[str, float]  # over the period before
    cost: float = 0  # CPU seconds per d/U


def _cost(run: Run, folder: Path) -> float:
    """Leaves out reading, set-up and output, and lengthens the run until it takes two seconds."""
    overhead = run.go_on(folder, SHORT)
    duration = 0.4
    while (seconds := run.go_on(folder, SHORT + duration) - overhead) < 2 and duration < 12:
        duration *= 2 if seconds > 1 else 4
    return seconds / duration


def measure(run: Run, out: Path, retime: bool) -> Result:
    folder = out / run.name
    record = folder / "result.json"
    if record.exists():
        result = Result(**json.loads(record.read_text()))
    else:
        print(f"running {run.name}", file=sys.stderr)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        values, earlier = last_periods(run.develop(folder))
        result = Result(run.name, run.cells(folder), values, earlier)
        record.write_text(json.dumps(asdict(result)))
    if retime or not result.cost:
        result.cost = _cost(run, folder)
        record.write_text(json.dumps(asdict(result)))
    return result
