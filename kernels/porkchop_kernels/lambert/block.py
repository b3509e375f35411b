"""A block of Lambert problems, one to a lane, laid out for vector instructions.

The caller sets each lane with `pose`, has `stages` find x, and reads `velocities`. The symbols
are those of `time_equation`.
"""

import math
from typing import Any

import numpy as np

from porkchop_kernels.jit import inline
from porkchop_kernels.lambert.time_equation import Real, ordinate, radial_speeds
from porkchop_kernels.vectors import Vector, add, combine, cross, dot, norm, subtract

LANES = 128  # The fields in use stay within a 32 kB first-level cache.
GROUP = 16  # Lanes are solved in whole groups, the width of the widest vector of singles.
CACHE_LINE = 64

# Fields of a record lie at fixed offsets, so LLVM can see that none overlaps another.
_BOTH = "lam q plus time chord radial transverse revs inv_y eta h x y"
_WIDE = f"{_BOTH} cost best_x solution"
_NARROW = f"{_BOTH} side turn least curvature trial open sine"
WIDE = np.dtype([(name, np.float64, LANES) for name in _WIDE.split()])
NARROW = np.dtype([(name, np.float32, LANES) for name in _NARROW.split()])

Record = Any
Block = tuple[Record, Record]  # one of WIDE and one of NARROW
Ends = tuple[Vector, float, Vector, float]  # u1, r1, u2, r2: each position's direction and length

# The quick geometry of `pose` loses digits in three corners, which go to the scalar solver.
MIN_SINE = 3e-4  # of the transfer angle, times the cosine of the plane's tilt from the normal
MIN_CHORD = 1e-3  # over the semiperimeter
MAX_RADIUS_RATIO = 100.0
LENGTHS = (1e-30, 1e30)  # Between them, products of several lengths neither overflow nor vanish.


@inline
def whole_groups(count: int) -> int:
    """The lanes to solve. LLVM can tell from this form that they fit, and leave no remainder."""
    return min(count + GROUP - 1, LANES) & (2 * LANES - GROUP)


def blank(dtype: np.dtype[Any]) -> Record:
    """Zeros that start a cache line, so that no vector lies across two. Python calls this."""
    memory = np.zeros(dtype.itemsize + CACHE_LINE, np.uint8)
    return np.frombuffer(memory, dtype, 1, -memory.ctypes.data % CACHE_LINE)


@inline
def radius_of(position: Vector) -> float:
    """Its length, or NaN where that is beyond the vector path."""
    radius = norm(position)
    return radius if LENGTHS[0] < radius < LENGTHS[1] else math.nan


@inline
def pose(lanes: Record, j: int, ends: Ends, tof: Real, mu: Real, pole: Vector) -> Real:
    """Set lane j, for motion counter-clockwise about the unit vector `pole`. Returns the sine.

    A lane whose geometry is bad or delicate gets a time of NaN. Unless its time is positive, a
    lane's velocities come out as NaN. The precision is that of the arguments.
    """
    real = type(tof)
    u1, r1, u2, r2 = ends
    bisector, gap = add(u1, u2), subtract(u2, u1)
    c = math.sqrt((r1 - r2) * (r1 - r2) + r1 * r2 * dot(gap, gap))
    size = real(0.5) * math.sqrt(r1 * r2 * dot(bisector, bisector))  # |lam| s
    s = real(0.5) * (r1 + r2 + c)
    gamma = math.sqrt(real(0.5) * mu * s)
    sine = dot(cross(pole, u1), u2)
    signed = math.copysign(size, sine)
    a, b = s * (s + size), c * signed
    shared = real(1) / (a * b)  # One division serves four.
    inv_a, factor = shared * b, shared * a * gamma
    inv_s = inv_a * (s + size)
    lam, q = signed * inv_s, c * inv_s
    sound = (abs(sine) > real(MIN_SINE)) & (q > real(MIN_CHORD))
    sound &= s < real(MAX_RADIUS_RATIO) * min(r1, r2)
    lanes.lam[j], lanes.q[j], lanes.plus[j] = lam, q, real(1) + lam if sine > 0 else c * s * inv_a
    lanes.time[j] = real(2) * tof * gamma * (inv_s * inv_s) if sound else real(math.nan)
    lanes.chord[j], lanes.radial[j], lanes.transverse[j] = c, factor * signed, factor * (r1 * r2)
    return sine


@inline
def find_ordinates(lanes: Record, count: int) -> None:
    """y from x, which `velocities` needs. A loop of its own lets the CPU overlap the roots."""
    for j in range(whole_groups(count)):
        lanes.y[j] = ordinate(lanes.x[j], lanes.lam[j], lanes.q[j])


@inline
def velocities(
    lanes: Record, j: int, ends: Ends, inv_r1: Real, inv_r2: Real
) -> tuple[Vector, Vector]:
    """The velocities of lane j. The part of u1 + u2 across each radius points along the arc."""
    u1, r1, u2, r2 = ends
    x, lam, c, bisector = lanes.x[j], lanes.lam[j], lanes.chord[j], add(u1, u2)
    y = lanes.y[j]
    out1, out2 = radial_speeds(x, lam * y, c + (r1 - r2), c - (r1 - r2))
    across = (y + lam * x) * lanes.transverse[j]
    out1 = out1 * lanes.radial[j] - across * dot(bisector, u1)
    out2 = out2 * lanes.radial[j] + across * dot(bisector, u2)
    return (
        combine(out1 * inv_r1, u1, across * inv_r1, bisector),
        combine(out2 * inv_r2, u2, -across * inv_r2, bisector),
    )
