"""The one error and the one warning that the package raises, and helpers to word them."""

import difflib
import importlib
import sys
import warnings
from collections.abc import Iterable
from types import FrameType, ModuleType

from porkchop.base.messages import Argument, Message, arg


class _Report(Exception):
    """Its text may come from `say`, and then keeps the arguments that it mentions."""

    @property
    def message(self) -> Message:
        return Message(*(part if isinstance(part, str) else str(part) for part in self.args))

    @property
    def arguments(self) -> tuple[str, ...]:
        """The names of the arguments that the message mentions."""
        return tuple(dict.fromkeys(p.name for p in self.message.parts if isinstance(p, Argument)))


class PorkchopError(_Report, ValueError):
    """Bad input, or a question with no answer. The message names the cause and what would work."""


class PorkchopWarning(_Report, UserWarning):
    """A result stands, but there is something to know about it."""


def warn(message: str) -> None:
    """Issue a `PorkchopWarning` that points at the user's line."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "porkchop":
        level, frame = level + 1, frame.f_back
    warnings.warn(PorkchopWarning(message), stacklevel=level)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The text ` Did you mean 'mars'?` for the nearest choice, or nothing if none is near."""
    by_key = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.casefold(), by_key, n=1)
    return f" Did you mean {by_key[nearest[0]]!r}?" if nearest else ""


def shown(value: object) -> str:
    """A value that a user gave, on one short line."""
    return " ".join(repr(value).split())[:60]


def must_be(name: str, demand: str, given: object, hint: str = "") -> PorkchopError:
    """The error for a bad argument, such as "step must be positive, not 0.", then any hint."""
    return PorkchopError(Message(arg(name), f" must be {demand}, not {shown(given)}.{hint}"))


def fault(name: str, cause: str) -> PorkchopError:
    """The error whose sentence starts with an argument's name, and goes on with `cause`."""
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
