"""Columns as lines of CSV. Python and polars give the same bytes, and polars is far quicker."""

import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from porkchop.base.aliases import Array
from porkchop.io.polars_frames import distinct_values, text_series, valid_text

# Where a spreadsheet would see a formula begin. In many countries it splits rows at semicolons.
FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@])""")
NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
PLAIN = re.compile(r"[\w(][\w ()/.-]*", re.ASCII)  # Most names, which need neither.
NO_EXPONENT = 1e-4, 1e16  # Beyond these sizes Python writes one, and polars has another style.


def as_cell(text: str) -> str:
    """Text that a spreadsheet will show and never run: an apostrophe goes before a formula."""
    if PLAIN.fullmatch(text):
        return text
    text = FORMULA.sub(r"\1'", valid_text(text).replace("\0", ""))
    return '"' + text.replace('"', '""') + '"' if NEEDS_QUOTES.search(text) else text


def python_lines(columns: Sequence[Array], precision: str) -> bytes:
    """A line for each row. Dates go to `precision`."""
    texts: dict[int, list[str]] = {}
    for dtype in {column.dtype for column in columns}:
        # Spelling numbers is most of the work, and many recur, down a column or in another.
        alike = {n: column for n, column in enumerate(columns) if column.dtype == dtype}
        distinct, places = distinct_values(np.concatenate(list(alike.values())))
        spelled = np.array(_texts(distinct, precision), object)[places]
        texts.update(zip(alike, spelled.reshape(len(alike), -1).tolist(), strict=True))
    rows = zip(*(texts[n] for n in range(len(columns))), strict=True)
    return ("\n".join(map(",".join, rows)) + "\n").encode()


def polars_lines(columns: Sequence[Array], precision: str) -> bytes:
    """As `python_lines`. polars spells the ordinary numbers, and is given all else as text."""
    import polars as pl

    def cells(column: Array) -> Any:
        if column.dtype.kind in "iu":
            return pl.Series(column)
        if column.dtype != np.float64:
            return text_series(column, lambda values: _texts(values, precision))
        numbers, sizes = pl.Series(column, nan_to_null=True), np.abs(column)
        (extreme,) = np.nonzero((sizes >= NO_EXPONENT[1]) | (sizes < NO_EXPONENT[0]) & (sizes > 0))
        if not len(extreme):
            return numbers
        return numbers.cast(pl.String).scatter(extreme, _texts(column[extreme], precision))

    frame = pl.DataFrame({str(place): cells(column) for place, column in enumerate(columns)})
    frame.write_csv(lines := io.BytesIO(), include_header=False, quote_style="never")
    return lines.getvalue()


def _texts(values: Array, precision: str) -> list[str]:
    """Numbers with every digit needed to read them back exactly, and nothing for NaN."""
    if values.dtype.kind == "U":
        return list(map(as_cell, values.tolist()))
    if values.dtype.kind == "M":
        texts: list[str] = np.datetime_as_string(values.astype(f"M8[{precision}]")).tolist()
    else:
        texts = list(map(repr, values.tolist()))
    for missing in np.flatnonzero(np.isnan(values)):
        texts[missing] = ""
    return texts
