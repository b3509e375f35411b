"""Build the manual as a site in `build/site`, and check it. Any warning is an error.

python docs/build.py
"""

import shutil
import sys
import warnings
from pathlib import Path

from builder import api, checks, commands, pages
from sphinx.cmd.build import build_main

ROOT = Path(__file__).resolve().parent.parent
SOURCES, SITE = ROOT / "build" / "site-sources", ROOT / "build" / "site"


def main() -> int:
    warnings.filterwarnings("error", module="numpydoc")  # Such as for a misspelt section.
    for folder in SOURCES, SITE:
        shutil.rmtree(folder, ignore_errors=True)
    generated = {"api.md": api.write(SOURCES), "command-line.md": commands.write(SOURCES)}
    problems = pages.copy(ROOT, SOURCES, generated)
    folders = ["-c", ROOT / "docs" / "builder", "-d", SOURCES / ".doctrees", SOURCES, SITE]
    if build_main(["--quiet", "--fail-on-warning", *map(str, folders)]):
        problems.append("Sphinx gave the warnings above. Pages in api/ are made from docstrings.")
    if (SITE / "objects.inv").exists():
        problems += checks.problems(SITE)
    print("\n".join(problems) or f"The manual is at {(SITE / 'index.html').as_uri()}")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
