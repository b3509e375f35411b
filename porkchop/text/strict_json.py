"""JSON that any parser reads."""

import json
import math
from collections.abc import Mapping
from typing import Any


def to_json(data: Any, indent: str = "") -> str:
    """`to_json_line`, laid out for reading: a line for each field, and for each row of a table."""
    inner = indent + "  "
    if isinstance(data, Mapping) and data:
        lines = [f"{json.dumps(str(key))}: {to_json(value, inner)}" for key, value in data.items()]
        opening, closing = "{}"
    elif isinstance(data, list) and data and isinstance(data[0], Mapping):
        lines = list(map(to_json_line, data))
        opening, closing = "[]"
    else:
        return to_json_line(data)
    return f"{opening}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{closing}"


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
