"""What the files of a trajectory share: states close enough to interpolate, and a description."""

import math
from typing import NamedTuple

import numpy as np

import porkchop
from porkchop.base.aliases import Floats
from porkchop.base.constants import DAY, ECLIPTIC_TO_ICRF
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.errors import warn
from porkchop.bodies.bounded import rotated
from porkchop.model.trajectory import Phase, Trajectory
from porkchop.text.values import format_date, printable

MODEL = "patched conics between the centres of bodies"
POINTS = 8  # In a polynomial: Lagrange's of degree 7, the least exact that readers commonly use.
TOLERANCE, ROUNDING = 1e-3, 1e-13  # In km; and as a part of the distance, where that is more.
FEWEST_STEPS = 100  # So that straight lines between the states look like the arc.
SHORTEST_STEP = 1e-3  # Seconds.
PROBE = 0.382  # Where a step is tested. Its middle could be whole revolutions from both ends.


class Samples(NamedTuple):
    """One phase's n times, with its (6, n) states."""

    title: str
    seconds: Floats
    states: Floats


def sample(trajectory: Trajectory, icrf: bool = False) -> list[Samples]:
    """The states of each phase, both ends included, in the trajectory's own frame or the ICRF."""
    parts = []
    for phase in trajectory.phases:
        seconds = _times(phase)
        states = phase.states(seconds)
        if icrf and trajectory.center == "sun":
            states = rotated(ECLIPTIC_TO_ICRF, states)
        parts.append(Samples(phase.title, seconds, states))
    return parts


def description(trajectory: Trajectory) -> list[str]:
    """The lines of a file's comments."""
    return [
        f"{ascii_text(trajectory.name)}, by porkchop-engine {porkchop.__version__}.",
        f"The legs are {MODEL}.",
        f"Each feels only the central body, of GM {trajectory.mu!r} km**3/s**2.",
        "A segment ends at each impulse, flyby or stay, where the velocity jumps.",
        "Launch, flyby and capture hyperbolas are left out.",
    ]


def ascii_text(text: str, longest: int = 200) -> str:
    """One line, in the only characters that OEM and SPK allow. Others are spelled as escapes."""
    return printable(text).encode("ascii", "backslashreplace").decode()[:longest].strip()


def _times(phase: Phase) -> Floats:
    """Steps of a day times a power of two, halved wherever a polynomial would miss the phase."""
    duration = phase.end - phase.start
    step = DAY * 2.0 ** math.floor(math.log2(duration / (FEWEST_STEPS * DAY)))
    times = _dated(np.append(phase.start + np.arange(0, duration - step / 2, step), phase.end))
    while True:
        steps = np.diff(times)
        probes = to_seconds(to_datetime(times[:-1] + PROBE * steps))
        truth = phase.states(probes)[:3]
        misses = np.linalg.norm(_lagrange(times, phase.states(times)[:3], probes) - truth, axis=0)
        coarse = misses > np.maximum(TOLERANCE, ROUNDING * np.linalg.norm(truth, axis=0))
        halved = coarse & (steps > SHORTEST_STEP)
        if not halved.any():
            break
        times = _dated(np.append(times, (times[:-1] + steps / 2)[halved]))
    if coarse.any():
        warn(
            f"{phase.title} turns too sharply near {format_date(probes[misses.argmax()])} to be "
            "sampled accurately. Positions interpolated from the file may be off by "
            f"{misses.max():.2g} km there."
        )
    return times


def _dated(seconds: Floats) -> Floats:
    return to_seconds(np.unique(to_datetime(seconds)))


def _lagrange(times: Floats, values: Floats, probes: Floats) -> Floats:
    """At a time in each step, the polynomial through the values around that step."""
    count = min(POINTS, len(times))
    first = np.clip(np.arange(len(probes)) - (count - 1) // 2, 0, len(times) - count)
    rows = first + np.arange(count)[:, None]
    nodes, total = times[rows], np.zeros((len(values), len(probes)))
    for n in range(count):
        others = np.delete(nodes, n, axis=0)
        total += values[:, rows[n]] * np.prod((probes - others) / (nodes[n] - others), axis=0)
    return total
