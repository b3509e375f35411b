"""Redraw the pictures in docs/images: `python docs/draw.py [NAME ...]`."""

import os
import sys
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib import pyplot
from PIL import Image

import porkchop as pc
from porkchop.model.launcher import listed_launchers
from porkchop.plots.launchers import plot_launchers

IMAGES = Path(__file__).parent / "images"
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


def main(names):
    if unknown := set(names) - set(PICTURES):
        sys.exit(f"There is no picture {min(unknown)!r}. Choose from {', '.join(PICTURES)}.")
    mpl.use("agg")
    for name in names or PICTURES:
        if (axes := PICTURES[name]()) is None:
            continue
        figure, path = np.ravel(axes)[0].figure, IMAGES / f"{name}.png"
        pc.plots.save_figure(figure, path, dpi=150 if name == "mars" else 110)
        pyplot.close(figure)
        with Image.open(path) as image:  # A palette makes the file a third of the size.
            small = image.convert("RGB").quantize(256, Image.Quantize.MEDIANCUT)
        small.save(path, optimize=True)
        print(path)


if __name__ == "__main__":
    main(sys.argv[1:])
