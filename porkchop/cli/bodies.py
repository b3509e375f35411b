"""`porkchop bodies`: what the ephemeris or a file holds."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from porkchop.base.errors import PorkchopError
from porkchop.cli import options
from porkchop.cli.options import BODIES, OUTPUT, argument, option
from porkchop.cli.output import print_json, print_text, text_of

if TYPE_CHECKING:
    from porkchop.bodies.listing import Listing
    from porkchop.text.printout import Column, Printout

ROWS_SHOWN = {"catalog": 20, "kernel": 200, "table": 200}
KINDS = {"catalog": "orbital elements", "kernel": "SPK", "table": "Horizons table"}
UNITS = {"a": "au", "q": "au", "i": "deg", "H": "mag"}
DECIMALS = {"a": 4, "q": 4, "e": 4, "i": 2, "H": 1}


def command(
    file: Annotated[Path | None, argument("FILE", "From JPL or MPC, or a CSV of elements.")] = None,
    *,
    name: Annotated[
        str | None, option("--name", "NAME", BODIES, "Only what has this number or name.")
    ] = None,
    center: options.Center = None,
    ephemeris: options.Ephemeris = None,
    top: Annotated[
        int | None, option("--top", "N", OUTPUT, "List N. Default: 20 orbits, or all as JSON.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """List the bodies in a file, or the built-in ones, and their dates.

    The dates of a kernel or a table are those on which it gives states from the centre.

    porkchop bodies
    porkchop bodies NEA.txt --name bennu
    """
    if top is not None and top < 1:
        raise PorkchopError(f"--top must be 1 or more, not {top}.")
    from porkchop.bodies.listing import list_bodies

    limit = top if top or as_json else max(ROWS_SHOWN.values())
    listing = list_bodies(file, name, center, ephemeris or None, limit)
    if as_json:
        print_json(vars(listing))
    else:
        print_text(text_of(_printout(listing, top or ROWS_SHOWN[listing.kind])))


def _printout(listing: "Listing", rows: int) -> "Printout":
    from porkchop.text.printout import Printout
    from porkchop.text.values import counted

    shown, notes = listing.bodies[:rows], list(listing.notes)
    if more := listing.count - len(shown):
        notes.insert(0, f"And {more:,} more: find one with --name, or list them with --top.")
    count = counted(listing.count, "body", "bodies")
    title = f"{listing.source} ({KINDS[listing.kind]}): {count}, centre {listing.center}"
    return Printout(title, [_column(key, [body[key] for body in shown]) for key in shown[0]], notes)


def _column(key: str, values: list[float | None]) -> "Column":
    import numpy as np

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
    quantity = Quantity(key, UNITS.get(key, ""), "number", decimals=DECIMALS.get(key, 0))
    return Column.of(key, quantity, np.array(values))
