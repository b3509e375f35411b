"""A map hides nothing, has smooth edges, and says what it shows."""

import numpy as np
import pytest
from matplotlib import dates, pyplot
from matplotlib.path import Path

import porkchop as pc
from porkchop.plots.charts import outlines
from porkchop.plots.charts.grid_chart import GridCharts
from porkchop.search.framing import for_picture
from tests.plots.cases import ARRIVE, DEPART, chart_of, many_orbits, mars
from tests.plots.rendered import assert_tidy, contours, inside, key_entries, shown, words


def docking():
    about = {"epoch": "2030-01-01", "center": "earth", "i": 51.6, "raan": 100}
    ends = (pc.Orbit.from_elements(a=a, nu=nu, **about) for a, nu in [(6678, 0), (6798, 20)])
    hours = ("2030-01-01", "2030-01-01T06:00")
    return pc.sweep(*ends, hours, tof=("20min", "5h"), step="1min", max_revs=3)


def small_print(owner):
    owner.figure.draw_without_rendering()
    (line,) = owner.findobj(lambda artist: artist.get_gid() == "assumptions")
    return line


def within(inner, outer):
    return outer.contains(*inner.p0) and outer.contains(*inner.p1)


def gap(line, point):
    """From a point to the nearest place on a line."""
    start, step = line[:-1], np.diff(line, axis=0)
    share = (((point - start) * step).sum(axis=1) / (step**2).sum(axis=1).clip(1e-12)).clip(0, 1)
    return np.hypot(*(start + share[:, None] * step - point).T).min()


GRIDS = {
    "mercury": lambda: pc.sweep("earth", "mercury", 2030),
    "neptune": lambda: pc.sweep("earth", "neptune", 2031),
    "docking": docking,
    "mass": lambda: pc.sweep("earth", "mars", 2028, capture=400, launcher="vulcan-vc4", isp=320),
    "moon": lambda: pc.sweep("earth", "moon", "2030-01", capture=100),
}


@pytest.mark.parametrize("own_axes", [False, True])
@pytest.mark.parametrize("name", GRIDS)
def test_no_box_is_in_the_frame_and_all_text_is_on_the_page(name, own_axes):
    ax = GRIDS[name]().plot(ax=pyplot.subplots()[1] if own_axes else None)
    assert_tidy(ax)
    assert not [text for text in shown(ax) if text.get_bbox_patch()]
    legend, line = ax.get_legend().get_window_extent(), small_print(ax).get_window_extent()
    title = ax.title.get_window_extent()
    assert legend.y1 < ax.bbox.y0 < ax.bbox.y1 < line.y0 < line.y1 < title.y0
    assert all(within(extent, ax.figure.bbox) for extent in (legend, line, title))
    assert key_entries(ax)[0].startswith("Best, type ")


def test_types_that_meet_at_one_spot_get_one_mark():
    grid = docking()
    ax = grid.plot()
    marks = [line.get_xydata()[0] for line in ax.lines if line.get_marker() in ("*", "o")]
    x, y = ax.transData.transform(marks).T * 72 / ax.figure.dpi
    apart = np.hypot(x - x[:, None], y - y[:, None])[np.triu_indices(len(x), 1)]
    assert 3 <= len(marks) < len(grid.best_per_type()) and apart.min() > 7


@pytest.mark.parametrize(
    ("options", "line"),
    [
        ({}, "Ballistic arcs · Ephemeris: DE440"),
        ({"minimize": "dv_total"}, "Δv: sum of excess speeds · "),
        ({"minimize": "dv_total + tof / 100"}, "Δv: sum of excess speeds · "),
        ({"parking": 200, "capture": (400, 33000)}, "200 km circular orbit + capture into a 400 ×"),
        ({"parking": 200, "capture": "flyby"}, "with no burn on arrival"),
        ({"dsm": True}, "+ deep-space manoeuvre +"),
        (
            {"capture": 400, "launcher": "vulcan-vc4", "isp": 320},
            "after launch: capture into a 400 km circular orbit · Launcher: vulcan-vc4, then Isp",
        ),
    ],
)
def test_a_map_states_its_assumptions(options, line):
    grid = pc.sweep("earth", "mars", DEPART, tof=(150, 400), step=25, **options)
    assert line in small_print(grid.plot()).get_text()


def test_panels_state_their_assumptions_once():
    figure = pc.plots.plot_panels(mars(), ["c3", "dv_total"])[0, 0].figure
    line = small_print(figure)
    assert "sum of excess speeds" in line.get_text()
    assert within(line.get_window_extent(), figure.bbox)
    assert not line.get_window_extent().overlaps(figure.legends[0].get_window_extent())


@pytest.mark.parametrize(
    ("limits", "label"),
    [
        ({"tof": (None, 250)}, "Excluded: flight time > 250 d"),
        (
            {"c3": (12, None), "type": 2},
            "Excluded: C3 < 12 km²/s²\nor trajectory type other than II",
        ),
    ],
)
def test_the_legend_says_what_is_true_of_the_hatched_cells(limits, label):
    assert label in key_entries(mars().where(**limits).plot())


def test_a_coarse_grid_is_drawn_from_real_transfers_between_its_dates():
    chart = GridCharts.read(pc.sweep("earth", "mars", DEPART, ARRIVE, step=10), "c3", None).chart()
    assert min(chart.fill.values.shape) > 300
    for row, column in [(7, 11), (123, 250), (301, 99)]:
        c3 = pc.transfer("earth", "mars", chart.x[row], chart.y[column]).c3
        assert chart.fill.values[row, column] == pytest.approx(c3, rel=1e-9)


def test_an_outline_follows_the_curve_that_the_cells_came_from():
    rows, columns = np.indices((90, 120))
    radius = np.hypot(rows - 44.3, columns - 60.6)
    mask = (radius > 15.2) & (radius < 38.4)
    rings = outlines.region(mask)
    for ring, true in zip(rings, (38.4, 15.2), strict=True):
        error = np.hypot(*(ring - (44.3, 60.6)).T) - true
        assert np.sqrt(np.mean(error**2)) < 0.12  # Midway between the cells, it is 0.23.
    path = Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
    assert np.array_equal(inside(path, np.argwhere(rows >= 0)), mask.ravel())


@pytest.mark.parametrize("options", [{}, {"revs": 1}])
def test_a_seam_covers_each_jump_in_declination(options):
    grid = pc.sweep("earth", "mars", 2028, **options)
    chart = GridCharts.read(grid, "dla", None).chart()
    places = chart.fill.place(chart.fill.values)
    jumps = np.argwhere(np.abs(np.diff(places))[2:-2, 2:-2] > 4) + np.array([2, 2.5])
    covered = np.any([Path(strip).contains_points(jumps) for strip in chart.seams()], axis=0)
    assert len(jumps) > 100 and covered.mean() > 0.98
    assert ("Change of branch or revolutions" in key_entries(grid.plot())) == bool(options)


def test_labels_show_their_signs_and_leave_no_stub_of_line():
    ax = pc.sweep("earth", "mars", 2026).plot("dla", lines=["vinf_arrive"])
    assert {"−10", "0", "+10"} <= set(words(ax))
    pieces = [
        ax.transData.transform(piece)
        for lines in contours(ax, filled=False)
        for path in lines.get_paths()
        for piece in np.split(path.vertices, (path.codes == Path.MOVETO).nonzero()[0][1:])
    ]
    for label in (text for text in shown(ax) if text.get_text() not in ("I", "II")):
        centre = ax.transData.transform(label.get_position())
        (own, *_) = sorted(pieces, key=lambda piece: gap(piece, centre))
        if not np.allclose(own[0], own[-1]):
            half = 2.3 * len(label.get_text())  # Points.
            assert np.hypot(*(own[[0, -1]] - centre).T).min() * 72 / ax.figure.dpi > half + 5, label


def test_a_lobe_along_one_flight_time_is_framed_by_flight_time():
    elements = {"a": 1.126 * 149597870.7, "e": 0.2037, "i": 6.035, "raan": 2.02, "argp": 66.3}
    bennu = pc.Orbit.from_elements(**elements, nu=0, epoch="2027-05-25")
    with for_picture():
        grid = pc.sweep("earth", bennu, 2027)
        assert pc.sweep("earth", "mars", 2026).tof_axis is None
    assert grid.tof_axis is not None and chart_of(grid).fill.lobes.mean() > 0.5
    assert pc.sweep("earth", bennu, 2027).arrive.ndim == 1  # As programs expect.


def test_a_map_of_many_orbits_shows_the_best_departure_of_each_few():
    grid = many_orbits()
    chart, clear = chart_of(grid), np.where(grid.below_surface, np.inf, grid.dv_total)
    assert chart.assumptions.startswith("Best departure of each 12.4 h")
    days = dates.date2num(grid.depart)
    for row in (5, 14, 27):
        apart = np.abs(days - dates.date2num(chart.x[row])) * 24
        inner, outer = (clear[apart < 12.4 / 2 + slack].min(axis=0) for slack in (-0.1, 0.1))
        assert ((outer <= chart.fill.values[row]) & (chart.fill.values[row] <= inner)).all()
    assert chart.fill.values.min() == grid.best().dv_total


def test_a_small_launchers_map_is_framed_on_what_it_can_fly():
    grid = pc.sweep("earth", "jupiter", 2030, launcher=([0, 90], [6000, 2000]))
    ax = grid.plot()
    flown = dates.date2num(grid.depart[np.isfinite(grid.launch_mass).any(axis=1)])
    left, right = ax.get_xlim()
    assert left < flown[0] and flown[-1] < right and np.ptp(flown) > 0.75 * (right - left)
    assert "No transfer within the launcher's reach" in key_entries(ax)
