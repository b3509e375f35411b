"""Where a map is not continuous, and so must not be contoured or labelled."""

import numpy as np

from porkchop.base.aliases import Array, Floats, Mask

ENDS = [0, -1]


def jumps(v: Array, limit: float = 0.0) -> Mask:
    """The cells that differ by more than `limit` from a neighbour before them, diagonals included.

    With these cells masked, no two corners of a square or triangle of cells differ by more.
    """
    found = np.zeros(v.shape, dtype=bool)
    found[1:] |= np.abs(v[1:] - v[:-1]) > limit
    found[:, 1:] |= np.abs(v[:, 1:] - v[:, :-1]) > limit
    found[1:, 1:] |= np.abs(v[1:, 1:] - v[:-1, :-1]) > limit
    found[1:, :-1] |= np.abs(v[1:, :-1] - v[:-1, 1:]) > limit
    return found


def is_plane(x: Floats, y: Floats, values: Floats) -> bool:
    """Whether the values at `x` by `y` have no seam, gap or bend, as is usual for flight times.

    >>> x, y = np.array([0.0, 1, 4]), np.array([5.0, 6, 9])
    >>> flight = y - x[:, None]
    >>> [is_plane(x, y, v) for v in (flight, flight**2, np.where(flight == 5, np.nan, flight))]
    [True, False, False]
    """
    across, up = np.interp(x, x[ENDS], values[ENDS, 0]), values[0, ENDS] - values[0, 0]
    error = values - across[:, None]
    error -= np.interp(y, y[ENDS], up)
    return bool(np.ptp(error) < 1e-6 * (np.ptp(across) + np.ptp(up)))


def mean_angle(degrees: Floats) -> float:
    return float(np.degrees(np.angle(np.exp(1j * np.radians(degrees)).sum())) % 360)


def wrapped(degrees: Floats, middle: float) -> Floats:
    """The same angles, with the 360-degree jump moved opposite to `middle`."""
    return (degrees - middle + 180) % 360 + middle - 180


def stranded(known: Mask) -> Mask:
    """The known cells that contours would miss, since they belong to no triangle of known cells."""
    padded = np.pad(known, 1).astype(np.uint8)
    spanned = padded[1:, 1:] + padded[1:, :-1] + padded[:-1, 1:] + padded[:-1, :-1] >= 3
    return known & ~(spanned[1:, 1:] | spanned[1:, :-1] | spanned[:-1, 1:] | spanned[:-1, :-1])
