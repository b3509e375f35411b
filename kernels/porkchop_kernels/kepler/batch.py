"""Many states propagated at once. An input's first axis is n, or 1 to stand for all."""

import math

import numpy as np

from porkchop_kernels.jit import inline, kernel, routine
from porkchop_kernels.kepler.blocks import (
    ALPHA,
    BLOCK,
    RADIUS,
    ROW,
    SIGMA,
    SPARE,
    TAU,
    U1,
    U2,
    solve_block,
)
from porkchop_kernels.kepler.propagation import advance, coefficients, conic_of, in_range
from porkchop_kernels.status import OK
from porkchop_kernels.vectors import Floats, Integers, Vector, combine, dot, item, put, row

POSITION, VELOCITY, MU, SIZE = SPARE, SPARE + 3 * ROW, SPARE + 6 * ROW, SPARE + 7 * ROW


@kernel
def propagate_batch(
    r: Floats, v: Floats, dt: Floats, mu: Floats, r_out: Floats, v_out: Floats, status: Integers
) -> int:
    """Fill the last three arrays. Returns how many states needed the scalar solver."""
    work = np.empty(SIZE + ROW)
    unproved = 0
    for first in range(0, len(status), BLOCK):
        count = min(BLOCK, len(status) - first)
        fill_block(work, count, first, r, v, dt, mu)
        describe_block(work, count)
        solve_block(work, count)
        move_block(work, count)
        for j in range(count):
            i = first + j
            r1, v1, code = load(work, POSITION + j), load(work, VELOCITY + j), OK
            if not work[SIZE + j] < math.inf:
                r1, v1, _, code = advance(row(r, i), row(v, i), item(dt, i), item(mu, i))
                unproved += 1
            put(r_out, i, r1)
            put(v_out, i, v1)
            status[i] = code
    return unproved


@inline
def fill_block(
    work: Floats, count: int, first: int, r: Floats, v: Floats, dt: Floats, mu: Floats
) -> None:
    for j in range(count):
        store(work, POSITION + j, row(r, first + j))
        store(work, VELOCITY + j, row(v, first + j))
        work[TAU + j], work[MU + j] = item(dt, first + j), item(mu, first + j)


@routine
def describe_block(work: Floats, count: int) -> None:
    """Set up Kepler's equation. Row TAU comes in as the time, and MU leaves as its square root."""
    for j in range(count):
        mu = work[MU + j]
        root_mu = work[MU + j] = math.sqrt(mu)
        work[RADIUS + j], work[SIGMA + j], work[ALPHA + j] = conic_of(
            load(work, POSITION + j), load(work, VELOCITY + j), root_mu
        )
        work[TAU + j] *= root_mu if in_range(work[RADIUS + j], mu) else math.nan


@routine
def move_block(work: Floats, count: int) -> None:
    """Replace each state by the new one. Row SIZE is finite where that succeeded."""
    for j in range(count):
        r, v = load(work, POSITION + j), load(work, VELOCITY + j)
        r0, sigma, alpha = work[RADIUS + j], work[SIGMA + j], work[ALPHA + j]
        f, g, f_dot, g_dot = coefficients(
            r0, sigma, alpha, work[U1 + j], work[U2 + j], work[MU + j]
        )
        r1, v1 = combine(f, r, g, v), combine(f_dot, r, g_dot, v)
        store(work, POSITION + j, r1)
        store(work, VELOCITY + j, v1)
        work[SIZE + j] = dot(r1, r1) + dot(v1, v1)


@inline
def load(work: Floats, at: int) -> Vector:
    return work[at], work[at + ROW], work[at + 2 * ROW]


@inline
def store(work: Floats, at: int, a: Vector) -> None:
    work[at], work[at + ROW], work[at + 2 * ROW] = a
