"""A tile of a grid, a block of one row at a time.

`origins` and `targets` are tables of states with rows t, x, y, z, vx, vy, vz. Cell (i, j) goes
from origins[:, rows[i, 0]] to targets[:, rows[i, 1] + j]. So every row of an arrival grid starts
at 0, a flight-time grid reads sliding windows, and a list of pairs has a width of 1.

The outputs are filled in place: c3, vinf_arrive and status, each (rows, width), and unless they
have no rows, `arcs` (6, rows, width) with v1 and v2, and `solutions` with 2 revs + long_period.
"""

import math

import numpy as np

from porkchop_kernels.grid.cell import excess_squared, solve_cell, state
from porkchop_kernels.grid.row import (
    ARCS,
    choose_solutions,
    find_arcs,
    find_excess,
    is_sound,
    pose_run,
    prepare_origin,
    prepare_targets,
    room_for_targets,
)
from porkchop_kernels.grid.rules import Rules
from porkchop_kernels.jit import inline, kernel_stage, stage
from porkchop_kernels.lambert.block import GROUP, LANES, NARROW, WIDE, Record, blank
from porkchop_kernels.lambert.stages import converge, start
from porkchop_kernels.status import NO_FLIGHT_TIME, OK, TOO_MANY_REVS
from porkchop_kernels.vectors import NO_VECTOR, Floats, Integers, Vector

Outputs = tuple[Floats, Floats, Integers, Floats, Integers]
# The prepared targets, their first column, a block, and room for its velocities and results.
Scratch = tuple[Floats, int, Record, Record, Record, Floats]


def solve_tile(
    origins: Floats,
    targets: Floats,
    rows: Integers,
    rules: Rules,
    c3: Floats,
    vinf_arrive: Floats,
    status: Integers,
    arcs: Floats,
    solutions: Integers,
) -> int:
    """Solve each cell's cheapest arc that the rules allow. Returns the count of scalar solves."""
    if not c3.size:
        return 0
    outputs = c3, vinf_arrive, status, arcs, solutions
    block = blank(WIDE), blank(NARROW)
    scratch = *room_for_targets(rows, c3.shape[1]), *block, np.empty(1, ARCS), np.empty((2, LANES))
    return _solve(origins, targets, rows, rules, outputs, scratch, True if rules.max_revs else None)


@kernel_stage
def _solve(
    origins: Floats,
    targets: Floats,
    rows: Integers,
    rules: Rules,
    outputs: Outputs,
    scratch: Scratch,
    winding: bool | None,
) -> int:
    c3, vinf, status, arcs, solutions = outputs
    width, scalar = c3.shape[1], 0
    table, offset, wides, narrows, velocities, spare = scratch
    prepare_targets(targets, offset, table)
    wide, block = wides[0], (wides[0], narrows[0])
    for i in range(len(rows)):
        origin, column = prepare_origin(origins, rows[i, 0], rules), rows[i, 1]
        early = 0
        while early < width and targets[0, column + early] <= origin.time:
            c3[i, early], vinf[i, early], status[i, early] = math.nan, math.nan, NO_FLIGHT_TIME
            _keep_arc(arcs, solutions, i, early, NO_VECTOR, NO_VECTOR, 0)
            early += 1
        _clear(status[i, early:])

        for first in range(early, width, LANES):
            count, run = min(LANES, width - first), (origin, table, column + first - offset)
            pose_run(wide, count, run, rules.mu)
            start(block, count)
            if winding is None:
                scalar += converge(block, count, None)
            else:
                scalar += choose_solutions(block, count, run, rules)
            if count % GROUP == 0:
                missing = find_excess(wide, count, run, c3[i, first:], vinf[i, first:])
            else:  # A part of a group would be written past the row's end.
                missing = find_excess(wide, count, run, spare[0], spare[1])
                _copy(spare[0], c3[i, first:], count)
                _copy(spare[1], vinf[i, first:], count)
            if len(solutions):
                find_arcs(wide, count, run, velocities[0])
                for axis in range(6):
                    _copy(velocities[0].v[axis * LANES :], arcs[axis, i, first:], count)
                _copy(wide.solution, solutions[i, first:], count)

            for j in range(count if missing else 0):
                k = first + j
                if is_sound(c3[i, k], vinf[i, k] ** 2, origin):
                    continue
                target = state(targets, column + k)
                if rules.min_revs > 0 and math.isnan(wide.x[j]) and wide.time[j] > 0:
                    v1, v2, solution, code = NO_VECTOR, NO_VECTOR, 0, TOO_MANY_REVS
                else:
                    v1, v2, solution, code = solve_cell(state(origins, rows[i, 0]), target, rules)
                    scalar += 1
                c3[i, k], status[i, k] = excess_squared(v1, origin.velocity), code
                vinf[i, k] = math.sqrt(excess_squared(v2, target[2]))
                _keep_arc(arcs, solutions, i, k, v1, v2, solution)
    return scalar


@stage
def _copy(source: Floats, to: Floats | Integers, count: int) -> None:
    for j in range(count):
        to[j] = source[j]


@inline
def _clear(status: Integers) -> None:
    for j in range(len(status)):
        status[j] = OK


@inline
def _keep_arc(
    arcs: Floats, solutions: Integers, i: int, j: int, v1: Vector, v2: Vector, solution: int
) -> None:
    if len(solutions):
        arcs[0, i, j], arcs[1, i, j], arcs[2, i, j] = v1
        arcs[3, i, j], arcs[4, i, j], arcs[5, i, j] = v2
        solutions[i, j] = solution
