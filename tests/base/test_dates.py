import datetime as dt
import subprocess
import sys
import zoneinfo

import numpy as np
import pytest

from porkchop import PorkchopError
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.text.values import format_date

HALLOWEEN = (2461344.5 - 2451545.0) * 86400  # 2026-10-31


@pytest.mark.parametrize(
    "date",
    [
        *("2026-10-31", "2026-Oct-31", "2026/10/31", "31 Oct 2026", "JD 2461344.5", "MJD 61344"),
        "2026 Oct. 31.0",
        *("jd2461344.5", "2461344.5", "October 31, 2026", "31-OCT-2026", "20261031", "2026-304"),
        *(" 2026-10-31T00:00:00.000 ", "2026-10-31 TDB", "31/10/2026", "10/31/2026", "31.10.2026"),
        *("A.D. 2026-Oct-31 00:00:00.0000 TDB", "2026-10-30T24:00", "31st October 2026"),
        2461344.5,
        np.float64(2461344.5),
        dt.date(2026, 10, 31),
        dt.datetime(2026, 10, 31),
        np.datetime64("2026-10-31"),
        np.datetime64("2026-10-31", "ns"),
    ],
    ids=repr,
)
def test_every_form_of_one_date(date):
    seconds = to_seconds(date)
    assert (seconds.shape, seconds.dtype, seconds) == ((), np.float64, HALLOWEEN)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("2026-10-31T06", 21600),
        ("2026-10-31 06:30", 23400),
        ("2026-10-31T06:30:15.25", 23415.25),
        ("20261031T063015", 23415),
        ("Oct 31 2026 6:30 pm", 66600),
        ("2026-10-31 12:00 am", 0),
        ("2026-10-31.75", 64800),
    ],
)
def test_times_of_day(text, seconds):
    assert to_seconds(text) == HALLOWEEN + seconds


def test_utc_agrees_with_spice():
    spice = pytest.importorskip("spiceypy", reason="SPICE is the reference")
    spice.lmpool(
        [
            "DELTET/DELTA_T_A = 32.184",
            "DELTET/K = 1.657D-3",
            "DELTET/EB = 1.671D-2",
            "DELTET/M = ( 6.239996D0 1.99096871D-7 )",
            "DELTET/DELTA_AT = ( 32, @1999-JAN-1, 33, @2006-JAN-1, 34, @2009-JAN-1,",
            "35, @2012-JUL-1, 36, @2015-JUL-1, 37, @2017-JAN-1 )",
        ]
    )
    try:
        for text in ("2003-04-05T06:07:08", "2016-12-31T23:59:60.5", "2017-01-01T00:00:00"):
            # SPICE's one-term formula for TDB - TT is good to about 30 µs.
            assert to_seconds(text + "Z") == pytest.approx(spice.utc2et(text), abs=5e-5)
    finally:
        spice.kclear()


def test_zones_and_scales_name_the_same_instant():
    pandas = pytest.importorskip("pandas", reason="pandas dates")
    utc = to_seconds("2026-10-31T12:00Z")
    assert utc - (HALLOWEEN + 43200) == pytest.approx(69.184, abs=2e-3)
    same = [
        "2026-10-31 12:00 UTC",
        "2026-10-31T14:00+02:00",
        "2026-10-31T06:30:00-0530",
        "2026-10-31T12:00:37 TAI",
        "2026-10-31T12:01:09.184 TT",
        "JD 2461345.0 UTC",
        dt.datetime(2026, 10, 31, 8, tzinfo=zoneinfo.ZoneInfo("America/New_York")),
        pandas.Timestamp("2026-10-31T21:00", tz="Asia/Tokyo"),
    ]
    assert to_seconds(same) == pytest.approx(float(utc), abs=1e-6)
    index = pandas.date_range("2026-10-31T12:00", periods=2)
    assert to_seconds(index.tz_localize("UTC"))[0] == utc
    assert to_seconds(index).tolist() == [HALLOWEEN + 43200, HALLOWEEN + 129600]


@pytest.mark.parametrize("scale", ["tdb", "tt", "tai", "tcb", "tcg"])
def test_astropy_times(scale):
    from astropy.time import Time

    time = Time([2455000.25, 2457000.75], format="jd", scale=scale)
    expected = (time.tdb.jd1 - 2451545.0) * 86400 + time.tdb.jd2 * 86400
    assert to_seconds(time) == pytest.approx(expected, abs=1e-6)
    assert to_seconds([time[0], "2026-10-31"]) == pytest.approx([expected[0], HALLOWEEN], abs=1e-6)


def test_a_future_utc_date_needs_no_warning_no_network_and_no_astropy():
    script = """
import sys
def refuse(event, arguments):
    assert not event.startswith(("socket.connect", "socket.getaddrinfo", "urllib")), event
sys.addaudithook(refuse)
from porkchop.base.dates import to_seconds
text = to_seconds("2040-01-01T00:00Z")
assert "astropy" not in sys.modules
from astropy.time import Time
print(text - to_seconds("2040-01-01"), to_seconds(Time(2466154.5, format="jd", scale="utc")) - text)
"""
    run = subprocess.run([sys.executable, "-Werror", "-c", script], capture_output=True, text=True)
    assert run.stderr == ""
    offset, difference = map(float, run.stdout.split())
    assert offset == pytest.approx(69.184, abs=2e-3)
    assert abs(difference) < 1e-6


@pytest.mark.parametrize(
    ("date", "words"),
    [
        ("03/04/2027", "ambiguous; write '2027-03-04' or '2027-04-03'"),
        (2026, "is a year.*'2026-01-01'"),
        ("2026", "is a year"),
        (61344, "'MJD 61344'"),
        (20261031, "not a plausible Julian date"),
        (float("nan"), "not a plausible Julian date"),
        ([10**400], "must be a date"),
        ("2027-02-29", "no day 29"),
        ("2026-13-01", "no month 13"),
        ("2026-10-31T25:00", "invalid time"),
        ("2026-10-31T23:59:60", "invalid time"),
        ("2026-10-31T12:00+02:00 TDB", "both a time zone and a time scale"),
        ("JD 1e300", "too far"),
        (np.datetime64(10**9, "Y"), "too far"),
        (np.datetime64("NaT", "us"), "missing date"),
        ("tomorrow", "is not a date"),
        ("", "is not a date"),
        (None, "must be a date"),
        (True, "must be a date"),
        (dt.timedelta(1), "must be a date"),
        ([["2026-10-31"], "2026-10-31"], "must be a date"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_dates_name_the_argument_and_the_cause(date, words):
    with pytest.raises(PorkchopError, match=f"^depart .*{words}"):
        to_seconds(date, "depart")


def test_arrays_keep_their_shape_and_their_microseconds():
    ticks = np.random.default_rng(1).integers(-(10**15), 4 * 10**15, (50, 4))
    dates = np.datetime64("2000-01-01T12:00", "us") + ticks.astype("timedelta64[us]")
    seconds = to_seconds(dates)
    assert np.array_equal(seconds, ticks / 1e6)
    assert np.array_equal(to_datetime(seconds), dates)
    assert to_seconds([["2026-10-31", 2461345.5]]).tolist() == [[HALLOWEEN, HALLOWEEN + 86400]]
    assert np.isnat(to_datetime([np.nan, 0.0])).tolist() == [True, False]


@pytest.mark.parametrize(
    "text",
    [
        "2026-10-31",
        "2026-10-31T06:00",
        "2026-10-31T00:00:10",
        "1549-12-31T01:02:03.450",
        "-0146-06-25",
    ],
)
def test_formatting_gives_back_the_shortest_text(text):
    assert format_date(to_seconds(text)) == text
    assert format_date(to_datetime(to_seconds(text) - 1e-5)) == text
