import io
import json
import shutil
from pathlib import Path

import h5py
import matplotlib
import numpy as np
import pytest

import ghostcell


@pytest.fixture
def stored(root):
    return Path(shutil.copytree(root / "tests/run/stored/0.1.0", "stored"))


def test_the_folders_of_every_release_open_whole(root):
    for release in (root / "tests/run/stored").iterdir():
        result = ghostcell.open(release / "run")
        assert result.summary == json.loads((release / "run/summary.json").read_text())
        assert len(result.forces) == len(result.probes) == result.summary["steps"]
        assert len(result.flow) and len(result.surface)
        with h5py.File(release / "run/fields.h5") as file:
            assert set(file) - set("xyz") <= set(result.fields)
            solid = file["tag"][:] > 0
            assert solid.any() and np.array_equal(result.fields.mean_u.isnull(), solid)
            assert np.array_equal(result.fields.v.values[~solid], file["velocity"][..., 1][~solid])
        sweep = ghostcell.open(release / "sweep")
        assert list(sweep.table.kinetic_energy) == [run.summary["kinetic_energy"]
                                                    for run in sweep.runs]
        assert sweep.fields.u.dims == ("run", "y", "x") and sweep.runs[0].surface.empty


def test_the_figures_are_the_programs_and_change_no_setting(stored, program):
    settings = dict(matplotlib.rcParams.copy().items())
    figures = ghostcell.open(stored / "run").plots()
    assert not (stored / "run/plots").exists()
    assert program("plot", stored / "run").returncode == 0
    assert set(figures) == {file.stem for file in stored.glob("run/plots/*.png")}
    for name in ("forces", "vorticity"):
        picture = io.BytesIO()
        figures[name].savefig(picture, format="png")
        assert picture.getvalue() == (stored / f"run/plots/{name}.png").read_bytes()
    assert figures["cp"]._repr_png_()[1:4] == b"PNG"
    assert dict(matplotlib.rcParams.copy().items()) == settings


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_linear_field_is_sampled_exactly_up_to_walls_and_sides(case, dimensions):
    center, slope = np.array([0.03, -0.02, 0.05])[:dimensions], np.array([1, -2, 3])[:dimensions]
    case["body"] = [{"shape": "circle" if dimensions == 2 else "sphere", "center": center}]
    if dimensions == 3:
        case["domain"]["z"] = [-2, 2]
    fields = ghostcell.run(case, {"time.steps": 1}, "a").fields
    linear = sum(part * fields[axis] for part, axis in zip(slope, "xyz"))
    linear = linear.transpose(*fields.tag.dims).values
    with h5py.File("a/fields.h5", "r+") as file:
        file["own"] = np.where(fields.tag == 0, linear, 0)
        file["scalar"] = np.where(fields.tag != 1, linear, 0)
    result = ghostcell.open("a")
    points = np.random.default_rng(1).uniform(-0.7, 0.7, (400, dimensions))
    points[0] = [6, -3, 2][:dimensions]
    points[1:40] = center + 0.5 * points[1:40] / np.linalg.norm(points[1:40], axis=1)[:, None]
    radii, found = np.linalg.norm(points - center, axis=1), result.sample(points)
    for name in ("own", "scalar"):
        assert np.allclose(found[name][radii > 0.4999], (points @ slope)[radii > 0.4999])
        assert np.isnan(found[name][radii < 0.47]).all() and name in result.fields


def test_a_line_agrees_with_the_programs_profile(case):
    ends = {"from": [0, -2], "to": [0.2, 2]}
    result = ghostcell.run(case, {"output.vorticity": True, "grid.spacing": 0.0625,
                                  "output.profiles": [{**ends, "points": 30}]})
    own, programs = result.line(*ends.values(), 30), result.profiles
    clear = abs(np.hypot(own.x, own.y) - 0.5) > 0.1 * 0.0625  # nearer counts as on the wall
    assert np.allclose(own.u[clear], programs.u[clear], atol=0.02, equal_nan=True)
    assert own.u.isna().any()
    assert own.vorticity.notna().equals(own.u.notna()) and "vorticity" in result.fields
    assert result.plot("profiles").axes


def test_snapshots_follow_a_moving_body(case):
    case["body"][0]["motion"] = {"displacement": [0, "0.25*t"]}
    result = ghostcell.run(case, {"output.fields_every": 1, "scalar": {}})
    frames = result.snapshots
    middles = frames.y.where(frames.scalar.isnull()).mean(("x", "y"))
    assert len(frames.time) == 2 and np.allclose(middles, 0.25 * frames.time, atol=0.03)


def test_what_cannot_be_read_is_refused_by_name(stored):
    def refused(message):
        return pytest.raises(ghostcell.BadInput, match=message)

    for path, message in [("none", "no folder"), (stored, "no results"),
                          (stored / "run/fields.h5", "is a file")]:
        with refused(message):
            ghostcell.open(path)
    result = ghostcell.open(stored / "run")
    with refused("choose from forces"):
        result.plot("force")
    with h5py.File(stored / "run/fields.h5", "r+") as file:
        file.attrs["format"] = 2
    with refused("newer format"):
        result.fields
    (stored / "run/fields.h5").write_text("cut")
    with refused("fields.h5 is damaged"):
        result.fields
    (stored / "run/summary.json").write_text('{"format": 2}')
    with refused("has changed"):
        result.surface
    with refused("format"):
        ghostcell.open(stored / "run")


def test_a_run_that_has_not_ended_gives_its_whole_rows(stored):
    (stored / "run/summary.json").unlink()
    with (stored / "run/forces.csv").open("a") as file:
        file.write("2.1,21,0.")
    result = ghostcell.open(stored / "run")
    assert list(result.forces.step) == list(range(1, 21))
    with pytest.raises(ghostcell.BadInput, match="had not ended"):
        result.summary
