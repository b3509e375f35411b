import json
from pathlib import Path

import numpy as np
import pytest

import porkchop as pc
from porkchop.bench import measure, workloads
from porkchop.bench.results import Measurement, Run
from porkchop.cli import main

MACHINE = {
    "cpu": "A",
    "cores": 2,
    "vector_unit": "AVX2",
    "vector_bits": 256,
    "system": "Linux",
    "versions": {"numba": "1"},
}


def run(*rates, noise=0.02, earlier=None):
    rows = [Measurement("grid", size, 1, rate, noise) for size, rate in enumerate(rates)]
    return Run(MACHINE, rows, earlier)


def test_a_saved_run_is_compared_with_a_new_one(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(measure, "ROUNDS", 2)
    assert main(["bench", "--only", "grid", "--threads", "2", "--json"]) == 0
    saved = json.loads(capsys.readouterr().out)
    cases = [(row["size"], row["threads"]) for row in saved["results"]]
    assert cases == [(10_000, 1), (1_000_000, 1), (4_000_000, 1), (4_000_000, 2)]
    assert saved["machine"]["versions"]["numpy"] == np.__version__

    saved["results"][0]["solves_per_second"] = 1e-3
    path = tmp_path / "old.json"
    path.write_text(json.dumps(saved), encoding="utf-16")
    assert main(["bench", "--only", "grid", "--threads", "1", "--compare", str(path)]) == 0
    [line] = [line for line in capsys.readouterr().out.splitlines() if " 10,000 " in line]
    assert line.endswith("faster")


def test_only_changes_beyond_the_noise_are_shown():
    earlier = run(100, 100, 100, 100)
    rows = run(104, 120, 80, 97, 50, earlier=earlier).to_dict()["results"]
    assert [row.get("moved") for row in rows] == [False, True, True, False, None]
    text = run(104, 120, 80, 97, 50, earlier=earlier).to_text()
    assert "+20% faster" in text
    assert "-20% slower" in text
    assert "2 of 4 cases changed" in text
    assert "0 of 1 cases changed" in run(120, noise=0.3, earlier=earlier).to_text()


def test_another_machine_is_pointed_out():
    earlier = Run({**MACHINE, "cpu": "B"}, run(1).results)
    assert "The earlier run had cpu: B." in run(1, earlier=earlier).to_text()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "Cannot read"),
        ("[1, 2]", "not a complete benchmark run"),
        (json.dumps(run(1).to_dict())[:-9], "not a complete benchmark run"),
        (json.dumps(run(0).to_dict()), "not a complete benchmark run"),
        (json.dumps({**run(1).to_dict(), "format_version": 2}), "newer"),
    ],
)
def test_a_bad_earlier_run_is_refused(tmp_path, capsys, text, words):
    if text:
        (tmp_path / "old.json").write_text(text)
    assert main(["bench", "--compare", str(tmp_path / "old.json")]) == 2
    assert words in capsys.readouterr().err


def test_an_unknown_benchmark_is_refused(capsys):
    assert main(["bench", "--only", "keplr"]) == 2
    assert "Did you mean 'kepler'?" in capsys.readouterr().err


@pytest.mark.parametrize("method", [None, "lagrange", "gedeon", "gauss", "shooting"])
def test_every_timed_problem_is_really_solved(method):
    problems = (workloads.classroom_problems if method else workloads.lambert_problems)(500)
    assert (pc.lambert(*problems, 1.0, method=method).status == pc.Status.OK).all()


def test_searches_and_tours_are_new_beside_a_run_of_the_release(capsys, monkeypatch):
    monkeypatch.setattr(measure, "ROUNDS", 2)
    old = Path(__file__).parents[1] / "release" / "data" / "bench.json"
    names = ["grid", "best", "windows", "survey", "tours"]
    only = [f"--only={name}" for name in names]
    assert main(["bench", *only, "--threads", "1", "--compare", str(old)]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines if line.endswith("new")] == names[1:]
    assert any(" of 3 cases changed" in line for line in lines)


def test_a_search_has_as_many_cells_as_it_counts():
    spans = workloads._spans(7, 11, step=5)
    assert pc.sweep("earth", workloads.asteroids(1)[0], **spans).shape == (7, 11)
    assert len(workloads.WORKLOADS["survey"][1](30_000)(1)) == 3


def test_tours_with_manoeuvres_are_timed_only_if_named(monkeypatch):
    idle = (1,), lambda size: lambda threads: None
    monkeypatch.setattr(measure, "WORKLOADS", dict.fromkeys(["tours", "tours-dsm"], idle))
    monkeypatch.setattr(measure, "_sample", lambda call, threads: 0.8)
    assert [row.name for row in measure.run_benchmarks(threads=1).results] == ["tours"]
    last = measure.run_benchmarks(["tours-dsm"], threads=1).to_text().splitlines()[-2]
    assert last.split() == ["tours-dsm", "1", "1", "1.25", "800.0", "ms", "0%"]


def test_the_timed_tours_are_found():
    (size,), prepare = workloads.WORKLOADS["tours-dsm"]
    assert prepare(size)(1)[0].dv_dsm > 0
