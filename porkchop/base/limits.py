"""Limits on any quantity: a value, a set of values, or a range."""

import functools
import math
import numbers
import re
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from typing import cast

import numpy as np

from porkchop.base.aliases import Array, DateLike, Floats, Mask, Span
from porkchop.base.constants import DAY
from porkchop.base.dates import to_seconds
from porkchop.base.durations import duration_seconds, in_units
from porkchop.base.errors import Message, PorkchopError, example, refusal, shown
from porkchop.base.quantity import Quantity, from_roman

TIME_SLACK = 1e-5  # Seconds. A limit that falls on a grid line keeps it, whatever the rounding.
SLACK = {"date": TIME_SLACK, "duration": TIME_SLACK / DAY}
FLAGS = {"true": 1.0, "yes": 1.0, "1": 1.0, "false": 0.0, "no": 0.0, "0": 0.0}


@dataclass(frozen=True)
class Limit:
    """`low <= quantity <= high`, with None for an open end.

    For a circular quantity, `low > high` is the range that passes through 0. `among` lists
    the values allowed, if not all between the two are.
    """

    quantity: Quantity
    low: float | None = None
    high: float | None = None
    among: tuple[float, ...] = ()

    @property
    def name(self) -> str:
        return self.quantity.name

    @property
    def bounds(self) -> Span:
        slack = SLACK.get(self.quantity.kind, 0.0)
        low = -math.inf if self.low is None else self.low - slack
        return low, math.inf if self.high is None else self.high + slack

    def holds(self, values: Array) -> Mask:
        """Which values meet it. NaN never does."""
        if self.among:
            return self.miss(values) <= SLACK.get(self.quantity.kind, 0.0)
        low, high = self.bounds
        above, below = values >= low, values <= high
        return above | below if low > high else above & below

    def miss(self, values: Floats) -> Floats:
        """How far outside the limits each value lies; negative inside a range."""
        if self.among:
            return functools.reduce(np.minimum, (np.abs(values - one) for one in self.among))
        low, high = self.bounds
        if self.quantity.kind == "circular":
            half = (high - low) % 360 / 2
            return np.abs((values - low - half + 180) % 360 - 180) - half
        return np.maximum(low - values, values - high)


def read_limits(where: object, find: Callable[[str], Quantity]) -> tuple[Limit, ...]:
    """Read `{"dla": (-28.5, 28.5), "type": "II"}`, with `find` to give each name's quantity."""
    if where is not None and not isinstance(where, Mapping):
        wrong = "{where} must be a dict such as {{'c3': (None, 20)}}, not {given}."
        raise refusal(wrong, given=shown(where))
    limits = (read_limit(find(name), given) for name, given in (where or {}).items())
    return tuple(limit for limit in limits if (limit.low, limit.high) != (None, None))


def read_limit(quantity: Quantity, given: object) -> Limit:
    """Read one limit. Numbers may be given as text."""
    name = quantity.name
    if isinstance(given, Set) and given:
        among = sorted(_value(quantity, one) for one in given)
        return Limit(quantity, among[0], among[-1], tuple(among))
    ends = as_pair(given)
    if len(ends) != 2:
        raise PorkchopError(
            f"{name} takes a value, a set of values, or a range (low, high) with None for an open "
            f"end, not a list of {len(ends)}."
        )
    if quantity.kind == "date":
        ends = whole_years(ends, "12-31T23:59:59.999")
    low, high = (None if end is None else _value(quantity, end) for end in ends)
    if low == math.inf or high == -math.inf:
        raise PorkchopError(f"The range of {name} is empty: each end must be finite, or None.")
    low, high = None if low == -math.inf else low, None if high == math.inf else high
    if quantity.kind == "circular":
        low, high = 0.0 if low is None else low, 360.0 if high is None else high
        if high - low >= 360:
            return Limit(quantity)
        return Limit(quantity, low % 360, high if high == 360 else high % 360)
    if low is not None and high is not None and low > high:
        right = example("where", tuple(as_pair(given)[::-1]))
        raise refusal("The range of {name} is reversed: give {right}.", name=name, right=right)
    return Limit(quantity, low, high)


def read_year(date: object) -> int | None:
    """The year that `date` is, as 2026 or "2026"; None if it is anything else."""
    text = str(date).strip().removesuffix(".0") if isinstance(date, str | numbers.Real) else ""
    return int(text) if len(text) == 4 and text.isdecimal() else None


def read_month(date: object) -> tuple[np.datetime64, np.datetime64] | None:
    """The first and last day of a month such as "2030-01"; None for anything else."""
    text = str(date).strip() if isinstance(date, str | np.datetime64) else ""
    if not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", text, re.ASCII):
        return None
    month, day = np.datetime64(text), np.timedelta64(1, "D")
    return month.astype("M8[D]"), month + np.timedelta64(1, "M") - day


def whole_years(ends: list[object], last_day: str = "12-31") -> list[object]:
    """The two ends of a span of dates, in which a year stands for all of its days."""
    years = zip(ends, map(read_year, ends), ("01-01", last_day), strict=True)
    return [f"{year:04}-{day}" if year else end for end, year, day in years]


def whole_number(value: object) -> int | None:
    """An integer of any kind but bool, as an int; None for anything else."""
    return (
        int(value) if isinstance(value, numbers.Integral) and not isinstance(value, bool) else None
    )


def as_list(value: object) -> list[object] | None:
    """The items of a list, a tuple or an array of any kind; None for a single value."""
    many = isinstance(value, list | tuple) or np.ndim(cast(Array, value))
    return list(cast(Iterable[object], value)) if many else None


def as_pair(value: object) -> list[object]:
    """Like `as_list`, but a single value is repeated to make a pair."""
    items = as_list(value)
    return [value, value] if items is None else items


def _value(quantity: Quantity, given: object) -> float:
    name, unit = Message(quantity.name), quantity.unit
    if quantity.discrete:
        return _whole(quantity, given)
    if quantity.kind == "date":
        value = to_seconds(cast(DateLike, given), name)
    elif quantity.kind == "duration":
        value = duration_seconds(given, name) / DAY
    else:
        try:
            number = float(given) if isinstance(given, str) else given
        except ValueError:
            kind = f"a number of {unit}" if unit else "a number"
            raise PorkchopError(f"A limit on {name} must be {kind}, not {shown(given)}.") from None
        value = in_units(number, unit.replace("²", "2"), name)
    if np.ndim(value) or np.isnan(value):
        raise PorkchopError(f"A limit on {name} must be one number or None, not {shown(given)}.")
    return float(value)


def _whole(quantity: Quantity, given: object) -> float:
    if isinstance(given, numbers.Real) and not isinstance(given, bool) and given % 1 == 0:
        given = int(float(given))
    text, numeral = str(given).strip(), quantity.kind == "numeral"
    if quantity.kind == "flag":
        number, forms = FLAGS.get(text.lower(), -1), "True or False"
    elif numeral:
        number = (int(text) if text.isdecimal() else from_roman(text.upper())) or -1
        forms = "1, 2, ... or 'I', 'II', ..."
    else:
        number, forms = int(text) if text.isdecimal() else -1, "a whole number of 0 or more"
    if number < 0:
        raise PorkchopError(f"{quantity.name} must be {forms}, not {shown(given)}.")
    return float(number)
