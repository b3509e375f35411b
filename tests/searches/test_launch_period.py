import numpy as np
import pytest

import porkchop as pc

DAY = np.timedelta64(1, "D")
DEPART = ("2026-10-10", "2026-11-25")
AXES = {"tof": (230, 320), "arrive": ("2027-07-10", "2027-09-20")}
LIMITS = [{}, {"dla": (None, 20)}, {"type": 1}, {"vinf_arrive": (None, 2.62)}]


@pytest.fixture(scope="module")
def mars():
    return pc.sweep("emb", "mars", ("2026-09-01", "2027-01-29"), tof=(100, 500), step=1)


def brute_force(grid, days, name, arrival):
    """The lowest worst value and its opening date, by trying every date and arrival."""
    arrive = np.broadcast_to(grid.arrive, grid.shape).tolist()
    cost = np.where(grid.mask, grid[name], np.inf).tolist()
    choices = {d: dict(zip(arrive[i], cost[i], strict=True)) for i, d in enumerate(grid.depart)}
    periods = []
    for opens in grid.depart:
        run = [choices.get(opens + day * DAY) for day in range(days)]
        if None in run:
            continue
        if arrival == "free":
            periods.append((max(min(day.values()) for day in run), opens))
        else:
            periods += [(max(day.get(date, np.inf) for day in run), opens) for date in run[0]]
    return min(periods)


def test_the_2026_period_with_a_free_arrival(mars):
    period = mars.launch_period(days=21, minimize="c3")
    assert period.worst == pytest.approx(9.9372, abs=5e-5)
    assert (period.opens, period.closes) == tuple(np.array(["2026-10-20", "2026-11-09"], "M8"))
    assert list(period["depart"]) == list(period.opens + DAY * np.arange(21))
    assert [row.day for row in period] == list(range(1, 22))
    assert max(row.c3 for row in period) == period.worst


def test_the_2026_period_with_one_arrival_date(mars):
    period = mars.launch_period(days=21, minimize="c3", arrival="fixed")
    assert period.worst == pytest.approx(9.9773, abs=5e-5)
    assert period.opens == np.datetime64("2026-10-20")
    assert (period["arrive"] == np.datetime64("2027-08-15")).all()


@pytest.mark.parametrize("arrival", ["free", "fixed"])
@pytest.mark.parametrize("axis", AXES)
@pytest.mark.parametrize(("step", "days"), [(1, 1), (1, 9), ("12h", 4)])
def test_it_equals_brute_force(step, days, axis, arrival):
    whole = pc.sweep("earth", "mars", DEPART, **{axis: AXES[axis]}, step=step)
    for limits, name in zip(LIMITS, ["c3", "dv_total", "c3", "vinf_depart"], strict=True):
        grid = whole.where(**limits)
        period = grid.launch_period(days, name, arrival=arrival)
        assert (period.worst, period.opens) == brute_force(grid, days, name, arrival)
        assert period[name].max() == period.worst
        assert (np.diff(period["depart"]) == DAY).all()
        assert period["dla"].max() <= limits.get("dla", (0, 90))[1]


@pytest.mark.parametrize("arrival", ["free", "fixed"])
@pytest.mark.parametrize("step", [(2, 1), (0.46, 1)])
def test_a_grid_without_daily_dates_is_solved_again(step, arrival):
    def period(step):
        grid = pc.sweep("earth", "mars", DEPART, tof=AXES["tof"], step=step)
        return grid.where(dla=(None, 20)).launch_period(7, arrival=arrival)

    again, daily = period(step), period(1)
    assert (again.worst, again.opens) == (daily.worst, daily.opens)
    assert "solved again" in str(again)
    assert "solved again" not in str(daily)


def test_one_arrival_date_on_a_grid_of_coarse_flight_times():
    grid = pc.sweep("emb", "mars", DEPART, tof=AXES["tof"], step=(1, 5))
    assert grid.launch_period(21, arrival="fixed").worst == pytest.approx(9.9773, abs=5e-5)


def test_a_framed_year_answers():
    period = pc.sweep("emb", "mars", 2026).launch_period()
    assert (len(period), period.opens) == (21, np.datetime64("2026-10-20"))


def test_a_saved_grid_without_its_bodies_says_what_to_do(tmp_path):
    rock = pc.Orbit.from_elements(a=2e8, e=0.2, i=3, raan=0, argp=0, nu=0, epoch="2026-01-01")
    pc.sweep("earth", rock, DEPART, tof=AXES["tof"], step=2).save(tmp_path / "rock.npz")
    with pytest.raises(pc.PorkchopError, match="Sweep again with step=1"):
        pc.load(tmp_path / "rock.npz").launch_period(5)


def test_a_period_too_long_for_the_limits_names_the_longest(mars):
    grid = mars.where(c3=(None, 9.5))
    longest = int(grid.mask.any(axis=1).sum())
    with pytest.raises(pc.PorkchopError, match=rf"c3 <= 9.5.*longest period has {longest} days\."):
        grid.launch_period(21)
    assert len(grid.launch_period(longest)) == longest


def test_a_period_on_the_edge_says_so():
    grid = pc.sweep("emb", "mars", ("2026-10-25", "2026-12-01"), tof=AXES["tof"], step=1)
    period = grid.launch_period(21)
    assert period[0].edge == "first departure"
    assert "On the edge" in str(period)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"days": 0}, "days must be"),
        ({"days": 2.5}, "days must be"),
        ({"days": True}, "days must be"),
        ({"days": 152}, "cover only 151"),
        ({"arrival": "2027-08-15"}, "'free'.*'fixed'"),
        ({"minimize": "c4"}, "no quantity 'c4'"),
    ],
)
def test_bad_input(mars, options, message):
    with pytest.raises(pc.PorkchopError, match=message):
        mars.launch_period(**options)
