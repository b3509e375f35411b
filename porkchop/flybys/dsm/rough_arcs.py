"""The arcs of which rough tours are made, as the table that `tour.prices` describes."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Array, Floats, Span
from porkchop.model.cells import Cells
from porkchop.model.coast import cross, dot, norm
from porkchop.model.mission import Mission
from porkchop.model.own_orbit import OWN_ORBIT
from porkchop_kernels.tour.prices import ARC, LEAVE

MOST_FLIGHTS = 400  # Longer spans take every second date, or third.
QUICKEST_LAP = 0.5  # Of the faster body's period.
# Where the ends are nearly opposite, Lambert's plane is steep and all but arbitrary, so arcs are
# also tried in other planes through the start. These give how near, and the tilts, in degrees.
BROKEN_PLANES = 15.0, (0, -2.5, 2.5)
FAR_SIDE_RETURNS = 3.0, tuple(sign * tilt for tilt in range(3, 40, 3) for sign in (-1, 1))


class ArcRequest(NamedTuple):
    """The arcs that are wanted: their revolutions, flight times and highest excess speeds."""

    mission: Mission
    revs: range
    flights: Span
    fastest: tuple[float, float]
    lap: float  # The faster body's period, or 0.
    step: float


def rough_arcs(ask: ArcRequest, origins: Floats, targets: Floats, rows: range) -> Array:
    """Those that leave on some dates of two state tables of one calendar, in order of date."""
    found = [np.empty((0, ARC), np.float32)]
    for cells, stride in _solved(ask, origins, targets, rows):
        out, back = cells.solved.c3, cells.solved.vinf_arrive
        fits = cells.arrive - cells.depart <= ask.flights[1]
        valid = fits & (out < ask.fastest[0] ** 2) & (back < ask.fastest[1])
        within, tilts = FAR_SIDE_RETURNS if ask.mission.returns else BROKEN_PLANES
        if ask.mission.returns:  # The calendar's step may carry it past the far side.
            within = max(within, 0.6 * 360 * stride * ask.step / (ask.lap or math.inf))
        reach = -math.cos(math.radians(within)) * norm(cells.r1) * norm(cells.r2)
        opposite = fits & cells.ok & (dot(cells.r1, cells.r2) < reach)
        for chosen, planes in ((valid, ()), (opposite, tilts)):
            row, column = np.nonzero(chosen)
            leave, end = cells.rows[row, 0], stride * (cells.rows[row, 1] + column)
            start, stop = origins.take(leave, axis=1), targets.take(end, axis=1)
            v1, v2 = cells.v1[:, row, column], cells.v2[:, row, column]
            arcs = start, stop, v1, v2, np.zeros(len(row)), np.stack([leave, end])
            if chosen is valid or ask.mission.dsm or ask.mission.returns:
                found.append(_tabled(ask, *(_tilted(ask, planes, *arcs) if planes else arcs)))
    table = np.concatenate(found)
    return table[np.argsort(table[:, LEAVE], kind="stable")]


def _solved(
    ask: ArcRequest, origins: Floats, targets: Floats, rows: range
) -> Iterator[tuple[Cells, int]]:
    """A tile for each solution, and how many dates apart its columns are."""
    mission = replace(ask.mission, dsm=False, revs=None, max_revs=ask.revs[-1])
    leave = origins[0, rows.start : rows.stop]
    stride = 1 + int(np.ptp(np.searchsorted(targets[0], leave[0] + ask.flights))) // MOST_FLIGHTS
    ends = targets[:, ::stride]
    for revs in ask.revs:
        shortest = max(ask.flights[0], revs * QUICKEST_LAP * ask.lap, 1e-6)
        first, stop = (
            np.searchsorted(ends[0], leave + t, "right") for t in (shortest, ask.flights[1])
        )
        if (width := int((stop - first).max())) <= 0:
            return
        padded = np.hstack([ends, np.full((7, width), np.nan)])
        tile = Cells(mission, origins, padded, np.column_stack([rows, first]), width)
        for solution in (2 * revs, 2 * revs + 1) if revs else (0,):
            cells = tile.on(solution)
            if not np.isfinite(cells.v1[0]).any():
                return  # More revolutions would need still more time.
            yield cells, stride


def _tilted(
    ask: ArcRequest,
    tilts: tuple[float, ...],
    start: Floats,
    end: Floats,
    v1: Floats,
    v2: Floats,
    toll: Floats,
    dates: Array,
) -> tuple[Floats, Floats, Floats, Floats, Floats, Array]:
    """The same conics in planes tilted from the origin's, at the price of bending to the target."""
    tilt = np.tile(np.radians(tilts), len(toll))
    start, end, v1, v2, dates = (a.repeat(len(tilts), axis=1) for a in (start, end, v1, v2, dates))
    r1, r2, own = start[1:4], end[1:4], cross(start[1:4], start[4:])
    pole = (np.cos(tilt) * own + np.sin(tilt) * cross(own, r1) / norm(r1)) / norm(own)
    h = norm(cross(r1, v1))
    v1, v2 = ((r * dot(r, v) + h * cross(pole, r)) / dot(r, r) for r, v in ((r1, v1), (r2, v2)))
    # A return can wait for the very opposite point, where every plane serves.
    toll = np.abs(dot(pole, r2)) / norm(r2) * h / np.sqrt(norm(r1) * norm(r2))
    return start, end, v1, v2, toll * (not ask.mission.returns), dates


def _tabled(
    ask: ArcRequest, start: Floats, end: Floats, v1: Floats, v2: Floats, toll: Floats, dates: Array
) -> Array:
    out, back = v1 - start[4:], v2 - end[4:]
    speeds = norm(out), norm(back)
    kept, turning = (speeds[0] < ask.fastest[0]) & (speeds[1] < ask.fastest[1]), 0 * toll
    if ask.mission.returns:
        kept &= np.minimum(*speeds) > 2 * OWN_ORBIT * norm(start[4:])
        turning = _turning_speed(start, v1, ask.mission.mu)
    table = np.vstack([dates, out, back, toll, turning], dtype=np.float32, casting="unsafe")
    return np.ascontiguousarray(table.compress(kept, axis=1).T)


def _turning_speed(start: Floats, v: Floats, mu: float) -> Floats:
    """The speed at the apse far from the body's orbit, in a frame that turns with the body."""
    r, h = norm(start[1:4]), norm(cross(start[1:4], v))
    with np.errstate(invalid="ignore", divide="ignore"):
        a = 1 / (2 / r - dot(v, v) / mu)
        apse = a * (1 + np.sign(a - r) * np.sqrt(1 - h * h / (mu * a)))
        rate = norm(cross(start[1:4], start[4:])) / r**2
        return np.where(a > 0, np.nan_to_num(np.abs(rate * apse - h / apse), posinf=0.0), 0.0)
