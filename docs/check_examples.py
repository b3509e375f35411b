"""Run the examples of the README, the docs, the notebooks and the docstrings.

    python docs/check_examples.py                         # all of them
    python docs/check_examples.py docs/command-line.md    # one page or notebook
    python docs/check_examples.py porkchop                # the docstrings of a package

A page runs from top to bottom in a process and a temporary folder of its own: each `python` block
in one namespace, and each line of a `bash` block that starts with `porkchop`. The output shown
after `>>>`, or after `$` in a `console` block, must be the true one; `...` stands for any text.
The folder holds links to the files under PORKCHOP_SAMPLES, by their bare names. A `text` or `csv`
block whose opening fence also says `title="NAME"` is written to the file NAME.
"""

import contextlib
import doctest
import importlib
import os
import re
import subprocess
import sys
import tempfile
import textwrap
import time
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r"^( *)```(\w+)([^\n]*)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
BASH = "bash", "-o", "pipefail", "-c"
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
TIME_LIMIT = 900  # Seconds for a page, first compile included.


def run_page(page: Path) -> None:
    """Run a page's examples in the current folder; the first that fails raises."""
    text = page.read_text(encoding="utf-8")
    namespace: dict[str, object] = {"__name__": "__example__"}
    for block in BLOCK.finditer(text):
        language, code = block[2], textwrap.dedent(block[4])
        lines_before = text.count("\n", 0, block.start(4))
        if title := re.search(r'title="([^"]+)"', block[3]):
            Path(title[1]).write_text(code, encoding="utf-8")
        elif language in ("python", "pycon") and code.startswith(">>>"):
            run_session(code, namespace, page, lines_before)
        elif language == "python":
            # The blank lines make a traceback point into the page.
            exec(compile("\n" * lines_before + code, str(page), "exec"), namespace)
        elif language == "console":
            run_console(code, page, lines_before)
        elif language == "bash":
            for command in re.findall(r"^porkchop\b.*", code.replace("\\\n", " "), re.MULTILINE):
                print(f"$ {command}", flush=True)
                subprocess.run([*BASH, command], check=True)


def run_session(code: str, namespace: dict[str, object], page: Path, line: int) -> None:
    """Run a block of `>>>` lines, and hold it to the output that it shows."""
    test = doctest.DocTestParser().get_doctest(code, namespace, page.name, str(page), line)
    runner = doctest.DocTestRunner(optionflags=LOOSELY)
    if runner.run(test, clear_globs=False).failed:
        sys.exit(f"{page}:{line + 1}: the output is not as shown.")
    namespace.update(test.globs)


def run_console(code: str, page: Path, line: int) -> None:
    """Run each `$` line of a block, and hold it to the output that follows it."""
    for example in re.split(r"^\$ ", code.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        printed = subprocess.check_output([*BASH, command], encoding="utf-8")
        if not doctest.OutputChecker().check_output(shown, printed, LOOSELY):
            sys.exit(f"{page}:{line + 1}: the output is not as shown.\n$ {command}\n{printed}")


def run_notebook(notebook: Path) -> None:
    """Run a notebook in the current folder, and leave its file as it is."""
    import nbclient
    import nbformat

    nbclient.execute(nbformat.read(notebook, as_version=4), cwd=".", kernel_name="python3")


def run_docstrings(package: Path) -> None:
    """Run the examples in the docstrings of a package's modules."""
    failed = 0
    for source in sorted(package.rglob("*.py")):
        if ">>> " in source.read_text(encoding="utf-8"):
            name = ".".join(source.relative_to(package.parent).with_suffix("").parts)
            module = importlib.import_module(name.removesuffix(".__init__"))
            failed += doctest.testmod(module, optionflags=LOOSELY).failed
    if failed:
        sys.exit(f"{package.name}: {failed} docstring examples are not as shown.")


@contextlib.contextmanager
def folder_of_samples() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        if samples := os.environ.get("PORKCHOP_SAMPLES"):
            for sample in Path(samples).resolve().glob("*/*"):
                (Path(folder) / sample.name).symlink_to(sample)
        yield Path(folder)


def passes(path: Path) -> bool:
    """Run one page or notebook apart from the others, and print its output only if it fails."""
    search_path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": search_path, "MPLBACKEND": "agg"}
    if path.suffix == ".ipynb":
        del environment["MPLBACKEND"]
    start = time.monotonic()
    with folder_of_samples() as folder:
        run = subprocess.run(
            [sys.executable, Path(__file__).resolve(), "--here", path],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=TIME_LIMIT,
        )
    verdict = "FAILED" if run.returncode else "ok"
    print(f"{verdict:6} {path.name} ({time.monotonic() - start:.0f} s)", flush=True)
    if run.returncode:
        print(textwrap.indent(run.stdout, "    "))
    return not run.returncode


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["--here"]:
        path = Path(arguments[1])
        {".ipynb": run_notebook, "": run_docstrings}.get(path.suffix, run_page)(path)
        return 0
    patterns = ("README.md", "docs/*.md", "notebooks/*.ipynb")
    everything = [path for pattern in patterns for path in sorted(ROOT.glob(pattern))]
    everything += [ROOT / "porkchop", ROOT / "kernels" / "porkchop_kernels"]
    results = [passes(path) for path in [Path(name).resolve() for name in arguments] or everything]
    print(f"examples: {results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
