"""What the commands print: results on standard output, and all else on standard error."""

import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

from porkchop.cli.flags import in_flags
from porkchop.text.strict_json import to_json

if TYPE_CHECKING:
    from porkchop.base.aliases import Json
    from porkchop.text.printout import Printout

# For an output that is not UTF-8, as a pipe on Windows is not. One letter each keeps the columns.
PLAIN_SIGNS = {"²": "2", "×": "x", "Δ": "d"}


class Result(Protocol):
    """Something with one form for scripts and another for people."""

    def to_dict(self) -> "Json": ...

    def to_text(self) -> str: ...


def show(result: Result, as_json: bool, rows: int | None = None) -> None:
    """Print a result as JSON or as text, in which a table has all its rows or the first `rows`."""
    from porkchop.model.table import Table

    if as_json:
        print_json(result.to_dict())
    elif isinstance(result, Table):
        print_text(text_of(result.printout(rows)))
    else:
        print_text(result.to_text())


def text_of(printout: "Printout") -> str:
    """Its text, with notes that speak of flags."""
    return replace(printout, notes=list(map(in_flags, printout.notes))).text()


def print_json(data: object) -> None:
    """Print strict JSON, in which NaN and infinity are null and dates are ISO text."""
    print(to_json(data), flush=True)


def print_text(text: str) -> None:
    """Print lines for people, whatever the terminal's encoding."""
    from porkchop.text.values import printable

    encoding = sys.stdout.encoding or "utf-8"
    lines = "\n".join(map(printable, text.split("\n")))
    if not all(sign.encode(encoding, "ignore") for sign in PLAIN_SIGNS):
        lines = lines.translate(str.maketrans(PLAIN_SIGNS))
    print(lines.encode(encoding, "replace").decode(encoding), flush=True)


def complain(kind: str, message: str) -> None:
    """Print one line on standard error, such as `error: ...`."""
    from porkchop.text.values import printable

    print(f"{kind}: {printable(' '.join(message.splitlines()))}", file=sys.stderr)
