"""From a table with headings to the dated states of each body in it."""

import re
from dataclasses import replace

import numpy as np

from porkchop.base.aliases import Floats, Indices
from porkchop.base.constants import ECLIPTIC_TO_ICRF
from porkchop.base.errors import Message, PorkchopError, say
from porkchop.bodies.bounded import rotated
from porkchop.bodies.naif import naif_id, naif_name
from porkchop.bodies.names import check_name
from porkchop.bodies.readers.headed_cells import HeadedCells, is_dated
from porkchop.bodies.readers.headings import POSITION, VELOCITY, Heading
from porkchop.bodies.readers.number_text import Strings, numbers
from porkchop.bodies.readers.state_table import (
    LARGEST_VALUE,
    PLAIN,
    StateTable,
    Tables,
    implausible,
    name_and_id,
    smooth_runs,
)
from porkchop.bodies.readers.statements import Asked, Setting
from porkchop.bodies.readers.unit_text import unit_size

SOLAR_KM = 3e7  # States that are all farther out than this could be from the Sun.

_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d*)?)?( ?[ap]m)?", re.IGNORECASE)
_UNITS_ADVICE = "put the unit in each column's heading, as in 'x (au)' and 'vx (au/d)'"
_UNPLACED = (
    "it is a table of states that does not state its {lacking}; give both {center=} and {frame=} "
    "('ecliptic' or 'icrf'), or start the file with the lines '# center: sun' and '# frame: "
    "ecliptic'"
)


def read_states(cells: HeadedCells, asked: Asked) -> Tables:
    """The segments of each body. One bad row stops the reading, as it would leave a hole."""
    keys = POSITION + (VELOCITY if any(cells.under[key] for key in VELOCITY) else ())
    for key in (key for key in keys if not cells.under[key]):
        raise cells.error(f"the table of states has no column for {key}; add it")
    cells.check_units(keys)
    times = _time_columns(cells)
    for line, _, reason in sorted(cells.text.skipped)[:1]:
        raise cells.text.error(f"{reason}; correct or remove the row", line)
    if not len(cells.lines):
        raise cells.text.error("it has a header but no rows")
    physical, faults = cells.physical()
    for bad, reason in (each for each in faults if each[0].any()):
        raise _row_error(cells, int(bad.argmax()), reason)
    names, segments = cells.names(), cells.first("segment")
    if any(names) and not all(names):
        raise _row_error(cells, names.index(""), "the name is missing; give every row one")
    bodies: dict[str, list[StateTable]] = {}
    for setting, rows in cells.settings(asked.statements, asked.center).items():
        if isinstance(setting, str):
            raise _row_error(cells, rows[0], setting)
        center = _center(cells, setting, asked)
        seconds = cells.times(times, rows, setting.scale, exact=True)
        for row in rows[np.isnan(seconds)][:1]:
            raise _row_error(cells, row, cells.fault(times[0][0].key or "", row))
        states = _states(cells, rows, keys, setting)
        if setting.center_is_hinted and np.linalg.norm(states[:3], axis=0).min() > SOLAR_KM:
            advice = f"add the line '# center: sun' or '# center: {center}'"
            cause = f", which may be where a flight starts and not the centre; {advice}"
            raise cells.text.error(Message(setting.center_quote, cause))
        runs: dict[tuple[str, str], list[int]] = {}
        for index, row in enumerate(rows.tolist()):
            runs.setdefault((names[row].casefold(), segments[row]), []).append(index)
        for (key, _), run in runs.items():
            name = names[rows[run[0]]] or cells.file_stem()
            check_name(name, f"{cells.text.name} has a name")
            known = {key: np.fmax.reduce(column[rows[run]]) for key, column in physical.items()}
            # A file's name says nothing sure of its body: mars.csv may be a probe's way there.
            called, code = name_and_id(name) if names[0] else (name, None)
            data = center, naif_id(center), seconds[run], states[:, run]
            table = StateTable(cells.text.name, PLAIN, called, code, *data)
            table = replace(table, physical={k: float(v) for k, v in known.items() if v > 0})
            bodies.setdefault(key, []).extend(smooth_runs(table))
    tables = [table for segments in bodies.values() for table in segments]
    own_speeds = keys != POSITION and bool(cells.under["vx"][0][0].unit)
    for cause in filter(None, (implausible(table, own_speeds) for table in tables)):
        raise cells.text.error(f"{cause}; {_UNITS_ADVICE}")
    return list(bodies.values())


def _row_error(cells: HeadedCells, row: int, cause: str) -> PorkchopError:
    if cells.place == "line":
        return cells.text.error(cause, int(cells.lines[row]))
    return cells.text.error(Message(f"in {cells.place} {cells.lines[row]}, ", cause))


def _time_columns(cells: HeadedCells) -> list[tuple[Heading, Strings]]:
    """The one column that dates the rows best, with any column of clock times joined to it."""
    columns = cells.under["epoch"] + cells.under["time"]
    clocks = [each for each in columns if len(each[1]) and _CLOCK.fullmatch(each[1][0])]
    columns = [each for each in columns if not any(each is clock for clock in clocks)]
    if not columns:
        raise cells.error("the table of states has no dates; add a column such as date, jd or mjd")
    heading, dates = next((each for each in columns if is_dated(each[0])), columns[0])
    if clocks and np.isnan(numbers(dates[:1], cells.decimal_commas)).all():
        heading, dates = heading.described(clocks[0][0].unit), dates + " " + clocks[0][1]
    cells.under[heading.key] = [(heading, dates)]
    cells.check_units((heading.key or "",))
    return [(heading, dates)]


def _center(cells: HeadedCells, setting: Setting, asked: Asked) -> str:
    """A search passes its centre to every file, so `center` alone says nothing of the table."""
    center = setting.center or (asked.center if asked.frame else None)
    if not center or not setting.frame:
        unsaid = [("centre", setting.center), ("frame", setting.frame and not asked.frame)]
        lacking = " or ".join(word for word, said in unsaid if not said)
        raise cells.text.error(say(_UNPLACED, lacking=lacking))
    code = naif_id(center)
    return center if code is None or naif_id(naif_name(code)) != code else naif_name(code)


def _states(cells: HeadedCells, rows: Indices, keys: tuple[str, ...], setting: Setting) -> Floats:
    """In km and km/s, in the ICRF."""
    usual = {"length": "au", "speed": "au/d"} if cells.from_astroquery else {}
    units = usual | dict(setting.units)
    length, speed = (
        next((h.unit for key in axes for h, _ in cells.under[key] if h.unit), units.get(kind, ""))
        for axes, kind in ((POSITION, "length"), (VELOCITY, "speed"))
    )
    if keys != POSITION and not speed and unit_size(length or "km", "length") != 1.0:
        cause = f"the positions are in {length}, and the velocities have no unit"
        raise cells.error(f"{cause}; {_UNITS_ADVICE}")
    states = np.empty((len(keys), len(rows)))
    for values, key in zip(states, keys, strict=True):
        values[:] = cells.values(key, rows, length if key in POSITION else speed)
        for index in np.flatnonzero(~(np.abs(values) < LARGEST_VALUE))[:1]:
            huge = f"{key} is not a plausible number"
            cause = cells.fault(key, rows[index]) if np.isnan(values[index]) else huge
            raise _row_error(cells, rows[index], cause)
    return rotated(ECLIPTIC_TO_ICRF, states) if setting.frame == "ecliptic" else states
