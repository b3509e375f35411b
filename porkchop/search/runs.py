"""Runs of a tile's cells, each with the least that it may cost by a look in single precision."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import numpy as np

from porkchop.base.aliases import Floats, Indices, Mask
from porkchop.model.cells import Cells, Solved
from porkchop.model.coast import norm
from porkchop.model.lattice import TILE_CELLS
from porkchop.model.mission import EXCESS_SPEED
from porkchop.model.quantities import AnyQuantity, OwnQuantity, Q
from porkchop.model.question import Question, quantity_of
from porkchop_kernels.lambert.block import GROUP
from porkchop_kernels.screen.bounds import ARRIVAL, C3, SHORT_WAY
from porkchop_kernels.screen.runs import Cut, Kept, keep_runs

# What the kernel ranks runs by: dv_total, or the excess speed at one end.
Key = Literal["total", "origin", "target"]
FREE = EXCESS_SPEED._replace(weight=0.0)
ROOM = 1e-3  # Of the circular speed at the origin. A bound is seldom lower than the truth by more.
TYPES = np.array([1, 2])


def key_of(objective: AnyQuantity) -> Key | None:
    """The one number that decides an objective, if there is one."""
    return "total" if objective is Q.dv_total else objective.end


@dataclass(frozen=True)
class Runs:
    """Some runs of `cells`: the `rows` and columns (`lefts`) at which they start, and their bounds.

    The key of every other run is at least the `bars` of its row's group: one for each type, or one
    for both.
    """

    cells: Cells
    key: Key
    rows: Indices
    lefts: Indices
    bounds: Floats
    bars: Floats

    @classmethod
    def near_best(
        cls, cells: Cells, key: Key, groups: Indices, by_type: bool, reach: float
    ) -> Self:
        """Those whose key may be within the share `reach` of their group's least."""
        (height, width), rules = cells.shape, cells.mission.rules
        if key != "total":
            depart, arrive = (EXCESS_SPEED if key == end else FREE for end in ("origin", "target"))
            rules = rules._replace(depart=depart, arrive=arrive)
        most = height * math.ceil(width / GROUP)
        kept = Kept(np.empty((most, 2), np.int64), np.empty((most, 4)))
        room = ROOM * math.sqrt(rules.mu / norm(cells.origins[1:4, cells.rows[0, 0]]))
        bars = np.full((1 + by_type, groups.max() + 1), np.inf)
        cut = Cut(groups, bars, *((1 + reach, room) if reach < math.inf else (1.0, math.inf)))
        count = keep_runs(cells.origins, cells.targets, cells.rows, width, rules, cut, kept)
        rows, lefts = kept.places[:count].T.copy()
        return cls(cells, key, rows, lefts, kept.bounds[:count].T.copy(), bars)

    @cached_property
    def doubtful(self) -> Mask:
        return np.asarray(self.bounds[C3] < 0)

    @cached_property
    def holds(self) -> Mask:
        """Whether each run may hold an arc of type I, and of type II."""
        return np.asarray(self.bounds[SHORT_WAY:] < np.inf)

    def hopes(self, question: Question) -> Floats:
        """The least cost of each run, or of each type in it; infinite if it has none to offer."""
        offered = self.holds & _allowed_types(question)
        for limit in question.limits:
            if (quantity := quantity_of(limit)).worsens:
                worst = -limit.bounds[0] if quantity.highest else limit.bounds[1]
                offered &= _least(self._at_best, quantity) <= worst
        by_way = question.objective is Q.dv_total and self.key == "total"
        cost = self.bounds[SHORT_WAY:] if by_way else _least(self._at_best, question.objective)
        return _for_question(np.where(offered, cost, np.inf), question)

    def floors(self, question: Question) -> Floats:
        """The least cost of the runs that were left out, for each group or each type in it."""
        floors = self.bars
        if self.key != "total":
            speeds = self.bars.reshape(-1, 1)
            solved = Solved(speeds**2, speeds, np.zeros_like(speeds, np.uint8))
            anywhere = np.zeros(len(speeds), int)
            bars = self.cells.runs(anywhere, anywhere, 1, solved)
            floors = _least(bars, question.objective).reshape(floors.shape)
        left_out = (self.bars < np.inf) & _allowed_types(question)
        return _for_question(np.where(left_out, floors, np.inf), question)

    def solved(self, wanted: Mask) -> Iterator[tuple[Cells, Indices, Indices | None]]:
        """Some of the runs as tiles, with their numbers, and their types if each has only one."""
        mixed = self.holds.all(axis=0)
        for known in (True, False):
            (chosen,) = np.nonzero(wanted & (mixed != known))
            for first in range(0, len(chosen), TILE_CELLS // GROUP):
                own = chosen[first : first + TILE_CELLS // GROUP]
                types = 1 + self.holds[1, own] if known else None
                yield self.cells.runs(self.rows[own], self.lefts[own], GROUP), own, types

    @cached_property
    def _at_best(self) -> Cells:
        """Each run as one cell, with the least speeds and flight time that it may hold."""
        bounds = np.maximum(self.bounds, 0.0)[:, :, None]
        solved = Solved(bounds[C3], np.sqrt(bounds[ARRIVAL]), np.zeros_like(bounds[C3], np.uint8))
        best = self.cells.runs(self.rows, self.lefts, 1, solved)
        best.know(Q.tof, np.maximum(best[Q.tof], 0.0))
        if self.key == "total":
            best.know(Q.dv_total, bounds[SHORT_WAY:].min(axis=0))
        return best


def _least(cells: Cells, quantity: AnyQuantity) -> Floats:
    """A mass is NaN only past its launcher's reach. A formula may be NaN just below a run."""
    with np.errstate(all="ignore"):
        cost = quantity.sign * cells[quantity][:, 0]
    own = isinstance(quantity, OwnQuantity)
    return np.asarray(np.fmax(cost, -np.inf) if own else np.fmin(cost, np.inf))


def _allowed_types(question: Question) -> Mask:
    limits = [limit.holds(TYPES) for limit in question.limits if limit.quantity is Q.type]
    return np.asarray(np.all([TYPES > 0, *limits], axis=0)[:, None])


def _for_question(of_types: Floats, question: Question) -> Floats:
    return of_types if question.by_type else of_types.min(axis=0, keepdims=True)
