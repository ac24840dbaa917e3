"""What one run has written."""

from __future__ import annotations

import json
import os
import re
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._cells import Cells, read_cells
from ._errors import BadInput, needed
from ._folders import Columns, Folder, figures_of, read_columns, read_text, table_of
from ._grid import Array

if TYPE_CHECKING:
    import pandas
    import xarray
    from matplotlib.figure import Figure

TABLES = ("forces", "probes", "flow", "surface", "profiles")


class Result:
    """The files of one run, each read when it is first used. `run` and `open` give one."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._edition = self._edition_on_disk()
        self._tables: dict[str, Columns] = {}

    @property
    def folder(self) -> Path:
        """Where the files are. For a run without `out`, they go when this object does."""
        return self._folder.path

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The contents of summary.json."""
        self._text  # the program's reader refuses a file that is damaged or too new
        return dict(json.loads(read_text(self._file("summary.json"))))

    @property
    def case(self) -> str:
        """The text of case.toml: every setting as resolved."""
        return read_text(self.folder / "case.toml")

    def columns(self, table: str = "forces") -> Columns:
        """The table forces, probes, flow, surface or profiles as NumPy arrays, without pandas."""
        if table not in TABLES:
            raise BadInput(f"there is no table '{table}': choose from {', '.join(TABLES)}")
        if table not in self._tables:
            file = self._file(f"{table}.csv")
            if table in ("probes", "profiles") and not file.exists():
                raise BadInput(f"this run has no {table}: give its case output.{table}")
            found = read_columns(file, ("profile",))
            if "time" in found and self._edition is not None:  # the run may have gone on
                rows = found["time"] <= self.summary["time"] * (1 + 1e-12)
                found = {name: column[rows] for name, column in found.items()}
            self._tables[table] = found
        return {name: column.copy() for name, column in self._tables[table].items()}

    @cached_property
    def forces(self) -> pandas.DataFrame:
        """forces.csv: a row for each step, with time, cd_0, cl_0 and so on."""
        return table_of(self.columns("forces"))

    @cached_property
    def probes(self) -> pandas.DataFrame:
        """probes.csv: time, then u_0, v_0 and p_0 for each probe."""
        return table_of(self.columns("probes"))

    @cached_property
    def flow(self) -> pandas.DataFrame:
        """flow.csv: measures of the whole flow against time."""
        return table_of(self.columns("flow"))

    @cached_property
    def surface(self) -> pandas.DataFrame:
        """surface.csv: a row for each wall point, with cp and cf."""
        return table_of(self.columns("surface"))

    @cached_property
    def profiles(self) -> pandas.DataFrame:
        """profiles.csv: the fields along the lines of output.profiles."""
        return table_of(self.columns("profiles"))

    @cached_property
    def fields(self) -> xarray.Dataset:
        """Every array of fields.h5 over (z, y, x), and each component by itself: u, v, w.

        Cells whose centres lie in a solid are NaN, but in `tag`.
        """
        return self._cells.dataset()

    @cached_property
    def snapshots(self) -> xarray.Dataset:
        """The fields of a run with output.fields_every, along `time`. All are read at once."""
        series = self._file("snapshots.xdmf")  # the folder may hold more, of a run that was killed
        if not series.exists():
            raise BadInput("this run has no snapshots: give its case output.fields_every")
        names = dict.fromkeys(re.findall(r"snapshots/fields_\d+\.h5", read_text(series)))
        frames = [read_cells(self.folder / name).dataset() for name in names]
        frames = [frame.expand_dims(time=[frame.attrs.pop("time")]) for frame in frames]
        return needed("xarray", "a run's fields").concat(frames, "time")

    def sample(self, points: ArrayLike) -> dict[str, Array]:
        """Every field at the points, to second order, and NaN in a solid. It needs no pandas."""
        return self._cells.sample(points, self._wall_distances)

    def line(self, start: ArrayLike, end: ArrayLike, count: int = 200) -> pandas.DataFrame:
        """As `sample`, at evenly spaced points, with their `distance` from the start."""
        return self._cells.line(start, end, count, self._wall_distances)

    def plots(self) -> dict[str, Figure]:
        """The figures that the program draws into plots/, by name. Nothing is written."""
        return self._figures(None)

    def plot(self, name: str) -> Figure:
        """One of `plots`, such as "forces", "cp" or "vorticity"."""
        return self._figures(name)[name]

    def __repr__(self) -> str:
        try:
            return self._text.rstrip()
        except BadInput as error:
            return f"<Result: {error}>"

    def _figures(self, only: Optional[str]) -> dict[str, Figure]:
        self._file("summary.json")
        return figures_of(_core.run_figures(os.fsencode(self.folder)), self.folder / "plots", only)

    @cached_property
    def _text(self) -> str:
        if self._edition is None:
            raise BadInput(f"{self.folder} holds no summary.json, as its run had not ended")
        return _core.summary_text(os.fsencode(self._file("summary.json")))

    @cached_property
    def _cells(self) -> Cells:
        return read_cells(self._file("fields.h5"))

    def _wall_distances(self, points: Array) -> Array:
        """From the tangent plane at the nearest point of surface.csv."""
        if not len(points):
            return np.empty(0)
        surface, axes = self.columns("surface"), "xyz"[:points.shape[1]]
        sites = np.transpose([surface[axis] for axis in axes])
        normals = np.transpose([surface["n" + axis] for axis in axes])
        nearest = [np.argmin(((sites - point) ** 2).sum(axis=1)) for point in points]
        return np.asarray(((points - sites[nearest]) * normals[nearest]).sum(axis=1))

    def _edition_on_disk(self) -> Optional[tuple[int, ...]]:
        with suppress(OSError):
            status = (self.folder / "summary.json").stat()
            return status.st_ino, status.st_mtime_ns, status.st_size
        return None

    def _file(self, name: str) -> Path:
        """What is read late must still belong to what was read early."""
        if self._edition is not None and self._edition_on_disk() != self._edition:
            raise BadInput(f"{self.folder} has changed since this result was made: open it again")
        return self.folder / name

    def _read_all(self) -> None:
        """Before its run writes the folder again."""
        for table in TABLES:
            with suppress(BadInput):
                self.columns(table)
        with suppress(BadInput, ImportError):
            self._cells
