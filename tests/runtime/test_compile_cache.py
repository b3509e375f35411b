"""The disk cache, tried on a copy of the decorators with two toy kernels."""

import os
import random
import shutil

import pytest

from porkchop_kernels import jit, pipeline
from tests.runtime.terminal import in_pipe, shown_on_terminal

CALLEE = """
from porkchop_kernels.jit import routine

@routine
def factor():
    return {factor}
"""
CALLER = """
from porkchop_kernels.callee import factor
from porkchop_kernels.jit import kernel

@kernel
def scale(x):
    return factor() * x
"""
PROGRAM = [
    "-c",
    "from porkchop_kernels.caller import scale;"
    "print(scale(10.0), 'cached' if scale.stats.cache_hits else 'compiled')",
]


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "porkchop_kernels"
    folder.mkdir()
    for module in (jit, pipeline):
        shutil.copy(module.__file__, folder)
    (folder / "__init__.py").touch()
    (folder / "callee.py").write_text(CALLEE.format(factor=2.0))
    (folder / "caller.py").write_text(CALLER)
    return folder


def setting(package, **variables):
    """Where and how to run a program that imports the toy package."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    return {"cwd": package.parent, "env": {**kept, "PYTHONDONTWRITEBYTECODE": "1", **variables}}


def run(package, before="", **variables):
    process = in_pipe(["-c", f"{before}\n{PROGRAM[1]}"], **setting(package, **variables))
    assert (process.returncode, process.stderr) == (0, "")
    return process.stdout.strip()


def test_code_is_cached_until_a_callee_in_another_file_changes(package):
    assert run(package) == "20.0 compiled"
    assert run(package) == "20.0 cached"
    (package / "callee.py").write_text(CALLEE.format(factor=3.0))
    assert run(package) == "30.0 compiled"


def test_only_the_first_compile_is_announced_on_a_terminal(package):
    assert shown_on_terminal(PROGRAM, **setting(package)).count("Compiling") == 1
    assert shown_on_terminal(PROGRAM, **setting(package)) == ""


def test_no_writable_folder_still_works(package):
    # Permissions do not stop root, but nobody can make a folder where a file stands.
    blocker = package / "__pycache__"
    blocker.touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], str(blocker))
    assert run(package, **homes) == "20.0 compiled"
    assert not list(package.parent.rglob("*.nbc"))


def test_a_damaged_file_costs_one_compile(package):
    run(package)
    (file,) = package.glob("__pycache__/*.nbc")
    whole = file.read_bytes()
    code = whole.find(b"\x7fELF") + 64  # Zeros here still unpickle, and then crash.
    file.write_bytes(whole[:code] + bytes(256) + whole[code + 256 :])
    assert run(package) == "20.0 compiled"
    assert run(package) == "20.0 cached"


def test_no_damaged_or_misplaced_file_is_loaded(package):
    program = f"""
import pathlib, numba
from porkchop_kernels.caller import scale
scale(1)
(other,) = pathlib.Path(scale.stats.cache_path).glob("*.nbc")
scale(1.0)
(file,) = set(other.parent.glob("*.nbc")) - {{other}}
whole = file.read_bytes()
spoilt = [b"", whole[:40], whole[:-1], whole + b"0", other.read_bytes()]
for share in {[random.Random(seed).random() for seed in range(200)]}:
    spoilt.append(bytearray(whole))
    spoilt[-1][int(share * len(whole))] ^= 1
for content in [*spoilt, whole]:
    file.write_bytes(content)
    print(int(scale._cache.load_overload((numba.float64,), scale.targetctx) is not None), end="")
"""
    assert in_pipe(["-c", program], **setting(package)).stdout == "0" * 205 + "1"


@pytest.mark.parametrize(
    "change",
    [
        "del caching.IndexDataCacheFile",
        "caching.IndexDataCacheFile.__init__ = lambda self, folder: None",
        "del compiler.CompileResult._rebuild, compiler.CompileResult._reduce",
    ],
)
def test_a_numba_that_has_changed_runs_uncached(package, change):
    before = f"import numba; from numba.core import caching, compiler; {change}"
    assert run(package, before) == "20.0 compiled"
    assert not list(package.glob("__pycache__/*"))


@pytest.mark.parametrize(
    ("change", "emitted"),
    [
        ("", False),
        ("numba.version_info = numba.version_info._replace(short=(99, 0))", True),
        ("del numba.version_info", True),
    ],
)
def test_a_routine_has_machine_code_of_its_own_only_on_an_unknown_numba(package, change, emitted):
    program = f"""
import numba; {change}
from porkchop_kernels.caller import factor, scale
result, compiled = scale(10.0), factor.overloads[()]
print(result, compiled.library.get_pointer_to_function(compiled.fndesc.mangled_name) != 0)
"""
    assert in_pipe(["-c", program], **setting(package)).stdout == f"20.0 {emitted}\n"


def test_cached_code_loads_without_the_rest_of_numba(package):
    allocating = CALLER.replace("factor() * x", "factor() * x + np.zeros(1)[0]")
    (package / "caller.py").write_text(f"import numpy as np{allocating}")
    run(package)
    report = "print('numba.np.arrayobj' in sys.modules, 'scipy.linalg' in sys.modules)"
    before = f"import atexit, sys; atexit.register(lambda: {report})"
    assert run(package, before) == "20.0 cached\nFalse False"


def test_cached_code_gets_the_symbols_that_only_the_rest_of_numba_defines(package):
    (package / "caller.py").write_text(CALLER.replace("factor() * x", "hash('a' * int(x))"))
    expected = in_pipe(["-c", "print(hash('a' * 10))"], **setting(package, PYTHONHASHSEED="1"))
    for how in ("compiled", "cached"):
        assert run(package, PYTHONHASHSEED="1") == f"{expected.stdout.strip()} {how}"


def test_code_of_other_settings_or_another_numba_is_not_used(package):
    run(package)
    assert run(package, NUMBA_BOUNDSCHECK="1") == "20.0 compiled"
    assert run(package, "import numba; numba.__version__ += '.1'") == "20.0 compiled"


def test_an_upgrade_in_a_zip_runs_the_new_code(package, tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    for factor in (2.0, 3.0):
        (package / "callee.py").write_text(CALLEE.format(factor=factor))
        archive = shutil.make_archive(elsewhere / "kernels", "zip", tmp_path, package.name)
        variables = {"PYTHONPATH": archive, "XDG_CACHE_HOME": str(elsewhere)}
        assert run(elsewhere / package.name, **variables) == f"{10 * factor} compiled"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_child_forked_during_a_compile_runs(package):
    before = """
import os, signal, sys, threading, warnings
from numba.core.compiler_lock import global_compiler_lock
from porkchop_kernels.caller import scale

def compile_slowly():
    with global_compiler_lock:
        begun.set()
        scale(1)

begun = threading.Event()
threading.Thread(target=compile_slowly).start()
begun.wait()
warnings.simplefilter("ignore", DeprecationWarning)
if os.fork():
    sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))
signal.alarm(30)
"""
    assert run(package, before) == "20.0 compiled"
