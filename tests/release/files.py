"""The requests behind the files in data/, and what is read from them."""

from pathlib import Path

import porkchop as pc
from tests.release.program import catalog

DATA = Path(__file__).parent / "data"
BENCH = "bench --only grid --threads 1 --json"
SURVEYS = {
    "explicit-tof": {"tof": (60, 540), "where": {"c3": (None, 25)}},
    "default-tof": {},
    "max-revs-c3": {"tof": (200, 900), "max_revs": 1, "minimize": "c3"},
}


def survey(name, **options):
    return pc.survey("earth", catalog(), (2026, 2027), step=4, **SURVEYS[name], **options)


def fields(grid):
    return {name: getattr(grid, name) for name in (*grid.quantities, "status", "mask", "depart")}
