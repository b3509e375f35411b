"""A trajectory as an SPK kernel of type 13: Hermite's polynomials through unequal steps."""

import shutil
import tempfile
from pathlib import Path
from types import ModuleType

import numpy as np

from porkchop.base.errors import PorkchopError, require
from porkchop.bodies.naif import naif_id
from porkchop.bodies.spk.spice import LOCK
from porkchop.io.sampling import POINTS, ascii_text, description, sample
from porkchop.model.trajectory import Trajectory

SPACECRAFT_ID = -999  # NAIF has given it to no mission.
SEGMENT_NAME = 40  # The most characters.


def toolkit() -> ModuleType:
    return require("spiceypy", "spice", "Writing an SPK kernel")


def write_spk(trajectory: Trajectory, path: Path) -> None:
    """Write a segment for each phase, in SPICE's J2000 frame, which is the ICRF."""
    spice, center = toolkit(), naif_id(trajectory.center)
    if center is None:
        raise PorkchopError(
            f"An SPK kernel needs a NAIF id for its centre, and {trajectory.center!r} has none. "
            "Give the orbits their centre as an id, or save an .oem."
        )
    parts = sample(trajectory, icrf=True)
    # A kernel has no place for a body's name, so these two lines give it as Horizons does.
    target = [f"Target body : {ascii_text(trajectory.name)}", f"Target SPK ID : {SPACECRAFT_ID}"]
    # SPICE takes only short paths, and cannot say that a disk is full.
    with tempfile.TemporaryDirectory() as folder, LOCK:
        kernel = Path(folder, "kernel.bsp")
        try:
            handle = spice.spkopn(str(kernel), "porkchop-engine", 0)
            try:
                spice.dafac(handle, [*description(trajectory), *target])
                for title, seconds, states in parts:
                    about = SPACECRAFT_ID, center, "J2000", seconds[0], seconds[-1]
                    name, count = ascii_text(title, SEGMENT_NAME), len(seconds)
                    degree, rows = min(POINTS, 2 * count) - 1, np.ascontiguousarray(states.T)
                    spice.spkw13(handle, *about, name, degree, count, rows, seconds)
            finally:
                spice.dafcls(handle)
        except spice.exceptions.SpiceyError as error:
            raise OSError(f"{error.short} in {folder}, whose disk may be full") from error
        shutil.copyfile(kernel, path)
