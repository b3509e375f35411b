"""A grid or a table as rows, for the formats that are written a piece at a time."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Array
from porkchop.base.progress import progress_bar
from porkchop.base.quantity import Quantity
from porkchop.io.fields import Field, GridExport, table_columns
from porkchop.model.table import Table

NAME = Field(Quantity("Name", "", "text"), str)


class Rows(NamedTuple):
    """`length` rows, in `blocks` that each have a column for every field and are read once."""

    fields: Mapping[str, Field]
    blocks: Iterable[list[Array]]
    length: int

    def feed(self, write: Callable[[list[Array]], object], most: int) -> None:
        """Give `write` the columns of at `most` so many rows at a time."""
        with progress_bar("Writing", self.length) as advance:
            for block in self.blocks:
                for start in range(0, len(block[0]), most):
                    write(piece := [column[start : start + most] for column in block])
                    advance(len(piece[0]))


def grid_rows(export: GridExport) -> Rows:
    """A row for each cell, by departure. A block is computed when it is read."""
    grid = export.grid

    def block(rows: slice) -> list[Array]:
        tile = export.read(grid.cells(rows))
        names = (np.broadcast_to(name, tile["status"].size) for name in (grid.origin, grid.target))
        return [*names, *map(np.ravel, tile.values())]

    fields = {"origin": NAME, "target": NAME, **export.fields}
    return Rows(fields, map(block, grid.lattice.tiles(grid.mission)), grid.shape[0] * grid.shape[1])


def table_rows(table: Table[object]) -> Rows:
    """A row for each transfer or tour, in one block."""
    columns = table_columns(table)
    fields = {name: field for name, (field, _) in columns.items()}
    return Rows(fields, [[values for _, values in columns.values()]], len(table))
