"""A tour flown again by SPICE from its launches and impulses, and priced from the states."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

SECOND = np.timedelta64(1, "s")


def coast(mu, state, start, end):
    spice = pytest.importorskip("spiceypy", reason="needs the 'spice' extra")
    return spice.prop2b(mu, state, (end - start) / SECOND)


def excess_velocities(leg):
    """At the leg's two ends. It must reach its target to within a kilometre."""
    (r1, v1), (r2, v2) = leg.bodies[0].state(leg.depart), leg.bodies[1].state(leg.arrive)
    state, date = np.append(r1, leg.v1), leg.depart
    if leg.dsm:
        assert leg.depart < leg.dsm.date < leg.arrive
        state, date = coast(leg.mu, state, date, leg.dsm.date), leg.dsm.date
        assert math.dist(state[:3], leg.dsm.r) < 1
        state[3:] += leg.dsm.impulse
    state = coast(leg.mu, state, date, leg.arrive)
    assert math.dist(state[:3], r2) < 1
    return leg.v1 - v1, state[3:] - v2


def burn(excess, body, orbit):
    """Between an excess velocity and an orbit of one altitude or two. With none, its whole size."""
    if orbit is None:
        return math.hypot(*excess)
    low, high = body.radius + np.broadcast_to(orbit, 2)
    escape = 2 * body.gm / low
    return math.sqrt(excess @ excess + escape) - math.sqrt(escape * high / (low + high))


def flyby(incoming, outgoing, gm):
    """The periapsis at which two hyperbolas together make the turn, and the burn there."""
    turn = math.atan2(math.hypot(*np.cross(incoming, outgoing)), incoming @ outgoing)
    squares = np.array([incoming @ incoming, outgoing @ outgoing])
    log = brentq(lambda x: np.arcsin(1 / (1 + math.exp(x) * squares / gm)).sum() - turn, -40, 80)
    return math.exp(log), np.ptp(np.sqrt(squares + 2 * gm / math.exp(log)))


def fly_again(tour, parking=None, capture="flyby", stay_orbit=None, **_):
    """Hold every burn, the total and each flyby's altitude to those of the paths flown."""
    leaving, reaching = zip(*map(excess_velocities, tour.legs), strict=True)
    bodies = [tour.legs[0].bodies[0], *(leg.bodies[1] for leg in tour.legs)]
    flybys, passing, staying = iter(tour.flybys), 0.0, 0.0
    for body, date, *pair in zip(bodies[1:], tour.dates[1:], reaching, leaving[1:], strict=False):
        if isinstance(date, tuple):
            staying += sum(burn(excess, body, stay_orbit) for excess in pair)
            continue
        told = next(flybys)
        if not getattr(body, "gm", None):
            passing += math.dist(*pair)
            continue
        radius, dv = flyby(*pair, body.gm)
        assert told.clears == (radius - body.radius > told.min_altitude - 0.01)
        assert 1 / told.radius == pytest.approx(1 / radius, abs=1e-9)
        passing += dv
    parts = {
        "dv_depart": burn(leaving[0], bodies[0], parking),
        "dv_flybys": passing,
        "dv_stays": staying,
        "dv_dsm": sum(math.hypot(*leg.dsm.impulse) for leg in tour.legs if leg.dsm),
        "dv_arrive": 0.0 if capture == "flyby" else burn(reaching[-1], bodies[-1], capture),
    }
    parts["dv_total"] = sum(parts.values())
    assert {name: getattr(tour, name) for name in parts} == pytest.approx(parts, abs=1e-6)
    return parts
