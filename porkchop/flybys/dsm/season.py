"""The search of one run of launch dates: seeds, their descents, and variations on the best.

Seasons are independent, and hold only arrays and options, so each runs anywhere.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import porkchop
from porkchop.base.executors import check_worker
from porkchop.base.threads import map_tiles
from porkchop.flybys.dsm.course import RouteProblem
from porkchop.flybys.dsm.flown import is_valid
from porkchop.flybys.dsm.network import Network
from porkchop.flybys.dsm.plan import Calendar, Plan, Sketch
from porkchop.flybys.dsm.seeds import find_seeds
from porkchop.flybys.dsm.variations import variations
from porkchop.model.pair import Pair

SLACKS = 1, 5, 50  # The bounds are loosened so many times, until some tour is found.
SEEDS, EACH, THOROUGH_EACH = 300, 20, 60  # The most in all, and of one route.
DOUBT = 0.07  # Of the origin's speed. A rough cost is seldom wrong by more.
LEADERS, NEAR = 8, 0.015  # Varied: so many, within this share of the origin's speed of the best.
ROUNDS, GAIN = 4, 2e-5  # Of variation, while one gains this share of that speed.
TOGETHER = 8  # Descents in one tile of work.
SAME_OPPORTUNITY = 0.5  # Of the time between opportunities. Closer launches count as one.


@dataclass(frozen=True, eq=False)
class Season:
    plan: Plan
    calendar: Calendar
    threads: int | None = 1
    progress: bool | None = False
    version: str = porkchop.__version__

    def search(self) -> list[Sketch]:
        """Optimised tours, cheapest first. There may be several of one route and opportunity."""
        check_worker(self.version)
        for slack in SLACKS[-1:] if self.plan.dates is not None else SLACKS:
            if found := self._descend(self._seeds(slack)):
                break
        return self._varied(found)

    def _seeds(self, slack: float) -> list[Sketch]:
        """Those that may be the best of all, and the best of each route and opportunity."""
        plan = self.plan
        each = THOROUGH_EACH if plan.thorough else EACH
        loose, count = slack * math.sqrt(plan.effort), math.ceil(each * plan.effort)
        seeds = find_seeds(Network(plan, self.calendar, loose, self.threads), count)
        near = self._leading(seeds, math.ceil(SEEDS * plan.effort), DOUBT * loose)
        chosen = set(map(id, [*near, *best_of_each(plan, seeds)]))
        return [seed for seed in seeds if id(seed) in chosen]

    def _varied(self, found: list[Sketch]) -> list[Sketch]:
        plan, tried = self.plan, list[Sketch]()
        for _ in range(ROUNDS):
            near = self._leading(best_of_each(plan, found), math.ceil(LEADERS * plan.effort), NEAR)
            fresh = [one for one in near if not any(_no_better(plan, one, old) for old in tried)]
            tried += fresh
            others = [other for one in fresh for other in variations(plan, self.calendar, one)]
            found = sorted([*found, *self._descend(others)], key=lambda one: one.cost)
        return found

    def _leading(self, ranked: list[Sketch], most: int, share: float) -> list[Sketch]:
        """The first few within a share of the origin's speed of the best, or of their route's."""
        rivals: dict[int, list[Sketch]] = {}
        for one in ranked:
            rivals.setdefault(one.route if self.plan.thorough else 0, []).append(one)
        gap = share * self.plan.speed
        return [
            one for own in rivals.values() for one in own[:most] if one.cost < own[0].cost + gap
        ]

    def _descend(self, sketches: Sequence[Sketch]) -> list[Sketch]:
        def work(some: Sequence[Sketch]) -> list[Sketch]:
            ended = (RouteProblem(self.plan, self.calendar, one).descend(one) for one in some)
            return [
                one
                for one in ended
                if one.cost < math.inf and is_valid(self.plan, self.calendar, one)
            ]

        tiles = [sketches[n : n + TOGETHER] for n in range(0, len(sketches), TOGETHER)]
        done = map_tiles(work, tiles, self.threads, self.progress, "Optimising")
        return sorted((one for some in done for one in some), key=lambda one: one.cost)


def best_of_each(plan: Plan, sketches: Sequence[Sketch]) -> list[Sketch]:
    """The first of each route and launch opportunity."""
    kept: dict[int, list[Sketch]] = {}
    firsts = []
    for one in sketches:
        others = kept.setdefault(one.route, [])
        if not any(same_opportunity(plan, one, other) for other in others):
            others.append(one)
            firsts.append(one)
    return firsts


def same_opportunity(plan: Plan, one: Sketch, other: Sketch) -> bool:
    first = plan.routes[one.route][0]
    cycle = Pair(first.mission, plan.rings[first.origin], plan.rings[first.target]).cycle
    return one.route == other.route and abs(one.launch - other.launch) < SAME_OPPORTUNITY * cycle


def _no_better(plan: Plan, one: Sketch, old: Sketch) -> bool:
    return same_opportunity(plan, one, old) and one.cost > old.cost - GAIN * plan.speed
