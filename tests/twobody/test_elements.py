"""Anomalies, elements and `Orbit`."""

import pickle
import re

import numpy as np
import pytest
from mpmath import mp, mpf
from pytest import approx

import porkchop as pc
from porkchop import twobody
from tests.twobody.checks import MU, error, size

ECCENTRICITIES = [0, 1e-9, 0.3, 0.9, 1 - 1e-12, 1, 1 + 1e-12, 1.5, 1e4]


def exact_anomalies(degrees, e):
    """M and nu of an eccentric anomaly, from their definitions."""
    with mp.workdps(50):
        x, e = mp.radians(mpf(degrees)), mpf(e)
        if e == 1:
            mean, tan = x + x**3 / 3, x
        elif e < 1:
            mean, tan = x - e * mp.sin(x), mp.sqrt((1 + e) / (1 - e)) * mp.tan(x / 2)
        else:
            mean, tan = e * mp.sinh(x) - x, mp.sqrt((e + 1) / (e - 1)) * mp.tanh(x / 2)
        return float(mp.degrees(mean)), float(mp.degrees(2 * mp.atan(tan)))


@pytest.mark.parametrize("e", ECCENTRICITIES)
def test_anomalies_match_their_definitions(e):
    eccentric = np.array([-170, -1e-7, 0, 1e-4, 0.5, 60, 179] + [900, -9000] * (e >= 1))
    mean, nu = np.array([exact_anomalies(each, e) for each in eccentric]).T
    close = {"rel": 4e-14, "abs": 0}
    assert twobody.eccentric_anomaly(e=e, M=mean) == approx(eccentric, **close)
    assert twobody.mean_anomaly(e=e, E=eccentric) == approx(mean, **close)
    assert twobody.true_anomaly(e=e, E=eccentric) == approx(nu, **close)
    assert twobody.true_anomaly(e=e, M=mean) == approx(nu, **close)
    near = (np.abs(nu) < 170) & (np.abs(eccentric) < 180)  # Far out, nu loses digits of E.
    assert twobody.eccentric_anomaly(e=e, nu=nu[near]) == approx(eccentric[near], **close)
    assert twobody.mean_anomaly(e=e, nu=nu[near]) == approx(mean[near], **close)


def test_whole_revolutions_carry_over():
    turns = 360 * np.array([-3, 0, 1, 1000])
    mean = 90 - np.degrees(0.5)
    assert twobody.true_anomaly(e=0.5, M=mean + turns) - turns == approx(120, abs=1e-9)
    assert twobody.mean_anomaly(e=0.5, nu=120 + turns) - turns == approx(mean, abs=1e-9)
    assert twobody.true_anomaly(e=0.9, M=[180, -180, 360]) == approx([180, -180, 360])


def test_anomalies_that_do_not_exist():
    assert np.isnan(
        twobody.mean_anomaly(e=[2, 1, -0.1, np.nan, np.inf], nu=[130, 180, 9, 9, 9])
    ).all()
    assert np.isnan(twobody.true_anomaly(e=[-0.1, 0.5, np.inf], M=[9, np.inf, 9])).all()
    with pytest.raises(pc.PorkchopError, match="never reaches nu = 130"):
        twobody.mean_anomaly(e=2, nu=130)
    with pytest.raises(pc.PorkchopError, match="Give one of M or E, not M and E"):
        twobody.true_anomaly(e=0.1, M=1, E=1)


def test_elements_agree_with_spice():
    spice = pytest.importorskip("spiceypy", reason="oscltx is the reference")
    rng = np.random.default_rng(0)
    r, v = rng.normal(size=(200, 3)) * 9000, rng.normal(size=(200, 3)) * 4
    q, e, i, raan, argp, _, _, _, nu, a, _ = np.transpose(
        [spice.oscltx([*r[k], *v[k]], 0, MU) for k in range(200)]
    )
    found = twobody.to_elements(r, v, MU)
    assert np.array([found.a, found.e, found.q]) == approx(np.array([a, e, q]), rel=1e-11)
    i, raan, argp, nu = np.degrees([i, raan, argp, nu])
    angles = [found.i, found.raan, found.argp, found.nu % 360]
    assert np.array(angles) == approx(np.array([i, raan, argp, nu]), abs=1e-10)
    assert (
        error(twobody.to_state(a=a, e=e, i=i, raan=raan, argp=argp, nu=nu, mu=MU), (r, v)) < 1e-11
    )


@pytest.mark.parametrize("i", [0, 1e-13, 1e-7, 90, 180 - 1e-7, 180])
@pytest.mark.parametrize("e", [0, 1e-15, 1e-8, 0.5, 1, 3])
def test_states_survive_the_round_trip_at_every_singularity(e, i):
    state = twobody.to_state(q=7000, e=e, i=i, raan=50, argp=70, nu=[-100, 0, 30], mu=MU)
    elements = twobody.to_elements(*state, MU)._asdict()
    del elements["a"]
    assert error(twobody.to_state(**elements, mu=MU), state) < 2e-14


@pytest.mark.parametrize(
    ("e", "i", "angles"),
    [(0, 30, (50, 0, 100)), (0.1, 0, (0, 120, 30)), (0, 0, (0, 0, 150)), (0.1, 180, (0, 20, 30))],
)
def test_undefined_angles_fold_into_the_next(e, i, angles):
    state = twobody.to_state(a=7000, e=e, i=i, raan=50, argp=70, nu=30, mu=MU)
    assert twobody.to_elements(*state, MU)[3:6] == approx(angles, abs=1e-11)


@pytest.mark.parametrize("e", [0.01, 0.7, 0.9999, 2.5])
def test_orbit_is_the_same_however_it_is_given(e):
    spice = pytest.importorskip("spiceypy", reason="conics is the reference")
    shape = {"q": 9000, "e": e, "i": 40, "raan": 300, "argp": 110, "center": "earth", "mu": MU}
    first = pc.Orbit.from_elements(**shape, nu=-60, epoch="2000-01-02T12:00")
    orbits = [
        first,
        pc.Orbit.from_elements(**shape, M=first.M, epoch=first.epoch),
        pc.Orbit.from_elements(**shape, tp=first.tp, epoch=first.epoch),
        pc.Orbit.from_elements(**shape | {"q": None, "a": first.a}, nu=300, epoch=first.epoch),
        pc.Orbit.from_state(first.r, first.v, first.epoch, center="Earth", mu=MU),
        pickle.loads(pickle.dumps(first)),
    ]
    angles = np.radians([40, 300, 110, twobody.mean_anomaly(e=e, nu=-60)])
    expected = spice.conics([9000, e, *angles, 86400, MU], 90000).reshape(2, 3)
    for orbit in orbits:
        assert error(orbit.state("2000-01-02T13:00"), expected) < 1e-9
        assert (orbit.nu % 360, orbit.argument_of_latitude) == approx((300, 50), rel=1e-8)
        assert abs(orbit.tp - first.tp) <= np.timedelta64(2, "us")


def test_orbit_on_a_parabola():
    orbit = pc.Orbit.from_elements(q=2, e=1, nu=90, mu=1)
    assert (orbit.a, orbit.period, orbit.p) == (np.inf, np.inf, 4)
    assert np.radians(orbit.M) == approx(4 / 3)
    assert (orbit.epoch - orbit.tp) / np.timedelta64(1, "s") == approx(16 / 3)


def test_orbit_is_a_body_that_returns_after_a_period():
    orbit = pc.Orbit.from_elements(a=26600, e=0.74, i=63.4, M=10, center="earth", name="Molniya")
    assert pc.body(orbit) is orbit
    assert orbit.epoch == np.datetime64("2000-01-01T12:00")
    dates = orbit.epoch + np.array([[0], [round(orbit.period * 1e6)]], "timedelta64[us]")
    r, v = orbit.state(dates)
    assert r.shape == v.shape == (2, 1, 3)
    assert size(r[1] - r[0]) < 1e-5


def test_orbit_keeps_its_own_copy_of_the_state():
    r = np.array([7000.0, 0, 0])
    orbit = pc.Orbit.from_state(r, [0, 8, 0], center="earth")
    r[0] = orbit.r[0] = 1
    assert orbit.r[0] == approx(7000)


def test_orbit_shows_its_elements_and_keeps_its_name_as_text():
    orbit = pc.Orbit.from_elements(a=8000, i=28.5, argp=10, nu=45, center="earth", name="<b>")
    assert repr(orbit) == (
        "<Orbit '<b>' about earth at 2000-01-01T12:00: a 8000 km, e 0, i 28.5°, raan 0°, "
        "argp 10°, nu 45°, u 55°, period 118.685 min>"
    )
    assert "&lt;b&gt;" in orbit._repr_html_()
    assert re.search("argument of latitude</td><td[^>]*>55°</td>", orbit._repr_html_())


@pytest.mark.parametrize(
    ("elements", "message"),
    [
        ({}, "Give one of a or q"),
        ({"a": 1, "q": 1}, "not a and q"),
        ({"a": 1, "nu": 1, "M": 1}, "not nu and M"),
        ({"a": 1, "e": 1}, "a parabola needs q"),
        ({"a": 1, "e": 2}, "negative for e > 1"),
        ({"a": -1}, "do not describe an orbit"),
        ({"a": 1e300}, "radius must be between"),
        ({"q": 0}, "q must be positive"),
        ({"a": 1, "e": -0.1}, "e must be zero or more"),
        ({"a": 1, "i": 190}, "i must be from 0 to 180"),
        ({"a": 1, "raan": np.nan}, "raan must be finite"),
        ({"a": [1, 2]}, "a must be one value"),
        ({"q": 1, "e": 2, "nu": 150}, "never reaches nu = 150"),
        ({"a": 1, "center": "erth"}, "give mu=. Did you mean 'earth'"),
        ({"a": 1, "mu": -1}, "mu must be positive"),
        ({"a": 1, "epoch": ["2020-01-01", "2021-01-01"]}, "epoch must be one date"),
    ],
)
def test_bad_elements(elements, message):
    with pytest.raises(pc.PorkchopError, match=message):
        pc.Orbit.from_elements(**elements)


def test_motion_along_the_radius_has_no_elements():
    with pytest.raises(pc.PorkchopError, match="no plane and no elements"):
        pc.Orbit.from_state([1, 2, 3], [0.1, 0.2, 0.3])


@pytest.mark.parametrize(("e", "nu"), [(2, 120), (2, -120), (2, 240), (2**0.5, 135), (1, 180)])
def test_an_asymptote_is_no_place_on_the_orbit(e, nu):
    for call in (
        lambda: twobody.mean_anomaly(e=e, nu=nu),
        lambda: twobody.to_state(q=7000, e=e, nu=nu, mu=MU),
    ):
        with pytest.raises(pc.PorkchopError, match="never reaches"):
            call()
    near = np.degrees(np.arccos(-1 / e)) - 1e-3
    r, _ = twobody.to_state(q=7000, e=e, nu=near, mu=MU)
    assert size(r) == approx(7000 * (1 + e) / (1 + e * np.cos(np.radians(near))), rel=1e-5)


def test_an_orbit_placed_by_its_periapsis_date_has_that_epoch():
    orbit = pc.Orbit.from_elements(q=7000, e=1.2, tp="2030-01-01", center="earth")
    assert orbit.epoch == orbit.tp == np.datetime64("2030-01-01")
    assert orbit.r == approx([7000, 0, 0])
