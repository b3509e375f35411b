"""Write the command-line reference: a page for each command, from its `OPTIONS` and docstring."""

import importlib
import inspect
import re
from collections import defaultdict
from pathlib import Path
from types import ModuleType

from builder.pages import toctree
from porkchop.cli.app import COMMANDS
from porkchop.cli.options import Option


def write(sources: Path) -> str:
    """Write the pages, and return the table that lists them."""
    (sources / "commands").mkdir(parents=True)
    rows = ["| Command | Does |", "|---|---|"]
    for name in COMMANDS:
        module = importlib.import_module(f"porkchop.cli.{name}")
        (sources / "commands" / f"{name}.md").write_text(_page(name, module), encoding="utf-8")
        summary = module.command.__doc__.partition("\n")[0]
        rows.append(f"| [`{name}`](commands/{name}.md) | {_markdown(summary)} |")
    return "\n".join([*rows, toctree([f"{name} <commands/{name}>" for name in COMMANDS])])


def _page(name: str, module: ModuleType) -> str:
    paragraphs = inspect.cleandoc(module.command.__doc__).split("\n\n")
    examples = [text for text in paragraphs if text.startswith("porkchop ")]
    arguments = [option for option in module.OPTIONS if not option.usage.startswith("-")]
    words = [option.usage if option.required else f"[{option.usage}]" for option in arguments]
    parts = [f"# porkchop {name}", _code("text", " ".join(["porkchop", name, *words, "[OPTIONS]"]))]
    parts += [_markdown(text) for text in paragraphs if text not in examples]
    parts += [_code("bash", text) for text in examples]

    sections = defaultdict(list)
    for option in module.OPTIONS:
        sections["Arguments" if option in arguments else option.heading].append(_entry(option))
    for heading in sorted(sections, key=lambda heading: heading == "Options"):
        parts += [f"## {heading}", *sections[heading]]
    return "\n\n".join(parts) + "\n"


def _entry(option: Option) -> str:
    usage = re.sub(r" (?=-)|/(?=--)", ", ", option.usage)
    required = " Required." if option.required and usage.startswith("-") else ""
    return f"`{usage}`\n: {_markdown(option.text)}{required}"


def _code(language: str, text: str) -> str:
    return f"```{language}\n{text}\n```"


def _markdown(text: str) -> str:
    """Help is plain text, in which a star or a bracket is only itself."""
    return re.sub(r"(?<![\w'-])--[a-z][\w-]*", r"`\g<0>`", re.sub(r"[\\`*_<\[|]", r"\\\g<0>", text))
