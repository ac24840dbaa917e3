"""Incompressible flow round embedded walls, by direct ghost-cell reconstruction.

    result = ghostcell.run("cylinder-small", set={"flow.reynolds": 40})
    result.summary["bodies"][0]["cd"]

`run`, `sweep`, `converge`, `verify` and `reproduce` do as the program's commands, and `open` reads
what they wrote. `Run` is a flow to step and steer. `register_scheme` adds a wall scheme,
`ghostcell.recon` fills the ghost cells of your own solver, and `verify_solver` finds its order.
Only NumPy is needed until a table (pandas), a field (xarray, h5py) or a plot (matplotlib) is used.
"""

import sys

from . import _core, recon
from ._cases import case_names
from ._commands import converge, main, report_card, reproduce, sweep, verify
from ._errors import BadInput, OutputError, SolveFailed
from ._grid import Grid
from ._result import Result
from ._run import Run, run
from ._schemes import Ghost, Row, Rows, SurfaceRows, register_scheme, scheme_names
from ._studies import Convergence, Reproduction, Sweep, Verification, open
from ._verifier import Orders, verify_solver

__version__: str = _core.version
__all__ = [
    "BadInput", "Convergence", "Ghost", "Grid", "Orders", "OutputError", "Reproduction", "Result",
    "Row", "Rows", "Run", "SolveFailed", "SurfaceRows", "Sweep", "Verification", "case_names",
    "converge", "main", "open", "recon", "register_scheme", "report_card", "reproduce", "run",
    "scheme_names", "sweep", "verify", "verify_solver",
]

if sys.executable:
    _core.prefer_python(sys.executable)
