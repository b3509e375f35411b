"""Slow, plain answers that share nothing with the search."""

import numpy as np
from scipy.spatial.transform import Rotation

import porkchop as pc
from porkchop.base.constants import planet
from porkchop_kernels.lambert.solver import solve_lambert


def flyby_by_bisection(v_in, v_out, mu):
    """The periapsis radius and the size of the burn, for arrays of excess velocities."""
    a2, b2 = np.sum(v_in**2, axis=-1), np.sum(v_out**2, axis=-1)
    turn = np.arctan2(np.linalg.norm(np.cross(v_in, v_out), axis=-1), np.sum(v_in * v_out, axis=-1))
    low, high = np.full_like(turn, 1e-20), np.full_like(turn, 1e20)
    for _ in range(62):
        radius = np.sqrt(low * high)
        bend = np.arcsin(mu / (mu + radius * a2)) + np.arcsin(mu / (mu + radius * b2))
        low, high = np.where(bend > turn, radius, low), np.where(bend > turn, high, radius)
    return radius, np.abs(np.sqrt(a2 + 2 * mu / radius) - np.sqrt(b2 + 2 * mu / radius))


def impulse(vinf, name, orbit):
    """Between a hyperbola and an orbit (periapsis, apoapsis altitudes), by vis-viva."""
    if orbit is None:
        return vinf
    body = planet(name)
    low, high = body.radius + orbit[0], body.radius + orbit[1]
    return np.sqrt(vinf**2 + 2 * body.gm / low) - np.sqrt(body.gm * (2 / low - 2 / (low + high)))


def pass_by(v_in, v_out, mu, least_radius):
    """The size of a flyby's burn, and infinity if it is too low. No GM turns nothing."""
    if mu is None:
        return np.linalg.norm(v_out - v_in, axis=-1)
    radius, burn = flyby_by_bisection(v_in, v_out, mu)
    return np.where(radius >= least_radius, burn, np.inf)


def every_tour(names, first, spans, step, max_revs=0, orbits=None, min_altitude=None):
    """Arrays with an element for each combination of dates and arcs.

    `spans` are in days: launch after `first`, then each flight, with a stay or None between two.
    `orbits` has one for each body. An infeasible tour costs infinity.
    """
    orbits = orbits or [None] * len(names)
    axes = [np.arange(span[0], span[1] + step / 2, step) if span else [0] for span in spans]
    solutions = [range(1 + 2 * max_revs)] * (len(names) - 1)
    choices = np.array(np.meshgrid(*axes, *solutions, indexing="ij")).reshape(
        len(axes + solutions), -1
    )
    days, solutions = choices[: len(axes)].cumsum(axis=0), choices[len(axes) :].astype(int)
    legs = [
        _excess_velocities(names[k : k + 2], first, days[2 * k], days[2 * k + 1], solution)
        for k, solution in enumerate(solutions)
    ]
    speeds = np.linalg.norm(legs, axis=-1)
    cost = impulse(speeds[0, 0], names[0], orbits[0])
    cost = cost + impulse(speeds[-1, 1], names[-1], orbits[-1])
    largest = np.zeros_like(cost)
    for k, name in enumerate(names[1:-1]):
        if spans[2 * k + 2]:
            cost += sum(impulse(v, name, orbits[k + 1]) for v in (speeds[k, 1], speeds[k + 1, 0]))
            continue
        mu = least = None
        if isinstance(name, str):
            mu, usual = planet(name).gm, planet(name).min_flyby_altitude
            least = planet(name).radius + (usual if min_altitude is None else min_altitude)
        burn = pass_by(legs[k][1], legs[k + 1][0], mu, least)
        cost += burn
        largest = np.fmax(largest, burn)
    launch, arrival, last = legs[0][0], legs[-1][1], planet(names[-1])
    tilt = np.radians(84381.448 / 3600)  # States are ecliptic, and a launch's angles equatorial.
    launch = Rotation.from_euler("x", tilt).apply(launch)
    dates = np.datetime64(first) + (days[-1] * 86400).astype("timedelta64[s]")
    distinct, index = np.unique(dates, return_inverse=True)
    target, earth = (pc.body(name).state(distinct)[0][index] for name in (names[-1], "earth"))
    return {
        "dla": np.degrees(np.arcsin(launch[:, 2] / speeds[0, 0])),
        "rla": np.degrees(np.arctan2(launch[:, 1], launch[:, 0])) % 360,
        "dv_depart": impulse(speeds[0, 0], names[0], orbits[0]),
        "dv_arrive": impulse(speeds[-1, 1], names[-1], orbits[-1]),
        "entry_speed": np.sqrt(speeds[-1, 1] ** 2 + 2 * last.gm / (last.radius + 125)),
        "earth_distance": np.linalg.norm(target - earth, axis=-1),
        "phase_angle": _angle(arrival, target),
        "depart": days[0],
        "arrive": days[-1],
        "duration": days[-1] - days[0],
        "dv_total": np.where(np.isnan(cost), np.inf, cost),
        "launch": days[0],
        "solutions": solutions,
        "max_duration": days[-1] - days[0],
        "max_c3": speeds[0, 0] ** 2,
        "max_vinf_arrive": speeds[-1, 1],
        "max_flyby_dv": largest,
    }


def _angle(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), np.sum(a * b, axis=-1)))


def _excess_velocities(names, first, depart, arrive, solution):
    """From the scalar Lambert solver, which the search does not use."""
    arcs, index = np.unique(
        np.column_stack([depart, arrive, solution]), axis=0, return_inverse=True
    )
    dates = np.datetime64(first) + (arcs[:, :2].T * 86400).astype("timedelta64[s]")
    (r1, w1), (r2, w2) = (pc.body(name).state(at) for name, at in zip(names, dates, strict=True))
    solved = [
        solve_lambert(
            tuple(a), tuple(b), (end - start) * 86400, planet("sun").gm, int(number + 1) // 2,
            bool(number > 0 and number % 2 == 0), True, tuple(np.cross(a, w)),
        )[:2]
        for a, b, w, (start, end, number) in zip(r1, r2, w1, arcs, strict=True)
    ]  # fmt: skip
    return (np.swapaxes(solved, 0, 1) - [w1, w2])[:, index.ravel()]
