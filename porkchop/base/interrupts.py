"""Making sure that Ctrl-C always interrupts the work."""

import _thread
import contextlib
import sys
import threading
from collections.abc import Iterator

RETRY_SECONDS = 0.02  # Long enough to be out of the callback that swallowed it.


@contextlib.contextmanager
def interruptible() -> Iterator[None]:
    """Let Ctrl-C end the block with `KeyboardInterrupt`, wherever it lands.

    Python reports and then drops one that lands in a finaliser or a callback from C, and LLVM and
    HDF5 make many of those. One that lands in an import may come out as another error.
    """
    retries: list[threading.Timer] = []
    report = sys.unraisablehook

    def retry(dropped: "sys.UnraisableHookArgs") -> None:
        if not issubclass(dropped.exc_type, KeyboardInterrupt):
            report(dropped)
            return
        retries.append(threading.Timer(RETRY_SECONDS, _thread.interrupt_main))
        retries[-1].start()

    if threading.current_thread() is not threading.main_thread():  # Only that one gets signals.
        yield
        return
    sys.unraisablehook = retry
    try:
        yield
    except Exception as error:
        if retries or _follows_interrupt(error):
            raise KeyboardInterrupt from error
        raise
    finally:
        sys.unraisablehook = report
        for timer in retries:
            timer.cancel()
    if retries:
        raise KeyboardInterrupt


def _follows_interrupt(error: BaseException | None) -> bool:
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None
