"""Transfers, tours and Lambert's geometry."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.integrate import solve_ivp
from scipy.spatial.distance import pdist

import porkchop as pc
from porkchop.base.constants import AU
from porkchop.plots.drawing import style
from tests.plots.cases import rendezvous
from tests.plots.rendered import assert_tidy, box, key_entries, shown, words

R1, R2, MU = np.array([7000.0, 0, 0]), np.array([-3000.0, 9000, 0]), 398600.4418


def labelled(ax, start):
    return next(line for line in ax.lines if line.get_label().startswith(start)).get_xydata()


def distance(points, path):
    """From each point to the nearest vertex of a path, at most."""
    return np.nanmin(np.linalg.norm(points[:, None] - path, axis=2), axis=1).max()


def flown(r, v, mu, seconds):
    def gravity(_, state):
        return [*state[3:], *(-mu * state[:3] / np.linalg.norm(state[:3]) ** 3)]

    times = np.linspace(0, seconds, 30)
    return solve_ivp(gravity, (0, seconds), [*r, *v], t_eval=times, rtol=1e-9).y[:3].T


@pytest.mark.parametrize(
    ("arrive", "title"), [("2026-12-20", "type I, 50.0 d"), ("2027-08-20", "type II, 293 d")]
)
def test_the_arc_is_the_one_flown_and_the_orbit_is_the_planets(arrive, title):
    transfer = pc.transfer("earth", "mars", "2026-10-31", arrive)
    ax = transfer.plot()
    (arc,) = (line.get_xydata() for line in ax.lines if line.get_linewidth() == 1.6)
    path = flown(transfer.r1, transfer.v1, transfer.mission.mu, transfer.tof * 86400)[:, :2] / AU
    assert distance(path, arc) < 0.005
    assert np.allclose(arc[[0, -1]], path[[0, -1]], atol=1e-5)
    year = pc.body("mars").state(np.datetime64("2026-10-31") + np.arange(0, 687, 30))[0]
    assert distance(year[:, :2] / AU, labelled(ax, "Mars")) < 0.01
    assert ax.get_title() == f"Earth to Mars, {title}"
    assert any(text.startswith(f"Arrive Mars\n{arrive}") for text in words(ax))
    assert_tidy(ax)


def test_a_rendezvous_is_seen_in_its_own_plane():
    ax = rendezvous().best().plot()
    assert np.hypot(*labelled(ax, "Chaser").T) == pytest.approx(6.778, rel=0.0011)
    assert_tidy(ax)


def test_a_cell_with_no_transfer_is_refused():
    grid = pc.sweep(
        "earth", "mars", ("2026-01-01", "2026-06-01"), ("2026-03-01", "2026-09-01"), step=30
    )
    with pytest.raises(pc.PorkchopError, match="no arc to draw"):
        grid[-1, 0].plot()


def part(ax, name):
    (found,) = (child for child in ax.child_axes if child.get_gid() == name)
    return found


def numbered(ax):
    """Where each number that shows points, in au."""
    return {int(note.get_text()): note.xy for note in shown(ax)}


def test_a_tour_lists_every_encounter():
    days = ["1977-08-20", "1979-07-09", "1981-08-26", "1986-01-24", "1989-08-25"]
    bodies = ["Earth", "Jupiter", "Saturn", "Uranus", "Neptune"]
    ax = pc.tour(bodies, days).plot(title="Voyager 2")
    assert ax.get_title() == "Voyager 2"
    assert [text for text in words(part(ax, "events")) if text[:2] == "19"] == days
    assert key_entries(ax) == ["Sun", *bodies, "Transfer"]
    assert_tidy(ax)


CASSINI = {
    "1997-10-15": "earth", "1998-04-26": "venus", "1999-06-24": "venus", "1999-08-18": "earth",
    "2000-12-30": "jupiter", "2004-07-01": "saturn",
}  # fmt: skip


def test_an_inset_sets_the_inner_encounters_apart():
    ax = pc.tour([*CASSINI.values()], [*CASSINI]).plot()
    inset, listed = part(ax, "inset"), part(ax, "events")
    inner, outer = numbered(inset), numbered(ax)
    assert (list(inner), list(outer)) == ([1, 2, 3, 4], [5, 6])
    places = [pc.body(body).state(date)[0][:2] / AU for date, body in CASSINI.items()]
    np.testing.assert_allclose([*inner.values(), *outer.values()], places, atol=1e-9)
    assert pdist(inset.transData.transform(places[:4])).min() > 0.2 * ax.figure.dpi
    for each in (ax, inset, listed):
        assert_tidy(each)
    boxes = [ax.bbox, inset.get_tightbbox(), listed.bbox, ax.title.get_window_extent()]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(ax.figure.bbox.contains(*box.p1) for box in boxes)


@pytest.mark.parametrize(
    "draw",
    [
        lambda: pc.transfer("earth", "neptune", "2031-03-01", tof="13.5y").plot(),
        lambda: pc.transfer("earth", "moon", "2030-01-10", tof=4.5).plot(),
        lambda: pc.transfer("moon", "earth", "2030-01-10", tof=4).plot(),
        lambda: pc.tour([*CASSINI.values()], [*CASSINI]).plot(ax=Figure((8, 8)).subplots()),
    ],
)
def test_an_inset_in_a_corner_hides_no_path_and_no_note(draw):
    ax = draw()
    notes, inset = shown(ax), part(ax, "inset")
    taken = inset.get_tightbbox()
    arcs = np.vstack([line.get_xydata() for line in ax.lines if line.get_color() == style.INK])
    assert taken.count_contains(ax.transData.transform(arcs)) == 0
    assert not taken.count_overlaps([*map(box, notes), ax.get_legend().get_window_extent()])
    assert inset.bbox.width / inset.viewLim.width > 2 * ax.bbox.width / ax.viewLim.width
    assert shown(inset)
    assert_tidy(ax)


def test_a_path_with_room_has_no_inset():
    assert not pc.transfer("earth", "jupiter", "2030-02-01", tof=900).plot().child_axes


def test_a_stay_has_an_arrival_and_a_departure():
    dates = ["2026-10-31", ("2027-08-20", "2028-09-01"), "2029-08-10"]
    ax = pc.tour(["earth", "mars", "earth"], dates).plot()
    events = [text.split("\n")[0] for text in words(ax)]
    assert events == ["Depart Earth", "Arrive Mars", "Depart Mars", "Arrive Earth"]


@pytest.mark.parametrize("prograde", [True, False])
def test_each_vacant_focus_belongs_to_its_arc(prograde):
    foci, times = pc.plots.lambert_geometry(R1, R2, "earth", a=9000, prograde=prograde)
    crosses = [line.get_xydata()[0] for line in foci.lines if line.get_marker() == "x"]
    least = (np.linalg.norm([R1, R2, R2 - R1], axis=1)).sum() / 4
    for name, focus, a in zip(
        ("Faster", "Slower", "Min"), crosses, (9000, 9000, least), strict=True
    ):
        arc = labelled(foci, name)
        assert np.hypot(*arc.T) + np.hypot(*(arc - focus).T) == pytest.approx(2 * a)
        assert np.abs(arc[[0, -1]]) == pytest.approx(np.abs([R1[:2], R2[:2]]), abs=1e-6)
    assert_tidy(foci)
    assert_tidy(times)


def test_the_time_curves_obey_lagranges_equation_and_pass_through_the_solutions():
    _, times = pc.plots.lambert_geometry(R1, R2, MU, tof=16000)
    chord = np.linalg.norm(R2 - R1)
    s = (np.linalg.norm(R1) + np.linalg.norm(R2) + chord) / 2

    def miss(points, revs):
        a, hours = points.T
        alpha, beta = (2 * np.arcsin(np.sqrt(side / (2 * a))) for side in (s, s - chord))
        swept = [
            angle - np.sin(angle) - beta + np.sin(beta) for angle in (alpha, 2 * np.pi - alpha)
        ]
        seconds = np.sqrt(a**3 / MU) * (np.array(swept) + 2 * np.pi * revs)
        return np.abs(seconds - 3600 * hours).min(axis=0)

    for revs in range(3):
        assert miss(labelled(times, f"{revs} rev"), revs).max() < 1e-3
    solutions = labelled(times, "Solutions")
    assert len(solutions) == 5
    assert np.min([miss(solutions, revs) for revs in range(3)], axis=0).max() < 1e-3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"a": 100}, "a must be at least"),
        ({"a": [9000, 9500]}, "draws one problem"),
        ({"max_revs": -1}, "max_revs"),
        ({"ax": [1, 2]}, "a pair of Matplotlib Axes"),
    ],
)
def test_bad_geometry_is_refused(options, message):
    with pytest.raises(pc.PorkchopError, match=message):
        pc.plots.lambert_geometry(R1, R2, MU, **options)


def test_two_unnamed_orbits_are_both_drawn():
    about = {"epoch": "2026-01-01", "center": "earth"}
    low, high = (pc.Orbit.from_elements(a=a, nu=a / 100, **about) for a in (7000, 9000))
    ax = pc.transfer(low, high, "2026-01-01", tof="50min").plot()
    radii = [np.hypot(*line.get_xydata().T) for line in ax.lines]
    circles = [r.mean() for r in radii if len(r) > 10 and np.ptp(r) < 1e-6]
    assert circles == pytest.approx([7, 9])
