"""Solving a leg on every sheet, and setting aside the arcs that the model cannot vouch for."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Floats
from porkchop.base.errors import PorkchopError
from porkchop.base.threads import map_tiles
from porkchop.flybys.chain import Arc, Arcs
from porkchop.flybys.route import Route
from porkchop.model import arc_geometry as geometry
from porkchop.model.cells import Cells
from porkchop.model.lattice import Lattice
from porkchop.model.mission import BRANCHES, Bodies, Mission
from porkchop.model.transfer import Transfer
from porkchop.text.values import display_name
from porkchop_kernels.flyby.hyperbolas import solve_flybys
from porkchop_kernels.grid.rules import burn_cost

# Degrees along its orbit: two days for Earth. A body met again this close to where it was left is
# in resonance, and every plane through it serves. Lambert's problem picks one by the few thousand
# kilometres of perturbation in the chord, and so gives excess velocities that mean nothing.
SAME_PLACE = 2.0

# Of the body's own speed: 0.3 km/s for Earth. A slower arc back to the same body is that body's own
# orbit. The craft never leaves the sphere of influence, and there is no flyby at its end. Both ends
# of a return lie in that orbit's plane, so a faster excess across it comes of perturbations alone,
# which tilt the arc at will when the ends are opposite.
OWN_ORBIT = 0.01


class Leg(NamedTuple):
    """A leg's lattice and its arcs, with the Mission that picks each of their sheets."""

    lattice: Lattice
    sheets: list[Mission]
    arcs: Arcs

    def transfer(self, arc: Arc, bodies: Bodies | None) -> Transfer:
        cells = self.lattice.cells(self.sheets[arc.sheet], slice(None))
        return Transfer.from_cells(cells, arc.date, arc.flight, bodies)


def solve_leg(
    route: Route, leg: int, lattice: Lattice, threads: int | None, progress: bool | None
) -> Leg:
    """Every arc of a leg. The cheapest tour may take any sheet, so none is left out."""
    sheets: list[Mission] = []
    solved = []
    for sheet in sheets_of(route.missions[leg]):

        def solve(tile: slice, sheet: Mission = sheet) -> tuple[Arcs, bool]:
            cells = lattice.cells(sheet, tile)
            return arcs_of(route, leg, cells), bool(cells.ok.any())

        tiles, found = zip(*map_tiles(solve, lattice.tiles(), threads, progress), strict=True)
        if sheets and not any(found):
            break  # More revolutions would need still more time.
        sheets.append(sheet)
        solved.append([np.concatenate(parts) for parts in zip(*tiles, strict=True)])
    arcs = Arcs(*(np.stack(parts, axis=2) for parts in zip(*solved, strict=True)))
    return Leg(lattice, sheets, arcs)


def sheets_of(mission: Mission) -> list[Mission]:
    """A Mission for each count of revolutions and each branch that `mission` allows."""
    counts = range(mission.rules.min_revs, mission.rules.max_revs + 1)
    branches = [mission.branch] if mission.branch else BRANCHES
    return [
        replace(mission, max_revs=0, revs=revs or None, branch=branch)
        for revs in counts
        for branch in (branches if revs else [None])
    ]


def arcs_of(route: Route, leg: int, cells: Cells) -> Arcs:
    """A tile's excess velocities, and its burns other than at flybys."""
    leaving, arriving = cells.v1 - cells.origin_velocity, cells.v2 - cells.target_velocity
    own = np.zeros(cells.shape)
    if leg == 0:
        own += cells["dv_depart"]
    elif route.passes[leg - 1] is None:
        own += leaving_burn(route, leg, cells["c3"])
    if leg == len(route.passes) or route.passes[leg] is None:
        own += cells["dv_arrive"]
    own[~cells.ok | cells["below_surface"]] = math.inf
    if route.returns[leg]:
        own[_resonant(cells) | np.logical_or(*_riding_or_tilted(cells))] = math.inf
    leaving, arriving = (np.ascontiguousarray(np.moveaxis(v, 0, -1)) for v in (leaving, arriving))
    return Arcs(leaving, arriving, own)


def leaving_burn(route: Route, leg: int, c3: Floats) -> Floats:
    """The burn that ends a stay: from the periapsis of the orbit that the leg before it entered."""
    burn: Floats = burn_cost(c3, route.missions[leg - 1].rules.arrive)
    return burn


def flyby_geometry(incoming: Floats, outgoing: Floats, mu: float) -> Floats:
    """Rows of turn [rad], periapsis radius and signed burn, for excess velocities (..., 3)."""
    incoming, outgoing = (np.array(v.reshape(-1, 3), order="C") for v in (incoming, outgoing))
    out = np.empty((3, len(incoming)))
    solve_flybys(incoming, outgoing, mu, out)
    return out


def refuse_unflyable(route: Route, leg: int, solved: Leg) -> None:
    """If a leg has no arc at all, say why."""
    if np.isfinite(solved.arcs.own).any():
        return
    mission = solved.sheets[0]
    cells, body = solved.lattice.cells(mission, slice(None)), display_name(mission.origin)
    riding, tilted = (route.returns[leg] and arcs.any() for arcs in _riding_or_tilted(cells))
    if route.returns[leg] and _resonant(cells).all():
        cause = (
            f"it meets {body} again after a whole number of its years, within {SAME_PLACE:g} "
            "degrees of where it left, so the arc has no defined plane. Change its flight time"
        )
    elif not cells.ok.any():
        cause = "no arc with the revolutions asked for fits its flight time. Fly longer"
        if not mission.revs:
            cause = "Lambert's problem has no solution on its dates. Move one"
    elif riding:
        cause = (
            f"the arc is {body}'s own orbit, so the craft never leaves. Fly longer than "
            f"{body}'s year, or make it a stay"
        )
    elif tilted:
        cause = (
            f"it meets {body} again on the opposite side of its orbit, so the arc has no defined "
            "plane. Change its flight time"
        )
    else:
        cause = f"the arc passes through {display_name(mission.center)}. Change its flight time"
    raise PorkchopError(f"There is no sound arc for {route.leg_name(leg)}: {cause}.")


def _resonant(cells: Cells) -> NDArray[np.bool_]:
    chord = geometry.norm(cells.r2 - cells.r1)
    return chord < math.radians(SAME_PLACE) * geometry.norm(cells.r1)


def _riding_or_tilted(cells: Cells) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which returns ride along on the body's own orbit, and which are tilted out of its plane."""
    pole = geometry.cross(cells.r1, cells.origin_velocity)
    across = (geometry.dot(cells.v1, pole) / geometry.norm(pole)) ** 2
    slow = (OWN_ORBIT * geometry.norm(cells.origin_velocity)) ** 2
    return cells["c3"] - across < slow, across > slow
