"""A grid or a table as named arrays with units: what CSV, NetCDF, xarray and pandas all write."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from porkchop.base.aliases import Array, Json
from porkchop.base.dates import to_datetime
from porkchop.base.memory import require_memory
from porkchop.base.quantity import Quantity
from porkchop.io.about import describe, versions
from porkchop.model.cells import Cells
from porkchop.model.quantities import DATES, QUANTITIES, Q, find_quantity
from porkchop.model.question import meets
from porkchop.model.table import Table
from porkchop.search.grid import Grid
from porkchop.text.strict_json import to_json_line
from porkchop_kernels.status import Status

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
        return {
            "long_name": self.quantity.label,
            **unit,
            **(STATUS_FLAGS if self is STATUS else {}),
        }


DEPART, ARRIVE = (Field(date, "datetime64[us]") for date in DATES.values())
STATUS = Field(Quantity("Why a cell has no answer", "", "count"), np.uint8)
FEASIBLE = Field(Quantity("Has an answer that meets the constraints", "", "flag"), np.bool_)
STATUS_FLAGS = {
    "flag_values": np.array(list(Status), np.uint8),
    "flag_meanings": " ".join(status.name for status in Status),
}


def grid_fields(grid: Grid, quantities: Names = None) -> dict[str, Field]:
    """The dates, the quantities named (by default all), the status and the constraints' verdict."""
    names = [quantities] if isinstance(quantities, str) else quantities
    fields = {"depart": DEPART, "arrive": ARRIVE}
    always = ("depart", "arrive", "status", "feasible")
    for name in grid.quantities if names is None else names:
        if name not in always:
            quantity = find_quantity(name, grid.mission)
            fields[name] = Field(quantity, quantity.dtype)
    return {**fields, "status": STATUS, "feasible": FEASIBLE}


def grid_axes(grid: Grid) -> dict[str, tuple[Field, Array]]:
    """The two axes: "depart", and "arrive" or "tof"."""
    if grid.tof_axis is None:
        return {"depart": (DEPART, grid.depart), "arrive": (ARRIVE, grid.arrive)}
    return {"depart": (DEPART, grid.depart), "tof": (Field(Q.tof, float), grid.tof_axis)}


def check_memory(grid: Grid, fields: Mapping[str, Field]) -> None:
    """Refuse fields that could not all be held at once."""
    size = math.prod(grid.shape) * sum(np.dtype(field.dtype).itemsize for field in fields.values())
    require_memory(
        size, "This choice of fields", "Name fewer quantities, or save a .npz or .csv file."
    )


def read_fields(grid: Grid, cells: Cells, names: Iterable[str]) -> Arrays:
    """These fields of some of a grid's cells."""

    def read(name: str) -> Array:
        if name == "feasible":
            return meets(cells, grid.question.limits)
        if name in ("depart", "arrive"):
            return np.broadcast_to(to_datetime(getattr(cells, name)), cells.shape)
        return cells.solved.status if name == "status" else cells[QUANTITIES[name]]

    return {name: read(name) for name in names}


def grid_tiles(grid: Grid, names: Iterable[str]) -> Iterator[tuple[slice, Arrays]]:
    """Yield runs of rows with these fields, computed on the grid's threads."""
    return grid.map(lambda cells, rows: (rows, read_fields(grid, cells, names)))


def grid_attributes(grid: Grid) -> dict[str, str]:
    """What made a grid, as text: the main facts by name, and everything as JSON under `about`."""
    mission = grid.mission
    names = {"origin": mission.origin, "target": mission.target, "center": mission.center}
    return {"title": mission.title, **names, "about": to_json_line(describe(grid))}


def table_columns(table: Table[object]) -> dict[str, tuple[Field, Array]]:
    """Every field of a table. None becomes empty text, or NaN among numbers."""
    columns = {}
    for name in table.fields:
        values = _uniform(table[name])
        columns[name] = Field(table.data.quantity(name), values.dtype), values
    return columns


def table_attributes(table: Table[object]) -> dict[str, str]:
    """A table's title, and as JSON under `about` all else that is not in its rows."""
    about = {**table[:0].to_dict(), "versions": versions()}
    del about["rows"]
    return {"title": table.title, "about": to_json_line(about)}


def _uniform(values: Array) -> Array:
    if values.dtype.kind not in "OT":
        return values
    known = next((value for value in values if value is not None), "")
    if isinstance(known, str):
        return np.array(["" if value is None else value for value in values], dtype=str)
    return values.astype("datetime64[us]" if isinstance(known, np.datetime64) else float)
