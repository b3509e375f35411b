"""Trade-offs, against a comparison of every pair."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import porkchop as pc
from porkchop.model.tradeoff import unbeaten
from tests.costs.brute import LONG, Arcs, front
from tests.searches.asteroids import SPANS, made_catalog


def days(values):
    return values.astype("M8[D]").astype(float) if values.dtype.kind == "M" else values


def points(table, x, y):
    return np.column_stack([days(table[x]), days(table[y])])


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1))
def test_ties(pairs):
    x, y = np.array([*pairs, (np.nan, -1), (-1, np.nan)]).T
    kept = unbeaten(x, y)
    np.testing.assert_array_equal(np.column_stack([x[kept], y[kept]]), front(x[:-2], y[:-2]))


@pytest.mark.parametrize("limit", [90, 20])
@pytest.mark.parametrize("pair", ["tof dv_total", "c3 vinf_arrive", "arrive dv_total", "c3 type"])
def test_a_grid_weighs_every_arc_within_its_limits(pair, limit, monkeypatch):
    monkeypatch.setattr("porkchop.model.lattice.TILE_CELLS", 200)
    arcs, names = Arcs(LONG), pair.split()
    grid = pc.sweep("earth", "mars", **LONG, max_revs=1).where(dla=(-limit, limit))
    allowed = arcs.allowed & (abs(arcs.dla) <= limit)
    expected = front(*(days(getattr(arcs, name))[allowed] for name in names))
    table = grid.tradeoff(*names)
    np.testing.assert_allclose(points(table, *names), expected)
    assert len(table.plot().lines[0].get_xdata()) == len(expected)


def test_arcs_through_the_planet_take_no_part():
    low, high = (
        pc.Orbit.from_elements(a=a, e=0, i=51.6, nu=nu, epoch="2030-01-01", center="earth")
        for a, nu in ((6778, 0), (6798, 90))
    )
    grid = pc.sweep(low, high, "2030-01-01", tof=("10min", "2h"), step="1min")
    clear = (grid.status == 0) & ~grid.below_surface
    assert grid.below_surface[0, 0]
    expected = front(grid.tof[clear], grid.dv_total[clear])
    np.testing.assert_allclose(
        points(grid.tradeoff("tof", "dv_total"), "tof", "dv_total"), expected
    )


def test_more_mass_is_better_and_a_formula_will_do(tmp_path):
    spans = {"depart": ("2026-10-01", "2026-12-01"), "tof": (120, 360), "step": 6}
    grid = pc.sweep("earth", "mars", **spans, launcher="vulcan-vc4", isp=320, capture=400)
    known = np.isfinite(grid.delivered_mass)
    expected = front(grid.tof[known], -grid.delivered_mass[known])
    table = grid.tradeoff("tof", "delivered_mass")
    np.testing.assert_allclose(points(table, "tof", "delivered_mass") * [1, -1], expected)
    assert list(grid.tradeoff("2*tof", "-delivered_mass")) == list(table)
    assert table.best() == table[-1] == grid.best() == pickle.loads(pickle.dumps(table))[-1]
    assert table.plot().get_ylabel() == "Delivered mass (kg)"
    table[:3].save(tmp_path / "table.json")


def test_equal_flights_tie_whatever_the_rounding():
    grid = pc.sweep("earth", "mars", ("2026-10-01", "2026-12-01"), tof=(150, 200), shape=(48, 8))
    assert grid.tradeoff("tof", "c3")["c3"] == approx(grid.c3.min(axis=0))


def test_every_kind_of_table(tmp_path):
    tables = {
        "tof c3": pc.windows("earth", "mars", (2026, 2040), (100, 500), step=5),
        "tof dv_total": pc.survey("earth", made_catalog(tmp_path, 12), **SPANS),
        "duration dv_total": pc.tours(["earth", "venus", "mars"], (2028, 2032), step=20),
    }
    for pair, table in tables.items():
        names = pair.split()
        kept = table.tradeoff(*names)
        np.testing.assert_allclose(points(kept, *names), front(*(table[name] for name in names)))
        assert type(kept[0]) is type(table[0]) and names[0] in repr(kept)
        assert kept.plot().get_title().endswith("trade-off")
        assert not table[:0].tradeoff(*names)


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (("c3", "c3"), "twice"),
        (("c3", "toff"), "Did you mean 'tof'"),
        (("c3", "origin"), "origin"),
        ((["c3"], "tof"), "c3"),
    ],
)
def test_bad_names(names, words):
    grid = pc.sweep("earth", "mars", **LONG)
    for result in (grid, grid.tradeoff("tof", "c3")):
        with pytest.raises(pc.PorkchopError, match=words):
            result.tradeoff(*names)


def test_commands(json_of, porkchop, tmp_path):
    spans = "earth mars --depart 2027-08-01 2028-03-01 --tof 300 900 --step 20"
    grid = pc.sweep("earth", "mars", **LONG | {"step": 20})
    expected = front(grid.tof.ravel(), grid.c3.ravel())
    for line in (f"plot {spans} --tradeoff tof c3", f"sweep {spans} --tradeoff tof,c3 -o t.csv"):
        rows = json_of(line)["rows"]
        np.testing.assert_allclose([(row["tof"], row["c3"]) for row in rows], expected)
    assert (tmp_path / "tradeoff.png").exists() and (tmp_path / "t.csv").exists()
    assert json_of(f"windows {spans} --tradeoff arrive c3")["kind"] == "tradeoff"
    assert "leave out --refine" in porkchop(f"sweep {spans} --tradeoff tof c3 --refine")[2]
    assert "two quantities" in porkchop(f"sweep {spans} --tradeoff tof")[2]


def test_the_flag_takes_any_two_names_wherever_it_stands(json_of):
    grid = pc.sweep("earth", "mars", 2026, step=10)
    grid.save("grid.npz")
    for words, names in {
        "sweep grid.npz --tradeoff tof dv_total": ("tof", "dv_total"),
        "sweep --tradeoff tof dv_total earth mars 2026 --step 10": ("tof", "dv_total"),
        "sweep --tradeoff=tof,dv_total grid.npz": ("tof", "dv_total"),
        "sweep grid.npz --tradeoff dv_total -tof": ("dv_total", "-tof"),
    }.items():
        assert [row["tof"] for row in json_of(words)["rows"]] == list(grid.tradeoff(*names)["tof"])


def test_the_flag_on_tours(json_of):
    words = "tours earth venus mars --depart 2028 2032 --step 10"
    every, front = (
        {(row["duration"], row["dv_total"]) for row in json_of(words + more)["rows"]}
        for more in ("", " --tradeoff duration dv_total")
    )
    beaten = {a for a in every for b in every - {a} if b[0] <= a[0] and b[1] <= a[1]}
    assert beaten and front == every - beaten
