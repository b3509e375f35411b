"""What a type checker makes of a user's program."""

import inspect
import subprocess
import sys
from pathlib import Path
from typing import Any

import porkchop as pc

ROOT = Path(__file__).parent.parent

# The checker reports an `ignore` that it does not need, so each marks a line that must be refused.
PROGRAM = """
import datetime
from pathlib import Path
from typing import assert_type

import astropy.units as u
import numpy as np
from numpy.typing import NDArray

import porkchop as pc
from porkchop_kernels import solve_lambert

Floats = NDArray[np.float64]

assert_type(pc.__version__, str)
names: list[str] = pc.__all__
pc.swep  # type: ignore[attr-defined]
pc.twobody.homann  # type: ignore[attr-defined]
pc.plots.plot_panel  # type: ignore[attr-defined]

arc = pc.lambert([7000, 0, 0], (0.0, 9e3, 0.0), "2h", "earth", 0, "long-period", method="gauss")
assert_type(arc.v1, Floats)
print(arc.status is pc.Status.OK, arc.status.name, range(arc.revs), arc.branch.upper())
arcs = pc.lambert(np.eye(3), [[0, 1, 1]] * 3, np.arange(1, 4), 1, [0, 0, 1], prograde=[True] * 3)
print(arcs.status.shape, [pc.Status(code) for code in arcs.status], arcs.iterations.max())
print(arcs.v1[arcs.status == pc.Status.OK], (arcs.branch == "long-period").any())
pc.lambert([1, 0, 0] * u.km, [0, 1, 0] * u.km, datetime.timedelta(hours=1), np.float32(1))
pc.lambert([1, 0, 0], [0, 1, 0], 1, 1, branch="long")  # type: ignore[arg-type]
pc.lambert([1, 0, 0], [0, 1, 0], 1, 1, method="izzo")  # type: ignore[arg-type]
pc.lambert("earth", [0, 1, 0], 1, 1)  # type: ignore[arg-type]

assert_type(pc.propagate([1, 0, 0], [0, 1, 0], ["1h", 5], 1), tuple[Floats, Floats])
r, v, matrix = pc.propagate([1, 0, 0], [0, 1, 0], 5, 1, stm=True)

one: pc.twobody.Hohmann = pc.twobody.hohmann(6678, 42164, "earth")
speed: float = one.dv1 + one.dv2
print(round(one.tof / 86400, 1), round(2 * one.dv1), max(one.dv1, one.dv2), abs(-one.dv1) > 1)
many = pc.twobody.hohmann(6678, np.linspace(7e3, 5e4), 398600.0)
speeds: Floats = many.dv1
print((many.dv1 + many.dv2).argmin(), many.tof[0], (many.tof > 5).any())
text: str = one.dv1  # type: ignore[assignment]
one.dv3  # type: ignore[attr-defined]
pc.twobody.to_state(a=7000, nu=pc.twobody.true_anomaly(e=0.1, M=[0, 90]), mu="earth")

orbit = pc.Orbit.from_elements(a=8000 * u.km, e=np.float64(0.1), epoch="2030-01-01", center=399)
assert_type(orbit.tp, np.datetime64)
assert_type(orbit.state(["2030-01-02", datetime.date(2030, 1, 3)]), tuple[Floats, Floats])
pc.Orbit.from_state(r, v, orbit.epoch, mu="earth")
pc.Orbit.from_elements(a=[1, 2])  # type: ignore[arg-type]
assert_type(pc.body(orbit), pc.Body)
pc.body(Path("NEA.txt"), 433, ephemeris=["a.bsp", Path("b.bsp")])

catalog = pc.read_catalog("NEA.txt").where(H=(None, 22), pdes={1, 433}, tp=2027, neo=True)
assert_type(catalog[catalog["H"] < 20][:5], pc.Catalog)
assert_type(catalog[catalog["H"].argmin()], pc.Orbit)

grid = pc.sweep("earth", orbit, (2026, 2027), tof=(100, "2y"), step=("12h", None), capture="flyby")
grid = pc.sweep("earth", 499, 2028, max_revs=1, minimize="c3", where={"type": "IV", "c3": (0, 20)})
pc.sweep("earth", "mars", np.arange("2026", "2027", dtype="M8[D]"), parking=2 * u.km)
pc.sweep("earth", "mars", 2026, revs=1, branch="short")  # type: ignore[arg-type]
pc.sweep("earth", "mars", 2026, capture="orbit")  # type: ignore[arg-type]
assert_type(grid.c3, Floats)
assert_type(grid.type, NDArray[np.int16])
assert_type(grid.below_surface & grid.mask, NDArray[np.bool_])
grid.c33  # type: ignore[attr-defined]
grid.plot("dla", lines={"tof": [200, 300]}, levels=8, cmap="magma", period=21).set_title("Mars")
grid.plot(colour="red")  # type: ignore[call-arg]
assert_type(grid.explore(show=False), pc.plots.Explorer)

best = grid.where(dla=(-28.5, 28.5), revs={0, 1}, depart=("2028-03-01", None)).best(type="II")
assert_type(best, pc.Transfer)
assert_type(best.c3, float)
assert_type(grid[0, -1].revs, int)
assert_type(pc.transfer("earth", "mars", "2026-10-31", tof=290, capture=(400, 33000)).v1, Floats)
best.c33  # type: ignore[attr-defined]
best.plot(colour="red")  # type: ignore[call-arg]

assert_type(grid.launch_period(21, arrival="fixed").worst, float)
assert_type(grid.launch_period()[0].day, int)
grid.launch_period(arrival="fix")  # type: ignore[arg-type]
table = pc.windows("earth", "mars", (2026, 2045), refine=True)
assert_type(table.best(by="opportunity")[:3], pc.Windows)
assert_type([row.opportunity for row in table], list[int])
table.worst  # type: ignore[attr-defined]
table.plot(colour="red")  # type: ignore[call-arg]
assert_type(pc.survey("earth", catalog, 2030, capture="flyby").best(), pc.RankedTransfer)

found = pc.tours(["earth", "venus", orbit], 2029, [(100, 400), None], where={"dla": (-28.5, 28.5)})
assert_type(found, pc.Tours)
assert_type(found[0].flybys[0].altitude, float)
assert_type(found.best().legs[0], pc.Transfer)
assert_type(found.cost_map(), pc.CostMap)
found[0].dv_totl  # type: ignore[attr-defined]
"""


def test_correct_calls_pass_and_mistakes_do_not(tmp_path):
    program = tmp_path / "program.py"
    program.write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", str(program)]
    checked = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout + checked.stderr


def public_callables():
    for module in (pc, pc.twobody, pc.plots):
        for each in (getattr(module, name) for name in module.__all__):
            if inspect.isfunction(each):
                yield each
            elif inspect.isclass(each):
                members = inspect.getmembers_static(each)
                public = (member for name, member in members if not name.startswith("_"))
                functions = (getattr(m, "fget", getattr(m, "__func__", m)) for m in public)
                yield from (f for f in functions if inspect.isfunction(f))


def test_no_public_parameter_or_result_is_untyped():
    ours = [f for f in public_callables() if f.__module__.startswith("porkchop")]
    untyped = [
        f"{function.__qualname__}: {name}"
        for function in ours
        for name, kind in function.__annotations__.items()
        if kind in (Any, "Any")
    ]
    assert len(ours) > 100 and untyped == []
