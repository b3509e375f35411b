"""JSON: the answers of the Small-Body Database, Horizons, the MPC and NeoWs, and lists of records.

The same structures are taken from memory, as astroquery gives them.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from porkchop.base.aliases import Json
from porkchop.bodies.names import tidy
from porkchop.bodies.readers.astropy_tables import cell_text
from porkchop.bodies.readers.decoding import Text
from porkchop.bodies.readers.headed_cells import MAX_COLUMNS, HeadedCells, Rows, check_width
from porkchop.bodies.readers.headings import (
    VECTORS,
    gives_states,
    lacking,
    read_headings,
)
from porkchop.bodies.readers.horizons import read_horizons
from porkchop.bodies.readers.metadata import PROSE_KEYS, from_metadata, is_dimension
from porkchop.bodies.readers.state_table import Tables
from porkchop.bodies.readers.statements import is_key

# The MPC gives a comet's dates in three parts.
_SPLIT_DATES = {
    "tp_cal": ("Year_of_perihelion", "Month_of_perihelion", "Day_of_perihelion"),
    "epoch_cal": ("Epoch_year", "Epoch_month", "Epoch_day"),
}
_PARTS = ("orbital_data", "orbit", "elements", "orbital_elements", "state")  # of one record
_ABOUT = ("meta", "metadata", "header", *sorted(PROSE_KEYS))
_PLAIN = {str, float, type(None)}
_OBLIQUITY = "84381.448"  # Arcseconds, by which the J2000 ecliptic is defined
_NO_ELEMENT = 6
# A table is filled out with empty cells, so it may be this many times the size of its records.
MOST_PADDING, FEW_CELLS = 20, 100_000


def read_json(text: Text) -> Tables | HeadedCells:
    """The records in a file that looks like JSON, or the tables in an answer of Horizons."""
    try:
        document = json.loads(text.data, strict=False, parse_int=str)
    except json.JSONDecodeError as error:
        cause = f"it is not valid JSON ({error.msg}); fix it, or download it again"
        if error.msg == "Extra data":
            cause = "it has more than one JSON document; put its records in one list"
        raise text.error(cause, error.lineno) from error
    except RecursionError:
        raise text.error(
            "the JSON nests too deeply; give a file from JPL or the MPC, or a list of records"
        ) from None
    if isinstance(document, dict):
        if "spk" in document:
            cause = "it holds an SPK kernel in base64; decode its 'spk' value to a .bsp file"
            raise text.error(cause)
        if isinstance(result := document.get("result") or document.get("error"), str):
            inner = "\n".join(result.splitlines()).encode(errors="replace")
            return read_horizons(Text(text.name, inner, text.notes))
    return read_records(text, document)


def is_records(what: object) -> bool:
    """Whether it is a record, or a list of them."""
    first = what[0] if isinstance(what, list | tuple) and what else what
    return isinstance(first, Mapping)


def read_records(text: Text, document: Any) -> HeadedCells:
    """The cells of one record, of a list of them, or of a document that holds such a list."""
    around: Json = {}
    if is_records(document) and not isinstance(document, Mapping) and "mpc_orb" in document[0]:
        document = document[0]  # The MPC's service adds its status.
    if isinstance(document, Mapping):
        for names, data in ("fields", "data"), ("columns", "data"):
            if isinstance(document.get(names), list) and data in document:
                around = {key: each for key, each in document.items() if key not in (names, data)}
                return _cells(text, document[names], _items(document[data], object), around)
        _refuse_answers_without_orbits(text, document)
        if columns := _columns(document):
            rows = [list(row) for row in zip(*columns.values(), strict=True)]
            around = {key: each for key, each in document.items() if key not in columns}
            return _cells(text, list(columns), rows, around)
        document, around = _listed(document)
    records = [_flat(record) for record in document if isinstance(record, Mapping)]
    if len(records) < len(document) or not records:
        raise text.error("the JSON is not a list of records, each with the elements of one object")
    fields = list(dict.fromkeys(key for record in records for key in record))
    check_width(text, len(fields))
    if len(fields) * len(records) > FEW_CELLS + MOST_PADDING * sum(map(len, records)):
        raise text.error("its records share few of their keys; give each the same keys")
    return _cells(text, fields, [[each.get(key) for key in fields] for each in records], around)


def _columns(document: Mapping[str, Any]) -> dict[str, list[Any]] | None:
    """The lists of a document that has one for each column, as pandas writes by default."""
    keys = list(document)[:MAX_COLUMNS]
    headings = read_headings(list(map(_cell, keys)))
    first = next(
        (document[k] for k, h in zip(keys, headings, strict=True) if h.key in ("e", "x")), 0
    )
    if isinstance(first, dict) and "value" not in first:
        alike = (key for key in keys if isinstance(document[key], dict))
        fitting = [key for key in alike if document[key].keys() == first.keys()]
        return {key: [document[key][row] for row in first] for key in fitting}
    if isinstance(first, list):
        return {
            key: document[key]
            for key in keys
            if len(_items(document[key], object)) == len(first) > 0
        }
    return None


def _listed(document: Mapping[str, Any]) -> tuple[list[Any], Json]:
    """The records that a document holds, or else itself; and its other entries."""
    for key, value in document.items():
        if key == "near_earth_objects" and isinstance(value, dict):  # NeoWs' feed, by date
            value = [each for day in value.values() for each in _items(day, dict)]
        if isinstance(value, list) and value and isinstance(value[0], Mapping):
            headings = read_headings(list(_flat(value[0]))[:1000])
            if key == "near_earth_objects" or gives_states(headings) or not lacking(headings):
                return value, {other: each for other, each in document.items() if other != key}
    return [document], {key: document[key] for key in _ABOUT if key in document}


def _refuse_answers_without_orbits(text: Text, answer: Mapping[str, Any]) -> None:
    if matches := _items(answer.get("list"), dict):
        names = (_cell(each.get("name") or each.get("pdes")) for each in matches[:8])
        listed = ", ".join(map(repr, names))
        raise text.error(
            f"it is the Small-Body Database's list of {len(matches)} matches ({listed}), with no "
            "orbit; ask JPL again for one of them, with des= or spk="
        )
    if "message" in answer and "orbit" not in answer:
        raise text.error(
            f"it is an error from JPL's Small-Body Database ({_cell(answer['message'])[:120]!r}), "
            "with no orbit; ask again with the object's number, name or designation, as in "
            "sbdb.api?sstr=433&full-prec=true"
        )
    if str(answer.get("count")) == "0":
        raise text.error("it is the answer to a query that matched nothing; widen the query")
    if "object" in answer and "orbit" not in answer and isinstance(answer["object"], dict):
        raise text.error("it is a Small-Body Database lookup with no orbit; ask without no-orbit")


def _flat(record: Mapping[str, Any]) -> Json:
    """A record with one level, in the words of the database's queries."""
    if isinstance(record.get("orbit"), dict) and isinstance(record.get("object"), dict):
        record = _lookup(record)
    elif "epoch_data" in record and "system_data" in record:
        record = _mpc_orbit(record)
    flat = dict(record)
    for part in _PARTS:
        if isinstance(flat.get(part), dict):
            flat |= flat.pop(part)
    if not _PLAIN.issuperset(map(type, flat.values())):
        flat = dict(_with_units(flat))
    for field, keys in _SPLIT_DATES.items():
        if all(key in flat for key in keys):
            year, month, day = (_cell(flat.pop(key)) for key in keys)
            whole, _, fraction = day.partition(".")
            flat[field] = f"{year}-{month:0>2}-{whole:0>2}.{fraction}"
    return flat


def _with_units(record: Json) -> Iterator[tuple[str, object]]:
    """Its keys and single values. A key is followed by a null character and any unit."""
    units = record.pop("units") if isinstance(record.get("units"), dict) else {}
    if general := [_cell(unit) for key, unit in units.items() if is_dimension(str(key))]:
        yield "units", ", ".join(general)
    for key, value in record.items():
        unit = units.get(key)
        if isinstance(value, dict) and "value" in value:
            value, unit = value["value"], value.get("units") or value.get("unit") or unit
        elif isinstance(value, dict) and is_key(str(key)):
            value = value.get("name") or value.get("code") or " ".join(map(_cell, value.values()))
        elif hasattr(value, "unit") and hasattr(value, "value"):  # astropy's Quantity
            value, unit = value.value, str(value.unit)
        pairs = [(key, value)]
        if key in VECTORS and _is_vector(value):
            pairs = list(zip(VECTORS[key], value, strict=False))
        yield from ((f"{name}\0{_cell(unit)}" if unit else name, each) for name, each in pairs)


def _lookup(record: Mapping[str, Any]) -> Json:
    """The Small-Body Database's answer. astroquery makes a dict of each of its lists."""
    orbit, about = record["orbit"], record["object"]
    values: Json = {}
    for listed in record.get("phys_par"), orbit.get("elements"):
        named = {str(each.get("name")): each for each in _items(listed, dict)}
        values |= listed if isinstance(listed, dict) else named
    return {
        **values,
        **{key: orbit.get(key) for key in ("epoch", "equinox", "moid", "condition_code")},
        **{key: about.get(key) for key in ("spkid", "neo", "pha")},
        "full_name": about.get("fullname"),
        "pdes": about.get("des"),
        "other_designations": [each.get("des") for each in _items(about.get("des_alt"), dict)],
    }


def _mpc_orbit(record: Mapping[str, Any]) -> Json:
    """The MPC's mpc_orb format, whose cometary elements are about the Sun."""
    keys = ("COM", "epoch_data", "system_data", "designation_data", "magnitude_data")
    parts = (record.get(key) for key in keys)
    conic, epoch, system, names, light = (each if isinstance(each, dict) else {} for each in parts)
    labels, numbers = (_items(conic.get(f"coefficient_{k}"), object) for k in ("names", "values"))
    values = dict(zip(map(_cell, labels), numbers, strict=False))
    frame = f"{_cell(system.get('refsys'))} {_cell(system.get('refframe'))}"
    obliquity = _cell(system.get("EclipticObliquityArcseconds")) or _OBLIQUITY
    return {
        **{key: values.get(key) for key in ("q", "e", "i", "node", "argperi")},
        "tp": {"value": values.get("peri_time"), "unit": epoch.get("timeform")},
        "epoch": {"value": epoch.get("epoch"), "unit": epoch.get("timeform")},
        "timesystem": epoch.get("timesystem"),
        "frame": frame if obliquity == _OBLIQUITY else f"{frame}, tilted {obliquity}",
        "number": names.get("permid"),
        "name": names.get("name") or names.get("iau_name"),
        "designation": names.get("unpacked_primary_provisional_designation"),
        "other_designations": names.get("unpacked_secondary_provisional_designations"),
        "H": light.get("H"),
    }


def _cells(text: Text, fields: Sequence[object], rows: list[Any], around: Json) -> HeadedCells:
    """A field's name may have its unit after a null character."""
    check_width(text, len(fields))
    pairs = [
        (field if isinstance(field, str) else _cell(field)).partition("\0") for field in fields
    ]
    names = [tidy(name) for name, _, _ in pairs]
    # The database's inertia, "I", would read as the inclination.
    titles = ["inertia" if name == "I" and "i" in names else name for name in names]
    headings = [h.with_unit(p[2]) for h, p in zip(read_headings(titles), pairs, strict=True)]
    if len(lacking(headings)) == _NO_ELEMENT and not gives_states(headings):
        listed = ", ".join(name[:30] for name in names[:6])
        raise text.error(
            f"its records have no orbital elements or states, only keys such as {listed}; give a "
            "result from the Small-Body Database, the MPC or NeoWs (with detailed=true) that has "
            "them"
        )
    headings, statements = from_metadata(headings, around)
    cells = HeadedCells.of_rows(text, headings, _whole(text, rows, len(fields)), _cell)
    cells.statements, cells.place, cells.solar = statements, "record", True
    return cells


def _whole(text: Text, rows: list[Any], width: int) -> Rows:
    for number, row in enumerate(rows, 1):
        if isinstance(row, list) and len(row) == width:
            yield number, row
        else:
            text.skip(number, "", f"it does not have the {width} values that 'fields' names")


def _is_vector(value: object) -> bool:
    return (
        len(value) == 3 if isinstance(value, list | tuple) else getattr(value, "shape", 0) == (3,)
    )


def _items(value: object, kind: type) -> list[Any]:
    return [each for each in value if isinstance(each, kind)] if isinstance(value, list) else []


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value.strip() if value.isascii() else tidy(value)
    if isinstance(value, bool):
        return "Y" if value else "N"
    if isinstance(value, list):
        return "\t".join(map(_cell, _items(value, str)))
    if isinstance(value, float):
        return str(value)
    return "" if value is None or isinstance(value, Mapping) else cell_text(value)
