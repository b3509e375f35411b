"""Messages that keep the arguments they mention as data, so that a command can name its flags."""

import string
from collections.abc import Callable
from typing import NamedTuple, Self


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
    """An argument that the reader is told to give, which Python words as `name=`."""

    def __str__(self) -> str:
        return f"{self.name}="


class Message(str):
    """Text as Python words it, which remembers the arguments in it."""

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

    `{name=}` words it with its equals sign. The template must be a constant, so that users' text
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
