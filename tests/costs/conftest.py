import matplotlib.pyplot as plt
import pytest

from tests.cli.conftest import json_of, porkchop, text_of  # noqa: F401


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")
