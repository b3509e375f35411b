"""The work on which the engine meets its peers, and the check that both did the same work."""

import io
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import porkchop as pc
from porkchop.base.constants import AU, DAY
from porkchop.bench import workloads

HARD_CASES = Path(__file__).parents[1] / "tests" / "data" / "lambert_hard_cases.csv"
SLOW_SHARE = 20  # Peers that loop in Python get one problem in this many, evenly spread.


@dataclass
class Contest:
    title: str
    ours: Callable  # the call to time
    count: int  # how many solves that is
    problems: dict  # the peers' arrays, a row to a problem
    errors: Callable  # (a peer's answers, the rows that it was given) -> relative differences
    entries: list  # (peer, its task, one row in how many)


def difference(theirs, ours):
    return np.linalg.norm(theirs - ours, axis=-1) / np.linalg.norm(ours, axis=-1)


def _vectors_differ(*ours):
    return lambda theirs, rows: np.maximum(*map(difference, theirs, (v[rows] for v in ours)))


def _grid_contest(title, make, entries):
    """Ours reads the ephemeris and allocates; the peers are handed every cell's positions."""
    grid = make(1000, 1)
    mu = grid.mission.mu
    speed, surface = np.sqrt(mu / AU), grid.mission.rules.surface / AU
    r1, body1 = (np.repeat(a, 1000, axis=0) for a in pc.body(grid.origin).state(grid.depart))
    r2, body2 = (np.tile(a, (1000, 1)) for a in pc.body(grid.target).state(grid.arrive))
    # Peers take prograde about +z, which within a hair of 180 degrees is not Earth's own pole.
    plane = np.cross(r1, r2)
    same_way = (plane[:, 2] > 0) == ((plane * np.cross(r1, body1)).sum(axis=1) > 0)

    def errors(answers, rows):
        ends = zip(answers, (body1[rows], body2[rows]), strict=True)
        leave, reach = (
            np.linalg.norm(v.reshape(len(body), -1, 3) * speed - body[:, None], axis=-1)
            for v, body in ends
        )
        cost = np.nan_to_num(leave + reach, nan=np.inf)
        # We pass over an arc through the Sun if the cell has another. Peers know no surface.
        v1, start = answers[0].reshape(len(cost), -1, 3), r1[rows, None] / AU
        h = np.cross(start, v1)
        e = np.cross(v1, h) - start / np.linalg.norm(start, axis=-1, keepdims=True)
        low = (h * h).sum(axis=-1) / (1 + np.linalg.norm(e, axis=-1)) < surface
        cheapest = np.where(low, 1e9 * cost, cost).argmin(axis=1, keepdims=True)
        theirs = np.hstack([np.take_along_axis(a, cheapest, 1) for a in (leave, reach)])
        ours = np.column_stack([np.sqrt(grid.c3.ravel()), grid.vinf_arrive.ravel()])[rows]
        return difference(theirs, ours)[same_way[rows]]

    def ours():
        solved = make(1000, 1)
        return solved.c3, solved.vinf_arrive

    problems = {"r1": r1 / AU, "r2": r2 / AU, "tof": grid.tof.ravel() * DAY * speed / AU}
    return Contest(title, ours, len(r1), problems, errors, entries)


DIRECT = [
    ("ivLam", "direct", 1),
    ("adam_core", "direct", 1),
    ("lamberthub", "direct", 1),
    ("pykep", "direct", SLOW_SHARE),
]


def grid():
    return _grid_contest("Reference grid", workloads.mars_grid, DIRECT)


def multi_rev():
    entries = [("ivLam", "up_to_two_revs", 1), ("pykep", "up_to_two_revs", SLOW_SHARE)]
    return _grid_contest("Grid with max_revs=2", workloads.venus_grid, entries)


def _lambert_contest(title, count, ours, entries):
    r1, r2, tof = workloads.lambert_problems(count)
    arcs = pc.lambert(r1, r2, tof, 1.0)
    problems = {"r1": r1, "r2": r2, "tof": tof}
    errors = _vectors_differ(arcs.v1, arcs.v2)
    return Contest(title, ours(r1, r2, tof), count, problems, errors, entries)


def batch():
    def ours(*problems):
        return lambda: pc.lambert(*problems, 1.0, threads=1)

    return _lambert_contest("Unrelated Lambert problems", 1_000_000, ours, DIRECT)


def single():
    def ours(r1, r2, tof):
        rows, solve = list(zip(r1, r2, tof.tolist(), strict=True)), pc.lambert
        return lambda: deque(((s.v1, s.v2) for a, b, t in rows for s in [solve(a, b, t, 1.0)]), 0)

    entries = [("pykep", "single", 1), ("lamberthub", "single", 1)]
    entries.append(("lamberthub", "single_spelled_out", 1))
    return _lambert_contest("One call from Python", 5000, ours, entries)


def kepler():
    r, v, dt = workloads.kepler_problems(1_000_000)

    def ours():
        return pc.propagate(r, v, dt, 1.0, threads=1)

    entries = [(name, "propagate", SLOW_SHARE) for name in ("adam_core", "hapsira", "pykep")]
    problems = {"r": r, "v": v, "dt": dt}
    return Contest("Kepler propagation", ours, len(dt), problems, _vectors_differ(*ours()), entries)


def picture():
    """Dates to PNG on 50 x 50 cells, the size of hapsira's own example."""
    from matplotlib.figure import Figure

    depart, arrive = 2461284.5 + np.linspace(0, 150, 50), 2461494.5 + np.linspace(0, 365, 50)

    def ours():
        figure = Figure()
        pc.sweep("earth", "mars", depart, arrive, threads=1).plot(ax=figure.subplots())
        figure.savefig(io.BytesIO(), format="png")

    def errors(answers, _rows):
        c3, r1, body, r2, mu = answers
        arcs = pc.lambert(r1[:, None], r2, (arrive - depart[:, None]) * DAY, mu)
        return abs(c3 / ((arcs.v1 - body[:, None]) ** 2).sum(axis=-1) - 1).ravel()

    problems, entries = {"depart": depart, "arrive": arrive}, [("hapsira", "picture", 1)]
    return Contest("Dates to picture, 50 x 50", ours, 2500, problems, errors, entries)


CONTESTS = {f.__name__: f for f in (grid, multi_rev, batch, kepler, single, picture)}


def hard_cases():
    """The problems, and a score for answers of shape (case, branch, 3): either branch may match."""
    table = np.genfromtxt(HARD_CASES, delimiter=",", names=True, dtype=None, encoding="ascii")
    r1, r2, v1, v2 = (
        np.column_stack([table[n + k] for k in "xyz"]) for n in ("r1", "r2", "v1", "v2")
    )
    problems = {"r1": r1, "r2": r2, "tof": table["tof"].copy(), "revs": table["revs"].copy()}

    def score(answers):
        error = np.maximum(*map(difference, answers, (v1[:, None], v2[:, None])))
        return int((error <= table["tolerance"][:, None]).any(axis=1).sum())

    return {**problems, "prograde": table["prograde"] == 1}, score
