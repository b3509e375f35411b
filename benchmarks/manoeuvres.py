"""What a cell with a deep-space manoeuvre costs, in ballistic cells of the same map, on one thread.

python benchmarks/manoeuvres.py
"""

import functools
import time

from scaling import taking_turns

import porkchop as pc

TARGET = 500  # Ballistic cells, at most.
BURNS = {"parking": 200, "capture": (400, 33000)}
MARS = {"target": "mars", "depart": ("2026-09-01", "2027-01-29"), "tof": (100, 500), "step": 1}
MAPS = {
    "Mars 2026": MARS | BURNS,
    "the same, with no orbits": MARS,
    "the same, at five-day steps": MARS | BURNS | {"step": 5},
    "Venus 2028": {
        "target": "venus",
        "depart": ("2027-11-01", "2028-06-01"),
        "tof": (80, 250),
        "step": 1,
        **BURNS,
    },
    "Jupiter 2031": {
        "target": "jupiter",
        "depart": ("2031-01-01", "2031-06-01"),
        "tof": (500, 1500),
        "step": (1, 4),
        **BURNS,
    },
    "Mars 2028, with a revolution": {
        "target": "mars",
        "depart": ("2028-01-01", "2028-12-31"),
        "tof": (150, 950),
        "step": 2,
        "max_revs": 1,
        "parking": 200,
        "capture": "flyby",
    },
}


def main(rounds=3):
    print(f"{'map':30}{'cells':>8}  seconds  µs a cell  ballistic cells (target: {TARGET} at most)")
    for name, options in MAPS.items():
        sweep = functools.partial(pc.sweep, "earth", **options, threads=1, progress=False)
        calls = [sweep, functools.partial(sweep, dsm=True)]
        (ballistic, took), cells = taking_turns(calls, rounds, time.process_time), sweep().c3.size
        print(
            f"{name:30}{cells:8,}  {took:7.3f}  {1e6 * took / cells:9.1f}  {took / ballistic:15.0f}"
        )


if __name__ == "__main__":
    main()
