import gc
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import ghostcell

ENDLESS = {"time.end": 1e9, "time.stop": "end"}


def test_stepping_gives_the_forces_of_the_program(program):
    changes = {"grid.spacing": 0.1, "time.end": 3, "output.plots": False}
    done = program("run", "cylinder-small", "--out", "own", "--set", "grid.spacing=0.1",
                   "--set", "time.end=3", "--set", "output.plots=false")
    assert done.returncode == 0
    run = ghostcell.Run("cylinder-small", changes)
    assert np.isnan(run.last["cd_0"]) and run.forces.empty
    while run.time < 3:
        run.step()
        run.field("u"), run.last
    own = ghostcell.open("own")
    assert run.ending == "end_time" and run.forces.equals(own.forces)
    assert run.last["cd_0"] == own.summary["bodies"][0]["cd"]
    assert np.array_equal(run.field("p", masked=True), own.fields.pressure.T, equal_nan=True)
    assert run.fields.u.equals(own.fields.u)


def test_a_dict_is_the_case_that_its_file_is(case):
    Path("wing's é.dat").write_text("0 0\n1 0\n1 1\n0 1\n")
    case["body"] = ({"shape": "file", "path": Path("wing's é.dat"), "name": 'a "b" \\ 1',
                     "position": np.array([0, -0.5])},)
    case["flow.disturbance"] = np.float32(0.25)
    run = ghostcell.Run(case, {"time.steps": np.int64(3), "title": "true"})
    Path("same.toml").write_text(run.case, encoding="utf-8")
    assert run.bodies == ['a "b" \\ 1']
    assert 'title = "true"' in run.case and "disturbance = 0.25" in run.case
    assert run.finish().forces.equals(ghostcell.run(Path("same.toml")).forces)


def test_arrays_outlast_steps_and_the_run(case):
    run = ghostcell.Run(case)
    run.step(2)
    kept = [run.field("u"), run.tags, run.columns()["cd_0"], run.fields.v.values]
    copies = [array.copy() for array in kept]
    early = run.write()
    run.step(5)
    assert not np.array_equal(run.field("u"), kept[0])
    late = run.write()
    run.close()
    with pytest.raises(RuntimeError, match="closed"):
        run.step()
    del run
    ghostcell.run(case)
    assert all(np.array_equal(a, b, equal_nan=True) for a, b in zip(kept, copies))
    assert (len(early.forces), len(late.forces)) == (2, 7)
    assert np.array_equal(early.fields.v, kept[3], equal_nan=True)
    folder = late.folder
    del early, late
    gc.collect()
    assert not folder.exists() and not os.listdir()


def test_a_wall_that_is_set_spinning_drives_couette_flow():
    run = ghostcell.Run({
        "flow": {"viscosity": 1}, "domain": {"x": [-1.1, 1.1], "y": [-1.1, 1.1]},
        "grid": {"spacing": 0.04}, "time": {"end": 0.5, "step": 0.005, "stop": "end"},
        "boundary": dict.fromkeys(["x_min", "x_max", "y_min", "y_max"], "wall"),
        "body": [{"shape": "circle", "name": "rotor"},
                 {"shape": "circle", "diameter": 2, "fluid": "inside"}]})
    run.step(3)
    run.set_wall_velocity("rotor", ["-y", "x"])
    for flow in (run.finish(), run):
        line = flow.line((0, 0), (0.6, 0.8), 101)
        gap = line[line.distance > 0.4999]
        swirl = 0.6 * gap.v - 0.8 * gap.u
        assert np.abs(swirl - (1 / gap.distance - gap.distance) / 3).values.max() < 0.005
        assert line.u[line.distance < 0.49].isna().all()


def test_a_callback_steers_and_stops_and_its_error_comes_out(case):
    def steer(run):
        run.set_wall_velocity(0, np.array([0.0, 0.1]))
        if run.steps == 4:
            run.stop()

    summary = ghostcell.run(case, on_step=steer).summary
    assert (summary["steps"], summary["ending"]) == (4, "interrupt")
    with pytest.raises(ZeroDivisionError):
        ghostcell.run(case, out="a", on_step=lambda run: 1 / 0)
    assert ghostcell.run(case, out="a", resume=True).summary["time"] == 2


def test_bad_input_has_the_programs_message(program, case):
    with pytest.raises(ValueError) as raised:
        ghostcell.run("cylinder-small", {"flow.reynold": 40}, out="a")
    printed = program("run", "cylinder-small", "--set", "flow.reynold=40").stderr
    assert printed == f"ghostcell: {raised.value}\n" and not os.listdir()
    run = ghostcell.Run(case)
    for call, message in [
        (lambda: ghostcell.run("cylindr"), "cylinder"),
        (lambda: ghostcell.run(3), "a name, a path or a dict"),
        (lambda: ghostcell.run({**case, "flow": {"reynolds": -1}}), r"^case: .*flow.reynolds"),
        (lambda: ghostcell.run({**case, "flow.reynolds": 1}), "twice"),
        (lambda: ghostcell.run(case, {"flow.reynolds": None}), "flow.reynolds cannot be None"),
        (lambda: ghostcell.run(case, {"flow.reynolds": np.nan}), "flow.reynolds"),
        (lambda: ghostcell.run(case, threads=0), "threads"),
        (lambda: ghostcell.run(case, out=""), "folder"),
        (lambda: ghostcell.sweep({**case, "x": 1}, {"time.end": [1]}), r"^run end=1: case: "),
        (lambda: ghostcell.sweep(case, {"time.end": 1}), "list of values"),
        (lambda: ghostcell.converge(case, minuts=1), "minutes"),
        (lambda: run.field("w"), "only u, v, p"),
        (lambda: run.set_wall_velocity(1, [0, 0]), "no body 1"),
        (lambda: run.set_wall_velocity(0, [0]), "2 formulas"),
        (lambda: run.set_wall_velocity(0, [np.nan, 0]), "finite"),
        (lambda: run.set_wall_velocity(0, ["q", 0]), "q"),
        (lambda: run.sample([7, 0]), "outside the domain"),
    ]:
        with pytest.raises(ghostcell.BadInput, match=message):
            call()
    Path("file").touch()
    with pytest.raises(ghostcell.OutputError):
        ghostcell.run(case, out="file/below")


def test_a_flow_that_diverges_warns_and_does_not_step_on(case):
    run = ghostcell.Run(case, {"time.step": 1, "time.end": 1000, "flow.reynolds": 1e4})
    with pytest.warns(RuntimeWarning, match="do not use"):
        assert run.finish().summary["status"] == "diverged"
    with pytest.raises(RuntimeError, match="diverged"):
        run.step()


def test_runs_on_threads_of_their_own_agree(case):
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: ghostcell.run(case, threads=1), range(2))
    assert first.forces.equals(second.forces)


def test_a_sweep_holds_its_single_runs(case, capsys):
    vary = {"flow.reynolds": np.array([10.0, 20.0]), "body.0.center": [(0, 0), (0, 0.1)],
            "method.scheme": ["hgc", "cgc_es"]}
    sweep = ghostcell.sweep(case, vary, pair=[("body.0.center", "method.scheme")])
    assert "[4/4]" in capsys.readouterr().err
    assert sweep.varied == list(vary) and list(sweep.table["flow.reynolds"]) == [10, 10, 20, 20]
    alone = ghostcell.run(case, {"body.0.center": [0, 0.1], "method.scheme": "cgc_es"})
    assert sweep.table.cd[3] == alone.summary["bodies"][0]["cd"]
    assert sweep.plots()
    last = sweep.runs[3]
    del sweep
    gc.collect()
    assert last.forces.equals(alone.forces)


def test_converge_gives_the_order_of_its_runs_and_says_when_it_is_missed():
    vortices = {"flow": {"viscosity": 0.1}, "domain": {"x": [0, 2 * np.pi], "y": [0, 2 * np.pi]},
                "grid": {"spacing": np.pi / 8}, "time": {"end": 0.5},
                "body": [{"shape": "circle", "center": [3, 3], "diameter": 3}],
                "boundary": dict.fromkeys(["x_min", "x_max", "y_min", "y_max"], "periodic"),
                "exact": {"velocity": ["sin(x)*cos(y)*cos(t)", "-cos(x)*sin(y)*cos(t)"]}}
    study = ghostcell.converge(vortices, out="a", expect_order=3, max_refine=3, quiet=True)
    order = study.errors.set_index(["field", "norm"]).order["velocity", "l2"]
    cells, errors = np.log([(run.summary["cells"], run.summary["errors"]["velocity"]["l2"])
                            for run in study.runs[-4:]]).T
    assert order == pytest.approx(np.polyfit(-cells / 2, errors, 1)[0]) and not study.passed
    assert ghostcell.open("a").failed == study.failed and "errors" in study.plots()


def test_ctrl_c_leaves_a_run_that_goes_on_as_if_unbroken(script, case):
    script(f"""
import ghostcell
run = ghostcell.Run({case}, {ENDLESS}, out="a")
try:
    run.finish()
except KeyboardInterrupt:
    assert ghostcell.open("a").summary["steps"] == run.steps
    run.step()
    assert run.ending is None
""", interrupt_at="a/forces.csv")
    steps = {**ENDLESS, "time.steps": ghostcell.open("a").summary["steps"] + 5}
    resumed = ghostcell.run(case, steps, "a", resume=True)
    assert np.allclose(resumed.forces, ghostcell.run(case, steps).forces, rtol=0, atol=1e-9)


@pytest.mark.parametrize("call, begun", [
    ("sweep(case, {'flow.reynolds': [10, 20]}, endless, 'a')", "a/runs/*/forces.csv"),
    ("verify(out='a')", "a"),
])
def test_ctrl_c_ends_a_command_and_the_next_one_works(script, case, call, begun):
    assert script(f"""
import signal, time, ghostcell
case, endless = {case}, {ENDLESS}
try:
    ghostcell.{call}
except KeyboardInterrupt:
    print(len(ghostcell.sweep(case, {{"time.end": [1]}}).table), ghostcell.verify("weights").passed)
try:
    signal.raise_signal(signal.SIGINT)
    time.sleep(5)
except KeyboardInterrupt:
    print("heard")
""", interrupt_at=begun) == "1 True\nheard\n"
    assert not Path("a/verify.json").exists()


def test_ctrl_c_while_the_thread_starts_still_stops_the_command(script):
    assert script("""
import threading, ghostcell
start = threading.Thread.start
def interrupted(thread):
    start(thread)
    raise KeyboardInterrupt
threading.Thread.start = interrupted
try:
    ghostcell.verify(out="a")
except KeyboardInterrupt:
    print("heard")
""") == "heard\n"
    assert not Path("a/verify.json").exists()


def test_the_module_is_the_program_also_on_two_ranks(case):
    Path("case.toml").write_text(ghostcell.Run(case).case)
    Path("own.py").write_text(
        "import sys, ghostcell\n"
        "ghostcell.register_scheme('again', lambda ghost: ghost.closed_form())\n"
        "sys.exit(ghostcell.main())\n")
    subprocess.run([os.environ["GHOSTCELL_MPIEXEC"], "-n", "2", sys.executable,
                    "own.py", "run", "case.toml", "--set", "method.scheme=again", "--threads", "1"],
                   check=True, timeout=300)
    result = ghostcell.open("out/case")
    assert result.summary["timing"]["ranks"] == 2
    ghostcell.register_scheme("again", lambda ghost: ghost.closed_form())
    alone = ghostcell.run(case, {"method.scheme": "again"})
    assert np.allclose(result.forces.cd_0, alone.forces.cd_0, rtol=1e-7)
    assert subprocess.run([sys.executable, "-m", "ghostcell", "run", "none"]).returncode == 2
