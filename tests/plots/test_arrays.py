"""Levels, thinning and seams: the parts that need no figure."""

import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest

from porkchop import PorkchopError
from porkchop.model.quantities import Q
from porkchop.plots.charts.chart import fit_layer
from porkchop.plots.charts.levels import valley_levels
from porkchop.plots.charts.parts import thin
from porkchop.plots.charts.seams import jumps, stranded
from porkchop.text.values import duration_text

U, V = np.meshgrid(np.linspace(-1, 1, 80), np.linspace(-1, 1, 90), indexing="ij")


def test_valley_levels_are_round_and_widen_at_every_scale():
    rng = np.random.default_rng(1)
    for _ in range(200):
        size = 10 ** rng.uniform(-4, 4)
        values = size * (rng.uniform(0, 20) + (U**2 + V**2) ** rng.uniform(0.5, 2))
        levels = valley_levels(values)
        steps = np.diff([Decimal(repr(float(level))) for level in levels])
        assert levels[0] <= values.min() < levels[1]
        assert 5 <= len(levels) <= 12
        assert all(step.normalize().as_tuple().digits in [(1,), (2,), (5,)] for step in steps)
        assert list(steps) == sorted(steps)


def test_the_height_of_the_ridge_does_not_move_the_levels():
    bowl = 9.2 + 30 * (U**2 + V**2)
    low, high = (valley_levels(np.where(abs(U - V) < 0.1, ridge, bowl)) for ridge in (500, 1e9))
    assert np.array_equal(low, high)
    assert low[-1] <= 100


@pytest.mark.parametrize("quantity", [Q.c3, Q.dla])
@pytest.mark.parametrize("values", [[7.0], [0.0, 0.0], [5, 5 + 1e-14], [np.nan, -3, np.inf]])
def test_a_flat_field_still_gets_a_band_that_holds_it(quantity, values):
    levels = fit_layer(quantity, np.array([values], float)).levels
    finite = np.array(values)[np.isfinite(values)]
    assert (np.diff(levels) > 0).all()
    assert levels[0] < finite.min() and finite.max() < levels[-1]


def test_wide_angles_step_by_parts_of_a_right_angle():
    assert list(fit_layer(Q.dla, 85 * U, 7).levels) == [-90, -60, -30, 0, 30, 60, 90]


@pytest.mark.parametrize("levels", [[3, 2], [], [1, np.nan], "many", 0, 2.5, [[1, 2]], 10**6])
def test_bad_levels_are_refused(levels):
    with pytest.raises(PorkchopError, match="levels must be a count, or"):
        fit_layer(Q.c3, U, levels)


def test_thinning_keeps_the_edges_and_the_cells_asked_for():
    rows, columns = thin((4000, 300), keep=[(1237, 11)])
    assert {0, 1237, 3999} <= set(rows) and len(rows) <= 401
    assert np.diff(rows).max() <= 11
    assert list(columns) == list(range(300))


def test_no_square_of_cells_spans_a_masked_jump():
    angles = np.random.default_rng(2).uniform(0, 360, (40, 40))
    kept = np.where(jumps(angles, 180), np.nan, angles)
    squares = np.ma.masked_invalid(np.lib.stride_tricks.sliding_window_view(kept, (2, 2)))
    assert squares.count() > 1000
    assert (squares.max(axis=(2, 3)) - squares.min(axis=(2, 3))).max() <= 180


def test_an_angle_that_crosses_zero_is_drawn_whole():
    field = fit_layer(Q.rla, (20 * U) % 360, 4)
    assert np.isfinite(field.values).all()
    assert [field.level_text(v) for v in field.levels][1:4] == ["350", "0", "10"]


def test_stranded_cells_are_those_in_no_triangle():
    known = np.array([[1, 1, 0, 0, 1], [1, 0, 0, 0, 1], [0, 0, 1, 0, 0]], dtype=bool)
    assert np.argwhere(stranded(known)).tolist() == [[0, 4], [1, 4], [2, 2]]


@pytest.mark.parametrize(
    ("days", "text"), [(47 / 1440, "47.0 min"), (1.5, "36.0 h"), (293, "293 d"), (4383, "12.0 yr")]
)
def test_durations_take_the_unit_that_suits_them(days, text):
    assert duration_text(days, short=True) == text


def test_charts_need_no_matplotlib():
    code = "import sys, porkchop.plots.charts.chart; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
