"""CSV: a header with units, then a row for each cell or transfer, formatted a column at a time."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Array
from porkchop.base.dates import to_datetime
from porkchop.base.progress import progress_bar
from porkchop.base.quantity import Quantity
from porkchop.io.fields import Field, Names, grid_fields, read_fields, table_columns
from porkchop.model.table import Table
from porkchop.search.grid import Grid

ROWS_AT_ONCE = 8192  # Bounds the memory that text takes, and keeps the progress bar moving.
NAME = Field(Quantity("Name", "", "text"), str)
# Where a spreadsheet would see a formula begin. In many countries it splits rows at semicolons.
FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@])""")


def write_grid_csv(grid: Grid, path: Path, quantities: Names = None) -> None:
    """Write a row for each cell, by departure."""
    fields = grid_fields(grid, quantities)
    lattice = grid.lattice
    precision = _date_precision(to_datetime(np.concatenate([lattice.depart, lattice.targets[0]])))
    names = [np.array([grid.origin]), np.array([grid.target])]
    height, width = grid.shape
    step = max(1, ROWS_AT_ONCE // width)
    with _open(path) as file, progress_bar("Writing", height * width) as advance:
        _write_header(file, {"origin": NAME, "target": NAME, **fields})
        for top in range(0, height, step):
            tile = read_fields(grid, grid.cells(slice(top, top + step)), fields)
            for part in _parts([values.ravel() for values in tile.values()]):
                _write_rows(file, [*names, *part], precision)
                advance(len(part[0]))


def write_table_csv(table: Table[object], path: Path) -> None:
    """Write a row for each transfer or tour."""
    columns = table_columns(table)
    dates = [values for field, values in columns.values() if field.is_date]
    precision = _date_precision(np.concatenate(dates)) if dates else "D"
    with _open(path) as file, progress_bar("Writing", len(table)) as advance:
        _write_header(file, {name: field for name, (field, _) in columns.items()})
        for part in _parts([values for _, values in columns.values()]):
            _write_rows(file, part, precision)
            advance(len(part[0]))


def _open(path: Path) -> IO[str]:
    return path.open("w", encoding="utf-8", errors="replace", newline="")


def _date_precision(dates: NDArray[np.datetime64]) -> str:
    """The coarsest of days, seconds and microseconds that gives all these dates exactly."""
    known = dates[~np.isnat(dates)]
    return next((unit for unit in "Ds" if (known.astype(f"M8[{unit}]") == known).all()), "us")


def _as_cell(text: str) -> str:
    """Text that a spreadsheet will show and never run: an apostrophe goes before a formula."""
    text = FORMULA.sub(r"\1'", text.replace("\0", ""))
    if re.search(r'[",;\t\r\n]', text):
        text = '"' + text.replace('"', '""') + '"'
    return text


def _parts(columns: Sequence[Array]) -> Iterator[list[Array]]:
    for start in range(0, max(map(len, columns), default=0), ROWS_AT_ONCE):
        yield [column[start : start + ROWS_AT_ONCE] for column in columns]


def _write_header(file: IO[str], fields: Mapping[str, Field]) -> None:
    names = [f"{name} ({field.unit})" if field.unit else name for name, field in fields.items()]
    file.write(",".join(map(_as_cell, names)) + "\n")


def _write_rows(file: IO[str], columns: Sequence[Array], precision: str) -> None:
    """Write columns side by side. One that has a single value repeats it in every row."""
    count = max(map(len, columns))
    texts: dict[int, list[str]] = {}
    for dtype in {column.dtype for column in columns}:
        # Spelling numbers is most of the work, and many recur, down a column or in another.
        alike = {n: np.broadcast_to(c, count) for n, c in enumerate(columns) if c.dtype == dtype}
        distinct, places = np.unique(np.concatenate(list(alike.values())), return_inverse=True)
        spelled = np.array(_texts(distinct, precision), object)[places]
        texts.update(zip(alike, spelled.reshape(-1, count).tolist(), strict=True))
    rows = zip(*(texts[n] for n in range(len(columns))), strict=True)
    file.write("\n".join(map(",".join, rows)) + "\n")


def _texts(values: Array, precision: str) -> list[str]:
    """Numbers with every digit needed to read them back exactly, and nothing for NaN."""
    if values.dtype.kind == "U":
        return list(map(_as_cell, values))
    if values.dtype.kind == "M":
        texts = list(map(str, values.astype(f"M8[{precision}]")))
    else:
        texts = list(map(repr, values.tolist()))
    for missing in np.flatnonzero(np.isnan(values)):
        texts[missing] = ""
    return texts
