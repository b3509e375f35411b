"""The problems that the benchmarks solve, always through the public functions."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.bodies.catalog import Catalog, read_catalog
from porkchop.flybys.tours import tours
from porkchop.search.grid import Grid
from porkchop.search.survey.ranking import survey
from porkchop.search.sweep import sweep
from porkchop.search.windows import windows
from porkchop.twobody.aliases import Method
from porkchop.twobody.lambert_problem import METHODS, lambert
from porkchop.twobody.propagation import propagate

DEPART = ("2026-09-01", "2027-01-29")
MARS_ARRIVE = ("2027-03-30", "2028-03-29")
VENUS_ARRIVE = ("2027-03-30", "2029-08-31")  # flights of up to three years
GRAND_TOUR = ("earth", "jupiter", "saturn", "uranus", "neptune")
GRAND_TOUR_DAYS = [(400, 1000), (500, 1500), (1200, 2200), (1000, 1800)]


def mars_grid(side: int, threads: int) -> Grid:
    """Earth to Mars with no revolutions. With a side of 1000 it is the reference grid."""
    shape = (side, side)
    return sweep("earth", "mars", DEPART, MARS_ARRIVE, shape=shape, threads=threads, progress=False)


def venus_grid(side: int, threads: int) -> Grid:
    """Earth to Venus, each cell the cheapest of up to five arcs."""
    spans, shape = (DEPART, VENUS_ARRIVE), (side, side)
    return sweep("earth", "venus", *spans, shape=shape, max_revs=2, threads=threads, progress=False)


def lambert_problems(count: int) -> tuple[Floats, Floats, Floats]:
    """r1, r2 and tof for mu = 1: any directions, radii of 0.5 to 5, ellipses and hyperbolas."""
    rng = np.random.default_rng(1)
    radii = 0.5 * 10 ** rng.random((2, count, 1))
    r1, r2 = radii * _directions(rng, 2, count)
    return r1, r2, radii.mean(axis=0)[:, 0] ** 1.5 * 10 ** rng.uniform(-0.3, 1.2, count)


def classroom_problems(count: int) -> tuple[Floats, Floats, Floats]:
    """Short elliptic arcs, which lie within the domain of every classical method."""
    rng = np.random.default_rng(2)
    r1 = np.tile([1.0, 0.0, 0.0], (count, 1))
    v1 = rng.uniform([-0.2, 0.9, -0.2], [0.2, 1.2, 0.2], (count, 3))
    tof = rng.uniform(0.2, 0.9, count)
    return r1, propagate(r1, v1, tof, 1.0, threads=1)[0], tof


def kepler_problems(count: int) -> tuple[Floats, Floats, Floats]:
    """r, v and dt for mu = 1: a tenth are hyperbolas, and flights last up to a few turns."""
    rng = np.random.default_rng(3)
    radius = 0.5 * 10 ** rng.random((count, 1))
    out, along = _directions(rng, 2, count)
    speed = rng.uniform(0.5, 1.516, (count, 1)) / np.sqrt(radius)
    return radius * out, speed * along, radius[:, 0] ** 1.5 * rng.uniform(-20, 20, count)


def asteroids(count: int) -> Catalog:
    """Made-up near-Earth orbits."""
    ranges = {"a": (0.8, 2.5), "e": (0.05, 0.6), "i": (0, 25)}
    ranges |= dict.fromkeys(("raan", "argp", "M"), (0, 360))
    low, high = np.transpose([*ranges.values()])
    rows = np.random.default_rng(4).uniform(low, high, (count, 6)).tolist()
    records = [dict(zip(ranges, row, strict=True), epoch=DEPART[0]) for row in rows]
    return read_catalog([{"name": f"Rock {n}", **record} for n, record in enumerate(records)])


def _directions(rng: np.random.Generator, *shape: int) -> Floats:
    vectors = rng.normal(size=(*shape, 3))
    units: Floats = vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
    return units


Call = Callable[[int], object]  # does the work on so many threads


def _grids(make: Callable[[int, int], Grid], size: int) -> Call:
    def call(threads: int) -> object:
        grid = make(math.isqrt(size), threads)
        return grid.c3, grid.vinf_arrive

    return call


def _lamberts(method: Method | None, size: int) -> Call:
    problems = classroom_problems(size) if method else lambert_problems(size)
    return lambda threads: lambert(*problems, 1.0, method=method, threads=threads)


def _keplers(size: int) -> Call:
    problems = kepler_problems(size)
    return lambda threads: propagate(*problems, 1.0, threads=threads)


def _best(size: int) -> Call:
    """A grid's best within a limit that needs its velocities, from the dates on."""
    side = math.isqrt(size)
    return lambda threads: mars_grid(side, threads).where(dla=(-28.5, 28.5)).best("dv_total")


def _spans(departures: int, flights: int, step: int) -> dict[str, Any]:
    """The options for a lattice of so many dates and flight times, `step` days apart."""
    first = np.datetime64(DEPART[0])
    last = first + np.timedelta64(step * (departures - 1), "D")
    return {"depart": (first, last), "tof": (100, 100 + step * (flights - 1)), "step": step}


def _windows(size: int) -> Call:
    spans = _spans(size // 400, 400, step=1)
    return lambda threads: windows("earth", "mars", **spans, threads=threads, progress=False)


def _survey(size: int) -> Call:
    catalog, spans = asteroids(size // 100**2), _spans(100, 100, step=5)
    return lambda threads: survey("earth", catalog, **spans, threads=threads, progress=False)


def _grand_tour(_: int) -> Call:
    search = functools.partial(tours, GRAND_TOUR, (1975, 1980), GRAND_TOUR_DAYS, step=10)
    return lambda threads: search(threads=threads, progress=False)


def _manoeuvres(_: int) -> Call:
    """Juno's route, with a manoeuvre on the loop from Earth to Earth."""
    search = functools.partial(tours, ["earth", "earth", "jupiter"], 2011, max_duration="6y")
    burns: dict[str, Any] = {"parking": 200, "capture": (4000, 8e6)}
    return lambda threads: search(dsm=True, **burns, threads=threads, progress=False)


# The sizes to time, and the function that sets up so many solves, outside the timing. A search
# counts its cells. How many arcs a tour needs is up to the search, so the whole counts as one.
WORKLOADS: dict[str, tuple[tuple[int, ...], Callable[[int], Call]]] = {
    "grid": ((100**2, 1000**2, 2000**2), functools.partial(_grids, mars_grid)),
    "multi-rev": ((100**2, 1000**2), functools.partial(_grids, venus_grid)),
    "lambert": ((1000, 1_000_000), functools.partial(_lamberts, None)),
    "kepler": ((1000, 1_000_000), _keplers),
    **{name: ((1000, 10_000), functools.partial(_lamberts, name)) for name in METHODS},
    "best": ((1000**2,), _best),
    "windows": ((3_000_000,), _windows),
    "survey": ((10_000_000,), _survey),
    "tours": ((1,), _grand_tour),
    "tours-dsm": ((1,), _manoeuvres),
}
ON_REQUEST = {"tours-dsm"}  # It would make a first run half as long again.
TWO_BODY = {"lambert", "kepler", *METHODS}
