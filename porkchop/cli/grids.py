"""What `plot` and `sweep` share: the grid that they work on, and the questions put to it."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from porkchop.base.errors import PorkchopError
from porkchop.cli import options, parsing
from porkchop.cli.report import Report

if TYPE_CHECKING:
    from porkchop.search.grid import Grid


@dataclass(frozen=True, kw_only=True)
class Request:
    """A grid to solve, or a saved one to read."""

    origin: Annotated[
        str,
        options.argument(
            "ORIGIN",
            "A planet, moon or NAIF id, or a file from JPL or MPC. Or, alone, a saved grid (.npz).",
        ),
    ]
    target: Annotated[
        str | None, options.argument("TARGET", "The body to reach, given in the same way.")
    ] = None
    year: Annotated[
        str | None, options.argument("YEAR", "Frame this year's opportunity, in place of --depart.")
    ] = None
    spans: options.Spans
    sources: options.Sources
    arcs: options.Arcs
    burns: options.Burns
    threads: options.Threads = None

    def grid(self) -> "Grid":
        groups = self.spans, self.sources, self.arcs, self.burns
        keywords = {name: value for group in groups for name, value in group.keywords().items()}
        if self.target is None:
            return self._saved([*keywords, *["name"] * bool(self.sources.names)])
        if self.year is not None:
            keywords["depart"] = self._year(self.year)
        elif "depart" not in keywords:
            raise PorkchopError(
                "Say when to leave: put a year after the two bodies, or give --depart FIRST LAST."
            )
        from porkchop.search.sweep import sweep

        origin, target = self.sources.bodies(self.origin, self.target)
        return sweep(origin, target, **keywords, threads=self.threads)

    def _year(self, text: str) -> str:
        from porkchop.search.framing import read_year

        if read_year(text) is None:
            raise PorkchopError(
                f"After the two bodies comes a year, such as 2026, not {text!r}. For dates, give "
                "--depart FIRST LAST."
            )
        if self.spans.depart is not None:
            raise PorkchopError(f"Give the year {text} or --depart, not both.")
        return text

    def _saved(self, solving: list[str]) -> "Grid":
        path = Path(self.origin)
        if not (path.suffix or os.access(path, os.F_OK)):
            raise PorkchopError(
                f"Give a target after {self.origin!r}, as in 'earth mars 2026', or a saved .npz."
            )
        if solving:
            flag = "retrograde" if solving[0] == "prograde" else solving[0].replace("_", "-")
            raise PorkchopError(
                f"--{flag} is for a new sweep between two bodies; a saved grid such as {path} is "
                "read as it is. Add the target, or leave the option out."
            )
        from porkchop.io.npz import load

        return load(path, threads=self.threads)


@dataclass(frozen=True)
class Questions:
    """Which cells count, and what to say of them."""

    where: options.Where = None
    minimize: options.Minimize = None
    refine: options.Refine = False
    per_type: Annotated[
        bool, options.option("--per-type", None, options.CHOICE, "List the best of each type.")
    ] = False
    launch_period: Annotated[
        int | None,
        options.option(
            "--launch-period",
            "DAYS",
            options.CHOICE,
            "The run of launch days whose worst day is best.",
        ),
    ] = None
    fixed_arrival: Annotated[
        bool,
        options.option(
            "--fixed-arrival", None, options.CHOICE, "Give the launch period one arrival date."
        ),
    ] = False

    def check(self) -> None:
        """Refuse, before the sweep, what would be refused after it."""
        parsing.limits(self.where)
        if self.fixed_arrival and self.launch_period is None:
            raise PorkchopError("--fixed-arrival is for a launch period: add --launch-period 21.")
        if self.launch_period is not None and self.launch_period < 1:
            raise PorkchopError(f"--launch-period must be 1 day or more, not {self.launch_period}.")
        if self.minimize is not None:
            parsing.quantity_name(self.minimize, "--minimize")

    def answer(self, grid: "Grid", usual: str | None = None) -> Report:
        """Answer them, minimising `usual` or the grid's own objective unless told otherwise."""
        limits: dict[str, Any] = parsing.constraints(self.where)
        grid = grid.where(**limits) if limits else grid
        name = self.minimize or usual or grid.mission.objective
        period = None
        if self.launch_period is not None:
            arrival = "fixed" if self.fixed_arrival else "free"
            period = grid.launch_period(self.launch_period, name, arrival=arrival)
        per_type = grid.best_per_type(name, refine=self.refine) if self.per_type else {}
        best = grid.best(name, refine=self.refine)
        return Report(grid, name, best, list(per_type.values()), period)
