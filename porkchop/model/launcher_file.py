"""A launcher's table as a user types or exports it: a column of C3 and a column of mass."""

import csv
import os
import re
from pathlib import Path

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.errors import refusal, shown, warn
from porkchop.bodies.readers.decoding import Text, read_text
from porkchop.bodies.readers.headings import unit_words
from porkchop.bodies.readers.number_text import STRING, has_decimal_commas, numbers

DELIMITERS = ";\t|, "  # The first that a line has is its own.
MOST_BYTES = 1 << 20
KILOGRAMS = {"kg": 1.0, "t": 1e3, "mt": 1e3, "tonnes": 1e3, "lb": 0.45359237}
KILOGRAMS |= {"kilograms": 1.0} | dict.fromkeys(("lbs", "lbm", "pounds"), KILOGRAMS["lb"])
NUMBER = re.compile(r"""[\s|"']*[-+−]?[.,]?\d[\d.,eE+-]*([\s;|"']|$)""")
FORM = "give a column of C3 in km²/s² and one of mass in kg, under the headings c3 and mass"


def read_points(path: str) -> Floats:
    """Rows of C3 in km²/s² and mass in kg. Without headings, those are the only two columns."""
    text = _open(path).unquoted()
    if len(text.data) > MOST_BYTES:
        raise text.error(f"it is too long for a launcher's table; {FORM}")
    lines = [(n, line.strip()) for n, line in enumerate(text.lines_after(0), 1)]
    header, c3, mass, scale, width = _find_header(text, lines)
    lines = [(n, line) for n, line in lines[header:] if re.search(r"\w", line) and line[0] != "#"]
    while lines and not header and not NUMBER.match(lines[0][1]):
        del lines[0]  # A title.
    if not lines:
        raise text.error(f"it has no rows of numbers; {FORM}")
    rows = [_cells(line) for _, line in lines]
    for (number, _), row in zip(lines, rows, strict=True):
        if len(row) <= max(c3, mass) or len(row) > width:
            raise text.error(f"it has {len(row)} fields, not {width}; {FORM}", number)
    cells = [row[column] for row in rows for column in (c3, mass)]
    commas = ";" in lines[0][1] and has_decimal_commas(cells)
    if not any(re.fullmatch(r"\d{1,3},\d{3}", cell) for cell in cells):
        commas = has_decimal_commas(cells)
    values = numbers(np.array(cells, STRING), commas)
    if len(unread := np.flatnonzero(np.isnan(values))):
        cause = f"{shown(cells[unread[0]])} is not a plain number; write one such as 5127.5"
        raise text.error(cause, lines[unread[0] // 2][0])
    for note in text.notes:
        warn(note)
    return np.asarray(values.reshape(-1, 2) * [1.0, scale])


def _open(path: str) -> Text:
    file = Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises for an unknown user)
    try:
        with file.open("rb") as stream:
            return read_text(stream, file.name)
    except OSError as error:
        cause = "Cannot read the {launcher} file {path!r}: {why}."
        raise refusal(cause, path=path[:200], why=error.strerror) from error


def _find_header(text: Text, lines: list[tuple[int, str]]) -> tuple[int, int, int, float, int]:
    """Its line or 0, the columns of C3 and mass, the mass's unit in kg, and how many columns."""
    found = 0, 0, 1, 1.0, 2
    for number, line in lines:
        if NUMBER.match(line):
            break
        cells = _cells(re.sub(r" +(?=[(\[])", "_", line.lstrip("# ")))
        headings = [set(unit_words(cell)) for cell in cells]
        c3 = [n for n, words in enumerate(headings) if "c3" in words]
        masses = [n for n, words in enumerate(headings) if words & {"mass", "payload", *KILOGRAMS}]
        if len(c3) == 1 and masses and c3[0] not in masses:
            units = [KILOGRAMS[word] for word in headings[masses[0]] & KILOGRAMS.keys()]
            if len(masses) > 1 and not line.startswith("#"):
                raise text.error("it has several columns of mass; keep one launcher's", number)
            found = number, c3[0], masses[0], max(units, default=1.0), len(cells)
    return found


def _cells(line: str) -> list[str]:
    delimiter = next((mark for mark in DELIMITERS if mark in line), ",")
    if delimiter == "," and re.fullmatch(r"[^\s,]+(,\d+)? +[^\s,]+(,\d+)?", line):
        delimiter = " "  # The commas are inside the numbers.
    reader = csv.reader([line.strip(delimiter)], delimiter=delimiter, skipinitialspace=True)
    return [cell.strip() for cell in next(reader)]
