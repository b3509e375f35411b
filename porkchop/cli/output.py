"""What the commands print: results on standard output, and all else on standard error."""

import sys
from typing import Any, Protocol

from porkchop.text.strict_json import to_json

# For an output that is not UTF-8, as a pipe on Windows is not. One letter each keeps the columns.
PLAIN_SIGNS = {"²": "2", "×": "x", "Δ": "d"}


class Result(Protocol):
    """Something with one form for scripts and another for people."""

    def to_dict(self) -> dict[str, Any]: ...

    def to_text(self) -> str: ...


def show(result: Result, as_json: bool) -> None:
    """Print a result as JSON or as a table."""
    if as_json:
        print_json(result.to_dict())
    else:
        print_text(result.to_text())


def print_json(data: Any) -> None:
    """Print strict JSON, in which NaN and infinity are null and dates are ISO text."""
    print(to_json(data), flush=True)


def print_text(text: str) -> None:
    """Print lines for people, whatever the terminal's encoding."""
    encoding = sys.stdout.encoding or "utf-8"
    lines = "\n".join(map(_printable, text.split("\n")))
    if not all(sign.encode(encoding, "ignore") for sign in PLAIN_SIGNS):
        lines = lines.translate(str.maketrans(PLAIN_SIGNS))
    print(lines.encode(encoding, "replace").decode(encoding), flush=True)


def complain(kind: str, message: str) -> None:
    """Print one line on standard error, such as `error: ...`."""
    print(f"{kind}: {_printable(' '.join(message.splitlines()))}", file=sys.stderr)


def _printable(line: str) -> str:
    """Names come from users' files, and a terminal would obey control characters in them."""
    return "".join(letter if letter.isprintable() else "?" for letter in line)
