"""Messages keep the arguments that they mention as data, apart from the user's own text."""

import pickle

import pytest

import porkchop as pc
from porkchop.base.dates import to_seconds
from porkchop.base.durations import duration_seconds
from porkchop.base.errors import Message
from porkchop.base.executors import check_executor
from porkchop.base.threads import thread_count

HEADER = "name,a,e,i,raan,argp,M,epoch,center\n"
ROW = "{},2.5,0.1,5,80,70,10,2026-01-15,{}\n"


def as_flags(report):
    """Its text as a command would word it, after a journey to another process."""
    message = pickle.loads(pickle.dumps(report)).message
    return message.worded(lambda each: f"--{each.name} {each.value or ''}".strip())


@pytest.mark.parametrize(
    ("call", "python", "command"),
    [
        (lambda: pc.body("mars", "x"), "name= picks", "--name picks"),
        (lambda: pc.body("io"), "give ephemeris= a satellite", "give --ephemeris a satellite"),
        (lambda: pc.body("mars", ephemeris=3), "ephemeris must", "--ephemeris must"),
        (lambda: pc.body(pc.body("mars"), center=399), "center='sun',", "give --center sun,"),
        (lambda: thread_count(0), "threads must", "--threads must"),
        (lambda: check_executor(2), "executor must", "--executor must"),
        (lambda: to_seconds("step=1", "depart"), "depart 'step=1' is", "--depart 'step=1' is"),
        (lambda: to_seconds(2026, "arrive"), "arrive 2026 is a year", "--arrive 2026 is a year"),
        (lambda: duration_seconds("{tof}", "step"), "step must be", "--step must be"),
        (lambda: duration_seconds("soon", Message("tof")), "tof must be", "tof must be"),
        (lambda: pc.lambert([1, 0, 0], [0, 1, 0], 1, 1, 2), "revs=2 needs", "--revs 2 needs"),
    ],
)
def test_an_argument_is_data(call, python, command):
    with pytest.raises(pc.PorkchopError) as caught:
        call()
    assert python in str(caught.value)
    assert command in as_flags(caught.value)
    assert bool(caught.value.arguments) == ("--" in command)


def test_names_of_files_and_objects_stay_as_they_are(save):
    path = save(HEADER + ROW.format("{center}", "sun") + ROW.format("step=1", "sun"), "name={0}")
    with pytest.raises(pc.PorkchopError) as caught:
        pc.body(path)
    expected = "name={0} holds 2 objects; pick one with --name: '{center}', 'step=1'."
    assert as_flags(caught.value) == expected


def test_the_reason_for_skipping_a_row_keeps_its_argument(save):
    with pytest.warns(pc.PorkchopWarning, match="read with center='sun', in") as caught:
        pc.read_catalog(save(HEADER + ROW.format("A", "sun") + ROW.format("B", "earth")))
    assert "center is 'earth', but the elements are read with --center sun" in as_flags(
        caught[0].message
    )
    with pytest.raises(pc.PorkchopError, match="no row gives an orbit") as refused:
        pc.read_catalog(save(HEADER + ROW.format("B", "earth")))
    assert refused.value.arguments == ("center",)
