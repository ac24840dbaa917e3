"""Long work goes to another thread, because only the main one hears Ctrl-C."""

from __future__ import annotations

import threading
from concurrent.futures import Future
from typing import Callable, TypeVar

Value = TypeVar("Value")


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

    threading.Thread(target=settle, name="ghostcell", daemon=False).start()
