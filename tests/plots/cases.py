"""Grids that the figure tests share. Each is solved once."""

from functools import cache

import porkchop as pc
from porkchop.plots.charts.grid_chart import GridCharts

DEPART = ("2026-09-01", "2027-01-29")
ARRIVE = ("2027-03-30", "2028-03-29")


def chart_of(grid, name=None, lines=None, *, minimize=None, **sampling):
    """What `grid.plot` draws, as arrays."""
    return GridCharts.read(grid, name, minimize, **sampling).chart(lines)


@cache
def mars():
    return pc.sweep("emb", "mars", DEPART, ARRIVE, step=1)


@cache
def mars_by_flight_time():
    return pc.sweep("emb", "mars", DEPART, tof=(100, 500), step=1)


@cache
def rendezvous(name="Station"):
    about = {"epoch": "2026-01-01", "center": "earth"}
    chaser = pc.Orbit.from_elements(a=6778, e=0.001, i=51.6, nu=0, name="Chaser", **about)
    target = pc.Orbit.from_elements(a=7078, e=0.002, i=52, raan=1, nu=40, name=name, **about)
    dates = ("2026-01-01", "2026-01-01T04:00")
    return pc.sweep(chaser, target, dates, tof=("10min", "90min"), step="1min")
