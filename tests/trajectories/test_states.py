"""A transfer and a tour as bodies."""

import pickle
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import porkchop as pc

SECOND, TICK = np.timedelta64(1, "s"), np.timedelta64(1, "us")


def test_each_leg_runs_from_one_body_to_the_next(flown):
    for leg in getattr(flown, "legs", [flown]):
        r, v = flown.state([leg.depart, leg.arrive - TICK])
        origin, target = leg.bodies
        assert r[0] == pytest.approx(origin.state(leg.depart)[0], abs=1e-3)
        assert r[1] == pytest.approx(target.state(leg.arrive)[0], abs=1e-2)
        assert v == pytest.approx(np.array([leg.v1, leg.v2]), abs=1e-8)


@pytest.mark.parametrize("name", ["Mars", "manoeuvre", "Moon"])
def test_an_integrator_flies_the_same_path(make, name):
    arc = make(name)

    def rates(t, y):
        return [*y[3:], *(-arc.mu * y[:3] / np.linalg.norm(y[:3]) ** 3)]

    state, start = np.append(arc.r1, arc.v1), arc.depart
    burns = [(arc.dsm.date, arc.dsm.impulse)] if name == "manoeuvre" else []
    for end, impulse in [*burns, (arc.arrive, 0)]:
        dates = start + (np.linspace(0, 0.99, 20) * (end - start)).astype("m8[us]")
        times = (np.append(dates, end) - start) / SECOND
        path = solve_ivp(rates, times[[0, -1]], state, "DOP853", times, rtol=1e-13, atol=1e-12).y.T
        r, v = arc.state(dates)
        assert r == pytest.approx(path[:-1, :3], abs=0.01)
        assert v == pytest.approx(path[:-1, 3:], abs=1e-8)
        state, start = np.append(path[-1, :3], path[-1, 3:] + impulse), end


def test_in_a_stay_it_is_where_its_host_is(make):
    dates = ["2029-08-01", "2030-03-04T05:06", "2031-01-31T23:59"]
    assert np.array_equal(make("stay").state(dates), pc.body("earth").state(dates))
    sent = pickle.loads(pickle.dumps(make("stay")))
    assert np.array_equal(sent.state(dates), pc.body("earth").state(dates))


@pytest.mark.parametrize("kind", ["elements", "perturbed", ".oem", ".bsp"])
def test_a_stay_takes_its_host_to_another_process(kind, tmp_path):
    rock = pc.Orbit.from_elements(a=2e8, e=0.1, epoch="2030-01-01", name="rock")
    if kind.startswith("."):
        pytest.importorskip("spiceypy", reason="SPICE writes the kernel")
        pc.transfer(rock, rock, "2030-09-01", tof=200).save(path := tmp_path / f"rock{kind}")
        rock = path
    host = pc.body(rock, perturbed=kind == "perturbed")
    dates = ["2030-01-01", ("2030-10-01", "2030-12-01"), "2031-10-01"]
    tour = pc.tour(["earth", host, "earth"], dates)
    for _ in range(2):
        tour = pickle.loads(pickle.dumps(tour))
        assert np.array_equal(tour.state("2030-11-01"), host.state("2030-11-01"))


def test_a_stay_says_when_its_host_was_left_behind():
    orbit = pc.Orbit.from_elements(a=2e8, e=0.1)
    rock = SimpleNamespace(name="rock", center="sun", state=lambda dates: orbit.state(dates))
    dates = ["2030-01-01", ("2030-10-01", "2030-12-01"), "2031-10-01"]
    tour = pc.tour(["earth", rock, "earth"], dates)
    sent = pickle.loads(pickle.dumps(tour))
    assert np.array_equal(tour.state("2030-11-01"), rock.state("2030-11-01"))
    assert np.array_equal(sent.state("2031-01-01"), tour.state("2031-01-01"))
    with pytest.raises(pc.PorkchopError, match="stay at rock needs that body's states"):
        sent.state("2030-11-01")


def test_dates_keep_their_shape_and_order(make):
    tour = make("Voyager")
    dates = np.array([["1985-01-01", "1978-01-01"], ["1980-01-01", "1978-06-01"]], "M8[D]")
    alone = [[tour.state(date)[0] for date in row] for row in dates]
    assert np.array_equal(tour.state(dates)[0], alone)
    assert tour.state(dates[:0, 0])[1].shape == (0, 3)


@pytest.mark.parametrize("date", ["2026-10-30T23:59:59", "2027-08-20"])
def test_there_is_no_state_outside_the_flight(make, date):
    words = f"Earth to Mars has no state on {date}: the flight lasts from 2026-10-31 to 2027-08-19"
    with pytest.raises(pc.PorkchopError, match=words):
        make("Mars").state(["2027-01-01", date])


def test_it_serves_as_a_body(flown):
    assert isinstance(flown, pc.Body)
    assert pc.body(flown) is flown
    assert flown.span == (flown.depart, flown.arrive)


def test_a_second_craft_can_chase_the_first(make):
    first = make("Mars")
    same = pc.transfer("earth", first, first.depart, "2027-05-01")
    assert (same.target, same.c3) == ("Earth to Mars", pytest.approx(first.c3))
    assert same.vinf_arrive < 1e-8
    later = pc.sweep("earth", first, ("2026-11-10", "2026-12-10")).best("dv_total")
    assert later.arrive <= first.arrive
    assert later.r2 == pytest.approx(first.state(later.arrive)[0])


def test_it_passes_on_a_gm_of_its_own():
    a, b = (pc.Orbit.from_elements(a=a, nu=a, center="Vesta", mu=17.3) for a in (500, 800))
    arc = pc.transfer(a, b, "2000-01-01T12:00", tof="3h")
    rest = pc.transfer(arc, arc, "2000-01-01T13:00", tof="1h")
    assert (rest.center, rest.mu) == ("vesta", 17.3)
    assert rest.dv_total < 1e-12
