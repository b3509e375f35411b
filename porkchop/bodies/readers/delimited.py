"""Tables of elements with a header row: the Small-Body Database's CSV, or one typed by hand."""

import _csv
import csv
import itertools
import re
from collections.abc import Iterable

from porkchop.base.constants import Planet
from porkchop.bodies.names import tidy
from porkchop.bodies.readers.decoding import Text
from porkchop.bodies.readers.element_rows import Orbits
from porkchop.bodies.readers.headed_cells import CONIC, HeadedCells, Rows, lacking
from porkchop.bodies.readers.headings import Heading, read_headings, unit_words

DELIMITERS = (",", ";", "\t", "|", " ")
TITLE_LINES = 200  # The header is sought this far down.
MOST_LACKING = 4  # A row that names any two elements is a header, if a poor one.


def read_delimited(text: Text, center: Planet) -> Orbits | None:
    """The orbits in the table, or None if no line is a header of elements."""
    candidates = [
        (len(lacking(headings := _headings(line, delimiter))), number, rank, headings)
        for number, line in enumerate(text.head().split("\n")[:TITLE_LINES], 1)
        for rank, delimiter in enumerate(DELIMITERS)
        if delimiter in line
    ]
    if not candidates or min(candidates)[0] > MOST_LACKING:
        return None
    missing, header_line, rank, headings = min(candidates)
    delimiter = DELIMITERS[rank]
    if missing and delimiter == " ":
        return None  # Any prose has the words "a" and "in".

    rows = _rows(text, header_line, delimiter, len(headings))
    first = list(itertools.islice(rows, 1))
    if first and _is_units(first[0][1], headings):
        headings = [
            heading._replace(
                text=f"{heading.text} ({unit})" if heading.key and unit else heading.text,
                units=heading.units or unit_words(unit),
            )
            for heading, unit in zip(headings, first.pop()[1], strict=True)
        ]
    return HeadedCells(text, headings, itertools.chain(first, rows)).orbits(header_line, center)


def _reader(lines: Iterable[str], delimiter: str) -> _csv.Reader:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _headings(line: str, delimiter: str) -> list[Heading]:
    texts: list[str] = next(_reader([line.lstrip("#")], delimiter), [])
    while texts and not texts[-1].strip():
        texts.pop()
    return read_headings(texts)


def _rows(text: Text, header_line: int, delimiter: str, width: int) -> Rows:
    """Each row that has the header's fields, with its line. Blank rows and comments are none."""
    reader = _reader(text.lines_after(header_line), delimiter)
    end = header_line
    try:
        for row in reader:
            line, end = end + 1, header_line + reader.line_num
            whole = len(row) >= width and not "".join(row[width:]).strip()
            joined = "".join(row[:width])
            if end > line and (not whole or joined.count(delimiter) >= width - 1):
                raise text.error("a quotation mark is never closed; close or remove it", line)
            if whole and joined.strip(" \t-:=") and not row[0].startswith("#"):
                yield line, row[:width]
            elif joined.strip(" \t-:=") and not joined.startswith("#"):
                reason = f"it has {len(row)} fields where the header has {width}"
                if delimiter == "," and len(row) > width:
                    reason += " (a comma inside a number or a name needs quotes)"
                text.skip(line, tidy(row[0]), reason)
    except csv.Error as error:
        cause = "a field is too long, as when a quotation mark is never closed; mend the row"
        raise text.error(cause, end + 1) from error


def _is_units(row: list[str], headings: list[Heading]) -> bool:
    under = [cell for heading, cell in zip(headings, row, strict=True) if heading.key in CONIC]
    return any(under) and not re.search(r"\d", "".join(under))
