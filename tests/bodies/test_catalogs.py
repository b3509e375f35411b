import json

import astropy.units as u
import numpy as np
import pytest
from scipy.optimize import brentq

import porkchop as pc
from porkchop.bodies.lookup import constants_of
from porkchop.bodies.readers.designations import unpack
from porkchop.bodies.readers.number_text import aligned_numbers, calendar_seconds
from tests.bodies.writers import asteroid_line, comet_line, conic

EPOCH, LATER = "2026-01-15", "2028-06-01"
HEADER = "name,a,e,i,raan,argp,M,epoch\n"
# Each is the orbit of `asteroid_line`. Its period is 1443.8 days, so tp is 40.1 days earlier.
TP = 2461055.5 - 10 / (0.9856076686 / 2.5**1.5)
ECCENTRIC = brentq(lambda angle: angle - 0.1 * np.sin(angle) - np.radians(10), 0, 1, xtol=1e-15)
NU = np.degrees(2 * np.arctan(np.sqrt(1.1 / 0.9) * np.tan(ECCENTRIC / 2)))
ONE_ORBIT = {
    "typed": HEADER + "Testa,2.5,0.1,5,80,70,10,2026-01-15",
    "titled": "From JPL/HORIZONS\n" + HEADER + "Testa,2.5,0.1,5,80,70,10,2026-01-15",
    "spaces": "# name a e i node peri M epoch\nTesta  2.5 0.1\t5 80 70 10 2461055.5",
    "markdown": "|a|e|i|om|w|ma|epoch|\n|-|-|-|-|-|-|-|\n|2.5|.1|5|80|70|10|15 Jan 2026|",
    "omegas": "a,e,i,omega,Omega,M,MJD\n2.5,0.1,5,70,80,10,61055",
    "greek": "a,e,i,Ω,ω,M,epoch_mjd\n2.5,0.1,5,80,70,370,61055",
    "words": "Semi-major axis (km),Eccentricity (e),Inclination [rad],Ascending node,"
    "Argument of perihelion,Mean anomaly (deg),Epoch (UTC)\n"
    "373994676.75,0.1,0.08726646259971647,80,70,10,2026-01-14T23:58:50.8157",
    "units row": "a,e,i,om,w,ma,epoch\nkm,,deg,deg,deg,deg,MJD\n373994676.75,0.1,5,80,70,10,61055",
    "aphelion": "a,Q,e,i,om,w,ma,epoch\n2.5,2.75,0.1,5,80,70,10,2026-01-15",
    "perihelion": f"Q,E,I,OM,W,TP\n2.25,0.1,5,80,70,{TP}",
    "true anomaly": f"a,e,i,raan,argp,nu,epoch\n2.5,0.1,5,80,70,{NU},2026-01-15",
    "grouped": 'a;e;i;om;w;ma;epoch\n2,5;0,1;5;80;70;10,0;"2.461.055,5"',
    "old query": "a,e,i,om,w,ma,epoch.cal\n2.5,0.1,5,80,70,10,20260115.0000000",
    "mpcorb": asteroid_line(),
    "mpcorb cut after a": asteroid_line()[:103],
    "query json": json.dumps(
        {
            "fields": ["spkid", "a", "e", "i", "om", "w", "ma", "epoch", "tp"],
            "data": [[20000042, "2.5", ".1", "5.0000000001", "80", "70", "10", "2461055.5", None]],
        }
    ),
    "mpc json": json.dumps(
        [
            {
                "Number": "(42)",
                "Epoch": 2461055.5,
                "M": 10,
                "Peri": 70,
                "Node": 80,
                "i": 5,
                "e": 0.1,
                "a": 2.5,
            }
        ]
    ),
    "lookup": json.dumps(
        {
            "object": {"fullname": "42 Testa"},
            "phys_par": [{"name": "I", "value": "50-500"}],
            "orbit": {
                "epoch": "2461055.5",
                "elements": [
                    {"name": name, "value": str(value)}
                    for name, value in {
                        "a": 2.5,
                        "e": 0.1,
                        "i": 5.0000000001,
                        "om": 80,
                        "w": 70,
                        "ma": 10,
                    }.items()
                ],
            },
        }
    ),
}


def assert_follows(body, *elements):
    state, expected = np.concatenate(body.state(LATER)), conic(*elements, LATER)
    assert state[:3] == pytest.approx(expected[:3], abs=0.05)
    assert state[3:] == pytest.approx(expected[3:], abs=1e-8)


@pytest.mark.parametrize("form", ONE_ORBIT)
def test_one_orbit_in_every_form(spice, save, form):
    body = pc.body(save(ONE_ORBIT[form]))
    assert_follows(body, 2.25, 0.1, 5, 80, 70, 10, EPOCH)
    assert body.sources == ("download.dat",)


@pytest.mark.parametrize("e", [0.6, 0.999999, 1.0, 3.35])
def test_comets_of_every_conic_in_every_form(spice, save, e):
    record = {"Perihelion_dist": 1.5, "e": e, "Peri": 170, "Node": 80, "i": 115}
    record |= {"Year_of_perihelion": 2026, "Month_of_perihelion": 3, "Day_of_perihelion": 4.5}
    for text in (
        comet_line(e=e),
        comet_line("    CK26A010", "C/2026 A1 (Tester)", e=e).strip(),
        f"q,e,i,om,w,tp_cal\n1.5,{e},115,80,170,2026-03-04.5",
        json.dumps([record]),
    ):
        assert_follows(pc.body(save(text)), 1.5, e, 115, 80, 170, 0, "2026-03-04T12:00")


def test_a_hyperbola_from_a_and_a_mean_anomaly_past_360(spice, save):
    body = pc.body(save(HEADER + "x,-0.5,4,115,80,170,-400,2026-01-15"))
    assert_follows(body, 1.5, 4, 115, 80, 170, -400, EPOCH)


@pytest.mark.parametrize(
    ("date", "julian"),
    # The first is C/-146 P1's perihelion as JPL gives it; the rest are from Meeus, chapter 7.
    [
        ((-146, 6, 28), 1667909.5),
        ((333, 1, 27.5), 1842713.0),
        ((-1000, 2, 29), 1355866.5),
        ((1582, 10, 4), 2299159.5),
        ((1582, 10, 15), 2299160.5),
        ((1957, 10, 4.81), 2436116.31),
        ((1900, 2, 29), np.nan),
        ((2026, 13, 1), np.nan),
    ],
)
def test_the_calendar_is_julian_before_the_reform(date, julian):
    assert calendar_seconds(*date) / 86400 + 2451545 == pytest.approx(julian, abs=1e-8, nan_ok=True)


def test_aligned_numbers_are_pythons():
    cells = [f"{value:10.5f}" for value in np.random.default_rng(0).uniform(-20, 999, 300)]
    cells += ["  12.5    ", "    .50000", "1234567.89", "      1e-3"]
    bad = [" 1 2.50000", "  12.5 000", "    .     ", " " * 10, "  1x.50000", "  1..50000"]
    block = np.frombuffer("".join(cells + bad).encode(), np.uint8).reshape(-1, 10)
    expected = [*map(float, cells), *[np.nan] * len(bad)]
    assert np.array_equal(aligned_numbers(block), expected, equal_nan=True)


@pytest.mark.parametrize(
    ("packed", "readable"),
    {
        "00433": "433",
        "A0345": "100345",
        "z9999": "619999",
        "~zzzz": "15396335",
        "J95X00A": "1995 XA",
        "K08SE8J": "2008 SJ148",
        "_OA004S": "2024 AB631",
        "PLS2040": "2040 P-L",
        "T1S3138": "3138 T-1",
        "0001P": "1P",
        "0073P      b": "73P-B",
        "CJ95O010": "C/1995 O1",
        "J94P01b": "1994 P1-B",
        "K88AA30": "2088 A103",
        "Eros": None,
    }.items(),
)
def test_packed_designations(packed, readable):
    assert unpack(packed) == readable


@pytest.mark.parametrize("at_once", [3, 1000])
def test_mpcorb_with_its_header_block_sections_and_bad_rows(save, at_once, monkeypatch):
    for name in ("LINES_AT_ONCE", "BYTES_AT_ONCE"):
        monkeypatch.setattr(f"porkchop.bodies.readers.mpc.{name}", at_once)
    lines = [
        "MINOR PLANET CENTER ORBIT DATABASE (MPCORB)",
        "Versions 1.0, 2.0 and 3.0 differ.",
        "Des'n     H     G   Epoch     M        Peri.      Node       Incl.       e            n",
        "-" * 160,
        asteroid_line(epoch="K262U"),
        asteroid_line(),
        " " * (at_once // 10),
        asteroid_line("~0000", "", epoch="J969U"),
        asteroid_line("_OA004S", "").replace("12.34", "     "),
        " " + asteroid_line(),
        asteroid_line().replace("2.5000000", "3.5000000"),
        asteroid_line("00043", "(43) Lost").replace("70.00000", "7O.00000"),
        asteroid_line()[:99],
    ]
    with pytest.warns(pc.PorkchopWarning, match="skipped 5 of 8 rows .line 5: epoch 'K262U'"):
        catalog = pc.read_catalog(save("\n".join(lines)))
    assert catalog.names.tolist() == ["(42) Testa", "620000", "2024 AB631"]
    assert catalog["epoch"][1] == np.datetime64("1996-09-30")
    assert np.array_equal(catalog["H"], [12.34, 12.34, np.nan], equal_nan=True)
    assert [row.line for row in catalog.skipped] == [5, 10, 11, 12, 13]
    with pytest.raises(pc.PorkchopError, match=r"skipped at line 12.*argp ' ?7O.00000' in columns"):
        catalog.body("lost")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("x,,0.1,5,80,70,10,2026-01-15", "a is missing"),
        ("x,2.5,n/a,5,80,70,10,2026-01-15", "e 'n/a' is not a number"),
        ("x,2.5,-0.1,5,80,70,10,2026-01-15", "not a valid eccentricity"),
        ("x,2.5,1.2,5,80,70,10,2026-01-15", "a and e do not describe an orbit"),
        ("x,2.5,0.1,181,80,70,10,2026-01-15", "from 0 to 180"),
        ("x,3.7e8,0.1,5,80,70,10,2026-01-15", r"'a \(km\)'"),
        ('x,"2,500",0.1,5,80,70,10,2026-01-15', "2,500 is ambiguous"),
        ("x,2,5,0.1,5,80,70,10,2026-01-15", "9 fields where the header has 8"),
        ("x,2.5,0.1,5,80,70,10,03/04/2026", "ambiguous"),
        ("x,2.5,0.1,5,80,70,10,46037", "MJD or a spreadsheet's day number"),
        ("x,2.5,0.1,5,80,70,10,", "epoch is missing"),
    ],
)
def test_a_bad_row_is_skipped_with_its_line_and_cause(save, row, words):
    with pytest.warns(pc.PorkchopWarning, match=f"skipped 1 of 2 rows .line 4: .*{words}"):
        catalog = pc.read_catalog(save(f"{ONE_ORBIT['typed']}\n\n{row}"))
    assert catalog.names.tolist() == ["Testa"]
    assert [(each.line, each.name) for each in catalog.skipped] == [(4, "x")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("title\nname,a,e,i,M,epoch\nx,1,0,0,0,2026-01-15", "line 2: there is no column for raan"),
        ("a,e,i,om,w,ma\n1,0,0,0,0,0", "mean anomaly without an epoch"),
        ("a,e,i,om,node,w,tp\n1,0,0,0,0,0,2461055.5", "'om' and 'node' both give raan"),
        ("a (mi),e,i,om,w,tp\n1,0,0,0,0,2461055.5", r"unit of the column 'a \(mi\)'"),
        ("a,e,i,om,w,tp,equinox\n1,0,0,0,0,2461055.5,B1950", "equinox is 'B1950'"),
        ("a,e,i,om,w,tp,center\n1,0,0,0,0,2461055.5,earth", "center is 'earth'"),
        (HEADER, "a header but no rows"),
        (HEADER + '"x,1,0,0,0,0,0,2026-01-15\n' + "y,1,0,0,0,0,0,2026-01-15\n", "line 2: a quot"),
        ('{"code": 300, "list": [{"name": "1P/Halley"}, {"name": "2688 Halley"}]}', "2 matches"),
        ('{"spk": "REFG", "spk_file_id": "1"}', "base64"),
        ('{"error": "Cannot interpret date"}', "Horizons message.*Cannot interpret date"),
        ('{"fields": ["a"],\n"data": [[', "line 2: it is not valid JSON"),
        ("[" * 100_000, "nests too deeply"),
        ("<!DOCTYPE html><html>", "web page"),
        ("Dear colleague, here is a note in a file.", "not an SPK kernel, a Horizons table"),
    ],
    ids=lambda value: value[:25],
)
def test_files_that_give_no_orbit_say_why(save, text, words):
    with pytest.raises(pc.PorkchopError, match=f"^download.dat.*{words}"):
        pc.read_catalog(save(text))


NAMES = [
    *("433 Eros (A898 PA)", "(101955) Bennu", "(65909) 1998 FH12", "(2025 ST20)", "2025 SA"),
    *("2705 Wu (1980 TD4)", "1P/Halley", "2688 Halley (1982 HG1)", "C/1995 O1 (Hale-Bopp)"),
    *("73P/Schwassmann-Wachmann 3", "73P/Schwassmann-Wachmann 3-B", "141P-A/Machholz"),
    *("3552 Don Quijote", "1854 Čapek", "twin", "twin", "twin #1", "TWIN", "7", "?"),
]


@pytest.fixture
def named(save):
    rows = (
        f"{name},{2 + k / 10},0.1,{k},80,70,10,2026-01-15,{10 + k},{'AB'[k % 2]}"
        for k, name in enumerate(NAMES)
    )
    return save(HEADER.replace("\n", ",H,class\n") + "\n".join(rows))


@pytest.mark.parametrize(
    ("name", "row"),
    {
        433: 0,
        "EROS": 0,
        "(433) eros": 0,
        "a898 pa": 0,
        "00433": 0,
        "A1955": 1,
        "101955 Bennu (1999 RQ36)": 1,
        "1998fh12": 2,
        "J98F12H": 2,
        "65909": 2,
        "2025 st20": 3,
        "2025 sa": 4,
        "wu": 5,
        "2705": 5,
        "1p": 6,
        "2688": 7,
        "hale-bopp": 8,
        "1995 O1": 8,
        "c/1995 o1": 8,
        "73P": 9,
        "73p-b": 10,
        "141P-A": 11,
        "don  quijote": 12,
        "capek": 13,
    }.items(),
)
def test_a_name_matches_by_number_name_or_designation(named, name, row):
    assert pc.body(named, name=name).i == row


def test_names_from_their_parts(save):
    rows = ["433,Eros", "1P,Halley", "1995 O1,Hale-Bopp", "2025 SA,"]
    text = "".join(f"\n{row},2.5,0.1,5,80,70,10,2026-01-15" for row in rows)
    catalog = pc.read_catalog(save("pdes,name,a,e,i,node,w,M,epoch (YYYY-MM-DD)" + text))
    assert catalog.names.tolist() == ["433 Eros", "1P/Halley", "Hale-Bopp (1995 O1)", "2025 SA"]
    assert catalog.find("C/1995 O1") == 2


def test_every_name_finds_its_own_row(named):
    names = pc.read_catalog(named).names
    assert [pc.body(named, name=name).i for name in names] == list(range(len(NAMES)))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("halley", r"matches 2 objects .*'1P/Halley', '2688 Halley \(1982 HG1\)'"),
        ("benu", r"Did you mean '\(101955\) Bennu'"),
        ("2025", "No object"),
        (None, "holds 20 objects; pick one with name="),
    ],
)
def test_names_that_match_none_or_several(named, name, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(named, name=name)


def test_columns_filters_and_slices(named):
    catalog = pc.read_catalog(named)
    assert repr(catalog) == "<Catalog of 20 objects from download.dat, epoch 2026-01-15>"
    assert catalog.where(h=(None, 13), a=(2.1, None))["i"].tolist() == [1, 2, 3]
    assert catalog.where(i=(0, 0.04 * u.rad), **{"class": "a"})["i"].tolist() == [0, 2]
    assert len(catalog.where(epoch=("2026-01-16", None))) == 0
    assert catalog[catalog["i"] > 17][::-1].body("7").i == 18
    assert [orbit.name for orbit in catalog[[1, 0]]] == NAMES[1::-1]
    assert catalog.elements[3, :3] == pytest.approx([2.3 * 0.9 * 149597870.7, 0.1, np.radians(3)])
    assert (catalog["M"][0], catalog["period"][5]) == pytest.approx((10, 365.2568983 * 2.5**1.5))
    for bad in ({"H": (22, 10)}, {"H": "bright"}, {"H": (1, 2, 3)}, {"size": 1}, {"e": np.nan}):
        with pytest.raises(pc.PorkchopError, match=next(iter(bad))):
            catalog.where(**bad)
    with pytest.raises(pc.PorkchopError, match=r"body\('433'\)"):
        catalog.body(433)


@pytest.mark.parametrize("size", ["a", "a (km)"])
def test_typed_orbits_about_a_planet(spice, save, size):
    path = save(f"name,{size},e,i,raan,argp,M,epoch\nstation,10000,0.015,40,55,200,10,{EPOCH}")
    station = pc.body(path, center="Earth")
    elements = [9850, 0.015, *np.radians([40, 55, 200, 10]), 0, 398600.43550702266]
    expected = spice.conics(elements, 86400)
    assert station.center == "earth"
    assert station.state("2026-01-16")[0] == pytest.approx(expected[:3], abs=1e-5)
    with pytest.raises(pc.PorkchopError, match="about sun is not plausible"):
        pc.body(path)


@pytest.mark.parametrize(
    ("form", "words"),
    [("mpcorb", "orbits about the Sun"), ("lookup", "orbits about the Sun"), ("typed", "2.25 km")],
)
def test_orbits_about_the_sun_are_not_taken_for_a_planets(save, form, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(save(ONE_ORBIT[form]), center="earth")


def test_one_warning_when_elements_are_used_far_from_their_epoch(save):
    body = pc.body(save(asteroid_line()))
    body.state("2035-01-01")
    with pytest.warns(pc.PorkchopWarning, match="are for 2026-01-15.* 24 years") as caught:
        body.state(["2030-01-01", "2050-01-01"])
        body.state("2060-01-01")
    assert len(caught) == 1


def test_an_asteroid_with_a_moons_name_has_none_of_its_constants(save):
    typed = "name,a,e,i,raan,argp,M,epoch\n{},{},0.1,7,128,343,10,2026-01-01"
    assert constants_of(pc.body(save(typed.format("Europa", 3.1)))) is None
    assert constants_of(pc.Orbit.from_elements(a=4e8, e=0.2, name="io")) is None
    moon = pc.body(save(typed.format("Europa", 671_000)), center="jupiter")
    assert constants_of(moon).naif_id == 502
    assert constants_of(pc.body(save(typed.format("Mars", 1.5)))).naif_id == 499
    assert constants_of(pc.body("moon")).naif_id == 301


@pytest.mark.parametrize(
    ("heading", "agrees", "differs"), [("nu", "48", "120"), ("tp", "2025-10-26", "2025-06-01")]
)
def test_two_places_on_one_orbit_must_agree(save, heading, agrees, differs):
    # A column m may be a mass, which would pass for the mean anomaly.
    rows = (f"{cell},1.4,0.1,10,53,31,2026-01-01,40,{cell}" for cell in (agrees, differs))
    path = save("\n".join([f"name,a,e,i,node,peri,epoch,m,{heading}", *rows]))
    with pytest.warns(pc.PorkchopWarning, match=f"line 3: .* and {heading} disagree"):
        assert pc.read_catalog(path).names.tolist() == [agrees]


def test_a_query_that_matched_nothing(save):
    with pytest.raises(pc.PorkchopError, match="matched nothing"):
        pc.read_catalog(save('{"signature": {}, "count": 0}'))


@pytest.mark.parametrize("name", ["oumuamua", "'Oumuamua", "\u02bbOumuamua", "1I/\u2018Oumuamua"])
def test_an_apostrophe_may_be_written_any_way_or_left_out(save, name):
    path = save(comet_line() + "\n" + comet_line("0001I", "1I/`Oumuamua", e=1.2))
    assert pc.body(path, name=name).e == 1.2


def test_the_aphelion_is_not_taken_for_the_perihelion(tmp_path):
    path = tmp_path / "orbits.csv"
    path.write_text("name,a,e,i,om,w,ma,epoch\nA,1.5,0.5,1,2,3,4,2026-01-01\n")
    catalog = pc.read_catalog(path)
    assert len(catalog.where(q=(None, 1))) == 1
    with pytest.raises(pc.PorkchopError, match="aphelion"):
        catalog.where(Q=(None, 1))
