"""One forward step of the search for tours of limited duration: add a leg to each launch's paths.

A path's promise is its exact cost so far plus the lower bound on the rest. Only the most promising
are kept, and the best promise among those let go says whether that can have mattered.
"""

import math
from typing import NamedTuple

import numpy as np

from porkchop_kernels.flyby.bounds import Ahead, row_of
from porkchop_kernels.flyby.hyperbolas import (
    closest_pass,
    half_turn,
    periapsis_burn,
    rho_floor,
    solve_rho,
)
from porkchop_kernels.jit import inline, kernel, routine
from porkchop_kernels.vectors import Floats, Integers, Vector, dot, norm, subtract

NO_FLYBY = 0.0  # In place of a least rho: the next arc is taken for nothing.
SURE = 1 - 1e-5  # A bound, times this, is below the truth whatever its sums' rounding.
PROMISE, COST, ARC, PARENT, ROW = range(5)  # The columns of a list of paths.


class Paths(NamedTuple):
    """Each launch's paths, most promising first. An infinite promise ends the list."""

    promise: Floats
    cost: Floats
    arc: Integers  # The last, as a flat index into its leg.
    parent: Integers  # The path that it extends.


@kernel
def extend_paths(
    launches: Integers,
    ceilings: Floats,
    paths: Paths,
    dates: Integers,
    arriving: Floats,
    leaving: Floats,
    own: Floats,
    least_rho: float,
    max_burn: float,
    ahead: Ahead,
    longer: Paths,
    let_go: Floats,
) -> None:
    """Fill in `longer` with paths whose promise is below their launch's ceiling; lower `let_go`.

    `paths` end on `dates`, with the excess velocities `arriving`. `leaving`, `own` and `ahead` are
    the new leg's. Of paths that share a row of `ahead`, and so a future, only the cheapest is kept.
    """
    beam, (_, width, solutions), lanes = longer.cost.shape[1], own.shape, ahead.table.shape[1]
    found = np.empty((2 * beam, 5))
    places = np.empty(len(ahead.table), np.int32)  # Never cleared: `found` confirms an entry.
    start = 0  # The last launch's best flight time is tried first, so that the ceiling soon falls.
    for n in range(len(launches)):
        count, ceiling, block = 0, ceilings[n], launches[n] // ahead.block
        for parent in range(paths.cost.shape[1]):
            if paths.promise[n, parent] >= ceiling:
                break
            i, spent = dates[n, parent], paths.cost[n, parent]
            v_in = arriving[n, parent, 0], arriving[n, parent, 1], arriving[n, parent, 2]
            for turn in range(start, start + width):
                j = turn if turn < width else turn - width
                lane = ahead.newest[i + j] - block
                if lane >= lanes:
                    continue
                for s in range(solutions):
                    cost, row = spent + own[i, j, s], row_of(ahead, i, j, s)
                    if not cost < ceiling:
                        continue
                    promise = cost + SURE * ahead.table[row, lane]
                    if not promise < ceiling:
                        continue
                    if least_rho != NO_FLYBY:
                        v_out = leaving[i, j, s, 0], leaving[i, j, s, 1], leaving[i, j, s, 2]
                        burn = _burn(v_in, v_out, least_rho, min(max_burn, ceiling - promise))
                        cost, promise = cost + burn, promise + burn
                        if not (burn <= max_burn and promise < ceiling):
                            continue
                    place = places[row]
                    if not (0 <= place < count and found[place, ROW] == row):
                        place, places[row], count = count, count, count + 1
                    elif cost >= found[place, COST]:
                        continue
                    found[place, PROMISE], found[place, COST] = promise, cost
                    found[place, ARC] = (i * width + j) * solutions + s
                    found[place, PARENT], found[place, ROW] = parent, row
                    if len(places) == 1:  # Every path has the same future.
                        ceiling = promise
                    elif count == len(found):
                        _rank(found, count, places)
                        count, ceiling = beam, found[beam, PROMISE]
                        let_go[n] = min(let_go[n], ceiling)
        _rank(found, count, places)
        if count > beam:
            let_go[n] = min(let_go[n], found[beam, PROMISE])
        for k in range(min(count, beam)):
            longer.promise[n, k], longer.cost[n, k] = found[k, PROMISE], found[k, COST]
            longer.arc[n, k], longer.parent[n, k] = int(found[k, ARC]), int(found[k, PARENT])
        start = max(longer.arc[n, 0] // solutions % width - beam, 0)


@inline
def _burn(v_in: Vector, v_out: Vector, least_rho: float, most: float) -> float:
    """A flyby's burn; infinite if it is too low, and perhaps if the burn is above `most`."""
    if least_rho == math.inf:
        return norm(subtract(v_out, v_in))
    a2, b2 = dot(v_in, v_in), dot(v_out, v_out)
    if (b2 - a2) ** 2 > most * most * (2.0 * (a2 + b2) + 8.0 / least_rho):
        return math.inf
    u_in, _, _, sin_in, cos_in = closest_pass(v_in, least_rho)
    u_out, _, _, sin_out, cos_out = closest_pass(v_out, least_rho)
    if not dot(u_in, u_out) >= cos_in * cos_out - sin_in * sin_out:
        return math.inf
    sine, cosine = half_turn(u_in, u_out)
    if abs(periapsis_burn(a2, b2, rho_floor(a2, b2, sine, cosine))) > most:
        return math.inf
    return abs(periapsis_burn(a2, b2, solve_rho(a2, b2, sine, cosine)))


@routine
def _rank(found: Floats, count: int, places: Integers) -> None:
    """Sort the first `count` paths by promise."""
    order, old = np.argsort(found[:count, PROMISE]), found[:count].copy()
    for place in range(count):
        for column in range(found.shape[1]):
            found[place, column] = old[order[place], column]
        places[int(found[place, ROW])] = place
