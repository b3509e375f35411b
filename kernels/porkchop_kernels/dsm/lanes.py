"""A block of descents, one to a lane, laid out for vector instructions.

Units are such that mu is 1. A path leaves r1 with the velocity v1, has an impulse after the time t,
and reaches r2 with the velocity v2. With u the excess velocity at each end, it costs

    w1 sqrt(u1 . u1 + escape1^2) + |impulse| + w2 sqrt(u2 . u2 + escape2^2)

and a constant. A weight w is 1, or 0 for an end that is free.
"""

from typing import Any

import numpy as np

from porkchop_kernels.jit import inline
from porkchop_kernels.vectors import Floats, Vector

LANES = 128

# The rows of a table of problems. An end is its position, its body's velocity, escape^2 and w.
START, END, BODY, ESCAPE, WEIGHT = 0, 8, 3, 6, 7
# The flight time, the second arc's solution, the cost with no impulse, and the first rounding.
TIME, SOLUTION, BALLISTIC, ROUNDING = 16, 17, 18, 19
PROBLEM = 20

# The rows of a table of paths: v1 and t, the state before the impulse, then three vectors u.
V1, T, R, V, U = 0, 3, 4, 7, 10
PATH = 19
# A trial is a path, then the Jacobians of the impulse and of v2: a vector for each of v1 and t.
JACOBIAN = PATH
TRIAL = PATH + 24

STATE = np.dtype(
    [
        (name, np.float64, (rows, LANES))
        for name, rows in {
            "problem": PROBLEM,
            "best": TRIAL,
            "trial": TRIAL,
            "duals": 9,
            "curvature": 16,
            "step": 4,
        }.items()
    ]
    + [(name, np.float64, LANES) for name in ("damping", "better", "steps", "outcome")]
    + [("job", np.int64, LANES)]
)
RUNNING, SETTLED, FAILED = 0.0, 1.0, 2.0

Record = Any
Four = tuple[float, float, float, float]
Jacobian = tuple[Vector, Vector, Vector, Vector]
Square = tuple[Four, Four, Four, Four]


@inline
def get(rows: Floats, k: int, j: int) -> Vector:
    return rows[k, j], rows[k + 1, j], rows[k + 2, j]


@inline
def store(rows: Floats, k: int, j: int, a: Vector) -> None:
    rows[k, j], rows[k + 1, j], rows[k + 2, j] = a


@inline
def get4(rows: Floats, k: int, j: int) -> Four:
    return rows[k, j], rows[k + 1, j], rows[k + 2, j], rows[k + 3, j]


@inline
def store4(rows: Floats, k: int, j: int, a: Four) -> None:
    rows[k, j], rows[k + 1, j], rows[k + 2, j], rows[k + 3, j] = a


@inline
def get_jacobian(rows: Floats, k: int, j: int) -> Jacobian:
    return get(rows, k, j), get(rows, k + 3, j), get(rows, k + 6, j), get(rows, k + 9, j)


@inline
def get_square(rows: Floats, j: int) -> Square:
    return get4(rows, 0, j), get4(rows, 4, j), get4(rows, 8, j), get4(rows, 12, j)


@inline
def dot4(a: Four, b: Four) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]


@inline
def plus(a: Four, k: float, b: Four) -> Four:
    """a + k b."""
    return a[0] + k * b[0], a[1] + k * b[1], a[2] + k * b[2], a[3] + k * b[3]
