"""Transfers kept as columns of states, from which every field of a table or a row is computed."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices, Json
from porkchop.base.dates import to_datetime
from porkchop.base.quantity import Quantity
from porkchop.bodies.protocol import Body
from porkchop.model.cells import CHEAPEST, Cells, Sheets
from porkchop.model.lattice import Edge, Edges
from porkchop.model.mission import BRANCHES, Bodies, Mission
from porkchop.model.quantities import DATES, QUANTITIES, Q, available, find_quantity
from porkchop.model.question import Question
from porkchop.text.values import format_date, limits_text

if TYPE_CHECKING:
    from porkchop.bodies.catalog import Catalog

VECTORS = ("r1", "v1", "r2", "v2", "impulse_depart", "impulse_arrive")
LABELS = {"H": Quantity("H", "mag", "number", decimals=1, spare=4)}


@dataclass(eq=False)
class TransferColumns:
    """Row n goes from `starts[:, n]` to `ends[:, n]`, columns of state tables, on `sheets[n]`.

    `labels` are the columns that a search adds. In a survey the second of the `bodies` is a
    catalogue, in which `objects` gives each row's target, and `names` has their names.
    """

    mission: Mission
    starts: Floats
    ends: Floats
    sheets: Sheets
    edges: Edges
    bodies: "tuple[Body, Body | Catalog] | None" = None
    sky: Floats | None = None
    objects: Indices | None = None
    names: Array | None = None
    labels: dict[str, Array] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @classmethod
    def one(
        cls,
        mission: Mission,
        start: Floats,
        end: Floats,
        bodies: Bodies | None,
        sheet: int = CHEAPEST,
    ) -> Self:
        """One row, on no edge, between two columns of state tables."""
        states = start.reshape(7, 1).copy(), end.reshape(7, 1).copy()
        return cls(mission, *states, np.array([sheet], np.int32), np.zeros(1, np.uint8), bodies)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """Rows of one mission, with no labels, one after another."""
        names = [name for name, value in vars(parts[0]).items() if isinstance(value, np.ndarray)]
        arrays = {name: np.concatenate([vars(part)[name] for part in parts], -1) for name in names}
        return replace(parts[0], **arrays)  # type: ignore[arg-type]

    def __len__(self) -> int:
        return len(self.edges)

    def __getstate__(self) -> dict[str, object]:
        # The bodies may hold open files, so they stay behind.
        return vars(replace(self, bodies=None))

    def take(self, indices: Indices) -> Self:
        arrays = {k: v[..., indices] for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        labels = {name: column[indices] for name, column in self.labels.items()}
        return replace(self, labels=labels, **arrays)  # type: ignore[arg-type]

    @cached_property
    def cells(self) -> Cells:
        sky = self.sky
        saved = None if sky is None else lambda: sky
        return Cells.pairs(self.mission, self.starts, self.ends, self.sheets, saved)

    @property
    def fields(self) -> list[str]:
        ends = ["origin", "target", "center", "depart", "arrive"]
        edges = ["on_edge", "edge"] if self.labels else ["edge"]
        return [*self.labels, *ends, *available(self.mission), "branch", *edges]

    def quantity(self, name: str) -> Quantity:
        return (QUANTITIES | DATES | LABELS).get(name) or Quantity(name, "", "text")

    def column(self, name: str) -> Array:
        if name in self.labels:
            return self.labels[name].copy()
        if name in QUANTITIES:
            quantity = find_quantity(name, self.mission)
            return self.cells[quantity].flatten() if self else np.empty(0, quantity.dtype)
        if name in VECTORS:
            return getattr(self.cells, name)[..., 0].T.copy() if self else np.empty((0, 3))
        match name:
            case "target" if self.names is not None:
                return self.names.copy()
            case "origin" | "target" | "center":
                return np.full(len(self), getattr(self.mission, name))
            case "depart" | "arrive":
                return np.asarray(to_datetime((self.starts if name == "depart" else self.ends)[0]))
            case "branch":
                number = (self.column("revs") > 0) * (1 + self.column("long_period"))
                return np.asarray(np.array([None, *BRANCHES])[number])
            case "edge":
                edges, places = np.unique(self.edges, return_inverse=True)
                return np.array([Edge(edge).words for edge in edges.tolist()], object)[places]
            case "on_edge":
                return self.edges > 0
        raise KeyError(name)

    def records(self) -> list[Json]:
        names = [*self.fields, *VECTORS]
        columns = [_plain(self.column(name)) for name in names]
        return [dict(zip(names, values, strict=True)) for values in zip(*columns, strict=True)]

    def layout(
        self, question: Question, leading: Sequence[str], *notes: str
    ) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
        """A table's objective, the columns that it prints, `leading` ones first, and its notes."""
        costs = [Q.c3, Q.vinf_arrive] if self.mission.launched else [Q.dv_depart, Q.dv_arrive]
        if self.mission.origin_planet:
            costs.insert(1, Q.dla)
        shown = [*DATES.values(), Q.tof, *costs, Q.dv_total, question.objective, *question.limits]
        columns = [*leading, *(each.name for each in shown)]  # type: ignore[attr-defined]
        if question.limits:
            notes += (f"Limits: {limits_text(question.limits)}.",)
        if self.edges.any():
            columns.append("on_edge")
            notes += ("* On the edge: a better transfer may lie outside the dates searched.",)
        return question.objective.name, tuple(dict.fromkeys(columns)), (*notes, *self.notes)


def _plain(column: Array) -> list[object]:
    """Values for JSON: dates are ISO text, and NaN is None."""
    if column.dtype.kind == "M":
        dates, places = np.unique(column, return_inverse=True)
        column = np.array([format_date(date) for date in dates])[places]
    elif column.dtype.kind == "f" and np.isnan(column).any():
        column = np.where(np.isnan(column), np.array(None), column)
    return list(column.tolist())
