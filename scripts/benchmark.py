"""Times the built-in cylinder and sphere, and prints the tables of docs/performance.md.

Start it with `scripts/build benchmark`, on an idle machine.
"""
import argparse
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

Figures = dict[str, Any]

STEPS = {"cylinder": 1000, "sphere": 60}
PARTS = {
    "Explicit terms": "explicit_terms",
    "ADI diffusion": "implicit_diffusion",
    "Ghost fill, sides and halos": "ghost_fill",
    "Face velocities": "face_velocities",
    "Pressure": "pressure",
    "Correction": "correction",
    "**The whole step**": "stepping",
    "Forces": "forces",
    "Between steps: forces, probes and checks": "monitor",
}


@dataclass
class Runs:
    one_core: Figures
    threads: Figures
    ranks: Figures
    tenfold: Figures


def figures_of(command: list[str]) -> Figures:
    as_root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    done = subprocess.run(command, stdout=subprocess.PIPE, env=os.environ | as_root)
    if done.returncode != 0:
        sys.exit(f"failed: {' '.join(command)}")
    figures: Figures = json.loads(done.stdout)
    return figures


def ten_times_the_cells(run: Figures) -> list[str]:
    factor = 10 ** (1 / run["dimensions"])
    spacing = json.loads(run["settings"]["grid.spacing"])
    finer = [h / factor for h in spacing] if isinstance(spacing, list) else spacing / factor
    stretch = float(run["settings"]["grid.stretch"]) ** (1 / factor)
    return [f"grid.spacing={finer}", f"grid.stretch={stretch}"]


def measure(case: str, programs: Path, mpiexec: str) -> Runs:
    def run(cores: str, steps: int, *settings: str) -> Figures:
        print(f"{case}: {steps} steps, cores: {cores}", *settings, file=sys.stderr)
        launcher = [mpiexec, "-n", "2"] if cores == "mpi" else []
        with tempfile.TemporaryDirectory(dir=programs) as folder:
            return figures_of([*launcher, str(programs / "measure_run"), case, folder, cores,
                               f"time.steps={steps}", *settings])

    steps = STEPS[case]
    one_core = run("1", steps)
    return Runs(one_core, run("2", steps), run("mpi", steps),
                run("1", steps // 6, *ten_times_the_cells(one_core)))


def step(run: Figures, part: str = "stepping") -> float:
    return float(run[part] / run["steps"])


def ns_per_cell(run: Figures, part: str = "stepping") -> float:
    return float(1e9 * step(run, part) / run["cells"])


def memory(run: Figures) -> str:
    return f"{run['peak_bytes'] / 1e6:.0f} MB, {run['peak_bytes'] / run['cells']:.0f} B per cell"


def setup(run: Figures) -> str:
    return f"{run['setup']:.2f} s, or {run['setup'] / step(run):.0f} steps"


def print_table(corner: str, cases: list[str], rows: dict[str, list[str]]) -> None:
    print()
    for row in ([corner, *(f"`{case}`" for case in cases)], ["---"] * (len(cases) + 1),
                *([name, *cells] for name, cells in rows.items())):
        print("|", " | ".join(row), "|")


def print_totals(runs: dict[str, Runs], machine: Figures) -> None:
    rows: dict[str, Callable[[Runs], str]] = {
        "Cells": lambda r: f"{r.one_core['cells']:,}",
        "Steps timed": lambda r: f"{r.one_core['steps']:,}",
        "A step on one core": lambda r: f"{1e3 * step(r.one_core):.1f} ms",
        "In yardsticks": lambda r: f"{step(r.one_core) / machine['yardstick']:.1f}",
        "Per cell": lambda r: f"{ns_per_cell(r.one_core):.0f} ns",
        "Per cell, scaled to a yardstick of 1.8 ms":
            lambda r: f"{ns_per_cell(r.one_core) * 1.8e-3 / machine['yardstick']:.0f} ns",
        "Set-up": lambda r: setup(r.one_core),
        "Output, once": lambda r: f"{r.one_core['output']:.2f} s",
        "Peak memory": lambda r: memory(r.one_core),
        "Speed-up, two threads": lambda r: f"{step(r.one_core) / step(r.threads):.2f}",
        "Speed-up, two ranks": lambda r: f"{step(r.one_core) / step(r.ranks):.2f}",
        "Finer grid: cells": lambda r: f"{r.tenfold['cells']:,}",
        "Finer grid: pressure solver": lambda r: str(r.tenfold["solver"]),
        "Finer grid: a step per cell": lambda r: (
            f"{ns_per_cell(r.tenfold):.0f} ns, "
            f"{ns_per_cell(r.tenfold) / ns_per_cell(r.one_core):.2f} times as much"),
        "Finer grid: set-up": lambda r: setup(r.tenfold),
        "Finer grid: peak memory": lambda r: memory(r.tenfold),
    }
    print_table("", list(runs), {name: list(map(row, runs.values())) for name, row in rows.items()})


def print_parts(runs: dict[str, Runs], machine: Figures) -> None:
    def cost(run: Figures, part: str) -> str:
        ns = ns_per_cell(run, part)
        return f"{ns:.1f} ({ns * 1e-9 * machine['bandwidth'] / 8:.0f})"

    print_table("ns per cell and step (doubles that memory could move meanwhile)", list(runs),
                {name: [cost(r.one_core, part) for r in runs.values()]
                 for name, part in PARTS.items()})


def processor() -> str:
    info = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    return f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder of measure_run and measure_machine")
    parser.add_argument("--case", choices=list(STEPS), help="only this one")
    parser.add_argument("--mpiexec", default="mpiexec")
    arguments = parser.parse_args()
    programs = arguments.programs.resolve()
    machine = figures_of([str(programs / "measure_machine")])
    cases = [arguments.case] if arguments.case else list(STEPS)
    runs = {case: measure(case, programs, arguments.mpiexec) for case in cases}
    print(f"\n{processor()}. The yardstick takes {1e3 * machine['yardstick']:.2f} ms, "
          f"and one core moves {machine['bandwidth'] / 1e9:.1f} GB/s.")
    print_totals(runs, machine)
    print_parts(runs, machine)


if __name__ == "__main__":
    main()
