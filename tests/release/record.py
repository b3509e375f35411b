"""Record what these tests compare with. Run it against a release, never to mend a test.

From the project's root, with the release checked out in RELEASE:

    PYTHONPATH=RELEASE:RELEASE/kernels:. python tests/release/record.py
"""

import contextlib
import json
import re
import shutil
import tempfile
from pathlib import Path

import numpy as np

import porkchop as pc
from tests.release import files, program, surface
from tests.release.files import DATA

# The release's methods take `*args, **options`; these are the parameters that its manual gives.
PICTURE = "*, ax=None, title=None"
TABLE = "quantity=None, *, ax=None, named=None, title=None"
FORWARDED = {
    "grid.plot": "quantity=None, *, lines=None, minimize=None, refine=False, ax=None, levels=None, "
    "cmap=None, period=None, title=None",
    "grid.explore": "quantity=None, *, lines=None, minimize=None, levels=None, cmap=None, "
    "period=None, title=None, show=True",
    "transfer.plot": PICTURE,
    "tour.plot": PICTURE,
    "period.plot": TABLE,
    "windows.plot": TABLE,
    "survey.plot": TABLE,
    "tours.plot": "*, y='arrive', ax=None, levels=None, cmap=None, title=None",
}


def write(name, sections):
    """JSON with a line for each entry of each section."""
    blocks = []
    for title, section in sections.items():
        lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in section.items()]
        blocks.append(f' "{title}": {{\n' + ",\n".join(lines) + "\n }")
    (DATA.parent / name).write_text("{\n" + ",\n".join(blocks) + "\n}\n")


def record_surface():
    results, functions, methods = surface.examples(), {}, {}
    for prefix, module in surface.MODULES.items():
        for name in module.__all__:
            if callable(value := getattr(module, name)) and not isinstance(value, type):
                functions[f"{prefix}.{name}"] = surface.parameters(value)
    for kind, members in surface.MEMBERS.items():
        for name in re.findall(r"(\w+)\(\)", members):
            methods[f"{kind}.{name}"] = surface.parameters(getattr(results[kind], name))
    for name, text in FORWARDED.items():
        first, _, keywords = text.partition("*, ")
        methods[name] = [*first.split(", ")[:-1], *(f"keyword {k}" for k in keywords.split(", "))]
    tuples = program.two_body_functions().items()
    commands = ["", *(name for name in surface.COMMANDS if " " not in name), "bench"]
    compared = json.loads(program.command(f"{files.BENCH} --compare bench.json"))
    sections = {
        "names": {prefix: module.__all__ for prefix, module in surface.MODULES.items()},
        "functions": functions,
        "methods": methods,
        "attributes": {k: re.findall(r"\w+", text) for k, text in surface.MEMBERS.items()},
        "tuples": {name: value._fields for name, value in tuples if hasattr(value, "_fields")},
        "outputs": surface.outputs(results),
        "flags": {name: surface.flags(name) for name in commands},
        "bench": {"keys": sorted(surface.keys(compared))},
    }
    write("surface.json", sections)


def record_grids():
    shared = {"i": np.radians(51.6), "epoch": "2030-01-01", "center": "earth"}
    chaser = pc.Orbit.from_elements(a=6778, name="chaser", **shared)
    station = pc.Orbit.from_elements(a=6798, nu=np.pi / 2, name="station", **shared)
    hour = "2030-01-01", "2030-01-01T01:00"
    mars = "earth", "mars", ("2027-06-01", "2028-12-01")
    grids = {
        "earth-orbits": pc.sweep(
            chaser, station, hour, tof=("1h", "4h"), shape=(4, 37), max_revs=2
        ),
        "limits": pc.sweep(*mars, tof=(500, 900), shape=(13, 15), max_revs=1).where(
            c3=(None, 60), dla=(-40, 40)
        ),
        "one-revolution": pc.sweep(*mars, ("2028-11-01", "2030-09-01"), shape=(10, 12), revs=1),
    }
    assert grids["earth-orbits"].below_surface.any()
    for name, grid in grids.items():
        grid.save(DATA / f"{name}.npz")
        loaded = pc.load(DATA / f"{name}.npz")
        np.savez_compressed(DATA / f"{name}.fields.npz", **files.fields(loaded))


def record_checkpoints():
    for name in files.SURVEYS:
        files.survey(name, checkpoint=name, threads=1)
        shutil.copy(name, DATA / f"{name}.finished.checkpoint")
        # Lines are only appended, so the first few are what a stopped run leaves.
        lines = Path(name).read_bytes().split(b"\n")
        assert len(lines) > 2
        (DATA / f"{name}.partial.checkpoint").write_bytes(b"\n".join(lines[: 1 + len(lines) // 2]))


if __name__ == "__main__":
    print("Recording", pc.__file__)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("bench.json").write_text(program.command(files.BENCH))
        shutil.copy("bench.json", DATA)
        record_grids()
        record_checkpoints()
        record_surface()
        write("results.json", {p.__name__: program.plain(dict(p())) for p in program.PARTS})
