"""Searches for tours with a limit on duration, each beside the same without, on two threads.

python benchmarks/durations.py [--cpu]

`--cpu` counts the processor time of both threads, for a machine that is busy with other work.
"""

import functools
import sys
import time

from scaling import taking_turns
from tours import BODIES, FLIGHTS

import porkchop as pc
from porkchop.bench.workloads import mars_grid

TARGET = 1.5  # Times the search with no limit, at most.
TARGET_SWEEPS = 200  # For the first search at six years: reference grids on one thread.

search = functools.partial(functools.partial, pc.tours, threads=2, progress=False)
# Each search, and its limits as (shortest, longest).
SEARCHES = {
    "Earth-Mars-Earth-Jupiter": (
        search(
            ["earth", "mars", "earth", "jupiter"], ("2020-01-01", "2030-01-01"),
            [(10, 1085), (10, 1085), (100, 2100)], step=3, max_revs=1, parking=300,
            capture=(800000, 2e7), min_altitude=500, max_c3=49, max_vinf_arrive=7,
            max_flyby_dv=0.05,
        ),
        [(None, "6y")],
    ),
    "the Grand Tour": (
        search(BODIES, (1975, 1980), FLIGHTS, step=5),
        [(None, "12y"), (None, "15y"), ("14y", None)],
    ),
    "Earth-Venus-Earth-Earth-Saturn": (
        search(
            ["earth", "venus", "earth", "earth", "saturn"], (2030, 2039),
            [(80, 500), (80, 600), (370, 1200), (900, 2600)], step=8, max_revs=1, parking=200,
            capture=(80000, 9e6),
        ),
        [(None, "9y"), (None, "12y")],
    ),
    "Earth-Venus-Mercury": (
        search(["earth", "venus", "mercury"], (1973, 1983), [(50, 400), (30, 400)], step=2),
        [(None, 400)],
    ),
    "Mars and back, with a stay": (
        search(["earth", "mars", "earth"], (2026, 2036), [(100, 400)] * 2, stay=(10, 600), step=2),
        [(None, 800), (1100, None)],
    ),
    "the same, back by Venus": (
        search(
            ["earth", "mars", "venus", "earth"], (2026, 2036), [(100, 400)] * 3,
            stay={"mars": (10, 600)}, step=3,
        ),
        [(None, 800), (1300, None)],
    ),
}  # fmt: skip


def main(clock=time.perf_counter, rounds=3):
    print(f"Targets: {TARGET} times the search with no limit; the first, {TARGET_SWEEPS} sweeps.")
    print(f"{'search':32}{'duration':>12}  seconds  sweeps  against no limit")
    for name, (call, spans) in SEARCHES.items():
        limited = [functools.partial(call, where={"duration": span}) for span in spans]
        calls = [functools.partial(mars_grid, 1000, 1), call, *limited]
        sweep, free, *times = taking_turns(calls, rounds, clock)
        for span, took in zip(spans, times, strict=True):
            days = ":".join(str(end or "") for end in span)
            print(f"{name:32}{days:>12}  {took:7.3f}  {took / sweep:6.0f}  {took / free:14.2f} x")


if __name__ == "__main__":
    main(time.process_time if "--cpu" in sys.argv else time.perf_counter)
