"""`porkchop bodies`: what the ephemeris or a file holds."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from porkchop.base.errors import PorkchopError
from porkchop.cli import options
from porkchop.cli.output import print_json, print_text

if TYPE_CHECKING:
    from porkchop.bodies.listing import Listing

ROWS_SHOWN = {"catalog": 20, "kernel": 200, "table": 200}
KINDS = {"catalog": "orbital elements", "kernel": "SPK", "table": "Horizons table"}
# The unit and the format of each column of numbers
NUMBERS = {
    "naif_id": ("", "d"),
    "rows": ("", "d"),
    "error": ("km", ",.9g"),
    "a": ("au", ".4f"),
    "q": ("au", ".4f"),
    "e": ("", ".4f"),
    "i": ("deg", ".2f"),
    "H": ("mag", ".1f"),
}


def command(
    file: Annotated[
        Path | None, options.argument("FILE", "A file from JPL or MPC, or a CSV of elements.")
    ] = None,
    *,
    name: Annotated[
        str | None,
        options.option("--name", "NAME", options.BODIES, "Only what has this number or name."),
    ] = None,
    center: options.Center = None,
    ephemeris: options.Ephemeris = None,
    top: Annotated[
        int | None,
        options.option(
            "--top", "N", options.OUTPUT, "List the first N. Default: 20 orbits, or all as JSON."
        ),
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
        shown = listing.bodies[: top or ROWS_SHOWN[listing.kind]]
        print_text(_text(dataclasses.replace(listing, bodies=shown)))


def _text(listing: "Listing") -> str:
    from porkchop.model.layout import Column, as_text

    columns = [
        Column(
            key,
            "TDB" if key in ("first", "last", "epoch") else NUMBERS.get(key, ("",))[0],
            [_cell(key, body[key]) for body in listing.bodies],
            numeric=key in NUMBERS,
        )
        for key in listing.bodies[0]
    ]
    count = f"{listing.count:,} {'body' if listing.count == 1 else 'bodies'}"
    notes = list(listing.notes)
    if more := listing.count - len(listing.bodies):
        notes.insert(0, f"And {more:,} more: find one with --name, or list them with --top.")
    title = f"{listing.source} ({KINDS[listing.kind]}): {count}, centre {listing.center}"
    return as_text(title, columns, notes)


def _cell(key: str, value: Any) -> str:
    from porkchop.text.values import format_date

    if value is None or value != value:
        return "-"
    if key == "error":  # an estimate, so worth two digits
        value = max(float(f"{value:.2g}"), 0.001)
    if key in NUMBERS:
        return format(value, NUMBERS[key][1])
    if key == "name":
        return str(value)
    return format_date(value).partition("T")[0] if key == "epoch" else format_date(value)
