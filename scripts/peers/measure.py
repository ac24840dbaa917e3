"""Finds when each run has its answer, and then times the cheapest from a cold start."""
import json
import shutil
import statistics
import sys
from dataclasses import asdict, dataclass, field
from pathlib import Path

from common import Code, Failed, Run, Solution
from flows import Answer, Flow, Values


@dataclass(frozen=True)
class Survey:
    """A run that was taken to its end, once. It is kept in its folder."""
    cells: int
    seconds: float
    stepping: float
    answers: list[Answer]

    def first_answer(self, flow: Flow, reference: Values) -> Answer | None:
        """From this one on, all meet the goals. Every code is granted that foresight."""
        first = None
        for answer in reversed(self.answers):
            if not flow.meets_goals(answer.values, reference):
                break
            first = answer
        return first

    def seconds_until(self, answer: Answer) -> float:
        return self.seconds - self.stepping * (1 - answer.steps / self.answers[-1].steps)


@dataclass
class Timing:
    code: str
    run: Run
    stop: Answer | None  # None where the code stops by itself
    seconds: list[float] = field(default_factory=list)
    per_time: list[float] = field(default_factory=list)  # CPU seconds per d/U

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)


def _solve_afresh(run: Run, folder: Path, stop: Answer | None) -> Solution:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return run.solve(folder, stop)


def survey(run: Run, out: Path) -> Survey:
    folder = out / run.flow.name / run.name
    record = folder / "survey.json"
    if not record.exists():
        print(f"running {run.flow.name}: {run.name}", file=sys.stderr)
        solved = _solve_afresh(run, folder, None)
        answers = run.flow.answers(solved.history)
        if not answers:
            raise Failed(f"{run.name} gave no answer: see {folder}")
        made = Survey(solved.cells, solved.seconds, solved.stepping, answers)
        record.write_text(json.dumps(asdict(made)))
    stored = json.loads(record.read_text())
    return Survey(**stored | {"answers": [Answer(**one) for one in stored["answers"]]})


def converged(code: Code, flow: Flow, out: Path) -> Values:
    """Richardson's extrapolation from the two finest grids, at second order."""
    medium, fine = [survey(run, out).answers[-1].values
                    for run in code.series if run.flow is flow][-2:]
    return {key: fine[key] + (fine[key] - medium[key]) / 3 for key in fine}


def finalists(code: Code, flow: Flow, reference: Values, out: Path) -> list[Timing]:
    """The two that seem cheapest, as one survey's time is too rough to choose between them."""
    passed = []
    for run in code.candidates:
        if run.flow is flow and (first := survey(run, out).first_answer(flow, reference)):
            passed.append((run, survey(run, out), first))
    passed.sort(key=lambda one: one[1].seconds_until(one[2]))
    timings = [Timing(code.name, run, first) for run, _, first in passed[:2]]
    if code.stops_by_itself:
        passed.sort(key=lambda one: one[1].seconds)
        timings += [Timing(code.name, run, None) for run, _, _ in passed[:2]]
    return timings


def time_in_turn(timings: list[Timing], rounds: int, reference: Values, out: Path) -> None:
    for done in range(rounds):
        print(f"timing, round {done + 1} of {rounds}", file=sys.stderr)
        for timing in timings:
            flow = timing.run.flow
            solved = _solve_afresh(timing.run, out / "timed", timing.stop)
            answers = flow.answers(solved.history)
            if not answers or not flow.meets_goals(answers[-1].values, reference):
                raise Failed(f"{timing.run.name} did not repeat its answer: see {out / 'timed'}")
            timing.seconds.append(solved.seconds)
            timing.per_time.append(solved.stepping / float(solved.history.time[-1]))
