"""What `plot`, `sweep` and `transfer` print."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from porkchop.model.table import Table
    from porkchop.model.transfer import Transfer
    from porkchop.search.grid import Grid


@dataclass(frozen=True)
class Report:
    """The answers to the questions put to a grid, and the files that were written."""

    grid: "Grid"
    minimize: str
    best: "Transfer"
    per_type: Sequence["Transfer"]
    period: "Table[Transfer] | None"
    files: Sequence[Path] = ()

    def to_dict(self) -> dict[str, Any]:
        """The best transfer's fields, and beside them all the rest."""
        grid = self.grid
        second = {"arrive": grid.arrive} if grid.tof_axis is None else {"tof": grid.tof_axis}
        spans = {name: axis[[0, -1]] for name, axis in {"depart": grid.depart, **second}.items()}
        data = self.best.to_dict()
        data["minimize"] = self.minimize
        data["grid"] = {"shape": grid.shape, **spans, "where": list(map(str, grid.constraints))}
        if self.per_type:
            data["best_per_type"] = [transfer.to_dict() for transfer in self.per_type]
        if self.period is not None:
            data["launch_period"] = self.period.to_dict()
        return data | {"files": list(map(str, self.files))}

    def to_text(self) -> str:
        from porkchop.model.mission import ENTRY_ALTITUDE

        grid = self.grid
        asked = [self.minimize, *(constraint.name for constraint in grid.constraints)]
        if grid.mission.entry_altitude != ENTRY_ALTITUDE:
            asked.append("entry_speed")
        heading = f"Lowest {self.minimize} of {grid.shape[0]:,} × {grid.shape[1]:,} transfers"
        limits = "".join(f"\n  where {constraint}" for constraint in grid.constraints)
        parts = [f"{heading}{limits}", transfer_text(self.best, asked)]
        if self.per_type:
            parts.append(self._per_type_table().to_text())
        if self.period is not None:
            parts.append(self.period.to_text())
        if self.files:
            parts.append("\n".join(f"Wrote {path}" for path in self.files))
        return "\n\n".join(parts)

    def _per_type_table(self) -> "Table[Transfer]":
        from porkchop.model.quantities import roman
        from porkchop.model.table import Table

        bare = self.grid.mission.objective == "c3"
        costs = ["c3", "vinf_arrive"] if bare else ["dv_depart", "dv_arrive"]
        edges = [roman(best.type) for best in self.per_type if best.edge]
        return Table(
            self.per_type,
            kind="types",
            title="The best of each type",
            columns=list(dict.fromkeys(["type", "depart", "arrive", "tof", *costs, self.minimize])),
            minimize=self.minimize,
            notes=[f"On the grid's edge: type {', '.join(edges)}."] if edges else [],
        )


def transfer_text(transfer: "Transfer", more: Iterable[str]) -> str:
    """A transfer as it prints, with these quantities too."""
    from porkchop.model.display import as_text
    from porkchop.model.quantities import QUANTITIES, available

    title, lines, notes = transfer.summary()
    known = available(transfer.mission)
    for quantity in (QUANTITIES[name] for name in dict.fromkeys(more) if name in known):
        if not quantity.discrete and all(quantity.label != label for label, _, _ in lines):
            lines.append((quantity.label, quantity.text(transfer[quantity.name]), quantity.unit))
    return as_text(title, lines, notes)
