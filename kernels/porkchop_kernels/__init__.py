"""Numba kernels: floats and arrays in; floats, arrays and status codes out.

The names in `__init__.pyi` are public, and can be called from your own `njit` code.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
