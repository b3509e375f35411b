"""Seeded problems between planets, small bodies and Earth orbits, and brute force to solve them."""

from dataclasses import dataclass

import numpy as np

import porkchop as pc

AU = 149597870.7
KINDS = ("planets", "small body", "earth orbits")
PLANETS = [("earth", "mars"), ("earth", "venus"), ("mars", "earth"), ("venus", "mercury")]


def small_body(rng):
    raan, argp, M = rng.uniform(0, 360, 3)
    shape = {"a": rng.uniform(0.8, 2.2), "e": rng.uniform(0.05, 0.5), "i": rng.uniform(1, 20)}
    return shape | {"raan": raan, "argp": argp, "M": M}


def as_orbit(elements):
    return pc.Orbit.from_elements(**elements | {"a": elements["a"] * AU}, epoch="2030-01-01")


def as_catalog(rocks, folder):
    lines = [
        f"Rock {n},{','.join(f'{v:.17g}' for v in r.values())},2030-01-01"
        for n, r in enumerate(rocks)
    ]
    path = folder / "rocks.csv"
    path.write_text("\n".join(["name,a,e,i,raan,argp,M,epoch", *lines]) + "\n")
    return pc.read_catalog(path)


@dataclass
class Problem:
    """A sweep's arguments and a question, with each arc's own grid to check the answers by."""

    ends: tuple
    spans: dict
    burns: dict
    max_revs: int
    minimize: str = "dv_total"
    where: dict | None = None

    @classmethod
    def draw(cls, kind, seed):
        rng = np.random.default_rng([KINDS.index(kind), seed])
        start = np.datetime64("2029-01-01") + rng.integers(900)
        spans, burns = {"depart": (start, start + 60), "tof": (30, 1100), "step": (1, 10)}, {}
        if kind == "planets":
            ends = PLANETS[seed % len(PLANETS)]
            burns = {"parking": 200, "capture": (400, 30000)} if rng.random() < 0.5 else {}
        elif kind == "small body":
            ends = "earth", as_orbit(small_body(rng))
        else:
            about = {"center": "earth", "epoch": str(start), "i": 51.6}
            ends = [
                pc.Orbit.from_elements(
                    a=rng.uniform(6750, 7400), nu=rng.uniform(0, 360), raan=n, **about
                )
                for n in (0, rng.uniform(0, 3))
            ]
            spans = {
                "depart": (f"{start}T00:00", f"{start}T03:00"),
                "tof": ("10min", "5h"),
                "step": "4min",
            }
        problem = cls(tuple(ends), spans, burns, max_revs=int(rng.choice([0, 1, 2, 2])))
        problem.minimize = str(rng.choice(["c3", "vinf_arrive", "dv_total", "dv_total", "tof"]))
        problem.where = {}
        for name in rng.choice(["c3", "dla", "vinf_arrive", "transfer_angle"], seed % 3, False):
            values = problem.field(name)[~problem.field("below_surface")]
            problem.where[str(name)] = tuple(np.nanquantile(values, [0.1 * rng.random(), 0.7]))
        return problem

    def __post_init__(self):
        arcs = [{}] + [
            {"revs": revs, "branch": branch}
            for revs in range(1, self.max_revs + 1)
            for branch in ("short-period", "long-period")
        ]
        self.grids = [pc.sweep(*self.ends, **self.spans, **self.burns, **arc) for arc in arcs]

    @property
    def options(self):
        return self.spans | self.burns | {"max_revs": self.max_revs}

    @property
    def question(self):
        return {"minimize": self.minimize, "where": self.where}

    def field(self, name):
        """Indexed by arc, row and column."""
        return np.array([grid[name] for grid in self.grids])

    def within_limits(self):
        allowed = self.field("status") == 0
        for name, (low, high) in self.where.items():
            allowed &= (self.field(name) >= low) & (self.field(name) <= high)
        return allowed

    def costs(self):
        allowed = self.within_limits() & ~self.field("below_surface")
        return np.where(allowed, self.field(self.minimize), np.inf)
