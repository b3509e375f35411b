import _thread
import contextlib
import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import porkchop as pc
from porkchop.base.executors import run_tasks
from porkchop.cli import main
from porkchop.model.cells import Cells
from porkchop.search.survey.checkpoint import Checkpoint
from tests.runtime.terminal import PATIENCE
from tests.searches.asteroids import SPANS, made_catalog


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("rocks")


@pytest.fixture(scope="module")
def rocks(folder):
    return made_catalog(folder, 2000)


@pytest.fixture(scope="module")
def expected(rocks):
    return pc.survey("earth", rocks, **SPANS).to_text()


def test_a_process_pool_gives_the_same_table(rocks, expected):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pc.survey("earth", rocks, **SPANS, executor=pool).to_text() == expected


def test_few_tasks_are_in_flight_and_the_executor_stays_open():
    drawn = []

    def tasks():
        for number in range(1000):
            drawn.append(number)
            yield number

    with ThreadPoolExecutor(2) as pool:
        results = {}
        for task, result in run_tasks(str, tasks(), pool, None):
            assert len(drawn) - len(results) <= 8
            results[task] = result
        assert results == {number: str(number) for number in range(1000)}
        assert pool.submit(int, "7").result() == 7


def test_a_closed_executor_is_reported(rocks):
    pool = ThreadPoolExecutor(1)
    pool.shutdown()
    with pytest.raises(pc.PorkchopError, match=r"executor failed.*after shutdown"):
        pc.survey("earth", rocks, **SPANS, executor=pool)


def test_a_worker_of_another_version_is_refused(rocks, monkeypatch):
    monkeypatch.setattr(pc, "__version__", "99")
    with pytest.raises(pc.PorkchopError, match="worker has porkchop 99"):
        pc.survey("earth", rocks, **SPANS)


def test_ctrl_c_stops_the_threads_inside_one_large_object(rocks, monkeypatch):
    tiles, solve = [], Cells.solve

    def interrupting(*arguments):
        tiles.append(None)
        if len(tiles) == 5:
            _thread.interrupt_main()
        return solve(*arguments)

    monkeypatch.setattr(Cells, "solve", interrupting)
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        pc.survey("earth", rocks, **SPANS | {"step": "30min"}, threads=1)
    assert len(tiles) < 4000  # The tiles of the first object alone are more.
    assert set(threading.enumerate()) <= before


@pytest.fixture
def cluster(tmp_path):
    """A client of a scheduler on this machine, and its two worker processes."""
    distributed = pytest.importorskip("distributed", reason="needs the 'cluster' extra")
    local = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 0}
    with (
        distributed.LocalCluster(
            **local, scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False}
        ) as scheduler,
        distributed.Client(scheduler, set_as_default=False) as client,
    ):
        command = [sys.executable, "-m", "dask", "worker", scheduler.scheduler_address]
        command += ["--host=127.0.0.1", "--nthreads=1", "--no-nanny", "--no-dashboard"]
        command += ["--dashboard-address=127.0.0.1:0", f"--local-directory={tmp_path}"]
        workers = [subprocess.Popen(command, cwd=tmp_path) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=300)
            yield client, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_dask_cluster_takes_a_formula_a_function_and_a_launcher(rocks, cluster):
    options = {"launcher": "falcon-heavy-expendable", "isp": 320, **SPANS}
    formula = {"assign": {"rate": "delivered_mass / tof"}, "maximize": "rate"}
    here = pc.survey("earth", rocks, **options, **formula)
    there = pc.survey("earth", rocks, **options, **formula, executor=cluster[0])
    assert there.to_text() == here.to_text()
    function = {"maximize": lambda t: t.delivered_mass / t.tof}
    assert list(pc.survey("earth", rocks, **options, **function, executor=cluster[0])) == list(here)


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_table(
    cluster, folder, rocks, expected, monkeypatch, tmp_path, capsys
):
    client, workers = cluster
    recorded, record = [], Checkpoint.record

    def killing(*arguments):
        recorded.append(record(*arguments))
        if len(recorded) == 5:
            workers[0].kill()

    monkeypatch.setattr(Checkpoint, "record", killing)
    table = pc.survey("earth", rocks, **SPANS, executor=client, checkpoint=tmp_path / "progress")
    assert table.to_text() == expected
    assert len(recorded) > 5
    assert workers[0].wait() != 0

    capsys.readouterr()
    line = f"--depart 2027-01-01 2027-12-27 --tof 60 360 --step 10 --top {len(rocks)}".split()
    line += ["--scheduler", client.scheduler.address]
    assert main(["survey", "earth", str(folder / rocks.source), *line]) == 0
    assert capsys.readouterr().out == expected.replace("perturbed=True", "--perturbed") + "\n"


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_a_scheduler_that_dies_is_one_line(folder, rocks, ending):
    pytest.importorskip("distributed", reason="needs the 'cluster' extra")
    command = [sys.executable, "-m", "dask", "scheduler", "--host=127.0.0.1", "--port=0"]
    command += ["--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    piped = {"stderr": subprocess.PIPE, "text": True, "cwd": folder}
    with contextlib.ExitStack() as running:

        def start(command):
            process = running.enter_context(subprocess.Popen(command, **piped))
            running.callback(process.kill)
            return process

        scheduler = start(command)
        address = next(line for line in scheduler.stderr if "Scheduler at:" in line).split()[-1]
        line = f"survey earth {rocks.source} --depart 2027 --tof 60 360 --scheduler {address}"
        survey = start([sys.executable, "-m", "porkchop", *line.split()])
        assert "no workers yet" in survey.stderr.readline()
        getattr(scheduler, ending)()
        assert survey.communicate(timeout=PATIENCE)[1] == (
            "error: The connection to the Dask scheduler is lost. Restart the scheduler, then run "
            "the search again. A survey with --checkpoint continues where it stopped.\n"
        )
        assert survey.returncode == 2
