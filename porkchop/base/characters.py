"""Text that can steer no terminal or file, and that any output can write."""

import contextlib
import unicodedata
from typing import TextIO

JOINERS = "\u200c\u200d"  # Unseen, but a part of the spelling of Persian and other scripts.
PLAIN_SIGNS = {"×": "x", "Δ": "d", "°": " deg", "±": "+/-", "−": "-", "–": "-", "→": "->"}
PLAIN_SIGNS |= {"≤": "<=", "≥": ">=", "∞": "inf"}


def escaped(text: str, kept: str = "") -> str:
    """The text with its control characters spelled out, but for those that are `kept`.

    So are the marks that stand for the bytes of a name that is not UTF-8.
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
    """False too for a stream that is closed, or that this process lacks."""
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
