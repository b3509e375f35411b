"""A bare year frames its opportunity."""

import numpy as np
import pytest
from pytest import approx

import porkchop as pc
from porkchop.model.mission import find_bodies, read_mission
from porkchop.model.pair import Pair

AU, DAY = 149597870.7, 86400
ECCENTRIC = pc.Orbit.from_elements(
    a=1.458 * AU, e=0.223, i=10.8, raan=304, argp=179, M=200, epoch="2020-01-01", name="eccentric"
)
COMET = pc.Orbit.from_elements(
    a=3.46 * AU, e=0.65, i=3.9, raan=36, argp=22, M=255, epoch="2020-01-01", name="comet"
)


def year_of(date):
    return date.astype("datetime64[Y]").astype(int) + 1970


class Excerpt:
    """Mars over a span of dates, and an error outside it."""

    name, center = "excerpt", "sun"

    def __init__(self, *span):
        self.span = tuple(np.array(span, "datetime64[us]"))

    def state(self, dates):
        assert self.span[0] <= dates.min() and dates.max() <= self.span[1]
        return pc.body("mars").state(dates)


@pytest.mark.parametrize("year", [2026, "2026", np.int64(2026)])
def test_mars_2026(year):
    best = pc.sweep("earth", "mars", year).best()
    assert (best.depart, best.arrive) == (np.datetime64("2026-10-31"), np.datetime64("2027-08-20"))


# NASA/TM-2010-216764. Its 2045 opportunity is lowest in January 2046.
@pytest.mark.parametrize(
    ("year", "c3"),
    [(2028, 8.928), (2031, 8.237), (2033, 7.781), (2035, 10.19), (2037, 14.84), (2039, 12.17),
     (2041, 9.818), (2043, 8.969), (2046, 8.587)],
)  # fmt: skip
def test_frames_hold_the_handbooks_minima(year, c3):
    grid = pc.sweep("emb", "mars", year, step=1).where(tof=(100, 500))
    assert grid.best().c3 == approx(c3, rel=0.001)


@pytest.mark.parametrize(
    ("origin", "target", "year"),
    [
        *(("earth", target, 2029) for target in ("mercury", "venus")),
        *(("earth", target, 2030) for target in ("jupiter", "saturn", ECCENTRIC, COMET)),
        ("mars", "earth", 2028),
        ("jupiter", "earth", 2031),
        ("venus", "mercury", 2027),
    ],
    ids=lambda value: getattr(value, "name", None),
)
def test_both_lobes_are_in_view_and_nothing_that_year_is_better(origin, target, year):
    grid = pc.sweep(origin, target, year)
    lobes = grid.best_per_type()
    assert list(lobes) == [1, 2]
    for best in lobes.values():
        for date, axis in ((best.depart, grid.depart), (best.arrive, grid.arrive)):
            assert 0.02 < (date - axis[0]) / (axis[-1] - axis[0]) < 0.98
    assert year_of(grid.best().depart) == year
    whole = pc.sweep(origin, target, (f"{year}-01-01", f"{year}-12-31"))
    assert grid.best().c3 <= 1.02 * whole.best().c3  # The two grids have different points.


@pytest.mark.parametrize(
    ("target", "year", "then"), [("mars", 2027, 2028), ("mars", 2029, 2031), ("venus", 2025, 2026)]
)
def test_a_year_with_none_takes_the_next_and_says_so(target, year, then):
    with pytest.warns(pc.PorkchopWarning, match=f"no launch opportunity in {year}.* in {then}-"):
        assert year_of(pc.sweep("earth", target, year).best().depart) == then


@pytest.mark.parametrize("target", ["uranus", "neptune", "pluto"])
def test_beyond_saturn_both_lobes_are_framed_at_flyable_times(target):
    grid = pc.sweep("earth", target, 2030)
    assert 6 < grid.tof.min() / 365.25 < grid.tof.max() / 365.25 < 21
    lobes = grid.best_per_type()
    assert lobes[1].edge is None and lobes[2].edge == "longest flight"
    whole = pc.sweep("earth", target, ("2030-01-01", "2030-12-31")).best_per_type()
    assert [best.c3 for best in lobes.values()] == approx([whole[1].c3, whole[2].c3], rel=1e-3)


def test_a_passing_visitor_is_framed_in_its_year_and_not_chased_in_the_next():
    visitor = pc.Orbit.from_elements(q=1.36 * AU, e=6.1, i=175, raan=322, argp=128, tp="2025-10-29")
    year = pc.sweep("earth", visitor, ("2025-01-01", "2025-12-31"), tof=(50, 1000))
    assert pc.sweep("earth", visitor, 2025).best().c3 <= 1.02 * year.best().c3


def test_a_given_second_axis_is_kept():
    fast = pc.sweep("earth", "jupiter", 2030, tof=(400, 600))
    assert fast.tof_axis[[0, -1]].tolist() == [400, 600]
    assert "departure" not in fast.best().edge
    fixed = pc.sweep("earth", "mars", 2026, "2027-08-20")
    assert fixed.shape[1] == 1 and fixed.best().c3 == approx(9.1835, abs=2e-3)


def test_revolutions_are_framed_too():
    lobes = pc.sweep("earth", "mars", 2026, revs=1).best_per_type()
    assert list(lobes) == [3, 4] and not any(best.edge for best in lobes.values())


def test_a_frame_keeps_within_a_table():
    grid = pc.sweep("earth", Excerpt("2027-07-01T03:00", "2027-10-01T15:00"), 2026)
    assert grid.best().c3 == approx(9.1835, abs=1e-3)
    cut = pc.sweep("earth", Excerpt("2027-01-01", "2027-09-01"), 2027)
    assert cut.depart[-1] > np.datetime64("2027-01-01") and cut.best().edge
    with pytest.raises(pc.PorkchopError, match="cover 2027-01-01 to 2027-09-01"):
        pc.sweep("earth", Excerpt("2027-01-01", "2027-09-01"), 2030)


def test_satellites_are_framed_in_minutes():
    low, high = (pc.Orbit.from_elements(a=a, center="earth") for a in (6678, 42164))
    hohmann = 2.4258 + 1.4668  # By the vis-viva equation.
    best = pc.sweep(low, high, 2026).best()
    assert best.dv_total == approx(hohmann, abs=2e-3) and best.edge is None


def test_listed_flight_times_frame_an_opportunity_in_another_year():
    with pytest.warns(pc.PorkchopWarning, match="no launch opportunity in 2027"):
        grid = pc.sweep("earth", "mars", 2027, where={"tof": {200, 300}})
    assert grid.tof_axis.tolist() == [200, 300]
    assert year_of(grid.best().depart) == 2028


def test_an_objective_that_rewards_long_flights_keeps_the_years_opportunity():
    grid = pc.sweep("earth", "mars", 2028, minimize="dv_total - tof / 100")  # With no warning.
    best = grid.best()
    wide = pc.sweep("earth", "mars", ("2028-01-01", "2029-12-31"), tof=(100, 7500), step=5)
    assert best.dv_total - best.tof / 100 <= np.nanmin(wide.dv_total - wide.tof / 100) + 0.01
    assert best.depart < np.datetime64("2030") and best.edge == "longest flight"
    assert "Flights longer than 20.5 yr were not searched" in str(best)


def test_an_objective_that_rewards_short_flights_keeps_it_too():
    best = pc.sweep("earth", "mars", 2026, minimize="dv_total + tof").best()
    wide = pc.sweep("earth", "mars", ("2026-01-01", "2027-12-31"), tof=(20, 120), step=1)
    assert best.dv_total + best.tof == approx(np.nanmin(wide.dv_total + wide.tof), abs=0.01)


def test_a_pairs_time_scales():
    bodies, options = find_bodies(["emb", "mars"], {})
    pair = Pair.at(bodies, read_mission(*bodies, options), 0.0)
    assert pair.synodic_period / DAY == approx(779.94, abs=0.2)
    assert pair.flight_times() == (100 * DAY, 500 * DAY)
