"""JSON of a table is what `to_dict` holds, however long the table."""

import contextlib
import json
import tracemalloc

import numpy as np
import pytest

import porkchop as pc
from porkchop.cli.output import print_result
from porkchop.io import json_file
from tests.searches.asteroids import SPANS, made_catalog

TABLES = {
    "survey": lambda folder: pc.survey("earth", made_catalog(folder, 7), **SPANS),
    "windows": lambda _: pc.windows("earth", "mars", (2026, 2031), tof=(100, 400), step=10),
    "launch period": lambda _: pc.sweep("earth", "mars", 2026, step=5).launch_period(9),
}


def to_the_last_bits(text):
    """NumPy may order a sum by the length of its arrays."""
    return pytest.approx(float(text), rel=1e-14)


@pytest.mark.parametrize("kind", TABLES)
def test_the_pieces_join_up(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(json_file, "ROWS_AT_ONCE", 2)
    whole = TABLES[kind](tmp_path)
    assert len(whole) > 2
    for table in (whole, whole[::-1], whole[:2], whole[:0]):
        table.save(tmp_path / "table.json")
        saved = json.loads((tmp_path / "table.json").read_text(), parse_constant=pytest.fail)
        expected = json.loads(json.dumps(table.to_dict()), parse_float=to_the_last_bits)
        assert list(saved.items()) == list(expected.items())


@pytest.mark.parametrize("printed", [False, True])
def test_a_long_table_is_never_held_as_text(printed, tmp_path, monkeypatch):
    monkeypatch.setattr(json_file, "ROWS_AT_ONCE", 25)
    table, path = TABLES["survey"](tmp_path)[np.arange(1000) % 7], tmp_path / "table.json"
    table[:1].save(path)  # Loads the code.
    tracemalloc.start()
    try:
        if printed:
            with path.open("w") as file, contextlib.redirect_stdout(file):
                print_result(table, as_json=True)
        else:
            table.save(path)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert len(json.loads(path.read_text())["rows"]) == 1000
    assert peak < path.stat().st_size / 2
