"""Work on a solved grid, in sweeps: times what that grid itself takes, on one thread.

python benchmarks/quantities.py
python benchmarks/quantities.py --grid revolutions --only dla where
"""

import argparse
import math
import time

import porkchop as pc
from porkchop.bench.workloads import DEPART, mars_grid, venus_grid

SIZE = {"shape": (1000, 1000), "threads": 1, "progress": False}
GRIDS = {
    "reference": lambda: mars_grid(1000, 1),
    "flight-time": lambda: pc.sweep("earth", "mars", DEPART, tof=(100, 500), **SIZE),
    "homeward": lambda: pc.sweep(
        "mars", "earth", ("2028-06-01", "2029-01-01"), ("2029-03-01", "2030-03-01"), **SIZE
    ),
    "revolutions": lambda: venus_grid(1000, 1),
}
LIMITS = {
    "dla": (-28.5, 28.5),
    "daa": (-10, 10),
    "raa": (0, 180),
    "closest_distance": (1e8, None),
    "phase_angle": (None, 90),
}


def jobs(grid):
    """Each takes a grid that has only been solved."""
    work = {name: lambda grid, name=name: grid[name] for name in grid.quantities}
    for name, limit in LIMITS.items():
        work[f"where {name}, best"] = lambda grid, held={name: limit}: grid.where(**held).best()
        work[f"mask {name}"] = lambda grid, held={name: limit}: grid.where(**held).mask
    # The hardest for a search: only costly cells meet it.
    work["where c3 and dla, best"] = lambda grid: grid.where(c3=(100, None), dla=(0, 9)).best()
    work["best"] = lambda grid: grid.best()
    work["best_per_type"] = lambda grid: grid.best_per_type()
    work["to_xarray"] = lambda grid: grid.to_xarray()
    return work


def least_times(sweep, job, rounds):
    """Of the sweep and of the job, which take turns."""
    swept = worked = math.inf
    for _ in range(rounds):
        start = time.process_time()
        grid = sweep()
        middle = time.process_time()
        job(grid)
        swept, worked = min(swept, middle - start), min(worked, time.process_time() - middle)
        del grid
    return swept, worked


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--grid", nargs="+", choices=GRIDS, default=GRIDS)
    parser.add_argument("--only", nargs="+", default=[""], help="how the jobs' names begin")
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    for title in options.grid:
        print(f"{title:24}{'ms':>8}{'sweep':>8}{'sweeps':>8}")
        for name, job in jobs(GRIDS[title]()).items():
            if name.startswith(tuple(options.only)):
                swept, worked = least_times(GRIDS[title], job, options.rounds)
                print(f"  {name:22}{worked * 1e3:8.1f}{swept * 1e3:8.1f}{worked / swept:8.2f}")


if __name__ == "__main__":
    main()
