"""Write the Python reference from the public names' signatures and numpydoc docstrings."""

import enum
import functools
import inspect
import textwrap
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType

import porkchop as pc
import porkchop_kernels
from builder import docstrings, signatures
from builder.pages import toctree
from porkchop.base.quantity import Quantity

SUBMODULES = pc.twobody, pc.plots, porkchop_kernels
# Members of public classes that serve the package's other modules, and may change.
INTERNAL = {
    pc.Catalog: "physical",
    pc.Grid: "answer asking cells map mission printout search solutions",
    pc.PorkchopError: "arguments message",
    pc.PorkchopWarning: "arguments message",
    pc.Table: "about data finding kind printout ranking row_type subject",
    pc.Tour: "phases printout",
    pc.Transfer: "coasts mission phases printout",
}


def write(sources: Path) -> str:
    """Write a page for each name of `porkchop` and each submodule; return the tables of them."""
    names = [name for name in pc.__all__ if not inspect.ismodule(getattr(pc, name))]
    classes = [name for name in names if inspect.isclass(getattr(pc, name))]
    functions = [name for name in names if name not in classes]
    pages = {f"pc.{name}": _entry(name, getattr(pc, name)) for name in functions + classes}
    pages |= {_short(module): _module(module) for module in SUBMODULES}
    pages["Type aliases"] = signatures.aliases(_calls())

    (sources / "api").mkdir(parents=True)
    for title, text in pages.items():
        page = f"{title}\n{'=' * len(title)}\n\n.. py:currentmodule:: porkchop\n\n{text}\n"
        (sources / f"{_file(title)}.rst").write_text(page, encoding="utf-8")

    tables = {
        "Function": {f"pc.{name}": getattr(pc, name) for name in functions},
        "Class": {f"pc.{name}": getattr(pc, name) for name in classes},
        "Module": {_short(module): module for module in SUBMODULES},
    }
    lines = []
    for heading, rows in tables.items():
        lines += ["", f"| {heading} | Summary |", "|---|---|"]
        for title, value in rows.items():
            lines.append(f"| [`{title}`]({_file(title)}.rst) | {docstrings.summary(value)} |")
    return "\n".join([*lines, toctree([_file(title) for title in pages])])


def _short(module: ModuleType) -> str:
    return module.__name__.replace("porkchop.", "pc.")


def _file(title: str) -> str:
    """`pc.Tour` and `pc.tour` need names that differ where a file system ignores case."""
    name = title.removeprefix("pc.")
    suffix = "-class" if inspect.isclass(getattr(pc, name, None)) else ""
    return f"api/{name.lower().replace(' ', '-')}{suffix}"


def _module(module: ModuleType) -> str:
    names = sorted(module.__all__, key=lambda name: (name[0].isupper(), name))
    entries = [_entry(name, getattr(module, name)) for name in names]
    return "\n\n".join([f".. py:module:: {module.__name__}", docstrings.rst(module), *entries])


def _entry(name: str, value: object) -> str:
    if not inspect.isclass(value):
        return _directive("function", name + signatures.written(value), docstrings.rst(value))
    if value is pc.plots.Explorer:  # The other classes are made by functions and class methods.
        name += signatures.written(value.__init__, bound=True).removesuffix(" -> None")
    parts = [docstrings.rst(value)]
    if base := _public_base(value):
        parts.append(f"It also has every attribute and method of `{base.__name__}`.")
    return _directive("class", name, "\n\n".join([*parts, *_members(value)]))


def _public_base(cls: type) -> type | None:
    return next((base for base in cls.__mro__[1:] if base.__name__ in pc.__all__), None)


def _own_members(cls: type) -> dict[str, object]:
    """Its public members, but for those of a public base."""
    base = _public_base(cls)
    owners = [
        owner
        for owner in cls.__mro__
        if owner.__module__.startswith("porkchop") and not (base and issubclass(base, owner))
    ]
    members: dict[str, object] = {}
    for owner in reversed(owners):
        members |= dict.fromkeys(inspect.get_annotations(owner)) | dict(vars(owner))
    hidden = " ".join(INTERNAL.get(owner, "") for owner in cls.__mro__).split()
    return {name: m for name, m in members.items() if name[0] != "_" and name not in hidden}


def _is_method(member: object) -> bool:
    return inspect.isfunction(member) or isinstance(member, classmethod)


def _calls() -> Iterator[Callable[..., object]]:
    """Every public function and method, apart from the kernels."""
    for module in pc, pc.twobody, pc.plots:
        for value in (getattr(module, name) for name in module.__all__):
            if inspect.isfunction(value):
                yield value
            elif inspect.isclass(value):
                members = _own_members(value)
                yield from (getattr(value, name) for name in members if _is_method(members[name]))


def _members(cls: type) -> Iterator[str]:
    """Its attributes and methods, but for those that its docstring describes."""
    if issubclass(cls, enum.Enum):
        yield ", ".join(f"``{member.name}``" for member in cls) + ": see :doc:`/api`."
        return
    members = _own_members(cls)
    if quantities := [name for name, member in members.items() if isinstance(member, Quantity)]:
        yield "Each :doc:`quantity </quantities>` is an attribute:"
        yield "\n".join(f"- ``{name}``: {members[name].__doc__}" for name in quantities)
    methods = [name for name, member in members.items() if _is_method(member)]
    described = {*quantities, *methods, *docstrings.attributes(cls)}
    for name, member in members.items():
        if name not in described:
            is_property = isinstance(member, property | functools.cached_property)
            yield _directive("attribute", name, docstrings.rst(member) if is_property else "")
    for name in methods:
        kind = "classmethod" if isinstance(members[name], classmethod) else "method"
        method = getattr(cls, name)
        yield _directive(
            kind, name + signatures.written(method, bound=True), docstrings.rst(method)
        )


def _directive(kind: str, signature: str, body: str) -> str:
    return f".. py:{kind}:: {signature}\n\n{textwrap.indent(body, '   ')}"
