"""Bad input gives one line and exit code 2, and leaves the output file as it was."""

import sys
from pathlib import Path

import pytest

SPANS = "--depart 2026-09-01 2027-01-29 --tof 100 500"
MARS = f"earth mars {SPANS} --step 10"


@pytest.fixture
def refusal(porkchop):
    def run(line, *more):
        files = {path: path.read_bytes() for path in Path().iterdir()}
        code, output, errors = porkchop(line, *more)
        assert (code, output) == (2, "")
        assert errors.startswith("error: ")
        assert errors.count("\n") == 1
        assert {path: path.read_bytes() for path in Path().iterdir()} == files
        return errors

    return run


@pytest.fixture
def no_work(monkeypatch):
    monkeypatch.setattr("porkchop.model.request.find_ends", lambda *_: pytest.fail("work began"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("earth marz 2026", "'mars'"),
        ("earth mars --depart 2700-01-01 2700-02-01 --tof 100 200", "2650-01-25"),
        ("earth mars --depart 03/04/2027 2027-06-01", "ambiguous"),
        ("earth mars --depart 2027-01-01 2026-01-01", "reversed"),
        ("earth mars --depart 2027-01-01 2027-02-01 --arrive 2026-01-01 2026-02-01", "arriv"),
        (f"earth mars {SPANS} --step 0", "step"),
        (f"earth mars {SPANS} --step -1", "step"),
        (f"earth mars {SPANS} --step nan", "step"),
        (f"earth mars {SPANS} --step 1s", "step"),
        (f"earth mars {SPANS} --shape 10 ten", "whole numbers"),
        (f"{MARS} --where c3=:1", "the nearest is 9."),
        (f"{MARS} --launch-period 900", "900"),
        (f"{MARS} --capture orbit", "flyby"),
        (f"{MARS} --parking high", "--parking"),
        (f"{MARS} --revs 1 --max-revs 2", "not both"),
        (f"{MARS} --threads 0", "threads"),
        (f"{MARS} --name bennu", "--name"),
        (f"{MARS} --ephemeris absent.bsp", "absent.bsp"),
        ("earth mars --depart 2026-09-01 soon", "--depart 'soon' is not a date"),
        (f"earth mars {SPANS} --shape 10", "two whole numbers"),
        ("earth mars 2026 --depart 2026-09-01 2026-10-01", "not both"),
        ("earth mars 2026-10-31", "--depart"),
        ("earth mars", "a year"),
        ("earth", "target"),
        ("", "ORIGIN"),
        ("earth mars 2026 2027", "2027"),
        ("earth mars 2026 --minimise c3", "--minimize"),
        ("absent.npz", "no such file"),
        ("saved.npz --parking 200", "--parking is for a new sweep"),
    ],
)
@pytest.mark.parametrize("command", ["plot -o old.png", "sweep -o old.csv"])
def test_a_grid_that_cannot_be(refusal, command, arguments, cause):
    Path(command.split()[-1]).write_text("the old file")
    assert cause in refusal(f"{command} {arguments}")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"plot {MARS} -o absent/map.png", "does not exist"),
        (f"plot {MARS} -o map.png -o map.csv", ".png, .pdf, .svg, .html"),
        (f"plot {MARS} --quantity c4", "'c4'"),
        (f"plot {MARS} --lines tof,speed", "'speed'"),
        (f"plot {MARS} --levels many", "--levels"),
        (f"plot {MARS} --panels --quantity c3", "--panels"),
        (f"plot {MARS} --show", "display"),
        (f"sweep {MARS} -o grid.png", ".npz, .csv, .nc"),
        (f"sweep {MARS} -o grid.npz --quantities c3", "every quantity"),
        (f"sweep {MARS} --where dla", "NAME=LOW:HIGH"),
        (f"sweep {MARS} --where dal=1:2", "'dal'"),
        (f"sweep {MARS} --where dla=2:1", "reversed"),
        (f"sweep {MARS} --minimize cost", "'cost'"),
        (f"sweep {MARS} --fixed-arrival", "--launch-period"),
        (f"sweep {MARS} --launch-period 0", "1 day or more"),
        ("transfer earth mars 2026-10-31 2027-08-19 -o absent/arc.csv", "does not exist"),
        ("transfer earth mars 2026-10-31", "--tof"),
        ("plto earth mars", "'plot'"),
    ],
)
def test_what_is_refused_before_the_work(refusal, no_work, line, cause):
    assert cause in refusal(line)


@pytest.mark.parametrize(
    ("line", "module", "extra"),
    [(f"plot {MARS} -o a.html", "plotly", "html"), (f"sweep {MARS} -o a.nc", "h5netcdf", "data")],
)
def test_a_missing_extra_is_named_first(refusal, no_work, monkeypatch, line, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    assert f"'{extra}' extra" in refusal(line)


def test_an_empty_value(refusal, no_work):
    assert "empty" in refusal(f"sweep {MARS} --capture", "")


def test_an_input_is_never_overwritten(refusal, no_work):
    Path("rock.csv").write_text("name,a,e\n")
    assert "reads it" in refusal("sweep earth rock.csv 2026 -o ./rock.csv")


def test_a_picture_that_cannot_be_drawn(refusal):
    assert "viridis" in refusal(f"plot {MARS} --cmap viridian")
