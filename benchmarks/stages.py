"""Where a cell's time goes on the reference grid, and the floor that the hardware sets.

python benchmarks/stages.py
"""

import timeit

import numba
import numpy as np

from porkchop.bench.workloads import mars_grid
from porkchop.model.cells import Solved
from porkchop.model.states import state_table
from porkchop_kernels.grid.row import find_excess, pose_run, prepare_origin, prepare_targets
from porkchop_kernels.lambert.block import GROUP, LANES, NARROW, WIDE, find_ordinates
from porkchop_kernels.lambert.stages import SINGLE_STEPS, approach, polish, start

# Each stage's precision, and its square roots and divisions for one cell.
STAGES = {
    "pose": (np.float64, 3, 1),
    "guess": (np.float32, 3, 3),
    "approach": (np.float32, 2, 2),
    "polish": (np.float64, 2, 2),
    "velocities": (np.float64, 2, 0),
}
SAMPLE = slice(10, None, 20)  # of the rows: short runs often escape the machine's other work


@numba.njit
def first_stages(origins, targets, rows, rules, how_many):
    width = targets.shape[1]
    table = np.empty((9, width + GROUP))
    prepare_targets(targets, 0, table)
    wides, narrows, out = np.zeros(1, WIDE), np.zeros(1, NARROW), np.empty((2, LANES))
    c3, vinf = out[0], out[1]
    for k in rows[:, 0]:
        wide, block = wides[0], (wides[0], narrows[0])
        origin = prepare_origin(origins, k, rules)
        for first in range(0, width, LANES):
            count, run = min(LANES, width - first), (origin, table, first)
            if how_many > 0:
                pose_run(wide, count, run, rules.mu)
            if how_many > 1:
                start(block, count)
            for _ in range(SINGLE_STEPS if how_many > 2 else 0):
                if approach(block[1], count, None) == 0:
                    break
            if how_many > 3:
                polish(block, count, None)
            if how_many > 4:
                find_ordinates(wide, count)
                find_excess(wide, count, run, c3, vinf)
    return wides, narrows, out


@numba.njit(error_model="numpy")
def repeat(values, out, divide):
    for _ in range(100):
        for j in range(len(values)):
            out[j] = values[j] / out[j] if divide else np.sqrt(values[j] + out[j])


def quickest(calls, rounds):
    """The least nanoseconds of each call, taking turns."""
    times = [[timeit.timeit(call, number=1) for call in calls] for _ in range(rounds)]
    return 1e9 * np.min(times, axis=0)


def operation_costs(precision):
    """Nanoseconds for one square root and one division, in a loop that does nothing else."""
    values, out = np.random.default_rng(0).uniform(1, 2, (2, 1024)).astype(precision)
    return quickest([lambda d=d: repeat(values, out, d) for d in (False, True)], 2000) / 102_400


def main():
    grid = mars_grid(1000, 1)
    lattice, cells = grid.lattice, grid.c3.size
    rows = lattice.rows[SAMPLE].copy()
    tile = lattice.origins, lattice.targets, rows, grid.mission.rules
    calls = [lambda n=n: first_stages(*tile, n) for n in range(len(STAGES) + 1)]
    costs = np.diff(quickest(calls, 1000)) / (len(rows) * lattice.width)
    each = {precision: operation_costs(precision) for precision in (np.float64, np.float32)}
    floors = [each[precision] @ counts for precision, *counts in STAGES.values()]

    print(f"{'ns a cell':28}{'cost':>6}{'roots and divisions alone':>28}")
    for name, cost, floor in zip(
        [*STAGES, "all"], [*costs, sum(costs)], [*floors, sum(floors)], strict=True
    ):
        print(f"{name:28}{cost:6.1f}{floor:28.1f}")

    solved, dates = Solved.empty(grid.shape), (lattice.origins[0], lattice.targets[0])
    others = {
        "the whole kernel": lambda: lattice.cells(grid.mission, slice(None)).solve(solved),
        "the ephemeris": lambda: list(map(state_table, grid.bodies, dates)),
        "the public call": lambda: mars_grid(1000, 1),
        "writing 17 bytes, reused": lambda: np.empty(17 * cells, np.uint8).fill(0),
    }
    for name, call in others.items():
        print(f"{name:28}{quickest([call], 100)[0] / cells:6.1f}")
    [fresh] = quickest([lambda: np.empty(16 * 17 * cells, np.uint8).fill(0)], 10)
    print(f"{'writing 17 bytes, fresh':28}{fresh / 16 / cells:6.1f}")


if __name__ == "__main__":
    main()
