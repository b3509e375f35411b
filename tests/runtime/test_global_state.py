"""Threads, forks and signals: the library leaves the process as it found it."""

import os
import signal
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import matplotlib as mpl
import psutil
import pytest
from matplotlib.figure import Figure

import porkchop as pc
from porkchop.base import memory
from porkchop.base.errors import muffled
from porkchop.base.files import replacing
from tests.runtime.terminal import PATIENCE, in_pipe


def settings():
    handlers = warnings.showwarning, warnings._showwarnmsg_impl, signal.getsignal(signal.SIGTERM)
    return dict(mpl.rcParams.copy()), list(warnings.filters), handlers


@pytest.mark.parametrize("suffix", [".png", ".pdf", ".svg"])
def test_figures_saved_from_three_threads(tmp_path, suffix):
    def save(number):
        figure = Figure((2, 2))
        figure.subplots().plot([1, 2], "o-")
        ready.wait(PATIENCE)
        pc.plots.save_figure(figure, tmp_path / f"{number}{suffix}")
        return (tmp_path / f"{number}{suffix}").read_bytes()

    ready = threading.Barrier(1)
    alone, before = save(0), settings()
    ready = threading.Barrier(3)
    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(save, range(9))) == {alone}
    assert settings() == before


def test_a_setting_made_during_a_save_stays(tmp_path):
    figure = Figure((1, 1))
    figure.canvas.mpl_connect("draw_event", lambda _: mpl.rcParams.update({"lines.linewidth": 7}))
    with mpl.rc_context():
        pc.plots.save_figure(figure, tmp_path / "a.svg")
        assert mpl.rcParams["lines.linewidth"] == 7


def test_only_one_threads_warnings_are_muffled():
    with (
        pytest.warns(UserWarning) as caught,
        muffled("Mine") as heard,
        ThreadPoolExecutor() as pool,
    ):
        warnings.warn("Mine, here", stacklevel=1)
        warnings.warn("Another", stacklevel=1)
        pool.submit(warnings.warn, "Mine, elsewhere").result()
    assert heard == ["Mine, here"]
    assert [str(each.message) for each in caught] == ["Another", "Mine, elsewhere"]


@pytest.mark.parametrize("own", [signal.SIG_IGN, signal.default_int_handler])
def test_a_programs_own_answer_to_sigterm_stands(tmp_path, own):
    before = signal.signal(signal.SIGTERM, own)
    try:
        with replacing(tmp_path / "file") as draft:
            draft.touch()
            assert signal.getsignal(signal.SIGTERM) == own
        assert signal.getsignal(signal.SIGTERM) == own
    finally:
        signal.signal(signal.SIGTERM, before)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_child_forked_while_another_thread_searches_runs():
    program = """
import os, signal, sys, threading
import porkchop as pc
from porkchop.model.cells import Cells

def search():
    return pc.sweep("earth", "mars", 2026, step=5, threads=1).best("c3").c3

def stuck(*arguments):
    inside.set()
    threading.Event().wait()

expected, solve, inside = search(), Cells.solve, threading.Event()
Cells.solve = stuck
threading.Thread(target=search, daemon=True).start()
inside.wait()
Cells.solve = solve
if os.fork():
    sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))
signal.alarm(30)
sys.exit(search() != expected)
"""
    process = in_pipe(["-c", program])
    assert process.returncode == 0, process.stderr


def test_free_memory_is_known_without_linuxs_files(tmp_path, monkeypatch):
    """As on Windows and macOS, where all the memory once counted as free."""
    monkeypatch.setattr(memory, "PROC", tmp_path)
    assert 0 < memory.free_memory() < memory.USABLE * psutil.virtual_memory().total
    busy = SimpleNamespace(total=16e9, available=1e9)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: busy)
    with pytest.raises(pc.PorkchopError, match="900 MB is free"):
        pc.sweep(
            "earth", "mars", ("2026-01-01", "2027-01-01"), tof=(100, 400), shape=(10**4, 10**4)
        )
