"""The folders that results lie in, and their tables, records and figures."""

from __future__ import annotations

import csv
import io
import json
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import TYPE_CHECKING, Any, Optional

import numpy as np
from numpy.typing import NDArray

from ._cases import PathLike
from ._errors import BadInput, needed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Columns = dict[str, NDArray[Any]]

RECORD_FORMAT = 1
COUNTS = ("step", "steps", "cells", "body", "curve", "format")


class Folder:
    """The user's folder; or without one a temporary one, which goes with the last that holds it."""

    def __init__(self, path: Optional[PathLike], within: Optional[Folder] = None) -> None:
        self.within = within
        self.temporary: bool = path is None or (within is not None and within.temporary)
        if path is None:
            path = tempfile.mkdtemp(prefix="ghostcell-")
            weakref.finalize(self, remove_if_made_by, os.getpid(), path)
        if not isinstance(path, (str, os.PathLike)) or not os.fspath(path):
            raise BadInput(f"a folder is named by a text or a path, and not by {path!r}")
        self.path = Path(path).expanduser().absolute()

    def __getstate__(self) -> dict[str, Any]:
        if self.temporary:
            raise TypeError("a result in a temporary folder cannot be pickled: give the run an "
                            "`out`, or send its summary or tables")
        return self.__dict__


def remove_if_made_by(process: int, path: str) -> None:
    if os.getpid() == process:  # and not in a fork of it
        shutil.rmtree(path, ignore_errors=True)


def read_text(path: Path) -> str:
    try:
        return path.read_bytes().decode("utf-8-sig", errors="replace")
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from None


def read_record(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        record: dict[str, Any] = json.loads(text)
        newer = record["format"] > RECORD_FORMAT
    except (ValueError, KeyError, TypeError):
        raise BadInput(f"{path} is damaged. Restore a copy of it, or make it afresh") from None
    if newer:
        raise BadInput(f"{path} has a newer format than this ghostcell reads: update it")
    return record


def with_counts(columns: Columns) -> Columns:
    """Columns that count become whole numbers."""
    return {name: column.astype(np.int64) if name in COUNTS and column.dtype.kind == "f"
            and np.isfinite(column).all() else column for name, column in columns.items()}


def read_columns(path: Path, texts: tuple[str, ...] = ()) -> Columns:
    """A column is of numbers, with NaN for a gap, if it can be and is not one of `texts`."""
    text = read_text(path)
    whole_lines = text[:text.rfind("\n") + 1]  # a run may be writing the last
    names, *rows = [row for row in csv.reader(io.StringIO(whole_lines, newline="")) if row] or [[]]
    if not names or any(len(row) != len(names) for row in rows):
        raise BadInput(f"{path} is damaged: its rows do not match its first line")
    columns: Columns = {}
    for name, cells in zip(names, zip(*rows) if rows else [()] * len(names)):
        try:
            columns[name] = np.array([float(cell or "nan") for cell in cells])
        except ValueError:
            texts += (name,)
        if name in texts:
            columns[name] = np.array([cell.removeprefix("'") for cell in cells], dtype=object)
    return with_counts(columns)


def table_of(content: Any) -> Any:
    """Of columns, or of a list of rows."""
    return needed("pandas", "a table").DataFrame(content, copy=True)


def figure_code() -> Any:
    return needed(f"{__package__}.plots.figures", "a plot")


def figures_of(texts: list[str], folder: Path, only: Optional[str] = None) -> dict[str, Figure]:
    """From the program's descriptions, in which paths start at `folder`."""
    code = figure_code()
    specs = [spec for text in texts for spec in code.read_specs(text)]
    found = dict(code.make_figures([spec for spec in specs if only in (None, spec["name"])],
                                   folder))
    if only is not None and not found:
        names = ", ".join(name for name, _ in code.make_figures(specs, folder))
        raise BadInput(f"there is no plot '{only}': choose from {names or 'none'}")
    return found
