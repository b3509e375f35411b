"""Grids and tables as xarray and pandas objects."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from porkchop.base.errors import require
from porkchop.io.fields import (
    Arrays,
    Field,
    Names,
    check_memory,
    grid_attributes,
    grid_axes,
    grid_fields,
    grid_tiles,
    table_attributes,
    table_columns,
)
from porkchop.model.table import Table
from porkchop.search.grid import Grid


def grid_to_xarray(grid: Grid, quantities: Names = None) -> Any:
    """A Dataset on the grid's axes, with a variable for each of `quantities` (by default all).

    >>> import porkchop as pc
    >>> pc.sweep("earth", "mars", 2026).to_xarray().c3.attrs["units"]
    'km^2/s^2'
    """
    xarray = require("xarray", "data", "to_xarray")
    axes = grid_axes(grid)
    fields = {name: f for name, f in grid_fields(grid, quantities).items() if name not in axes}
    variables = {
        name: (tuple(axes), values, fields[name].attributes())
        for name, values in _whole_fields(grid, fields).items()
    }
    coordinates: dict[str, object] = {
        name: (name, values, field.attributes()) for name, (field, values) in axes.items()
    }
    if "arrive" in variables:
        coordinates["arrive"] = variables.pop("arrive")
    return xarray.Dataset(variables, coordinates, grid_attributes(grid))


def grid_to_pandas(grid: Grid, quantities: Names = None) -> Any:
    """A DataFrame with a row for each cell, by departure. Units are in `attrs["units"]`.

    >>> import porkchop as pc
    >>> list(pc.sweep("earth", "mars", 2026).to_pandas(["c3", "dla"]))
    ['depart', 'arrive', 'c3', 'dla', 'status', 'feasible']
    """
    pandas = require("pandas", "data", "to_pandas")
    fields = grid_fields(grid, quantities)
    columns = {name: values.ravel() for name, values in _whole_fields(grid, fields).items()}
    frame = pandas.DataFrame(columns, copy=False)
    frame.attrs = {**grid_attributes(grid), "units": _units(fields)}
    return frame


def table_to_pandas(table: Table[object]) -> Any:
    """A DataFrame with a row for each of the table's. Units are in `attrs["units"]`."""
    pandas = require("pandas", "data", "to_pandas")
    columns = table_columns(table)
    frame = pandas.DataFrame({name: values for name, (_, values) in columns.items()})
    fields = {name: field for name, (field, _) in columns.items()}
    frame.attrs = {**table_attributes(table), "units": _units(fields)}
    return frame


def _whole_fields(grid: Grid, fields: Mapping[str, Field]) -> Arrays:
    """New arrays, filled in one pass so that each arc is solved once for all of them."""
    check_memory(grid, fields)
    arrays = {name: np.empty(grid.shape, field.dtype) for name, field in fields.items()}
    for rows, tile in grid_tiles(grid, fields):
        for name, values in tile.items():
            arrays[name][rows] = values
    return arrays


def _units(fields: Mapping[str, Field]) -> dict[str, str]:
    return {name: field.unit for name, field in fields.items() if field.unit}
