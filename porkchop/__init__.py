"""Find and draw launch windows.

Start with ``sweep``, which solves the transfer for every pair of departure and arrival dates.
``windows`` lists the launch opportunities over many years, and ``tours`` and ``routes`` search for
gravity assists. ``lambert`` and ``propagate`` work directly on positions and velocities.

Examples
--------
>>> import porkchop as pc
>>> grid = pc.sweep("earth", "mars", 2026)
>>> round(grid.best("c3").c3, 1)
9.2
"""

import lazy_loader

__version__ = "0.1.0"
# Names load when first used, so that `porkchop --help` never waits for Numba.
__getattr__, _, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
