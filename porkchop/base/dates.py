"""Dates in and out. Inside the package a time is float64 seconds past J2000 TDB, SPICE's ET."""

import contextlib
import datetime
import re
import sys
from collections.abc import Sequence
from typing import cast, overload

import numpy as np
from numpy.typing import ArrayLike

from porkchop.base.aliases import Array, Dates, Floats
from porkchop.base.constants import DAY, J2000_JD, MJD_ZERO_JD, YEAR
from porkchop.base.durations import is_real
from porkchop.base.errors import PorkchopError, fault, must_be
from porkchop.base.timescales import Scale, astropy_to_tdb, to_tdb

# A bare number is a Julian date only if it has seven digits (years -1975 to 22666). That keeps
# out years, modified Julian dates, 20261031 and Unix times.
BARE_JD = (1e6, 1e7)
FARTHEST_YEAR = 99_999  # Well past any ephemeris, and well inside datetime64[us].
EXAMPLES = "'2026-10-31', '2026-10-31T12:00', '31 Oct 2026' or 'JD 2461344.5'"

_J2000 = np.datetime64("2000-01-01T12:00:00", "us")
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for length in (3, 4, None)
}
_SCALES: dict[str, Scale] = {"tdb": "tdb", "et": "tdb", "tt": "tt", "tdt": "tt", "tai": "tai"}
_SCALES |= dict.fromkeys(("utc", "ut", "gmt", "z"), "utc")

_SCALE = re.compile(rf"(.*?)\s*\(?(?<![a-z])({'|'.join(_SCALES)})\)?")
_NUMBER = re.compile(r"(m?jd)?\s*([+-]?\d+\.?\d*(?:e[+-]?\d+)?)")
_CLOCK = re.compile(
    r"(?P<day>.+?)(?:t|,? )(?P<h>\d\d?)"
    r"(?::?(?P<m>\d\d)(?::?(?P<s>\d\d(?:[.,]\d+)?))?)? ?(?P<half>[ap]m)?"
    r"(?: ?(?:utc|gmt)?(?P<sign>[+-])(?P<zone_h>[01]?\d)(?::?(?P<zone_m>[0-5]\d))?)?"
)
_YEAR = r"(?P<year>[+-]?\d{4,5})"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_DAYS = [
    re.compile(pattern)
    for pattern in (
        rf"{_YEAR}[-/. ](?P<month>\d\d?|[a-z]+)(?:[-/. ]|\. ){_DAY}(?P<fraction>\.\d+)?",
        rf"{_DAY}[-/. ]*(?P<month>[a-z]+)[-/., ]*{_YEAR}",
        rf"(?P<month>[a-z]+)[-. ]+{_DAY}[-, ]+{_YEAR}",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?P<fraction>\.\d+)?",
        rf"{_YEAR}[-/ ](?P<month>\d\d|[a-z]+)",
        rf"(?P<month>[a-z]+)[-., ]+{_YEAR}",
        rf"{_YEAR}-(?P<ordinal>\d{{3}})",
        rf"(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.]{_YEAR}",
    )
]


def to_seconds(dates: object, name: str = "date") -> Floats:
    """Seconds past J2000 TDB, in the shape of `dates`. `name` is the argument's, for errors.

    >>> float(to_seconds("2000-01-02"))
    43200.0
    """
    if isinstance(dates, str):
        return np.array(parse_date(dates, name))
    astropy_time = sys.modules.get("astropy.time")
    if astropy_time and isinstance(dates, astropy_time.Time):
        return astropy_to_tdb(dates, name)
    if hasattr(dates, "unit") and hasattr(dates, "to_value"):
        raise _not_a_date(dates, name)
    try:
        # A list may mix forms, which NumPy would turn into one another.
        array = np.asarray(dates, dtype=object if isinstance(dates, list | tuple) else None)
    except (TypeError, ValueError):
        raise _not_a_date(dates, name) from None
    if isinstance(dates, list | tuple) and array.ndim > 1:
        return np.array([to_seconds(row, name) for row in dates])
    if array.dtype.kind == "M":
        return _from_datetime64(array, name)
    if array.dtype.kind in "iuf":
        return _from_julian(array.astype(np.float64), name)
    if array.dtype.kind not in "OUST":
        raise _not_a_date(dates, name)
    seconds = [_from_object(date, name) for date in array.flat]
    return np.array(seconds, dtype=np.float64).reshape(array.shape)


@overload
def to_datetime(seconds: float) -> np.datetime64: ...
@overload
def to_datetime(seconds: Array | Sequence[float]) -> Dates: ...
def to_datetime(seconds: ArrayLike) -> np.datetime64 | Dates:
    """The datetime64[us] (TDB) of seconds past J2000: a scalar for one, NaT for NaN."""
    seconds = np.asarray(seconds, dtype=np.float64)
    known = np.abs(seconds) < 2 * FARTHEST_YEAR * YEAR
    if not known.all():
        dates = to_datetime(np.where(known, seconds, 0.0))
        return cast(Dates, np.where(known, dates, np.datetime64("NaT", "us"))[()])
    # Scaling the whole seconds as a float would lose microseconds a few centuries from J2000.
    whole = np.floor(seconds)
    ticks = whole.astype(np.int64) * 1_000_000 + np.rint((seconds - whole) * 1e6).astype(np.int64)
    return cast(Dates, _J2000 + ticks.view("timedelta64[us]"))


def _from_datetime64(dates: Dates, name: str) -> Floats:
    if np.isnat(dates).any():
        raise fault(name, "has a missing date (NaT); leave it out")
    if dates.dtype != _J2000.dtype:
        if (np.abs(dates.astype("datetime64[Y]").astype(np.int64)) > FARTHEST_YEAR).any():
            raise fault(name, f"is too far from the present; give a year within ±{FARTHEST_YEAR}")
        dates = dates.astype(_J2000.dtype)
    return np.asarray((dates - _J2000).view(np.int64) / 1e6)


def _from_julian(days: Floats, name: str) -> Floats:
    plausible = (days >= BARE_JD[0]) & (days < BARE_JD[1])
    if not plausible.all():
        number = float(days[~plausible][0])
        raise fault(name, f"{number:.15g} {_bare_number_advice(number)}")
    return np.asarray((days - J2000_JD) * DAY)


def _from_object(date: object, name: str) -> float:
    if isinstance(date, bytes):
        date = date.decode(errors="replace")
    if isinstance(date, datetime.date):
        if date != date:  # pandas.NaT
            return float(to_seconds(np.datetime64("NaT", "us"), name))
        if isinstance(date, datetime.datetime) and (offset := date.utcoffset()) is not None:
            utc = np.datetime64(date.replace(tzinfo=None), "us") - np.timedelta64(offset, "us")
            return float(to_tdb(to_seconds(utc, name), "utc"))
        return float(to_seconds(np.datetime64(date, "us"), name))
    if isinstance(date, str | np.generic | np.ndarray) or hasattr(date, "jd1"):
        if np.ndim(cast(Array, date)) == 0:
            return float(to_seconds(date, name))
    elif is_real(date):
        with contextlib.suppress(OverflowError):
            return float(to_seconds(float(date), name))
    raise _not_a_date(date, name)


def _not_a_date(value: object, name: str) -> PorkchopError:
    return must_be(name, f"a date such as {EXAMPLES}", value)


def parse_date(text: str, name: str) -> float:
    """Seconds past J2000 TDB of a date in any of the documented forms."""
    try:
        return _parse(" ".join(text.lower().split()).removeprefix("a.d. "))
    except _Unreadable as cause:
        raise fault(name, f"{text[:60]!r} {cause}") from None


def _bare_number_advice(number: float) -> str:
    """Why a number outside `BARE_JD` is not taken as a date, and what would work."""
    if 1000 <= number < 3000 and number == int(number):
        return f"is a year, not a date; write one such as '{int(number)}-01-01'"
    if 10_000 <= number < 200_000:
        return (
            f"is too small for a Julian date; for a modified Julian date, write 'MJD {number:.15g}'"
        )
    return f"is not a plausible Julian date; write a date such as {EXAMPLES}"


class _Unreadable(Exception):
    """Completes the sentence "<name> '<text>' ..."."""


def _parse(text: str) -> float:
    scale: Scale = "tdb"
    if named := _SCALE.fullmatch(text):
        text, scale = named[1], _SCALES[named[2]]
    seconds = _midnight(text)
    if seconds is None:
        seconds = _julian(text)
    if seconds is not None:
        return float(to_tdb(seconds, scale))

    clock = _CLOCK.fullmatch(text)
    if not clock or (seconds := _midnight(clock["day"])) is None:
        raise _Unreadable(f"is not a date; write it like {EXAMPLES}")
    if clock["sign"]:
        if scale not in ("utc", "tdb") or (named and scale == "tdb"):
            raise _Unreadable("has both a time zone and a time scale; give only one")
        scale = "utc"
        offset = 3600 * int(clock["zone_h"]) + 60 * int(clock["zone_m"] or 0)
        seconds -= offset if clock["sign"] == "+" else -offset
    hour, minute = int(clock["h"]), int(clock["m"] or 0)
    second = float((clock["s"] or "0").replace(",", "."))
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"] == "pm" else 0)
    if (hour, minute, second) > (24, 0, 0) or minute > 59 or second >= 60 + (scale == "utc"):
        raise _Unreadable("has an invalid time of day; write one from 00:00 to 23:59:59")
    # The seconds are added last, so that 23:59:60 lies inside its leap second.
    return float(to_tdb(seconds + 3600 * hour + 60 * minute, scale)) + second


def _julian(text: str) -> float | None:
    match = _NUMBER.fullmatch(text)
    if not match:
        return None
    number = float(match[2])
    if not match[1] and not BARE_JD[0] <= number < BARE_JD[1]:
        raise _Unreadable(_bare_number_advice(number))
    days = number + ((MJD_ZERO_JD if match[1] == "mjd" else 0.0) - J2000_JD)
    if abs(days) > 365 * FARTHEST_YEAR:
        raise _Unreadable("is too far from the present; a Julian date looks like 'JD 2461344.5'")
    return days * DAY


def _midnight(text: str) -> float | None:
    """The start of a calendar day, plus its decimal fraction; None if the text is not one."""
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _DAYS)), None)
    if not match:
        return None
    parts = match.groupdict()
    year = int(parts["year"])
    if "first" in parts:
        month, day = sorted((int(parts["first"]), int(parts["second"])))
        if month != day <= 12:
            raise _Unreadable(
                f"is ambiguous; write '{year}-{month:02}-{day:02}' or '{year}-{day:02}-{month:02}'"
            )
    else:
        word = parts.get("month", "1")
        if not word.isdigit() and word not in _MONTHS:
            return None
        month = _MONTHS.get(word) or int(word)
        day = int(parts.get("day") or parts.get("ordinal") or 1)
    if not 1 <= month <= 12:
        raise _Unreadable(f"has no month {month}; write year-month-day, as in '2026-10-31'")
    first = (year - 1970) * 12 + month - 1
    months = np.array([first, first + (12 if "ordinal" in parts else 1)], "datetime64[M]")
    start, stop = (months - np.datetime64("2000-01-01")).astype(np.int64).tolist()
    if not 1 <= day <= stop - start:
        raise _Unreadable(f"has no day {day}; the day must be from 1 to {stop - start}")
    return float(start + day - 1.5) * DAY + float(parts.get("fraction") or 0) * DAY
