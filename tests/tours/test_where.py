"""`where=` in a search for tours, against brute force."""

import pickle

import numpy as np
import pytest

import porkchop as pc
from tests.tours.test_tours import CASES, brute_force, search

LAUNCH = ("dla", "rla", "dv_depart", "depart")
ARRIVAL = ("entry_speed", "dv_arrive", "earth_distance", "phase_angle", "arrive")
TOGETHER = ("dla", "entry_speed", "duration")
ASKED = [
    (case, names)
    for case in CASES
    for names in (*((name,) for name in (*LAUNCH, *ARRIVAL, "duration")), TOGETHER)
    if (case, names) != ("stay", ("earth_distance",))  # That tour ends at Earth.
]


def cutting(case, names):
    """Ranges that each rule out the best tour left, in brute force's units; and the costs left."""
    every = brute_force(case)
    cost, ranges = every["dv_total"], {}
    for name in names:
        values, best = every[name], every[name][cost.argmin()]
        left = np.unique(values[np.isfinite(cost)].round(6))
        below, above = left[left < best - 1e-5], left[left > best + 1e-5]
        # The ends lie between two values, so that rounding decides nothing.
        if len(above) > len(below):
            ranges[name] = (best + above[0]) / 2, above[-1] + 1e-3
        else:
            ranges[name] = below[0] - 1e-3, (best + below[-1]) / 2
        cost = np.where((ranges[name][0] <= values) & (values <= ranges[name][1]), cost, np.inf)
    return ranges, cost


def as_where(case, ranges):
    def dates(days):
        return np.datetime64(CASES[case][1]) + (np.array(days) * 86400).astype("m8[s]")

    return {name: tuple(dates(ends)) if name in ("depart", "arrive") else ends
            for name, ends in ranges.items()}  # fmt: skip


def named(value):
    return value if isinstance(value, str) else "+".join(value)


@pytest.mark.parametrize(("case", "names"), ASKED, ids=named)
def test_the_search_and_its_map_equal_brute_force(case, names):
    every, step = brute_force(case), CASES[case][3]
    ranges, cost = cutting(case, names)
    found = search(case, where=as_where(case, ranges))
    assert found[0].dv_total == pytest.approx(cost.min(), rel=1e-9)
    assert cost.min() > every["dv_total"].min()
    for name in set(names) - {"depart", "arrive"}:
        assert found[name][0] == pytest.approx(every[name][cost.argmin()], rel=1e-9)

    costs = found.cost_map()
    expected = np.full(costs.dv_total.shape, np.nan)
    cells = np.array([every["launch"], every["duration"] - costs.duration[0]]) / step
    np.fmin.at(expected, tuple(cells.astype(int)[:, cost < np.inf]), cost[cost < np.inf])
    np.testing.assert_allclose(costs.dv_total, expected, rtol=1e-9)


@pytest.mark.parametrize(("case", "names"), ASKED, ids=named)
def test_refining_gains_and_keeps_the_limits(case, names):
    ranges, cost = cutting(case, names)
    where = as_where(case, ranges)
    found = search(case, where=where, refine=True)
    assert found[0].dv_total < cost.min()
    for name, (low, high) in where.items():
        assert ((low <= found[name]) & (found[name] <= high)).all()


def test_a_set_of_durations_and_a_range_through_zero_degrees():
    every = brute_force("stay")
    cost, rla = every["dv_total"], every["rla"]
    best = rla[cost.argmin()]
    allowed = np.isin(every["duration"], [660, 840]) & (np.abs(rla - best) > 1)
    found = search("stay", where={"duration": {660, 840}, "rla": (best + 1, best - 1)})
    assert found[0].dv_total == pytest.approx(cost[allowed].min(), rel=1e-9)


def test_a_shorthand_is_the_same_limit():
    short = search("outer", max_c3=120, max_vinf_arrive=14.2, max_duration=3200)
    where = {"c3": (None, 120), "vinf_arrive": (None, 14.2), "duration": (None, 3200)}
    full = search("outer", where=where)
    assert (short.notes, short.to_dict()["rows"]) == (full.notes, full.to_dict()["rows"])


def test_limits_show_in_the_table_which_pickles_with_its_map():
    found = search("inner", where={"dla": (-28.5, 28.5), "entry_speed": (None, 15)})
    assert found.columns[-2:] == ("dla", "entry_speed")
    assert found.notes[0] == "Limits: dla from -28.5 to 28.5 deg, entry_speed <= 15 km/s."
    assert found.to_dict()["rows"][0]["entry_speed"] == found[0].legs[-1].entry_speed
    copy = pickle.loads(pickle.dumps(found))
    assert copy.to_dict() == found.to_dict()
    np.testing.assert_array_equal(copy.cost_map().dv_total, found.cost_map().dv_total)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        *(({name: 1}, f"cannot limit '{name}' .*: c3, ") for name in ("tof", "type", "dv_total")),
        ({"dlaa": 1}, "Did you mean 'dla'"),
        ({"dla": (5, -5)}, "range of dla is reversed"),
        ("dla", "must be a dict"),
        ({"c3": (0, 200), "dla": (80, 90)}, "dla from 80 to 90 deg rules.*within c3 from 0 to"),
        ({"duration": (None, 100)}, "none of those meets duration <= 100 days"),
    ],
)
def test_refusals(where, message):
    with pytest.raises(pc.PorkchopError, match=message):
        search("outer", where=where)
