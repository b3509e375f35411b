"""A grid or a table as named arrays with units: for CSV and NetCDF, and as xarray or pandas."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import DTypeLike

from porkchop.base.aliases import Array, Json
from porkchop.base.dates import to_datetime
from porkchop.base.errors import require, say
from porkchop.base.memory import require_memory
from porkchop.base.quantity import Quantity
from porkchop.io.about import describe, versions
from porkchop.model.cells import Cells
from porkchop.model.quantities import DATES, AnyQuantity, Q, find_quantity
from porkchop.model.question import meets
from porkchop.model.table import Table
from porkchop.search.grid import Grid
from porkchop.text.strict_json import to_json_line
from porkchop.text.values import LONGEST_NAME
from porkchop_kernels.status import Status

Value = TypeVar("Value")
Arrays = dict[str, Array]
Names = Sequence[str] | str | None


class Field(NamedTuple):
    """A quantity as a file holds it."""

    quantity: Quantity
    dtype: DTypeLike

    @property
    def is_date(self) -> bool:
        return np.dtype(self.dtype).kind == "M"

    @property
    def unit(self) -> str:
        """In ASCII, as UDUNITS reads it. A date's is its time scale."""
        return "TDB" if self.is_date else self.quantity.unit.replace("²", "^2").replace("³", "^3")

    def attributes(self) -> Json:
        """As the CF conventions for NetCDF name them."""
        unit = {"time_scale" if self.is_date else "units": self.unit} if self.unit else {}
        flags = STATUS_FLAGS if self is STATUS else {}
        return {"long_name": self.quantity.label, **unit, **flags}


DEPART, ARRIVE = (Field(date, "datetime64[us]") for date in DATES.values())
TOF = Field(Q.tof, float)
STATUS = Field(Quantity("Why a cell has no answer", "", "count"), np.uint8)
FEASIBLE = Field(Quantity("Has an answer that meets the constraints", "", "flag"), np.bool_)
STATUS_FLAGS = {
    "flag_values": np.array(list(Status), np.uint8),
    "flag_meanings": " ".join(status.name for status in Status),
}


class GridExport:
    """A grid's `fields`: the dates, the quantities named (by default all), status and feasible.

    `on_axes` moves "depart", and "arrive" or "tof", from the fields to `axes`, with their values.
    """

    def __init__(self, grid: Grid, quantities: Names, on_axes: bool = False) -> None:
        names = [quantities] if isinstance(quantities, str) else quantities
        fields = {"depart": DEPART, "arrive": ARRIVE}
        for name in grid.quantities if names is None else names:
            if name not in ("depart", "arrive", "status", "feasible"):
                quantity = find_quantity(name, grid.mission)
                fields[name] = Field(quantity, quantity.dtype)
        fields |= {"status": STATUS, "feasible": FEASIBLE}
        self.grid = grid
        self.axes: dict[str, tuple[Field, Array]] = {}
        if on_axes:
            days = grid.tof_axis
            second = {"arrive": (ARRIVE, grid.arrive)} if days is None else {"tof": (TOF, days)}
            self.axes = {"depart": (DEPART, grid.depart), **second}
            fields = as_variables(fields)
        self.fields = {name: field for name, field in fields.items() if name not in self.axes}

    def attributes(self) -> dict[str, str]:
        """What made the grid: the main facts by name, and everything as JSON under `about`."""
        mission = self.grid.mission
        names = {"origin": mission.origin, "target": mission.target, "center": mission.center}
        return {"title": mission.title, **names, "about": to_json_line(describe(self.grid))}

    def read(self, cells: Cells) -> Arrays:
        """The fields of some of the grid's cells."""

        def values(name: str) -> Array:
            if name == "feasible":
                return meets(cells, self.grid.question.limits)
            if name in DATES:
                return np.broadcast_to(to_datetime(getattr(cells, name)), cells.shape)
            quantity = cast(AnyQuantity, self.fields[name].quantity)
            return cells.solved.status if name == "status" else cells[quantity]

        return {name: values(name) for name in self.fields}

    def check_memory(self) -> None:
        """Refuse fields that could not all be held at once."""
        each = sum(np.dtype(field.dtype).itemsize for field in self.fields.values())
        advice = say("Name fewer {quantities}, or save a .npz or .csv file.")
        require_memory(math.prod(self.grid.shape) * each, "This choice of quantities", advice)

    def fill(self, arrays: Arrays, stored: Callable[[Array], Array] = np.asarray) -> None:
        """Write each field in its array, in one pass so that each arc is solved once for all."""
        for rows, tile in self.grid.map(lambda cells, rows: (rows, self.read(cells))):
            for name, values in tile.items():
                arrays[name][rows] = stored(values)

    def whole(self) -> Arrays:
        """The fields of every cell, in new arrays."""
        self.check_memory()
        arrays = {name: np.empty(self.grid.shape, f.dtype) for name, f in self.fields.items()}
        self.fill(arrays)
        return arrays


def as_variables(named: Mapping[str, Value]) -> dict[str, Value]:
    """The same under names that NetCDF allows: "c3 + tof / 500" becomes c3_tof_500."""
    variables = {}
    for name, value in named.items():
        if not name.isidentifier():
            name = "_".join(re.findall(r"\w+", name))[:LONGEST_NAME]
            while name in named or name in variables:
                name += "_"
        variables[name] = value
    return variables


def table_columns(table: Table[object]) -> dict[str, tuple[Field, Array]]:
    """Every field of a table. None becomes empty text, or NaN among numbers."""
    columns = {name: _uniform(table[name]) for name in table.fields}
    return {name: (Field(table.data.quantity(name), v.dtype), v) for name, v in columns.items()}


def table_attributes(table: Table[object]) -> dict[str, str]:
    """A table's title, and as JSON under `about` all else that is not in its rows."""
    about = {**table.about(), "versions": versions()}
    return {"title": table.title, "about": to_json_line(about)}


def grid_to_xarray(grid: Grid, quantities: Names = None) -> Any:
    """A Dataset on the grid's axes, with a variable for each of `quantities` (by default all)."""
    xarray = require("xarray", "data", "to_xarray")
    export = GridExport(grid, quantities, on_axes=True)
    variables = {
        name: (tuple(export.axes), values, export.fields[name].attributes())
        for name, values in export.whole().items()
    }
    coordinates: dict[str, object] = {
        name: (name, values, field.attributes()) for name, (field, values) in export.axes.items()
    }
    if "arrive" in variables:
        coordinates["arrive"] = variables.pop("arrive")
    return xarray.Dataset(variables, coordinates, export.attributes())


def grid_to_pandas(grid: Grid, quantities: Names = None) -> Any:
    """A DataFrame with a row for each cell, by departure. Units are in `attrs["units"]`."""
    pandas = require("pandas", "data", "to_pandas")
    export = GridExport(grid, quantities)
    columns = {name: values.ravel() for name, values in export.whole().items()}
    frame = pandas.DataFrame(columns, copy=False)
    frame.attrs = {**export.attributes(), "units": _units(export.fields)}
    return frame


def table_to_pandas(table: Table[object]) -> Any:
    """A DataFrame with a row for each of the table's. Units are in `attrs["units"]`."""
    pandas = require("pandas", "data", "to_pandas")
    columns = table_columns(table)
    frame = pandas.DataFrame({name: values for name, (_, values) in columns.items()})
    fields = {name: field for name, (field, _) in columns.items()}
    frame.attrs = {**table_attributes(table), "units": _units(fields)}
    return frame


def _units(fields: Mapping[str, Field]) -> dict[str, str]:
    return {name: field.unit for name, field in fields.items() if field.unit}


def _uniform(values: Array) -> Array:
    if values.dtype.kind not in "OT":
        return values
    known = next((value for value in values if value is not None), "")
    if isinstance(known, str):
        return np.array(["" if value is None else value for value in values], dtype=str)
    return values.astype("datetime64[us]" if isinstance(known, np.datetime64) else float)
