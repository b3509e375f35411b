"""The .npz format of a grid, as docs/saved-results.md defines it.

Every later release must read every version. Versions 1 and 2 differ only in which of a cell's
several arcs its values belong to, and version 3 adds manoeuvres, bodies' own constants,
elliptical parking orbits, lunar transfers, launchers and the user's own quantities. A grid is
written in the oldest version that is true of it.
"""

import contextlib
import json
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from porkchop.base.aliases import Array, Floats
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.errors import PorkchopError, say
from porkchop.base.files import PathLike
from porkchop.base.memory import require_memory
from porkchop.base.progress import progress_bar
from porkchop.base.threads import thread_count
from porkchop.io.about import (
    describe,
    is_extended,
    own_quantities,
    saved_grid,
    saved_mission,
    with_saved_quantities,
)
from porkchop.io.archive import Reader, write_arrays
from porkchop.model.cells import Solved
from porkchop.model.dsm.layout import FIELDS
from porkchop.model.lattice import Lattice
from porkchop.model.own_quantities import FromArray, from_array
from porkchop.model.quantities import OwnQuantity
from porkchop.search.grid import Grid
from porkchop.text.strict_json import plain
from porkchop_kernels.status import OK, Status

FORMAT = "porkchop-grid"
VERSION = 3
ZIP_MAGIC = b"PK\x03\x04"
DATES, FLOATS = "<M8[us]", "<f8"


def write_npz(grid: Grid, path: Path) -> None:
    """Write all that `load` needs to give every field back with no ephemeris."""
    lattice = grid.lattice
    origins = lattice.origins[:, lattice.rows[:, 0]]
    earth_sun = lattice.read_earth_sun(grid.mission)
    one_arc = grid.cheapest_only or len(grid.mission.solutions) == 1
    version = 3 if is_extended(grid) else 1 if one_arc else 2
    about = describe(grid) | (
        {"cheapest_only": True} if version == 3 and grid.cheapest_only else {}
    )
    arrays = {
        "format": np.array(FORMAT),
        "format_version": np.array(version, np.int64),
        "about": np.array(json.dumps(plain(about), indent=2)),
        "depart": to_datetime(origins[0]),
        "origin_states": origins[1:].T,
        "arrive": to_datetime(lattice.targets[0]),
        "target_states": lattice.targets[1:].T,
        "earth_positions": earth_sun[:3].T,
        "sun_positions": earth_sun[3:].T,
        "c3": grid["c3"],
        "vinf_arrive": grid.cells(slice(None)).solved.vinf_arrive,
        "status": grid.status,
    }
    if lattice.tof is not None:
        arrays |= {"tof_seconds": lattice.tof, "first_arrival": lattice.rows[:, 1]}
    if grid.mission.dsm:
        arrays["paths"] = lattice.read_paths(grid.mission)
    write_arrays(path, arrays | _own_arrays(grid))


def _own_arrays(grid: Grid) -> dict[str, Array]:
    """The arrays that were assigned, and the values of functions, which a file cannot hold."""
    arrays: dict[str, Array] = {}
    for place, quantity in enumerate(own_quantities(grid.mission)):
        if isinstance(given := quantity.formula, FromArray):
            values, solutions = given.values, given.solutions
        elif not quantity.text:
            values, solutions = grid[quantity.name], grid.solutions()
        else:
            continue
        arrays[f"quantity{place}"] = values.astype(np.float64)
        arrays |= {} if solutions is None else {f"quantity{place}_arcs": solutions}
    return arrays


def load(path: PathLike, *, threads: int | None = None) -> Grid:
    """Read a grid that ``Grid.save`` wrote as a ``.npz`` file. No ephemeris is needed.

    Parameters
    ----------
    path
        The ``.npz`` file.
    threads
        The number of threads for later work on the grid. The default is one for each core.

    Returns
    -------
    Grid
        The grid, with its objective and limits. Its ``provenance`` names the files and versions
        that made it.

    Raises
    ------
    PorkchopError
        If the file is incomplete, damaged, not a saved grid, in a newer format, or too large for
        the free memory.

    Examples
    --------
    >>> import porkchop as pc
    >>> pc.sweep("earth", "mars", 2026).save("mars.npz")
    >>> round(pc.load("mars.npz").best("c3").c3, 1)
    9.2
    """
    thread_count(threads)
    source = Path(path).expanduser()
    _check_is_archive(source)
    with _faults_as_damage(source):
        archive = zipfile.ZipFile(source)
    size = sum(member.file_size for member in archive.infolist())
    with archive, progress_bar("Loading", size) as advance:
        reader = Reader(archive, advance)
        version = _check_format(reader, source)
        require_memory(size, f"{source} is too large: it", say("Sweep with a larger {step}."))
        with _faults_as_damage(source):
            return _read_grid(reader, version, threads)


@contextlib.contextmanager
def _faults_as_damage(source: Path) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # Damage can surface as almost any error of zipfile, NumPy or JSON.
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        cause = " ".join(cause.split()).rstrip(".")[:160] or "it ends too soon"
        raise PorkchopError(f"{source} is damaged ({cause}). Copy or save it again.") from error


def _check_is_archive(source: Path) -> None:
    try:
        if not source.is_file():
            cause = "it is not an ordinary file" if source.exists() else "there is no such file"
            raise PorkchopError(
                f"Cannot read {source}: {cause}. Give the path of a saved grid (.npz)."
            )
        with source.open("rb") as file:
            start = file.read(len(ZIP_MAGIC))
    except OSError as error:
        raise PorkchopError(f"Cannot read {source}: {error.strerror}.") from error
    if not ZIP_MAGIC.startswith(start):
        raise _not_a_grid(source)
    if not zipfile.is_zipfile(source):
        raise PorkchopError(f"{source} is cut short: its end is missing. Copy or save it again.")


def _check_format(reader: Reader, source: Path) -> int:
    ours = False
    with _faults_as_damage(source), contextlib.suppress(ValueError):
        ours = reader.text("format") == FORMAT
    if not ours:
        raise _not_a_grid(source)
    with _faults_as_damage(source):
        version = int(reader.array("format_version", "<i8", ()))
        _expect(version > 0, f"there is no format version {version}")
    if version > VERSION:
        raise PorkchopError(
            f"{source} is in a newer format (version {version}) than this release reads "
            f"(up to {VERSION}). Upgrade porkchop-engine."
        )
    return version


def _not_a_grid(source: Path) -> PorkchopError:
    return PorkchopError(
        f"{source} is not a saved porkchop grid. Only a .npz from grid.save or "
        "'porkchop sweep -o' can be read back."
    )


def _read_grid(reader: Reader, version: int, threads: int | None) -> Grid:
    about = json.loads(reader.text("about"))
    shape = reader.shape("c3")
    _expect(len(shape) == 2 and min(shape) > 0, "c3 is not a grid")
    lattice = _read_lattice(reader, *shape)
    c3, vinf_arrive = (reader.array(name, FLOATS, shape) for name in ("c3", "vinf_arrive"))
    status = reader.array("status", "u1", shape)
    if (mission := saved_mission(about)).dsm:
        layout = len(mission.revolutions), FIELDS, *shape
        lattice.keep_paths(mission, reader.array("paths", FLOATS, layout))

    def of_array(name: str, place: object) -> OwnQuantity:
        stored, arcs = f"quantity{place}", f"quantity{place}_arcs"
        values = reader.array(stored, FLOATS, shape)
        flags = about["quantities"][place]["flag"]
        solutions = reader.array(arcs, "<i4", shape) if arcs in reader else None
        return from_array(name, values != 0 if flags else values, lattice, solutions)

    mission = with_saved_quantities(mission, about, of_array)
    _expect(reader.is_unchanged(), "it was changed after it was saved")
    _expect(status.max() <= max(Status), "a status is unknown")
    ok = status == OK
    for valid in (np.isfinite(c3) if mission.planet_end == "origin" else c3 >= 0, vinf_arrive >= 0):
        _expect(np.array_equal(valid, ok), "its values do not match their status")
    solved = Solved(c3, vinf_arrive, status)
    return saved_grid(
        about,
        mission,
        lattice,
        solved,
        cheapest_only=version == 1 or bool(about.get("cheapest_only")),
        threads=threads,
    )


def _read_lattice(reader: Reader, height: int, width: int) -> Lattice:
    """The kernels do not check their indices, so every one is checked here."""
    by_flight_time = "tof_seconds" in reader
    count = next(iter(reader.shape("arrive")), 0) if by_flight_time else width
    origins = _read_states(reader, "depart", "origin_states", height)
    targets = _read_states(reader, "arrive", "target_states", count)
    earth_sun = [reader.array(f"{name}_positions", FLOATS, (count, 3)) for name in ("earth", "sun")]
    rows = np.zeros((height, 2), np.int64)
    rows[:, 0] = np.arange(height)
    tof = None
    if by_flight_time:
        tof = reader.array("tof_seconds", FLOATS, (width,))
        rows[:, 1] = starts = reader.array("first_arrival", "<i8", (height,))
        _expect(0 <= starts.min() <= starts.max() <= count - width, "first_arrival is out of range")
    lattice = Lattice(origins, targets, rows, width, tof, np.hstack(earth_sun).T.copy())
    for axis in (lattice.depart, lattice.second_axis):
        _expect(np.isfinite(axis).all() and (np.diff(axis) > 0).all(), "an axis is out of order")
    return lattice


def _read_states(reader: Reader, dates: str, states: str, count: int) -> Floats:
    table = np.empty((7, count))
    table[0] = to_seconds(reader.array(dates, DATES, (count,)), dates)
    table[1:] = reader.array(states, FLOATS, (count, 6)).T
    return table


def _expect(condition: bool | np.bool_, fault: str) -> None:
    if not condition:
        raise ValueError(fault)
