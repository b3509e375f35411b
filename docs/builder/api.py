"""Write the Python reference from the public names' signatures and numpydoc docstrings."""

import ast
import enum
import functools
import inspect
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

from sphinx.ext.napoleon import Config, NumpyDocstring

import porkchop as pc
import porkchop_kernels
from builder.pages import toctree
from porkchop.base.quantity import Quantity

SUBMODULES = pc.twobody, pc.plots, porkchop_kernels
# Members of public classes that serve the package's other modules, and may change.
INTERNAL = {
    pc.Catalog: "physical warn_if_far",
    pc.Grid: "answer asking cells map mission printout search solutions",
    pc.PorkchopError: "arguments message",
    pc.PorkchopWarning: "arguments message",
    pc.Table: "about data finding kind printout ranking row_type subject",
    pc.Tour: "phases printout",
    pc.Transfer: "coasts mission phases printout",
}
NUMPYDOC = Config(
    napoleon_use_param=False,
    napoleon_use_rtype=False,
    napoleon_custom_sections=[("Attributes", "params_style")],
)


def write(sources: Path) -> str:
    """Write a page for each name of `porkchop` and each submodule; return the tables of them."""
    names = [name for name in pc.__all__ if not inspect.ismodule(getattr(pc, name))]
    classes = [name for name in names if inspect.isclass(getattr(pc, name))]
    functions = [name for name in names if name not in classes]
    pages = {f"pc.{name}": _entry(name, getattr(pc, name)) for name in functions + classes}
    pages |= {_short(module): _module(module) for module in SUBMODULES}
    pages["Type aliases"] = _aliases("\n".join(pages.values()))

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
            summary = " ".join(inspect.getdoc(value).partition("\n\n")[0].split())
            lines.append(f"| [`{title}`]({_file(title)}.rst) | {summary} |")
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
    return "\n\n".join([f".. py:module:: {module.__name__}", _docstring(module), *entries])


def _entry(name: str, value: object) -> str:
    if not inspect.isclass(value):
        return _directive("function", name + _signature(value), _docstring(value))
    if value is pc.plots.Explorer:  # The other classes are made by functions and class methods.
        name += _signature(value.__init__, bound=True).removesuffix(" -> None")
    parts = [_docstring(value)]
    if base := _public_base(value):
        parts.append(f"It also has every attribute and method of `{base.__name__}`.")
    return _directive("class", name, "\n\n".join([*parts, *_members(value)]))


def _public_base(cls: type) -> type | None:
    return next((base for base in cls.__mro__[1:] if base.__name__ in pc.__all__), None)


def _members(cls: type) -> Iterator[str]:
    """Its attributes and methods, but for those that its docstring or a public base describes."""
    if issubclass(cls, enum.Enum):
        yield ", ".join(f"``{member.name}``" for member in cls) + ": see :doc:`/api`."
        return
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
    members = {name: m for name, m in members.items() if name[0] != "_" and name not in hidden}

    if quantities := [name for name, member in members.items() if isinstance(member, Quantity)]:
        listed = ", ".join(f"``{name}``" for name in quantities)
        yield f"Each :doc:`quantity </quantities>` is an attribute: {listed}."
    methods = [n for n, m in members.items() if inspect.isfunction(getattr(m, "__func__", m))]
    described = set(re.findall(r"\w+", cls.__doc__ or "")) if "Attributes" in cls.__doc__ else set()
    for name, member in members.items():
        if name not in {*quantities, *methods, *described}:
            is_property = isinstance(member, property | functools.cached_property)
            yield _directive("attribute", name, _docstring(member) if is_property else "")
    for name in methods:
        kind = "classmethod" if isinstance(members[name], classmethod) else "method"
        method = getattr(cls, name)
        yield _directive(kind, name + _signature(method, bound=True), _docstring(method))


def _signature(function: object, bound: bool = False) -> str:
    """As the source has it. At run time an alias such as `DateLike` has lost its name."""
    source = inspect.getsource(getattr(function, "py_func", function))
    definition = ast.parse(textwrap.dedent(source)).body[0]
    arguments = definition.args
    if bound:
        del (arguments.posonlyargs or arguments.args)[0]
    for argument in ast.walk(arguments):
        if isinstance(argument, ast.arg) and argument.annotation:
            argument.annotation = _unquoted(argument.annotation)
    returns = f" -> {ast.unparse(_unquoted(definition.returns))}" if definition.returns else ""
    return f"({ast.unparse(arguments)}){returns}"


def _unquoted(annotation: ast.expr) -> ast.expr:
    """A type without the quotes that put off its evaluation."""
    match annotation:
        case ast.Constant(value=str(text)):
            return ast.parse(text, mode="eval").body
        case ast.BinOp(left, op, right):
            return ast.BinOp(_unquoted(left), op, _unquoted(right))
        case ast.Tuple(elements):
            return ast.Tuple([_unquoted(element) for element in elements])
        case ast.Subscript(generic, inner) if ast.unparse(generic) != "Literal":
            return ast.Subscript(generic, _unquoted(inner))
    return annotation


def _aliases(pages: str) -> str:
    """The package's type aliases that the signatures use, and those that these use in turn."""
    modules = [module for name, module in sys.modules.items() if name.startswith("porkchop.")]
    known = {
        node.target.id: ast.unparse(_unquoted(node.value))
        for module in modules
        for node in ast.parse(Path(module.__file__).read_text(encoding="utf-8")).body
        if isinstance(node, ast.AnnAssign) and ast.unparse(node.annotation) == "TypeAlias"
    }
    used: set[str] = set()
    text = " ".join(re.findall(r"\.\. py:\w+:: \w+(\(.*)", pages))
    while new := (known.keys() & set(re.findall(r"\w+", text))) - used:
        used |= new
        text = " ".join(known[name] for name in new)
    entries = [f".. py:type:: {name}\n   :canonical: {known[name]}" for name in sorted(used)]
    about = (
        "The signatures use these names for the forms that a value can take. They are not public "
        "names. ``HasArray`` is a NumPy array or a pandas column, ``HasUnit`` is an astropy "
        "``Quantity``, and ``AstropyTime`` is an astropy ``Time``."
    )
    return "\n\n".join([about, *entries])


def _docstring(value: object) -> str:
    return str(NumpyDocstring(inspect.getdoc(value) or "", NUMPYDOC))


def _directive(kind: str, signature: str, body: str) -> str:
    return f".. py:{kind}:: {signature}\n\n{textwrap.indent(body, '   ')}"
