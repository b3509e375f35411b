"""The dynamic programming against every path through small chains of random arcs."""

import itertools
import re
from dataclasses import replace

import numba
import numpy as np
import pytest

from porkchop.flybys import chain as chains
from porkchop.flybys.chain import Assist, Chain, LegArcs, Wait
from porkchop_kernels.flyby import bounds
from tests.tours.brute_force import pass_by


def random_chain(seed, joints, longest, dates=4, flights=(2, 5)):
    random = np.random.default_rng(seed)
    legs = []
    for joint in [*joints, None]:
        shape = (dates, int(random.integers(*flights)), int(random.integers(1, 3)))
        own = np.where(random.random(shape) < 0.15, np.inf, random.random(shape))
        legs.append(LegArcs(random.normal(size=(*shape, 3)), random.normal(size=(*shape, 3)), own))
        dates += shape[1] - 1 + (joint.lengths - 1 if isinstance(joint, Wait) else 0)
    return Chain(legs, joints, np.arange(Chain(legs, joints).slack + 1) <= longest)


def every_path(chain):
    """Each arc's date, flight time and solution, as (paths, legs, 3); and the paths' costs."""
    waits = [joint.lengths if isinstance(joint, Wait) else 1 for joint in chain.joints]
    choices = [
        itertools.product(range(count), *map(range, leg.own.shape[1:]))
        for count, leg in zip([chain.launches, *waits], chain.legs, strict=True)
    ]
    paths = np.array(list(itertools.product(*choices)))
    for leg in range(1, len(chain.legs)):
        paths[:, leg, 0] += paths[:, leg - 1, 0] + paths[:, leg - 1, 1]
    return paths, cost_of(chain, paths)


def cost_of(chain, paths):
    arcs = [tuple(paths[:, leg].T) for leg in range(len(chain.legs))]
    cost = sum(leg.own[arc] for leg, arc in zip(chain.legs, arcs, strict=True))
    for k, joint in enumerate(chain.joints):
        if isinstance(joint, Assist):
            v_in, v_out = chain.legs[k].arriving[arcs[k]], chain.legs[k + 1].leaving[arcs[k + 1]]
            burn = pass_by(v_in, v_out, 1.0 if joint.least_rho < np.inf else None, joint.least_rho)
            cost += np.where(burn <= joint.max_burn, burn, np.inf)
    return cost


FREE, TIGHT = Assist(0.05, np.inf), Assist(0.15, 0.4)
FLYBYS = [[], [FREE], [TIGHT], [FREE, TIGHT], [TIGHT, FREE, FREE]]
STAYS = [[Wait(3)], [FREE, Wait(2)], [Wait(3), FREE], [Wait(1), Wait(4)], [FREE, Wait(2), FREE]]
PASSES = [[Assist(np.inf, np.inf)], [FREE, Assist(np.inf, 2.0), Wait(2)]]


@pytest.mark.parametrize("longest", [0, 3, 99])
@pytest.mark.parametrize(("seed", "joints"), list(enumerate(FLYBYS + STAYS + PASSES)))
def test_the_search_finds_what_trying_every_path_finds(seed, joints, longest, monkeypatch):
    monkeypatch.setattr(chains, "GOALS", 3)  # Several blocks and tiles, even on so small a chain.
    monkeypatch.setattr(chains, "TILE_PAIRS", 40)
    chain = random_chain(seed, joints, longest)
    paths, cost = every_path(chain)
    launch = paths[:, 0, 0]
    duration = paths[:, -1, 0] + paths[:, -1, 1] - launch
    expected = np.full((chain.launches, duration.max() + 1), np.inf)
    np.minimum.at(expected, (launch, duration), cost)
    assert np.isfinite(expected).any()
    expected = expected[:, : longest + 1]
    np.testing.assert_allclose(chain.cost_by_duration, expected, rtol=1e-12)

    best, trace = chain.best_by_launch()
    np.testing.assert_allclose(best, expected.min(axis=1), rtol=1e-12)
    for date in np.flatnonzero(np.isfinite(best)):
        (found,) = np.flatnonzero((paths == trace(int(date))).all(axis=(1, 2)))
        assert (launch[found], duration[found] <= longest) == (date, True)
        assert cost[found] == pytest.approx(best[date], rel=1e-12)


DURATIONS = {
    "at most": lambda share: share <= 0.3,
    "at least": lambda share: share >= 0.75,
    "one": lambda share: np.arange(len(share)) == len(share) // 3,
    "a few": lambda share: np.arange(len(share)) % 23 == 7,
}


@pytest.mark.parametrize("allowed", DURATIONS)
@pytest.mark.parametrize(("seed", "joints"), list(enumerate(FLYBYS + STAYS + PASSES)))
def test_launches_that_share_their_bounds_each_get_their_own_best(seed, joints, allowed):
    """There are too many paths to try, so the map, which has no such bounds, is the judge."""
    chain = random_chain(seed, joints, 0, dates=90, flights=(20, 40))
    chain = replace(chain, durations=DURATIONS[allowed](np.linspace(0, 1, chain.slack + 1)))
    best, trace = chain.best_by_launch()
    np.testing.assert_allclose(best, chain.cost_by_duration.min(axis=1), rtol=1e-12)
    assert np.isfinite(best).sum() > 45
    for date in np.flatnonzero(np.isfinite(best))[::9]:
        path = trace(int(date))
        assert path[0].date == date and chain.durations[path[-1].date + path[-1].flight - date]
        assert cost_of(chain, np.array([path])) == pytest.approx(best[date], rel=1e-12)


@pytest.mark.parametrize("least_rho", [1e-6, 1e-3, 1.0, 1e4, np.inf])
def test_the_bound_on_a_burn_is_never_above_it(least_rho):
    """For turns and changes of speed from a millionth upward, and for near reversals."""
    random, count = np.random.default_rng(0), 4000
    v_in = random.normal(size=3) * 5
    v_out = v_in + random.normal(size=(count, 3)) * 10 ** random.uniform(-6, 2, (count, 1))
    v_out[::4] *= -1
    arcs = v_in.reshape(1, 1, 1, 3), np.zeros((1, 1, 1))
    end = bounds.Ahead(np.zeros((1, 1), np.float32), (0, 0, 0), np.zeros(1, np.intp), 1)
    ahead, floors = end._replace(table=np.empty((1, bounds.LANES), np.float32)), []
    for v in v_out.reshape(-1, 1, 1, 1, 3):
        bounds.bound_flybys(*arcs, v, arcs[1], end, 0, 1, least_rho, np.inf, ahead)
        floors.append(ahead.table[0, 0])
    burns = pass_by(v_in, v_out, 1.0 if least_rho < np.inf else None, least_rho)
    assert (floors <= burns).all()
    assert np.isfinite(burns).sum() > 50


def test_the_bounds_loops_are_vectorised():
    line, table = numba.float32[::1], numba.float32[:, ::1]
    vector, count, real = numba.types.UniTuple(numba.float64, 3), numba.int64, numba.float64
    for loop, types, step in [
        (bounds._floors, (vector, table, count, real, line), "fdiv"),
        (bounds._envelope, (line, count, real, table, line), "fadd"),
    ]:
        loop.compile(types)
        assert re.search(step + r"[ a-z]* <(vscale x )?\d+ x float>", loop.inspect_llvm(types))
