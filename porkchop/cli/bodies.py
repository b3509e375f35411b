"""`porkchop bodies`: what the ephemeris or a file holds."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from porkchop.cli import options
from porkchop.cli.output import print_json, print_text, text_of

if TYPE_CHECKING:
    from porkchop.text.printout import Column

ROWS_SHOWN = {"catalog": 20, "kernel": 200, "table": 200}
UNITS = {"a": "au", "q": "au", "i": "deg", "H": "mag"}
DECIMALS = {"a": 4, "q": 4, "e": 4, "i": 2, "H": 1}
OPTIONS = (
    options.Option(
        "FILE",
        "A file from JPL or the MPC, an OEM, or a table of elements or states. Default: the "
        "built-in ephemeris.",
        kind=Path,
    ),
    options.source("--name NAME", "List only the bodies with this name or number."),
    options.CENTER,
    options.FRAME,
    options.EPHEMERIS,
    options.top("List only the first N bodies. Default: 20 of a catalogue, or all with --json."),
    options.JSON,
)


def command(json: bool, file: Path | None = None, top: int | None = None, **asked: Any) -> None:
    """List the bodies in a file, or the built-in ones.

    For a kernel or a table, also gives the first and last date on which each body has states
    relative to the central body.

    porkchop bodies
    porkchop bodies NEA.txt --name bennu
    """
    from porkchop.bodies.listing import list_bodies
    from porkchop.text.printout import Printout
    from porkchop.text.values import counted

    limit = top if top or json else max(ROWS_SHOWN.values())
    listing = list_bodies(file, **asked, limit=limit)
    if json:
        print_json(vars(listing))
        return
    shown, notes = listing.bodies[: top or ROWS_SHOWN[listing.kind]], list(listing.notes)
    if more := listing.count - len(shown):
        notes.insert(0, f"And {more:,} more: find one with --name, or list them with --top.")
    count = counted(listing.count, "body", "bodies")
    title = f"{listing.source} ({listing.format}): {count}, centre {listing.center}"
    solar = listing.center == "sun"
    columns = [_column(key, [body[key] for body in shown], solar) for key in shown[0]]
    print_text(text_of(Printout(title, columns, notes)))


def _column(key: str, values: list[float | None], solar: bool) -> "Column":
    import numpy as np

    from porkchop.base.constants import AU
    from porkchop.base.quantity import Quantity
    from porkchop.text.printout import Column
    from porkchop.text.values import format_date, rounded

    if key in ("first", "last", "epoch"):  # The ends of the coverage keep every digit.
        texts = [
            "-" if v is None else format_date(v, "D" if key == "epoch" else None) for v in values
        ]
        return Column(key, "TDB", texts)
    if key == "error":  # An estimate, so worth two digits.
        errors = ["-" if v is None else rounded(max(float(f"{v:.2g}"), 0.001), 2) for v in values]
        return Column(key, "km", errors, numeric=True)
    if UNITS.get(key) == "au" and not solar:
        return Column.of(key, Quantity(key, "km", "number", decimals=0), AU * np.array(values))
    quantity = Quantity(key, UNITS.get(key, ""), "number", decimals=DECIMALS.get(key, 0))
    return Column.of(key, quantity, np.array(values))
