"""Long work goes to another thread, because only the main one hears Ctrl-C."""

from __future__ import annotations

import atexit
import threading
import time
import weakref
from concurrent.futures import Future
from typing import Callable, TypeVar

from . import _core

Value = TypeVar("Value")

POLL_SECONDS = 0.05

exiting = threading.Event()


def on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def in_background(work: Callable[[], Value], outcome: Future[Value]) -> None:
    """The caller brings the outcome, as Ctrl-C can end this call after the work has begun."""
    def settle() -> None:
        if not outcome.set_running_or_notify_cancel():
            return
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    if exiting.is_set():
        settle()
    else:
        threading.Thread(target=settle, name="ghostcell", daemon=True).start()


def wait_for_daemons() -> None:
    """A thread that is still in C++ when the interpreter goes would abort the process."""
    exiting.set()
    _core.begin_exit()
    while _core.calls_in_progress() > 0:
        _core.set_command_stop(True)
        time.sleep(POLL_SECONDS)
    _core.set_command_stop(False)


# The first finalizer registers the removal of temporary folders, which must come after the wait.
weakref.finalize(exiting, int).detach()
atexit.register(wait_for_daemons)
