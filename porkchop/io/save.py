"""Saving a result in the format that the file's suffix names. A failure leaves the old file."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from porkchop.base.errors import PorkchopError
from porkchop.base.files import PathLike, check_output, replacing
from porkchop.io import netcdf
from porkchop.io.csv_file import write_grid_csv, write_table_csv
from porkchop.io.fields import Names
from porkchop.io.npz import write_npz
from porkchop.model.table import Record, Table
from porkchop.search.grid import Grid
from porkchop.text.strict_json import to_json

GRID_SUFFIXES = (".npz", ".csv", ".nc")
TABLE_SUFFIXES = (".csv", ".json", ".nc")


def check_grid_output(path: PathLike, quantities: Names = None) -> str:
    """Refuse, before any work, a path at which a grid could not be saved; return its suffix."""
    suffix = _check(path, GRID_SUFFIXES)
    if suffix == ".npz" and quantities is not None:
        raise PorkchopError("A .npz file always gives every quantity: leave out quantities.")
    return suffix


def check_table_output(path: PathLike) -> str:
    """The same for a table."""
    return _check(path, TABLE_SUFFIXES)


def save_grid(grid: Grid, path: PathLike, quantities: Names = None) -> None:
    """Write .npz, which `load` reads back, or .csv or .nc with `quantities` (by default all)."""
    suffix = check_grid_output(path, quantities)
    with replacing(path) as draft:
        if suffix == ".npz":
            write_npz(grid, draft)
        elif suffix == ".csv":
            write_grid_csv(grid, draft, quantities)
        else:
            netcdf.write_grid_netcdf(grid, draft, quantities)


def save_table(table: Table[Any], path: PathLike) -> None:
    """Write .csv, .json or .nc."""
    write = {".csv": write_table_csv, ".json": _write_json, ".nc": netcdf.write_table_netcdf}
    suffix = check_table_output(path)
    with replacing(path) as draft:
        write[suffix](table, draft)


def save_row(row: Record, path: PathLike, title: str) -> None:
    """Write one transfer or tour: its own fields as .json, and otherwise as a table of one."""
    if check_table_output(path) == ".json":
        with replacing(path) as draft:
            _write_json(row, draft)
    else:
        kind = type(row).__name__.lower()
        save_table(Table([row], kind=kind, title=title, columns=(), minimize="dv_total"), path)


def _check(path: PathLike, suffixes: Collection[str]) -> str:
    suffix = check_output(path, suffixes).suffix.lower()
    if suffix == ".nc":
        netcdf.engine()
    return suffix


def _write_json(result: Record, path: Path) -> None:
    path.write_text(to_json(result.to_dict()) + "\n", encoding="ascii")
