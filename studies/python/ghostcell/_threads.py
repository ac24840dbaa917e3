"""Long work goes to another thread, because only the main one hears Ctrl-C."""

from __future__ import annotations

import threading
from concurrent.futures import Future
from typing import Callable, TypeVar

Value = TypeVar("Value")


def on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def in_background(work: Callable[[], Value]) -> Future[Value]:
    outcome: Future[Value] = Future()

    def settle() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=settle, name="ghostcell", daemon=False).start()
    return outcome
