"""The look that all of ghostcell's figures share, and the reading of its tables."""

import csv
import io
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
SOLID = "#BBBBBB"
DIVERGING = "RdBu_r"
SEQUENTIAL = "viridis"

LOOK: Any = {
    "font.family": "serif",
    "font.serif": ["STIXGeneral"],
    "mathtext.fontset": "stix",
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.linewidth": 0.7,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 5),
    "axes.prop_cycle": f"cycler(color={[colour[1:] for colour in COLOURS]})",
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "legend.frameon": False,
    "legend.fontsize": 10,
    "savefig.dpi": 160,
    "pdf.fonttype": 42,
}


@contextmanager
def look() -> Iterator[None]:
    """Put together figures within it, or decorate the function that does. It leaves a caller's own
    settings of matplotlib alone."""
    with matplotlib.rc_context(LOOK):
        yield


class Sheet(Figure):
    """A figure that keeps its look wherever it is drawn: fonts and colours are looked up late."""

    def draw(self, renderer: Any) -> None:
        with look():
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with look():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """For notebooks, which by themselves show only the figures of pyplot."""
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110)
        return picture.getvalue()


def figure(rows: int = 1, columns: int = 1, size: tuple[float, float] = (6.4, 4.0),
           **options: Any) -> tuple[Figure, Any]:
    """A figure of `size` inches and its axes, as from pyplot.subplots."""
    sheet = Sheet(figsize=size, layout="constrained")
    return sheet, sheet.subplots(rows, columns, **options)


def save(sheet: Figure, stem: Path, pdf: bool = False) -> None:
    """Writes stem.png, and stem.pdf if asked."""
    sheet.savefig(f"{stem}.png")
    if pdf:
        sheet.savefig(f"{stem}.pdf", metadata={"CreationDate": None})


def read_table(path: Path) -> dict[str, Array]:
    """The columns of a CSV file of numbers, by name. An empty field is NaN."""
    with path.open(newline="", encoding="utf-8") as file:
        names, *rows = csv.reader(file)
    values = np.array([[float(field or "nan") for field in row] for row in rows])
    return dict(zip(names, values.reshape(len(rows), len(names)).T))
