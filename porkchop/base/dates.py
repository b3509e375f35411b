"""Dates in and out. Inside the package a time is float64 seconds past J2000 TDB, SPICE's ET."""

import contextlib
import datetime
import sys
from collections.abc import Sequence
from typing import cast, overload

import numpy as np
from numpy.typing import ArrayLike

from porkchop.base.aliases import Array, Dates, Floats
from porkchop.base.constants import DAY, J2000_JD, YEAR
from porkchop.base.date_text import BARE_JD, EXAMPLES, FARTHEST_YEAR, bare_number_advice, parse_date
from porkchop.base.durations import is_real
from porkchop.base.errors import PorkchopError, fault, must_be
from porkchop.base.timescales import astropy_to_tdb, to_tdb

_J2000 = np.datetime64("2000-01-01T12:00:00", "us")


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
            raise fault(name, f"is too far off; give a year within ±{FARTHEST_YEAR}")
        dates = dates.astype(_J2000.dtype)
    return np.asarray((dates - _J2000).view(np.int64) / 1e6)


def _from_julian(days: Floats, name: str) -> Floats:
    plausible = (days >= BARE_JD[0]) & (days < BARE_JD[1])
    if not plausible.all():
        number = float(days[~plausible][0])
        raise fault(name, f"{number:.15g} {bare_number_advice(number)}")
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
