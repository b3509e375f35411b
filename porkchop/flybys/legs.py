"""Find every Lambert solution of a leg, and exclude those for which the model is not valid."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Array, Floats, Mask
from porkchop.base.errors import Message, PorkchopError, arg, say
from porkchop.base.limits import Limit
from porkchop.base.threads import map_tiles
from porkchop.flybys.chain import Arc, LegArcs
from porkchop.flybys.route import Route
from porkchop.model.cells import Cells
from porkchop.model.lattice import Lattice
from porkchop.model.launcher import STANDARD_GRAVITY
from porkchop.model.mission import Bodies, Mission
from porkchop.model.own_orbit import SAME_PLACE, is_own_orbit, resonant, riding_or_tilted
from porkchop.model.quantities import Q
from porkchop.model.question import meets
from porkchop.model.transfer import Transfer, transfer_between
from porkchop.text.values import display_name
from porkchop_kernels.flyby.hyperbolas import solve_flybys
from porkchop_kernels.grid.rules import burn_cost


class Leg(NamedTuple):
    """A leg's arcs on a lattice, and for each limit on this leg, which of them meet it."""

    mission: Mission
    lattice: Lattice
    arcs: LegArcs
    meeting: dict[Limit, Mask]

    def within(self, limits: Collection[Limit]) -> LegArcs:
        """The arcs, of which those that break one of `limits` may not be flown."""
        own = self.arcs.own
        for limit in self.meeting.keys() & limits:
            own = np.where(self.meeting[limit], own, np.inf)
        return self.arcs._replace(own=own)

    def transfer(self, arc: Arc, bodies: Bodies) -> Transfer:
        states = self.lattice.states(arc.date, arc.flight)
        return transfer_between(self.mission, bodies, *states, self.mission.solutions[arc.solution])


def solve_leg(
    route: Route,
    leg: int,
    lattice: Lattice,
    limits: Sequence[Limit] = (),
    threads: int | None = 1,
    progress: bool | None = False,
    own_orbit: bool = False,
) -> Leg:
    """Every arc of a leg. The cheapest tour may use any solution, so none is left out."""
    mission = route.missions[leg]
    solved: list[list[Array]] = []
    for solution in mission.solutions:

        def solve(tile: slice, solution: int = solution) -> tuple[list[Array], bool]:
            cells = lattice.cells(mission, tile).on(solution)
            arcs = arcs_of(route, leg, cells, own_orbit)
            return [*arcs, *(meets(cells, [limit]) for limit in limits)], bool(cells.ok.any())

        work = map_tiles(solve, lattice.tiles(mission), threads, progress)
        tiles, found = zip(*work, strict=True)
        if solved and not any(found):
            break  # More revolutions would need still more time.
        solved.append([np.concatenate(parts) for parts in zip(*tiles, strict=True)])
    leaving, arriving, own, *masks = (np.stack(p, axis=2) for p in zip(*solved, strict=True))
    meeting = dict(zip(limits, masks, strict=True))
    return Leg(mission, lattice, LegArcs(leaving, arriving, own), meeting)


def arcs_of(route: Route, leg: int, cells: Cells, own_orbit: bool = False) -> LegArcs:
    """A tile's excess velocities, and its burns other than at flybys.

    An arc that is only its origin's orbit may not be flown, unless `own_orbit` allows it.
    """
    leaving, arriving = cells.impulse_depart, cells.v2 - cells.target_velocity
    own = np.zeros(cells.shape)
    if leg == 0:
        own += launch_cost(cells.mission, cells.solved.c3)
    elif route.passes[leg - 1] is None:
        own += leaving_burn(route, leg, cells[Q.c3])
    if leg == len(route.passes) or route.passes[leg] is None:
        own += cells[Q.dv_arrive]
    own[~cells.ok | cells[Q.below_surface]] = math.inf
    if not own_orbit:
        own[is_own_orbit(cells)] = math.inf
    leaving, arriving = (np.ascontiguousarray(v.transpose(1, 2, 0)) for v in (leaving, arriving))
    return LegArcs(leaving, arriving, own)


def launch_cost(mission: Mission, c3: Floats) -> Floats:
    """What a search pays for a launch, in km/s: its burn, or else its loss of mass.

    By the rocket equation, a later burn of that size would lose as much. So the tour of least cost
    delivers the most mass.
    """
    if not (mission.launcher and mission.isp):
        return np.asarray(burn_cost(c3, mission.rules.depart))
    with np.errstate(divide="ignore", invalid="ignore"):
        share = mission.launcher.mass(c3) / mission.launcher.masses[0]
        return np.fmin(-STANDARD_GRAVITY * mission.isp * np.log(share), np.inf)


def leaving_burn(route: Route, leg: int, c3: Floats | float) -> Floats:
    """The burn that ends a stay: from the periapsis of the orbit that the leg before it entered."""
    return np.asarray(burn_cost(c3, route.missions[leg - 1].rules.arrive))


def flyby_geometry(incoming: Floats, outgoing: Floats, mu: float) -> Floats:
    """Rows of turn [rad], periapsis radius and signed burn, for excess velocities (..., 3)."""
    incoming, outgoing = (np.array(v.reshape(-1, 3), order="C") for v in (incoming, outgoing))
    out = np.empty((3, len(incoming)))
    solve_flybys(incoming, outgoing, mu, out)
    return out


def refuse_unflyable(route: Route, number: int, leg: Leg) -> None:
    """If a leg has no arc at all, say why."""
    if np.isfinite(leg.arcs.own).any():
        return
    mission, body = leg.mission, display_name(leg.mission.origin)
    cells = leg.lattice.cells(mission).on(mission.solutions[0])
    if mission.returns and resonant(cells).all():
        cause = (
            f"it meets {body} again after a whole number of its years, within {SAME_PLACE:g} "
            "degrees of where it left, so the arc has no defined plane. Change its flight time"
        )
    elif not cells.ok.any() and mission.revs:
        cause = "its flight time is too short for the revolutions asked for. Give a longer flight"
    elif not cells.ok.any():
        cause = "Lambert's problem has no solution on its dates. Change a date"
    elif mission.launcher and mission.isp and np.nanmin(cells.solved.c3) > mission.launcher.most_c3:
        cause = f"its C3 is beyond the curve of {mission.launcher.title}. Use a larger launcher"
    elif not is_own_orbit(cells).any():
        cause = f"the arc passes through {display_name(mission.center)}. Change its flight time"
    elif not mission.returns:
        cause = f"the arc only follows {body}'s own orbit. Change its dates"
    elif riding_or_tilted(cells)[0].any():
        cause = (
            f"the arc is {body}'s own orbit, so the spacecraft never leaves. Give a flight longer "
            f"than {body}'s year, or make it a stay"
        )
    else:
        cause = (
            f"it meets {body} again on the opposite side of its orbit, so the arc has no defined "
            "plane. Change its flight time"
        )
    why = f"There is no valid transfer for {route.leg_name(number)}: {cause}"
    raise PorkchopError(
        Message(why, say(", or give {flag}.", flag=arg("dsm", True)) if "plane" in cause else ".")
    )
