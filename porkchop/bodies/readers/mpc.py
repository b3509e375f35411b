"""The Minor Planet Center's fixed-width files: asteroids (MPCORB.DAT) and comets (CometEls.txt).

The columns are those of its "Export Format for Minor-Planet Orbits" and "Export Format for Comet
Orbits", here counted from 0 with the end excluded. Each field is cut from all lines at once.
"""

import itertools
import re

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from porkchop.base.aliases import Floats
from porkchop.base.constants import AU, DAY, PLANETS
from porkchop.bodies.names import tidy
from porkchop.bodies.readers.decoding import HEAD_BYTES, Text
from porkchop.bodies.readers.designations import BASE_62, unpack
from porkchop.bodies.readers.element_rows import ElementRows, Orbits
from porkchop.bodies.readers.number_text import Strings, aligned_numbers, calendar_seconds

ASTEROID_FIELDS = {
    "packed": (0, 7),
    "H": (8, 13),
    "G": (14, 19),
    "epoch": (20, 25),
    "M": (26, 35),
    "argp": (37, 46),
    "raan": (48, 57),
    "i": (59, 68),
    "e": (70, 79),
    "n": (80, 91),
    "a": (92, 103),
    "U": (105, 106),
    "name": (166, 194),
}
COMET_FIELDS = {
    "packed": (0, 12),
    "tp": (13, 29),
    "q": (30, 40),
    "e": (40, 50),
    "argp": (51, 59),
    "raan": (61, 69),
    "i": (71, 79),
    "epoch": (81, 89),
    "H": (91, 95),
    "G": (96, 101),
    "name": (102, 158),
}
# Columns between fields. Anything but a space in one means that the line has slipped.
ASTEROID_GAPS = (19, 25, 35, 36, 46, 47, 57, 58, 68, 69, 79)
COMET_GAPS = (18, 21, 29, 50, 59, 60, 69, 70)
# The mean motion repeats a, so it serves as a check digit. It has eight decimals.
MOTION_RELATIVE, MOTION_ABSOLUTE = 1e-3, 1e-7

_ASTEROID = re.compile(rb"^.{19} [A-L]\d\d[1-9A-C][1-9A-V] [ \d]{3}\.\d.{4}  [ \d]{3}\.", re.M)
_COMET = re.compile(rb"^(.{0,13}?) *([ \d-]{3}\d [ 01]\d [ \d]\d\.\d.{3} [ \d]{2}.*)", re.M)
_RULE = re.compile(rb"^-{20,} *$", re.M)
_DIGIT_VALUES = np.full(256, np.nan)
_DIGIT_VALUES[list(BASE_62.encode())] = range(len(BASE_62))


def read_mpc(text: Text) -> Orbits | None:
    """The orbits in a file of either kind, or None if no line near its top is of one."""
    if first := _ASTEROID.search(text.data, 0, HEAD_BYTES):
        return _asteroids(_Lines(text, text.data, first.start(), ASTEROID_FIELDS))
    if _COMET.search(text.data, 0, HEAD_BYTES):
        # An unnumbered comet's line starts with spaces, which pasting often drops.
        data = _COMET.sub(lambda line: _aligned(line[1]) + line[2], text.data)
        if first := _COMET.search(data):
            return _comets(_Lines(text, data, first.start(), COMET_FIELDS))
    return None


def _aligned(designation: bytes) -> bytes:
    numbered = designation[:4].isdigit()
    return (designation if numbered else b"    " + designation.strip()).ljust(14)


class _Lines:
    """The lines of a file that are neither blank nor part of its title or header block."""

    def __init__(self, text: Text, data: bytes, first_row: int, fields: dict[str, tuple[int, int]]):
        self.text, self.fields = text, fields
        self.bytes = np.frombuffer(data.ljust(256) if len(data) < 256 else data, np.uint8)
        ends = np.append(np.flatnonzero(self.bytes == ord("\n")), len(data))
        starts = np.append(0, ends[:-1] + 1)
        wanted = ends > starts
        # Above the first good row, only a line full of numbers is a damaged row.
        header_end = max((rule.end() for rule in _RULE.finditer(data, 0, first_row)), default=0)
        for row in np.flatnonzero(starts < first_row):
            decimals = re.findall(rb"\d\.\d", data[starts[row] : ends[row]])
            wanted[row] = starts[row] >= header_end and len(decimals) >= 3
        self.starts, self.lengths = starts, ends - starts
        for row in np.flatnonzero(wanted & (self.cells("e") == b"")):
            wanted[row] = bool(data[starts[row] : ends[row]].strip())
        self.starts, self.lengths = starts[wanted], self.lengths[wanted]
        self.numbers = np.flatnonzero(wanted) + 1

    def block(self, start: int, end: int) -> NDArray[np.uint8]:
        """These columns of every line, with spaces past a line's end."""
        windows = sliding_window_view(self.bytes, end - start)
        block: NDArray[np.uint8] = windows[np.minimum(self.starts + start, len(windows) - 1)]
        short = np.flatnonzero(self.lengths < end)
        columns = np.arange(start, end)
        found = self.bytes.take(self.starts[short, None] + columns, mode="clip")
        block[short] = np.where(columns < self.lengths[short, None], found, ord(" "))
        return block

    def cells(self, key: str) -> Strings:
        start, end = self.fields[key]
        return np.strings.strip(self.block(start, end).view(f"S{end - start}")[:, 0])

    def values(self, *keys: str) -> dict[str, Floats]:
        return {key: aligned_numbers(self.block(*self.fields[key])) for key in keys}

    def rows(self, values: dict[str, Floats], gaps: tuple[int, ...], kind: str) -> ElementRows:
        """The rows of these values, less the lines whose fields have slipped or are cut off."""
        rows = ElementRows(self.text, self.numbers, self.names(), values, self.fault)
        rows.others = self.values("H", "G")
        bad = self.lengths < max(self.fields[key][1] for key in values if key != "epoch")
        for column in gaps:
            bad |= self.bytes.take(self.starts + column, mode="clip") != ord(" ")
        rows.skip(bad, f"it is cut short, or its fields are not in the MPC's columns for {kind}")
        return rows

    def fault(self, key: str, row: int) -> str:
        start, end = self.fields[key]
        cell = self.bytes[self.starts[row] + start : self.starts[row] + end].tobytes()
        shown = cell.partition(b"\n")[0].decode(errors="replace").strip()
        what = "a date" if key in ("epoch", "tp") else "a number"
        return f"{key} {shown!r} in columns {start + 1}-{end} is not {what}"

    def names(self) -> list[str]:
        """The readable designations, unpacked from the packed ones where a line has none."""
        names = b"\n".join(self.cells("name").tolist()).decode(errors="ignore").split("\n")
        joined = "".join(names)
        if "  " in joined or not (joined.isascii() and joined.isprintable()):
            # Two spaces end a name, since some files set the reference close behind it.
            names = [tidy(re.split(r"(?<!\))  ", name)[0]) for name in names]
        if not all(names):
            packed = (tidy(cell.decode(errors="ignore")) for cell in self.cells("packed").tolist())
            names = [
                name or unpack(code) or code or f"object {row}"
                for row, (name, code) in enumerate(zip(names, packed, strict=True), 1)
            ]
        return names


def _asteroids(lines: _Lines) -> Orbits:
    values = lines.values("a", "e", "i", "raan", "argp", "M")
    century, tens, units, month, day = _DIGIT_VALUES[lines.block(*ASTEROID_FIELDS["epoch"])].T
    year = np.where((tens < 10) & (units < 10), 100 * century + 10 * tens + units, np.nan)
    values["epoch"] = calendar_seconds(year, month, day)
    rows = lines.rows(values, ASTEROID_GAPS, "an asteroid")
    uncertainty = _DIGIT_VALUES[lines.block(*ASTEROID_FIELDS["U"])[:, 0]]
    rows.others["U"] = np.where(uncertainty < 10, uncertainty, np.nan)
    with np.errstate(all="ignore"):
        motion = np.degrees(np.sqrt(PLANETS["sun"].gm / np.abs(values["a"] * AU) ** 3)) * DAY
        misfit = np.abs(lines.values("n")["n"] - motion)
    rows.skip(misfit > MOTION_RELATIVE * motion + MOTION_ABSOLUTE, "a and n disagree")
    return rows.orbits()


def _comets(lines: _Lines) -> Orbits:
    def date(*edges: int) -> Floats:
        parts = (lines.block(start, end) for start, end in itertools.pairwise(edges))
        return calendar_seconds(*map(aligned_numbers, parts))

    values = lines.values("q", "e", "i", "raan", "argp")
    values |= {"tp": date(13, 18, 21, 29), "epoch": date(81, 85, 87, 89)}
    return lines.rows(values, COMET_GAPS, "a comet").orbits()
