"""Errors against each code's own converged values, as tables and as a plot."""
import itertools
import math
from dataclasses import dataclass
from pathlib import Path

import matplotlib.ticker
from matplotlib.figure import Figure

from measure import Result

TITLES = {"cd": "Mean Cd", "lift": "Lift amplitude", "strouhal": "St"}
GOALS = {"cd": 1.0, "lift": 3.0, "strouhal": 1.0}  # per cent
STYLES = (("#0072B2", "o"), ("#D55E00", "s"), ("#009E73", "^"))


@dataclass
class Code:
    name: str
    series: list[Result]  # three runs, each with half the spacing and step of the one before
    others: list[Result]

    @property
    def runs(self) -> list[Result]:
        return sorted(self.series + self.others, key=lambda run: run.cost)

    def converged(self, key: str) -> float:
        """Richardson's extrapolation from the two finest grids, at second order."""
        medium, fine = (run.values[key] for run in self.series[1:])
        return fine + (fine - medium) / 3

    def order(self, key: str) -> str:
        coarse, medium, fine = (run.values[key] for run in self.series)
        ratio = (medium - coarse) / (fine - medium)
        return f"order {math.log2(ratio):.1f}" if ratio > 0 else "not monotone"

    def error(self, run: Result, key: str) -> float:
        return 100 * (run.values[key] / self.converged(key) - 1)

    def meets_goals(self, run: Result) -> bool:
        return all(abs(self.error(run, key)) <= goal for key, goal in GOALS.items())

    def cheapest(self) -> Result | None:
        return next((run for run in self.runs if self.meets_goals(run)), None)


def _table(head: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows))


def disagreement(codes: list[Code], key: str) -> float:
    """The largest gap between two codes' converged values, in per cent."""
    pairs = itertools.permutations(codes, 2)
    return max(100 * (a.converged(key) / b.converged(key) - 1) for a, b in pairs)


def _headline(codes: list[Code]) -> str:
    rows = []
    own = codes[0].cheapest()
    for code in codes:
        run = code.cheapest()
        ratio = f"{run.cost / own.cost:.1f}" if run and own else "-"
        rows.append([code.name, run.name if run else "none", f"{run.cost:.3g}" if run else "-",
                     ratio])
    return _table(["Code", "Cheapest run within the goals", "CPU s per d/U", "Relative"], rows)


def _converged(codes: list[Code]) -> str:
    rows = [[code.name, *(f"{code.converged(key):.4f} ({code.order(key)})" for key in TITLES)]
            for code in codes]
    rows.append(["Largest gap", *(f"{disagreement(codes, key):.2f} %" for key in TITLES)])
    return _table(["Converged", *TITLES.values()], rows)


def _all_runs(codes: list[Code]) -> str:
    rows = []
    for code in codes:
        for run in code.runs:
            drift = max(100 * abs(run.values[key] / run.earlier[key] - 1) for key in TITLES)
            rows.append([run.name, f"{run.cells:,}", f"{run.cost:.3g}",
                         *(f"{code.error(run, key):+.2f}" for key in TITLES), f"{drift:.2f}"])
    errors = [f"{title}, %" for title in TITLES.values()]
    return _table(["Run", "Cells", "CPU s per d/U", *errors, "Drift, %"], rows)


def tables(codes: list[Code]) -> str:
    return "\n\n".join(table(codes) for table in (_headline, _converged, _all_runs)) + "\n"


def plot(codes: list[Code], file: Path) -> None:
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    for place, (key, title) in enumerate(TITLES.items(), start=1):
        axes = figure.add_subplot(1, len(TITLES), place, xscale="log", yscale="log", title=title)
        for code, (colour, marker) in zip(codes, STYLES):
            for run in code.runs:
                axes.plot(run.cost, abs(code.error(run, key)), marker, color=colour,
                          markerfacecolor=colour if code.meets_goals(run) else "none")
            axes.plot([], [], marker, color=colour, label=code.name)
        axes.axhline(GOALS[key], color="grey", linestyle="--", label="goal")
        axes.plot([], [], "o", color="grey", markerfacecolor="none", label="misses a goal")
        axes.set_xlabel("CPU seconds per d/U")
        axes.grid(alpha=0.3)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(matplotlib.ticker.FormatStrFormatter("%g"))
    figure.axes[0].set_ylabel("error from the converged value, %")
    figure.axes[-1].legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(file, dpi=100)
