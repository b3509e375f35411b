"""The limits given to `where`: reading them, applying them, and saying why nothing meets them."""

import functools
import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Floats
from porkchop.base.constants import DAY
from porkchop.base.dates import to_seconds
from porkchop.base.durations import duration_seconds, in_units
from porkchop.base.errors import PorkchopError
from porkchop.model.cells import Cells
from porkchop.model.mission import Mission
from porkchop.model.quantities import NUMERALS, QUANTITIES, find_quantity, roman
from porkchop.text.values import format_date

DATES = ("depart", "arrive")
TIME_SLACK = 1e-5  # Seconds. A limit that falls on a grid line keeps it, whatever the rounding.
SLACK = {"depart": TIME_SLACK, "arrive": TIME_SLACK, "tof": TIME_SLACK / DAY}
FLAGS = {"true": 1.0, "yes": 1.0, "1": 1.0, "false": 0.0, "no": 0.0, "0": 0.0}


@dataclass(frozen=True)
class Constraint:
    """`low <= name <= high`, with None for an open end and dates in seconds past J2000.

    For a right ascension, `low > high` is the range that passes through 0. `among` lists
    the values allowed, if not all between the two are.
    """

    name: str
    low: float | None
    high: float | None
    among: tuple[float, ...] = ()

    def holds(self, cells: Cells) -> NDArray[np.bool_]:
        values = cells[self.name]
        if self.among:
            return self.miss(values) <= SLACK.get(self.name, 0.0)
        low, high = self._bounds
        return (
            (values >= low) | (values <= high) if low > high else (values >= low) & (values <= high)
        )

    def miss(self, values: Floats) -> Floats:
        """How far outside the limits each of these rejected values lies."""
        if self.among:
            return functools.reduce(np.minimum, (np.abs(values - one) for one in self.among))
        under, over = self._bounds[0] - values, values - self._bounds[1]
        if self.name in QUANTITIES and QUANTITIES[self.name].circular:
            return np.minimum(under % 360, over % 360)
        return np.maximum(under, over)

    def text(self, value: float) -> str:
        """A value of the constrained quantity, without its unit."""
        if self.name in DATES:
            return format_date(np.float64(value))
        quantity = QUANTITIES[self.name]
        return quantity.text(value) if quantity.discrete else f"{value:.6g}"

    @property
    def unit(self) -> str:
        return "" if self.name in DATES else QUANTITIES[self.name].unit

    def __str__(self) -> str:
        low, high = (None if end is None else self.text(end) for end in (self.low, self.high))
        if self.among:
            limit = f"= {' or '.join(map(self.text, self.among))}"
        elif low is None or high is None:
            limit = f"<= {high}" if low is None else f">= {low}"
        else:
            limit = f"= {low}" if self.low == self.high else f"from {low} to {high}"
        return f"{self.name} {limit} {self.unit}".rstrip()

    @property
    def _bounds(self) -> tuple[float, float]:
        slack = SLACK.get(self.name, 0.0)
        low = -math.inf if self.low is None else self.low - slack
        return low, math.inf if self.high is None else self.high + slack


CLEAR = Constraint("below_surface", 0.0, 0.0)


def parse_constraints(
    limits: Mapping[str, Any] | None, mission: Mission | None = None
) -> tuple[Constraint, ...]:
    """Read `{"dla": (-28.5, 28.5), "type": "II"}`. Numbers may be given as text."""
    if limits is not None and not isinstance(limits, Mapping):
        raise PorkchopError(f"where must be a dict such as {{'c3': (None, 20)}}, not {limits!r}.")
    parsed = (_parse(name, limit, mission) for name, limit in (limits or {}).items())
    return tuple(c for c in parsed if c.low is not None or c.high is not None)


def feasible(cells: Cells, constraints: Iterable[Constraint]) -> NDArray[np.bool_]:
    """Which cells have an answer that meets every constraint."""
    mask = cells.ok.copy()
    # The cheap ones may empty the tile, and spare its velocities.
    for constraint in sorted(constraints, key=lambda c: not _cheap(c.name)):
        if mask.any():
            mask &= constraint.holds(cells)
    return mask


def explain_empty(tiles: Iterable[Cells], constraints: Sequence[Constraint]) -> str:
    """Which constraint took the last cell, and the nearest value that the earlier ones left."""
    reached, nearest = -1, (math.inf, math.nan)
    for cells in tiles:
        mask = cells.ok
        for index, constraint in enumerate(constraints if mask.any() else ()):
            left = mask & constraint.holds(cells)
            if left.any():
                mask = left
                continue
            if index > reached:
                reached, nearest = index, (math.inf, math.nan)
            if index == reached:
                values = cells[constraint.name][mask].astype(float)
                misses = np.fmin(constraint.miss(values), np.inf)
                nearest = min(nearest, (misses.min(), values[misses.argmin()]), key=lambda n: n[0])
            break
    if reached < 0:
        return "No cell has a transfer: try longer flights, or fewer revolutions."
    culprit = constraints[reached]
    earlier = [str(c) for c in constraints[:reached] if (c.low, c.high) != (None, None)]
    among = f" among those with {' and '.join(earlier)}" if earlier else ""
    if culprit == CLEAR:
        return f"Every transfer{among} passes below the surface: try other flight times."
    if math.isnan(nearest[1]):
        return f"No transfer{among} has a value for {culprit.name}: use another quantity."
    value = f"{culprit.text(nearest[1])} {culprit.unit}".rstrip()
    return f"No transfer has {culprit}{among}: the nearest is {value}. Widen that limit."


def _cheap(name: str) -> bool:
    return name in DATES or QUANTITIES[name].cheap


def _parse(name: str, limit: Any, mission: Mission | None) -> Constraint:
    if name not in DATES:
        find_quantity(name, mission)
    if isinstance(limit, set | frozenset) and limit:
        among = sorted(_value(name, one) for one in limit)
        return Constraint(name, among[0], among[-1], tuple(among))
    ends = list(limit) if isinstance(limit, tuple | list) or np.ndim(limit) else [limit, limit]
    if len(ends) != 2:
        raise PorkchopError(
            f"{name} takes a value, a set of values, or a range (low, high) with None for an open "
            f"end, not a list of {len(ends)}."
        )
    low, high = (None if end is None else _value(name, end) for end in ends)
    if low == math.inf or high == -math.inf:
        raise PorkchopError(f"The range of {name} is empty: each end must be finite, or None.")
    low, high = None if low == -math.inf else low, None if high == math.inf else high
    if name not in DATES and QUANTITIES[name].circular:
        low, high = 0.0 if low is None else low, 360.0 if high is None else high
        if high - low >= 360:
            return Constraint(name, None, None)
        return Constraint(name, low % 360, high if high == 360 else high % 360)
    constraint = Constraint(name, low, high)
    if low is not None and high is not None and low > high:
        raise PorkchopError(
            f"The range of {name} is reversed: give ({constraint.text(high)}, "
            f"{constraint.text(low)})."
        )
    return constraint


def _value(name: str, given: Any) -> float:
    if name in DATES:
        value = to_seconds(given, name)
    elif QUANTITIES[name].discrete:
        return _whole(name, given)
    elif name == "tof":
        value = duration_seconds(given, name) / DAY
    else:
        unit = QUANTITIES[name].unit.replace("²", "2")
        value = in_units(_number(name, given) if isinstance(given, str) else given, unit, name)
    if np.ndim(value) or np.isnan(value):
        raise PorkchopError(f"A limit on {name} must be one number or None, not {given!r}.")
    return float(value)


def _number(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        unit = QUANTITIES[name].unit
        raise PorkchopError(f"A limit on {name} is a number of {unit}, not {text!r}.") from None


def _whole(name: str, given: Any) -> float:
    if isinstance(given, numbers.Real) and not isinstance(given, bool) and given % 1 == 0:
        given = int(float(given))
    text = str(given).strip()
    if QUANTITIES[name].dtype is np.bool_:
        if text.lower() in FLAGS:
            return FLAGS[text.lower()]
        raise PorkchopError(f"{name} must be True or False, not {given!r}.")
    least = 1 if name == "type" else 0
    number = int(text) if text.isdecimal() else _from_roman(text.upper()) if least else -1
    if number < least:
        forms = "1, 2, ... or 'I', 'II', ..." if least else "a whole number of 0 or more"
        raise PorkchopError(f"{name} must be {forms}, not {given!r}.")
    return float(number)


def _from_roman(text: str) -> int:
    """The value of a Roman numeral, or 0 if it is not one."""
    number, rest = 0, text
    for numeral, worth in NUMERALS.items():
        while rest.startswith(numeral):
            number, rest = number + worth, rest.removeprefix(numeral)
    return number if roman(number) == text else 0
