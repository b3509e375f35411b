import numpy as np
import pytest

import porkchop as pc

# The first arrivals come before the last departures, so some cells have no answer.
GRIDS = {
    "arrival": lambda: pc.sweep(
        "earth", "mars", ("2026-10-01", "2026-12-10"), ("2026-11-20", "2027-10-06"), step=(10, 40),
        parking=200, capture=(400, 33000), entry_altitude=100,
    ).where(dla=(-28.5, 28.5), depart=("2026-10-11", None)),
    "flight time": lambda: pc.sweep(
        "earth", "venus", ("2026-07-01", "2026-07-09"), tof=(100, 900), step=(1, 100),
        max_revs=2, capture="flyby",
    ).where(type={1, 2, 3}, rla=(300, 200)),
    "uneven": lambda: pc.sweep(
        "earth", "mars", np.array(["2026-10-01T00:00:00.123456", "2026-10-09"], "M8[us]"),
        tof=np.array([200, 201.5, 300]), prograde=False,
    ),
}  # fmt: skip


@pytest.fixture(scope="session", params=GRIDS)
def grid(request):
    return GRIDS[request.param]()


@pytest.fixture(scope="session")
def mars():
    return GRIDS["arrival"]()


@pytest.fixture
def named():
    """A small grid to an orbit of any name."""

    def sweep(name):
        elements = {"a": 2.2e8, "e": 0.1, "i": 2, "raan": 0, "argp": 0, "nu": 80}
        target = pc.Orbit.from_elements(**elements, epoch="2026-10-01", name=name)
        return pc.sweep("earth", target, ("2026-10-01", "2026-10-03"), tof=(200, 202), step=1)

    return sweep


@pytest.fixture
def no_ephemeris(monkeypatch):
    """A function after which no body can be looked up, as on a machine without the files."""

    def missing(*_, **__):
        raise pc.PorkchopError("No such body here.")

    return lambda: monkeypatch.setattr("porkchop.model.states.body", missing)
