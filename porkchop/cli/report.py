"""What `plot`, `sweep` and `transfer` print."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from porkchop.base.aliases import Json
from porkchop.cli.output import text_of
from porkchop.model.columns import TransferColumns
from porkchop.model.mission import ENTRY_ALTITUDE
from porkchop.model.quantities import QUANTITIES, available
from porkchop.model.transfer import Transfer, Transfers
from porkchop.search.grid import Grid
from porkchop.search.launch_period import LaunchPeriod
from porkchop.text.printout import Printout
from porkchop.text.values import limit_text, value_text


@dataclass(frozen=True)
class Report:
    """The answers to the questions put to a grid, and the files that were written."""

    grid: Grid
    best: Transfer
    per_type: Sequence[Transfer]
    period: LaunchPeriod | None
    files: Sequence[Path] = ()

    def to_dict(self) -> Json:
        """The best transfer's fields, and beside them all the rest."""
        grid, question = self.grid, self.grid.question
        second = {"arrive": grid.arrive} if grid.tof_axis is None else {"tof": grid.tof_axis}
        spans = {name: axis[[0, -1]] for name, axis in {"depart": grid.depart, **second}.items()}
        data = self.best.to_dict() | {"minimize": question.objective.name}
        data["grid"] = {"shape": grid.shape, **spans, "where": [*map(limit_text, question.limits)]}
        if self.per_type:
            data["best_per_type"] = [transfer.to_dict() for transfer in self.per_type]
        if self.period is not None:
            data["launch_period"] = self.period.to_dict()
        return data | {"notes": list(self.best.data.notes), "files": list(map(str, self.files))}

    def to_text(self) -> str:
        question, (rows, columns) = self.grid.question, self.grid.shape
        objective = question.objective
        asked = [objective.name, *(limit.name for limit in question.limits)]
        if self.grid.mission.entry_altitude != ENTRY_ALTITUDE:
            asked.append("entry_speed")
        heading = f"{objective.superlative.title()} {objective.name} of {rows:,} × {columns:,}"
        limits = "".join(f"\n  where {limit_text(limit)}" for limit in question.limits)
        parts = [f"{heading} transfers{limits}", text_of(with_quantities(self.best, asked))]
        if self.per_type:
            data = replace(TransferColumns.joined([best.data for best in self.per_type]), notes=())
            table = Transfers(data, "The best of each type", "", *data.layout(question, ["type"]))
            parts.append(text_of(table.printout(None)))
        if self.period is not None:
            parts.append(text_of(self.period.printout(None)))
        if self.files:
            parts.append("\n".join(f"Wrote {path}" for path in self.files))
        return "\n\n".join(parts)


def with_quantities(transfer: Transfer, names: Iterable[str]) -> Printout:
    """A transfer as it prints, with these quantities too."""
    printout, known = transfer.printout(), available(transfer.mission)
    lines = dict(zip(*(column.texts for column in printout.columns), strict=True))
    for name in names:
        if name in known and not (quantity := QUANTITIES[name]).discrete:
            lines.setdefault(quantity.label, value_text(quantity, transfer[name]))
    return Printout.listing(printout.title, lines.items(), printout.notes)
