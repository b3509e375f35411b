"""Curves drawn by hand, whose opportunities are known."""

import numpy as np
import pytest

from porkchop.search.opportunities import Recurrence, find_opportunities, recurrence_time

PERIOD = 780.0
MARS = Recurrence(365.0, PERIOD)


def valleys(days):
    """A valley every PERIOD days from day 0, with a second lobe 60 days on and a monthly ripple."""
    phase = (days + PERIOD / 2) % PERIOD - PERIOD / 2
    lobes = np.minimum(9 + (phase / 30) ** 2, 10 + ((phase - 60) / 20) ** 2)
    return lobes * (1 - 0.008 * np.cos(2 * np.pi * phase / 27.3))


def found(first, last, curve=valleys):
    days = np.arange(first, last + 1.0)
    return [(days[o.best], o.on_edge) for o in find_opportunities(days, curve(days), MARS)]


def test_lobes_and_ripple_do_not_split_an_opportunity():
    assert found(-300, 1900) == [(0, False), (780, False), (1560, False)]


def test_the_flank_of_a_valley_beyond_the_span_is_no_opportunity():
    assert found(200, 1350) == [(780, False)]


def test_a_valley_cut_by_the_span_is_on_the_edge():
    assert found(10, 1545) == [(10, True), (780, False), (1545, True)]


def test_a_span_with_no_valley_gives_its_best_date_on_the_edge():
    assert found(150, 300) == [(150, True)]


def test_valleys_share_out_the_dates_at_the_crests():
    days = np.arange(-300.0, 1100.0)
    first, second = find_opportunities(days, valleys(days), MARS)
    assert (first.start, first.stop, second.stop) == (0, second.start, len(days))
    assert days[second.start] == pytest.approx(390, abs=15)


def test_infeasible_dates_are_passed_over():
    def gaps(days):
        return np.where(np.abs(days - 780) < 400, np.nan, valleys(days))

    assert found(-300, 1900, gaps) == [(0, False), (1560, False)]
    assert found(700, 800, gaps) == []


def test_a_flat_curve_is_one_opportunity():
    assert found(0, 5000, np.ones_like) == [(0, True)]


@pytest.mark.parametrize(
    ("own", "other", "expected"),
    [(1.0, 1.25, 1.0), (12.0, 1.0, 12 / 11), (1.0, 0.25, 1 / 3), (1.0, 1.0, 1.0)],
)
def test_recurrence_is_the_synodic_period_or_the_origins_own(own, other, expected):
    def circular(period):
        radius = period ** (2 / 3)
        return np.array([[0, radius, 0, 0, 0, 2 * np.pi * radius / period, 0.0]]).T

    assert recurrence_time(circular(own), circular(other), 4 * np.pi**2).least == pytest.approx(
        expected
    )
