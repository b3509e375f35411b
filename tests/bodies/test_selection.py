"""`Catalog.where`, on columns of each kind. The expected objects are read off the table."""

import datetime
import math

import astropy.units as u
import numpy as np
import pytest

import porkchop as pc
from porkchop.cli.parsing import constraints

TABLE = """\
full_name,pdes,neo,two_body,spec,orbit_id,first_obs,H,q,e,i,om,w,tp
Ceres,1,N,F,C,048,1801-01-01,3.3,2.551,0.0789126,10.6,80,73,2027-07-01
Eros,433,Y,,Y,659,1893-10-29,10.4,1.133,0.223,10.8,304,179,2025-12-31T18:00
Rock,2020 AB,Y,T,N,E2021,2020-12-31,,0.9,0.1,2,10,20,2026-01-01
Visitor,1I,,T,,E2021,,22,0.256,1.2,122.7,24,241,2017-09-09
Slow,2021 C,N,F,C,E2021,2021-01-01,22,3.3,0.99993,40,24,241,2021-09-09
"""


@pytest.fixture
def catalog(save):
    return pc.read_catalog(save(TABLE))


@pytest.mark.parametrize(
    ("name", "limits", "expected"),
    [
        ("pdes", [1, 1.0, "1", np.int64(1), np.float32(1), [1], {1.0}], "Ceres"),
        ("pdes", [433, 433.0, "433"], "Eros"),
        ("pdes", [(1, 433), [433, 1], frozenset({1, "433"}), np.array([1, 433])], "Ceres Eros"),
        ("pdes", [True, 0, 2020, []], ""),
        ("pdes", ["2020 ab"], "Rock"),
        ("orbit_id", [48, "048"], "Ceres"),
        ("neo", [True, np.True_, 1, 1.0, "1", "y", "Y", "true", "yes"], "Eros Rock"),
        ("neo", [False, 0, 0.0, "n", "False"], "Ceres Slow"),
        ("two_body", [True, 1, "T"], "Rock Visitor"),
        ("spec", [1, 0], ""),
        ("spec", [("c", "y"), {"C", "Y"}], "Ceres Eros Slow"),
        ("first_obs", [2020, "2020-12-31", datetime.date(2020, 12, 31)], "Rock"),
        ("first_obs", [(2020, None), ("2020-06-01", "2021-06-01")], "Rock Slow"),
        ("tp", [2025, "2025", 2025.0, ("2025-01-01", "2025-12-31T23:00")], "Eros"),
        ("tp", [(2026, 2027), ("2026-01-01", None)], "Ceres Rock"),
        ("H", [{3.3, 10.4}, (None, 11), [0, 11], np.array([0, 11]), ("0", "11")], "Ceres Eros"),
        ("H", [22, 22 * u.mag, (22, math.inf)], "Visitor Slow"),
        ("H", [None, (None, None)], "Ceres Eros Visitor Slow"),
        ("q", [(None, 1), (0, 1.5e8 * u.km)], "Rock Visitor"),
        ("period", [(None, 700), (None, "2y"), (0, 2 * u.yr)], "Eros Rock"),
        ("period", [math.inf, (math.inf, None)], "Visitor"),
    ],
)
def test_each_way_to_write_a_limit(catalog, name, limits, expected):
    for limit in limits:
        assert " ".join(catalog.where(**{name: limit}).names) == expected, limit


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("pdes=433", "Eros"),
        ("pdes=1", "Ceres"),
        ("pdes=1,433", "Ceres Eros"),
        ("orbit_id=048", "Ceres"),
        ("neo=1", "Eros Rock"),
        ("first_obs=2020:", "Rock Slow"),
    ],
)
def test_a_commands_filter(catalog, condition, expected):
    assert " ".join(catalog.where(**constraints([condition], "--filter")).names) == expected


@pytest.mark.parametrize("name", ["period", "a", "M", "tp"])
def test_a_cell_meets_its_own_value(catalog, name):
    for row, value in enumerate(catalog[name]):
        assert catalog.names[row] in catalog.where(**{name: value}).names


@pytest.mark.parametrize("limit", [(None, 100), ("1", None), (1.0, 100.0)])
def test_text_has_no_ranges(catalog, limit):
    with pytest.raises(pc.PorkchopError, match="pdes holds text"):
        catalog.where(pdes=limit)
