"""The library's messages, as a command words them."""

from pathlib import Path

import pytest

from porkchop.base.errors import arg, example, say
from porkchop.cli.output import FLAGS, in_flags, text_of
from porkchop.text.printout import Printout

MARS = "earth mars --depart 2026-09-01 2026-09-11 --tof 100 500"


@pytest.fixture
def some_flags():
    metavars = {"--center": "BODY", "--max-revs": "N", "--tof": "MIN [MAX]", "--where": "LIMIT"}
    token = FLAGS.set(metavars | {"--levels": "LEVEL,...", "--retrograde": "", "--refine": ""})
    yield
    FLAGS.reset(token)


@pytest.mark.parametrize(
    ("message", "worded"),
    [
        (say("Widen {tof}, or raise {max_revs}."), "Widen --tof, or raise --max-revs."),
        (say("Give {center=}."), "Give --center."),
        (arg("max_revs", 0), "--max-revs 0"),
        (arg("center", "mars barycenter"), "--center 'mars barycenter'"),
        (arg("tof", (0.123456789, 500.0)), "--tof 0.123456789 500"),
        (arg("levels", [10, 15]), "--levels 10,15"),
        (example("where", (None, 20.0)), ":20"),
        (arg("prograde", False), "--retrograde"),
        (arg("refine", True), "--refine"),
        (arg("mu", 1), "mu=1"),  # It has no flag.
    ],
)
def test_an_argument_becomes_its_flag(some_flags, message, worded):
    assert in_flags(message) == worded


def test_only_what_is_carried_as_data_is_reworded(some_flags):
    text = "Give center='earth' (1, 2) [3, 4] max_revs {tof}"
    assert in_flags(text) == text
    assert in_flags(say("{name}: {tof}", name=text)) == f"{text}: --tof"


def test_a_printed_note_speaks_of_flags(some_flags):
    printout = Printout.listing("A", [("b", "c")], [say("Give {tof} for more.")])
    assert text_of(printout).endswith("Give --tof for more.")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"sweep {MARS} --branch long-period", "give --revs 1 or more"),
        (f"sweep {MARS} --step 1 --shape 5 5", "Give --step or --shape, not both"),
        (f"sweep {MARS} --where depart=2026-09-09: --launch-period 5", "for --launch-period 3"),
        (f"sweep {MARS} --launch-period 900", "--launch-period is 900"),
        (f"sweep {MARS} --capture 500 100", "give 100 500."),
        (f"plot {MARS} --levels 3,2", "like 10,15,20"),
        (f"sweep {MARS} --where tof=soon", "--where: tof must"),
        (f"windows {MARS} --where dla=5:-1", "give -1:5."),
        (f"windows {MARS} --minimize depart", "--minimize: depart is a date"),
        ("transfer moon mars 2026-10-31 --tof 200", "Give --center earth"),  # A warning.
    ],
)
def test_a_command_speaks_of_its_flags(porkchop, line, words):
    assert words in porkchop(line)[2]


def test_a_lack_of_memory_speaks_of_flags(porkchop, monkeypatch):
    pytest.importorskip("h5netcdf", reason="NetCDF needs the data extra")
    porkchop(f"sweep {MARS} --step 1 -o mars.npz")
    size = Path("mars.npz").stat().st_size
    monkeypatch.setattr("porkchop.base.memory.fits", lambda needed: needed < size)
    assert "Name fewer --quantities" in porkchop("sweep mars.npz -o mars.nc")[2]
    monkeypatch.setattr("porkchop.base.memory.fits", lambda needed: False)
    assert "Sweep with a larger --step" in porkchop("sweep mars.npz")[2]
