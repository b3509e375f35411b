"""Geometry, manoeuvres, anomalies and elements of two-body motion.

Units are km, km/s, seconds and degrees, and `mu` is in km^3/s^2 or a body's name. Every function
broadcasts over arrays, with vectors along the last axis. A single problem with no answer raises a
`PorkchopError`; in a batch it gives NaN.

>>> import porkchop as pc
>>> round(pc.twobody.hohmann(6678, 42164, "earth").dv1, 3)
2.426
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
