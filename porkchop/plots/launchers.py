"""Launchers' curves of mass against C3."""

from collections.abc import Sequence
from itertools import cycle, product

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from porkchop.model.launcher import Launcher
from porkchop.model.quantities import Q
from porkchop.plots.charts.captions import JOINT, heading
from porkchop.plots.drawing import style
from porkchop.plots.drawing.small_print import state_assumptions
from porkchop.plots.tables import BESIDE

WIDE_RANGE = 4  # If one lifts so many times what another does, the scale is logarithmic.


def plot_launchers(launchers: Sequence[Launcher]) -> Axes:
    """A line for each, with a marker at each of its points. The legend has the largest first."""
    ax, handles = style.axes_or_new(None, 9.0, 5.8, top=0.75), list[Artist]()
    ranked = sorted(launchers, key=lambda launcher: -launcher.masses[0])
    looks = cycle(product(zip(("-", "--", ":"), style.MARKERS, strict=False), style.SERIES))
    for launcher, ((dashes, marker), colour) in zip(ranked, looks, strict=False):
        c3 = np.union1d(np.linspace(launcher.c3[0], launcher.most_c3, 200), launcher.c3)
        points = c3.searchsorted(launcher.c3).tolist()
        look: style.Props = {"ls": dashes, "marker": marker, "ms": 4.5, "markevery": points}
        handles += ax.plot(c3, launcher.mass(c3), color=colour, label=launcher.title, **look)
    if ranked[0].masses[0] > WIDE_RANGE * ranked[-1].masses[0]:
        ax.set_yscale("log")
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.yaxis.set_minor_formatter(NullFormatter())
    else:
        ax.set_ylim(bottom=0)
    ax.yaxis.set_major_formatter("{x:,.0f}")
    ax.set_xlabel(heading(Q.c3.label, Q.c3.unit))
    ax.set_ylabel(heading(Q.launch_mass.label, Q.launch_mass.unit))
    ax.figure.subplots_adjust(right=0.72)
    style.key(ax, handles, handlelength=3.5, **BESIDE)
    style.finish(ax, "Launcher performance")
    sources = dict.fromkeys(each.source.partition(",")[0] for each in ranked if each.source)
    notes = ["Planning figures, interpolated between the marked points"]
    if sources:
        notes.append(f"Sources: {'; '.join(sources)}")
    state_assumptions(ax, JOINT.join(notes))
    return ax
