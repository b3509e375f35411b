"""`Catalog`: many orbits, held as columns, and the choosing of some by limits on those."""

import math
import re
from collections.abc import Iterator, Set
from dataclasses import replace
from numbers import Integral
from typing import TYPE_CHECKING, Any, cast, overload

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices, LimitLike, Mask
from porkchop.base.constants import DAY, FAR_YEARS, YEAR
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.durations import is_real
from porkchop.base.errors import PorkchopError, suggestion, warn
from porkchop.base.limits import as_list, as_pair, read_limit, read_year
from porkchop.base.quantity import Quantity
from porkchop.bodies.names import Names
from porkchop.bodies.physical import copy_with, tabled
from porkchop.bodies.protocol import Source
from porkchop.bodies.readers.decoding import SkippedRow
from porkchop.bodies.readers.element_rows import Orbits
from porkchop.bodies.readers.number_text import Strings, dates, numbers
from porkchop.bodies.reading import kind_of, read
from porkchop.text.printout import legible
from porkchop.text.values import counted, format_date, span_text

if TYPE_CHECKING:
    from porkchop.bodies.orbit import Orbit

UNITS = {"a": "au", "q": "au", "H": "mag"} | dict.fromkeys(("i", "raan", "argp", "M"), "deg")
# JPL writes Y and N in some columns, and T and F in others.
YES, NO = {"y", "t", "yes", "true"}, {"n", "f", "no", "false"}


class Catalog:
    """The objects of a file from JPL or the MPC, made by `read_catalog`.

    `catalog["H"]` is a column. `a` and `q` are in au, angles in degrees, `period` in days, and `tp`
    and `epoch` are datetime64. A slice, a mask or a list of indices gives a smaller catalogue.

    >>> catalog = read_catalog("NEA.txt")
    >>> len(catalog), catalog.names[0], float(catalog["H"][0])
    (20060, '(433) Eros', 11.16)
    """

    def __init__(self, orbits: Orbits) -> None:
        self._orbits = orbits
        self.source, self.center = orbits.names.source, orbits.center.name
        for array in (self.names, orbits.elements, *orbits.columns.values()):
            array.flags.writeable = False  # The next reader of this file shares them.

    @property
    def names(self) -> Strings:
        """Each object's name, as the file has it. No two are the same."""
        return self._orbits.names.names

    @property
    def columns(self) -> tuple[str, ...]:
        """What can be indexed and filtered: the elements, then the file's other columns."""
        return ("name", *self._orbits.columns)

    @property
    def elements(self) -> Floats:
        """A row for each object: q in km, e, i, raan and argp in radians, tp in s past J2000."""
        return self._orbits.elements

    @property
    def skipped(self) -> tuple[SkippedRow, ...]:
        """The line, name and reason of each row of the file that could not be read."""
        return self._orbits.skipped

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator["Orbit"]:
        return map(self.body, range(len(self)))

    @overload
    def __getitem__(self, key: str) -> Array: ...
    @overload
    def __getitem__(self, key: int | np.integer[Any]) -> "Orbit": ...
    @overload
    def __getitem__(self, key: slice | list[int] | list[bool] | Array) -> "Catalog": ...
    def __getitem__(self, key: object) -> "Array | Orbit | Catalog":
        if isinstance(key, str):
            return self.names if key == "name" else self._orbits.columns[self._column_name(key)]
        if isinstance(key, Integral):
            return self.body(int(key))
        try:
            rows = np.arange(len(self))[cast(Array, key)]
        except (IndexError, TypeError, ValueError):
            rows = np.array(0)
        if rows.ndim != 1:
            raise PorkchopError(
                f"Index a catalogue of {len(self):,} objects with a column's name, a row's number, "
                "a slice, a mask of that length or a list of rows; body(name) finds an object."
            )
        orbits = self._orbits
        names, elements = orbits.names.take(rows), orbits.elements[rows]
        columns = {name: column[rows] for name, column in orbits.columns.items()}
        physical = {name: column[rows] for name, column in orbits.physical.items()}
        return Catalog(
            replace(orbits, names=names, elements=elements, columns=columns, physical=physical)
        )

    @property
    def physical(self) -> Floats:
        """A row of GM and radius for each object, with NaN where one is not known."""
        unknown = np.full(len(self), np.nan)
        return np.column_stack([self._orbits.physical.get(k, unknown) for k in ("gm", "radius")])

    def where(self, **limits: LimitLike) -> "Catalog":
        """The objects whose columns equal a value or one of a set, or lie in a (low, high) range.

        Ends are included, and either may be None. An object that lacks the value is left out. Text
        matches in any letter case, and takes a value or several but no range.

        >>> len(read_catalog("NEA.txt").where(H=(None, 22), i=(0, 5), e=(None, 0.2)))
        23
        """
        keep = np.ones(len(self), dtype=bool)
        for key, limit in limits.items():
            name = key if key == "name" else self._column_name(key)
            keep &= _meeting(name, self[name], limit)
        return self[keep]

    def body(self, which: int | np.integer[Any] | str) -> "Orbit":
        """The orbit in a row, counted from 0, or that of a number, name or designation as text.

        >>> read_catalog("NEA.txt").body("bennu").name
        '(101955) Bennu'
        """
        from porkchop.bodies.file_orbit import FileOrbit

        row = int(which) if isinstance(which, Integral) else self.find(which)
        if not -len(self) <= row < len(self):
            raise PorkchopError(
                f"There is no row {row} among {len(self):,}; give an object's number as text, "
                f"body('{row}')."
            )
        q, e, *_, tp = self.elements[row]
        i, raan, argp, epoch = (self[key][row] for key in ("i", "raan", "argp", "epoch"))
        name, center, tp = self.names[row], self._orbits.center, to_datetime(tp)
        about: dict[str, Any] = {"center": center.name, "mu": center.gm}
        orbit = FileOrbit.from_elements(
            q=q, e=e, i=i, raan=raan, argp=argp, tp=tp, epoch=epoch, name=name, **about
        )
        known = {key: float(column[row]) for key, column in self._orbits.physical.items()}
        orbit = copy_with(orbit, {key: value for key, value in known.items() if value > 0})
        orbit.sources = (self.source,)
        orbit.central = center if center.radius and not tabled(center) else None
        orbit.warned = center.name != "sun"  # Then it was typed, and stands for no real body.
        return orbit

    def find(self, name: object) -> int:
        """The row of the one object with this number, name or designation, in any letter case."""
        try:
            return self._orbits.names.choose(name)
        except PorkchopError:
            lost = np.array([row.name for row in self.skipped], dtype=self.names.dtype)
            if name is not None and not self._orbits.names.matches(str(name)):
                for row in Names(lost, None, self.source).matches(str(name))[:1]:
                    line, full_name, reason = self.skipped[row]
                    raise PorkchopError(
                        f"{full_name!r} was skipped at line {line} of {self.source}: {reason}."
                    ) from None
            raise

    def warn_if_far(self, seconds: Floats, rows: Indices) -> None:
        """Warn once if the objects in `rows` are used, each on its date, far from their epochs."""
        years = np.abs(seconds - to_seconds(self["epoch"][rows])) / YEAR
        if far := int((years > FAR_YEARS).sum()):
            warn(
                f"{self.source}: the elements of {far:,} of {len(self):,} objects are used over "
                f"{FAR_YEARS:g} years from their epoch. The planets' pull is left out, so "
                "positions may be off by millions of km; check the best with a Horizons table."
            )

    def _column_name(self, key: str) -> str:
        columns = self._orbits.columns
        alike = [key] if key in columns else [c for c in columns if c.casefold() == key.casefold()]
        if key == "Q" and alike == ["q"]:
            raise PorkchopError(
                f"{self.source} has no column 'Q', the aphelion; q is the perihelion. Select with "
                "a mask, such as catalog[catalog['a'] * (1 + catalog['e']) < 1]."
            )
        if not alike:
            raise PorkchopError(
                f"{self.source} has no column {key!r}; it has {', '.join(self.columns)}."
                f"{suggestion(key, columns)}"
            )
        return alike[0]

    def __repr__(self) -> str:
        parts = [f"{counted(len(self), 'object')} from {self.source}"]
        if len(self):
            epochs = (format_date(pick(self["epoch"]), "D") for pick in (np.min, np.max))
            parts.append(f"epoch {span_text(epochs)}")
        if self.skipped:
            parts.append(f"{len(self.skipped):,} skipped")
        return legible(f"<Catalog of {', '.join(parts)}>")


def read_catalog(path: Source, *, frame: str | None = None) -> Catalog:
    """The orbits in a Small-Body Database or MPC file, or in any table of elements.

    `path` may also be an astropy table or a pandas frame. Bad rows are skipped with one warning,
    and `skipped` lists them. `frame` is "icrf" for elements on the equator that do not say so.

    >>> read_catalog("MPCORB.excerpt.DAT")
    <Catalog of 4 objects from MPCORB.excerpt.DAT, epoch 2020-05-31>
    """
    contents = read(path, frame=frame)
    if not isinstance(contents, Orbits):
        name = contents[0][0].source if isinstance(contents, list) else contents.path.name
        raise PorkchopError(
            f"{name} is {kind_of(contents)}, not a catalogue of elements; give it where one body "
            "goes, or give a Small-Body Database or MPC file here."
        )
    return Catalog(contents)


def _meeting(name: str, column: Array, given: object) -> Mask:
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
