"""An integrator whose steps are Chebyshev records, as in an SPK kernel of type 2.

Over a step, t = middle + half s, with s from -1 to 1. The acceleration is the polynomial through
its values at the Gauss-Legendre nodes, and the position is that polynomial integrated twice:

    r(s) = r0 + half v0 (s + 1) + half^2 (the double integral of a from -1 to s)

Positions and accelerations are computed from each other in turn until they agree (Picard's
iteration). The nodes' dates do not change meanwhile, so the planets are read once a step.

A pull changes over the time d / sqrt(u^2 + 2 m / d), for a body of GM m at distance d and relative
speed u. A step is a fixed part of the least such time. So no step is rejected, and none can jump
over a close pass, however light the planet.
"""

import math

import numpy as np
from numpy.polynomial import chebyshev, legendre

from porkchop_kernels.chebyshev import chebyshev_states
from porkchop_kernels.jit import kernel, routine
from porkchop_kernels.nbody.forces import acceleration, column
from porkchop_kernels.vectors import Floats, Integers, Vector, add, combine, dot, norm, subtract

ORDER = 12  # Nodes in a step.
TERMS = ORDER + 2
RECORD_WIDTH = 2 + 3 * TERMS
STEP_FRACTION = 0.25
LONGEST_STEP = 16 * 86400.0  # Short beside the periods of the Moon and Mercury.
SHORTEST_STEP = 0.01  # Seconds: how closely an impact is found.
ITERATIONS = 7  # Each gains over two digits.
ARRIVED, HIT, FULL = range(3)

# The start of a step, its nodes and its end; then the matrices that lead from the accelerations at
# the nodes to the position's series, and to the velocities and positions at those points.
POINTS = np.array([-1.0, *legendre.leggauss(ORDER)[0], 1.0])
_SERIES = np.linalg.inv(chebyshev.chebvander(POINTS[1:-1], ORDER - 1))
_ONCE, TO_SERIES = (np.array(chebyshev.chebint(_SERIES, m, lbnd=-1), np.float64) for m in (1, 2))
TO_VELOCITY, TO_POSITION = (
    np.array(chebyshev.chebval(POINTS, series).T, np.float64, order="C")
    for series in (_ONCE, TO_SERIES)
)


@kernel
def integrate(
    state: Floats, stop: float, planets: Floats, gms: Floats, radii: Floats, records: Floats
) -> tuple[int, int, int]:
    """Carry `state`, which is t, x, y, z, vx, vy, vz, forwards or backwards to the time `stop`.

    `planets[b]` holds the records, of equal length, of body b + 1 about the Sun, which is body 0.
    Returns how many `records` were filled, why it ended, and the body that was hit or, if the
    records are FULL, that kept the steps short.
    """
    states, pulls = np.zeros((len(gms), 6, len(POINTS))), np.empty((3, ORDER))
    t, r, v = state[0], (state[1], state[2], state[3]), (state[4], state[5], state[6])
    _place(planets, t, 0.0, states)
    step, nearest = _step_size(r, v, gms, states, 0)
    count, outcome = 0, ARRIVED
    while t != stop and outcome == ARRIVED:
        end = stop if abs(stop - t) <= step else t + math.copysign(step, stop - t)
        half = 0.5 * (end - t)
        _place(planets, t, half, states)
        _solve(r, v, half, gms, states, pulls)
        struck = _struck(r, v, half, pulls, radii, states)
        if struck >= 0:
            step, nearest = abs(half), struck
            outcome = HIT if step < SHORTEST_STEP else ARRIVED
        elif count == len(records):
            outcome = FULL
        else:
            _record(t, r, v, half, pulls, records[count])
            r, v = _state_at(len(POINTS) - 1, r, v, half, pulls)
            t, count = end, count + 1
            step, nearest = _step_size(r, v, gms, states, len(POINTS) - 1)
    state[0] = t
    for axis in range(3):
        state[1 + axis], state[4 + axis] = r[axis], v[axis]
    return count, outcome, nearest


@kernel
def recorded_states(records: Floats, rows: Integers, times: Floats, out: Floats) -> None:
    """Fill `out`, of shape (6, n), with the state at each time from the record in its row."""
    state = np.empty((6, 1))
    for j in range(len(times)):
        chebyshev_states(records[rows[j] : rows[j] + 1], 3, 0.0, 1.0, times[j : j + 1], state)
        for axis in range(6):
            out[axis, j] = state[axis, 0]


@routine
def _place(planets: Floats, t: float, half: float, states: Floats) -> None:
    """The planets' states at the points of the step from t."""
    times = np.empty(len(POINTS))
    for j in range(len(POINTS)):
        times[j] = t + half * (POINTS[j] + 1.0)
    middle, reach = planets[0, 0, 0], planets[0, 0, 1]
    for b in range(len(planets)):
        chebyshev_states(planets[b], 3, middle - reach, 2.0 * reach, times, states[b + 1])


@routine
def _step_size(r: Vector, v: Vector, gms: Floats, states: Floats, j: int) -> tuple[float, int]:
    """The length of a step from point j, and the body that sets it."""
    step, nearest = LONGEST_STEP, 0
    for b in range(len(gms)):
        d, u = norm(subtract(r, column(states[b], 0, j))), subtract(v, column(states[b], 3, j))
        own = STEP_FRACTION * d / math.sqrt(dot(u, u) + 2.0 * gms[b] / d)
        if own < step:
            step, nearest = own, b
    return max(step, SHORTEST_STEP), nearest


@routine
def _solve(r: Vector, v: Vector, half: float, gms: Floats, states: Floats, pulls: Floats) -> None:
    """Fill `pulls` with the accelerations at the nodes."""
    first = acceleration(r, v, gms, states, 0)
    for k in range(ORDER):
        pulls[0, k], pulls[1, k], pulls[2, k] = first
    for _ in range(ITERATIONS):
        for k in range(ORDER):
            position, velocity = _state_at(k + 1, r, v, half, pulls)
            a = acceleration(position, velocity, gms, states, k + 1)
            pulls[0, k], pulls[1, k], pulls[2, k] = a


@routine
def _state_at(j: int, r: Vector, v: Vector, half: float, pulls: Floats) -> tuple[Vector, Vector]:
    moved = combine(half * (POINTS[j] + 1.0), v, half * half, _weighted(TO_POSITION, j, pulls))
    return add(r, moved), combine(1.0, v, half, _weighted(TO_VELOCITY, j, pulls))


@routine
def _weighted(matrix: Floats, row: int, pulls: Floats) -> Vector:
    total = (0.0, 0.0, 0.0)
    for k in range(ORDER):
        total = combine(1.0, total, matrix[row, k], column(pulls, 0, k))
    return total


@routine
def _struck(r: Vector, v: Vector, half: float, pulls: Floats, radii: Floats, states: Floats) -> int:
    """The body inside which a point of the step lies, or -1."""
    for j in range(len(POINTS)):
        position = _state_at(j, r, v, half, pulls)[0] if j else r
        for b in range(len(radii)):
            if norm(subtract(position, column(states[b], 0, j))) < radii[b]:
                return b
    return -1


@routine
def _record(t: float, r: Vector, v: Vector, half: float, pulls: Floats, record: Floats) -> None:
    """A step backwards has a negative half length, which serves as well."""
    record[0], record[1] = t + half, half
    for k in range(TERMS):
        term = combine(half if k < 2 else 0.0, v, half * half, _weighted(TO_SERIES, k, pulls))
        for axis in range(3):
            record[2 + axis * TERMS + k] = term[axis] + (r[axis] if k == 0 else 0.0)
