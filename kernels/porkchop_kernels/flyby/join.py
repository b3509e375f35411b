"""One backward step of the search for tours: join two legs' grids through a flyby.

A leg's arcs are indexed (departure date, flight time, solution), on axes of one step, so that arc
(i, j, s) arrives on date i + j. The step is Bellman's equation,

    cost[arc] = own[arc] + min over the arcs that leave as it arrives of (burn + onward[next])

Costs have a last axis of goals, which are minimised independently and share each flyby's geometry:
one goal for the cheapest tour of all, or one for each date of final arrival.
"""

import math

import numpy as np

from porkchop_kernels.flyby.hyperbolas import (
    closest_pass,
    half_turn,
    periapsis_burn,
    rho_floor,
    solve_rho,
)
from porkchop_kernels.jit import inline, kernel, routine
from porkchop_kernels.vectors import Floats, Integers, Vector, dot, norm, subtract

# The columns of the table of one date's outgoing arcs, after the three of their direction.
SPEED_SQUARED, PERIAPSIS_SPEED, SINE, COSINE, LEAST_COST = 3, 4, 5, 6, 7
COLUMNS = 8


@kernel
def join_legs(
    arriving: Floats,
    own: Floats,
    leaving: Floats,
    onward: Floats,
    first_date: int,
    least_rho: float,
    max_burn: float,
    cost: Floats,
    choice: Integers,
) -> None:
    """Fill in `cost` and `choice` for the arcs that arrive on the dates of `leaving`.

    arriving (n, w, s, 3), own (n, w, s): the incoming arcs' excess velocities at the planet, and
        their own costs, infinite for an arc that may not be flown.
    leaving (dates, m, 3), onward (dates, m, goals): the excess velocities and costs of the arcs
        that leave on the dates from `first_date` on, with flight times and solutions on one axis.
    least_rho: the least periapsis radius over the planet's mu. It is infinite for a body with no
        mass, which turns nothing: the burn is then the whole change of velocity.
    cost (n, w, s, goals): infinite on entry. choice (n, w, s): with one goal, the best next arc.
    """
    n, width, solutions = own.shape
    table = np.empty((leaving.shape[1], COLUMNS))
    arcs = np.empty(leaving.shape[1], np.int64)
    for d in range(len(leaving)):
        count = _tabulate(leaving[d], onward[d], least_rho, table, arcs)
        date = first_date + d
        for s in range(solutions):
            winner = 0
            for i in range(max(0, date - width + 1), min(n, date + 1)):
                j = date - i
                if count == 0 or not own[i, j, s] < math.inf:
                    continue
                v_in = arriving[i, j, s, 0], arriving[i, j, s, 1], arriving[i, j, s, 2]
                best = cost[i, j, s]
                winner = _choose(
                    v_in, table, arcs, count, winner, onward[d], least_rho, max_burn, best
                )
                choice[i, j, s] = arcs[winner]
                for goal in range(len(best)):
                    best[goal] += own[i, j, s]


@routine
def _tabulate(leaving: Floats, onward: Floats, rho: float, table: Floats, arcs: Integers) -> int:
    """List the outgoing arcs that lead to a goal, with what the bounds need. Returns how many."""
    count = 0
    for arc in range(len(leaving)):
        least = math.inf
        for goal in range(onward.shape[1]):
            least = min(least, onward[arc, goal])
        if least < math.inf:
            v = leaving[arc, 0], leaving[arc, 1], leaving[arc, 2]
            u, v2, periapsis_speed, sine, cosine = closest_pass(v, rho)
            table[count, 0], table[count, 1], table[count, 2] = u
            table[count, SPEED_SQUARED], table[count, PERIAPSIS_SPEED] = v2, periapsis_speed
            table[count, SINE], table[count, COSINE] = sine, cosine
            table[count, LEAST_COST] = least
            arcs[count] = arc
            count += 1
    return count


@inline
def _choose(
    v_in: Vector,
    table: Floats,
    arcs: Integers,
    count: int,
    start: int,
    onward: Floats,
    least_rho: float,
    max_burn: float,
    best: Floats,
) -> int:
    """Lower `best` to the least burn plus onward cost, and return the last row that lowered it.

    Three tests, cheapest first, spare most pairs the solve. None can discard an improvement: the
    burn is smallest and the turn largest at the least radius, and `rho_floor` is below the root.
    The scan begins at the neighbouring arc's winner, `start`, so that the bounds bite at once.
    """
    u_in, a2, periapsis_speed, sin_bend, cos_bend = closest_pass(v_in, least_rho)
    winner = start
    worst = math.inf
    for turn in range(start, start + count):
        k = turn if turn < count else turn - count
        floor = abs(table[k, PERIAPSIS_SPEED] - periapsis_speed)
        if floor > max_burn or floor + table[k, LEAST_COST] >= worst:
            continue
        u_out = table[k, 0], table[k, 1], table[k, 2]
        if least_rho == math.inf:
            burn = norm(subtract(u_out, u_in))
        elif dot(u_in, u_out) >= cos_bend * table[k, COSINE] - sin_bend * table[k, SINE]:
            b2 = table[k, SPEED_SQUARED]
            sine, cosine = half_turn(u_in, u_out)
            floor = abs(periapsis_burn(a2, b2, rho_floor(a2, b2, sine, cosine)))
            if floor > max_burn or not _improves(floor, onward, arcs[k], best):
                continue
            burn = abs(periapsis_burn(a2, b2, solve_rho(a2, b2, sine, cosine)))
        else:
            continue
        if burn <= max_burn and _improves(burn, onward, arcs[k], best):
            winner, worst = k, 0.0
            for goal in range(len(best)):
                best[goal] = min(best[goal], burn + onward[arcs[k], goal])
                worst = max(worst, best[goal])
    return winner


@inline
def _improves(burn: float, onward: Floats, arc: int, best: Floats) -> bool:
    """Whether this burn and arc beat the best for any goal. No early exit, so it vectorises."""
    gains = 0
    for goal in range(len(best)):
        gains += burn + onward[arc, goal] < best[goal]
    return gains > 0
