"""The dates that all the objects of a survey share."""

from dataclasses import dataclass, replace

import numpy as np

from porkchop.base.aliases import DateLike, Floats
from porkchop.base.constants import DAY
from porkchop.bodies.catalog import Catalog
from porkchop.model.lattice import Lattice
from porkchop.model.pair import Pair, Ring
from porkchop.model.request import Request
from porkchop.model.spans import Extent, Spacing, build_lattice, round_step
from porkchop.search.flight_times import bands
from porkchop_kernels.kepler.tables import conic_states

FLIGHT_TIMES = 100  # In a band, by default. A survey picks the objects; a sweep then finds dates.


@dataclass(frozen=True)
class AnyObject:
    """Stands for the targets while the dates that they all share are laid out."""

    name: str = "a small body"
    center: str = "sun"

    def state(self, dates: DateLike) -> tuple[Floats, Floats]:
        nowhere = np.zeros((*np.shape(np.asarray(dates)), 3))
        return nowhere, nowhere


def lay_out(request: Request, catalog: Catalog) -> tuple[Lattice, ...]:
    """The user's own lattice, or one for each band of flight times that a sweep would look at.

    Objects differ too much for any band to be ruled out. The first is the usual span for an object
    of the catalogue's median perihelion and eccentricity.
    """
    pair = _typical_pair(request, catalog)
    depart, spacing = request.depart, request.spacing
    usual = request.second or Extent("tof", *pair.flight_times())
    if spacing == Spacing():
        # A narrow span of flight times must not make years of departures as fine as itself.
        step = round_step((usual.stop - usual.start) / FLIGHT_TIMES)
        depart = replace(depart, step=max(step, min(depart.default_step, DAY)))
        usual = replace(usual, step=step)
    lattices = [build_lattice(request.bodies, depart, usual, spacing)]
    if request.second is None:
        axis, spans = lattices[0].second_axis, bands(pair)
        step = float(axis[1] - axis[0]) if len(axis) > 1 else usual.default_step
        # In whole steps from the usual flight times, which they continue.
        short = min(step, max(round_step(usual.start / FLIGHT_TIMES / 2), min(step, DAY)))
        axes = [np.arange(usual.start - short, min(spans)[0] - short / 2, -short)[::-1]]
        for low, high in (span for span in spans if span[0] >= usual.stop):
            long = step * max(1, round((high - low) / (usual.stop - usual.start)))
            axes.append(
                np.arange(axes[-1][-1] if axes[1:] else axis[-1], high + long / 2, long)[1:]
            )
        first = lattices[0].depart
        lattices += [Lattice.of(request.bodies, first, tof, True) for tof in axes if len(tof)]
    for lattice in lattices:
        lattice.read_sky(request.mission)  # Here, because the workers may lack the ephemeris.
    return tuple(lattices)


def _typical_pair(request: Request, catalog: Catalog) -> Pair:
    typical, state, mission = np.zeros((1, 6)), np.empty((7, 1)), request.mission
    typical[0, :2] = np.median(catalog.elements[:, :2], axis=0)
    conic_states(typical, mission.mu, np.zeros(1), state)
    pair = Pair.at((request.bodies[0],) * 2, mission, request.depart.start)
    return replace(pair, target=Ring.of(state[:, 0], mission.mu))
