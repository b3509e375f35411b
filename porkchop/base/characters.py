"""Making text safe to print: no control characters, and nothing that the encoding lacks."""

import contextlib
import unicodedata
from typing import TextIO

JOINERS = "\u200c\u200d"  # Invisible, but part of the spelling of Persian and other scripts.
PLAIN_SIGNS = {"×": "x", "Δ": "d", "°": " deg", "±": "+/-", "−": "-", "–": "-", "→": "->"}
PLAIN_SIGNS |= {"≤": "<=", "≥": ">=", "∞": "inf"}


def escaped(text: str, kept: str = "") -> str:
    """Escape the control characters in the text, except those in `kept`.

    The surrogates that Python puts in a file name that is not UTF-8 are also escaped.
    """
    if text.isprintable():
        return text
    return "".join(c if c in kept or _is_text(c) else _spelled(c) for c in text)


def encodable(text: str, stream: TextIO | None) -> str:
    """The text, with the nearest plain form of each character that the stream's encoding lacks."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    if _encodes(text, encoding):
        return text
    return "".join(c if _encodes(c, encoding) else _plain(c) for c in text)


def is_terminal(stream: TextIO | None) -> bool:
    """Whether the stream is a terminal. It is False for a closed or missing stream."""
    with contextlib.suppress(AttributeError, ValueError):
        return stream is not None and stream.isatty()
    return False


def _is_text(character: str) -> bool:
    return (
        character.isprintable() or character in JOINERS or unicodedata.category(character) == "Zs"
    )


def _spelled(character: str) -> str:
    return character.encode("unicode_escape").decode()


def _encodes(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeError:
        return False
    return True


def _plain(character: str) -> str:
    """Such as 2 for ², and e for é."""
    parts = unicodedata.normalize("NFKD", character)
    bare = "".join(part for part in parts if not unicodedata.combining(part))
    return PLAIN_SIGNS.get(character, bare if bare.isascii() else _spelled(character))
