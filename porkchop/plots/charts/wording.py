"""Numbers, units and names as they are written on a figure. Nothing here needs Matplotlib."""

import math

import numpy as np

from porkchop.text.values import display_name

LONGEST_NAME = 40  # Characters. Two such names still fit in a title.
_UNITS = {"deg": "°", "days": "d"}


def plain(name: str, longest: int = LONGEST_NAME) -> str:
    """A user's name on one line, without the control characters that would break an SVG."""
    text = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    return text if len(text) <= longest else text[: longest - 1] + "…"


def proper(name: str) -> str:
    """A body's name for a title: "mars" is Mars, and a name with its own capitals is kept."""
    return plain(display_name(name))


def number(value: float) -> str:
    """A level, with all its digits and a true minus sign."""
    return f"{value:.12g}".replace("-", "−")


def rounded(value: float, digits: int = 3) -> str:
    """A result to at least `digits` significant figures."""
    size = math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0
    return f"{value:,.{min(max(digits - 1 - size, 0), 6)}f}".replace("-", "−")


def with_unit(text: str, unit: str) -> str:
    """`9.18 km²/s²`, or `28.5°`."""
    symbol = _UNITS.get(unit, unit)
    return text + symbol if symbol in ("", "°") else f"{text} {symbol}"


def heading(label: str, unit: str) -> str:
    """`Launch energy C3 (km²/s²)`, for an axis, a colour bar or a key."""
    shown = {"d": "days", "h": "hours", "min": "minutes", "yr": "years"}.get(unit, unit)
    text = label[:1].upper() + label[1:] + (f" ({shown})" if shown else "")
    return text.replace(") (", ", ")


def time_unit(days: float) -> tuple[str, float]:
    """The unit that suits durations up to `days`, and its length in days."""
    if days <= 0.003:
        return "s", 1 / 86400
    if days <= 0.25:
        return "min", 1 / 1440
    if days <= 4:
        return "h", 1 / 24
    return ("d", 1.0) if days <= 2000 else ("yr", 365.25)


def duration(days: float) -> str:
    """`293 d`, `47.0 min` or `12.4 yr`."""
    unit, length = time_unit(days)
    return with_unit(rounded(days / length), unit)


def moment(when: np.datetime64) -> str:
    """A date, with its time unless that is midnight."""
    return date(when, 0).removesuffix(":00").removesuffix(" 00:00")


def date(when: np.datetime64, flight_days: float) -> str:
    """A date to the precision that matters for a flight this long: a day, a minute or a second."""
    unit, seconds = ("D", 0) if flight_days > 20 else ("m", 30) if flight_days > 0.01 else ("s", 0)
    nearest = when + np.timedelta64(seconds * 1000 + 500, "ms")
    return str(nearest.astype(f"datetime64[{unit}]")).replace("T", " ")
