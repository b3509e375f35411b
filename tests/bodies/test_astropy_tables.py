"""astropy's tables, pandas' frames, astroquery's results, ECSV and VOTable."""

import astropy.units as u
import numpy as np
import pytest
from astropy.table import MaskedColumn, QTable, Table
from astropy.time import Time

import porkchop as pc
from tests.bodies.test_catalogs import EPOCH, assert_follows
from tests.bodies.test_horizons import ROWS, ecliptic, mars
from tests.bodies.test_state_tables import AU_DAY, JD, assert_is_mars
from tests.bodies.test_statements import RECORD, TESTA
from tests.bodies.writers import AU, DAY, MU_SUN, seconds, written_by_astropy

FORMS = ["memory", "ascii.ecsv", "votable"]
AXES = ["x", "y", "z", "vx", "vy", "vz"]


@pytest.fixture
def pandas():
    return pytest.importorskip("pandas", reason="it needs the data extra")


@pytest.fixture
def as_form(save):
    return lambda table, form: table if form == "memory" else save(written_by_astropy(table, form))


def elements(**changed):
    columns = {"name": ["Testa"], "a": ([2.5] * u.au).to("Mm"), "e": [0.1]}
    angles = {"i": 5, "raan": 80, "argp": 70, "M": 10}
    columns |= {key: ([value] * u.deg).to("rad") for key, value in angles.items()}
    return QTable(columns | {"epoch": [2461055.5] * u.day, "H": [12.5] * u.mag} | changed)


def horizons_elements(spice, mu=MU_SUN, center=10):
    """Mars, as astroquery gives its elements."""
    rows = []
    for state, time in zip(ecliptic(mars(center)), seconds(ROWS), strict=True):
        q, e, i, node, argp, mean, _, _, nu, a, period = spice.oscltx(state, time, mu)
        rows.append([e, q / AU, *np.degrees([i, node, argp, mean, nu]), a / AU, 360 * DAY / period])
    names = ["e", "q", "incl", "Omega", "w", "M", "nu", "a", "n"]
    table = Table(rows=rows, names=names, units=["---", "AU", *["deg"] * 5, "AU", "deg/d"])
    table["targetname"], table["datetime_jd"] = "Mars (499)", JD * u.day
    table["datetime_str"] = [f"A.D. {date.item():%Y-%b-%d %H:%M:%S}.0000" for date in ROWS]
    return Table(table, masked=True)


@pytest.mark.parametrize("form", [*FORMS, "ascii.ipac", "ascii.mrt"])
def test_units_are_honoured(spice, as_form, form):
    catalog = pc.read_catalog(as_form(Table(elements(radius=[500] * u.m)), form))
    assert_follows(catalog.body("testa"), *TESTA)
    assert (catalog["H"].tolist(), catalog.body(0).radius) == ([12.5], 0.5)


@pytest.mark.parametrize("encoding", ["binary", "binary2"])
def test_a_binary_votable(spice, save, encoding):
    text = written_by_astropy(elements(), "votable", tabledata_format=encoding)
    assert_follows(pc.body(save(text)), *TESTA)


@pytest.mark.parametrize("form", FORMS[:2])
def test_a_time_column_has_its_own_scale(spice, as_form, form):
    epoch = Time(["2026-01-14T23:59:27.8157"], scale="tai", precision=4)
    assert_follows(pc.body(as_form(elements(epoch=epoch), form)), *TESTA)


@pytest.mark.parametrize("form", FORMS)
def test_a_description_may_give_the_unit_or_the_centre(spice, as_form, form):
    table = Table(elements(epoch=[61055.0], a=[2.5 * AU]))
    table["epoch"].description, table["a"].description = "Epoch, as an MJD", "Size in km"
    assert_follows(pc.body(as_form(table, form)), *TESTA)
    table["a"].description = "Barycentric semi-major axis (km)"
    with pytest.raises(pc.PorkchopError, match="elements are barycentric"):
        pc.body(as_form(table, form))


@pytest.mark.parametrize("form", FORMS[:2])
@pytest.mark.parametrize(
    ("meta", "words"),
    [
        ({"center": "SSB"}, "center is 'SSB'"),
        ({"keywords": {"TIMESYS": {"value": "UT1"}}}, "TIMESYS is 'UT1'"),
        ({"comments": ["Ecliptic of B1950"]}, "B1950"),
    ],
)
def test_metadata_are_not_ignored(as_form, form, meta, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(as_form(QTable(elements(), meta=meta), form))


def test_a_votables_own_systems(save):
    table = Table(mars(), names=AXES, units=["km"] * 3 + ["km/s"] * 3)
    table["time"] = JD - 2400000.5 - 32.184 / DAY
    systems = (
        '<COOSYS ID="c" system="ICRS"/><PARAM name="center" datatype="char" arraysize="*" '
        'value="Sun"/>'
        '<TIMESYS ID="t" timeorigin="MJD-origin" timescale="TAI" refposition="UNKNOWN"/>'
    )
    text = written_by_astropy(table, "votable").replace("<TABLE>", f"{systems}<TABLE>")
    text = text.replace('name="time"', 'name="time" ref="t"')
    assert_is_mars(pc.body(save(text)), km=0.05)  # TDB - TT was left out.
    for old, new, words in [
        ("ICRS", "ecl_FK4", "frame is 'ecl_FK4'"),
        ("MJD-origin", "2455197.5", "counts its times from JD 2455197.5"),
        ("<TABLEDATA>", '<BINARY><STREAM href="rows.bin"/></BINARY><TABLEDATA>', "another file"),
        ("</TABLE>", "", "a VOTable that astropy cannot read"),
    ]:
        with pytest.raises(pc.PorkchopError, match=words):
            pc.body(save(text.replace(old, new)))


@pytest.mark.parametrize("form", FORMS)
def test_a_masked_cell_is_missing_and_a_wrong_unit_is_named(as_form, form):
    table = Table(elements())[[0, 0]]
    table["e"] = MaskedColumn([0.1, 0.1], mask=[False, True])
    with pytest.warns(pc.PorkchopWarning, match="row 2: e is missing"):
        assert len(pc.read_catalog(as_form(table, form))) == 1
    with pytest.raises(pc.PorkchopError, match=r"column 'a \(kg\)' is not known"):
        pc.body(as_form(elements(a=[1] * u.kg), form))


def test_astroquerys_elements_are_a_catalogue_and_one_body(spice, pandas, save):
    table = horizons_elements(spice, MU_SUN * (1 + 3.2e-7))
    for given in table, table.to_pandas(), save(table.to_pandas().to_csv()):
        assert_is_mars(pc.body(given))
        catalog = pc.read_catalog(given)
        assert (catalog.names[1], catalog["epoch"].tolist()) == ("Mars (499) #2", ROWS.tolist())
    assert pc.body(table, name="Mars (499) #2").epoch == pc.body(table[1]).epoch == ROWS[1]
    with pytest.raises(pc.PorkchopError, match="about a centre other than sun"):
        pc.body(horizons_elements(spice, MU_SUN * 1.00134, center=0))


def test_astroquerys_vectors_need_their_centre_and_frame(pandas):
    table = Table(ecliptic(mars()) / AU_DAY, names=AXES, units=["AU"] * 3 + ["AU/d"] * 3)
    table["targetname"], table["datetime_jd"] = "Mars (499)", JD * u.day
    for given in table, table.to_pandas(), table.to_pandas().set_index("datetime_jd"):
        assert_is_mars(pc.body(given, center="sun", frame="ecliptic"))
        with pytest.raises(pc.PorkchopError, match="does not state its centre or frame"):
            pc.body(given)


def test_astroquerys_records(spice):
    values = {"e": 0.1, "a": 2.5 * u.au, "a_sig": 1e-9 * u.au, "i": 5.0000000001 * u.deg}
    values |= {"om": 80 * u.deg, "w": 70 * u.deg, "ma": 10 * u.deg}
    lookup = {
        "object": {"fullname": "42 Testa", "neo": False},
        "orbit": {"epoch": 2461055.5 * u.day, "elements": values},
        "phys_par": {"diameter": 3 * u.km, "GM": 2e-7 * u.km**3 / u.s**2},
    }
    columns = {key: [value] for key, value in RECORD.items()}
    for given in lookup, [RECORD | {"epoch": Time(EPOCH, scale="tdb")}], columns:
        assert_follows(pc.body(given), *TESTA)
    assert (pc.body(lookup).gm, pc.body(lookup).radius) == (2e-7, 1.5)


def test_a_frame_with_an_index_and_attributes(spice, pandas):
    states = pandas.DataFrame(mars(), columns=AXES, index=ROWS)
    states.attrs = {"center": "sun", "frame": "icrf"}
    assert_is_mars(pc.body(states))
    orbits = pandas.DataFrame([RECORD | {"neo": True, "H": None}], index=["Testa"])
    orbits["epoch"] = pandas.to_datetime(["2026-01-15T00:58:50.8157+01:00"])
    assert_follows(pc.read_catalog(orbits).where(neo=True).body("testa"), *TESTA)
    assert_follows(pc.body(orbits.iloc[0]), *TESTA)
    arc, expected = (pc.transfer("earth", end, "2025-06-01", EPOCH) for end in (orbits, [RECORD]))
    assert arc.c3 == pytest.approx(expected.c3)


def test_two_unnamed_tables_are_two_bodies(pandas):
    one, other = (pandas.DataFrame(mars() * k, columns=AXES, index=ROWS) for k in (1, 1.01))
    ends = [pc.body(each, frame="heliocentric icrf") for each in (one, other)]
    assert ends[0].sources != ends[1].sources


def test_a_survey_takes_a_table():
    found = pc.survey("earth", elements(), ("2027-01-01", "2027-02-01"), tof=(300, 330), step=10)
    arc = pc.transfer("earth", [RECORD], found[0].depart, found[0].arrive)
    assert found[0].c3 == pytest.approx(arc.c3)
