"""Mass as a quantity and as the objective, against the rocket equation and brute force."""

import pickle

import numpy as np
import pytest
from pytest import approx

import porkchop as pc
from tests.costs.brute import LONG, MARS, Arcs
from tests.searches.asteroids import SPANS, made_catalog

LINE = [0, 40], [6000, 2000]  # Two points make a straight line.
CRAFT = {"launcher": LINE, "isp": 320, "capture": (400, 33000)}


def launched(arcs):
    return np.where(arcs.c3 <= 40, 6000 - 100 * arcs.c3, np.nan)


def delivered(arcs, more=0.0):
    return launched(arcs) / np.exp(1000 * (arcs.dv_arrive + more) / (9.80665 * 320))


@pytest.fixture(scope="module")
def arcs():
    return Arcs(LONG, capture=CRAFT["capture"])


def test_the_launcher_pays_for_the_departure():
    dates = "earth", "mars", "2020-07-30T11:50", "2021-02-18T20:48"
    for parking in (None, 200):
        arc = pc.transfer(*dates, **CRAFT, parking=parking)
        # Mars 2020: a C3 of 14.5705, and 0.8720 km/s into this orbit.
        assert (arc.launch_mass, arc.delivered_mass) == approx((4542.95, 3440.8), abs=0.1)
    flyby = pc.transfer(*dates, **CRAFT | {"capture": "flyby"})
    assert flyby.delivered_mass == flyby.launch_mass


def test_the_craft_pays_for_a_manoeuvre():
    arc = pc.transfer("earth", "mars", "2026-10-11", "2027-06-02", **CRAFT, parking=200, dsm=True)
    assert arc.dv_dsm > 0.1 and arc.delivered_mass == approx(delivered(arc, arc.dsm.dv))


def test_the_best_of_every_arc(arcs):
    grid = pc.sweep("earth", "mars", **LONG, **CRAFT, max_revs=1)
    mass = delivered(arcs)
    assert grid.best().delivered_mass == approx(-arcs.lowest(-mass))
    assert grid.best("launch_mass").launch_mass == approx(-arcs.lowest(-launched(arcs)))
    limited = grid.where(dla=(-10, 10), launch_mass=(3000, None))
    allowed = (abs(arcs.dla) <= 10) & (launched(arcs) >= 3000)
    assert limited.best().delivered_mass == approx(-arcs.lowest(-mass, allowed))
    # Each cell shows its arc of most mass, or with none its cheapest.
    most = -arcs.lowest(-mass, axis=0)
    np.testing.assert_allclose(np.nan_to_num(grid.delivered_mass, nan=-np.inf), most)
    none = np.isinf(most) & arcs.allowed.any(axis=0)
    np.testing.assert_allclose(grid.dv_total[none], arcs.lowest(arcs.dv_total, axis=0)[none])
    assert grid.best(refine=True).delivered_mass > grid.best().delivered_mass


def test_one_transfer_takes_its_arc_of_most_mass():
    dates = {"depart": "2027-10-03", "tof": 700, "max_revs": 1}
    assert pc.transfer("earth", "mars", **dates).c3 == approx(72.49, abs=0.01)
    assert pc.transfer("earth", "mars", **dates, launcher=LINE).c3 == approx(36.92, abs=0.01)


def test_a_launch_period():
    grid = pc.sweep("earth", "mars", **MARS, **CRAFT)
    daily = np.nan_to_num(delivered(grid)).max(axis=1)
    worst = np.lib.stride_tricks.sliding_window_view(daily, 15).min(axis=1)
    period = grid.launch_period(15)
    assert (period.worst, period.opens) == (approx(worst.max()), grid.depart[worst.argmax()])


def test_a_year_and_windows_agree_with_a_wide_grid():
    wide = pc.sweep("earth", "mars", ("2028-06-01", "2029-04-01"), tof=(90, 700), step=1, **CRAFT)
    most = np.nanmax(delivered(wide))
    assert pc.sweep("earth", "mars", 2028, **CRAFT).best().delivered_mass == approx(most)
    table = pc.windows("earth", "mars", (2028, 2029), **CRAFT)
    assert table.minimize == "delivered_mass" and table.best().delivered_mass == approx(most)
    assert list(pickle.loads(pickle.dumps(table))) == list(table)


def test_a_survey_and_its_checkpoint(tmp_path):
    catalog, craft = made_catalog(tmp_path, 6), {"launcher": LINE, "isp": 320}
    table = pc.survey("earth", catalog, **SPANS, **craft, checkpoint=tmp_path / "log")
    grids = [pc.sweep("earth", catalog.body(n), **SPANS) for n in range(6)]
    masses = [np.nan_to_num(delivered(grid)).max() for grid in grids]
    assert table["delivered_mass"] == approx(sorted(filter(None, masses), reverse=True))
    again = pc.survey("earth", catalog, **SPANS, **craft, checkpoint=tmp_path / "log")
    assert list(again) == list(table)
    assert pc.survey("earth", catalog, **SPANS, **craft, minimize="dv_total").minimize == "dv_total"
    for name, other in {"isp": 300, "launcher": "new-glenn"}.items():
        with pytest.raises(pc.PorkchopError, match=f"differs: {name}"):
            pc.survey(
                "earth", catalog, **SPANS, **craft | {name: other}, checkpoint=tmp_path / "log"
            )


def test_what_lies_outside_a_curve_says_so(json_of, text_of):
    grid = pc.sweep("earth", "mars", 2033, launcher="vulcan-vc4")
    steep, level = grid.best(type=1), grid.where(dla=(-28.5, 28.5)).best()
    assert abs(steep.dla) > 28.5 and "outside ±28.5°" in repr(steep) and "±" not in repr(level)
    assert any("±28.5°" in text.get_text() for text in grid.plot().get_legend().texts)
    assert "±28.5°" in repr(grid.where(type=1))
    for line in (
        "windows earth mars --depart 2033 2033",
        "sweep earth mars 2033 --where type=1",
        f"transfer earth mars {steep.depart} {steep.arrive}",
    ):
        assert "±28.5°" in json_of(line, "--launcher", "vulcan-vc4")["notes"][-1]
    text = text_of("transfer earth mars 2026-06-01 --tof 200 --launcher falcon-9-rtls")
    assert "the mass is unknown" in text


@pytest.mark.parametrize("depart", [2030, ("2030-01-01", "2030-12-31")])
def test_a_target_out_of_reach(depart):
    with pytest.raises(pc.PorkchopError, match=r"ends at a C3 of 10, and the lowest is 7\d"):
        pc.sweep("earth", "jupiter", depart, launcher="falcon-9-rtls").best()


def test_a_grid_keeps_its_curve_when_the_file_is_gone(tmp_path):
    (table := tmp_path / "rocket.csv").write_text("0,6000\n40,2000\n")
    grid = pc.sweep("earth", "mars", **LONG, **CRAFT | {"launcher": table}, max_revs=1)
    grid.save(tmp_path / "grid.npz")
    table.unlink()
    loaded = pc.load(tmp_path / "grid.npz")
    assert loaded.best() == grid.best() and np.load(tmp_path / "grid.npz")["format_version"] == 3
    for name in ("delivered_mass", "dla"):
        np.testing.assert_array_equal(loaded[name], grid[name])
    assert loaded.to_xarray().delivered_mass.units == "kg"


def test_toward_the_moon_the_curve_is_taken_at_its_start():
    spans = {"depart": ("2030-01-08", "2030-01-12"), "tof": (3, 6), "step": 1, "capture": 100}
    grid = pc.sweep("earth", "moon", **spans, launcher=LINE, isp=320, inclination=60)
    np.testing.assert_allclose(grid.delivered_mass, 6000 / np.exp(grid.dv_arrive / 3.138128))
    assert "where the curve of your launcher starts" in repr(grid.best())
    listed = pc.sweep("earth", "moon", **spans, launcher="new-glenn", inclination=60)
    assert listed.best().dv_total == listed.dv_total.min()
    assert any(
        "inclination is outside" in text.get_text() for text in listed.plot().get_legend().texts
    )


def test_no_mass_without_a_launcher():
    grid = pc.sweep("earth", "mars", **MARS)
    assert "launch_mass" not in {*grid.quantities, *dir(grid), *grid.best().to_dict()}
    with pytest.raises(pc.PorkchopError, match="needs a launcher"):
        grid.best("launch_mass")


def test_a_manoeuvre_that_is_not_placed_for_mass_says_so():
    ends, dates = ["earth", "mars"], ["2026-10-11", "2027-06-02"]
    bare = pc.transfer(*ends, *dates, **CRAFT, dsm=True)
    parked = pc.transfer(*ends, *dates, **CRAFT, dsm=True, parking=200)
    tour = pc.tour(ends, dates, **CRAFT, dsm=True)
    assert bare.delivered_mass < parked.delivered_mass < tour.delivered_mass
    assert "not for mass" in str(parked) and "Give parking=200" in str(bare)
    assert "for mass" not in f"{tour}{tour.legs[0]}{pc.transfer(*ends, *dates, **CRAFT)}"
    grid = pc.sweep(*ends, *dates, **CRAFT, dsm=True)
    table = pc.windows(*ends, ("2026-10-01", "2026-11-20"), (230, 320), step=10, **CRAFT, dsm=True)
    assert "not for mass" in str(grid) and "not for mass" in table.to_dict()["notes"][-1]
