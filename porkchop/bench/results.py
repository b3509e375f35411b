"""A run's figures: as a table, as JSON, and beside an earlier run's."""

import dataclasses
import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from porkchop.base.aliases import Json
from porkchop.base.errors import PorkchopError
from porkchop.text.printout import Column, Printout

FORMAT = "porkchop-bench"
FORMAT_VERSION = 1
LARGEST_FILE = 10_000_000  # bytes; a run is a few thousand
LEAST_NOISE = 0.05  # Runs differ by this much even when each is steady within itself.


@dataclass(frozen=True)
class Measurement:
    name: str
    size: int
    threads: int
    solves_per_second: float  # from the median time
    noise: float  # the times' interquartile range over their median

    @property
    def case(self) -> tuple[str, int, int]:
        return self.name, self.size, self.threads


@dataclass(frozen=True)
class Run:
    machine: Json
    results: list[Measurement]
    earlier: "Run | None" = None

    @classmethod
    def read(cls, path: Path) -> Self:
        """A run that `porkchop bench --json` wrote."""
        try:
            with path.open("rb") as file:
                saved = json.loads(file.read(LARGEST_FILE))  # Bytes: PowerShell writes UTF-16.
            if saved["format"] != FORMAT:
                raise ValueError
            newer = saved["format_version"] > FORMAT_VERSION
            rows = [] if newer else [_measurement(row) for row in saved["results"]]
            machine = dict(saved["machine"])
        except OSError as error:
            raise PorkchopError(f"Cannot read {path}: {error.strerror}.") from None
        except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
            raise PorkchopError(
                f"{path} is not a complete benchmark run. Make one with porkchop bench --json > "
                "FILE."
            ) from None
        if newer:
            raise PorkchopError(f"{path} is from a newer porkchop-engine; upgrade to read it.")
        return cls(machine, rows)

    def change(self, now: Measurement) -> tuple[float, bool] | None:
        """The rate over the earlier one, and whether that is more than both runs' noise."""
        for then in self.earlier.results if self.earlier else ():
            if then.case == now.case:
                ratio = now.solves_per_second / then.solves_per_second
                return ratio, max(ratio, 1 / ratio) - 1 > max(LEAST_NOISE, now.noise + then.noise)
        return None

    def to_dict(self) -> Json:
        rows = [dataclasses.asdict(row) for row in self.results]
        for row, change in zip(rows, map(self.change, self.results), strict=True):
            if change:
                row["ratio"], row["moved"] = change
        heading = {"format": FORMAT, "format_version": FORMAT_VERSION}
        return {**heading, "machine": self.machine, "results": rows}

    def to_text(self) -> str:
        machine, rows = self.machine, self.results
        title = "{cpu}, {cores} cores, {vector_unit} ({vector_bits} bits), {system}"
        rates = [row.solves_per_second for row in rows]
        figures = {
            "size": [f"{row.size:,}" for row in rows],
            "threads": [str(row.threads) for row in rows],
            "solves/s": [f"{float(f'{rate:.3g}'):,.{2 if rate < 100 else 0}f}" for rate in rates],
            "each": [_time_text(1 / rate) for rate in rates],
            "noise": [f"{row.noise:.0%}" for row in rows],
        }
        columns = [Column("work", "", [row.name for row in rows])]
        columns += [Column(name, "", texts, numeric=True) for name, texts in figures.items()]
        notes = [_in_words(machine["versions"])]
        if self.earlier:
            columns.append(Column("change", "", list(map(self._change_text, rows))))
            notes += self._verdict(self.earlier)
        return Printout(title.format_map(machine), columns, notes).text()

    def _change_text(self, row: Measurement) -> str:
        if (change := self.change(row)) is None:
            return "new"
        ratio, moved = change
        return f"{ratio - 1:+.0%} {'faster' if ratio > 1 else 'slower'}" if moved else ""

    def _verdict(self, earlier: "Run") -> list[str]:
        changes = [change for change in map(self.change, self.results) if change]
        moved = sum(moved for _, moved in changes)
        lines = [f"{moved} of {len(changes)} cases changed by more than the noise."]
        for key, now in self.machine.items():
            if (then := earlier.machine.get(key)) != now:
                lines.append(f"The earlier run had {key.replace('_', ' ')}: {_in_words(then)}.")
        return lines


def _measurement(row: Json) -> Measurement:
    rate, noise = float(row["solves_per_second"]), float(row["noise"])
    if not (0 < rate < math.inf and 0 <= noise < math.inf):
        raise ValueError
    return Measurement(str(row["name"]), int(row["size"]), int(row["threads"]), rate, noise)


def _time_text(seconds: float) -> str:
    return f"{seconds * 1e9:,.1f} ns" if seconds < 1e-3 else f"{seconds * 1e3:,.1f} ms"


def _in_words(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {item}" for key, item in value.items())
    return str(value)
