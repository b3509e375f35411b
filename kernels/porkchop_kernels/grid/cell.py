"""One cell of a grid by the scalar solver: what the vector path falls back on, and must equal."""

import math

from porkchop_kernels.grid.rules import SUNK, Rules, burn_cost, passes_periapsis, periapsis_below
from porkchop_kernels.jit import inline, routine
from porkchop_kernels.lambert.solver import solve_lambert
from porkchop_kernels.status import NOT_FINITE, OK, TOO_MANY_REVS
from porkchop_kernels.vectors import NO_VECTOR, Floats, Vector, cross, dot, norm, subtract

State = tuple[float, Vector, Vector]  # time, position, velocity


@inline
def state(table: Floats, k: int) -> State:
    position = table[1, k], table[2, k], table[3, k]
    return table[0, k], position, (table[4, k], table[5, k], table[6, k])


@inline
def excess_squared(v: Vector, body: Vector) -> float:
    excess = subtract(v, body)
    return dot(excess, excess)


@inline
def allows(rules: Rules, solution: int) -> bool:
    """Whether the branch of a solution, 2 revs + long_period, is allowed."""
    if solution < 2:
        return solution == 0
    return rules.long_period if solution % 2 else rules.short_period


@routine
def solve_cell(origin: State, target: State, rules: Rules) -> tuple[Vector, Vector, int, int]:
    """v1, v2 and the number of the cheapest allowed solution, and a status."""
    (t1, r1, body1), (t2, r2, body2) = origin, target
    best, lowest = (NO_VECTOR, NO_VECTOR, 0, TOO_MANY_REVS), math.inf
    for solution in range(2 * rules.min_revs, 2 * rules.max_revs + 2):
        if not allows(rules, solution):
            continue
        v1, v2, status, _ = solve_lambert(
            r1,
            r2,
            t2 - t1,
            rules.mu,
            solution // 2,
            solution % 2 == 1,
            rules.prograde,
            cross(r1, body1),
        )
        if status == TOO_MANY_REVS:
            break
        cost = burn_cost(excess_squared(v1, body1), rules.depart)
        cost += burn_cost(excess_squared(v2, body2), rules.arrive)
        if not math.isfinite(cost):
            return NO_VECTOR, NO_VECTOR, 0, NOT_FINITE if status == OK else status
        climb, long_way = dot(r1, v1), dot(cross(r1, r2), cross(r1, v1)) < 0
        low = periapsis_below(rules.surface, rules.mu, norm(r1), climb, dot(v1, v1))
        if low and passes_periapsis(climb, dot(r2, v2), long_way, solution):
            cost *= SUNK
        if cost < lowest:
            best, lowest = (v1, v2, solution, OK), cost
    return best
