"""The objective and limits of a search, and the explanation when no transfer meets them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self, cast

import numpy as np

from porkchop.base.aliases import Array, Floats, Mask
from porkchop.base.limits import Limit, read_limits
from porkchop.model.cells import Cells, Solved
from porkchop.model.mission import Mission
from porkchop.model.own_orbit import is_own_orbit
from porkchop.model.own_quantities import read_objective
from porkchop.model.quantities import (
    QUANTITIES,
    AnyQuantity,
    Flag,
    Q,
    before_maximising,
    find_limited,
    find_quantity,
    is_tabulated,
    knowing,
)
from porkchop.text.values import display_name, exact_text, limit_text, limits_text
from porkchop_kernels.status import PLANE_UNDEFINED

CLEAR = Limit(Q.below_surface, 0.0, 0.0)
LEAVES = Limit(
    Flag("Own orbit", "", "flag", is_own_orbit, name="own_orbit", needs="velocities"), 0, 0
)


@dataclass(frozen=True)
class Question:
    """The best `objective` within `limits`: of all transfers, or `by_type` of each type."""

    objective: AnyQuantity
    limits: tuple[Limit, ...] = ()
    by_type: bool = False

    @classmethod
    def read(
        cls,
        mission: Mission,
        minimize: object = None,
        where: object = None,
        maximize: object = None,
    ) -> Self:
        return cls(find_quantity(mission.objective)).asking(mission, minimize, where, maximize)

    def asking(
        self,
        mission: Mission,
        minimize: object = None,
        where: object = None,
        maximize: object = None,
    ) -> Self:
        """The same, but for another objective if one is named, and with any more limits."""
        objective = read_objective(mission, minimize, maximize) or self.objective
        named = knowing(mission, objective)
        added = read_limits(where, lambda name: before_maximising(find_limited(name, named)))
        return replace(self, objective=objective, limits=(*self.limits, *added))

    @property
    def quantities(self) -> list[AnyQuantity]:
        """Those of its limits, and last its objective."""
        return [*map(quantity_of, self.limits), self.objective]

    @property
    def tabulated(self) -> bool:
        """Whether it can be asked only on the dates of one grid, for which an array was given."""
        return any(map(is_tabulated, self.quantities))

    @property
    def verb(self) -> str:
        """The argument that asks for its objective."""
        return "minimize" if before_maximising(self.objective) is self.objective else "maximize"

    def applied_to(self, mission: Mission) -> Mission:
        """The mission, with any of the user's own quantities that this asks about."""
        return knowing(mission, *self.quantities)

    def within(self, *limits: Limit) -> Self:
        return replace(self, limits=(*self.limits, *limits))

    def of_type(self, number: int) -> Self:
        return replace(self, by_type=False).within(Limit(Q.type, float(number), float(number)))

    @property
    def guards(self) -> tuple[Limit, ...]:
        """The limits that always apply. A limit on `below_surface` replaces the default."""
        asked = any(limit.quantity is Q.below_surface for limit in self.limits)
        return (LEAVES,) if asked else (CLEAR, LEAVES)

    @property
    def guarded(self) -> Self:
        return self.within(*self.guards)

    @property
    def each_type(self) -> Self:
        return replace(self, by_type=True)

    @property
    def valleys(self) -> "Question":
        """The question whose answer for each departure date shows the launch opportunities."""
        family = (limit for limit in self.limits if quantity_of(limit).family)
        return Question(QUANTITIES[self.objective.valley], tuple(family))

    def costs(self, cells: Cells) -> Floats:
        """What to minimise: infinite, or else NaN, where a cell is ruled out or has no value."""
        if not (self.limits or self.objective.discrete or self.objective.highest):
            return cells[self.objective]
        allowed = meets(cells, self.limits)
        if not allowed.any():  # That may spare the velocities.
            return np.full(cells.shape, np.inf)
        return np.where(allowed, self.objective.sign * cells[self.objective], np.inf)

    def arcs(self, cells: Cells) -> Cells:
        """Each cell with its best solution for this question, or the nearest to meeting it."""
        return choose(cells, self.objective, self.limits, self.guards)


def quantity_of(limit: Limit) -> AnyQuantity:
    return cast(AnyQuantity, limit.quantity)


def meets(cells: Cells, limits: Iterable[Limit]) -> Mask:
    """Which cells have an answer within every limit."""
    limits = sorted(limits, key=lambda limit: quantity_of(limit).needs == "velocities")
    # The flags, such as `below_surface`, can mostly do without them.
    if limits and (first := quantity_of(limits[0])).needs == "velocities" and not first.discrete:
        cells.find_velocities()
    mask = cells.ok.copy()
    for limit in limits:
        if mask.any():
            mask &= limit.holds(cells[quantity_of(limit)])
    return mask


def choose(
    cells: Cells, objective: AnyQuantity, limits: Sequence[Limit] = (), guards: Sequence[Limit] = ()
) -> Cells:
    """Each cell's solution of best `objective`, preferring those within the `limits`, and then
    those that pass the `guards`. Guards are slow, so only the winners are tested at first."""
    if len(cells.mission.solutions) == 1:
        return cells
    arcs = _prefer(cells, objective, [limits])
    if (failed := arcs.ok & ~meets(arcs, guards)).any():
        again = _prefer(cells.pick(*np.nonzero(failed)), objective, [guards, limits])
        for whole, part in zip(_stored(arcs), _stored(again), strict=True):
            whole[failed] = part[:, 0]
    return cells.on(_stored(arcs)[0], arcs.solved)


def _prefer(cells: Cells, objective: AnyQuantity, wishes: Sequence[Sequence[Limit]]) -> Cells:
    """Rank solutions by which `wishes` they meet, with later ones counting more. Ties go to one
    that has a value for the objective, and then to the best value, or the lowest `dv_total`."""
    best = cells.on(np.empty(cells.shape, np.int32), Solved.empty(cells.shape))
    most, lowest = np.full(cells.shape, -2), np.full(cells.shape, np.inf)
    for arcs in cells.each_arc():
        cost = Question(objective).costs(arcs)
        passed = [valued := cost < np.inf, *(meets(arcs, wish) for wish in wishes)]
        met = np.where(arcs.ok, sum(mask << n for n, mask in enumerate(passed)), -1)
        if (arcs.ok & ~valued).any():
            cost = np.where(valued, cost, arcs[Q.dv_total])
        better = (met > most) | ((met == most) & (cost < lowest))
        found = [met, cost, *_stored(arcs)]
        for old, new in zip([most, lowest, *_stored(best)], found, strict=True):
            np.copyto(old, new, where=better)
    return best


def _stored(cells: Cells) -> list[Array]:
    return [np.asarray(cells.chosen, np.int32), *cells.solved]


def explain_empty(tiles: Iterable[Cells], question: Question) -> str:
    """Say which limit ruled out the last transfer, and the nearest value to that limit."""
    limits = (*question.limits, Limit(question.objective), *question.guards)
    advice = "longer flights, or fewer revolutions"
    failures = []  # For each tile: the limit that fails, by how little, its value, the lowest C3.
    for cells in (arcs for tile in tiles for arcs in tile.each_arc()):
        mask, mission = cells.ok, cells.mission
        if mission.inclination is not None and PLANE_UNDEFINED in cells.solved.status:
            advice = "a higher inclination, or dates when the moon is nearer the equator"
        for index, limit in enumerate(limits if mask.any() else ()):
            values, before = cells[quantity_of(limit)], mask
            if not (mask := before & limit.holds(values)).any():
                rejected = values[before].astype(float)
                misses = np.fmin(limit.miss(rejected), np.inf)
                nearest = rejected[misses.argmin()], cells.solved.c3[before].min()
                failures.append((index, misses.min(), *nearest))
                break
    if not failures:
        return f"No cell has a transfer: try {advice}."
    reached, miss, value, c3 = min(failures, key=lambda each: (-each[0], each[1], each[3]))
    origin, launcher = display_name(mission.origin), mission.launcher
    culprit, earlier = limits[reached], question.limits[:reached]
    among = f" among those with {limits_text(earlier, ' and ')}" if earlier else ""
    if culprit is CLEAR:
        return f"Every transfer{among} passes below the surface: try other flight times."
    if culprit is LEAVES:
        return f"Every transfer{among} only follows {origin}'s own orbit: try other dates."
    if miss == np.inf and launcher and c3 > launcher.most_c3:
        return (
            f"No transfer{among} is within reach of {launcher.title}: its curve ends at a C3 of "
            f"{launcher.most_c3:g}, and the lowest is {exact_text(Q.c3, c3)}. Use a larger "
            "launcher, or other dates."
        )
    if miss == np.inf:
        return f"No transfer{among} has a value for {culprit.name}: use another quantity."
    value = exact_text(culprit.quantity, value)
    return (
        f"No transfer has {limit_text(culprit)}{among}: the nearest is {value}. Widen that limit."
    )
