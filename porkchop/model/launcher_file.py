"""A launcher's table as a user types or exports it: a column of C3 and a column of mass."""

import csv
import os
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.errors import refusal, shown, warn
from porkchop.bodies.readers.decoding import Text, read_text
from porkchop.bodies.readers.number_text import STRING, has_decimal_commas, numbers
from porkchop.bodies.readers.unit_text import unit_words

MOST_BYTES = 100_000  # Thousands of points, and less than the longest field that csv reads.
KILOGRAMS = {
    **dict.fromkeys(("kg", "kilograms"), 1.0),
    **dict.fromkeys(("t", "mt", "tonne", "tonnes"), 1e3),
    **dict.fromkeys(("lb", "lbs", "lbm", "pounds"), 0.45359237),
}
OTHER_UNITS = {"g", "oz", "klb", "ton", "tons"}
MASS_WORDS = {"mass", "payload", *KILOGRAMS}
NUMBER = re.compile(r"""[\s|"']*[-+−]?[.,]?\d[\d.,eE+-]*([\s;|"']|$)""")
COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # A spreadsheet's errors start so too.
POINTED = re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?")
THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
FORM = "give a column of C3 in km²/s² and one of mass in kg, under the headings c3 and mass"


class Layout(NamedTuple):
    """The header's line, or 0; the columns of C3 and mass among `width`; the mass's unit in kg."""

    line: int = 0
    c3: int = 0
    mass: int = 1
    width: int = 2
    kilograms: float = 1.0


def read_points(path: str) -> Floats:
    """Rows of C3 in km²/s² and mass in kg. Without headings, those are the only two columns."""
    text = _open(path).unquoted()
    if len(text.data) > MOST_BYTES:
        raise text.error(f"it is too long for a launcher's table; {FORM}")
    lines = {n: line.strip() for n, line in enumerate(text.lines_after(0), 1)}
    layout = _find_layout(text, lines)
    lines = {n: s for n, s in lines.items() if re.search(r"\w", s) and not COMMENT.match(s)}
    numeric = (n for n, line in lines.items() if NUMBER.match(line))
    first = layout.line + 1 if layout.line else min(numeric, default=MOST_BYTES)
    rows = {n: _cells(line) for n, line in lines.items() if n >= first}
    if not rows:
        raise text.error(f"it has no rows of numbers; {FORM}")
    for number, row in rows.items():
        if not max(layout.c3, layout.mass) < len(row) <= layout.width:
            raise text.error(f"it has {len(row)} fields, not {layout.width}; {FORM}", number)
    c3, masses = (
        {n: row[column] for n, row in rows.items()} for column in (layout.c3, layout.mass)
    )
    commas = False
    if layout.kilograms <= 1:  # No one gives a launcher's mass to the gram.
        masses |= {n: m.replace(",", "") for n, m in masses.items() if THOUSANDS.fullmatch(m)}
        commas = ";" in lines[min(rows)] and any(map(POINTED.fullmatch, masses.values()))
    columns = _numbers(text, c3), _numbers(text, masses, commas) * layout.kilograms
    for note in text.notes:
        warn(note)
    return np.column_stack(columns)


def _open(path: str) -> Text:
    file = Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises for an unknown user)
    try:
        with file.open("rb") as stream:
            return read_text(stream, file.name)
    except OSError as error:
        cause = "Cannot read the {launcher} file {path!r}: {why}."
        raise refusal(cause, path=path[:200], why=error.strerror) from error


def _find_layout(text: Text, lines: dict[int, str]) -> Layout:
    """From the last line above the numbers that names both columns."""
    layout, doubtful = Layout(), 0
    for number, line in lines.items():
        if NUMBER.match(line):
            break
        cells = _cells(re.sub(r" +(?=[(\[])", "_", line.lstrip("# ")))
        headings = [set(unit_words(cell)) for cell in cells]
        c3 = [n for n, words in enumerate(headings) if "c3" in words]
        masses = [n for n, words in enumerate(headings) if words & MASS_WORDS and n not in c3]
        if layout.line and not c3 and len(cells) == layout.width and not line.startswith("#"):
            c3, masses = [layout.c3], [n for n in masses if n == layout.mass]  # A row of units.
        if len(c3) != 1 or not masses:
            # It may say that the numbers are in pounds, or are speeds.
            other = any(KILOGRAMS.get(word, 1) != 1 for word in unit_words(line))
            doubtful = number if other or (masses and len(cells) == 2) else doubtful
            continue
        if len(masses) > 1 and not line.startswith("#"):
            raise text.error("it has several columns of mass; keep one launcher's", number)
        units = [KILOGRAMS[word] for word in sorted(headings[masses[0]] & KILOGRAMS.keys())]
        if len(units) > 1 or headings[masses[0]] & OTHER_UNITS:
            raise text.error("give the mass in kg, t or lb", number)
        layout = Layout(number, c3[0], masses[0], len(cells), *units)
        doubtful = 0 if units else doubtful
    if doubtful:
        raise text.error(f"its columns or their units are in doubt; {FORM}", doubtful)
    return layout


def _cells(line: str) -> list[str]:
    bare = re.sub(r'"[^"]*"', "", line)
    delimiter = next((mark for mark in ";\t|," if mark in bare), " ")
    if re.fullmatch(r"[\d.-]+(,[\d.]+)? +[\d.]+(,[\d.]+)?", line):
        delimiter = " "  # Any commas are inside the numbers.
    if delimiter == " " and "  " in line and not NUMBER.match(line):
        return re.split(r"  +", line)  # Headings of several words.
    line = line.strip("|").rstrip(delimiter)
    reader = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
    return [cell.strip() for cell in next(reader, [])]


def _numbers(text: Text, cells: dict[int, str], commas: bool = False) -> Floats:
    words = list(cells.values())
    values = numbers(np.array(words, STRING), commas or has_decimal_commas(words))
    for (line, word), value in zip(cells.items(), values, strict=True):
        if np.isnan(value):
            raise text.error(f"{shown(word)} is not a plain number, such as 5127.5", line)
    return values
