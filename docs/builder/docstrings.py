"""Turn a numpydoc docstring into reStructuredText."""

import inspect
import re
import textwrap

from numpydoc.docscrape import NumpyDocString, Parameter

import porkchop

NAMED = "Parameters", "Other Parameters", "Attributes", "Returns", "Yields", "Raises", "Warns"
PROSE = "Warnings", "Notes", "References", "Examples"
# In a docstring, ``body`` is more often an argument or an attribute than the function.
LINKED = "|".join(name for name in porkchop.__all__ if name != "body")
PUBLIC_NAME = re.compile(rf"``(?:pc\.|porkchop\.)?((?:{LINKED})(?:\.\w+)?)``")


def parsed(value: object) -> NumpyDocString:
    return NumpyDocString(inspect.getdoc(value) or "")


def summary(value: object) -> str:
    return " ".join(parsed(value)["Summary"])


def attributes(cls: type) -> set[str]:
    """The names in its Attributes section."""
    return {name.strip() for entry in parsed(cls)["Attributes"] for name in entry.name.split(",")}


def rst(value: object) -> str:
    docstring = parsed(value)
    sections = {name: "\n\n".join(map(_definition, docstring[name])) for name in NAMED}
    sections["See also"] = "\n".join(
        f"- {', '.join(f'`{name}`' for name, _ in names)}: {' '.join(text)}".removesuffix(": ")
        for names, text in docstring["See Also"]
    )
    sections |= {name: "\n".join(docstring[name]) for name in PROSE}
    parts = [summary(value), "\n".join(docstring["Extended Summary"])]
    parts += [f".. rubric:: {name}\n\n{text}" for name, text in sections.items() if text]
    return PUBLIC_NAME.sub(r"`\1 <porkchop.\1>`", "\n\n".join(parts))


def _definition(entry: Parameter) -> str:
    name = entry.name.replace("*", r"\*")
    term = " : ".join(filter(None, [name and f"**{name}**", entry.type]))
    return "\n".join([term, textwrap.indent("\n".join(entry.desc), "   ")])
