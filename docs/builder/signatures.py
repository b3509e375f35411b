"""Read signatures from the source, since at run time an alias such as `DateLike` has no name."""

import ast
import functools
import importlib
import inspect
import re
import textwrap
from collections.abc import Callable, Iterable

ABOUT_ALIASES = """\
The signatures use these names for the forms that a value can take. They are not public names.
``HasArray`` is a NumPy array or a pandas column, ``HasColumns`` is a pandas or astropy table,
``HasUnit`` is an astropy ``Quantity``, and ``AstropyTime`` is an astropy ``Time``.
``Keyed`` is a dict whose keys are bodies. A result of type ``Numbers`` or ``Counts`` is a float or
an int for one problem, and an array for many."""


def written(function: object, bound: bool = False) -> str:
    """Its signature. A kernel's has no types, because one sentence covers those of every kernel."""
    is_kernel = hasattr(function, "py_func")
    definition = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    arguments, returns = definition.args, None if is_kernel else definition.returns
    if bound:
        del (arguments.posonlyargs or arguments.args)[0]
    for argument in ast.walk(arguments):
        if isinstance(argument, ast.arg) and argument.annotation:
            argument.annotation = None if is_kernel else _unquoted(argument.annotation)
    for defaults in arguments.defaults, arguments.kw_defaults:
        defaults[:] = [_value(default, function) for default in defaults]
    return f"({ast.unparse(arguments)})" + (
        f" -> {ast.unparse(_unquoted(returns))}" if returns else ""
    )


def aliases(functions: Iterable[Callable[..., object]]) -> str:
    """A page of the aliases in these functions' signatures, and of those that they use in turn."""
    found: dict[str, str] = {}
    texts = [(written(function), function.__module__) for function in functions]
    while texts:
        text, module = texts.pop()
        for name in set(re.findall(r"\b_?[A-Z]\w+", text)):
            if alias := _alias(name, module):
                if name not in found:
                    texts.append(alias)
                if found.setdefault(name, alias[0]) != alias[0]:
                    raise ValueError(f"Public signatures use two aliases named {name}. Rename one.")
    entries = [f".. py:type:: {name}\n   :canonical: {found[name]}" for name in sorted(found)]
    return "\n\n".join([ABOUT_ALIASES, *entries])


@functools.cache
def _alias(name: str, module: str) -> tuple[str, str] | None:
    """What a name stands for in a module, and the module that defines it, if it is our alias."""
    for node in ast.walk(ast.parse(inspect.getsource(importlib.import_module(module)))):
        match node:
            case ast.AnnAssign(ast.Name(defined), ast.Name("TypeAlias"), value) | ast.Assign(
                [ast.Name(defined)], ast.BinOp() | ast.Subscript() as value
            ) if defined == name:
                return ast.unparse(_unquoted(value)), module
            case ast.ImportFrom(source, names) if source.startswith("porkchop."):
                if any(imported.name == name for imported in names):
                    return _alias(name, source)
    return None


def _value(default: ast.expr | None, function: object) -> ast.expr | None:
    """A default that names a constant is shown as that constant, if it is a plain one."""
    if isinstance(default, ast.Name):
        value = inspect.unwrap(function).__globals__[default.id]
        if isinstance(value, float | int | str | tuple | None):
            return ast.Constant(value)
    return default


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
