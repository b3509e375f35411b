"""A new quantity is one row of the table, and every search, plot, file and command then has it."""

import json

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import porkchop as pc
from porkchop.cli import main
from porkchop.model.quantities import QUANTITIES, Q, Real
from tests.searches.asteroids import SPANS, made_catalog

WINDOW = {"depart": ("2026-09-01", "2027-01-29"), "tof": (100, 500), "step": (1, 5)}


@pytest.fixture(autouse=True)
def payload(monkeypatch):
    """A mass that falls as C3 rises, so that its best is its highest and is where C3 is lowest."""
    row = Real(
        "Payload", "kg", "cost", lambda c: 9000 / (1 + c[Q.c3] / 30), highest=True, valley="c3"
    )
    monkeypatch.setitem(QUANTITIES, "payload", row)
    monkeypatch.setattr(Q, "payload", row, raising=False)
    row.__set_name__(Q, "payload")


def test_in_a_grid_and_its_searches(tmp_path):
    grid = pc.sweep("earth", "mars", **WINDOW, minimize="payload")
    np.testing.assert_allclose(grid.payload, 9000 / (1 + grid.c3 / 30))
    assert grid.best() == grid.best("c3") and grid.best().payload == grid.payload.max()
    assert grid.best(refine=True).payload >= grid.payload.max()
    assert "Highest payload" in repr(grid) and "payload" in dir(grid)
    assert grid.where(payload=(6500, None)).mask.sum() == (grid.payload >= 6500).sum()
    period = grid.launch_period(10)
    assert period.opens == grid.launch_period(10, "c3").opens
    assert period.worst == approx(period["payload"].min())
    framed = pc.sweep("earth", "mars", 2026, max_revs=1, minimize="payload")
    assert framed.best().c3 == approx(pc.sweep("earth", "mars", 2026, max_revs=1).best().c3)


def test_in_tables(tmp_path):
    catalog = made_catalog(tmp_path, 6)
    for search in (
        lambda name: pc.windows("earth", "mars", (2026, 2031), minimize=name),
        lambda name: pc.survey("earth", catalog, **SPANS, minimize=name),
    ):
        table, by_c3 = search("payload"), search("c3")
        assert list(table) == list(by_c3) and table.best() == by_c3.best()
        assert table.unit("payload") == "kg" and "payload" in table.to_text()
        assert table.plot(ax=Figure().subplots()).get_ylabel() == "Payload (kg)"


def test_in_plots_files_and_commands(tmp_path, capsys):
    grid = pc.sweep("earth", "mars", **WINDOW, minimize="payload", where={"payload": (3000, None)})
    ax = grid.plot(ax=Figure().subplots())
    assert any("Payload (kg)" in each.get_ylabel() for each in [*ax.figure.axes, *ax.child_axes])
    grid.save(tmp_path / "grid.csv", ["payload"])
    assert "payload (kg)" in (tmp_path / "grid.csv").read_text().partition("\n")[0]
    grid.save(tmp_path / "grid.npz")
    assert pc.load(tmp_path / "grid.npz").best() == grid.best()
    line = "windows earth mars --depart 2026 2026 --minimize payload --where payload=6000: --json"
    assert main([*line.split(), "--best"]) == 0
    assert json.loads(capsys.readouterr().out)["rows"][0]["payload"] == approx(
        9000 / (1 + 9.1835 / 30), 1e-5
    )
