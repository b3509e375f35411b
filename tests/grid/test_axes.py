"""Axes, the table of arrival dates, threads and memory."""

import tracemalloc

import numpy as np
import pytest

import porkchop as pc
from porkchop.base import memory

DAY = np.timedelta64(1, "D")
DEPART, ARRIVE = ("2026-09-01", "2027-01-29"), ("2027-03-30", "2028-03-29")


class Counted:
    """Mars, noting each date that is asked for."""

    name, center = "counted", "sun"

    def __init__(self):
        self.dates = []

    def state(self, dates):
        self.dates.extend(dates)
        return pc.body("mars").state(dates)


def sweep(*args, **options):
    return pc.sweep("earth", "mars", *args, **options)


def test_spacing_is_exactly_the_step():
    grid = sweep(DEPART, ARRIVE, step=("36h", 7))
    assert grid.shape == (101, 53)
    assert set(np.diff(grid.depart)) == {np.timedelta64(36, "h")}
    assert set(np.diff(grid.arrive)) == {7 * DAY}
    assert grid.depart[-1] == np.datetime64(DEPART[1])
    assert grid.arrive[-1] == np.datetime64("2028-03-28")
    assert sweep(DEPART, tof=(100, 100.3), step=(50, 0.1)).shape == (4, 4)


def test_an_array_is_the_axis_and_a_list_of_two_a_span():
    two = np.array(["2026-10-01", "2026-11-01"], "datetime64[D]")
    assert sweep(two, list(ARRIVE), step=1).shape == (2, 366)
    assert sweep(two, tof=[100, 200, 400]).tof_axis.tolist() == [100, 200, 400]
    assert sweep(two, ARRIVE, shape=(None, 7)).shape == (2, 7)
    assert sweep(("2026-10-01", "2026-10-01"), ARRIVE, step=100).shape == (1, 4)


def test_defaults_are_round(satellites):
    grid = sweep(DEPART)
    assert grid.shape == (151, 401) and grid.tof_axis[[0, -1]].tolist() == [100, 500]
    near = pc.sweep(*satellites, ("2026-01-01", "2026-01-01T06:00"))
    assert set(np.diff(near.depart)) == {np.timedelta64(1, "m")}
    assert near.best().tof * 1440 < 100


@pytest.mark.parametrize(
    ("depart", "tof", "options", "count"),
    [
        (DEPART, (100, 500), {"step": 5}, 111),
        (DEPART, (100, 500), {"step": (2, 5)}, 551 - 4),
        (DEPART, (100, 130), {"step": (50, 1)}, 4 * 31),
        (DEPART, (100, 101), {"step": (1, "8h")}, 151 * 3 + 1),
        (("2600-01-01", "2600-01-02"), (100, 101), {"step": 1 / 7}, 15),
        (DEPART, np.array([100, 110, 130, 170]), {"step": 10}, 23),
        (DEPART, 200, {"step": 10}, 16),
        (DEPART, (100, 503), {"shape": (14, 18)}, 14 * 18),
    ],
)
def test_flight_time_grids_read_each_date_once(depart, tof, options, count):
    target = Counted()
    grid = pc.sweep("earth", target, depart, tof=tof, **options)
    assert len(target.dates) == len(set(target.dates)) == count
    flights = (grid.arrive - grid.depart[:, None]) / np.timedelta64(1, "s")
    assert np.abs(flights - grid.tof_axis * 86400).max() < 2e-5
    for cell in [(0, 0), (-1, -1), (2, -1), (-2, 0)]:
        arc = pc.transfer("earth", "mars", grid.depart[cell[0]], grid.arrive[cell])
        assert grid.c3[cell] == pytest.approx(arc.c3, rel=1e-13)


def test_a_large_shape_keeps_its_ends_and_reads_few_dates():
    target = Counted()
    grid = pc.sweep("earth", target, DEPART, tof=(100, 503), shape=(400, 301))
    assert grid.shape == (400, 301) and len(target.dates) < 3000
    assert grid.depart[[0, -1]].tolist() == np.array(DEPART, "datetime64[us]").tolist()
    days = (grid.depart - grid.depart[0]) / DAY
    assert (np.diff(days) > 0).all()
    assert np.abs(days - np.linspace(0, 150, 400)).max() <= 150 / 399 / 2
    assert np.abs(grid.tof - np.linspace(100, 503, 301)).max() < 1e-10


def test_a_cell_that_arrives_too_soon_has_a_status(mars):
    early = mars.arrive <= mars.depart[:, None]
    assert early.any()
    np.testing.assert_array_equal(mars.status, early * pc.Status.NO_FLIGHT_TIME)
    assert sweep(DEPART, tof=(0, 200), step=50).status[0].tolist() == [1, 0, 0, 0, 0]


@pytest.mark.parametrize("max_revs", [0, 1])
def test_threads_and_tiles_change_no_bit(max_revs, monkeypatch):
    options = {"tof": (20, 900), "step": (3, 11), "max_revs": max_revs}
    whole = sweep(DEPART, **options, threads=1)
    monkeypatch.setattr("porkchop.model.lattice.TILE_CELLS", 500)
    for threads in (1, 2, 5):
        grid = sweep(DEPART, **options, threads=threads)
        for name in ("status", *grid.quantities):
            assert grid[name].tobytes() == whole[name].tobytes(), name


@pytest.mark.parametrize("axis", [{"arrive": ARRIVE}, {"tof": (100, 500)}])
def test_a_sweep_and_its_best_take_under_20_bytes_a_cell(axis):
    sweep(DEPART, **axis, shape=2).best()
    tracemalloc.start()
    try:
        grid = sweep(DEPART, **axis, shape=(2000, 2000), threads=1)
        grid.best("dv_total")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert 17 < peak / grid.c3.size < 20


@pytest.fixture
def container(tmp_path, monkeypatch):
    """A machine with 8 GB free. Calling it adds files of a control group."""
    monkeypatch.setattr(memory, "PROC", tmp_path / "proc")
    monkeypatch.setattr(memory, "CGROUPS", tmp_path / "cgroup")

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    write({"proc/meminfo": "MemTotal: 9999999 kB\nMemAvailable:    7812500 kB"})
    return write


VERSION_2 = {
    "proc/self/cgroup": "0::/jobs/mine",
    "cgroup/jobs/mine/memory.max": "max",
    "cgroup/jobs/memory.max": 200_000_000,
    "cgroup/jobs/memory.current": 150_000_000,
    "cgroup/jobs/memory.stat": "active_file 5\ninactive_file 50000000",
}
VERSION_1 = {
    "proc/self/cgroup": "5:cpu:/other\n4:memory:/unseen",
    "cgroup/memory/memory.limit_in_bytes": 130_000_000,
    "cgroup/memory/memory.usage_in_bytes": 30_000_000,
}


@pytest.mark.parametrize(("files", "free"), [({}, 8e9), (VERSION_2, 1e8), (VERSION_1, 1e8)])
def test_free_memory(container, files, free):
    container(files)
    assert memory.free_memory() == pytest.approx(0.9 * free)


@pytest.mark.parametrize("axis", [{"arrive": ARRIVE}, {"tof": (100, 500)}])
@pytest.mark.parametrize("step", [1e-300, 1e-9, "1h"])
def test_too_large_a_grid_is_refused_at_once_with_the_step_that_fits(container, axis, step):
    container(VERSION_2)
    sweep(DEPART, **axis, step=100)
    tracemalloc.start()
    try:
        # At 2 hours there are 1801 x 4381 cells, or 134 MB; at 3 hours, 60 MB.
        with pytest.raises(pc.PorkchopError, match=r"90 MB is free\. A step of 3h would fit"):
            sweep(DEPART, **axis, step=step)
        assert tracemalloc.get_traced_memory()[1] < 1e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "shape", [(10**6, 10**6), (2, 10**9), (10**400, 5)], ids=["square", "wide", "vast"]
)
def test_too_large_a_shape_is_refused_with_one_that_fits(container, shape):
    container(VERSION_2)
    with pytest.raises(pc.PorkchopError, match="A step of 3h would fit"):
        sweep(DEPART, ARRIVE, shape=shape)
