"""The screen's proof: every near-Earth asteroid with and without it, and the use of its margin.

python benchmarks/screen.py [NEA.txt] [MILLIONS_OF_PROBLEMS]

It fails if any row differs in any bit, or if any problem uses the whole margin.
"""

import math
import os
import sys
import time
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
from survey import SPANS

import porkchop as pc
from porkchop.search import screen

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.searches.margins import draw, shares_used

QUESTIONS = [
    {},
    {"parking": 200, "where": {"dla": (-28.5, 28.5)}},
    {"minimize": "c3", "where": {"vinf_arrive": (None, 8)}},
    {"launcher": "falcon-heavy-recovery", "isp": 320},
]


def timed(catalog, options):
    start = time.perf_counter()
    table = pc.survey("earth", catalog, **SPANS, **options)
    return table, time.perf_counter() - start


def surveys_agree(catalog):
    same = []
    for options in QUESTIONS:
        quick, seconds = timed(catalog, options)
        with mock.patch.object(screen, "LEAST_CELLS", math.inf):
            full, longer = timed(catalog, options)
        names = "target", "depart", "arrive", "c3", "vinf_arrive", "dv_total"
        same.append(all(np.array_equal(quick[name], full[name]) for name in names))
        verdict = "the same" if same[-1] else "DIFFERENT"
        print(f"{options}: {len(full):,} rows, {verdict}, {seconds:.1f} s against {longer:.1f}")
    return all(same)


def main(path=None, millions=20):
    warnings.simplefilter("ignore", pc.PorkchopWarning)
    catalog = pc.read_catalog(path or Path(os.environ["PORKCHOP_SAMPLES"], "mpc", "NEA.txt"))
    timed(catalog[:1000], {})  # Compiles.
    agree, rng = surveys_agree(catalog), np.random.default_rng(0)
    used = [shares_used(*draw(rng, 50_000)) for _ in range(round(20 * float(millions)))]
    count, most = sum(map(len, used)), max(each.max(initial=0) for each in used)
    print(f"{count:,} random problems have bounds, and the worst uses {most:.0%} of its margin")
    return agree and most < 1


if __name__ == "__main__":
    sys.exit(0 if main(*sys.argv[1:]) else "The screen lost a transfer.")
