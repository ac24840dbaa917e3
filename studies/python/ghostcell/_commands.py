"""The program's commands, run in this process so that they know its schemes."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from concurrent.futures import Future, wait
from typing import Any, Iterable, Mapping, Optional, Sequence, Union

import numpy as np

from . import _core
from ._cases import (CaseLike, PathLike, Settings, case_name, case_text, number_text, overrides,
                     value_text, without_lines_of)
from ._errors import BadInput
from ._folders import Folder
from ._signals import guard, release
from ._studies import Convergence, Reproduction, Sweep, Verification
from ._threads import POLL_SECONDS, in_background, on_main_thread

SIGNALLED = 128  # a command's exit status is this plus the signal that stopped it

one_command = threading.Lock()  # they share the flag that stops them, and the C streams


def option_words(options: Mapping[str, Any]) -> list[bytes]:
    """max_refine=2 is --max-refine=2, True is a flag, and a list repeats its option."""
    words = []
    for name, given in options.items():
        flag = "--" + name.replace("_", "-")
        for value in given if isinstance(given, (list, tuple)) else [given]:
            if value is True:
                words.append(flag)
            elif value is not None and value is not False:
                words.append(f"{flag}={number_text(value) if isinstance(value, float) else value}")
    return [os.fsencode(word) for word in words]


class Command:
    """One that is at work on another thread."""

    def __init__(self) -> None:
        self.outcome: Future[int] = Future()
        self._working = False
        guard(self)
        self.handlers = _core.SavedSignals()

    def work(self, name: str, words: Sequence[bytes], log: bytes) -> int:
        self._working = True
        try:
            return _core.command(name, words, log)
        finally:
            self._working = False

    def ask_to_stop(self) -> None:
        _core.set_command_stop(True)
        self.handlers.restore()
        time.sleep(POLL_SECONDS)

    def _save(self) -> None:
        while self._working:  # a signal's handler must not wait for the lock of `outcome`
            self.ask_to_stop()


def run_command(name: str, operands: Sequence[str], quiet: bool, **options: Any) -> str:
    """Returns what the command printed, which goes to sys.stderr as it comes."""
    words = [*option_words(options), b"--", *map(os.fsencode, operands)]
    scratch = Folder(None)
    file = scratch.path / "log"
    printed = []
    with one_command, file.open("a+", encoding="utf-8", errors="replace") as log:
        command = Command()
        outcome, handlers = command.outcome, command.handlers
        _core.set_command_stop(False)
        try:
            in_background(lambda: command.work(name, words, os.fsencode(file)), outcome)
            ended = False
            while not ended:
                ended = bool(wait([outcome], POLL_SECONDS).done)
                handlers.restore()  # the command puts in its own, with which Ctrl-C can kill
                printed.append(log.read())
                if printed[-1] and not quiet:
                    print(printed[-1], end="", file=sys.stderr, flush=True)
        finally:
            outcome.cancel()  # only if it has not begun
            while not outcome.done():
                try:
                    command.ask_to_stop()
                except KeyboardInterrupt:  # again: but checkpoints are being written
                    pass
            handlers.restore()
            release(command)
            _core.set_command_stop(False)
    if (status := outcome.result()) > SIGNALLED:
        signal.raise_signal(status - SIGNALLED)
        raise KeyboardInterrupt
    return "".join(printed)


def run_on_case(name: str, case: CaseLike, quiet: bool, **options: Any) -> str:
    if not isinstance(case, Mapping):
        return run_command(name, [case_name(case)], quiet, **options)
    scratch = Folder(None)
    file = scratch.path / "case.toml"
    file.write_text(case_text(case), encoding="utf-8")
    with without_lines_of(str(file)):
        return run_command(name, [str(file)], quiet, **options)


def variation(key: str, values: Any) -> str:
    if isinstance(values, str):
        return f"{key}={values}"
    if isinstance(values, Mapping) or not np.iterable(values):
        raise BadInput(f'{key} needs a list of values, or a range such as "lin:1:2:5"')
    return f"{key}={','.join(value_text(key, value) for value in values)}"


def sweep(case: CaseLike, vary: Optional[Mapping[str, Union[str, Iterable[Any]]]] = None,
          set: Settings = None, out: Optional[PathLike] = None, *,
          pair: Iterable[Sequence[str]] = (), threads: Optional[int] = None, plots: bool = False,
          part: Optional[str] = None, merge: bool = False, quiet: bool = False) -> Sweep:
    """Runs a case for every combination of the varied values, as `ghostcell sweep` does.

    `case` is as for `Run`, or a campaign file. `vary` gives each key a list, or a range such as
    "log:10:160:5". The keys in each entry of `pair` change together. `plots` draws each run's own.
    `part` ("3/16") and `merge` share the runs among jobs. With `out`, the same call goes on where
    Ctrl-C stopped it.
    """
    if vary is not None and not isinstance(vary, Mapping):
        raise BadInput('vary needs a dict, such as {"flow.reynolds": [20, 40]}')
    folder = Folder(out)
    return Sweep(folder, run_on_case(
        "sweep", case, quiet, vary=[variation(*entry) for entry in (vary or {}).items()],
        pair=[keys if isinstance(keys, str) else ",".join(keys) for keys in pair],
        set=overrides(set), out=folder.path, threads=threads, plots=bool(plots), part=part,
        merge=bool(merge)))


def converge(case: CaseLike, set: Settings = None, out: Optional[PathLike] = None, *,
             tolerance: Optional[float] = None, unbounded: bool = False,
             expect_order: Optional[float] = None, quantity: Union[str, Sequence[str]] = (),
             quiet: bool = False, **options: Any) -> Convergence:
    """Gives a case's results with their error bands, as `ghostcell converge` does.

    `options` are the command's others: minutes, memory, max_refine, junit and threads. If the
    tolerance or the order is missed, `passed` is False.
    """
    folder = Folder(out)
    return Convergence(folder, run_on_case(
        "converge", case, quiet, set=overrides(set), out=folder.path, tolerance=tolerance,
        unbounded=bool(unbounded), expect_order=expect_order, quantity=quantity, **options))


def verify(*checks: str, scheme: Optional[str] = None, out: Optional[PathLike] = None,
           quiet: bool = False, **options: Any) -> Verification:
    """Checks the method against exact results, as `ghostcell verify` does.

    `checks` are families or longer names, such as "convergence.poisson"; by default all. With
    `scheme`, only its studies run, and it is held to the orders that it claims. `options` are the
    command's others: cases, seed, no_plots, junit and threads.
    """
    folder = Folder(out)
    options.setdefault("no_plots", folder.temporary)
    return Verification(folder, run_command("verify", checks, quiet, scheme=scheme,
                                            out=folder.path, **options))


def reproduce(*items: str, quick: bool = False, out: Optional[PathLike] = None,
              quiet: bool = False, **options: Any) -> Reproduction:
    """Computes the paper's figures and tables, as `ghostcell reproduce` does.

    `options` are the command's others: bands, junit and threads.
    """
    folder = Folder(out)
    return Reproduction(folder, run_command("reproduce", items, quiet, quick=bool(quick),
                                            out=folder.path, **options))


def report_card(*, quick: bool = False, out: Optional[PathLike] = None, quiet: bool = False,
                **options: Any) -> Reproduction:
    """Puts every registered scheme through the same tests: `reproduce("schemes")`."""
    return reproduce("schemes", quick=quick, out=out, quiet=quiet, **options)


def main(arguments: Optional[Sequence[str]] = None) -> int:
    """The whole program, with the schemes that have been registered. Returns its exit status.

    `arguments` are by default those of the script. It takes over signals as the program does, and
    is the way to run under mpirun.
    """
    words = [os.fsencode(word) for word in (sys.argv[1:] if arguments is None else arguments)]
    sys.stdout.flush()
    with one_command:
        handlers = _core.SavedSignals()
        before = signal.getsignal(signal.SIGINT)
        replaced = on_main_thread() and before is signal.default_int_handler
        try:
            if replaced:
                signal.signal(signal.SIGINT, signal.SIG_DFL)
            return _core.program(words)
        finally:
            if replaced:
                signal.signal(signal.SIGINT, before)
            handlers.restore()
            _core.set_command_stop(False)
