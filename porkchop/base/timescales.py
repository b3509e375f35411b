"""From other time scales to TDB, in seconds past J2000.

ERFA's bare ufuncs return a status where its wrappers would warn, and its leap seconds are built
in, so no date warns or reaches for the network. After the last leap second that ERFA knows,
TAI - UTC keeps its last value; before 1960 it is zero.
"""

from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from porkchop.base.aliases import Floats
from porkchop.base.constants import DAY, J2000_JD
from porkchop.base.errors import fault

Scale = Literal["tdb", "tt", "tai", "utc", "gps", "tcb", "tcg"]

# The names that files use. Horizons' older tables say CT for TDB.
SCALE_NAMES: dict[str, Scale] = {scale: scale for scale in get_args(Scale)}
SCALE_NAMES |= {"et": "tdb", "ct": "tdb", "tdt": "tt", "ut": "utc", "gmt": "utc"}
SCALE_NAMES |= {"utcg": "utc", "taig": "tai", "tdtg": "tt", "tdbg": "tdb"}  # STK's, for Gregorian

TT_MINUS_TAI = 32.184  # s, by definition
TAI_MINUS_GPS = 19.0


def to_tdb(seconds: ArrayLike, scale: Scale) -> Floats:
    """Convert the reading of a clock, counted in 86400 s days."""
    reading = np.asarray(seconds, dtype=np.float64)
    if scale == "tdb":
        return reading
    from erfa import ufunc

    if scale in ("tcb", "tcg"):
        step = ufunc.tcbtdb if scale == "tcb" else ufunc.tcgtt
        whole, part, _ = step(J2000_JD, reading / DAY)
        return to_tdb((whole - J2000_JD + part) * DAY, "tdb" if scale == "tcb" else "tt")
    if scale == "gps":
        reading = reading + TAI_MINUS_GPS
    if scale == "utc":  # ERFA's calendar has ends, and leap seconds stop long before them.
        year, month, day, fraction, _ = ufunc.jd2cal(J2000_JD, np.clip(reading / DAY, -1e6, 1e6))
        reading = reading + ufunc.dat(year, month, day, fraction)[0]
    if scale != "tt":
        reading = reading + TT_MINUS_TAI
    return np.asarray(reading + ufunc.dtdb(J2000_JD, reading / DAY, 0.0, 0.0, 0.0, 0.0))


def astropy_to_tdb(time: Any, name: str) -> Floats:
    """Convert an astropy Time. Its own conversions may download tables, and warn."""
    from erfa import ufunc

    if np.any(time.mask):
        raise fault(name, "has a masked date; leave it out")
    scale, whole, part = time.scale, np.asarray(time.jd1), np.asarray(time.jd2)
    steps = {"utc": ("tai", ufunc.utctai), "tcg": ("tt", ufunc.tcgtt), "tcb": ("tdb", ufunc.tcbtdb)}
    if scale in steps:
        scale, step = steps[scale]
        whole, part, _ = step(whole, part)
    if scale not in ("tdb", "tt", "tai"):
        raise fault(name, f"is in the {scale} time scale; give it in TDB, TT, TAI or UTC")
    return to_tdb((whole - J2000_JD) * DAY + part * DAY, scale)
