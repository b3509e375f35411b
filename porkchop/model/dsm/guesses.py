"""Starting guesses for a descent, where no neighbouring cell gives one."""

import math

import numpy as np

from porkchop.base.aliases import Floats, Indices
from porkchop.model.coast import cross, dot, norm
from porkchop.model.dsm.problems import COLD, Guesses, Problems

TIMES = 5  # Tried for the impulse, in each revolution.
MOST_LAPS = 6  # Beyond this many revolutions, no more times are added.
FIRST_STEPS = 3  # After them, only the best time of each start goes on.


def from_ballistic(problems: Problems, cells: Indices) -> Guesses:
    """The ballistic arc, with an impulse of zero at the most promising of several times.

    While the corner of the cost at zero is rounded, the descent moves the impulse to where the
    primer vector is longest, and it grows if that is over 1.
    """
    cells = cells[problems.ballistic[cells] < np.inf]
    return _best_times(problems, cells, [(problems.v1[:, cells], problems.v2[:, cells])], None)


def from_other_orbits(problems: Problems, cells: Indices) -> Guesses:
    """Guesses that leave each end in its body's orbital plane, on a few different orbits."""
    start, end = problems.starts[:, cells], problems.ends[:, cells]
    period = (end[0] - start[0]) * math.tau / problems.angle[cells]
    pole = cross(start[1:4], start[4:]) * (1 if problems.rules.prograde else -1)
    ends = (start, end, problems.v1[:, cells]), (end, start, problems.v2[:, cells])
    first, last = (_orbits(*each, period, pole, problems.rules.mu) for each in ends)
    pairs = list(zip(first, last, strict=True))
    return Guesses.joined([_best_times(problems, cells, pairs, way) for way in (False, True)])


def _orbits(
    here: Floats, there: Floats, ballistic: Floats, period: Floats, pole: Floats, mu: float
) -> list[Floats]:
    """The body's own velocity, the ballistic one turned into its plane, and two along its own: to
    the other end's distance, and with the period that covers the angle in the time."""
    r, near, far = here[1:4], norm(here[1:4]), norm(there[1:4])
    own = here[4:] * np.sign(dot(cross(r, here[4:]), pole))
    across = cross(cross(r, own), r)
    flat = (r * dot(r, ballistic) / near + across * norm(cross(r, ballistic)) / norm(across)) / near
    sizes = (near + far) / 2, np.cbrt(mu * (period / math.tau) ** 2)
    return [own, flat, *(own * np.sqrt(mu * (2 / near - 1 / a)) / norm(own) for a in sizes)]


def _best_times(
    problems: Problems, cells: Indices, starts: list[tuple[Floats, Floats]], backwards: bool | None
) -> Guesses:
    """For each cell and start (v1, v2), a few steps from the best of several times."""
    revs = problems.rules.max_revs
    x = np.linspace(0, 1, TIMES * min(revs + 1, MOST_LAPS) + 2)[1:-1]
    share = x * (0.25 + x * (2.25 - 1.5 * x))  # Closer together near the ends.
    counts = len(starts), len(cells), len(share), 2 if revs else 1
    start, cell, time, long = np.indices(counts).reshape(4, -1)
    share = share[time]
    back = share < 0.5 if backwards is None else np.full(len(share), backwards)
    whole = (np.where(back, share, 1 - share) * problems.angle[cells[cell]] / math.tau).astype(int)
    v1, v2 = (np.stack(each, axis=1)[:, start, cell] for each in zip(*starts, strict=True))
    delay = share * (problems.ends[0, cells] - problems.starts[0, cells])[cell]
    guesses = Guesses(cells[cell], v1, v2, delay, back, 2 * whole + long, np.zeros((16, len(cell))))
    (useful,) = np.nonzero(np.isfinite(np.where(back, v2[0], v1[0])) & (whole >= long))
    found, _ = problems.take_steps(guesses.take(useful), COLD, FIRST_STEPS)
    # With revolutions, minima lie a part of an orbit apart, and the first steps rank them poorly.
    rivals = (start, time) if revs and len(starts) > 1 else (start,)
    best = [lowest(found.cost, (each * len(cells) + cell)[useful]) for each in rivals]
    return found.guesses.take(np.unique(np.concatenate(best)))


def lowest(cost: Floats, group: Indices) -> Indices:
    """Where the lowest finite cost of each group is."""
    order = np.lexsort((cost, group))
    order = order[np.diff(group[order], prepend=-1) > 0]
    return order[cost[order] < np.inf]
