"""Many states propagated at once, each with its state transition matrix."""

import math

import numpy as np

from porkchop_kernels.jit import inline, kernel, routine
from porkchop_kernels.kepler.batch import (
    MU,
    POSITION,
    SIZE,
    VELOCITY,
    describe_block,
    fill_block,
    load,
    move_block,
    store,
)
from porkchop_kernels.kepler.blocks import ALPHA, BLOCK, RADIUS, ROOT, ROW, SIGMA, TAU, solve_block
from porkchop_kernels.kepler.transition import Matrix, propagate_with_matrix, transition
from porkchop_kernels.kepler.universal import universal_series
from porkchop_kernels.status import OK
from porkchop_kernels.vectors import Floats, Integers, item, put, row

# The inputs again, since the block's own copies are overwritten; then a row for each entry.
R0, V0, DT, ENTRIES, END = (SIZE + ROW * k for k in (1, 4, 7, 8, 44))
# Lanes. Those left over from whole vectors would go through scalar code, which may fuse other
# multiply-adds, and a matrix's last bits would then depend on its place in the batch.
GROUP = 32


@kernel
def propagate_batch_with_matrix(
    r: Floats,
    v: Floats,
    dt: Floats,
    mu: Floats,
    r_out: Floats,
    v_out: Floats,
    matrices: Floats,
    status: Integers,
) -> int:
    """As `propagate_batch`, with a 6 x 6 matrix for each state."""
    work = np.empty(END)
    unproved = 0
    for first in range(0, len(status), BLOCK):
        count = min(BLOCK, len(status) - first)
        fill_block(work, count, first, r, v, dt, mu)
        for j in range(count):
            store(work, R0 + j, load(work, POSITION + j))
            store(work, V0 + j, load(work, VELOCITY + j))
            work[DT + j] = work[TAU + j]
        describe_block(work, count)
        solve_block(work, count)
        move_block(work, count)
        differentiate_block(work, -(-count // GROUP) * GROUP)
        for j in range(count):
            i = first + j
            r1, v1, code = load(work, POSITION + j), load(work, VELOCITY + j), OK
            if work[SIZE + j] < math.inf:
                for m in range(6):
                    for n in range(6):
                        matrices[i, m, n] = work[ENTRIES + (6 * m + n) * ROW + j]
            else:
                r1, v1, code = propagate_with_matrix(
                    row(r, i), row(v, i), item(dt, i), item(mu, i), matrices[i]
                )
                unproved += 1
            put(r_out, i, r1)
            put(v_out, i, v1)
            status[i] = code
    return unproved


@routine
def differentiate_block(work: Floats, count: int) -> None:
    """Fill the rows of ENTRIES, for states that have been moved."""
    for j in range(count):
        r0, v0, chi = load(work, R0 + j), load(work, V0 + j), work[ROOT + j]
        r1, v1 = load(work, POSITION + j), load(work, VELOCITY + j)
        conic = work[RADIUS + j], work[SIGMA + j], work[ALPHA + j]
        u = universal_series(chi, conic[2])
        rr, rv, vr, vv = transition((r0, v0, r1, v1), conic, work[DT + j], work[MU + j], chi, u)
        _store_block(work, ENTRIES + j, rr)
        _store_block(work, ENTRIES + 3 * ROW + j, rv)
        _store_block(work, ENTRIES + 18 * ROW + j, vr)
        _store_block(work, ENTRIES + 21 * ROW + j, vv)


@inline
def _store_block(work: Floats, at: int, block: Matrix) -> None:
    store(work, at, block[0])
    store(work, at + 6 * ROW, block[1])
    store(work, at + 12 * ROW, block[2])
