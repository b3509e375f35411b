"""How a survey's time and memory go with the size of its catalogue.

    python benchmarks/survey.py NEA.txt
    python benchmarks/survey.py NEA.txt --orbits 1500000

The first puts the near-Earth asteroids beside a plain sweep, then surveys ten times the objects.
The second writes a file of so many jittered copies of their orbits, and times it from that file to
the ranked table. NEA.txt is the Minor Planet Center's; by default it is in PORKCHOP_SAMPLES.
"""

import argparse
import itertools
import multiprocessing
import os
import resource
import sys
import tempfile
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np
from scaling import taking_turns

import porkchop as pc
from porkchop.base.threads import thread_count
from porkchop.bench.workloads import mars_grid
from porkchop.bodies.readers.mpc import ASTEROID_FIELDS
from porkchop.search.survey import ranking

SPANS = {"depart": ("2024-01-01", "2025-12-31"), "tof": (60, 560), "step": 5, "progress": False}
TARGET = 0.45  # Times the sweep's cost for each cell, at most.
DEGREES_A_DAY = 0.9856076686  # The mean motion at 1 au.


def cost_of_a_cell(catalog, cells, rounds):
    for threads in sorted({1, thread_count(None)}):
        calls = [
            lambda n=threads: pc.survey("earth", catalog, **SPANS, threads=n),
            # Many grids, so that both calls last long enough to meet the machine's slow spells.
            lambda n=threads: [mars_grid(1000, n).shape for _ in range(20)],
        ]
        survey, sweeps = taking_turns(calls, rounds)
        ours, plain = survey / cells, sweeps / 20e6
        print(
            f"{threads} thread(s), {len(catalog):,} objects, {cells:,} cells: {survey:.2f} s, "
            f"{ours * 1e9:.1f} ns a cell, {ours / plain:.2f} times the reference grid's "
            f"{plain * 1e9:.1f} (target: {TARGET} at most)"
        )


def time_and_memory(catalog):
    start = time.perf_counter()
    pc.survey("earth", catalog, **SPANS)
    seconds = time.perf_counter() - start
    tracemalloc.start()  # It slows the work, so that is timed apart.
    pc.survey("earth", catalog, **SPANS)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def growth(catalog):
    tenfold = catalog[np.tile(np.arange(len(catalog)), 10)]
    (seconds, peak), (longer, higher) = time_and_memory(catalog), time_and_memory(tenfold)
    print(
        f"{len(tenfold):,} objects: {longer:.1f} s, {longer / seconds:.1f} times as long; peak "
        f"memory {peak / 1e6:.0f} MB, then {higher / 1e6:.0f} MB, "
        f"{(higher - peak) / (len(tenfold) - len(catalog)):.0f} bytes for each added object"
    )


def write_jittered(source, path, count):
    """The lines of an MPC file over and over, each with a name and nearby elements of its own."""
    rng, lines = np.random.default_rng(1), source.read_text().splitlines()
    keys = "M", "argp", "raan", "i", "e", "a"
    given = np.array([[float(line[slice(*ASTEROID_FIELDS[k])]) for k in keys] for line in lines])
    with path.open("w") as file:
        for first in range(0, count, len(lines)):
            angles = (given[:, :3] + rng.normal(0, 5, (len(lines), 3))) % 360
            i, e, a = (given[:, 3:] * rng.uniform(0.98, 1, (len(lines), 3))).T
            rows = np.column_stack([angles, i, e, DEGREES_A_DAY / a**1.5, a]).tolist()
            for number, line, row in zip(range(first + 1, count + 1), lines, rows, strict=False):
                elements = "{:9.5f}  {:9.5f}  {:9.5f}  {:9.5f}  {:9.7f} {:11.8f} {:11.7f}"
                name = f"({number})".rjust(9) + f" Copy {number // len(lines)}"
                file.write(f"{line[:26]}{elements.format(*row)}{line[103:166]}{name:28}")
                file.write(f"{line[194:]}\n")


def from_file_to_table(path, step, threads):
    """Run it in a process of its own, whose peak memory is then this work's."""
    options, marks = SPANS | {"step": step, "threads": threads, "progress": None}, {}
    rank = ranking._table

    def mark(stage):
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        marks[stage] = time.perf_counter(), peak * (1 if sys.platform == "darwin" else 1024)

    def marked_rank(*arguments):
        mark("searching")
        return rank(*arguments)

    few = path.with_name("few.txt")
    str(pc.survey("earth", few, **options))  # Compiles, or loads what was compiled.
    cells = pc.sweep("earth", pc.read_catalog(few)[0], **options).c3.size
    mark("start")
    catalog = pc.read_catalog(path)
    mark("reading")
    with mock.patch.object(ranking, "_table", marked_rank):
        table = pc.survey("earth", catalog, **options)
    print(table.to_text(5))
    mark("ranking")
    print(f"\n{len(catalog):,} orbits, {len(catalog) * cells:,} cells, {threads} thread(s)")
    for (_, (began, _)), (stage, (ended, peak)) in itertools.pairwise(marks.items()):
        print(f"{stage}: {ended - began:.2f} s; peak memory so far {peak / 1e6:,.0f} MB")
    print(f"in all: {ended - marks['start'][0]:.1f} s")


def many_orbits(source, count, step, threads):
    with tempfile.TemporaryDirectory() as folder:
        write_jittered(source, path := Path(folder, "jittered.txt"), count)
        write_jittered(source, path.with_name("few.txt"), 10)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            pool.submit(from_file_to_table, path, step, thread_count(threads)).result()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("path", nargs="?", type=Path)
    parser.add_argument("--orbits", type=int)
    parser.add_argument("--step", type=float, default=SPANS["step"], help="days, with --orbits")
    parser.add_argument("--threads", type=int, help="with --orbits")
    asked = parser.parse_args()
    if asked.path is None and "PORKCHOP_SAMPLES" not in os.environ:
        sys.exit("Give the path of the Minor Planet Center's NEA.txt.")
    path = asked.path or Path(os.environ["PORKCHOP_SAMPLES"]) / "mpc" / "NEA.txt"
    if asked.orbits:
        many_orbits(path, asked.orbits, asked.step, asked.threads)
        return
    catalog = pc.read_catalog(path)
    cells = len(catalog) * pc.sweep("earth", catalog.body(0), **SPANS).c3.size
    cost_of_a_cell(catalog, cells, rounds=3)
    growth(catalog)


if __name__ == "__main__":
    main()
