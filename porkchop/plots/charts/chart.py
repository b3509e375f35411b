"""What a map shows, as plain arrays and text, for Matplotlib or anything else to draw."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices, Levels, Mask
from porkchop.base.errors import refusal
from porkchop.base.limits import whole_number
from porkchop.base.quantity import Quantity
from porkchop.model.quantities import AnyQuantity
from porkchop.plots.charts import levels as fit
from porkchop.plots.charts import outlines
from porkchop.plots.charts.captions import heading, tick_text
from porkchop.plots.charts.seams import jumps, mean_angle, wrapped
from porkchop.text.values import time_unit, value_text

FEW_CELLS = 150  # A map of no more shows its cells, since its contours are mostly guesswork.
MOST_CONTOURS = 130  # Across a map's width: about one to a millimetre.


class UnitHabits(NamedTuple):
    """How a unit is drawn, where that differs from a plain number."""

    steps: tuple[float, ...] = ()  # Round steps over 10, in place of 20, 50, 100.
    tail: float = 0.0  # The share of the cells, at each end, that sets no levels.
    millions: bool = False


# Across the ridge the arc's plane turns over, so angles swing wildly beside it.
HABITS = {"deg": UnitHabits((15, 30, 45, 90), 0.01), "km": UnitHabits(millions=True)}


def has_lobes(quantity: Quantity) -> bool:
    """Whether only its best values matter, as with a cost. The rest of its map is left white."""
    return not quantity.discrete and (quantity.kind == "cost" or quantity.highest)


@dataclass(frozen=True)
class Layer:
    """Values of shape (x, y) and their levels, in a `unit` that is `size` of the quantity's own."""

    quantity: AnyQuantity
    values: Floats
    levels: Floats
    unit: str
    size: float

    @property
    def heading(self) -> str:
        return heading(self.quantity.label, self.unit)

    @cached_property
    def rank(self) -> Indices:
        """How many levels are better than each cell: all of them, where it has no value."""
        sign = self.quantity.sign
        return np.searchsorted(sign * self.levels[::sign], sign * self.values)

    @property
    def lobes(self) -> Mask:
        """The cells that are no worse than the worst level."""
        return self.rank < len(self.levels)

    @cached_property
    def crowded(self) -> bool:
        """Whether the lobes' contours lie too close to tell apart, as over many opportunities."""
        crossed = [np.abs(np.diff(self.rank, axis=n)).sum() * self.rank.shape[n] for n in (0, 1)]
        return bool(np.hypot(*crossed) > MOST_CONTOURS * self.lobes.sum())

    @property
    def bands(self) -> tuple[Floats, Floats]:
        """The values to colour, and the colours' edges. Each whole number has a band to itself."""
        if not self.quantity.discrete:
            return self.values, self.levels
        return self.place(self.values), np.arange(max(len(self.levels), 1) + 1.0) - 0.5

    def place(self, values: Floats) -> Floats:
        """Where values lie among the levels, in bands of colour: from -1 to their number."""
        if self.quantity.discrete:
            return np.where(np.isnan(values), np.nan, self.levels.searchsorted(values))
        beyond = np.pad(self.levels, 1, "reflect", reflect_type="odd")
        if len(self.levels) == 1:  # A lone line has no neighbour to set the scale.
            beyond += np.array([-1, 0, 1]) * (abs(self.levels[0]) or 1)
        return np.asarray(np.interp(values, beyond, np.arange(len(beyond)) - 1.0))

    def holds(self, value: float) -> bool:
        """Whether a value of the quantity is no worse than the worst level."""
        sign = self.quantity.sign
        return bool(sign * self.drawn(value) <= (sign * self.levels).max())

    def drawn(self, value: float) -> float:
        """A value of the quantity, as `values` would hold it."""
        if self.quantity.kind == "circular":
            return float(wrapped(np.array(value), self.levels[[0, -1]].mean()))
        return value / self.size

    def level_text(self, level: float) -> str:
        if self.quantity.discrete:
            return value_text(self.quantity, level)
        return tick_text(level % 360 if self.quantity.kind == "circular" else level)

    def line_text(self, level: float) -> str:
        """The label on a contour. If some levels are negative, every label shows its sign."""
        signed = self.quantity.kind != "circular" and self.levels[0] < 0 < level
        return "+" * bool(signed) + self.level_text(level)


class Mark(NamedTuple):
    """A marked point, and the fill's `value` for it.

    A curve shows its `note` in a box. A map shows only its `tag`, and has its `entry` in the
    legend: by default the note on one line.
    """

    x: np.datetime64
    y: np.datetime64 | float
    note: str = ""
    best: bool = True
    value: float = math.nan
    tag: str = ""
    entry: str = ""

    @property
    def legend_text(self) -> str:
        return self.entry or self.note.replace("\n", ", ")


class Track(NamedTuple):
    """A path across the map, such as a launch period, and its entry in the legend."""

    x: Array
    y: Array
    label: str


@dataclass(frozen=True)
class Chart:
    """A whole map. `x` is departure dates, and `y` dates or durations in days; both increase.

    `ridge` holds the cells that no label may cover, `unsolved` those to grey out, and `excluded`
    those to hatch. `families` numbers the kinds of transfer, between which the fill may
    jump, and `solutions` the revolutions and branches, if there are several.
    """

    x: Array
    y: Array
    y_label: str
    title: str
    fill: Layer
    lines: Sequence[Layer] = ()
    marks: Sequence[Mark] = ()
    ridge: Mask | None = None
    unsolved: Mask | None = None
    excluded: Mask | None = None
    excluded_label: str = ""
    track: Track | None = None
    assumptions: str = ""
    families: Array | None = None
    solutions: Array | None = None
    unsolved_label: str = "No transfer"

    def __post_init__(self) -> None:
        if len(self.fill.levels) < 2 and not self.fill.quantity.discrete:
            raise refusal("{levels} must be two or more: colour fills between them.")

    def traced(self, lines: Layer) -> Floats:
        """The values to draw as lines. These stop at the ridge, where they would form beads."""
        whole = lines.quantity.kind == "duration" or lines.values.size <= FEW_CELLS
        return (
            lines.values
            if whole or self.ridge is None
            else np.where(self.ridge, np.nan, lines.values)
        )

    def creases(self) -> list[Floats]:
        """The curves on which the solution changes, where the map has colour."""
        if self.solutions is None or self.fill.crowded:
            return []
        fill = self.fill
        coloured = fill.lobes if has_lobes(fill.quantity) else np.isfinite(fill.values)
        return outlines.borders(self.solutions, coloured)

    def seams(self) -> list[Floats]:
        """Blank strips along the edges at which the fill jumps or ends, in fractions of cells."""
        if self.families is None or self.fill.values.size <= FEW_CELLS:
            return []
        return outlines.seams(self.families, self.fill.values, self.fill.place)


def fit_layer(
    quantity: AnyQuantity,
    values: Floats,
    levels: Levels | None = None,
    focus: Mask | None = None,
    *,
    spanning: bool = False,
) -> Layer:
    """A `Layer` with levels fitted to the cells in `focus`, or to all. NaN is left blank.

    A cost's levels resolve its own lobes, unless `spanning` spreads them over all of `focus`.
    An angle loses the cells at which it jumps by a whole turn.

    >>> from porkchop.model.quantities import Q
    >>> fit_layer(Q.tof, np.array([[0.03, 0.05], [0.04, 0.06]]), 3).levels  # In minutes.
    array([ 40.,  60.,  80., 100.])
    """
    habits = HABITS.get(quantity.unit, UnitHabits())
    values = np.where(np.isinf(values), np.nan, values)
    known = np.isfinite(values)
    focus = known & focus if focus is not None and (known & focus).any() else known
    unit, size = quantity.unit, 1.0
    if quantity.kind == "duration":
        unit, size = time_unit(values.max(initial=0, where=focus))
    elif habits.millions and values.max(initial=0, where=focus) > 2e6:
        unit, size = f"million {unit}", 1e6
    values /= size
    circular, sign = quantity.kind == "circular", quantity.sign
    if circular:
        values = wrapped(values, mean_angle(values[focus]))

    count, sample = 10 if levels is None else whole_number(levels) or 0, values[focus]
    if quantity.discrete:
        chosen = np.unique(values[known])
    elif not 1 <= count <= fit.MOST_LEVELS:
        chosen = fit.given_levels(levels) / size
        values = wrapped(values, chosen[[0, -1]].mean()) if circular else values
    elif not has_lobes(quantity):
        bulk = np.quantile(sample, [habits.tail, 1 - habits.tail]) if sample.size else sample
        chosen = fit.even_levels(bulk, count, habits.steps)
    elif spanning:
        chosen = sign * fit.spanning_levels(sign * sample, count)[::sign]
    else:
        shape = {"squared": quantity.squared, "curve": 1 in values.shape}
        chosen = sign * fit.valley_levels(sign * sample, count, **shape)[::sign]
    if circular:
        values[jumps(values, 180)] = np.nan
    return Layer(quantity, values, chosen + 0.0, unit, size)  # Adding 0 turns -0 into 0.
