"""NetCDF-4. xarray reads a grid's file as `grid.to_xarray()` gives it."""

import contextlib
import io
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from porkchop.base.aliases import Array
from porkchop.base.errors import require
from porkchop.base.interrupts import interruptible
from porkchop.base.progress import progress_bar
from porkchop.io.archive import pieces
from porkchop.io.fields import (
    Field,
    GridExport,
    Names,
    as_variables,
    table_attributes,
    table_columns,
)
from porkchop.model.table import Table
from porkchop.search.grid import Grid

TIME = {"units": "microseconds since 1970-01-01", "calendar": "proleptic_gregorian"}


def engine() -> Any:
    """The library that writes NetCDF, or an error that names its extra."""
    require("h5py", "data", "NetCDF")
    return require("h5netcdf", "data", "NetCDF")


def write_grid_netcdf(grid: Grid, path: Path, quantities: Names = None) -> None:
    """Write a variable for each quantity, on the grid's two axes."""
    export = GridExport(grid, quantities, on_axes=True)
    axes, fields = export.axes, export.fields
    export.check_memory()
    with _new_file(path, export.attributes()) as file:
        file.dimensions = dict(zip(axes, grid.shape, strict=True))
        for name, (field, values) in axes.items():
            _add_variable(file, name, (name,), field)[:] = _stored(values)
        variables = {name: _add_variable(file, name, tuple(axes), f) for name, f in fields.items()}
        for name in fields:
            if "arrive" in fields and name != "arrive":
                variables[name].attrs["coordinates"] = "arrive"
        export.fill(variables, _stored)


def write_table_netcdf(table: Table[object], path: Path) -> None:
    """Write a variable for each field, along the dimension `row`."""
    with _new_file(path, table_attributes(table)) as file:
        file.dimensions = {"row": len(table)}
        for name, (field, values) in as_variables(table_columns(table)).items():
            _add_variable(file, name, ("row",), field)[: len(table)] = _stored(values)


@contextlib.contextmanager
def _new_file(path: Path, attributes: Mapping[str, str]) -> Iterator[Any]:
    """Build the file in memory: HDF5 crashes the process if a write fails, as on a full disk."""
    image = io.BytesIO()
    with interruptible(), engine().File(image, "w") as file:
        file.attrs.update({name: _storable(text) for name, text in attributes.items()})
        yield file
    content = np.frombuffer(image.getbuffer(), np.uint8)
    with path.open("wb") as stream, progress_bar("Saving", content.size) as advance:
        for piece in pieces(content):
            advance(stream.write(piece))


def _add_variable(file: Any, name: str, dimensions: tuple[str, ...], field: Field) -> Any:
    kind = np.dtype(field.dtype).kind
    text = require("h5py", "data", "NetCDF").string_dtype()
    dtype = {"M": np.int64, "b": np.int8, "U": text}.get(kind, field.dtype)
    missing = np.nan if kind == "f" and dimensions != (name,) else None
    variable = file.create_variable(name, dimensions, dtype, fillvalue=missing)
    # NetCDF has no type for dates or flags; xarray restores them from these attributes.
    variable.attrs.update(field.attributes() | {"M": TIME, "b": {"dtype": "bool"}}.get(kind, {}))
    return variable


def _stored(values: Array) -> Array:
    if values.dtype.kind == "M":
        return values.astype("datetime64[us]").view(np.int64)
    if values.dtype.kind == "U":
        return np.array([_storable(text) for text in values.tolist()], object)
    return values.view(np.int8) if values.dtype.kind == "b" else values


def _storable(text: str) -> str:
    """HDF5 takes only valid UTF-8 with no zero byte, and a file's name need not be that."""
    return text.replace("\0", "").encode(errors="replace").decode()
