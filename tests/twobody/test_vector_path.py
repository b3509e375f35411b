"""The block solver stays vectorised, settles nearly everything, and fills state tables rightly."""

import re

import numba
import numpy as np
import pytest

import porkchop as pc
from porkchop.twobody.arguments import Arguments
from porkchop_kernels.kepler import batch, blocks, matrices, tables
from tests.twobody.checks import error

BLOCK = numba.float64[::1], numba.int64


@pytest.mark.parametrize(
    ("loop", "more"),
    [
        (blocks.start_block, ()),
        (blocks.step_block, ()),
        (batch.describe_block, ()),
        (batch.move_block, ()),
        (matrices.differentiate_block, ()),
        (tables.place_block, (numba.float64,) * 3),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_loop_is_vectorised(loop, more):
    loop.compile(BLOCK + more)
    assert re.search(r"fdiv[ a-z]* <(vscale x )?\d+ x double>", loop.inspect_llvm(BLOCK + more))


def unproved_share(low, high):
    rng, n = np.random.default_rng(0), 20000
    e = rng.uniform(low, high, n)
    nu = pc.twobody.true_anomaly(e=e, M=rng.uniform(-180, 180, n))
    r, v = pc.twobody.to_state(q=np.abs(1 - e), e=e, i=30, nu=nu, mu=1)
    arguments = Arguments(r=r, v=v, dt=rng.uniform(-20, 20, n), mu=1)
    outputs = np.empty((n, 3)), np.empty((n, 3)), np.empty(n, np.uint8)
    count = batch.propagate_batch(*arguments.flat, *outputs)
    with_matrix = *outputs[:2], np.empty((n, 6, 6)), outputs[2]
    assert matrices.propagate_batch_with_matrix(*arguments.flat, *with_matrix) == count
    return count / n


@pytest.mark.parametrize(
    ("low", "high", "most"), [(0, 0.95, 0), (0.95, 0.999, 0.001), (1.05, 5, 0.1)]
)
def test_few_states_fall_back_to_the_scalar_solver(low, high, most):
    assert unproved_share(low, high) <= most


def test_state_tables_agree_with_spice():
    spice = pytest.importorskip("spiceypy", reason="conics is the reference")
    rng = np.random.default_rng(1)
    e = np.array([0, 0.3, 0.9, 0.999, 1 - 1e-9, 1, 1 + 1e-9, 1.5, 40])
    elements = np.column_stack([rng.uniform(1, 2, 9), e, *rng.uniform(0, 3, (4, 9))])
    times, table = np.linspace(-200, 300, 131), np.empty((7, 9 * 131))
    assert 0 < tables.conic_states(elements, 2.0, times, table) < 3 * 131
    expected = np.array(
        [spice.conics([*row[:5], 0, row[5], 2], time) for row in elements for time in times]
    )
    assert np.array_equal(table[0], np.tile(times, 9))
    assert error(table[1:4].T, expected[:, :3]) < 1e-11
    assert error(table[4:].T, expected[:, 3:]) < 1e-11


def test_state_tables_of_asteroids_need_no_scalar_solver():
    e = np.linspace(0, 0.97, 200)
    elements = np.column_stack([1 - e, e, e, e, e, e])
    table = np.empty((7, 200 * 300))
    assert tables.conic_states(elements, 1.0, np.linspace(0, 50, 300), table) == 0
    assert np.isfinite(table).all()


def test_bad_elements_spoil_only_their_own_columns():
    elements = np.array(
        [[q, e, 0, 0, 0, 0] for q, e in [(-1, 0), (1, -0.1), (1, np.nan), (1, 0.0)]]
    )
    table = np.empty((7, 4))
    tables.conic_states(elements, 1.0, np.array([0.0]), table)
    assert np.isnan(table[1:, :3]).all()
    assert table[1:, 3].tolist() == [1, 0, 0, 0, 1, 0]
