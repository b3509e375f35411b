"""Geometry, manoeuvres, anomalies and elements of two-body motion.

These functions, ``lambert`` and ``propagate`` share their conventions:

- Units are km, km/s, seconds and degrees. Other consistent units work too, such as ``mu=1``.
- An astropy Quantity is converted, and a time may also be a timedelta or text such as "30min".
- Every numerical argument broadcasts, with vectors along the last axis. One call takes at most
  200,000,000 problems.
- Each number in a result is a float for a single problem, and an array for a batch.
- A single problem with no answer raises a ``PorkchopError``. In a batch it gives NaN.
- Radii must be from 1e-50 to 1e50, and ``mu`` from 1e-100 to 1e100. The default Lambert solver
  does not have this limit.

Examples
--------
>>> import porkchop as pc
>>> round(pc.twobody.hohmann(6678, 42164, "earth").dv1, 3)
2.426
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
