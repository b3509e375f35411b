"""JPL Horizons' tables of vectors or elements, plain or CSV, under old or new headers."""

import csv
import quopri
import re
from collections.abc import Iterator

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.constants import AU, DAY, ECLIPTIC_TO_ICRF, J2000_JD
from porkchop.base.timescales import to_tdb
from porkchop.bodies.bounded import rotated
from porkchop.bodies.names import tidy
from porkchop.bodies.readers.decoding import HEAD_BYTES, Text
from porkchop.bodies.readers.number_text import (
    STRING,
    date_or_nan,
    has_decimal_commas,
    julian_seconds,
    numbers,
)
from porkchop.bodies.readers.state_table import (
    HORIZONS,
    LARGEST_VALUE,
    StateTable,
    Tables,
    name_and_id,
)
from porkchop.text.values import format_date

Record = dict[str, str]  # A row's cells, by label
Records = dict[int, Record]  # Rows, by line

FIX = "fix it, or download the table again"
ASK = "ask Horizons for a Vector Table (EPHEM_TYPE=VECTORS)"
UNITS = {"KM-S": (1.0, 1.0), "KM-D": (1.0, DAY), "AU-D": (AU, DAY)}  # in km and s
POSITION, VELOCITY = ("X", "Y", "Z"), ("VX", "VY", "VZ")
ELEMENTS = ("QR", "EC", "IN", "OM", "W", "TA")
FIRST_UTC = (2437665.5 - J2000_JD) * DAY  # 1962: Horizons' earlier "UT" is UT1.
FIRST_GREGORIAN = (2299160.5 - J2000_JD) * DAY
CENTRAL_SITES = ("BODY CENTER", "BODYCENTRIC", "GEOCENTRIC", "HELIOCENTRIC", "BARYCENTRIC")

_SETTING = re.compile(r'^[ "]*([A-Za-z][A-Za-z -]{3,20}?) *:(.*)', re.MULTILINE)
_MARKER = re.compile(r'^[ \t"]*\$\$([SE])OE.*\n?', re.MULTILINE)
_COLUMNS = re.compile(r'^[ \t"]*(?:JD|Calendar Date \()(TDB|CT|TT|UT)C?\b', re.M | re.I)
_RECORD = re.compile(r"\s*(\S+) *= *([AB]\.[DC]\..*?:\S+)(.*)")
_LABELLED = re.compile(r"([A-Za-z_]+) *= *(\S+)")
SIGNS = re.compile(r"\$\$SOE|Horizons API|JPL/(HORIZONS|DASTCOM)|/ Horizons|Multiple major-bodies")
# Horizons gives its reason below the object's data.
_COMPLAINT = re.compile(
    r"^.*(No ephemeris for|Insufficient ephem|No matches found|Matching small-bodies|"
    r"Multiple major-bodies|Projected output length|Cannot interpret).*",
    re.MULTILINE,
)
_MAIL_ENCODING = re.compile(rb"^Content-Transfer-Encoding: *quoted-printable", re.M | re.I)


def read_horizons(text: Text) -> Tables:
    """Each table in the text. There is one, unless several answers were saved together."""
    mailed = _MAIL_ENCODING.search(text.data, 0, HEAD_BYTES)
    content = (quopri.decodestring(text.data) if mailed else text.data).decode(errors="replace")
    markers = list(_MARKER.finditer(content))
    if not markers:
        if complaint := _COMPLAINT.search(content, 0, HEAD_BYTES):
            content = complaint[0]
        lines = [tidy(line) for line in content.split("\n") if re.search("[a-z]{3}", line)]
        said = next((line for line in lines if not line.startswith("API ")), "")
        raise text.error(
            f"it is a Horizons message with no table ({said[:120]!r}); {ASK} of one object, with "
            "start and stop times and a step, and save the whole answer"
        )
    if "".join(marker[1] for marker in markers) != "SE" * (len(markers) // 2):
        raise text.error(
            "a table does not run from $$SOE to $$EOE, so the file is cut short; save it again"
        )
    tables, position = [], 0
    for start, end in zip(markers[::2], markers[1::2], strict=True):
        first_line = content.count("\n", 0, start.end()) + 1
        rows = enumerate(content[start.end() : end.start()].split("\n"), first_line)
        tables.append([_TableReader(text, content[position : start.start()]).read(rows)])
        position = end.end()
    return tables


class _TableReader:
    """One table's header, and the reading of the rows under it."""

    def __init__(self, text: Text, header: str) -> None:
        self.source, self.error = text.name, text.error
        self.settings = {
            " ".join(key.casefold().split()): tidy(value.partition("{")[0]).strip(' ,;"')
            for key, value in _SETTING.findall(header)
        }
        if re.search(r"Date_+|R\.A\._", header) or "atmos refraction" in self.settings:
            raise text.error(f"it is a Horizons observer table, which gives sky coordinates; {ASK}")
        columns = list(_COLUMNS.finditer(header))
        if not columns:
            raise text.error(f"the table has no header with a JDTDB column; {ASK}, and save it all")
        self.scale = columns[-1][1].upper()
        heading = header[columns[-1].start() :].partition("*")[0]
        first = heading.partition("\n")[0].rstrip(",;\t ")
        self.delimiter = next((each for each in ";\t," if each in first), "")
        self.labels = self._fields(first.upper()) if self.delimiter else heading.upper().split()

    def setting(self, key: str) -> str:
        if not self.settings.get(key):
            raise self.error(
                f"the header has no '{key.capitalize()}' line; save Horizons' whole answer"
            )
        return self.settings[key]

    def read(self, rows: Iterator[tuple[int, str]]) -> StateTable:
        to_icrf = self._frame()
        self._check_geometry()
        units = self.setting("output units")
        if units[:4].upper() not in UNITS:
            raise self.error(f"the units {units!r} are not supported; ask for KM-S or AU-D")
        length, time = UNITS[units[:4].upper()]
        choices = (ELEMENTS, POSITION + VELOCITY, POSITION)
        wanted = next((each for each in choices if set(each) <= set(self.labels)), None)
        if wanted is None:
            raise self.error(f"the table has no positions; {ASK} with VEC_TABLE=2")
        records = dict(self._csv_records(rows) if self.delimiter else self._plain_records(rows))
        if not records:
            raise self.error(f"the table has no rows; {ASK} over a span of dates")
        values = np.array([self._column(records, label) for label in wanted])
        if wanted is ELEMENTS:
            values = self._from_elements(records, values)
        values[:3] *= length
        values[3:] *= length / time
        seconds, order = np.unique(self._seconds(records), return_index=True)
        states = rotated(to_icrf, values[:, order])
        name, code = name_and_id(self.setting("target body name"))
        center = name_and_id(self.setting("center body name"))
        return StateTable(self.source, HORIZONS, name, code, *center, seconds, states)

    def _frame(self) -> Floats:
        # Old headers give the equinox on one line and the plane on another.
        plane = self.settings.get("coordinate systm") or self.setting("reference frame")
        frame = self.settings.get("reference frame", "J2000")
        if re.fullmatch(r"(ecliptic of )?(icrf|j2000(\.0)?|icrf/j2000\.0)", frame, re.IGNORECASE):
            if re.match("ecliptic (of j2000|and mean equinox of ref)", plane, re.IGNORECASE):
                return ECLIPTIC_TO_ICRF
            if re.match("icrf$|earth mean equator and equinox of ref", plane, re.IGNORECASE):
                return np.eye(3)
            frame = plane
        raise self.error(
            f"the frame {frame!r} is not supported; ask Horizons for the ICRF or the ecliptic of "
            "J2000 (REF_SYSTEM=ICRF, and REF_PLANE=ECLIPTIC or FRAME)"
        )

    def _check_geometry(self) -> None:
        kind = self.setting("output type")
        if not kind.upper().startswith("GEOMETRIC"):
            raise self.error(
                f"{kind!r} are corrected for light time, which is not supported; ask Horizons for "
                "geometric states (VEC_CORR=NONE)"
            )
        site = self.settings.get("center-site name", "BODY CENTER")
        if site.upper() not in CENTRAL_SITES:
            raise self.error(
                f"the centre is the site {site!r}, which is not supported; ask Horizons for a "
                "body's centre, such as the Sun's (CENTER=500@10)"
            )

    def _fields(self, line: str) -> list[str]:
        quoted = '"' in line and len(line) < csv.field_size_limit()
        fields = next(csv.reader([line], delimiter=self.delimiter)) if quoted else None
        return [field.strip() for field in fields or line.split(self.delimiter)]

    def _csv_records(self, rows: Iterator[tuple[int, str]]) -> Iterator[tuple[int, Record]]:
        labels = [re.sub("^JD.*", "JD", re.sub("CALENDAR.*", "DATE", each)) for each in self.labels]
        while not labels[-1]:
            labels.pop()
        for line, row in rows:
            fields = self._fields(row)
            if not any(fields):
                continue
            if len(fields) < len(labels) or any(fields[len(labels) :]):
                cause = f"the row has {sum(map(bool, fields))} fields where the header has"
                raise self.error(f"{cause} {len(labels)}; {FIX}", line)
            yield line, dict(zip(labels, fields, strict=False))

    def _plain_records(self, rows: Iterator[tuple[int, str]]) -> list[tuple[int, Record]]:
        records: list[tuple[int, Record]] = []
        unlabelled: dict[int, list[str]] = {}
        for line, row in rows:
            if start := _RECORD.match(row):
                records.append((line, {"JD": start[1], "DATE": start[2]}))
                if delta := re.search(r"del_T= *(\S+)", start[3]):
                    records[-1][1]["DELTA-T"] = delta[1]
            elif row.strip() and not records:
                raise self.error("the row does not start with a date; fix it", line)
            elif "=" in row:
                pairs = {label.upper(): cell for label, cell in _LABELLED.findall(row)}
                if not records[-1][1].keys().isdisjoint(pairs):
                    raise self.error("the row has no date line above it; fix it", line)
                records[-1][1].update(pairs)
            elif row.strip():
                unlabelled.setdefault(len(records) - 1, []).extend(row.split())
        for index, cells in unlabelled.items():
            line, record = records[index]
            if len(cells) != len(self.labels) - 1:
                cause = f"the row has {len(cells)} values where the header names"
                raise self.error(f"{cause} {len(self.labels) - 1}; fix it", line)
            record.update(zip(self.labels[1:], cells, strict=True))
        return records

    def _column(self, records: Records, label: str, largest: float = LARGEST_VALUE) -> Floats:
        cells = [record.get(label, "") for record in records.values()]
        values = numbers(np.array(cells, dtype=STRING), has_decimal_commas(cells[:100]))
        for row in np.flatnonzero(~(np.abs(values) <= largest))[:1]:
            fault = f"{cells[row][:30]!r} is not a plausible number" if cells[row] else "is missing"
            raise self.error(f"{label} {fault}; {FIX}", list(records)[row])
        return values

    def _seconds(self, records: Records) -> Floats:
        """The rows' times in TDB."""
        if "JD" in next(iter(records.values())):
            seconds = julian_seconds(self._column(records, "JD") - J2000_JD)
            self._check_against_calendar(records, seconds)
        else:
            seconds = np.array([_calendar_time(record) for record in records.values()])
            for row in np.flatnonzero(np.isnan(seconds))[:1]:
                cause = "the row has no Gregorian date; keep the table's column of Julian dates"
                raise self.error(cause, list(records)[row])
        if self.scale != "UT":
            return to_tdb(seconds, "tt" if self.scale == "TT" else "tdb")
        if "DELTA-T" in next(iter(records.values())):
            return seconds + self._column(records, "DELTA-T")
        if seconds.min() < FIRST_UTC:
            raise self.error(
                "times in UT before 1962 are not supported; ask Horizons for TIME_TYPE=TDB"
            )
        return to_tdb(seconds, "utc")

    def _check_against_calendar(self, records: Records, seconds: Floats) -> None:
        """A spreadsheet may round Julian dates: check the ends, and where the step changes."""
        lines = list(records)
        irregular = np.flatnonzero(np.abs(np.diff(seconds, 2)) > 1.0)[:100] + 1
        for row in sorted({0, min(1, len(lines) - 1), len(lines) - 1, *irregular.tolist()}):
            record = records[lines[row]]
            if abs(seconds[row]) > LARGEST_VALUE / 1000:
                raise self.error("the Julian date is not plausible; fix it", lines[row])
            if abs(_calendar_time(record) - seconds[row]) > 1.0:
                cause = f"the Julian date is {format_date(seconds[row])} but the row says"
                raise self.error(f"{cause} {record['DATE']!r}; {FIX}", lines[row])

    def _from_elements(self, records: Records, elements: Floats) -> Floats:
        """States, in the table's own units."""
        from porkchop.twobody.elements import to_state

        # Each row's mean motion and size give the GM with which Horizons made it. Where a comet's
        # eccentricity passes through 1, its size has no bound.
        motion = np.radians(self._column(records, "N"))
        a = self._column(records, "A", largest=1e100)
        q, e, i, raan, argp, nu = elements
        mu = np.median((motion * np.abs(a) ** 1.5).clip(max=LARGEST_VALUE)) ** 2 * np.ones_like(q)
        states = np.hstack(to_state(q=q, e=e, i=i, raan=raan, argp=argp, nu=nu, mu=mu)).T
        for row in np.flatnonzero(~(np.abs(states) < LARGEST_VALUE).all(axis=0))[:1]:
            raise self.error("the elements do not describe an orbit; fix them", list(records)[row])
        return states


def _calendar_time(record: Record) -> float:
    """A row's calendar date; NaN if it has none, or one that may be in the Julian calendar."""
    seconds = date_or_nan(record.get("DATE", ""))
    return seconds if seconds >= FIRST_GREGORIAN else np.nan
