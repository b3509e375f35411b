"""ESA's Cassini2 problem, on one thread, beside fcmaes if that is installed.

python benchmarks/cassini2.py [MOST_SECONDS_FOR_FCMAES] [ITS_RUNS]

The cost is the launch's excess speed, a manoeuvre in each leg and the arrival's excess speed, with
unpowered flybys. The problem, its planets and its best known cost are those of the GTOP database
of ESA's Advanced Concepts Team: https://www.esa.int/gsp/ACT/projects/gtop/cassini2/
"""

import importlib.util
import statistics
import sys
import time

import numpy as np

import porkchop as pc

BEST, WITHIN, TARGET = 8.383, 0.005, 0.1  # km/s; a share of that; and of fcmaes's time.
GOAL = BEST * (1 + WITHIN)
AU, SUN, DAY_ZERO = 149_597_870.66, 132_712_428_000.0, np.datetime64("2000-01-01", "us")
ROUTE = ["earth", "venus", "venus", "earth", "jupiter", "saturn"]
DEPART = DAY_ZERO - np.timedelta64(1000, "D"), DAY_ZERO
FLIGHTS = [(100, 400), (100, 500), (30, 300), (400, 1600), (800, 2200)]
LEAST_RADII = [1.05, 1.05, 1.15, 1.7]
GM_AND_RADIUS = {
    "venus": (324_860, 6052),
    "earth": (398_601.19, 6378),
    "jupiter": (126_700_000, 71_492),
    "saturn": (37_939_519.70883, 60_330),
}
# Cubics in the centuries since 1900, lowest power first: a in au, e, and in degrees the
# inclination, node, argument of periapsis and mean anomaly.
ELEMENTS = {
    "venus": [
        (0.7233316, 0.0, 0.0, 0.0),
        (0.00682069, -4.774e-05, 9.1e-08, 0.0),
        (3.3936305555555557, 0.0010058333333333334, -9.722222222222222e-07, 0.0),
        (75.77964722222222, 0.89985, 0.00041, 0.0),
        (54.38418611111111, 0.5081861111111111, -0.0013863888888888888, 0.0),
        (212.60321944444445, 58517.803875, 0.0012860555555555555, 0.0),
    ],
    "earth": [
        (1.00000023, 0.0, 0.0, 0.0),
        (0.01675104, -4.18e-05, -1.26e-07, 0.0),
        (0.0, 0.0, 0.0, 0.0),
        (0.0, 0.0, 0.0, 0.0),
        (101.22083333333333, 1.719175, 0.0004527777777777778, 3.3333333333333333e-06),
        (358.4758444444444, 35999.04975, -0.00015027777777777777, -3.3333333333333333e-06),
    ],
    "jupiter": [
        (5.202561, 0.0, 0.0, 0.0),
        (0.04833475, 0.00016418, -4.676e-07, -1.7e-09),
        (1.308736111111111, -0.005696111111111111, 3.888888888888889e-06, 0.0),
        (99.44338611111111, 1.01053, 0.00035222222222222225, -8.511111111111111e-06),
        (273.27754166666665, 0.5994316666666667, 0.00070405, 5.077777777777778e-06),
        (225.3283277777778, 3034.692023888889, -0.0007215888888888889, 1.7844444444444444e-06),
    ],
    "saturn": [
        (9.554747, 0.0, 0.0, 0.0),
        (0.05589232, -0.0003455, -7.28e-07, 7.4e-10),
        (2.4925194444444445, -0.003918888888888889, -1.5488888888888888e-05, 4.444444444444445e-08),
        (112.79038888888888, 0.8731951388888889, -0.00015218055555555555, -5.305555555555556e-06),
        (338.30777222222224, 1.0852206944444445, 0.0009785416666666666, 9.916666666666666e-06),
        (175.46621666666667, 1221.5514677777778, -0.0005018194444444445, -5.194444444444445e-06),
    ],
}


class Planet:
    """A body of the user's own, with its own GM and radius."""

    center, mu = "sun", SUN

    def __init__(self, name):
        self.name, (self.gm, self.radius) = name, GM_AND_RADIUS[name]

    def state(self, dates):
        centuries = 1 + (np.asarray(dates, "M8[us]") - DAY_ZERO) / np.timedelta64(36525, "D")
        cubics = np.transpose(ELEMENTS[self.name])
        a, e, i, node, argp, mean = np.polynomial.polynomial.polyval(centuries, cubics)
        nu = pc.twobody.true_anomaly(M=mean, e=e)
        return pc.twobody.to_state(a=a * AU, e=e, i=i, raan=node, argp=argp, nu=nu, mu=SUN)


def ours():
    planets = {name: Planet(name) for name in ROUTE}
    bodies = [planets[name] for name in ROUTE]
    lowest = {n: (radii - 1) * bodies[n].radius for n, radii in enumerate(LEAST_RADII, 1)}
    limits = {"max_flyby_dv": 0, "min_altitude": lowest, "where": {"vinf_depart": (3, 5)}}
    return pc.tours(bodies, DEPART, FLIGHTS, dsm=True, **limits, threads=1, progress=False)[0]


def theirs(most_seconds):
    """The cost that fcmaes's coordinated retry reaches, and its time. It runs in this process."""
    from fcmaes import advretry, astro, optimizer

    problem, start = astro.Cassini2(), time.process_time()
    store = advretry.Store(problem.fun, problem.bounds, 50, num_retries=6000)
    minimize, more = optimizer.de_cma(1500, stop_fitness=GOAL).minimize, store.get_runs_compare_incr
    store.get_runs_compare_incr = lambda n: time.process_time() - start < most_seconds and more(n)
    advretry._retry_loop(0, [np.random.default_rng()], store, minimize, 25.0, GOAL)
    return store.get_y_best(), time.process_time() - start


def main(most_seconds=1000, runs=3):
    print(ours())  # Compiles.
    costs, times = [], []
    for _ in range(5):
        start = time.process_time()
        costs.append(ours().dv_total)
        times.append(time.process_time() - start)
    seconds = statistics.median(times)
    print(f"\nThe best known is {BEST} km/s, and the goal {GOAL:.3f}. Times are the processor's.")
    print(f"porkchop: {min(costs):.4f} to {max(costs):.4f} km/s in {seconds:.2f} s")
    if importlib.util.find_spec("fcmaes") is None:
        print("fcmaes is not installed: pip install fcmaes")
    else:
        peer = []
        for _ in range(int(runs)):
            cost, took = theirs(most_seconds)
            print(f"fcmaes: {cost:.4f} km/s in {took:.1f} s{', and gave up' * (cost > GOAL)}")
            peer.append(took)
        print(f"Ours is {seconds / statistics.median(peer):.3f} of its median (target: {TARGET})")
    return max(costs) <= GOAL


if __name__ == "__main__":
    sys.exit(0 if main(*map(float, sys.argv[1:])) else "The goal was missed.")
