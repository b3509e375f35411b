import functools

import pytest

import porkchop as pc


def about_earth(tof, far=None, **options):
    low = pc.Orbit.from_elements(a=6778, i=51.6, center="earth", epoch="2030-01-01", name="low")
    high = far or {"a": 26_600, "e": 0.7, "i": 63.4, "argp": 270, "nu": 160}
    high = pc.Orbit.from_elements(**high, center="earth", epoch="2030-01-01", name="high")
    return pc.transfer(low, high, "2030-01-01T00:00:00.123456", tof=tof, **options)


MAKERS = {
    "Mars": lambda: pc.transfer("earth", "mars", "2026-10-31", "2027-08-19"),
    "manoeuvre": lambda: pc.transfer("earth", "mars", "2026-10-11", "2027-06-02", dsm=True),
    "past the Sun": lambda: pc.transfer("earth", "mars", "2026-10-31", tof=150, prograde=False),
    "Moon": lambda: pc.transfer(
        pc.Orbit.from_elements(a=6578, i=28, nu=200, center="earth", epoch="2030-01-10"),
        "moon",
        "2030-01-10",
        tof=4,
    ),
    "revolutions": lambda: about_earth(2, revs=5, branch="short-period"),
    "Voyager": lambda: pc.tour(
        ["earth", "jupiter", "saturn", "uranus"],
        ["1977-08-20T14:29", "1979-07-09T22:29", "1981-08-26T03:24", "1986-01-24T18:00"],
    ),
    "Juno": lambda: pc.tour(
        ["earth", "earth", "jupiter"], ["2011-08-05", "2013-10-09", "2016-07-05"], dsm=True
    ),
    "route": lambda: pc.routes(
        "earth", "jupiter", depart=("2030-06-01", "2030-07-31"), via=["earth"], max_flybys=1
    ).best(),
    "stay and manoeuvres": lambda: pc.tour(
        ["earth", "mars", "earth"],
        ["2026-10-11", ("2027-06-02", "2028-09-01"), "2029-08-01"],
        dsm=True,
    ),
    "stay": lambda: pc.tour(
        ["mars", "earth", "mars"], ["2028-09-01", ("2029-08-01", "2031-02-01"), "2031-10-01"]
    ),
}


@pytest.fixture(scope="session")
def make():
    return functools.cache(lambda name: MAKERS[name]())


@pytest.fixture(params=MAKERS)
def flown(request, make):
    """Each kind of transfer and tour."""
    return make(request.param)
