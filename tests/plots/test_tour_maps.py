"""The map of a search for tours, against the numbers of its `cost_map()`."""

import functools

import numpy as np
import pytest
from matplotlib.dates import date2num
from matplotlib.figure import Figure
from matplotlib.text import Text
from scipy import ndimage
from scipy.interpolate import RegularGridInterpolator

import porkchop as pc
from porkchop.plots.charts.tour_chart import TourCharts
from tests.plots.rendered import contours

INNER = ["earth", "venus", "mercury"]
SEARCHES = {
    "jupiter": (["earth", "venus", "earth", "jupiter"], (2029, 2032), {"parking": 200}),
    "round trip": (["earth", "mars", "earth"], (2026, 2035), {"stay": (400, 600), "step": 10}),
    "mercury": (INNER, 1973, {"step": 2}),
}


@functools.cache
def search(name):
    bodies, depart, options = SEARCHES[name]
    return pc.tours(bodies, depart, **options)


def charts(name, y="arrive"):
    return TourCharts(search(name), y, None, whole=False).charts


def texts(figure):
    return " ".join(text.get_text() for text in figure.findobj(Text))


@pytest.mark.parametrize("name", SEARCHES)
def test_lobes_fill_each_panel_and_no_cut_shows(name):
    for chart in charts(name):
        assert chart.fill.lobes.mean() > 0.4
        # A lobe that is cut flat ends between one point and the next, far below the top level.
        rank, count = chart.fill.rank, len(chart.fill.levels)
        assert not ((rank[:, :-1] < count - 3) & (rank[:, 1:] == count)).any()


@pytest.mark.parametrize("y", ["arrive", "duration"])
@pytest.mark.parametrize("name", SEARCHES)
def test_the_surface_stays_near_the_costs_of_real_tours(name, y):
    found = search(name)
    costs = found.cost_map()
    second = date2num(costs.arrive) if y == "arrive" else costs.duration
    points = np.stack(np.broadcast_arrays(date2num(costs.depart)[:, None], second), axis=-1)
    for chart in charts(name, y):
        axes = date2num(chart.x), date2num(chart.y) if y == "arrive" else chart.y
        drawn = RegularGridInterpolator(axes, chart.fill.values, bounds_error=False)(points)
        coloured = drawn < chart.fill.levels[-1]
        error = np.abs(drawn / costs.dv_total - 1)[coloured]
        assert np.nanmedian(error) < 0.02 and np.nanquantile(error, 0.9) < 0.05
        best = chart.marks[0].value
        assert best - 1e-9 <= np.nanmin(chart.fill.values) < 1.002 * best


def test_contours_have_no_teeth_or_specks():
    def islands(values):
        """How many separate pieces the bands have, over some levels."""
        sides = (side for n in np.arange(13, 18, 0.5) for side in (values < n, ~(values < n)))
        return sum(ndimage.label(side)[1] for side in sides)

    assert islands(search("jupiter").cost_map().dv_total) > 100
    assert [islands(chart.fill.values) <= 22 for chart in charts("jupiter")] == [True] * 3


def test_each_opportunity_has_a_panel_and_every_mark_is_explained():
    found = search("round trip")
    ax = found.plot()
    panels = [each for each in ax.figure.axes if each.get_title()]
    assert len(panels) == len(found) == 5 and len(ax.figure.axes) == 6
    for panel, tour in zip(panels, sorted(found, key=lambda tour: tour.depart), strict=True):
        (mark,) = panel.lines
        assert mark.get_xydata()[0] == pytest.approx(date2num([tour.depart, tour.arrive]))
        assert f"{tour.dv_total:.2f} km/s" in panel.get_title()
        assert (mark.get_marker() == "*") == (panel is ax) == (tour is found[0])
        assert list(contours(panel, True)[0].levels) == list(contours(ax, True)[0].levels)
    words = texts(ax.figure)
    for part in ("Best tour", "another launch opportunity", "smoothed", "excess speeds at Mars"):
        assert part in words
    assert "flyby" not in words


def test_what_is_left_out_is_said():
    assert "Not shown: 1 more expensive opportunity" in texts(search("jupiter").plot().figure)
    ax = search("jupiter").plot(ax=Figure().subplots())
    assert len(ax.lines) == 3 and "Beyond the flight times searched" in texts(ax.figure)


@pytest.mark.parametrize(
    ("depart", "options", "plot"),
    [
        ("1973-11-05", {}, {}),
        (1973, {"tof": [(92, 92), (54, 54)], "min_altitude": 0}, {}),
        (("1973-11-01", "1973-11-05"), {}, {"y": "duration"}),
        (1973, {"refine": True, "max_duration": 140}, {}),
        (1973, {}, {"levels": [1, 2, 3]}),
        (1973, {}, {"levels": [30, 60, 90]}),
    ],
)
def test_the_best_tour_is_in_the_frame_of_any_search(depart, options, plot):
    found = pc.tours(INNER, depart, step=4, **options)
    ax = found.plot(**plot)
    ax.figure.draw_without_rendering()
    (star,) = (line for line in ax.lines if line.get_marker() == "*")
    assert ax.viewLim.padded(1e-6).contains(*star.get_xydata()[0])
