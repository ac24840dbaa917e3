"""Times the steady built-in cases from a cold start, beside another build of ghostcell.

Each program runs each case as it comes, on one core, until it stops by itself. Leave the machine
idle meanwhile.
"""
import argparse
import csv
import resource
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

PROGRAM = Path(__file__).resolve().parents[1] / "build/ghostcell"
CASES = ["cylinder-re40", "dfg-2d1", "airfoil", "sphere"]
GOAL = 2e-4  # of the drag's limit on the case's grid


@dataclass(frozen=True)
class Timed:
    seconds: float
    drags: list[float]

    def share_needed(self) -> float:
        """Of the steps: after these, the drag stays within the goal of its last value."""
        outside = [i for i, drag in enumerate(self.drags) if abs(drag / self.drags[-1] - 1) > GOAL]
        return (max(outside, default=-1) + 2) / len(self.drags)


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(program: Path, case: str, *settings: str) -> Timed:
    print(f"running {program} on {case}", *settings, file=sys.stderr)
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "run")
        before = cpu_of_children()
        done = subprocess.run([str(program), "run", case, "--threads", "1", "--out", str(out),
                               *(f"--set={one}" for one in ("output.plots=false", *settings))],
                              capture_output=True, text=True)
        seconds = cpu_of_children() - before
        if done.returncode != 0:
            sys.exit(f"{program} failed on {case}:\n{done.stderr}")
        with (out / "forces.csv").open() as file:
            return Timed(seconds, [float(row["cd_0"]) for row in csv.DictReader(file)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", type=Path, help="the other build's program")
    parser.add_argument("cases", nargs="*", default=CASES, help=f"default: {' '.join(CASES)}")
    parser.add_argument("--rounds", type=int, default=1, help="interleaved; default: %(default)s")
    arguments = parser.parse_args()
    for program in (PROGRAM, arguments.baseline):
        if not program.is_file():
            parser.error(f"there is no program {program}: build it with scripts/build")
    print("| Case | CPU s | Drag, % from its limit | Baseline, CPU s | Ratio "
          "| Ratio, if the baseline is stopped at its goal |\n" + "| --- " * 6 + "|")
    ratios: list[tuple[float, float]] = []
    for case in arguments.cases:
        rounds = [(run(PROGRAM, case), run(arguments.baseline.resolve(), case))
                  for _ in range(max(arguments.rounds, 1))]
        ours, theirs = (statistics.median(one.seconds for one in side) for side in zip(*rounds))
        # The limit is taken from three times as many steps.
        limit = run(PROGRAM, case, "time.accelerate=true", "time.stop=end",
                    f"time.steps={3 * len(rounds[0][0].drags)}").drags[-1]
        ratios.append((ours / theirs, ours / theirs / rounds[0][1].share_needed()))
        print(f"| `{case}` | {ours:.3g} | {100 * (rounds[0][0].drags[-1] / limit - 1):+.4f} "
              f"| {theirs:.3g} | {ratios[-1][0]:.3f} | {ratios[-1][1]:.3f} |", flush=True)
    whole, to_goal = (statistics.geometric_mean(column) for column in zip(*ratios))
    print(f"| Geometric mean | | | | {whole:.3f} | {to_goal:.3f} |")


if __name__ == "__main__":
    main()
