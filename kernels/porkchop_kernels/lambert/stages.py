"""The time equation solved for a whole block, in loops that LLVM vectorises.

Single precision, with twice the lanes, comes near each root; one step in double precision lands
on it and proves that it has. `roots.find_x` takes the lanes that are not proved. A lane's result
never depends on its neighbours. Call `start`, then `converge` for the direct arcs; or for
revolutions `start`, `find_minima`, `start_branch` and `converge`.

`winding` is True with revolutions and None without, for which Numba compiles leaner loops. The
symbols are those of `time_equation`.
"""

import math

import numpy as np
from numpy import float32

from porkchop_kernels.jit import inline, routine, stage
from porkchop_kernels.lambert.block import Block, Record, find_ordinates, whole_groups
from porkchop_kernels.lambert.coefficients import (
    DOUBLE_BOTTOM,
    DOUBLE_TOP,
    H_MAX,
    SINGLE_BOTTOM,
    SINGLE_TOP,
)
from porkchop_kernels.lambert.guess import guess_branch, guess_direct, guess_minimum
from porkchop_kernels.lambert.roots import find_x
from porkchop_kernels.lambert.time_equation import (
    Angles,
    Curve,
    Real,
    Shape,
    angles,
    curve,
    halley,
    householder,
    is_near,
    polynomial,
    toward_minimum,
)
from porkchop_kernels.status import OK, TOO_MANY_REVS

SINGLE_TOLERANCE = 0.07  # Householder's step then lands within DOUBLE_TOLERANCE.
DOUBLE_TOLERANCE = 1e-5  # Halley's step then lands within rounding.
SINGLE_STEPS = 5  # Lanes that need more are rare enough for the scalar solver.
MINIMUM_STEPS = 2  # Halley's steps toward the least time; likewise.
SINGLE_PARABOLA = 0.02  # Nearer to x = 1, single-precision derivatives are noise.
MINIMUM_MARGIN = 1e-4  # A time this far under a single-precision minimum is surely under it.


@stage
def start(block: Block, count: int) -> None:
    """Copy the problems to single precision, and guess each direct arc."""
    wide, narrow = block
    for j in range(whole_groups(count)):
        narrow.lam[j], narrow.q[j], narrow.plus[j] = _shape(wide, j)
        narrow.time[j] = wide.time[j]
    for j in range(whole_groups(count)):
        narrow.x[j] = guess_direct(_shape(narrow, j), narrow.time[j])
        narrow.open[j] = float32(1) if narrow.time[j] > 0 else float32(0)


@stage
def estimate(narrow: Record, count: int) -> None:
    """x for each direct arc in single precision alone: the guess, and one step with no proof."""
    for j in range(whole_groups(count)):
        narrow.x[j] = guess_direct(_shape(narrow, j), narrow.time[j])
    _try(narrow, count, None)
    for j in range(whole_groups(count)):
        x = narrow.trial[j]
        step = householder(_curve(x, narrow, j, None, SINGLE_TOP, SINGLE_BOTTOM), narrow.time[j])
        narrow.x[j] = x - (float32(1) - x) * (float32(1) + x) * step
    find_ordinates(narrow, count)


@stage
def find_minima(block: Block, count: int) -> bool:
    """Locate the least time for each lane's `revs`. Returns whether any lane may reach it."""
    wide, narrow = block
    for j in range(whole_groups(count)):
        narrow.revs[j] = wide.revs[j]
    for j in range(whole_groups(count)):
        narrow.turn[j] = guess_minimum(_shape(narrow, j), narrow.revs[j])
    for _ in range(MINIMUM_STEPS):
        for j in range(whole_groups(count)):
            narrow.inv_y[j], narrow.eta[j], narrow.h[j] = angles(narrow.turn[j], _shape(narrow, j))
        for j in range(whole_groups(count)):
            x = narrow.turn[j]
            here = _curve(x, narrow, j, True, SINGLE_TOP, SINGLE_BOTTOM)
            w, t, t1, t2, _ = here
            e = float32(1) - x * x
            fall = float32(0.5) * t1 * t1 / t2  # what T has still to lose, to second order
            found = (t2 > 0) & (fall < float32(0.1 * MINIMUM_MARGIN) * t)
            narrow.turn[j] = x - e * toward_minimum(here)
            narrow.least[j] = (t - fall) / w if found else float32(math.nan)
            narrow.curvature[j] = t2 / (w * e * e)
    possible = 0
    for j in range(whole_groups(count)):
        possible += not _too_short(narrow, j)
    return possible > 0


@stage
def start_branch(block: Block, count: int) -> None:
    """Guess x for each lane's `revs` and `side`. It is NaN where the time is too short."""
    _, narrow = block
    for j in range(whole_groups(count)):
        revs, none = narrow.revs[j], _too_short(narrow, j)
        minimum = narrow.turn[j], narrow.least[j], narrow.curvature[j]
        x = guess_branch(narrow.time[j], revs, narrow.side[j], minimum)
        narrow.x[j] = float32(math.nan) if none else x if revs > 0 else narrow.x[j]
        narrow.open[j] = float32(0) if none else float32(1)


@routine
def converge(block: Block, count: int, winding: bool | None) -> int:
    """From the guesses to x and y, or NaN. Returns how many lanes needed the scalar root finder."""
    wide, narrow = block
    for _ in range(SINGLE_STEPS):
        if approach(narrow, count, winding) == 0:
            break
    rescued = 0
    for j in range(count if polish(block, count, winding) else 0):
        if math.isnan(wide.x[j]) and wide.time[j] > 0:
            revs, side = (0.0, -1.0) if winding is None else (wide.revs[j], float(narrow.side[j]))
            if winding is not None and revs > 0 and _too_short(narrow, j):
                continue
            wide.x[j], status, _ = find_x(_shape(wide, j), wide.time[j], revs, side)
            if status != OK and status != TOO_MANY_REVS:
                wide.time[j] = math.nan
            rescued += 1
    find_ordinates(wide, count)
    return rescued


@stage
def approach(narrow: Record, count: int, winding: bool | None) -> int:
    """One single-precision step in each open lane. Returns how many are still open."""
    _try(narrow, count, winding)
    still_open = np.int32(0)
    for j in range(whole_groups(count)):
        x, time, is_open = narrow.trial[j], narrow.time[j], narrow.open[j] > 0
        here = _curve(x, narrow, j, winding, SINGLE_TOP, SINGLE_BOTTOM)
        e = (float32(1) - x) * (float32(1) + x)
        step = householder(here, time)
        narrow.x[j] = x - e * step if is_open else narrow.x[j]
        is_open &= not is_near(here, time, step, e * narrow.inv_y[j], float32(SINGLE_TOLERANCE))
        narrow.open[j] = float32(1) if is_open else float32(0)
        still_open = np.int32(still_open + is_open)
    return int(still_open)


@stage
def polish(block: Block, count: int, winding: bool | None) -> int:
    """The double-precision step. Returns how many lanes it cannot prove; their x is NaN."""
    wide, narrow = block
    for j in range(whole_groups(count)):
        x = wide.x[j] = np.float64(narrow.x[j])
        wide.inv_y[j], wide.eta[j], wide.h[j] = angles(x, _shape(wide, j))
    unproved = 0
    for j in range(whole_groups(count)):
        x, time = wide.x[j], wide.time[j]
        here = _curve(x, wide, j, winding, DOUBLE_TOP, DOUBLE_BOTTOM)
        e, step = (1 - x) * (1 + x), halley(here, time)
        proved = is_near(here, time, step, e * wide.inv_y[j], DOUBLE_TOLERANCE)
        proved &= (wide.h[j] <= H_MAX) & (x > -1)
        if winding is not None:
            proved &= (wide.revs[j] == 0) | (here[2] * narrow.side[j] > 0)
        wide.x[j] = x - e * step if proved else math.nan
        unproved += not proved
    return unproved


@inline
def _try(narrow: Record, count: int, winding: bool | None) -> None:
    """The angles at each x, or near it. A loop of its own lets the CPU overlap their divisions."""
    for j in range(whole_groups(count)):
        parabolic = abs(narrow.x[j] - float32(1)) < float32(SINGLE_PARABOLA)
        if winding is not None:
            parabolic &= narrow.revs[j] == 0
        x = narrow.trial[j] = float32(1 + SINGLE_PARABOLA) if parabolic else narrow.x[j]
        narrow.inv_y[j], narrow.eta[j], narrow.h[j] = angles(x, _shape(narrow, j))


@inline
def _shape(lanes: Record, j: int) -> Shape:
    return lanes.lam[j], lanes.q[j], lanes.plus[j]


@inline
def _curve(
    x: Real,
    lanes: Record,
    j: int,
    winding: bool | None,
    top: tuple[Real, ...],
    bottom: tuple[Real, ...],
) -> Curve:
    """The curve at x, from the angles that the loop before left in lane j."""
    h = lanes.h[j]
    at: Angles = lanes.inv_y[j], lanes.eta[j], h
    revs = None if winding is None else lanes.revs[j]
    return curve(x, _shape(lanes, j), revs, at, polynomial(top, h), polynomial(bottom, h))


@inline
def _too_short(narrow: Record, j: int) -> bool:
    """Whether lane j surely has no solution, or is not posed."""
    revs, time = narrow.revs[j], narrow.time[j] * float32(1 + MINIMUM_MARGIN)
    return bool((not time > float32(math.pi) * revs) | ((revs > 0) & (time < narrow.least[j])))
