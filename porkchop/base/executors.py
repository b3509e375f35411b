"""Running tasks on this machine's threads, on any `concurrent.futures.Executor`, or on Dask."""

import contextlib
import functools
import itertools
import logging
import queue
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from typing import Protocol, TypeVar, runtime_checkable

import porkchop
from porkchop.base.errors import PorkchopError, must_be, refusal, require, warn
from porkchop.base.threads import QUEUED_PER_THREAD, thread_count

Task = TypeVar("Task")
Result = TypeVar("Result")

ASSUMED_WORKERS = 64  # For an executor that does not tell how many it has.
RECOUNT_SECONDS = 5.0  # Workers join a cluster while it runs.
WAKE_SECONDS = 0.2  # On Windows, Ctrl-C cannot interrupt a wait with no timeout.
CONNECT_SECONDS = 10


@runtime_checkable
class DaskClient(Protocol):
    """The part of `distributed.Client` that this package uses."""

    status: str

    def get_executor(self, *, pure: bool) -> Executor: ...
    def nthreads(self) -> Mapping[str, int]: ...


ExecutorLike = Executor | DaskClient | None


def check_worker(version: str) -> None:
    """Refuse a task that was made by another `version` than the one that is to run it."""
    if version != porkchop.__version__:
        raise PorkchopError(
            f"A worker has porkchop {porkchop.__version__} and this machine has {version}. "
            "Install the same version on every machine."
        )


def check_executor(executor: object) -> None:
    """Raise an error unless it is None, an Executor or a Dask client."""
    if not isinstance(executor, Executor | DaskClient | None):
        client = "a Dask client, such as distributed.Client('tcp://host:8786')"
        raise must_be("executor", f"a concurrent.futures.Executor or {client}", executor)


@contextlib.contextmanager
def dask_client(address: str) -> Iterator[DaskClient]:
    """A command's client of the Dask scheduler at `address`. Failures are raised, not logged."""
    distributed = require("distributed", "cluster", "A search on a cluster")
    with contextlib.ExitStack() as ending:
        # Dask, Tornado and asyncio each log a traceback for every call that a lost connection cuts.
        ending.callback(logging.disable, logging.root.manager.disable)
        logging.disable()
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise PorkchopError(
                f"No Dask scheduler answers at {address!r}. Start one with `dask scheduler` and "
                "give the address that it prints, such as tcp://127.0.0.1:8786."
            ) from error
        try:
            yield client
        finally:
            with contextlib.suppress(OSError, CancelledError):  # The scheduler may be gone.
                client.close()


def run_tasks(
    work: Callable[..., Result], tasks: Iterable[Task], executor: ExecutorLike, threads: int | None
) -> Generator[tuple[Task, Result], None, None]:
    """Yield each task with `work(task)` as it ends, keeping only a few in flight for each worker.

    On our own threads `work` also gets `stop`, an Event that is set when its result is no longer
    wanted. Closing the generator cancels what has not begun; a user's executor stays open.
    """
    if executor is None:
        count, stop = thread_count(threads), threading.Event()
        with ThreadPoolExecutor(count, thread_name_prefix="porkchop") as pool:
            try:
                yield from _bounded(functools.partial(work, stop=stop), tasks, pool, lambda: count)
            finally:
                stop.set()
        return
    try:
        if isinstance(executor, DaskClient):
            yield from _on_dask(work, tasks, executor)
        else:
            count = getattr(executor, "_max_workers", ASSUMED_WORKERS)
            yield from _bounded(work, tasks, executor, lambda: count)
    except PorkchopError:
        raise
    except Exception as error:
        cause = " ".join(f"{type(error).__name__}: {error}".split()).rstrip(".")
        raise PorkchopError(
            f"The executor failed ({cause}). It must be running, and each of its workers needs "
            "this version of porkchop."
        ) from error


def _on_dask(
    work: Callable[[Task], Result], tasks: Iterable[Task], client: DaskClient
) -> Iterator[tuple[Task, Result]]:
    def count_workers() -> int:
        if client.status != "running":  # Work sent to such a client would wait for ever.
            raise ConnectionError
        return sum(client.nthreads().values())

    try:
        if not count_workers():
            warn("The Dask cluster has no workers yet: waiting for `dask worker` to join it.")
        yield from _bounded(work, tasks, client.get_executor(pure=False), count_workers)
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError | OSError):
            raise
        raise refusal(
            "The connection to the Dask scheduler is lost. Restart the scheduler, then run the "
            "search again. A survey with {checkpoint=} continues where it stopped."
        ) from None


def _bounded(
    work: Callable[[Task], Result],
    tasks: Iterable[Task],
    pool: Executor,
    count_workers: Callable[[], int],
) -> Iterator[tuple[Task, Result]]:
    waiting = iter(tasks)
    running: dict[Future[Result], Task] = {}
    finished: queue.SimpleQueue[Future[Result]] = queue.SimpleQueue()
    limit, recount = 0, time.monotonic()
    try:
        while True:
            if time.monotonic() >= recount:
                limit = QUEUED_PER_THREAD * max(count_workers(), 1)
                recount = time.monotonic() + RECOUNT_SECONDS
            for task in itertools.islice(waiting, max(limit - len(running), 0)):
                future = pool.submit(work, task)
                running[future] = task
                future.add_done_callback(finished.put)
            if not running:
                return
            try:
                future = finished.get(timeout=WAKE_SECONDS)
            except queue.Empty:
                continue
            yield running.pop(future), future.result()
    finally:
        for future in running:
            future.cancel()
