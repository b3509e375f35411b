"""One itinerary: Voyager 2, stays, solutions and refusals."""

import csv
import itertools
import json
import pickle

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import porkchop as pc
from porkchop.base.constants import planet
from tests.tours.brute_force import impulse

GRAND = ["earth", "jupiter", "saturn", "uranus", "neptune"]
VOYAGER = [
    "1977-08-20T14:29",
    "1979-07-09T22:29",
    "1981-08-26T03:24",
    "1986-01-24T18:00",
    "1989-08-25T03:57",
]
ROUND_TRIP = ["earth", "mars", "earth"]
STAY = ["2026-10-31", ("2027-08-20", "2028-09-01"), "2029-08-01"]


@pytest.fixture(scope="module")
def voyager():
    return pc.tour(GRAND, VOYAGER)


def test_voyager_2_matches_spice_and_ivlam(voyager):
    assert voyager.c3 == pytest.approx(103.04, abs=0.005)
    assert [flyby.dv for flyby in voyager.flybys] == pytest.approx([0.037, 0.056, 0.006], abs=5e-4)
    # The reference radii count each planet's moons in its GM (DE440), and a radius scales with GM.
    systems = [126_712_764.1, 37_940_584.84, 5_794_556.4]
    radii = [
        f.radius * gm / planet(f.body).gm for f, gm in zip(voyager.flybys, systems, strict=True)
    ]
    assert radii == pytest.approx([694_803, 156_814, 107_234], abs=1)
    assert voyager.feasible


def test_each_flyby_flown_from_periapsis_leaves_along_the_next_leg(voyager):
    for flyby, (incoming, outgoing) in zip(
        voyager.flybys, itertools.pairwise(voyager.legs), strict=True
    ):
        gm, planet_velocity = planet(flyby.body).gm, pc.body(flyby.body).state(flyby.date)[1]
        v_in, v_out = incoming.v2 - planet_velocity, outgoing.v1 - planet_velocity
        speed = np.sqrt(v_in @ v_in + 2 * gm / flyby.radius)
        burned = speed + np.sign(flyby.vinf_out - flyby.vinf_in) * flyby.dv

        def gravity(_, y, gm=gm):
            return [*y[2:], *(-gm * y[:2] / np.hypot(*y[:2]) ** 3)]

        before, after = (
            solve_ivp(gravity, (0, end), [flyby.radius, 0, 0, v], "DOP853", rtol=1e-12).y[2:, -1]
            for v, end in ((speed, -1e16), (burned, 1e16))
        )
        flown = [before @ before, after @ after, before @ after]
        assert flown == pytest.approx([v_in @ v_in, v_out @ v_out, v_in @ v_out], rel=1e-6)
        cosine = before @ after / (flyby.vinf_in * flyby.vinf_out)
        assert flyby.turn_angle == pytest.approx(np.degrees(np.arccos(cosine)), rel=1e-6)
        assert flyby.altitude == flyby.radius - planet(flyby.body).radius


def test_the_total_is_departure_plus_flybys_plus_arrival(voyager):
    paid = pc.tour(GRAND, VOYAGER, parking=200, capture=(4000, 400_000))
    ends = impulse(voyager.vinf_depart, "earth", (200, 200))
    ends += impulse(voyager.vinf_arrive, "neptune", (4000, 400_000))
    assert paid.dv_total == pytest.approx(ends + sum(flyby.dv for flyby in voyager.flybys))
    free = pc.tour(GRAND, VOYAGER, capture="flyby")
    assert free.dv_total == pytest.approx(voyager.dv_total - voyager.vinf_arrive)


@pytest.mark.parametrize("key", ["Saturn", 2])
def test_a_flyby_that_is_too_low_is_reported_not_refused(key):
    tour = pc.tour(GRAND, VOYAGER, min_altitude={key: 100_000})
    assert [flyby.clears for flyby in tour.flybys] == [True, False, True]
    assert not tour.feasible
    assert "Not feasible: the flyby of Saturn" in str(tour)


def test_a_stay_pays_to_enter_and_leave_its_orbit():
    tour = pc.tour(ROUND_TRIP, STAY, stay_orbit=(400, 33_000), parking=200, capture="flyby")
    out = pc.transfer("earth", "mars", STAY[0], STAY[1][0], parking=200, capture=(400, 33_000))
    back = pc.transfer("mars", "earth", STAY[1][1], STAY[2])
    leaving = impulse(back.vinf_depart, "mars", (400, 33_000))
    assert tour.dv_total == pytest.approx(out.dv_total + leaving)
    assert (tour.flybys, tour.stays[0].duration) == ([], 378)
    assert pc.tour(ROUND_TRIP, tour.dates).dv_stays == out.vinf_arrive + back.vinf_depart


def test_max_revs_takes_the_cheapest_feasible_combination_of_arcs():
    bodies, dates = ["earth", "venus", "mercury"], ["2004-08-03", "2006-10-24", "2008-01-14"]
    arcs = [(0, None), *itertools.product((1, 2), ("short-period", "long-period"))]
    each = []
    for pair in itertools.product(arcs, repeat=2):
        revs, branch = zip(*pair, strict=True)
        each.append(pc.tour(bodies, dates, revs=revs, branch=branch))
    cheapest = min(each, key=lambda tour: tour.dv_total)
    assert any(leg.revs for leg in cheapest.legs)
    for altitude in (300, 1e9):  # At the second none is feasible.
        best = min(each, key=lambda tour: (tour.flybys[0].altitude < altitude, tour.dv_total))
        assert pc.tour(bodies, dates, max_revs=2, min_altitude=altitude).dv_total == best.dv_total


@pytest.mark.parametrize("days", [365, 365.25, 366, 730, 731])
@pytest.mark.parametrize("max_revs", [0, 2])
def test_a_return_after_whole_years_is_refused(days, max_revs):
    first = np.datetime64("1990-12-08T00")
    dates = ["1990-02-10", first, first + np.timedelta64(int(days * 24), "h")]
    with pytest.raises(
        pc.PorkchopError, match=r"leg 2 \(Earth to .*whole number.*no defined plane"
    ):
        pc.tour(["venus", "earth", "emb" if days == 366 else "earth"], dates, max_revs=max_revs)


def test_a_return_between_whole_years_is_an_ordinary_leg():
    tour = pc.tour(["earth", "earth"], ["2030-01-01", "2031-06-01"])
    assert tour.c3 == pc.transfer("earth", "earth", "2030-01-01", "2031-06-01").c3 > 1


@pytest.mark.parametrize(
    ("bodies", "dates", "options", "message"),
    [
        (["earth"], ["2026-10-31"], {}, "two or more bodies"),
        ("earth", ["2026-10-31"], {}, "two or more bodies"),
        (GRAND, VOYAGER[:4], {}, "each of the 5 bodies, and has 4"),
        (GRAND, VOYAGER[0], {}, "each of the 5 bodies, and has 1"),
        (GRAND, VOYAGER[::-1], {}, "out of order: 1986-01-24T18:00 at Jupiter must come after"),
        (GRAND[:2], VOYAGER[:1] * 2, {}, "out of order"),
        (ROUND_TRIP, [STAY[0], STAY[1][::-1], STAY[2]], {}, "out of order"),
        (ROUND_TRIP, [STAY[1], STAY[2], "2031-01-01"], {}, "2 dates for Earth"),
        (["earth", "jupitre"], VOYAGER[:2], {}, "Did you mean 'jupiter'"),
        (["earth", "sun", "mars"], VOYAGER[:3], {}, "central body"),
        (["earth", "earth"], ["2030-01-01", "2030-05-01"], {}, "Earth's own orbit"),
        (
            GRAND,
            VOYAGER,
            {"revs": [0, 1, 0, 0]},
            r"leg 2 \(Jupiter to Saturn\): its flight time is too short",
        ),
        (GRAND, VOYAGER, {"max_revs": [0, 1]}, "2 values for 4 legs"),
        (GRAND, VOYAGER, {"min_altitude": -1}, "min_altitude must be one altitude of 0 km"),
        (GRAND, VOYAGER, {"min_altitude": {"mars": 1}}, "min_altitude names 'mars'.*'saturn'"),
        (GRAND, VOYAGER, {"stay_orbit": 400}, "stay_orbit is for a stay"),
        (ROUND_TRIP, STAY, {"stay_orbit": (500, 400)}, "stay_orbit must have the periapsis first"),
        (ROUND_TRIP, STAY, {"stay_orbit": "flyby"}, "stay_orbit must be an altitude"),
    ],
)
def test_refusals(bodies, dates, options, message):
    with pytest.raises(pc.PorkchopError, match=message):
        pc.tour(bodies, dates, **options)


def test_a_tour_prints_exports_and_pickles(voyager, tmp_path):
    jupiter = str(voyager).splitlines()[5].split()
    assert jupiter[:2] + jupiter[-1:] == ["Jupiter", "1979-07-09T22:29", "0.037"]
    voyager.save(tmp_path / "tour.json")
    saved = json.loads((tmp_path / "tour.json").read_text())
    assert (saved["bodies"], saved["flybys"][1]["date"]) == (GRAND, VOYAGER[2])
    assert saved["legs"][0]["c3"] == saved["c3"] == voyager.c3
    voyager.save(tmp_path / "tour.csv")
    (row,) = csv.DictReader((tmp_path / "tour.csv").read_text("utf-8-sig").splitlines())
    (heading,) = (name for name in row if name.startswith("flyby3_radius"))
    assert "km" in heading
    assert float(row[heading]) == pytest.approx(voyager.flybys[2].radius)
    assert str(pickle.loads(pickle.dumps(voyager))) == str(voyager)


def test_a_name_stays_text():
    elements = {"a": 2e8, "e": 0.2, "i": 3, "raan": 40, "argp": 10, "nu": 0, "epoch": "2027-01-01"}
    rock = pc.Orbit.from_elements(**elements, name="<b>\x1b[2J")
    tour = pc.tour(["earth", rock, "earth"], STAY)
    assert "\x1b" not in str(tour)
    assert "&lt;b&gt;" in tour._repr_html_()


def test_an_asteroid_named_after_a_moon_does_not_borrow_its_gravity():
    europa = pc.Orbit.from_elements(a=4.6e8, e=0.11, i=7.5, name="Europa")
    tour = pc.tour(["earth", europa, "jupiter"], ["2030-01-01", "2031-06-01", "2034-01-01"])
    assert np.isnan(tour.flybys[0].radius)
    assert tour.dv_flybys == pytest.approx(np.linalg.norm(tour.legs[1].v1 - tour.legs[0].v2))


def test_two_orbits_of_one_name_are_not_a_return():
    low, high = (pc.Orbit.from_elements(a=a, center="earth") for a in (7000, 7010))
    dates = ["2000-01-01T12:00", "2000-01-01T12:40"]
    assert pc.tour([low, high], dates).dv_total == pc.transfer(low, high, *dates).dv_total < 0.07
    with pytest.raises(pc.PorkchopError, match="own orbit"):
        pc.tour([low, pc.Orbit.from_elements(a=7000, center="earth", name="twin")], dates)


@pytest.mark.parametrize(
    ("arrive", "cause"), [("2027-06-10", "own orbit"), ("2028-06-09T06:20", "plane")]
)
def test_a_return_that_perturbations_tilt_is_refused(arrive, cause):
    dates = ["2026-12-11", arrive]
    assert abs(pc.transfer("earth", "earth", *dates).impulse_depart[2]) > 0.3
    with pytest.raises(pc.PorkchopError, match=cause):
        pc.tour(["earth", "earth"], dates)
