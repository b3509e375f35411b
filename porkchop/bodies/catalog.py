"""`Catalog`: many orbits stored as columns, and the filters that select among them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Set
from dataclasses import replace
from numbers import Integral
from typing import TYPE_CHECKING, Any, cast, overload

import numpy as np

from porkchop.base.aliases import Array, Floats, LimitLike, Mask
from porkchop.base.constants import DAY
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.durations import is_real
from porkchop.base.errors import PorkchopError, suggestion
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
    """The orbits of many objects, from ``read_catalog``.

    - ``len(catalog)`` is the number of objects, and iterating gives the ``Orbit`` of each.
    - ``catalog["H"]`` is a column, as an array. A missing number is NaN.
    - ``catalog[0]`` is the ``Orbit`` in that row.
    - A slice, a mask or a list of rows gives a smaller catalogue, as in ``catalog[:100]``.

    Attributes
    ----------
    source
        The name of the file.
    center
        The central body's name, in lower case.

    Examples
    --------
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
        """Each object's name, as written in the file. No two are the same."""
        return self._orbits.names.names

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns, which you can index and filter.

        They are ``name``; ``a`` and ``q`` in au; ``e``; ``i``, ``raan``, ``argp`` and ``M`` in
        degrees; ``period`` in days; ``tp`` and ``epoch`` as ``datetime64``; and then the file's
        other columns, such as ``H``.
        """
        return ("name", *self._orbits.columns)

    @property
    def elements(self) -> Floats:
        """An array of shape (n, 6), with a row of elements for each object.

        A row has q in km; e; i, raan and argp in radians; and tp in seconds past J2000.
        """
        return self._orbits.elements

    @property
    def skipped(self) -> tuple[SkippedRow, ...]:
        """The ``line``, ``name`` and ``reason`` of each row that could not be read."""
        return self._orbits.skipped

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[Orbit]:
        return map(self.body, range(len(self)))

    @overload
    def __getitem__(self, key: str) -> Array: ...
    @overload
    def __getitem__(self, key: int | np.integer[Any]) -> Orbit: ...
    @overload
    def __getitem__(self, key: slice | list[int] | list[bool] | Array) -> Catalog: ...
    def __getitem__(self, key: object) -> Array | Orbit | Catalog:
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
        """Each object's GM in km³/s² and radius in km, in two columns. Unknown values are NaN."""
        unknown = np.full(len(self), np.nan)
        return np.column_stack([self._orbits.physical.get(k, unknown) for k in ("gm", "radius")])

    def where(self, **limits: LimitLike) -> Catalog:
        """Select the objects that meet limits on their columns.

        Parameters
        ----------
        **limits
            Each keyword is the name of a column. The limit depends on the kind of column:

            - Numbers: a value, a set, or a range ``(low, high)``. A range includes its ends,
              and None leaves an end open. Units are converted. Examples are ``H=(None, 22)``,
              ``U={0, 1}`` and ``period=(None, "2y")``.
            - Dates: the same. A year means all of its days, as in ``tp=2027``.
            - Yes or no: True or False, 1 or 0, or the word, as in ``neo="Y"``.
            - Other text: one value or several, in any letter case. A number matches the same
              number as text. Text has no ranges, so ``pdes=(1, 4)`` means those two objects.

        Returns
        -------
        Catalog
            The objects that meet every limit. An object that lacks the value is left out.

        Examples
        --------
        >>> len(read_catalog("NEA.txt").where(H=(None, 22), i=(0, 5), e=(None, 0.2)))
        23
        """
        keep = np.ones(len(self), dtype=bool)
        for key, limit in limits.items():
            name = key if key == "name" else self._column_name(key)
            keep &= _matching(name, self[name], limit)
        return self[keep]

    def body(self, which: int | np.integer[Any] | str) -> Orbit:
        """Get the orbit of one object.

        Parameters
        ----------
        which
            An integer is a row, counted from 0. Text is a number, a name or a designation. So
            ``body(433)`` is row 433, and ``body("433")`` is Eros.

        Returns
        -------
        Orbit
            The object's orbit.

        Examples
        --------
        >>> read_catalog("NEA.txt").body("bennu").name
        '(101955) Bennu'
        """
        from porkchop.bodies.file_orbit import FileOrbit

        row = int(which) if isinstance(which, Integral) else self.find(which)
        if not -len(self) <= row < len(self):
            raise PorkchopError(
                f"There is no row {row} among {len(self):,}; to find an object by its number, give "
                f"it as text: body('{row}')."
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
        orbit.warned = center.name != "sun"  # Such elements are the user's own: no warning.
        return orbit

    def find(self, name: object) -> int:
        """Find the row of one object.

        Parameters
        ----------
        name
            Its number, name or designation, packed or not, in any letter case.

        Returns
        -------
        int
            The row, counted from 0.

        Raises
        ------
        PorkchopError
            If no object matches, or if several do.

        Examples
        --------
        >>> read_catalog("NEA.txt").find("eros")
        0
        """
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
    """Read many orbits from a Small-Body Database or MPC file, or from any table of elements.

    Parameters
    ----------
    path
        A file, an astropy table or a pandas DataFrame.
    frame
        "ecliptic" or "icrf", for elements that do not state their frame. By default, elements about
        the Sun are in the J2000 ecliptic.

    Returns
    -------
    Catalog
        The orbits. Rows that cannot be read are left out with one warning, and are listed in its
        ``skipped``.

    Raises
    ------
    PorkchopError
        If the file cannot be read, or does not hold orbital elements.

    Examples
    --------
    >>> read_catalog("MPCORB.excerpt.DAT")
    <Catalog of 4 objects from MPCORB.excerpt.DAT, epoch 2020-05-31>
    """
    contents = read(path, frame=frame)
    if not isinstance(contents, Orbits):
        name = contents[0][0].source if isinstance(contents, list) else contents.path.name
        raise PorkchopError(
            f"{name} is {kind_of(contents)}, not a catalogue of elements; use it as a single body, "
            "or give a Small-Body Database or MPC file here."
        )
    return Catalog(contents)


def _matching(name: str, column: Array, given: object) -> Mask:
    """Which cells meet a value, a set of values or a range. An empty cell meets no range."""
    if column.dtype.kind == "M":
        return read_limit(Quantity(name, "", "date", name=name), given).holds(to_seconds(column))
    if column.dtype.kind == "T":
        return _text_matching(name, column, given)
    ends = [end if isinstance(end, float | None) else math.nan for end in as_pair(given)]
    if ends in ([math.inf, math.inf], [math.inf, None]):  # The period of an open orbit.
        return np.isposinf(column)
    if name == "period":  # A limit comes by way of seconds, so the cells are rounded alike.
        limit = read_limit(Quantity(name, "days", "duration", name=name), given)
        return limit.holds(column * DAY / DAY)
    return read_limit(Quantity(name, UNITS.get(name, ""), "number", name=name), given).holds(column)


def _text_matching(name: str, cells: Strings, given: object) -> Mask:
    choices = list(given) if isinstance(given, Set) else as_list(given)
    choices = [given] if choices is None else choices
    is_pair = isinstance(given, tuple) and len(given) == 2
    dated = any(re.match(r"\d{4}-\d\d-\d\d", cell) for cell in cells[cells != ""][:100])
    if dated and (is_pair or read_year(given)):
        return read_limit(Quantity(name, "", "date", name=name), given).holds(dates(cells))
    # A command's ranges come as floats. Read as two values, they would silently match too few.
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
