"""Figures. Grids, transfers, tours and tables draw themselves with `plot`; the rest are here."""

import importlib
from typing import Any

# Names load when first used, so that what needs no Matplotlib never waits for it.
_HOMES = {
    "lambert_geometry": "lambert_figures",
    "plot_panels": "panels",
    "save_figure": "figure_files",
    "write_html": "html",
}
__all__ = ["lambert_geometry", "plot_panels", "save_figure", "write_html"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'porkchop.plots' has no attribute {name!r}")
    return getattr(importlib.import_module(f"porkchop.plots.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
