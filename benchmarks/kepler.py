"""Time the vectorised Kepler paths beside the scalar kernel, on one thread.

python benchmarks/kepler.py
python benchmarks/kepler.py --states 10000
"""

import argparse
import time
import timeit

import numba
import numpy as np

import porkchop as pc
from porkchop.bench.workloads import kepler_problems
from porkchop_kernels.kepler.propagation import propagate_state
from porkchop_kernels.kepler.tables import conic_states
from porkchop_kernels.vectors import put, row

DATES = 500  # For each object of a table: a survey of seven years at five-day steps.


@numba.njit
def one_by_one(r, v, dt):
    r_out, v_out = np.empty_like(r), np.empty_like(v)
    for i in range(len(dt)):
        position, velocity, _ = propagate_state(row(r, i), row(v, i), dt[i], 1.0)
        put(r_out, i, position)
        put(v_out, i, velocity)
    return r_out, v_out


def asteroid_table(count):
    """A call that fills a state table for orbits like those of near-Earth asteroids."""
    rng = np.random.default_rng(0)
    objects = count // DATES
    q, e = rng.uniform(0.3, 1.3, objects), rng.uniform(0.05, 0.85, objects)
    elements = np.column_stack([q, e, *rng.uniform(0, 3, (4, objects))])
    times, table = np.linspace(0, 43, DATES), np.empty((7, count))
    return lambda: conic_states(elements, 1.0, times, table)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--states", type=int, default=1_000_000)
    count = max(parser.parse_args().states // DATES, 1) * DATES
    r, v, dt = kepler_problems(count)
    calls = {
        "scalar kernel in a loop": lambda: one_by_one(r, v, dt),
        "pc.propagate": lambda: pc.propagate(r, v, dt, 1.0, threads=1),
        "pc.propagate, stm=True": lambda: pc.propagate(r, v, dt, 1.0, stm=True, threads=1),
        "conic_states": asteroid_table(count),
    }
    timers = [timeit.Timer(call, timer=time.process_time) for call in calls.values()]
    rounds = [[timer.timeit(1) for timer in timers] for _ in range(6)]
    best = np.min(rounds, axis=0) * 1e9 / count
    for name, nanoseconds in zip(calls, best, strict=True):
        print(f"{name:26}{nanoseconds:8.1f} ns a state{best[0] / nanoseconds:7.1f} times the first")


if __name__ == "__main__":
    main()
