"""Saving a result in the format that the file's suffix names. A failure leaves the old file."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import NamedTuple

from porkchop.base.aliases import Json
from porkchop.base.errors import PorkchopError
from porkchop.base.files import PathLike, check_output, replacing
from porkchop.base.messages import say
from porkchop.io import csv_file, netcdf, npz
from porkchop.io.fields import Names
from porkchop.model.table import Table
from porkchop.search.grid import Grid
from porkchop.text.strict_json import to_json


class Writer(NamedTuple):
    """How a format writes a grid and a table, if it can. `check` looks for its library."""

    grid: Callable[[Grid, Path, Names], None] | None
    table: Callable[[Table[object], Path], None] | None
    check: Callable[[], object] = lambda: None


WRITERS = {
    ".npz": Writer(lambda grid, path, _: npz.write_npz(grid, path), None),
    ".csv": Writer(csv_file.write_grid_csv, csv_file.write_table_csv),
    ".json": Writer(None, lambda table, path: _write_json(table.to_dict(), path)),
    ".nc": Writer(netcdf.write_grid_netcdf, netcdf.write_table_netcdf, netcdf.engine),
}
GRID_WRITERS = {suffix: writer.grid for suffix, writer in WRITERS.items() if writer.grid}
TABLE_WRITERS = {suffix: writer.table for suffix, writer in WRITERS.items() if writer.table}


def check_grid_output(path: PathLike, quantities: Names = None) -> str:
    """Refuse, before any work, a path at which a grid could not be saved; return its suffix."""
    suffix = _check(path, GRID_WRITERS)
    if suffix == ".npz" and quantities is not None:
        raise PorkchopError(say("A .npz file always gives every quantity: leave out {quantities}."))
    return suffix


def check_table_output(path: PathLike) -> str:
    """The same for a table."""
    return _check(path, TABLE_WRITERS)


def save_grid(grid: Grid, path: PathLike, quantities: Names = None) -> None:
    """Write .npz, which `load` reads back, or .csv or .nc with `quantities` (by default all)."""
    write = GRID_WRITERS[check_grid_output(path, quantities)]
    with replacing(path) as draft:
        write(grid, draft, quantities)


def save_table(table: Table[object], path: PathLike) -> None:
    write = TABLE_WRITERS[check_table_output(path)]
    with replacing(path) as draft:
        write(table, draft)


def save_row(table: Table[object], path: PathLike) -> None:
    """Write a table of one transfer or tour. As .json, that is only the row's own fields."""
    if check_table_output(path) != ".json":
        save_table(table, path)
        return
    with replacing(path) as draft:
        _write_json(table.data.records()[0], draft)


def _check(path: PathLike, suffixes: Collection[str]) -> str:
    suffix = check_output(path, tuple(suffixes)).suffix.lower()
    WRITERS[suffix].check()
    return suffix


def _write_json(content: Json, path: Path) -> None:
    path.write_text(to_json(content) + "\n", encoding="ascii")
