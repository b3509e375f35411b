"""Plain tables of dated states, and CCSDS Orbit Ephemeris Messages."""

import json
import pickle
import warnings

import numpy as np
import pytest
from astropy import units
from astropy.table import QTable
from astropy.time import Time
from scipy.interpolate import KroghInterpolator

import porkchop as pc
from tests.bodies.test_horizons import BETWEEN, ROWS, ecliptic, mars
from tests.bodies.writers import (
    AU,
    DAY,
    TO_ICRF,
    days,
    distance,
    icrf_states,
    oem_text,
    oem_xml,
    seconds,
    state_csv,
)

SAID = "# center: sun\n# frame: ICRF\n"
JD = 2451545 + seconds(ROWS) / DAY
AU_DAY = np.repeat([AU, AU / DAY], 3)
either_form = pytest.mark.parametrize("write", [oem_text, oem_xml])


def assert_is_mars(body, km=2e-3):
    (r, v), (true_r, true_v) = (each.state(BETWEEN[1:-1]) for each in (body, pc.body("mars")))
    assert np.abs(r - true_r).max() < km
    assert np.abs(v - true_v).max() < 1e-7


def clock(scale):
    """ROWS as a clock of this scale reads them, by astropy or, for UTC and GPS, by definition."""
    times, behind = Time(ROWS, scale="tdb", precision=6), {"UTC": 37, "GPS": 19}.get(scale)
    with warnings.catch_warnings(action="ignore"):  # ERFA doubts any year to come.
        if behind:
            return (times.tai.datetime64 - np.timedelta64(behind, "s")).astype("M8[us]")
        return getattr(times, scale.lower()).isot


@pytest.mark.parametrize(
    ("make", "given"),
    [
        (lambda: state_csv(ROWS, mars()), {"center": "sun", "frame": "icrf"}),
        (lambda: state_csv(ROWS, ecliptic(mars())), {"center": 10, "frame": "ECLIPJ2000"}),
        (lambda: state_csv(ROWS, ecliptic(mars(0))), {"frame": "barycentric ecliptic"}),
        (lambda: state_csv(ROWS, mars(0)), {"center": "SSB", "frame": "icrf"}),
        (lambda: state_csv(ROWS, mars(399)), {"frame": "geocentric J2000", "center": "sun"}),
        (
            lambda: (
                SAID
                + "date;x;y;z;vx;vy;vz\n"
                + "\n".join(
                    ";".join([str(date), *(f"{x:,.9f}".translate({44: 46, 46: 44}) for x in state)])
                    for date, state in zip(ROWS, mars(), strict=True)
                )
            ),
            {},
        ),
        (lambda: state_csv(ROWS[::-1], mars()[::-1], above=SAID), {}),
        (lambda: state_csv(ROWS, mars(0), above="Barycentric equatorial states\n"), {}),
        (
            lambda: state_csv(ROWS, mars(), "date,x,y,z,vx,vy,vz,center,frame", cells=",Sun,J2000"),
            {},
        ),
        (
            lambda: state_csv(JD, mars() / AU_DAY, "JDTDB,X,Y,Z,VX,VY,VZ", SAID + "Units: AU-D\n"),
            {},
        ),
        (lambda: state_csv(JD, mars() * 1e3, "jd,x_m,y_m,z_m,vx_m_s,vy_mps,vz (m s-1)", SAID), {}),
        (lambda: state_csv(seconds(ROWS), mars(), "et,rx,ry,rz,x_dot,y_dot,z_dot", SAID), {}),
        (lambda: state_csv(clock("UTC"), mars(), "UTC,x,y,z,vx,vy,vz", SAID), {}),
        (lambda: state_csv(clock("TT"), mars(), "time (TT),x,y,z,vx,vy,vz", SAID), {}),
        (
            lambda: state_csv(
                [str(each).replace("T", ",") for each in clock("UTC")],
                mars(),
                "date,time (UTC),x,y,z,vx,vy,vz",
                SAID,
            ),
            {},
        ),
        (
            lambda: state_csv(JD, ecliptic(mars()) / AU_DAY, "datetime_jd,x,y,z,vx,vy,vz"),
            {"center": "sun", "frame": "ecliptic"},
        ),
        (
            lambda: state_csv(
                JD - 2400000.5,
                ecliptic(mars(0)) / AU_DAY,
                "epochMJD_TDB,x,y,z,xdot,ydot,zdot,ObjID,FORMAT",
                cells=",a1,BCART",
            ),
            {},
        ),
        (
            lambda: json.dumps(
                {
                    "center": "sun",
                    "frame": "icrf",
                    "states": [
                        {"epoch": str(date), "r": state[:3], "v": state[3:]}
                        for date, state in zip(ROWS, mars().tolist(), strict=True)
                    ],
                }
            ),
            {},
        ),
    ],
)
def test_a_plain_table(save, make, given):
    assert_is_mars(pc.body(save(make()), **given))


def test_a_table_is_about_the_centre_that_is_given(save):
    rows = days("2029-01-01", 0.5, 12)
    text = state_csv(rows, icrf_states(301, 399, rows), "date,x,y,z,vx,vy,vz,gm", cells=",4902.8")
    body = pc.body(save(text, "luna.csv"), center="earth", frame="icrf", radius=1737)
    assert (body.name, body.center, body.gm, body.radius) == ("luna", "earth", 4902.8, 1737)
    assert distance(body, pc.body("moon", center="earth"), "2029-01-03T05:00") < 1e-3


def test_a_name_in_another_letter_case_is_the_same_body(save):
    text = state_csv(ROWS, mars(), "date,x,y,z,vx,vy,vz,name", SAID, ",Testa")
    assert_is_mars(pc.body(save(text.replace("Testa", "TESTA", 1))))


def test_several_bodies_and_positions_alone(save):
    header = "date,x,y,z,name"
    venus = state_csv(ROWS, icrf_states(299, 10, ROWS)[:, :3], "", cells=",Venus")
    path = save(state_csv(ROWS, mars()[:, :3], header, SAID, ",Mars") + venus)
    assert distance(pc.body(path, name="mars"), pc.body("mars"), BETWEEN).max() < 0.1
    with pytest.raises(pc.PorkchopError, match="is a table of states, not a catalogue"):
        pc.read_catalog(path)


def test_a_search_does_not_lend_a_table_its_centre(save):
    path = save(state_csv(ROWS, mars(0), above="# frame: icrf\n"))
    with pytest.raises(pc.PorkchopError, match="does not state its centre; give both center= and"):
        pc.transfer("earth", path, "2028-06-01", "2029-02-01")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: state_csv(ROWS, mars()), "does not state its centre or frame"),
        (lambda: state_csv(ROWS, mars() / AU_DAY, above=SAID), r"distance of 1\.\d+ km"),
        (lambda: state_csv(ROWS, mars() * 1e3, above=SAID), "a speed of .* is not plausible"),
        (lambda: state_csv(ROWS, mars() / np.repeat([1, AU / DAY], 3), above=SAID), "much faster"),
        (lambda: state_csv(ROWS, mars(), above=SAID.replace("ICRF", "TEME")), "frame is 'TEME'"),
        (lambda: state_csv(range(12), mars(), "t (s),x,y,z,vx,vy,vz", SAID), r"column 't \(s\)'"),
        (lambda: state_csv(range(12), mars(), "n,x,y,z,vx,vy,vz", SAID), "has no dates"),
        (lambda: state_csv(ROWS, mars(), "date,x,y,z,vx,vy,w", SAID), "no column for vz"),
        (
            lambda: state_csv(ROWS.astype("M8[M]"), mars(), above=SAID),
            "two positions on 2029-01-01",
        ),
        (lambda: state_csv(ROWS, mars(), above=SAID) + "2029-03-02,1,2", "line 16: it has 3 f"),
        (lambda: state_csv(ROWS, mars(), above=SAID).replace("-06T", "-66T"), "line 5: .*day 66"),
    ],
)
def test_a_table_that_cannot_be_trusted_says_why(save, make, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(save(make()))


@pytest.fixture
def legs():
    """Two conics that meet at an impulse, with the dates and ICRF states of each."""
    first = pc.Orbit.from_elements(a=2e8, e=0.2, i=3, epoch=ROWS[0])
    r, v = first.state(ROWS[6])
    second = pc.Orbit.from_state(r, v + 1, ROWS[6])
    return [
        (orbit, rows, np.hstack([each @ TO_ICRF.T for each in orbit.state(rows)]))
        for orbit, rows in ((first, ROWS[:7]), (second, ROWS[6:]))
    ]


@pytest.mark.parametrize("form", ["csv", "text", "xml", "one segment"])
def test_nothing_is_interpolated_across_an_impulse(save, legs, form):
    segments = [(rows, states, {}) for _, rows, states in legs]
    joined = [np.concatenate([leg[part] for leg in legs]) for part in (1, 2)]
    text = {
        "csv": state_csv(*joined, above=SAID),
        "text": oem_text(*segments),
        "xml": oem_xml(*segments),
        "one segment": oem_text((*joined, {})),
    }[form]
    body = pickle.loads(pickle.dumps(pc.body(save(text))))
    assert body.span == (ROWS[0], ROWS[-1])
    assert distance(body, legs[0][0], BETWEEN[ROWS[6] >= BETWEEN]).max() < 1e-5
    assert distance(body, legs[1][0], BETWEEN[ROWS[6] <= BETWEEN]).max() < 1e-5
    assert body.state(ROWS[6])[1] == pytest.approx(legs[1][0].v)


@pytest.mark.parametrize("name", ["tour.oem", "tour.states.csv"])
def test_a_saved_tour_is_read_back(tmp_path, name):
    tour = pc.tour(["earth", "venus", "earth"], ["2029-10-01", "2030-04-01", "2031-02-01"])
    tour.save(tmp_path / name)
    assert distance(pc.body(tmp_path / name), tour, days("2029-10-01", 0.487, 1000)).max() < 1e-3


@either_form
@pytest.mark.parametrize("scale", ["TDB", "TT", "TAI", "UTC", "GPS", "TCB", "TCG"])
def test_time_systems(save, write, scale):
    dates = [f"{date}Z" for date in clock(scale)]
    assert_is_mars(pc.body(save(write((dates, mars(), {"TIME_SYSTEM": scale})))))


def test_days_of_the_year_and_a_leap_second(spice, save):
    orbit = pc.Orbit.from_elements(a=7000, center="earth", epoch="2017-01-01")
    dates = ["2016-366T23:59:59", "2016-366T23:59:60", "2017-001T00:00:00"]
    tdb = np.datetime64("2017-01-01T00:01:07.183930") + np.arange(3) * np.timedelta64(1, "s")
    settings = {"TIME_SYSTEM": "UTC", "CENTER_NAME": "EARTH"}
    body = pc.body(save(oem_text((dates, np.hstack(orbit.state(tdb)), settings))), center="earth")
    assert distance(body, orbit, "2017-01-01T00:01:08.5") < 1e-3


@either_form
def test_each_segment_has_its_own_centre_and_frame(save, write):
    accelerations = np.hstack([mars(399), np.ones((12, 3))])
    path = save(
        write(
            (ROWS[:5], mars(0)[:5], {"CENTER_NAME": "SOLAR SYSTEM BARYCENTER"}),
            (ROWS[4:9], accelerations[4:9], {"CENTER_NAME": "Earth", "REF_FRAME": "GCRF"}),
            (ROWS[8:], ecliptic(mars())[8:], {"REF_FRAME": "ECLIPJ2000"}),
            (ROWS, icrf_states(299, 10, ROWS), {"OBJECT_NAME": "V", "OBJECT_ID": "2026-002A"}),
        )
    )
    assert_is_mars(pc.body(path, name="testa"), km=0.01)
    assert pc.body(path, name="2026-002a").name == "V"


@either_form
def test_only_the_usable_spans_are_served(save, write):
    early = {"USEABLE_START_TIME": "2029-01-03T00:00:00", "USEABLE_STOP_TIME": ROWS[4]}
    late = {"USEABLE_START_TIME": ROWS[6]}
    body = pc.body(save(write((ROWS[:8], mars()[:8], early), (ROWS[3:], mars()[3:], late))))
    assert body.dates_covered() == "2029-01-03 to 2029-01-21, 2029-01-31 to 2029-02-25"
    assert distance(body, pc.body("mars"), ["2029-01-03", "2029-02-02"]).max() < 1e-3
    for date in ("2029-01-02", "2029-01-25"):
        with pytest.raises(pc.PorkchopError, match=f"no state on {date}"):
            body.state(date)


def test_rows_a_revolution_apart_are_not_taken_for_a_body_at_rest(save):
    orbit = pc.Orbit.from_elements(a=42164, center="earth", epoch=ROWS[0])
    rows = days(ROWS[0], orbit.period / DAY, 12)
    states = np.hstack(orbit.state(rows)).round(9)
    body = pc.body(save(oem_text((rows, states, {"CENTER_NAME": "EARTH"}))), center="earth")
    assert distance(body, orbit, "2029-01-05T12:00") < 0.01


def test_rows_that_end_early_are_remarked(save):
    text = oem_text((ROWS, mars(), {})).partition(str(ROWS[8]))[0]
    with pytest.warns(pc.PorkchopWarning, match="end on 2029-02-05, before its stop time"):
        assert pc.body(save(text)).span[1] == ROWS[7]


@either_form
@pytest.mark.parametrize(
    ("settings", "words"),
    [
        *(
            ({"REF_FRAME": frame}, f"REF_FRAME is '{frame}', which is not supported")
            for frame in ("TEME", "ITRF2000", "TOD", "MCI", "IAU_MARS")
        ),
        *(({"TIME_SYSTEM": each}, f"TIME_SYSTEM is '{each}'") for each in ("MET", "UT1", "SCLK")),
        ({"TIME_SYSTEM": None}, "no TIME_SYSTEM"),
        ({"CENTER_NAME": "STS 106"}, "centred on sts 106, which is not in the ephemeris"),
        ({"USEABLE_STOP_TIM": "2029-01-09"}, "'USEABLE_STOP_TIM' is not a metadata keyword"),
        ({"USEABLE_STOP_TIME": "2028-01-01"}, "no state lies between"),
    ],
)
def test_an_oem_is_refused_by_name(save, write, settings, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(save(write((ROWS, mars(), settings))))


@pytest.mark.parametrize(
    ("write", "old", "new", "words"),
    [
        (oem_text, "01-06T00:00:00.000000 ", "01-06T00:00:00.000000 x", "line 18: .* X 'x"),
        (oem_text, "01-06T00:00:00.000000 ", "01-06T00:00:00.000000 1 ", "line 18: .*six numbers"),
        (oem_text, "META_STOP", "", "line 17: .*META_STOP"),
        (oem_text, "META_START", "", "line 14: .*no META_START"),
        (oem_xml, "<X>", '<X units="m">', "state 1 of the OEM, X is in 'm'"),
        (oem_xml, "</oem>", "", "not valid XML"),
        (oem_xml, "<oem ", '<!DOCTYPE oem [<!ENTITY a "b">]><oem ', "defines entities"),
    ],
)
def test_a_fault_in_an_oem_is_placed(save, write, old, new, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(save(write((ROWS, mars(), {})).replace(old, new, 1)))


def test_a_real_oem_with_every_other_row_left_out(samples, save):
    lines = (samples / "oem/GEO_60s.oem").read_text().splitlines()
    rows = [line for line in lines if line.startswith("2020")]
    thinned = save("\n".join(line for line in lines if line not in rows[1::2]))
    dates = [f"{row.split()[0]} UTC" for row in rows]
    states = np.array([row.split()[1:] for row in rows], dtype=float)
    for path in samples / "oem/GEO_60s.oem", thinned:
        found = np.hstack(pc.body(path, center="earth").state(dates))
        assert found == pytest.approx(states, abs=1e-5)


@pytest.mark.parametrize(("file", "spans"), [("OEMExample1_mgs.oem", 2), ("OEMExample3.xml", 1)])
def test_the_standards_examples(samples, file, spans):
    with pytest.warns(pc.PorkchopWarning, match="too coarse"):
        body = pc.body(samples / "oem" / file, center="mars")
    assert (body.name, len(body.coverage)) == ("MARS GLOBAL SURVEYOR", spans)
    assert str(body.span[0]).startswith("1996-12-18T12:11:02.51")  # TDB was 62.184 s past UTC.


@pytest.mark.parametrize(
    "make",
    [
        lambda: oem_text(
            (ROWS[::-1], mars()[::-1], {"START_TIME": ROWS[-1], "STOP_TIME": ROWS[0]})
        ),
        lambda: oem_text((ROWS, mars(), {"REF_FRAME": "SunMJ2000Eq"})),
        lambda: oem_text((ROWS, mars(), {"REF_FRAME_EPOCH": "2030-01-01T00:00:00"})),
        lambda: oem_text((ROWS, mars("ssb"), {"CENTER_NAME": "SolarSystemBarycenter"})),
        lambda: oem_text((ROWS, mars("emb"), {"CENTER_NAME": "EARTH_MOON"})),
        lambda: SAID + state_csv(clock("UTC"), mars(), "Time (UTCG),x,y,z,vx,vy,vz"),
        lambda: "# origin: Earth\n# Heliocentric ICRF states\n" + state_csv(ROWS, mars()),
    ],
)
def test_as_gmat_stk_and_orekit_write(save, make):
    assert_is_mars(pc.body(save(make())))


def test_columns_of_vectors():
    r, v = mars()[:, :3] * units.km, (mars()[:, 3:] * units.km / units.s).to("au/d")
    assert_is_mars(pc.body(QTable({"date": ROWS, "r": r, "v": v}), frame="heliocentric icrf"))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: oem_text((ROWS, mars() * 1000, {})), "speed of .* km/s is not plausible"),
        (lambda: oem_xml((ROWS, mars() / AU_DAY, {})), "distance of .* is not plausible"),
        (
            lambda: oem_text((ROWS, mars(), {"REF_FRAME": "ECLIPTIC", "REF_FRAME_EPOCH": ROWS[0]})),
            "REF_FRAME is 'ECLIPTIC' of",
        ),
        (lambda: SAID + state_csv(ROWS, mars()[:, :3] * 1000, "date,x,y,z"), "a speed of"),
        (
            lambda: SAID + state_csv(ROWS[:1], mars()[:1] / AU_DAY, "date,x (au),y,z,vx,vy,vz"),
            "the velocities have no unit",
        ),
        (lambda: "# origin: Earth\n# frame: ICRF\n" + state_csv(ROWS, mars()), "a flight starts"),
        (lambda: state_csv(ROWS, mars(), "Sat.UTCGregorian,Sat.X,Sat.Y,Sat.Z"), "GMAT report"),
    ],
)
def test_what_would_be_misread_is_refused(save, make, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(save(make()))


@pytest.mark.parametrize(("name", "center", "step"), [("moon", "earth", 1), ("earth", "sun", 2)])
@pytest.mark.parametrize(("method", "degree"), [("LAGRANGE", 11), ("HERMITE", 7), ("HERMITE", 15)])
def test_it_is_as_close_as_what_an_oem_recommends(save, name, center, step, method, degree):
    truth, hermite = pc.body(name, center=center), method == "HERMITE"
    times = 9e8 + step * DAY * np.arange(60)
    states, probes = truth.icrf_states(times).T, times[:-1] + 0.25 * step * DAY
    about = {"CENTER_NAME": center, "INTERPOLATION": method, "INTERPOLATION_DEGREE": degree}
    dates = np.datetime64("2000-01-01T12:00:00") + times.astype("m8[s]")
    body = pc.body(save(oem_text((dates, states, about))), center=center)
    count, theirs = (degree + 1) // (1 + hermite), []
    for row, probe in enumerate(probes):
        rows = np.clip(row - (count - 1) // 2, 0, len(times) - count) + np.arange(count)
        nodes = np.repeat((times[rows] - probe) / DAY, 1 + hermite)
        values = (states[rows] * np.repeat([1, DAY], 3))[:, : 3 + 3 * hermite].reshape(-1, 3)
        theirs.append(KroghInterpolator(nodes, values)(0.0))
    exact = truth.icrf_states(probes)[:3].T
    ours = body.icrf_states(probes)[:3].T
    ours, theirs = np.linalg.norm([ours - exact, theirs - exact], axis=2)
    assert ours.max() < max(2 * theirs.max(), 1e-3)
    assert np.median(ours) < 2 * np.median(theirs) + 1e-7  # A few roundings at 1 au
