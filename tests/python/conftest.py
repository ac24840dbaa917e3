import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def case():
    return {"flow": {"reynolds": 20}, "domain": {"x": [-3, 6], "y": [-3, 3]},
            "grid": {"spacing": 0.125, "stretch": 1.2}, "body": [{"shape": "circle"}],
            "time": {"end": 2}, "output": {"plots": False}}


@pytest.fixture
def program():
    def call(*words):
        return subprocess.run([os.environ["GHOSTCELL_PROGRAM"], *map(str, words)], text=True,
                              capture_output=True)
    return call


@pytest.fixture
def script():
    """Runs code in another interpreter, and signals it once the file `interrupt_at` is there."""
    def call(code, interrupt_at=None, by=signal.SIGINT, status=0):
        with subprocess.Popen([sys.executable, "-c", code], text=True, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE,
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
                              ) as child:
            try:
                if interrupt_at:
                    deadline = time.monotonic() + 120
                    while not any(Path().glob(interrupt_at)) and child.poll() is None:
                        assert time.monotonic() < deadline
                        time.sleep(0.02)
                    child.send_signal(by)
                out, errors = child.communicate(timeout=600)
            finally:
                child.kill()
        assert child.returncode == status, errors
        return out
    return call
