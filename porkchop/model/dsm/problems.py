"""The problems of a tile's cells, the guesses that start them, and their descent in the kernel."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from porkchop.base.aliases import Floats, Indices, Mask
from porkchop.model.coast import angle_about, cross, dot, norm, periods
from porkchop.model.dsm.layout import ANGLE, CLOSEST, DELAY, V1, V2, make_paths
from porkchop_kernels.dsm import lanes
from porkchop_kernels.dsm.descent import descend
from porkchop_kernels.grid.rules import Burn, Rules

STEPS, ROUNDS = 20, 4  # Before the direction of time is chosen again, and how often.
PINNED = 0.05  # Of the cost. An end that costs less is near the corner at zero excess speed.
WARM, COLD = 5e-6, 2e-2  # The first rounding of a cost's corners, as a share of it.


class Guesses(NamedTuple):
    """Starts for some cells. A `backwards` one is flown from its end, with the velocity v2.

    `solution` is that of its other arc, which is Lambert's. `curvature` is what an earlier descent
    learned of the Hessian, or zero.
    """

    cell: Indices
    v1: Floats
    v2: Floats
    delay: Floats
    backwards: Mask
    solution: Indices
    curvature: Floats

    def take(self, chosen: Indices | Mask) -> Self:
        chosen = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return type(self)(*(each.take(chosen, axis=-1) for each in self))  # type: ignore[arg-type]

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(*(np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)))


class Found(NamedTuple):
    """Where descents ended. The cost is infinite where one failed."""

    guesses: Guesses
    paths: Floats
    cost: Floats


@dataclass(frozen=True)
class Problems:
    """Cells in one long row, with `starts` and `ends` as columns of state tables.

    Costs leave out the constant speeds of the orbits at the ends. `v1` and `v2` are those of the
    ballistic arc with the revolutions that `rules` allows, and NaN where there is none.
    """

    starts: Floats
    ends: Floats
    v1: Floats
    v2: Floats
    rules: Rules
    ballistic: Floats
    angle: Floats  # From start to end, the way that the rules allow, with the whole revolutions.

    @classmethod
    def of(cls, starts: Floats, ends: Floats, v1: Floats, v2: Floats, rules: Rules) -> Self:
        cost = _cost(v1 - starts[4:], rules.depart) + _cost(v2 - ends[4:], rules.arrive)
        angle = angle_about(starts[1:4], ends[1:4], _pole(starts, rules))
        angle += math.tau * rules.max_revs
        return cls(starts, ends, v1, v2, rules, np.fmin(cost, np.inf), angle)

    @property
    def posed(self) -> Mask:
        """Which cells have time for their revolutions. No orbit through r has an a under r / 2."""
        a = np.minimum(norm(self.starts[1:4]), norm(self.ends[1:4])) / 2
        least = self.rules.max_revs * math.tau * np.sqrt(a**3 / self.rules.mu)
        return np.asarray(self.ends[0] - self.starts[0] > least)

    def descend(self, guesses: Guesses, rounding: float) -> Found:
        """The minimum below each guess."""
        found, running = self.take_steps(guesses, rounding, STEPS)
        for _ in range(ROUNDS - 1):
            if len(running):
                again = self.oriented(found.guesses.take(running))
                more, unsettled = self.take_steps(again, WARM, STEPS)
                for whole, part in zip([*found[0], *found[1:]], [*more[0], *more[1:]], strict=True):
                    whole[..., running] = part
                running = running[unsettled]
        return found

    def oriented(self, guesses: Guesses) -> Guesses:
        """With time running the way in which each descends best.

        An end near its corner is best among the variables. Otherwise the longer arc is, since
        Lambert's loses its plane at 180 degrees.
        """
        (start, end), rules = self._states(guesses.cell), self.rules
        first = periods(start[1:4], guesses.v1, guesses.delay, rules.mu)
        second = periods(end[1:4], guesses.v2, end[0] - start[0] - guesses.delay, rules.mu)
        leave = _cost(guesses.v1 - start[4:], rules.depart)
        reach = _cost(guesses.v2 - end[4:], rules.arrive._replace(weight=1.0))
        pinned = np.minimum(leave, reach) < PINNED * (leave + reach)
        backwards = np.where(pinned, reach < leave, first < second)
        free = np.where(backwards, first, second) < 1
        backwards = np.where(free, backwards, guesses.backwards)
        solution, same = np.where(free, 0, guesses.solution), backwards == guesses.backwards
        return guesses._replace(
            backwards=backwards, solution=solution, curvature=guesses.curvature * same
        )

    def take_steps(self, guesses: Guesses, rounding: float, steps: int) -> tuple[Found, Indices]:
        """Where so many steps lead, and which descents have not yet settled."""
        cell, back, rules = guesses.cell, guesses.backwards, self.rules
        start, end = self._states(cell)
        length, time = norm(start[1:4]), end[0] - start[0]
        speed = np.sqrt(rules.mu / length)
        signed, seconds = np.where(back, -speed, speed), length / speed

        def scaled(state: Floats, burn: Burn) -> Floats:
            burns = burn.escape_squared / speed**2, np.full(len(cell), burn.weight)
            return np.vstack([state[1:4] / length, state[4:] / signed, *burns])

        ends = _in_order(back, scaled(start, rules.depart), scaled(end, rules.arrive))
        ballistic = self.ballistic[cell] / speed
        more = time / seconds, guesses.solution, ballistic, rounding * np.minimum(ballistic, 0.5)
        out, outcomes = np.empty((lanes.PATH, len(cell))), np.empty(len(cell), np.uint8)
        out[:3] = np.where(back, guesses.v2, guesses.v1) / signed
        out[lanes.T] = np.where(back, time - guesses.delay, guesses.delay) / seconds
        curvature = np.array(guesses.curvature.T, order="C")
        descend(np.ascontiguousarray(np.vstack([*ends, *more])), out, curvature, steps, outcomes)

        u1, impulse, u2 = np.split(out[lanes.U :] * signed, 3)
        u1, u2 = _in_order(back, u1, u2)
        r, v = out[lanes.R : lanes.V] * length, out[lanes.V : lanes.U] * signed
        delay = np.where(back, time - out[lanes.T] * seconds, out[lanes.T] * seconds)
        around, pole = _in_order(back, v, v + impulse), _pole(start, rules)
        v1, v2 = start[4:] + u1, end[4:] + u2
        paths = make_paths((start[1:4], v1, end[1:4], v2), (r, *around), delay, time, rules.mu)
        valid = (outcomes != lanes.FAILED) & (np.abs(paths[ANGLE] - self.angle[cell]) < math.pi)
        ahead = cross(pole, r)
        valid &= (dot(ahead, v) > 0) & (dot(ahead, v + impulse) > 0)
        valid &= paths[CLOSEST] >= rules.surface
        cost = _cost(u1, rules.depart) + norm(impulse) + _cost(u2, rules.arrive)
        flown = back.copy(), guesses.solution.copy(), curvature.T
        ended = Guesses(cell, paths[V1], paths[V2], paths[DELAY], *flown)
        found = Found(ended, paths, np.where(valid, cost, np.inf))
        return found, np.flatnonzero(valid & (outcomes == lanes.RUNNING))

    def _states(self, cells: Indices) -> tuple[Floats, Floats]:
        return self.starts.take(cells, axis=1), self.ends.take(cells, axis=1)


def _cost(excess: Floats, burn: Burn) -> Floats:
    return burn.weight * np.sqrt(dot(excess, excess) + burn.escape_squared)


def _pole(starts: Floats, rules: Rules) -> Floats:
    return cross(starts[1:4], starts[4:]) * (1 if rules.prograde else -1)


def _in_order(swap: Mask, a: Floats, b: Floats) -> tuple[Floats, Floats]:
    return np.where(swap, b, a), np.where(swap, a, b)
