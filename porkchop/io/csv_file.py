"""CSV: a header with units, then a row for each cell or transfer, written a piece at a time."""

import contextlib
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from porkchop.base.aliases import Array
from porkchop.base.dates import to_datetime
from porkchop.base.errors import PorkchopError
from porkchop.base.quantity import Quantity
from porkchop.io.csv_text import as_cell, polars_lines, python_lines
from porkchop.io.fields import Field, GridExport, Names
from porkchop.io.polars_frames import load_polars
from porkchop.io.rows import NAME, Rows, grid_rows, table_rows
from porkchop.io.sampling import MODEL, sample
from porkchop.model.table import Table
from porkchop.model.trajectory import Trajectory
from porkchop.search.grid import Grid

ROWS_AT_ONCE = 32_768  # Bounds the memory that text takes, and keeps the progress bar moving.
POLARS_VALUES = 200_000  # Python writes fewer in less time than polars takes to load.
STATE_FIELDS = {
    "date": Field(Quantity("Date", "TDB", "date"), "datetime64[us]"),
    **{axis: Field(Quantity("Position", "km", "number"), float) for axis in "xyz"},
    **{f"v{axis}": Field(Quantity("Velocity", "km/s", "number"), float) for axis in "xyz"},
    "segment": Field(Quantity("Segment", "", "count"), int),
    **dict.fromkeys(("name", "center", "frame", "model"), NAME),
}


def write_grid_csv(grid: Grid, path: Path, quantities: Names = None) -> None:
    """Write a row for each cell, by departure."""
    dates = [to_datetime(grid.lattice.depart), to_datetime(grid.lattice.targets[0])]
    _write(path, grid_rows(GridExport(grid, quantities)), dates)


def write_table_csv(table: Table[object], path: Path) -> None:
    """Write a row for each transfer or tour."""
    (columns,) = (rows := table_rows(table)).blocks
    _write(path, rows, [column for column in columns if column.dtype.kind == "M"])


def write_states_csv(trajectory: Trajectory, path: Path) -> None:
    """Write a row for each state. The date of an impulse has two: one for each segment."""
    frame = "ECLIPJ2000" if trajectory.center == "sun" else "ICRF"
    blocks: list[list[Array]] = []
    for number, (_, seconds, states) in enumerate(sample(trajectory), 1):
        labels = number, trajectory.name, trajectory.center, frame, MODEL
        repeated = (np.broadcast_to(label, len(seconds)) for label in labels)
        blocks.append([to_datetime(seconds), *states, *repeated])
    dates = [block[0] for block in blocks]
    _write(path, Rows(STATE_FIELDS, blocks, sum(map(len, dates))), dates)


def _write(path: Path, rows: Rows, dates: Sequence[Array]) -> None:
    """`dates` has all that are in the rows, which are written alike."""
    names = [f"{name} ({f.unit})" if f.unit else name for name, f in rows.fields.items()]
    lines, precision = _quickest(rows), _date_precision(dates)
    with path.open("wb") as file:
        file.write(",".join(map(as_cell, names)).encode() + b"\n")
        rows.feed(lambda columns: file.write(lines(columns, precision)), ROWS_AT_ONCE)


def _quickest(rows: Rows) -> Callable[[Sequence[Array], str], bytes]:
    if rows.length * len(rows.fields) >= POLARS_VALUES:
        with contextlib.suppress(PorkchopError):
            load_polars()
            return polars_lines
    return python_lines


def _date_precision(dates: Sequence[Array]) -> str:
    """The coarsest of days, seconds and microseconds that gives all these dates exactly."""
    known = [each[~np.isnat(each)] for each in dates]
    exact = (unit for unit in "Ds" if all((d.astype(f"M8[{unit}]") == d).all() for d in known))
    return next(exact, "us")
