import json
from pathlib import Path

import numpy as np
import pytest

import porkchop as pc
from porkchop.cli.output import print_json
from porkchop.cli.parsing import constraints


@pytest.mark.parametrize(
    ("conditions", "limits"),
    [
        (["dla=-28.5:28.5", "c3=:20"], {"dla": (-28.5, 28.5), "c3": (None, 20)}),
        ([" c3 >= 1e1 ", "c3<20"], {"c3": (10, 20)}),
        (["type=II"], {"type": "II"}),
        (["type=1,3"], {"type": {1, 3}}),
        (["tof=30min:2h"], {"tof": ("30min", "2h")}),
        (["depart=2026-10-01:2026-11-01"], {"depart": ("2026-10-01", "2026-11-01")}),
        (["depart=2026-10-01T12:30.."], {"depart": ("2026-10-01T12:30", None)}),
        (["depart=2026-10-01T12:30"], {"depart": "2026-10-01T12:30"}),
        (["depart=2026-10-01T12:30:15"], {"depart": "2026-10-01T12:30:15"}),
        (["depart=2026-10-01T12:30:"], {"depart": ("2026-10-01T12:30", None)}),
        (
            ["arrive=2026-10-01T12:30:2026-10-02T06:00:15"],
            {"arrive": ("2026-10-01T12:30", "2026-10-02T06:00:15")},
        ),
    ],
)
def test_limits(conditions, limits):
    assert constraints(conditions) == limits


@pytest.mark.parametrize("conditions", [["c3"], ["c3="], ["c3=1:2:3"], ["c3=1:2", "c3=:5"]])
def test_limits_that_cannot_be_read(conditions):
    with pytest.raises(pc.PorkchopError, match="--where"):
        constraints(conditions)


def test_two_values_may_follow_an_equals_sign_and_come_before_the_bodies(json_of):
    data = json_of("sweep --capture 400 --tof=200 210 --shape 3 2 earth mars 2026")
    assert (data["grid"]["shape"], data["grid"]["tof"]) == ([3, 2], [200, 210])


@pytest.mark.parametrize(
    ("line", "shape"),
    [
        ("earth mars --depart 2026-10-31 --tof 292", [1, 1]),
        ("earth mars --depart 2026-10-31 --arrive 2027-08-19", [1, 1]),
        ("--depart 2026-10-31 earth --tof=292 mars", [1, 1]),
        ("--tof 292 earth mars --depart 2026-10-31 2026-11-01 --step 1", [2, 1]),
        ("--step 1 --depart 2026-10-31 --tof 291 292 399 499", [1, 2]),
        ("--step 1 --tof 292 --depart 2026-10-31 2461345.5 earth mars", [2, 1]),
    ],
)
def test_a_span_takes_one_value_or_two_wherever_the_bodies_stand(json_of, line, shape):
    data = json_of(f"sweep {line}")
    assert (data["grid"]["shape"], data["depart"], data["tof"]) == (shape, "2026-10-31", 292)
    assert data["c3"] == pytest.approx(9.184, abs=5e-4)


def test_two_dashes_part_one_value_from_the_naif_ids_after_it(text_of):
    assert "9.184 km²/s²" in text_of("sweep --depart 2026-10-31 --tof 292 -- 399 499")


def test_a_file_with_digits_in_its_name_is_not_a_second_date(json_of):
    Path("433.csv").write_text("name,a,e,i,argp,raan,M,epoch\nrock,1.5,0.1,2,0,0,80,2026-10-01\n")
    data = json_of("sweep --depart 2026-10-31 433.csv earth --tof 200")
    assert (data["origin"], data["depart"]) == ("rock", "2026-10-31")


def test_one_year_as_depart_is_framed(json_of):
    assert json_of("sweep earth mars --depart 2026") == json_of("sweep earth mars 2026")


def test_windows_takes_one_departure(json_of):
    best = min(row["c3"] for row in json_of("windows earth mars --depart 2026-10-31")["rows"])
    assert best == pytest.approx(9.183, abs=5e-4)


def test_one_flight_time_for_each_leg_of_a_tour_is_not_a_span(json_of):
    line = "tours earth jupiter saturn --depart 1977 --tof 688 --tof 779"
    assert [leg["tof"] for leg in json_of(line)["rows"][0]["legs"]] == [688, 779]


def test_json_is_strict(capsys):
    dates = np.array(["2026-10-31"], "M8[us]")
    print_json({"a": np.array([np.nan, 1]), "b": (np.inf, np.True_), "c": dates})
    expected = {"a": [None, 1], "b": [None, True], "c": ["2026-10-31"]}
    assert json.loads(capsys.readouterr().out, parse_constant=pytest.fail) == expected
