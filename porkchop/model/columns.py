"""A table's transfers, kept as columns of states. A row becomes an object only when asked for."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Floats
from porkchop.base.dates import to_datetime
from porkchop.model.cells import Cells
from porkchop.model.mission import BRANCHES, FLYBY, Bodies, Mission
from porkchop.model.quantities import QUANTITIES, available
from porkchop.model.question import Constraint
from porkchop.model.states import read_sky
from porkchop.model.table import Rows, Table
from porkchop.model.transfer import VECTORS, Transfer
from porkchop.text.values import format_date


class Found(Transfer):
    """A transfer with what its search adds, such as its `opportunity`."""

    labels: dict[str, Any]

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | self.labels

    def __getattr__(self, name: str) -> Any:
        labels = vars(self).get("labels", {})
        return labels[name] if name in labels else super().__getattr__(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *vars(self).get("labels", ())]

    def __reduce__(self) -> tuple[Any, ...]:
        return Found, super().__reduce__()[1], {"labels": self.labels}


@dataclass(eq=False)
class TransferRows(Rows[Transfer]):
    """Row n goes from `starts[:, n]` to `ends[:, n]`, columns of state tables.

    `edges` holds each row's `Transfer.edge`, and `labels` further columns. In a survey each row has
    a target of its own: `targets` holds its number, and `names` and `bodies` are read by that.
    """

    mission: Mission
    starts: Floats
    ends: Floats
    edges: NDArray[np.object_]
    bodies: Callable[[int], Bodies | None]
    labels: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    targets: NDArray[np.intp] | None = None
    names: NDArray[Any] | None = None
    sky: Floats | None = None

    def __len__(self) -> int:
        return len(self.edges)

    def row(self, index: int) -> Transfer:
        mission, target = self.mission, 0
        if self.targets is not None and self.names is not None:
            target = int(self.targets[index])
            mission = dataclasses.replace(mission, target=str(self.names[target]))
        sky = None if self.sky is None else self.sky[:, index]
        states = self.starts[:, index], self.ends[:, index]
        found = Found(mission, *states, self.bodies(target), self.edges[index], sky)
        found.labels = {name: _plain(c[index : index + 1])[0] for name, c in self.labels.items()}
        found.labels["on_edge"] = found.edge is not None
        return found

    def take(self, indices: NDArray[np.intp]) -> "TransferRows":
        return dataclasses.replace(
            self,
            starts=self.starts[:, indices],
            ends=self.ends[:, indices],
            edges=self.edges[indices],
            labels={name: column[indices] for name, column in self.labels.items()},
            targets=None if self.targets is None else self.targets[indices],
            sky=None if self.sky is None else self.sky[:, indices],
        )

    def fields(self) -> list[str]:
        ends = ["origin", "target", "center", "depart", "arrive"]
        return [*self.labels, *ends, *available(self.mission), "branch", "on_edge", "edge"]

    def column(self, name: str) -> NDArray[Any]:
        if name in self.labels:
            return self.labels[name].copy()
        if name in QUANTITIES:
            return self._cells[name].flatten() if self else np.empty(0, QUANTITIES[name].dtype)
        if name in VECTORS:
            return self._vectors(name)[..., 0].T.copy() if self else np.empty((0, 3))
        if name == "target" and self.names is not None:
            return self.names[self.targets]
        match name:
            case "origin" | "target" | "center":
                return np.full(len(self), getattr(self.mission, name))
            case "depart" | "arrive":
                return np.asarray(to_datetime((self.starts if name == "depart" else self.ends)[0]))
            case "branch":
                sheets = (self.column("revs") > 0) * (1 + self.column("long_period"))
                return np.asarray(np.array([None, *BRANCHES])[sheets])
            case "edge":
                return self.edges.copy()
            case "on_edge":
                return self.edges.astype(bool)
        raise AttributeError(name)

    def records(self) -> list[dict[str, Any]]:
        names = [*self.fields(), *VECTORS]
        columns = [_plain(self.column(name)) for name in names]
        return [dict(zip(names, values, strict=True)) for values in zip(*columns, strict=True)]

    def table(
        self,
        *,
        kind: str,
        title: str,
        leading: Sequence[str],
        minimize: str,
        limits: Sequence[Constraint],
        summary: Mapping[str, Any],
        notes: Sequence[str] = (),
    ) -> Table[Transfer]:
        """A table that shows the `leading` columns, then dates, costs and what is limited."""
        columns = [*leading, "depart", "arrive", "tof", *_costs(self.mission), minimize]
        columns += [limit.name for limit in limits]
        notes = list(notes)
        if limits:
            notes.append(f"Limits: {', '.join(map(str, limits))}.")
        if any(self.edges):
            columns.append("on_edge")
            notes.append("* On the edge: a better transfer may lie outside the dates searched.")
        return Table(
            self,
            kind=kind,
            title=title,
            columns=list(dict.fromkeys(columns)),
            minimize=minimize,
            notes=notes,
            summary=summary,
            units={"H": "mag"},
        )

    @cached_property
    def _cells(self) -> Cells:
        mission, sky = self.mission, self.sky
        starts, ends = np.array(self.starts, order="C"), np.array(self.ends, order="C")
        rows = np.arange(len(self)).repeat(2).reshape(-1, 2)
        return Cells(
            mission, starts, ends, rows, 1,
            sky=lambda: read_sky(mission, ends[0]) if sky is None else sky,
        )  # fmt: skip

    def _vectors(self, name: str) -> Floats:
        cells = self._cells
        if name == "impulse_depart":
            return cells.v1 - cells.origin_velocity
        if name == "impulse_arrive":
            free = self.mission.capture == FLYBY
            return np.zeros_like(cells.v2) if free else cells.target_velocity - cells.v2
        vectors: Floats = getattr(cells, name)
        return vectors


def _costs(mission: Mission) -> list[str]:
    """The quantities that tell a mission's transfers apart."""
    if mission.origin_planet:
        return ["c3", "dla", "vinf_arrive", "dv_total"]
    if mission.center == "sun":
        return ["c3", "vinf_arrive", "dv_total"]
    return ["dv_depart", "dv_arrive", "dv_total"]


def _plain(column: NDArray[Any]) -> list[Any]:
    """Values for JSON: dates are ISO text, and NaN is None."""
    if column.dtype.kind == "M":
        dates, places = np.unique(column, return_inverse=True)
        column = np.array([format_date(date) for date in dates])[places]
    elif column.dtype.kind == "f" and np.isnan(column).any():
        column = np.where(np.isnan(column), np.array(None), column)
    values: list[Any] = column.tolist()
    return values
