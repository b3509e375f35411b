"""Shooting: correct v1 with the state transition matrix until the arc hits r2.

    v1 <- v1 + B^+ (r2 - r(t)),    B = dr(t) / dv1

The first arc is the one of least energy, which is known in closed form. The flight time then moves
from that arc's toward the one asked for, in stages that shrink when one fails and grow when one
succeeds. B^+ is the pseudo-inverse. B maps the plane of the arc to itself, the miss lies in that
plane, and B is singular only across it (at 180 degrees): so the correction of least norm is the
solution of the two equations in the plane.

Domain: less than one revolution, at least 0.01 degrees from 0 and from 360.
"""

import math

import numpy as np

from porkchop_kernels.classical.geometry import (
    Solution,
    Triangle,
    failed,
    pose,
    scaled_time,
    solved,
    time_unit,
    velocities,
)
from porkchop_kernels.classical.rows import problem_at, write_solution
from porkchop_kernels.jit import inline, kernel, routine
from porkchop_kernels.kepler.rows import vector_at
from porkchop_kernels.kepler.transition import propagate_with_matrix
from porkchop_kernels.status import NOT_CONVERGED, OK, OUTSIDE_DOMAIN
from porkchop_kernels.vectors import (
    NO_VECTOR,
    Floats,
    Vector,
    add,
    as_vector,
    combine,
    cross,
    dot,
    norm,
    scale,
    subtract,
)

# Nearer to a straight line, an arc cannot be told from one that swings round the centre.
LEAST_SIN_HALF = math.sin(math.radians(0.01) / 2)
TOLERANCE = 1e-11  # On the last correction, relative; convergence is quadratic.
MOST_MISS = 1e-7  # Relative, before that correction: on a slow arc a tiny one can hide a wide miss.
FIRST_STAGE = 0.5  # In the logarithm of the flight time.
STAGE_CORRECTIONS = 8  # A stage that needs more than this was too long.
MOST_CORRECTIONS = 3000  # In all stages: a few milliseconds.


@kernel
def solve_shooting(
    r1: Vector | Floats,
    r2: Vector | Floats,
    tof: float,
    mu: float,
    revs: int,
    long_period: bool,
    prograde: bool,
    normal: Vector | Floats,
) -> Solution:
    """Solve Lambert's problem by shooting, correcting v1 with the state transition matrix.

    It covers transfer angles from 0.01 to 359.99 degrees, with ``revs=0``. Each correction, in any
    stage, counts as an iteration.

    Parameters
    ----------
    r1, r2, tof, mu, revs, long_period, prograde, normal
        As in ``solve_lambert``.

    Returns
    -------
    tuple
        ``(v1, v2, status, iterations)``, as from ``solve_lambert``.

    Examples
    --------
    >>> r1, r2, z = (7000.0, 0.0, 0.0), (0.0, 9000.0, 0.0), (0.0, 0.0, 1.0)
    >>> round(solve_shooting(r1, r2, 1800.0, 398600.4418, 0, False, True, z)[0][1], 4)
    7.9378
    """
    triangle, status = pose(r1, r2, tof, mu, prograde, normal)
    if status != OK:
        return failed(status, 0)
    if revs != 0 or triangle.sin_half < LEAST_SIN_HALF:
        return failed(OUTSIDE_DOMAIN, 0)
    start, end, matrix = as_vector(r1), as_vector(r2), np.empty((6, 6))
    v1 = velocities(triangle, 0.0, mu)[0]
    time = time_unit(triangle, mu) * scaled_time(triangle, 1.0, 0.0)
    power = 2.0 / 3.0 if tof > time else 1.0
    stage, total, rate = FIRST_STAGE, 0, (0.0, 0.0, 0.0)
    while total < MOST_CORRECTIONS:
        left = math.log(tof / time)
        last = abs(left) <= stage
        goal = float(tof) if last else time * math.exp(math.copysign(stage, left))
        # The speed on a fast arc goes as 1 / t, and the energy on a slow one as 1 / t^(2/3).
        guess = combine(1.0, v1, time * (1.0 - (time / goal) ** power) / power, rate)
        trial, v2, count = _correct(triangle, start, end, guess, goal, mu, matrix)
        total += count
        if not _is_the_arc(triangle, trial, goal, mu):
            stage = 0.5 * min(stage, abs(left))
        elif last:
            return solved(trial, _arrival(triangle, trial), total)
        else:
            rate = _least_norm(triangle, matrix, scale(-1.0, v2))  # dv1 / dt
            v1, time, stage = trial, goal, 1.5 * stage
    return failed(NOT_CONVERGED, total)


@kernel
def each_shooting(given: Floats, out: Floats) -> None:
    for n in range(len(out)):
        write_solution(out, n, solve_shooting(*problem_at(given, n)))


@inline
def _correct(
    triangle: Triangle, r1: Vector, r2: Vector, v1: Vector, time: float, mu: float, matrix: Floats
) -> tuple[Vector, Vector, int]:
    """Newton's method at one flight time: v1 and v2, or NaN, and the number of corrections."""
    for count in range(1, STAGE_CORRECTIONS + 1):
        r, v2, _ = propagate_with_matrix(r1, v1, time, float(mu), matrix)
        miss = subtract(r2, r)
        step = _least_norm(triangle, matrix, miss)
        v1 = add(v1, step)
        if norm(step) <= TOLERANCE * norm(v1) and norm(miss) <= MOST_MISS * triangle.radius2:
            return v1, v2, count
    return NO_VECTOR, NO_VECTOR, STAGE_CORRECTIONS


@routine
def _least_norm(triangle: Triangle, matrix: Floats, miss: Vector) -> Vector:
    """B^+ miss, by Cramer's rule in the plane of the arc."""
    out, across = triangle.unit1, cross(triangle.pole, triangle.unit1)
    by_out, by_across = _apply(matrix, out), _apply(matrix, across)
    pole = scale(1.0 / dot(cross(by_out, by_across), triangle.pole), triangle.pole)
    return combine(dot(cross(miss, by_across), pole), out, dot(cross(by_out, miss), pole), across)


@inline
def _apply(matrix: Floats, dv: Vector) -> Vector:
    """B dv."""
    x, y, z = vector_at(matrix, 0, 3), vector_at(matrix, 1, 3), vector_at(matrix, 2, 3)
    return dot(x, dv), dot(y, dv), dot(z, dv)


@inline
def _arrival(triangle: Triangle, v1: Vector) -> Vector:
    """v2 by the conservation laws, since propagation would magnify the rounding of v1.

    With h the angular momentum, the two radial speeds add up to h (1 / r1 - 1 / r2) cot(theta / 2).
    """
    r1, r2, unit2 = triangle.radius1, triangle.radius2, triangle.unit2
    h = r1 * dot(cross(triangle.unit1, v1), triangle.pole)
    both = h * (1.0 / r1 - 1.0 / r2) * triangle.cos_half / triangle.sin_half
    return combine(both - dot(v1, triangle.unit1), unit2, h / r2, cross(triangle.pole, unit2))


@inline
def _is_the_arc(triangle: Triangle, v1: Vector, time: float, mu: float) -> bool:
    """Newton's method can land on an arc that goes the other way round, or round more than once."""
    alpha = 2.0 / triangle.radius1 - dot(v1, v1) / mu
    forward = dot(cross(triangle.unit1, v1), triangle.pole) > 0.0
    return forward and mu * alpha**3 * time * time < math.tau**2
