"""CSV: a header with units, then a row for each cell or transfer, formatted a column at a time."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Array
from porkchop.base.dates import to_datetime
from porkchop.base.progress import progress_bar
from porkchop.base.quantity import Quantity
from porkchop.io.fields import Field, GridExport, Names, table_columns
from porkchop.io.sampling import MODEL, sample
from porkchop.model.table import Table
from porkchop.model.trajectory import Trajectory
from porkchop.search.grid import Grid

ROWS_AT_ONCE = 8192  # Bounds the memory that text takes, and keeps the progress bar moving.
NAME = Field(Quantity("Name", "", "text"), str)
STATE_FIELDS = {
    "date": Field(Quantity("Date", "TDB", "date"), "datetime64[us]"),
    **{axis: Field(Quantity("Position", "km", "number"), float) for axis in "xyz"},
    **{f"v{axis}": Field(Quantity("Velocity", "km/s", "number"), float) for axis in "xyz"},
    "segment": Field(Quantity("Segment", "", "count"), int),
    **dict.fromkeys(("name", "center", "frame", "model"), NAME),
}
# Where a spreadsheet would see a formula begin. In many countries it splits rows at semicolons.
FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@])""")


def write_grid_csv(grid: Grid, path: Path, quantities: Names = None) -> None:
    """Write a row for each cell, by departure."""
    export, (height, width) = GridExport(grid, quantities), grid.shape
    step = max(1, ROWS_AT_ONCE // width)

    def block(top: int) -> list[Array]:
        tile = export.read(grid.cells(slice(top, top + step)))
        names = (np.broadcast_to(name, tile["status"].size) for name in (grid.origin, grid.target))
        return [*names, *map(np.ravel, tile.values())]

    dates = to_datetime(np.concatenate([grid.lattice.depart, grid.lattice.targets[0]]))
    fields = {"origin": NAME, "target": NAME, **export.fields}
    _write(path, fields, map(block, range(0, height, step)), height * width, _date_precision(dates))


def write_table_csv(table: Table[object], path: Path) -> None:
    """Write a row for each transfer or tour."""
    columns = table_columns(table)
    dates = [values for field, values in columns.values() if field.is_date]
    precision = _date_precision(np.concatenate(dates)) if dates else "D"
    fields = {name: field for name, (field, _) in columns.items()}
    _write(path, fields, [[values for _, values in columns.values()]], len(table), precision)


def write_states_csv(trajectory: Trajectory, path: Path) -> None:
    """Write a row for each state. The date of an impulse has two: one for each segment."""
    frame = "ECLIPJ2000" if trajectory.center == "sun" else "ICRF"
    blocks: list[list[Array]] = []
    for number, (_, seconds, states) in enumerate(sample(trajectory), 1):
        labels = number, trajectory.name, trajectory.center, frame, MODEL
        repeated = (np.broadcast_to(label, len(seconds)) for label in labels)
        blocks.append([to_datetime(seconds), *states, *repeated])
    dates = np.concatenate([block[0] for block in blocks])
    _write(path, STATE_FIELDS, blocks, len(dates), _date_precision(dates))


def _write(
    path: Path, fields: Mapping[str, Field], blocks: Iterable[list[Array]], count: int, unit: str
) -> None:
    """Write `count` rows, from blocks with a column for each field. Dates go to `unit`."""
    names = [f"{name} ({field.unit})" if field.unit else name for name, field in fields.items()]
    with (
        path.open("w", encoding="utf-8", errors="replace", newline="") as file,
        progress_bar("Writing", count) as advance,
    ):
        file.write(",".join(map(_as_cell, names)) + "\n")
        for block in blocks:
            for start in range(0, len(block[0]), ROWS_AT_ONCE):
                part = [column[start : start + ROWS_AT_ONCE] for column in block]
                file.write(_lines(part, unit))
                advance(len(part[0]))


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


def _lines(columns: Sequence[Array], precision: str) -> str:
    texts: dict[int, list[str]] = {}
    for dtype in {column.dtype for column in columns}:
        # Spelling numbers is most of the work, and many recur, down a column or in another.
        alike = {n: column for n, column in enumerate(columns) if column.dtype == dtype}
        distinct, places = np.unique(np.concatenate(list(alike.values())), return_inverse=True)
        spelled = np.array(_texts(distinct, precision), object)[places]
        texts.update(zip(alike, spelled.reshape(len(alike), -1).tolist(), strict=True))
    rows = zip(*(texts[n] for n in range(len(columns))), strict=True)
    return "\n".join(map(",".join, rows)) + "\n"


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
