"""Arcs between a planet and its moon, against SPICE, an integrator and mpmath."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import porkchop as pc
from porkchop.base.constants import DAY, PLANETS
from porkchop_kernels.jit import kernel
from porkchop_kernels.lambert.block import LANES
from porkchop_kernels.lunar.climb import solve_climb, solve_direct

EARTH, MOON = PLANETS["earth"], PLANETS["moon"]
norm = np.linalg.norm


def degrees_between(a, b):
    return np.degrees(np.arctan2(norm(np.cross(a, b)), a @ b))


@pytest.mark.parametrize(
    ("depart", "days", "expected"),
    [
        ("2030-01-01", 3, (-1.7477, 3.1447, 1.0501, 0.9041)),
        ("2030-01-10", 4, (-1.8065, 3.1420, 0.8741, 0.8365)),
        ("2030-01-10", 5, (-1.9406, 3.1359, 0.8004, 0.8114)),
        ("2030-01-20", 6, (-2.0488, 3.1309, 0.8912, 0.8426)),
    ],
)
def test_figures_from_spices_prop2b_on_de440(depart, days, expected):
    arc = pc.transfer("earth", "moon", depart, tof=days, capture=100)
    assert (arc.c3, arc.dv_depart, arc.vinf_arrive, arc.dv_arrive) == approx(expected, abs=5e-5)


@pytest.mark.parametrize("outbound", [True, False])
@pytest.mark.parametrize(
    ("days", "orbit", "options"),
    [
        (0.5, (200, 200), {}),  # A hyperbola.
        (4, (200, 200), {}),
        (9, (300, 35786), {"inclination": 51.6}),
        (3, (200, 200), {"inclination": 140}),
        (5, (400, 900_000), {"prograde": False}),  # The burn slows it down.
        (17, (200, 200), {"revs": 1, "branch": "short-period"}),
        (30, (200, 200), {"revs": 2, "branch": "long-period", "inclination": 90}),
    ],
)
def test_an_integrator_flies_it(outbound, days, orbit, options):
    ends = ("earth", "moon") if outbound else ("moon", "earth")
    burns = dict(
        zip(("parking", "capture"), (orbit, 100) if outbound else (100, orbit), strict=True)
    )
    arc = pc.transfer(*ends, "2030-01-10", tof=days, **burns, **options)

    def rates(_, y):
        r, v = y[:3], y[3:6]
        return [*v, *(-EARTH.gm * r / norm(r) ** 3), norm(np.cross(r, v)) / (r @ r)]

    flown = solve_ivp(
        rates, (0, days * DAY), [*arc.r1, *arc.v1, 0], "DOP853", rtol=1e-13, atol=0.1**11
    )
    assert flown.y[:3, -1] == approx(arc.r2, abs=0.01)
    assert flown.y[3:6, -1] == approx(arc.v2, abs=1e-5)
    assert (angle := np.degrees(flown.y[6, -1])) == approx(arc.transfer_angle, abs=1e-4)
    assert (arc.type, arc.revs) == (1 + angle // 180, options.get("revs", 0))
    assert arc.state(arc.arrive)[0] == approx(arc.r2, abs=1e-4)

    leaving = arc.r1, arc.v1, arc.dv_depart, arc.impulse_depart
    reaching = arc.r2, arc.v2, arc.dv_arrive, arc.impulse_arrive
    low, high = (leaving, reaching) if outbound else (reaching, leaving)
    near, far = EARTH.radius + np.array(orbit)
    own_speed = np.sqrt(EARTH.gm * (2 / near - 2 / (near + far)))
    assert (norm(low[0]), arc.closest_distance) == approx((near, near))
    assert degrees_between(low[0], low[1]) == approx(90)
    assert (low[2], norm(low[3])) == approx([abs(norm(low[1]) - own_speed)] * 2)

    r, v = pc.body("moon", center="earth").state(arc.arrive if outbound else arc.depart)
    circular = MOON.gm / (MOON.radius + 100)
    assert high[0] == approx(r, abs=1e-6)
    assert high[2] == approx(np.sqrt(norm(high[1] - v) ** 2 + 2 * circular) - np.sqrt(circular))
    pole = np.cross(arc.r1, arc.v1)
    if "inclination" in options:
        assert degrees_between(pole, np.array([0, 0, 1])) == approx(options["inclination"])
    else:
        turned = 0 if options.get("prograde", True) else 180
        assert degrees_between(pole, np.cross(r, v)) == approx(turned, abs=1e-9)


@pytest.mark.parametrize("depart", ["2030-01-03", "2030-01-10", "2030-01-17", "2030-01-24"])
@pytest.mark.parametrize("inclination", [28.5, 90, 120])
def test_the_cheaper_of_the_two_planes(depart, inclination):
    """The other is its mirror image in the Moon's meridian, flown the same way round the pole."""
    arc = pc.transfer("earth", "moon", depart, tof=4, inclination=inclination)
    north = np.cross(arc.r2, np.cross([0, 0, 1], arc.r2))
    other = arc.v2 - 2 * (arc.v2 @ north) * north / (north @ north)
    assert degrees_between(np.cross(arc.r2, other), np.array([0, 0, 1])) == approx(inclination)
    assert arc.vinf_arrive < norm(other - arc.target_velocity)


def test_an_inclination_is_to_the_planets_own_equator():
    node, ahead, pole = PLANETS["mars"].pole.axes(0.0)
    deimos = pc.Orbit.from_state(23463 * node, 1.351 * ahead, center="mars", name="Deimos")
    arc = pc.transfer("mars", deimos, "2000-01-01T12:00", tof="6h", inclination=30)
    assert degrees_between(np.cross(arc.r1, arc.v1), pole) == approx(30, abs=1e-5)
    assert "inclined 30.00 deg" in str(arc)


def test_the_way_back_ends_at_the_entry_altitude_and_costs_nothing_there():
    arc = pc.transfer("moon", "earth", "2030-01-10", tof=3, entry_altitude=122)
    assert norm(arc.r2) == approx(EARTH.radius + 122)
    assert arc.entry_speed == approx(norm(arc.v2))
    assert arc.entry_speed == approx(11.0, abs=0.04)  # Apollo's.
    assert (arc.dv_arrive, *arc.impulse_arrive) == (0, 0, 0, 0)
    assert arc.dv_total == approx(norm(arc.v1 - arc.origin_velocity))


def test_the_textbooks_transfer_to_a_geostationary_orbit():
    """From 200 km and 28.5 degrees: 2.455 km/s, and then 1.836 with the change of plane."""
    ring = pc.Orbit.from_elements(a=42164, center="earth")
    best = pc.sweep("earth", ring, "2030-01-01", inclination=28.5).best(refine=True)
    assert (best.dv_depart, best.dv_arrive) == approx((2.455, 1.836), abs=5e-4)
    assert best.tof * 24 == approx(5.259, abs=1e-3)


@kernel
def solve(time, k, revs, long_period):
    return solve_climb(time, k, revs, long_period)


@kernel
def solve_many(times, k):
    xs = np.empty(len(times))
    for first in range(0, len(times), LANES):
        count, lanes = min(LANES, len(times) - first), np.zeros((3, LANES))
        lanes[0, :count] = times[first : first + count]
        solve_direct(lanes[0], np.full(LANES, k), lanes[1], lanes[2], count)
        xs[first : first + count] = lanes[1, :count]
    return xs


def exact_time(x, k, revs):
    """Kepler's equation, from a and e, for r = 1 and in units of the Hohmann ellipse's."""
    mp = pytest.importorskip("mpmath", reason="it is the reference").mp.clone()
    mp.dps = 60
    x, k = mp.mpf(x), mp.mpf(k)
    p = (1 - k * k) / (1 + k * k)
    s = (1 + p) / 2
    a = s / (1 - x * x)
    e = 1 - p / a
    if a < 0:
        anomaly = mp.acosh((1 - 1 / a) / e)
        return float((e * mp.sinh(anomaly) - anomaly) * (-a / s) ** 1.5)
    anomaly = mp.re(mp.acos((1 - 1 / a) / e))
    anomaly = 2 * mp.pi * revs + (anomaly if x > 0 else 2 * mp.pi - anomaly)
    return float((anomaly - e * mp.sin(anomaly)) * (a / s) ** 1.5)


@pytest.mark.parametrize("k", [0.01, 0.3, 0.9, 0.983, 0.99999])
def test_the_time_equation_is_solved_to_rounding(k):
    near = np.geomspace(1e-13, 0.5, 20)
    xs = [*(1 + near), *(1 - near), *near, *-near, 0, *(near[8:] - 1), 3, 100, 1e5]
    xs += [*np.linspace(-0.98, 2.5, 40)]
    times = np.array([exact_time(x, k, 0) for x in xs])
    for found in [solve(t, k, 0, False) for t in times], solve_many(times, k):
        assert found == approx(xs, rel=1e-12, abs=1e-13)


@pytest.mark.parametrize("k", [0.05, 0.7, 0.983])
@pytest.mark.parametrize("revs", [1, 2, 30])
def test_revolutions_have_two_roots_or_none(k, revs):
    xs = np.linspace(-0.99, 0.99, 199)
    times = np.array([exact_time(x, k, revs) for x in xs])
    lowest = times.argmin()
    for index in np.flatnonzero(abs(np.arange(199) - lowest) > 1):
        assert solve(times[index], k, revs, index > lowest) == approx(xs[index], abs=1e-11)
    assert np.isnan([solve(0.99 * times[lowest], k, revs, long) for long in (False, True)]).all()
