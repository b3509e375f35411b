"""The Minor Planet Center's fixed-width files: asteroids (MPCORB.DAT) and comets (CometEls.txt).

The columns are those of its "Export Format for Minor-Planet Orbits" and "Export Format for Comet
Orbits", here counted from 0 with the end excluded. A field is cut from many lines at once.
"""

import itertools
import re
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from porkchop.base.aliases import Array, Floats, Indices
from porkchop.base.constants import AU, DAY, PLANETS
from porkchop.bodies.names import tidy
from porkchop.bodies.readers.decoding import HEAD_BYTES, Text
from porkchop.bodies.readers.designations import BASE_62, unpack
from porkchop.bodies.readers.element_rows import ElementRows, Orbits
from porkchop.bodies.readers.number_text import aligned_numbers, calendar_seconds

Bytes: TypeAlias = NDArray[np.uint8]

LINES_AT_ONCE = 16_384
BYTES_AT_ONCE = 2**20
NUMBERS_END = 106  # In both formats every number lies before this column.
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


def _line_ends(data: Bytes) -> Indices:
    tops = range(0, len(data), BYTES_AT_ONCE)
    breaks = (top + np.flatnonzero(data[top : top + BYTES_AT_ONCE] == ord("\n")) for top in tops)
    return np.concatenate([*breaks, [len(data)]])


class _Lines:
    """The lines of a file that are neither blank nor part of its title or header block."""

    def __init__(self, text: Text, data: bytes, first_row: int, fields: dict[str, tuple[int, int]]):
        self.text, self.fields = text, fields
        self.bytes = np.frombuffer(data.ljust(256) if len(data) < 256 else data, np.uint8)
        ends = _line_ends(self.bytes[: len(data)])
        starts = np.append(0, ends[:-1] + 1)
        wanted = ends > starts
        # Above the first good row, only a line full of numbers is a damaged row.
        header_end = max((rule.end() for rule in _RULE.finditer(data, 0, first_row)), default=0)
        for row in np.flatnonzero(starts < first_row):
            decimals = re.findall(rb"\d\.\d", data[starts[row] : ends[row]])
            wanted[row] = starts[row] >= header_end and len(decimals) >= 3
        # A good row has a digit of its eccentricity here.
        digit = self.bytes.take(np.minimum(starts + fields["e"][0] + 3, ends - 1))
        for row in np.flatnonzero(wanted & (digit <= ord(" "))):
            wanted[row] = bool(data[starts[row] : ends[row]].strip())
        self.starts, self.lengths = starts[wanted], (ends - starts)[wanted]
        self.numbers = np.flatnonzero(wanted) + 1

    def block(self, start: int, end: int, rows: slice = slice(None)) -> Bytes:
        """These columns of the lines, with spaces past a line's end."""
        starts, lengths = self.starts[rows], self.lengths[rows]
        windows = sliding_window_view(self.bytes, end - start)
        block: Bytes = windows[np.minimum(starts + start, len(windows) - 1)]
        short = np.flatnonzero(lengths < end)
        columns = np.arange(start, end)
        found = self.bytes.take(starts[short, None] + columns, mode="clip")
        block[short] = np.where(columns < lengths[short, None], found, ord(" "))
        return block

    def texts(self, key: str, rows: slice = slice(None)) -> list[str]:
        start, end = self.fields[key]
        cells = np.strings.strip(self.block(start, end, rows).view(f"S{end - start}")[:, 0])
        return b"\n".join(cells.tolist()).decode(errors="ignore").split("\n")

    @property
    def runs(self) -> list[slice]:
        """The lines, so many at a time that their bytes stay in the processor's cache."""
        tops = range(0, len(self.starts), LINES_AT_ONCE)
        return [slice(top, top + LINES_AT_ONCE) for top in tops]

    def read(self, parse: Callable[[Bytes], dict[str, Array]]) -> dict[str, Array]:
        """The columns that `parse` makes of the lines' numeric fields."""
        parts = [parse(self.block(0, NUMBERS_END, rows)) for rows in self.runs]
        return {key: np.concatenate([part.pop(key) for part in parts]) for key in list(parts[0])}

    def values(self, block: Bytes, *keys: str) -> dict[str, Floats]:
        return {key: aligned_numbers(block[:, slice(*self.fields[key])]) for key in keys}

    def rows(self, values: dict[str, Array], kind: str) -> ElementRows:
        """The rows of these values, less the lines whose fields have slipped or are cut off."""
        bad, others = values.pop("slipped"), {key: values.pop(key) for key in ("H", "G")}
        rows = ElementRows(self.text, self.numbers, self.names(), values, self.fault, others=others)
        bad |= self.lengths < max(self.fields[key][1] for key in values if key != "epoch")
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
        names = [name for rows in self.runs for name in self.texts("name", rows)]
        joined = "".join(names)
        if "  " in joined or not (joined.isascii() and joined.isprintable()):
            # Two spaces end a name, since some files set the reference close behind it.
            names = [tidy(re.split(r"(?<!\))  ", name)[0]) for name in names]
        if not all(names):
            packed = map(tidy, self.texts("packed"))
            names = [
                name or unpack(code) or code or f"object {row}"
                for row, (name, code) in enumerate(zip(names, packed, strict=True), 1)
            ]
        return names


def _asteroids(lines: _Lines) -> Orbits:
    def parse(block: Bytes) -> dict[str, Array]:
        values = lines.values(block, "a", "e", "i", "raan", "argp", "M", "n", "H", "G")
        packed = _DIGIT_VALUES[block[:, slice(*ASTEROID_FIELDS["epoch"])]]
        century, tens, units, month, day = packed.T
        year = np.where((tens < 10) & (units < 10), 100 * century + 10 * tens + units, np.nan)
        uncertainty = _DIGIT_VALUES[block[:, ASTEROID_FIELDS["U"][0]]]
        with np.errstate(all="ignore"):
            motion = np.degrees(np.sqrt(PLANETS["sun"].gm / np.abs(values["a"] * AU) ** 3)) * DAY
            misfit = np.abs(values.pop("n") - motion)
        return values | {
            "epoch": calendar_seconds(year, month, day),
            "U": np.where(uncertainty < 10, uncertainty, np.nan),
            "slipped": _slipped(block, ASTEROID_GAPS),
            "misfit": misfit > MOTION_RELATIVE * motion + MOTION_ABSOLUTE,
        }

    values = lines.read(parse)
    uncertainty, misfit = values.pop("U"), values.pop("misfit")
    rows = lines.rows(values, "an asteroid")
    rows.others["U"] = uncertainty
    rows.skip(misfit, "a and n disagree")
    return rows.orbits()


def _comets(lines: _Lines) -> Orbits:
    def date(block: Bytes, *edges: int) -> Floats:
        parts = (block[:, start:end] for start, end in itertools.pairwise(edges))
        return calendar_seconds(*map(aligned_numbers, parts))

    def parse(block: Bytes) -> dict[str, Array]:
        values = lines.values(block, "q", "e", "i", "raan", "argp", "H", "G")
        dates = {"tp": date(block, 13, 18, 21, 29), "epoch": date(block, 81, 85, 87, 89)}
        return values | dates | {"slipped": _slipped(block, COMET_GAPS)}

    return lines.rows(lines.read(parse), "a comet").orbits()


def _slipped(block: Bytes, gaps: tuple[int, ...]) -> Array:
    return np.asarray((block.T[list(gaps)] != ord(" ")).any(axis=0))
