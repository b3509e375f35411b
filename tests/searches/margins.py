"""Lambert problems of every shape, and how much of the screen's margin each one uses."""

import numpy as np

from porkchop.model.cells import NO_VELOCITIES, Solved
from porkchop_kernels.grid.rules import Burn, Rules
from porkchop_kernels.grid.tiles import solve_tile
from porkchop_kernels.screen import bounds
from porkchop_kernels.screen.runs import GROUP, Cut, Kept, keep_runs

BARE = Burn(0.0, 0.0, 1.0)


def draw(rng, count):
    """Pairs of states, at any scale. Many are nearly in line, or at nearly one radius."""
    length, mu = 10 ** rng.uniform(0, 10), 10 ** rng.uniform(-3, 12)
    near = 10 ** rng.uniform(-4, 0, count) * rng.choice([-1, 1], count)
    angle = np.where(rng.random(count) < 0.5, rng.uniform(0, 7, count), near)
    angle += np.pi * rng.integers(2, size=count)
    ratio = np.exp(rng.normal(size=count) * rng.choice([1e-3, 0.3, 2], count))
    u1, other = (v / np.linalg.norm(v, axis=0) for v in rng.normal(size=(2, 3, count)))
    side = np.cross(u1, other, axis=0)
    side /= np.linalg.norm(side, axis=0)
    r1 = length * 10 ** rng.uniform(-1, 1, count)
    ends = r1 * u1, r1 * ratio * (np.cos(angle) * u1 + np.sin(angle) * side)
    scale = np.sqrt((r1 * np.maximum(ratio, 1)) ** 3 / mu)
    tof = scale * 10 ** (rng.normal(size=count) * rng.choice([0.5, 2], count) + 0.3)
    start = scale * rng.uniform(-3000, 3000, count)
    dates = start, start + tof
    origins, targets = (
        np.vstack([t, r, rng.normal(size=(3, count)) * np.sqrt(mu / np.linalg.norm(r, axis=0))])
        for t, r in zip(dates, ends, strict=True)
    )
    return origins, targets, Rules(mu, bool(rng.integers(2)), 0, 0, True, True, BARE, BARE)


def solved(origins, targets, rules):
    """C3, the square of the arrival speed, and v1 and v2, in double precision."""
    count = origins.shape[1]
    out, arcs = Solved.empty((count, 1)), NO_VELOCITIES.empty((count, 1))
    solve_tile(origins, targets, np.arange(count).repeat(2).reshape(-1, 2), rules, *out, *arcs)
    return out.c3[:, 0], out.vinf_arrive[:, 0] ** 2, arcs.ends[..., 0]


def bounded(origins, targets, rules, bars=None):
    """The numbers and the bounds of the problems kept. Each fills a run, to have its own bounds."""
    each = np.arange(origins.shape[1])
    kept = Kept(np.empty((len(each), 2), np.int64), np.empty((len(each), 4)))
    cut = Cut(each, np.full((1, len(each)), np.inf) if bars is None else bars[None], 1.0, np.inf)
    tables = origins, targets.repeat(GROUP, axis=1), np.column_stack([each, GROUP * each])
    count = keep_runs(*tables, GROUP, rules, cut, kept)
    return kept.places[:count, 0], kept.bounds[:count].T


def shares_used(origins, targets, rules):
    """Of the margin, at the worse end of each problem that is not doubtful. Over 1 is a fault."""
    # Bodies that nearly follow the arc leave small excess speeds, whose margins are the tightest.
    *_, arcs = solved(origins, targets, rules)
    near = bounds.TYPICAL * np.sqrt(rules.mu / np.linalg.norm(targets[1:4], axis=0))
    targets[4:, ::2] = (arcs[3:] + near * np.sign(targets[4:]))[:, ::2]
    near = bounds.TYPICAL * np.sqrt(rules.mu / np.linalg.norm(origins[1:4], axis=0))
    origins[4:, ::2] = (arcs[:3] + near * np.sign(origins[4:]))[:, ::2]
    rules = rules._replace(prograde=True)

    kept, low = bounded(origins, targets, rules)
    exact = np.array(solved(origins, targets, rules)[:2])[:, kept]
    ends = origins[1:4, kept], targets[1:4, kept]
    radii = np.linalg.norm(ends, axis=1)
    pole = np.cross(ends[0], origins[4:, kept], axis=0)
    sine = (np.cross(*ends, axis=0) * pole).sum(axis=0) / np.linalg.norm(pole, axis=0)
    margin = bounds.MARGIN + bounds.NEAR_LINE * radii.prod(axis=0) / np.abs(sine)
    spare = (2 + 1 / bounds.TYPICAL) * exact + 2 * bounds.TYPICAL * rules.mu / radii
    used = np.where(low[:2] > 0, 1 - (exact - low[:2]) / (margin * spare), 0)
    return np.abs(used).max(axis=0)[low[0] >= 0]
