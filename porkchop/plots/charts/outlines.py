"""Smooth curves between the cells of a map, in place of the staircases that their edges make.

A curve is an array of points (row, column), in fractions of cells.
"""

from collections.abc import Callable, Iterator
from typing import cast

import contourpy
import numpy as np

from porkchop.base.aliases import Array, Floats, Indices, Mask

BLUR = 5.0  # Cells along a curve, over which its steps are evened out.
SLACK = 0.48  # A curve may move this far from midway between two cells, and so passes neither.
LEAST_POINTS = 12  # A shorter curve is left as it is.
MOST_CURVES = 400  # Beyond the longest so many, they are specks.
ROUGH = 0.6  # Bands of colour. A map that bends more than this in one cell is drawn ragged.
LEAST_JUMP = 0.05  # Bands of colour. A smaller step in a map could hardly be seen.
MOST_COVERED = 0.2  # Of the cells. With seams beside more, there would be little map left.
COVER = 1.1  # The half-width of a seam, in widths of a square of cells.

Place = Callable[[Floats], Floats]  # From values to bands of colour.

_TAPS = np.exp(-0.5 * (np.arange(-3 * BLUR, 3 * BLUR + 1) / BLUR) ** 2)
_TAPS /= _TAPS.sum()


def region(mask: Mask) -> list[Floats]:
    """Closed curves that hold just the cells of a mask. Those of holes run the other way."""
    tracer = contourpy.contour_generator(z=mask.T.astype(float), fill_type="ChunkCombinedOffset")
    (points,), (offsets,) = cast(tuple[list[Floats | None], list[Indices]], tracer.filled(0.5, 1.5))
    rings = [] if points is None else np.split(points, offsets[1:-1])
    rings.sort(key=len, reverse=True)
    return [_smooth_ring(ring, mask.shape) for ring in rings[:MOST_CURVES]] + rings[MOST_CURVES:]


def seams(families: Array, values: Floats, place: Place) -> list[Floats]:
    """Closed strips that cover the ragged contours where one family of transfers meets another.

    They also cover the edges of the `values` that are NaN. A strip tapers to nothing where the map
    runs smoothly from one family into the next.
    """
    known = np.isfinite(values)
    sides = _sides(families) + [known] * (not known.all())
    curves = [curve for side in sides for curve in _borders(side)]
    if sum(map(len, curves)) > MOST_COVERED * values.size:
        return []
    curves.sort(key=len, reverse=True)
    return [strip for curve in curves[:MOST_CURVES] for strip in _strips(curve, values, place)]


def borders(families: Array, shown: Mask) -> list[Floats]:
    """The curves along which one family of cells meets another, as far as both are `shown`."""
    curves = [curve for side in _sides(families) for curve in _borders(side, shown)]
    return [_smooth(curve) for curve in sorted(curves, key=len, reverse=True)[:MOST_CURVES]]


def placed(curve: Floats, x: Floats, y: Floats) -> Floats:
    """A curve's points on a map whose rows stand at `x` and whose columns stand at `y`."""
    across = np.interp(curve[:, 0], np.arange(len(x)), _evened(x))
    return np.column_stack([across, np.interp(curve[:, 1], np.arange(len(y)), _evened(y))])


def _evened(axis: Floats) -> Floats:
    """A thinned axis has steps of two lengths, which would put ripples in a curve."""
    even = _blurred(axis[:, None])[:, 0]
    return even if np.abs(even - axis).max() < np.median(np.diff(axis)) else axis


def _sides(families: Array) -> list[Mask]:
    """Masks whose edges, taken together, part every family from every other."""
    differing = np.bitwise_or.reduce(families, None) & ~np.bitwise_and.reduce(families, None)
    bits = (1 << bit for bit in range(int(differing).bit_length()))
    return [families & bit != 0 for bit in bits if differing & bit]


def _borders(mask: Mask, shown: Mask | None = None) -> list[Floats]:
    z = mask.astype(float) if shown is None else np.where(shown, mask, np.nan)
    tracer = contourpy.contour_generator(z=z.T, line_type="Separate", corner_mask=False)
    return [np.asarray(line) for line in tracer.lines(0.5) if len(line) >= LEAST_POINTS]


def _strips(steps: Floats, values: Floats, place: Place) -> Iterator[Floats]:
    across = _across(steps)
    cells = (steps + np.array([-1.5, -0.5, 0.5, 1.5])[:, None, None] * across).round()
    rows, columns = cells.clip(0, np.subtract(values.shape, 1)).astype(np.intp).T
    bands = place(values[rows, columns])
    before, over, after = np.abs(np.diff(bands)).T
    rough = np.abs(np.diff(bands, 2)).max(axis=1) > ROUGH
    rough |= over > 2 * (before + after) + LEAST_JUMP
    rough |= np.isnan(bands[:, 1]) != np.isnan(bands[:, 2])
    if not rough.any():
        return
    near = np.convolve(np.pad(rough, len(_TAPS) // 2, "edge"), _TAPS, "valid")
    curve = _smooth(steps)
    tangent = np.gradient(_blurred(curve), axis=0)
    normal = tangent[:, ::-1] * (-1, 1) / np.hypot(*tangent.T).clip(1e-9)[:, None]
    reach = normal * (COVER * np.abs(normal).sum(axis=1) * np.minimum(5 * near, 1))[:, None]
    ends = np.flatnonzero(np.diff(near > 0, prepend=False, append=False))
    for part in map(slice, ends[::2], ends[1::2]):
        left, right = (curve + reach)[part], (curve - reach)[part]
        yield np.vstack([left, right[::-1], left[:1]])


def _smooth_ring(ring: Floats, shape: tuple[int, ...]) -> Floats:
    """Each stretch between the points where it follows the frame is smoothed on its own."""
    (framed,) = np.nonzero(((ring == 0) | (ring == np.subtract(shape, 1))).any(axis=1))
    if not len(framed):
        return _smooth(ring)
    ring = np.vstack([ring[framed[0] : -1], ring[: framed[0] + 1]])
    framed = np.append(framed - framed[0], len(ring) - 1)
    for index in np.flatnonzero(np.diff(framed) > 1):
        part = slice(framed[index], framed[index + 1] + 1)
        ring[part] = _smooth(ring[part])
    return ring


def _smooth(steps: Floats) -> Floats:
    """Slide each point, between the two cells that it parts, onto a blurred copy of the curve."""
    if len(steps) < LEAST_POINTS:
        return steps
    once = _blurred(steps)
    even = 2 * once - _blurred(once)  # This puts back what blurring takes from a bend.
    across, normal = _across(steps), np.gradient(even, axis=0)[:, ::-1] * (-1, 1)
    slope = (across * normal).sum(axis=1)
    slide = ((even - steps) * normal).sum(axis=1) / np.where(slope == 0, np.inf, slope)
    if _is_closed(steps):
        slide[-1] = slide[0]
    return np.asarray(steps + slide.clip(-SLACK, SLACK)[:, None] * across)


def _across(steps: Floats) -> Floats:
    """For each point midway between two cells, the step from the one to the other."""
    return np.asarray(np.round(2 * steps) % 2)


def _is_closed(curve: Floats) -> bool:
    return bool((curve[0] == curve[-1]).all())


def _blurred(curve: Floats) -> Floats:
    reach = len(_TAPS) // 2
    if closed := _is_closed(curve):
        longer = curve[np.arange(-reach, len(curve) + reach) % (len(curve) - 1)]
    else:
        longer = np.pad(curve, ((reach, reach), (0, 0)), "reflect", reflect_type="odd")
    blurred = np.column_stack([np.convolve(side, _TAPS, "valid") for side in longer.T])
    if closed:
        blurred[-1] = blurred[0]
    return blurred
