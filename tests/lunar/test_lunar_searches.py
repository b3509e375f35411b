"""Lunar transfers in each search, file, plot and command."""

import itertools
import pickle
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

import porkchop as pc
from tests.bodies.writers import days, horizons, icrf_states
from tests.exports.test_npz import DATA, arrays_of

WAYS = [("earth", "moon"), ("moon", "earth")]
JANUARY = "2030-01-01", "2030-01-31"
ROW = {"depart": "2030-01-10", "tof": 4, "capture": 100}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


def moon_file():
    rows = days("2030-01-01", 1, 30)
    table = horizons(rows, icrf_states(301, 399, rows), target="Moon (301)", center="Earth (399)")
    Path("moon.txt").write_text(table)
    return "moon.txt"


@pytest.mark.parametrize(
    "given",
    [
        lambda: (399, 301, None),
        lambda: ("EMB", "Luna", None),
        lambda: ("earth", "moon", "earth"),
        lambda: ("earth", "moon", pc.body("earth")),
        lambda: (pc.body("earth"), pc.body("moon"), None),
        lambda: (pc.body("earth"), pc.body("moon", center="earth"), None),
        lambda: ("earth", moon_file(), None),
        lambda: ("earth", moon_file(), 399),
    ],
)
def test_the_planet_is_the_centre_however_the_two_are_given(given):
    origin, target, center = given()
    arc = pc.transfer(origin, target, center=center, **ROW)
    assert (arc.origin, arc.center) == ("earth", "earth")
    assert (arc.c3, arc.dv_total) == approx((-1.8065, 3.1420 + 0.8365), abs=1e-4)


def test_a_moon_from_a_satellite_kernel(samples):
    kernel = samples / "spk" / "jup310-2015-03-02.bsp"
    arc = pc.transfer("jupiter", "io", "2015-03-02T13:00", tof="9h", ephemeris=kernel, capture=100)
    io = pc.body("io", center="jupiter", ephemeris=kernel)
    assert arc.state(arc.arrive)[0] == approx(io.state(arc.arrive)[0], abs=1e-3)
    assert np.linalg.norm(arc.r1) == approx(71492 + 200)


def test_the_sun_is_still_the_centre_if_asked_for():
    with pytest.warns(pc.PorkchopWarning, match="ignores the gravity of 'earth'"):
        assert pc.transfer("earth", "moon", "2030-01-01", tof=200, center="sun").center == "sun"


@pytest.mark.parametrize("ends", WAYS)
@pytest.mark.parametrize(("when", "last"), [(2030, "2030-12-31"), ("2030-02", "2030-02-28")])
def test_a_bare_year_or_month_is_mapped_whole(ends, when, last):
    grid = pc.sweep(*ends, when)
    assert_array_equal(grid.depart[[0, -1]], np.array([np.datetime64(str(when), "D"), last], "M8"))
    assert 1 < grid.tof_axis[0] < 3 < 8 < grid.tof_axis[-1] < 12
    best = grid.best(refine=True)
    assert not best.on_edge
    assert best.transfer_angle == approx(180, abs=1)  # Hohmann's, to the Moon's apogee.
    assert np.linalg.norm([best.r1, best.r2], axis=1).max() > 404_000
    assert pc.windows(*ends, when, refine=True).best().dv_total == approx(best.dv_total, abs=1e-7)


def test_a_quick_moons_year_is_cut_short_and_says_so(kerbol):
    grid = pc.sweep(kerbol["Kerbin"], kerbol["Mun"], 2030, parking=80)
    assert grid.depart[-1] < np.datetime64("2030-02-01")
    assert "first 14 orbits" in str(grid)


@pytest.mark.parametrize("minimize", ["dv_total", "c3"])
def test_a_window_in_each_anomalistic_month(minimize):
    table = pc.windows("earth", "moon", (2030, 2031), minimize=minimize).best(by="opportunity")
    gaps = np.diff(table["depart"][~table["on_edge"]]) / np.timedelta64(1, "D")
    assert len(table) in (26, 27, 28)
    assert gaps.mean() == approx(27.55, abs=0.15)
    assert 23 < gaps.min() < gaps.max() < 30


@pytest.mark.parametrize("ends", WAYS)
def test_limits_and_revolutions_against_brute_force(ends):
    depart, tof = days("2030-01-01", 4, 6), np.arange(3.0, 22, 2)
    options = {"parking": 150, "capture": (200, 5000), "inclination": 19}
    arcs = []
    for date, time, (revs, branch) in itertools.product(
        depart, tof, [(0, None), (1, "short-period"), (1, "long-period")]
    ):
        try:
            arcs.append(pc.transfer(*ends, date, tof=time, revs=revs, branch=branch, **options))
        except pc.PorkchopError as error:
            assert "too short for revs=1" in str(error) or "cannot reach it" in str(error)
    grid = pc.sweep(*ends, depart, tof=tof, max_revs=1, **options)
    assert {pc.Status.OK, pc.Status.PLANE_UNDEFINED} == set(grid.status.flat)
    for name, where in itertools.product(
        ["dv_total", "c3", "entry_speed"], [{}, {"type": 3}, {"type": 2}, {"long_period": True}]
    ):
        allowed = [a for a in arcs if all(a[key] == value for key, value in where.items())]
        assert grid.where(**where).best(name)[name] == approx(min(a[name] for a in allowed))
    cheapest = [
        min(a.dv_total for a in arcs if (a.depart, a.tof) == (b.depart, b.tof)) for b in arcs
    ]
    assert sorted(set(cheapest)) == approx(sorted(grid.dv_total[grid.mask]))


@pytest.mark.parametrize("ends", WAYS)
def test_a_launch_period_against_brute_force(ends):
    grid = pc.sweep(*ends, JANUARY, tof=(2, 4), step=(1, "6h"))
    daily = grid.dv_total.min(axis=1)
    assert grid.launch_period(5).worst == approx(min(daily[n : n + 5].max() for n in range(27)))


@pytest.mark.parametrize("ends", WAYS)
def test_a_long_row_is_its_cells_one_by_one(ends):
    grid = pc.sweep(*ends, JANUARY, ("2030-01-20", "2030-02-20"), shape=(3, 1001))
    assert 0 < grid.mask.sum() < grid.mask.size
    for row, column in np.argwhere(grid.mask)[::37]:
        arc = pc.transfer(*ends, grid.depart[row], grid.arrive[column])
        assert grid.dv_total[row, column] == approx(arc.dv_total, rel=1e-12)


def test_a_formula_and_a_trade_off():
    grid = pc.sweep("earth", "moon", "2030-01", capture=100, minimize="dv_total + tof / 20")
    assert grid.best()["dv_total + tof / 20"] == approx((grid.dv_total + grid.tof / 20).min())
    front = grid.tradeoff("tof", "dv_total")
    quickest = grid.dv_total.min(axis=0)[: grid.dv_total.min(axis=0).argmin() + 1]
    assert front["dv_total"] == approx(quickest)
    with pytest.raises(pc.PorkchopError, match="has no vinf_depart"):
        grid.assign(both="vinf_depart + vinf_arrive")


def test_a_launcher_and_the_rocket_equation():
    curve = [-5, 0], [6000, 5000]
    arc = pc.transfer("earth", "moon", launcher=curve, isp=320, **ROW)
    assert arc.delivered_mass == approx((5000 + 200 * 1.8065) * np.exp(-836.5 / 3138.128), rel=1e-4)
    for inclination, said in (28.5, False), (51.6, True):
        grid = pc.sweep("earth", "moon", "2030-01", launcher="vulcan-vc4", inclination=inclination)
        assert ("inclination is outside" in str(grid.best())) == said
        assert grid.best() == grid.best("dv_total")  # The curve starts at 0.


@pytest.mark.parametrize("ends", WAYS)
def test_it_is_saved_exported_and_drawn(ends):
    grid = pc.sweep(*ends, JANUARY, tof=(3, 19), step=1, max_revs=1, inclination=20, capture=300)
    grid.save("grid.npz")
    assert arrays_of("grid.npz")["format_version"] == 3
    for twin in pc.load("grid.npz"), pickle.loads(pickle.dumps(grid)):
        assert twin.mission == grid.mission
        for name in grid.quantities:
            assert_array_equal(twin[name], grid[name], err_msg=name)
        assert twin.best(refine=True) == grid.best(refine=True)
    grid.save("grid.csv")
    assert len(Path("grid.csv").read_text().splitlines()) == 1 + 31 * 17

    best = grid.where(revs=0).best()
    best.save("arc.oem")
    dates = best.depart + (best.arrive - best.depart) * np.linspace(0, 1, 50)
    assert_allclose(
        pc.body("arc.oem", center="earth").state(dates)[0], best.state(dates)[0], atol=1
    )
    key = {text.get_text() for text in best.plot().get_legend().get_texts()}
    orbit = "Parking orbit" if ends[0] == "earth" else "Capture orbit"
    assert key == {"Earth", "Moon", "Transfer", orbit}
    assert grid.plot("c3").get_title().endswith("inclined 20°")
    assert pc.plots.plot_panels(grid).shape == (2, 2)


def test_the_releases_grid_about_the_sun_opens_unchanged():
    with pytest.warns(pc.PorkchopWarning, match="ignores the gravity"):
        grid = pc.load(DATA / "grid-v1-moon-about-sun.npz")
    assert grid[1, 2].center == "sun"
    assert (grid.dv_total[1, 2], grid.dla[1, 2]) == approx((4.14472116483, 33.0229476238))


def test_the_version_3_lunar_grid_always_opens():
    grid = pc.load(DATA / "grid-v3-moon.npz")
    assert grid.c3[0] == approx([-1.8065, -1.9406], abs=5e-5)
    assert grid[0, 1].dv_arrive == approx(0.8114, abs=5e-5)


@pytest.mark.parametrize(
    ("ends", "options", "words"),
    [
        (WAYS[0], {"dsm": True}, "Leave dsm out"),
        (WAYS[0], {"inclination": 5}, "20.54 degrees from the equator"),
        (WAYS[0], {"inclination": -1}, "from 0 to 180"),
        (WAYS[0], {"inclination": [20, 30]}, "one angle"),
        (WAYS[0], {"inclination": 30, "prograde": False}, "over 90 degrees is retrograde"),
        (
            WAYS[0],
            {"parking": 500_000},
            "parking is at an altitude of 500,000 km, but must be below Moon",
        ),
        (WAYS[0], {"where": {"dla": (-20, 20)}}, "has no dla"),
        (WAYS[0], {"minimize": "vinf_depart"}, "Use 'c3'"),
        (WAYS[1], {"minimize": "vinf_arrive"}, "Use 'entry_speed'"),
        (WAYS[1], {"capture": 400, "entry_altitude": 100}, "Give only one"),
        (("earth", "mars"), {"inclination": 30}, "a planet and its own moon"),
        (("earth", "mars"), {"center": "earth"}, "Mars does not orbit it"),
        (WAYS[0], {"center": "moon"}, "Earth does not orbit it"),
    ],
)
def test_what_makes_no_sense_is_refused(ends, options, words):
    search = pc.sweep if options.keys() & {"where", "minimize"} else pc.transfer
    with pytest.raises(pc.PorkchopError, match=words):
        search(*ends, "2030-01-10", tof=4, **options)


def test_no_stored_speed_passes_for_an_excess_speed():
    grid = pc.sweep("moon", "earth", JANUARY, tof=4)
    assert "vinf_arrive" not in [*grid.quantities, *grid.best().to_dict()]
    with pytest.raises(pc.PorkchopError, match="has no vinf_arrive"):
        _ = grid.vinf_arrive
    with pytest.raises(pc.PorkchopError, match="a higher inclination"):
        pc.sweep("moon", "earth", "2030-01-14", tof=4, inclination=1).best()


def test_the_commands(json_of, porkchop):
    arc = json_of("transfer earth moon 2030-01-10 --tof 4 --capture 100")
    assert (arc["center"], arc["dv_depart"]) == ("earth", approx(3.1420, abs=5e-5))
    best = json_of("plot earth moon 2030-01 --inclination 28.5 --where tof=:3")
    assert (best["tof"], best["files"]) == (3, ["earth-moon-2030.png"])
    assert len(json_of("windows moon earth --depart 2030-01 --parking 100")["rows"]) >= 2
    assert "must be a year" in porkchop("sweep earth mars 2026-10")[2]
    assert "Leave --dsm out" in porkchop("sweep earth moon 2030 --dsm")[2]


@pytest.mark.parametrize("ends", WAYS)
def test_windows_have_one_row_for_each_orbit_and_count_of_revolutions(ends):
    spans = {"depart": ("2030-01-05", "2030-03-20"), "tof": (3, 18), "step": 0.25, "max_revs": 1}
    table, grid = pc.windows(*ends, **spans), pc.sweep(*ends, **spans)
    keys = list(zip(table["opportunity"], table["revs"], strict=True))
    assert len(keys) == len(set(keys)) >= 6
    for revs in 0, 1:
        lowest = table["dv_total"][table["revs"] == revs].min()
        assert lowest == approx(grid.where(revs=revs).best().dv_total, abs=1e-12)
    refined = pc.windows(*ends, **spans, refine=True)
    assert (refined["revs"] == table["revs"]).all()
    assert (refined["dv_total"] <= table["dv_total"]).all()
    # Polishing may cross 180 degrees, to the lobe's other half.
    assert refined.best().dv_total == approx(grid.best(refine=True).dv_total, abs=1e-7)


def test_long_numbers_leave_a_colour_bars_label_on_the_page():
    grid = pc.sweep("moon", "earth", "2030-01", shape=(40, 40), parking=100)
    for ax in pc.plots.plot_panels(grid)[0, 0], grid.plot("entry_speed"), grid.plot("c3 / 1e7"):
        (figure := ax.figure).draw_without_rendering()
        assert all(each.get_tightbbox().x1 < figure.bbox.x1 for each in figure.axes)
        plt.close(figure)
