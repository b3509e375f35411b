"""A screened search gives the exhaustive one's cells and bits, and its bounds are bounds."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import porkchop as pc
from porkchop.model.formula import Formula
from porkchop.model.request import Request
from porkchop.model.spans import build_lattice
from porkchop.search import minimise, screen
from porkchop.search.minimise import Search
from porkchop_kernels.grid.rules import Burn, burn_cost
from tests.searches.margins import bounded, draw, shares_used, solved
from tests.searches.problems import AU, as_catalog, as_orbit, small_body

EPOCH = "2030-01-01"
YEARS = {"depart": ("2030-01-01", "2031-06-01"), "tof": (5, 800), "step": (9, 5)}
HOURS = {"depart": (f"{EPOCH}T00:00", f"{EPOCH}T04:00"), "tof": ("3min", "6h"), "step": "3min"}
OBJECTIVES = [
    "dv_total", "dv_total", "c3", "vinf_arrive", "dv_depart", "dv_arrive", "tof",
    "dv_total + tof / 500", "sqrt(c3 - 12) + max(vinf_arrive, 4) ** 2", "c3 - tof / 50",
]  # fmt: skip
LIMITED = ["c3", "dla", "vinf_arrive", "tof", "dv_total", "transfer_angle", "type"]


def orbit(rng, **elements):
    angles = dict(zip(("raan", "argp"), rng.uniform(0, 360, 2), strict=True))
    return pc.Orbit.from_elements(**{"epoch": EPOCH, "nu": -40, **angles, **elements})


def ends_of(kind, rng):
    """Two bodies, their spans, and any options that suit them."""
    burns = {"parking": 200} if rng.random() < 0.5 else {}
    if kind == "planets":
        target = str(rng.choice(["mercury", "venus", "mars", "jupiter"]))
        capture = [None, "flyby", (400, 30000)][rng.integers(3)]
        return ("earth", target), YEARS | burns | {"capture": capture}
    if kind == "launcher":
        rocket = [([0, 40], [6000, 200]), ([14, 20, 60], [900, 900, 100]), "atlas v 551"]
        return ("earth", "mars"), YEARS | {"launcher": rocket[rng.integers(3)], "isp": 320}
    if kind == "arrival dates":
        dates = {"arrive": ("2030-03-01", "2032-06-01"), "tof": None}
        return ("earth", "venus"), YEARS | burns | dates | {"prograde": bool(rng.integers(3))}
    if kind == "return":
        return ("earth", "earth"), YEARS | burns | {"tof": (370, 1100)}
    if kind == "asteroid":
        return ("earth", as_orbit(small_body(rng))), YEARS | burns
    if kind == "comet":
        e, q = rng.choice([0.97, 0.9999, 1.2, 4]), AU * rng.choice([0.02, 0.5, 3])
        return ("earth", orbit(rng, a=q / (1 - e), e=e, i=rng.uniform(0, 180))), YEARS | burns
    if kind == "circles":  # Every opportunity is as good as the last, and the best is on the ridge.
        return [orbit(rng, a=a * AU, e=0, i=0) for a in (1, rng.uniform(0.5, 2))], YEARS
    about = {"center": "earth", "i": 51.6, "raan": 0}
    return [orbit(rng, a=rng.uniform(6750, a), **about) for a in (7000, 9000)], HOURS


KINDS = "planets,launcher,arrival dates,return,asteroid,comet,circles,earth orbits".split(",")  # noqa: SIM905


def ask(kind, seed):
    rng = np.random.default_rng([KINDS.index(kind), seed])
    ends, options = ends_of(kind, rng)
    options = options | {"max_revs": int(seed % 8 == 7)}
    grid, where = pc.sweep(*ends, **options), {}
    for name in map(str, rng.choice(LIMITED, seed % 3, replace=False)):
        low, high = np.nanquantile(grid[name], [rng.choice([0, 0.02, 0.3]), rng.uniform(0.35, 0.8)])
        where[name] = int(rng.integers(1, 3)) if name == "type" else (low, high)
    masses = ["launch_mass", "delivered_mass"]
    minimize = None if kind == "launcher" else str(rng.choice(OBJECTIVES))
    maximize = str(rng.choice(masses)) if kind == "launcher" else None
    return ends, options | {"where": where, "minimize": minimize, "maximize": maximize}


@pytest.fixture(autouse=True)
def quiet():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pc.PorkchopWarning)
        yield


@pytest.fixture
def both_ways(monkeypatch):
    """A call's result or error, unscreened and screened; and whether the screen settled a tile."""

    def run(call):
        answers, settled = [], []

        def watched(*arguments):
            settled.append(found := screen.screen(*arguments))
            return found

        monkeypatch.setattr(minimise, "screen", watched)
        monkeypatch.setattr(screen, "FEW_RUNS", 50)
        monkeypatch.setattr(screen, "MOST_CELLS", 6000)
        for least in (np.inf, 0):
            monkeypatch.setattr(screen, "LEAST_CELLS", least)
            try:
                answers.append(call())
            except pc.PorkchopError as error:
                answers.append(str(error))
        return *answers, any(settled)

    return run


@pytest.mark.parametrize("kind", KINDS)
def test_each_group_has_the_exhaustive_winner(kind, both_ways):
    screened = 0
    for seed in range(16):
        (origin, target), options = ask(kind, seed)
        request = Request.read({"origin": origin, "target": target, "revs": None, **options})
        lattice = build_lattice(request.bodies, request.depart, request.second, request.spacing)
        search = Search(request.mission, lattice, request.bodies)
        for groups in (None, search.each_row // 7, search.each_row):
            for question in (request.question, request.question.each_type):
                full, quick, settled = both_ways(lambda: search.best(question, groups))  # noqa: B023
                for theirs, ours in zip(full, quick, strict=True):
                    assert_array_equal(ours, theirs, f"seed {seed}")
                screened += settled
    assert screened > 25


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "arrival dates"])
def test_windows_are_the_same(kind, both_ways):
    screened = 0
    for seed in range(8):
        ends, options = ask(kind, seed)
        full, quick, settled = both_ways(lambda: pc.windows(*ends, **options).to_dict())  # noqa: B023
        assert quick == full, seed
        screened += settled
    assert screened


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"parking": 200, "where": {"dla": (-20, 20)}},
        {"minimize": "c3", "where": {"vinf_arrive": (None, 5), "type": "II"}},
        {"launcher": "atlas v 551", "isp": 320},
        {"minimize": "dv_total + tof / 100", "tof": None, "step": None},
        {"where": {"sun_earth_angle": (60, None)}, "capture": "flyby"},
    ],
    ids=str,
)
def test_surveys_are_the_same(options, both_ways, tmp_path):
    rng = np.random.default_rng(5)
    catalog = as_catalog([small_body(rng) for _ in range(60)], tmp_path)
    full, quick, settled = both_ways(
        lambda: pc.survey("earth", catalog, **YEARS | options).to_dict()
    )
    assert settled, quick
    assert quick == full


@pytest.mark.parametrize(
    "options",
    [
        {"assign": {"miss": "tof - 250", "sq": "miss**2"}, "where": {"sq": (None, 36)}},
        {"assign": {"miss": "c3 - 20"}, "minimize": "miss**2"},
        {"assign": {"a": "c3 - 20", "b": "vinf_arrive - 4"}, "minimize": "hypot(a, b)"},
        {"assign": {"a": "log(c3 / 20)", "b": "a + 0"}, "minimize": "b * tof"},
        {"assign": {"a": "c3 / 20"}, "minimize": "a**2 * tof"},
    ],
    ids=str,
)
def test_a_formula_may_read_another_that_is_negative(options, both_ways):
    full, quick, _ = both_ways(lambda: pc.windows("earth", "mars", **YEARS, **options).to_dict())
    assert full["rows"]
    assert quick == full


@pytest.mark.parametrize("objective", ["c3", "dv_total"])
def test_of_equal_cells_the_earliest_wins(objective, both_ways):
    """Each departure and each arrival is there many times over."""
    grid = pc.sweep("earth", "mars", 2026, shape=(40, 40))
    rows, targets = (
        np.tile(grid.lattice.rows, (3, 1)),
        np.tile(grid.lattice.targets, 5).reshape(7, 5, -1),
    )
    targets = targets.transpose(0, 2, 1).reshape(7, -1).copy()
    lattice = replace(grid.lattice, targets=targets, rows=rows * [1, 5], width=200)
    question = grid.question.asking(grid.mission, objective)
    full, quick, settled = both_ways(lambda: Search(grid.mission, lattice).best(question))
    row, column = np.unravel_index(np.nanargmin(grid[objective]), grid.shape)
    assert settled, quick
    assert (quick.row, quick.column, quick.cost) == (row, 5 * column, full.cost)


@pytest.mark.parametrize("seed", range(4))
def test_under_half_of_the_margin_is_used(seed):
    used = shares_used(*draw(np.random.default_rng(seed), 30_000))
    assert len(used) > 20_000
    assert 0.05 < used.max() < 0.5


@pytest.mark.parametrize("seed", range(4))
def test_no_bound_or_sieve_loses_an_arc_under_its_bar(seed):
    rng = np.random.default_rng(seed)
    origins, targets, rules = draw(rng, 30_000)
    arcs, speed = solved(origins, targets, rules)[2], np.median(np.abs(origins[4:]))
    # With its excess along the chord or out of the plane, an arc costs just what the sieve says.
    u1, u2 = (end[1:4] / np.linalg.norm(end[1:4], axis=0) for end in (origins, targets))
    way = np.where(rng.random(30_000) < 0.5, u2 - u1, np.cross(u1, u2, axis=0))
    way *= speed * 10 ** rng.uniform(-3, 0, 30_000) / np.linalg.norm(way, axis=0)
    origins[4:], targets[4:] = arcs[:3] + way, arcs[3:] - way
    burn = Burn(*np.array([2 * speed**2, speed]) * (seed % 2), 1.0)
    rules = rules._replace(prograde=True, depart=burn, arrive=burn)
    cost = sum(burn_cost(square, burn) for square in solved(origins, targets, rules)[:2])
    cost = np.nan_to_num(cost, nan=speed)
    assert len(bounded(origins, targets, rules, cost * (1 + 1e-12))[0]) == 30_000
    assert len(bounded(origins, targets, rules, cost / 2)[0]) < 25_000


@pytest.mark.parametrize(
    ("text", "rises"),
    [
        ("a + b / 500 - 3", True),
        ("2 * (a - 5) + a * b + hypot(a, b) + min(a, 3) ** 1.5 + log(b)", True),
        ("(a - 5) ** 2", False),
        ("(a - 5) * b", False),
        ("log(a) * b", False),
        ("a - b", False),
        ("a / -2", False),
        ("-2 * a", False),
        ("a / b", False),
        ("a ** -1", False),
        ("0.5 ** a", False),
        ("abs(a - 5)", False),
        ("hypot(a - 5, b)", False),
        ("a + (b < 5)", False),
    ],
)
def test_a_formula_rises_only_if_it_does(text, rises):
    a, b = np.mgrid[0.1:10:50j, 0.1:10:50j]
    values = Formula(text)({"a": a, "b": b})
    assert all((np.diff(values, axis=axis) >= 0).all() for axis in (0, 1)) == rises
    assert Formula(text).rises == rises
