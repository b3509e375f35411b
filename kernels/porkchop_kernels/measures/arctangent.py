"""The arctangent with no branch and no library call, so that a loop of them can be vectorised."""

from typing import Any

import numpy as np

from porkchop_kernels.measures.portable import choose, portable

RADIAN = 57.29577951308232
# (atan(t) / t - 1) / t^2 in degrees, as a polynomial in t^2 <= 1/4, highest power first. It is
# mpmath's `chebyfit`, and is within a tenth of an ulp of the angle.
SERIES = (
    0.6390145629744164,
    -1.6589145686661717,
    2.454309810414694,
    -2.9550391249442765,
    3.3612550425785033,
    -3.8187939892590923,
    4.407305064341482,
    -5.208704523758755,
    6.366197654364205,
    -8.185111358090444,
    11.459155902611652,
    -19.098593171027435,
)


@portable
def arctangent(y: Any, x: Any) -> Any:
    """The angle of the point (x, y) in degrees, from -180 to 180; 0 at the origin."""
    up, across = np.abs(y), np.abs(x)
    steep = up > across
    low, high = choose(steep, across, up), choose(steep, up, across)
    # Beyond a slope of 1/2, count from the diagonal. The difference is then exact.
    diagonal = low + low > high
    below = choose(diagonal, low + high, high)
    t = choose(diagonal, low - high, low) / choose(below == 0.0, 1.0, below)
    square, series = t * t, SERIES[0]
    for k in range(1, len(SERIES)):
        series = series * square + SERIES[k]
    angle = t * RADIAN + t * square * series + choose(diagonal, 45.0, 0.0)
    angle = choose(steep, 90.0 - angle, angle)
    angle = choose(x < 0.0, 180.0 - angle, angle)
    return choose(y < 0.0, -angle, angle)
