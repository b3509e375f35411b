"""Laying out a table's values as text or HTML."""

import html
import shutil
import sys
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porkchop.model.display import printable
from porkchop.model.quantities import roman

DECIMALS = {"days": 1, "deg": 2, "km": 0, "mag": 1}  # Any other unit shows three.
HEADINGS = {"opportunity": "no."}


@dataclass(frozen=True)
class Column:
    """A column ready to show: numbers are aligned to the right."""

    name: str
    unit: str
    texts: list[str]
    numeric: bool


def shown_column(name: str, unit: str, values: NDArray[Any]) -> Column:
    """Round `values` as a reader wants them."""
    if name == "on_edge":
        return Column("", "", ["*" if value else "" for value in values], numeric=False)
    if name == "type" and values.dtype.kind == "i":
        return Column(name, unit, [roman(int(value)) for value in values], numeric=False)
    if values.dtype.kind == "M":
        texts = _dates(values)
    elif values.dtype.kind == "f":
        decimals = DECIMALS.get(unit, 3)
        if unit == "days" and not np.any(np.abs(values) >= 10):  # Flights of hours, told in days.
            decimals = 4
        texts = ["-" if np.isnan(value) else f"{value:.{decimals}f}" for value in values]
    elif values.dtype.kind == "b":
        texts = ["yes" if value else "" for value in values]
    else:
        texts = ["" if value is None else printable(str(value)) for value in values]
    return Column(HEADINGS.get(name, name), unit, texts, numeric=values.dtype.kind in "fiu")


def as_text(
    title: str, columns: Sequence[Column], notes: Sequence[str], spare: Sequence[str] = ()
) -> str:
    """A title, aligned columns under their names and units, and a line for each note.

    To fit a terminal, names are folded and columns closed up. If that is not enough, the `spare`
    columns are left out in turn, and a note says so.
    """
    room = _terminal_width()
    spare = [name for name in spare if any(column.name == name for column in columns)]
    for count in range(len(spare) + 1):
        kept = [column for column in columns if column.name not in spare[:count]]
        lines = _fitted(kept, room)
        if max(map(len, lines)) <= room:
            break
    if count:
        notes = [*notes, f"Widen the terminal to see {', '.join(spare[:count])}."]
    heading, *footing = (
        textwrap.fill(printable(text), room, subsequent_indent="  ", break_on_hyphens=False)
        for text in (title, *notes)
    )
    return "\n".join(filter(None, [heading, *lines, *footing]))


def _terminal_width() -> int:
    """A file or a pipe has no width to keep to."""
    on_terminal = sys.stdout is not None and sys.stdout.isatty()
    return shutil.get_terminal_size().columns if on_terminal else sys.maxsize


def _fitted(columns: Sequence[Column], room: int) -> list[str]:
    """The roomiest layout that fits, or else the tightest."""
    for folded, gap in ((False, 2), (True, 2), (True, 1)):
        lines = _aligned(columns, folded, gap)
        if max(map(len, lines)) <= room:
            break
    return lines


def _aligned(columns: Sequence[Column], folded: bool, gap: int) -> list[str]:
    blocks: list[list[str]] = []
    for column in columns:
        first, joint, rest = column.name.partition("_")
        name = [first + joint, rest] if folded and joint else ["", column.name]
        width = max(map(len, [*name, column.unit, *column.texts]))
        align = str.rjust if column.numeric else str.ljust
        texts = [*name, column.unit, "-" * width * bool(column.name), *column.texts]
        space = " " * gap if blocks and column.name else ""  # A mark follows its row at once.
        blocks.append([space + align(text, width) for text in texts])
    return ["".join(line).rstrip() for line in zip(*blocks, strict=True)]


def as_html(title: str, columns: Sequence[Column], notes: Sequence[str]) -> str:
    """The same for a notebook. `tex2jax_ignore` keeps a name with dollar signs from MathJax."""
    escape = html.escape
    head = "".join(f"<th>{escape(c.name)}<br><small>{escape(c.unit)}</small></th>" for c in columns)
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(text)}</td>" for text in row) + "</tr>"
        for row in zip(*(column.texts for column in columns), strict=True)
    )
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b></p>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        + "".join(f"<p>{escape(note)}</p>" for note in notes)
        + "</div>"
    )


def _dates(values: NDArray[np.datetime64]) -> list[str]:
    """Days if all are at midnight, else minutes, or seconds where minutes are too coarse."""
    if np.all(values == values.astype("datetime64[D]")):
        return [str(value) for value in values.astype("datetime64[D]")]
    minutes = (values + np.timedelta64(30, "s")).astype("datetime64[m]")
    if len(np.unique(minutes)) == len(np.unique(values)):
        return [str(value) for value in minutes]
    return [str(value) for value in (values + np.timedelta64(500, "ms")).astype("datetime64[s]")]
