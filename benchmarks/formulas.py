"""Searches on a formula of C3, speeds and flight time, beside the same ones on dv_total.

python benchmarks/formulas.py
"""

import functools

from scaling import taking_turns

import porkchop as pc

TARGET = 2.0  # Times the search on dv_total, at most.
FORMULA = "c3 + vinf_arrive**2 + tof / 500"


def main(depart=("2026-01-01", "2046-06-01"), rounds=11):
    spans = {"depart": depart, "tof": (100, 500), "step": 1, "threads": 1}
    grid = pc.sweep("earth", "mars", **spans)
    searches = {
        "windows": lambda name: pc.windows("earth", "mars", **spans, minimize=name),
        "sweep and best": lambda name: pc.sweep("earth", "mars", **spans).best(name),
        "best of a solved grid": grid.best,
    }
    print(f"{FORMULA}, on {grid.c3.size:,} cells and one thread")
    for title, search in searches.items():
        calls = [functools.partial(search, name) for name in (FORMULA, "dv_total")]
        formula, total = taking_turns(calls, rounds)
        print(
            f"{title}: formula {formula * 1e3:.1f} ms, dv_total {total * 1e3:.1f} ms, "
            f"{formula / total:.2f} times (target: {TARGET} at most)"
        )


if __name__ == "__main__":
    main()
