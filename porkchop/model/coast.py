"""A coast: one conic arc, flown with no thrust. Arrays of vectors have their components first."""

import math
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Floats

WHOLE = 1e-6  # Of a period. A time this near to whole periods may be just under them or just over.


class Coast(NamedTuple):
    """From `start` to `end`, in seconds past J2000. `r` and `v` are the state at the start."""

    start: float
    end: float
    r: Floats
    v: Floats


class Manoeuvre(NamedTuple):
    """A deep-space manoeuvre.

    Attributes
    ----------
    date
        Its date, in TDB.
    r
        Its position from the central body, in km.
    impulse
        The change of velocity, as a vector in km/s.
    dv
        The size of the impulse, in km/s.
    """

    date: np.datetime64
    r: Floats
    impulse: Floats
    dv: float


def dot(a: Floats, b: Floats) -> Floats:
    product: Floats = np.einsum("k...,k...->...", a, b)
    return product


def cross(a: Floats, b: Floats) -> Floats:
    return np.stack([a[i] * b[j] - a[j] * b[i] for i, j in ((1, 2), (2, 0), (0, 1))])


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def angle_about(a: Floats, b: Floats, pole: Floats) -> Floats:
    """From a to b, anticlockwise about the pole: 0 to 2 pi."""
    normal = cross(a, b)
    angle = np.arctan2(norm(normal), dot(a, b))
    return np.where(dot(normal, pole) < 0, math.tau - angle, angle)


def periods(r: Floats, v: Floats, time: Floats | float, mu: float) -> Floats:
    """How many periods of a conic a time is; 0 on an open one."""
    alpha = np.maximum(2 / norm(r) - dot(v, v) / mu, 0)
    return np.asarray(time * alpha * np.sqrt(mu * alpha) / math.tau)


def swept(r1: Floats, v1: Floats, r2: Floats, time: Floats | float, mu: float) -> Floats:
    """The radians that a conic sweeps from r1 to r2 in a time, whole revolutions included."""
    angle = angle_about(r1, r2, cross(r1, v1))
    whole = np.floor(periods(r1, v1, time, mu) + np.copysign(WHOLE, math.pi - angle))
    return np.asarray(angle + math.tau * whole)
