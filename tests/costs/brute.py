"""Every arc of a grid, one sweep for each count of revolutions and branch, as flat columns."""

import numpy as np

import porkchop as pc

MARS = {"depart": ("2026-09-01", "2027-01-29"), "tof": (100, 500), "step": (1, 10)}
LONG = {"depart": ("2027-08-01", "2028-03-01"), "tof": (300, 900), "step": (6, 20)}
SOLUTIONS = [{}, {"revs": 1, "branch": "short-period"}, {"revs": 1, "branch": "long-period"}]
NAMES = "c3", "vinf_arrive", "tof", "dla", "dv_arrive", "dv_total", "type"


class Arcs:
    def __init__(self, spans, solutions=SOLUTIONS, **options):
        grids = [
            pc.sweep("earth", "mars", **spans, **solution, **options) for solution in solutions
        ]
        self.allowed = np.array([(g.status == 0) & ~g.below_surface for g in grids])
        for name in NAMES:
            setattr(self, name, np.array([grid[name] for grid in grids]))
        self.arrive = np.array([grid.arrive for grid in grids])

    def lowest(self, cost, where=True, axis=None):
        return np.where(self.allowed & where & np.isfinite(cost), cost, np.inf).min(axis=axis)


def front(x, y):
    """The distinct points that no other beats, by comparing every pair."""
    points = np.unique(np.column_stack([x, y]), axis=0)
    beaten = [((points <= point).all(axis=1)).sum() > 1 for point in points]
    return points[~np.array(beaten)]
