"""Tables with a header row: the Small-Body Database's CSV, or any of elements or states."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator

from porkchop.bodies.names import tidy
from porkchop.bodies.readers.decoding import Text
from porkchop.bodies.readers.headed_cells import HeadedCells, Rows
from porkchop.bodies.readers.headings import (
    CONIC,
    POSITION,
    Heading,
    gives_states,
    lacking,
    read_headings,
)
from porkchop.bodies.readers.metadata import from_comments
from porkchop.bodies.readers.unit_text import dimension_of, unit_words

SPACE, GAP = " ", "  "  # Any white space; and a tab or two spaces, so that one may be in a field
DELIMITERS = (",", ";", "\t", "|", SPACE, GAP)
TITLE_LINES = 200  # The header is sought this far down.
ROWS_TRIED = 20  # to tell between two readings of a header
MOST_LACKING = 4  # A row that names any two elements is a header, if a poor one.
MOST_COMMENTS = 1000

_FIELD = re.compile(r"""(?<!\S)(?:"([^"]*)"|'([^']*)')(?!\S)|(\S+)""")
_COMMENT = re.compile(rb"\n(#.*)")


def read_delimited(text: Text) -> HeadedCells | None:
    """The table, or None if no line is a header of elements or of states."""
    lines = text.head().split("\n")
    candidates = [
        (0 if gives_states(headings) else len(lacking(headings)), number, delimiter, headings)
        for number, line in enumerate(lines[:TITLE_LINES], 1)
        for delimiter in DELIMITERS
        if delimiter in line or (delimiter.isspace() and "\t" in line)
        for headings in [_headings(line, delimiter)]
    ]
    missing = min((each[0] for each in candidates), default=MOST_LACKING + 1)
    if missing > MOST_LACKING:
        return None
    _, header_line, delimiter, headings = max(
        (each for each in candidates if each[0] == missing),
        key=lambda each: _fitting(lines[each[1] :], each[2], len(each[3])),
    )
    if missing and delimiter in (SPACE, GAP):
        return None  # Any prose has the words "a" and "in".

    after = enumerate(lines[header_line:], header_line + 1)
    under, below = next((each for each in after if each[1].strip("# \t-:=,;|")), (0, ""))
    if units := _units_row(below, delimiter, headings):
        headings = [heading.with_unit(unit) for heading, unit in zip(headings, units, strict=True)]
    comments = (match[1].decode() for match in _COMMENT.finditer(text.data))
    prose = [*lines[: header_line - 1], *itertools.islice(comments, MOST_COMMENTS)]
    own = {lines[header_line - 1], below if units else ""}
    headings, statements = from_comments(headings, [line for line in prose if line not in own])
    rows = _rows(text, under if units else header_line, delimiter, len(headings))
    cells = HeadedCells.of_rows(text, headings, rows)
    cells.statements, cells.header_line = statements, header_line
    return cells


def _fields(line: str, delimiter: str, width: int | None = None) -> list[str]:
    """The fields of one line. Space-separated rows are split so as to give `width` fields."""
    if delimiter not in (SPACE, GAP):
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    words = ["".join(match) for match in _FIELD.findall(line)]
    if len(words) == width or (width is None and delimiter == SPACE):
        return words
    apart = [field.strip("\"'") for field in re.split(r"\s{2,}|\t", line.strip())]
    return apart if width in (None, len(apart)) else words


def _headings(line: str, delimiter: str) -> list[Heading]:
    texts: list[str] = []
    for text in _fields(line.lstrip("#"), delimiter):
        if texts and delimiter in (SPACE, GAP) and text.startswith(("(", "[")):
            texts[-1] += f" {text}"  # a unit
        else:
            texts.append(text)
    while texts and not texts[-1].strip():
        texts.pop()
    return read_headings(texts)


def _fitting(lines: list[str], delimiter: str, width: int) -> int:
    """How many of the first rows of numbers have the header's fields."""
    rows = (line for line in lines[:TITLE_LINES] if re.match(r"(?!#).*\d", line))
    tried = (_fields(row, delimiter, width) for row in itertools.islice(rows, ROWS_TRIED))
    return sum(_is_whole(row, width) for row in tried)


def _is_whole(row: list[str], width: int) -> bool:
    return len(row) >= width and not "".join(row[width:]).strip()


def _units_row(line: str, delimiter: str, headings: list[Heading]) -> list[str]:
    """The unit under each heading, if that is what the line holds."""
    row = _fields(line.lstrip("#"), delimiter, len(headings))
    if _is_whole(row, len(headings)):
        pairs = zip(headings, row, strict=False)
        under = [cell for heading, cell in pairs if heading.key in (*CONIC, *POSITION)]
        stated = any(map(dimension_of, under)) if line.startswith("#") else any(under)
        return row[: len(headings)] if stated and not re.search(r"\d", "".join(under)) else []
    return []


def _holds_units(line: str) -> bool:
    return (
        not re.search(r"\d\.\d", line) and sum(map(bool, map(dimension_of, unit_words(line)))) > 1
    )


def _split(lines: Iterable[str], delimiter: str, width: int) -> Iterator[tuple[int, list[str]]]:
    """Each row, with the count of lines read so far. Only a quoted field spans lines."""
    if delimiter in (SPACE, GAP):
        return enumerate((_fields(line, delimiter, width) for line in lines), 1)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    return ((reader.line_num, row) for row in reader)


def _rows(text: Text, header_line: int, delimiter: str, width: int) -> Rows:
    """Each row that has the header's fields, with its line. It skips blanks and comments."""
    end = header_line
    try:
        for count, row in _split(text.lines_after(header_line), delimiter, width):
            line, end = end + 1, header_line + count
            whole, joined = _is_whole(row, width), "".join(row[:width])
            if end > line and (not whole or joined.count(delimiter) >= width - 1):
                raise text.error("a quotation mark is never closed; close or remove it", line)
            if whole and joined.strip(" \t-:=") and not row[0].startswith("#"):
                yield line, row[:width]
            elif joined.strip(" \t-:=") and not joined.startswith("#"):
                reason = f"it has {len(row)} fields where the header has {width}"
                if _holds_units(" ".join(row)):  # To skip it would be to ignore them.
                    cause = reason.replace("it", "the row of units", 1)
                    raise text.error(f"{cause}; write - under a column that has no unit", line)
                if delimiter == "," and len(row) > width:
                    reason += " (a comma inside a number or a name needs quotes)"
                text.skip(line, tidy(row[0]), reason)
    except csv.Error as error:
        cause = "a field is too long, perhaps because a quotation mark is never closed; fix the row"
        raise text.error(cause, end + 1) from error
