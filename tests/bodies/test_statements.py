"""Tables of elements from other programs, and what they say of units, frame, centre and time."""

import json

import numpy as np
import pytest

import porkchop as pc
from tests.bodies.test_catalogs import EPOCH, HEADER, LATER, TP, assert_follows
from tests.bodies.writers import AU, MU_SUN, TO_ICRF, asteroid_line, conic, orbfit, seconds

TESTA = (2.25, 0.1, 5, 80, 70, 10, EPOCH)
ROW = "Testa,2.5,0.1,5,80,70,10,2026-01-15"
RADIANS = ",".join(map(repr, np.radians([5, 80, 70, 10]).tolist()))
IN_RADIANS = f"{HEADER}Testa,2.5,0.1,{RADIANS},2026-01-15"
IN_KM = HEADER + ROW.replace("2.5", repr(2.5 * AU))
IN_UTC = HEADER + ROW.replace("2026-01-15", "2026-01-14T23:58:50.8157")
TP_MJD = TP - 2400000.5
PERIHELION, NODE, TILT = np.radians(150), np.radians(80), np.tan(np.radians(2.5))
EQUINOCTIAL = [0.1 * np.sin(PERIHELION), 0.1 * np.cos(PERIHELION)]
EQUINOCTIAL += [TILT * np.sin(NODE), TILT * np.cos(NODE)]
RECORD = {"a": 2.5, "e": 0.1, "i": 5, "node": 80, "peri": 70, "M": 10, "epoch": EPOCH}
KM_RECORD = RECORD | {"a": 2.5 * AU}
NEOWS = {
    "name": "42 Testa",
    "absolute_magnitude_h": 12.5,
    "orbital_data": {
        "epoch_osculation": "2461055.5",
        "eccentricity": ".1",
        "semi_major_axis": "2.5",
        "inclination": "5",
        "ascending_node_longitude": "80",
        "perihelion_argument": "70",
        "mean_anomaly": "10",
        "equinox": "J2000",
    },
}
MPC_ORB = {
    "COM": {
        "coefficient_names": ["q", "e", "i", "node", "argperi", "peri_time", "yarkovsky"],
        "coefficient_values": [2.25, 0.1, 5, 80, 70, TP_MJD, 1e-4],
    },
    "epoch_data": {"epoch": 61055.0, "timeform": "MJD", "timesystem": "TDT"},
    "system_data": {"refsys": "Ecliptic", "refframe": "ICRF"},
    "designation_data": {"name": "Testa", "permid": "42"},
}
OTHERS = {
    "symbols": "Name,Semi-major axis (a),Eccentricity (e),Inclination i (deg),Longitude of "
    f'ascending node (Ω),Argument of perihelion (ω),"Mean anomaly (M, deg)",Epoch\n{ROW}',
    "gtoc": "# Elements in the J2000 heliocentric ecliptic frame\n# Name    Epoch (MJD)  a (AU)  e"
    "   i (deg)  LAN (deg)  arg. periap. (deg)  mean anomaly (deg)\n"
    "'Testa' 61055 2.5 .1 5 80 70 10",
    "units between spaces": "name a (au) e i [deg] node peri M epoch (MJD)\n"
    "'42 Testa' 2.5 .1 5 80 70 10 61055",
    "aligned": "name      a    e   i  node  peri  M   epoch\n"
    "42 Testa  2.5  .1  5  80    70    10  15 Jan 2026",
    "sorcha": "ObjID\t\ta\t\te\tinc\t\tnode\targPeri\t\tma\t  epochMJD_TDB\tFORMAT\n"
    "Testa\t2.5\t0.1\t5\t\t80\t70\t10\t61055\tKEP",
    "sorcha comet": "ObjID,FORMAT,q,e,inc,node,argPeri,t_p_MJD_TDB,epochMJD_TDB\n"
    f"Testa,COM,2.25,0.1,5,80,70,{TP_MJD},61055",
    "orbfit": orbfit("Testa\n! a, e, i\n KEP 2.5D0 .1 5 80 70 10\n MJD 61055 TDT\n MAG 12 0.15\n"),
    "orbfit comet": orbfit(f"Testa\n COM 2.25 .1 5 80 70 {TP_MJD}\n MJD 61055 TDT\n COV 1 2 3\n"),
    "orbfit equinoctial": orbfit(
        f"Testa\n EQU 2.5 {' '.join(map(str, EQUINOCTIAL))} 160\n MJD 61055 TDT\n"
    ),
    "orbfit lines": orbfit("'Testa' 61055 2.5 .1 5 80 70 10 12 .15 0\n", header="elem = 'KEP'"),
    "pandas": json.dumps({key: {"0": value} for key, value in RECORD.items()}),
    "neows": json.dumps(NEOWS),
    "neows page": json.dumps({"page": {"size": 1}, "near_earth_objects": [NEOWS]}),
    "neows feed": json.dumps({"near_earth_objects": {"2026-01-01": [NEOWS]}}),
    "mpc_orb": json.dumps(MPC_ORB),
    "mpc_orb answer": json.dumps([{"mpc_orb": [MPC_ORB]}, 200]),
    "mpc service": json.dumps(
        {"designation": "Testa", "perihelion_distance": "2.25", "eccentricity": "0.1"}
        | {"inclination": "5", "ascending_node": "80", "argument_of_perihelion": "70"}
        | {"perihelion_date": "2025-12-05.9", "perihelion_date_jd": str(TP), "origin": 0}
        | {"mean_anomaly": None, "semimajor_axis": None, "epoch": "2026-01-15.0"}
    ),
}
STATED = [
    f"# angles in radians\n{IN_RADIANS}",
    f"Orbits (rad)\n{IN_RADIANS}",
    f"# All angles radians\n{IN_RADIANS}",
    f"# Units: a [au], angles [rad]\n{IN_RADIANS}",
    f"# Frame: heliocentric ecliptic J2000, au and radians\n{IN_RADIANS}",
    f"# Inclination in radians\n{HEADER}" + ROW.replace(",5,", f",{np.radians(5)},"),
    IN_KM.replace("\n", ",a_unit\n") + ",km",
    f"# units: astronomical units, degrees and JD (UTC)\n{IN_UTC}",
    f"# time: UTC\n{IN_UTC}",
    json.dumps(KM_RECORD | {"meta": {"units": "km, deg"}}),
    f"# units: au, rad\n{IN_RADIANS}",
    f"# a in au; i, raan, argp and M in radians\n{IN_RADIANS}",
    f"{IN_RADIANS}\n# All angles are in radians.",
    IN_RADIANS.replace("\n", "\n#,au,,rad,rad,rad,rad,\n"),
    IN_RADIANS.replace("\n", ",angle_unit\n") + ",rad",
    f"# a: semi-major axis [km]\n# spin: in rad/s\n{IN_KM}",
    f"# distances in km, angles in degrees\n{IN_KM}",
    f"# Output units: KM-S\n{IN_KM}",
    HEADER.replace(",a,", ",a (1e6 km),") + ROW.replace("2.5", repr(2.5 * AU / 1e6)),
    HEADER.replace(",i,", ",i [arcsec],") + ROW.replace(",5,", ",18000,"),
    f"# Epochs are in UTC\n{IN_UTC}",
    f"# center=sun, frame=ECLIPJ2000, time_scale=UTC\n{IN_UTC}",
    IN_UTC.replace("\n", ",time system\n") + ",utc",
    HEADER.replace("epoch", "epoch_gps") + ROW.replace("2026-01-15", "2026-01-14T23:59:08.8157"),
    HEADER.replace("epoch", "epoch (MJD2000)") + ROW.replace("2026-01-15", "9511"),
    json.dumps({"units": {"a": "km"}, "objects": [KM_RECORD]}),
    json.dumps({"meta": {"units": {"length": "km"}}, "objects": [KM_RECORD]}),
    json.dumps(KM_RECORD | {"units": {"a": "km", "mass": "kg"}}),
    json.dumps(RECORD | {"a": {"value": 2.5 * AU, "unit": "km"}}),
    # These say nothing of the elements.
    f"# Downloaded on this date: 2026-02-01 12:00 UTC\n{HEADER}{ROW}",
    f"# date: 2026-02-01 12:00 UTC\n{HEADER.replace('epoch', 'date')}{ROW}",
    f"# Converted from radians. Delta-v is relative to Earth\n{HEADER}{ROW}",
    f"# Sorted by geocentric distance; equatorial radius in km; J2000\n{HEADER}{ROW}",
    f"# Times are Barycentric Dynamical Time (TDB). Ecliptic, ICRF/J2000\n{HEADER}{ROW}",
    f"# origin: Oort cloud\n# format: csv\n# scale: 1\n{HEADER}{ROW}",
    f"{HEADER.strip()},timescale,orbit_type\n{ROW},1.2e6,Apollo",
    HEADER.replace("name", "target,name").replace("\n", ",origin\n") + f"yes,{ROW},10",
]


@pytest.mark.parametrize("text", [*OTHERS.values(), *STATED], ids=[*OTHERS, *range(len(STATED))])
def test_one_orbit_as_others_write_it(spice, save, text):
    body = pc.body(save(text))
    assert_follows(body, *TESTA)
    assert ("Testa" in body.name) == ("Testa" in text)


@pytest.mark.parametrize(
    "remark",
    [
        "Candidates for an equatorial launch, seen by geocentric observers",
        "Around Mars there are few of these",
        "Heliocentric, not barycentric",
        "Converted from B1950 to J2000",
        "Rotated from the equatorial frame to the ecliptic",
        "Angles in degrees, not radians",
        "Close approach distances in km",
        "Discovery dates are UT",
        "Uses IAU_2015 constants",
        "Time scale: 10 years",
        "Units: see the README",
        "Units: au, deg, km for diameter, 10 significant digits",
        "Reference frame: Ecliptic of J2000.0 (IAU76/80), as Horizons gives it",
        "Central body: Sun, mu = 1.327e11 km3/s2",
        "Center: Sun (heliocentric)",
        "Time scale: Barycentric Dynamical Time",
        "Equinox: J2000.0 (ecliptic)",
    ],
)
def test_a_remark_changes_nothing(spice, save, remark):
    assert_follows(pc.body(save(f"# {remark}\n{HEADER}{ROW}")), *TESTA)


@pytest.mark.parametrize(
    ("remark", "line"),
    [
        ("Visible from the equator", "frame: ecliptic"),
        ("Launch from low equatorial orbits", "frame: ecliptic"),
        ("Spin poles (equatorial J2000)", "frame: ecliptic"),
        ("Horseshoes when seen in the rotating frame", "frame: ecliptic"),
        ("Orbits relative to Earth are horseshoes", "center: sun"),
        ("See tno.csv for barycentric elements", "center: sun"),
        ("Center: Goddard Space Flight Center", "center: sun"),
        ("Options (equatorial, polar)", "frame: ecliptic"),
        ("Heliocentric elements, ICRF/J2000", "frame: ecliptic"),
        ("Origin: Mars", "center: sun"),
        ("Phase angles in radians", "units: deg"),
    ],
)
def test_a_mention_changes_nothing_and_warns_until_the_file_says(spice, save, remark, line):
    text = f"# {remark}\n{HEADER}{ROW}"
    with pytest.warns(pc.PorkchopWarning, match=f"as if it had the line '# {line}'"):
        assert_follows(pc.body(save(text)), *TESTA)
    assert_follows(pc.body(save(f"# {line}\n{text}")), *TESTA)


@pytest.mark.parametrize(
    ("above", "frame"),
    [
        ("# frame: equatorial J2000\n", None),
        ("Equatorial elements\n", None),
        ("# My targets (equatorial J2000)\n", None),
        ("# Converted from ecliptic to equatorial\n", None),
        ("# Elements computed by Find_Orb in the J2000 equatorial frame\n", None),
        ("# i: inclination to the equator\n", None),
        ("", "ICRF"),
    ],
)
def test_elements_on_the_equator_are_turned(spice, save, above, frame):
    state = (conic(*TESTA, EPOCH).reshape(2, 3) @ TO_ICRF.T).ravel()
    angles = np.degrees(spice.oscelt(state, seconds(EPOCH), MU_SUN)[2:6]).tolist()
    path = save(f"{above}{HEADER}Testa,2.5,0.1,{','.join(map(repr, angles))},{EPOCH}")
    assert_follows(pc.body(path, frame=frame), *TESTA)
    assert pc.read_catalog(path, frame=frame)["i"] == pytest.approx([5])


@pytest.mark.parametrize("heading", [",i,", ",i (rad),"])
def test_angles_that_look_like_radians_get_a_warning(save, heading):
    text = IN_RADIANS.replace(",i,", heading)
    with pytest.warns(pc.PorkchopWarning, match="as if in radians, but are read as degrees"):
        assert pc.body(save(text)).raan == pytest.approx(np.radians(80))
    assert pc.body(save(f"# units: deg\n{text}")).raan == pytest.approx(np.radians(80))


def test_an_invented_centre_may_have_a_name_of_two_words(save):
    text = f"# center: Planet Nine\n# mu: 2e6\n{HEADER}probe,90000,0.1,5,80,70,10,{EPOCH}"
    assert pc.body(save(text)).center == "planet nine"


def test_ecliptic_elements_about_a_planet_are_turned(spice, save):
    text = f"# geocentric, ecliptic\n{HEADER}probe,400000,0.1,5,80,70,10,{EPOCH}"
    elements = [360_000, 0.1, *np.radians([5, 80, 70, 10]), seconds(EPOCH), 398600.43550702266]
    expected = TO_ICRF @ spice.conics(elements, seconds(LATER))[:3]
    assert pc.body(save(text), center="earth").state(LATER)[0] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (OTHERS["sorcha comet"].replace("COM", "BCOM"), "FORMAT is 'BCOM', so .* barycentric"),
        (f"Barycentric elements of TNOs\n{HEADER}{ROW}", "'Barycentric elements.* barycentric"),
        (f"# Elements about the solar system barycenter\n{HEADER}{ROW}", "are barycentric"),
        (f"# This file contains barycentric elements\n{HEADER}{ROW}", "are barycentric"),
        (f"# Elements of 12 TNOs in the barycentric frame\n{HEADER}{ROW}", "are barycentric"),
        (f"# frame: ecliptic (of date)\n{HEADER}{ROW}", "which is not supported"),
        (f"# argp: longitude of perihelion\n{HEADER}{ROW}", "argp is the longitude of perihelion"),
        (f"# M: mean longitude\n{HEADER}{ROW}", "M is the mean longitude"),
        (f"{HEADER.strip()},orbit_type\n{ROW},barycentric", "elements are barycentric"),
        (f"{HEADER.strip()},plane\n{ROW},Laplace", "plane is 'Laplace', which is not"),
        (json.dumps({"barycentric": True, "data": [RECORD]}), "elements are barycentric"),
        (json.dumps({"coordinate_frame": "TEME", "data": [RECORD]}), "'TEME', which is not"),
        (f"# a in miles\n{HEADER}{ROW}", r"'a \(miles\)' is not known"),
        (f"# units: 10^6 km\n{HEADER}{ROW}", "km', which is not supported"),
        (f"# origin: SSB\n{HEADER}{ROW}", "origin is 'SSB', so .* barycentric"),
        (f"# Earth-centred\n{HEADER}{ROW}", "'Earth-centred', but .* center='sun'"),
        (f"# Mean ecliptic and equinox of B1950\n{HEADER}{ROW}", "B1950', which is not supp"),
        (f"# frame: ecliptic of date\n{HEADER}{ROW}", "frame is 'ecliptic of date', which"),
        (f"# frame: J2000\n{HEADER}{ROW}", "not give the reference plane"),
        (f"# Ecliptic, equatorial\n{HEADER}{ROW}", "is ambiguous"),
        (f"# time scale: UT1\n{HEADER}{ROW}", "time scale is 'UT1', which is not supported"),
        (f"# units: furlongs\n{HEADER}{ROW}", "units is 'furlongs'"),
        (f"# distances in miles\n{HEADER}{ROW}", "in miles', which is not supported"),
        (HEADER.replace("epoch", "epoch_ut1") + ROW, "column 'epoch_ut1' is not known"),
        (HEADER.replace(",e,", ",e (%),") + ROW, r"column 'e \(%\)' is not known"),
        (HEADER.replace(",a,", ",a (au),") + f",km,,,,,,\n{ROW}", r"'a \(au\) \(km\)' is not"),
        (f"{HEADER}km rad rad\n{ROW}".replace(",", " "), "line 2: the row of units has 3"),
        (OTHERS["orbfit"].replace("ECLM J2000", "ECLT OFDATE"), "refsys is 'ECLT OFDATE'"),
        (f"{HEADER}from a paper\nau,rad,rad\n{ROW}", "line 3: the row of units has 3"),
        (OTHERS["orbfit"].replace("TDT", "UT1"), "timescale is 'UT1'"),
        (OTHERS["orbfit"].replace("KEP", "CAR"), "line 7: OrbFit's elements of the type 'CAR'"),
        (OTHERS["mpc_orb"].replace("Ecliptic", "Galactic"), "frame is 'Galactic ICRF'"),
        (json.dumps({"center": "SSB", "data": [RECORD]}), "center is 'SSB'"),
        (json.dumps({"near_earth_objects": [{"name": "x"}]}), "no orbital elements.*detailed"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_honoured_is_refused_by_name(save, text, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(save(text))


def test_each_row_may_say_its_own(spice, save):
    rows = [f"{ROW},deg,sun", f"Two,2.5,0.1,{RADIANS},{EPOCH},rad,10", f"{ROW},deg,ssb"]
    with pytest.warns(pc.PorkchopWarning, match="skipped 1 of 3 rows .line 4: .*barycentric"):
        catalog = pc.read_catalog(save("\n".join([HEADER.strip() + ",units,center", *rows])))
    for orbit in catalog:
        assert_follows(orbit, *TESTA)


def test_the_equator_of_another_planet_is_not_taken_for_earths(save):
    text = f"{HEADER}probe,9000,0.1,5,80,70,10,{EPOCH}"
    with pytest.raises(pc.PorkchopError, match="may be the equator of mars"):
        pc.body(save("# frame: equatorial\n" + text), center="mars")
    assert pc.body(save("# frame: equatorial J2000\n" + text), center="mars").i == 5


@pytest.mark.parametrize(
    ("what", "frame", "words"),
    [
        ("mars", "icrf", "frame applies only to a table"),
        (asteroid_line(), "icrf", "an MPC file, which has its own frame"),
        (OTHERS["gtoc"], "icrf", "ecliptic frame', but frame='icrf' is given"),
        (HEADER + ROW, "galactic", "frame='galactic' is given, which is not supported"),
        (HEADER + ROW, 17, "frame must be"),
    ],
    ids=range(5),
)
def test_a_frame_that_does_not_apply_is_refused(save, what, frame, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(what if what == "mars" else save(what), frame=frame)


def test_a_rounded_query_warns_whichever_names_it_has(save):
    with pytest.warns(pc.PorkchopWarning, match="rounded to about four digits"):
        pc.body(save("name,epoch,e,a,i,om,w,ma\nx,2461055.5,0.1234,2.512,5.12,80.34,70.50,10.78"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "TESTA\n1 99999U 26001A   26015.50000000  .00000000  00000-0  00000-0 0  9990\n"
            "2 99999  51.6000  80.0000 0001000  70.0000  10.0000 15.50000000    10",
            "two-line element set",
        ),
        ("CCSDS_OMM_VERS = 2.0\nMEAN_MOTION = 15.5", "OMM"),
        ('<ndm><omm id="x" version="2.0"></omm></ndm>', "OMM"),
        ('[{"MEAN_MOTION": 15.5, "RA_OF_ASC_NODE": 80, "TLE_LINE1": ""}]', "OMM"),
        ("OBJECT_NAME,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE\nx,1,2,3", "OMM"),
        ("CCSDS_OPM_VERS = 2.0\nX = 7000 [km]", "OPM"),
        ("stk.v.12.0\nBEGIN Ephemeris\nNumberOfEphemerisPoints 1", "STK"),
        (
            "    42 Testa              A. Tester       12.34  0.15  1000  100 20260115  10.000000 "
            " 70.000000  80.000000  5.000000 0.10000000   2.50000000 20251201 1.1E-02",
            "astorb",
        ),
        ("#dP2026  1 15  0  0  0.00000000      96 ORBIT IGS20", "SP3"),
        ("42 Testa,e,5,80,70,2.5,0,0.1,10,01/15/2026,2000,H12.3,0.15", "XEphem"),
        ("SIMPLE  =                    T", "FITS"),
    ],
    ids=lambda value: value[:12],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n\r\n"])
def test_other_formats_are_refused_by_name(save, text, words, line_end):
    with pytest.raises(pc.PorkchopError, match=f"download.dat:? (it )?is .*{words}"):
        pc.body(save(text.replace("\n", line_end)))


LONG = "x" * 90_000


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (json.dumps([{f"k{n}": 1} for n in range(6000)]), "6,000 different columns or keys"),
        (json.dumps([RECORD] + [{f"k{n % 999}": 1} for n in range(9000)]), "few of their keys"),
        (json.dumps({"fields": list(map(str, range(9000))), "data": []}), "the limit is 2,000"),
        (json.dumps(RECORD | {"name": LONG}), "a name of 90,000 characters"),
        (json.dumps(RECORD | {"name": LONG, "number": "1" * 90_000}), "characters"),
        (HEADER + ROW.replace("Testa", LONG), "a name of 90,000 characters"),
        (orbfit(f"{LONG}\n KEP 2.5 .1 5 80 70 10\n MJD 61055 TDT"), "a name of 90,000 characters"),
    ],
    ids=range(7),
)
def test_what_would_take_too_long_is_refused(save, text, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(save(text), name="x")
