"""Makes a movie of a run's snapshots, with one colour scale and one view for all its frames.

As a script: launch.py movie RUN_FOLDER FRAMES_PER_SECOND QUANTITY...
"""

import dataclasses
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Iterator

import h5py
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.ticker import MaxNLocator
from PIL import Image

from . import fields, style
from .fields import Plane, View
from .style import Array

SAMPLES_PER_FRAME = 20_000


def snapshot_names(folder: Path) -> list[str]:
    """Those of the series; the folder may also hold later ones of a run that was killed."""
    series = (folder / "snapshots.xdmf").read_text(encoding="utf-8")
    return list(dict.fromkeys(re.findall(r"snapshots/fields_\d+\.h5", series)))


def read_frame(folder: Path, name: str) -> Plane:
    """With the walls where they were at that time."""
    plane = fields.read_plane(folder, 2, name)
    assert plane is not None  # every run has the plane normal to z
    with h5py.File(folder / name, "r") as file:
        if "wall_x" not in file:
            return plane
        walls = {key: file[f"wall_{key}"][:] for key in ("x", "y", "body", "curve")}
    return dataclasses.replace(plane, surface=walls)


def common_view(folder: Path, names: list[str]) -> View:
    """Round the bodies wherever they go."""
    views = []
    for name in names:
        plane = read_frame(folder, name)
        rows, columns = np.nonzero(plane.arrays["tag"] == 2)
        if plane.position is not None and rows.size > 2 and np.ptp(rows) > 0:
            cut = {"x": plane.centres[0][columns], "y": plane.centres[1][rows]}
            plane = dataclasses.replace(plane, surface=cut)
        views.append(fields.near_view(plane))
    low, high = np.min(views, axis=0), np.max(views, axis=0)
    return low[0], high[1], low[2], high[3]


def common_levels(folder: Path, names: list[str], quantity: str, view: View) -> tuple[Array, str]:
    samples = []
    for name in names:
        plane = read_frame(folder, name)
        x, y = plane.centres
        seen = np.outer((y >= view[2]) & (y <= view[3]), (x >= view[0]) & (x <= view[1]))
        values = plane.values(quantity)[seen & (plane.arrays["tag"] == fields.FLUID)]
        samples.append(values[::values.size // SAMPLES_PER_FRAME + 1])
    return fields.colour_levels(np.concatenate(samples), quantity)


def frames(folder: Path, quantity: str) -> Iterator[Image.Image]:
    """A picture of each snapshot; in 3D, of the layer through the bodies that is normal to z."""
    names = snapshot_names(folder)
    view = common_view(folder, names)
    levels, colours = common_levels(folder, names, quantity, view)
    reach = float(abs(levels).max())
    limits = (-reach, reach) if colours == style.DIVERGING else (levels[0], levels[-1])
    shape = (view[3] - view[2]) / (view[1] - view[0])
    width = min(5.6, 4.6 / shape)
    with style.look():
        sheet, axes = style.figure(size=(width + 1.6, max(width * shape, 1.0) + 0.85))
    sheet.set_dpi(120)
    canvas = FigureCanvasAgg(sheet)
    for name in names:
        plane = read_frame(folder, name)
        with style.look():
            axes.clear()
            image = fields.draw_field(axes, plane, quantity, view, levels)
            image.set_cmap(colours)
            image.set_clim(*limits)
            layer = "" if plane.position is None else f", $z$ = {plane.position:.3g}"
            axes.set_title(f"$t$ = {plane.numbers['time']:.4g}{layer}{plane.frame_caption}",
                           loc="left")
            if name == names[0]:
                sheet.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.03, 1)),
                               label=fields.LABELS[quantity], ticks=MaxNLocator(6))
                bar = axes.child_axes[-1]
            else:
                axes.add_child_axes(bar)
        canvas.draw()
        sheet.set_layout_engine("none")  # or the frames would shake as their labels change
        yield Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    fields.read_plane.cache_clear()


def write_mp4(pictures: list[Image.Image], path: Path, rate: float) -> None:
    width, height = pictures[0].size
    command = ["ffmpeg", "-y", "-loglevel", "error", "-f", "rawvideo", "-pix_fmt", "rgb24",
               "-s", f"{width}x{height}", "-r", str(rate), "-i", "-",
               "-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-pix_fmt", "yuv420p",
               "-f", "mp4", f"file:{path}"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as encoder:
        assert encoder.stdin is not None
        for picture in pictures:
            encoder.stdin.write(picture.convert("RGB").tobytes())
    if encoder.returncode != 0:
        raise OSError(f"ffmpeg could not write {path}")


def write_movie(folder: Path, quantity: str = "vorticity", rate: float = 12) -> list[Path]:
    """Writes plots/QUANTITY.gif, and with ffmpeg also an MP4 file, and returns their paths."""
    pictures: list[Image.Image] = []
    for picture in frames(folder, quantity):  # the first one's colour bar has every colour
        palette = pictures[0] if pictures else picture.quantize(256)
        pictures.append(picture.quantize(palette=palette, dither=Image.Dither.NONE))
    (folder / "plots").mkdir(exist_ok=True)
    paths = [folder / "plots" / f"{quantity}.gif"]
    pictures[0].save(paths[0], save_all=True, append_images=pictures[1:], loop=0,
                     duration=max(20, round(1000 / rate)))
    if shutil.which("ffmpeg"):
        paths.append(paths[0].with_suffix(".mp4"))
        write_mp4(pictures, paths[1], rate)
    return paths


if __name__ == "__main__":
    for wanted in sys.argv[3:]:
        write_movie(Path(sys.argv[1]), wanted, float(sys.argv[2]))
