"""Speed without a clock: the hot loops are vector code, and few cells leave them."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from porkchop.bench.workloads import lambert_problems
from porkchop_kernels.grid import row
from porkchop_kernels.lambert import batch, stages
from porkchop_kernels.lambert.block import NARROW, WIDE
from porkchop_kernels.lunar import climb
from porkchop_kernels.screen import bounds
from tests.lambert.tiles import by_tile, planet, rules

COUNT, REAL, NONE, FLAG = numba.int64, numba.float64, numba.types.none, numba.boolean
LANES, COLUMNS = numba.from_dtype(WIDE), numba.from_dtype(batch.COLUMNS)
BLOCK = numba.types.Tuple((LANES, numba.from_dtype(NARROW)))
ZERO = (0.0, 0.0, 0.0)
RUN = numba.typeof((row.Origin(0.0, ZERO, 0.0, 0.0, ZERO, ZERO, 0.0), np.zeros((9, 2)), 0))
SINGLES, STRETCH = numba.float32[:, ::1], numba.typeof((np.uint64(0), 0, 0, 0))
BOUNDS, BURN = numba.from_dtype(bounds.BOUNDS), rules().depart._make(np.zeros(3, np.float32))

STAGES = {
    "pose_run": (row.pose_run, LANES, COUNT, RUN, REAL),
    "start": (stages.start, BLOCK, COUNT),
    "approach": (stages.approach, BLOCK[1], COUNT, NONE),
    "polish": (stages.polish, BLOCK, COUNT, NONE),
    "find_excess": (row.find_excess, LANES, COUNT, RUN, REAL[::1], REAL[::1]),
    "find_arcs": (row.find_arcs, LANES, COUNT, RUN, numba.from_dtype(row.ARCS)),
    "find_minima": (stages.find_minima, BLOCK, COUNT),
    "start_branch": (stages.start_branch, BLOCK, COUNT),
    "approach, winding": (stages.approach, BLOCK[1], COUNT, FLAG),
    "polish, winding": (stages.polish, BLOCK, COUNT, FLAG),
    "keep_cheaper": (row.keep_cheaper, LANES, COUNT, RUN, numba.typeof(rules()), COUNT),
    "estimate": (stages.estimate, BLOCK[1], COUNT),
    "pose_stretch": (bounds.pose_stretch, BLOCK[1], SINGLES, SINGLES, STRETCH),
    "bound_speeds": (bounds.bound_speeds, BLOCK[1], SINGLES, SINGLES, STRETCH, BOUNDS),
    "bound_burns": (bounds.bound_burns, BLOCK[1], COUNT, numba.typeof((BURN, BURN)), BOUNDS),
    "pose_columns": (batch.pose_columns, LANES, COLUMNS, COUNT, NONE),
    "find_velocities": (batch.find_velocities, LANES, COLUMNS, COUNT),
    "approach, lunar": (climb.approach, *[REAL[::1]] * 4, COUNT),
}


@pytest.mark.parametrize("name", STAGES)
def test_every_root_and_division_of_a_stage_is_a_vector_instruction(name):
    stage, *signature = STAGES[name]
    stage.compile(tuple(signature))
    compiled = stage.overloads[tuple(signature)]
    code = str(compiled.library.get_function(compiled.fndesc.mangled_name))
    operands = re.findall(r"(?:fdiv(?: contract)?|llvm\.sqrt\.\w+\()\s*(<\d+ x|double|float)", code)
    assert re.search(r"fmul(?: contract)? <\d+ x", code) or operands
    assert all(kind.startswith("<") for kind in operands)


@pytest.mark.parametrize(
    ("target", "first", "last", "max_revs", "share"),
    [
        ("mars", 210, 575, 0, 0.0004),
        ("venus", 170, 500, 0, 0.0005),
        ("jupiter", 400, 2000, 0, 0.001),
        ("mercury", 30, 400, 0, 0.005),
        ("venus", 210, 1095, 2, 0.004),
    ],
)
def test_few_cells_need_the_scalar_solver(target, first, last, max_revs, share):
    origins, targets = planet("earth", 0, 150, 300), planet(target, first, last, 1000)
    assert 0 < by_tile(origins, targets, rules(max_revs=max_revs))[1] < share


def test_few_unrelated_problems_need_the_scalar_solver():
    n = 100_000
    inputs = [*lambert_problems(n), np.ones(1), np.zeros(1, np.int64), np.zeros(1, bool)]
    inputs += [np.ones(1, bool), np.array([[0.0, 0.0, 1.0]])]
    for array in inputs:
        array.flags.writeable = False
    outputs = np.empty((n, 3)), np.empty((n, 3)), np.empty(n, np.uint8), np.empty(n, np.int32)
    assert 0 < batch.solve_batch(*inputs, *outputs) < 0.0015 * n


def test_a_generic_cpu_is_right_too():
    """On x86 that means no AVX and no fused multiply-add."""
    script = """
from tests.lambert import test_accuracy, test_tiles
direct = [test_accuracy.read(row) for row in test_accuracy.ROWS if row["revs"] == "0"]
test_accuracy.assert_within_tolerance(*zip(*direct))
test_tiles.test_grids_that_cross_180_and_360_degrees_and_the_parabola("venus", True)
"""
    env = {**os.environ, "NUMBA_CPU_NAME": "generic"}
    subprocess.run(
        [sys.executable, "-c", script], env=env, cwd=Path(__file__).parents[2], check=True
    )
