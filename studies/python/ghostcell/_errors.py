"""The exceptions, which carry the program's messages."""

import importlib
from typing import Any


class BadInput(ValueError):
    """Input that cannot be used. Nothing has been run or overwritten."""

    __module__ = "ghostcell"


class OutputError(OSError):
    """Output could not be written."""

    __module__ = "ghostcell"


class SolveFailed(RuntimeError):
    """An iterative solve missed its tolerance."""

    __module__ = "ghostcell"


def needed(module: str, purpose: str) -> Any:
    """Imports a library that only some users need."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"{purpose} needs {error.name}: install it",
                                  name=error.name) from None
