"""Steps that resolve the fastest motion in a grid, and a warning for those that do not."""

import math
from dataclasses import replace

from porkchop.base.constants import DAY
from porkchop.base.errors import arg, say, warn
from porkchop.model.lattice import Lattice
from porkchop.model.pair import period_of
from porkchop.model.request import Request
from porkchop.model.spans import ROUND_STEPS, Extent, build_lattice, round_step
from porkchop.text.values import display_name, duration_text, step_text

RESOLVING = 16  # Steps in an orbit, by default. A lobe is about an eighth of an orbit wide.
ALIASING = 4  # With fewer, the grid shows false patterns and steps over whole lobes.
MOST_CELLS = 2e7  # A default step is not made finer than this allows.
DSM_COST = 100  # A cell with a manoeuvre takes about as long as this many without.


def resolving_lattice(
    request: Request, depart: Extent, second: Extent, stored: bool = True
) -> Lattice:
    """As `build_lattice`, with default steps that follow both bodies round their orbits."""
    mission, spacing, extents = request.mission, request.spacing, [depart, second]
    lattice = build_lattice(request.bodies, depart, second, spacing, stored)
    origin = period_of(lattice.origins, mission.mu), mission.origin
    target = period_of(lattice.targets, mission.mu), mission.target
    # At a fixed flight time, a later departure moves both bodies.
    fastest = (origin if lattice.tof is None else min(origin, target)), target
    cycling = [
        n
        for n, span in enumerate(extents)
        if span.points is None and span.stop - span.start > fastest[n][0]
    ]
    given = spacing.shape or spacing.steps
    spare = MOST_CELLS / (DSM_COST if mission.dsm else 1) / math.prod(lattice.shape)
    for n in cycling:
        usual = extents[n].default_step
        step = max(_resolving(fastest[n][0]), round_step(usual / spare))
        if given[n] is None and step < usual:
            extents[n], spare = replace(extents[n], step=step), spare * step / usual
    if extents[0] is not depart or extents[1] is not second:
        lattice = build_lattice(request.bodies, extents[0], extents[1], spacing, stored)

    axes = lattice.depart, lattice.second_axis
    steps = {
        n: axes[n][1] - axes[n][0] if len(axes[n]) > 1 else extents[n].stop - extents[n].start
        for n in cycling
    }
    if aliased := [n for n in cycling if steps[n] > fastest[n][0] / ALIASING]:
        worst = min(aliased, key=fastest.__getitem__)
        _warn_of_aliasing(steps[worst], *fastest[worst], shaped=spacing.shape is not None)
    return lattice


def _resolving(period: float) -> float:
    """The longest round step that resolves an orbit."""
    return max((step for step in ROUND_STEPS if step <= period / RESOLVING), default=ROUND_STEPS[0])


def _warn_of_aliasing(step: float, period: float, body: str, shaped: bool) -> None:
    coarse = (
        "A step of {used} is too long for {body}, which completes an orbit in {period}: the grid "
        "shows false patterns and may miss the best transfer. Give {enough} or less{instead}, and "
        "shorter spans if the grid is then too large."
    )
    used, orbit = (duration_text(seconds / DAY, short=True) for seconds in (step, period))
    enough = arg("step", step_text(_resolving(period)))
    instead = say(" in place of {shape}") if shaped else ""
    name = display_name(body)
    warn(say(coarse, used=used, body=name, period=orbit, enough=enough, instead=instead))
