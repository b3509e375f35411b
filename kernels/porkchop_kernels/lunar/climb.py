"""The conic that climbs from a periapsis at the radius p to the radius r in a given time.

The ellipse whose apoapsis is r has the semi-major axis s = (r + p) / 2. Any other conic has
a = s / u, with u = 1 - x^2, and the radial speed x sqrt(2 mu (r - p)) / r on reaching r. So x is 0
for Hohmann's transfer, negative if the craft is falling again, and over 1 on a hyperbola, much as
Lancaster and Blanchard's x is. With k^2 = (r - p) / (r + p) and N whole revolutions, Kepler's
equation gives the time, in units of sqrt(s^3 / mu):

    T = ((E + 2 pi N) / sqrt(u) - 2 k x) / u,    where tan(E / 2) = k sqrt(u) / x.

With N = 0 it falls steadily as x rises. Otherwise it has one minimum, at a positive x.
"""

import math

from porkchop_kernels.jit import inline, routine, stage
from porkchop_kernels.lambert.block import whole_groups
from porkchop_kernels.lambert.time_equation import polynomial
from porkchop_kernels.vectors import Floats

# (1 - atan(t) / t) / t^2, as a polynomial in t^2. It is exact to rounding while t^2 < SMALL.
SERIES = tuple((-1) ** n / (2 * n + 3) for n in range(12))
SMALL = 0.05
HALVINGS = 5  # They bring tan^2 of E / 2, or of a hyperbola's half anomaly, under SMALL.
TOLERANCE = 1e-9  # Of a step of Newton's method, which leaves an error of about its square.
VECTOR_STEPS = 4  # Enough for most flights from a low orbit.
MOST_STEPS = 100  # Enough for bisection alone.


@inline
def flight_time(x: float, k: float, revs: int) -> float:
    """T. Halving the angle takes only square roots, and so can be vectorised, as atan cannot."""
    u = (1 - x) * (1 + x)
    rise = k * k * u  # E / 2 is the angle of the point (x, sqrt(rise)).
    length = math.sqrt(x * x + rise)
    run = x + length if x > 0 else rise / (length - x)
    for _ in range(HALVINGS - 1):
        run += math.sqrt(run * run + rise)
    # Beside the parabola the two terms of T cancel, and the series is taken of the whole angle.
    near = (revs == 0) & (x > 0) & (abs(rise) < SMALL * x * x)
    inverse = 1 / (x if near else run)
    rest: float = polynomial(SERIES, rise * inverse * inverse) * inverse * inverse
    half = 2**HALVINGS * k * inverse * (1 - rise * rest)
    if revs:
        half += math.pi * revs / math.sqrt(u)
    return 2 * k * inverse * (1 - k * k * rest) if near else 2 * (half - k * x) / u


@inline
def slope(x: float, k: float, time: float) -> float:
    """dT/dx. It loses digits beside the parabola, which costs only a step or two."""
    u = (1 - x) * (1 + x)
    return (3 * x * time - 2 * k + 2 * k * ((k * k - 1) * x * x - 1) / (x * x + k * k * u)) / u


@stage
def approach(times: Floats, ks: Floats, xs: Floats, steps: Floats, count: int) -> None:
    """The vectorised loops, which leave each x for no revolutions, and the last step to it."""
    for j in range(whole_groups(count)):
        xs[j] = _guess(times[j])
    for _ in range(VECTOR_STEPS):
        for j in range(whole_groups(count)):
            steps[j] = _step(xs[j], ks[j], flight_time(xs[j], ks[j], 0), times[j])
            xs[j] -= steps[j]


@routine
def solve_direct(times: Floats, ks: Floats, xs: Floats, steps: Floats, count: int) -> None:
    """Fill `xs` for no revolutions. What `approach` leaves unfinished is solved with care.

    Each array is a block of lanes, of which the first `count` are in use.
    """
    approach(times, ks, xs, steps, count)
    for j in range(count):
        if times[j] > 0 and ks[j] > 0 and not _is_last(steps[j], xs[j]):
            xs[j] = solve_climb(times[j], ks[j], 0, False)


@routine
def solve_climb(time: float, k: float, revs: int, long_period: bool) -> float:
    """The x for a time T. NaN if that is too short for so many revolutions."""
    if revs == 0:
        return _root(time, k, 0, -1.0, 2 * k / time, _guess(time))
    between = _quick_enough(time, k, revs)
    if math.isnan(between):
        return math.nan
    end = 1.0 if long_period else -1.0
    return _root(time, k, revs, end, between, (end + between) / 2)


@routine
def _quick_enough(time: float, k: float, revs: int) -> float:
    """An x whose T is no more than `time`, and so lies between the two roots; or NaN."""
    x, low, high = 0.0, 0.0, 1.0
    while time > math.tau * revs and high - low > TOLERANCE:
        here = flight_time(x, k, revs)
        if here <= time:
            return x
        low, high = (x, high) if slope(x, k, here) < 0 else (low, x)
        x = (low + high) / 2
    return math.nan


@routine
def _root(time: float, k: float, revs: int, slow: float, quick: float, x: float) -> float:
    """Newton's method, kept between an x that is too `slow` and one too `quick`."""
    for _ in range(MOST_STEPS):
        if not (x - slow) * (x - quick) < 0:
            x = (slow + quick) / 2
        here = flight_time(x, k, revs)
        slow, quick = (x, quick) if here > time else (slow, x)
        step = _step(x, k, here, time)
        if _is_last(step, x):
            return x - step
        if here == time or abs(slow - quick) < 1e-15 * max(1.0, x):
            break
        x -= step
    return x


@inline
def _guess(time: float) -> float:
    """(pi / T)^(3/4) - 1, which is right at Hohmann's transfer, and has nearly the right slope."""
    ratio = math.pi / time
    return math.sqrt(ratio * math.sqrt(ratio)) - 1


@inline
def _step(x: float, k: float, here: float, time: float) -> float:
    """Newton's on 1 / T, which is nearly straight. `here` is T at x."""
    return (here - time) * here / (time * slope(x, k, here))


@inline
def _is_last(step: float, x: float) -> bool:
    """T has a pole at -1, and its slope is rough beside 1."""
    return abs(step) < TOLERANCE * (1 + x) * min(1.0, 1e3 * abs(1 - x))
