"""Where a map is not continuous, and so must not be contoured or labelled."""

import numpy as np

from porkchop.base.aliases import Floats, Mask


def jumps(v: Floats, limit: float = 0.0) -> Mask:
    """The cells that differ by more than `limit` from a neighbour before them, diagonals included.

    With these cells masked, no two corners of a square or triangle of cells differ by more.
    """
    found = np.zeros(v.shape, dtype=bool)
    found[1:] |= np.abs(v[1:] - v[:-1]) > limit
    found[:, 1:] |= np.abs(v[:, 1:] - v[:, :-1]) > limit
    found[1:, 1:] |= np.abs(v[1:, 1:] - v[:-1, :-1]) > limit
    found[1:, :-1] |= np.abs(v[1:, :-1] - v[:-1, 1:]) > limit
    return found


def mean_angle(degrees: Floats) -> float:
    return float(np.degrees(np.angle(np.exp(1j * np.radians(degrees)).sum())) % 360)


def wrapped(degrees: Floats, middle: float) -> Floats:
    """The same angles, with the 360-degree jump moved opposite to `middle`."""
    return (degrees - middle + 180) % 360 + middle - 180


def softened(mask: Mask) -> Floats:
    """A field whose zero contour parts the mask's cells from the rest, without a staircase."""
    blur = mask - 0.5
    for _ in range(3):
        padded = np.pad(blur, 1, "edge")
        blur = (
            padded[2:, 1:-1] + padded[:-2, 1:-1] + padded[1:-1, 2:] + padded[1:-1, :-2] + blur
        ) / 5
    return np.asarray(np.where(mask, np.maximum(blur, 0.02), np.minimum(blur, -0.02)))


def stranded(known: Mask) -> Mask:
    """The known cells that contours would miss, since they belong to no triangle of known cells."""
    padded = np.pad(known, 1).astype(np.uint8)
    spanned = padded[1:, 1:] + padded[1:, :-1] + padded[:-1, 1:] + padded[:-1, :-1] >= 3
    return known & ~(spanned[1:, 1:] | spanned[1:, :-1] | spanned[:-1, 1:] | spanned[:-1, :-1])
