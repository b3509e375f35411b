import pytest

import porkchop as pc
from tests.cli.conftest import json_of, porkchop, text_of

__all__ = ["json_of", "porkchop", "text_of"]


@pytest.fixture(scope="session")
def kerbol():
    """An invented system, by name. Its figures are those of Kerbal Space Program."""
    star = {"center": "kerbol", "mu": 1.1723328e9, "M": 180}
    bodies = {
        "Kerbin": {"a": 13_599_840.256, "gm": 3531.6, "radius": 600, **star},
        "Duna": {"a": 20_726_155.264, "gm": 301.36321, "radius": 320, **star},
        "Mun": {"a": 12_000, "gm": 65.138398, "radius": 200, "center": "kerbin", "mu": 3531.6},
        "Minmus": {"a": 47_000, "gm": 1.7658, "radius": 60, "center": "kerbin", "mu": 3531.6},
    }
    return {name: pc.Orbit.from_elements(name=name, **given) for name, given in bodies.items()}
