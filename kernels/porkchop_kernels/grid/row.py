"""The vectorised loops over one block of a grid's row: one origin, and a run of targets."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from porkchop_kernels.grid.cell import allows, excess_squared, state
from porkchop_kernels.grid.rules import SUNK, Rules, burn_cost, passes_periapsis, periapsis_below
from porkchop_kernels.jit import inline, routine, stage
from porkchop_kernels.lambert.block import (
    GROUP,
    LANES,
    Block,
    Ends,
    Record,
    find_ordinates,
    pose,
    radius_of,
    velocities,
    whole_groups,
)
from porkchop_kernels.lambert.stages import converge, find_minima, start_branch
from porkchop_kernels.vectors import (
    Floats,
    Integers,
    Vector,
    cross,
    dot,
    norm,
    scale,
    unit,
    unsigned,
)

# Rows that `prepare_targets` adds to a table of states, whose positions it makes unit vectors.
RADIUS, INV_RADIUS = 7, 8

# An excess speed under this fraction of the origin's speed is a difference of nearly equal
# velocities, which needs the scalar solver's last digits.
MIN_EXCESS = 0.01

ARCS = np.dtype([("v", np.float64, 6 * LANES)])  # The components of v1 and v2, end to end.


class Origin(NamedTuple):
    """What the cells of a row share."""

    time: float
    direction: Vector
    radius: float
    inv_radius: float
    velocity: Vector
    pole: Vector  # about which the arcs run counter-clockwise
    least_c3: float  # that the vector path may report


Run = tuple[Origin, Floats, int]  # with the prepared targets, and the column of the first lane


@routine
def prepare_origin(origins: Floats, k: int, rules: Rules) -> Origin:
    t, r, v = state(origins, k)
    pole = scale(1.0 if rules.prograde else -1.0, unit(cross(r, v)))
    return Origin(t, unit(r), radius_of(r), 1 / norm(r), v, pole, MIN_EXCESS**2 * dot(v, v))


def room_for_targets(rows: Integers, width: int) -> tuple[Floats, int]:
    """A table for `prepare_targets`, and the first target in use. Python calls this."""
    first, last = columns_in_use(rows, width)
    return np.empty((INV_RADIUS + 1, last - first + GROUP)), first


def columns_in_use(rows: Integers, width: int) -> tuple[int, int]:
    """The first target, and the one after the last. Python calls this."""
    return int(rows[:, 1].min()), int(rows[:, 1].max()) + width


@stage
def prepare_targets(targets: Floats, first: int, table: Floats) -> None:
    """Fill `table` with the targets in use, and what every row would otherwise work out again."""
    count = table.shape[1] - GROUP
    for k in range(count):
        t, r, v = state(targets, unsigned(first + k))
        radius = radius_of(r)
        table[0, k], table[RADIUS, k], table[INV_RADIUS, k] = t, radius, 1 / radius
        table[1, k], table[2, k], table[3, k] = scale(1 / radius, r)
        table[4, k], table[5, k], table[6, k] = v
    pad(table, count)


@inline
def pad(table: NDArray[np.floating], count: int) -> None:
    """Repeat the last of so many targets, since a last group may read past its row's end."""
    for row in range(len(table)):
        for k in range(GROUP):
            table[row, count + k] = table[row, count - 1]


@stage
def pose_run(wide: Record, count: int, run: Run, mu: float) -> None:
    origin, table, _ = run
    for j in range(whole_groups(count)):
        pose(wide, j, _ends(run, j), table[0, _column(run, j)] - origin.time, mu, origin.pole)


@stage
def find_excess(wide: Record, count: int, run: Run, c3: Floats, vinf: Floats) -> int:
    """From x, write C3 and the arrival speed in whole groups. Returns how many are not sound."""
    unsound = 0
    for j in range(whole_groups(count)):
        leaving, arriving = _excesses(wide, j, run)
        c3[j], vinf[j] = leaving, math.sqrt(arriving)
        unsound += not is_sound(leaving, arriving, run[0])
    return unsound


@stage
def find_arcs(wide: Record, count: int, run: Run, arcs: Record) -> None:
    """From x, write v1 and v2 to a record of ARCS."""
    for j in range(whole_groups(count)):
        v1, v2 = arc(wide, j, run)
        arcs.v[j], arcs.v[LANES + j], arcs.v[2 * LANES + j] = v1
        arcs.v[3 * LANES + j], arcs.v[4 * LANES + j], arcs.v[5 * LANES + j] = v2


@stage
def choose_solutions(block: Block, count: int, run: Run, rules: Rules) -> int:
    """Leave in each lane the x and the number of its cheapest allowed solution.

    Returns how many roots needed scalar code.
    """
    wide, narrow = block
    scalar, longest = 0, 0.0
    for j in range(whole_groups(count)):
        wide.cost[j], wide.best_x[j] = math.inf, math.nan
        longest = wide.time[j] if wide.time[j] > longest else longest
    if rules.min_revs == 0:
        scalar += converge(block, count, None)
        keep_cheaper(wide, count, run, rules, 0)
    for revs in range(max(rules.min_revs, 1), rules.max_revs + 1):
        for j in range(whole_groups(count)):
            wide.revs[j] = revs
        if longest < revs * math.pi or not find_minima(block, count):
            break
        for solution in range(2 * revs, 2 * revs + 2):
            if allows(rules, solution):
                for j in range(whole_groups(count)):
                    narrow.side[j] = 2 * (solution % 2) - 1
                start_branch(block, count)
                scalar += converge(block, count, True)
                keep_cheaper(wide, count, run, rules, solution)
    for j in range(whole_groups(count)):
        wide.x[j] = wide.best_x[j] if wide.time[j] > 0 else math.nan
    find_ordinates(wide, count)
    return scalar


@stage
def keep_cheaper(wide: Record, count: int, run: Run, rules: Rules, solution: int) -> None:
    origin = run[0]
    for j in range(whole_groups(count)):
        (v1, v2), (_, direction, body) = arc(wide, j, run), state(run[1], _column(run, j))
        cost = burn_cost(excess_squared(v1, origin.velocity), rules.depart)
        cost += burn_cost(excess_squared(v2, body), rules.arrive)
        climb = origin.radius * dot(origin.direction, v1)
        low = periapsis_below(rules.surface, rules.mu, origin.radius, climb, dot(v1, v1))
        if low & passes_periapsis(climb, dot(direction, v2), wide.lam[j] < 0, solution):
            cost *= SUNK
        if cost < wide.cost[j]:
            wide.cost[j], wide.best_x[j], wide.solution[j] = cost, wide.x[j], solution


@inline
def is_sound(leaving: float, arriving: float, origin: Origin) -> bool:
    """Whether the vector path may report these squares of the excess speeds."""
    least = origin.least_c3
    return (leaving > least) & (arriving > least) & (leaving + arriving < math.inf)


@inline
def arc(wide: Record, j: int, run: Run) -> tuple[Vector, Vector]:
    """Lane j's v1 and v2."""
    origin, table, _ = run
    return velocities(wide, j, _ends(run, j), origin.inv_radius, table[INV_RADIUS, _column(run, j)])


@inline
def _excesses(wide: Record, j: int, run: Run) -> tuple[float, float]:
    (v1, v2), (_, _, body) = arc(wide, j, run), state(run[1], _column(run, j))
    return excess_squared(v1, run[0].velocity), excess_squared(v2, body)


@inline
def _ends(run: Run, j: int) -> Ends:
    (origin, table, _), k = run, _column(run, j)
    return origin.direction, origin.radius, state(table, k)[1], table[RADIUS, k]


@inline
def _column(run: Run, j: int) -> int:
    return unsigned(run[2] + j)
