"""JSON: the answers of the Small-Body Database and of Horizons, and the MPC's lists of records."""

import json
from collections.abc import Sequence
from typing import Any

from porkchop.base.aliases import Json
from porkchop.bodies.names import tidy
from porkchop.bodies.readers.decoding import Text
from porkchop.bodies.readers.element_rows import Orbits
from porkchop.bodies.readers.headed_cells import HeadedCells, Rows
from porkchop.bodies.readers.headings import read_headings
from porkchop.bodies.readers.horizons import StateTable, read_horizons

# The MPC gives a comet's dates in three parts.
_SPLIT_DATES = {
    "tp_cal": ("Year_of_perihelion", "Month_of_perihelion", "Day_of_perihelion"),
    "epoch_cal": ("Epoch_year", "Epoch_month", "Epoch_day"),
}


def read_json(text: Text) -> list[StateTable] | Orbits:
    """The orbits in a file that looks like JSON, or the tables in an answer of the Horizons API."""
    try:
        document = json.loads(text.data, strict=False, parse_int=str)
    except json.JSONDecodeError as error:
        cause = f"it is not valid JSON ({error.msg}); mend it, or download it again"
        raise text.error(cause, error.lineno) from error
    except RecursionError:
        raise text.error("the JSON nests too deeply to be JPL's or the MPC's") from None
    if isinstance(document, dict):
        if "spk" in document:
            cause = "it holds an SPK kernel in base64; decode its 'spk' value to a .bsp file"
            raise text.error(cause)
        if isinstance(result := document.get("result") or document.get("error"), str):
            inner = "\n".join(result.splitlines()).encode(errors="replace")
            return read_horizons(Text(text.name, inner, text.notes))
        if isinstance(document.get("fields"), list):
            return _orbits(text, document["fields"], _items(document.get("data"), object))
        _refuse_answers_without_orbits(text, document)
        document = [document]
    records = [_flat(record) for record in document if isinstance(record, dict)]
    if len(records) < len(document) or not records:
        raise text.error("the JSON is not a list of records, each the elements of one object")
    fields = list(dict.fromkeys(key for record in records for key in record))
    return _orbits(text, fields, [[record.get(key) for key in fields] for record in records])


def _refuse_answers_without_orbits(text: Text, answer: Json) -> None:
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
    if answer.get("count") == "0":
        raise text.error("it is the answer to a query that matched nothing; loosen the query")
    if "object" in answer and "orbit" not in answer and isinstance(answer["object"], dict):
        raise text.error("it is a Small-Body Database lookup with no orbit; ask without no-orbit")


def _flat(record: Json) -> Json:
    """A record with one level, in the words of the database's queries."""
    orbit, about = record.get("orbit"), record.get("object")
    if isinstance(orbit, dict) and isinstance(about, dict):
        listed = _items(record.get("phys_par"), dict) + _items(orbit.get("elements"), dict)
        other_names = [each.get("des") for each in _items(about.get("des_alt"), dict)]
        return {
            **{str(each.get("name")): each.get("value") for each in listed},
            **{key: orbit.get(key) for key in ("epoch", "equinox", "moid", "condition_code")},
            **{key: about.get(key) for key in ("spkid", "neo", "pha")},
            "full_name": about.get("fullname"),
            "pdes": about.get("des"),
            "other_designations": other_names,
        }
    for field, keys in _SPLIT_DATES.items():
        if all(key in record for key in keys):
            year, month, day = (_cell(record.pop(key)) for key in keys)
            whole, _, fraction = day.partition(".")
            record[field] = f"{year}-{month:0>2}-{whole:0>2}.{fraction}"
    return record


def _orbits(text: Text, fields: Sequence[object], rows: list[Any]) -> Orbits:
    # The database's inertia, "I", would read as the inclination.
    titles = ["inertia" if field == "I" and "i" in fields else _cell(field) for field in fields]
    return HeadedCells(text, read_headings(titles), _whole(text, rows, len(fields)), _cell).orbits()


def _whole(text: Text, rows: list[Any], width: int) -> Rows:
    for number, row in enumerate(rows, 1):
        if isinstance(row, list) and len(row) == width:
            yield number, row
        else:
            text.skip(number, "", f"it does not have the {width} values that 'fields' names")


def _items(value: object, kind: type) -> list[Any]:
    return [each for each in value if isinstance(each, kind)] if isinstance(value, list) else []


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value.strip() if value.isascii() else tidy(value)
    if isinstance(value, bool):
        return "Y" if value else "N"
    if isinstance(value, list):
        return "\t".join(map(_cell, _items(value, str)))
    return repr(value) if isinstance(value, float) else ""
