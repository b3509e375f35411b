"""Tours with deep-space manoeuvres: flown missions, optimality, returns, limits and mass."""

import csv
import functools
import json
import math
import pickle
from itertools import pairwise

import numpy as np
import pytest

import porkchop as pc
from porkchop.cli import main
from tests.tours.flown_again import SECOND, excess_velocities, fly_again
from tests.tours.primer import lawdens_conditions

JUPITER = {"parking": 200, "capture": (4000, 8e6)}
SATURN = {"parking": 200, "capture": (20000, 9e6)}
EEJ, JUNO = ["earth", "earth", "jupiter"], ["2011-08-05T16:25", "2013-10-09T19:21", "2016-07-05"]
# The bodies, the flown dates, the orbits, and the least cost that differential evolution found.
MISSIONS = {
    "Galileo": (
        ["earth", "venus", "earth", "earth", "jupiter"],
        ["1989-10-18", "1990-02-10T05:59", "1990-12-08T20:35", "1992-12-08T15:10", "1995-12-07"],
        JUPITER, 4.5771,
    ),
    "Cassini": (
        ["earth", "venus", "venus", "earth", "jupiter", "saturn"],
        ["1997-10-15", "1998-04-26T13:45", "1999-06-24T20:30", "1999-08-18T03:28", "2000-12-30",
         "2004-07-01"],
        SATURN, 5.4048,
    ),
    "Juno": (EEJ, JUNO, JUPITER, 5.8032),
}  # fmt: skip
ROCKET = {"launcher": ([0, 40], [6000, 200]), "isp": 320}  # A straight, steep line.


@functools.cache
def mission(name, **options):
    bodies, dates, orbits, _ = MISSIONS[name]
    return pc.tour(bodies, dates, dsm=True, **orbits, **options)


def juno_free(depart=2011, **options):
    """The best with free dates, flown again."""
    found = pc.tours(EEJ, depart, dsm=True, **{"max_duration": "5y", **JUPITER, **options})
    for tour in found:
        fly_again(tour, **JUPITER)
    return found[0]


@pytest.fixture(scope="module")
def free():
    return juno_free()


@pytest.mark.parametrize("burns", [{}, {"max_flyby_dv": 0}], ids=["burns", "no burns"])
@pytest.mark.parametrize("name", MISSIONS)
def test_a_flown_mission_keeps_its_dates_and_reaches_the_best_known_cost(name, burns):
    (_, dates, orbits, known), tour = MISSIONS[name], mission(name, **burns)
    assert tour.dates == [np.datetime64(date) for date in dates]
    assert fly_again(tour, **orbits)["dv_total"] <= known + 0.020
    assert tour.feasible
    assert not burns or tour.dv_flybys == 0


@pytest.mark.parametrize(
    ("name", "c3", "speeds"),
    [("Galileo", 15.43, [6.162, 8.948, 8.877]), ("Cassini", 16.63, [6.035, 9.413, 16.01])],
)
def test_excess_speeds_are_those_flown(name, c3, speeds):
    """As reduced from JPL Horizons."""
    tour = mission(name)
    assert tour.c3 == pytest.approx(c3, abs=0.15)
    assert [flyby.vinf_in for flyby in tour.flybys[:3]] == pytest.approx(speeds, abs=0.04)


def test_manoeuvres_are_those_flown():
    assert mission("Cassini").legs[1].dsm.dv == pytest.approx(0.450, abs=0.02)
    assert mission("Juno").legs[0].dsm.dv == pytest.approx(0.732, abs=0.03)
    assert mission("Juno").legs[1].dsm is None


def test_juno_with_free_dates(free):
    assert free.dv_total <= 5.6711 + 0.020
    assert free.duration <= 5 * 365.25
    again = pc.tour(EEJ, free.dates, dsm=True, **JUPITER)
    assert again.dv_total == pytest.approx(free.dv_total, abs=1e-5)


@pytest.mark.parametrize("depart", [JUNO[0], ("2011-08-01", "2011-08-10")])
def test_a_short_span_of_launches_does_no_worse_than_juno(depart):
    best = juno_free(depart)
    first, last = np.broadcast_to(np.array(depart, "M8[us]"), 2)
    assert first <= best.depart <= last
    assert best.dv_total < mission("Juno").dv_total


def test_fixed_flight_times_are_kept():
    best = juno_free(tof=[(796, 796), (1000, 1000)])
    assert [leg.tof for leg in best.legs] == pytest.approx([796, 1000], abs=1e-9)
    assert best.dv_total < mission("Juno").dv_total + 0.001


@pytest.mark.parametrize("name", [*MISSIONS, "free"])
def test_a_primer_vector_meets_lawdens_conditions(name, free):
    tour = free if name == "free" else mission(name, max_flyby_dv=0)
    spare, residual = lawdens_conditions(tour)
    assert spare > 0
    assert residual < 1e-4


def test_a_tour_that_is_best_for_mass_does_not_meet_those_of_delta_v():
    assert lawdens_conditions(mission("Juno", launcher="atlas v 551", isp=320))[1] > 1e-2


@pytest.mark.parametrize("name", MISSIONS)
def test_a_craft_aimed_at_the_b_plane_point_leaves_along_the_next_leg(name):
    tour, far = mission(name, max_flyby_dv=0), 1e12
    for flyby, (before, after) in zip(tour.flybys, pairwise(tour.legs), strict=True):
        incoming, outgoing = excess_velocities(before)[1], excess_velocities(after)[0]
        s = incoming / math.hypot(*incoming)
        t = np.array([s[1], -s[0], 0]) / math.hypot(*s[:2])
        start = flyby.b_dot_t * t + flyby.b_dot_r * np.cross(s, t) - far * s
        # A hyperbola is symmetric about its eccentricity vector.
        apse = np.cross(incoming, np.cross(start, incoming)) / before.bodies[1].gm - start / far
        apse /= math.hypot(*apse)
        assert incoming - 2 * (incoming @ apse) * apse == pytest.approx(outgoing, abs=1e-4)


@pytest.mark.parametrize(("years", "laps"), [(1, 1), (2, 1), (3, 2)])
def test_a_resonant_return_costs_next_to_nothing(years, laps):
    year, meet = 224.701, np.datetime64("1990-02-10T05:59")
    dates = ["1989-10-18", meet, meet + round(years * year * 86400) * SECOND]
    most = {"revs": [0, None], "parking": 200, "capture": "flyby"}
    tour = pc.tour(["earth", "venus", "venus"], dates, dsm=True, **most)
    fly_again(tour, **most)
    assert tour.dv_dsm + tour.dv_flybys < 0.01
    leg = tour.legs[1]
    axis = 1 / (2 / math.hypot(*leg.r1) - leg.v1 @ leg.v1 / leg.mu)
    own_laps = leg.tof * 86400 / (math.tau * math.sqrt(axis**3 / leg.mu))
    assert own_laps == pytest.approx(round(own_laps), abs=0.002)


def test_a_return_on_the_far_side_is_the_planets_orbit_tilted():
    asked = {"where": {"vinf_depart": 4}, "capture": "flyby"}
    (tour,) = pc.tours(["earth", "earth"], "2030-01-03", [(170, 195)], dsm=True, **asked)
    fly_again(tour, **asked)
    (leg,) = tour.legs
    assert tour.dv_dsm < 0.001
    assert leg.transfer_angle == pytest.approx(180, abs=0.1)
    tilt = 2 * math.asin(4 / 2 / math.hypot(*leg.origin_velocity))
    assert abs(leg.v1[2]) / math.hypot(*leg.v1) == pytest.approx(math.sin(tilt), rel=0.01)


@pytest.mark.parametrize(
    "where",
    [
        {"dla": (-10, 10), "rla": (100, 120)},
        {"dla": (25, None), "vinf_arrive": (7, None)},
        {"dla": (5, 5), "dv_arrive": (None, 0.5)},
        {"rla": (350, 10)},
        {"rla": (300, 300)},
        {"c3": (35, None), "duration": (1750, 1800)},
    ],
    ids=str,
)
def test_limits_hold_and_cost_something(where, free):
    best = juno_free(where=where)
    assert best.dv_total > free.dv_total
    for name, (low, high) in where.items():
        value = getattr(best, name)
        if low == high:
            assert value == pytest.approx(low, abs=1e-5)
        elif name == "rla":
            assert (value - low) % 360 <= (high - low) % 360
        else:
            assert (low or -math.inf) <= value <= (high or math.inf)


def test_dates_are_limited():
    best = juno_free(where={"depart": ("2011-09-01", "2011-10-01"), "arrive": "2016-07-05"})
    assert np.datetime64("2011-09-01") <= best.depart <= np.datetime64("2011-10-01")
    assert best.arrive == np.datetime64("2016-07-05")


def test_revolutions_are_free_unless_they_are_given():
    assert [leg.revs for leg in mission("Juno").legs] == [1, 0]
    assert mission("Juno", revs=(1, 0)).dv_total == pytest.approx(mission("Juno").dv_total)
    assert [leg.revs for leg in mission("Juno", max_revs=(0, 0)).legs] == [0, 0]


def test_a_stay_and_an_entry_limit_do_no_worse_than_without_manoeuvres():
    asked = {"parking": 200, "capture": "flyby", "stay_orbit": (400, 33000), "stay": (400, 600)}
    asked |= {"tof": [(150, 400)] * 2, "where": {"entry_speed": (None, 11.7)}}
    plain, best = (
        pc.tours(["earth", "mars", "earth"], 2026, **asked, **how)[0]
        for how in ({"step": 10}, {"dsm": True})
    )
    assert fly_again(best, **asked)["dv_total"] <= plain.dv_total
    assert 400 <= best.stays[0].duration <= 600
    assert best.legs[-1].entry_speed <= 11.7


@pytest.mark.parametrize("own", [{}, {"gm": 62.6, "radius": 470}], ids=["no GM", "GM"])
def test_a_small_body_on_the_way_is_passed_for_next_to_nothing(own):
    orbits = {"parking": 200, "capture": (400, 33000)}
    direct = pc.transfer("earth", "mars", "2026-11-02", "2027-09-08", **orbits)
    r, v = direct.state("2027-04-11")
    rock = pc.body(
        pc.Orbit.from_state(r, v + np.array([3, 0, 4]), "2027-04-11", name="Rock"), **own
    )
    spans = ("2026-10-01", "2026-12-01"), [(100, 250)] * 2
    best = pc.tours(["earth", rock, "mars"], *spans, dsm=True, max_flyby_dv=0, **orbits)[0]
    assert fly_again(best, **orbits)["dv_total"] <= direct.dv_total + 1e-3
    assert (best.route, best.dv_flybys) == ("E-Rock-M", 0)


def test_the_mass_follows_the_rocket_equation_and_beats_that_of_least_delta_v(free):
    def mass(tour):
        burns = fly_again(tour, **JUPITER)
        later = burns["dv_total"] - burns["dv_depart"]
        return (6000 - 145 * tour.c3) * math.exp(-later / (320 * 9.80665e-3))

    best = juno_free(**ROCKET, max_flyby_dv=0)
    assert best.dv_dsm > 0.5
    assert best.delivered_mass == pytest.approx(mass(best), rel=1e-6)
    assert best.delivered_mass > 1.01 * mass(free)
    assert best.dv_total > free.dv_total


def test_without_manoeuvres_too_the_search_for_mass_beats_that_for_delta_v():
    asked = ["earth", "venus", "mars"], 2028, [(100, 400)] * 2
    heavy, cheap = (pc.tours(*asked, step=10, parking=200, **how)[0] for how in (ROCKET, {}))
    weighed = pc.tour(asked[0], cheap.dates, parking=200, **ROCKET)
    assert heavy.delivered_mass > weighed.delivered_mass


def test_a_limit_on_the_launch_mass_holds():
    assert juno_free(**ROCKET, where={"launch_mass": (None, 2000)}).launch_mass <= 2000


def test_manoeuvres_are_printed_drawn_and_saved(tmp_path):
    juno = mission("Juno")
    burn = juno.legs[0].dsm
    assert f"manoeuvre  {burn.date.astype('M8[D]')}" in juno.to_text()
    listed = [text.get_text() for part in juno.plot().child_axes for text in part.texts]
    assert f"Δv {burn.dv:.3f} km/s" in listed
    for suffix in ("json", "csv"):
        juno.save(tmp_path / f"juno.{suffix}")
    saved = json.loads((tmp_path / "juno.json").read_text())
    assert saved["legs"][0]["dsm_impulse"] == burn.impulse.tolist()
    (row,) = csv.DictReader((tmp_path / "juno.csv").read_text().splitlines())
    assert (float(row["leg1_dv_dsm (km/s)"]), row["leg2_dsm_date (TDB)"]) == (burn.dv, "")
    assert float(row["flyby1_b_dot_r (km)"]) == juno.flybys[0].b_dot_r
    assert pickle.loads(pickle.dumps(juno)).to_dict() == saved


def test_without_the_option_it_is_named(capsys):
    assert "dsm=True searches for both" in pc.tour(EEJ, JUNO).to_text()
    assert main(["tour", *EEJ, "--dates", ",".join(JUNO)]) == 0
    assert "--dsm searches for both" in capsys.readouterr().out
    with pytest.raises(pc.PorkchopError, match="give dsm=True"):
        pc.tour(*MISSIONS["Galileo"][:2])
    found = pc.tours(EEJ, 2011, [(600, 800), (800, 1200)], step=20)
    assert "were skipped. dsm=True" in found.to_text()


def test_the_command_gives_the_same_tour(capsys):
    words = f"tour earth earth jupiter --dates {','.join(JUNO)} --dsm --parking 200 --json"
    assert main([*words.split(), "--capture", "4000", "8e6"]) == 0
    assert json.loads(capsys.readouterr().out) == mission("Juno").to_dict()


def test_a_manoeuvre_that_stands_for_the_launch_is_pointed_out():
    waits = pc.tour(["earth", "mars"], ["2026-08-01", "2027-09-07"], dsm=True)
    assert waits.c3 < 0.01
    assert "near Earth takes the place of a burn at that body. Give parking" in waits.to_text()
    assert not mission("Juno").notes
