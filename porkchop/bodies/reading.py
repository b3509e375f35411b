"""Opening a file of any supported kind, recognised by its content."""

import functools
import os
import re
import time
from pathlib import Path

from porkchop.base.constants import PLANETS, Planet
from porkchop.base.errors import PorkchopError, shown, suggestion, warn
from porkchop.base.files import PathLike
from porkchop.bodies.naif import naif_id
from porkchop.bodies.readers.decoding import Text, read_text
from porkchop.bodies.readers.delimited import read_delimited
from porkchop.bodies.readers.element_rows import Orbits
from porkchop.bodies.readers.horizons import SIGNS, StateTable, read_horizons
from porkchop.bodies.readers.mpc import read_mpc
from porkchop.bodies.readers.records import read_json
from porkchop.bodies.readers.ruled import read_ruled
from porkchop.bodies.spk.kernel import SIGNATURES, Kernel

Contents = Kernel | list[StateTable] | Orbits

# A file's time stamp may be this coarse, so one that is newer could change again unnoticed.
SETTLED_SECONDS = 2.0
FILES_KEPT = 8


def read(path: PathLike, center: str | int | None = None) -> Contents:
    """What the file holds. It is parsed once for as long as it stays the same.

    Typed elements do not say what they are about, so are taken to be about `center`.
    """
    code = None if center is None else naif_id(center)
    about = next((each for each in PLANETS.values() if each.naif_id == code), PLANETS["sun"])
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise PorkchopError(f"Cannot read {shown(path)}; give the path of a file.")
    file = Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises for an unknown user)
    try:
        status = file.stat()
        if file.is_file() and time.time() - status.st_mtime > SETTLED_SECONDS:
            version = (status.st_ino, status.st_ctime_ns, status.st_mtime_ns, status.st_size)
            contents, notes = _read_once(file.absolute(), about, version)
        else:
            contents, notes = _read(file.absolute(), about)
    except FileNotFoundError:
        near = suggestion(file.name, (each.name for each in file.parent.glob("*")))
        raise PorkchopError(f"There is no file {str(path)!r}.{near}") from None
    except OSError as error:
        raise PorkchopError(f"Cannot read {str(path)[:200]!r}: {error.strerror}.") from error
    for note in notes:
        warn(note)
    return contents


@functools.lru_cache(maxsize=FILES_KEPT)
def _read_once(path: Path, center: Planet, version: object) -> tuple[Contents, list[str]]:
    return _read(path, center)


def _read(path: Path, center: Planet) -> tuple[Contents, list[str]]:
    with path.open("rb") as file:
        if file.peek(8).startswith(SIGNATURES):
            return Kernel(path), []
        text = read_text(file, path.name)
    return _parse(text, center), text.notes


def _parse(text: Text, center: Planet) -> list[StateTable] | Orbits:
    head = text.head()
    if re.match(r'(\s*//.*\n)*\s*(\{|\[\s*[{\[\]"])', head):
        return read_json(text)
    # Elements under Horizons' header have its centre and frame, so are never a typed table.
    if "$$SOE" not in head and "Center body name" not in head:
        orbits = read_mpc(text) or read_ruled(text) or read_delimited(text, center)
        if orbits:
            return orbits
    if SIGNS.search(head):
        return read_horizons(text)
    if re.match(r"\s*<(!doctype|html)", head, re.IGNORECASE):
        raise text.error("it is a web page; save the results themselves, with the download link")
    raise text.error(
        "it is not an SPK kernel, a Horizons table, a Small-Body Database or MPC file, or a CSV "
        "with a header such as name,a,e,i,raan,argp,M,epoch; give one of those"
    )
