"""However a script ends, its work is saved; and the package never ends it."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ghostcell

ENDLESS = {"time.end": 1e9, "time.stop": "end"}


def goes_on_as_if_unbroken(case, folder):
    assert Path(folder, "checkpoint.h5").exists()
    steps = {**ENDLESS, "time.steps": ghostcell.open(folder).summary["steps"] + 5}
    resumed = ghostcell.run(case, steps, folder, resume=True, threads=1)
    unbroken = ghostcell.run(case, steps, threads=1)
    return np.allclose(resumed.forces, unbroken.forces, rtol=0, atol=1e-9)


@pytest.mark.parametrize("number, work, folder", [
    (signal.SIGTERM, "ghostcell.run(case, endless, 'a', threads=1)", "a"),
    (signal.SIGUSR1, "run = ghostcell.Run(case, endless, 'a'); run.step(7); open('idle', 'w')\n"
                     "time.sleep(500)", "a"),
    (signal.SIGUSR1, "ghostcell.sweep(case, {'flow.reynolds': [20]}, endless, 'a', threads=1)",
     "a/runs/reynolds=20"),
])
def test_a_queues_signal_leaves_a_checkpoint_and_ends_the_script(script, case, number, work,
                                                                 folder):
    script(f"import time, ghostcell\ncase, endless = {case}, {ENDLESS}\n{work}",
           interrupt_at="idle" if "idle" in work else folder + "/forces.csv", by=number,
           status=-number)
    assert goes_on_as_if_unbroken(case, folder)


def test_an_exception_leaves_a_checkpoint_and_own_handlers_in_place(case):
    def own(number, frame):
        sys.exit(3)

    def fail(run):
        if run.steps == 6:
            raise KeyError("typo")

    before = signal.signal(signal.SIGUSR1, own)
    try:
        with pytest.raises(KeyError):
            ghostcell.run(case, ENDLESS, "a", on_step=fail)
        with pytest.raises(SystemExit), ghostcell.Run(case, ENDLESS, "b") as run:
            run.step(6)
            signal.raise_signal(signal.SIGUSR1)
        assert signal.getsignal(signal.SIGUSR1) is own
    finally:
        signal.signal(signal.SIGUSR1, before)
    for folder in "ab":
        assert ghostcell.open(folder).summary["steps"] == 6
        assert goes_on_as_if_unbroken(case, folder)


@pytest.mark.parametrize("work", [
    "ghostcell.run(case, endless, threads=1, on_step=lambda run: begun.set())",
    "ghostcell.sweep(case, {'flow.reynolds': [20]}, {**endless, 'method.scheme': 'own'})",
])
def test_a_script_may_end_while_a_daemon_thread_works(script, case, work):
    assert script(f"""
import atexit, threading
case, endless, begun = {case}, {ENDLESS}, threading.Event()
atexit.register(lambda: print(ghostcell.run(case, {{"time.steps": 2}}).summary["steps"]))
import ghostcell
ghostcell.register_scheme("own", lambda ghost: begun.set() or ghost.closed_form())
threading.Thread(target=lambda: {work}, daemon=True).start()
begun.wait()
""") == "2\n"


def test_main_runs_again_and_again_on_two_ranks(case):
    Path("case.toml").write_text(ghostcell.Run(case).case)
    code = ("import ghostcell\n"
            "statuses = [ghostcell.main(['run', 'case.toml', '--threads', '1', '--out', out])\n"
            "            for out in 'aab']\n"
            "assert statuses == [0, 2, 0]\n")
    subprocess.run([os.environ["GHOSTCELL_MPIEXEC"], "-n", "2", sys.executable, "-c", code],
                   check=True, timeout=300)
    assert ghostcell.open("b").summary["timing"]["ranks"] == 2
    assert ghostcell.open("b").forces.equals(ghostcell.open("a").forces)


@pytest.mark.parametrize("seed", [1, 2])
def test_no_order_of_calls_ends_the_interpreter(script, seed):
    calls, refusals = map(int, script(f"""
import runpy
runpy.run_path({str(Path(__file__).with_name("random_calls.py"))!r})["call_at_random"]({seed}, 500)
""").split())
    assert calls == 500 and 0 < refusals < calls / 2
