"""Numbers, dates, durations, names and limits, as every printout and figure writes them."""

import math
from collections.abc import Iterable
from typing import Literal

import numpy as np

from porkchop.base.aliases import Array, Dates
from porkchop.base.characters import escaped
from porkchop.base.constants import DAY, YEAR, planet
from porkchop.base.dates import to_datetime
from porkchop.base.limits import Limit
from porkchop.base.quantity import Quantity, roman

DateUnit = Literal["D", "m", "s", "ms", "us"]

LONGEST_NAME = 40  # Characters. Two such names still fit in a figure's title.
SYMBOLS = {"deg": "°", "days": "d"}
# Each unit of time, its length in days, and the longest duration that it suits.
TIME_UNITS = [("s", 1 / DAY, 0.003), ("min", 60 / DAY, 0.25), ("h", 1 / 24, 4), ("d", 1.0, 2000)]
# Microseconds added before a date is cut to each unit. A day is the calendar day, not the nearest.
HALVES = {"D": 500_000, "m": 30_000_000, "s": 500_000, "ms": 500, "us": 0}


def printable(text: str, longest: int | None = None) -> str:
    """A user's text with its control characters escaped, so that it is safe to print."""
    text = escaped(text)
    return text if longest is None or len(text) <= longest else text[: longest - 1] + "…"


def display_name(name: str, longest: int | None = None) -> str:
    """A planet's name with its capital; any other as it was given, and if asked cut short."""
    if name == "emb":
        return "Earth-Moon barycentre"
    name = name.capitalize() if name.islower() and planet(name) else name
    return name if longest is None else printable(name, longest)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Such as "1 leg" or "1,200 objects"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def rounded(value: float, digits: int = 3) -> str:
    """A result to at least `digits` significant figures, with a true minus sign."""
    size = math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0
    return f"{value:,.{min(max(digits - 1 - size, 0), 6)}f}".replace("-", "−")


def with_unit(text: str, unit: str, *, short: bool = False) -> str:
    """Such as "28.5 deg", or where room is `short`, "28.5°"."""
    unit = SYMBOLS.get(unit, unit) if short else unit
    return text + unit if unit in ("", "°") else f"{text} {unit}"


def value_texts(quantity: Quantity, values: Array, *, commas: bool = False) -> list[str]:
    """Values of a quantity, rounded alike and without the unit."""
    if values.dtype.kind == "M":
        unit = _column_unit(values[~np.isnat(values)])
        return ["-" if np.isnat(date) else format_date(date, unit) for date in values]
    if quantity.kind == "numeral":
        return [roman(int(value)) for value in values]
    if quantity.kind == "flag":
        return ["yes" if value else "no" for value in values]
    if values.dtype.kind != "f":
        return ["" if value is None else str(value) for value in values]
    decimals = 0 if quantity.discrete else quantity.decimals
    if quantity.kind == "duration" and not np.any(np.abs(values) >= 10):
        decimals += 3  # For flights of a few hours, written in days.
    if quantity.unsized and 0 < (size := np.fmax.reduce(np.abs(values), initial=0)) < 1:
        decimals -= max(math.floor(math.log10(size)), -12)
    style = f"{',' if commas else ''}.{decimals}f"
    return ["-" if np.isnan(value) else format(value, style) for value in values]


def value_text(quantity: Quantity, value: float) -> str:
    """One value with its unit, such as "9.183 km²/s²"."""
    (text,) = value_texts(quantity, np.array([value]), commas=True)
    return text if text == "-" else with_unit(text, quantity.unit)


def exact_text(quantity: Quantity, value: float, *, unit: bool = True) -> str:
    """A value as a user would type it in a limit."""
    if quantity.kind == "date":
        return format_date(value)
    text = value_text(quantity, value) if quantity.discrete else f"{value:.6g}"
    return with_unit(text, quantity.unit if unit else "")


def limit_text(limit: Limit, *, short: bool = False) -> str:
    """Such as "dla from -28.5 to 28.5 deg", or where room is `short`, "DLA −28.5 to 28.5°"."""
    quantity = limit.quantity
    under, over, start = ("≤", "≥", "") if short else ("<=", ">=", "from ")
    ends = limit.among or [end for end in (limit.low, limit.high) if end is not None]
    values = [exact_text(quantity, end, unit=False) for end in ends]
    if limit.among or limit.low == limit.high:
        text = f"= {' or '.join(dict.fromkeys(values))}"
    elif len(values) == 1:
        text = f"{under if limit.low is None else over} {values[0]}"
    else:
        text = f"{start}{values[0]} to {values[1]}"
    text = with_unit(f" {text}", "" if quantity.kind == "date" else quantity.unit, short=short)
    return short_label(quantity) + text.replace(" -", " −") if short else quantity.name + text


def limits_text(limits: Iterable[Limit], joiner: str = ", ") -> str:
    return joiner.join(map(limit_text, limits))


def short_label(quantity: Quantity) -> str:
    return quantity.symbol or quantity.label


def format_date(date: float | np.datetime64 | Array, unit: DateUnit | None = None) -> str:
    """ISO text for seconds past J2000, or a datetime64: to `unit`, or the shortest to 1 ms.

    >>> format_date(43200.0), format_date(0.0), format_date(0.0, "D")
    ('2000-01-02', '2000-01-01T12:00', '2000-01-01')
    """
    moment = np.asarray(date)
    moment = np.asarray(moment if moment.dtype.kind == "M" else to_datetime(moment), "M8[us]")
    text = str((moment + np.timedelta64(HALVES[unit or "ms"], "us")).astype(f"M8[{unit or 'ms'}]"))
    if unit is None:
        text = text.removesuffix(".000").removesuffix(":00").removesuffix("T00:00")
    if text.startswith("-"):  # ISO 8601 gives a year four digits, and NumPy counts the sign.
        year, _, rest = text[1:].partition("-")
        return f"-{year:0>4}-{rest}"
    return text


def short_date(date: np.datetime64, flight_days: float) -> str:
    """A date to the precision that matters for a flight this long: a day, a minute or a second."""
    unit: DateUnit = "D" if flight_days > 20 else "m" if flight_days > 0.01 else "s"
    return format_date(date, unit).replace("T", " ")


def span_text(texts: Iterable[str]) -> str:
    """Two ends, or one if they are the same."""
    return " to ".join(dict.fromkeys(texts))


def time_unit(days: float) -> tuple[str, float]:
    """The unit that suits durations up to `days`, and its length in days."""
    return next(
        ((unit, size) for unit, size, most in TIME_UNITS if days <= most), ("yr", YEAR / DAY)
    )


def duration_text(*days: float, short: bool = False) -> str:
    """A duration or a span of them: "100 to 500 days" or "50 min"; if `short`, "12.4 yr"."""
    if short:
        unit, size = time_unit(max(days))
        return with_unit(span_text(rounded(each / size) for each in days), unit)
    unit, size = ("min", 60 / DAY) if max(days) < 1 else ("days", 1.0)
    return with_unit(span_text(f"{round(each / size, 3):.10g}" for each in days), unit)


def step_text(seconds: float) -> str:
    """A step as a user would type it, such as "6h"."""
    days = seconds / DAY
    unit, size, _ = next((row for row in TIME_UNITS[::-1] if days >= row[1]), TIME_UNITS[0])
    return f"{days / size:g}{unit}"


def _column_unit(dates: Dates) -> DateUnit:
    """Days if all are at midnight, else minutes, or seconds where minutes are too coarse."""
    if np.all(dates == dates.astype("M8[D]")):
        return "D"
    minutes = (dates + np.timedelta64(30, "s")).astype("M8[m]")
    return "m" if len(np.unique(minutes)) == len(np.unique(dates)) else "s"
