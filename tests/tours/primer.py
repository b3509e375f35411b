"""Lawden's necessary conditions for a tour with a parking orbit, a capture and unpowered flybys.

Along a leg the primer vector p and its rate change as a small offset and its rate do, and both are
continuous at an impulse. There p is the impulse's direction and, if its date is free, p is at a
peak. At the tour's ends p is the slope of the burn. At a flyby it is normal to what must hold:
equal speeds, and the periapsis if that is at its lowest. All of these are linear in p.
"""

import math
from itertools import pairwise

import numpy as np

from tests.tours.flown_again import SECOND, burn, coast, excess_velocities, flyby

RADIAN = 5e6  # Seconds of Earth's orbit, by which a rate is scaled.
INTERIOR = 0.005  # Of a leg's time. A nearer impulse is held off the end.


def slopes(function, x, steps):
    changes = [function(x + h) - function(x - h) for h in np.diag(np.broadcast_to(steps, len(x)))]
    return np.transpose(changes) / (2 * np.asarray(steps))


def transition(mu, state, start, end):
    matrix = slopes(lambda x: coast(mu, x, start, end), state, [100.0] * 3 + [1e-5] * 3)
    scale = np.repeat([1, RADIAN], 3)
    return scale[:, None] * matrix / scale


def lawdens_conditions(tour):
    """How many more conditions there are than unknowns, and the worst miss of the best fit."""
    count = len(tour.legs)
    unknowns = np.eye(8 * count)  # For each leg p and its rate, and two multipliers.
    rows, wanted, starts, ends = [], [], [], []

    def require(row, value):
        rows.extend(np.atleast_2d(row))
        wanted.extend(np.broadcast_to(value, len(np.atleast_2d(row))))

    for n, leg in enumerate(tour.legs):
        primer, state, date = unknowns[8 * n : 8 * n + 6], np.append(leg.r1, leg.v1), leg.depart
        starts.append(primer[:3])
        if leg.dsm:
            primer = transition(leg.mu, state, date, leg.dsm.date) @ primer
            state, date = coast(leg.mu, state, date, leg.dsm.date), leg.dsm.date
            state[3:] += leg.dsm.impulse
            require(primer[:3], leg.dsm.impulse / leg.dsm.dv)
            if INTERIOR < (date - leg.depart) / SECOND / (86400 * leg.tof) < 1 - INTERIOR:
                require(leg.dsm.impulse / leg.dsm.dv @ primer[3:], 0)
        ends.append((transition(leg.mu, state, date, leg.arrive) @ primer)[:3])

    excess, (first, *_, last) = list(map(excess_velocities, tour.legs)), tour.legs
    require(starts[0], slopes(lambda v: burn(v, first.bodies[0], 200), excess[0][0], 1e-5))
    capture = last.mission.capture
    require(-ends[-1], slopes(lambda v: burn(v, last.bodies[1], capture), excess[-1][1], 1e-5))
    for n, (before, after) in enumerate(pairwise(excess)):
        gm, told = tour.legs[n].bodies[1].gm, tour.flybys[n]

        def held(v, gm=gm):
            radius = flyby(v[:3], v[3:], gm)[0]
            return np.array([math.hypot(*v[:3]) - math.hypot(*v[3:]), math.log(radius)])

        normals = slopes(held, np.append(before[1], after[0]), 1e-5)
        normals[1] *= told.altitude < told.min_altitude + 0.1
        multipliers = unknowns[8 * n + 6 : 8 * n + 8]
        require(np.vstack([ends[n], -starts[n + 1]]) + normals.T @ multipliers, 0)

    fit, _, rank, _ = np.linalg.lstsq(rows, wanted, rcond=None)
    return len(rows) - rank, np.abs(rows @ fit - wanted).max()
