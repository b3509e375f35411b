"""What a map should show, from a separate sweep for each number of revolutions and branch."""

from functools import cache

import numpy as np

import porkchop as pc

SPANS = {"depart": ("2026-01-01", "2027-02-01"), "tof": (150, 1000), "step": 12}
ARCS = [{}, {"revs": 1, "branch": "short-period"}, {"revs": 1, "branch": "long-period"}]
LIMITS = [{}, {"dla": (-15, 15)}, {"type": 4}, {"vinf_arrive": (0, 4), "tof": (200, 900)}]


def sweep(**options):
    return pc.sweep("earth", "mars", **SPANS, **options)


@cache
def each_arc(name):
    """A quantity for every arc, of shape (arcs, departures, flight times)."""
    return np.array([sweep(**arc)[name] for arc in ARCS])


def allowed(limits):
    mask = np.isfinite(each_arc("c3")) & ~each_arc("below_surface")
    for name, ends in limits.items():
        mask &= (each_arc(name) >= np.min(ends)) & (each_arc(name) <= np.max(ends))
    return mask


def picked(name, objective, limits):
    """`name` on each cell's best arc within the limits; NaN where there is none."""
    cost = np.where(allowed(limits), each_arc(objective), np.inf)
    values = np.take_along_axis(each_arc(name), cost.argmin(axis=0)[None], axis=0)[0]
    return np.where(allowed(limits).any(axis=0), values, np.nan)


def bests(objective, limits):
    """The value, row and column of each type's best, cheapest first."""
    found = []
    for number in range(1, 5):
        cost = np.where(allowed(limits) & (each_arc("type") == number), each_arc(objective), np.inf)
        if cost.min() < np.inf:
            found.append((cost.min(), *np.unravel_index(cost.argmin(), cost.shape)[1:]))
    return sorted(found)
