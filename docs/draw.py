"""Redraw the pictures in docs/images.

    python docs/draw.py                     # all of them
    python docs/draw.py mars gallery/moon   # these two
    python docs/draw.py --sheet sheet.png   # the gallery's, side by side on one contact sheet

The gallery's pictures are drawn by the commands in gallery.md. Those that read a sample file are
skipped unless PORKCHOP_SAMPLES names a folder that has it.
"""

import argparse
import contextlib
import io
import os
import shlex
import sys
from pathlib import Path

import matplotlib as mpl
import numpy as np
from check_examples import BLOCK, folder_of_samples
from matplotlib import pyplot
from PIL import Image, ImageDraw, ImageOps
from scipy.spatial import KDTree

import porkchop as pc
from porkchop import cli
from porkchop.model.launcher import listed_launchers
from porkchop.plots.launchers import plot_launchers

GALLERY = Path(__file__).with_name("gallery.md").resolve()
SAMPLES = {"NEA.txt"}
EXACT_COLOURS = 18
GALLERY_SIZE, TILE, COLUMNS = (1050, 620), (800, 660), 5  # Pixels, and tiles across the sheet.
IMAGES = GALLERY.with_name("images")
GIANTS = ["earth", "jupiter", "saturn", "uranus", "neptune"]
DEPART, ARRIVE = ("2026-09-01", "2027-01-29"), ("2027-03-30", "2028-03-29")


def mars():
    return pc.sweep("earth", "mars", 2026).plot()


def constraints():
    grid = pc.sweep("earth", "mars", DEPART, tof=(100, 500), step=1)
    return grid.where(dla=(-28.5, 28.5)).plot(period=21)


def panels():
    return pc.plots.plot_panels(pc.sweep("earth", "mars", DEPART, ARRIVE))


def transfer():
    return pc.transfer("earth", "mars", "2026-10-31", "2027-08-20").plot()


def manoeuvres():
    spans = {"depart": ("2030-11-01", "2031-04-01"), "tof": (130, 380), "step": 1}
    axes = pyplot.subplots(1, 2, figsize=(13, 5.5), layout="constrained")[1]
    for ax, dsm in zip(axes, (False, True), strict=True):
        grid = pc.sweep("earth", "mars", **spans, parking=200, capture=(400, 33000), dsm=dsm)
        grid.plot(ax=ax, levels=[5.25, 5.5, 5.75, 6, 6.5, 7, 8, 9, 10])
    return axes


def voyager():
    dates = ["1977-08-20T14:29", "1979-07-09T22:29", "1981-08-26T03:24", "1986-01-24T18:00"]
    return pc.tour(GIANTS, [*dates, "1989-08-25T03:57"]).plot()


def grand_tour_map():
    flights = [(400, 1000), (500, 1500), (1200, 2200), (1000, 1800)]
    return pc.tours(GIANTS, (1975, 1980), flights, step=5).plot()


def routes():
    burns = {"parking": 200, "capture": (4000, 8e6)}
    return pc.routes(
        "earth", "jupiter", (2029, 2031), max_flybys=2, max_duration="7y", **burns
    ).plot()


def explorer():
    return pc.sweep("earth", "mars", 2026).explore(show=False).figure.axes


def survey():
    catalog = Path(os.environ.get("PORKCHOP_SAMPLES", "."), "mpc", "NEA.txt")
    if not catalog.exists():
        return print(f"The survey needs the Minor Planet Center's NEA.txt at {catalog}.")
    asteroids = pc.read_catalog(catalog).where(H=(None, 22))
    return pc.survey("earth", asteroids, (2026, 2027), tof=(60, 560), step=5).plot()


def windows():
    return pc.windows("earth", "mars", depart=("2026-01-01", "2046-06-01"), tof=(100, 500)).plot()


def mass():
    craft = {"capture": 400, "launcher": "falcon-heavy-recovery", "isp": 320}
    return pc.sweep("earth", "mars", 2028, **craft).plot()


def launchers():
    return plot_launchers(list(listed_launchers().values()))


def tradeoff():
    grid = pc.sweep("earth", "mars", 2028, parking=200, capture=400)
    return grid.tradeoff("tof", "dv_total").plot()


def moon():
    return pc.sweep("earth", "moon", "2030-01", capture=100).plot()


def lambert():
    return pc.plots.lambert_geometry([7000, 0, 0], [-3000, 9000, 0], "earth", tof=16000)


DRAWINGS = [mars, constraints, panels, explorer, transfer, windows, survey, moon, lambert]
DRAWINGS += [manoeuvres, voyager, grand_tour_map, routes]
DRAWINGS += [mass, launchers, tradeoff]
PICTURES = {draw.__name__.replace("_", "-"): draw for draw in DRAWINGS}


def gallery_cases():
    """The gallery's commands by the name of their pictures, and the files that it spells out."""
    commands, files = {}, {}
    for block in BLOCK.finditer(GALLERY.read_text(encoding="utf-8")):
        if block[2] == "bash":
            words = shlex.split(block[4].replace("\\\n", " "))
            commands[f"gallery/{Path(words[-1]).stem}"] = words[1:]
        else:
            files[block[3].split('"')[1]] = block[4]
    return commands, files


def run_command(words, files):
    """The picture that a command writes, or None if a sample file is missing."""
    with folder_of_samples() as folder, contextlib.chdir(folder):
        if missing := [name for name in SAMPLES & {*words} if not Path(name).exists()]:
            return print(f"Skipped {words[-1]}: PORKCHOP_SAMPLES has no {missing[0]}.")
        for name, text in files.items():
            Path(name).write_text(text, encoding="utf-8")
        with contextlib.redirect_stdout(io.StringIO()):
            if cli.main(words):
                sys.exit(f"This failed: porkchop {shlex.join(words)}")
        with Image.open(words[-1]) as image:
            return image.convert("RGB")


def run_drawing(name):
    """The picture that one of `PICTURES` draws, or None if a sample file is missing."""
    if (axes := PICTURES[name]()) is None:
        return None
    figure, data = np.ravel(axes)[0].figure, io.BytesIO()
    figure.savefig(data, dpi=150 if name == "mars" else 110)
    pyplot.close(figure)
    return Image.open(data).convert("RGB")


def save_small(image, path, blends):
    """Save with a palette: the colours of areas and lines exactly, and a few for their edges."""
    pixels = np.asarray(image).reshape(-1, 3)
    colours, index, counts = np.unique(pixels, axis=0, return_inverse=True, return_counts=True)
    common = counts.argsort()[::-1][: min(EXACT_COLOURS, (counts > 200).sum())]
    palette = colours[common]
    for _ in range(blends):  # Each time, add the colour that the palette serves worst.
        error = KDTree(palette).query(colours)[0]
        palette = np.vstack([palette, colours[(error * counts**0.3).argmax()]])
    nearest = KDTree(palette).query(colours)[1].astype(np.uint8)
    small = Image.fromarray(nearest[index].reshape(image.height, image.width))
    small.putpalette(palette.tobytes())
    path.parent.mkdir(exist_ok=True)
    small.save(path, optimize=True)
    print(path)


def contact_sheet(images):
    """The pictures in rows, each under its name."""
    (width, height), rows = TILE, -(-len(images) // COLUMNS)
    sheet = Image.new("RGB", (COLUMNS * width, rows * height), "white")
    for number, (name, image) in enumerate(images.items()):
        row, column = divmod(number, COLUMNS)
        tile = ImageOps.pad(image, TILE, Image.Resampling.LANCZOS, "white")
        ImageDraw.Draw(tile).text((8, 4), name, "grey")
        sheet.paste(tile, (column * width, row * height))
    return sheet


def main():
    commands, files = gallery_cases()
    parser = argparse.ArgumentParser(description="Redraw the pictures in docs/images.")
    parser.add_argument("names", nargs="*", help="the pictures to draw; by default all")
    parser.add_argument("--sheet", type=Path, help="write only a contact sheet, to this file")
    asked = parser.parse_args()
    known = [*PICTURES, *commands]
    if unknown := set(asked.names) - set(known):
        parser.error(f"There is no picture {min(unknown)!r}. Choose from {', '.join(known)}.")
    mpl.use("agg")
    images = {}
    for name in asked.names or (commands if asked.sheet else known):
        image = run_command(commands[name], files) if name in commands else run_drawing(name)
        if image is None:
            continue
        if asked.sheet:
            images[name] = image
        elif name in commands:
            small = ImageOps.contain(image, GALLERY_SIZE, Image.Resampling.HAMMING)
            save_small(small, IMAGES / f"{name}.png", 22)
        else:
            save_small(image, IMAGES / f"{name}.png", 60)
    if images:
        contact_sheet(images).save(asked.sheet)
        print(asked.sheet)


if __name__ == "__main__":
    main()
