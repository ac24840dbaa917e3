"""Checkpoints on SIGTERM and SIGUSR1, which a queue sends at its time limit.

A signal that would end the process still does so, once the work in hand is saved. One that the
user handles or ignores is left alone.
"""

from __future__ import annotations

import os
import signal
import traceback
import weakref
from typing import Protocol

from ._threads import on_main_thread

SIGNALS = (signal.SIGTERM, signal.SIGUSR1)


class Work(Protocol):
    def _save(self) -> None: ...


guarded: weakref.WeakSet[Work] = weakref.WeakSet()
os.register_at_fork(after_in_child=guarded.clear)


def save_and_end(number: int, frame: object) -> None:
    for other in SIGNALS:  # a queue may send more while the checkpoints are written
        signal.signal(other, signal.SIG_IGN)
    try:
        for work in list(guarded):
            try:
                work._save()
            except Exception:
                traceback.print_exc()
    finally:
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
        os._exit(128 + number)  # the first process of a container ignores its own signal


def guard(work: Work) -> None:
    """Only the main thread can take the signals over."""
    guarded.add(work)
    for number in SIGNALS:
        if on_main_thread() and signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, save_and_end)


def release(work: Work) -> None:
    guarded.discard(work)
    for number in SIGNALS:
        if on_main_thread() and not guarded and signal.getsignal(number) is save_and_end:
            signal.signal(number, signal.SIG_DFL)
