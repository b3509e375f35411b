"""The layout of `--help`: plain text, with options under headings and examples ready to copy."""

import inspect
from collections import defaultdict
from typing import TYPE_CHECKING

import typer
from typer.core import TyperArgument, TyperOption

from porkchop.cli.output import print_text

if TYPE_CHECKING:
    from typer._click import Command, Context, HelpFormatter


def write_help(command: "Command", ctx: "Context", formatter: "HelpFormatter") -> None:
    """Print the help of a command, or of the group of them, and end the command."""
    arguments = [param for param in command.params if isinstance(param, TyperArgument)]
    options = [param for param in command.get_params(ctx) if isinstance(param, TyperOption)]
    subcommands = getattr(command, "commands", {})
    names = [f"{param.metavar}" if param.required else f"[{param.metavar}]" for param in arguments]
    usage = "COMMAND ..." if subcommands else " ".join([*names, "[OPTIONS]"])
    formatter.write_usage(ctx.command_path, usage)

    paragraphs = inspect.cleandoc(command.help or "").split("\n\n")
    examples = [text for text in paragraphs if text.lstrip().startswith("porkchop ")]
    for text in paragraphs:
        if text not in examples:
            formatter.write_paragraph()
            formatter.write_text(text)

    sections = defaultdict(list)
    for name, subcommand in subcommands.items():
        sections["Commands"].append((name, (subcommand.help or "").partition("\n")[0]))
    for argument in arguments:
        sections["Arguments"].append((f"{argument.metavar}", argument.help or ""))
    for option in sorted(options, key=lambda option: option.rich_help_panel in (None, "Options")):
        flags = ", ".join(sorted(option.opts, key=len) + option.secondary_opts)
        text = f"{option.help} Required." if option.required else f"{option.help}"
        row = flags if option.is_flag else f"{flags} {option.metavar}", text
        sections[option.rich_help_panel or "Options"].append(row)
    for heading, rows in sections.items():
        with formatter.section(heading):
            formatter.write_dl(rows, col_max=22)

    if examples:
        with formatter.section("Examples"):
            for line in inspect.cleandoc("\n" + "\n".join(examples)).splitlines():
                formatter.write(_continued(f"  {line}", formatter.width) + "\n")
    print_text(formatter.getvalue().rstrip("\n"))  # Typer's own printing fails on some encodings.
    raise typer.Exit


def _continued(line: str, width: int) -> str:
    """A command, broken as a shell allows before the first option that would not fit."""
    cut = line.rfind(" --", 0, width - 1)
    return line if len(line) <= width or cut < 0 else f"{line[:cut]} \\\n     {line[cut:]}"
