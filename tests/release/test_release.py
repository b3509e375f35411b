"""What the release offered, answered and saved still holds. Later releases may add to it."""

import ast
import contextlib
import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import porkchop as pc
from tests.release import files, program, surface
from tests.release.files import DATA

PINNED = json.loads((DATA.parent / "surface.json").read_text())
RESULTS = json.loads((DATA.parent / "results.json").read_text())


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("examples")):
        return surface.examples()


def assert_takes(function, pinned):
    now = surface.parameters(function)
    positional = [p for p in pinned if not p.startswith(("keyword ", "*"))]
    assert now[: len(positional)] == positional
    assert [p for p in pinned if p not in now] == []
    assert [p for p in now if p not in pinned and "=" not in p and "*" not in p] == []


def assert_same(now, then, rel, where):
    """Equal, but for rounding and for keys that have been added."""
    if isinstance(then, dict):
        for key in then:
            assert key in now, where
            assert_same(now[key], then[key], rel, f"{where} / {key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for index, pair in enumerate(zip(now, then, strict=True)):
            assert_same(*pair, rel, f"{where} / {index}")
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=rel, abs=1e-11), where
    else:
        assert now == then, where


@pytest.mark.parametrize("prefix", PINNED["names"])
def test_names_remain(prefix):
    module = surface.MODULES[prefix]
    assert set(PINNED["names"][prefix]) <= {n for n in module.__all__ if hasattr(module, n)}


@pytest.mark.parametrize("path", PINNED["functions"])
def test_a_function_keeps_its_parameters(path):
    prefix, _, name = path.rpartition(".")
    assert_takes(getattr(surface.MODULES[prefix], name), PINNED["functions"][path])


@pytest.mark.parametrize("path", PINNED["methods"])
def test_a_method_keeps_its_parameters(path, results):
    kind, name = path.split(".")
    method, pinned = getattr(results[kind], name), PINNED["methods"][path]
    if name in ("plot", "explore"):
        # A method that forwards its arguments shows what it takes only when it is called.
        pairs = (p.removeprefix("keyword ").split("=") for p in pinned)
        options = {key: ast.literal_eval(default) for key, default in pairs}
        method(**options | ({"show": False} if "show" in options else {}))
        if surface.parameters(method) == ["*args", "**options"]:
            return
    assert_takes(method, pinned)


@pytest.mark.parametrize("kind", PINNED["attributes"])
def test_a_result_keeps_its_attributes(kind, results):
    assert [name for name in PINNED["attributes"][kind] if not hasattr(results[kind], name)] == []


def test_named_tuples_keep_their_fields():
    now = program.two_body_functions()
    assert {name: list(now[name]._fields) for name in PINNED["tuples"]} == PINNED["tuples"]


def test_json_keys_and_csv_headings_remain(results):
    now = surface.outputs(results)
    for name, pinned in PINNED["outputs"].items():
        assert [key for key in now[name] if key in pinned] == pinned, name


@pytest.mark.parametrize("name", PINNED["flags"])
def test_a_command_keeps_its_flags(name):
    assert set(PINNED["flags"][name]) <= set(surface.flags(name))


@pytest.mark.parametrize("part", program.PARTS, ids=lambda part: part.__name__)
def test_a_users_program_gives_the_same_results(part):
    # An optimiser stops within its tolerance of a minimum, at a place that rounding can move.
    rel = 1e-6 if part is program.refined else 1e-9
    assert_same(program.plain(dict(part())), RESULTS[part.__name__], rel, part.__name__)


@pytest.mark.parametrize("name", ["earth-orbits", "limits", "one-revolution"])
def test_a_saved_grid_gives_the_fields_that_it_gave(name):
    with np.load(DATA / f"{name}.fields.npz") as file:
        then = dict(file)
    loaded = pc.load(DATA / f"{name}.npz")
    loaded.save("again.npz")
    for grid in loaded, pc.load("again.npz"):
        now = files.fields(grid)
        for key, values in then.items():
            if values.dtype.kind == "f":
                np.testing.assert_allclose(now[key], values, rtol=1e-9, atol=1e-9, err_msg=key)
            else:
                np.testing.assert_array_equal(now[key], values, err_msg=key)


@pytest.mark.parametrize("state", ["partial", "finished"])
@pytest.mark.parametrize("name", files.SURVEYS)
def test_a_checkpoint_resumes_to_the_table_of_a_fresh_survey(name, state):
    shutil.copy(DATA / f"{name}.{state}.checkpoint", "checkpoint")
    resumed, fresh = files.survey(name, checkpoint="checkpoint"), files.survey(name)
    now, then = (
        program.plain(program.columns(t, f"target {program.BRIEF}")) for t in (resumed, fresh)
    )
    assert_same(now, then, 1e-12, name)
    assert resumed.infeasible == fresh.infeasible


def test_a_finished_checkpoint_needs_no_search():
    class Refusing(ThreadPoolExecutor):
        def submit(self, *args, **options):
            pytest.fail("finished work was handed out again")

    shutil.copy(DATA / "explicit-tof.finished.checkpoint", "checkpoint")
    with Refusing() as executor:
        assert len(files.survey("explicit-tof", checkpoint="checkpoint", executor=executor))


def test_a_partial_checkpoint_gains_only_the_objects_that_it_lacked():
    path = Path(shutil.copy(DATA / "explicit-tof.partial.checkpoint", "checkpoint"))
    before = path.read_bytes()
    table = files.survey("explicit-tof", checkpoint=path)
    assert path.read_bytes().startswith(before)
    records = [json.loads(line.split(" ", 1)[1]) for line in path.read_text().splitlines()[1:]]
    assert sum(len(record[1]) for record in records) == table.objects


def test_a_benchmark_run_can_be_compared():
    shutil.copy(DATA / "bench.json", ".")
    run = json.loads(program.command(f"{files.BENCH} --compare bench.json"))
    assert set(PINNED["bench"]["keys"]) <= surface.keys(run)
    assert sum("moved" in row for row in run["results"]) >= 3
