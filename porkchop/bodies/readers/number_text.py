"""Whole columns of numbers and calendar dates from their text."""

import contextlib
import functools
import itertools
import re
import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porkchop.base.aliases import Array, Floats, Mask
from porkchop.base.constants import DAY, J2000_JD
from porkchop.base.dates import parse_date, to_seconds
from porkchop.base.errors import PorkchopError
from porkchop.base.timescales import Scale, to_tdb

Strings = Array
STRING = np.dtypes.StringDType()

FEW_CELLS = 32  # A run this short that holds a bad cell is read one cell at a time.
GREGORIAN_START = 15821015  # year, month and day
JD_ROUNDING = 1e-4  # s: a Julian date has nine decimals, and a float64 holds about as many.

_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:[0-5]\d(\.\d+)?", re.ASCII)
_OWN_SCALE = re.compile(r"(?<![a-z])(z|utc?|gmt|tdb|et|td?t|tai)\)?$|:\d\d.*[+-]\d", re.IGNORECASE)
_SWAP = str.maketrans(".,", ",.")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def numbers(cells: Strings, decimal_commas: bool = False) -> Floats:
    """The numbers in an array of text or bytes, with NaN for a cell that holds no finite one.

    Thousands may be grouped, but "1,458" among decimal points, or "1.458" among decimal commas,
    could mean two things and is NaN.
    """
    if decimal_commas:  # Swap the two marks.
        cells = np.array([cell.translate(_SWAP) for cell in cells.tolist()], dtype=STRING)
    values = np.full(len(cells), np.nan)
    filled = np.strings.str_len(cells) > 0
    with np.errstate(over="ignore"):
        values[filled] = _numbers(cells if filled.all() else cells[filled])
    values[np.isinf(values)] = np.nan
    return values


def aligned_numbers(block: NDArray[np.uint8]) -> Floats:
    """`numbers` for an (n, width) block of bytes, quicker where the decimal points line up.

    The digits make an exact integer and one division rounds it, so the value is `float`'s.
    """
    point = int((block[:FEW_CELLS] == ord(".")).sum(axis=0).argmax())
    columns = np.ascontiguousarray(block.T)
    digits = columns - np.uint8(ord("0"))
    is_digit = digits < 10
    filled = columns != ord(" ")
    # Spaces, then digits around the point, then spaces.
    plain = (columns[point] == ord(".")) & is_digit.any(axis=0)
    plain &= (filled & ~is_digit).sum(axis=0, dtype=np.uint8) == 1
    plain &= (filled[1:] > filled[:-1]).sum(axis=0, dtype=np.uint8) + filled[0] == 1
    whole = np.zeros(len(block), dtype=np.int64)
    for digit in np.delete(digits * is_digit, point, axis=0):
        whole *= 10
        whole += digit
    values: Floats = whole / 10.0 ** (len(columns) - 1 - point)
    values[~plain] = numbers(np.strings.strip(block[~plain].view(f"S{len(columns)}")[:, 0]))
    return values


def has_decimal_commas(sample: Sequence[str]) -> bool:
    """Whether more of these numbers have a comma than a point as their last mark."""
    places = [(cell.rfind(","), cell.rfind(".")) for cell in sample]
    return sum(comma > point for comma, point in places) > sum(p > c for c, p in places)


def _numbers(cells: Strings) -> Floats:
    try:
        return cells.astype(np.float64)
    except ValueError:
        if len(cells) <= FEW_CELLS:
            return np.array([_number(cell) for cell in cells.tolist()])
        return np.concatenate([_numbers(part) for part in np.array_split(cells, FEW_CELLS)])


def _number(cell: str | bytes) -> float:
    if isinstance(cell, str):
        cell = unicodedata.normalize("NFKC", cell)
        if _AMBIGUOUS.fullmatch(cell):
            return np.nan
        # A lone comma that groups no thousands can only be a decimal one.
        cell = re.sub("[, ']", "", cell) if _GROUPED.fullmatch(cell) else cell.replace(",", ".")
    try:
        return float(cell)
    except ValueError:
        return np.nan


def dates(cells: Strings, scale: Scale = "tdb") -> Floats:
    """Seconds past J2000 TDB of dates in any form that a user may write; NaN for other cells.

    They are in `scale`, unless they name their own or a zone.
    """
    texts, seconds = cells.tolist(), np.full(len(cells), np.nan)
    plain = np.array([_ISO.fullmatch(text) is not None for text in texts], dtype=bool)
    with contextlib.suppress(ValueError):  # Such as 30 February, which the slow way will find.
        chosen = list(itertools.compress(texts, plain.tolist()))
        whole = to_seconds(np.array([text[:19] for text in chosen], dtype="datetime64[s]"))
        seconds[plain] = to_tdb(whole + [float(text[19:] or 0) for text in chosen], scale)
    rest = np.isnan(seconds)
    read = functools.cache(functools.partial(_date_in, scale))
    seconds[rest] = list(map(read, itertools.compress(texts, rest.tolist())))
    return seconds


def _date_in(scale: Scale, text: str) -> float:
    if scale == "tdb" or _OWN_SCALE.search(text[-40:]):
        return date_or_nan(text)
    if scale == "utc":  # Only then is 23:59:60 a time.
        return date_or_nan(f"{text} UTC")
    seconds = date_or_nan(text)
    return seconds if np.isnan(seconds) else float(to_tdb(seconds, scale))


def julian_seconds(days: Floats) -> Floats:
    """Seconds from days past J2000, without the rounding that a Julian date brings."""
    tenths = np.round(seconds := days * DAY, 1)
    return np.where(np.abs(tenths - seconds) < JD_ROUNDING, tenths, seconds)


def date_or_nan(text: str) -> float:
    try:
        return parse_date(text, "date")
    except PorkchopError:
        return np.nan


def calendar_seconds(year: ArrayLike, month: ArrayLike, day: ArrayLike) -> Floats:
    """Seconds past J2000 of dates as JPL and the MPC write them; NaN where there is no such date.

    The day may have a fraction, year 0 is 1 BC, and the calendar is Julian before 1582-10-15.
    """
    year, month, day = (np.asarray(part, dtype=np.float64) for part in (year, month, day))
    julian = year * 10_000 + month * 100 + day < GREGORIAN_START
    first = _first_of_month(year, month, julian)
    length = _first_of_month(year, month + 1, julian) - first
    real = np.isin(month, range(1, 13)) & (year % 1 == 0) & (day >= 1) & (day < length + 1)
    return np.where(real, (first - J2000_JD + (day - 1)) * DAY, np.nan)


def _first_of_month(year: Floats, month: Floats, julian: Mask) -> Floats:
    """Its Julian date. Years are counted from March, which puts the leap day last."""
    years, months = np.divmod(12 * year + month - 3, 12)
    days = 365 * years + years // 4 + (153 * months + 2) // 5 + 1721117.5
    return np.asarray(np.where(julian, days, days - years // 100 + years // 400 + 2))
