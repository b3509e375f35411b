"""Files as people save them, and as accidents leave them."""

import gzip
import os
import warnings

import numpy as np
import pytest
from astropy.table import Table

import porkchop as pc
from porkchop.bodies.readers import decoding
from tests.bodies.test_astropy_tables import elements
from tests.bodies.test_catalogs import ONE_ORBIT
from tests.bodies.test_statements import OTHERS
from tests.bodies.writers import (
    asteroid_line,
    comet_line,
    days,
    horizons,
    icrf_states,
    oem_text,
    oem_xml,
    state_csv,
    written_by_astropy,
)

ROWS = days("2026-01-01", 5, 4)
MANY = days("2026-01-01", 2, 9)  # Enough for a spline
DATE = "2026-01-08"
SAID = "# center: sun\n# frame: ICRF\n# units: km, km/s\n"
CSV = 'full_name,a,e,i,om,w,ma,epoch\n"42 Testa",2.5,0.125,5.000001,80.5,70.5,10.5,2461055.5\n'
CSV += "43 Other,3.5,0.2,6,7,8,9,2461055.5\n"


@pytest.fixture(scope="module")
def texts():
    states = icrf_states(499, 10, ROWS)
    return {
        "csv": CSV,
        "mpcorb": f"{asteroid_line()}\n{asteroid_line('00043', '(43) Other', a=3)}\n",
        "comets": f"{comet_line(name='42P/Testa')}\n{comet_line('    CK26A010', 'C/2026 A1')}\n",
        "lookup": ONE_ORBIT["lookup"].replace(", ", ",\n"),
        "query": ONE_ORBIT["query json"].replace("spkid", "name").replace("20000042", '"Testa"'),
        **{
            layout: horizons(ROWS, states, target="42 Testa", layout=layout)
            for layout in ("labelled", "bare")
        },
        "horizons csv": horizons(ROWS, states, target="42 Testa"),
        "states": state_csv(
            MANY, icrf_states(499, 10, MANY), "date,x,y,z,vx,vy,vz,name", SAID, ",Testa"
        ),
        "oem": oem_text((ROWS[:2], states[:2], {}), (ROWS[1:], states[1:], {})),
        "oem xml": oem_xml((MANY, icrf_states(499, 10, MANY), {})),
        "ecsv": written_by_astropy(elements(), "ascii.ecsv"),
        **{
            form: written_by_astropy(Table(elements()), f"ascii.{form}") for form in ("ipac", "mrt")
        },
        "votable": written_by_astropy(elements(), "votable"),
        **{form: OTHERS[form].replace(", ", ",\n") for form in ("neows", "mpc_orb")},
        **{form: OTHERS[form] for form in ("gtoc", "sorcha", "orbfit", "orbfit equinoctial")},
    }


FORMATS = ["csv", "mpcorb", "comets", "lookup", "query", "labelled", "bare", "horizons csv"]
FORMATS += ["states", "oem", "oem xml", "ecsv", "votable", "neows", "mpc_orb", "gtoc", "sorcha"]
FORMATS += ["orbfit", "orbfit equinoctial", "ipac", "mrt"]
SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank rows": lambda text: text.replace("\n", "\n\n  \n"),
    "trailing spaces": lambda text: text.replace("\n", " \n"),
    "no last line end": str.rstrip,
    "web page": lambda text: text.replace(" ", "\u00a0").replace("=-", "=\u2212"),
    "fence": lambda text: f"```text\n{text}\n```\n",
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}
TABLES_AS = {
    "semicolons": lambda text: text.replace(",", ";"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "header case": lambda text: text.replace("full_name,a,e,i,om", " Full Name , A, E ,I ,OM "),
    "title": lambda text: "sep=,\nMy targets, a list in e and i\n,,,\n" + text,
    "trailing separators": lambda text: text.replace("\n", ",\n") + ",,,,,,,,\n",
}


def state(path):
    return pc.body(path, name="testa").state(DATE)


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("way", SAVED_AS)
def test_any_way_of_saving_gives_the_same_state(save, texts, form, way):
    assert np.array_equal(state(save(SAVED_AS[way](texts[form]))), state(save(texts[form])))


@pytest.mark.parametrize("way", TABLES_AS)
def test_any_dialect_gives_the_same_catalogue(save, way):
    clean, other = pc.read_catalog(save(CSV)), pc.read_catalog(save(TABLES_AS[way](CSV)))
    assert other.names.tolist() == ["42 Testa", "43 Other"]
    assert np.array_equal(other.elements, clean.elements)


@pytest.mark.parametrize(
    "form", ["mpcorb", "comets", "labelled", "states", "oem", "ecsv", "orbfit"]
)
def test_a_title_above_the_rows(save, texts, form):
    assert np.array_equal(state(save(f"Targets, 2026\n\n{texts[form]}")), state(save(texts[form])))


@pytest.mark.parametrize("form", ["csv", "horizons csv", "states", "oem", "ecsv"])
def test_lines_that_a_spreadsheet_took_for_one_cell(save, texts, form):
    lines = texts[form].replace('"', '""').splitlines()
    quoted = "\n".join(f'"{line}"' if {",", " "} & set(line) else line for line in lines)
    assert np.array_equal(state(save(quoted)), state(save(texts[form])))


def test_a_code_page_is_guessed_aloud_and_control_characters_go(save):
    data = CSV.replace("Other", "Gödel\x1b[31m\x07").encode("cp1252")
    with pytest.warns(pc.PorkchopWarning, match="line 3: the text is not UTF-8"):
        assert pc.read_catalog(save(data)).names[1] == "43 Gödel"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b" \n", "is empty"),
        (b"PK\x03\x04....", "zip archive or a workbook"),
        (gzip.compress(CSV.encode())[:-12], "damaged gzip"),
        (gzip.compress(b"DAF/SPK "), "gunzip"),
        (b"DAF/CK  " + bytes(2000), "SPICE CK kernel"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_kinds_of_file_are_named(save, data, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(save(data))


def test_the_limits_count_after_decompression(save, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_BYTES", 10_000)
    monkeypatch.setattr(decoding, "UNCHECKED_BYTES", 100)
    monkeypatch.setattr(decoding, "MAX_LINES", 5_000)
    assert len(pc.read_catalog(save(gzip.compress(CSV.encode().ljust(10_000))))) == 2
    for data in (CSV.encode().ljust(10_001), gzip.compress(CSV.encode().ljust(10_001))):
        with pytest.raises(pc.PorkchopError, match="GiB of text, the limit"):
            pc.read_catalog(save(data))
    with pytest.raises(pc.PorkchopError, match="over 5,000 lines"):
        pc.read_catalog(save(CSV + "\n" * 5_000))


def test_a_file_that_changes_is_read_again(save):
    for a in (2.5, 2.6):
        path = save(asteroid_line(a=a))
        os.utime(path, (1e9 + a, 1e9 + a))  # Old enough to be kept in memory.
        assert pc.read_catalog(path)["a"].tolist() == [a]


JUNK = [
    b"",
    b"\0",
    b"\xff",
    b"\n",
    b",",
    b'"',
    b"-",
    b" ",
    b"e999",
    b"nan",
    b"9" * 30,
    b"0",
    b"=",
    b"[",
]


@pytest.mark.parametrize("form", FORMATS)
def test_a_damaged_file_gives_a_result_or_an_error_and_nothing_else(save, texts, form):
    clean, random, refused = texts[form].encode(), np.random.default_rng(FORMATS.index(form)), 0
    trials = int(os.environ.get("PORKCHOP_DAMAGE_TRIALS", 120))
    for _ in range(trials):
        data = bytearray(clean)
        for _ in range(random.integers(1, 4)):
            start = random.integers(len(data) + 1)
            end = start + random.choice(
                [0, 1, 1, 1, 5, 60, 10**6], p=[0.2] * 3 + [0.18, 0.1, 0.1, 0.02]
            )
            data[start:end] = JUNK[random.integers(len(JUNK))]
        with warnings.catch_warnings(action="ignore", category=pc.PorkchopWarning):
            try:
                result = state(save(bytes(data)))
            except pc.PorkchopError as error:
                assert "\n" not in str(error)
                refused += 1
            else:
                assert np.isfinite(result).all()
    assert 0 < refused < trials
