"""What an ephemeris or a file holds, and over which dates."""

from dataclasses import dataclass, field, replace
from typing import Literal

from porkchop.base.aliases import Json
from porkchop.base.constants import PLANETS
from porkchop.base.dates import to_datetime
from porkchop.base.errors import PorkchopError, fault
from porkchop.base.files import PathLike
from porkchop.bodies.catalog import Catalog
from porkchop.bodies.lookup import EphemerisLike, open_kernels
from porkchop.bodies.naif import SUN
from porkchop.bodies.readers.state_table import Tables
from porkchop.bodies.reading import read
from porkchop.bodies.spk.ephemeris import Ephemeris, kernel_body, stack
from porkchop.bodies.spk.kernel import Kernel

CATALOG_COLUMNS = ("name", "epoch", "a", "q", "e", "i", "H")


@dataclass
class Listing:
    """The first few `bodies` of `count`."""

    source: str
    kind: Literal["kernel", "table", "catalog"]
    center: str
    count: int
    bodies: list[Json]
    skipped: list[Json] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    format: str = "SPK"


def list_bodies(
    path: PathLike | None,
    name: str | None = None,
    center: str | None = None,
    ephemeris: EphemerisLike = None,
    limit: int | None = None,
    frame: str | None = None,
) -> Listing:
    """The bodies of a file, or without one those of the ephemeris; `name` keeps its matches."""
    kernels = open_kernels(ephemeris)
    if path is None and frame is not None:
        raise fault(
            "frame", "applies only to a table that does not state its frame; leave it out here"
        )
    contents = None if path is None else read(path, center, frame)
    if contents is None or isinstance(contents, Kernel):
        stacked = stack(kernels) if contents is None else stack((*kernels, contents), True)
        return _of_kernels(stacked, contents, name, center, limit)
    if isinstance(contents, list):
        return _of_tables(contents, name, center, stack(kernels), limit)
    catalog = Catalog(contents)
    if name is not None:
        catalog = catalog[contents.names.matches(name) or [catalog.find(name)]]
    columns = [column for column in CATALOG_COLUMNS if column in catalog.columns]
    rows = zip(*(catalog[column][:limit] for column in columns), strict=True)
    bodies = [dict(zip(columns, row, strict=True)) for row in rows]
    skipped = [row._asdict() for row in catalog.skipped]
    notes = [f"Columns: {', '.join(catalog.columns)}."]
    listing = Listing(catalog.source, "catalog", catalog.center, len(catalog), bodies, skipped)
    return replace(listing, notes=notes, format="orbital elements")


def _of_kernels(
    ephemeris: Ephemeris, own: Kernel | None, name: str | None, center: str | None, top: int | None
) -> Listing:
    origin = ephemeris.origin(center)
    if name is not None:
        codes = [ephemeris.choose(own, name) if own else ephemeris.find(name)]
    elif own:
        codes = sorted(own.targets, key=_by_system)
    else:
        known = {each.naif_id for each in PLANETS.values() if each.naif_id in ephemeris}
        codes = sorted((known | ephemeris.targets) - {origin}, key=_by_system)
    sources = [own.path.name] if own else [*(k.path.name for k in ephemeris.kernels), "de440.bsp"]
    source = " and ".join(sources)
    listing = Listing(source, "kernel", ephemeris.name_of(origin), len(codes), [])
    for code in codes[:top]:
        row: Json = {"name": ephemeris.name_of(code), "naif_id": code, "first": None, "last": None}
        try:
            body = kernel_body(ephemeris, code, origin)
        except PorkchopError as error:
            listing.notes.append(error.message)
        else:
            row["first"], row["last"] = body.span
            if len(body.coverage) > 1:
                listing.notes.append(f"{body.name} has gaps: {body.dates_covered()}.")
        listing.bodies.append(row)
    if stood_in := [ephemeris.name_of(c) for c in codes[:top] if ephemeris.stand_in(c) != c]:
        listing.notes.append(f"Given as the barycentre of planet and moons: {', '.join(stood_in)}.")
    return listing


def _by_system(code: int) -> tuple[float, ...]:
    """The Sun, then each planet with its barycentre and moons, then small bodies and spacecraft."""
    if code == SUN:
        return (0,)
    if 0 < code < 1000:
        return (code, 0.5) if code < SUN else (code // 100, (code + 1) % 100)
    return 10, abs(code)


def _of_tables(
    tables: Tables, name: object, center: str | None, stacked: Ephemeris, top: int | None
) -> Listing:
    from porkchop.bodies.tabulated import TableBody, choose_table, table_body

    chosen = tables if name is None else [choose_table(tables, name)]
    listing = Listing(tables[0][0].source, "table", center or "sun", len(chosen), [])
    listing.format = tables[0][0].format
    for segments in chosen[:top]:
        spans = [table.span for table in segments]
        first, last = to_datetime([min(spans)[0], max(end for _, end in spans)])
        error_km = None
        try:
            body = table_body(segments, center, stacked)
        except PorkchopError as error:
            listing.notes.append(error.message)
        else:
            listing.center = body.center
            if isinstance(body, TableBody):
                (first, last), error_km = body.span, body.largest_error
                if len(body.coverage) > 1:
                    listing.notes.append(f"{body.name} has gaps: {body.dates_covered()}.")
            else:
                listing.notes.append(f"{body.name} has one state, which gives a two-body orbit.")
        count = sum(len(table.seconds) for table in segments)
        row = {"name": segments[0].name, "first": first, "last": last, "rows": count}
        listing.bodies.append(row | {"error": error_km})
    return listing
