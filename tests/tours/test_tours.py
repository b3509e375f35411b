"""The search, against brute force on small lattices and against the Grand Tour."""

import functools
import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

import porkchop as pc
from porkchop.base import memory
from tests.tours.brute_force import every_tour
from tests.tours.test_tour import GRAND, VOYAGER

GRAND_FLIGHTS = [(400, 1000), (500, 1500), (1200, 2200), (1000, 1800)]
LIMITS = ("max_c3", "max_vinf_arrive", "max_flyby_dv", "max_duration")
ROCK = pc.Orbit.from_elements(a=1.9e8, e=0.15, i=3, nu=135, epoch="2027-03-01", name="Rock")

# Bodies, the first launch, spans (launch, then flights and stays), the step and other options.
CASES = {
    "outer": (GRAND[:4], "1977-07-01",
        [(0, 160), (600, 800), None, (700, 900), None, (1500, 1700)], 40, {}),
    "inner": (["earth", "venus", "mercury"], "1973-10-01",
        [(0, 70), (70, 130), None, (40, 90)], 5, {}),
    "revolutions": (["earth", "venus", "mars"], "2002-06-01",
        [(0, 120), (350, 530), None, (600, 810)], 30, {"max_revs": 1}),
    "stay": (["earth", "mars", "venus", "earth"], "2026-09-01",
        [(0, 120), (210, 330), (30, 150), (150, 330), None, (120, 240)], 30, {}),
    "asteroid": (["earth", ROCK, "mars"], "2026-09-01",
        [(0, 120), (80, 220), None, (80, 260)], 20, {}),
}  # fmt: skip


def search(case, **options):
    bodies, first, spans, step, usual = CASES[case]
    depart = (first, np.datetime64(first) + np.timedelta64(spans[0][1], "D"))
    stay = {place: span for place, span in enumerate(spans[2::2], 1) if span}
    orbits = {"parking": 200, "capture": (500, 20_000)} | ({"stay_orbit": 400} if stay else {})
    return pc.tours(bodies, depart, spans[1::2], step=step, stay=stay, **usual | orbits | options)


@functools.cache
def brute_force(case):
    bodies, first, spans, step, usual = CASES[case]
    orbits = [(200, 200), *[(400, 400)] * (len(bodies) - 2), (500, 20_000)]
    return every_tour(bodies, first, spans, step, orbits=orbits, **usual)


def binding(case, names):
    """A limit that cuts the optimum, or several that each cut some tours; and the costs left."""
    every = brute_force(case)
    cost, limits = every["dv_total"], {}
    for name in names:
        values = np.unique(every[name][np.isfinite(cost)].round(9))
        below = values[values < every[name][cost.argmin()] - 1e-6]
        # Halfway to the next value, so that rounding decides nothing.
        at = int(0.8 * len(below if len(names) == 1 else values))
        limits[name] = (values[max(at - 1, 0)] + values[max(at, 1)]) / 2
        cost = np.where(every[name] <= limits[name], cost, np.inf)
    return limits, cost


@pytest.mark.parametrize("names", [(), *((name,) for name in LIMITS), LIMITS], ids="+".join)
@pytest.mark.parametrize("case", CASES)
def test_the_search_and_its_map_equal_brute_force(case, names):
    every, step = brute_force(case), CASES[case][3]
    limits, cost = binding(case, names)
    found = search(case, **limits)
    assert found[0].dv_total == pytest.approx(cost.min(), rel=1e-9)

    costs = found.cost_map()
    expected = np.full(costs.dv_total.shape, np.nan)
    cells = np.array([every["launch"], every["max_duration"] - costs.duration[0]]) / step
    np.fmin.at(expected, tuple(cells.astype(int)[:, cost < np.inf]), cost[cost < np.inf])
    np.testing.assert_allclose(costs.dv_total, expected, rtol=1e-9)
    for tour in found:
        assert tour.feasible
        assert tour.dv_total == pytest.approx(np.nanmin(expected[costs.depart == tour.depart]))


def test_the_best_tour_may_take_an_arc_that_is_not_its_cells_cheapest():
    every = brute_force("revolutions")
    tour = search("revolutions", parking=200)[0]
    solutions = [2 * leg.revs - (leg.branch == "short-period") for leg in tour.legs]
    assert solutions == every["solutions"][:, every["dv_total"].argmin()].tolist()
    assert any(solutions)
    options = {"max_revs": 1, "max_flyby_dv": 0.02}
    for leg in search("revolutions", **options)[0].legs:
        alone = pc.transfer(leg.origin, leg.target, leg.depart, leg.arrive, max_revs=1)
        if (alone.revs, alone.branch) != (leg.revs, leg.branch):
            return
    pytest.fail("every leg took its cell's cheapest arc")


@pytest.fixture(scope="module")
def grand_tour():
    return pc.tours(GRAND, (1975, 1980), GRAND_FLIGHTS, step=5)


def test_the_grand_tour_lists_late_summer_1977_no_dearer_than_voyager(grand_tour):
    (tour,) = (t for t in grand_tour if "1977-08-01" < str(t.depart) < "1977-09-22")
    assert tour.dv_total <= pc.tour(GRAND, VOYAGER).dv_total
    assert tour.dv_total == pytest.approx(pc.tour(GRAND, tour.dates).dv_total, rel=1e-12)
    assert tour.edge == "longest flight to Neptune"


def test_opportunities_are_ranked_and_a_synodic_period_apart(grand_tour):
    assert (np.diff(grand_tour["dv_total"]) >= 0).all()
    gaps = np.diff(np.sort(grand_tour["depart"])) / np.timedelta64(1, "D")
    assert gaps == pytest.approx([399] * 5, abs=10)
    assert grand_tour[1:]["flyby2_altitude"][0] == grand_tour[1].flybys[1].altitude


def test_threads_change_nothing():
    spans = {"depart": 1977, "tof": GRAND_FLIGHTS[:3], "step": 10}
    one, three = (pc.tours(GRAND[:4], **spans, threads=n).to_dict() for n in (1, 3))
    assert one == three


def test_default_spans_hold_the_tours_that_were_flown():
    mariner = ["1973-11-03", "1974-02-05", "1974-03-29"]
    for bodies, dates in ((GRAND, VOYAGER), (["earth", "venus", "mercury"], mariner)):
        flown = pc.tour(bodies, dates)
        found = pc.tours(bodies, dates[0])
        for leg, (shortest, longest) in zip(flown.legs, found.tof_spans, strict=True):
            assert shortest < leg.tof < longest


@pytest.mark.parametrize("names", [(), *((name,) for name in LIMITS)], ids="+".join)
@pytest.mark.parametrize("case", CASES)
def test_refining_gains_and_keeps_every_span_and_limit(case, names):
    limits, cost = binding(case, names)
    tour = search(case, refine=True, **limits)[0]
    assert tour.feasible
    assert tour.dv_total < cost.min()
    largest = max(flyby.dv for flyby in tour.flybys)
    values = dict(zip(LIMITS, (tour.c3, tour.vinf_arrive, largest, tour.duration), strict=True))
    assert all(values[name] <= most for name, most in limits.items())
    _, first, spans, *_ = CASES[case]
    days = np.diff(np.hstack([np.datetime64(first), *tour.dates])) / np.timedelta64(1, "D")
    for value, (low, high) in zip(days, filter(None, spans), strict=True):
        assert low - 1e-9 <= value <= high + 1e-9


def test_a_simplex_search_cannot_better_a_refined_tour():
    bodies = CASES["inner"][0]
    tour = search("inner", refine=True)[0]

    def cost(days):
        dates = np.array(tour.dates) + (days * 86400e6).astype("timedelta64[us]")
        near = pc.tour(bodies, dates, parking=200, capture=(500, 20_000))
        return near.dv_total if near.feasible else np.inf

    assert tour.edge is None
    simplex = np.vstack([np.zeros(3), 0.1 * np.eye(3)])
    found = minimize(
        cost, simplex[0], method="Nelder-Mead", options={"initial_simplex": simplex, "maxfev": 60}
    )
    assert found.fun > tour.dv_total - 1e-6


def test_whole_year_returns_and_riding_along_are_never_chosen():
    bodies = ["earth", "earth", "jupiter"]
    found = pc.tours(bodies, 2030, [(300, 800), (800, 900)], step=5, max_revs=[2, 0], refine=True)
    for tour in found:
        assert abs((tour.legs[0].tof + 100) % 365.25 - 100) > 1.9
        assert tour.vinf_depart > 0.29
    with pytest.raises(pc.PorkchopError, match=r"leg 1 \(Earth to Earth\).*no defined plane"):
        pc.tours(bodies, 2030, [(730, 731), (800, 900)], step=1)


def test_a_body_from_a_file_ends_a_tour_or_is_stayed_at(samples):
    bennu = pc.body(samples / "mpc/NEA.txt", "Bennu")
    tour = pc.tours(["earth", "venus", bennu], 2018, step=10)[0]
    last = pc.transfer("venus", bennu, *tour.dates[1:])
    assert (tour.bodies[-1], tour.vinf_arrive) == (bennu.name, pytest.approx(last.vinf_arrive))
    visit = pc.tours(["earth", bennu, "earth"], 2018, stay={"bennu": (100, 200)}, step=10)[0]
    assert 100 <= visit.stays[0].duration <= 200


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_c3": 5}, "max_c3=5 rules out the last one. The cheapest tour has c3 = 106"),
        ({"max_c3": 200, "max_vinf_arrive": 1}, "max_vinf_arrive=1 rules.*within max_c3=200 has"),
        ({"max_flyby_dv": 1e-9}, "max_flyby_dv=1e-09 rules"),
        ({"max_duration": 2800, "max_flyby_dv": 0.2}, "max_duration=2800 rules"),
        ({"min_altitude": {"saturn": 1e7}}, r"flyby of Saturn above 10,000,000 km can turn leg 2"),
    ],
)
def test_with_no_tour_the_error_names_what_removed_the_last(options, message):
    with pytest.raises(pc.PorkchopError, match=message):
        search("outer", **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tof": [(400, 1000)]}, "tof has 1 span, and Earth to Jupiter to Saturn has 2 legs"),
        ({"tof": (400, 1000)}, "tof must list a span .* for each of the 2 legs"),
        ({"tof": [None, (900, 500)]}, r"leg 2 \(Jupiter to Saturn\): The tof span is rev"),
        ({"tof": [None, (1, 2, 3)]}, "must be a span"),
        ({"tof": [None, (-5, 500)]}, "cannot be negative"),
        ({"tof": [None, (0, 0)]}, "must include a positive flight time"),
        ({"depart": (1980, 1975)}, "depart span is reversed"),
        ({"depart": ["1977-01-01", "1977-02-01", "1977-04-01"]}, "cannot take a list of dates"),
        ({"depart": 2649}, "2650"),
        *(({"step": step}, "step must be a positive time") for step in (0, -1, np.nan)),
        ({"step": (1, 2)}, "step must be one value"),
        ({"step": "1min"}, r"needs .* of memory.*A step of \S+ would fit"),
        ({"step": 1e-300}, "step must be a microsecond or more"),
        ({"stay": {"earth": (1, 2)}}, "stay names 'earth'.*'jupiter'"),
        ({"stay": (9, 2)}, "stay at Jupiter is reversed"),
        ({"max_c3": np.nan}, "max_c3 must be one number"),
        ({"max_duration": 0}, "none of those meets max_duration=0"),
        ({"max_duration": "2y"}, "add up to 900 to 2500 days.*max_duration=730.5"),
    ],
)
def test_refusals_come_before_any_solve(options, message, monkeypatch):
    monkeypatch.delattr("porkchop.flybys.tour_search.solve_leg")
    with pytest.raises(pc.PorkchopError, match=message):
        pc.tours(GRAND[:3], **{"depart": 1977, "tof": GRAND_FLIGHTS[:2]} | options)


def test_a_map_too_large_for_memory_is_refused(grand_tour, monkeypatch):
    monkeypatch.setattr(memory, "_machine", lambda: 1e6)
    with pytest.raises(pc.PorkchopError, match="costs by arrival date, at a step of 5d, needs"):
        grand_tour.cost_map()


def test_a_tour_among_moons_is_the_best_of_every_itinerary():
    start, hour = np.datetime64("2030-01-07T19"), np.timedelta64(1, "h")
    orbits = [("callisto", 1882700, 0), ("ganymede", 1070400, 100), ("europa", 671100, 200)]
    moons = [
        pc.Orbit.from_elements(a=a, i=25, nu=nu, center="jupiter", name=name, epoch="2030-01-01")
        for name, a, nu in orbits
    ]
    hours = itertools.product([0, 6, 12], [144, 150, 156], [120, 126, 132])
    every = [pc.tour(moons, start + hour * np.cumsum(each)) for each in hours]
    flights = [("144h", "156h"), ("120h", "132h")]
    found = pc.tours(moons, (start, start + 12 * hour), flights, step="6h", max_vinf_arrive=1e200)
    assert not all(tour.feasible for tour in every)
    assert found[0].dv_total == pytest.approx(min(t.dv_total for t in every if t.feasible))


def test_default_flights_to_the_moon_hold_the_hohmann_time():
    low = pc.Orbit.from_elements(a=6678, center="earth", epoch="2030-01-01")
    ((shortest, longest),) = pc.tours([low, "moon"], "2030-01-01", step="6h").tof_spans
    assert shortest < pc.twobody.hohmann(6678, 384400, "earth").tof / 86400 < longest


@pytest.mark.parametrize("days", [(None, 1500), (1900, None), (1700, 1720)], ids=str)
@pytest.mark.parametrize("more", [{}, {"max_flyby_dv": 0.3, "max_c3": 30}, {"stay": {1: (0, 200)}}])
def test_with_a_limit_on_duration_each_tour_is_the_best_that_the_map_shows(days, more):
    bodies, flights = ["earth", "venus", "earth", "mars"], [(90, 800), (90, 800), (120, 900)]
    options = {"step": 15, "max_revs": 1, "parking": 200, "where": {"duration": days}, **more}
    found = pc.tours(bodies, (2030, 2034), flights, **options, threads=1)
    costs = found.cost_map()
    assert found[0].dv_total == pytest.approx(np.nanmin(costs.dv_total), rel=1e-12)
    for tour in found:
        assert (days[0] or 0) <= tour.duration <= (days[1] or np.inf)
        row = costs.dv_total[costs.depart == tour.depart]
        assert tour.dv_total == pytest.approx(np.nanmin(row), rel=1e-12)
    assert (
        found.to_dict() == pc.tours(bodies, (2030, 2034), flights, **options, threads=3).to_dict()
    )
