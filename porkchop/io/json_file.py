"""JSON, in which a table's rows are made and written a few at a time."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from porkchop.base.aliases import Json
from porkchop.base.progress import progress_bar
from porkchop.model.table import Table
from porkchop.text.strict_json import json_pieces

ROWS_AT_ONCE = 1024  # A row takes some 7 kB as Python objects.


def streamed(table: Table[object], progress: bool | None = None) -> Json:
    """As `table.to_dict()`, but that each row is made when it is read, and can be read once."""

    def rows() -> Iterator[Json]:
        with progress_bar("Writing", len(table), progress) as advance:
            for start in range(0, len(table), ROWS_AT_ONCE):
                part = np.arange(start, min(start + ROWS_AT_ONCE, len(table)))
                yield from table.data.take(part).records()
                advance(len(part))

    return table.about() | {"rows": rows()}


def write_table_json(table: Table[object], path: Path) -> None:
    """Write what `table.to_dict()` holds."""
    with contextlib.closing((content := streamed(table))["rows"]):  # Ends the bar on a failure.
        write_json(content, path)


def write_json(content: Json, path: Path) -> None:
    with path.open("w", encoding="ascii") as file:
        file.writelines(json_pieces(content))
        file.write("\n")
