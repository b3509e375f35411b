"""A grid or a table as named arrays with units: what CSV, NetCDF, xarray and pandas all write."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porkchop.base.dates import to_datetime
from porkchop.base.errors import PorkchopError
from porkchop.base.memory import fits, free_memory, size_text
from porkchop.io.about import describe, versions
from porkchop.model.cells import Cells
from porkchop.model.quantities import QUANTITIES, find_quantity
from porkchop.model.question import feasible
from porkchop.model.table import Table
from porkchop.search.grid import Grid
from porkchop.text.strict_json import to_json_line
from porkchop_kernels.status import Status

Arrays = dict[str, NDArray[Any]]
Names = Sequence[str] | str | None


@dataclass(frozen=True)
class Field:
    """What an array holds. Units are in ASCII, as UDUNITS reads them; a date's is its scale."""

    label: str
    unit: str
    dtype: Any

    @property
    def is_date(self) -> bool:
        return bool(np.dtype(self.dtype).kind == "M")

    def attributes(self) -> dict[str, Any]:
        """As the CF conventions for NetCDF name them."""
        unit = {"time_scale" if self.is_date else "units": self.unit} if self.unit else {}
        return {"long_name": self.label, **unit, **(STATUS_FLAGS if self is STATUS else {})}


DEPART = Field("Departure date", "TDB", "datetime64[us]")
ARRIVE = Field("Arrival date", "TDB", "datetime64[us]")
STATUS = Field("Why a cell has no answer", "", np.uint8)
FEASIBLE = Field("Has an answer that meets the constraints", "", np.bool_)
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
            fields[name] = _quantity_field(find_quantity(name, grid.mission).name)
    return {**fields, "status": STATUS, "feasible": FEASIBLE}


def grid_axes(grid: Grid) -> dict[str, tuple[Field, NDArray[Any]]]:
    """The two axes: "depart", and "arrive" or "tof"."""
    if grid.tof_axis is None:
        return {"depart": (DEPART, grid.depart), "arrive": (ARRIVE, grid.arrive)}
    return {"depart": (DEPART, grid.depart), "tof": (_quantity_field("tof"), grid.tof_axis)}


def check_memory(grid: Grid, fields: Mapping[str, Field]) -> None:
    """Refuse fields that could not all be held at once."""
    size = math.prod(grid.shape) * sum(np.dtype(field.dtype).itemsize for field in fields.values())
    if not fits(size):
        raise PorkchopError(
            f"These fields need {size_text(size)} of memory, and {size_text(free_memory())} is "
            "free. Name fewer quantities, or save a .npz or .csv file."
        )


def read_fields(grid: Grid, cells: Cells, names: Iterable[str]) -> Arrays:
    """These fields of some of a grid's cells."""

    def read(name: str) -> NDArray[Any]:
        if name == "feasible":
            return feasible(cells, grid.constraints)
        if name in ("depart", "arrive"):
            return np.broadcast_to(to_datetime(getattr(cells, name)), cells.shape)
        return cells[name]

    return {name: read(name) for name in names}


def grid_tiles(grid: Grid, names: Iterable[str]) -> Iterator[tuple[slice, Arrays]]:
    """Yield runs of rows with these fields, computed on the grid's threads."""
    return grid.map(lambda cells, rows: (rows, read_fields(grid, cells, names)))


def grid_attributes(grid: Grid) -> dict[str, str]:
    """What made a grid, as text: the main facts by name, and everything as JSON under `about`."""
    mission = grid.mission
    names = {"origin": mission.origin, "target": mission.target, "center": mission.center}
    return {"title": mission.title, **names, "about": to_json_line(describe(grid))}


def table_columns(table: Table[Any]) -> dict[str, tuple[Field, NDArray[Any]]]:
    """Every field of a table. None becomes empty text, or NaN among numbers."""
    columns = {}
    for name in table.fields:
        values = _uniform(table[name])
        unit = "TDB" if values.dtype.kind == "M" else _ascii(table.unit(name))
        label = QUANTITIES[name].label if name in QUANTITIES else name
        columns[name] = Field(label, unit, values.dtype), values
    return columns


def table_attributes(table: Table[Any]) -> dict[str, str]:
    """A table's title, and as JSON under `about` all else that is not in its rows."""
    about = {**table[:0].to_dict(), "versions": versions()}
    del about["rows"]
    return {"title": table.title, "about": to_json_line(about)}


def _quantity_field(name: str) -> Field:
    quantity = QUANTITIES[name]
    return Field(quantity.label, _ascii(quantity.unit), quantity.dtype)


def _ascii(unit: str) -> str:
    return unit.replace("²", "^2").replace("³", "^3")


def _uniform(values: NDArray[Any]) -> NDArray[Any]:
    if values.dtype.kind not in "OT":
        return values
    known = next((value for value in values if value is not None), "")
    if isinstance(known, str):
        return np.array(["" if value is None else value for value in values], dtype=str)
    return values.astype("datetime64[us]" if isinstance(known, np.datetime64) else float)
