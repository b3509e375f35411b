import numpy as np
import pytest

import porkchop as pc
from tests.plots.cases import mars_by_flight_time
from tests.plots.rendered import assert_tidy, key_entries, words


def test_a_timeline_dates_each_opportunity():
    table = pc.windows("emb", "mars", depart=("2026-01-01", "2036-01-01"), tof=(100, 500))
    ax = table.plot()
    assert sorted(text[:4] for text in words(ax)) == ["2026", "2028", "2031", "2033", "2035"]
    assert "2035-06-23" in words(ax)
    assert key_entries(ax)[:2] == ["Type I", "Type II"]
    assert np.array_equal(ax.lines[1].get_ydata(), table["c3"][table["type"] == 2])
    assert_tidy(ax)


def test_a_launch_period_plots_any_column_by_day():
    period = mars_by_flight_time().launch_period(days=21)
    assert "Highest: 9.937" in key_entries(period.plot())
    ax = period.plot("dla")
    assert np.array_equal(ax.lines[0].get_ydata(), period["dla"])
    assert ax.get_ylabel() == "Launch declination (DLA, deg)"
    assert_tidy(ax)


def test_a_survey_names_its_best_objects(tmp_path):
    rng = np.random.default_rng(3)
    low, high = [0.9, 0.02, 0, 0, 0, 0], [2, 0.5, 15, 360, 360, 360]
    rows = [
        f"Rock ${n}$,{','.join(map(str, elements))},2026-01-01"
        for n, elements in enumerate(rng.uniform(low, high, (600, 6)))
    ]
    (tmp_path / "rocks.csv").write_text("\n".join(["name,a,e,i,om,w,ma,epoch", *rows]))
    catalog = pc.read_catalog(tmp_path / "rocks.csv")
    table = pc.survey("earth", catalog, depart=("2026-01-01", "2027-01-01"), tof=(60, 400), step=20)
    ax = table.plot(named=6)
    assert words(ax) == list(table["target"][np.argsort(table[table.minimize])[:6]])
    assert ax.get_title() == "Earth to rocks.csv: survey"
    assert sum(len(line.get_xdata()) for line in ax.lines[:2]) == 600
    assert_tidy(ax)
    for drawn in (ax, table[:8].plot()):
        assert looks(drawn.lines) == looks(drawn.get_legend().legend_handles)
    inside = table[~table["on_edge"]]
    assert "*" in table[table["on_edge"]].to_text() and "*" not in inside.to_text()


def looks(lines):
    return {(line.get_color(), line.get_marker(), line.get_markersize()) for line in lines}


def test_a_chart_states_the_orbits_and_limits_of_its_costs():
    burns = {"parking": 200, "capture": 400, "where": {"dla": (None, 28.5)}}
    table = pc.windows("earth", "mars", depart=(2026, 2029), tof=(100, 400), **burns)
    for ax in (table.plot(), table.tradeoff("tof", "dv_total").plot()):
        (line,) = ax.findobj(lambda artist: artist.get_gid() == "assumptions")
        for part in ("from a 200 km", "into a 400 km", "DE440", "dla ≤ 28.5"):
            assert part in line.get_text()


def test_bad_requests_are_refused():
    period = mars_by_flight_time().launch_period(days=5)
    for table, options, message in [
        (period[:0], {}, "empty"),
        (period, {"quantity": "depart"}, "a column of numbers"),
        (period, {"named": -1}, "named must be"),
    ]:
        with pytest.raises(pc.PorkchopError, match=message):
            table.plot(**options)
