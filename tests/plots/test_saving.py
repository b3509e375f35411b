from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import porkchop as pc
from tests.plots.cases import rendezvous


@pytest.mark.parametrize(
    ("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")]
)
def test_each_format_is_written_the_same_every_time(tmp_path, name, start):
    written = []
    for _ in range(2):
        pc.plots.save_figure(rendezvous().best().plot().figure, tmp_path / name, dpi=60)
        written.append((tmp_path / name).read_bytes())
    assert written[0].startswith(start) and written[0] == written[1]
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    ("settings", "mode"),
    [({}, "RGB"), ({"savefig.bbox": "tight"}, "RGB"), ({"savefig.transparent": True}, "RGBA")],
)
def test_a_png_has_the_pixels_that_matplotlib_would_write(tmp_path, settings, mode):
    figure = rendezvous().plot().figure
    with mpl.rc_context(settings):
        figure.savefig(tmp_path / "usual.png", dpi=73)
        pc.plots.save_figure(figure, tmp_path / "ours.png", dpi=73)
    with Image.open(tmp_path / "ours.png") as ours:
        ours.verify()
    with Image.open(tmp_path / "ours.png") as ours, Image.open(tmp_path / "usual.png") as usual:
        assert (ours.mode, ours.info["dpi"]) == (mode, usual.info["dpi"])
        assert np.array_equal(ours.convert("RGBA"), usual)


def test_a_failure_leaves_the_old_file(tmp_path):
    target = tmp_path / "map.svg"
    target.write_text("old")
    figure = Figure()
    figure.text(0, 0, r"$\nosuchcommand$")
    with pytest.raises(ValueError, match="nosuchcommand"):
        pc.plots.save_figure(figure, target)
    with pytest.raises(pc.PorkchopError, match=r"\.png, \.pdf, \.svg"):
        pc.plots.save_figure(figure, tmp_path / "map.doc")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_name_stays_text(tmp_path):
    name = r"""_$\frac$ "a" <b> 'c' \ """ + "\x07d"
    grid = rendezvous(name)
    for ax in (grid.plot(), grid.best().plot()):
        with mpl.rc_context({"svg.fonttype": "none"}):
            pc.plots.save_figure(ax.figure, tmp_path / "a.svg")
        assert name.replace("\x07", r"\x07") in "".join(
            ElementTree.parse(tmp_path / "a.svg").getroot().itertext()
        )


@pytest.mark.parametrize("name", ["a.png", "a.pdf"])
def test_letters_that_the_font_lacks_give_one_warning(tmp_path, name):
    with pytest.warns(pc.PorkchopWarning, match="font lacks") as caught:
        pc.plots.save_figure(rendezvous("天宫").best().plot().figure, tmp_path / name, dpi=60)
    assert len(caught) == 1 and (tmp_path / name).exists()
