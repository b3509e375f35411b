"""One part of a tour's cost map, as a smooth surface that can be contoured.

A flyby needs the least burn on dates that fall between those of the search. So each cell costs a
little too much, by an amount that jumps from cell to cell, and contours of the raw numbers have
teeth. The surface follows the lower envelope of the cells, smoothed over a small part of a lobe.

Positions are in steps of the search: a `launch` index, and an `end` index of the final arrival.
The index of a duration is `end - launch`.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.interpolate import PchipInterpolator

from porkchop.base.aliases import Floats, Indices, Mask

STRENGTHS = 0.045, 0.07, 0.1, 0.14  # Of a lobe's usual width. The first that is enough is used.
MOST_LOBES, LEAST_FILL = 12, 0.2  # In one frame, and the share of it that they must cover.
LEAST_BLUR = 0.4  # Cells.
CLIFF = 0.3  # A lobe that ends with this share of the colour scale unused is cut off.
LEAST_CUT = 0.3  # The share of a lobe's launch dates that a limit must cut, or it is not drawn.
FINE = 500  # Fewer cells than this along an axis are interpolated with curves.
CONNECTED = np.ones((3, 3), bool)


class Scale(NamedTuple):
    """The lowest cost, and the highest that has a colour."""

    low: float
    top: float

    def at(self, share: float) -> float:
        """The cost that is this share of the way up."""
        return self.low + share * (self.top - self.low)


class Surface:
    """The costs about some `lobes`, which are cells of `costs`, indexed (launch, duration).

    It has the true cost at each of the cells `best`. A lobe that ends abruptly at a duration over
    `longest` is taken to be cut off by the flight times searched. Only `flybys` make costs rough.
    """

    def __init__(
        self, costs: Floats, lobes: Mask, scale: Scale, best: Indices, longest: float, flybys: bool
    ) -> None:
        launch, duration = np.nonzero(lobes)
        self._durations = costs.shape[1]
        self._cut = _cut_off(costs, lobes, scale, longest)
        if self._cut is not None:
            self._cut[best[:, 0]] = np.maximum(self._cut[best[:, 0]], best.sum(axis=1))
        # Twice the lobes' size holds any frame that is drawn about them.
        launches, ends = (_about(index) for index in (launch, launch + duration))
        launches = launches[(launches >= 0) & (launches < len(costs))]
        self._corner = launches[0], ends[0]
        last = np.maximum(self.last_duration(launches).astype(np.intp), 0)[:, None]
        cells = costs[launches[:, None], (ends - launches[:, None]).clip(0, last)]
        ceiling = scale.at(1.5)
        cells = np.fmin(cells, ceiling)
        for strength in STRENGTHS if flybys else [0]:
            blur = np.maximum(strength * _widths(cells <= scale.top), LEAST_BLUR)
            self._values = _smoothed(cells, ceiling, blur)
            if not _is_speckled(self._values, scale):
                break
        for row, column in best:
            self._pin((row - launches[0], row + column - ends[0]), costs[row, column], blur)

    def last_duration(self, launch: Floats | Indices) -> Floats:
        """The longest duration that was searched, for each of these launches."""
        if self._cut is None:
            return np.full(np.shape(launch), self._durations - 1.0)
        ends = np.interp(launch, np.arange(len(self._cut)), self._cut)
        return np.asarray(np.minimum(ends - launch, self._durations - 1))

    def at(self, launch: Floats, end: Floats) -> Floats:
        """The cost at any positions, and NaN at those with a duration that was not searched."""
        launch, end = np.broadcast_arrays(launch, end)
        fine, zoom = self._values, -(-FINE // np.array(self._values.shape))
        for axis, size in enumerate(fine.shape):  # A monotone cubic adds no minimum of its own.
            between = np.linspace(0, size - 1, (size - 1) * zoom[axis] + 1)
            fine = PchipInterpolator(np.arange(size), fine, axis)(between)
        where = [zoom[0] * (launch - self._corner[0]), zoom[1] * (end - self._corner[1])]
        values = ndimage.map_coordinates(fine, where, order=1, mode="nearest")
        searched = (end - launch > -1e-6) & (end - launch < self.last_duration(launch) + 1e-6)
        return np.where(searched, values, np.nan)

    def _pin(self, cell: tuple[int, int], cost: float, blur: Floats) -> None:
        """Smoothing may lift the floor of a valley, so press it back down about its lowest cell."""
        row, column = (
            np.exp(-(((np.arange(size) - middle) / (3 * width)) ** 2) / 2)
            for size, middle, width in zip(self._values.shape, cell, blur, strict=True)
        )
        excess = self._values[cell] - cost
        self._values = np.maximum(
            self._values - max(excess, 0) * np.outer(row, column), np.minimum(self._values, cost)
        )


def lobes_near(costs: Floats, cell: Indices, scale: Scale) -> Mask:
    """The lobe that holds a cell, with deep ones on its launch dates that leave a frame full."""
    labels = ndimage.label(costs <= scale.top, CONNECTED)[0]
    lobes = np.asarray(labels == labels[tuple(cell)])
    deep = lobes.any(axis=1, keepdims=True) & (costs <= scale.at(0.5))
    by_depth = dict.fromkeys(labels[deep][costs[deep].argsort()])
    for label in list(by_depth)[:MOST_LOBES]:
        launch, duration = np.nonzero(more := lobes | (labels == label))
        if len(launch) >= LEAST_FILL * (np.ptp(launch) + 1) * (np.ptp(launch + duration) + 1):
            lobes = more
    return lobes


def _is_speckled(values: Floats, scale: Scale) -> bool:
    """Whether the lobes hold more separate minima than a porkchop plot would."""
    levels = (scale.at(share) for share in (1, 0.5, 0.3, 0.2, 0.1, 0.05))
    lobes, *islands = (ndimage.label(values <= level)[1] for level in levels)
    return bool(max(islands) > lobes + 2)


def _about(index: Indices) -> Indices:
    room = np.ptp(index) // 2 + 4
    return np.arange(index.min() - room, index.max() + room + 1)


def _widths(inside: Mask) -> Floats:
    """The usual length of a run of cells along each axis."""
    starts = (np.diff(inside, axis=axis, prepend=False) & inside for axis in (0, 1))
    return np.array([inside.sum() / max(each.sum(), 1) for each in starts])


def _smoothed(cells: Floats, ceiling: float, blur: Floats) -> Floats:
    """Cells at the `ceiling` only shape a lobe's outline, so that a cliff stays a cliff."""
    cells = ndimage.grey_opening(cells, 2 * np.floor(1.5 * blur).astype(int) + 1, mode="nearest")
    inside = cells < ceiling
    share = ndimage.gaussian_filter(1.0 * inside, blur, mode="nearest")

    def average(values: Floats) -> Floats:
        total = ndimage.gaussian_filter(values * inside, blur, mode="nearest")
        return np.asarray(total / np.maximum(share, 1e-9))

    mean = average(cells)
    mean += average(cells - mean)  # Tukey's "twicing" gives back the depth that one pass takes.
    mean = np.maximum(mean, ndimage.minimum_filter(cells, 2 * np.ceil(2 * blur).astype(int) + 1))
    return np.asarray(mean + (ceiling - mean) * np.clip(1 - share / 0.6, 0, 1))


def _cut_off(costs: Floats, lobes: Mask, scale: Scale, longest: float) -> Floats | None:
    """If the lobes end at a cliff, the index of the last arrival for each launch of the map."""
    (rows,) = np.nonzero(lobes.any(axis=1))
    last = costs.shape[1] - 1 - lobes[rows, ::-1].argmax(axis=1)
    cut = (costs[rows, last] < scale.at(1 - CLIFF)) & (last >= longest)
    if cut.mean() < LEAST_CUT or (last[cut] == costs.shape[1] - 1).all():
        return None
    ends = np.interp(np.arange(len(costs)), rows[cut], (rows + last)[cut])
    ends[rows] = np.maximum(ends[rows], rows + last)
    return np.asarray(ndimage.gaussian_filter1d(ndimage.minimum_filter1d(ends, 5), 2))
