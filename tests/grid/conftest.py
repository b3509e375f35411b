import pytest

import porkchop as pc

DEPART = ("2026-09-01", "2027-01-29")


@pytest.fixture(scope="session")
def mars():
    """Both lobes of 2026, with burns, and a corner that arrives before it departs."""
    arrive = ("2027-01-01", "2028-03-29")
    return pc.sweep("earth", "mars", DEPART, arrive, step=(6, 9), parking=200, capture=(400, 33000))


@pytest.fixture(scope="session")
def satellites():
    low = pc.Orbit.from_elements(a=6778, i=28.5, center="earth", name="chaser")
    high = pc.Orbit.from_elements(a=7400, e=0.04, i=33, nu=40, center="earth", name="station")
    return low, high


@pytest.fixture(scope="session")
def rendezvous(satellites):
    """Flights from minutes, which dive through Earth, to several revolutions."""
    depart = ("2000-01-01T12:00", "2000-01-01T15:00")
    return pc.sweep(*satellites, depart, tof=("5min", "5h"), step="5min", max_revs=2)


@pytest.fixture
def small_tiles(monkeypatch):
    monkeypatch.setattr("porkchop.model.lattice.TILE_CELLS", 200)
