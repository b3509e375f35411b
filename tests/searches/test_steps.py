"""A default step resolves the fastest orbit, and a step that does not gets one warning."""

import numpy as np
import pytest

import porkchop as pc

pytestmark = pytest.mark.filterwarnings("error")

LEO = pc.Orbit.from_elements(a=6578, i=28.5, epoch="2030-01-01", center="earth", name="leo")
MONTH = ("2030-01-01", "2030-01-31")
MINUTE = np.timedelta64(1, "m")


def test_default_departures_follow_a_low_orbit():
    grid = pc.sweep(LEO, "moon", MONTH, tof=np.array([4.0, 5.0]))
    assert np.diff(grid.depart).max() == 5 * MINUTE


def test_default_flight_times_follow_a_low_target():
    grid = pc.sweep("moon", LEO, "2030-01-01", tof=(2, 30))
    assert np.diff(grid.tof_axis).max() * 1440 == pytest.approx(5)


@pytest.mark.parametrize("search", [pc.sweep, pc.windows])
def test_a_step_that_aliases_gets_one_warning_with_a_step_that_does_not(search):
    asked = LEO, "moon", ("2030-01-01", "2030-01-03")
    with pytest.warns(pc.PorkchopWarning, match="leo.* 88.5 min.*step='5min'") as caught:
        search(*asked, tof=(4, 5), step="2h")
    assert len(caught) == 1
    search(*asked, tof=(4, 5), step="5min")


def test_a_shape_that_aliases_gets_the_warning_too():
    with pytest.warns(pc.PorkchopWarning, match="in place of shape"):
        pc.sweep(LEO, "moon", MONTH, tof=(4, 5), shape=(100, 10))


def test_a_default_step_that_cannot_be_fine_enough_gets_the_warning(monkeypatch):
    monkeypatch.setattr("porkchop.search.steps.MOST_CELLS", 2000)
    with pytest.warns(pc.PorkchopWarning, match="A step of 60.0 min is too long"):
        pc.sweep(LEO, "moon", MONTH, tof=np.array([4.0, 5.0]))


def test_listed_dates_and_short_spans_get_none():
    pc.sweep(LEO, "moon", np.arange("2030-01-01", "2030-01-31", dtype="M8[D]"), tof=(4, 5))
    pc.sweep("earth", "mars", ("2026-09-01", "2027-01-29"), tof=(100, 500), shape=(2, 2))
