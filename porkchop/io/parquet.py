"""Parquet: the CSV's columns with their own types, and units and a description as metadata."""

import contextlib
import queue
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from porkchop.base.aliases import Array
from porkchop.io.fields import GridExport, Names, table_attributes
from porkchop.io.polars_frames import load_polars, text_series, valid_text
from porkchop.io.rows import Rows, grid_rows, table_rows
from porkchop.model.table import Table
from porkchop.search.grid import Grid
from porkchop.text.strict_json import to_json_line

ROWS_AT_ONCE = 65_536  # Also a row group's size.


def write_grid_parquet(grid: Grid, path: Path, quantities: Names = None) -> None:
    """Write a row for each cell, by departure."""
    export = GridExport(grid, quantities)
    _write(path, grid_rows(export), export.attributes())


def write_table_parquet(table: Table[object], path: Path) -> None:
    """Write a row for each transfer or tour."""
    _write(path, table_rows(table), table_attributes(table))


def _write(path: Path, rows: Rows, attributes: Mapping[str, str]) -> None:
    pl = load_polars()

    def series(column: Array) -> Any:
        if column.dtype.kind == "U":
            return text_series(column, np.ndarray.tolist)
        return pl.Series(column, nan_to_null=True)  # Readers leave a null out of sums and sorts.

    def frame(columns: Sequence[Array]) -> Any:
        return pl.DataFrame(dict(zip(rows.fields, map(series, columns), strict=True)))

    schema = frame([np.empty(0, field.dtype) for field in rows.fields.values()]).schema
    units = {name: field.unit for name, field in rows.fields.items() if field.unit}
    metadata = {name: valid_text(text) for name, text in attributes.items()}
    metadata["units"] = to_json_line(units)
    try:
        with path.open("wb") as file, _appending(file, schema, metadata) as append:
            rows.feed(lambda columns: append(frame(columns)), ROWS_AT_ONCE)
    except pl.exceptions.ComputeError as error:  # How it reports a full disk.
        raise OSError(str(error).rpartition("error: ")[2]) from error


@contextlib.contextmanager
def _appending(
    file: BinaryIO, schema: Any, metadata: dict[str, str]
) -> Iterator[Callable[[Any], None]]:
    """Yield a function that adds a frame to the file.

    polars asks for its frames, and does not return until it has them all. So it gets a thread of
    its own, and this one stays free to compute them and to hear signals.
    """
    from polars.io.plugins import register_io_source

    frames: queue.SimpleQueue[Any] = queue.SimpleQueue()
    room = threading.Semaphore()

    def source(*_: object) -> Iterator[Any]:
        while (frame := frames.get()) is not None:
            room.release()
            yield frame

    def append(frame: Any) -> None:
        room.acquire()
        if writing.done():
            writing.result()
        frames.put(frame)

    def write() -> None:
        whole = register_io_source(source, schema=schema)
        whole.sink_parquet(file, metadata=metadata, row_group_size=ROWS_AT_ONCE)

    with ThreadPoolExecutor(1, thread_name_prefix="porkchop") as pool:
        try:
            writing = pool.submit(write)
            writing.add_done_callback(lambda _: room.release())
            yield append
        finally:
            frames.put(None)
        writing.result()
