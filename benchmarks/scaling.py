"""How the engine holds its rate with size and threads, and its memory.

python benchmarks/scaling.py
"""

import statistics
import subprocess
import sys
import time

import porkchop as pc
from porkchop.bench.workloads import DEPART, mars_grid

MEMORY_SCRIPT = """
import resource, sys
from porkchop.bench.workloads import mars_grid
peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
mars_grid(10, 1).best("c3")
before = peak()
mars_grid(8000, None).best("c3")
print(before, peak())
"""  # noqa: E501


def taking_turns(calls, rounds, clock=time.perf_counter):
    """The median seconds of each call, each timed just after a run of itself."""
    times = [[] for _ in calls]
    for _ in range(rounds):
        for call, seconds in zip(calls, times, strict=True):
            call()
            start = clock()
            call()
            seconds.append(clock() - start)
    return [statistics.median(seconds) for seconds in times]


def rates():
    def flights(**spacing):
        return pc.sweep("earth", "mars", DEPART, tof=(100, 500), threads=1, **spacing)

    cases = {
        "reference grid": lambda: mars_grid(1000, 1),
        "flight-time grid, step=0.25": lambda: flights(step=0.25),
        "flight-time grid, shape=(1000, 1000)": lambda: flights(shape=(1000, 1000)),
        "4000 x 4000": lambda: mars_grid(4000, 1),
        "4000 x 4000, two threads": lambda: mars_grid(4000, 2),
    }
    seconds = taking_turns(cases.values(), 11)
    each = [t / call().c3.size for t, call in zip(seconds, cases.values(), strict=True)]
    for name, cost in zip(cases, each, strict=True):
        print(f"{name:40}{cost * 1e9:6.1f} ns a cell, {each[0] / cost:4.0%} of the reference rate")
    print(f"two threads: {each[-2] / each[-1]:.2f} times one")


def memory():
    before, peak = map(int, subprocess.check_output([sys.executable, "-c", MEMORY_SCRIPT]).split())
    print(
        f"8000 x 8000 and its best: {(peak - before) / 8000**2:.1f} bytes a cell; "
        f"{peak / 8000**2:.1f} with Python and its libraries"
    )


def main():
    memory()  # First: on Linux a child's peak starts from its parent's.
    rates()


if __name__ == "__main__":
    main()
