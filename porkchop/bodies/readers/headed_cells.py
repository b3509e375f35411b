"""From columns of text under headings, as CSV and JSON give them, to rows of elements."""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Array, Floats
from porkchop.base.constants import DAY, J2000_JD, MJD_ZERO_JD, Planet
from porkchop.base.date_text import BARE_JD, parse_date
from porkchop.base.errors import PorkchopError
from porkchop.base.messages import Message, arg
from porkchop.base.timescales import to_tdb
from porkchop.bodies.names import tidy
from porkchop.bodies.readers.decoding import Text
from porkchop.bodies.readers.element_rows import SUN, ElementRows, Orbits, SkippedRow
from porkchop.bodies.readers.headings import ANGLE_UNITS, LENGTH_UNITS, TIME_UNITS, Heading
from porkchop.bodies.readers.number_text import (
    STRING,
    Strings,
    calendar_seconds,
    dates,
    has_decimal_commas,
    numbers,
)

ELEMENTS = ("a", "q", "e", "i", "raan", "argp", "M", "nu", "tp", "epoch")
SAMPLE = 200  # Rows enough to judge a column by.
ROUNDED_DIGITS = 5  # The database rounds to this many or fewer unless asked not to.

_WANTED = {
    "a or q": ("a", "q"),
    "e": ("e",),
    "i": ("i",),
    "raan (om, node)": ("raan",),
    "argp (w, peri)": ("argp",),
    "M (ma), nu or tp": ("M", "nu", "tp"),
}
_CALENDAR = re.compile(r"(-?\d{1,5})-(\d\d)-(\d\d\.?\d*)|(-?\d{1,4})(\d\d)(\d\d(?:\.\d*)?)")


def lacking(headings: Sequence[Heading]) -> list[str]:
    """The elements that no column gives."""
    keys = {heading.key for heading in headings}
    return [name for name, choices in _WANTED.items() if keys.isdisjoint(choices)]


@dataclass
class HeadedCells:
    """Stripped text under headings, with the line (or the record's number) of each row."""

    text: Text
    headings: list[Heading]
    cells: list[Strings]
    lines: NDArray[np.int64]
    header_line: int | None = None
    skipped: list[SkippedRow] = field(default_factory=list)
    center: Planet = SUN

    def orbits(self) -> Orbits:
        """The orbits in these columns."""
        self._check_headings()
        if self._from_jpl:
            self.center = SUN
        place = "line" if self.header_line else "record"
        values = {key: self._values(key) for key in ELEMENTS if self._under(key)}
        rows = ElementRows(self.text, self.lines, self._names(), values, self._fault, place=place)
        rows.center = self.center
        rows.labels, rows.others, rows.skipped = self._labels(), self._others(), self.skipped
        if rows.names and rows.names[-1].casefold() in ("total", "sum", "average", "mean"):
            rows.skip(self.lines == self.lines[-1], "it sums up the other rows")
        self._skip_other_frames(rows)
        if self._from_jpl and self._rounded(values):
            rows.notes.append(
                f"{self.text.name}: the elements are rounded to about four digits, so positions "
                "may be off by 100,000 km or more, and the error grows with time. Ask the "
                "Small-Body Database for full precision (full-prec=true)."
            )
        return rows.orbits()

    def _skip_other_frames(self, rows: ElementRows) -> None:
        center, solar = self.center, self.center is SUN
        allowed = {
            "equinox": r"j?2000(\.0)?",
            "center": f"{center.name}|{center.naif_id}",
            "frame": r"(j2000 )?eclip.*" if solar else r"icrf|(j|eme)2000|equatorial",
        }
        frame = "the J2000 ecliptic" if solar else "the ICRF"
        why = Message(", but the elements are read with ", arg("center", center.name), ", in ")
        for key, pattern in allowed.items():
            for heading, cells in self._under(key):
                for value in set(cells.tolist()) - {""}:
                    if not re.fullmatch(pattern, value.casefold()):
                        stated = f"{heading.text} is {value[:30]!r}"
                        rows.skip(cells == value, Message(stated, why, frame))

    def _scale(self, key: str, heading: Heading) -> float:
        """To au or degrees. A length with no unit is in au about the Sun, and else in km."""
        if key in "aq":
            unit, *_ = heading.units or ["au" if self.center is SUN else "km"]
            return LENGTH_UNITS[unit] / LENGTH_UNITS["au"]
        radians = key != "e" and any(ANGLE_UNITS[unit] == "rad" for unit in heading.units)
        return 180 / np.pi if radians else 1.0

    def _under(self, key: str) -> list[tuple[Heading, Strings]]:
        """The columns that give `key`. A calendar date is coarser than a Julian one, so is last."""
        pairs = zip(self.headings, self.cells, strict=True)
        found = [(heading, cells) for heading, cells in pairs if heading.key == key]
        return sorted(found, key=lambda pair: "cal" in pair[0].units)

    def _check_headings(self) -> None:
        def refuse(cause: str) -> PorkchopError:
            return self.text.error(cause, self.header_line)

        if missing := lacking(self.headings):
            raise refuse(f"there is no column for {', or for '.join(missing)}; add what is missing")
        if not self._under("tp") and not self._under("epoch"):
            anomaly = "mean" if self._under("M") else "true"
            raise refuse(
                f"a {anomaly} anomaly without an epoch does not place a body; add the column "
                "epoch, or the time of perihelion tp (both are Small-Body Database output fields)"
            )
        for key in ELEMENTS:
            columns = [heading for heading, _ in self._under(key)]
            if len({heading.units for heading in columns}) < len(columns):
                texts = " and ".join(repr(heading.text) for heading in columns)
                raise refuse(f"the columns {texts} both give {key}; remove or rename one")
            known = LENGTH_UNITS if key in "aq" else TIME_UNITS if _is_time(key) else ANGLE_UNITS
            for heading in columns:
                if key != "e" and not set(heading.units) <= set(known):
                    raise refuse(
                        f"the unit of the column {heading.text!r} is not known; use au or km, "
                        "deg or rad, and JD, MJD or calendar dates"
                    )

    @functools.cached_property
    def _from_jpl(self) -> bool:
        texts = {heading.text.casefold() for heading in self.headings}
        return {"om", "w"} <= texts and not texts.isdisjoint({"full_name", "pdes", "spkid"})

    @functools.cached_property
    def _decimal_commas(self) -> bool:
        keys = ("a", "q", "e", "i", "raan", "argp")
        sample = [c for key in keys for _, cells in self._under(key) for c in cells[:SAMPLE]]
        return has_decimal_commas(sample)

    def _values(self, key: str) -> Floats:
        """In au, degrees or seconds past J2000. A later column fills the gaps of an earlier."""
        values = np.full(len(self.lines), np.nan)
        for heading, cells in self._under(key):
            gaps = np.isnan(values)
            cells = cells[gaps]
            if _is_time(key):
                values[gaps] = self._seconds(heading, cells)
            else:
                with np.errstate(over="ignore"):
                    values[gaps] = numbers(cells, self._decimal_commas) * self._scale(key, heading)
        return values

    def _seconds(self, heading: Heading, cells: Strings) -> Floats:
        calendar = "cal" in heading.units
        days = np.full(len(cells), np.nan) if calendar else numbers(cells, self._decimal_commas)
        if "mjd" in heading.units:
            days = np.where(np.abs(days) < BARE_JD[0], days + (MJD_ZERO_JD - J2000_JD), np.nan)
        else:
            # JPL's are all Julian dates, even a perihelion of ten thousand years ago.
            earliest = -5 * BARE_JD[1] if self._from_jpl else BARE_JD[0]
            days = np.where((days >= earliest) & (days < BARE_JD[1]), days - J2000_JD, np.nan)
        seconds = days * DAY
        unread = np.isnan(seconds) & (cells != "")
        texts = cells[unread].tolist()
        seconds[unread] = _calendar_dates(texts) if calendar else np.nan
        unread &= np.isnan(seconds)
        seconds[unread] = dates(cells[unread])
        for scale in {"utc", "ut", "tai"}.intersection(heading.units):
            # A date that names its own zone or scale has been converted already.
            bare = ~np.isnan(seconds) & [not _has_scale(text) for text in cells.tolist()]
            seconds[bare] = to_tdb(seconds[bare], "tai" if scale == "tai" else "utc")
            break
        return seconds

    def _fault(self, key: str, row: int) -> str:
        heading, cells = self._under(key)[0]
        cell = cells[row]
        if not cell:
            return f"{heading.text} is missing"
        if re.fullmatch(r"\d{1,3}[.,]\d{3}", cell):
            mark = "comma" if self._decimal_commas else "point"
            return f"{heading.text} {cell} is ambiguous where other numbers have a decimal {mark}"
        if not _is_time(key):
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
        columns = self._under(key)
        return list(columns[0][1].tolist()) if columns else [""] * len(self.lines)

    def _names(self) -> list[str]:
        keys = ("full_name", "number", "name", "designation", "label")
        rows = zip(*map(self._first, keys), strict=True)
        names = [tidy(full or _composed(*parts)) for full, *parts in rows]
        if names == [""]:
            return [tidy(PurePath(self.text.name).stem)]
        return [name or f"object {row}" for row, name in enumerate(names, 1)]

    def _labels(self) -> Strings | None:
        columns = [
            cells for key in ("name", "designation", "label") for _, cells in self._under(key)
        ]
        labels = [
            "\t".join(map(tidy, "\t".join(row).split("\t")))
            for row in zip(*(cells.tolist() for cells in columns), strict=True)
        ]
        return np.array(labels, dtype=STRING) if columns else None

    def _others(self) -> dict[str, Array]:
        """The other columns: numbers where most of the cells are, and else text."""
        others = {}
        for heading, cells in zip(self.headings, self.cells, strict=True):
            if heading.text and heading.key not in (*ELEMENTS, "full_name", "name"):
                sample = numbers(cells[cells != ""][:SAMPLE], self._decimal_commas)
                numeric = heading.key != "designation" and np.isnan(sample).sum() <= len(sample) / 2
                name = "H" if heading.key == "H" else heading.text
                others[name] = numbers(cells, self._decimal_commas) if numeric else cells
        return others

    @staticmethod
    def _rounded(values: dict[str, Floats]) -> bool:
        sample = np.concatenate([values[key][-SAMPLE:] for key in ("e", "i", "raan", "argp")])
        return all(float(f"{x:.{ROUNDED_DIGITS}g}") == x for x in sample[~np.isnan(sample)])


def _is_time(key: str) -> bool:
    return key in ("tp", "epoch")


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


def _has_scale(text: str) -> bool:
    return bool(re.search(r"(z|utc?|gmt|tdb|tt|tai)\)?$|:\d\d.*[+-]\d", text, re.IGNORECASE))
