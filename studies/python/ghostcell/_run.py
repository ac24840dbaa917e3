"""Running one case: to its end, or step by step."""

from __future__ import annotations

import json
import numbers
import os
import threading
import warnings
import weakref
from concurrent.futures import Future
from typing import TYPE_CHECKING, Any, Callable, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._cases import CaseLike, PathLike, Settings, load_case, number_text
from ._cells import Cells
from ._errors import BadInput
from ._folders import Columns, Folder, table_of, with_counts
from ._grid import GHOST, SOLID, Array, Grid
from ._result import Result
from ._signals import guard, release
from ._threads import in_background, on_main_thread

if TYPE_CHECKING:
    import pandas
    import xarray

ALL_ROWS = 2**62


class Run:
    """A flow to step, read and steer. Every array that it gives is a copy, and yours to keep.

    `case` is the name of a built-in case, the path of a TOML file, or a dict with the same keys.
    `set` changes keys, as in {"flow.reynolds": 40}. `out` is the folder to write into, and `resume`
    goes on from its checkpoint. By default there is a thread for each core. `quiet` keeps the
    progress and the warnings off standard error; the summary still has the warnings.
    """

    grid: Grid
    """The cells that the fields lie on."""
    bodies: list[str]
    """Their names, in the order of their numbers."""
    case: str
    """Every setting as resolved, as TOML."""

    def __init__(self, case: CaseLike, set: Settings = None, out: Optional[PathLike] = None, *,
                 threads: Optional[int] = None, resume: bool = False, quiet: bool = False) -> None:
        if threads is not None and not (isinstance(threads, numbers.Integral) and threads > 0):
            raise BadInput(f"threads needs a whole number of 1 or more, not {threads!r}")
        if resume and out is None:
            raise BadInput("resume needs the run's folder: give `out`")
        setup = load_case(case, set)
        self._folder = folder = Folder(out)
        if resume and (folder.path / "summary.json").exists() \
                and not (folder.path / "checkpoint.h5").exists():
            raise BadInput(f"cannot resume: {out} holds a finished run, and no checkpoint.h5")
        self._core = set_up(lambda: _core.Run(setup, os.fsencode(folder.path), int(threads or 0),
                                              bool(resume), bool(quiet), not folder.temporary))
        self._lock = threading.RLock()
        self._callbacks: list[Callable[[Run], object]] = []
        self._results: weakref.WeakSet[Result] = weakref.WeakSet()
        setup = self._core.setup()
        nodes, periodic = zip(*setup.axes())
        self.grid = Grid(*map(np.frombuffer, nodes), periodic=periodic)
        self.bodies = setup.bodies()
        self.case = setup.toml()
        if not folder.temporary:
            guard(self)

    def step(self, count: int = 1) -> None:
        """Takes steps, also beyond the case's own ending. Raises RuntimeError once it has diverged.

        Ctrl-C ends the step, writes a checkpoint, and raises KeyboardInterrupt. The run can go on.
        """
        for _ in range(count):
            with self._lock:
                self._require_whole()
                if self._core.ending() == "failure":
                    raise RuntimeError("the run cannot go on: " + trouble_of(self.summary))
                self._core.step(on_main_thread())
            if self._callbacks and self.ending != "failure":
                for callback in tuple(self._callbacks):
                    callback(self)

    def finish(self) -> Result:
        """Steps until the case ends, or `stop` is called, and then does as `write`.

        An exception, as from an `on_step` function, leaves a checkpoint in `out`.
        """
        try:
            while self.ending is None:
                self.step()
        except BaseException:
            self._save()
            raise
        return self.write()

    def write(self) -> Result:
        """Writes every file for the flow as it is now, and returns them. The run can go on."""
        with self._lock:
            self._require_whole()
            for earlier in self._results:
                earlier._read_all()
            self._core.write()
            result = Result(self._folder)
            self._results.add(result)
        if result.summary["trouble"]:
            warnings.warn("do not use these results: " + trouble_of(result.summary),
                          RuntimeWarning, stacklevel=2)
        return result

    def on_step(self, callback: Callable[[Run], object]) -> None:
        """Calls it with this run after each step. It may read the run, steer it and stop it."""
        if not callable(callback):
            raise BadInput(f"on_step needs a function of the run, not {callback!r}")
        self._callbacks.append(callback)

    def stop(self) -> None:
        """Makes `finish` end after this step, with the ending "interrupt"."""
        with self._lock:
            self._core.stop()

    def set_wall_velocity(self, body: Union[int, str],
                          velocity: Union[Sequence[Union[float, str]], Array]) -> None:
        """From the next step on: a number, or a formula in x, y, z and t, for each axis.

        `body` is a number or a name. A checkpoint does not hold the velocity: set it again after
        resuming.
        """
        if isinstance(body, str) and body not in self.bodies:
            raise BadInput(f"there is no body '{body}': this case has {self.bodies}")
        number = self.bodies.index(body) if isinstance(body, str) else body
        if not isinstance(number, numbers.Integral) or not 0 <= number < len(self.bodies):
            raise BadInput(f"there is no body {body}: this case has {len(self.bodies)}")
        if isinstance(velocity, str) or not np.iterable(velocity) or not all(
                isinstance(part, str) or (isinstance(part, numbers.Real) and np.isfinite(part))
                for part in velocity):
            raise BadInput("a wall's velocity needs a finite number or a formula for each axis, "
                           f"not {velocity!r}")
        with self._lock:
            self._core.set_wall_velocity(int(number), [
                part if isinstance(part, str) else number_text(part) for part in velocity])

    @property
    def time(self) -> float:
        """The simulated time."""
        with self._lock:
            return self._core.clock()[0]

    @property
    def steps(self) -> int:
        """How many have been taken."""
        with self._lock:
            return self._core.clock()[1]

    @property
    def dt(self) -> float:
        """The length of the last step."""
        with self._lock:
            return self._core.clock()[2]

    @property
    def ending(self) -> Optional[str]:
        """Why the case would stop here, as in summary.json; None if it would go on."""
        with self._lock:
            return self._core.ending()

    @property
    def summary(self) -> dict[str, Any]:
        """The results so far, as in summary.json. It scans the flow; `last` is quicker."""
        with self._lock:
            self._require_whole()
            return dict(json.loads(self._core.summary()))

    @property
    def last(self) -> dict[str, float]:
        """The newest forces and probes by their columns' names; NaN before the first step."""
        found: dict[str, float] = {}
        with self._lock:
            for of_probes in (True, False):
                names, row = self._core.history(of_probes, 1)
                found.update(zip(names, memoryview(row).cast("d") or [np.nan] * len(names)))
        return found

    def columns(self, table: str = "forces") -> Columns:
        """The table forces or probes so far, as NumPy arrays. It needs no pandas."""
        if table not in ("forces", "probes"):
            raise BadInput(f"there is no table '{table}' yet: choose forces or probes")
        with self._lock:
            names, values = self._core.history(table == "probes", ALL_ROWS)
        return with_counts(dict(zip(names, np.frombuffer(values).reshape(-1, len(names) or 1).T)))

    @property
    def forces(self) -> pandas.DataFrame:
        """The rows of forces.csv so far."""
        return table_of(self.columns("forces"))

    @property
    def probes(self) -> pandas.DataFrame:
        """The rows of probes.csv so far."""
        return table_of(self.columns("probes"))

    @property
    def field_names(self) -> list[str]:
        """u, v, p; and w, scalar and eddy_viscosity where the case has them."""
        with self._lock:
            return self._core.field_names()

    def field(self, name: str, masked: bool = False) -> Array:
        """One of `field_names`, indexed [i, j, k].

        A ghost holds its reconstructed value and a solid cell zero; or with `masked`, each cell
        whose centre lies in a solid holds NaN.
        """
        with self._lock:
            copy = self._core.field("p" if name == "pressure" else name)
            values = np.frombuffer(copy).reshape(self.grid.shape, order="F")
            if masked:
                values[np.isin(self.tags, (SOLID, GHOST))] = np.nan
        return values

    @property
    def tags(self) -> NDArray[np.int8]:
        """For each cell: 0 fluid, 1 solid, 2 ghost, -2 ghost on the fluid side."""
        with self._lock:
            return np.frombuffer(self._core.tags(), np.int8).reshape(self.grid.shape, order="F")

    @property
    def fields(self) -> xarray.Dataset:
        """The flow now, as `Result.fields` gives it."""
        return self._cells().dataset()

    def sample(self, points: ArrayLike) -> dict[str, Array]:
        """As `Result.sample`. To follow a few points at every step, output.probes is quicker."""
        with self._lock:
            return self._cells().sample(points, self._wall_distances)

    def line(self, start: ArrayLike, end: ArrayLike, count: int = 200) -> pandas.DataFrame:
        """As `Result.line`."""
        with self._lock:
            return self._cells().line(start, end, count, self._wall_distances)

    def close(self) -> None:
        """Frees the flow's memory and its folder, and writes nothing.

        `with` calls it, and on an exception first writes a checkpoint.
        """
        with self._lock:
            self._core.close()
        release(self)

    def __enter__(self) -> Run:
        return self

    def __exit__(self, kind: object, *exception: object) -> None:
        try:
            if kind is not None:
                self._save()
        finally:
            self.close()

    def __repr__(self) -> str:
        try:
            return f"<Run at t = {self.time:g}, after {self.steps} steps>"
        except RuntimeError:
            return "<Run, closed>"

    def _save(self) -> None:
        with self._lock:
            if self._folder.temporary or self._core.is_saved():
                return
            for earlier in self._results:
                earlier._read_all()
            self._core.save()

    def _require_whole(self) -> None:
        if not self._core.whole():
            raise RuntimeError("an error has cut a step of this run short: start it again, or "
                               "resume it from its checkpoint")

    def _cells(self) -> Cells:
        with self._lock:
            arrays = {name: self.field(name) for name in self.field_names}
            velocity = [arrays.pop(name, np.zeros(self.grid.shape)) for name in "uvw"]
            arrays.update(velocity=np.stack(velocity, axis=-1), pressure=arrays.pop("p"))
            return Cells(self.grid, self.tags, arrays, {"time": self.time})

    def _wall_distances(self, points: Array) -> Array:
        return np.frombuffer(self._core.distances(points))


def set_up(make: Callable[[], _core.Run]) -> _core.Run:
    """A set-up cannot be stopped, so after Ctrl-C it is left to end by itself, and is dropped."""
    def drop(made: Future[_core.Run]) -> None:
        if made.exception() is None:
            made.result().close()

    made: Future[_core.Run] = Future()
    try:
        in_background(make, made)
        return made.result()
    except KeyboardInterrupt:
        made.add_done_callback(drop)
        raise


def trouble_of(summary: dict[str, Any]) -> str:
    trouble = summary["trouble"]
    return (f"its status is {summary['status']}. At t = {trouble['time']:.4g} {trouble['cause']}. "
            f"{trouble['advice']}")


def run(case: CaseLike, set: Settings = None, out: Optional[PathLike] = None, *,
        threads: Optional[int] = None, resume: bool = False, quiet: bool = False,
        on_step: Optional[Callable[[Run], object]] = None) -> Result:
    """Runs a case to its end, as `ghostcell run` does. The arguments are those of `Run`.

    Without `out` nothing stays on the disk, and no plot is drawn until it is asked for. A flow that
    diverges gives a RuntimeWarning, and its status says so.
    """
    with Run(case, set, out, threads=threads, resume=resume, quiet=quiet) as flow:
        if on_step is not None:
            flow.on_step(on_step)
        return flow.finish()
