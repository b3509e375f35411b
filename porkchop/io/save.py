"""Saving a result in the format that the file's suffix names. A failure leaves the old file."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import cast

from porkchop.base.errors import refusal
from porkchop.base.files import PathLike, check_output, replacing
from porkchop.io import csv_file, json_file, netcdf, npz, oem_file, parquet, spk_file
from porkchop.io.fields import Names
from porkchop.io.polars_frames import load_polars
from porkchop.model.table import Table
from porkchop.model.trajectory import Trajectory
from porkchop.search.grid import Grid

GRID_WRITERS: dict[str, Callable[[Grid, Path, Names], None]] = {
    ".npz": lambda grid, path, _: npz.write_npz(grid, path),
    ".csv": csv_file.write_grid_csv,
    ".nc": netcdf.write_grid_netcdf,
    ".parquet": parquet.write_grid_parquet,
}
TABLE_WRITERS: dict[str, Callable[[Table[object], Path], None]] = {
    ".csv": csv_file.write_table_csv,
    ".json": json_file.write_table_json,
    ".nc": netcdf.write_table_netcdf,
    ".parquet": parquet.write_table_parquet,
}
TRAJECTORY_WRITERS: dict[str, Callable[[Trajectory, Path], None]] = {
    ".oem": oem_file.write_oem,
    ".bsp": spk_file.write_spk,
    ".states.csv": csv_file.write_states_csv,  # A plain .csv is a row of a table.
}


def trajectory_format(path: PathLike) -> str | None:
    """The key of `TRAJECTORY_WRITERS` in which a file's name ends, if any."""
    return next(filter(Path(path).name.lower().endswith, TRAJECTORY_WRITERS), None)


def check_format(path: PathLike, suffixes: Collection[str], quantities: Names = None) -> str:
    """Refuse, before any work, a path at which a result could not be saved; return its suffix."""
    suffix = trajectory_format(path)
    if suffix and suffix not in suffixes:
        many = "A {suffix} file holds one transfer or tour. Choose one, as in .best().save(...)."
        raise refusal(many, suffix=suffix)
    checked = check_output(path, suffixes)
    suffix = suffix or checked.suffix.lower()
    if suffix == ".bsp":
        spk_file.toolkit()
    if suffix == ".nc":
        netcdf.engine()
    if suffix == ".parquet":
        load_polars()
    if suffix == ".npz" and quantities is not None:
        raise refusal("A .npz file always holds every quantity: leave out {quantities}.")
    return suffix


def save_grid(grid: Grid, path: PathLike, quantities: Names = None) -> None:
    """Write .npz, which `load` reads back, or another format with `quantities` (by default all)."""
    write = GRID_WRITERS[check_format(path, GRID_WRITERS, quantities)]
    with replacing(path) as draft:
        write(grid, draft, quantities)


def save_table(table: Table[object], path: PathLike, one_row: bool = False) -> None:
    """Write a table. If it stands for `one_row`, a transfer or a tour, .json has only that row,
    and its trajectory may be written."""
    suffix = check_format(path, [*TABLE_WRITERS, *(TRAJECTORY_WRITERS if one_row else ())])
    with replacing(path) as draft:
        if suffix in TRAJECTORY_WRITERS:
            TRAJECTORY_WRITERS[suffix](cast(Trajectory, table.row_type(table.data)), draft)
        elif one_row and suffix == ".json":
            json_file.write_json(table.data.records()[0], draft)
        else:
            TABLE_WRITERS[suffix](table, draft)
