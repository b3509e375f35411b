"""A user's program: only the documented API and commands, with its results as plain data.

Error wording and the notes under tables are left out, since they are free to improve.
"""

import contextlib
import csv
import io
import json
from pathlib import Path

import numpy as np

import porkchop as pc
from porkchop.cli import main

MU = 398600.4418
R1, R2, V1 = [5000.0, 10000.0, 2100.0], [-14600.0, 2500.0, 7000.0], [-5.0, 1.9, 3.2]
AUTUMN = "2026-09-01", "2027-01-29"
VOYAGER = ["earth", "jupiter", "saturn"], ["1977-08-20", "1979-07-09", "1981-08-26"]
BURNS = {"parking": 200, "capture": (400, 33000)}
QUANTITIES = """c3 vinf_depart vinf_arrive tof dv_depart dv_arrive dv_total entry_speed dla rla daa
    raa type revs long_period transfer_angle closest_distance below_surface earth_distance
    sun_earth_angle phase_angle"""
BRIEF = "depart arrive c3 vinf_arrive dv_total dla type"
ARC = """origin target center depart arrive r1 v1 r2 v2 origin_velocity target_velocity
    impulse_depart impulse_arrive branch edge status"""
TOUR = """bodies dates depart arrive duration c3 vinf_depart dla rla vinf_arrive dv_depart
    dv_flybys dv_stays dv_arrive dv_total feasible edge"""
FLYBY = "body date vinf_in vinf_out turn_angle radius altitude dv min_altitude clears"
STAY = "body arrive depart duration vinf_in vinf_out dv_arrive dv_depart dv"
ORBIT = "a e i raan argp q p period tp epoch r v nu M argument_of_latitude name center mu"


def plain(value):
    """`value` as JSON holds it, with dates to the millisecond and None for NaN."""
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind == "M":
            value = np.datetime_as_string(value, "ms")
        return plain(np.asarray(value).tolist())
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if value != value else value


def read(result, names=BRIEF):
    return {name: getattr(result, name) for name in names.split()}


def columns(table, names=BRIEF):
    return {name: table[name] for name in names.split()}


def printed(table):
    """The title, the headings and the rows."""
    return table.to_text().splitlines()[: 4 + len(table)]


def command(line):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main(line.split()) == 0
    return output.getvalue()


def catalog():
    """Write 24 made-up near-Earth asteroids to the current folder, and return the file's name."""
    rows = [
        f"rock {k},{1.05 + k * 7 % 24 / 40:.3f},{0.1 + k * 5 % 24 / 80:.4f},{1 + k % 9},"
        f"{k * 47 % 360},{k * 101 % 360},{k * 163 % 360},2026-01-01,{17 + k % 7}\n"
        for k in range(24)
    ]
    Path("rocks.csv").write_text("name,a,e,i,raan,argp,M,epoch,H\n" + "".join(rows))
    return "rocks.csv"


def mars(**options):
    return pc.sweep("earth", "mars", AUTUMN, tof=(100, 500), step=5, **options)


def round_trips():
    return pc.tours(
        ["earth", "mars", "earth"],
        (2026, 2028),
        [(150, 350), (150, 350)],
        step=10,
        stay=(300, 600),
        stay_orbit=(400, 33000),
        parking=200,
        capture="flyby",
    )


def sweeps():
    grids = {
        "arrival": pc.sweep("earth", "mars", AUTUMN, ("2027-01-01", "2028-01-01"), shape=(31, 41)),
        "tof": mars(**BURNS),
        "year": pc.sweep("earth", "mars", 2026),
        "retrograde": mars(prograde=False, capture="flyby"),
        "one revolution": pc.sweep(
            "earth", "mars", AUTUMN, tof=(600, 900), step=10, revs=1, branch="long-period"
        ),
    }
    for name, grid in grids.items():
        yield name, [grid.shape, grid.depart[[0, -1]], grid.mask.sum(), np.nanmedian(grid.c3)]
        yield f"{name}, best", read(grid.best())
        yield f"{name}, types", {int(k): read(arc) for k, arc in grid.best_per_type().items()}
    grid = grids["tof"]
    limited = grid.where(dla=(-20, 20), c3=(None, 20), arrive=("2027-06-01", "2027-09-01"))
    yield "where", [limited.mask.sum(), read(limited.best("vinf_arrive"))]
    yield "one type", read(grid.best("c3", type=1))
    yield "cell", read(grid[12, 40], f"{QUANTITIES} {ARC}")
    yield "statuses", np.bincount(grids["arrival"].status.ravel())
    yield "text", str(grid.best()).splitlines()
    venus = pc.sweep("earth", "venus", AUTUMN, tof=(100, 700), step=10, max_revs=1)
    cheap = venus.dv_total < 40  # The release chose some dearer arcs that pass through the Sun.
    yield "max_revs", [(venus.revs[cheap] == 1).sum(), read(venus.best("dv_total"))]


def transfers():
    arc = pc.transfer("earth", "mars", "2020-07-30T11:50", "2021-02-18T20:48", **BURNS)
    yield "mars 2020", [read(arc, f"{QUANTITIES} {ARC}"), str(arc).splitlines()]
    yield "its orbit", read(arc.orbit, "a e i raan argp epoch")
    arc = pc.transfer("earth", "venus", "2026-07-01", tof="3y", revs=2, branch="long-period")
    yield "two revolutions", read(arc, f"{BRIEF} branch revs")
    low = pc.Orbit.from_elements(a=6778, i=0.5, epoch="2030-01-01", center="earth")
    yield "to the moon", read(pc.transfer(low, "moon", "2030-01-01", tof=4), "v1 v2 dv_total")
    yield "state", pc.body("mars").state("2026-10-31")


def searches():
    for arrival in "free", "fixed":
        period = mars().launch_period(7, arrival=arrival)
        yield arrival, [columns(period), read(period, "worst opens closes"), printed(period)]
    found = pc.windows("earth", "mars", (2026, 2031), (100, 500), step=5, where={"c3": (0, 30)})
    yield "windows", [columns(found, f"{BRIEF} opportunity on_edge"), printed(found)]
    yield "best windows", columns(found.best(by="opportunity"))
    yield "default windows", columns(pc.windows("earth", "mars", (2026, 2028)).best(by="type"))
    bright = pc.read_catalog(catalog()).where(H=(None, 19))
    yield "catalog", [list(bright.names), bright["q"], bright.find("rock 7")]
    ranked = pc.survey("earth", bright, 2026, tof=(60, 540), step=10, where={"c3": (None, 25)})
    yield "survey", [columns(ranked, f"{BRIEF} rank target H"), printed(ranked)]
    yield "survey's counts", read(ranked, "objects infeasible skipped")


def tours():
    def whole(tour):
        parts = [read(flyby, FLYBY) for flyby in tour.flybys]
        parts += [read(stay, STAY) for stay in tour.stays]
        return [read(tour, TOUR), parts, [leg.v1 for leg in tour.legs]]

    voyager = pc.tour(*VOYAGER, parking=200)
    yield "voyager", [whole(voyager), str(voyager).splitlines()]
    spans = [(400, 1000), (500, 1500)]
    limits = {"max_c3": 110, "max_flyby_dv": 0.5, "max_vinf_arrive": 12, "max_duration": "5y"}
    for name, table in {
        "giants": pc.tours(VOYAGER[0], (1976, 1978), spans, step=20),
        "limits": pc.tours(VOYAGER[0], (1976, 1978), spans, step=20, min_altitude=3e5, **limits),
        "stays": round_trips(),
    }.items():
        yield name, [columns(table, "depart arrive dv_total"), whole(table[0]), printed(table)]


def exports():
    def rows(path):
        def parsed(text):
            with contextlib.suppress(ValueError):
                return float(text)
            return text

        with Path(path).open(encoding="utf-8", newline="") as file:
            return [{key: parsed(text) for key, text in r.items()} for r in csv.DictReader(file)]

    grid = pc.sweep("earth", "mars", AUTUMN, ("2027-01-01", "2027-09-01"), shape=(2, 2))
    grid.where(c3=(None, 100)).save("grid.csv", quantities=["c3", "tof"])
    grid.save("grid.npz")
    grid.best().save("best.csv")
    grid.best().save("best.json")
    yield "csv", [rows("grid.csv"), rows("best.csv")]
    yield "json", json.loads(Path("best.json").read_text(encoding="utf-8"))
    yield "npz", read(pc.load("grid.npz"))


def commands():
    def arc(row):
        return {name: row[name] for name in BRIEF.split()}

    transfer = "transfer earth mars 2026-10-31 2027-08-20 --parking 200 --capture 400 33000"
    yield "transfer", [command(transfer).splitlines(), json.loads(command(f"{transfer} --json"))]
    sweep = "sweep earth mars 2026 --where dla=-20:20 --where type=II --json"
    yield "sweep", arc(json.loads(command(sweep)))
    for line in (
        "windows earth venus --depart 2026 2029 --tof 80 300 --step 5 --best",
        f"survey earth {catalog()} --depart 2026 2026 --tof 60 540 --step 10 --filter H=:18",
    ):
        yield line.split()[0], [arc(row) for row in json.loads(command(f"{line} --json"))["rows"]]


def two_body():
    for method in None, "lagrange", "gedeon":
        yield f"lambert, {method}", read(pc.lambert(R1, R2, 3600, MU, method=method), "v1 v2")
    yield "batch", read(pc.lambert(R1, R2, [3600, -1], MU, prograde=False), "v1 status")
    yield "all", [read(arc, "v1 revs branch") for arc in pc.lambert_all(R1, R2, 40000, MU)]
    yield "propagate", pc.propagate(R1, V1, 5000, MU, stm=True)
    orbit = pc.Orbit.from_state(R1, V1, "2030-01-01", center="earth")
    yield "orbit", [read(orbit, ORBIT), orbit.state("2030-01-02")]
    yield "statuses", {status.name: int(status) for status in pc.Status}
    yield from two_body_functions().items()


def two_body_functions():
    tb = pc.twobody
    return {
        "triangle": tb.triangle(R1, R2),
        "parabolic_time": tb.parabolic_time(R1, R2, MU),
        "minimum_energy": tb.minimum_energy(R1, R2, MU),
        "ellipses": tb.ellipses(R1, R2, 20000, MU),
        "most_revs": tb.most_revs(R1, R2, 90000, MU),
        "least_time": tb.least_time(R1, R2, 2, MU),
        "f_and_g": tb.f_and_g(R1, V1, MU, dt=900),
        "eccentric_anomaly": tb.eccentric_anomaly(e=0.4, M=1),
        "true_anomaly": tb.true_anomaly(e=1.4, M=1),
        "mean_anomaly": tb.mean_anomaly(e=0.4, nu=1),
        "to_elements": tb.to_elements(R1, V1, MU),
        "to_state": tb.to_state(a=9000, e=0.2, i=0.5, raan=1, argp=2, nu=3, mu=MU),
        "hohmann": tb.hohmann(6778, 42164, MU, 0.3),
        "synodic_period": tb.synodic_period(365.25, 687),
        "apply_impulse": tb.apply_impulse(R1, V1, [0.1, 0.2, 0.3], MU),
        "apse_rotation_impulse": tb.apse_rotation_impulse(a=9000, e=0.2, angle=0.4, mu=MU),
    }


def refined():
    """Only the costs: a minimum is flat, so its dates depend on where an optimiser stops."""
    yield "best", mars().best("c3", refine=True).c3
    yield "types", [arc.dv_total for arc in mars(**BURNS).best_per_type(refine=True).values()]
    yield "windows", pc.windows("earth", "mars", 2028, (100, 500), step=5, refine=True).best().c3


PARTS = sweeps, transfers, searches, tours, exports, commands, two_body, refined
