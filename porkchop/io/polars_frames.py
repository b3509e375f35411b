"""Loading polars, and handing it columns. It writes Parquet, and large CSV files."""

import signal
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from porkchop.base.aliases import Array
from porkchop.base.errors import PorkchopError, require
from porkchop.base.threads import loaded_before_fork


def load_polars() -> Any:
    """The library, or an error that says why Parquet cannot be written."""
    if loaded_before_fork("polars"):
        raise PorkchopError(
            "Parquet needs polars, which hangs in a process forked from one that has used it. "
            "Start the workers with multiprocessing's 'spawn' method, or save a .csv file."
        )
    first, handler = "polars" not in sys.modules, signal.getsignal(signal.SIGINT)
    polars = require("polars", "data", "Parquet")
    if first and handler is not None and threading.current_thread() is threading.main_thread():
        # It puts in its own, with which Ctrl-C comes twice and no longer ends a wait for input.
        signal.signal(signal.SIGINT, handler)
    return polars


def text_series(column: Array, spell: Callable[[Array], list[str]]) -> Any:
    """A column as text. `spell` is given each distinct value once."""
    import polars as pl

    if column.strides == (0,):  # One value that was broadcast, as a grid's names are.
        distinct, places = column[:1], np.zeros(len(column), np.uint32)
    else:
        distinct, places = distinct_values(column)
    return pl.Series(list(map(valid_text, spell(distinct))), dtype=pl.String).gather(places)


def distinct_values(column: Array) -> tuple[Array, Array]:
    """Its values, each once, and the place of each row's among them."""
    # As whole numbers they sort faster, and a zero keeps its sign.
    bits = column if column.dtype.kind == "U" else column.view(f"i{column.itemsize}")
    distinct, places = np.unique(bits, return_inverse=True)
    return distinct.view(column.dtype), places


def valid_text(text: str) -> str:
    """A name that came from a file's own name need not be valid Unicode."""
    return text if text.isascii() else text.encode(errors="replace").decode()
