import csv
import json
import socket

import pytest

import porkchop as pc
from porkchop.cli import main
from tests.searches.asteroids import SPANS, write_catalog

SURVEY = "survey earth rocks.csv --depart 2027-01-01 2027-12-27 --tof 60 360 --step 10"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_catalog(tmp_path / "rocks.csv", 30)

    def run(line):
        code = main(line.split())
        return code, *capsys.readouterr()

    return run


def test_windows_as_json(run):
    code, out, _ = run("windows emb mars --depart 2026 2031 --tof 100 500 --best --json")
    rows = json.loads(out)["rows"]
    assert code == 0
    assert [row["opportunity"] for row in rows] == [1, 2, 3]
    assert [row["c3"] for row in rows] == pytest.approx([9.144, 8.928, 8.237], rel=1e-3)


def test_windows_passes_its_options_on(run):
    _, out, _ = run(
        "windows earth mars --depart 2026 2026 --step 5 --where dla=-10:10 --parking 200 --refine"
    )
    table = pc.windows(
        "earth", "mars", 2026, step=5, where={"dla": (-10, 10)}, parking=200, refine=True
    )
    assert out == table.to_text() + "\n"


def test_survey_prints_the_head_and_saves_all(run, tmp_path):
    code, out, _ = run(f"{SURVEY} -o all.csv")
    table = pc.survey("earth", "rocks.csv", **SPANS)
    assert (code, out) == (0, table.to_text(20) + "\n")
    with (tmp_path / "all.csv").open(encoding="utf-8-sig") as file:
        assert [row["target"] for row in csv.DictReader(file)] == list(table["target"])


def test_survey_filters_and_keeps_the_top(run):
    _, out, _ = run(f"{SURVEY} --filter H=:20 --filter i=:15 --capture flyby --top 3 --json")
    rocks = pc.read_catalog("rocks.csv").where(H=(None, 20), i=(None, 15))
    assert json.loads(out) == pc.survey("earth", rocks, **SPANS, capture="flyby")[:3].to_dict()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("windows earth mars", "--depart"),
        ("windows earth mars --depart 2026 2030 -o nowhere/a.csv", "does not exist"),
        (f"{SURVEY} --top 0", "--top"),
        (f"{SURVEY} --filter G=:1", "no column 'G'"),
        (f"{SURVEY} --checkpoint rocks.csv", "not a survey's checkpoint"),
        (f"{SURVEY} --checkpoint a.csv -o a.csv", "own file"),
    ],
)
def test_bad_input_gets_one_line(run, line, message):
    code, out, err = run(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_a_scheduler_that_does_not_answer(run, monkeypatch):
    pytest.importorskip("distributed", reason="needs the 'cluster' extra")
    monkeypatch.setattr("porkchop.base.executors.CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        code, _, err = run(f"{SURVEY} --scheduler tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert (code, err.count("\n")) == (2, 1)
    assert "No Dask scheduler answers" in err
