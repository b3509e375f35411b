"""Durations and other values that may carry a unit."""

import contextlib
import datetime
import numbers
import re
from typing import Any, TypeGuard, cast

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.constants import DAY, YEAR
from porkchop.base.errors import fault, must_be

# "m" is left out: it could be minutes or months.
_UNITS = {
    spelling: seconds
    for spellings, seconds in (
        ("s sec secs second seconds", 1.0),
        ("min mins minute minutes", 60.0),
        ("h hr hrs hour hours", 3600.0),
        ("d day days", DAY),
        ("w wk week weeks", 7 * DAY),
        ("y yr yrs year years", YEAR),
    )
    for spelling in spellings.split()
}
_DURATION = re.compile(r"\s*([+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|nan|inf))\s*([a-z]*)\s*")


def duration_seconds(value: object, name: str, unit: float = DAY) -> Floats:
    """Seconds in a duration, or in each of several. A plain number counts `unit` seconds.

    Text ("90s", "30min", "6h", "5d", "2y"), a timedelta, a timedelta64 and an astropy Quantity or
    TimeDelta carry their own unit. A year is 365.25 days. Sign and NaN are the caller's to check.

    >>> duration_seconds([1, "6h"], "tof").tolist()
    [86400.0, 21600.0]
    """
    value = _unmasked(value)
    if hasattr(value, "to_value"):
        return in_units(value, "s", name)
    if isinstance(value, datetime.timedelta):
        return np.array(value.total_seconds())
    if isinstance(value, str):
        match = _DURATION.fullmatch(value.lower())
        if match and (not match[2] or match[2] in _UNITS):
            return np.array(float(match[1]) * _UNITS.get(match[2], unit))
    elif isinstance(value, list | tuple):
        return _stack([duration_seconds(each, name, unit) for each in value], name)
    elif (array := np.asarray(value)).dtype.kind in "iuf":
        with np.errstate(over="ignore"):
            return np.asarray(array.astype(np.float64, copy=False) * unit)
    elif array.dtype.kind == "m":
        calendar_unit = {"Y": YEAR, "M": YEAR / 12}.get(np.datetime_data(array.dtype)[0])
        if calendar_unit:
            return np.asarray(array / np.ones((), array.dtype) * calendar_unit)
        return np.asarray(array / np.timedelta64(1, "s"))
    elif array.ndim and array.dtype.kind in "OU":
        return duration_seconds(array.tolist(), name, unit)
    elif is_real(value):
        return duration_seconds(in_units(value, "s", name), name, unit)
    plain = {DAY: "a number of days", 1.0: "a number of seconds"}.get(unit, "a number")
    raise must_be(name, f"{plain} or a duration such as '90s', '30min', '6h', '5d' or '2y'", value)


def in_units(value: object, unit: str, name: str) -> Floats:
    """Plain numbers as they are, and an astropy Quantity converted to `unit` ("km/s", "deg")."""
    value = _unmasked(value)
    if hasattr(value, "to_value"):
        try:
            return np.asarray(value.to_value(unit), dtype=np.float64)
        except (TypeError, ValueError):
            given = str(getattr(value, "unit", type(value).__name__)) or "no unit"
            wanted = f"in {unit} or a unit that converts to it" if unit else "a plain number"
            raise fault(name, f"must be {wanted}, not {given}") from None
    if isinstance(value, list | tuple) and not all(type(each) is float for each in value):
        return _stack([in_units(each, unit, name) for each in value], name)
    array = np.asarray(value)
    if array.dtype.kind in "iuf":
        return array.astype(np.float64, copy=False)
    if array.dtype.kind == "O" and all(map(is_real, array.flat)):
        with contextlib.suppress(OverflowError):
            return array.astype(np.float64)
    raise must_be(name, f"a number in {unit} or a Quantity" if unit else "a plain number", value)


def _unmasked(value: object) -> object:
    """NaN for each masked number, which would otherwise pass with whatever lies under its mask."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and hasattr(value, "filled"):
        return cast(Any, value).astype(np.float64).filled(np.nan)
    return value


def is_real(value: object) -> TypeGuard[float]:
    """Whether it is one plain number, of any kind but bool."""
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _stack(parts: list[Floats], name: str) -> Floats:
    if len({part.shape for part in parts}) > 1:
        raise fault(name, "has rows of different lengths; give a rectangular array")
    return np.array(parts, dtype=np.float64)
