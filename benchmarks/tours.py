"""The Grand Tour search, at its usual step and at half of it, beside a join with no bounds.

python benchmarks/tours.py [STEP_IN_DAYS]
"""

import math
import statistics
import sys
import time

import numpy as np

import porkchop as pc
from porkchop_kernels.flyby.hyperbolas import solve_flybys

BODIES = ["earth", "jupiter", "saturn", "uranus", "neptune"]
FLIGHTS = [(400, 1000), (500, 1500), (1200, 2200), (1000, 1800)]
LAUNCH_DAYS = 2191  # 1975 to 1980.
TARGET_SECONDS = 10


def search(step, legs=4, **options):
    return pc.tours(
        BODIES[: legs + 1], (1975, 1980), FLIGHTS[:legs], step=step, progress=False, **options
    )


def seconds(call, rounds=3):
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def sizes(step, legs=4):
    """The pairs of arcs that meet at a flyby, and the whole tours on the lattice."""
    launches = int(LAUNCH_DAYS / step) + 1
    widths = [int((longest - shortest) / step) + 1 for shortest, longest in FLIGHTS[:legs]]
    dates = launches + np.cumsum(np.subtract(widths, 1))
    pairs = sum(dates[k] * widths[k] * widths[k + 1] for k in range(legs - 1))
    return pairs, launches * math.prod(widths)


def seconds_a_flyby(count=200_000):
    """The baseline: solving for the periapsis, which a join with no bounds does for every pair."""
    incoming, outgoing = np.random.default_rng(0).normal(0, 6, (2, count, 3))
    out = np.empty((3, count))
    return seconds(lambda: solve_flybys(incoming, outgoing, 1.267e8, out)) / count


def main(step=5.0):
    search(100, refine=True)  # Compiles.
    baseline = seconds_a_flyby()
    print(f"Earth to Neptune, 1975 to 1980. The target at a step of 5 days is {TARGET_SECONDS} s.")
    print("step  legs  threads      tours      pairs  seconds  ns a pair  against no bounds")
    runs = [(step, 2, 1), (step, 3, 1), (step, 4, 1), (step, 4, None)]
    for days, legs, threads in [*runs, (step / 2, 4, 1), (step / 2, 4, None)]:
        took = seconds(lambda run=(days, legs), n=threads: search(*run, threads=n))
        pairs, tours = sizes(days, legs)
        print(
            f"{days:4g}  {legs:4}  {threads or 'all':>7}  {tours:9.2g}  {pairs:9.2g}  {took:7.3f}  "
            f"{1e9 * took / pairs:9.1f}  {baseline * pairs / took:15.1f} x"
        )
    extras = {
        "refine=True": lambda: search(step, refine=True),
        'max_duration="12y"': lambda: search(step, max_duration="12y"),
        "a limit on DLA": lambda: search(step, where={"dla": (-28.5, 28.5)}),
        "cost_map()": lambda: search(step).cost_map(),
    }
    for name, call in extras.items():
        print(f"with {name}, on all threads: {seconds(call, 1):.3f} s")


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
