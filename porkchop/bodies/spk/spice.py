"""The lock and the leap seconds that calls into CSPICE need."""

import contextlib
import threading
from collections.abc import Iterator
from types import ModuleType

import numpy as np

from porkchop.base.dates import to_seconds
from porkchop.base.threads import wait_at_fork
from porkchop.base.timescales import TT_MINUS_TAI

# CSPICE is not re-entrant. A fork waits its turn, so no child inherits a call half made.
LOCK = wait_at_fork(threading.Lock())

FIRST_LEAP_YEAR = 1972  # Before it, UTC did not step by whole seconds.


@contextlib.contextmanager
def leap_seconds(spice: ModuleType) -> Iterator[None]:
    """Give SPICE temporary leap-second data, unless it has some. Two-line elements need it."""
    from erfa import leap_seconds as erfa_table

    steps = erfa_table.get()
    steps = steps[steps["year"] >= FIRST_LEAP_YEAR]
    months = (12 * (steps["year"] - 1970) + steps["month"] - 1).astype("datetime64[M]")
    variables = {  # The others are the terms of TDB - TT, as in NAIF's naif0012.tls.
        "DELTET/DELTA_AT": np.column_stack([steps["tai_utc"], to_seconds(months)]).ravel().tolist(),
        "DELTET/DELTA_T_A": [TT_MINUS_TAI],
        "DELTET/K": [1.657e-3],
        "DELTET/EB": [1.671e-2],
        "DELTET/M": [6.239996, 1.99096871e-7],
    }
    lent = [name for name in variables if not spice.expool(name)]
    try:
        for name in lent:
            spice.pdpool(name, variables[name])
        yield
    finally:
        for name in lent:
            spice.dvpool(name)
