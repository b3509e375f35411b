"""The perturbing bodies, as the integrator needs them: masses, radii and Chebyshev records."""

import functools
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.polynomial import chebyshev

from porkchop.base.aliases import Floats, Span
from porkchop.base.constants import DAY, PLANETS, planet
from porkchop.bodies.bounded import BoundedBody
from porkchop.bodies.naif import SUN
from porkchop.bodies.spk.ephemeris import kernel_body, stack
from porkchop.bodies.spk.kernel import Kernel

# From Mars outwards a planet and its moons pull as one, from their barycentre. The GMs are DE440's.
SYSTEM_GMS = {
    "mars": 42_828.375816,
    "jupiter": 126_712_764.1,
    "saturn": 37_940_584.8418,
    "uranus": 5_794_556.4,
    "neptune": 6_836_527.10058,
}
NAMES = ("sun", "mercury", "venus", "earth", "moon", *SYSTEM_GMS)
GMS = np.array([SYSTEM_GMS.get(name, PLANETS[name].gm) for name in NAMES])
RADII = np.array([PLANETS[name].radius for name in NAMES])

# Time is cut into blocks, the same for every body, and each block into records. Eight days and
# fourteen terms follow the Moon and Mercury to a few metres.
BLOCK = 512 * DAY
RECORDS, TERMS = 64, 14
BLOCKS_KEPT = 128  # Of 200 kB each.


@dataclass(frozen=True)
class Attractors:
    """The bodies in `NAMES` except the Sun, from any kind of kernel."""

    bodies: tuple[BoundedBody, ...]

    @classmethod
    def of(cls, kernels: tuple[Kernel, ...]) -> Self:
        codes = [PLANETS[name].naif_id // (100 if name in SYSTEM_GMS else 1) for name in NAMES[1:]]
        return cls(tuple(kernel_body(stack(kernels), code, SUN) for code in codes))

    @property
    def sources(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for body in self.bodies for name in body.sources))

    def span_around(self, seconds: float) -> Span | None:
        """The unbroken span, with this time in it, over which all are known."""
        spans = [
            span for body in self.bodies for span in body.coverage if span[0] <= seconds <= span[1]
        ]
        if len(spans) < len(self.bodies):
            return None
        first, last = max(start for start, _ in spans), min(end for _, end in spans)
        return (first, last) if first < last else None


@functools.lru_cache(maxsize=BLOCKS_KEPT)
def fitted_records(attractors: Attractors, start: float, end: float) -> Floats:
    """For each body, records of its ICRF position from the Sun, laid out as in an SPK of type 2."""
    half, nodes = (end - start) / (2 * RECORDS), chebyshev.chebpts1(TERMS)
    middles = start + half * np.arange(1, 2 * RECORDS, 2)
    times = np.clip(middles[:, None] + half * nodes, start, end).ravel()
    positions = np.array([body.icrf_states(times)[:3] for body in attractors.bodies])
    fit = np.linalg.inv(chebyshev.chebvander(nodes, TERMS - 1))
    series = np.einsum("kn,barn->brak", fit, positions.reshape(-1, 3, RECORDS, TERMS))
    records = np.empty((len(positions), RECORDS, 2 + 3 * TERMS))
    records[..., 0], records[..., 1] = middles, half
    records[..., 2:] = series.reshape(len(positions), RECORDS, -1)
    return records


def is_attractor(name: str) -> bool:
    """Whether a body of this name is a perturbing body, or the barycentre of some of them."""
    known = planet(name)
    return known is not None and known.name in (*NAMES, "emb")
