"""From each of many guesses down to the nearest minimum of a path's cost.

The variables are v1 and t. The first arc is flown from them and the second is Lambert's, so every
trial reaches its target. A lane that finishes takes the next problem, and no lane affects another.
"""

import numpy as np
from numpy.typing import NDArray

from porkchop_kernels.dsm.lanes import (
    BODY,
    END,
    LANES,
    PATH,
    PROBLEM,
    RUNNING,
    SOLUTION,
    START,
    STATE,
    TIME,
    V1,
    R,
    Record,
    T,
    U,
    V,
    get,
    store,
)
from porkchop_kernels.dsm.newton import learn, propose
from porkchop_kernels.dsm.slopes import find_slopes
from porkchop_kernels.jit import kernel, stage
from porkchop_kernels.kepler.batch import propagate_batch
from porkchop_kernels.lambert.batch import solve_batch
from porkchop_kernels.vectors import Floats, Integers, cross, put, subtract


@kernel
def descend(
    problems: Floats, paths: Floats, curvatures: Floats, most_steps: int, outcomes: Integers
) -> None:
    """Lower each column of `paths`, from its v1 and t, and update its row of `curvatures`.

    A path whose outcome is still RUNNING ran out of steps.
    """
    lanes, work = np.zeros(1, STATE), np.zeros((8, LANES, 3))
    times, mu, always = np.zeros((2, LANES)), np.ones(1), np.ones(1, np.bool_)
    revs, long = np.zeros(LANES, np.int64), np.zeros(LANES, np.bool_)
    status, iterations = np.zeros(LANES, np.uint8), np.zeros(LANES, np.int32)
    count = taken = len(status[:0])  # A literal zero would have every stage compiled twice.
    while True:
        tables = problems, paths, curvatures, outcomes
        count, taken = _exchange(lanes[0], count, taken, most_steps, *tables)
        if count == 0:
            return
        r1, v1, r2, r, v, pole, w, v2 = work
        _aim(lanes[0], count, r1, v1, r2, times, revs, long)
        propagate_batch(r1, v1, times[0], mu, r, v, status[:count])
        for j in range(count):
            put(pole, j, cross((r[j, 0], r[j, 1], r[j, 2]), (v[j, 0], v[j, 1], v[j, 2])))
        solve_batch(
            r, r2, times[1], mu, revs, long, always, pole, w, v2, status[:count], iterations
        )
        _record(lanes[0], count, r, v, w, v2)
        find_slopes(lanes[0], count)
        learn(lanes[0], count)
        propose(lanes[0], count)


@stage
def _exchange(
    lanes: Record,
    count: int,
    taken: int,
    most_steps: int,
    problems: Floats,
    paths: Floats,
    curvatures: Floats,
    outcomes: Integers,
) -> tuple[int, int]:
    """Hand back the paths that are done, and fill idle lanes. Returns the new count and taken."""
    for j in range(LANES):
        job = lanes.job[j]
        if j < count and job >= 0:
            if lanes.outcome[j] == RUNNING and lanes.steps[j] < most_steps:
                continue
            outcomes[job] = lanes.outcome[j]
            for k in range(PATH):
                paths[k, job] = lanes.best[k, j]
            for k in range(16):
                curvatures[job, k] = lanes.curvature[k, j]
        lanes.job[j] = -1
        if taken < len(outcomes):
            for k in range(PROBLEM):
                lanes.problem[k, j] = problems[k, taken]
            for k in range(4):
                lanes.trial[V1 + k, j] = paths[V1 + k, taken]
            for k in range(16):
                lanes.curvature[k, j] = curvatures[taken, k]
            lanes.job[j], lanes.steps[j], taken, count = taken, 0.0, taken + 1, max(count, j + 1)
    while count and lanes.job[count - 1] < 0:
        count -= 1
    return count, taken


@stage
def _aim(
    lanes: Record,
    count: int,
    r1: Floats,
    v1: Floats,
    r2: Floats,
    times: Floats,
    revs: Integers,
    long: NDArray[np.bool_],
) -> None:
    """Lay the trials out for the solvers. An idle lane gets a problem that is quick to solve."""
    for j in range(count):
        busy, t, solution = lanes.job[j] >= 0, lanes.trial[T, j], int(lanes.problem[SOLUTION, j])
        put(r1, j, get(lanes.problem, START, j) if busy else (1.0, 0.0, 0.0))
        put(v1, j, get(lanes.trial, V1, j) if busy else (0.0, 1.0, 0.0))
        put(r2, j, get(lanes.problem, END, j) if busy else (0.0, 1.0, 0.0))
        times[0, j], times[1, j] = (t, lanes.problem[TIME, j] - t) if busy else (0.5, 1.0)
        revs[j], long[j] = busy * (solution >> 1), solution & 1


@stage
def _record(lanes: Record, count: int, r: Floats, v: Floats, w: Floats, v2: Floats) -> None:
    for j in range(count):
        trial, problem = lanes.trial, lanes.problem
        before, after = (v[j, 0], v[j, 1], v[j, 2]), (w[j, 0], w[j, 1], w[j, 2])
        store(trial, R, j, (r[j, 0], r[j, 1], r[j, 2]))
        store(trial, V, j, before)
        store(trial, U, j, subtract(get(trial, V1, j), get(problem, START + BODY, j)))
        store(trial, U + 3, j, subtract(after, before))
        last = v2[j, 0], v2[j, 1], v2[j, 2]
        store(trial, U + 6, j, subtract(last, get(problem, END + BODY, j)))
