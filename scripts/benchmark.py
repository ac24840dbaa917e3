"""Times built-in cases, and prints the tables of docs/performance.md.

Start it with `scripts/build benchmark`, on an idle machine. For a part of it, run this
script on build/tests/benchmarks with --only or --case.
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
from typing import Any, Callable, Iterable

Figures = dict[str, Any]

STEPS = {"cylinder": 300, "sphere": 20}
ROUNDS = 3
BLOCKS = {"cylinder": "[1, 2]", "sphere": "[1, 2, 1]"}
# For the set-up and its estimate: a case, its steps and its settings.
FINE: list[tuple[str, int, list[str]]] = [
    ("cylinder-small", 3, ["grid.spacing=0.0005"]),
    ("cylinder-small", 20, ["grid.spacing=0.002"]),
    ("sphere", 5, ["grid.spacing=0.02"]),
    ("airfoil", 100, []),
    ("oscillating-cylinder", 100, []),
    ("sphere-les", 5, []),
]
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
    """The median of each kind of run, over rounds that take them in turn."""
    one_core: Figures
    threads: Figures
    slabs: Figures
    blocks: Figures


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


@dataclass
class Runner:
    programs: Path
    mpiexec: str

    def __call__(self, case: str, cores: str, steps: int, *settings: str,
                 write: bool = False) -> Figures:
        print(f"{case}: {steps} steps, cores: {cores}", *settings, file=sys.stderr)
        launcher = [self.mpiexec, "-n", "2"] if cores == "mpi" else []
        with tempfile.TemporaryDirectory(dir=self.programs) as folder:
            return figures_of([*launcher, str(self.programs / "measure_run"), case,
                               folder if write else "", cores, f"time.steps={steps}",
                               "time.accelerate=false", *settings])


def measure(case: str, run: Runner) -> Runs:
    steps = STEPS[case]
    rounds = [(run(case, "1", steps, write=True), run(case, "2", steps), run(case, "mpi", steps),
               run(case, "mpi", steps, f"parallel.ranks={BLOCKS[case]}")) for _ in range(ROUNDS)]
    return Runs(*(sorted(kind, key=step)[ROUNDS // 2] for kind in zip(*rounds)))


def step(run: Figures, part: str = "stepping") -> float:
    return float(run[part] / run["steps"])


def ns_per_cell(run: Figures, part: str = "stepping") -> float:
    return float(1e9 * step(run, part) / run["cells"])


def memory(run: Figures) -> str:
    return f"{run['peak_bytes'] / 1e6:.0f} MB, {run['peak_bytes'] / run['cells']:.0f} B per cell"


def setup(run: Figures) -> str:
    return f"{run['setup']:.2f} s, or {run['setup'] / step(run):.0f} steps"


def print_table(header: list[str], rows: dict[str, list[str]]) -> None:
    print()
    for row in (header, ["---"] * len(header), *([name, *cells] for name, cells in rows.items())):
        print("|", " | ".join(row), "|")


def columns(corner: str, cases: Iterable[str]) -> list[str]:
    return [corner, *(f"`{case}`" for case in cases)]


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
        "Speed-up, two ranks in slabs": lambda r: f"{step(r.one_core) / step(r.slabs):.2f}",
        "Two ranks cut along y, over the time in slabs":
            lambda r: f"{step(r.blocks) / step(r.slabs):.2f}",
    }
    print_table(columns("", runs),
                {name: list(map(row, runs.values())) for name, row in rows.items()})


def print_finer(cases: list[str], run: Runner) -> None:
    pairs = []
    for case in cases:
        usual = run(case, "1", STEPS[case])
        pairs.append((usual, run(case, "1", STEPS[case] // 4, *ten_times_the_cells(usual))))
    print_table(columns("Finer grid", cases), {
        "Cells": [f"{fine['cells']:,}" for _, fine in pairs],
        "Pressure solver": [str(fine["solver"]) for _, fine in pairs],
        "A step per cell": [f"{ns_per_cell(fine):.0f} ns, "
                            f"{ns_per_cell(fine) / ns_per_cell(usual):.2f} times as much"
                            for usual, fine in pairs],
        "Set-up": [setup(fine) for _, fine in pairs],
        "Peak memory": [memory(fine) for _, fine in pairs],
    })


def print_setups(run: Runner) -> None:
    rows = {}
    for case, steps, settings in FINE:
        found = run(case, "1", steps, *settings)
        rows[f"`{' '.join([case, *settings])}`"] = [
            f"{found['cells']:,}", setup(found), f"{found['estimated_setup'] / found['setup']:.2f}",
            f"{found['estimated_step'] / step(found):.2f}"]
    print_table(["Case", "Cells", "Set-up", "`--dry-run` over measured: set-up", "a step"], rows)


def print_parts(runs: dict[str, Runs], machine: Figures) -> None:
    def cost(run: Figures, part: str) -> str:
        ns = ns_per_cell(run, part)
        return f"{ns:.1f} ({ns * 1e-9 * machine['bandwidth'] / 8:.0f})"

    print_table(columns("ns per cell and step (doubles that memory could move meanwhile)", runs),
                {name: [cost(r.one_core, part) for r in runs.values()]
                 for name, part in PARTS.items()})


def processor() -> str:
    info = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    return f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder of measure_run and measure_machine")
    parser.add_argument("--case", choices=list(STEPS), help="only this one, in steps and finer")
    parser.add_argument("--only", choices=["steps", "finer", "setup"], help="only these tables")
    parser.add_argument("--mpiexec", default="mpiexec")
    arguments = parser.parse_args()
    programs = arguments.programs.resolve()
    machine = figures_of([str(programs / "measure_machine")])
    cases = [arguments.case] if arguments.case else list(STEPS)
    run = Runner(programs, arguments.mpiexec)
    print(f"\n{processor()}. The yardstick takes {1e3 * machine['yardstick']:.2f} ms, "
          f"and one core moves {machine['bandwidth'] / 1e9:.1f} GB/s.")
    if arguments.only in (None, "steps"):
        runs = {case: measure(case, run) for case in cases}
        print_totals(runs, machine)
        print_parts(runs, machine)
    if arguments.only in (None, "finer"):
        print_finer(cases, run)
    if arguments.only in (None, "setup"):
        print_setups(run)


if __name__ == "__main__":
    main()
