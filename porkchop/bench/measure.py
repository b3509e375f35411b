"""Timing the workloads."""

import statistics
import subprocess
import sys
import time
from collections.abc import Sequence

from porkchop.base.errors import PorkchopError, suggestion
from porkchop.base.progress import progress_bar
from porkchop.base.threads import thread_count
from porkchop.bench.machine import describe_machine
from porkchop.bench.results import Measurement, Run
from porkchop.bench.workloads import ON_REQUEST, TWO_BODY, WORKLOADS, Call

# Each round times every case once, so a slow spell of the machine shows as noise in all of them
# and not as a wrong figure in one.
ROUNDS = 5
SAMPLE_SECONDS = 0.02  # Quick calls repeat for this long, and the quickest counts.
WARM_UPS = 4  # Some loops are compiled only once they have had enough work.


def run_benchmarks(only: Sequence[str] = (), threads: int | None = None) -> Run:
    """Time each workload at each size on one thread, and at its largest on up to `threads`."""
    most = thread_count(threads)
    for name in only:
        if name not in WORKLOADS:
            choices = f"{', '.join(WORKLOADS)}.{suggestion(name, WORKLOADS)}"
            raise PorkchopError(f"There is no benchmark {name!r}; choose from {choices}")
    names = [name for name in WORKLOADS if (name in only if only else name not in ON_REQUEST)]
    _compile(names)
    counts = sorted({most, *(2**k for k in range(most.bit_length()))})
    calls: dict[tuple[str, int, int], Call] = {}
    for name in names:
        sizes, prepare = WORKLOADS[name]
        for size, call in zip(sizes, map(prepare, sizes), strict=True):
            calls |= {(name, size, count): call for count in (counts if size == sizes[-1] else [1])}
    seconds: dict[tuple[str, int, int], list[float]] = {case: [] for case in calls}
    with progress_bar("Timing", (ROUNDS + 1) * len(calls)) as advance:
        for _ in range(ROUNDS + 1):
            for (name, size, count), call in calls.items():
                seconds[name, size, count].append(_sample(call, count))
                advance()
    # The first round only warms the caches.
    return Run(describe_machine(), [_summary(*case, each[1:]) for case, each in seconds.items()])


def warm_up(names: Sequence[str]) -> None:
    """Compile these workloads' kernels, or load them from the disk cache."""
    for name in names:
        sizes, prepare = WORKLOADS[name]
        call = prepare(sizes[0])
        for _ in range(WARM_UPS):
            call(1)


def _compile(names: list[str]) -> None:
    """A first run is mostly compiling, so a second process takes the work that has no grid."""
    apart = [name for name in names if name in TWO_BODY]
    if len(apart) in (0, len(names)) or thread_count(None) == 1:
        return warm_up(names)
    code = f"from {__name__} import warm_up; warm_up({apart!r})"
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.DEVNULL):
        return warm_up([name for name in names if name not in apart])


def _sample(call: Call, threads: int) -> float:
    times: list[float] = []
    while sum(times) < SAMPLE_SECONDS:
        start = time.perf_counter()
        call(threads)  # The result is dropped at once, as a loop over grids would drop it.
        times.append(time.perf_counter() - start)
    return min(times)


def _summary(name: str, size: int, threads: int, seconds: list[float]) -> Measurement:
    low, median, high = statistics.quantiles(seconds, n=4)
    return Measurement(name, size, threads, size / median, (high - low) / median)
