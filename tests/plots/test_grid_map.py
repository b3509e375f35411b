"""The porkchop plot, judged by what is rendered."""

import re

import numpy as np
import pytest
from matplotlib import dates, pyplot
from matplotlib.figure import Figure
from matplotlib.path import Path

import porkchop as pc
from porkchop.model.quantities import QUANTITIES
from porkchop.plots.drawing.contour_map import ContourMap
from tests.plots.cases import ARRIVE, DEPART, chart_of, mars, mars_by_flight_time, rendezvous
from tests.plots.rendered import (
    assert_tidy,
    box,
    contours,
    hatching,
    inside,
    key_entries,
    shown,
    words,
)

GRIDS = {
    "mercury": lambda: pc.sweep("earth", "mercury", 2026),
    "venus": lambda: pc.sweep("earth", "venus", 2026),
    "mars": lambda: pc.sweep("earth", "mars", 2026),
    "jupiter": lambda: pc.sweep("earth", "jupiter", 2026),
    "neptune": lambda: pc.sweep("earth", "neptune", 2030),
    "rendezvous": rendezvous,
    "constrained": lambda: mars_by_flight_time().where(dla=(-28.5, 28.5)),
    "coarse": lambda: pc.sweep("earth", "mars", DEPART, ARRIVE, step=20),
    "revolutions": lambda: pc.sweep(
        "earth", "venus", ("2026-01-01", "2028-01-01"), tof=(80, 1100), step=4, max_revs=2
    ),
}


def contour_labels(ax):
    return [text for text in shown(ax) if re.fullmatch(r"[−\d.]+(°| \w+)?", text.get_text())]


def axes_of(grid):
    second = dates.date2num(grid.arrive) if grid.tof_axis is None else grid.tof_axis
    return dates.date2num(grid.depart), second


def star(ax):
    return next(line for line in ax.lines if line.get_marker() == "*").get_xydata()[0]


@pytest.mark.parametrize("name", GRIDS)
def test_labels_keep_off_each_other_and_the_ridge(name):
    grid = GRIDS[name]()
    ax = grid.plot()
    assert_tidy(ax)
    labels = contour_labels(ax)
    assert len(labels) >= 5
    (x, y), angle = axes_of(grid), grid.transfer_angle
    for label in (label for label in labels if not label.get_text().endswith((" d", " yr"))):
        left, bottom, right, top = box(label).transformed(ax.transData.inverted()).extents
        under = angle[np.ix_((x > left) & (x < right), (y > bottom) & (y < top))]
        assert len(np.unique(under[np.isfinite(under)] // 180)) <= 1, label


def test_labels_stay_tidy_through_a_layout_engine_a_resize_and_a_zoom():
    figure = Figure(figsize=(7, 3.2), layout="constrained")
    ax, other = figure.subplots(1, 2)
    assert mars().plot(ax=ax) is ax
    assert not pyplot.get_fignums() and not other.has_data()
    assert_tidy(ax)
    few = len(contour_labels(ax))
    figure.set_size_inches(16, 8)
    assert_tidy(ax)
    assert len(contour_labels(ax)) > few
    ax.set_xlim(np.datetime64("2026-09-10"), np.datetime64("2026-10-15"))
    assert_tidy(ax)
    assert contour_labels(ax) and not {"I", "II"} & set(words(ax))


def test_each_label_gives_the_value_under_it():
    ax = mars().plot(lines=[])
    for label in contour_labels(ax):
        depart, arrive = (dates.num2date(v).replace(tzinfo=None) for v in label.get_position())
        c3 = pc.transfer("emb", "mars", depart, arrive).c3
        assert c3 == pytest.approx(float(label.get_text()), rel=0.02)
    assert {"10", "12", "16", "20", "30"} <= set(words(ax))


def test_the_notes_give_the_handbook_minimum_of_each_type():
    ax = mars().plot()
    first, second, *lines = key_entries(ax)
    row, column = np.unravel_index(mars().c3.argmin(), mars().shape)
    depart, arrive = str(mars().depart[row])[:10], str(mars().arrive[column])[:10]
    assert first.startswith(f"Best, type II: C3 9.14 km²/s², {depart} to {arrive} (")
    lowest = np.where(mars().type == 1, mars().c3, np.inf).min()
    assert second.startswith(f"Best of type I: C3 {lowest:.1f}") and {"I", "II"} <= set(words(ax))
    assert lines == ["Arrival excess speed (km/s)", "Flight time (days)"]
    assert contours(ax, filled=True)[0].colorbar.ax.get_ylabel() == "Launch energy C3 (km²/s²)"


@pytest.mark.parametrize("make", [mars, mars_by_flight_time])
@pytest.mark.parametrize("name", ["vinf_arrive", "dla", "sun_earth_angle"])
def test_a_thinned_chart_holds_the_grids_own_values(make, name):
    grid = make()
    chart = chart_of(grid, name, most=17)
    second = grid.arrive if grid.tof_axis is None else grid.tof_axis
    expected = grid[name][np.ix_(grid.depart.searchsorted(chart.x), second.searchsorted(chart.y))]
    drawn = np.isfinite(chart.fill.values)
    assert max(drawn.shape) <= 20 and drawn.mean() > 0.85
    assert np.array_equal(chart.fill.values[drawn], expected[drawn])


def test_thinning_keeps_the_minimum_even_where_it_is_ruled_out():
    grid = mars().where(type=1)
    assert np.nanmin(chart_of(grid, "c3", most=9).fill.values) == np.nanmin(grid.c3)


def test_sixteen_million_cells_keep_their_minimum_in_small_files(tmp_path):
    grid = pc.sweep("earth", "mars", DEPART, ARRIVE, shape=(4000, 4000))
    ax = grid.plot()
    row, column = np.unravel_index(grid.c3.argmin(), grid.shape)
    x, y = axes_of(grid)
    assert list(star(ax)) == [x[row], y[column]]
    for name in ("map.svg", "map.pdf"):
        pc.plots.save_figure(ax.figure, tmp_path / name)
        assert (tmp_path / name).stat().st_size < 5e5


def test_no_contour_follows_the_jump_in_right_ascension():
    grid = pc.sweep("earth", "mars", ("2020-05-01", "2020-10-01"), tof=(100, 450), step=2)
    assert np.abs(np.diff(grid.rla)).max() > 350
    ax = grid.plot("rla", lines=[], levels=np.arange(0, 361, 30))
    (lines,), (x, y) = contours(ax, filled=False), axes_of(grid)
    assert len(lines.levels) > 5
    for level, path in zip(lines.levels, lines.get_paths(), strict=True):
        drawn = path.vertices[path.codes != Path.CLOSEPOLY]
        cells = tuple(((drawn - (x[0], y[0])).T / 2).round().astype(int))
        nearest = grid.rla[cells][np.abs(grid.transfer_angle[cells] - 180) > 3]  # Off the ridge.
        # A false contour at the jump lies where the angle is near 0 or 360, whatever its level.
        assert (np.abs((nearest - level + 180) % 360 - 180) < 120).all()


def test_nothing_is_drawn_where_arrival_comes_before_departure():
    ax = pc.sweep(
        "earth", "mars", ("2026-01-01", "2027-06-01"), ("2026-01-01", "2026-07-01"), step=10
    ).plot()
    colours = [c for c in contours(ax, filled=True) if c.colorbar]
    drawn = colours + contours(ax, filled=False)
    points = np.vstack(
        [path.vertices[path.codes != Path.CLOSEPOLY] for each in drawn for path in each.get_paths()]
    )
    assert len(points) > 50 and (points[:, 1] > points[:, 0]).all()
    assert "No transfer" in key_entries(ax)
    assert_tidy(ax)


def test_the_hatching_covers_just_the_cells_ruled_out():
    grid = pc.sweep("earth", "mars", DEPART, ARRIVE, step=4).where(dla=(-20, 20))
    ax = grid.plot()
    x, y = axes_of(grid)
    cells = np.stack(np.meshgrid(x[1:-1], y[1:-1], indexing="ij"), axis=-1).reshape(-1, 2)
    hatched = inside(hatching(ax).get_path(), cells)
    assert np.array_equal(hatched, (np.abs(grid.dla) > 20)[1:-1, 1:-1].ravel())
    assert "Excluded: DLA outside −20 to 20°" in key_entries(ax)
    row, column = np.unravel_index(np.where(grid.mask, grid.c3, np.inf).argmin(), grid.shape)
    assert list(star(ax)) == [x[row], y[column]]


def test_a_rendezvous_is_drawn_in_minutes_with_arcs_through_the_earth_hatched():
    ax = rendezvous().plot()
    assert ax.get_ylabel() == "Flight time (minutes)"
    best, *_, hatched = key_entries(ax)
    assert hatched == "Excluded: passes below the surface"
    assert "Total Δv" in best and ", 2026-01-01 0" in best


def test_the_launch_period_is_drawn_through_its_days():
    grid = mars_by_flight_time()
    ax = grid.plot(period=21)
    label = "Launch period, C3 9.94 km²/s² at worst\n2026-10-20 to 2026-11-09"
    (track,) = (line for line in ax.lines if line.get_label() == label)
    assert np.array_equal(track.get_ydata(), grid.launch_period(days=21)["tof"])
    assert_tidy(ax)


def test_every_quantity_can_be_the_fill():
    grid = pc.sweep("earth", "mars", DEPART, ARRIVE, step=10)
    for name in grid.quantities:
        figure = Figure()
        grid.plot(name, ax=figure.subplots(), lines=[], levels=3)
        label = figure.axes[1].get_ylabel()
        assert label.startswith(QUANTITIES[name].label.rstrip(")"))


def test_levels_lines_and_colours_can_be_chosen():
    ax = mars().plot(levels=[10, 15, 20], lines={"dla": [28.5]}, cmap="gray", title="Mine")
    (fill,), (_, dla) = contours(ax, filled=True), contours(ax, filled=False)
    assert (list(fill.levels), list(dla.levels), ax.get_title()) == ([10, 15, 20], [28.5], "Mine")
    assert np.ptp(fill.get_facecolor()[:, :3], axis=1).max() == 0
    assert "28.5°" in words(ax)


@pytest.mark.parametrize("shape", [(1, 200), (60, 1), (1, 1)])
def test_one_row_or_column_is_a_curve(shape):
    depart = np.datetime64("2026-10-01") + np.arange(shape[0])
    grid = pc.sweep("earth", "mars", depart, tof=250.0 + np.arange(shape[1]))
    ax = grid.plot()
    assert np.array_equal(ax.lines[0].get_ydata(), grid.c3.ravel())
    assert star(ax)[1] == grid.c3.min()
    assert_tidy(ax)


def test_a_two_by_two_grid_says_that_its_best_is_on_the_edge():
    ax = pc.sweep("earth", "mars", DEPART, tof=(150, 400), shape=(2, 2)).plot()
    assert any("(on the edge)" in text for text in key_entries(ax))
    assert_tidy(ax)


def test_a_map_can_be_taken_off_and_drawn_again():
    ax = Figure().subplots()
    bare, place = ax.get_children(), ax.get_position().bounds
    for name in ("c3", "type"):
        ContourMap(ax, chart_of(mars().where(type=2), name, most=40)).remove()
        assert ax.get_children() == bare and ax.figure.axes == [ax]
        assert ax.get_position().bounds == pytest.approx(place)


def test_the_handbook_page_shares_its_axes_and_its_marks():
    axes = pc.plots.plot_panels(mars())
    assert [ax.get_title("left")[4:] for ax in axes.flat] == [
        "Launch energy C3",
        "Arrival excess speed",
        "Launch declination (DLA)",
        "Total Δv",
    ]
    assert axes[0, 0].figure.legends[0].get_texts()[0].get_text().startswith("Best, type II: C3")
    axes[0, 0].set_ylim(21000, 21200)
    for ax in axes.flat:
        assert ax.get_ylim() == (21000, 21200) and list(star(ax)) == list(star(axes[0, 0]))
        assert_tidy(ax)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"quantity": "c33"}, "Did you mean 'c3'"),
        ({"lines": ["type"]}, "lines cannot show type"),
        ({"lines": 3}, "no quantity 3"),
        ({"levels": [10]}, "levels must be two or more"),
        ({"cmap": "virdis"}, "Did you mean 'viridis'"),
        ({"ax": "left"}, "ax must be one Matplotlib Axes"),
        ({"period": 0}, "days"),
    ],
)
def test_bad_options_are_refused_before_a_figure_opens(options, message):
    with pytest.raises(pc.PorkchopError, match=message):
        mars().plot(**options)
    assert not pyplot.get_fignums()


def test_a_grid_with_no_transfer_is_not_drawn_blank():
    with pytest.raises(pc.PorkchopError, match="revolution"):
        pc.sweep("earth", "mars", DEPART, tof=(100, 200), step=20, revs=1).plot()
