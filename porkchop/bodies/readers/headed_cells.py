"""Columns of text under headings, as CSV, JSON and astropy give them, and the values they hold."""

import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import PurePath
from typing import Any, Self

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices, Mask
from porkchop.base.constants import DAY, J2000_JD
from porkchop.base.dates import BARE_JD, parse_date
from porkchop.base.errors import PorkchopError
from porkchop.base.timescales import SCALE_NAMES, Scale, to_tdb
from porkchop.bodies.names import tidy
from porkchop.bodies.readers.decoding import Text
from porkchop.bodies.readers.headings import (
    CONIC,
    DIMENSIONS,
    ELEMENTS,
    MOTION,
    POSITION,
    TIMES,
    Heading,
)
from porkchop.bodies.readers.number_text import (
    STRING,
    Strings,
    calendar_seconds,
    dates,
    has_decimal_commas,
    julian_seconds,
    numbers,
)
from porkchop.bodies.readers.statements import (
    Setting,
    Statement,
    StatementError,
    ambiguity_warning,
    is_key,
    keyed,
    resolve,
)
from porkchop.bodies.readers.unit_text import (
    BASE_UNITS,
    DAY_COUNTS,
    DAY_ZEROS,
    TIME_WORDS,
    unit_size,
)

Rows = Iterator[tuple[int, list[Any]]]  # The line, or the record's number, and the cells of each
Clean = Callable[[Any], str]

SAMPLE = 200  # Rows enough to judge a column by.
ROWS_A_BATCH = 20_000  # Python's strings take four times the memory of NumPy's.
MAX_COLUMNS = 2000
LARGEST_SIZE = 1e30  # Far past the Sun's GM in any unit.
EPHEMERIS_SECONDS = {"et", "s", "sec", "seconds"}  # SPICE's count, from J2000

_CALENDAR = re.compile(r"(-?\d{1,5})-(\d\d)-(\d\d\.?\d*)|(-?\d{1,4})(\d\d)(\d\d(?:\.\d*)?)")


class HeadedCells:
    """A table as columns of text, with the `statements` that its file makes about all of it.

    `lines` counts in the unit `place`. Elements are `solar` if their source has no other centre.
    """

    def __init__(self, text: Text, headings: list[Heading], lines: Indices, cells: list[Strings]):
        headings = _with_unit_columns(headings, cells)
        self.text, self.headings, self.lines = text, headings, lines
        self.columns = list(zip(headings, cells, strict=True))
        self.statements: list[Statement] = []
        self.warning: str | None = None  # About ambiguous words that `settings` ignored
        self.header_line: int | None = None
        self.place = "line"
        # The columns that give each key. A calendar date is coarser than a Julian one, so is last.
        self.under: dict[str | None, list[tuple[Heading, Strings]]] = defaultdict(list)
        for heading, column in sorted(self.columns, key=lambda each: _coarseness(each[0])):
            self.under[heading.key].append((heading, column))
        names = {heading.name.casefold() for heading in headings}
        self.in_jpls_words = {"om", "w"} <= names
        self.from_jpl = self.in_jpls_words and bool(names & {"full_name", "pdes", "spkid"})
        self.from_astroquery = not names.isdisjoint(("datetime_jd", "datetime jd", "datetime_str"))
        self.solar = self.from_jpl
        measured = (column for key in (*CONIC, *POSITION) for _, column in self.under[key])
        self.decimal_commas = has_decimal_commas([c for each in measured for c in each[:SAMPLE]])

    @classmethod
    def of_rows(
        cls, text: Text, headings: list[Heading], rows: Rows, clean: Clean = str.strip
    ) -> Self:
        """With the text that `clean` makes of each cell."""
        check_width(text, len(headings))
        return cls(text, headings, *_by_column(rows, len(headings), clean))

    def error(self, cause: str) -> PorkchopError:
        """An error about the headings."""
        return self.text.error(cause, self.header_line)

    def settings(
        self, given: list[Statement], about: str | None, elements: bool = False
    ) -> dict[Setting | str, Indices]:
        """The rows of each setting, or of each reason that there is none."""
        columns = [(heading.text, cells) for heading, cells in self.columns if is_key(heading.name)]
        alike: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for row, values in enumerate(zip(*(cells.tolist() for _, cells in columns), strict=True)):
            alike[values].append(row)
        groups: dict[Setting | str, list[Array]] = defaultdict(list)
        usual, self.warning = self._usual(about, elements), None
        for values, rows in alike.items() or [((), range(len(self.lines)))]:
            pairs = zip(columns, values, strict=False)
            own = [each for (key, _), value in pairs for each in keyed(key, value)]
            self.warning = self.warning or ambiguity_warning(
                self.statements + own + given, usual, elements
            )
            try:
                meaning: Setting | str = resolve(self.statements + own, given, about, elements)
            except StatementError as cause:
                meaning = cause.args[0]
                if not own and len(alike) < 2:
                    raise self.text.error(cause.args[0]) from None
            if isinstance(meaning, Setting) and "angle" in usual.keys() - dict(meaning.units):
                self.warning = self.warning or self._like_radians(rows[:SAMPLE])
            groups[meaning].append(np.asarray(rows, dtype=np.intp))
        return {meaning: np.sort(np.concatenate(parts)) for meaning, parts in groups.items()}

    def _usual(self, about: str | None, elements: bool) -> dict[str, str]:
        """What is assumed if nothing is said, where a mistake would pass for an orbit."""
        unitless = {DIMENSIONS.get(h.key) for h in self.headings if h.key in MOTION and not h.unit}
        if elements:
            plane = "ecliptic" if about == "sun" else "equator"
            usual = {"center": about or "sun", "frame": plane}
            return usual | ({"angle": "deg"} if "angle" in unitless else {})
        units = {"length": "km", "speed": "km/s"} if not self.from_astroquery else {}
        usual = {kind: unit for kind, unit in units.items() if kind in unitless}
        scaled = any(SCALE_NAMES.keys() & h.units for h in self.headings if h.key in TIMES)
        return usual | ({} if scaled else {"scale": "tdb"})

    def _like_radians(self, rows: Sequence[int]) -> str | None:
        """A warning if angles that go all the way round, and have no unit, stay under 2 pi."""
        keys = ("raan", "argp", "M", "nu")
        columns = [cells for key in keys for heading, cells in self.under[key] if not heading.unit]
        angles = np.ravel([numbers(cells[list(rows)], self.decimal_commas) for cells in columns])
        if (abs(angles) > 2 * np.pi).any() or len({*angles[abs(angles.round(2) - angles) > 0]}) < 3:
            return None
        return (
            "the angles are all under 6.3, as if in radians, but are read as degrees. Add the line "
            "'# units: rad' or '# units: deg'."
        )

    def check_units(self, keys: tuple[str, ...]) -> None:
        """Raise an error if a column with one of these keys is repeated or has an unknown unit."""
        for key in keys:
            columns = [heading for heading, _ in self.under[key]]
            if len({heading.units for heading in columns}) < len(columns):
                texts = " and ".join(repr(heading.text) for heading in columns)
                raise self.error(f"the columns {texts} both give {key}; remove or rename one")
            for heading in columns:
                if key in DIMENSIONS:
                    self._size(heading)
                elif "%" in heading.units or "percent" in heading.units:
                    raise self._unknown_unit(heading, "a plain number")
                elif key in TIMES and not is_dated(heading):
                    scales = "TDB, TT, TAI, UTC, GPS, TCB or TCG"
                    raise self._unknown_unit(heading, f"JD, MJD or calendar dates, in {scales}")

    def values(self, key: str, rows: Indices, unit: str = "", per: float = 1.0) -> Floats:
        """In km, km/s or degrees, divided by `per`, from `unit` unless a column has its own.

        A later column fills the gaps of an earlier.
        """
        values = np.full(len(rows), np.nan)
        for heading, cells in self.under[key]:
            gaps = np.isnan(values)
            size = self._size(heading, unit) / per if key in DIMENSIONS else 1.0
            with np.errstate(over="ignore"):
                values[gaps] = numbers(_take(cells, rows[gaps]), self.decimal_commas) * size
        return values

    def times(
        self, columns: list[tuple[Heading, Strings]], rows: Indices, scale: Scale, exact: bool
    ) -> Floats:
        """Seconds past J2000 TDB, from `scale` unless a column or a cell has its own.

        Unless they must be `exact`, TT is taken as TDB, as the MPC's is. They differ by 2 ms.
        """
        seconds = np.full(len(rows), np.nan)
        for heading, cells in columns:
            own = next((SCALE_NAMES[unit] for unit in heading.units if unit in SCALE_NAMES), scale)
            gaps = np.isnan(seconds)
            clock = "tdb" if own == "tt" and not exact else own
            seconds[gaps] = self._seconds(heading, _take(cells, rows[gaps]), clock, exact)
        return seconds

    def _seconds(self, heading: Heading, cells: Strings, scale: Scale, exact: bool) -> Floats:
        calendar = "cal" in heading.units
        days = np.full(len(cells), np.nan) if calendar else numbers(cells, self.decimal_commas)
        if _counts_seconds(heading) and not (abs(days - J2000_JD) < 1e5).all():
            days = np.where(np.abs(days) < BARE_JD[1] * DAY, days / DAY, np.nan)
        elif zero := next((DAY_ZEROS[unit] for unit in heading.units if unit in DAY_ZEROS), None):
            days = np.where(np.abs(days) < BARE_JD[0], days + zero, np.nan)
        else:
            # JPL's are all Julian dates, even a perihelion of ten thousand years ago.
            earliest = -5 * BARE_JD[1] if self.from_jpl else BARE_JD[0]
            days = np.where((days >= earliest) & (days < BARE_JD[1]), days - J2000_JD, np.nan)
        seconds = julian_seconds(days) if exact else days * DAY
        unread = np.isnan(seconds) & (cells != "")
        if calendar:
            seconds[unread] = _calendar_dates(cells[unread].tolist())
        counted = ~np.isnan(seconds)
        seconds[counted] = to_tdb(seconds[counted], scale)
        seconds[unread & ~counted] = dates(cells[unread & ~counted], scale)
        return seconds

    def physical(self) -> tuple[dict[str, Floats], list[tuple[Mask, str]]]:
        """Each row's GM and radius, or else half its diameter; and the bad rows, with why."""
        found: dict[str, Floats] = {}
        faults = []
        for key in ("gm", "radius", "diameter"):
            for heading, cells in self.under[key][:1]:
                values = numbers(cells, self.decimal_commas)
                plausible = (values > 0) & (values < LARGEST_SIZE)
                values = np.where(plausible, values, np.nan) * self._size(heading)
                if key == "diameter":  # Catalogues write 0 or -1 for one that is not known.
                    given = found.get("radius", values / 2)
                    found["radius"] = np.where(np.isnan(given), values / 2, given)
                else:
                    found[key] = values
                    reason = f"{heading.text} is not a positive number; correct or empty the cell"
                    faults.append((np.isnan(values) & (cells != ""), reason))
        return found, faults

    def _size(self, heading: Heading, default: str = "") -> float:
        dimension = DIMENSIONS[heading.key]
        size = unit_size(heading.unit or default or BASE_UNITS[dimension], dimension)
        if size is None:
            usual = {"length": "au, km or m", "speed": "km/s, m/s or au/d", "angle": "deg or rad"}
            raise self._unknown_unit(heading, usual.get(dimension, "km3/s2 or m3/s2"))
        return size

    def _unknown_unit(self, heading: Heading, usual: str) -> PorkchopError:
        return self.error(f"the unit of the column {heading.text[:80]!r} is not known; use {usual}")

    def fault(self, key: str, row: int) -> str:
        """Why a cell gives no value."""
        heading, cells = next((c for c in self.under[key] if c[1][row]), self.under[key][0])
        cell = cells[row]
        if not cell:
            return f"{heading.text} is missing"
        if re.fullmatch(r"\d{1,3}[.,]\d{3}", cell):
            mark = "comma" if self.decimal_commas else "point"
            return (
                f"{heading.text} {cell} is ambiguous, because other numbers have a decimal {mark}"
            )
        if key not in TIMES:
            return f"{heading.text} {cell[:30]!r} is not a number"
        if re.fullmatch(r"\d{5}([.,]\d*)?", cell):
            return (
                f"{heading.text} {cell} could be an MJD or a spreadsheet's day number; name the "
                f"column {key}_mjd, or write dates as 2026-10-31"
            )
        try:
            parse_date(cell, heading.text)
        except PorkchopError as error:
            return str(error).rstrip(".")
        return f"{heading.text} {cell[:30]!r} is not a date"

    def first(self, key: str) -> list[str]:
        """The cells of the first column with this key; empty ones if there is none."""
        columns = self.under[key]
        return list(columns[0][1].tolist()) if columns else [""] * len(self.lines)

    def names(self) -> list[str]:
        """Each row's name, put together from its parts; empty if it has none."""
        keys = ("full_name", "number", "name", "designation", "label")
        rows = zip(*map(self.first, keys), strict=True)
        return [tidy(full or _composed(*parts)) for full, *parts in rows]

    def file_stem(self) -> str:
        """The name of a table's one object, if it has no other."""
        return tidy(PurePath(self.text.name).stem)

    def labels(self) -> list[str]:
        """Each row's other names, joined by tabs."""
        keys = ("name", "designation", "label")
        rows = zip(*(cells.tolist() for key in keys for _, cells in self.under[key]), strict=True)
        return ["\t".join(map(tidy, "\t".join(row).split("\t"))) for row in rows]

    def others(self) -> dict[str, Array]:
        """The other columns: numbers where most of the cells are, and else text."""
        others = {}
        for heading, cells in self.columns:
            if heading.text and heading.key not in (*ELEMENTS, "full_name", "name"):
                sample = numbers(cells[cells != ""][:SAMPLE], self.decimal_commas)
                numeric = heading.key != "designation" and np.isnan(sample).sum() <= len(sample) / 2
                name = "H" if heading.key == "H" else heading.text
                others[name] = numbers(cells, self.decimal_commas) if numeric else cells
        return others


def check_width(text: Text, count: int) -> None:
    """Refuse more columns than any catalogue has, before they take time and memory."""
    if count > MAX_COLUMNS:
        cause = f"it has {count:,} different columns or keys, and the limit is {MAX_COLUMNS:,}"
        raise text.error(f"{cause}; give each object a row or a record, with the same keys")


def is_dated(heading: Heading) -> bool:
    """Whether its unit is one in which dates are given."""
    scales = {SCALE_NAMES[unit] for unit in heading.units if unit in SCALE_NAMES}
    counts = {unit.replace("jed", "jd") for unit in heading.units if unit in DAY_COUNTS}
    known = TIME_WORDS.issuperset(heading.units) and len(scales) < 2 and len(counts) < 2
    return known or _counts_seconds(heading)


def _with_unit_columns(headings: list[Heading], cells: list[Strings]) -> list[Heading]:
    """With the units in columns such as "a_unit". One that changes from row to row is no unit."""
    units = {
        match[1]: " or ".join(sorted(set(column.tolist()) - {""})[:3])
        for heading, column in zip(headings, cells, strict=True)
        if (match := re.fullmatch(r"(.+)[ _]units?", heading.text, re.IGNORECASE))
    }
    return [heading.with_unit(units.get(heading.name, "")) for heading in headings]


def _counts_seconds(heading: Heading) -> bool:
    return heading.key == "time" and "et" in heading.units and {*heading.units} <= EPHEMERIS_SECONDS


def _coarseness(heading: Heading) -> tuple[bool, bool]:
    counted = heading.name.casefold().startswith("jd") or not DAY_COUNTS.isdisjoint(heading.units)
    return "cal" in heading.units, heading.key in TIMES and not counted


def _take(cells: Strings, rows: Indices) -> Strings:
    """Select rows, given in increasing order. No copy is made if all are selected."""
    return cells if len(rows) == len(cells) else cells[rows]


def _by_column(rows: Rows, width: int, clean: Clean) -> tuple[Indices, list[Strings]]:
    """The rows' lines, and their cleaned cells as one array for each column."""
    lines: list[int] = []
    parts: list[list[Strings]] = [[np.array([], dtype=STRING)] for _ in range(width)]
    while batch := list(itertools.islice(rows, ROWS_A_BATCH)):
        lines += [line for line, _ in batch]
        for part, cells in zip(parts, zip(*(row for _, row in batch), strict=True), strict=True):
            part.append(np.array(list(map(clean, cells)), dtype=STRING))
    return np.array(lines, dtype=np.intp), [np.concatenate(parts.pop(0)) for _ in range(width)]


def _composed(number: str, name: str, designation: str, label: str) -> str:
    """A full name such as "433 Eros" or "1P/Halley" from its parts."""
    number = number.strip("()") or (designation if designation.isdigit() else "")
    if number:
        rest = name or (designation if designation != number else "")
        return rest if re.match(rf"\(?{re.escape(number)}\b", rest) else f"{number} {rest}"
    if name and designation and designation not in name:
        periodic = re.fullmatch(r"\d+[PDI](-\w+)?", designation)
        return f"{designation}/{name}" if periodic else f"{name} ({designation})"
    return name or designation or label


def _calendar_dates(texts: list[str]) -> Floats:
    """JPL's "2025-05-31.1", "-043-05-25.0" and, in older files, "20250531.1"."""
    matches = (_CALENDAR.fullmatch(text.replace(",", ".")) for text in texts)
    parts = [[float(p) for p in m.groups() if p] if m else [np.nan] * 3 for m in matches]
    return calendar_seconds(*np.reshape(parts, (-1, 3)).T)
