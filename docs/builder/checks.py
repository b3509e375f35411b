"""Check the built site: it has every public name and flag, its links work, and it fetches nothing.

What it must hold is read from the package and from `--help`, and not from the generators.
"""

import contextlib
import io
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

import porkchop as pc
import porkchop_kernels
from porkchop.cli import main
from porkchop.cli.app import COMMANDS

Pages = Mapping[Path, BeautifulSoup]
FLAG = re.compile(r"(?<![\w-])--?[a-z][\w-]*")


def problems(site: Path) -> list[str]:
    pages = {
        path: BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
        for path in sorted(site.rglob("*.html"))
    }
    anchors = {path: {tag["id"] for tag in page.find_all(id=True)} for path, page in pages.items()}
    return [
        *_missing_names(set().union(*anchors.values())),
        *_missing_flags(site, pages),
        *_bad_links(pages, anchors),
    ]


def _missing_names(anchors: set[str]) -> Iterator[str]:
    for module in pc, pc.plots, pc.twobody, porkchop_kernels:
        for name in (f"{module.__name__}.{name}" for name in module.__all__):
            if not {name, f"module-{name}"} & anchors:
                yield f"The site has no entry for {name}."


def _missing_flags(site: Path, pages: Pages) -> Iterator[str]:
    for command in COMMANDS:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            main([command, "--help"])
        rows = re.findall(r"^  (-.*?)(?:  |$)", printed.getvalue(), re.MULTILINE)
        terms = pages[site / "commands" / f"{command}.html"].select("article dt")
        listed = {"-h", "--help", *FLAG.findall(" ".join(term.text for term in terms))}
        if not rows:
            yield f"No flags were found in the help of porkchop {command}."
        for flag in sorted(set(FLAG.findall(" ".join(rows))) - listed):
            yield f"The site has no entry for porkchop {command} {flag}."


def _bad_links(pages: Pages, anchors: Mapping[Path, set[str]]) -> Iterator[str]:
    for path, page in pages.items():
        for tag in page.select("[href], [src]"):
            address = tag.get("href") or tag["src"]
            link = urlsplit(address)
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            if link.scheme or link.netloc:
                if tag.name != "a":
                    yield f"{path.name} needs the network for {address}."
            elif not target.is_file() or link.fragment not in {"", *anchors.get(target, ())}:
                yield f"{path.name} has a broken link to {address}."
