import contextlib
import errno
import os
import shutil
import subprocess
import sys
import zlib
from concurrent.futures import Executor, Future
from pathlib import Path
from unittest.mock import Mock

import pytest

import porkchop as pc
from porkchop.base import locks
from tests.exports.test_failures import room_for
from tests.searches.asteroids import SPANS, made_catalog

VERSION_1 = Path(__file__).with_name("version-1.checkpoint")
VERSION_2 = Path(__file__).with_name("version-2.checkpoint")
COUNT = 150  # Three batches.

# A survey that waits, once its first batch is on disk, to be killed.
DOOMED = f"""
import sys
from concurrent.futures import ThreadPoolExecutor
import porkchop as pc

class Stalling(ThreadPoolExecutor):
    def submit(self, work, batch):
        return super().submit(sys.stdin.read if batch.first else lambda: work(batch))

pc.survey("earth", sys.argv[1], **{SPANS}, checkpoint=sys.argv[2], executor=Stalling(1))
"""


class Counting(Executor):
    """Runs each batch at once, and counts its objects. It first pauses for `meanwhile`."""

    def __init__(self, meanwhile=None):
        self.objects, self.meanwhile = 0, meanwhile

    def submit(self, work, batch):
        if self.meanwhile and not self.objects:
            self.meanwhile()
        self.objects += len(batch.elements)
        future = Future()
        future.set_result(work(batch))
        return future


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("rocks")


@pytest.fixture(scope="module")
def rocks(folder):
    return made_catalog(folder, COUNT)


@pytest.fixture(scope="module")
def expected(rocks):
    return list(pc.survey("earth", rocks, **SPANS)["dv_total"])


def resume(rocks, path, meanwhile=None, **options):
    """The costs, and how many objects had to be solved."""
    executor = Counting(meanwhile)
    table = pc.survey("earth", rocks, **SPANS | options, checkpoint=path, executor=executor)
    return list(table["dv_total"]), executor.objects


def test_a_killed_survey_goes_on_where_it_stopped(folder, rocks, expected, tmp_path):
    path = tmp_path / "survey.checkpoint"
    command = [sys.executable, "-c", DOOMED, folder / rocks.source, path]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as doomed:
        try:
            while not (path.exists() and path.read_bytes().endswith(b"]]")):
                with pytest.raises(subprocess.TimeoutExpired):
                    doomed.wait(0.05)
        finally:
            doomed.kill()
    costs, solved = resume(rocks, path)
    assert costs == expected
    assert 0 < solved < COUNT
    assert resume(rocks, path) == (expected, 0)


def test_a_file_cut_at_any_point_of_its_records_still_serves(rocks, expected, tmp_path):
    path = tmp_path / "survey.checkpoint"
    resume(rocks, path)
    whole = path.read_bytes()
    header, last = whole.index(b"\n"), whole.rindex(b"\n")
    for size in [0, header, header + 1, header + 9, header + 40, last, last + 5, len(whole) - 1]:
        path.write_bytes(whole[:size])
        costs, solved = resume(rocks, path)
        assert (costs, solved > 0) == (expected, True)
        assert resume(rocks, path) == (expected, 0)


def test_a_damaged_record_is_solved_again(rocks, expected, tmp_path):
    path = tmp_path / "survey.checkpoint"
    resume(rocks, path)
    path.write_bytes(path.read_bytes().replace(b" [0,[", b" [1,["))
    costs, solved = resume(rocks, path)
    assert costs == expected
    assert 0 < solved < COUNT


@pytest.mark.parametrize("pinned", [VERSION_1, VERSION_2], ids=["1", "2"])
def test_a_checkpoint_of_each_version_always_opens(rocks, expected, tmp_path, pinned):
    """It holds the first 57 objects, and then a record that a kill cut short."""
    path = Path(shutil.copy(pinned, tmp_path))
    assert resume(rocks, path) == (expected, COUNT - 57)
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))
    assert resume(rocks, path) == (expected, 0)


def version_1_line(record):
    return b"\n%08x %s" % (zlib.crc32(record), record)


def test_a_paused_survey_leaves_alone_another_that_took_its_name(rocks, expected, tmp_path):
    path, other = tmp_path / "survey.checkpoint", []

    def meanwhile():
        path.unlink()
        other.extend([resume(rocks, path, minimize="c3")[0], path.read_bytes()])

    with pytest.warns(pc.PorkchopWarning, match="deleted or replaced") as caught:
        assert resume(rocks, path, meanwhile) == (expected, COUNT)
    assert len(caught) == 1
    assert path.read_bytes() == other[1]
    assert resume(rocks, path, minimize="c3") == (other[0], 0)
    assert other[0] != expected


def test_a_deleted_checkpoint_stays_deleted(rocks, expected, tmp_path):
    path = tmp_path / "survey.checkpoint"
    with pytest.warns(pc.PorkchopWarning, match="deleted or replaced"):
        assert resume(rocks, path, path.unlink) == (expected, COUNT)
    assert not path.exists()


@pytest.mark.parametrize("start", [VERSION_1, VERSION_2], ids=["1", "2"])
def test_the_lines_of_another_survey_count_for_nothing(rocks, expected, tmp_path, start):
    path, other = tmp_path / "ours", tmp_path / "theirs"
    resume(rocks, other, minimize="c3")
    path.write_bytes(start.read_bytes() + b"\n" + other.read_bytes())
    assert resume(rocks, path) == (expected, COUNT - 57)


@pytest.mark.parametrize(("start", "kept"), [(VERSION_1, 0), (VERSION_2, 57)], ids=["1", "2"])
def test_lines_that_the_release_mixed_in_are_not_believed(rocks, expected, tmp_path, start, kept):
    path = tmp_path / "mixed"
    path.write_bytes(start.read_bytes() + version_1_line(b"[55,[1,2,3,4]]"))
    assert resume(rocks, path) == (expected, COUNT - kept)
    assert resume(rocks, path) == (expected, 0)


@pytest.mark.parametrize(
    "record",
    # 37 departures and 31 flight times make cells 0 to 1146.
    b"""[60,[1147]] [60,[-2]] [60,[1.5]] [60,[true]] [60,[99999999999999999999]] [149,[1,2]]
    [-1,[1]] [150,[1]] ["a",[1]] [60,[[1]]] [60,{}] [60] 7 {""".split(),
)
def test_a_cell_or_object_out_of_range_is_refused(rocks, tmp_path, record):
    path, contents = tmp_path / "spoilt", VERSION_1.read_bytes() + version_1_line(record)
    path.write_bytes(contents)
    with pytest.raises(pc.PorkchopError, match=r"checkpoint.* names .*file was not changed"):
        resume(rocks, path)
    assert path.read_bytes() == contents


@pytest.mark.parametrize("options", [{}, {"minimize": "c3"}], ids=["the same", "another"])
def test_a_second_survey_is_refused_while_the_first_runs(rocks, expected, tmp_path, options):
    path = tmp_path / "survey.checkpoint"

    def meanwhile():
        with pytest.raises(pc.PorkchopError, match="in use by another survey"):
            resume(rocks, path, **options)

    assert resume(rocks, path, meanwhile) == (expected, COUNT)
    assert resume(rocks, path) == (expected, 0)


def test_ctrl_c_frees_the_checkpoint_though_its_traceback_is_kept(rocks, expected, tmp_path):
    path = tmp_path / "survey.checkpoint"
    with pytest.raises(KeyboardInterrupt) as kept:
        resume(rocks, path, Mock(side_effect=KeyboardInterrupt))
    assert resume(rocks, path) == (expected, COUNT)
    assert kept.tb


def test_a_file_copied_over_a_checkpoint_is_left_alone(rocks, expected, tmp_path):
    path = tmp_path / "survey.checkpoint"
    with pytest.warns(pc.PorkchopWarning, match="deleted or replaced"):
        assert resume(rocks, path, lambda: path.write_text("notes")) == (expected, COUNT)
    assert path.read_text() == "notes"


def test_a_worker_that_outlives_a_killed_survey_holds_no_lock(tmp_path):
    program = (
        "import os, sys; from porkchop.base.locks import locked\n"
        "with locked(sys.argv[1]):\n"
        "    if not os.fork(): print(flush=True); sys.stdin.read()\n"
        "    os._exit(0)"
    )
    command, pipe = [sys.executable, "-c", program, tmp_path / "file"], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe) as parent:
        assert (parent.stdout.readline(), parent.wait()) == (b"\n", 0)
        with locks.locked(tmp_path / "file") as file:
            assert file.writable()


def test_a_file_system_with_no_locks_still_serves(rocks, expected, tmp_path, monkeypatch):
    def no_locks(*_, **__):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.setattr(locks, "_lock", no_locks)
    assert resume(rocks, tmp_path / "survey.checkpoint") == (expected, COUNT)


@pytest.mark.parametrize("room", [0, 100, 700])
def test_a_full_disk_leaves_a_checkpoint_that_serves(rocks, expected, tmp_path, room):
    path = tmp_path / "survey.checkpoint"
    with pytest.raises(pc.PorkchopError, match="Cannot write the checkpoint"), room_for(room):
        resume(rocks, path)
    assert resume(rocks, path) == (expected, COUNT - 57 * (room == 700))


def test_the_checkpoint_stays_put_when_the_folder_changes(rocks, expected, tmp_path):
    with contextlib.chdir(tmp_path):
        resume(rocks, "survey.checkpoint", lambda: os.chdir(tmp_path.parent))
    assert resume(rocks, tmp_path / "survey.checkpoint") == (expected, 0)


@pytest.mark.parametrize(
    ("change", "differs"),
    [
        ({"origin": "emb"}, "origin"),
        ({"depart": ("2027-01-02", "2027-12-28")}, "origin, depart"),
        ({"tof": (70, 370)}, "tof"),
        ({"minimize": "c3"}, "minimize"),
        ({"where": {"c3": (None, 50)}}, "where"),
        ({"parking": 200}, "parking"),
        ({"capture": "flyby"}, "capture"),
        ({"max_revs": 1}, "arcs"),
        ({"prograde": False}, "arcs"),
        ({"catalog": slice(None, None, -1)}, "catalog"),
    ],
)
def test_other_inputs_are_refused_by_name(rocks, tmp_path, change, differs):
    path = Path(shutil.copy(VERSION_1, tmp_path))
    options = {
        "origin": "earth",
        **SPANS,
        **change,
        "catalog": rocks[change.get("catalog", slice(None))],
    }
    with pytest.raises(pc.PorkchopError, match=rf"other inputs \(what differs: {differs}\)"):
        pc.survey(**options, checkpoint=path)
    assert path.read_bytes() == VERSION_1.read_bytes()


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (b"My thesis\n", "not a survey's checkpoint"),
        (b"\x89PNG\xff\xfe\x00", "not a survey's checkpoint"),
        (b'{"format": "other"}', "not a survey's checkpoint"),
        (b"[" * 100_000, "not a survey's checkpoint"),
        (b'{"format": "porkchop survey checkpoint", "vers', "first line is damaged"),
        (b'{"format": "porkchop survey checkpoint", "version": 3}', "version 3.*Upgrade porkchop"),
    ],
    ids=range(6),
)
def test_a_foreign_file_is_left_alone(rocks, tmp_path, contents, message):
    path = tmp_path / "precious"
    path.write_bytes(contents)
    with pytest.raises(pc.PorkchopError, match=message):
        resume(rocks, path)
    assert path.read_bytes() == contents
