"""Tours that pass a body with no mass. Their search is set beside brute force in test_tours.py."""

import json

import numpy as np
import pytest

import porkchop as pc
from tests.tours.brute_force import every_tour

DATES = ["2026-11-02", "2027-04-11", "2027-09-08"]
ORBITS = {"parking": 200, "capture": (400, 33000)}


@pytest.fixture(scope="module")
def direct():
    return pc.transfer("earth", "mars", DATES[0], DATES[2], **ORBITS)


@pytest.fixture(scope="module")
def rock(direct):
    """An asteroid that crosses the direct transfer's path, at 5 km/s, just as the craft does."""
    r, v = direct.state(DATES[1])
    return pc.Orbit.from_state(r, v + np.array([3.0, 0.0, 4.0]), DATES[1], name="Rock")


def test_a_body_on_the_way_is_passed_for_nothing(direct, rock):
    tour = pc.tour(["earth", rock, "mars"], DATES, **ORBITS)
    (flyby,) = tour.flybys
    assert (flyby.vinf_in, flyby.dv) == pytest.approx((5, 0), abs=1e-8)
    assert tour.dv_total == pytest.approx(direct.dv_total, abs=1e-8)
    assert tour.feasible


def test_refining_finds_the_pass_that_costs_nothing(direct, rock):
    spans = {"depart": ("2026-10-20", "2026-11-20"), "tof": [(135, 190), (127, 180)], "step": 7}
    rough, fine = (
        pc.tours(["earth", rock, "mars"], **spans, **ORBITS, refine=refine)[0]
        for refine in (False, True)
    )
    assert rough.dv_total > direct.dv_total + 0.05
    assert fine.dv_total <= direct.dv_total + 1e-5


def test_with_a_flyby_too_low_the_pass_still_chooses_its_arcs_by_its_own_price(rock):
    bodies, days = ["earth", rock, "earth", "mars"], [0, 900, 0, 800, 0, 900]
    spans = [(n, n) if n or not place else None for place, n in enumerate(days)]
    every = every_tour(bodies, DATES[0], spans, 1, max_revs=1, min_altitude=-np.inf)
    dates = np.datetime64(DATES[0]) + np.cumsum(days)[[0, 1, 3, 5]]
    tour = pc.tour(bodies, dates, max_revs=1, min_altitude=1e9)
    assert not tour.feasible
    assert tour.dv_total == pytest.approx(every["dv_total"].min(), rel=1e-9)


def test_a_pass_shows_no_distance(rock):
    tour = pc.tour(["earth", rock, "mars"], [DATES[0], "2027-04-20", DATES[2]])
    notes = [text.get_text() for text in tour.plot().texts]
    flyby = tour.flybys[0]
    (note,) = (note for note in notes if note.startswith("Flyby of Rock"))
    assert note.endswith(f"v∞ {flyby.vinf_in:.2f} km/s\nΔv {flyby.dv:.3f} km/s")
    assert "nan" not in tour.to_text().lower()
    assert json.loads(json.dumps(tour.to_dict(), allow_nan=False))["flybys"][0]["altitude"] is None
