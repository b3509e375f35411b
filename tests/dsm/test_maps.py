"""Maps with manoeuvres, and the searches, files, pictures and commands that are built on them."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_array_equal

import porkchop as pc
from porkchop.cli import main
from tests.dsm.judges import BURNS, assert_flies, evolved_cost
from tests.searches.problems import as_catalog, small_body

SPANS = {"depart": ("2030-12-01", "2031-02-19"), "tof": (150, 350), "step": 4}
MAPS = {
    "mars": ("mars", SPANS, BURNS),
    "bare": ("mars", {"depart": ("2026-09-01", "2027-01-01"), "tof": (150, 400), "step": 5}, {}),
    "venus": (
        "venus",
        {"depart": ("2027-11-01", "2028-04-01"), "tof": (90, 230), "step": 3},
        {"parking": 200, "capture": "flyby"},
    ),
    "jupiter": (
        "jupiter",
        {"depart": ("2031-02-01", "2031-05-01"), "tof": (700, 1400), "step": (4, 20)},
        BURNS,
    ),
}


@pytest.fixture(scope="module")
def mars():
    return pc.sweep("earth", "mars", **SPANS, **BURNS, dsm=True)


@pytest.fixture(scope="module", params=MAPS)
def maps(request):
    target, spans, burns = MAPS[request.param]
    return *(pc.sweep("earth", target, **spans, **burns, dsm=on) for on in (True, False)), burns


def some_cells(grid, count):
    return np.random.default_rng(0).integers(grid.shape, size=(count, 2)).tolist()


def test_no_cell_is_dearer_and_one_that_gains_nothing_is_unchanged(maps):
    grid, ballistic, _ = maps
    gains = grid.dv_dsm > 0
    assert 0 < gains.mean() < 1
    assert (grid.dv_total[gains] < ballistic.dv_total[gains]).all()
    for name in ballistic.quantities:
        assert_array_equal(grid[name][~gains], ballistic[name][~gains], err_msg=name)


def test_cells_are_what_single_transfers_and_evolution_find(maps):
    grid, _, burns = maps
    for number, (i, j) in enumerate(some_cells(grid, 40)):
        cell = grid[i, j]
        alone = pc.transfer("earth", cell.target, cell.depart, cell.arrive, dsm=True, **burns)
        assert (cell.dv_total, alone.dv_total) == pytest.approx([grid.dv_total[i, j]] * 2, abs=1e-3)
        if number < 4:
            assert_flies(cell, **burns)
            assert cell.dv_total <= evolved_cost(cell, **burns) + 1e-3


def test_the_ridge_is_gone_and_no_cell_stands_out(mars):
    """The least of smooth costs has creases only upward, so a cell below both sides is a speck."""
    ballistic = pc.sweep("earth", "mars", **SPANS, **BURNS)
    assert np.abs(np.diff(ballistic.dv_total)).max() > 10 > 1 > np.abs(np.diff(mars.dv_total)).max()
    fine = pc.sweep("earth", "mars", **SPANS | {"step": 0.5}, **BURNS, dsm=True).dv_total
    assert max(np.diff(fine, 2, axis=axis).max() for axis in (0, 1)) < 0.005
    assert fine[::8, ::8] == pytest.approx(mars.dv_total, abs=1e-3)


def test_threads_change_nothing():
    one, three = (
        pc.sweep("earth", "mars", **SPANS | {"step": 0.5}, dsm=True, threads=n) for n in (1, 3)
    )
    assert len(one.lattice.tiles(one.mission)) > 1
    for name in ("dv_total", "dv_dsm", "c3", "dla"):
        assert_array_equal(one[name], three[name], err_msg=name)


def test_with_revolutions_a_cell_is_the_best_of_each_count():
    spans = {"depart": ("2028-05-01", "2028-09-01"), "tof": (600, 950), "step": 12, **BURNS}
    grid = pc.sweep("earth", "mars", **spans, max_revs=1, dsm=True)
    each = [pc.sweep("earth", "mars", **spans, revs=n, dsm=True).dv_total for n in (0, 1)]
    assert grid.dv_total == pytest.approx(np.fmin(*each), abs=1e-9)
    assert (grid.dv_total <= pc.sweep("earth", "mars", **spans, max_revs=1).dv_total).all()
    assert_flies(grid.best(), **BURNS)


@pytest.mark.parametrize(
    "where", [{"dv_dsm": (0.3, None)}, {"dv_dsm": 0}, {"dla": (-5, 5), "tof": (None, 260)}], ids=str
)
def test_limits_choose_between_a_cells_path_and_its_ballistic_arc(mars, where):
    ballistic, lowest = pc.sweep("earth", "mars", **SPANS, **BURNS), np.inf
    for grid in (mars, ballistic):
        allowed = np.ones(grid.shape, bool)
        for name, limit in where.items():
            low, high = limit if isinstance(limit, tuple) else (limit, limit)
            values = grid[name] if name in grid.quantities else np.zeros(grid.shape)
            allowed &= (values >= (-np.inf if low is None else low)) & (
                values <= (np.inf if high is None else high)
            )
        lowest = min(lowest, grid.dv_total[allowed].min(initial=np.inf))
    for narrowed in (
        mars.where(**where),
        pc.sweep("earth", "mars", **SPANS, **BURNS, dsm=True, where=where),
    ):
        assert narrowed.best().dv_total == pytest.approx(lowest, rel=1e-12)
    assert_flies(narrowed.best(), **BURNS)


def test_refining_gains_and_keeps_the_limits(mars):
    narrowed = mars.where(tof=(None, 250), dv_dsm=(0.1, None))
    rough, fine = narrowed.best(), narrowed.best(refine=True)
    assert fine.dv_total < rough.dv_total and fine.tof <= 250 and fine.dv_dsm >= 0.1
    assert_flies(fine, **BURNS)


def test_a_launch_period_is_the_best_run_of_days():
    grid = pc.sweep(
        "earth", "mars", ("2031-01-10", "2031-03-01"), tof=(235, 250), step=1, dsm=True, **BURNS
    )
    period = grid.launch_period(days=15)
    assert period.worst == pytest.approx(
        sliding_window_view(grid.dv_total.min(axis=1), 15).max(axis=1).min(), rel=1e-12
    )
    assert (period["dv_dsm"] > 0).any()
    assert_flies(period[7], **BURNS)


def test_windows_are_the_best_cells_of_their_map():
    spans = {"depart": ("2030-06-01", "2033-10-01"), "tof": (240, 330), "step": 6, **BURNS}
    found, grid = (search("earth", "mars", **spans, dsm=True) for search in (pc.windows, pc.sweep))
    assert found["dv_total"].min() == pytest.approx(grid.dv_total.min(), abs=1e-9)
    assert (found["dv_dsm"] > 0).any()
    for window in found:
        assert_flies(window, **BURNS)


def test_a_survey_has_the_best_cell_of_each_objects_map(tmp_path):
    random = np.random.default_rng(1)
    catalog = as_catalog([small_body(random) for _ in range(3)], tmp_path)
    spans = {"depart": ("2030-01-01", "2030-05-01"), "tof": (150, 400), "step": 10, "parking": 200}
    table = pc.survey("earth", catalog, **spans, dsm=True)
    lowest = {
        rock.name: pc.sweep("earth", rock, **spans, dsm=True).best().dv_total for rock in catalog
    }
    assert dict(zip(table["target"], table["dv_total"], strict=True)) == pytest.approx(
        lowest, abs=1e-4
    )
    assert (table["dv_dsm"] > 0).any()
    assert_flies(table[int(table["dv_dsm"].argmax())], parking=200)


def test_a_saved_grid_comes_back_whole_with_no_new_search(mars, tmp_path, monkeypatch):
    mars.save(tmp_path / "mars.npz")
    fields = {name: mars[name] for name in mars.quantities}
    monkeypatch.delattr("porkchop.model.dsm.tile.cheapest_paths")
    loaded = pc.load(tmp_path / "mars.npz")
    for name, values in fields.items():
        assert_array_equal(loaded[name], values, err_msg=name)
    assert loaded.best().to_dict() == mars.best().to_dict()
    with np.load(tmp_path / "mars.npz") as file:
        assert (file["format_version"], file["paths"].shape) == (3, (1, 15, *mars.shape))
        sizes = np.nan_to_num(np.linalg.norm(file["paths"][0, 10:13], axis=0))
    assert sizes == pytest.approx(mars.dv_dsm)


def test_the_version_3_grid_with_manoeuvres_always_opens():
    """Two of its cells are in broken_plane.csv."""
    grid = pc.load(Path(__file__).parents[1] / "data/grid-v3-manoeuvres.npz")
    assert grid.dv_total.diagonal() == pytest.approx([7.1614, 5.3203], abs=2e-3)
    assert grid.dv_dsm.diagonal() == pytest.approx([0.512, 0], abs=2e-3)
    assert str(grid[0, 0].dsm.date)[:7] == "2027-01"


def test_exports_have_the_manoeuvres(mars, tmp_path):
    mars.save(tmp_path / "mars.csv")
    rows = csv.DictReader((tmp_path / "mars.csv").read_text().splitlines())
    assert [float(row["dv_dsm (km/s)"]) for row in rows] == mars.dv_dsm.ravel().tolist()
    pytest.importorskip("xarray", reason="needs the data extra")
    assert_array_equal(mars.to_xarray().dv_dsm, mars.dv_dsm)


def test_pictures_say_so_and_mark_the_manoeuvre(mars):
    def words(ax):
        return " ".join(text.get_text() for text in ax.figure.findobj(Text))

    assert "with a deep-space manoeuvre" in words(mars.plot(ax=Figure().subplots()))
    assert "Deep-space Δv" in words(mars.plot("dv_dsm", ax=Figure().subplots()))
    arc = mars.where(dv_dsm=(0.3, None)).best()
    assert f"Δv {arc.dv_dsm:.3f} km/s" in words(arc.plot(ax=Figure().subplots()))


def test_the_commands_take_the_flag(mars, capsys, tmp_path):
    def run(words):
        assert main(f"{words} --parking 200 --capture 400 33000 --dsm --json".split()) == 0
        return json.loads(capsys.readouterr().out)

    arc = run("transfer earth mars 2026-10-11 2027-06-02")
    assert (arc["dv_total"], arc["dv_dsm"]) == pytest.approx((7.1614, 0.512), abs=2e-3)
    spans = "earth mars --depart 2030-12-01 2031-02-19 --tof 150 350 --step 4"
    for command, file in (("sweep", "map.npz"), ("plot", "map.png")):
        best = run(f"{command} {spans} -o {tmp_path / file}")
        assert best["dv_total"] == mars.best().dv_total
    rows = run(f"windows {spans}")["rows"]
    assert min(row["dv_total"] for row in rows) == pytest.approx(mars.best().dv_total)


@pytest.mark.parametrize(
    ("target", "tof", "capture"), [("venus", (280, 320), (400, 400)), ("mars", (700, 940), "flyby")]
)
def test_with_a_revolution_single_transfers_find_the_minima_of_the_map(target, tof, capture):
    """At Venus two minima lie a seventh of the flight apart, and the dearer starts out cheaper."""
    burns, spans = {"parking": 200, "capture": capture}, {"tof": tof, "shape": (9, 21)}
    grid = pc.sweep(
        "earth", target, ("2028-09-13", "2028-10-07"), **spans, **burns, max_revs=1, dsm=True
    )
    for i, j in some_cells(grid, 12):
        cell = grid[i, j]
        alone = pc.transfer(
            "earth", target, cell.depart, cell.arrive, **burns, max_revs=1, dsm=True
        )
        assert alone.dv_total == pytest.approx(cell.dv_total, abs=1e-3)
    assert_flies(alone, **burns)
