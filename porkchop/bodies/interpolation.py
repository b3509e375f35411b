"""States between the rows of a table, with an estimate of their error.

Over the interval after row k, the position is the conic through that row's state, plus a
polynomial for the departure from it. The polynomial is Hermite's, in Newton's form, on the
interval's two rows and up to three more, or as many as give the degree that a file recommends. The
conic takes nearly all of the curvature, so the polynomial has only the other planets' pull to
follow.

Each added row is the neighbour, left or right, that changes the middle of the interval least, and
none is added once the changes stop shrinking. A close flyby therefore spoils its own interval
and not those around it. The last change up to the fifth row, times a margin, is the estimate of
the error.
"""

import numpy as np

from porkchop.base.aliases import Floats, Indices
from porkchop.twobody.propagation import propagate

USUAL_ROWS, MOST_ROWS = 5, 12
# The last change falls short of the error most where an encounter lies between two rows.
MARGIN = 10.0
SPLINE_DEGREE = 7
MOST_SLIP = 1e-3  # of the speed, between a spline's slope and the rows' velocities


class Interpolant:
    """The motion about a centre of GM `mu` (0 for none) through (6, n) states at n >= 2 times.

    `errors` holds the estimate for each interval, in km.
    """

    def __init__(self, seconds: Floats, states: Floats, mu: float, degree: int = 0) -> None:
        size = 2 * min(max(USUAL_ROWS, degree // 2 + 1), MOST_ROWS)
        self._seconds, self._states, self._mu = seconds, np.ascontiguousarray(states.T), mu
        self._steps = np.diff(seconds)
        left = np.arange(len(self._steps))
        right = left + 1
        # Time runs from 0 to 1 over an interval. Each row is a double node.
        self._nodes = np.zeros((size, len(left), 1))
        self._terms = np.zeros((size, len(left), 3))
        with np.errstate(all="ignore"):
            self._nodes[2:4], self._terms[2:4], change = self._next_terms(2, right)
            growing = np.ones(len(left), dtype=bool)
            for used in range(4, size, 2):
                before, after = self._next_terms(used, left - 1), self._next_terms(used, right + 1)
                go_left = before[2] < after[2]
                least = np.minimum(before[2], after[2])
                take = growing & (least < change)
                for target, one, other in zip(
                    (self._nodes, self._terms), before, after, strict=False
                ):
                    chosen = np.where(go_left[:, None], one, other)
                    target[used : used + 2] = np.where(take[:, None], chosen, 0.0)
                left, right = left - (take & go_left), right + (take & ~go_left)
                change, growing = np.where(take, least, change), take
                if used < 2 * USUAL_ROWS:  # Later changes shrink even where a burn spoils the fit.
                    self.errors: Floats = MARGIN * change

    def states(self, seconds: Floats, intervals: Indices) -> Floats:
        """The (6, n) states at times that lie in these intervals."""
        since, steps = seconds - self._seconds[intervals], self._steps[intervals, None]
        r, v = self._conic(intervals, since)
        nodes, terms = self._nodes[:, intervals], self._terms[:, intervals]
        value, slope = _newton(nodes, terms, since[:, None] / steps)
        return np.hstack([r + value, v + slope / steps]).T

    def _conic(self, rows: Indices, since: Floats) -> tuple[Floats, Floats]:
        r, v = self._states[rows, :3], self._states[rows, 3:]
        if not self._mu:
            return r + v * since[:, None], v
        return propagate(r, v, since, self._mu, threads=1)

    def _next_terms(self, used: int, rows: Indices) -> tuple[Floats, Floats, Floats]:
        """For each interval, the two nodes and terms that a row adds, and the change they make.

        With w(x) the product of (x - node) over the nodes so far, the polynomial P gains
        w(x) (c + d (x - x_row)), where c and d make up what P lacks in value and slope there.
        """
        exists = (rows >= 0) & (rows < len(self._seconds))
        rows = np.clip(rows, 0, len(self._steps))
        since, steps = self._seconds[rows] - self._seconds[:-1], self._steps[:, None]
        x = since[:, None] / steps
        r, v = self._conic(np.arange(len(steps)), since)
        nodes = self._nodes[:used]
        value, slope = _newton(nodes, self._terms[:used], x)
        w = np.prod(x - nodes, axis=0)
        c = (self._states[rows, :3] - r - value) / w
        d = ((self._states[rows, 3:] - v) * steps - slope) / w - c * np.sum(1 / (x - nodes), axis=0)
        # Two points, since a change that is odd about the middle vanishes there.
        sizes = [
            np.linalg.norm(np.prod(point - nodes, axis=0) * (c + d * (point - x)), axis=1)
            for point in (0.4, 0.6)
        ]
        change = np.maximum(*sizes)
        return np.stack([x, x]), np.stack([c, d]), np.where(exists & (change >= 0), change, np.inf)


class Spline:
    """Like `Interpolant`, but through the positions and the velocities apart.

    It is the better one where velocities are not quite the rate of the positions, as in SGP4's.
    """

    def __init__(self, seconds: Floats, states: Floats) -> None:
        from scipy.interpolate import make_interp_spline

        self._fine = make_interp_spline(seconds, states, SPLINE_DEGREE, axis=1)
        rough = make_interp_spline(seconds, states[:3], SPLINE_DEGREE - 2, axis=1)
        middles = (seconds[:-1] + seconds[1:]) / 2
        change = np.linalg.norm(self._fine(middles)[:3] - rough(middles), axis=0)
        # Rows a whole revolution apart lie on a smooth curve too, but not along their velocities.
        slip = np.linalg.norm(self._fine(seconds, 1)[:3] - states[3:], axis=0)
        follows = (slip <= MOST_SLIP * np.linalg.norm(states[3:], axis=0)).all()
        self.errors: Floats = MARGIN * change if follows else np.full(len(change), np.inf)

    def states(self, seconds: Floats, intervals: Indices) -> Floats:
        return np.asarray(self._fine(seconds))


def _newton(nodes: Floats, terms: Floats, x: Floats) -> tuple[Floats, Floats]:
    """The value and slope of t0 + (x - n0) (t1 + (x - n1) (t2 + ...))."""
    value, slope = terms[-1], np.zeros_like(terms[-1])
    for node, term in zip(nodes[-2::-1], terms[-2::-1], strict=True):
        value, slope = term + (x - node) * value, value + (x - node) * slope
    return value, slope
