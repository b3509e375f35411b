"""Opening a file of any supported kind, recognised by its content, or a table in memory."""

import functools
import os
import re
import time
import zlib
from dataclasses import replace
from pathlib import Path

from porkchop.base.errors import PorkchopError, must_be, say, shown, suggestion, warn
from porkchop.bodies.protocol import Source
from porkchop.bodies.readers.astropy_tables import (
    VOTABLE_SIGNS,
    is_table,
    read_ascii,
    read_votable,
    table_cells,
)
from porkchop.bodies.readers.central import known_center
from porkchop.bodies.readers.decoding import Text, read_text
from porkchop.bodies.readers.delimited import read_delimited
from porkchop.bodies.readers.element_rows import Orbits
from porkchop.bodies.readers.headed_cells import HeadedCells
from porkchop.bodies.readers.headed_orbits import read_orbits
from porkchop.bodies.readers.headed_states import read_states
from porkchop.bodies.readers.headings import gives_states
from porkchop.bodies.readers.horizons import SIGNS, read_horizons
from porkchop.bodies.readers.jpl_lists import read_jpl_list
from porkchop.bodies.readers.mpc import read_mpc
from porkchop.bodies.readers.orbfit import OEF_SIGNS, read_oef
from porkchop.bodies.readers.orbit_messages import OEM_SIGNS, read_oem
from porkchop.bodies.readers.records import is_records, read_json, read_records
from porkchop.bodies.readers.state_table import Tables
from porkchop.bodies.readers.statements import Asked
from porkchop.bodies.readers.unsupported import refuse_unsupported
from porkchop.bodies.spk.kernel import SIGNATURES, Kernel

Contents = Kernel | Tables | Orbits

# A file's time stamp may be this coarse, so one that is newer could change again unnoticed.
SETTLED_SECONDS = 2.0
FILES_KEPT = 8


class OwnFrameError(PorkchopError):
    """A frame was given for a file whose format always says its own."""


def read(path: Source, center: str | int | None = None, frame: str | None = None) -> Contents:
    """What a file or a table holds. A file is parsed once for as long as it stays the same.

    `center` and `frame` are those of a table that does not say.
    """
    if not isinstance(frame, str | None):
        raise must_be("frame", "'ecliptic' or 'icrf'", frame)
    # Without a frame only elements use the centre, so None and "sun" share one reading.
    center = None if center is None else str(center)
    asked = Asked(center if frame else known_center(center).name, frame)
    contents, notes = _in_memory(path, asked) if is_in_memory(path) else _in_file(path, asked)
    for note in notes:
        warn(note)
    return contents


def is_in_memory(what: object) -> bool:
    """Whether it is an astropy table, a pandas frame, or records such as astroquery's."""
    return is_table(what) or is_records(what)


def kind_of(contents: Kernel | Tables) -> str:
    """Such as "an SPK kernel"."""
    return "an SPK kernel" if isinstance(contents, Kernel) else f"a {contents[0][0].format}"


def _in_memory(table: object, asked: Asked) -> tuple[Contents, list[str]]:
    text = Text("table", b"", [])
    cells = table_cells(text, table) if is_table(table) else read_records(text, table)
    contents = _interpret(cells, asked)
    bodies = contents if isinstance(contents, list) else contents.tables
    for segments in bodies:  # Two bodies of one name and source would be taken for the same.
        source = f"table {zlib.crc32(segments[0].states.tobytes()):08x}"
        segments[:] = [replace(each, source=source) for each in segments]
    return contents, text.notes


def _in_file(path: object, asked: Asked) -> tuple[Contents, list[str]]:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise PorkchopError(f"Cannot read {shown(path)}; give the path of a file, or a table.")
    file = Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises for an unknown user)
    try:
        status = file.stat()
        if file.is_file() and time.time() - status.st_mtime > SETTLED_SECONDS:
            version = (status.st_ino, status.st_ctime_ns, status.st_mtime_ns, status.st_size)
            return _read_once(file.absolute(), asked, version)
        return _read(file.absolute(), asked)
    except FileNotFoundError:
        near = suggestion(file.name, (each.name for each in file.parent.glob("*")))
        raise PorkchopError(f"There is no file {str(path)!r}.{near}") from None
    except OSError as error:
        raise PorkchopError(f"Cannot read {str(path)[:200]!r}: {error.strerror}.") from error


@functools.lru_cache(maxsize=FILES_KEPT)
def _read_once(path: Path, asked: Asked, version: object) -> tuple[Contents, list[str]]:
    return _read(path, asked)


def _read(path: Path, asked: Asked) -> tuple[Contents, list[str]]:
    with path.open("rb") as file:
        text = None if file.peek(8).startswith(SIGNATURES) else read_text(file, path.name)
    found = _parse(text) if text else Kernel(path)
    if isinstance(found, HeadedCells):
        found = _interpret(found, asked)
    elif asked.frame is not None:
        kind = "an MPC file" if isinstance(found, Orbits) else kind_of(found)
        cause = "{file} is {kind}, which has its own frame; leave out {frame=}."
        raise OwnFrameError(say(cause, file=path.name, kind=kind))
    return found, text.notes if text else []


def _interpret(cells: HeadedCells, asked: Asked) -> Tables | Orbits:
    found = read_states(cells, asked) if gives_states(cells.headings) else read_orbits(cells, asked)
    if cells.warning:
        cells.text.notes.append(f"{cells.text.name}: {cells.warning}")
    return found


def _parse(text: Text) -> Tables | Orbits | HeadedCells:
    head = text.head()
    if OEM_SIGNS.search(head):
        return read_oem(text)
    refuse_unsupported(text)
    if re.match(r'(\s*//.*\n)*\s*(\{|\[\s*[{\[\]"])', head):
        return read_json(text)
    if re.match(r"\s*<(!doctype html|html)", head, re.IGNORECASE) and "$$SOE" not in head:
        raise text.error("it is a web page; save the results themselves, with the download link")
    head = (text := text.unquoted()).head()
    if VOTABLE_SIGNS.search(head):
        return read_votable(text)
    if cells := read_oef(text) if OEF_SIGNS.search(head) else read_ascii(text):
        return cells
    # Rows under Horizons' header have its centre and frame, so are never a typed table.
    if "$$SOE" not in head and "Center body name" not in head:
        found = read_mpc(text) or read_jpl_list(text) or read_delimited(text)
        if found:
            return found
    if SIGNS.search(head):
        return read_horizons(text)
    raise text.error(
        "it is not an SPK kernel, a Horizons table, an OEM, a Small-Body Database or MPC file, or "
        "a table with a header such as name,a,e,i,raan,argp,M,epoch or date,x,y,z,vx,vy,vz; give "
        "one of those"
    )
