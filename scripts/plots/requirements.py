"""Exits with 0 if this interpreter can run the plot scripts."""

import sys

import h5py  # noqa: F401
import matplotlib

MATPLOTLIB = tuple(int(part) for part in matplotlib.__version__.split(".")[:2])
sys.exit(0 if sys.version_info >= (3, 9) and MATPLOTLIB >= (3, 6) else 1)
