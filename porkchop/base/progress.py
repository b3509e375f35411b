"""A progress bar that appears only when the work proves slow."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

from porkchop.base.characters import is_terminal

QUIET_SECONDS = 1.0  # Work that ends sooner needs no bar.


@contextlib.contextmanager
def progress_bar(label: str, total: int, show: bool | None = None) -> Iterator[Callable[..., None]]:
    """Yield `advance(steps=1)`, which moves a bar on standard error.

    With `show=None` the bar appears after a second, and only on a terminal.
    """
    wanted = is_terminal(sys.stderr) if show is None else show
    due = time.monotonic() + (0 if show else QUIET_SECONDS)
    done = 0
    bar = None

    def advance(steps: int = 1) -> None:
        nonlocal done, bar
        done += steps
        if bar is not None:
            bar.update(bar.task_ids[0], completed=done)
        elif wanted and time.monotonic() >= due:
            from rich.console import Console
            from rich.markup import escape
            from rich.progress import Progress

            console = Console(stderr=True)
            # A cursor that was hidden would stay so after a kill.
            console.show_cursor = lambda show=True: False  # type: ignore[method-assign]
            bar = Progress(console=console, transient=not show, redirect_stdout=False)
            bar.add_task(escape(label), total=total, completed=done)
            bar.start()

    try:
        yield advance
    finally:
        if bar is not None:
            bar.stop()
