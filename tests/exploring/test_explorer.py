"""The explorer, driven by synthetic events."""

import gc
import importlib.util

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.backend_bases import MouseEvent, NavigationToolbar2
from matplotlib.dates import date2num

import porkchop as pc
from tests.plots import brute

DEPART, ARRIVE = ("2026-09-01", "2027-01-29"), ("2027-03-30", "2028-03-29")


@pytest.fixture(autouse=True)
def small_windows():
    with pyplot.rc_context({"figure.dpi": 30}):
        yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def grid():
    return pc.sweep("earth", "mars", DEPART, ARRIVE, step=10)


def day(date):
    return date2num(np.datetime64(date))


def send(ax, name, x, y, **more):
    canvas = ax.figure.canvas
    event = MouseEvent(f"{name}_event", canvas, *ax.transData.transform((x, y)), **more)
    canvas.callbacks.process(event.name, event)


def drag(ax, start, end, button=1):
    send(ax, "button_press", *start, button=button)
    send(ax, "motion_notify", *end, button=button, buttons={button})
    send(ax, "button_release", *end, button=button)


def look_at(explorer, x, y):
    explorer.ax.set(xlim=x, ylim=y)
    explorer.figure.canvas.draw()


def assert_solved_for_the_view(explorer):
    ax, grid = explorer.ax, explorer.grid
    assert grid.shape == (round(ax.bbox.width), round(ax.bbox.height))
    second = date2num(grid.arrive) if grid.tof_axis is None else grid.tof_axis
    assert date2num(grid.depart[[0, -1]]) == pytest.approx(ax.get_xlim(), abs=1e-6)
    assert second[[0, -1]] == pytest.approx(ax.get_ylim(), abs=1e-6)
    cell = grid[17, 40]
    assert cell.c3 == pc.transfer("earth", "mars", cell.depart, cell.arrive).c3


def test_the_toolbar_zooms_pans_and_goes_home(grid):
    explorer = grid.where(dla=(-28.5, 28.5)).explore(show=False, period=21)
    ax, home = explorer.ax, explorer.grid
    toolbar = NavigationToolbar2(explorer.figure.canvas)
    frame, first = ax.get_position().bounds, explorer.transfer
    toolbar.zoom()
    drag(ax, (day("2026-10-15"), day("2027-07-15")), (day("2026-11-20"), day("2027-10-01")))
    assert np.ptp(ax.get_xlim()) == pytest.approx(36, abs=2)
    assert_solved_for_the_view(explorer)
    assert explorer.grid.question == home.question
    assert explorer.grid.best("c3").c3 == pytest.approx(9.18, abs=0.01)

    toolbar.pan()
    zoomed, start, end = (
        explorer.grid,
        (day("2026-11-10"), day("2027-09-01")),
        (day("2026-10-20"), day("2027-08-01")),
    )
    send(ax, "button_press", *start, button=1)
    send(ax, "motion_notify", *end, button=1, buttons={1})
    assert explorer.grid is zoomed
    send(ax, "button_release", *start, button=1)
    assert explorer.grid.depart[0] > zoomed.depart[0] + np.timedelta64(15, "D")
    assert_solved_for_the_view(explorer)

    toolbar.home()
    assert explorer.grid is home
    assert explorer.transfer is first
    assert ax.get_position().bounds == pytest.approx(frame)
    assert len(explorer.figure.axes) == 3


def test_the_wheel_zooms_a_flight_time_map_about_the_pointer():
    explorer = pc.sweep("earth", "mars", DEPART, tof=(100, 500), step=10).explore("dla", show=False)
    send(explorer.ax, "scroll", day("2026-11-15"), 200, step=1)
    assert explorer.ax.get_ylim() == pytest.approx((200 - 100 / 1.4, 200 + 300 / 1.4), abs=1)
    assert_solved_for_the_view(explorer)


def test_the_pointer_reads_out_the_nearest_cell(grid):
    ax = grid.explore("dla", show=False).ax
    cell = pc.transfer("earth", "mars", "2026-10-31", "2027-08-17")
    text = ax.format_coord(day("2026-11-02"), day("2027-08-14"))
    assert text.startswith("2026-10-31 to 2027-08-17, 290 d, type II")
    assert f"DLA {cell.dla:.2f}°, C3 {cell.c3:.3f} km²/s²" in text
    assert ax.format_coord(day("2025-01-01"), day("2027-08-14")) == ""


def test_a_click_draws_that_transfer_even_if_the_explorer_was_not_kept(grid):
    figure = grid.explore(show=False).figure
    gc.collect()
    ax, side = figure.axes[:2]
    assert side.get_title() == f"Earth to Mars, type II, {grid.best().tof:.0f} d"
    point = day("2026-11-30"), day("2027-06-18")
    drag(ax, point, point, button=3)
    assert "type II" in side.get_title()
    drag(ax, point, point)
    assert side.get_title() == "Earth to Mars, type I, 200 d"
    (ring,) = (line for line in ax.lines if line.get_markerfacecolor() == "none")
    assert ring.get_xydata().tolist() == [list(point)]
    assert any("2026-11-30" in text.get_text() for text in side.texts)


def test_the_pointer_and_a_click_give_the_arc_that_the_map_shows():
    limits = {"vinf_arrive": (0, 9)}
    grid = brute.sweep(max_revs=1, where=limits)
    explorer = grid.explore("c3", show=False)
    assert explorer.transfer.c3 == pytest.approx(brute.bests("c3", limits)[0][0], rel=1e-12)
    c3 = brute.picked("c3", "c3", limits)
    row, column = np.unravel_index(np.nanargmax(grid.c3 - c3), grid.shape)
    assert grid.c3[row, column] > c3[row, column] + 1
    point = date2num(grid.depart[row]), grid.tof_axis[column]
    assert f"C3 {c3[row, column]:.3f}" in explorer.ax.format_coord(*point)
    drag(explorer.ax, point, point)
    assert explorer.transfer.c3 == pytest.approx(c3[row, column], rel=1e-12)


def test_a_zoom_keeps_the_question_and_marks_its_answer():
    explorer = brute.sweep(max_revs=1, minimize="vinf_arrive", where={"type": 3}).explore(
        show=False
    )
    look_at(explorer, (day("2026-02-01"), day("2026-08-01")), (600, 900))
    view = explorer.grid
    arcs = [pc.sweep("earth", "mars", view.depart, tof=view.tof_axis, **arc) for arc in brute.ARCS]
    speeds = np.min([np.where(arc.type == 3, arc.vinf_arrive, np.inf) for arc in arcs], axis=0)
    assert view.best().vinf_arrive == pytest.approx(speeds.min(), rel=1e-9)
    row, column = np.unravel_index(speeds.argmin(), view.shape)
    (star,) = (line for line in explorer.ax.lines if line.get_marker() == "*")
    expected = date2num(view.depart[row]), view.tof_axis[column]
    assert star.get_xydata()[0] == pytest.approx(expected, abs=1e-6)
    assert explorer.ax.get_ylim() == (600, 900)


def test_cells_with_no_transfer_say_so_and_cannot_be_chosen(grid):
    explorer = grid.explore(show=False)
    first = explorer.transfer
    look_at(
        explorer, (day("2027-06-01"), day("2027-07-01")), (day("2027-01-01"), day("2028-02-01"))
    )
    point = day("2027-06-15"), day("2027-01-15")
    assert "No transfer: no flight time" in explorer.ax.format_coord(*point)
    drag(explorer.ax, point, point)
    assert explorer.transfer is first


@pytest.mark.parametrize("by_flight_time", [False, True])
def test_a_view_past_the_ephemeris_is_solved_only_within_it(grid, by_flight_time):
    if by_flight_time:
        grid = pc.sweep("earth", "mars", DEPART, tof=(100, 500), step=20)
    explorer = grid.explore(show=False)
    second = (-50, 300) if by_flight_time else (day("2649-06-01"), day("2651-01-01"))
    look_at(explorer, (day("2648-01-01"), day("2649-09-01")), second)
    solved = explorer.grid
    last = pc.body("mars").span[1]
    if by_flight_time:  # The early departures' long flights end in time, so they are kept.
        assert solved.tof_axis[-1] == pytest.approx(300)
        assert np.array_equal(solved.mask[:, 1:], solved.arrive[:, 1:] <= last)
    else:
        assert abs(solved.arrive.max() - last) < np.timedelta64(1, "s")
    look_at(explorer, (day("2700-01-01"), day("2701-01-01")), second)
    assert explorer.grid is solved
    assert "nothing to solve" in explorer.figure.texts[0].get_text()


@pytest.mark.parametrize("second", [{"arrive": ARRIVE}, {"tof": (100, 500)}])
def test_a_loaded_grid_without_bodies_shows_its_own_cells(second, tmp_path):
    elements = {"a": 2e8, "e": 0.2, "i": 3, "raan": 40, "argp": 10, "nu": 0, "epoch": DEPART[0]}
    pc.sweep("earth", pc.Orbit.from_elements(**elements), DEPART, step=5, **second).save(
        tmp_path / "a.npz"
    )
    loaded = pc.load(tmp_path / "a.npz")
    assert loaded.bodies is None
    explorer = loaded.explore("sun_earth_angle", show=False)
    x, y = (
        date2num(loaded.depart),
        date2num(loaded.arrive) if "arrive" in second else loaded.tof_axis,
    )
    look_at(explorer, (x[10] + 1, x[20] - 1), (y[30] + 1, y[40] - 1))
    for name in ("c3", "dla", "sun_earth_angle"):
        np.testing.assert_array_equal(explorer.grid[name], loaded[name][10:21, 30:41])
    drag(explorer.ax, (x[12], y[33]), (x[12], y[33]))
    assert explorer.transfer.c3 == loaded.c3[12, 33]
    assert "saved transfers" in explorer.figure.texts[0].get_text()


IN_A_NOTEBOOK = """
import numpy as np, porkchop as pc
from matplotlib.dates import date2num

explorer = pc.sweep("earth", "mars", {depart}, {arrive}, step=10).explore()
canvas = explorer.figure.canvas
x, y = explorer.ax.transData.transform(date2num(np.array(["2026-11-30", "2027-06-18"], "M8")))
pointer = dict(x=x, y=explorer.figure.bbox.height - y, button=0, buttons=0, modifiers=[], step=1)
for kind in ("button_press", "button_release", "scroll", "draw"):  # As the browser sends them.
    canvas.handle_event(dict(type=kind, **pointer))
print(explorer.transfer.tof, explorer.grid.shape[0] == round(explorer.ax.bbox.width))
"""


def test_it_works_in_a_notebook_with_ipympl():
    for module in ("ipympl", "ipykernel", "nbclient"):
        if importlib.util.find_spec(module) is None:  # Importing ipympl would switch the backend.
            pytest.skip(f"a live notebook needs {module}")
    import nbclient
    from nbformat import v4

    sources = "%matplotlib widget", IN_A_NOTEBOOK.format(depart=DEPART, arrive=ARRIVE)
    notebook = v4.new_notebook(cells=[v4.new_code_cell(source) for source in sources])
    outputs = nbclient.execute(notebook).cells[1].outputs
    assert "application/vnd.jupyter.widget-view+json" in outputs[0].data
    assert outputs[-1].text == "200.0 True\n"


def test_a_single_row_is_refused():
    with pytest.raises(pc.PorkchopError, match="needs a map, and this grid is 1 × 41"):
        pc.sweep("earth", "mars", DEPART[0], tof=(100, 500), step=10).explore()
