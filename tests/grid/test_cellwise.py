"""The arctangent is right, and a formula's compiled loop is vector code with NumPy's very bits."""

import math
import re

import mpmath as mp
import numpy as np
import pytest

import porkchop as pc
from porkchop.model import cellwise
from porkchop_kernels.measures import loops
from porkchop_kernels.measures.arctangent import arctangent

FORMULAS = [each for each in vars(cellwise).values() if isinstance(each, cellwise.Cellwise)]
NAMES = "dla rla daa raa transfer_angle closest_distance sun_earth_angle phase_angle"
DEPART = "2026-09-01", "2027-06-01"
GRIDS = {
    "arrivals": lambda: pc.sweep("earth", "mars", DEPART, ("2027-03-01", "2028-03-01"), step=9),
    "windows": lambda: pc.sweep("mars", "earth", DEPART, tof=(90, 900), step=20, max_revs=1),
    "scattered": lambda: pc.sweep("earth", "mars", DEPART, tof=(90, 500), step=(7, 11)),
    "one row": lambda: pc.sweep("earth", "mars", DEPART[0], tof=(90, 500), step=11),
    "lunar": lambda: pc.sweep("earth", "moon", ("2026-03-01", "2026-03-20"), tof=(2, 7), step=0.4),
}


@mp.workdps(40)
def test_the_arctangent_is_within_two_ulp():
    rng = np.random.default_rng(0)
    seams = np.outer([0.5, 1, 2], 1 + np.arange(-50, 50) * 2.0**-52).ravel()
    slopes = np.r_[np.tan(rng.uniform(0, np.pi / 2, 20_000)), np.geomspace(1e-99, 1e99, 999), seams]
    x = 10 ** rng.uniform(-9, 9, len(slopes)) * rng.choice([-1, 1], len(slopes))
    y = x * slopes * rng.choice([-1, 1], len(slopes))
    angles = zip(arctangent(y, x).tolist(), y.tolist(), x.tolist(), strict=True)
    assert max(abs(a - mp.degrees(mp.atan2(y, x))) / math.ulp(a) for a, y, x in angles) < 2


def test_the_arctangent_on_the_axes_and_of_nothing():
    y = np.array([0, 3, 3, 3, 0, -3, -3, 0, np.nan, 0, np.nan, 1])
    x = np.array([3, 3, 0, -3, -3, -3, 0, 0, 0, np.nan, 1, np.nan])
    np.testing.assert_array_equal(
        arctangent(y, x), [0, 45, 90, 135, 180, -135, -90, 0, *[np.nan] * 4]
    )


def fields(grid, monkeypatch, worth):
    monkeypatch.setattr(cellwise, "WORTH_COMPILING", worth)
    cells = grid.cells(slice(None))
    names = [name for name in NAMES.split() if name in grid.quantities]
    return {name: cells[getattr(pc.Grid, name)] for name in names}


@pytest.mark.parametrize("layout", GRIDS)
def test_the_loops_give_the_bits_that_numpy_does(layout, monkeypatch):
    grid = GRIDS[layout]()
    assert grid.shape[1] > cellwise.NARROWEST
    plain, compiled = (fields(grid, monkeypatch, worth) for worth in (math.inf, 0))
    for name, values in plain.items():
        assert np.isfinite(values).any() or name == "sun_earth_angle"
        np.testing.assert_array_equal(compiled[name], values, name, strict=True)


def test_vectors_may_lie_in_any_way(monkeypatch):
    monkeypatch.setattr(cellwise, "WORTH_COMPILING", 0)
    a, b = np.random.default_rng(0).normal(size=(2, 3, 10, 20))
    for one, other in [
        (a[::-1], b[:, ::-1, ::-1]),
        (np.asfortranarray(a), b[:, :1]),
        (a[:, ::2, ::2], np.broadcast_to(b[:, :1, :1], (3, 5, 10))),
        (a[:, :1, 3:], b[:, :, 7:8]),
    ]:
        expected = cellwise.angle_between.formula(one, other)
        np.testing.assert_array_equal(cellwise.angle_between(one, other), expected, strict=True)


def test_a_plot_compiles_no_loop(monkeypatch):
    for formula in FORMULAS:
        monkeypatch.setattr(formula, "cells_done", 0)
        monkeypatch.setattr(formula, "loop", None)
    grid = pc.sweep("earth", "mars", 2026)
    assert grid.dla.size > 50_000 and grid.best_per_type()[2].to_dict()


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda each: each.formula.__name__)
def test_each_loop_is_vectorised(formula, monkeypatch):
    fields(GRIDS["arrivals"](), monkeypatch, 0)
    loops.fill.typingctx.refresh()  # Loading a kernel from the cache does not.
    function = loops.fill.typingctx.resolve_value_type(formula.formula)
    assert formula.loop.signatures
    for out, operands in formula.loop.signatures:
        loops.fill.compile((out, function, operands))
        code = loops.fill.inspect_llvm((out, function, operands))
        assert re.search(r"fdiv <(vscale x )?\d+ x double>", code)
