"""What a map shows, as plain arrays and text, for Matplotlib or anything else to draw."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Array, Mask
from porkchop.base.errors import PorkchopError
from porkchop.base.messages import say
from porkchop.plots.charts.layer import Layer


class Mark(NamedTuple):
    """A marked point, and the fill's `value` for it. A note may be cut to its first line."""

    x: np.datetime64
    y: np.datetime64 | float
    note: str = ""
    best: bool = True
    value: float = math.nan


class Track(NamedTuple):
    """A path across the map, such as a launch period, and its entry in the key."""

    x: Array
    y: Array
    label: str


@dataclass(frozen=True)
class Chart:
    """A whole map. `x` is departure dates, and `y` dates or durations in days; both increase.

    Notes keep off the lobes of `cost`, if that is not the fill. `ridge` holds the cells that no
    label may cover, `unsolved` those to grey out, and `excluded` those to hatch.
    """

    x: Array
    y: Array
    y_label: str
    title: str
    fill: Layer
    lines: Sequence[Layer] = ()
    marks: Sequence[Mark] = ()
    cost: Layer | None = None
    ridge: Mask | None = None
    unsolved: Mask | None = None
    excluded: Mask | None = None
    excluded_label: str = ""
    track: Track | None = None

    def __post_init__(self) -> None:
        if len(self.fill.levels) < 2 and not self.fill.quantity.discrete:
            raise PorkchopError(say("{levels} must be two or more: colour fills between them."))
