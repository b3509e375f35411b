"""A trajectory as a CCSDS Orbit Ephemeris Message (502.0-B-2), in its text form."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from porkchop.base.dates import to_datetime
from porkchop.base.errors import PorkchopError
from porkchop.io.sampling import POINTS, Samples, ascii_text, description, sample
from porkchop.model.trajectory import Trajectory

FIRST_DATE, END_DATE = np.datetime64("0001-01-01"), np.datetime64("10000-01-01")
STATE = "{} " + " ".join(["{: .15e}"] * 6)  # The standard allows 16 digits.


def write_oem(trajectory: Trajectory, path: Path) -> None:
    """Write a segment for each phase, in the ICRF and TDB."""
    if not FIRST_DATE <= trajectory.span[0] <= trajectory.span[1] < END_DATE:
        raise PorkchopError("An OEM holds only the years 1 to 9999. Save a .bsp or a .states.csv.")
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in _lines(trajectory))


def _lines(trajectory: Trajectory) -> Iterator[str]:
    yield "CCSDS_OEM_VERS = 2.0"
    yield from (f"COMMENT {line}" for line in description(trajectory))
    yield f"CREATION_DATE = {np.datetime64('now', 's')}"
    yield "ORIGINATOR = porkchop-engine"
    for part in sample(trajectory, icrf=True):
        yield from _segment(trajectory, part)


def _segment(trajectory: Trajectory, part: Samples) -> Iterator[str]:
    dates = np.datetime_as_string(to_datetime(part.seconds))
    center = "earth barycenter" if trajectory.center == "emb" else trajectory.center
    metadata = {
        "OBJECT_NAME": ascii_text(trajectory.name),
        "OBJECT_ID": "UNKNOWN",  # The standard's word for what has no international designator.
        "CENTER_NAME": ascii_text(center.upper()),
        "REF_FRAME": "ICRF",
        "TIME_SYSTEM": "TDB",
        "START_TIME": dates[0],
        "STOP_TIME": dates[-1],
        "INTERPOLATION": "LAGRANGE",
        "INTERPOLATION_DEGREE": min(POINTS, len(dates)) - 1,
    }
    yield "\nMETA_START"
    yield from (f"{key} = {value}" for key, value in metadata.items())
    yield "META_STOP\n"
    yield f"COMMENT {ascii_text(part.title)}"
    yield from map(STATE.format, dates, *part.states)
