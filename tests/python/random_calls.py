"""Calls the public methods of runs and results in a random order, also from their callbacks."""

from __future__ import annotations

import gc
import random
import warnings
from typing import Any

import ghostcell

CASE = {"flow": {"reynolds": 20}, "domain": {"x": [-2, 4], "y": [-2, 2]},
        "grid": {"spacing": 0.125, "stretch": 1.3}, "body": [{"shape": "circle"}],
        "time": {"end": 0.3}, "output": {"plots": False, "probes": [[1, 0]]}}
VARIANTS: list[dict[str, Any]] = [
    {}, {"time.step": 1, "time.end": 100, "flow.reynolds": 1e4}, {"scalar.prandtl": 1},
    {"output.fields_every": 0.1, "output.average_from": 0.1},
    {"time.accelerate": True, "time.end": 3},
    {"body.0.motion.displacement": [0, "t/4"], "method.scheme": "meddling"}]
SLOW = {"plots", "plot", "movie"}
REFUSALS = (ValueError, RuntimeError, OSError)


def call_at_random(seed: int, count: int) -> None:
    dice = random.Random(seed)
    things: list[Any] = []
    depth = 0

    def meddle(thing: Any) -> None:
        nonlocal depth
        depth += 1
        try:
            if depth < 3:
                call(thing)
        except REFUSALS:
            pass
        finally:
            depth -= 1

    def rows(ghost: ghostcell.Ghost) -> Any:
        if stepping and dice.random() < 0.05:
            meddle(stepping[-1])
        return ghost.closed_form()

    def call(thing: Any) -> None:
        name = dice.choice([name for name in dir(type(thing))
                            if not name.startswith("_") and name not in SLOW])
        name = "step" if isinstance(thing, ghostcell.Run) and dice.random() < 0.2 else name
        arguments = {"on_step": [meddle], "set_wall_velocity": [0, [0, dice.choice([1, "1/0"])]],
                     "field": [dice.choice(["u", "p", "scalar"])], "sample": [[[1, 1], [0, 0]]],
                     "line": [(-1, 0), (2, 1), 5], "step": [dice.randrange(4)]}.get(name, [])
        stepping.append(thing)
        try:
            found = getattr(thing, name)
            found = found(*arguments) if callable(found) else found
        finally:
            stepping.pop()
        if isinstance(found, ghostcell.Result):
            things.append(found)

    stepping: list[Any] = []
    ghostcell.register_scheme("meddling", rows)
    warnings.simplefilter("ignore")
    refusals = 0
    for done in range(1, count + 1):
        try:
            if not things or dice.random() < 0.12:
                variant = dice.randrange(len(VARIANTS))
                out = dice.choice([None, f"{variant}-{done // 100}"])
                things.append(ghostcell.Run(CASE, VARIANTS[variant], out, threads=1, quiet=True,
                                            resume=out is not None))
            else:
                call(dice.choice(things))
        except REFUSALS:
            refusals += 1
        if len(things) > 3:
            del things[:-3]
            gc.collect()
    print(done, refusals)
