"""The Pareto front: the results that no other beats on two quantities at once."""

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices
from porkchop.base.quantity import Quantity

DAY_DECIMALS = 8  # A millisecond. Equal flights from two dates may differ by a microsecond.


def as_cost(quantity: Quantity, values: Array) -> Floats:
    """Numbers whose lowest is the quantity's best, with NaN for no value."""
    if values.dtype.kind == "M":
        values = (values - np.datetime64("2000-01-01")) / np.timedelta64(1, "s")
    elif quantity.kind == "duration":
        values = values.round(DAY_DECIMALS)
    return quantity.sign * values.astype(np.float64)


def unbeaten(x: Floats, y: Floats) -> Indices:
    """The points for which no other is lower in one cost and no higher in the other.

    They come in order of `x`. Of equal points the first stands for all, and NaN takes no part.

    >>> unbeaten(np.array([3.0, 1.0, 2.0, 2.0]), np.array([1.0, 5.0, 6.0, 4.0])).tolist()
    [1, 3, 0]
    """
    (known,) = np.nonzero(np.isfinite(x) & np.isfinite(y))
    if len(known):  # The best in each cost beats most points, which then need no sorting.
        a, b = x[known], y[known]
        known = known[(a <= a[b.argmin()]) & (b <= b[a.argmin()])]
    order = known[np.lexsort((y[known], x[known]))]
    lowest = np.minimum.accumulate(y[order])
    return order[np.diff(lowest, prepend=np.inf) < 0]
