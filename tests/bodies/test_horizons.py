import json
import quopri
import re

import numpy as np
import pytest

import porkchop as pc
from tests.bodies.writers import (
    AU,
    DAY,
    MU_SUN,
    TO_ICRF,
    days,
    distance,
    horizons,
    icrf_states,
    seconds,
)

ROWS = days("2029-01-01", 5, 12)
BETWEEN = days("2029-01-01", 0.55, 101)
OLD_ECLIPTIC = {
    "Reference_frame": "ICRF/J2000.0",
    "Coordinate_systm": "Ecliptic and Mean Equinox of Reference Epoch",
}


def mars(center=10):
    return icrf_states(499, center, ROWS)


def ecliptic(states):
    return (states.reshape(-1, 3) @ TO_ICRF).reshape(-1, 6)


def assert_is_mars(path, km=1e-3):
    body, truth = pc.body(path), pc.body("mars")
    assert (body.name, body.center) == ("mars", "sun")
    assert distance(body, truth, BETWEEN).max() < km
    assert np.abs(body.state(BETWEEN)[1] - truth.state(BETWEEN)[1]).max() < km * 1e-4


@pytest.mark.parametrize("layout", ["csv", "labelled", "bare"])
@pytest.mark.parametrize(
    ("units", "length", "time"), [("KM-S", 1, 1), ("KM-D", 1, DAY), ("AU-D", AU, DAY)]
)
def test_layouts_and_units(save, layout, units, length, time):
    values = np.hstack([mars() / length * np.repeat([1, time], 3), np.ones((len(ROWS), 3))])
    labels = "X Y Z VX VY VZ LT RG RR"
    assert_is_mars(save(horizons(ROWS, values, layout=layout, labels=labels, Output_units=units)))


@pytest.mark.parametrize("frame", [{"Reference_frame": "Ecliptic of J2000.0"}, OLD_ECLIPTIC])
def test_the_ecliptic_under_new_and_old_headers(save, frame):
    assert_is_mars(save(horizons(ROWS, ecliptic(mars()), scale="CT", **frame)))


@pytest.mark.parametrize(
    ("center", "code"),
    [("Solar System Barycenter (0)", 0), ("Earth (399)", 399), ("Moon (301)", 301)],
)
def test_other_centres_are_referred_to_the_sun(save, center, code):
    path = save(horizons(ROWS, mars(code), center=center))
    assert_is_mars(path)
    assert distance(pc.body(path, center=code), pc.body("mars", center=code), BETWEEN).max() < 1e-3


def test_a_moon_is_interpolated_about_its_planet_whatever_the_centre(save):
    rows, between = days("2029-01-01", 1, 20), days("2029-01-01", 0.19, 101)
    path = save(horizons(rows, icrf_states(301, 10, rows), target="Moon (301)"))
    for center in ("sun", "earth"):
        body, truth = pc.body(path, center=center), pc.body("moon", center=center)
        assert distance(body, truth, between).max() < 1e-3


def test_a_centre_that_the_ephemeris_lacks_serves_only_as_itself(save):
    probe = pc.Orbit.from_elements(a=5000, e=0.2, i=40, center="titan")
    rows = days("2029-01-01", 0.05, 9)
    text = horizons(rows, np.hstack(probe.state(rows)), target="Probe (-9)", center="Titan (606)")
    assert distance(pc.body(save(text), center="titan"), probe, "2029-01-01T03:00") < 1e-3
    with pytest.raises(pc.PorkchopError, match="centred on titan, which is not in the"):
        pc.body(save(text))


@pytest.mark.parametrize(("scale", "behind"), [("UT", 69.184), ("TT", 0.0)])
def test_time_scales(save, scale, behind):
    # TDB - TT, to 30 µs: 1.657 ms times the sine of Earth's eccentric anomaly
    mean = 6.239996 + 1.99096871e-7 * seconds(ROWS)
    offset = behind + 1.657e-3 * np.sin(mean + 0.01671 * np.sin(mean))
    states = icrf_states(499, 10, ROWS + np.rint(offset * 1e6).astype("timedelta64[us]"))
    body = pc.body(save(horizons(ROWS, states, scale=scale)))
    assert distance(body, pc.body("mars"), BETWEEN[1:-1]).max() < 2e-3


def test_early_ut_needs_its_own_delta_t(save):
    rows = days("1950-01-19", 5, 6)
    states = icrf_states(499, 10, rows + np.timedelta64(29, "s"))
    with pytest.raises(pc.PorkchopError, match="UT before 1962"):
        pc.body(save(horizons(rows, states, scale="UT")))
    plain = horizons(rows, states, scale="UT", layout="labelled")
    values = np.column_stack([np.full(6, 29.0), states])
    for text in (
        plain.replace("0000 UT\n", "0000 UT1 [del_T=     29.000000 s]\n"),
        horizons(rows, values, scale="UT", labels="delta-T X Y Z VX VY VZ"),
    ):
        assert distance(pc.body(save(text)), pc.body("mars"), "1950-02-01") < 1e-3


@pytest.mark.parametrize("layout", ["csv", "labelled", "bare"])
def test_elements(save, spice, layout):
    values = []
    for state, time in zip(ecliptic(mars()), seconds(ROWS), strict=True):
        q, e, i, node, argp, mean, _, _, nu, a, period = spice.oscltx(state, time, MU_SUN)
        i, node, argp, mean, nu = np.degrees([i, node, argp, mean, nu])
        values.append(
            [e, q, i, node, argp, 2462000.5, 360 / period, mean, nu, a, 2 * a - q, period]
        )
    text = horizons(
        ROWS,
        values,
        labels="EC QR IN OM W Tp N MA TA A AD PR",
        layout=layout,
        Output_units="KM-S, deg, Julian Day Number (Tp)",
        Output_type="GEOMETRIC osculating elements",
        **OLD_ECLIPTIC,
    )
    assert_is_mars(save(text))


def test_the_old_name_of_a_bodys_centre(save):
    assert_is_mars(save(horizons(ROWS, mars(), Center_site_name="BODYCENTRIC")))


def test_positions_alone(save):
    assert_is_mars(save(horizons(ROWS, mars()[:, :3], labels="X Y Z", layout="labelled")), km=0.1)
    with pytest.raises(pc.PorkchopError, match=r"only positions.*VEC_TABLE=2"):
        pc.body(save(horizons(ROWS[:3], mars()[:3, :3], labels="X Y Z")))


def test_the_apis_json_and_a_time_list_out_of_order(save):
    order = [3, 0, 0, *range(11, 0, -1)]
    text = horizons(ROWS[order], mars()[order])
    assert_is_mars(save(json.dumps({"signature": {"version": "1.2"}, "result": text})))


def test_a_table_that_a_spreadsheet_saved_again(save):
    head, rows = horizons(ROWS, mars()).split("$$SOE")
    rows = re.sub(r"(?<=\d)\.(?=\d{9})", ",", rows.replace(",", ";"))
    lines = f"{head.replace(',', ';')}$$SOE{rows}".split("\n")
    assert_is_mars(save("\r\n".join(line + ";" * (8 - line.count(";")) for line in lines)))


def test_several_tables_in_one_file(save):
    earth = horizons(ROWS[:1], icrf_states(3, 10, ROWS[:1]), target="Earth-Moon Barycenter (3)")
    path = save(earth + horizons(ROWS, mars()))
    assert distance(pc.body(path, name=499), pc.body("mars"), BETWEEN).max() < 1e-3
    assert distance(pc.body(path, name="EMB"), pc.body("emb"), ROWS[0]) < 1e-6
    with pytest.raises(pc.PorkchopError, match=r"2 objects.*'emb', 'mars'"):
        pc.body(path)


def test_one_state_of_a_moon_is_no_orbit_about_the_sun(save):
    state = icrf_states(301, 399, ROWS[:1])
    path = save(horizons(ROWS[:1], state, target="Moon (301)", center="Earth (399)"))
    assert np.concatenate(pc.body(path, center="earth").state(ROWS[0])) == pytest.approx(state[0])
    with pytest.raises(pc.PorkchopError, match="give center='earth'"):
        pc.body(path)


def test_nothing_is_extrapolated(save):
    body = pc.body(save(horizons(ROWS, mars())))
    assert body.span == (ROWS[0], ROWS[-1])
    with pytest.raises(pc.PorkchopError, match="2029-01-01 to 2029-02-25"):
        body.state("2029-02-25T00:00:01")


@pytest.mark.parametrize(("name", "step", "km"), [("mercury", 5, 0.01), ("earth", 3, 0.1)])
def test_a_few_days_spacing_is_good_to_well_under_a_kilometre(save, name, step, km):
    truth, rows = pc.body(name), days("2029-01-01", step, 60)
    text = horizons(rows, icrf_states(name, 10, rows), target=f"{name} ({truth.naif_id})")
    assert distance(pc.body(save(text)), truth, days("2029-01-01", step / 4, 237)).max() < km


@pytest.mark.parametrize(("step", "count"), [(10, 60), (30, 30), (30, 2), (120, 4)])
def test_a_coarse_table_warns_with_an_honest_estimate(save, step, count):
    rows = days("2029-01-01", step, count)
    path = save(horizons(rows, icrf_states(399, 10, rows), target="Earth (399)"))
    with pytest.warns(pc.PorkchopWarning, match=f"rows {step} days apart.* may reach [\\d,]+ km"):
        body = pc.body(path)
    between = days("2029-01-01", step / 8, 8 * (count - 1))
    true = distance(body, pc.body("earth"), between).reshape(-1, 8).max(axis=1)
    ratio = body.interpolation_error(between[4::8]) / true
    assert ratio.min() > 1
    assert np.median(ratio) < 20


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"Reference_frame": "FK4/B1950.0"}, "frame 'FK4/B1950.0' is not supported"),
        ({**OLD_ECLIPTIC, "Reference_frame": "FK4/B1950.0"}, "frame 'FK4/B1950.0'"),
        ({"Coordinate_systm": "Body Mean Equator and Node of Date"}, "frame 'Body Mean Equator"),
        ({"Output_type": "ASTROMETRIC cartesian states"}, "'ASTROMETRIC.*VEC_CORR=NONE"),
        ({"Center_site_name": "Mauna Kea"}, "site 'Mauna Kea'"),
        ({"Output_units": "MI-H"}, "units 'MI-H'"),
        ({"Output_units": None}, "no 'Output units' line"),
        ({"center": "433 Eros (A898 PA)"}, "centred on 433 Eros"),
        ({"labels": "VX VY VZ LT RG RR"}, "no positions"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(save, settings, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(save(horizons(ROWS, mars(), **settings)))


@pytest.mark.parametrize(
    ("layout", "old", "new", "words"),
    [
        ("csv", "$$EOE", "", "cut short"),
        ("csv", "2462142.500000000", "2462143", "line 15: the Julian date is 2029-01-06T12:00"),
        ("csv", "Jan-06 00:00:00.0000,", "Jan-06 00:00:00.0000, 7,", "line 15: the row has 9"),
        ("csv", "Jan-06 00:00:00.0000, ", "Jan-06 00:00:00.0000, x", "line 15: X 'x"),
        ("labelled", "VY=", "VW=", "line 16: VY is missing"),
        (
            "bare",
            "Jan-06 00:00:00.0000 TDB\n",
            "Jan-06 00:00:00.0000 TDB\n 1\n",
            "line 19: .*7 val",
        ),
    ],
)
def test_a_bad_row_is_named_by_its_line(save, layout, old, new, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(save(horizons(ROWS, mars(), layout=layout).replace(old, new, 1)))


def test_an_email_as_the_mail_program_saved_it(save):
    text = quopri.encodestring(horizons(ROWS, mars(), layout="labelled").encode())
    assert b"X =3D" in text
    assert_is_mars(save(b"Subject: Mars\nContent-Transfer-Encoding: quoted-printable\n\n" + text))


def test_either_date_column_is_enough(save):
    text = horizons(ROWS, mars())
    assert_is_mars(save(re.sub(r"(Calendar Date \(TDB\)|A\.D\.[^,]*),", "", text)))
    calendar = re.sub(r"(?m)^( *JDTDB|\d{7}\.\d+),", "", text)
    assert_is_mars(save(calendar))
    with pytest.raises(pc.PorkchopError, match="line 14: the row has no Gregorian date"):
        pc.body(save(calendar.replace("2029", "1429")))


def test_an_asteroid_with_an_id_is_named_with_its_number(save):
    path = save(horizons(ROWS, mars(), target="Europa (2000052)"))
    assert pc.body(path, name=52).name == "52 Europa"


def test_a_comet_whose_eccentricity_passes_through_one(save):
    q, e = 2e8, 1 + np.array([2e-6, 1e-9, -2e-6])
    a, zero = q / (1 - e), np.zeros(3)
    motion = np.degrees(np.sqrt(MU_SUN / np.abs(a) ** 3))
    truth = pc.Orbit.from_elements(q=q, e=1, i=20, tp=ROWS[1])
    r = truth.state(ROWS[:3])[0]
    nu = np.degrees(np.arctan2(r[:, 1] / np.cos(np.radians(20)), r[:, 0]))
    values = np.column_stack([e, zero + q, zero + 20, zero, zero, motion, nu, a])
    labels = "EC QR IN OM W N TA A"
    r, v = pc.body(save(horizons(ROWS[:3], values, labels=labels, **OLD_ECLIPTIC))).state(ROWS[1])
    assert np.linalg.norm(r) == pytest.approx(q, rel=1e-12)
    assert np.linalg.norm(v) == pytest.approx(np.sqrt(2 * MU_SUN / q), rel=1e-9)


@pytest.mark.parametrize(
    ("top", "reason"),
    [
        ("API SOURCE: NASA/JPL Horizons API\n Revised: a probe", 'No ephemeris for target "P"'),
        ("JPL/DASTCOM   Small-body Index Search Results", "Matching small-bodies"),
    ],
)
def test_an_answer_with_no_table_is_quoted_for_its_reason(save, top, reason):
    with pytest.raises(pc.PorkchopError, match=f"no table \\('{reason}"):
        pc.body(save(f"{top}\n\n {reason}\n"))


def test_elements_that_lost_their_markers_are_not_read_as_ecliptic(save):
    values = [[0.1, 1.5, 20, 30, 40, 50]]
    text = horizons(ROWS[:1], values, labels="EC QR IN OM W MA", Output_units="AU-D")
    with pytest.raises(pc.PorkchopError, match="no table"):
        pc.body(save(re.sub(r"\$\$.OE", "", text)))
