"""Searches for routes on two threads, in reference grids on one, each in a process of its own.

python benchmarks/routes.py [--check] [--cpu]

It fails if a search ends more than 20 m/s above the best tour known. `--check` runs only those
searches, once each. `--cpu` counts the processor time of both threads, for a busy machine.
"""

import functools
import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

from scaling import taking_turns

import porkchop as pc
from porkchop.bench.workloads import mars_grid

CAPTURE = {"jupiter": (4000, 8e6), "saturn": (20000, 9e6), "uranus": (4000, 3e6)}
# The target, launch year, most years and most flybys; then the best route known, and its cost in
# km/s. Those were found apart from this code, by differential evolution with unpowered flybys.
KNOWN = {
    ("jupiter", 1989, 6.2, 3): ("EVEEJ", 4.4381),
    ("saturn", 1997, 6.8, 4): ("EVVEJS", 4.9444),
    ("jupiter", 2024, 5.5, 3): ("EMVEJ", 4.8491),
    ("uranus", 2031, 13, 3): ("EVEJU", 5.9164),
}
TOLERANCE = 0.020
TARGET_SWEEPS, TARGET_GB, TARGET_DECADE, TARGET_DURATION = 2000, 2, 12, 1.5
QUIET = {"threads": 2, "progress": False}


def routes(target, depart, years, flybys):
    limit = years and f"{years}y"
    burns = {"parking": 200, "capture": CAPTURE[target]}
    return pc.routes(
        "earth", target, depart, max_flybys=flybys, max_duration=limit, **burns, **QUIET
    )


def by_earth(years):
    limit, burns = years and f"{years}y", {"parking": 200, "capture": CAPTURE["jupiter"]}
    bodies = ["earth", "earth", "jupiter"]
    return pc.tours(bodies, (2020, 2029), dsm=True, max_duration=limit, **burns, **QUIET)


def measure(search, arguments, clock):
    """The best tour's route and cost, the time in seconds and in sweeps, and the peak in GB."""
    routes("jupiter", 2011, 5, 1)  # These two compile, or load what was compiled.
    pc.tours(["earth", "jupiter", "saturn"], 1977, step=100, max_duration="6y")
    start = clock()
    best = search(*arguments)[0]
    seconds = clock() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    (sweep,) = taking_turns([functools.partial(mars_grid, 1000, 1)], 9, clock)
    gigabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e9
    return best.route, best.dv_total, seconds, seconds / sweep, gigabytes


def row(name, target, clock, search, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as apart:
        route, cost, seconds, sweeps, peak = apart.submit(
            measure, search, arguments, clock
        ).result()
    figures = f"{route:8}{cost:7.4f}{seconds:9.2f}{sweeps:8.0f}{peak:6.2f}"
    print(f"{name:44}{figures}  {target}".rstrip(), flush=True)
    return cost, seconds


def main(check=False, clock=time.perf_counter):
    """The searches that ended too far above the best known."""
    print(f"{'search':44}route      km/s  seconds  sweeps    GB  target")
    missed, limited = [], {}
    for asked, (route, known) in KNOWN.items():
        name = "{} in {}, {} years, {} flybys".format(*asked).capitalize()
        target = f"{route} {known}, {TARGET_SWEEPS} sweeps, {TARGET_GB} GB"
        cost, limited[asked] = row(name, target, clock, routes, *asked)
        missed += [name] * (not cost <= known + TOLERANCE)
    if check:
        return missed

    decade = "saturn", (2030, 2039), 9, 3
    _, ten = row("Saturn in 2030 to 2039, 9 years, 3 flybys", "", clock, routes, *decade)
    _, one = row("The same in 2034", "", clock, routes, "saturn", 2034, 9, 3)
    print(f"Ten years take {ten / one:.1f} times one (target: {TARGET_DECADE}, in the same memory)")
    _, six = row("Earth-Earth-Jupiter, 2020 to 2029, 6 years", "600 sweeps", clock, by_earth, 6)
    ratios = [six / row("Earth-Earth-Jupiter, no max_duration", "", clock, by_earth, None)[1]]
    for (target, year, _, flybys), seconds in limited.items():
        name = f"{target.capitalize()} in {year}, no max_duration"
        ratios.append(seconds / row(name, "", clock, routes, target, year, None, flybys)[1])
    print(
        f"With max_duration, {min(ratios):.2f} to {max(ratios):.2f} times the same without "
        f"(target: {TARGET_DURATION} at most)"
    )
    return missed


if __name__ == "__main__":
    clock = time.process_time if "--cpu" in sys.argv else time.perf_counter
    if missed := main("--check" in sys.argv, clock):
        sys.exit(f"More than {1000 * TOLERANCE:g} m/s above the best known: {'; '.join(missed)}.")
