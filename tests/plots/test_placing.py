"""Notes keep clear of each other, and the marks are where the table says."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib import dates
from matplotlib.path import Path

import porkchop as pc
from porkchop.plots.drawing import style
from porkchop.plots.drawing.placing import Note, arrange_notes
from tests.plots.cases import ARRIVE, DEPART
from tests.plots.rendered import box, key_entries, shown


@pytest.mark.parametrize("seed", range(6))
def test_leader_lines_do_not_cross(seed):
    ax = style.axes_or_new(None)
    ax.set(xlim=(0, 1), ylim=(0, 1))
    random = np.random.default_rng(seed)
    points = random.uniform(0.4, 0.6, (4, 2))
    notes = [Note(ax, point, "Type I\nC3 10", "boxed") for point in points]
    arrange_notes(ax, notes, random.uniform(0.15, 0.85, (200_000, 2)))
    leaders = [Path([ax.transData.transform(n.xy), box(n).corners().mean(0)]) for n in shown(ax)]
    assert len(leaders) == 4
    assert not any(a.intersects_path(b, filled=False) for a, b in combinations(leaders, 2))


@pytest.mark.parametrize("second", [{"arrive": ARRIVE}, {"tof": (100, 500)}])
def test_a_refined_mark_is_the_refined_transfer(second):
    grid = pc.sweep("emb", "mars", DEPART, step=25, **second)
    best = grid.best(refine=True)
    day = str(best.depart)[:10]
    assert day != str(grid.best().depart)[:10]
    ax = grid.plot(refine=True)
    (star,) = (line for line in ax.lines if line.get_marker() == "*")
    height = best.tof if "tof" in second else dates.date2num(best.arrive)
    assert star.get_xydata()[0] == pytest.approx([dates.date2num(best.depart), height], abs=1e-6)
    assert any(f", {day} to " in text for text in key_entries(ax))
