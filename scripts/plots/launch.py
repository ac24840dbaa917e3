"""Runs a module of this package as a script: launch.py MODULE [ARGUMENT]...

Unlike `python -m`, it keeps the working folder, with whatever files the user has there, out of the
search for modules.
"""

import runpy
import sys
from pathlib import Path

if __name__ == "__main__":
    package = Path(__file__).resolve().parent
    sys.path[:] = [str(package.parent), *(entry for entry in sys.path if Path(entry) != package)]
    runpy.run_module(f"{package.name}.{sys.argv.pop(1)}", run_name="__main__")
