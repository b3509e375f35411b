"""The best arcs of some rows of a lattice, as columns."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np

from porkchop.base.aliases import Floats, Indices, Mask
from porkchop.model.cells import Cells, Solutions
from porkchop.model.mission import MANOEUVRED
from porkchop.model.quantities import Q
from porkchop.model.question import Question


class Winners(NamedTuple):
    """Some arcs of a lattice, and their costs. `type` is 0 unless the question is by type."""

    cost: Floats
    row: Indices
    column: Indices
    solution: Solutions
    type: Indices

    @classmethod
    def none(cls) -> Self:
        whole = np.empty(0, int)
        return cls(np.empty(0), whole, whole, np.empty(0, np.int32), whole)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return parts[0] if len(parts) == 1 else cls(*map(np.concatenate, zip(*parts, strict=True)))

    @classmethod
    def each_joined(cls, parts: Iterable[Sequence[Self]]) -> list[Self]:
        """From parts that each have those of several questions."""
        return [cls.joined(own) for own in zip(*parts, strict=True)]

    @property
    def size(self) -> int:
        return len(self.cost)

    @property
    def revs(self) -> Indices:
        return (self.type - 1) // 2

    def take(self, chosen: Indices | Mask | list[int]) -> Self:
        return type(self)(*(values[chosen] for values in self))  # type: ignore[arg-type]

    def lowest(self, groups: Indices | None = None) -> Self:
        """The best of each type in each group, in that order. `groups` is by row."""
        if not self.size:
            return self
        key = self.type if groups is None else self.type + (self.type.max() + 1) * groups[self.row]
        (tied,) = np.nonzero(self.cost == lowest_in_group(self.cost, key))
        tied = tied[np.lexsort((self.column[tied], self.row[tied], key[tied]))]
        return self.take(tied[np.diff(key[tied], prepend=-1) > 0])

    def ranked(self) -> Self:
        return self.take(np.argsort(self.cost, kind="stable"))

    def curve(self, rows: int) -> Floats:
        """The lowest cost of each row; infinite where there is none."""
        lowest = np.full(rows, np.inf)
        np.minimum.at(lowest, self.row, self.cost)
        return lowest


def lowest_in_group(cost: Floats, group: Indices) -> Floats:
    """For each cost, the lowest among those with the same number in `group`."""
    group = group - group.min()
    lowest = np.full(group.max() + 1, np.inf)
    np.minimum.at(lowest, group, cost)
    return np.asarray(lowest[group])


def row_bests(arcs: Cells, question: Question, mask: Mask | None = None) -> Winners:
    """The best cell of each row that has one, or of each type in it."""
    cost, solution = question.costs(arcs), arcs.chosen
    assert isinstance(solution, int)
    if mask is not None:
        cost = np.where(mask, cost, np.inf)
    found = []
    for number in _types_of(arcs, solution) if question.by_type else [0]:
        own = np.where(arcs[Q.type] == number, cost, np.inf) if number else cost
        columns, rows = own.argmin(axis=1), np.arange(len(own))
        values = own[rows, columns]
        if not values.max() < np.inf:  # Most tiles have an answer in each row, and no NaN.
            if np.isnan(values).any():
                columns = np.fmin(own, np.inf).argmin(axis=1)
            (rows,) = np.nonzero(own[rows, columns] < np.inf)
            columns, values = columns[rows], own[rows, columns[rows]]
        solutions, types = np.full(len(rows), solution, np.int32), np.full(len(rows), number)
        found.append(Winners(values, rows, columns, solutions, types))
    return Winners.joined(found)


def _types_of(arcs: Cells, solution: int) -> list[int]:
    if solution < MANOEUVRED:
        return [solution // 2 * 2 + 1, solution // 2 * 2 + 2]
    return list(np.unique(arcs[Q.type][arcs.ok]).tolist())
