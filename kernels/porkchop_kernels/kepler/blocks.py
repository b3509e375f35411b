"""Kepler's equation for a block of problems at once, in loops that LLVM vectorises.

The loops have no library call and no early exit. A lane stops changing once it is proved, so its
answer does not depend on its neighbours. What they cannot prove is left as NaN, for `solve_kepler`.
"""

import math

from porkchop_kernels.jit import inline, routine
from porkchop_kernels.kepler.equation import (
    is_last,
    laguerre_step,
    polish,
    radius_at,
    remove_periods,
    time_terms,
)
from porkchop_kernels.kepler.universal import SERIES_LIMIT, universal_series
from porkchop_kernels.vectors import Floats

BLOCK = 128  # All the rows of a block fit the first-level cache.
ROW = BLOCK + 8  # The padding spreads the rows over the cache's sets.

# Rows of one flat array. Constant offsets let the compiler see that they never overlap.
RADIUS, SIGMA, ALPHA, TAU, CHI, REACH, ROOT, U1, U2, SPARE = range(0, 10 * ROW, ROW)

MOST_PASSES = 7  # Enough for all but a few ellipses in 10,000, even near e = 1.
MOST_CANCELLATION = 32.0  # An ellipse's terms stay within 14 times their sum; a hyperbola's do not.


@routine
def solve_block(work: Floats, count: int) -> None:
    """From rows RADIUS, SIGMA, ALPHA and TAU, fill ROOT, U1 and U2; TAU loses its periods."""
    start_block(work, count)
    for _ in range(MOST_PASSES):
        if step_block(work, count) == 0:
            break


@routine
def start_block(work: Floats, count: int) -> None:
    """Guess the mean anomaly on an ellipse, and otherwise a straight line that slows with time."""
    for j in range(count):
        r0, alpha = work[RADIUS + j], work[ALPHA + j]
        tau = work[TAU + j] = remove_periods(alpha, work[TAU + j])[0]
        slowed = r0**4 + tau * tau * r0 * (1.0 - alpha * r0)
        guess = tau * alpha if alpha > 0.0 else tau / math.sqrt(math.sqrt(slowed))
        reach = work[REACH + j] = math.sqrt(SERIES_LIMIT / abs(alpha))
        work[CHI + j] = _clip(guess, reach)


@routine
def step_block(work: Floats, count: int) -> int:
    """Take one step in each lane, and count the lanes that need another."""
    moving = 0
    for j in range(count):
        r0, sigma, alpha = work[RADIUS + j], work[SIGMA + j], work[ALPHA + j]
        tau, chi = work[TAU + j], work[CHI + j]
        u = universal_series(chi, alpha)
        step = laguerre_step(r0, sigma, alpha, tau, u)
        last = is_last(step, chi, alpha, radius_at(r0, sigma, u))
        terms = time_terms(r0, sigma, u)
        # The lower bound on the terms catches a zero step that comes of overflow.
        sound = (0.5 * abs(tau) <= terms) & (terms <= MOST_CANCELLATION * abs(tau))
        _, u1, u2, _ = polish(u, alpha, step)
        work[U1 + j] = u1 if last & sound else math.nan
        work[U2 + j], work[ROOT + j] = u2, chi + step
        after = work[CHI + j] = _clip(chi + (0.0 if last else step), work[REACH + j])
        moving += abs(after - chi) > 0.0
    return moving


@inline
def _clip(chi: float, reach: float) -> float:
    """Keep chi where the series holds. That also tames the overshoot of a first step."""
    return math.copysign(reach, chi) if abs(chi) > reach else chi
