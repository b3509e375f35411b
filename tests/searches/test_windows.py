import tracemalloc

import numpy as np
import pytest

import porkchop as pc

DAY = np.timedelta64(1, "D")
TWENTY_YEARS = ("2026-01-01", "2046-06-01")

# The lowest C3 of each opportunity from 2026 to 2045, in NASA/TM-2010-216764.
HANDBOOK = [9.144, 8.928, 8.237, 7.781, 10.19, 14.84, 12.17, 9.818, 8.969, 8.587]


def bests(origin, target, depart, **options):
    return pc.windows(origin, target, depart, **options).best(by="opportunity")


def dates(table):
    return [str(date)[:10] for date in table["depart"]]


def test_the_ten_mars_opportunities_of_the_handbook():
    table = pc.windows("emb", "mars", depart=TWENTY_YEARS, tof=(100, 500), minimize="c3")
    assert [(row.opportunity, row.type) for row in table] == [
        (number, kind) for number in range(1, 11) for kind in (1, 2)
    ]
    best = table.best(by="opportunity")
    assert table.opportunities == len(best) == 10
    assert best["c3"] == pytest.approx(HANDBOOK, rel=1e-3)
    assert list(best["type"]) == [2, 2, 2, 2, 1, 2, 2, 2, 2, 2]
    assert (dates(best)[4], dates(best)[9]) == ("2035-06-23", "2046-01-24")
    assert not table["on_edge"].any()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"minimize": "dv_total", "tof": (150, 700)},
        {"minimize": "vinf_arrive"},
        {"minimize": "tof", "where": {"c3": (None, 25)}},
        {"where": {"dla": (-5, 5)}},
        {"where": {"type": 1}},
    ],
)
def test_neither_the_moon_nor_a_limit_splits_an_opportunity(options):
    assert len(bests("earth", "mars", TWENTY_YEARS, step=(1, 4), **options)) == 10


@pytest.mark.parametrize(
    ("origin", "target", "synodic", "years"),
    [
        ("earth", "venus", 583.9, (2026, 2040)),
        ("earth", "mercury", 115.9, (2026, 2030)),
        ("mercury", "earth", 115.9, (2026, 2028)),
        ("earth", "jupiter", 398.9, (2026, 2040)),
        ("earth", "neptune", 367.5, (2026, 2033)),
        ("mars", "earth", 779.9, (2026, 2045)),
    ],
)
def test_a_planet_has_one_opportunity_each_synodic_period(origin, target, synodic, years):
    table = bests(origin, target, years)
    table = table[["departure" not in (edge or "") for edge in table["edge"]]]
    ends = np.array([f"{years[0]}-01-01", f"{years[1]}-12-31"], "M8[D]")
    gaps = np.diff(table["depart"]) / DAY / synodic
    assert ((gaps > 0.6) & (gaps < 1.4)).all()
    assert abs(len(table) - (ends[1] - ends[0]) / DAY / synodic) < 1


def test_two_valleys_of_mercury_half_a_synodic_period_apart_stay_two():
    span = ("2028-09-01", "2029-12-01")
    lowest = np.nanmin(pc.sweep("earth", "mercury", span, step=2).dv_total, axis=1)
    months = np.lib.stride_tricks.sliding_window_view(lowest, 15)
    table = bests("earth", "mercury", span, step=2, minimize="dv_total")
    assert list(table["dv_total"]) == [month[7] for month in months if month.argmin() == 7]
    assert [date[:7] for date in dates(table)] == ["2028-10", "2029-03", "2029-05", "2029-10"]


@pytest.mark.parametrize(("target", "step", "apart"), [("mercury", 2, 90), ("neptune", 20, 330)])
def test_one_valley_of_arrival_speed_is_listed_once(target, step, apart):
    table = bests("earth", target, (2026, 2028), minimize="vinf_arrive", step=(2, step))
    assert np.diff(table["depart"]).min() > apart * DAY


def test_an_eccentric_asteroid_offers_a_chance_each_year():
    """Its synodic period is eight years, but Earth passes near its orbit every spring."""
    rock = pc.Orbit.from_elements(
        a=1.38e8, e=0.19, i=3.3, raan=204, argp=127, M=100, epoch="2026-01-01"
    )
    table = bests("earth", rock, (2028, 2032), tof=(60, 560), step=2, minimize="dv_total")
    assert [date[:4] for date in dates(table)] == ["2028", "2029", "2030", "2031", "2032"]


def test_the_ends_of_the_span_make_no_false_opportunity():
    table = bests("earth", "mars", ("2027-04-01", "2030-06-01"), step=2)
    assert [date[:4] for date in dates(table)] == ["2028"]


def test_a_poor_opportunity_near_the_end_is_kept_and_is_not_on_the_edge():
    table = bests("earth", "mars", ("2033-01-01", "2037-10-01"))
    assert dates(table) == dates(bests("earth", "mars", TWENTY_YEARS))[3:6]
    assert not table["on_edge"].any()


def test_a_span_may_run_to_the_end_of_the_ephemeris():
    table = bests("earth", "venus", ("2645-01-01", "2649-06-01"), tof=(100, 200), step=2)
    assert len(table) == 3


def test_an_opportunity_cut_by_the_span_is_marked():
    table = bests("earth", "mars", ("2026-11-20", "2030-12-20"))
    assert [row.edge for row in table] == ["first departure", None, "last departure"]
    assert [row.on_edge for row in table] == [True, False, True]
    lines = str(table).splitlines()
    assert [line.endswith("*") for line in lines[4:7]] == [True, False, True]
    assert max(map(len, lines)) <= 80


@pytest.mark.parametrize(
    "options",
    [
        {"minimize": "c3"},
        {"minimize": "dv_total", "parking": 200, "capture": (400, 33000)},
        {"minimize": "c3", "where": {"dla": (-15, 15), "vinf_arrive": (None, 4)}},
        {"minimize": "c3", "prograde": False},
    ],
)
def test_each_row_is_the_best_of_its_type_in_a_sweep(options):
    options = {"depart": ("2028-08-01", "2029-04-01"), "tof": (100, 500), "step": 2, **options}
    table = sorted(pc.windows("earth", "mars", **options).best(by="type"), key=lambda t: t.type)
    name, limits = options.pop("minimize"), options.pop("where", {})
    expected = pc.sweep("earth", "mars", **options).where(**limits).best_per_type(name)
    assert [(t.depart, t.arrive, t[name]) for t in table] == [
        (t.depart, t.arrive, t[name]) for t in expected.values()
    ]


def test_revolutions_bring_more_types():
    options = {"depart": (2026, 2027), "tof": (100, 700), "step": 4, "max_revs": 1}
    table = pc.windows("earth", "venus", **options, minimize="dv_total")
    expected = pc.sweep("earth", "venus", **options | {"depart": ("2026-01-01", "2027-12-31")})
    lowest = {row.type: row.dv_total for row in table.best(by="type")}
    assert lowest == {n: t.dv_total for n, t in expected.best_per_type("dv_total").items()}
    assert set(lowest) == {1, 2, 3, 4}


def test_arcs_through_the_earth_are_passed_over():
    low, high = (
        pc.Orbit.from_elements(
            a=a, e=0, i=10, raan=0, argp=0, nu=nu, epoch="2026-01-01", center="earth"
        )
        for a, nu in [(6700, 0), (7000, 40)]
    )
    spans = {"depart": ("2026-01-01", "2026-01-01T01:00"), "tof": ("10min", "3h"), "step": "1min"}
    best = pc.windows(low, high, **spans, minimize="tof", where={"type": 2}).best()
    grid = pc.sweep(low, high, **spans).where(type=2)
    assert not best.below_surface
    assert best.tof == pytest.approx(grid.best("tof").tof)
    assert best.tof > grid.tof[grid.mask].min()


def test_refining_keeps_the_limits_and_the_type_and_beats_a_finer_grid():
    options = {"depart": (2026, 2026), "tof": (100, 500), "where": {"dla": (None, 20)}}
    refined = pc.windows("earth", "mars", **options, step=10, refine=True)
    fine = pc.windows("earth", "mars", **options, step=1)
    assert list(refined["type"]) == list(fine["type"]) == [1, 2]
    assert (refined["c3"] <= fine["c3"]).all()
    assert (refined["dla"] <= 20).all()


def test_a_span_between_opportunities_gives_its_best_on_the_edge():
    spans = {"depart": ("2027-05-01", "2027-09-01"), "tof": (100, 500), "step": 3}
    found = pc.windows("earth", "mars", **spans).best()
    assert found.c3 == pc.sweep("earth", "mars", **spans).best().c3
    assert found.on_edge


def test_threads_do_not_change_the_result():
    one, three = (pc.windows("earth", "mars", (2026, 2031), threads=n) for n in (1, 3))
    assert one.to_dict() == three.to_dict()


def test_the_grid_is_never_stored():
    pc.windows("earth", "mars", 2026, step=5)
    tracemalloc.start()
    try:
        pc.windows("earth", "mars", TWENTY_YEARS, (100, 500), step=(1, 0.25), threads=1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2 * 7457 * 1601  # A sweep takes 17 bytes a cell.


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"where": {"c3": (None, 5)}}, "c3 <= 5.*nearest is 9.1"),
        ({"where": {"c4": 1}}, "no quantity 'c4'"),
        ({"minimize": "cost"}, "no quantity 'cost'"),
        ({"step": 0}, "step must be"),
        ({"step": 1e-9}, "too large"),
        ({"tof": (-5, 0)}, "tof must include a positive flight time"),
        ({"depart": (2030, 2026)}, "reversed"),
        ({"depart": (2026, 2700)}, "2650"),
        ({"target": "earth"}, "cheapest transfer is to stay"),
        ({"threads": 0}, "threads must be"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(pc.PorkchopError, match=message):
        pc.windows(**{"origin": "earth", "target": "mars", "depart": 2026, **options})
