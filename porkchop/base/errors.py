"""The package's error and warning. Their messages keep the arguments they mention as data.

The command line uses this to print `--step` where Python prints `step`.
"""

import contextlib
import difflib
import importlib
import re
import string
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from types import FrameType, ModuleType
from typing import NamedTuple, Self, cast

from porkchop.base.characters import encodable, escaped


class Argument(NamedTuple):
    """A mention of an argument: its name, its name with a value, or only a value to give it."""

    name: str
    value: object = None
    named: bool = True

    def __str__(self) -> str:
        if self.value is None:
            return self.name
        return f"{self.name}={self.value!r}" if self.named else repr(self.value)


class Keyword(Argument):
    """An argument that the reader is told to give, written in Python as `name=`."""

    def __str__(self) -> str:
        return f"{self.name}="


class Message(str):
    """The text of a message for Python users, which also records the arguments in it."""

    parts: tuple[str | Argument, ...]

    def __new__(cls, *parts: str | Argument) -> Self:
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = tuple(each for part in parts for each in getattr(part, "parts", [part]))
        return message

    def __getnewargs__(self) -> tuple[str | Argument, ...]:  # type: ignore[override]
        return self.parts

    def worded(self, spell: Callable[[Argument], str]) -> str:
        """The text, with each argument as `spell` writes it."""
        return "".join(spell(part) if isinstance(part, Argument) else part for part in self.parts)


def say(template: str, /, **values: object) -> Message:
    """Fill in a template as `str.format` does. A field that `values` lacks names an argument.

    `{name=}` writes it with its equals sign. The template must be a constant, so that users' text
    is never read as one.

    >>> say("{step} must be positive, not {given!r}. Try {good}.", given=0, good=arg("step", 1))
    'step must be positive, not 0. Try step=1.'
    """
    formatter = string.Formatter()
    parts: list[str | Argument] = []
    for text, field, style, conversion in formatter.parse(template):
        parts.append(text)
        if field is None:
            continue
        mention = Keyword(field[:-1]) if field.endswith("=") else Argument(field)
        value = formatter.convert_field(values.get(field, Message(mention)), conversion)
        parts.append(value if isinstance(value, Message) else format(value, style or ""))
    return Message(*parts)


def arg(name: str, value: object = None) -> Message:
    """An argument, as `step` or `step=1`. A name that is a `Message` already stays as it is."""
    return name if isinstance(name, Message) else Message(Argument(name, value))


def example(name: str, value: object) -> Message:
    """A value as it would be given to the argument `name`, such as `(400, 33000)`."""
    return Message(Argument(str(name), value, named=False))


class _Report(Exception):
    """Its text may come from `say`, and then keeps the arguments that it mentions."""

    def __str__(self) -> str:
        """Safe to print, whatever a file's name holds."""
        return encodable(escaped(super().__str__(), kept="\n"), sys.stdout)

    @property
    def message(self) -> Message:
        return Message(*(part if isinstance(part, str) else str(part) for part in self.args))

    @property
    def arguments(self) -> tuple[str, ...]:
        """The names of the arguments that the message mentions."""
        return tuple(dict.fromkeys(p.name for p in self.message.parts if isinstance(p, Argument)))


class PorkchopError(_Report, ValueError):
    """The error raised for bad input, or for a question that has no answer.

    It is a ``ValueError``. Its message gives the cause and says what would work. In a grid or a
    batch, a problem with no answer gives NaN and a ``Status`` instead.

    Examples
    --------
    >>> import porkchop as pc
    >>> try:
    ...     pc.lambert([7000, 0, 0], [0, 9000, 0], -60, "earth")
    ... except pc.PorkchopError as error:
    ...     print(error)
    tof must be positive, not -60.0.
    """


class PorkchopWarning(_Report, UserWarning):
    """The warning given when there is a result, but it may be inaccurate or incomplete.

    It is a ``UserWarning``, so Python's warning filters can hide it or turn it into an error.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", PorkchopWarning)
    """


def warn(message: str) -> None:
    """Issue a `PorkchopWarning` that points at the user's line."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "porkchop":
        level, frame = level + 1, frame.f_back
    warnings.warn(PorkchopWarning(message), stacklevel=level)


class _ThreadFilter:
    """A pattern for a warning filter. It matches only in one thread, and records its matches."""

    def __init__(self, pattern: str) -> None:
        self.pattern = pattern
        self.thread: int | None = threading.get_ident()
        self.caught: list[str] = []

    def match(self, text: str) -> bool:
        if found := threading.get_ident() == self.thread and re.match(self.pattern, text):
            self.caught.append(text)
        return bool(found)


@contextlib.contextmanager
def muffled(pattern: str, category: type[Warning] = Warning) -> Iterator[list[str]]:
    """Hide this thread's warnings that start with `pattern`, and yield a list that collects them.

    `warnings.catch_warnings` swaps global settings, which two threads then fail to put back.
    """
    matcher, filters = _ThreadFilter(pattern), cast(list[object], warnings.filters)
    entry = ("ignore", matcher, category, None, 0)
    filters.insert(0, entry)
    try:
        yield matcher.caught
    finally:
        matcher.thread = None  # Disables it in any copy of the filters too.
        with contextlib.suppress(ValueError):
            filters.remove(entry)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The text ` Did you mean 'mars'?` for the nearest choice, or nothing if none is near."""
    by_key = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.casefold(), by_key, n=1)
    return f" Did you mean {by_key[nearest[0]]!r}?" if nearest else ""


def shown(value: object) -> str:
    """A value that a user gave, on one short line."""
    return " ".join(repr(value).split())[:60]


def refusal(template: str, /, **values: object) -> PorkchopError:
    """An error with a message from a template, as for `say`."""
    return PorkchopError(say(template, **values))


def must_be(name: str, demand: str, given: object, hint: str = "") -> PorkchopError:
    """The error for a bad argument, such as "step must be positive, not 0.", then any hint."""
    return PorkchopError(Message(arg(name), f" must be {demand}, not {shown(given)}.{hint}"))


def fault(name: str, cause: str) -> PorkchopError:
    """An error whose message is an argument's name followed by `cause`."""
    return PorkchopError(Message(arg(name), " ", cause, "."))


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional module, or say which extra provides it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise PorkchopError(
            f"{purpose} needs {module}, from porkchop-engine's '{extra}' extra: "
            f"run pip install '.[{extra}]' in the project's folder."
        ) from error
