"""JPL's fixed-width lists of elements: ELEMENTS.NUMBR, ELEMENTS.UNNUM and ELEMENTS.COMET.

A rule of dashes under the header marks out the columns. The epoch is a modified Julian date, and a
comet's perihelion is YYYYMMDD.ddddd.
"""

import itertools
import re

from porkchop.bodies.names import tidy
from porkchop.bodies.readers.decoding import Text
from porkchop.bodies.readers.headed_cells import HeadedCells, Rows
from porkchop.bodies.readers.headings import read_headings

_HEADER = re.compile(
    r"^ *((?:Num +Name|Designation) +Epoch +[aq] +e +i +w +Node .*)\n+(-[- ]+)$", re.M | re.I
)
_UNITS = {"epoch": "Epoch (MJD)", "tp": "Tp (cal)"}


def read_jpl_list(text: Text) -> HeadedCells | None:
    """The rows of such a list, or None if the text is not one."""
    header = _HEADER.search(head := text.head())
    if not header:
        return None
    header_line = head.count("\n", 0, header.start()) + 1
    ends = [dashes.end() for dashes in re.finditer("-+", header[2])]
    titles = [_UNITS.get(word.lower(), word) for word in header[1].split()]
    if _UNITS["tp"] in titles:  # A comet's number and name share a column.
        titles[:2] = ["full_name"]
    if len(titles) != len(ends):
        raise text.error("the dashes do not match the headings; download it again", header_line)
    rows = _rows(text, head.count("\n", 0, header.end()) + 1, ends[:-1])
    cells = HeadedCells.of_rows(text, read_headings(titles), rows)
    cells.header_line, cells.solar = header_line, True
    return cells


def _rows(text: Text, rule_line: int, gaps: list[int]) -> Rows:
    """Each row that has a space in every gap between columns, with its line."""
    widths = (end - start - 1 for start, end in itertools.pairwise([-1, *gaps]))
    layout = re.compile("".join(f"(.{{{width}}}) " for width in widths) + "(.*)")
    for line, row in enumerate(text.lines_after(rule_line), rule_line + 1):
        if row.isspace():
            continue
        if fields := layout.match(row):
            yield line, list(fields.groups())
        else:
            reason = "it is cut short, or its fields are not under their headings"
            text.skip(line, tidy(row[: gaps[0]]), reason)
