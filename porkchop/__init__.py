"""Find and draw launch windows.

>>> import porkchop as pc
>>> grid = pc.sweep("earth", "mars", 2026)
>>> round(grid.best("c3").c3, 1)
9.2
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from porkchop import plots, twobody
    from porkchop.base.errors import PorkchopError, PorkchopWarning
    from porkchop.bodies.catalog import Catalog, read_catalog
    from porkchop.bodies.lookup import body
    from porkchop.bodies.orbit import Orbit
    from porkchop.bodies.protocol import Body
    from porkchop.flybys.tour import Flyby, Tour, tour
    from porkchop.flybys.tours import tours
    from porkchop.io.npz import load
    from porkchop.model.table import Table
    from porkchop.model.transfer import Transfer
    from porkchop.search.grid import Grid
    from porkchop.search.survey.ranking import survey
    from porkchop.search.single import transfer
    from porkchop.search.sweep import sweep
    from porkchop.search.windows import windows
    from porkchop.twobody.lambert_problem import LambertSolution, lambert, lambert_all
    from porkchop.twobody.propagation import propagate
    from porkchop_kernels.status import Status

__version__ = "0.1.0"
__all__ = [
    "Body",
    "Catalog",
    "Flyby",
    "Grid",
    "LambertSolution",
    "Orbit",
    "PorkchopError",
    "PorkchopWarning",
    "Status",
    "Table",
    "Tour",
    "Transfer",
    "body",
    "lambert",
    "lambert_all",
    "load",
    "plots",
    "propagate",
    "read_catalog",
    "survey",
    "sweep",
    "tour",
    "tours",
    "transfer",
    "twobody",
    "windows",
]

# Names load when first used, so that `porkchop --help` never waits for Numba.
_HOMES = {
    "Body": "porkchop.bodies.protocol",
    "Catalog": "porkchop.bodies.catalog",
    "Flyby": "porkchop.flybys.tour",
    "Grid": "porkchop.search.grid",
    "LambertSolution": "porkchop.twobody.lambert_problem",
    "Orbit": "porkchop.bodies.orbit",
    "PorkchopError": "porkchop.base.errors",
    "PorkchopWarning": "porkchop.base.errors",
    "Status": "porkchop_kernels.status",
    "Table": "porkchop.model.table",
    "Tour": "porkchop.flybys.tour",
    "Transfer": "porkchop.model.transfer",
    "body": "porkchop.bodies.lookup",
    "lambert": "porkchop.twobody.lambert_problem",
    "lambert_all": "porkchop.twobody.lambert_problem",
    "load": "porkchop.io.npz",
    "propagate": "porkchop.twobody.propagation",
    "read_catalog": "porkchop.bodies.catalog",
    "survey": "porkchop.search.survey.ranking",
    "sweep": "porkchop.search.sweep",
    "tour": "porkchop.flybys.tour",
    "tours": "porkchop.flybys.tours",
    "transfer": "porkchop.search.single",
    "windows": "porkchop.search.windows",
}


def __getattr__(name: str) -> Any:
    if name in ("twobody", "plots"):
        return importlib.import_module(f"porkchop.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'porkchop' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
