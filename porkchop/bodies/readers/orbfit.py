"""OrbFit's files of elements (OEF), which ESA's NEOCC, NEODyS and AstDyS serve.

A header names the frame. Each object then has one line, or its name and a line for each of its
elements, its epoch and its magnitude. Dates are MJDs, and "!" starts a comment.
"""

import math
import re
from collections.abc import Iterator

from porkchop.bodies.readers.decoding import Text
from porkchop.bodies.readers.headed_cells import HeadedCells, Rows
from porkchop.bodies.readers.headings import read_headings
from porkchop.bodies.readers.statements import keyed

OEF_SIGNS = re.compile(r"^[ \t]*format[ \t]*=[ \t]*'?OEF", re.MULTILINE | re.IGNORECASE)
COLUMNS = ["name", "a (au)", "q (au)", "e", "i", "node", "peri", "M", "tp (MJD)", "epoch (MJD)"]
COLUMNS += ["H", "timescale"]
ORDERS = {"KEP": ("a (au)", "e", "i", "node", "peri", "M")}
ORDERS |= {"COM": ("q (au)", "e", "i", "node", "peri", "tp (MJD)")}
KINDS = (*ORDERS, "EQU")
OTHER_KINDS = ("CAR", "COT", "ATT")
PASSED_OVER = ("LSP", "NGR", "RMS", "COV", "COR", "NOR", "EIG", "WEA")

Lines = Iterator[tuple[int, list[str]]]


def read_oef(text: Text) -> HeadedCells:
    """The file's objects, as a table of elements."""
    numbered = enumerate(text.lines_after(0), 1)
    lines = ((n, words) for n, line in numbered if (words := line.partition("!")[0].split()))
    header = {}
    for _, words in lines:
        if words[0].upper().startswith("END_OF_HEADER"):
            break
        key, _, value = " ".join(words).partition("=")
        header[key.strip().casefold()] = value.strip(" '")
    else:
        raise text.error("it is an OrbFit file with no END_OF_HEADER; download it again")
    kind = header.get("elem", "").upper()
    rows = _single_lines(text, lines, kind) if kind else _records(text, lines)
    cells = HeadedCells.of_rows(text, read_headings(COLUMNS), rows)
    if "refsys" not in header:
        raise text.error("it is an OrbFit file with no refsys line; download it again")
    cells.statements += keyed("refsys", header["refsys"])
    cells.solar = True
    return cells


def _single_lines(text: Text, lines: Lines, kind: str) -> Rows:
    for line, words in lines:
        name, epoch, *values = [*words, ""] if len(words) == 1 else words
        record = {"name": name.strip("'"), "epoch (MJD)": epoch, "H": "".join(values[6:7])}
        yield line, _row(record | _elements(text, line, kind, values[:6]))


def _records(text: Text, lines: Lines) -> Rows:
    start, record = 0, dict[str, str]()
    for line, (word, *values) in lines:
        if (tag := word.upper()) in KINDS + OTHER_KINDS and values and "e" not in record:
            start, record = start or line, record | _elements(text, line, tag, values)
        elif tag == "MJD" and len(values) == 2 and "timescale" not in record:
            record |= {"epoch (MJD)": values[0], "timescale": values[1]}
        elif tag == "MAG" and values:
            record["H"] = values[0]
        elif tag not in PASSED_OVER or not values:
            if record:
                yield start, _row(record)
            start, record = line, {"name": " ".join([word, *values]).strip("'")}
    if record:
        yield start or 1, _row(record)


def _row(record: dict[str, str]) -> list[str]:
    return [record.get(column, "") for column in COLUMNS]


def _elements(text: Text, line: int, kind: str, values: list[str]) -> dict[str, str]:
    if kind not in KINDS:
        cause = f"OrbFit's elements of the type {kind[:10]!r} are not read; ask for KEP, EQU or COM"
        raise text.error(cause, line)
    values = [value.upper().replace("D", "E") for value in values]  # Fortran's exponents
    if len(values) != 6:
        raise text.error(f"there are {len(values)} elements, not six; download it again", line)
    if kind == "EQU":
        kind, values = "KEP", _from_equinoctial(values)
    return dict(zip(ORDERS[kind], values, strict=True))


def _from_equinoctial(values: list[str]) -> list[str]:
    """From a, e sin ϖ, e cos ϖ, tan(i/2) sin Ω, tan(i/2) cos Ω and the mean longitude."""
    try:
        a, h, k, p, q, longitude = map(float, values)
    except ValueError:
        return [" ".join(values)] * 6
    perihelion, node = math.degrees(math.atan2(h, k)), math.degrees(math.atan2(p, q))
    i = 2 * math.degrees(math.atan(math.hypot(p, q)))
    angles = (angle % 360 for angle in (node, perihelion - node, longitude - perihelion))
    return list(map(repr, (a, math.hypot(h, k), i, *angles)))
