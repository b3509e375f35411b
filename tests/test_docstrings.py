"""The API reference is generated from docstrings, so each public call must describe itself."""

import inspect
import re

import pytest

import porkchop as pc
import porkchop_kernels

MODULES = pc, pc.twobody, pc.plots, porkchop_kernels
# Methods that serve the package's other modules, and that the reference leaves out.
INTERNAL = {"answer", "asking", "cells", "map", "search", "solutions"}  # Of a Grid.
INTERNAL |= {"about", "printout", "ranking", "row_type"}
# Searches return the other classes, so users never call their constructors.
MADE_BY_USERS = (pc.plots.Explorer,)


def public_calls():
    """Each public function, constructor and method, once, by its name."""
    calls = {}
    for module in MODULES:
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(value):
                calls |= {method.__qualname__: method for method in methods(value)}
            if value in MADE_BY_USERS or (callable(value) and not inspect.isclass(value)):
                calls[path] = getattr(value, "py_func", value)
    return calls


def methods(cls):
    for name in dir(cls):
        member = inspect.getattr_static(cls, name, None)
        function = getattr(member, "__func__", member)
        ours = inspect.isfunction(function) and function.__module__.startswith("porkchop")
        if ours and not name.startswith("_") and name not in INTERNAL:
            yield function


def sections(call):
    """The text under each numpydoc heading."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(call) or "", flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


CALLS = public_calls()


@pytest.mark.parametrize("name", sorted(CALLS))
def test_parameters_are_those_of_the_signature(name):
    call = CALLS[name]
    found = sections(call)
    text = found.get("Parameters", "") + found.get("Other Parameters", "")
    # An entry is a line of names, with its description indented below it.
    entries = re.findall(r"^(\S[^:\n]*).*\n +\S", text, flags=re.MULTILINE)
    described = {word for entry in entries for word in re.findall(r"\w+", entry)}
    parameters = inspect.signature(call).parameters
    arguments = parameters.keys() - {"self", "cls"}

    assert not arguments - described, "These arguments have no entry under Parameters."
    if not any(each.kind is each.VAR_KEYWORD for each in parameters.values()):
        assert not described - arguments, "These entries under Parameters are not arguments."


@pytest.mark.parametrize("name", sorted(CALLS))
def test_there_is_an_example(name):
    assert ">>> " in sections(CALLS[name]).get("Examples", "")
