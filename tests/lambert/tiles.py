"""Grids as the tile kernels take them, and each cell by the scalar solver alone."""

import numba
import numpy as np

import porkchop as pc
from porkchop_kernels.grid.rules import Burn, Rules
from porkchop_kernels.grid.tiles import solve_tile
from porkchop_kernels.lambert.solver import solve_lambert

SUN = 1.32712440041279419e11
FREE = Burn(0.0, 0.0, 1.0)


def planet(name, first, last, count):
    """States on days counted from 2026-09-01."""
    days = np.linspace(first, last, count)
    r, v = pc.body(name).state(2461284.5 + days)
    return np.ascontiguousarray(np.vstack([days * 86400, r.T, v.T]))


def rules(min_revs=0, max_revs=0, prograde=True, short=True, long=True, arrive=FREE, mu=SUN):
    return Rules(mu, prograde, min_revs, max_revs, short, long, FREE, arrive)


def by_tile(origins, targets, rules, start=0, width=None):
    """c3, vinf, status, arcs and solutions; and the share of cells that needed scalar code."""
    shape = origins.shape[1], width or targets.shape[1]
    rows = np.column_stack([np.arange(shape[0]), np.full(shape[0], start)])
    outputs = [np.empty(shape), np.empty(shape), np.empty(shape, np.uint8)]
    outputs += [np.empty((6, *shape)), np.empty(shape, np.int32)]
    return outputs, solve_tile(origins, targets, rows, rules, *outputs) / outputs[0].size


@numba.njit
def _solution(origins, poles, targets, mu, revs, long_period, prograde, arcs, status):
    for i in range(origins.shape[1]):
        for j in range(targets.shape[1]):
            r1 = origins[1, i], origins[2, i], origins[3, i]
            r2 = targets[1, j], targets[2, j], targets[3, j]
            pole, tof = (poles[i, 0], poles[i, 1], poles[i, 2]), targets[0, j] - origins[0, i]
            v1, v2, status[i, j], _ = solve_lambert(
                r1, r2, tof, mu, revs, long_period, prograde, pole
            )
            for k in range(3):
                arcs[k, i, j], arcs[3 + k, i, j] = v1[k], v2[k]


def by_scalar(origins, targets, rules):
    """The outputs of `by_tile`, choosing among every solution by brute force."""
    shape, poles = (origins.shape[1], targets.shape[1]), np.cross(origins[1:4].T, origins[4:].T)
    branches = [0] * rules.short_period + [1] * rules.long_period
    counts = range(rules.min_revs, rules.max_revs + 1)
    solutions = np.array(
        [2 * revs + long for revs in counts for long in (branches if revs else [0])]
    )
    arcs, status = (
        np.empty((len(solutions), 6, *shape)),
        np.empty((len(solutions), *shape), np.uint8),
    )
    for k, solution in enumerate(solutions.tolist()):
        options = rules.mu, solution // 2, solution % 2 == 1, rules.prograde
        _solution(origins, np.ascontiguousarray(poles), targets, *options, arcs[k], status[k])
    c3 = ((arcs[:, :3] - origins[4:, :, None]) ** 2).sum(axis=1)
    vinf = np.linalg.norm(arcs[:, 3:] - targets[4:, None, :], axis=1)
    cost = np.sqrt(c3) + rules.arrive.weight * np.sqrt(vinf**2 + rules.arrive.escape_squared)
    best = np.nan_to_num(cost, nan=np.inf).argmin(axis=0)
    picked = [np.take_along_axis(a, best[None], 0)[0] for a in (c3, vinf, status)]
    return [*picked, np.take_along_axis(arcs, best[None, None], 0)[0], solutions[best]]
