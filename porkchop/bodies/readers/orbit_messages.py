"""CCSDS Orbit Ephemeris Messages (502.0-B), versions 1 to 3, as text (KVN) or XML.

Accelerations and covariances are passed over. The `oem` package is not used, because it refuses
the examples of the standard's version 3.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from xml.etree import ElementTree

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.constants import ECLIPTIC_TO_ICRF
from porkchop.base.errors import Message, PorkchopError
from porkchop.base.timescales import Scale
from porkchop.bodies.bounded import rotated
from porkchop.bodies.naif import naif_id
from porkchop.bodies.names import check_name, tidy
from porkchop.bodies.readers.decoding import Text
from porkchop.bodies.readers.number_text import STRING, dates, numbers
from porkchop.bodies.readers.state_table import (
    LARGEST_VALUE,
    OEM,
    StateTable,
    Tables,
    implausible,
    name_and_id,
    smooth_runs,
)
from porkchop.bodies.readers.statements import StatementError, keyed, resolve
from porkchop.bodies.readers.unit_text import unit_size
from porkchop.text.values import format_date

OEM_SIGNS = re.compile(r"^[ \t\"]*CCSDS_OEM_VERS|<(\w+:)?oem\b", re.MULTILINE | re.IGNORECASE)
AXES = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
SETTINGS = ("CENTER_NAME", "REF_FRAME", "TIME_SYSTEM")
ENDS = ("START_TIME", "USEABLE_START_TIME", "STOP_TIME", "USEABLE_STOP_TIME")
KEYWORDS = {*SETTINGS, *ENDS, "OBJECT_NAME", "OBJECT_ID", "REF_FRAME_EPOCH"}
KEYWORDS |= {"INTERPOLATION", "INTERPOLATION_DEGREE"}
SLACK = 1.0  # Seconds by which the rows may fall short of the stated span with no warning


@dataclass
class _Block:
    """A segment as it stands in the file. Each row is a date and six values; XML has no lines."""

    text: Text
    number: int
    metadata: dict[str, str] = field(default_factory=dict)
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def error(self, cause: str, row: int | None = None) -> PorkchopError:
        line = self.lines[row] if row is not None and self.lines else None
        place = "" if row is None or line else f", state {row + 1}"
        return self.text.error(
            Message(f"in segment {self.number}{place} of the OEM, ", cause), line
        )

    def note(self, key: str, value: str) -> None:
        key = key.strip().upper().replace("USABLE", "USEABLE")
        if key not in KEYWORDS:
            raise self.error(f"{key[:40]!r} is not a metadata keyword; correct or remove it")
        if self.metadata.setdefault(key, value := tidy(value)) != value:
            raise self.error(f"{key} is given twice; keep one")


def read_oem(text: Text) -> Tables:
    """The segments of each object in the message."""
    is_xml = text.head().lstrip().startswith("<")
    bodies: dict[str, list[StateTable]] = {}
    for block in _xml_blocks(text) if is_xml else _text_blocks(text.unquoted()):
        for table in smooth_runs(_table(block)):
            if cause := implausible(table):
                raise block.error(f"{cause}; give km and km/s, as the standard requires")
            bodies.setdefault(f"{table.name}\t{table.label}".casefold(), []).append(table)
    if not bodies:
        raise text.error("it is an OEM with no segment, so it is cut short; save it again")
    return list(bodies.values())


def _text_blocks(text: Text) -> Iterator[_Block]:
    block, section = _Block(text, 0), "header"
    for number, line in enumerate(text.lines_after(0), 1):
        words = line.rstrip(",; \t\n").split()
        first = words[0].upper() if words else "COMMENT"
        if first.startswith("COMMENT"):
            continue
        if first == "META_START" and section in ("header", "data"):
            if block.number:
                yield block
            block, section = _Block(text, block.number + 1), "metadata"
        elif (section, first) in (("metadata", "META_STOP"), ("covariance", "COVARIANCE_STOP")):
            section = "data"
        elif section == "data" and first == "COVARIANCE_START":
            section = "covariance"
        elif section == "data" and first.startswith("CCSDS_OEM_VERS"):  # Messages joined
            section = "header"
        elif section == "data" and len(words) in (7, 10):
            block.rows.append(words[:7])
            block.lines.append(number)
        elif section == "metadata" and "=" in line:
            block.note(*" ".join(words).split("=", 1))
        elif section == "metadata":
            raise text.error("the OEM's line must be KEYWORD = value or META_STOP", number)
        elif section == "data":
            cause = "the OEM's line is not a date and six numbers (nine with accelerations)"
            raise text.error(f"{cause}; correct it, or save the file again", number)
        elif first.startswith("META_") or re.match(r"\d{4}-\d+(-\d+)?T\d\S* +-?\d", line):
            lacking = "META_START" if section == "header" else "COVARIANCE_STOP"
            raise text.error(f"the OEM has no {lacking} above this line; add it", number)
    if block.number:
        yield block


def _xml_blocks(text: Text) -> Iterator[_Block]:
    try:
        root = ElementTree.fromstring(text.xml())
    except ElementTree.ParseError as error:
        cause = f"the OEM is not valid XML ({str(error).partition(':')[0]}); save it again"
        raise text.error(cause, error.position[0]) from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].upper()
    segments = (each for message in root.iter("OEM") for each in message.findall("BODY/SEGMENT"))
    for number, segment in enumerate(segments, 1):
        block = _Block(text, number)
        for entry in segment.findall("METADATA/*"):
            if entry.tag != "COMMENT":
                block.note(entry.tag, entry.text or "")
        for vector in segment.findall("DATA/STATEVECTOR"):
            values = [_xml_value(block, vector, axis) for axis in AXES]
            block.rows.append([vector.findtext("EPOCH", "").strip(), *values])
        yield block


def _xml_value(block: _Block, vector: ElementTree.Element, axis: str) -> str:
    """In km or km/s, the only units that the standard allows."""
    element = vector.find(axis)
    if element is None:
        return ""
    unit = element.get("units")
    if unit and unit_size(unit, "speed" if axis.endswith("DOT") else "length") != 1.0:
        raise block.error(f"{axis} is in {unit[:20]!r}; give km and km/s", len(block.rows))
    return (element.text or "").strip()


def _table(block: _Block) -> StateTable:
    metadata = block.metadata
    for key in SETTINGS:
        if not metadata.get(key):
            raise block.error(f"there is no {key}; add it")
    try:
        setting = resolve(each for key in SETTINGS for each in keyed(key, metadata[key]))
    except StatementError as error:
        raise block.error(error.args[0]) from None
    if not setting.center or not setting.frame:
        raise block.error("its CENTER_NAME or REF_FRAME names nothing; correct it")
    # An ecliptic or an equator that is not of J2000 by its name is that of this epoch.
    epoch, frame = metadata.get("REF_FRAME_EPOCH", "2000-01-01"), metadata["REF_FRAME"]
    if not re.match("2000-0?01(-01)?(T|$)", epoch) and not re.search("2000|CR[FS]", frame.upper()):
        cause = f"REF_FRAME is {frame[:40]!r} of {epoch[:40]!r}, which is not supported"
        raise block.error(f"{cause}; give the ICRF or the ecliptic of J2000")
    if not block.rows:
        raise block.error("there are no states; save the file again")
    epochs, *columns = np.array(block.rows, dtype=STRING).T
    seconds, states = (
        _seconds(epochs.tolist(), setting.scale),
        np.array(list(map(numbers, columns))),
    )
    for row in np.flatnonzero(np.isnan(seconds))[:1]:
        raise block.error(f"{epochs[row][:40]!r} is not a date; correct it", row)
    for row, axis in np.argwhere(~(np.abs(states.T) < LARGEST_VALUE))[:1]:
        cause = f"{AXES[axis]} {columns[axis][row][:30]!r} is not a plausible number; correct it"
        raise block.error(cause, row)
    if setting.frame == "ecliptic":
        states = rotated(ECLIPTIC_TO_ICRF, states)
    label = metadata.get("OBJECT_ID", "")
    check_name(name := metadata.get("OBJECT_NAME") or label or "object", "The OEM has a name")
    center = setting.center, naif_id(setting.center)
    table = StateTable(block.text.name, OEM, *name_and_id(name), *center, seconds, states)
    degree = re.fullmatch(r"\d{1,3}", metadata.get("INTERPOLATION_DEGREE", ""))
    usable = _usable(block, seconds, setting.scale)
    return replace(table, usable=usable, label=label, degree=int(degree[0]) if degree else 0)


def _usable(block: _Block, seconds: Floats, scale: Scale) -> tuple[float, float]:
    """The span that the metadata allow."""
    given = [key for key in ENDS if key in block.metadata]
    times = dict(zip(given, _seconds([block.metadata[key] for key in given], scale), strict=True))
    for key in (key for key in given if np.isnan(times[key])):
        raise block.error(f"{key} {block.metadata[key][:40]!r} is not a date; correct it")
    first, last = seconds.min(), seconds.max()
    # A propagation backwards starts after it stops.
    backwards = seconds[0] > seconds[-1] and times.get(ENDS[0], 0) > times.get(ENDS[2], np.inf)
    early, late = ("STOP", "START") if backwards else ("START", "STOP")
    start = max((times[key] for key in given if early in key), default=first)
    stop = min((times[key] for key in given if late in key), default=last)
    if max(start, first) > min(stop, last):
        raise block.error("no state lies between its start and stop times; correct them")
    if last < stop - SLACK:
        block.text.notes.append(
            f"{block.text.name}: the states of segment {block.number} end on {format_date(last)}, "
            f"before its stop time, {format_date(stop)}. The file may be cut short."
        )
    return float(start), float(stop)


def _seconds(texts: list[str], scale: Scale) -> Floats:
    # In the standard a final Z only ends a date, whatever its time system.
    return dates(np.array([text.removesuffix("Z") for text in texts], dtype=STRING), scale)
