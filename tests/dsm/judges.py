"""Slow, plain answers that share nothing with the optimiser of manoeuvres."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import differential_evolution

import porkchop as pc
from porkchop.base.constants import planet
from tests.tours.brute_force import impulse

BURNS = {"parking": 200, "capture": (400, 33000)}
SUN = planet("sun").gm


def seconds(start, end):
    return (end - start) / np.timedelta64(1, "s")


def fly(r, v, time, mu=SUN):
    """By an integrator: the state after `time`, its transition matrix, and the least distance."""
    length = np.linalg.norm(r)
    speed = np.sqrt(mu / length)

    def rates(_, y):
        r, change, distance = y[:3], y[6:].reshape(6, 6), np.linalg.norm(y[:3])
        tide = (3 * np.outer(r, r) / distance**2 - np.eye(3)) / distance**3
        return np.hstack(
            [y[3:6], -r / distance**3, change[3:].ravel(), (tide @ change[:3]).ravel()]
        )

    start, span = np.hstack([r / length, v / speed, np.eye(6).ravel()]), (0, time * speed / length)
    apse = lambda _, y: y[:3] @ y[3:6]  # noqa: E731
    flown = solve_ivp(rates, span, start, "DOP853", events=apse, rtol=1e-13, atol=1e-13)
    end, units = flown.y[:, -1], np.repeat([length, speed], 3)
    least = min(np.linalg.norm(y[:3]) for y in (start, end, *flown.y_events[0])) * length
    return *np.split(end[:6] * units, 2), end[6:].reshape(6, 6) * np.outer(units, 1 / units), least


def end_costs(arc, v1, v2, parking=None, capture=None):
    """The burns at both ends, by vis-viva from the bodies' own velocities."""
    ends = zip(arc.bodies, (arc.depart, arc.arrive), (v1, v2), strict=True)
    leave, reach = (np.linalg.norm(v - body.state(date)[1], axis=-1) for body, date, v in ends)
    last = 0 * reach if capture == "flyby" else impulse(reach, arc.target, capture)
    return impulse(leave, arc.origin, parking and (parking, parking)), last


def assert_flies(arc, **burns):
    """Flown from its origin, the path reaches its target within a kilometre, at the stated cost."""
    mu, burn, (origin, target) = arc.mission.mu, arc.dsm, arc.bodies
    r, v, date, closest, size = origin.state(arc.depart)[0], arc.v1, arc.depart, np.inf, 0
    if burn:
        assert arc.depart <= burn.date <= arc.arrive
        r, v, _, closest = fly(r, v, seconds(date, burn.date), mu)
        assert np.linalg.norm(r - burn.r) < 1
        v, date, size = v + burn.impulse, burn.date, np.linalg.norm(burn.impulse)
    r, v, _, least = fly(r, v, seconds(date, arc.arrive), mu)
    assert np.linalg.norm(r - target.state(arc.arrive)[0]) < 1
    first, last = end_costs(arc, arc.v1, v, **burns)
    priced = first, size, last, first + size + last
    assert (arc.dv_depart, arc.dv_dsm, arc.dv_arrive, arc.dv_total) == pytest.approx(
        priced, abs=1e-6
    )
    assert arc.v2 == pytest.approx(v, abs=1e-6)
    assert arc.closest_distance == pytest.approx(min(closest, least), rel=1e-7)


def primer_rates(arc, **burns):
    """The primer vector at the manoeuvre, and its change per flight time just before and after.

    At each end it is the slope of that end's cost, and between impulses it moves as a small
    displacement does (Lawden 1963; Lion and Handelsman 1968).
    """
    nudges = 1e-5 * np.eye(3)
    more, less = (end_costs(arc, arc.v1 + n, arc.v2 + n, **burns) for n in (nudges, -nudges))
    slopes, burn = np.subtract(more, less) / 2e-5, arc.dsm
    primer, rates = burn.impulse / burn.dv, []
    before = fly(arc.r1, arc.v1, seconds(arc.depart, burn.date))[1]
    for v, date, end in (
        (before, arc.depart, slopes[0]),
        (before + burn.impulse, arc.arrive, -slopes[1]),
    ):
        change = fly(burn.r, v, seconds(burn.date, date))[2]
        rates.append(np.linalg.solve(change[:3, 3:], end - change[:3, :3] @ primer))
    return primer, *np.multiply(rates, seconds(arc.depart, arc.arrive))


def evolved_cost(arc, **burns):
    """The least cost with no whole revolution that evolution finds, with two Lambert arcs.

    The variables are the time of the impulse and its place: an angle, a distance and a height.
    """
    out, time = arc.r1 / np.linalg.norm(arc.r1), seconds(arc.depart, arc.arrive)
    pole = np.cross(out, arc.origin_velocity)
    pole /= np.linalg.norm(pole)
    ahead = np.cross(pole, out)
    whole = np.arctan2(arc.r2 @ ahead, arc.r2 @ out) % (2 * np.pi)
    near, far = sorted(np.linalg.norm([arc.r1, arc.r2], axis=1))

    def cost(x):
        share, angle, distance, height = x[:, :, None]
        r = distance * (np.cos(angle) * out + np.sin(angle) * ahead + height * pole)
        first = pc.lambert(arc.r1, r, share[:, 0] * time, SUN)
        second = pc.lambert(r, arc.r2, (1 - share[:, 0]) * time, SUN)
        ends = sum(end_costs(arc, first.v1, second.v2, **burns))
        return np.fmin(ends + np.linalg.norm(second.v1 - first.v2, axis=-1), 1e3)

    box = (0.01, 0.99), (0.01, whole - 0.01), (0.6 * near, 1.6 * far), (-0.1, 0.1)
    options = {"popsize": 40, "tol": 1e-6, "polish": False, "updating": "deferred"}
    return differential_evolution(cost, box, seed=0, vectorized=True, **options).fun
