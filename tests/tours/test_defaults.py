"""The steps and flight times that a search chooses, and what it says of them."""

import warnings

import numpy as np
import pytest

import porkchop as pc
from porkchop.base.errors import Argument

SATURN = ["earth", "venus", "earth", "earth", "saturn"]
OPTIONS = {"parking": 200, "capture": (80_000, 9_000_000), "max_revs": 1, "max_duration": "12y"}


def years(table):
    return [str(tour.depart)[:4] for tour in table]


def advice(table):
    """The arguments that the note on the step names."""
    notes = [note for note in table.notes if "coarse" in note]
    return {p.name: p.value for note in notes for p in note.parts if isinstance(p, Argument)}


def test_a_coarse_default_step_says_that_its_ranking_may_be_wrong():
    rough = pc.tours(SATURN, (2030, 2039), **OPTIONS)
    assert "ranking may be wrong, and opportunities may be missing" in str(rough.notes)
    assert advice(rough) == {"refine": True, "step": "5d"}

    refined = pc.tours(SATURN, (2030, 2039), refine=True, **OPTIONS)
    assert (years(refined)[1], round(refined[1].dv_total, 2)) == ("2034", 4.54)
    assert "may be wrong" not in str(refined)
    assert "opportunities may be missing" in str(refined.notes)
    assert advice(refined) == {"step": "5d"}


@pytest.mark.parametrize("year", ["2035", "2038"])
def test_the_step_advised_finds_the_missing_opportunities(year):
    # These spans hold what a step of 8 days finds on the default ones, and keep the test short.
    flights = [(100, 550), (300, 600), (900, 1450), (1600, 2700)]
    found = pc.tours(SATURN, (int(year) - 1, int(year) + 1), flights, step="5d", **OPTIONS)
    assert year in years(found)
    assert not advice(found)


def test_a_fine_default_step_needs_no_note():
    assert not advice(pc.tours(["earth", "venus", "earth", "jupiter"], 2032))


def test_released_flight_times_stay_where_they_hold_the_best():
    found = pc.tours(["earth", "venus", "mercury"], 1973, step=5)
    assert found.tof_spans == [[20, 234], [14, 212]]


def test_one_leg_has_the_best_that_a_direct_transfer_has():
    direct = pc.windows("earth", "saturn", 2034, step=10, minimize="dv_total", capture="flyby")
    found = pc.tours(["earth", "saturn"], 2034, step=10, capture="flyby")
    assert found[0].dv_total == pytest.approx(direct.best().dv_total, abs=0.02)


def test_a_span_that_we_chose_is_widened_past_a_best_on_its_end():
    bodies, options = (
        ["earth", "jupiter", "saturn"],
        {"step": 40, "where": {"duration": (4500, None)}},
    )
    found = pc.tours(bodies, 1977, **options)
    wide = pc.tours(bodies, 1977, [(20, 7500), (10, 7500)], **options)
    assert found[0].dv_total == pytest.approx(wide[0].dv_total, rel=1e-9)


def test_a_very_short_flight_is_found():
    r, v = pc.body("earth").state("2030-01-21")
    visitor = pc.Orbit.from_state(1.02 * r, np.add(v, [0, 0, 25]), epoch="2030-01-21")
    found = pc.tours(["earth", visitor], "2030-01-01", step=1, capture="flyby")
    every = pc.sweep("earth", visitor, "2030-01-01", tof=(1, 2000), step=1, capture="flyby")
    assert found[0].duration < 30
    assert found[0].dv_total == pytest.approx(every.best().dv_total, rel=1e-9)


def test_a_duration_shorter_than_the_usual_flights_is_searched():
    found = pc.tours(["earth", "mars"], 2026, step=2, max_duration=30)
    every = pc.sweep("earth", "mars", ("2026-01-01", "2026-12-31"), tof=(2, 30), step=2)
    assert found[0].dv_total == pytest.approx(every.best("dv_total").dv_total, rel=1e-9)


def test_a_cost_that_falls_for_decades_is_said_to():
    found = pc.tours(["earth", "jupiter", "neptune"], 1980, step=20)
    assert found[0].edge == "longest flight to Neptune"
    assert "may cost even less" in str(found)


def test_a_span_is_not_widened_past_the_dates_that_a_body_covers():
    found = pc.tours(["earth", "jupiter", "saturn"], 2635, step=20)
    assert sum(longest for _, longest in found.tof_spans) < 14 * 365  # DE440 ends in 2650.


def test_a_leg_that_never_leaves_its_origin_is_in_no_best():
    r, v = pc.body("emb").state("2030-01-01")
    near = pc.Orbit.from_state(r * 1.002, v, epoch="2030-01-01", name="neighbour")
    dates = ["2030-01-01", "2030-01-31"]
    with pytest.warns(pc.PorkchopWarning, match="own orbit"):
        assert pc.tour(["earth", near], dates).c3 < 0.1
    with pytest.raises(pc.PorkchopError, match="only follows Earth's own orbit"):
        pc.tours(["earth", near], dates[0], (20, 40), step=10)
    tour = pc.tours(["earth", near], dates[0], (20, 600), step=10)[0]
    days = np.linspace(0, tour.duration * 86400, 50).astype("m8[s]") + tour.depart
    apart = tour.legs[0].orbit.state(days)[0] - pc.body("earth").state(days)[0]
    assert np.linalg.norm(apart, axis=1).max() > 9e5  # Earth's sphere of influence.


def test_old_elements_are_warned_of_for_the_dates_in_the_result(samples):
    bennu = pc.body(samples / "mpc/NEA.txt", "Bennu")
    year = int(str(bennu.epoch)[:4])
    with warnings.catch_warnings(action="error"):
        pc.tours(["earth", bennu], year, [(100, 9000)], step=20, max_duration="2y")
    with pytest.warns(pc.PorkchopWarning, match="The elements of"):
        pc.tours(["earth", bennu], year + 30, [(100, 400)], step=20)
