"""Running tiles of work on a pool of threads. The kernels release the GIL.

A forked child has one thread, so a lock that another held at that moment is never freed.
"""

import functools
import numbers
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from porkchop.base.errors import must_be
from porkchop.base.interrupts import interruptible
from porkchop.base.progress import progress_bar

Tile = TypeVar("Tile")
Result = TypeVar("Result")
AnyLock = TypeVar("AnyLock", bound="threading.Lock | threading.RLock")

QUEUED_PER_THREAD = 4  # Keeps every thread fed, and bounds the results that wait to be read.
SCRATCH_BYTES = 16 * 2**20  # More than a tile needs.

_inherited: set[str] = set()


def thread_count(threads: object) -> int:
    """Check `threads`; None means every core that this process may use."""
    if threads is None:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if isinstance(threads, bool) or not isinstance(threads, numbers.Integral) or int(threads) < 1:
        raise must_be("threads", "a whole number of 1 or more", threads)
    return int(threads)


def map_tiles(
    work: Callable[[Tile], Result],
    tiles: Sequence[Tile],
    threads: int | None = None,
    progress: bool | None = None,
    label: str = "Solving",
) -> Iterator[Result]:
    """Yield `work(tile)` for each tile, in order.

    Ctrl-C waits only for the tiles under way, so keep each well under a second. The tiling must
    not depend on `threads`, or results could.
    """
    count = min(thread_count(threads), len(tiles))
    if not count:
        return
    _keep_scratch_memory()
    with progress_bar(label, len(tiles), progress) as advance:
        with interruptible():  # The first tile runs here, where Ctrl-C can stop a compile.
            first = work(tiles[0])
        advance()
        yield first
        for result in map(work, tiles[1:]) if count == 1 else _pooled(work, tiles[1:], count):
            advance()
            yield result


@functools.cache
def _keep_scratch_memory() -> None:
    """Let each tile reuse the memory of the previous one, which can halve a search's time.

    glibc hands freed memory back to the system, unless it has seen a larger block freed before
    (see M_MMAP_THRESHOLD in mallopt(3)). These pages are never touched.
    """
    bytes(SCRATCH_BYTES)


def _pooled(work: Callable[[Tile], Result], tiles: Sequence[Tile], count: int) -> Iterator[Result]:
    # A pool for each call survives fork and concurrent callers.
    pool = ThreadPoolExecutor(count, thread_name_prefix="porkchop")
    pending: deque[Future[Result]] = deque()
    try:
        for tile in tiles:
            pending.append(pool.submit(work, tile))
            if len(pending) > QUEUED_PER_THREAD * count:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def wait_at_fork(lock: AnyLock) -> AnyLock:
    """Make a fork wait for the lock, so that no child inherits work half done."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(
            before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release
        )
    return lock


def loaded_before_fork(module: str) -> bool:
    """Whether the module was imported before a fork, so that its threads are not running here."""
    return module in _inherited


def _renew_property_locks() -> None:
    """Before Python 3.12 a `cached_property` holds a lock, for its whole class, as it computes."""
    modules = [m for name, m in list(sys.modules.items()) if name.startswith("porkchop.") and m]
    classes = {
        each for module in modules for each in vars(module).values() if isinstance(each, type)
    }
    for attribute in (each for owner in classes for each in vars(owner).values()):
        if isinstance(attribute, functools.cached_property):
            vars(attribute)["lock"] = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: _inherited.update(sys.modules))
if (pools := sys.modules.get("multiprocessing")) and pools.parent_process():
    # A worker that was forked before it imported this package.
    _inherited.update(sys.modules if pools.get_start_method() == "fork" else ())
if hasattr(os, "register_at_fork") and sys.version_info < (3, 12):
    os.register_at_fork(after_in_child=_renew_property_locks)
