"""The comparison as tables and as a plot."""
import platform
import re
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

import matplotlib.ticker
from matplotlib.figure import Figure

from flows import SHEDDING, TITLES, Flow, Values
from ghostcell import PROGRAM
from measure import Survey, Timing

STYLES = {"ghostcell": ("#0072B2", "o"), "baseline": ("#CC79A7", "D"),
          "OpenFOAM": ("#D55E00", "s"), "Gerris": ("#009E73", "^")}


@dataclass(frozen=True)
class Surveyed:
    code: str
    name: str
    survey: Survey


def _table(head: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows))


def _first_line(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True).stdout.partition("\n")[0]


def machine(rounds: int) -> str:
    # A virtual machine may hide the model's name, but not its numbers.
    model = re.search(r"cpu family\s*: (.*)\nmodel\s*: (.*)\nmodel name\s*: (.*)",
                      Path("/proc/cpuinfo").read_text())
    build = (PROGRAM.parent / "build.ninja").read_text()
    flags = re.search(r"ghostcell_solver\.dir.*?FLAGS = ([^\n]*)", build, re.DOTALL)
    tuning = re.findall(r"(?<!\S)-[Omf]\S+", flags[1]) if flags else []
    peers = _first_line("dpkg-query", "--show", "--showformat=${Package} ${Version}, ",
                        "openfoam", "gerris")
    processor = f"{model[3]} (family {model[1]}, model {model[2]})" if model else platform.machine()
    return (f"Medians of {rounds} interleaved rounds on {processor}. "
            f"Debian's {peers}and {_first_line(str(PROGRAM), '--version')}, built by "
            f"{_first_line('c++', '--version')} with {' '.join(tuning)}.\n")


def _headline(flow: Flow, timings: list[Timing]) -> str:
    best: dict[tuple[str, bool], Timing] = {}
    for timing in timings:
        kind = (timing.code, timing.stop is None)
        best[kind] = min(best.get(kind, timing), timing, key=lambda one: one.median)
    rows = [[timing.code, timing.run.name,
             "by itself" if timing.stop is None else f"after {timing.stop.steps} steps",
             f"{timing.median:.3g}", f"{min(timing.seconds):.3g} to {max(timing.seconds):.3g}",
             f"{timing.median / next(iter(best.values())).median:.2f}",
             f"{statistics.median(timing.per_time):.3g}" if flow is SHEDDING else "-"]
            for timing in best.values()]
    return _table(["Code", "Cheapest run within the goals", "Stopped", "CPU s", "Range", "Relative",
                   "CPU s per d/U"], rows)


def _converged(flow: Flow, limits: dict[str, Values], reference: Values) -> str:
    rows = [[name, *(f"{values[key]:.4f}" for key in flow.goals)]
            for name, values in (limits | {"Their mean, the reference": reference}).items()]
    return _table(["Converged", *(TITLES[key] for key in flow.goals)], rows)


def _all_runs(flow: Flow, runs: list[Surveyed], reference: Values) -> str:
    rows = []
    for run in runs:
        first = run.survey.first_answer(flow, reference)
        errors = flow.errors(run.survey.answers[-1].values, reference)
        rows.append([run.name, f"{run.survey.cells:,}", *(f"{e:+.2f}" for e in errors.values()),
                     *([str(first.steps), f"{run.survey.seconds_until(first):.3g}"] if first
                       else ["never", "-"]), f"{run.survey.seconds:.3g}"])
    return _table(["Run", "Cells", *(f"{TITLES[key]}, %" for key in flow.goals),
                   "Steps to the goals", "CPU s to them, roughly", "CPU s to its end"], rows)


def tables(flow: Flow, timings: list[Timing], runs: list[Surveyed], limits: dict[str, Values],
           reference: Values) -> str:
    parts = [f"## The {flow.name} cylinder, Re {flow.reynolds}", _headline(flow, timings),
             _converged(flow, limits, reference), _all_runs(flow, runs, reference)]
    return "\n\n".join(parts) + "\n"


def plot(flow: Flow, runs: list[Surveyed], reference: Values, file: Path) -> None:
    """Each run's worst error as it goes, against the CPU time that it has taken."""
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", ylim=(0.1, 30),
                              title=f"The {flow.name} cylinder: one line for each run",
                              xlabel="CPU seconds from a cold start",
                              ylabel="worst error, over its goal")
    for code, (colour, marker) in STYLES.items():
        surveys = [run.survey for run in runs if run.code == code]
        for survey in surveys:
            worst = [max(abs(error) / flow.goals[key]
                         for key, error in flow.errors(answer.values, reference).items())
                     for answer in survey.answers]
            axes.plot([survey.seconds_until(answer) for answer in survey.answers], worst,
                      color=colour, linewidth=0.8, alpha=0.6)
            if first := survey.first_answer(flow, reference):
                axes.plot(survey.seconds_until(first), worst[survey.answers.index(first)], marker,
                          color=colour)
        if surveys:
            axes.plot([], [], marker + "-", color=colour, label=code)
    axes.axhline(1, color="grey", linestyle="--", label="the goals")
    axes.grid(alpha=0.3)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(matplotlib.ticker.LogLocator(subs=(1, 3)))
        axis.set_minor_formatter(matplotlib.ticker.NullFormatter())
        axis.set_major_formatter(matplotlib.ticker.FormatStrFormatter("%g"))
    axes.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1),
                title="Marked: within the\ngoals from here on", title_fontsize="small")
    figure.savefig(file, dpi=100)
