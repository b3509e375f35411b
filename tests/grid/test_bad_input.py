"""Each mistake gets one line that names the cause and what would work."""

import astropy.units as u
import numpy as np
import pytest

import porkchop as pc

GOOD = {
    "origin": "earth",
    "target": "mars",
    "depart": ("2026-09-01", "2027-01-29"),
    "arrive": ("2027-03-30", "2028-03-29"),
}
ROCK = pc.Orbit.from_elements(a=2e8, name="rock")
DAYS = np.arange("2026-09-01", "2026-09-09", dtype="datetime64[D]")


def refused(pattern, call, **arguments):
    with pytest.raises(pc.PorkchopError, match=pattern) as error:
        call(**arguments)
    assert "\n" not in str(error.value)


OPTIONS = [
    ({"target": "marz"}, "mars"),
    ({"target": "sun"}, "central body|centre|center"),
    ({"center": "earth"}, "central body|centre|center"),
    ({"target": pc.Orbit.from_elements(a=7000, center="earth"), "center": "sun"}, "earth"),
    ({"origin": ROCK, "target": pc.Orbit.from_elements(a=3e8, mu=1.3e11)}, "same mu"),
    ({"tof": 200}, "arrive or tof, not both"),
    ({"max_revs": -1}, "max_revs must be a whole number"),
    ({"max_revs": 10**9}, "from 0 to"),
    ({"revs": 1.5}, "revs must be a whole number"),
    ({"revs": 1, "max_revs": 2}, "not both"),
    ({"revs": 1, "branch": "left"}, "'short-period' or 'long-period'"),
    ({"branch": "long-period"}, "revs=1"),
    ({"prograde": "no"}, "True or False"),
    ({"parking": -1}, "parking must be one altitude"),
    ({"parking": float("nan")}, "parking must be one altitude"),
    ({"parking": (300, 200)}, "parking must have the periapsis first"),
    ({"parking": 3 * u.s}, "parking must be in km"),
    ({"capture": "orbit"}, "'flyby'"),
    ({"capture": (1, 2, 3)}, "periapsis, apoapsis"),
    ({"capture": ((1, 2), 3)}, "capture must be one altitude"),
    ({"capture": (33000, 400)}, r"give \(400, 33000\)"),
    ({"origin": ROCK, "parking": 200}, "parking needs the GM and radius of 'rock'"),
    ({"target": ROCK, "capture": 10}, "capture needs the GM and radius of 'rock'"),
    ({"target": ROCK, "entry_altitude": 10}, "entry_altitude needs the GM"),
]
SWEEPS = [
    ({"depart": ("2027-01-29", "2026-09-01")}, "depart span is reversed: give 2026-09-01 first"),
    ({"arrive": None, "tof": (500, 100)}, "tof span is reversed"),
    ({"arrive": None, "tof": (-50, 0)}, "tof must include a positive flight time"),
    ({"arrive": None, "tof": (100, float("inf"))}, "finite"),
    ({"arrive": None, "tof": (100, 1e12), "shape": 3}, "tof"),
    ({"arrive": ("2025-01-01", "2026-01-01")}, "No arrival is after a departure"),
    ({"arrive": ("2650-01-01", "2651-01-01")}, "2650-01-25"),
    ({"depart": ("03/04/2027", "2027-05-01")}, "ambiguous"),
    ({"depart": DAYS[::-1]}, "must increase, but 2026-09-07 follows 2026-09-08"),
    ({"depart": DAYS[:0]}, "depart must be a span"),
    ({"depart": DAYS.reshape(2, 4)}, "one-dimensional"),
    ({"depart": 3000, "arrive": None}, "1549-12-31 to 2650-01-25"),
    ({"depart": 2026, "arrive": None, "tof": -5}, "tof must include a positive flight time"),
    ({"depart": 2035}, "no transfer that leaves in 2035"),
    *(({"step": step}, "step must be a positive") for step in (0, -1, np.nan, np.inf, "0h")),
    ({"step": "fast"}, "step must be"),
    ({"step": (1, 2, 3)}, "one for each of two axes"),
    ({"step": 1e-9}, "would fit"),
    ({"step": 1, "shape": 10}, "step or shape, not both"),
    ({"shape": (10, 0)}, "whole numbers"),
    ({"shape": (10.5, 10)}, "whole numbers"),
    ({"shape": (1, 10)}, "2 or more"),
    ({"shape": 10, "depart": DAYS}, "lists 8"),
    ({"threads": 0}, "threads must be"),
    ({"target": "EARTH"}, "both Earth, so the cheapest transfer is to stay"),
    ({"target": "earth", "depart": 2026, "arrive": None}, "both Earth"),
]


@pytest.mark.parametrize(("change", "pattern"), OPTIONS + SWEEPS)
def test_sweep(change, pattern):
    refused(pattern, pc.sweep, **GOOD | change)


@pytest.mark.parametrize(
    ("change", "pattern"),
    [
        *OPTIONS[::4],
        ({"arrive": None}, "needs arrive, a date, or tof"),
        ({"arrive": "2026-10-31"}, "must be after the departure"),
        ({"arrive": None, "tof": -3}, "tof must include a positive flight time"),
        ({"depart": GOOD["depart"]}, "one value of depart"),
        ({"depart": 2026}, "a whole year, use sweep"),
        ({"revs": 2}, r"revs=2 needs [\d.]+ days .* number of revolutions to 0"),
    ],
)
def test_transfer(change, pattern):
    single = GOOD | {"depart": "2026-10-31", "arrive": "2027-08-19"}
    refused(pattern, pc.transfer, **single | change)


@pytest.mark.parametrize(
    ("limits", "pattern"),
    [
        ({"c4": (0, 1)}, "no quantity 'c4'"),
        ({"vinf_arive": 3}, "Did you mean 'vinf_arrive'"),
        ({"c3": (20, 10)}, r"reversed: give \(10, 20\)"),
        ({"c3": (1, 2, 3)}, "not a list of 3"),
        ({"c3": (np.nan, 20)}, "one number or None"),
        ({"c3": (np.inf, None)}, "must be finite"),
        ({"c3": "low"}, "a number of km"),
        ({"c3": 15}, "the nearest is"),
        ({"c3": set()}, "c3"),
        ({"rla": (np.inf, 3)}, "must be finite"),
        ({"dla": (None, 3 * u.km)}, "must be in deg"),
        ({"type": "IIII"}, "'I', 'II'"),
        ({"type": 0}, "'I', 'II'"),
        ({"revs": 0.5}, "whole number"),
        ({"below_surface": "maybe"}, "True or False"),
        ({"depart": ("soon", None)}, "depart"),
    ],
)
def test_where(mars, limits, pattern):
    refused(pattern, mars.where, **limits)


def test_questions_with_no_answer(mars):
    refused("Did you mean 'c3'", mars.best, name="C3")
    rock = pc.sweep(**GOOD | {"target": ROCK}, step=50)
    assert "entry_speed" not in rock.quantities and "entry_speed" not in rock.best().to_dict()
    refused("entry_speed needs the GM", rock.best, name="entry_speed")
    home = pc.sweep(**GOOD | {"origin": "mars", "target": "earth"}, step=50)
    refused("No transfer has a value for sun_earth_angle", home.best, name="sun_earth_angle")
    refused("slice a quantity", mars.__getitem__, key=(slice(5), 0))
    blank = pc.sweep(**GOOD, step=50, revs=9)
    refused("No cell has a transfer", blank.best)
    refused("No cell has a transfer", blank.best_per_type)
    assert "No transfer" in repr(blank)
    with pytest.raises(AttributeError, match="Did you mean 'dla'"):
        _ = mars.dlaa


def test_a_body_may_return_to_itself_after_more_than_its_year():
    grid = pc.sweep("earth", "earth", GOOD["depart"], tof=(400, 700), step=20)
    assert grid.best().c3 > 1


@pytest.mark.parametrize("search", [pc.sweep, pc.transfer, pc.windows])
@pytest.mark.parametrize(
    ("origin", "target", "missing"),
    [
        ("moon", "mars", "earth"),
        (pc.Orbit.from_elements(a=4e5, center="earth"), "mars", "sun"),
    ],
)
def test_an_end_that_goes_round_something_else_gets_a_warning(search, origin, target, missing):
    with pytest.warns(pc.PorkchopWarning, match=f"ignores the gravity of '{missing}'"):
        search(origin, target, "2026-10-31", tof=200)


def test_an_asteroid_does_not_borrow_the_mass_of_the_moon_that_shares_its_name():
    def capture_at(name):
        target = pc.Orbit.from_elements(a=2.28e8, name=name)
        return pc.transfer("earth", target, "2026-10-31", tof=300, capture=400)

    with pytest.raises(pc.PorkchopError, match="GM and radius of 'Europa'"):
        capture_at("Europa")
    textbook = capture_at("Mars")
    assert textbook.dv_arrive != textbook.vinf_arrive


def test_a_cell_outside_the_grid_and_a_date_as_the_objective():
    grid = pc.sweep(**GOOD, shape=(3, 4))
    assert grid[-3, -1] == grid[0, 3]
    with pytest.raises(IndexError, match=r"no cell \[3, 0\] in a grid of 3 × 4"):
        grid[3, 0]
    with pytest.raises(pc.PorkchopError, match="arrive is a date"):
        grid.best("arrive")
