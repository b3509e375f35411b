"""The list of commands, and how a command line reaches one."""

import functools
import importlib
import inspect
import os
import re
import traceback
import warnings
from collections.abc import Callable, Container, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer.core import TyperCommand, TyperGroup

import porkchop
from porkchop.base.errors import PorkchopError, PorkchopWarning, arg, refusal
from porkchop.cli.help import write_help
from porkchop.cli.options import Keywords, Option
from porkchop.cli.output import FLAGS, complain, in_flags, print_text
from porkchop.cli.parsing import JOINER, OWN_NAMES, items

if TYPE_CHECKING:
    from typer._click import Context

COMMANDS = (
    "plot",
    "sweep",
    "transfer",
    "windows",
    "survey",
    "tour",
    "tours",
    "routes",
    "bodies",
    "launchers",
    "bench",
)
# What saves memory, in the commands that have these flags.
SMALLER = {
    "--filter": "choose fewer objects with --filter",
    "--step": "use a larger --step or shorter spans",
}


def _print_version(wanted: bool) -> None:
    if wanted:
        print_text(f"porkchop {porkchop.__version__}")
        raise typer.Exit


def _porkchop(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Find and draw launch windows.

    porkchop plot earth mars 2026
    porkchop plot --help
    """


def run(arguments: Sequence[str]) -> None:
    """Run one command line. A mistake in it raises `PorkchopError`."""
    words = list(arguments) or ["--help"]
    app = typer.Typer(cls=_Group, add_completion=False)
    app.callback()(_porkchop)
    # Typer builds every command that it is given, so it gets only the one that will run.
    for name in words[:1] if words[0] in COMMANDS else COMMANDS:
        module = importlib.import_module(f"porkchop.cli.{name}")
        app.command(name, cls=_Command)(_with_options(module.command, module.OPTIONS))
    group = typer.main.get_command(app)
    try:
        with group.make_context("porkchop", words, help_option_names=["--help", "-h"]) as context:
            group.invoke(context)
    except typer.Exit:  # Help or the version has been printed.
        return
    except typer.TyperException as error:
        command = f"porkchop {words[0]}" if words[0] in COMMANDS else "porkchop"
        cause = error.format_message()
        full_stop = "" if cause.endswith((".", "?")) else "."
        raise PorkchopError(f"{cause}{full_stop} See '{command} --help'.") from None


class _Group(TyperGroup):
    format_help = write_help


class _Command(TyperCommand):
    """A command in which an option whose metavar has two words takes up to two values, joined.

    Typer's own pairs cannot repeat or leave out their second value, and they swallow the next
    option when a value is missing.
    """

    format_help = write_help

    @property
    def flags(self) -> dict[str, str]:
        named = (param for param in self.params if param.param_type_name == "option")
        return {flag: p.metavar or "" for p in named for flag in (*p.opts, *p.secondary_opts)}

    def invoke(self, ctx: "Context") -> object:
        # Python's own record of repeats is cleared whenever a library touches the warning filters.
        warn_once = functools.cache(lambda text: complain("warning", text))

        def show_warning(message: Warning | str, *_where: object, **_more: object) -> None:
            text = message.message if isinstance(message, PorkchopWarning) else str(message)
            warn_once(in_flags(text))

        FLAGS.set(self.flags)
        with warnings.catch_warnings():
            warnings.simplefilter("default", PorkchopWarning)
            warnings.showwarning = show_warning
            try:
                return super().invoke(ctx)
            except PorkchopError as error:
                raise PorkchopError(in_flags(error.message)) from error
            except MemoryError as error:
                raise PorkchopError(_out_of_memory(error, self.flags)) from None

    def parse_args(self, ctx: "Context", args: list[str]) -> list[str]:
        flags, rest, positionals = self.flags, args[::-1], 0
        words: list[str] = []
        while rest and rest[-1] != "--":
            words.append(rest.pop())
            flag, attached, _ = words[-1].partition("=")
            positionals += not flag.startswith("-")
            if flags.get(flag) and not attached and rest:
                words.append(rest.pop())
            dated = positionals > 2 or any(word.startswith("--depart") for word in args)
            if " " not in flags.get(flag, "") or not rest:
                continue
            if flag == "--tradeoff":  # Its names look like bodies, and "-c3" like an option.
                second = len(items(words[-1])) == 1 and rest[-1].partition("=")[0] not in flags
            else:
                second = _is_second(rest[-1], flag, positionals < 2, dated)
            if second:
                words[-1] += JOINER + rest.pop()
        return super().parse_args(ctx, words + rest[::-1])


def _out_of_memory(error: MemoryError, flags: Container[str]) -> str:
    """A survey's memory grows with its objects, and any other search's with its dates."""
    traceback.clear_frames(error.__traceback__)  # They hold what filled the memory.
    advice = next((f", or {text}" for flag, text in SMALLER.items() if flag in flags), "")
    return f"Out of memory. Close other programs{advice}."


def _is_second(word: str, flag: str, bodies_to_come: bool, dated: bool) -> bool:
    """Whether the word after an option's first value is its second, and not an argument."""
    if flag == "--parking":  # Its one altitude may be followed by a NAIF id, or by the year.
        is_id = bodies_to_come and re.fullmatch(r"-\d+|\d{1,3}|\d{7,}", word)
        if is_id or (not (dated or bodies_to_come) and re.fullmatch(r"\d{4}", word)):
            return False
    if flag in ("--parking", "--capture"):
        return bool(re.match(r"-?\.?\d[\d.e+,]*$", word))
    is_file = re.search(r"[./][a-zA-Z]", word) and os.access(word, os.F_OK)
    is_body = is_file or not re.search(r"\d", word)  # Every date and time has a digit.
    return not (re.match(r"--|-[a-zA-Z]", word) or (bodies_to_come and is_body))


def _with_options(command: Callable[..., None], options: Sequence[Option]) -> Callable[..., None]:
    """A function for Typer, which calls `command` with the options that were given, each read."""

    def call(**values: object) -> None:
        given = {name: value for name, value in values.items() if value is not None}
        _protect_inputs(given)
        saved_grid = "target" in values and "target" not in given
        OWN_NAMES.set("assign" in given or saved_grid)
        for option in options:
            if option.read and option.name in given:
                given[option.name] = option.read(given[option.name], option.usage.split()[0])
        command(**given)

    parameters = [option.parameter() for option in options]
    call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    call.__doc__ = command.__doc__
    return call


def _protect_inputs(values: Keywords) -> None:
    """Refuse an empty value, as an unset shell variable gives, and an output that is an input."""
    listed = {name: v if isinstance(v, list) else [v] for name, v in values.items()}
    for name, words in listed.items():
        if "" in words and name != "title":
            empty = "The value for {option} is empty: give one, or leave it out."
            raise refusal(empty, option=arg(name))
    outputs: list[Path] = listed.pop("output", [])
    inputs = [word for words in listed.values() for word in words if isinstance(word, str | Path)]
    for output in outputs:
        if any(_same_file(output, word) for word in inputs):
            raise PorkchopError(f"Cannot write {output}: this command reads it. Choose another.")


def _same_file(path: Path, word: str | Path) -> bool:
    try:
        return path.samefile(word)
    except (OSError, ValueError):  # Most words name no file.
        return False
