"""Units as tables write them: "km", "AU/d", "km s-1", "[rad]", "(MJD, UTC)"."""

import math
import re
import warnings
from typing import Literal

from porkchop.base.constants import AU, DAY, J2000_JD, MJD_ZERO_JD, YEAR
from porkchop.base.timescales import SCALE_NAMES

Dimension = Literal["length", "speed", "angle", "gm"]

BASE_UNITS: dict[Dimension, str] = {"length": "km", "speed": "km/s", "angle": "deg", "gm": "km3/s2"}


def _spelled(sizes: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in sizes.items() for word in words.split()}


_LENGTHS = _spelled({"au": AU, "km kilometres kilometers": 1.0, "m metres meters": 1e-3})
_TIMES = _spelled({"s sec second": 1.0, "d day": DAY, "yr year": YEAR})
# The size of each unit in the base unit, by its words run together.
SIZES: dict[Dimension, dict[str, float]] = {
    "length": _LENGTHS,
    "speed": {
        form.format(length, time): km / seconds
        for length, km in _LENGTHS.items()
        for time, seconds in _TIMES.items()
        for form in ("{}{}", "{}{}1", "{}p{}", "{}per{}")
    },
    "angle": _spelled(
        {"deg degs degree degrees ° d": 1.0, "rad rads radian radians": 180 / math.pi}
    ),
    "gm": {"km3s2": 1.0, "m3s2": 1e-9},
}
# Days from J2000 to the day 0 of each count, other than that of Julian dates.
DAY_ZEROS = {"mjd": MJD_ZERO_JD - J2000_JD, "mjd2000": -0.5}
DAY_COUNTS = {"jd", "jed", *DAY_ZEROS}
DATE_FORMS = {"cal", "iso", "isot", "str", "date", "d", "day", "days", "yyyy", "mm", "dd"}
TIME_WORDS = {*DAY_COUNTS, *DATE_FORMS, *SCALE_NAMES}
# In prose these are known for units, so that they are not passed over.
UNCOMMON_UNITS = {"miles", "mi", "feet", "ft", "nmi", "cm", "arcsec", "arcmin", "parsecs", "pc"}
UNIT = r"[a-z°]+(?: ?/ ?[a-z]+| per [a-z]+)?"  # The shape of one, in prose


def unit_words(text: str) -> tuple[str, ...]:
    """The words of a unit, as in "[deg]" or "(JD, TDB)"."""
    return tuple(re.findall(r"[^\W_]+|[°%'\"\u2032]", text.casefold()))


def dimension_of(text: str) -> Dimension | None:
    """What a usual unit measures. A lone "d" is more often a day than a degree."""
    joined = "".join(unit_words(text))
    return next((kind for kind in SIZES if joined in SIZES[kind] and joined != "d"), None)


def unit_size(text: str, dimension: Dimension) -> float | None:
    """The unit in km, km/s, degrees or km^3/s^2; None if it is not one of that dimension."""
    if size := SIZES[dimension].get("".join(unit_words(text))):
        return size
    if len(text) > 40 or re.search(r"\d{5}", text):  # astropy would work out any power.
        return None
    from astropy.units import Unit

    try:
        with warnings.catch_warnings(action="ignore"):
            size = float(Unit(text).to(BASE_UNITS[dimension]))
    except (ValueError, TypeError, ArithmeticError):
        return None
    return size if 1e-30 < size < 1e30 else None
