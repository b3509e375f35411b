"""Reading one date written as text."""

import calendar
import re

import numpy as np

from porkchop.base.constants import DAY, J2000_JD, MJD_ZERO_JD
from porkchop.base.errors import fault
from porkchop.base.timescales import Scale, to_tdb

# A bare number is a Julian date only if it has seven digits (years -1975 to 22666). That keeps
# out years, modified Julian dates, 20261031 and Unix times.
BARE_JD = (1e6, 1e7)
FARTHEST_YEAR = 99_999  # Well past any ephemeris, and well inside datetime64[us].
EXAMPLES = "'2026-10-31', '2026-10-31T12:00', '31 Oct 2026' or 'JD 2461344.5'"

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


def parse_date(text: str, name: str) -> float:
    """Seconds past J2000 TDB of a date in any of the documented forms."""
    try:
        return _parse(" ".join(text.lower().split()).removeprefix("a.d. "))
    except _Unreadable as cause:
        raise fault(name, f"{text[:60]!r} {cause}") from None


def bare_number_advice(number: float) -> str:
    """Why a number outside `BARE_JD` is not taken as a date, and what would work."""
    if 1000 <= number < 3000 and number == int(number):
        return f"is a year, not a date; write one such as '{int(number)}-01-01'"
    if 10_000 <= number < 200_000:
        return f"is too small for a Julian date; for a modified one write 'MJD {number:.15g}'"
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
            raise _Unreadable("has both a zone and a time scale; give one")
        scale = "utc"
        offset = 3600 * int(clock["zone_h"]) + 60 * int(clock["zone_m"] or 0)
        seconds -= offset if clock["sign"] == "+" else -offset
    hour, minute = int(clock["h"]), int(clock["m"] or 0)
    second = float((clock["s"] or "0").replace(",", "."))
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"] == "pm" else 0)
    if (hour, minute, second) > (24, 0, 0) or minute > 59 or second >= 60 + (scale == "utc"):
        raise _Unreadable("has no such time of day; write one from 00:00 to 23:59:59")
    # The seconds are added last, so that 23:59:60 lies inside its leap second.
    return float(to_tdb(seconds + 3600 * hour + 60 * minute, scale)) + second


def _julian(text: str) -> float | None:
    match = _NUMBER.fullmatch(text)
    if not match:
        return None
    number = float(match[2])
    if not match[1] and not BARE_JD[0] <= number < BARE_JD[1]:
        raise _Unreadable(bare_number_advice(number))
    days = number + ((MJD_ZERO_JD if match[1] == "mjd" else 0.0) - J2000_JD)
    if abs(days) > 365 * FARTHEST_YEAR:
        raise _Unreadable("is too far off; a Julian date looks like 'JD 2461344.5'")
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
    first = np.datetime64((year - 1970) * 12 + month - 1, "M")
    if "ordinal" in parts:
        length = 365 + calendar.isleap(year)
    else:
        length = calendar.monthrange(year, month)[1]
    if not 1 <= day <= length:
        raise _Unreadable(f"has no day {day}; the days there run from 1 to {length}")
    days = int((first - np.datetime64("2000-01-01")).astype(np.int64)) + day - 1
    return (days - 0.5) * DAY + float(parts.get("fraction") or 0) * DAY
