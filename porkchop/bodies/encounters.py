"""Finding passes so close to a planet that the real body would leave its conic.

The conic and the planets are sampled together, and between samples the motion past a planet is
taken as straight. On a line that misses it by b, at speed u, the planet's pull across the line
changes the velocity by GM / (b u) times the change in s / sqrt(b^2 + s^2), where s is the distance
along the line from its nearest point. That, times the time left, is how far the body drifts.
"""

import functools
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.constants import AU, DAY, PLANETS, YEAR
from porkchop.bodies.attractors import BLOCK, GMS, NAMES, Attractors
from porkchop.bodies.bounded import rotated_to_frame
from porkchop.text.values import display_name, format_date
from porkchop.twobody.propagation import propagate

# What counts as close, in au: five times the radius of the planet's Hill sphere.
CLOSE = {
    "mercury": 0.007,
    "venus": 0.034,
    "earth": 0.05,
    "mars": 0.036,
    "jupiter": 1.8,
    "saturn": 2.2,
    "uranus": 2.3,
    "neptune": 3.9,
}
# Passes matter once the drift, seen from the Sun, is a tenth of a degree. A wrong velocity spoils
# a rendezvous at once, so it counts as a month of drift from the start.
MATTERS, HEAD_START = np.radians(0.1), 30 * DAY
STEP = 4 * DAY
FASTEST = 150.0  # km/s: a retrograde comet past Mercury.
LONGEST = 50 * YEAR  # By then a conic no longer tells which planets the body meets.

PLACES = [NAMES.index(name) for name in CLOSE]
REACH = AU * np.array([*CLOSE.values()])
SAMPLES = round(BLOCK / STEP)


class ClosePass(NamedTuple):
    """A planet's name, and the time of the pass in seconds."""

    planet: str
    seconds: float

    def __str__(self) -> str:
        return f"{display_name(self.planet)} {format_date(self.seconds, 'D')}"


def close_passes(states: Floats, epochs: Floats, dates: Floats) -> dict[int, ClosePass]:
    """For each conic n that has one, the pass from `epochs[n]` on that most moves it by `dates[n]`.

    A column of `states` is t, x, y, z, vx, vy, vz about the Sun, at any time. A date may be before
    its epoch. The planets are DE440's, so no pass is found beyond its span.
    """
    first, last = _planets().bodies[0].coverage[0]
    ends = np.sort([epochs, np.clip(dates, epochs - LONGEST, epochs + LONGEST)], axis=0)
    low, high = np.clip(ends, first + BLOCK, last - 2 * BLOCK) / STEP
    # The samples of all the conics lie end to end. Stretch k leads from sample k to the next.
    counts = np.where(low < high, np.ceil(high) - np.floor(low) + 1, 0).astype(np.intp)
    if not counts.any():
        return {}
    rows = np.repeat(np.arange(len(counts)), counts)
    ticks = np.arange(len(rows)) + (np.floor(low).astype(np.intp) - counts.cumsum() + counts)[rows]
    t, r, v = states[0, rows], states[1:4, rows].T, states[4:, rows].T
    path = propagate(r, v, ticks * STEP - t, PLANETS["sun"].gm, threads=1)[0]
    blocks, place = np.unique(ticks // SAMPLES, return_inverse=True)
    table = np.concatenate([_positions(block) for block in blocks.tolist()])
    apart = table[place * SAMPLES + ticks % SAMPLES] - path[:, None]

    near = np.einsum("kpi,kpi->kp", apart, apart) < (REACH + FASTEST * STEP) ** 2
    k, planet = np.nonzero(near[:-1] & (rows[:-1] == rows[1:])[:, None])
    row = rows[k]
    used = np.clip([low[row], high[row]] - ticks[k], 0, 1)
    along, distance, kick = _stretches(apart[k, planet], apart[k + 1, planet], used)
    kick = np.where(distance < REACH[planet], GMS[PLACES][planet] * kick, 0.0)
    times = (ticks[k] + along) * STEP
    farthest = np.zeros(len(counts))
    np.maximum.at(farthest, rows, np.sqrt(np.einsum("ki,ki->k", path, path)))
    drift = kick * (np.abs(dates[row] - times) + HEAD_START) / farthest[row]

    # The planet is that of the stretch that matters most, and the date that of its nearest one.
    found = {}
    for n in np.flatnonzero(np.bincount(row, drift) > MATTERS).tolist():
        most = np.argmax(np.where(row == n, drift, 0.0))
        (same,) = np.nonzero((row == n) & (planet == planet[most]) & (abs(k - k[most]) < SAMPLES))
        nearest = same[np.argmin(distance[same])]
        found[n] = ClosePass(NAMES[PLACES[planet[most]]], float(times[nearest]))
    return found


def _stretches(start: Floats, end: Floats, used: Floats) -> tuple[Floats, Floats, Floats]:
    """Where each stretch is nearest, how near, and its change of velocity for a GM of 1.

    Places run from 0 at `start` to 1 at `end`, and only those between the two rows of `used` count.
    """
    length = np.linalg.norm(end - start, axis=1)
    # A line through the planet's centre is as bad as one that misses it by a kilometre.
    b = np.maximum(np.linalg.norm(np.cross(start, end), axis=1) / length, 1.0)
    first = np.sum(start * (end - start), axis=1) / length
    s = first + used * length
    nearest = np.clip(0.0, s[0], s[1])
    swept = np.diff(s / np.hypot(b, s), axis=0)[0]
    return (nearest - first) / length, np.hypot(b, nearest), swept * STEP / (b * length)


@functools.cache
def _planets() -> Attractors:
    return Attractors.of(())


@functools.cache
def _positions(block: int) -> Floats:
    """Those of the planets at the samples of a block, of shape (SAMPLES, planets, 3)."""
    times = block * BLOCK + STEP * np.arange(SAMPLES)
    bodies = [_planets().bodies[place - 1] for place in PLACES]
    return np.stack([rotated_to_frame("sun", b.icrf_states(times))[:3].T for b in bodies], axis=1)
