"""astropy tables, pandas DataFrames, and files that astropy reads, such as ECSV and VOTable."""

import io
import re
import sys
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from porkchop.base.constants import MJD_ZERO_JD
from porkchop.base.dates import to_datetime
from porkchop.base.errors import PorkchopError
from porkchop.base.timescales import astropy_to_tdb
from porkchop.bodies.names import tidy
from porkchop.bodies.readers.decoding import Text
from porkchop.bodies.readers.headed_cells import HeadedCells, check_width
from porkchop.bodies.readers.headings import (
    MOTION,
    TIMES,
    VECTORS,
    Heading,
    gives_states,
    lacking,
    read_headings,
)
from porkchop.bodies.readers.metadata import from_metadata
from porkchop.bodies.readers.number_text import STRING, Strings
from porkchop.bodies.readers.prose import of_column
from porkchop.bodies.readers.statements import Statement

# Formats whose headers give units. CDS is also that of the journals' machine-readable tables.
ASCII_FORMATS = {
    "ECSV": re.compile(r"^# ?(%ECSV \d|- \{name: )", re.MULTILINE),
    "IPAC": re.compile(r"^\|( *(char|double|int|long|float|real|date) *\|){4}", re.MULTILINE),
    "CDS": re.compile(r"^Byte-by-byte Description", re.MULTILINE | re.IGNORECASE),
}
VOTABLE_SIGNS = re.compile(r"<(\w+:)?VOTABLE\b")


def is_table(what: object) -> bool:
    """Whether it is an astropy table or a pandas frame, or a row of either."""
    kinds = {"astropy.table": ("Table", "Row"), "pandas": ("DataFrame", "Series")}
    loaded = [(sys.modules.get(module), names) for module, names in kinds.items()]
    return any(
        isinstance(what, getattr(each, name, ())) for each, names in loaded for name in names
    )


def table_cells(text: Text, table: Any) -> HeadedCells:
    """The cells of anything for which `is_table` holds."""
    if hasattr(table, "colnames"):
        from astropy.table import Table

        table = table if isinstance(table, Table) else Table(table)
        return _astropy_cells(text, table)
    return _frame_cells(text, table if hasattr(table, "iterrows") else table.to_frame().T)


def read_ascii(text: Text) -> HeadedCells | None:
    """The cells of a file in one of `ASCII_FORMATS`, or None if it is in none."""
    head = text.head()
    form = next((name for name, signs in ASCII_FORMATS.items() if signs.search(head)), None)
    if form is None:
        return None
    from astropy.table import Table

    lines = [line.rstrip() for line in text.lines_after(0) if not line.isspace()]
    start = next((n for n, line in enumerate(lines) if ASCII_FORMATS["ECSV"].match(line)), 0)
    options = {"format": f"ascii.{form.lower()}", "guess": False}
    table = _by_astropy(text, f"a table in {form}", lambda: Table.read(lines[start:], **options))
    titles = [line for line in lines[:10] if form == "CDS" and line.startswith(("Title", "Table"))]
    table.meta["above"] = {"comments": lines[:start] + titles}
    return _astropy_cells(text, table)


def read_votable(text: Text) -> HeadedCells:
    """The cells of a VOTable's one table of elements or states."""
    from astropy.io.votable import parse

    data = text.xml()
    if re.search(rb"<(\w+:)?(STREAM\b[^>]*\bhref|FITS\b|PARQUET\b)", data):
        raise text.error(
            "the VOTable has its rows in another file; save it with the rows included, as TABLEDATA"
        )
    # astropy sets memory aside for whatever sizes a file claims.
    data = re.sub(rb"""\snrows\s*=\s*("\d*"|'\d*')""", b"", data)
    data = re.sub(rb"""\sarraysize\s*=\s*["']\d{5,}\*?["']""", b' arraysize="*"', data)
    document = _by_astropy(text, "a VOTable", lambda: parse(io.BytesIO(data), verify="ignore"))
    tables = list(document.iter_tables())
    usable = [each for each in tables if _has_orbits([field.name or "" for field in each.fields])]
    if len(usable) > 1:
        raise text.error(f"the VOTable has {len(usable)} tables of orbits; save each on its own")
    if not tables:
        raise text.error(
            "the VOTable has no table; if it is the result of a query, the query failed"
        )
    (chosen,) = usable or tables[:1]
    table = _by_astropy(text, "a VOTable", lambda: chosen.to_table(use_names_over_ids=True))
    headings = read_headings(table.colnames)
    ours = (*MOTION, *TIMES)
    ignored = {f.ref for f, h in zip(chosen.fields, headings, strict=False) if h.key not in ours}
    ignored -= {f.ref for f, h in zip(chosen.fields, headings, strict=False) if h.key in ours}
    said: list[tuple[str, object]] = []
    for system in (each for each in document.iter_coosys() if (each.ID or "") not in ignored):
        said += [("frame", system.system), ("equinox", system.equinox)]
    for clock in (each for each in document.iter_timesys() if (each.ID or "") not in ignored):
        said.append(("timescale", clock.timescale))
        for field, column in zip(chosen.fields, table.itercols(), strict=False):
            if field.ref == clock.ID and clock.timeorigin is not None:
                column.description = _day_count(text, clock.timeorigin)
    holders = [document, *document.resources, chosen]
    entries = (each for holder in holders for each in (*holder.params, *holder.infos))
    said += [(each.name or "", each.value) for each in entries]
    said += [("description", holder.description) for holder in holders]
    table.meta["stated"] = [{key: value} for key, value in said if value is not None]
    return _astropy_cells(text, table)


def _has_orbits(names: list[str]) -> bool:
    headings = read_headings(names)
    return gives_states(headings) or not lacking(headings)


def _day_count(text: Text, origin: object) -> str:
    """The name of the count of days from a TIMESYS's origin."""
    counts = {"JD-origin": "JD", 0.0: "JD", "MJD-origin": "MJD", MJD_ZERO_JD: "MJD"}
    if origin not in counts:
        raise text.error(f"the VOTable counts its times from JD {origin}; give JD or MJD")
    return counts[origin]


def _by_astropy(text: Text, kind: str, call: Callable[[], Any]) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return call()
    except Exception as error:  # A damaged file raises nearly every kind.
        cause = tidy(str(error))[:200].rstrip(".") or type(error).__name__
        raise text.error(
            f"it is {kind} that astropy cannot read ({cause}); save it again"
        ) from error


def _astropy_cells(text: Text, table: Any) -> HeadedCells:
    check_width(text, len(table.colnames))
    headings, columns, statements = [], [], []
    names, parts = list[str](), list[Any]()
    for name, column in table.columns.items():
        axes = VECTORS.get(name.casefold(), ()) if column.shape[1:] == (3,) else ()
        names += axes or [name]
        parts += [column[:, n] for n in range(len(axes))] or [column]
    for heading, column in zip(read_headings(names), parts, strict=True):
        if hasattr(column, "jd1") and hasattr(column, "datetime64"):  # A Time has its own scale.
            headings.append(heading._replace(unit="iso tdb"))
            columns.append(_time_cells(text, heading, column))
            continue
        description = str(getattr(column.info, "description", None) or "")[:500]
        unit = getattr(column, "unit", None)
        headings.append(heading.with_unit(str(unit or "")).described(description))
        statements += of_column(heading.key, description)
        columns.append(
            _cells(column, np.ma.getmaskarray(column) if hasattr(column, "mask") else None)
        )
    return _with_metadata(text, headings, columns, table.meta, statements)


def _frame_cells(text: Text, frame: Any) -> HeadedCells:
    check_width(text, frame.shape[1])
    # Two rows of headings give a name and a unit.
    levels = [each if isinstance(each, tuple) else (each,) for each in frame.columns]
    titles = [
        [str(part) for part in each if not str(part).startswith("Unnamed:")] for each in levels
    ]
    names = ["".join(each[:1] + [f" ({unit})" for unit in each[1:] if unit]) for each in titles]
    series = [frame.iloc[:, index] for index in range(len(names))]
    keys = {heading.key for heading in read_headings(names)}
    for level, name in enumerate(frame.index.names):
        index = frame.index.get_level_values(level)
        if name is None and index.dtype.kind == "M" and keys.isdisjoint(("epoch", "time")):
            name = "epoch"
        elif name is None and index.inferred_type == "string" and "name" not in keys:
            name = "name"
        if name is not None and str(name) not in names:
            names, series = [*names, str(name)], [*series, index]
    columns = [_cells(each.to_numpy(), np.asarray(each.isna())) for each in series]
    return _with_metadata(text, read_headings(names), columns, frame.attrs, [])


def _with_metadata(
    text: Text,
    headings: list[Heading],
    columns: list[Strings],
    meta: Mapping[Any, Any],
    statements: list[Statement],
) -> HeadedCells:
    headings, stated = from_metadata(headings, meta)
    lines = np.arange(1, 1 + (len(columns[0]) if columns else 0))
    cells = HeadedCells(text, headings, lines, columns)
    cells.statements, cells.place = statements + stated, "row"
    return cells


def _time_cells(text: Text, heading: Heading, times: Any) -> Strings:
    cells, known = np.full(len(times), "", dtype=STRING), ~np.asarray(times.mask)
    if times.ndim == 1 and heading.key in TIMES:
        try:
            seconds = astropy_to_tdb(times[known], "it")
        except PorkchopError:
            cause = (
                f"the column {heading.text!r} is in {times.scale.upper()}, which is not supported"
            )
            raise text.error(f"{cause}; give TDB, TT, TAI or UTC") from None
        cells[known] = np.datetime_as_string(to_datetime(seconds))
    elif times.ndim == 1:
        cells[known] = np.asarray(times[known].value).astype(STRING)
    return cells


def _cells(column: Any, missing: Any) -> Strings:
    """Each value as text that gives it back exactly; empty where there is none, or many."""
    values = np.asarray(getattr(column, "unmasked", column))
    if values.ndim != 1 or values.dtype.kind in "Vm":
        return np.full(len(values), "", dtype=STRING)
    if values.dtype.kind in "iuf":
        cells = values.astype(STRING)
        cells[~np.isfinite(values)] = ""
    elif values.dtype.kind == "M":
        cells = np.datetime_as_string(values).astype(STRING)
    else:
        cells = np.array(list(map(cell_text, values.tolist())), dtype=STRING)
    if missing is not None:
        cells[missing] = ""
    return cells


def cell_text(value: object) -> str:
    """One value of any type, as a table would write it."""
    if isinstance(value, bool | np.bool_):
        return "Y" if value else "N"
    if hasattr(value, "jd1"):
        return f"{to_datetime(astropy_to_tdb(value, 'A date'))} TDB"
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return "" if value is None else text.strip() if text.isascii() else tidy(text)
