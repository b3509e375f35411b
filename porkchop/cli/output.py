"""What the commands print: results on standard output, and all else on standard error.

The library's messages name Python arguments. Here those are written as the command's flags.
"""

import contextlib
import errno
import itertools
import shlex
import sys
from collections.abc import Iterable, Mapping
from contextvars import ContextVar
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

import porkchop as pc
from porkchop.base.characters import encodable, escaped
from porkchop.base.errors import Argument, Message, PorkchopError
from porkchop.text.strict_json import json_pieces

if TYPE_CHECKING:
    from porkchop.base.aliases import Json
    from porkchop.text.printout import Printout

# The flags of the command that is running, each with its metavar, or "" if it takes no value.
FLAGS: ContextVar[Mapping[str, str]] = ContextVar("flags")
OTHER_NAMES = {"days": "--launch-period", "executor": "--scheduler"}
SWITCHES = {"prograde=False": "--retrograde", "arrival='fixed'": "--fixed-arrival"}


class Result(Protocol):
    """Something with one form for scripts and another for people."""

    def to_dict(self) -> "Json": ...

    def to_text(self) -> str: ...


def print_result(result: Result, as_json: bool, rows: int | None = None) -> None:
    """Print a result as JSON or as text, in which a table has all its rows or the first `rows`."""
    if as_json and isinstance(result, pc.Table):
        from porkchop.io.json_file import streamed

        print_json(streamed(result, progress=False))
    elif as_json:
        print_json(result.to_dict())
    elif isinstance(result, pc.Table):
        print_text(text_of(result.printout(rows)))
    else:
        print_text(result.to_text())


def text_of(printout: "Printout") -> str:
    """Its text, with notes that speak of flags."""
    return replace(printout, notes=list(map(in_flags, printout.notes))).text()


def print_json(data: object) -> None:
    """Print strict JSON, in which NaN and infinity are null and dates are ISO text."""
    write_output(itertools.chain(json_pieces(data), "\n"))


def print_text(text: str) -> None:
    """Print lines for people, whatever the terminal's encoding."""
    write_output([encodable(escaped(text, kept="\n"), sys.stdout), "\n"])


def write_output(pieces: Iterable[str]) -> None:
    """Write to standard output, or say why that cannot be done."""
    try:
        sys.stdout.writelines(pieces)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = "it is closed" if error.errno == errno.EBADF else error.strerror
        raise PorkchopError(f"Cannot write to standard output: {cause}.") from error


def complain(kind: str, message: str) -> None:
    """Print one line on standard error, such as `error: ...`, if it can be written."""
    line = encodable(escaped(" ".join(message.splitlines())), sys.stderr)
    with contextlib.suppress(OSError):
        print(f"{kind}: {line}", file=sys.stderr)


def in_flags(text: str) -> str:
    """The text, with each argument that it carries as data written as it would be typed."""
    return Message(text).worded(_spelled)


def _spelled(argument: Argument) -> str:
    flags, name = FLAGS.get({}), argument.name
    flag = SWITCHES.get(str(argument)) or OTHER_NAMES.get(name, f"--{name.replace('_', '-')}")
    if flag not in flags:
        return str(argument)
    if argument.value is None or not (metavar := flags[flag]):
        return flag
    value = _typed(argument.value, " " if " " in metavar else "," if "," in metavar else ":")
    return f"{flag} {value}" if argument.named else value


def _typed(value: object, joiner: str) -> str:
    if isinstance(value, tuple | list):
        return joiner.join("" if each is None else _typed(each, joiner) for each in value)
    return str(value).removesuffix(".0") if isinstance(value, float) else shlex.quote(str(value))
