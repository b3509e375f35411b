"""Saving every quantity of the reference grid, on one thread, in units of that grid's own time.

python benchmarks/exports.py
"""

import functools
import os
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

from porkchop.bench.workloads import mars_grid

CSV_TARGET = 200  # Sweeps at most, with the data extra.


def seconds(call):
    start = time.process_time()  # It counts every thread, and no wait for the disk.
    call()
    return time.process_time() - start


def report(title, grid, path, rounds):
    sweep, sweeps, saves = functools.partial(mars_grid, grid.shape[0], 1), [], []
    for _ in range(rounds):
        sweeps += [seconds(sweep) for _ in range(10)]
        saves.append(seconds(lambda: grid.save(path)))
        size = path.stat().st_size
        path.unlink()
    print(
        f"{title}: {min(saves):.2f} s, {min(saves) / min(sweeps):.0f} sweeps, {size / 1e6:.0f} MB"
    )


def main(side=1000, rounds=5):
    os.environ["POLARS_MAX_THREADS"] = "1"
    grid = mars_grid(side, 1)
    with tempfile.TemporaryDirectory() as name:
        report(f"CSV (target: {CSV_TARGET} sweeps)", grid, Path(name, "grid.csv"), rounds)
        report("Parquet", grid, Path(name, "grid.parquet"), rounds)
        report("NetCDF", grid, Path(name, "grid.nc"), rounds)
        with mock.patch.dict(sys.modules, polars=None):
            report("CSV without the data extra", grid, Path(name, "grid.csv"), 1)


if __name__ == "__main__":
    main()
