"""A save that fails leaves the old file whole, and nothing beside it."""

import contextlib
import gc
import importlib.util

import pytest

import porkchop as pc


@pytest.fixture(params=["npz", "csv", "nc", "parquet"])
def old(request, tmp_path):
    if request.param == "nc":
        pytest.importorskip("h5netcdf", reason="needs the data extra")
    if request.param == "parquet" and not importlib.util.find_spec("polars"):
        pytest.skip("needs the data extra")
    path = tmp_path / f"grid.{request.param}"
    path.write_text("the old file")
    yield path
    gc.collect()
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "the old file"


@contextlib.contextmanager
def room_for(size):
    """A limit on file size makes writes fail as they do on a full disk."""
    resource = pytest.importorskip("resource", reason="this system has no limit on file size")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("share", [0, 0.1, 0.5, 0.99])
def test_a_full_disk(mars, old, share, tmp_path_factory):
    whole = tmp_path_factory.mktemp("whole") / old.name
    mars.save(whole)
    size = int(share * whole.stat().st_size)
    with pytest.raises(pc.PorkchopError, match="earlier file is unchanged"), room_for(size):
        mars.save(old)


def test_ctrl_c(mars, old, monkeypatch):
    @contextlib.contextmanager
    def interrupted(*_):
        def advance(*_):
            raise KeyboardInterrupt

        yield advance

    for module in ("archive", "rows", "netcdf"):
        monkeypatch.setattr(f"porkchop.io.{module}.progress_bar", interrupted)
    with pytest.raises(KeyboardInterrupt):
        mars.save(old)


def test_an_unknown_quantity(mars, old):
    with pytest.raises(pc.PorkchopError, match="quantit"):
        mars.save(old, ["c4"])


@pytest.mark.parametrize(
    ("name", "cause"), [("grid.txt", ".npz, .csv, .nc"), ("absent/grid.npz", "does not exist")]
)
def test_a_path_that_cannot_work(mars, tmp_path, name, cause):
    with pytest.raises(pc.PorkchopError, match=cause):
        mars.save(tmp_path / name)
