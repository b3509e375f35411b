"""Speed-ups that affect the whole process, and so apply only when it runs as the command."""

import contextlib
import gc
import importlib
import os
from contextvars import ContextVar

# Numba and Matplotlib make a great many objects that last, so early collections only cost time.
OBJECTS_BETWEEN_COLLECTIONS = 2_000_000
# A window leaves large arrays in cycles at each zoom.
OBJECTS_BETWEEN_COLLECTIONS_IN_A_WINDOW = 100_000

_OWNED: ContextVar[bool] = ContextVar("owned", default=False)


def take_over() -> None:
    """Set the process up for one command. NumPy must not have been imported yet."""
    _OWNED.set(True)
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    # No matrix here is large enough to share, and each idle thread spins when it starts.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def prepare_for_window() -> None:
    if _OWNED.get():
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS_IN_A_WINDOW)


def import_pyplot() -> None:
    """Import pyplot, without listing each artist's properties in docstrings that nobody reads."""
    from matplotlib import artist

    writers = (artist, "kwdoc"), (artist.Artist, "_update_set_signature_and_docstring")
    with contextlib.ExitStack() as restore:
        for owner, name in writers:
            if _OWNED.get() and name in vars(owner):
                restore.callback(setattr, owner, name, vars(owner)[name])
                setattr(owner, name, lambda *_: "")
        importlib.import_module("matplotlib.pyplot")
