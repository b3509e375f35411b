"""Copy the Markdown pages into one folder for Sphinx, with the files that they link to.

The pages are written to be read in the repository. What only Sphinx understands is added here.
"""

import os
import re
import shutil
from collections.abc import Mapping
from pathlib import Path

TOP_PAGES = "README.md", "CONTRIBUTING.md"
GENERATED = "<!-- The site puts the generated reference here. -->"
CODE_OR_LINK = re.compile(
    r'^ *```.*?^ *```|`[^`\n]*`|(?:(?<=\]\()|(?<=src=")|(?<=href="))(?!\w+:)(?P<path>[^)"#\s]+)',
    re.MULTILINE | re.DOTALL,
)
TITLED_FENCE = re.compile(r'^( *)```\w+ title="([^"]+)"', re.MULTILINE)


def copy(root: Path, sources: Path, generated: Mapping[str, str]) -> list[str]:
    """Copy every page, with its `generated` text if it has one, and return what is wrong."""
    problems: list[str] = []
    for page in [*(root / name for name in TOP_PAGES), *sorted(root.glob("docs/*.md"))]:
        text = _with_links_moved(page, root, sources, problems)
        text = TITLED_FENCE.sub(r"\1```{code-block} text\n\1:caption: \2", text)
        if page.name in generated:
            text = text.replace(GENERATED, generated[page.name])
        if page.name == "index.md":
            text += _contents(text)
        (sources / page.name).write_text(text, encoding="utf-8")
    return problems


def toctree(entries: list[str], caption: str = "") -> str:
    """Put pages into the sidebar."""
    options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
    return "\n".join(["", "```{toctree}", *options, "", *entries, "```", ""])


def _with_links_moved(page: Path, root: Path, sources: Path, problems: list[str]) -> str:
    def move(match: re.Match[str]) -> str:
        if not match["path"]:
            return match[0]
        target = Path(os.path.normpath(page.parent / match["path"]))
        if not (target.is_file() and target.is_relative_to(root)):
            problems.append(f"{page.name} links to {match[0]}, which is no file in the repository.")
            return match[0]
        place = target.relative_to(root).as_posix().removeprefix("docs/")
        if target.suffix != ".md":
            (sources / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(target, sources / place)
        return place

    return CODE_OR_LINK.sub(move, page.read_text(encoding="utf-8"))


def _contents(index: str) -> str:
    """The sidebar: the index's headings, each with the pages that its list's items start with."""
    trees = []
    for section in index.split("\n## ")[1:]:
        links = re.findall(r"^- \[([^\]]+)\]\(([^)]+)\.md\)", section, re.MULTILINE)
        if links:
            entries = [f"{title} <{page}>" for title, page in links]
            trees.append(toctree(entries, caption=section.partition("\n")[0]))
    return "".join(trees)
