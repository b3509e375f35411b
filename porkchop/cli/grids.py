"""What `plot` and `sweep` share: the grid that they work on, and the questions put to it."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from porkchop.base.errors import PorkchopError
from porkchop.base.messages import arg, say
from porkchop.cli import options
from porkchop.cli.options import CHOICE, Keywords, argument, option

if TYPE_CHECKING:
    from porkchop.cli.report import Report
    from porkchop.search.grid import Grid

ORIGIN = "A planet, moon or NAIF id, or a file from JPL or MPC. Or, alone, a saved grid (.npz)."


@dataclass(frozen=True, kw_only=True)
class GridSource:
    """A grid to solve, or a saved one to read."""

    origin: Annotated[str, argument("ORIGIN", ORIGIN)]
    target: Annotated[str | None, options.TARGET] = None
    year: Annotated[
        str | None, argument("YEAR", "Frame this year's opportunity, in place of --depart.")
    ] = None
    spans: options.Spans
    sources: options.Sources
    arcs: options.ArcOptions
    burns: options.Burns
    threads: options.Threads = None

    def grid(self, question: Keywords) -> "Grid":
        """The grid for `question`, which is `minimize` and `where` as far as they were given."""
        from porkchop.base.limits import read_year
        from porkchop.search.sweep import sweep

        keywords = options.keywords(self.spans, self.sources, self.arcs, self.burns)
        if self.target is None:
            return self._saved(options.given(**keywords, name=self.sources.name), question)
        if self.year is None and "depart" not in keywords:
            raise PorkchopError(
                "Say when to leave: put a year after the two bodies, or give --depart FIRST LAST."
            )
        if self.year is not None and read_year(self.year) is None:
            raise PorkchopError(
                f"After the two bodies comes a year, such as 2026, not {self.year!r}. For dates, "
                "give --depart FIRST LAST."
            )
        if self.year is not None and "depart" in keywords:
            raise PorkchopError(f"Give the year {self.year} or --depart, not both.")
        keywords.setdefault("depart", self.year)
        origin, target = self.sources.bodies(self.origin, self.target)
        return sweep(origin, target, **keywords, **question, threads=self.threads)

    def _saved(self, solving: Keywords, question: Keywords) -> "Grid":
        from porkchop.io.npz import load

        path = Path(self.origin)
        if not (path.suffix or os.access(path, os.F_OK)):
            raise PorkchopError(
                f"Give a target after {self.origin!r}, as in 'earth mars 2026', or a saved .npz."
            )
        if name := next((name for name, value in solving.items() if value is not True), None):
            new = (
                "{flag} is for a new sweep between two bodies; a saved grid such as {path} is read "
                "as it is. Add the target, or leave the option out."
            )
            flag = arg(name, False if name == "prograde" else None)
            raise PorkchopError(say(new, flag=flag, path=path))
        return load(path, threads=self.threads).asking(**question)


@dataclass(frozen=True)
class Questions:
    """Which cells count, and what to say of them."""

    where: options.Where = None
    minimize: options.Minimize = None
    refine: options.Refine = False
    per_type: Annotated[bool, option("--per-type", "", CHOICE, "List each type's best.")] = False
    launch_period: Annotated[
        int | None,
        option(
            "--launch-period", "DAYS", CHOICE, "The run of launch days whose worst day is best."
        ),
    ] = None
    fixed_arrival: Annotated[
        bool, option("--fixed-arrival", "", CHOICE, "Give the launch period one arrival date.")
    ] = False

    def answer(self, source: GridSource, usual: str | None = None) -> "Report":
        """Answer them, minimising `usual` or the grid's own objective unless told otherwise."""
        from porkchop.cli.report import Report

        days, refine = self.launch_period, self.refine
        if self.fixed_arrival and days is None:
            raise PorkchopError("--fixed-arrival is for a launch period: add --launch-period 21.")
        if days is not None and days < 1:
            raise PorkchopError(f"--launch-period must be 1 day or more, not {days}.")
        grid = source.grid(options.keywords(where=self.where, minimize=self.minimize or usual))
        period = None
        if days is not None:
            period = grid.launch_period(days, arrival="fixed" if self.fixed_arrival else "free")
        per_type = grid.best_per_type(refine=refine) if self.per_type else {}
        return Report(grid, grid.best(refine=refine), list(per_type.values()), period)
