"""The dynamic programming against every path through small chains of random arcs."""

import itertools

import numpy as np
import pytest

from porkchop.flybys import chain as chains
from porkchop.flybys.chain import Assist, Chain, LegArcs, Wait
from tests.tours.brute_force import pass_by


def random_chain(seed, joints, longest):
    random = np.random.default_rng(seed)
    legs, dates = [], 4
    for joint in [*joints, None]:
        shape = (dates, int(random.integers(2, 5)), int(random.integers(1, 3)))
        own = np.where(random.random(shape) < 0.15, np.inf, random.random(shape))
        legs.append(LegArcs(random.normal(size=(*shape, 3)), random.normal(size=(*shape, 3)), own))
        dates += shape[1] - 1 + (joint.lengths - 1 if isinstance(joint, Wait) else 0)
    return Chain(legs, joints, np.arange(Chain(legs, joints).slack + 1) <= longest)


def every_path(chain):
    """An array (paths, legs, 3) of each arc's date, flight time and sheet, and the paths' costs."""
    waits = [joint.lengths if isinstance(joint, Wait) else 1 for joint in chain.joints]
    choices = [
        itertools.product(range(count), *map(range, leg.own.shape[1:]))
        for count, leg in zip([chain.launches, *waits], chain.legs, strict=True)
    ]
    paths = np.array(list(itertools.product(*choices)))
    for leg in range(1, len(chain.legs)):
        paths[:, leg, 0] += paths[:, leg - 1, 0] + paths[:, leg - 1, 1]
    arcs = [tuple(paths[:, leg].T) for leg in range(len(chain.legs))]
    cost = sum(leg.own[arc] for leg, arc in zip(chain.legs, arcs, strict=True))
    for k, joint in enumerate(chain.joints):
        if isinstance(joint, Assist):
            v_in, v_out = chain.legs[k].arriving[arcs[k]], chain.legs[k + 1].leaving[arcs[k + 1]]
            burn = pass_by(v_in, v_out, 1.0 if joint.least_rho < np.inf else None, joint.least_rho)
            cost += np.where(burn <= joint.max_burn, burn, np.inf)
    return paths, cost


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
