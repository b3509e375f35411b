"""What polars writes: CSV that is byte for byte a plain install's, and Parquet."""

import json
import os
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import porkchop as pc
from porkchop.cli import main
from porkchop.io import csv_file, csv_text, parquet
from porkchop.io.polars_frames import load_polars
from tests.runtime.terminal import in_pipe
from tests.searches.asteroids import SPANS, made_catalog

MARS = {"depart": ("2026-09-01", "2027-01-29"), "tof": (100, 900), "step": (30, 100)}
OPTIONS = {
    "max_revs": 1,
    "dsm": True,
    "capture": 400,
    "launcher": "falcon-heavy-recovery",
    "isp": 320,
    "where": {"dla": (-28.5, 28.5)},
    "assign": {"tiny": "c3 / 1e7", "huge": "-1e14 * c3", "late": lambda t: t.tof > 300},
    "minimize": "c3 + tof / 50",
}


@pytest.fixture(scope="module")
def pl():
    try:
        return load_polars()
    except pc.PorkchopError:
        pytest.skip("needs the data extra")


@pytest.fixture(scope="module")
def loaded():
    """A grid with every option that adds or changes columns."""
    return pc.sweep("earth", "mars", **MARS, **OPTIONS)


@pytest.fixture(scope="module")
def tables(loaded, mars, tmp_path_factory):
    survey = pc.survey("earth", made_catalog(tmp_path_factory.mktemp("rocks"), 9), **SPANS)
    windows = pc.windows("earth", "mars", **MARS, **OPTIONS)
    tours = pc.tours(["earth", "venus", "mars"], 2028, step=20)
    period = pc.sweep("earth", "mars", ("2026-10-28", "2026-11-03"), tof=(280, 300), step=1)
    return [survey, survey[:0], windows, tours, period.launch_period(4), mars.tradeoff("tof", "c3")]


@pytest.fixture
def both_ways(pl, tmp_path, monkeypatch):
    """A function that gives a result's CSV without polars, and with it alone."""

    def written(result, name, polars, python_lines):
        with monkeypatch.context() as patch:
            patch.setattr(csv_file, "POLARS_VALUES", 0)
            patch.setattr(csv_file, "ROWS_AT_ONCE", 29)
            patch.setitem(sys.modules, "polars", polars)
            patch.setattr(csv_file, "python_lines", python_lines)
            result.save(tmp_path / name)
        return (tmp_path / name).read_bytes()

    def both(result, name="out.csv"):
        return written(result, name, None, csv_text.python_lines), written(result, name, pl, None)

    return both


def test_a_grids_csv_is_the_same(grid, both_ways):
    plain, quick = both_ways(grid)
    assert plain == quick


def test_so_is_that_of_every_option_and_table(loaded, tables, both_ways):
    for result in (loaded, loaded.best(), *tables):
        plain, quick = both_ways(result)
        assert plain == quick
    plain, quick = both_ways(loaded.best(), "out.states.csv")
    assert plain == quick


@pytest.mark.parametrize("name", ["=1+1", 'Š, "x";@y', "two\r\n-lines", "a\0b", "caf\udce9"])
def test_so_is_that_of_any_name(name, named, both_ways):
    plain, quick = both_ways(named(name))
    assert plain == quick


@pytest.mark.parametrize("lines", [csv_text.python_lines, csv_text.polars_lines])
def test_every_float_is_spelled_as_python_does(pl, lines):
    rng = np.random.default_rng(0)
    powers = np.concatenate([10.0 ** np.arange(-20, 25), 2.0 ** np.arange(-30, 70)])
    corners = [0.0, -0.0, np.inf, -np.inf, np.nan, 5e-324, *powers, *np.nextafter(powers, 0)]
    usual = rng.choice([-1, 1], 20_000) * 10 ** rng.uniform(-3.9, 15.9, 20_000)
    any_bits = rng.integers(0, 2**63 - 2**52, 2000).view(float)
    for values in (usual, usual.round(), np.concatenate([corners, usual, any_bits])):
        texts = [repr(value).replace("nan", "") for value in values.tolist()]
        assert lines([values, values], "D").decode().split() == [f"{t},{t}" for t in texts]


def read_parquet(pl, result, folder, *quantities):
    result.save(path := folder / "out [1].parquet", *quantities)
    copy = path.replace(folder / "out.parquet")  # polars reads brackets as a pattern.
    return pl.read_parquet(copy), pl.read_parquet_metadata(copy)


def test_parquet_has_every_cell(pl, grid, loaded, tmp_path, monkeypatch):
    monkeypatch.setattr(parquet, "ROWS_AT_ONCE", 7)
    for each in (grid, loaded):
        frame, _ = read_parquet(pl, each, tmp_path)
        names = ["depart", "arrive", *each.quantities, "status"]
        assert frame.columns == ["origin", "target", *names, "feasible"]
        assert set(frame["target"]) == {each.target}
        assert_array_equal(frame["feasible"].to_numpy(), each.mask.ravel(), strict=True)
        assert frame["c3"].null_count() == np.isnan(each.c3).sum()
        for name in names:
            values = each[name][:, None] if name == "depart" else each[name]
            expected = np.broadcast_to(values, each.shape).ravel()
            assert_array_equal(frame[name].to_numpy(), expected, strict=True, err_msg=name)


def test_parquet_describes_itself_as_npz_does(pl, loaded, tmp_path):
    frame, metadata = read_parquet(pl, loaded, tmp_path, ["c3", "launch_mass", "type"])
    assert frame.columns[4:] == ["c3", "launch_mass", "type", "status", "feasible"]
    units = {"depart": "TDB", "arrive": "TDB", "c3": "km^2/s^2", "launch_mass": "kg"}
    assert json.loads(metadata["units"]) == units
    loaded.save(tmp_path / "out.npz")
    with np.load(tmp_path / "out.npz") as file:
        assert json.loads(metadata["about"]) == json.loads(str(file["about"]))


def test_parquet_has_every_row_of_every_table(pl, tables, tmp_path):
    for table in tables:
        frame, metadata = read_parquet(pl, table, tmp_path)
        assert (frame.columns, len(frame)) == (table.fields, len(table))
        assert metadata["title"] == table.title
        assert json.loads(metadata["about"])["kind"] == table.kind
        for name in table.fields:
            expected = table[name]
            if expected.dtype == object:
                expected = ["" if value is None else value for value in expected]
            assert_array_equal(frame[name].to_list(), list(expected), err_msg=name)
    for row in (tables[2][0], tables[3][0]):
        assert read_parquet(pl, row, tmp_path)[0]["dv_total"].to_list() == [row.dv_total]


@pytest.mark.parametrize(("name", "kept"), [("=Š, 1", "=Š, 1"), ("caf\udce9", "caf?")])
def test_parquet_keeps_names(pl, name, kept, named, tmp_path):
    frame, metadata = read_parquet(pl, named(name), tmp_path)
    assert set(frame["target"]) == {metadata["target"]} == {kept}


@pytest.mark.parametrize(("command", "rows"), [("sweep", 4 * 3), ("windows", 2)])
def test_commands_write_parquet(pl, command, rows, tmp_path):
    spans = "earth mars --depart 2026-10-01 2026-12-30 --tof 270 330 --step 30"
    assert main([command, *spans.split(), "-o", str(tmp_path / "x.parquet")]) == 0
    assert len(pl.read_parquet(tmp_path / "x.parquet")) == rows


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_ctrl_c_and_forked_children_outlive_polars(pl, tmp_path):
    """Left to itself, it would make a wait deaf to Ctrl-C, and hang the child."""
    program = """
import os, signal, sys, threading
import porkchop as pc
from porkchop.io import csv_file

csv_file.POLARS_VALUES = 0
grid = pc.sweep("earth", "mars", ("2026-10-01", "2026-12-30"), tof=(200, 300), step=1)
grid.save(sys.argv[1] + "/parent.csv")
signal.alarm(60)
try:
    threading.Timer(0.1, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    os.read(os.pipe()[0], 1)
except KeyboardInterrupt:
    pass
if os.fork():
    sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))
signal.alarm(30)
grid.save(sys.argv[1] + "/child.csv")
grid.save(sys.argv[1] + "/child.parquet")
"""
    process = in_pipe(["-c", program, tmp_path])
    assert "'spawn' method" in process.stderr
    assert (tmp_path / "child.csv").read_bytes() == (tmp_path / "parent.csv").read_bytes()
