"""JSON that any parser reads."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any


def json_pieces(data: object, indent: str = "") -> Iterator[str]:
    """`to_json_line`, laid out for reading: a line for each field, and for each row of a table.

    An iterator of rows is written as a list, and is never held whole.
    """
    inner = indent + "  "
    is_table = isinstance(data, list) and bool(data) and isinstance(data[0], Mapping)
    if isinstance(data, Mapping) and data:
        for number, (key, value) in enumerate(data.items()):
            yield f"{',' if number else '{'}\n{inner}{json.dumps(str(key))}: "
            yield from json_pieces(value, inner)
        yield f"\n{indent}}}"
    elif isinstance(data, Iterable) and (is_table or isinstance(data, Iterator)):
        before = "["
        for row in data:
            yield f"{before}\n{inner}{to_json_line(row)}"
            before = ","
        yield "[]" if before == "[" else f"\n{indent}]"
    else:
        yield to_json_line(data)


def to_json_line(data: Any) -> str:
    """JSON in which NaN and infinity are null, arrays are lists and dates are ISO text."""
    try:  # A table's rows are plain already, and a walk through each of their values is slow.
        return json.dumps(data, allow_nan=False)
    except (TypeError, ValueError):
        return json.dumps(plain(data), allow_nan=False)


def plain(data: Any) -> Any:
    """The same data, in only the types and values that JSON has."""
    if isinstance(data, Mapping):
        return {str(key): plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [plain(value) for value in data]
    if hasattr(data, "dtype"):
        if data.dtype.kind != "M":
            return plain(data.tolist())
        from porkchop.text.values import format_date

        return plain(list(data)) if data.ndim else format_date(data)
    if isinstance(data, float) and not math.isfinite(data):
        return None
    return data
