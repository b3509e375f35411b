"""Grids that the figure tests share. Each is solved once."""

from functools import cache

import porkchop as pc
from porkchop.plots.charts.grid_chart import GridCharts

DEPART = ("2026-09-01", "2027-01-29")
ARRIVE = ("2027-03-30", "2028-03-29")


def chart_of(grid, name=None, lines=None, *, minimize=None, most=400):
    """What `grid.plot` draws, as arrays, on the grid's own dates and none between."""
    charts = GridCharts.read(grid, name, minimize, most=most)
    charts.sample(most, smooth=False)
    return charts.chart(lines)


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


def low_orbit():
    """Its period is 88.5 minutes."""
    return pc.Orbit.from_elements(a=6578, i=28.5, epoch="2030-01-01", center="earth", name="leo")


@cache
def many_orbits():
    month = ("2030-01-01", "2030-01-16")
    return pc.sweep(low_orbit(), "moon", month, tof=(3, 6), step=(None, "3h"), capture=100)
