"""Cleaning up when a signal such as SIGTERM ends the process, which runs no `finally`."""

import contextlib
import os
import signal
import threading
from collections.abc import Callable, Iterator

# What `kill`, a closed terminal, a batch system's limit and Ctrl-Break send. No system has all.
NAMES = ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU", "SIGBREAK")
SIGNALS = [getattr(signal, name) for name in NAMES if hasattr(signal, name)]

_cleanups: list[Callable[[], object]] = []


@contextlib.contextmanager
def on_termination(cleanup: Callable[[], object]) -> Iterator[None]:
    """If a signal ends the process during the block, call `cleanup` first.

    A signal that the program ignores or handles is left to it. Only the main thread gets signals.
    """
    in_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in SIGNALS if in_main and signal.getsignal(number) == signal.SIG_DFL]
    _cleanups.append(cleanup)
    try:
        for number in taken:
            signal.signal(number, _terminate)
        yield
    finally:
        with contextlib.suppress(ValueError):  # A forked child has none of its parent's.
            _cleanups.remove(cleanup)
        if threading.current_thread() is threading.main_thread():  # Any thread may get here.
            for number in taken:
                if signal.getsignal(number) is _terminate:
                    signal.signal(number, signal.SIG_DFL)


def _terminate(number: int, _frame: object) -> None:
    for cleanup in _cleanups[::-1]:
        with contextlib.suppress(Exception):
            cleanup()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)  # The first process of a container ignores its own signals.


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_cleanups.clear)
