"""Find and draw launch windows.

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
