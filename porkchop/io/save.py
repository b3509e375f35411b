"""Saving a result in the format that the file's suffix names. A failure leaves the old file."""

from collections.abc import Callable, Collection
from pathlib import Path

from porkchop.base.errors import refusal
from porkchop.base.files import PathLike, check_output, replacing
from porkchop.io import csv_file, json_file, netcdf, npz
from porkchop.io.fields import Names
from porkchop.model.table import Table
from porkchop.search.grid import Grid

GRID_WRITERS: dict[str, Callable[[Grid, Path, Names], None]] = {
    ".npz": lambda grid, path, _: npz.write_npz(grid, path),
    ".csv": csv_file.write_grid_csv,
    ".nc": netcdf.write_grid_netcdf,
}
TABLE_WRITERS: dict[str, Callable[[Table[object], Path], None]] = {
    ".csv": csv_file.write_table_csv,
    ".json": json_file.write_table_json,
    ".nc": netcdf.write_table_netcdf,
}


def check_format(path: PathLike, suffixes: Collection[str], quantities: Names = None) -> str:
    """Refuse, before any work, a path at which a result could not be saved; return its suffix."""
    suffix = check_output(path, suffixes).suffix.lower()
    if suffix == ".nc":
        netcdf.engine()
    if suffix == ".npz" and quantities is not None:
        raise refusal("A .npz file always gives every quantity: leave out {quantities}.")
    return suffix


def save_grid(grid: Grid, path: PathLike, quantities: Names = None) -> None:
    """Write .npz, which `load` reads back, or .csv or .nc with `quantities` (by default all)."""
    write = GRID_WRITERS[check_format(path, GRID_WRITERS, quantities)]
    with replacing(path) as draft:
        write(grid, draft, quantities)


def save_table(table: Table[object], path: PathLike, one_row: bool = False) -> None:
    """Write a table. If it stands for `one_row`, a transfer or a tour, .json has only that row."""
    suffix = check_format(path, TABLE_WRITERS)
    with replacing(path) as draft:
        if one_row and suffix == ".json":
            json_file.write_json(table.data.records()[0], draft)
        else:
            TABLE_WRITERS[suffix](table, draft)
