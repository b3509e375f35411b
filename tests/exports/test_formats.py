"""CSV, NetCDF, JSON, xarray and pandas, each read back by a library that did not write it."""

import csv
import json
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import porkchop as pc


@pytest.fixture
def xarray():
    pytest.importorskip("h5netcdf", reason="needs the data extra")
    return pytest.importorskip("xarray", reason="needs the data extra")


@pytest.fixture(scope="module")
def period():
    grid = pc.sweep("earth", "mars", ("2026-10-28", "2026-11-03"), tof=(280, 300), step=1)
    return grid.launch_period(days=4)


def read_csv(path):
    with path.open(newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    return dict(zip(header, zip(*rows, strict=True), strict=True))


def by_cell(grid, name):
    values = grid.mask if name == "feasible" else grid[name]
    return np.broadcast_to(values[:, None] if name == "depart" else values, grid.shape).ravel()


def parsed(texts, dtype):
    if dtype.kind == "b":
        return np.array([{"True": True, "False": False}[text] for text in texts])
    return np.array([text or "nan" for text in texts]).astype(dtype)


def test_csv_gives_every_field_of_every_cell_exactly(grid, tmp_path, monkeypatch):
    monkeypatch.setattr("porkchop.io.csv_file.ROWS_AT_ONCE", 5)
    grid.save(tmp_path / "grid.csv")
    columns = {name.split()[0]: texts for name, texts in read_csv(tmp_path / "grid.csv").items()}
    names = ["depart", "arrive", *grid.quantities, "status", "feasible"]
    assert list(columns) == ["origin", "target", *names]
    assert set(columns["target"]) == {grid.target}
    for name in names:
        expected = by_cell(grid, name)
        assert_array_equal(parsed(columns[name], expected.dtype), expected, err_msg=name)


def test_csv_has_units_iso_dates_and_blanks(mars, tmp_path):
    mars.save(tmp_path / "GRID.CSV", ["c3", "tof"])
    lines = (tmp_path / "GRID.CSV").read_text(encoding="ascii").splitlines()
    assert lines[0] == (
        "origin,target,depart (TDB),arrive (TDB),c3 (km^2/s^2),tof (days),status,feasible"
    )
    assert "earth,mars,2026-12-10,2026-11-20,,,1,False" in lines


def test_many_tiles_are_written_in_order(xarray, tmp_path, monkeypatch):
    monkeypatch.setattr("porkchop.model.lattice.TILE_CELLS", 20)
    grid = pc.sweep(
        "earth", "mars", ("2026-10-01", "2026-10-23"), tof=(200, 208), step=1, threads=2
    )
    grid.save(tmp_path / "grid.csv", "dla")
    grid.save(tmp_path / "grid.nc", "dla")
    texts = read_csv(tmp_path / "grid.csv")["dla (deg)"]
    assert_array_equal(np.array(texts, float), grid.dla.ravel())
    assert_array_equal(xarray.load_dataset(tmp_path / "grid.nc").dla, grid.dla)


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-82", "'-82"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("x;=1+1", "x;'=1+1"),
        ('"=1+1"', '\'"=1+1"'),
        ('Šteins, the "gem" $x$', 'Šteins, the "gem" $x$'),
        ("two\n=lines", "two\n'=lines"),
        ("67P/Churyumov-Gerasimenko", "67P/Churyumov-Gerasimenko"),
    ],
)
def test_a_name_stays_text_in_a_spreadsheet_and_whole_in_npz(name, cell, named, tmp_path):
    grid = named(name)
    for result in (grid, grid.best(), grid.launch_period(days=2)):
        result.save(tmp_path / "out.csv")
        assert set(read_csv(tmp_path / "out.csv")["target"]) == {cell}
    grid.save(tmp_path / "out.npz")
    assert pc.load(tmp_path / "out.npz").target == name


def test_xarray_has_every_field_on_the_axes(grid, xarray):
    data = grid.to_xarray()
    assert data.c3.dims == ("depart", "arrive" if grid.tof_axis is None else "tof")
    assert_array_equal(data.depart, grid.depart)
    assert_array_equal(data.arrive, grid.arrive)
    assert_array_equal(data.tof, grid.tof if grid.tof_axis is None else grid.tof_axis)
    assert_array_equal(data.feasible, grid.mask)
    for name in {*grid.quantities, "status"} - {"tof"}:
        assert_array_equal(data[name].values, grid[name], strict=True, err_msg=name)
    assert data.vinf_arrive.units == "km/s"
    assert json.loads(data.about)["inputs"]["target"] == data.target == grid.target


def test_netcdf_reads_back_as_the_dataset(grid, xarray, tmp_path):
    grid.save(tmp_path / "grid.nc")
    dates = xarray.coders.CFDatetimeCoder(time_unit="us")  # pandas 2 tells these from nanoseconds.
    read = xarray.load_dataset(tmp_path / "grid.nc", decode_times=dates)
    xarray.testing.assert_identical(read, grid.to_xarray())
    assert read.feasible.dtype == bool


def test_pandas_has_a_row_for_each_cell(grid, xarray):
    frame = grid.to_pandas()
    assert list(frame) == ["depart", "arrive", *grid.quantities, "status", "feasible"]
    for name in frame:
        assert_array_equal(frame[name].to_numpy(), by_cell(grid, name), err_msg=name)
    assert frame.attrs["units"]["dla"] == "deg"
    frame.loc[0, "c3"] = -1
    assert grid.c3[0, 0] != -1


def test_frames_too_large_for_memory_are_refused(mars, xarray, monkeypatch):
    monkeypatch.setattr("porkchop.base.memory.fits", lambda size: size < 3000)
    with pytest.raises(pc.PorkchopError, match="Name fewer"):
        mars.to_pandas()
    assert "c3" in mars.to_pandas(["c3"])


def test_a_table_in_every_format(period, xarray, tmp_path):
    for suffix in ("csv", "json", "nc"):
        period.save(tmp_path / f"period.{suffix}")
    columns = read_csv(tmp_path / "period.csv")
    document = json.loads((tmp_path / "period.json").read_text())
    data, frame = xarray.load_dataset(tmp_path / "period.nc"), period.to_pandas()
    c3, depart = [row.c3 for row in period], [row.depart for row in period]
    in_json = {name: [row[name] for row in document["rows"]] for name in ("c3", "depart")}
    for values in (columns["c3 (km^2/s^2)"], in_json["c3"], data.c3, frame.c3):
        assert_array_equal(np.array(values, float), c3)
    for values in (columns["depart (TDB)"], in_json["depart"], data.depart, frame.depart):
        assert_array_equal(np.array(values, "M8[us]"), depart)
    assert set(columns["branch"]) == set(data.branch.values) == {""}
    assert document["worst"] == json.loads(data.about)["worst"] == max(c3)


def test_a_tour_in_every_format(xarray, tmp_path):
    dates = ["1977-08-20T14:29", "1979-07-09T22:29", "1981-08-26T03:24"]
    tour = pc.tour(["earth", "jupiter", "saturn"], dates)
    for suffix in ("csv", "nc"):
        tour.save(tmp_path / f"tour.{suffix}")
    columns = read_csv(tmp_path / "tour.csv")
    assert columns["depart (TDB)"] == ("1977-08-20T14:29:00",)
    assert float(columns["c3 (km^2/s^2)"][0]) == pytest.approx(103.04, abs=0.005)
    assert xarray.load_dataset(tmp_path / "tour.nc").c3 == tour.to_pandas().c3[0] == tour.c3


def test_an_empty_table_saves(period, xarray, tmp_path):
    period[:0].save(tmp_path / "none.csv")
    period[:0].save(tmp_path / "none.nc")
    assert len((tmp_path / "none.csv").read_text().splitlines()) == 1
    assert xarray.load_dataset(tmp_path / "none.nc").sizes == {"row": 0}


@pytest.mark.parametrize(
    ("module", "export"),
    [
        ("xarray", lambda grid, _: grid.to_xarray()),
        ("pandas", lambda grid, _: grid.to_pandas()),
        ("h5py", lambda grid, folder: grid.save(folder / "grid.nc")),
        ("polars", lambda grid, folder: grid.save(folder / "grid.parquet")),
    ],
)
def test_a_missing_extra_is_named(module, export, mars, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(pc.PorkchopError, match="'data' extra"):
        export(mars, tmp_path)
    assert not list(tmp_path.iterdir())


def test_json_has_a_line_for_each_row(period, tmp_path):
    period.save(tmp_path / "period.json")
    lines = (tmp_path / "period.json").read_text().splitlines()
    rows = [json.loads(line.rstrip(",")) for line in lines if line.startswith("    {")]
    assert rows == period.to_dict()["rows"]
