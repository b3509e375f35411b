"""From columns of text under headings, as CSV and JSON give them, to rows of elements."""

import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import PurePath
from typing import Any

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices
from porkchop.base.constants import DAY, J2000_JD, MJD_ZERO_JD, Planet
from porkchop.base.dates import BARE_JD, parse_date
from porkchop.base.errors import Message, PorkchopError, arg
from porkchop.base.timescales import to_tdb
from porkchop.bodies.names import tidy
from porkchop.bodies.readers.decoding import Text
from porkchop.bodies.readers.element_rows import SUN, ElementRows, Orbits
from porkchop.bodies.readers.headings import (
    ANGLE_UNITS,
    GM_UNITS,
    LENGTH_UNITS,
    TIME_UNITS,
    Heading,
)
from porkchop.bodies.readers.number_text import (
    STRING,
    Strings,
    calendar_seconds,
    dates,
    has_decimal_commas,
    numbers,
)

Rows = Iterator[tuple[int, list[Any]]]  # The line, or the record's number, and the cells of each
Clean = Callable[[Any], str]

TIMES = ("tp", "epoch")
CONIC = ("a", "q", "e", "i", "raan", "argp")
ELEMENTS = (*CONIC, "M", "nu", *TIMES)
SAMPLE = 200  # Rows enough to judge a column by.
ROWS_A_BATCH = 20_000  # Python's strings take four times the memory of NumPy's.
LARGEST_SIZE = 1e30  # Far past the Sun's GM in any unit.
ROUNDED_DIGITS = 5  # The database rounds to this many or fewer unless asked not to.

_WANTED = {
    "a or q": ("a", "q"),
    "e": ("e",),
    "i": ("i",),
    "raan (om, node)": ("raan",),
    "argp (w, peri)": ("argp",),
    "M (ma), nu or tp": ("M", "nu", "tp"),
}
_OWN_SCALE = re.compile(r"(z|utc?|gmt|tdb|tt|tai)\)?$|:\d\d.*[+-]\d", re.IGNORECASE)
_CALENDAR = re.compile(r"(-?\d{1,5})-(\d\d)-(\d\d\.?\d*)|(-?\d{1,4})(\d\d)(\d\d(?:\.\d*)?)")


def lacking(headings: Sequence[Heading]) -> list[str]:
    """The elements that no column gives."""
    keys = {heading.key for heading in headings}
    return [name for name, choices in _WANTED.items() if keys.isdisjoint(choices)]


class HeadedCells:
    """Rows under headings, kept as columns of the text that `clean` makes of each cell."""

    def __init__(self, text: Text, headings: list[Heading], rows: Rows, clean: Clean = str.strip):
        self.lines, by_column = _by_column(rows, len(headings), clean)
        self.text, self.headings = text, headings
        self.columns = list(zip(headings, by_column, strict=True))
        # The columns that give each key. A calendar date is coarser than a Julian one, so is last.
        self.under: dict[str | None, list[tuple[Heading, Strings]]] = defaultdict(list)
        for heading, cells in sorted(self.columns, key=lambda column: "cal" in column[0].units):
            self.under[heading.key].append((heading, cells))
        texts = {heading.text.casefold() for heading in headings}
        self.from_jpl = {"om", "w"} <= texts and bool(texts & {"full_name", "pdes", "spkid"})
        sample = [cell for key in CONIC for _, cells in self.under[key] for cell in cells[:SAMPLE]]
        self.decimal_commas = has_decimal_commas(sample)

    def orbits(self, header_line: int | None = None, center: Planet = SUN) -> Orbits:
        """The orbits, about `center` unless they are JPL's. JSON has no header's line."""
        if cause := self._objection():
            raise self.text.error(cause, header_line)
        center = SUN if self.from_jpl else center
        values = {key: self._values(key, center) for key in ELEMENTS if self.under[key]}
        rows = ElementRows(self.text, self.lines, self._names(), values, self._fault)
        rows.center, rows.place = center, "line" if header_line else "record"
        rows.labels, rows.others = self._labels(), self._others()
        if rows.names and rows.names[-1].casefold() in ("total", "sum", "average", "mean"):
            rows.skip(self.lines == self.lines[-1], "it sums up the other rows")
        self._skip_other_frames(rows)
        self._add_physical(rows)
        last = np.concatenate([values[key][-SAMPLE:] for key in ("e", "i", "raan", "argp")])
        rounded = all(float(f"{x:.{ROUNDED_DIGITS}g}") == x for x in last[~np.isnan(last)])
        if self.from_jpl and rounded:
            self.text.notes.append(
                f"{self.text.name}: the elements are rounded to about four digits, so positions "
                "may be off by 100,000 km or more, and the error grows with time. Ask the "
                "Small-Body Database for full precision (full-prec=true)."
            )
        return rows.orbits()

    def _add_physical(self, rows: ElementRows) -> None:
        """Each object's GM and radius, or else half of its diameter."""
        lengths = {unit: metres / 1e3 for unit, metres in LENGTH_UNITS.items()}
        for key, units in ("gm", GM_UNITS), ("radius", lengths), ("diameter", lengths):
            for heading, cells in self.under[key][:1]:
                scale = units.get("".join(heading.units)) if heading.units else 1.0
                if scale is None:
                    known = "km3/s2 or m3/s2" if key == "gm" else "km or m"
                    cause = f"the unit of the column {heading.text!r} is not known; use {known}"
                    raise self.text.error(cause)
                values = numbers(cells, self.decimal_commas)
                values = np.where((values > 0) & (values < LARGEST_SIZE), values, np.nan) * scale
                if key == "diameter":  # Catalogues write 0 or -1 for one that is not known.
                    given = rows.physical.get("radius", values / 2)
                    rows.physical["radius"] = np.where(np.isnan(given), values / 2, given)
                else:
                    rows.physical[key] = values
                    reason = f"{heading.text} is not a positive number; correct or empty the cell"
                    rows.skip(np.isnan(values) & (cells != ""), reason)

    def _skip_other_frames(self, rows: ElementRows) -> None:
        center, solar = rows.center, rows.center is SUN
        allowed = {
            "equinox": r"j?2000(\.0)?",
            "center": f"{center.name}|{center.naif_id}",
            "frame": r"(j2000 )?eclip.*" if solar else r"icrf|(j|eme)2000|equatorial",
        }
        frame = "the J2000 ecliptic" if solar else "the ICRF"
        why = Message(", but the elements are read with ", arg("center", center.name), ", in ")
        for key, pattern in allowed.items():
            for heading, cells in self.under[key]:
                for value in set(cells.tolist()) - {""}:
                    if not re.fullmatch(pattern, value.casefold()):
                        stated = f"{heading.text} is {value[:30]!r}"
                        rows.skip(cells == value, Message(stated, why, frame))

    def _objection(self) -> str | None:
        """Why these headings cannot give orbits, if they cannot."""
        if missing := lacking(self.headings):
            return f"there is no column for {', or for '.join(missing)}; add what is missing"
        if not self.under["tp"] and not self.under["epoch"]:
            anomaly = "mean" if self.under["M"] else "true"
            return (
                f"a {anomaly} anomaly without an epoch does not place a body; add the column "
                "epoch, or the time of perihelion tp (both are Small-Body Database output fields)"
            )
        for key in ELEMENTS:
            columns = [heading for heading, _ in self.under[key]]
            if len({heading.units for heading in columns}) < len(columns):
                texts = " and ".join(repr(heading.text) for heading in columns)
                return f"the columns {texts} both give {key}; remove or rename one"
            known = LENGTH_UNITS if key in "aq" else TIME_UNITS if key in TIMES else ANGLE_UNITS
            for heading in columns:
                if key != "e" and not set(heading.units) <= set(known):
                    return (
                        f"the unit of the column {heading.text!r} is not known; use au or km, "
                        "deg or rad, and JD, MJD or calendar dates"
                    )
        return None

    def _values(self, key: str, center: Planet) -> Floats:
        """In au, degrees or seconds past J2000. A later column fills the gaps of an earlier."""
        values = np.full(len(self.lines), np.nan)
        for heading, cells in self.under[key]:
            gaps = np.isnan(values)
            cells = cells[gaps]
            if key in TIMES:
                values[gaps] = self._seconds(heading, cells)
            else:
                scale = _scale(key, heading, center)
                with np.errstate(over="ignore"):
                    values[gaps] = numbers(cells, self.decimal_commas) * scale
        return values

    def _seconds(self, heading: Heading, cells: Strings) -> Floats:
        calendar = "cal" in heading.units
        days = np.full(len(cells), np.nan) if calendar else numbers(cells, self.decimal_commas)
        if "mjd" in heading.units:
            days = np.where(np.abs(days) < BARE_JD[0], days + (MJD_ZERO_JD - J2000_JD), np.nan)
        else:
            # JPL's are all Julian dates, even a perihelion of ten thousand years ago.
            earliest = -5 * BARE_JD[1] if self.from_jpl else BARE_JD[0]
            days = np.where((days >= earliest) & (days < BARE_JD[1]), days - J2000_JD, np.nan)
        seconds = days * DAY
        unread = np.isnan(seconds) & (cells != "")
        if calendar:
            seconds[unread] = _calendar_dates(cells[unread].tolist())
            unread &= np.isnan(seconds)
        seconds[unread] = dates(cells[unread])
        if scales := {"utc", "ut", "tai"}.intersection(heading.units):
            # A date that names its own zone or scale has been converted already.
            bare = ~np.isnan(seconds) & [not _OWN_SCALE.search(text) for text in cells.tolist()]
            seconds[bare] = to_tdb(seconds[bare], "tai" if scales == {"tai"} else "utc")
        return seconds

    def _fault(self, key: str, row: int) -> str:
        heading, cells = self.under[key][0]
        cell = cells[row]
        if not cell:
            return f"{heading.text} is missing"
        if re.fullmatch(r"\d{1,3}[.,]\d{3}", cell):
            mark = "comma" if self.decimal_commas else "point"
            return f"{heading.text} {cell} is ambiguous where other numbers have a decimal {mark}"
        if key not in TIMES:
            return f"{heading.text} {cell[:30]!r} is not a number"
        if re.fullmatch(r"\d{5}([.,]\d*)?", cell):
            return (
                f"{heading.text} {cell} could be an MJD or a spreadsheet's day number; "
                f"head the column {key}_mjd, or write dates as 2026-10-31"
            )
        try:
            parse_date(cell, heading.text)
        except PorkchopError as error:
            return str(error).rstrip(".")
        return f"{heading.text} {cell[:30]!r} is not a date"

    def _first(self, key: str) -> list[str]:
        columns = self.under[key]
        return list(columns[0][1].tolist()) if columns else [""] * len(self.lines)

    def _names(self) -> list[str]:
        keys = ("full_name", "number", "name", "designation", "label")
        rows = zip(*map(self._first, keys), strict=True)
        names = [tidy(full or _composed(*parts)) for full, *parts in rows]
        if names == [""]:
            return [tidy(PurePath(self.text.name).stem)]
        return [name or f"object {row}" for row, name in enumerate(names, 1)]

    def _labels(self) -> list[str]:
        keys = ("name", "designation", "label")
        rows = zip(*(cells.tolist() for key in keys for _, cells in self.under[key]), strict=True)
        return ["\t".join(map(tidy, "\t".join(row).split("\t"))) for row in rows]

    def _others(self) -> dict[str, Array]:
        """The other columns: numbers where most of the cells are, and else text."""
        others = {}
        for heading, cells in self.columns:
            if heading.text and heading.key not in (*ELEMENTS, "full_name", "name"):
                sample = numbers(cells[cells != ""][:SAMPLE], self.decimal_commas)
                numeric = heading.key != "designation" and np.isnan(sample).sum() <= len(sample) / 2
                name = "H" if heading.key == "H" else heading.text
                others[name] = numbers(cells, self.decimal_commas) if numeric else cells
        return others


def _by_column(rows: Rows, width: int, clean: Clean) -> tuple[Indices, list[Strings]]:
    """The rows' lines, and their cleaned cells as one array for each column."""
    lines: list[int] = []
    parts: list[list[Strings]] = [[np.array([], dtype=STRING)] for _ in range(width)]
    while batch := list(itertools.islice(rows, ROWS_A_BATCH)):
        lines += [line for line, _ in batch]
        for part, cells in zip(parts, zip(*(row for _, row in batch), strict=True), strict=True):
            part.append(np.array(list(map(clean, cells)), dtype=STRING))
    return np.array(lines), [np.concatenate(parts.pop(0)) for _ in range(width)]


def _scale(key: str, heading: Heading, center: Planet) -> float:
    """To au or degrees. A length with no unit is in au about the Sun, and else in km."""
    if key in "aq":
        unit, *_ = heading.units or ["au" if center is SUN else "km"]
        return LENGTH_UNITS[unit] / LENGTH_UNITS["au"]
    radians = key != "e" and any(ANGLE_UNITS[unit] == "rad" for unit in heading.units)
    return 180 / np.pi if radians else 1.0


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
