"""Tables in a narrow terminal."""

import sys
from functools import cache

import numpy as np
import pytest

import porkchop as pc
from porkchop.model.quantities import Q
from porkchop.text.values import value_texts

GIANTS = ["earth", "jupiter", "saturn", "uranus", "neptune"]


@cache
def windows():
    return pc.windows("earth", "mars", (2026, 2028), step=5, refine=True)


@cache
def tours():
    return pc.tours(GIANTS, 1977, [(400, 1000), (500, 1500), (1200, 2200), (1000, 1800)], step=50)


@pytest.fixture
def terminal(monkeypatch):
    def lines(table, width):
        with monkeypatch.context() as patch:
            patch.setattr(sys.stdout, "isatty", lambda: True)
            patch.setenv("COLUMNS", str(width))
            return table.to_text().splitlines()

    return lines


@pytest.mark.parametrize("search", [windows, tours])
def test_80_columns_lose_no_value(search, terminal):
    piped, fitted = search().to_text().splitlines(), terminal(search(), 80)
    assert max(map(len, fitted)) <= 80 < max(map(len, piped))
    assert piped[4].split() in [line.split() for line in fitted]
    assert terminal(search(), 200) == piped


def test_a_narrower_terminal_keeps_the_cost_and_says_what_it_left_out(terminal):
    lines = terminal(windows(), 50)
    assert max(map(len, lines)) <= 50
    assert f"{windows()[0].c3:.3f}" in lines[5]
    assert "Widen the terminal to see arrive, dla" in " ".join(lines)


def test_a_leg_of_minutes_keeps_its_digits_beside_a_blank():
    assert value_texts(Q.tof, np.array([np.nan, 48 / 1440])) == ["-", "0.0333"]
