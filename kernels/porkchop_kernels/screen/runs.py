"""The runs of a tile whose bounds come near to the least of their group.

The tile is laid out as in `grid.tiles`. A run is GROUP cells of one row; a row's last run is moved
back, to end with it. Runs that pass the sieve wait until they fill a block.
"""

import math
from typing import NamedTuple

import numpy as np

from porkchop_kernels.grid.row import columns_in_use
from porkchop_kernels.grid.rules import Burn, Rules
from porkchop_kernels.jit import inline, kernel_stage
from porkchop_kernels.lambert.block import GROUP, LANES, NARROW, Record, blank
from porkchop_kernels.lambert.stages import estimate
from porkchop_kernels.screen.bounds import (
    BOUNDS,
    LONG_WAY,
    SHORT_WAY,
    Stretch,
    bound_burns,
    bound_speeds,
    cheaper,
    pose_stretch,
)
from porkchop_kernels.screen.sieve import PASSED, fastest, sift
from porkchop_kernels.screen.tables import (
    LATER,
    MU,
    SPEED,
    Singles,
    end_at,
    narrow_origins,
    narrow_states,
)
from porkchop_kernels.vectors import Floats, Integers, unsigned

SLOTS = LANES // GROUP
# Each waiting run's row and first column, and the runs at which stretches start.
WAITING = np.dtype(
    [("row", np.uint64, 2 * SLOTS), ("left", np.int64, 2 * SLOTS), ("starts", np.int64, SLOTS + 1)]
)
SAMPLE = 8  # One row in so many goes first, so that each group's bar is low for the others.


class Cut(NamedTuple):
    """Which runs are kept: those under the bar of their row's group, or of one way in it.

    `bars` (1 or 2, groups) starts infinite, and ends at the least bound times `ratio`, plus `room`.
    """

    groups: Integers
    bars: Floats
    ratio: float
    room: float


class Kept(NamedTuple):
    """Room for every run: its row and first column (n, 2), and its bounds (n, 4)."""

    places: Integers
    bounds: Floats


class Tile(NamedTuple):
    """The tables in single precision, and the rows that index them."""

    origins: Singles
    targets: Singles
    rows: Integers
    width: int


class Scratch(NamedTuple):
    narrow: Record
    bounds: Record
    waiting: Record
    passed: Record


def keep_runs(
    origins: Floats, targets: Floats, rows: Integers, width: int, rules: Rules, cut: Cut, kept: Kept
) -> int:
    """Fill the start of `kept`, and return its count. Each other run costs at least its bar."""
    (first, last), low = columns_in_use(rows, width), int(rows[:, 0].min())
    with np.errstate(all="ignore"):
        units = float(origins[0, low]), float(1 / np.linalg.norm(origins[1:4, low]))
    starts = np.empty((MU + 1, rows[:, 0].max() + 1 - low + GROUP), np.float32)
    ends = np.empty((LATER + 1, last - first + GROUP), np.float32)
    narrow_origins(origins, low, units, rules, starts)
    narrow_states(targets, first, units, ends)
    scratch = Scratch(blank(NARROW), blank(BOUNDS), blank(WAITING), blank(PASSED))
    return _keep(
        Tile(starts, ends, rows - np.array([low, first]), width), rules, cut, kept, scratch
    )


@kernel_stage
def _keep(tile: Tile, rules: Rules, cut: Cut, kept: Kept, scratch: Scratch) -> int:
    height, waiting, count, slots = len(tile.rows), scratch.waiting[0], 0, 0
    sieve = len(cut.bars) == 1 and rules.depart.weight * rules.arrive.weight > 0
    burns = cheaper(rules.depart), cheaper(rules.arrive)
    for turn in range(2 * height + 1):  # The sample, the other rows, and a turn to finish.
        i = turn if turn < height else turn - height
        if i < height and (i % SAMPLE > 0) != (turn >= height):
            continue
        for first in range(0, tile.width if i < height else 1, LANES):
            cells = min(LANES, tile.width - first) if i < height else 0
            if cells:
                slots = _enter(tile, rules, cut, scratch, sieve, (i, first, cells), slots)
            if slots >= SLOTS or not cells:
                taken = min(slots, SLOTS)
                _bound(tile, burns, scratch, taken)
                count = _judge(cut, kept, scratch, taken, count)
                slots -= taken
                for n in range(SLOTS):
                    waiting.row[n] = waiting.row[SLOTS + n]
                    waiting.left[n] = waiting.left[SLOTS + n]
    return _close_up(cut, kept, count)


@inline
def _enter(
    tile: Tile,
    rules: Rules,
    cut: Cut,
    scratch: Scratch,
    sieve: bool,
    part: tuple[int, int, int],
    slots: int,
) -> int:
    """Add the runs of so many cells of a row that pass the sieve. Returns how many then wait."""
    i, first, cells, waiting = unsigned(part[0]), part[1], part[2], scratch.waiting[0]
    bar = cut.bars[0, unsigned(cut.groups[i])]
    if sifting := sieve and bar < math.inf:
        k = unsigned(tile.rows[i, 0])
        origin, most = end_at(tile.origins, k), fastest(bar, rules, tile.origins[SPEED, k])
        sift(origin, tile.targets, tile.rows[i, 1] + first, cells, most, scratch.passed[0])
    eights = scratch.passed[0].eights
    for run in range((cells + GROUP - 1) // GROUP):
        slot = unsigned(slots)
        waiting.row[slot], waiting.left[slot] = i, min(first + GROUP * run, tile.width - GROUP)
        slots += (not sifting) | ((eights[2 * run] | eights[2 * run + 1]) > 0)
    return slots


@inline
def _bound(tile: Tile, burns: tuple[Burn, Burn], scratch: Scratch, count: int) -> None:
    """Bound the first `count` waiting runs. Those that continue each other share one loop."""
    narrow, bounds, waiting = scratch.narrow[0], scratch.bounds[0], scratch.waiting[0]
    stretches = 0
    for n in range(count):
        waiting.starts[unsigned(stretches)], before = n, unsigned(max(n - 1, 0))
        moved = waiting.left[n] != waiting.left[before] + GROUP
        stretches += moved | (waiting.row[n] != waiting.row[before])
    waiting.starts[stretches] = count
    for n in range(stretches):
        pose_stretch(narrow, tile.origins, tile.targets, _stretch(tile, waiting, n))
    estimate(narrow, GROUP * count)
    for n in range(stretches):
        bound_speeds(narrow, tile.origins, tile.targets, _stretch(tile, waiting, n), bounds)
    bound_burns(narrow, GROUP * count, burns, bounds)


@inline
def _stretch(tile: Tile, waiting: Record, number: int) -> Stretch:
    start, end = waiting.starts[number], waiting.starts[number + 1]
    i, left = waiting.row[unsigned(start)], waiting.left[unsigned(start)]
    return unsigned(tile.rows[i, 0]), tile.rows[i, 1] + left, GROUP * start, GROUP * (end - start)


@inline
def _judge(cut: Cut, kept: Kept, scratch: Scratch, bounded: int, count: int) -> int:
    """Keep the runs that are under their bars so far, and lower those bars. Returns the count."""
    each, waiting = scratch.bounds[0].each, scratch.waiting[0]
    for n in range(bounded):
        group = unsigned(cut.groups[waiting.row[n]])
        ways = each[SHORT_WAY * SLOTS + n], each[LONG_WAY * SLOTS + n]
        if _is_under(cut, group, ways):
            kept.places[count, 0], kept.places[count, 1] = waiting.row[n], waiting.left[n]
            for kind in range(4):
                kept.bounds[count, kind] = each[kind * SLOTS + n]
            for way in range(2 if ways[0] >= 0 else 0):
                own, bar = min(way, len(cut.bars) - 1), ways[way] * cut.ratio + cut.room
                cut.bars[own, group] = min(cut.bars[own, group], bar)
            count += 1
    return count


@inline
def _close_up(cut: Cut, kept: Kept, count: int) -> int:
    """Drop the runs whose bars have since fallen under them."""
    left = 0
    for n in range(count):
        ways = kept.bounds[n, SHORT_WAY], kept.bounds[n, LONG_WAY]
        if _is_under(cut, cut.groups[kept.places[n, 0]], ways):
            kept.places[left, 0], kept.places[left, 1] = kept.places[n, 0], kept.places[n, 1]
            for kind in range(4):
                kept.bounds[left, kind] = kept.bounds[n, kind]
            left += 1
    return left


@inline
def _is_under(cut: Cut, group: int, ways: tuple[float, float]) -> bool:
    last = unsigned(len(cut.bars) - 1)
    return bool((ways[0] < cut.bars[0, group]) | (ways[1] < cut.bars[last, group]))
