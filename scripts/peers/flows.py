"""The two flows that every code is given, and the answers that are read from a run of them."""
from dataclasses import dataclass
from typing import Callable

import numpy as np
from numpy.typing import NDArray

# A cylinder of diameter 1 at the origin, in a stream of speed 1 between slip sides.
INLET, OUTLET, HALF_HEIGHT = -8.0, 24.0, 8.0

Array = NDArray[np.float64]
Values = dict[str, float]


@dataclass(frozen=True)
class History:
    """One row for each step or iteration on a run's last grid."""
    time: Array
    cd: Array
    cl: Array


@dataclass(frozen=True)
class Answer:
    """What a run would say if it were stopped after so many steps."""
    steps: int
    time: float
    values: Values


def _drags(history: History) -> list[Answer]:
    return [Answer(i + 1, float(time), {"cd": float(cd)})
            for i, (time, cd) in enumerate(zip(history.time, history.cd))]


def _periods(history: History) -> list[Answer]:
    """At each zero of the lift, the statistics of the period that it ends.

    The amplitude is sqrt(2) times the rms, which a code's step-to-step noise does not inflate.
    """
    t, cl = history.time, history.cl
    i = np.flatnonzero(cl[:-1] * cl[1:] < 0)
    zeros = t[i] - cl[i] * (t[i + 1] - t[i]) / (cl[i + 1] - cl[i])
    apart = np.diff(zeros, prepend=-np.inf) > 1  # noise can cross zero several times
    answers = []
    for start, end, row in zip(zeros[apart], zeros[apart][2:], i[apart][2:] + 1):
        times = np.linspace(start, end, 512, endpoint=False)
        answers.append(Answer(int(row) + 1, float(t[row]), {
            "cd": float(np.mean(np.interp(times, t, history.cd))),
            "lift": float(np.sqrt(2) * np.std(np.interp(times, t, cl))),
            "strouhal": float(1 / (end - start))}))
    return answers


@dataclass(frozen=True)
class Flow:
    name: str
    reynolds: float
    goals: Values  # per cent
    answers: Callable[[History], list[Answer]]

    def errors(self, values: Values, reference: Values) -> Values:
        return {key: 100 * (values[key] / reference[key] - 1) for key in self.goals}

    def meets_goals(self, values: Values, reference: Values) -> bool:
        errors = self.errors(values, reference)
        return all(abs(errors[key]) <= goal for key, goal in self.goals.items())


SHEDDING = Flow("shedding", 100, {"cd": 1.0, "lift": 3.0, "strouhal": 1.0}, _periods)
STEADY = Flow("steady", 40, {"cd": 0.2}, _drags)
TITLES = {"cd": "Cd", "lift": "Lift amplitude", "strouhal": "St"}
