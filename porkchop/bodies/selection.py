"""Which cells of a catalogue's column meet a limit."""

import math
import re
from collections.abc import Set

import numpy as np

from porkchop.base.aliases import Array, Mask
from porkchop.base.constants import DAY
from porkchop.base.dates import to_seconds
from porkchop.base.durations import is_real
from porkchop.base.errors import PorkchopError
from porkchop.base.limits import as_list, as_pair, read_limit, read_year
from porkchop.base.quantity import Quantity
from porkchop.bodies.readers.number_text import Strings, dates, numbers

UNITS = {"a": "au", "q": "au", "H": "mag"} | dict.fromkeys(("i", "raan", "argp", "M"), "deg")
# JPL writes Y and N in some columns, and T and F in others.
YES, NO = {"y", "t", "yes", "true"}, {"n", "f", "no", "false"}


def meeting(name: str, column: Array, given: object) -> Mask:
    """Which cells meet a value, a set of values or a range. An empty cell meets no range."""
    if column.dtype.kind == "M":
        return read_limit(Quantity(name, "", "date", name=name), given).holds(to_seconds(column))
    if column.dtype.kind == "T":
        return _text_meeting(name, column, given)
    ends = [end if isinstance(end, float | None) else math.nan for end in as_pair(given)]
    if ends in ([math.inf, math.inf], [math.inf, None]):  # The period of an open orbit.
        return np.isposinf(column)
    if name == "period":  # A limit comes by way of seconds, so the cells are rounded alike.
        limit = read_limit(Quantity(name, "days", "duration", name=name), given)
        return limit.holds(column * DAY / DAY)
    return read_limit(Quantity(name, UNITS.get(name, ""), "number", name=name), given).holds(column)


def _text_meeting(name: str, cells: Strings, given: object) -> Mask:
    choices = list(given) if isinstance(given, Set) else as_list(given)
    choices = [given] if choices is None else choices
    is_pair = isinstance(given, tuple) and len(given) == 2
    dated = any(re.match(r"\d{4}-\d\d-\d\d", cell) for cell in cells[cells != ""][:100])
    if dated and (is_pair or read_year(given)):
        return read_limit(Quantity(name, "", "date", name=name), given).holds(dates(cells))
    # A command's ranges come as floats. Read as two values, they would find too few in silence.
    if is_pair and any(isinstance(end, float | None) for end in choices):
        raise PorkchopError(f"{name} holds text, so give a value or several, not a range.")

    folded = [cell.casefold() for cell in cells.tolist()]
    words = {str(each).casefold() for each in choices}
    values = [float(each) for each in choices if is_real(each)]
    if set(folded) <= YES | NO | {""}:
        for spellings, number in (YES, 1), (NO, 0):
            if words & {*spellings, str(number)} or number in values:
                words |= spellings
    found = np.array([cell in words for cell in folded], dtype=bool)
    return found | np.isin(numbers(cells), values) if values else found
