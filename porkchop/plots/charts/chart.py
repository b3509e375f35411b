"""What a map shows, as plain arrays and text, for Matplotlib or anything else to draw."""

import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porkchop.base.aliases import Floats, Mask
from porkchop.base.errors import PorkchopError
from porkchop.plots.charts import wording
from porkchop.plots.charts.levels import (
    MOST_LEVELS,
    even_levels,
    given_levels,
    spanning_levels,
    valley_levels,
)
from porkchop.plots.charts.seams import jumps, recentred

Scale = Literal["cost", "even", "signed", "circular", "duration", "category"]
Coordinate = np.datetime64 | float

MOST_CONTOURS = 130  # Across a map's width: about one to a millimetre.
TAILS = 0.01, 0.99  # An angle swings wildly in the few cells beside the ridge.


@dataclass(frozen=True)
class Field:
    """One quantity over a map, of shape (x, y), with its contour levels. NaN is left blank."""

    values: Floats
    levels: Floats
    label: str
    unit: str
    scale: Scale
    spell: Callable[[float], str] = wording.number

    @property
    def heading(self) -> str:
        return wording.heading(self.label, self.unit)

    @property
    def valley(self) -> Mask:
        """The cells at or under the top level."""
        return np.asarray(self.values <= self.levels[-1])

    @property
    def crowded(self) -> bool:
        """Whether the valley's contours lie too close to tell apart, as over many opportunities."""
        band = np.where(self.valley, np.searchsorted(self.levels, self.values), len(self.levels))
        crossed = [np.abs(np.diff(band, axis=n)).sum() * band.shape[n] for n in (0, 1)]
        return bool(np.hypot(*crossed) > MOST_CONTOURS * self.valley.sum())

    def level_text(self, level: float) -> str:
        return self.spell(level % 360 if self.scale == "circular" else level)


@dataclass(frozen=True)
class Mark:
    """A marked point and its note, whose first line alone is shown where room is short."""

    x: Coordinate
    y: Coordinate
    note: str = ""
    best: bool = True


@dataclass(frozen=True)
class Track:
    """A path across the map, such as a launch period, and its entry in the key."""

    x: NDArray[Any]
    y: NDArray[Any]
    label: str


@dataclass(frozen=True)
class Chart:
    """A whole map. An axis is increasing, and holds datetime64 dates or durations in days.

    Notes keep off the valley of `cost`, if that is not the fill. `ridge` holds the cells that no
    label may cover, `unsolved` those to grey out, and `excluded` those to hatch.
    """

    x: NDArray[Any]
    y: NDArray[Any]
    fill: Field
    lines: Sequence[Field] = ()
    marks: Sequence[Mark] = ()
    cost: Field | None = None
    ridge: Mask | None = None
    unsolved: Mask | None = None
    excluded: Mask | None = None
    excluded_label: str = "Excluded"
    track: Track | None = None
    x_label: str = "Departure"
    y_label: str = "Arrival"
    title: str = ""

    def __post_init__(self) -> None:
        if len(self.fill.levels) < 2 and self.fill.scale != "category":
            raise PorkchopError("levels must be two or more, since colour fills between them.")


def fit_field(
    values: ArrayLike,
    label: str,
    unit: str,
    scale: Scale = "cost",
    *,
    levels: ArrayLike | None = None,
    focus: Mask | None = None,
    spanning: bool = False,
) -> Field:
    """A `Field` with levels fitted to the cells in `focus`, or to all.

    `levels` is a rough count or the levels themselves. A duration comes in days and leaves in the
    unit that suits it. A circular angle loses the cells along its 360-degree jump. A cost's
    levels resolve its own valley, unless `spanning` spreads them over all of `focus`.

    >>> fit_field([[0.03, 0.05], [0.04, 0.06]], "flight time", "days", "duration", levels=3).levels
    array([ 40.,  60.,  80., 100.])
    """
    array = np.array(values, dtype=np.float64)
    array[np.isinf(array)] = np.nan
    known = np.isfinite(array)
    focus = known & focus if focus is not None and (known & focus).any() else known
    length = 1.0
    if scale == "duration":
        unit, length = wording.time_unit(array[focus].max(initial=0))
    elif unit == "km" and array[focus].max(initial=0) > 2e6:
        unit, length = "million km", 1e6
    array /= length
    if scale == "circular":
        array = recentred(array, focus)

    count = 10
    if isinstance(levels, numbers.Integral) and 1 <= int(levels) <= MOST_LEVELS:
        count, levels = int(levels), None
    if scale == "category":
        chosen = np.unique(array[known])
    elif levels is None and scale == "cost" and spanning:
        chosen = spanning_levels(array[focus], count)
    elif levels is None and scale == "cost":
        chosen = valley_levels(
            array[focus], count, squared=unit == "km²/s²", curve=1 in array.shape
        )
    elif levels is None:
        angles = unit == "deg" and bool(focus.any())
        bulk = np.quantile(array[focus], TAILS) if angles else array[focus]
        chosen = even_levels(bulk, count, degrees=angles)
    else:
        chosen = given_levels(levels) / length
        if scale == "circular":
            start = (chosen[0] + chosen[-1]) / 2 - 180
            array = (array - start) % 360 + start
    if scale == "circular":
        array[jumps(array, 180)] = np.nan
    return Field(array, chosen, label, unit, scale)
