"""The library's messages name Python arguments. Here those are written as a command's flags."""

import shlex
from collections.abc import Mapping
from contextvars import ContextVar

from porkchop.base.messages import Argument, Message

# The flags of the command that is running, each with its metavar, or "" if it takes no value.
FLAGS: ContextVar[Mapping[str, str]] = ContextVar("flags")
OTHER_NAMES = {"days": "--launch-period"}
SWITCHES = {"prograde=False": "--retrograde", "arrival='fixed'": "--fixed-arrival"}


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
