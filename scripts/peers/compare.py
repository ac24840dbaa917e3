"""Times ghostcell and its peers from a cold start to an answer, one at a time on one core.

Start it with scripts/compare-peers. Finished runs are kept, so it goes on where it stopped.
"""
import argparse
import json
import statistics
import sys
from pathlib import Path

import gerris
import ghostcell
import measure
import openfoam
import report
from common import Code, Failed
from flows import SHEDDING, STEADY, Flow, Values

STORED = Path(__file__).parent / "converged.json"


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/compare-peers", description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("out/peers"), help="default: %(default)s")
    parser.add_argument("--rounds", type=int, default=5, help="of timing; default: %(default)s")
    parser.add_argument("--flow", choices=[SHEDDING.name, STEADY.name], help="only this one")
    parser.add_argument("--baseline", type=Path, help="another build of ghostcell to time as well")
    parser.add_argument("--gerris", action="store_true", help="add Gerris, which takes long")
    parser.add_argument("--converge", action="store_true",
                        help="make the codes' converged values anew, in place of the stored ones")
    parser.add_argument("--retime", action="store_true", help="has no effect: timing is always new")
    arguments = parser.parse_args()
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    if arguments.baseline and not arguments.baseline.is_file():
        parser.error(f"--baseline: there is no program {arguments.baseline}")
    return arguments


def compare(flow: Flow, codes: list[Code], arguments: argparse.Namespace) -> str:
    out = arguments.out.resolve()
    stored = json.loads(STORED.read_text())[flow.name]
    limits: dict[str, Values] = {f"{name} (stored)": values for name, values in stored.items()}
    if arguments.converge:
        for code in codes:
            if any(run.flow is flow for run in code.series):
                limits.pop(f"{code.name} (stored)", None)
                limits[code.name] = measure.converged(code, flow, out)
    reference = {key: statistics.mean(one[key] for one in limits.values()) for key in flow.goals}
    if not all(flow.meets_goals(one, reference) for one in limits.values()):
        raise Failed(f"the converged values differ by more than the goals: {limits}")
    timings = [timing for code in codes for timing in measure.finalists(code, flow, reference, out)]
    measure.time_in_turn(timings, arguments.rounds, reference, out)
    surveys = [report.Surveyed(code.name, run.name, measure.survey(run, out))
               for code in codes for run in code.candidates if run.flow is flow]
    if flow is SHEDDING:
        report.plot(flow, surveys, reference, out / "peers.png")
    return report.tables(flow, timings, surveys, limits, reference)


def main() -> None:
    arguments = read_arguments()
    codes = [ghostcell.code(), openfoam.CODE]
    if arguments.baseline:
        codes.insert(1, ghostcell.code(arguments.baseline.resolve()))
    if arguments.gerris:
        codes.append(gerris.CODE)
    parts = [compare(flow, codes, arguments) for flow in (SHEDDING, STEADY)
             if arguments.flow in (None, flow.name)]
    text = "\n".join([report.machine(arguments.rounds), *parts])
    print(text)
    (arguments.out / "peers.md").write_text(text)


if __name__ == "__main__":
    try:
        main()
    except Failed as failure:
        sys.exit(f"compare-peers: {failure}")
