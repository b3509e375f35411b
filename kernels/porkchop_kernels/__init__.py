"""Numba kernels, which you can call from Python or from your own ``njit`` code.

They take vectors as tuples or arrays of three numbers, and return tuples. Angles are in radians.
Any consistent units work, such as km, km/s and seconds. No argument has a default.

A kernel never raises an error. If there is no answer it returns NaN, and some kernels also return a
``Status`` code that gives the reason.

Give scalars as 64-bit floats or as integers. With a ``float32`` scalar, a kernel computes partly in
single precision.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
