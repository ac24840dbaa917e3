"""What the commands that make many runs have written, and opening any folder."""

from __future__ import annotations

import json
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Optional

import numpy as np

from ._cases import PathLike
from ._errors import BadInput, needed
from ._folders import (RECORD_FORMAT, Columns, Folder, figures_of, read_columns, read_record,
                       read_text, table_of)
from ._result import Result

if TYPE_CHECKING:
    import pandas
    import xarray
    from matplotlib.figure import Figure


class Study:
    """A command's folder."""

    RECORD = ""

    summary: dict[str, Any]
    """The contents of the folder's JSON file."""
    log: str
    """What the command printed; empty if the folder was only opened."""

    def __init__(self, folder: Folder, log: str = "") -> None:
        self._folder = folder
        self.summary = read_record(folder.path / self.RECORD)
        self.log = log

    @property
    def folder(self) -> Path:
        """Where the files are. Without `out`, they go with the last object that needs them."""
        return self._folder.path

    def _run_in(self, name: str) -> Result:
        return Result(Folder(self.folder / name, self._folder))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} in {self.folder}>"


class Report(Study):
    """A folder with a report.html."""

    def plots(self) -> dict[str, Figure]:
        """The figures of the report, by name."""
        return self._figures(None)

    def plot(self, name: str) -> Figure:
        """One of `plots`."""
        return self._figures(name)[name]

    @cached_property
    def tables(self) -> dict[str, pandas.DataFrame]:
        """The tables of the report and the data of its figures, by name."""
        return {file.stem: table_of(read_columns(file))
                for file in sorted(self.folder.glob("figures/*.csv"))}

    def _figures(self, only: Optional[str]) -> dict[str, Figure]:
        file = self.folder / "figures" / "figures.json"
        return figures_of([read_text(file)] if file.exists() else [], file.parent, only)


class Sweep(Report):
    """A sweep. `summary` is its campaign.json."""

    RECORD = "campaign.json"

    @property
    def varied(self) -> list[str]:
        """The varied keys, which name the first columns of the table."""
        return str(self.summary["varied"]).split(", ")

    def columns(self) -> Columns:
        """results.csv, as NumPy arrays by name. It needs no pandas."""
        file = self.folder / "results.csv"
        if not file.exists():
            raise BadInput(f"there is no {file} yet: finish the sweep, or repeat it with merge")
        found = read_columns(file, ("body", "warnings"))
        if (found.get("format", np.zeros(0)) > RECORD_FORMAT).any():
            raise BadInput(f"{file} has a newer format than this ghostcell reads: update it")
        for key in self.varied:
            if found[key].dtype == object:
                found[key][:] = [unquoted(text) for text in found[key]]
        return found

    @cached_property
    def table(self) -> pandas.DataFrame:
        """results.csv: a row for each run, with the varied keys, status, cd, cl and so on."""
        return table_of(self.columns())

    @cached_property
    def runs(self) -> list[Result]:
        """One for each row of the table."""
        return [self._run_in(name) for name in self.columns()["folder"]]

    @cached_property
    def fields(self) -> xarray.Dataset:
        """Those of all runs along `run`, with the varied keys as coordinates."""
        xarray = needed("xarray", "a sweep's fields")
        fields = [run.fields for run in self.runs]
        try:
            joined = xarray.concat(fields, "run", join="exact")
        except ValueError:
            raise BadInput("the runs differ in their grids or fields: use runs[i].fields") from None
        columns = self.columns()
        return joined.assign_coords({key: ("run", columns[key]) for key in self.varied})


def unquoted(text: str) -> str:
    try:
        return str(json.loads(text)) if text.startswith('"') else text
    except ValueError:
        return text


class Checked(Study):
    """A folder with verdicts."""

    @property
    def failed(self) -> list[dict[str, Any]]:
        """The checks that failed, each with its name, measured value and limit."""
        return [check for check in self.summary["checks"] if not check["passed"]]

    @property
    def passed(self) -> bool:
        """Whether no check failed."""
        return not self.failed

    @cached_property
    def checks(self) -> pandas.DataFrame:
        """A row for each check."""
        return table_of(self.summary["checks"])

    def __repr__(self) -> str:
        count = len(self.summary["checks"])
        return "\n".join([f"{count - len(self.failed)} of {count} checks passed"] + [
            f"FAIL  {check['name']}: {check['measured']}, with a limit of {check['limit']}"
            for check in self.failed])


class Convergence(Checked, Report):
    """Values with their error bands. `summary` is converge.json."""

    RECORD = "converge.json"

    def band(self, name: str = "cd", body: int = 0) -> tuple[float, float]:
        """A value and its band, which is NaN if the grids support none."""
        for found in self.summary["quantities"]:
            if found["name"] == name and found["body"] in (body, None):
                value, band = (np.nan if found[key] is None else found[key]
                               for key in ("value", "band"))
                return value, band
        names = ", ".join(dict.fromkeys(found["name"] for found in self.summary["quantities"]))
        raise BadInput(f"there is no {name} of body {body}: the quantities are {names}")

    @cached_property
    def table(self) -> pandas.DataFrame:
        """A row for each quantity, with its value, band and order, and the band's parts."""
        return table_of([{key: value for key, value in {**found, **found["parts"]}.items()
                          if key != "parts"} for found in self.summary["quantities"]])

    @cached_property
    def errors(self) -> pandas.DataFrame:
        """For a case with [exact]: a row for each field and norm, with its order."""
        return table_of(self.summary["errors"])

    @cached_property
    def runs(self) -> list[Result]:
        """One for each grid, from the coarsest."""
        return [self._run_in(grid["folder"]) for grid in self.summary["grids"]]


class Verification(Checked):
    """The verdicts of `verify`. `summary` is verify.json."""

    RECORD = "verify.json"

    @cached_property
    def errors(self) -> pandas.DataFrame:
        """convergence.csv: each study's errors against the spacing, with their orders."""
        return table_of(read_columns(self.folder / "convergence.csv"))


class Reproduction(Report):
    """The paper's figures and tables, or the report card of the schemes."""

    RECORD = "reproduce.json"

    @cached_property
    def verdicts(self) -> pandas.DataFrame:
        """verdicts.csv: each result beside the published one."""
        return table_of(read_columns(self.folder / "verdicts.csv"))


def open(folder: PathLike) -> Any:
    """Reads the folder of a run or of any command, from any release. Nothing is written.

    It gives a `Result`, `Sweep`, `Convergence`, `Verification` or `Reproduction`.
    """
    if folder is None:
        raise BadInput("open needs the name of a folder")
    found = Folder(folder)
    for kind in (Sweep, Convergence, Reproduction):
        if (found.path / kind.RECORD).exists():
            return kind(found)
    if (found.path / "summary.json").exists():
        result = Result(found)
        result.summary
        return result
    if (found.path / "forces.csv").exists():
        return Result(found)
    if (found.path / Verification.RECORD).exists():
        return Verification(found)
    if found.path.is_file():
        raise BadInput(f"{folder} is a file: open the folder that holds it")
    if not found.path.is_dir():
        raise BadInput(f"there is no folder {folder}")
    raise BadInput(f"{folder} holds no results of ghostcell: name the `out` of a run or a study")
