"""Runs ghostcell, OpenFOAM and Gerris on the cylinder at Re 100, one at a time on one core.

Start it with scripts/compare-peers. Finished runs are kept, so it goes on where it stopped.
"""
import argparse
import sys
from pathlib import Path
from typing import Sequence

import gerris
import ghostcell
import openfoam
import report
from common import Failed, Run
from measure import measure

CODES: dict[str, tuple[Sequence[Run], Sequence[Run]]] = {
    "ghostcell": (ghostcell.SERIES, ghostcell.OTHERS),
    "OpenFOAM": (openfoam.SERIES, openfoam.OTHERS),
    "Gerris": (gerris.SERIES, gerris.OTHERS),
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/compare-peers", description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("out/peers"), help="default: %(default)s")
    parser.add_argument("--retime", action="store_true", help="time the finished runs again")
    arguments = parser.parse_args()
    out = arguments.out.resolve()
    codes = [
        report.Code(name, [measure(run, out, arguments.retime) for run in series],
                    [measure(run, out, arguments.retime) for run in others])
        for name, (series, others) in CODES.items()
    ]
    tables = report.tables(codes)
    print(tables)
    (out / "peers.md").write_text(tables)
    report.plot(codes, out / "peers.png")
    if any(report.disagreement(codes, key) > goal for key, goal in report.GOALS.items()):
        raise Failed("the converged values differ by more than the goals")
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Failed as failure:
        sys.exit(f"compare-peers: {failure}")
