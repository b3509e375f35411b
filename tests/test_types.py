"""What a type checker makes of a user's program."""

import subprocess
import sys
from pathlib import Path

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
"""


def test_correct_calls_pass_and_mistakes_do_not(tmp_path):
    program = tmp_path / "program.py"
    program.write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", str(program)]
    checked = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout + checked.stderr
