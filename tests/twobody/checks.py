"""What the two-body tests share."""

import numpy as np
from hypothesis import settings
from hypothesis.internal.conjecture import providers

MU = 398600.4418
METHODS = ["lagrange", "gedeon", "gauss", "shooting"]

# Hypothesis mixes in numbers from whichever of our modules are loaded. The seeded examples would
# then change with the order of the tests.
providers.is_local_module_file = lambda path: False
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)


def size(vectors):
    return np.linalg.norm(vectors, axis=-1)


def error(found, expected):
    """The largest relative distance between two arrays of vectors."""
    return np.max(size(np.subtract(found, expected)) / size(expected))


def in_plane(radius, degrees):
    angle = np.radians(degrees)
    return np.stack([radius * np.cos(angle), radius * np.sin(angle), 0 * radius * angle], axis=-1)
