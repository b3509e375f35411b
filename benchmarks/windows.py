"""Twenty years of Mars windows at one-day steps, beside the reference grid, on one thread.

python benchmarks/windows.py
"""

import functools

from scaling import taking_turns

import porkchop as pc
from porkchop.bench.workloads import mars_grid

TARGET = 0.6  # Times the reference grid's cost for each cell, at most.
SPANS = {"depart": ("2026-01-01", "2046-06-01"), "tof": (100, 500), "step": 1, "threads": 1}


def main(rounds=21):
    calls = [functools.partial(f, "earth", "mars", **SPANS) for f in (pc.windows, pc.sweep)]
    cells = calls[1]().c3.size
    windows, sweep, reference = taking_turns([*calls, lambda: mars_grid(1000, 1)], rounds)
    print(f"{cells:,} cells in {windows * 1e3:.1f} ms, {windows / sweep:.2f} times their sweep")
    each = windows / cells / (reference / 1e6)
    print(f"A cell costs {each:.2f} of the reference grid's (target: {TARGET} at most)")


if __name__ == "__main__":
    main()
