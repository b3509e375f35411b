"""The time to a picture: in a running program, as a command, and on the command's first run.

python benchmarks/startup.py [FOLDER]

FOLDER holds another version's source, which then takes turns with this one. Each figure is the
least processor time of several runs, with Python's bytecode cached as it is in an installation.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

PICTURE_SCRIPT = """
import sys, time
from matplotlib import pyplot
from porkchop.bench.workloads import mars_grid
from porkchop.plots import save_figure

grid, times = mars_grid(1000, 1), []
for _ in range(4):
    start = time.process_time()
    figure = grid.plot().figure
    {save}
    times.append(time.process_time() - start)
    pyplot.close(figure)
print(min(times))
"""
PLOT = ["-m", "porkchop", "plot", "earth", "mars", "2026"]
TRANSFER = ["-m", "porkchop", "transfer", "earth", "mars", "2026-10-31", "2027-08-19"]


class Version:
    """Runs Python on the source in one folder, with its files and caches in another."""

    def __init__(self, source, scratch):
        self.scratch = tempfile.mkdtemp(dir=scratch)
        self.variables = os.environ | {
            "PYTHONPATH": os.pathsep.join([str(source), str(source / "kernels")]),
            "PYTHONDONTWRITEBYTECODE": "",
            "PYTHONPYCACHEPREFIX": scratch,
            "NUMBA_CACHE_DIR": self.scratch,
            "MPLBACKEND": "agg",
        }

    def run(self, arguments, **variables):
        command, variables = [sys.executable, *arguments], self.variables | variables
        return subprocess.check_output(command, cwd=self.scratch, env=variables)

    def picture(self, save):
        return float(self.run(["-c", PICTURE_SCRIPT.format(save=save)]))

    def process(self, arguments, **variables):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        self.run(arguments, **variables)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    def first_run(self):
        return self.process(PLOT, NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=self.scratch))


# How to time each case, and in how many rounds.
CASES = {
    "PNG by savefig": (partial(Version.picture, save="figure.savefig('map.png')"), 3),
    "PNG as the command": (partial(Version.picture, save="save_figure(figure, 'map.png')"), 3),
    "porkchop transfer": (partial(Version.process, arguments=TRANSFER), 7),
    "porkchop plot": (partial(Version.process, arguments=PLOT), 7),
    "its first run": (Version.first_run, 3),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, help="another version to compare with")
    other = parser.parse_args().folder
    sources = [Path(__file__).parents[1], *([other] if other else [])]
    with tempfile.TemporaryDirectory() as scratch:
        versions = [Version(source.resolve(), scratch) for source in sources]
        for version in versions:
            version.run(PLOT)  # Fills the caches.
        for name, (measure, rounds) in CASES.items():
            times = [[measure(version) for version in versions] for _ in range(rounds)]
            ours, *others = map(min, zip(*times, strict=True))
            beside = "".join(f", {ours / theirs:.2f} times {theirs:.3f} s" for theirs in others)
            print(f"{name:20}{ours:6.3f} s{beside}", flush=True)


if __name__ == "__main__":
    main()
