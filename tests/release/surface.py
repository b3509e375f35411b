"""Read the public surface of the porkchop that is installed: the names that its manual lists."""

import inspect
import json
import re
from pathlib import Path

import porkchop as pc
import porkchop_kernels
from tests.release import program
from tests.release.program import catalog, command

MODULES = {"pc": pc, "pc.twobody": pc.twobody, "pc.plots": pc.plots, "kernels": porkchop_kernels}

TABLE = """fields columns kind title minimize notes summary best() unit() to_text() to_dict() save()
    to_pandas() plot()"""
MEMBERS = {
    "grid": f"""{program.QUANTITIES} quantities shape depart arrive tof_axis origin target status
        mask where() best() best_per_type() launch_period() plot() explore() save() to_xarray()
        to_pandas()""",
    "loaded": "provenance",
    "explorer": "figure ax grid transfer",
    "transfer": f"{program.QUANTITIES} {program.ARC} orbit to_dict() save() plot()",
    "period": f"{TABLE} worst opens closes arrival",
    "period row": f"{program.BRIEF} day on_edge",
    "windows": f"{TABLE} opportunities",
    "windows row": f"{program.BRIEF} opportunity on_edge",
    "survey": f"{TABLE} objects infeasible skipped",
    "survey row": f"{program.BRIEF} rank on_edge H",
    "tours": f"{TABLE} step tof_spans cost_map()",
    "cost map": "depart duration arrive dv_total",
    "tour": f"{program.TOUR} legs flybys stays plot() save() to_dict() to_pandas()",
    "flyby": program.FLYBY,
    "stay": program.STAY,
    "body": "name center sources span state()",
    "catalog": "names source columns skipped elements where() body() find()",
    "orbit": f"{program.ORBIT} state() from_elements() from_state()",
    "lambert": "v1 v2 status revs branch iterations",
    "gauss": "ratio m l",
}

MARS = "earth mars --depart 2026-09-01 2027-01-29 --tof 100 500 --step 5"
COMMANDS = {
    "plot": f"{MARS} --per-type --launch-period 5 --where c3=:30 -o plot.png",
    "sweep": f"{MARS} --per-type --launch-period 5 --fixed-arrival --where c3=:30 -o sweep.csv",
    "transfer": "earth mars 2026-10-31 2027-08-20 -o transfer.csv",
    "windows": f"{MARS} -o windows.csv",
    "survey": "earth rocks.csv --depart 2026 2026 --tof 60 540 --step 20 -o survey.csv",
    "tour": "earth venus mars earth --dates 2026-08-01,2027-01-01,2027-08-01..2028-08-01,2029-05-01"
    " -o tour.csv",
    "tours": "earth jupiter saturn --depart 1977 1977 --tof 400 1000 --tof 500 1500 --step 20"
    " -o tours.csv",
    "bodies": "",
    "bodies rocks.csv": "",
}


def examples():
    """A result of each kind in `MEMBERS`."""
    grid, rocks, trips = program.mars(), pc.read_catalog(catalog()), program.round_trips()
    grid.save("grid.npz")
    tables = {
        "period": grid.launch_period(5),
        "windows": pc.windows("earth", "mars", 2026, (100, 500), step=10),
        "survey": pc.survey("earth", rocks, 2026, tof=(60, 540), step=20),
    }
    tour = pc.tour(*program.VOYAGER)
    return {
        **tables,
        **{f"{name} row": table[0] for name, table in tables.items()},
        "grid": grid,
        "loaded": pc.load("grid.npz"),
        "explorer": grid.explore(show=False),
        "transfer": grid.best(),
        "tours": trips,
        "cost map": trips.cost_map(),
        "tour": tour,
        "flyby": tour.flybys[0],
        "stay": trips[0].stays[0],
        "body": pc.body("mars"),
        "catalog": rocks,
        "orbit": rocks.body(0),
        "lambert": pc.lambert(program.R1, program.R2, 3600, program.MU),
        "gauss": pc.lambert([1, 0, 0], [1, 0.3, 0], 0.3, 1, method="gauss"),
    }


def parameters(function):
    """Each as in a `def`, but with its kind in front and no annotation."""
    found = inspect.signature(getattr(function, "py_func", function)).parameters.values()
    marks = {"POSITIONAL_ONLY": "/", "KEYWORD_ONLY": "keyword ", "POSITIONAL_OR_KEYWORD": ""}
    return [marks.get(p.kind.name, "") + str(p.replace(annotation=p.empty)) for p in found]


def keys(value, path=""):
    """The path of every key in some JSON, such as `rows[].c3`."""
    if isinstance(value, list):
        return set().union(*(keys(item, f"{path}[]") for item in value))
    if isinstance(value, dict):
        paths = {f"{path}.{key}".lstrip("."): item for key, item in value.items()}
        return set(paths).union(*(keys(item, name) for name, item in paths.items()))
    return set()


def outputs(results):
    """The JSON keys and CSV headings of each result and command."""

    def header(path):
        return Path(path).read_text(encoding="utf-8").splitlines()[0].split(",")

    found = {"provenance": sorted(keys(results["loaded"].provenance))}
    for name in "grid", "transfer", "period", "windows", "survey", "tour", "tours":
        results[name].save("result.csv")
        found[f"{name}.csv"] = header("result.csv")
        if name != "grid":
            found[f"{name}.to_dict()"] = sorted(keys(results[name].to_dict()))
    catalog()
    for name, line in COMMANDS.items():
        found[f"{name} --json"] = sorted(keys(json.loads(command(f"{name} {line} --json"))))
        if line.endswith(f"-o {name}.csv"):
            found[f"{name} -o"] = header(f"{name}.csv")
    return found


def flags(name):
    """Those in a command's help; for "", the program's own."""
    lines = re.findall(r"^  ((?:-\w, )?--[\w-]+(?:[,/ ]+--[\w-]+)*)", command(f"{name} -h"), re.M)
    return sorted(re.findall(r"-[\w-]+", " ".join(lines)))
