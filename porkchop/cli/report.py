"""The grid that `plot` and `sweep` work on, and what they print about it."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import porkchop as pc
from porkchop.base.aliases import Json
from porkchop.base.errors import PorkchopError, arg, refusal
from porkchop.base.limits import read_month, read_year
from porkchop.cli.options import Keywords, read_bodies
from porkchop.cli.output import print_result, print_text, text_of
from porkchop.cli.saving import saver
from porkchop.model.formula import Formula
from porkchop.model.mission import ENTRY_ALTITUDE
from porkchop.model.quantities import QUANTITIES, available, find_quantity
from porkchop.model.table import SHOWN_ROWS
from porkchop.model.transfer import Transfer, TransferColumns, Transfers
from porkchop.text.printout import Printout
from porkchop.text.values import limit_text, value_text


class Report:
    """A grid and the answers that `options.GRID` ask of it, and the files to be written."""

    def __init__(self, refine: bool, per_type: bool, fixed_arrival: bool, **asked: Any) -> None:
        self.files: list[Path] = asked.pop("output", [])
        days = asked.pop("launch_period", None)
        if fixed_arrival and days is None:
            raise PorkchopError("--fixed-arrival is for a launch period: add --launch-period 21.")
        if days is not None and days < 1:
            raise PorkchopError(f"--launch-period must be 1 day or more, not {days}.")
        self.grid = grid = _grid(**asked)
        self.period = None
        if days is not None:
            self.period = grid.launch_period(days, arrival="fixed" if fixed_arrival else "free")
        self.per_type = list(grid.best_per_type(refine=refine).values()) if per_type else []
        self.best = grid.best(refine=refine)

    def to_dict(self) -> Json:
        """The best transfer's fields, and beside them all the rest."""
        grid, question = self.grid, self.grid.question
        second = {"arrive": grid.arrive} if grid.tof_axis is None else {"tof": grid.tof_axis}
        spans = {name: axis[[0, -1]] for name, axis in {"depart": grid.depart, **second}.items()}
        data = self.best.to_dict() | {question.verb: question.objective.name}
        data["grid"] = {"shape": grid.shape, **spans, "where": [*map(limit_text, question.limits)]}
        if self.per_type:
            data["best_per_type"] = [transfer.to_dict() for transfer in self.per_type]
        if self.period is not None:
            data["launch_period"] = self.period.to_dict()
        notes = [*self.best.data.cautions(), *self.best.data.notes]
        return data | {"notes": notes, "files": list(map(str, self.files))}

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


def report_tradeoff(asked: Keywords, json: bool, title: str | None = None) -> None:
    """Print and save a grid's trade-off, in place of its best transfer and its map."""
    for name in ("refine", "per_type", "fixed_arrival", "launch_period", "quantities"):
        if asked.pop(name, None) not in (None, False):
            raise refusal("{tradeoff} gives a table of its own: leave out {flag}.", flag=arg(name))
    files, names = asked.pop("output", []), asked.pop("tradeoff")
    save = saver(files, title=title)
    save(table := _grid(**asked).tradeoff(*names))
    print_result(table, json, None if files == [] else SHOWN_ROWS)
    if files and not json:
        print_text("\n".join(f"Wrote {path}" for path in files))


def with_quantities(transfer: Transfer, names: Iterable[str]) -> Printout:
    """A transfer as it prints, with these quantities too."""
    printout, known = transfer.printout(), available(transfer.mission)
    lines = dict(zip(*(column.texts for column in printout.columns), strict=True))
    for name in names:
        if name in known and not (quantity := find_quantity(name, transfer.mission)).discrete:
            lines.setdefault(quantity.label, value_text(quantity, transfer[name]))
    return Printout.listing(printout.title, lines.items(), printout.notes)


def _grid(shown: str | None = None, **asked: Any) -> pc.Grid:
    """A cost that is `shown` on its map is the objective, unless another is asked for."""
    if asked.keys() & {"minimize", "maximize"}:
        shown = None
    if "target" not in asked:
        grid = _saved(**asked)
        fill = find_quantity(shown, grid.mission) if shown else None
        return grid.asking(fill) if fill and fill.kind == "cost" else grid
    if shown in QUANTITIES:
        is_cost = QUANTITIES[shown].kind == "cost"
    else:
        is_cost = bool(shown) and not Formula(asked.get("assign", {}).get(shown, shown)).is_test
    if is_cost:
        asked["minimize"] = shown
    return _solved(**asked)


def _solved(origin: str, target: str, year: str | None = None, **asked: Any) -> pc.Grid:
    if year is None and "depart" not in asked:
        raise PorkchopError(
            "No departure dates were given. Put a year after the two bodies, or give --depart "
            "FIRST LAST."
        )
    no_year = PorkchopError(
        f"The word after the two bodies must be a year, such as 2026, not {year!r}. For dates, "
        "give --depart FIRST LAST."
    )
    if year is not None and not (read_year(year) or read_month(year)):
        raise no_year
    if year is not None and "depart" in asked:
        raise PorkchopError(f"Give the year {year} or --depart, not both.")
    asked.setdefault("depart", year)
    start, end = read_bodies([origin, target], asked)
    grid = pc.sweep(start, end, **asked)
    if read_month(year) and not grid.mission.lunar:
        raise no_year
    return grid


def _saved(origin: str, threads: int | None = None, **asked: Any) -> pc.Grid:
    path = Path(origin)
    if not (path.suffix or os.access(path, os.F_OK)):
        raise PorkchopError(
            f"Give a target after {origin!r}, as in 'earth mars 2026', or a saved .npz."
        )
    question = [asked.pop(name, None) for name in ("minimize", "where", "maximize")]
    definitions = asked.pop("assign", {})
    if name := next((name for name, value in asked.items() if value is not True), None):
        new = (
            "{flag} is for a new sweep between two bodies, and cannot change the saved grid "
            "{path}. Add the target, or leave the option out."
        )
        flag = arg(name, False if name == "prograde" else None)
        raise refusal(new, flag=flag, path=path)
    return pc.load(path, threads=threads).assign(**definitions).asking(*question)
