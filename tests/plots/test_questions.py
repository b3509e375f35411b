"""Maps and marks answer the question asked, among every arc."""

import warnings

import numpy as np
import pytest
from matplotlib.dates import date2num

import porkchop as pc
from porkchop.model.quantities import QUANTITIES, Q, Real
from tests.plots import brute
from tests.plots.cases import DEPART, chart_of, mars_by_flight_time
from tests.plots.rendered import assert_tidy, contours, hatching, key_entries, words


def marked(ax):
    """The star's place, then the dots'."""
    return [list(line.get_xydata()[0]) for line in ax.lines if line.get_marker() in ("*", "o")]


def places(grid, bests):
    return [[date2num(grid.depart[row]), grid.tof_axis[column]] for _, row, column in bests]


def caught(work):
    with warnings.catch_warnings(record=True) as found:
        warnings.simplefilter("always")
        work()
    return [str(warning.message) for warning in found]


def passing_rock():
    """It passes 50,000 km from Earth, so Earth's own orbit all but reaches it."""
    r, v = pc.body("earth").state("2029-04-13")
    return pc.Orbit.from_state(r + np.array([0, 0, 5e4]), v + np.array([3, 3, 4]), "2029-04-13")


def near_miss():
    arrive = ("2029-03-01", "2029-09-01")
    return pc.sweep("earth", passing_rock(), ("2028-05-01", "2029-02-20"), arrive, step=(4, 1))


@pytest.mark.parametrize("limits", brute.LIMITS)
@pytest.mark.parametrize("objective", ["c3", "vinf_arrive"])
def test_a_map_and_its_lines_are_on_each_cells_best_arc(objective, limits):
    grid = brute.sweep(max_revs=1).where(**limits)
    chart = chart_of(grid, objective, ["dv_total"])
    expected = brute.picked(objective, objective, limits)
    inside = np.isfinite(expected)
    np.testing.assert_allclose(chart.fill.values[inside], expected[inside], rtol=1e-12)
    drawn = inside & np.isfinite(chart.lines[0].values)
    assert drawn.sum() > 30
    totals = brute.picked("dv_total", objective, limits)
    np.testing.assert_allclose(chart.lines[0].values[drawn], totals[drawn], rtol=1e-12)
    types = brute.picked("type", objective, limits)
    assert chart.ridge[:, 1:][np.abs(np.diff(types, axis=1)) > 0].all()
    if limits:
        assert not chart.excluded[inside].any()
        assert chart.excluded[~inside & (chart.fill.values < chart.fill.levels[-1])].all()


def test_the_arcs_of_a_c3_map_are_not_those_of_the_fields():
    grid = brute.sweep(max_revs=1)
    assert (chart_of(grid, "c3").fill.values < grid.c3 - 1).sum() > 10


@pytest.mark.parametrize("limits", brute.LIMITS)
@pytest.mark.parametrize("objective", ["c3", "dv_total"])
def test_a_map_marks_each_types_best(objective, limits):
    grid = brute.sweep(max_revs=1, minimize=objective, where=limits)
    ax = grid.plot(levels=[1, 10, 1e5])
    assert marked(ax) == places(grid, brute.bests(objective, limits))
    assert ax.figure.axes[1].get_ylabel().startswith(QUANTITIES[objective].label)


def test_thinning_keeps_the_marked_arcs():
    chart = chart_of(brute.sweep(max_revs=1), "c3", most=5)
    assert np.nanmin(chart.fill.values) == pytest.approx(brute.bests("c3", {})[0][0], rel=1e-12)


def test_every_panel_is_on_the_arcs_of_one_question():
    limits = brute.LIMITS[1]
    grid = brute.sweep(max_revs=1, where=limits)
    bests = places(grid, brute.bests("vinf_arrive", limits))
    for ax in pc.plots.plot_panels(grid, ["c3", "dla"], minimize="vinf_arrive").flat:
        assert len(marked(ax)) > 1 and marked(ax) == bests[: len(marked(ax))]
    expected = brute.picked("c3", "vinf_arrive", limits)
    values = chart_of(grid, "c3", minimize="vinf_arrive").fill.values
    np.testing.assert_allclose(np.where(np.isnan(expected), np.nan, values), expected, rtol=1e-12)


def test_refined_marks_are_the_refined_bests():
    grid = brute.sweep(max_revs=1, where=brute.LIMITS[1])
    refined = sorted(grid.best_per_type(refine=True).values(), key=lambda best: best.c3)
    ax = grid.plot(refine=True, levels=[1, 10, 1e5])
    spots = [[date2num(best.depart), best.tof] for best in refined]
    assert marked(ax) == [spots[0], *spots[2:]]
    assert np.abs(np.subtract(spots[0], spots[1])).max() < 17  # Its dot would cover the star.
    assert refined[0].c3 < brute.bests("c3", brute.LIMITS[1])[0][0]


def test_a_curve_marks_each_best_at_its_own_value():
    spans = {"depart": "2027-10-03", "tof": (500, 900), "step": 5}
    arcs = [pc.sweep("earth", "mars", **spans, **arc) for arc in brute.ARCS]
    c3, types = (np.array([arc[name][0] for arc in arcs]) for name in ("c3", "type"))
    ax = pc.sweep("earth", "mars", **spans, max_revs=1).plot(levels=[1, 1e5])
    np.testing.assert_allclose(ax.lines[0].get_ydata(), np.nanmin(c3, axis=0), rtol=1e-12)
    lowest = sorted(c3[types == number].min() for number in np.unique(types[types > 0]))
    assert [value for _, value in marked(ax)] == pytest.approx(lowest, rel=1e-12)


def test_the_best_has_colour_even_if_the_limits_leave_only_expensive_transfers():
    grid = mars_by_flight_time().where(tof=(None, 105))
    assert contours(grid.plot(), filled=True)[0].levels[-1] > grid.c3[:, :6].min() > 50


@pytest.mark.parametrize(
    "draw",
    [
        lambda grid, _: grid.plot(period=3, refine=True),
        lambda grid, _: pc.plots.plot_panels(grid, ["c3", "dla"], period=3),
        lambda grid, path: pc.plots.write_html(grid, path / "a.html", period=3),
        lambda grid, _: (
            ax := grid.explore(show=False).ax,
            ax.set_xlim(right=ax.get_xlim()[1] - 1),
            words(ax),
        ),
    ],
    ids=["map", "panels", "page", "explorer"],
)
@pytest.mark.parametrize(
    ("make", "phrase"),
    [
        (near_miss, "never leaves Earth's sphere of influence"),
        (lambda: pc.sweep("earth", "mars", 2026, step=1).where(tof=(600, None)), "lies outside"),
    ],
    ids=["staying", "outside"],
)
def test_a_figure_gives_the_warning_of_its_search_once(make, phrase, draw, tmp_path):
    pytest.importorskip("plotly", reason="a page needs the html extra")
    grid = make()
    expected = caught(grid.best_per_type)
    assert len(expected) == 1 and phrase in expected[0]
    assert caught(lambda: draw(grid, tmp_path)) == expected


@pytest.mark.filterwarnings("ignore:.*never leaves")
def test_arcs_that_stay_with_the_origin_are_hatched_and_the_others_get_the_colours():
    grid = near_miss()
    chart, ax = chart_of(grid), grid.plot()
    slow = np.sqrt(grid.c3) * grid.tof * 86400 < 3e5  # km of drift: a third of the sphere's radius.
    assert slow.any() and chart.excluded[slow].all()
    assert not chart.excluded[grid.c3 > 1].any()
    assert "Excluded: never leaves Earth's sphere of influence" in key_entries(ax)
    assert chart.marks[0].value == grid.c3[~chart.excluded].min()
    assert chart.fill.levels[-1] >= 10 and len(chart.fill.levels) > 8
    assert_tidy(ax)


def test_earths_own_orbit_sets_no_levels():
    year = ("2030-01-01", "2030-12-31")
    grid = pc.sweep("earth", "earth", year, tof=(400, 800), step=4, revs=1, branch="long-period")
    own = grid.c3 < 0.01
    chart = chart_of(grid)
    assert own.mean() > 0.25 and chart.excluded[own].all()
    assert chart.excluded_label == "Excluded: never leaves Earth's own orbit"
    assert chart.fill.levels[-1] > np.quantile(grid.c3[grid.c3 > 0.1], 0.1)


def test_a_grid_with_no_feasible_arc_is_drawn_without_marks():
    about = {"epoch": "2030-01-01", "center": "earth"}
    low, high = (pc.Orbit.from_elements(a=a, nu=nu, **about) for a, nu in [(6778, 0), (6798, 90)])
    grid = pc.sweep(low, high, ("2030-01-01", "2030-01-01T01:00"), tof=("20min", "50min"))
    ax = grid.plot()
    assert grid.below_surface.all()
    assert marked(ax) == [] and key_entries(ax) == ["Excluded: passes below the surface"]


def test_hatching_lets_the_map_show_through():
    ax = mars_by_flight_time().where(tof=(None, 200)).plot()
    assert_tidy(ax)
    *colour, alpha = hatching(ax).get_facecolor()
    assert min(colour) > 0.9 and alpha < 0.8


def test_a_new_quantity_whose_best_is_its_highest_needs_only_its_row(monkeypatch):
    mass = Real("Mass", "kg", "number", lambda c: 6e3 * np.exp(-c[Q.c3] / 50), highest=True)
    mass.name = "mass"
    monkeypatch.setitem(QUANTITIES, "mass", mass)
    grid = pc.sweep("earth", "mars", DEPART, tof=(100, 500), step=2)
    masses = 6e3 * np.exp(-grid.c3 / 50)
    ax = grid.plot("mass", period=5)
    assert marked(ax)[:1] == places(grid, [(0, *np.unravel_index(masses.argmax(), grid.shape))])
    (fill,) = contours(ax, filled=True)
    assert fill.levels[-2] < masses.max() <= fill.levels[-1] and fill.levels[0] > masses.min()
    assert np.diff(fill.levels)[0] > np.diff(fill.levels)[-1] and fill.extend == "neither"
    brightness = fill.get_facecolor()[:, :3].sum(axis=1)
    assert brightness[-1] < brightness[0]
    assert any(f"Mass {masses.max():,.0f} kg" in text for text in key_entries(ax))
    worst = grid.launch_period(5, "mass")["mass"].min()
    assert any(f"Mass {worst:,.0f} kg at worst" in entry for entry in key_entries(ax))
    assert_tidy(ax)
    curve = pc.sweep("earth", "mars", "2026-10-31", tof=(100, 500), step=2).plot("mass")
    low, high = curve.get_ylim()
    assert low < marked(curve)[0][1] == pytest.approx(curve.lines[0].get_ydata().max())
    assert marked(curve)[0][1] < high


@pytest.mark.filterwarnings("ignore::porkchop.PorkchopWarning")
def test_default_flight_times_are_drawn_only_as_far_as_they_matter():
    r, v = pc.body("mars").state("2025-10-03")
    comet = pc.Orbit.from_state(r + np.array([0, 2e7, 1e7]), -2.5 * v, "2025-10-03")
    spans = "mars", comet, ("2025-07-01", "2025-09-30")
    grid = pc.sweep(*spans)
    longest = max(best.tof for best in grid.best_per_type().values())
    assert grid.tof_axis[-1] > 6 * longest
    assert grid.plot().get_ylim()[1] == pytest.approx(3 * longest, rel=0.02)
    given = pc.sweep(*spans, tof=(50, 2000), step=5)
    assert given.plot().get_ylim() == (50, 2000)


def test_errors_carry_the_arguments_that_they_mention():
    grid = mars_by_flight_time()
    table = pc.windows("earth", "mars", DEPART, tof=(100, 500), step=10)
    for name, value in {"levels": [1], "cmap": 1, "ax": 1, "period": table}.items():
        with pytest.raises(pc.PorkchopError) as error:
            grid.plot(**{name: value})
        assert error.value.arguments == (name,)
