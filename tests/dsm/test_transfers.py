"""Transfers with a manoeuvre, against other optimisers, an integrator and the primer vector."""

import csv
import functools
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import porkchop as pc
from tests.dsm.judges import BURNS, assert_flies, evolved_cost, fly, primer_rates, seconds

# The least that two unlike optimisers found, on DE440. They agree to 2 m/s.
ROWS = list(
    csv.DictReader((Path(__file__).parents[1] / "data/broken_plane.csv").read_text().split())
)
GAINS = [n for n, row in enumerate(ROWS) if row["dsm_date"]]
RIDGE = "earth", "mars", "2026-10-11", "2027-06-02"


@functools.cache
def solved(number, dsm=True):
    row = ROWS[number]
    burns = {"parking": 200, "capture": (float(row["capture_low"]), float(row["capture_high"]))}
    return pc.transfer(
        "earth", row["target"], row["depart"], row["arrive"], dsm=dsm, **burns
    ), burns


@pytest.mark.parametrize("number", range(len(ROWS)))
def test_each_broken_plane_transfer_costs_what_other_optimisers_found(number):
    row, (arc, burns), (ballistic, _) = ROWS[number], solved(number), solved(number, False)
    assert ballistic.dv_total == pytest.approx(float(row["ballistic"]), abs=2e-3)
    assert arc.dv_total <= float(row["dv_total"]) + 2e-3
    assert_flies(arc, **burns)
    if not row["dsm_date"]:
        assert (arc.dsm, arc.dv_dsm, arc.dv_total) == (None, 0, ballistic.dv_total)
        assert (arc.v1 == ballistic.v1).all() and (arc.v2 == ballistic.v2).all()


@pytest.mark.parametrize("number", GAINS)
def test_the_primer_vector_is_smooth_and_longest_at_the_manoeuvre(number):
    arc, burns = solved(number)
    primer, before, after = primer_rates(arc, **burns)
    assert np.linalg.norm(after - before) < 0.01  # The rates themselves are of order 1 to 10.
    assert max(abs(primer @ before), abs(primer @ after)) < 0.01


@pytest.mark.parametrize(
    "burns", [{}, {"parking": 200}, {"capture": "flyby"}, {"capture": (400, 400)}], ids=str
)
@pytest.mark.parametrize(
    "dates", [RIDGE[2:], ("2031-01-25", "2031-12-02"), ("2028-11-20", "2029-07-25")], ids=str
)
def test_with_any_burns_at_the_ends_evolution_finds_nothing_cheaper(dates, burns):
    arc = pc.transfer("earth", "mars", *dates, dsm=True, **burns)
    assert_flies(arc, **burns)
    assert arc.dv_total <= evolved_cost(arc, **burns) + 1e-3


def test_every_quantity_describes_the_path_that_is_flown():
    arc = pc.transfer(*RIDGE, dsm=True, **BURNS)
    x, y, z = arc.v1 - pc.body("earth").state(arc.depart)[1]
    tilt = np.radians(84381.448 / 3600)
    y, z = y * np.cos(tilt) - z * np.sin(tilt), y * np.sin(tilt) + z * np.cos(tilt)
    assert arc.c3 == pytest.approx(x**2 + y**2 + z**2)
    assert arc.dla == pytest.approx(np.degrees(np.arctan2(z, np.hypot(x, y))), abs=1e-4)
    points = [r / np.linalg.norm(r) for r in (arc.r1, arc.dsm.r, arc.r2)]
    swept = np.degrees(np.arccos([points[0] @ points[1], points[1] @ points[2]])).sum()
    assert arc.transfer_angle == pytest.approx(swept)
    late = arc.arrive - np.timedelta64(30, "D")
    assert arc.state(late)[0] == pytest.approx(
        fly(arc.r2, arc.v2, seconds(arc.arrive, late))[0], abs=1
    )


@pytest.mark.parametrize(
    "arcs",
    [{"max_revs": 1}, {"revs": 1}, {"revs": 1, "branch": "long-period"}, {"prograde": False}],
    ids=str,
)
@pytest.mark.parametrize("tof", [780, 900])
def test_revolutions_and_direction_are_those_asked_for(arcs, tof):
    options = {"tof": tof, **arcs, **BURNS}
    arc, ballistic = (
        pc.transfer("earth", "mars", "2028-06-01", dsm=on, **options) for on in (True, False)
    )
    assert_flies(arc, **BURNS)
    assert arc.dv_total <= ballistic.dv_total
    assert arcs.get("revs", 0) <= arc.revs <= max(arcs.get("revs", 0), arcs.get("max_revs", 0))
    assert (np.cross(arc.r1, arc.v1)[2] > 0) == arcs.get("prograde", True)


def test_about_a_planet_a_change_of_plane_moves_to_the_node():
    about = {"center": "earth", "epoch": "2030-01-01"}
    low, high = (
        pc.Orbit.from_elements(a=7000, **about),
        pc.Orbit.from_elements(a=12000, i=15, raan=90, nu=-1, **about),
    )
    arc, ballistic = (
        pc.transfer(low, high, "2030-01-01", tof="50min", dsm=on) for on in (True, False)
    )
    assert_flies(arc)
    assert arc.dv_total < ballistic.dv_total - 0.5


def test_a_manoeuvre_prints_pickles_and_goes_into_json():
    arc = pc.transfer(*RIDGE, dsm=True, **BURNS)
    assert f"{arc.dsm.dv:.3f}" in str(arc) and str(arc.dsm.date)[:10] in str(arc)
    fields = json.loads(json.dumps(arc.to_dict(), allow_nan=False))
    assert (fields["dv_dsm"], fields["dsm_impulse"]) == (arc.dsm.dv, arc.dsm.impulse.tolist())
    assert pickle.loads(pickle.dumps(arc)).to_dict() == arc.to_dict()
    assert not [key for key in pc.transfer(*RIDGE).to_dict() if "dsm" in key]
    none = solved(ROWS.index(next(row for row in ROWS if not row["dsm_date"])))[0].to_dict()
    assert json.loads(json.dumps(none, allow_nan=False))["dsm_date"] is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dsm": "yes"}, "dsm must be True or False"),
        ({"dsm": True, "max_revs": 21}, "at most 20 revolutions"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(pc.PorkchopError, match=message):
        pc.transfer(*RIDGE, **options)
