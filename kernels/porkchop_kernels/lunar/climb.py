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

from porkchop_kernels.jit import inline, routine

NEAR_PARABOLA = 0.05  # Of tan^2(E / 2). Below it the two terms of T cancel, and a series serves.
TERMS = 13
TOLERANCE = 1e-9  # Of a step of Newton's method, which leaves an error of about its square.
MOST_STEPS = 100  # Enough for bisection alone.


@inline
def flight_time(x: float, k: float, revs: int) -> float:
    u = (1 - x) * (1 + x)
    z = k * k * u / (x * x)
    if revs == 0 and x > 0 and abs(z) < NEAR_PARABOLA:
        series = 0.0  # (1 - atan(sqrt(z)) / sqrt(z)) / z
        for n in range(TERMS, 0, -1):
            series = 1 / (2 * n + 1) - z * series
        return 2 * k / x * (1 - k * k * series / (x * x))
    root = math.sqrt(abs(u))
    half = math.atan2(k * root, x) + math.pi * revs if u > 0 else math.atanh(k * root / x)
    return 2 * (half / root - k * x) / u


@inline
def slope(x: float, k: float, time: float) -> float:
    """dT/dx. It loses digits beside the parabola, which costs only a step or two."""
    u = (1 - x) * (1 + x)
    return (3 * x * time - 2 * k + 2 * k * ((k * k - 1) * x * x - 1) / (x * x + k * k * u)) / u


@routine
def solve_climb(time: float, k: float, revs: int, long_period: bool) -> float:
    """The x for a time T. NaN if that is too short for so many revolutions."""
    if revs == 0:
        return _root(time, k, 0, -1.0, 2 * k / time, (math.pi / time) ** (2 / 3) - 1)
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
    """Newton's method on 1 / T, kept between an x that is too `slow` and one too `quick`."""
    for _ in range(MOST_STEPS):
        if not (x - slow) * (x - quick) < 0:
            x = (slow + quick) / 2
        here = flight_time(x, k, revs)
        slow, quick = (x, quick) if here > time else (slow, x)
        step = (here - time) * here / (time * slope(x, k, here))
        if abs(step) < TOLERANCE * (1 + x) * min(1.0, 1e3 * abs(1 - x)):
            return x - step
        if here == time or abs(slow - quick) < 1e-15 * max(1.0, x):
            break
        x -= step
    return x
