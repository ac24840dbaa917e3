"""Runs this folder's tests, for ctest."""

import importlib.util
import sys
from pathlib import Path

SKIPPED = 77

if lacking := [name for name in ("h5py", "matplotlib", "pandas", "pytest", "scipy", "xarray")
               if importlib.util.find_spec(name) is None]:
    print(f"{sys.executable} lacks {', '.join(lacking)}")
    sys.exit(SKIPPED)
sys.exit(importlib.import_module("pytest").main(
    ["-q", "-p", "no:cacheprovider", *(sys.argv[1:] or [str(Path(__file__).parent)])]))
