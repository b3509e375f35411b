"""Round contour levels, fitted to the finite values of the part of a map that matters."""

import math
from collections.abc import Sequence

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.errors import example, refusal, shown

# In a smooth bowl the area under a level grows in proportion to its height. So the height that
# covers this share of the cells, divided by the share, is where the bowl would fill the map were
# there no ridge.
FLOOR_SHARE = 0.12
HIGHEST_COLOURED = 2.2  # Costs over this many times the lowest speed are left white.
LEAST_SHARE = 0.2  # Of the cells, which get colour even where the lowest cost is next to nothing.
LEAST_ENERGY = 10.0  # km²/s². From a parking orbit, so much more C3 costs under half a km/s.
FLAT = 1e-9  # A relative range below this is rounding noise, which has no contours.
MOST_LEVELS = 256  # More than a colour map has colours.


def valley_levels(
    values: Floats, count: int = 10, *, squared: bool = False, curve: bool = False
) -> Floats:
    """About `count` round levels for a cost: close at its minimum, and wider up the valley's side.

    The first is at or below the minimum. The last ignores the ridge, however high that is.
    `squared` says that the cost is an energy, such as C3, and not a speed, and `curve` that
    the values are a single row.

    >>> valley_levels(np.append(np.linspace(9.2, 50, 100), 2000), squared=True).tolist()
    [9.0, 10.0, 11.0, 12.0, 14.0, 16.0, 18.0, 20.0, 25.0, 30.0, 40.0, 50.0]
    """
    if _is_flat(values):
        return even_levels(values)
    low, floor, least, high = np.quantile(values, [0, FLOOR_SHARE, LEAST_SHARE, 1])
    times = HIGHEST_COLOURED ** (1 + squared)
    useful = max(low * times, low / times, least) - low  # Negative values are a gain's, mirrored.
    useful = max(useful, LEAST_ENERGY) if squared else useful
    height = min((floor - low) / FLOOR_SHARE ** (1 + curve), useful, high - low) or high - low
    return _ladder(low, low + height, count)


def spanning_levels(values: Floats, count: int = 10) -> Floats:
    """Round levels that widen from the lowest value to all but the highest tenth.

    They suit a second cost, drawn as lines across the valley of the first.
    """
    bulk = values[values <= np.quantile(values, 0.9)] if values.size else values
    return even_levels(values) if _is_flat(bulk) else _ladder(bulk.min(), bulk.max(), count)


def even_levels(values: Floats, count: int = 10, steps: Sequence[float] = ()) -> Floats:
    """Up to about `count` evenly spaced round levels that enclose the values.

    >>> even_levels(np.array([103, 488]), 8)
    array([100., 150., 200., 250., 300., 350., 400., 450., 500.])
    """
    low, high = (values.min(), values.max()) if values.size else (0.0, 1.0)
    if _is_flat(values):
        margin = 0.01 * abs(high) or 1.0
        low, high, count = low - margin, high + margin, 2
    step = _round_step((high - low) / count)
    if steps and step > 10:
        step = next((s for s in steps if s >= (high - low) / count), steps[-1])
    return _tidy(step * np.arange(math.floor(low / step), math.ceil(high / step) + 1), step)


def given_levels(levels: object) -> Floats:
    """A caller's own levels, checked."""
    try:
        array = np.asarray(levels, dtype=np.float64)
    except (TypeError, ValueError):
        array = np.empty(0)
    sized = array.ndim == 1 and 1 <= array.size <= MOST_LEVELS
    if not (sized and np.isfinite(array).all() and (np.diff(array) > 0).all()):
        wrong = "{levels} must be a count, or up to {most} rising numbers like {good}, not {bad}."
        good = example("levels", [10, 15, 20])
        raise refusal(wrong, most=MOST_LEVELS, good=good, bad=shown(levels))
    return array


def _ladder(low: float, top: float, count: int) -> Floats:
    """The finest widening levels that keep near to `count`."""
    fine = (top - low) / (6 * count)
    while len(levels := _widening(low, top, fine)) > count + 2:
        fine *= 1.2
    return levels


def _widening(low: float, top: float, fine: float) -> Floats:
    """Climb from `low` to `top` by round steps that start near `fine` and never shrink."""
    step = _round_step(fine)
    levels = [math.floor(low / step) * step]
    while levels[-1] < top:
        wider = _round_step(1.5 * step)
        due = wider <= 1.5 * fine + 0.45 * (levels[-1] - low)
        if due and abs(math.remainder(levels[-1], wider)) < 1e-3 * step:
            step = wider
        levels.append(levels[-1] + step)
    return _tidy(np.array(levels), _round_step(fine))


def _round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is no less than `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(m * decade for m in (1, 2, 5, 10) if m * decade >= least * (1 - 1e-12))


def _tidy(levels: Floats, step: float) -> Floats:
    """Turn 0.30000000000000004 into 0.3."""
    return np.round(levels, 1 - math.floor(math.log10(step)))


def _is_flat(values: Floats) -> bool:
    return values.size == 0 or bool(np.ptp(values) <= FLAT * np.abs(values).max())
