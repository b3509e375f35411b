"""Imports run one way, from the command line down to the kernels."""

import ast
import graphlib
import sys
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = [
    {"base"},
    {"text"},
    {"twobody"},
    {"bodies"},
    {"model"},
    {"search"},
    {"flybys"},
    {"io", "plots"},
    {"bench"},
    {"cli", "__main__"},
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}
# What a convenience method such as grid.plot() may reach.
CONVENIENCES = {"io", "plots"}


def imports(node, scopes=()):
    """Each module imported when the code runs, with the kinds of scope around the import."""
    if isinstance(node, ast.Import):
        yield from ((alias.name, scopes) for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from ((f"{node.module}.{alias.name}", scopes) for alias in node.names)
    elif isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    if isinstance(node, ast.ClassDef | ast.FunctionDef):
        scopes = (*scopes, type(node))
    for child in ast.iter_child_nodes(node):
        yield from imports(child, scopes)


def upward_imports(part, source):
    """What a module of the layer `part` imports and should not."""
    wrong = []
    for module, scopes in imports(ast.parse(source)):
        package, other, *_ = [*module.split("."), ""]
        if package != "porkchop" or other in (part, "", "__version__"):
            continue
        downward = other in LEVEL and LEVEL[other] < LEVEL[part]
        in_method = scopes[:2] == (ast.ClassDef, ast.FunctionDef)
        if not (downward or (in_method and other in CONVENIENCES) or part == "__main__"):
            wrong.append(module)
    return wrong


def sources(folder):
    paths = sorted((ROOT / folder).rglob("*.py"))
    assert paths
    return {path.relative_to(ROOT / folder): path.read_text(encoding="utf-8") for path in paths}


def test_the_package_imports_only_downward():
    wrong = {
        str(path): modules
        for path, source in sources("porkchop").items()
        if path != Path("__init__.py")
        and (modules := upward_imports(path.parts[0].removesuffix(".py"), source))
    }
    assert wrong == {}


def test_no_files_import_each_other_in_a_circle():
    files = {
        ".".join(("porkchop", *path.with_suffix("").parts)): source
        for path, source in sources("porkchop").items()
    }
    needs = defaultdict(set)
    for name, source in files.items():
        for module, scopes in imports(ast.parse(source)):
            home = module if module in files else module.rpartition(".")[0]
            upward = set(home.split(".")[1:2]) & (CONVENIENCES - {name.split(".")[1]})
            if home in files and not (upward and scopes[:2] == (ast.ClassDef, ast.FunctionDef)):
                needs[name].add(home)
    assert len(needs) > 100
    graphlib.TopologicalSorter(needs).prepare()  # Raises, and names the circle.


def test_no_two_classes_or_files_share_a_name():
    """But for a command, which is named after the search that it runs."""
    homes = defaultdict(list)
    for path, source in sources("porkchop").items():
        names = [node.name for node in ast.parse(source).body if isinstance(node, ast.ClassDef)]
        if path.stem not in ("__init__", "aliases") and "\ndef command(" not in source:
            names.append(path.name)
        for name in names:
            homes[name].append(str(path))
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_kernels_import_only_numba_numpy_and_the_standard_library():
    allowed = {"porkchop_kernels", "numba", "llvmlite", "numpy", "lazy_loader"}
    allowed |= sys.stdlib_module_names
    wrong = [
        (str(path), module)
        for path, source in sources("kernels/porkchop_kernels").items()
        for module, _ in imports(ast.parse(source))
        if module.partition(".")[0] not in allowed
    ]
    assert wrong == []


def test_kernels_import_each_other_in_the_form_that_the_cache_reads():
    wrong = [
        (str(path), line)
        for path, source in sources("kernels/porkchop_kernels").items()
        for line in map(str.strip, source.splitlines())
        if line.startswith(("import porkchop_kernels", "from porkchop_kernels import"))
    ]
    assert wrong == []


@pytest.mark.parametrize(
    ("part", "source", "allowed"),
    [
        ("model", "from porkchop.bodies.lookup import body", True),
        ("model", "from porkchop.plots.grid_map import plot_grid", False),
        ("model", "import porkchop.search.grid", False),
        ("model", "from porkchop import sweep", False),
        ("io", "from porkchop.plots import style", False),
        ("model", "def f():\n from porkchop.plots import style", False),
        ("model", "class Grid:\n def plot(self):\n  from porkchop.plots import style", True),
        ("model", "class Grid:\n def plot(self):\n  from porkchop.cli import main", False),
        ("model", "if TYPE_CHECKING:\n from porkchop.search.grid import Table", True),
    ],
)
def test_the_rule_itself(part, source, allowed):
    assert (upward_imports(part, source) == []) is allowed
